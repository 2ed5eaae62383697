"""The text boxes, pictures, page headers and calculation mode of an xls, from the records that xlrd passes over."""

import io
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sendan.schedules.formats.comments_and_shapes import MANUAL_CALCULATION, PICTURE, TEXT_BOX
from sendan.schedules.formats.grid import Extra
from sendan.schedules.formats.page_headers import page_headers, parts_of

_FORMULA, _END, _CALCMODE, _HEADER, _FOOTER, _CONTINUE, _OBJECT = 0x06, 0x0A, 0x0D, 0x14, 0x15, 0x3C, 0x5D
_SHEET, _DRAWING, _TEXT, _START, _OTHER_HEADERS = 0x85, 0xEC, 0x1B6, 0x809, 0x89C
_WANTED = {_FORMULA, _CALCMODE, _HEADER, _FOOTER, _CONTINUE, _OBJECT, _SHEET, _DRAWING, _TEXT, _OTHER_HEADERS}
_PICTURE_OBJECT, _COMMENT_OBJECT = b"\x08\x00", b"\x19\x00"
_NAME, _DESCRIPTION, _IS_LONG = 0x380, 0x381, 0x8000
_ANCHOR = re.compile(rb"\x10\xf0\x12\0\0\0..(..)..(..)", re.DOTALL)
_PROPERTIES = re.compile(rb"(..)\x0b\xf0..\0\0", re.DOTALL)
_RECORD = struct.Struct("<HH")
_DAMAGE = (struct.error, ValueError, IndexError)


def sheets_extras(data: bytes, xlrd: Any) -> dict[int, list[Extra]]:
    """By the worksheet's number. A file from before Excel 97 has no such stream, and gives none."""
    with suppress(xlrd.compdoc.CompDocError, *_DAMAGE):
        memory, base, size = xlrd.compdoc.CompDoc(data, logfile=io.StringIO()).locate_named_stream("Workbook")
        stream = memory[base : base + size] if memory else b""
        sheets = [struct.unpack_from("<IxB", body) for kind, body in _records(stream, 0) if kind == _SHEET]
        return dict(enumerate(_extras(stream, start) for start, kind in sheets if kind == 0))
    return {}


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The wanted records of the part that starts ``at``, without those of the charts in it."""
    depth, last = 0, len(stream) - _RECORD.size
    while at <= last:
        kind, size = _RECORD.unpack_from(stream, at)
        at += _RECORD.size + size
        if kind in _WANTED:
            if depth == 1:
                yield kind, stream[at - size : at]
        elif kind == _START:
            depth += 1
        elif kind == _END and (depth := depth - 1) <= 0:
            return


def _extras(stream: bytes, start: int) -> list[Extra]:
    found: list[Extra] = []
    headers: list[str] = []
    drawing, shape, at, is_manual, has_formula = b"", b"", None, False, False
    records = _records(stream, start)
    for kind, body in records:
        if kind == _FORMULA:
            has_formula = True
            continue
        with suppress(*_DAMAGE):
            if kind == _CALCMODE:
                is_manual = body == b"\0\0"
            elif kind in (_HEADER, _FOOTER) and body:
                headers.append(_string(body, 0)[0])
            elif kind == _OTHER_HEADERS:
                headers += _other_headers(body)
            elif kind in (_DRAWING, _CONTINUE):  # a long drawing goes on in the latter
                drawing = body
            elif kind == _OBJECT:
                shape, at = body[4:6], _anchor(drawing)
                if shape == _PICTURE_OBJECT:
                    found.append(Extra(PICTURE, _description(drawing), at))
            elif kind == _TEXT and shape != _COMMENT_OBJECT and (text := _text(body, records)):
                found.append(Extra(TEXT_BOX, text, at))
    return found + page_headers(map(parts_of, headers)) + [MANUAL_CALCULATION] * (is_manual and has_formula)


def _string(body: bytes, at: int) -> tuple[str, int]:
    """A text, and where it ends."""
    length, flags = struct.unpack_from("<HB", body, at)
    end = at + 3 + length * (2 if flags & 1 else 1)
    return _characters(body[at + 2 : end]), end


def _characters(flagged: bytes) -> str:
    return flagged[1:].decode("utf-16-le" if flagged[0] & 1 else "latin-1", "replace")


def _other_headers(body: bytes) -> Iterator[str]:
    """Those of even and first pages, unless they belong to a custom view."""
    view, *lengths = struct.unpack_from("<12x16s2x4H", body)
    at = 38
    for _ in () if any(view) else filter(None, lengths):
        text, at = _string(body, at)
        yield text


def _text(body: bytes, following: Iterator[tuple[int, bytes]]) -> str:
    (left,), text = struct.unpack_from("<10xH", body), ""
    while left > 0 and (record := next(following, None)) and record[0] == _CONTINUE:
        text += _characters(record[1])
        left -= (len(record[1]) - 1) // (2 if record[1][0] & 1 else 1)
    return text.strip()


def _anchor(drawing: bytes) -> tuple[int, int] | None:
    found = _ANCHOR.search(drawing)
    return (int.from_bytes(found[2], "little"), int.from_bytes(found[1], "little")) if found else None


def _description(drawing: bytes) -> str:
    """From the last shape's table of properties, whose long values follow it in order."""
    texts = {}
    for table in list(_PROPERTIES.finditer(drawing))[-1:]:
        at = table.end() + 6 * (int.from_bytes(table[1], "little") >> 4)
        for key, size in struct.iter_unpack("<HI", drawing[table.end() : at]):
            if key & _IS_LONG:
                texts[key & 0x3FFF] = drawing[at : at + size].decode("utf-16-le", "replace").rstrip("\0")
                at += size
    return texts.get(_DESCRIPTION) or texts.get(_NAME, "")
