"""The Python part of ``Start Sendan.bat``, with stand-ins for the programs that it starts."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

LAUNCHER = ROOT / "Start Sendan.bat"
INSTALL_AND_OPEN = ["venv", "pip", "import", "sendan"]


class Computer:
    def __init__(self, root):
        self.folder, self.home = root / "設計 (2) & 照査", root / "山田 太郎" / "Sendan"
        self.failing, self.killed_in, self.commands = (), None, {}
        self.launcher = {"__name__": "launcher"}
        exec(LAUNCHER.read_text(encoding="utf-8").partition("\n")[2], self.launcher)
        (self.folder / "sendan").mkdir(parents=True)
        (self.folder / "pyproject.toml").touch()
        self.edit(b"first")

    def edit(self, content):
        (self.folder / "sendan" / "pack.toml").write_bytes(content)

    def call(self, command, **options):
        step = command[command.index("-m") + 1] if "-m" in command else "import"
        self.commands[step] = command
        if step == "venv":
            (command[-1] / "Scripts").mkdir(parents=True, exist_ok=True)
            (command[-1] / "Scripts" / "python.exe").touch()
        if step == self.killed_in:
            raise KeyboardInterrupt
        return int(step in self.failing)

    def double_click(self, failing=(), killed_in=None):
        self.failing, self.killed_in, self.commands = failing, killed_in, {}
        return self.launcher["main"](self.folder, self.home, []), list(self.commands)


@pytest.fixture
def computer(tmp_path, monkeypatch):
    computer = Computer(tmp_path)
    monkeypatch.setattr(subprocess, "call", computer.call)
    return computer


def test_it_installs_once_and_again_for_a_changed_copy(computer):
    assert computer.double_click() == (0, INSTALL_AND_OPEN)
    assert computer.double_click() == (0, ["sendan"])
    computer.edit(b"second")
    assert computer.double_click() == (0, INSTALL_AND_OPEN)
    assert not (computer.home / "previous").exists()


@pytest.mark.parametrize("step", ["venv", "pip", "import"])
def test_a_half_finished_install_is_repaired(computer, step):
    with pytest.raises(KeyboardInterrupt):
        computer.double_click(killed_in=step)
    assert computer.double_click() == (0, INSTALL_AND_OPEN)


def test_a_damaged_install_is_repaired(computer):
    computer.double_click()
    assert computer.double_click(failing=["sendan", "import"]) == (1, ["sendan", "import"])
    assert computer.double_click() == (0, INSTALL_AND_OPEN)


def test_a_failed_download_is_explained_and_keeps_the_earlier_install(computer, capsys):
    computer.double_click()
    computer.edit(b"second")
    assert computer.double_click(failing=["pip"]) == (1, ["venv", "pip"])
    assert capsys.readouterr().out.count("install.log") == 2
    computer.edit(b"first")
    assert computer.double_click() == (0, ["sendan"])


def test_nothing_is_installed_over_an_open_app(computer, monkeypatch, capsys):
    def refuse(path, missing_ok):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", refuse)
        assert computer.double_click() == (1, [])
    assert "another window" in capsys.readouterr().out


def test_without_the_project_the_highest_wheel_is_installed(computer):
    shutil.rmtree(computer.folder / "sendan")
    for version in ("0.9.0", "0.10.0"):
        (computer.folder / f"sendan-{version}-py3-none-any.whl").touch()
    assert computer.double_click() == (0, INSTALL_AND_OPEN)
    assert computer.commands["pip"][-1] == "sendan-0.10.0-py3-none-any.whl"


def test_python_runs_the_file_and_says_to_extract_a_zip(tmp_path):
    command = [sys.executable, "-I", "-X", "utf8", "-x", shutil.copy(LAUNCHER, tmp_path)]
    done = subprocess.run(command, env=os.environ | {"LOCALAPPDATA": str(tmp_path)}, capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (1, b"")
    assert "すべて展開" in done.stdout.decode()


def test_a_japanese_command_prompt_can_read_and_show_the_file():
    content = LAUNCHER.read_bytes()
    assert content.count(b"\n") == content.count(b"\r\n")
    assert content.partition(b"\nchcp 65001")[0].isascii()
    assert content.decode().encode("cp932").decode("cp932") == content.decode()
