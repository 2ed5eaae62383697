"""Writing a command's files whole or not at all.

Files are made in a hidden folder and moved in together. A list of them is kept beside them, so that the next run
removes what it no longer writes, and nothing else.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from sendan.errors import SendanError
from sendan.language import brief, say


class Output:
    def __init__(self, stage: Path) -> None:
        self._stage = stage
        self.names: list[str] = []

    def open(self, name: str) -> BinaryIO:
        path = self._stage / name
        if "/" in name:
            path.parent.mkdir(exist_ok=True)
        self.names.append(name)
        return path.open("wb")

    def text(self, name: str, content: str) -> None:
        with self.open(name) as stream:
            stream.write(content.encode(errors="replace"))


@contextmanager
def writing(folder: Path, command: str | None, inputs: Iterable[Path | None] = ()) -> Iterator[Output]:
    """With no ``command`` the files are not listed, and no earlier ones are removed."""
    created, stage = not os.path.exists(folder), None  # noqa: PTH110
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not mkdtemp: on Windows its private permissions would stay with the files, and lock colleagues out.
        stage = folder / f".sendan-{os.urandom(4).hex()}"
        for part in ("new", "old"):
            (stage / part).mkdir(parents=True)
        output = Output(stage / "new")
        yield output
        _move_in(folder, stage, output, command, [path for path in inputs if path])
    except OSError as error:
        raise SendanError(say("commands.cannot_write", folder=folder, reason=brief(error.strerror or error))) from None
    finally:
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
        if created:
            with suppress(OSError):
                folder.rmdir()


def _listed(record: Path) -> list[str]:
    """The files of the run before. Only plain names, or names in ``sheets``, are believed."""
    try:
        names = json.loads(record.read_text(encoding="utf-8"))
        paths = [PurePosixPath(name) for name in names if not set(name) & {"\\", ":"}]
    except (OSError, ValueError, TypeError):
        return []
    return [str(path) for path in paths if path.parts[:-1] in ((), ("sheets",)) and path.name not in ("", "..")]


def _move_in(folder: Path, stage: Path, output: Output, command: str | None, inputs: list[Path]) -> None:
    def is_input(path: Path) -> bool:
        return any(own.exists() and path.samefile(own) for own in inputs)

    stale: list[str] = []
    if command:
        record = f".sendan-{command}.json"
        stale = sorted(set(_listed(folder / record)) - set(output.names))
        output.text(record, json.dumps(output.names))
    leaving = []
    for name in (*output.names, *stale):
        path = folder / name
        if not path.exists():
            continue
        if is_input(path) or path.is_dir():
            if name in stale:
                continue
            raise SendanError(say("commands.is_a_folder" if path.is_dir() else "commands.over_input", file=path))
        leaving.append(name)
    moves = [(folder / name, stage / "old" / str(i)) for i, name in enumerate(leaving)]
    moves += [(stage / "new" / name, folder / name) for name in output.names]
    if any("/" in name for name in output.names):
        (folder / "sheets").mkdir(exist_ok=True)
    _all_or_none(moves)
    if any("/" in name for name in stale):
        with suppress(OSError):
            (folder / "sheets").rmdir()


def _all_or_none(moves: list[tuple[Path, Path]]) -> None:
    done = 0
    try:
        for source, target in moves:
            done += 1
            source.replace(target)
    except BaseException as error:  # Ctrl-C too
        for source, target in reversed(moves[:done]):
            if not source.exists():
                target.replace(source)
        if isinstance(error, PermissionError):  # Windows will not move a file that Excel has open
            outside_stage = min(moves[done - 1], key=lambda path: len(path.parts))
            raise SendanError(say("commands.file_in_use", file=outside_stage)) from None
        raise
