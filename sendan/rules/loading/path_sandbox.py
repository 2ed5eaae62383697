"""Keeping the files that an upload names, in a cell, a pack or a job file, inside one folder."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from sendan.language import brief, say

_folder: ContextVar[Path | None] = ContextVar("confined to", default=None)


@contextmanager
def confined(folder: Path) -> Iterator[None]:
    """Within the block no file outside ``folder`` can be named, and ``folder`` stands for the working folder.

    A new thread does not inherit this: enter it in the thread that does the work.
    """
    token = _folder.set(folder.absolute())
    try:
        yield
    finally:
        _folder.reset(token)


def not_found(name: str) -> str:
    """The message for a pack that is not there. Under confinement it is the same for one that is out of reach."""
    root = _folder.get()
    if root is None:
        return say("rules.no_file", name=name)
    return say("serving.outside", name=brief(name.removeprefix(f"{root}{os.sep}"), 160))


def places(name: str, folder: Path | None = None) -> list[Path]:
    """Where a named file may be looked for: in ``folder``, and then in the working folder."""
    working = _folder.get() or Path()
    found = (within_reach(at / name) for at in (folder or working, working))
    return [path for path in dict.fromkeys(found) if path is not None]


def within_reach(path: Path) -> Path | None:
    """The path to open, or None under confinement if it leads out of the folder or to nothing.

    Nothing outside is looked at, since on Windows a mere look at ``\\\\host\\share`` signs in to that host.
    """
    root = _folder.get()
    if root is None:
        return path
    plain = Path(os.path.normpath(path.absolute()))
    try:
        real = root.resolve()
        top = next((each for each in (Path(os.path.normpath(root)), real) if plain.is_relative_to(each)), None)
        if top is None:
            return None
        for part in plain.relative_to(top).parts:
            real /= part
            # Windows reads a device's name, or one that ends in a dot or a space, as another path.
            if os.path.abspath(real) != str(real) or real.is_symlink():  # noqa: PTH100
                return None
            if real.resolve(strict=True) != real:  # a junction
                return None
    except (OSError, ValueError):
        return None
    return real
