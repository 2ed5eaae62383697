"""Opening a file by what it holds, whatever its name says."""

import hashlib
import io
import os
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.formats.delimited import read_delimited
from sendan.schedules.formats.frames import NAME, FrameGrid
from sendan.schedules.formats.grid import MAX_BYTES, Grid
from sendan.schedules.formats.ods import read_ods
from sendan.schedules.formats.xlsx import read_xlsx

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_OLE = b"\xd0\xcf\x11\xe0"
# No real workbook of this size packs this tightly.
_MAX_PACKING = 200
_SUSPECT_BYTES = 100 * 1024**2


@dataclass(frozen=True)
class Source:
    """An opened file or DataFrame. ``digest`` gives a fingerprint of its content."""

    name: str
    path: Path | None
    grids: list[Grid]
    digest: Callable[[], str]


def open_source(source: Input) -> Source:
    if isinstance(source, pd.DataFrame):
        grid = FrameGrid(source)
        return Source(NAME, None, [grid], grid.digest)
    path = Path(source)
    data = read_bytes(path)
    try:
        grids = list(_grids(path, data))
    except (SendanError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # each reader has its own exceptions, and a panic in calamine is no Exception
        raise SendanError(say("reading.damaged", file=path.name, reason=brief(error))) from None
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


def _grids(path: Path, data: bytes) -> Iterator[Grid]:
    name = path.name
    if data.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in data or path.suffix.lower() in (".xlsx", ".xlsm"):
            _refuse_unless_xls(name, data)
        from sendan.schedules.formats.xls import read_xls  # xlrd is rarely needed

        yield from read_xls(name, data)
    elif data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size, members = sum(member.file_size for member in archive.infolist()), archive.namelist()
            if size > MAX_BYTES or size > max(_SUSPECT_BYTES, _MAX_PACKING * len(data)):
                raise SendanError(say("reading.too_big", file=name, limit=MAX_BYTES // 1024**2))
            if "xl/workbook.xml" in members:
                yield from read_xlsx(name, data, archive)
            elif "content.xml" in members:
                yield from read_ods(name, archive)
            else:
                raise SendanError(
                    say("reading.encrypted" if "encrypted-package" in members else "reading.wrong_kind", file=name)
                )
    else:
        yield read_delimited(name, data)


def _refuse_unless_xls(name: str, data: bytes) -> None:
    """Excel wraps an xlsx that has a password in the container of an xls."""
    if "Workbook".encode("utf-16-le") not in data:
        raise SendanError(say("reading.encrypted", file=name))
