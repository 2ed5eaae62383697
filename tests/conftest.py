import contextlib
import gc
import io
import os
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path
from random import Random

import pytest
from hypothesis import settings

from sendan.cli import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


# At Python's usual threshold, a third of the time that collecting the tests takes goes to looking for garbage.
gc.set_threshold(200_000)


def names_a_file(config):
    return any(Path(argument.partition("::")[0]).is_file() for argument in config.args)


def pytest_xdist_auto_num_workers(config):
    """Named files run in this process. Otherwise there is a worker for each core."""
    return 0 if names_a_file(config) else None


def mark_the_rest_of_each_sweep_slow(items):
    """``sweep(n)`` leaves n of a test's cases in the quick run. Its name picks them, so tests differ in their codes."""
    sweeps = defaultdict(list)
    for item in items:
        if sweep := item.get_closest_marker("sweep"):
            sweeps[item.nodeid.partition("[")[0], *sweep.args].append(item)
    for (name, quick), cases in sweeps.items():
        Random(name).shuffle(cases)
        for item in cases[quick:]:
            item.add_marker(pytest.mark.slow)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """The slow tests are left out, unless a file is named or ``-m`` makes the choice."""
    mark_the_rest_of_each_sweep_slow(items)
    for item in items:
        if {"chromium", "libreoffice"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    if not (config.option.markexpr or names_a_file(config)):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_collection_finish():
    gc.freeze()


def require(purpose, *names):
    """A program's path. Without it the test is skipped, unless SENDAN_TEST_ALL is set, as it is in CI."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("SENDAN_TEST_ALL") else pytest.skip)(
            f"{names[0]} is not on PATH; it is needed to {purpose}"
        )
    return found


@pytest.fixture(scope="session", autouse=True)
def data_folder(tmp_path_factory):
    """No test may see or change the jobs that the developer has saved."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SENDAN_DATA", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def chromium():
    return require("open the pages", "chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """A function that has LibreOffice open a file, recalculate it, and save it in another format.

    Further files are converted by the same start of the program, into the same folder.
    """
    program = require("recalculate and convert workbooks", "soffice", "libreoffice")
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def convert(path, suffix, *further):
        out = path.parent / "converted"
        command = [
            program,
            f"-env:UserInstallation={profile}",
            "--headless",
            "--convert-to",
            suffix,
            "--outdir",
            out,
            path,
            *further,
        ]
        subprocess.run(command, check=True, capture_output=True, timeout=180)
        return out / f"{path.stem}.{suffix}"

    return convert


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in an empty folder; gives its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SENDAN_DEBUG", "1")
    monkeypatch.delenv("SENDAN_LANG", raising=False)

    def command(*args):
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            return run([str(arg) for arg in args]), printed.getvalue()

    return command


@pytest.fixture
def pack(tmp_path):
    """Write a user's pack; gives the code that lays it over a base."""

    def write(body, base="jsce-2007", name="office.toml"):
        path = tmp_path / name
        path.write_text("format = 1\n" + body, encoding="utf-8")
        return f"{base}+{path}" if base else str(path)

    return write
