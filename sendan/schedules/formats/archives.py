"""The zip archive that xlsx and ods both are. As a format of its own, it refuses any other archive."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import ParseError

from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats.grid import MAX_BYTES, Grid

#: What reading and parsing a damaged member may raise.
DAMAGE = (ParseError, zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, LookupError, RuntimeError)
# No real workbook of this size packs this tightly.
_MAX_PACKING = 200
_SUSPECT_BYTES = 100 * 1024**2


def holds(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def has_member(data: bytes, member: str) -> bool:
    if not holds(data):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return member in archive.namelist()


def opened(name: str, data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_BYTES or size > max(_SUSPECT_BYTES, _MAX_PACKING * len(data)):
        raise SendanError(say("reading.too_big", file=name, limit=MAX_BYTES // 1024**2))
    return archive


def with_slashes(name: str, data: bytes) -> bytes:
    """The same file, repacked if it is an archive whose members are named as Windows paths."""
    if not holds(data):
        return data
    archive, repacked = opened(name, data), io.BytesIO()
    # On Windows zipfile hides the backslashes from ``filename``, though calamine still meets them.
    if not any("\\" in member.orig_filename for member in archive.infolist()):
        return data
    members = {member.filename.replace("\\", "/").lstrip("/"): member for member in archive.infolist()}
    with zipfile.ZipFile(repacked, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for path, member in members.items():
            content = archive.read(member)
            new.writestr(path, content.replace(b"\\", b"/") if path.endswith(".rels") else content)
    return repacked.getvalue()


def read(name: str, data: bytes) -> Iterator[Grid]:
    encrypted = has_member(data, "encrypted-package")
    raise SendanError(say("reading.encrypted" if encrypted else "reading.wrong_kind", file=name))
