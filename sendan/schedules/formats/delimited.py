"""Delimited text, in the encodings and with the separators that Excel saves."""

import codecs
import csv
import io
import itertools
import re

import numpy as np

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.formats.grid import MAX_COLUMNS, Grid, check_size, rectangle

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text often decodes as cp932 too, but then into lone characters inside Latin words.
_JAPANESE = re.compile(r"[ぁ-ヿ一-鿿]{2}|[ｦ-ﾟ]{3}|[Α-ω▲△※〃−㎜㎝㎡　！-～]|(?<![A-Za-z])[一-鿿](?![a-z])")
_SAMPLE_LINES = 200


def decode(name: str, data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    head = data[:4096]
    candidates = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not candidates and head.count(0) > len(head) // 8:
        candidates = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in candidates or ("utf-8", "cp932", "cp1252", "cp850"):
        try:
            text = data.decode(encoding, "replace" if candidates else "strict").rstrip("\x00\x1a")
        except UnicodeDecodeError:
            continue
        if len(re.findall(r"[\x00-\x08\x0e-\x1b\ufffd]", text[:4096])) > len(text[:4096]) // 50:
            break
        if encoding != "cp932" or _JAPANESE.search(text):
            return text.lstrip("\ufeff"), encoding.removesuffix("-sig")
    raise SendanError(say("reading.wrong_kind", file=name))


def _delimiter(text: str) -> str:
    """The separator that splits some line, the header, into the most words."""
    lines = [line for line in text[:200_000].splitlines() if line.strip()][:_SAMPLE_LINES]
    lines = [re.sub(r'"[^"]*"', "x", line) for line in lines]

    def score(delimiter: str) -> tuple[int, int]:
        words = (sum(bool(re.match(r"\s*[^\d\s]", cell)) for cell in line.split(delimiter)) for line in lines)
        return max(words, default=0), sum(delimiter in line for line in lines)

    return max(",;\t|", key=score)


def read_delimited(name: str, data: bytes) -> Grid:
    text, encoding = decode(name, data)
    if re.match(r"\s*(<[!?a-zA-Z]|%PDF|\{\\rtf)", text):
        raise SendanError(say("reading.wrong_kind", file=name))
    check_size(name, max(text.count("\n"), text.count("\r")), 1)
    declared = re.match(r'"?sep=(.)"?(\r\n?|\n)', text)
    delimiter = declared[1] if declared else _delimiter(text)
    body = io.StringIO(text[declared.end() :] if declared else text, newline="")
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        while some := list(itertools.islice(reader, 1000)):
            rows += some
            check_size(name, len(rows), min(max(map(len, some)), MAX_COLUMNS + 1))
    except csv.Error as error:  # read loosely, an unclosed quote would swallow the rows after it
        raise SendanError(say("reading.bad_csv", file=name, line=reader.line_num, reason=brief(error))) from None
    widths = np.fromiter(map(len, rows), np.intp, len(rows))
    cut_short = not text.endswith(("\n", "\r"))
    return Grid(
        name, "", rectangle(name, rows), delimiter=delimiter, encoding=encoding, widths=widths, cut_short=cut_short
    )
