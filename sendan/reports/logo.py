"""An office's logo: a PNG or JPEG image of bounded size. Its content tells its type, and its file name does not."""

import base64
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from sendan.errors import SendanError
from sendan.language import brief, say

MOST_BYTES = 1_000_000
#: Of the width, and of the height.
MOST_PIXELS = 4000
_PNG_START, _JPEG_START, _JPEG_END = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"\xff\xd9"
# The frames that browsers and Office can all draw: baseline, extended and progressive.
_JPEG_FRAMES, _JPEG_SCAN = (0xC0, 0xC1, 0xC2), 0xDA


@dataclass(frozen=True)
class Logo:
    """``kind`` is ``png`` or ``jpeg``. The sizes are in pixels."""

    data: bytes = field(repr=False)
    kind: str
    width: int
    height: int

    @property
    def media_type(self) -> str:
        return f"image/{self.kind}"

    @cached_property
    def data_url(self) -> str:
        return f"data:{self.media_type};base64,{base64.b64encode(self.data).decode('ascii')}"

    def fitted(self, width: float, height: float) -> tuple[float, float]:
        """The largest width and height that keep its shape within a box."""
        scale = min(width / self.width, height / self.height)
        return self.width * scale, self.height * scale


def read_logo(path: Path) -> Logo:
    name = brief(path, 200)
    try:
        if not path.is_file():
            raise SendanError(say("reading.no_file", file=name))
        with path.open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise SendanError(say("office.logo_unreadable", file=name, reason=brief(error))) from None
    return logo_from(data, name)


def logo_from(data: bytes, name: str) -> Logo:
    """``name`` is the file's, for error messages."""
    if not data.startswith((_PNG_START, _JPEG_START)):
        raise SendanError(say("office.logo_type", file=name))
    if len(data) > MOST_BYTES:
        raise SendanError(say("office.logo_bytes", file=name, limit=MOST_BYTES // 1_000_000))
    kind, measure = ("png", _png_size) if data.startswith(_PNG_START) else ("jpeg", _jpeg_size)
    try:
        width, height = measure(data)
    except (ValueError, struct.error):
        width = height = 0
    if not (width and height):
        raise SendanError(say("office.logo_damaged", file=name))
    if max(width, height) > MOST_PIXELS:
        raise SendanError(say("office.logo_pixels", file=name, width=width, height=height, limit=MOST_PIXELS))
    return Logo(data, kind, width, height)


def _png_chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Each chunk's type and content, up to the last."""
    start, kind = len(_PNG_START), b""
    while kind != b"IEND":
        length, kind = struct.unpack_from(">I4s", data, start)
        end = start + 8 + length
        if struct.unpack_from(">I", data, end) != (zlib.crc32(data[start + 4 : end]),):
            raise ValueError("a wrong checksum")
        yield kind, data[start + 8 : end]
        start = end + 4


def _png_size(data: bytes) -> tuple[int, int]:
    (first, header), *others = _png_chunks(data)
    if first != b"IHDR" or b"IDAT" not in dict(others):
        raise ValueError("no image")
    width, height = struct.unpack_from(">II", header)
    return width, height


def _jpeg_size(data: bytes) -> tuple[int, int]:
    """The size in the frame's header, which comes before the first scan."""
    start, width, height = 2, 0, 0
    while True:
        lead, marker, length = struct.unpack_from(">BBH", data, start)
        if lead != 0xFF:
            raise ValueError("no marker")
        if marker == _JPEG_SCAN:
            return (width, height) if _JPEG_END in data[start:] else (0, 0)
        if marker in _JPEG_FRAMES:
            height, width = struct.unpack_from(">HH", data, start + 5)
        start += 1 if marker == 0xFF else 2 + length  # a marker may be padded with more of its first byte
