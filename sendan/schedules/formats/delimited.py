"""Delimited text, in the encodings and with the separators that Excel saves."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.formats import large_csv
from sendan.schedules.formats.code_pages import code_pages
from sendan.schedules.formats.grid import MAX_COLUMNS, Grid, check_size, rectangle

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JIS_SHIFT = re.compile(rb"\x1b(\$[B@]|\(I)")
_SAMPLE_LINES = 200
# With fewer lines, splitting by whole columns gains nothing.
MANY_LINES = 5000


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, the zeros of UTF-16 or the shifts of ISO-2022-JP give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "iso2022_jp_ext" if b"\x1b" in data and data.isascii() and _JIS_SHIFT.search(data) else None


def _decoded(data: bytes) -> tuple[str, str]:
    if encoding := _declared_encoding(data):
        return data.decode(encoding, "replace"), encoding
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8"), "utf-8"
    for encoding in code_pages(data):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding), encoding
    raise AssertionError("cp850 decodes any bytes")


def decode(name: str, data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    text, encoding = _decoded(data)
    text = text.rstrip("\x00\x1a")
    if len(re.findall(r"[\x00-\x08\x0e-\x1b\ufffd]", text[:4096])) > len(text[:4096]) // 50:
        raise SendanError(say("reading.wrong_kind", file=name))
    return text.lstrip("\ufeff"), encoding.removesuffix("-sig").removesuffix("_ext")


def _delimiter(text: str) -> str:
    """The separator that splits some line, the header, into the most words."""
    lines = [line for line in text[:200_000].splitlines() if line.strip()][:_SAMPLE_LINES]
    lines = [re.sub(r'"[^"]*"', "x", line) for line in lines]

    def score(delimiter: str) -> tuple[int, int]:
        words = (sum(bool(re.match(r"\s*[^\d\s]", cell)) for cell in line.split(delimiter)) for line in lines)
        return max(words, default=0), sum(delimiter in line for line in lines)

    return max(",;\t|", key=score)


def holds(data: bytes) -> bool:
    return True


def read(name: str, data: bytes) -> Iterator[Grid]:
    text, encoding = decode(name, data)
    if re.match(r"\s*(<[!?a-zA-Z]|%PDF|\{\\rtf)", text):
        raise SendanError(say("reading.wrong_kind", file=name))
    lines = max(text.count("\n"), text.count("\r") if "\r" in text else 0)
    check_size(name, lines, 1)
    declared = re.match(r'"?sep=(.)"?(\r\n?|\n)', text)
    delimiter = declared[1] if declared else _delimiter(text)
    cut_short = not text.endswith(("\n", "\r"))
    text = text[declared.end() :] if declared else text
    if lines >= MANY_LINES and (found := large_csv.split(text, delimiter)):
        cells, widths, coded = found.coded.cells, found.widths, found.coded
    else:
        rows = _rows(name, text, delimiter)
        cells, widths, coded = rectangle(name, rows), np.fromiter(map(len, rows), np.intp, len(rows)), None
    yield Grid(name, "", cells, delimiter=delimiter, encoding=encoding, widths=widths, cut_short=cut_short, coded=coded)


def _rows(name: str, text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        while some := list(itertools.islice(reader, 1000)):
            rows += some
            check_size(name, len(rows), min(max(map(len, some)), MAX_COLUMNS + 1))
    except csv.Error as error:  # read loosely, an unclosed quote would swallow the rows after it
        raise SendanError(say("reading.bad_csv", file=name, line=reader.line_num, reason=brief(error))) from None
    return rows
