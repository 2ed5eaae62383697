"""File operations for a disk that may ignore case, lock a file for a moment, guard a read-only one, or fail."""

import hashlib
import os
import shutil
import stat
import time
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

SHEETS = "sheets"
# Seconds between tries. A virus scanner or an indexer lets go within them, and Excel does not.
PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
# Windows' tag for a junction, which is a link to a folder.
_JUNCTION = 0xA0000003
_T = TypeVar("_T")


def with_retries(action: Callable[[], _T]) -> _T:
    """Windows refuses to move, delete or read a file that another program has open, so try a few times."""
    for pause in PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def exists(path: Path) -> bool:
    """Unlike ``os.path.lexists``, this does not take a failing disk for a missing file."""
    try:
        path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    return True


def move(source: Path, target: Path) -> None:
    try:
        with_retries(lambda: source.replace(target))
    except FileNotFoundError:
        with_retries(lambda: target.parent.mkdir(parents=True, exist_ok=True))
        with_retries(lambda: source.replace(target))


def even_if_read_only(path: Path, action: Callable[[], _T]) -> _T:
    """Windows refuses to delete a read-only file or folder, or to write to the file. Use this only on Sendan's own."""
    try:
        return action()
    except PermissionError:
        with suppress(OSError):
            _make_writable(path)
        return action()


def remove_file(path: Path) -> None:
    with_retries(lambda: even_if_read_only(path, path.unlink))


def remove_if_empty(*folders: Path) -> None:
    for folder in folders:
        with suppress(OSError):
            if not names_in(folder):
                even_if_read_only(folder, folder.rmdir)


def remove_tree(folder: Path) -> None:
    """Remove as much as possible of a folder of Sendan's own, with whatever is read-only in it."""

    def remove() -> None:
        try:
            shutil.rmtree(folder)
        except PermissionError:
            _make_writable(folder, contents=True)
            shutil.rmtree(folder, ignore_errors=True)
            if exists(folder):
                raise

    with suppress(OSError):
        with_retries(remove)


def _make_writable(path: Path, contents: bool = False) -> None:
    """A link is left alone, since it may lead to a user's file."""
    status = path.lstat()
    if stat.S_ISLNK(status.st_mode) or getattr(status, "st_reparse_tag", 0) == _JUNCTION:
        return
    if not status.st_mode & stat.S_IWUSR:
        path.chmod(stat.S_IMODE(status.st_mode) | stat.S_IWUSR)
    if contents and stat.S_ISDIR(status.st_mode):
        for name in names_in(path):
            with suppress(OSError):
                _make_writable(path / name, contents=True)


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest(path: Path) -> str | None:
    """A file's SHA-256 digest. It is None for a link or an unreadable file, since Sendan writes neither."""

    def read() -> str | None:
        if not stat.S_ISREG(path.lstat().st_mode):
            return None
        with path.open("rb", buffering=0) as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    try:
        return with_retries(read)
    except PermissionError:
        return None


def case_folded(name: str) -> str:
    """A key that is the same for any two names that some file system treats as one."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).upper().casefold())


def is_result_name(name: object) -> bool:
    """Whether a result could have this name. Any other name in a folder's records is ignored."""
    if not isinstance(name, str):
        return False
    last = name.removeprefix(f"{SHEETS}/")
    return last not in ("", ".", "..") and Path(last).name == last and "\0" not in last


def names_in(folder: Path) -> list[str]:
    try:
        return with_retries(lambda: os.listdir(folder))  # noqa: PTH208
    except (FileNotFoundError, NotADirectoryError):
        return []


def names_on_disk(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """For each name that exists in a folder, its spelling on the disk."""
    entries = {*names_in(folder), *(f"{SHEETS}/{name}" for name in names_in(folder / SHEETS))}
    alike: dict[str, list[str]] = {}
    for entry in entries:
        alike.setdefault(case_folded(entry), []).append(entry)
    found = {}
    for name in names:
        if name in entries:
            found[name] = name
        elif (twins := alike.get(case_folded(name))) and exists(folder / name):
            own = (folder / name).lstat()
            found[name] = next((twin for twin in twins if os.path.samestat(own, (folder / twin).lstat())), twins[0])
    return found
