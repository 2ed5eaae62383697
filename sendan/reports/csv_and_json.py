"""Tables as CSV and JSON, at full precision. orjson spells the numbers, many times faster than ``repr``."""

import codecs
import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any, BinaryIO, TypeAlias

import numpy as np
import orjson
import pandas as pd

from sendan.arrays import Floats

#: A table, or a function that gives its rows in one or more pieces with the same columns.
Writable: TypeAlias = pd.DataFrame | Callable[[], Iterable[pd.DataFrame]]
# Few enough rows for their text to stay in the processor's cache.
CHUNK = 4_000
_SPECIAL = re.compile(r'[",\r\n]|\x00[=+\-@\t]')


def format_number_rows(numbers: Floats) -> list[str]:
    """Each row of a block of numbers, joined by commas. NaN is empty."""
    text = orjson.dumps(np.ascontiguousarray(numbers), option=orjson.OPT_SERIALIZE_NUMPY)
    rows = text.translate(None, b"[nul").decode().split("],")  # no number has a letter of null
    rows[-1] = rows[-1].removesuffix("]]")
    for i in np.flatnonzero(np.isinf(numbers).any(axis=1)).tolist():
        rows[i] = ",".join("" if value != value else repr(value) for value in numbers[i].tolist())
    return rows


def _text(value: str) -> str:
    """An apostrophe before =, +, - or @ keeps a spreadsheet from running the text as a formula."""
    if value.startswith(("=", "+", "-", "@", "\t", "\r")):
        value = "'" + value
    return '"' + value.replace('"', '""') + '"' if _SPECIAL.search(value) else value


def _texts(values: list[Any]) -> list[str]:
    try:
        joined = "\x00".join(values)
    except TypeError:
        return _texts(list(map(str, values)))
    # Single characters are found many times faster than a pattern.
    if not any(mark in joined for mark in '",\r\n=+-@\t') or not _SPECIAL.search("\x00" + joined):
        return values
    written = {value: _text(value) for value in set(values)}
    return [written[value] for value in values]


def _pieces(table: Writable) -> Iterable[pd.DataFrame]:
    return [table] if isinstance(table, pd.DataFrame) else table()


def write_csv(stream: BinaryIO, table: Writable) -> None:
    for index, piece in enumerate(_pieces(table)):
        if index == 0:
            stream.write(codecs.BOM_UTF8 + (",".join(_texts(list(piece.columns))) + "\r\n").encode())
        _write_csv_rows(stream, piece)


def _write_csv_rows(stream: BinaryIO, table: pd.DataFrame) -> None:
    kinds = [dtype == np.float64 for dtype in table.dtypes]
    runs = [(numeric, list(places)) for numeric, places in itertools.groupby(range(len(kinds)), kinds.__getitem__)]
    columns = [
        column.to_numpy() if numeric else column.array
        for numeric, (_, column) in zip(kinds, table.items(), strict=True)
    ]
    for start in range(0, len(table), CHUNK):
        chunk, pieces = [column[start : start + CHUNK] for column in columns], []
        for numeric, places in runs:
            if numeric:
                pieces.append(format_number_rows(np.array([chunk[place] for place in places]).T))
            else:
                pieces += [_texts(np.asarray(chunk[place], dtype=object).tolist()) for place in places]
        stream.write(("\r\n".join(map(",".join, zip(*pieces, strict=True))) + "\r\n").encode(errors="replace"))


def write_json(stream: BinaryIO, table: Writable) -> None:
    """A list with an object for each row. An empty or infinite number is null."""
    stream.write(b"[")
    chunks = (piece.iloc[start : start + CHUNK] for piece in _pieces(table) for start in range(0, len(piece), CHUNK))
    for index, chunk in enumerate(chunks):
        rows = map(orjson.dumps, chunk.to_dict("records"))
        stream.write((b",\n" if index else b"\n") + b",\n".join(rows))
    stream.write(b"\n]\n")
