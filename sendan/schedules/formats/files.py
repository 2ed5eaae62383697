"""Opening a file by what it holds, whatever its name says."""

import hashlib
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeAlias

import pandas as pd

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.formats import archives, delimited, frameweb_pickup, ods, xls, xlsx
from sendan.schedules.formats.dataframes import NAME, FrameGrid
from sendan.schedules.formats.dicts_and_lists import Records, as_frame
from sendan.schedules.formats.grid import MAX_BYTES, Grid, problem_of

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Records


class Format(Protocol):
    """One module of this folder."""

    def holds(self, data: bytes) -> bool: ...

    def read(self, name: str, data: bytes) -> Iterator[Grid]: ...


# The first that holds a file reads it. Anything may be text, so that comes last.
FORMATS: tuple[Format, ...] = (xls, xlsx, ods, archives, frameweb_pickup, delimited)


@dataclass(frozen=True)
class Source:
    """An opened file or DataFrame. ``digest`` gives a fingerprint of its content."""

    name: str
    path: Path | None
    grids: list[Grid]
    digest: Callable[[], str]


def open_source(source: Input) -> Source:
    if not isinstance(source, str | os.PathLike):
        grid = FrameGrid(source if isinstance(source, pd.DataFrame) else as_frame(source))
        return Source(NAME, None, [grid], grid.digest)
    path = Path(source)
    data = read_bytes(path)
    try:
        grids = list(_grids(path.name, data))
    except BaseException as error:
        raise SendanError(problem_of(path.name, error)) from None
    if grids and all(grid.problem for grid in grids):
        raise SendanError(grids[0].problem)
    digest = hashlib.sha256(data).hexdigest()
    return Source(path.name, path, grids, lambda: digest)


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise SendanError(say("reading.folder", file=path))
        if path.stat().st_size > MAX_BYTES:
            raise SendanError(say("reading.too_big", file=path.name, limit=MAX_BYTES // 1024**2))
        data = path.read_bytes()
    except FileNotFoundError:
        raise SendanError(say("reading.no_file", file=path)) from None
    except PermissionError:
        raise SendanError(say("reading.locked", file=path)) from None
    except (OSError, ValueError) as error:
        raise SendanError(say("reading.damaged", file=brief(path, 200), reason=brief(error))) from None
    if path.name.startswith("~$"):
        raise SendanError(say("reading.owner_file", file=path.name, real=path.name[2:]))
    if not data.strip():
        raise SendanError(say("reading.empty_file", file=path.name))
    return data


def _grids(name: str, data: bytes) -> Iterator[Grid]:
    data = archives.with_slashes(name, data)
    return next(each for each in FORMATS if each.holds(data)).read(name, data)
