"""Where Edge, Chrome and Chromium are installed. None is ever downloaded."""

import os
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path

SETTING = "SENDAN_BROWSER"
_WINDOWS_ROOTS = ("PROGRAMFILES(X86)", "PROGRAMFILES", "PROGRAMW6432", "LOCALAPPDATA")
_WINDOWS = (
    "Microsoft/Edge/Application/msedge.exe",
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
)
_MACOS = ("Microsoft Edge", "Google Chrome", "Chromium")
_LINUX = ("/opt/microsoft/msedge/msedge", "/opt/google/chrome/chrome")
_COMMANDS = (
    "msedge",
    "microsoft-edge",
    "microsoft-edge-stable",
    "chrome",
    "google-chrome",
    "google-chrome-stable",
    "chromium",
    "chromium-browser",
)


def install_places(platform: str, environment: Mapping[str, str]) -> list[Path]:
    if platform == "win32":
        return [Path(environment[root], tail) for tail in _WINDOWS for root in _WINDOWS_ROOTS if environment.get(root)]
    if platform == "darwin":
        homes = filter(None, ("/", environment.get("HOME")))
        return [Path(home, f"Applications/{name}.app/Contents/MacOS/{name}") for home in homes for name in _MACOS]
    return list(map(Path, _LINUX))


def named_browser() -> str:
    """The user's own choice. Windows puts quotes round a path that is copied."""
    return os.environ.get(SETTING, "").strip().strip('"')


def find_browsers() -> list[Path]:
    """The browsers to try, in order. If the user names one, only that one is tried."""
    if name := named_browser():
        path = Path(os.path.expanduser(name))  # noqa: PTH111
        candidates = [str(path / "Contents" / "MacOS" / path.stem if path.suffix == ".app" else path)]
    else:
        candidates = [*map(str, install_places(sys.platform, os.environ)), *_COMMANDS]
    found = [Path(path).absolute() for path in map(shutil.which, candidates) if path]
    return list(dict.fromkeys(found))
