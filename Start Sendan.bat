@goto batch
r"""
:batch
@echo off
rem Double-click this file to open Sendan. The first time, it installs Sendan for this user.
rem This part finds Python. "python -x" then skips the first line, and runs the rest of this file.
rem The file is UTF-8 with CRLF. Keep this part in ASCII until "chcp 65001", so that any code page can read it.
setlocal DisableDelayedExpansion
set "PYTHON_MANAGER_AUTOMATIC_INSTALL=false"
set "SENDAN_PYTHON="
for %%V in (3.13 3.12 3.11) do call :try py.exe -%%V
for %%P in (python.exe python3.exe) do call :try %%P
for %%V in (313 312 311) do call :try "%LOCALAPPDATA%\Programs\Python\Python%%V\python.exe"
for %%V in (313 312 311) do call :try "%ProgramFiles%\Python%%V\python.exe"
if not defined SENDAN_PYTHON goto no_python
%SENDAN_PYTHON% -I -x "%~f0" %*
if "%errorlevel%"=="0" exit /b 0
pause
exit /b 1

:try
rem Only a suitable Python answers 42. The Microsoft Store's stand-in for python.exe does not.
if defined SENDAN_PYTHON exit /b
%1 %2 -I -c "import sys, venv, ensurepip; sys.exit(42 * (sys.version_info[1] in (11, 12, 13) and sys.maxsize.bit_length() == 63))" <nul >nul 2>nul
if "%errorlevel%"=="42" set SENDAN_PYTHON=%1 %2
exit /b

:no_python
chcp 65001 >nul
echo Sendan needs 64-bit Python 3.11, 3.12 or 3.13, and none was found on this computer.
echo Install Python 3.13 from python.org or the Microsoft Store. Then double-click this file again.
echo.
rem The space after each Japanese line keeps its last character apart from the line's end.
echo Sendan には 64 ビット版の Python 3.11、3.12、3.13 のいずれかが必要ですが、見つかりませんでした。 
echo python.org または Microsoft Store から Python 3.13 をインストールしてください。 
echo その後、このファイルをもう一度ダブルクリックしてください。 
pause
exit /b 1
"""

import hashlib
import locale
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

# Sendan's own messages cannot be used before it is installed.
MESSAGES = {
    "installing": (
        "Installing Sendan. This takes a few minutes and needs the internet. Please leave this window open.",
        "Sendan をインストールしています。インターネット接続が必要で、数分かかります。このままお待ちください。",
    ),
    "opening": (
        "Opening Sendan in your browser. When you have finished, close this window.",
        "ブラウザーで Sendan を開きます。作業が終わったら、このウィンドウを閉じてください。",
    ),
    "no_source": (
        "Sendan's files are not in {folder}. If you opened a ZIP file, right-click it and choose Extract All. "
        "Then double-click this file in the new folder.",
        "{folder} に Sendan のファイルがありません。ZIP ファイルの場合は、右クリックして「すべて展開」を選び、"
        "展開したフォルダーでこのファイルをダブルクリックしてください。",
    ),
    "in_use": (
        "Sendan is open, or is being installed, in another window. Use that window, or close it and try again.",
        "別のウィンドウで Sendan を実行中、またはインストール中です。そちらを使うか、閉じてからやり直してください。",
    ),
    "not_installed": (
        "Sendan could not be installed. Check the internet connection, and double-click this file again. "
        "If it still fails, your office's network may block downloads. Show {log} to your IT staff.",
        "Sendan をインストールできませんでした。インターネット接続を確認し、もう一度ダブルクリックしてください。"
        "社内のネットワークでダウンロードが制限されている場合は、{log} をシステム担当者に見せてください。",
    ),
    "damaged": (
        "The installed Sendan is damaged. Double-click this file again to repair it.",
        "インストール済みの Sendan が壊れています。もう一度ダブルクリックすると修復します。",
    ),
    "disk": (
        "A file could not be read or written ({reason}). Check that the disk has free space, and try again.",
        "ファイルを読み書きできませんでした（{reason}）。ディスクの空き容量を確認して、やり直してください。",
    ),
}
# Starting the app imports these.
IMPORTS = "import sendan.cli, sendan.app.routes, sendan.app.server"


class Stop(Exception):
    """The key of the message that says why Sendan cannot be opened."""


def tell(key: str, **values: object) -> None:
    print(*(text.format_map(values) for text in MESSAGES[key]), "", sep="\n", flush=True)


def find_source(folder: Path) -> tuple[str, list[Path]]:
    """What pip installs, and its files: the project in this folder, or else the wheel with the highest version."""
    if (folder / "pyproject.toml").is_file() and (folder / "sendan").is_dir():
        files = [path for path in (folder / "sendan").rglob("*") if path.is_file() and path.suffix != ".pyc"]
        return ".", [folder / "pyproject.toml", *sorted(files)]
    if wheels := list(folder.glob("sendan-*.whl")):
        wheel = max(wheels, key=lambda path: [int(part) for part in re.findall(r"\d+", path.name.split("-")[1])])
        return wheel.name, [wheel]
    raise Stop("no_source")


def fingerprint(folder: Path, files: list[Path]) -> bytes:
    """This changes with any of Sendan's files, even within a version, and with the Python that runs them."""
    digest = hashlib.sha256(ascii((sys.executable, sys.version_info[:2])).encode())
    for path in files:
        digest.update(ascii(path.relative_to(folder).parts).encode() + path.read_bytes())
    return digest.hexdigest().encode()


class Installation:
    def __init__(self, home: Path) -> None:
        self.environment, self.previous = home / "environment", home / "previous"
        self.log, self.in_use = home / "install.log", home / "in-use"
        self.python = self.environment / "Scripts" / "python.exe"
        #: Holds the fingerprint. It is written last, so a half-finished install has none.
        self.finished = self.environment / "finished"

    def holds(self, wanted: bytes) -> bool:
        return self.python.is_file() and self.finished.is_file() and self.finished.read_bytes() == wanted

    def require_unused(self) -> None:
        """Each window keeps this file open, and Windows will not delete an open file."""
        try:
            self.in_use.unlink(missing_ok=True)
        except PermissionError:
            raise Stop("in_use") from None

    def install(self, folder: Path, source: str, wanted: bytes) -> None:
        """If this fails, the earlier install is put back, so the earlier copy of Sendan still opens."""
        tell("installing")
        if self.finished.is_file():
            shutil.rmtree(self.previous, ignore_errors=True)
            self.environment.rename(self.previous)
        pip = ["-m", "pip", "install", "--no-input", "--disable-pip-version-check", "--prefer-binary", source]
        steps = (
            [sys.executable, "-I", "-m", "venv", "--clear", self.environment],
            [self.python, "-I", "-X", "utf8", *pip],
            [self.python, "-I", "-c", IMPORTS],
        )
        with self.log.open("wb") as log:
            quietly = {"cwd": folder, "stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            succeeded = all(subprocess.call(step, **quietly) == 0 for step in steps)
        if not succeeded:
            shutil.rmtree(self.environment, ignore_errors=True)
            if (self.previous / self.finished.name).is_file():
                self.previous.rename(self.environment)
            raise Stop("not_installed")
        self.finished.write_bytes(wanted)
        shutil.rmtree(self.previous, ignore_errors=True)

    def open_app(self, arguments: list[str]) -> int:
        tell("opening")
        is_japanese = locale.setlocale(locale.LC_CTYPE).lower().startswith(("japanese", "ja_", "ja-"))
        settings = {"SENDAN_LANG": "ja" if is_japanese else "en", **os.environ}
        usual = signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the app, which tidies up
        try:
            status = subprocess.call([self.python, "-I", "-m", "sendan", "app", *arguments], env=settings)
        finally:
            signal.signal(signal.SIGINT, usual)
        if status and subprocess.call([self.python, "-I", "-c", IMPORTS], stderr=subprocess.DEVNULL):
            self.finished.unlink()
            raise Stop("damaged")
        return status


def main(folder: Path, home: Path, arguments: list[str]) -> int:
    try:
        home.mkdir(parents=True, exist_ok=True)
        installation = Installation(home.resolve())  # the Microsoft Store's Python keeps this folder elsewhere
        source, files = find_source(folder)
        wanted = fingerprint(folder, files)
        if not (is_ready := installation.holds(wanted)):
            installation.require_unused()
        with installation.in_use.open("ab"):
            if not is_ready:
                installation.install(folder, source, wanted)
            return installation.open_app(arguments)
    except Stop as stop:
        tell(str(stop), folder=folder, log=installation.log)
    except OSError as error:
        tell("disk", reason=error)
    return 1


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")
    data_folder = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    # The saved jobs are in data_folder / "sendan", and must outlast the removal of the program.
    sys.exit(main(Path(sys.argv[0]).absolute().parent, data_folder / "Programs" / "Sendan", sys.argv[1:]))
