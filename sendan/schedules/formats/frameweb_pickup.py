"""FrameWeb's pickup file: a header with commas, over lines in fixed columns."""

import itertools
from collections.abc import Iterator

from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats.delimited import decode
from sendan.schedules.formats.grid import Grid, rectangle

_START = b"PickUpNo,"
_WIDTHS = (5,) * 6 + (10,) * 7
_EDGES = (0, *itertools.accumulate(_WIDTHS))


def holds(data: bytes) -> bool:
    """Its three-dimensional form has commas throughout, and is read as any other such text."""
    lines = [line for line in data[:2000].replace(b"\0", b"").splitlines() if line.strip()]
    return len(lines) > 1 and _START in lines[0][:20] and b"," not in lines[1]


def _cells(name: str, number: int, line: str) -> list[str]:
    """Wide numbers touch each other, so only a line that has lost its columns is split at its spaces."""
    if len(line) == _EDGES[-1]:
        return [line[left:right].strip() for left, right in itertools.pairwise(_EDGES)]
    if len(cells := line.split()) not in (0, len(_WIDTHS)):
        raise SendanError(say("exports.bad_pickup_line", file=name, line=number))
    return cells


def read(name: str, data: bytes) -> Iterator[Grid]:
    rows = []
    for number, line in enumerate(decode(name, data)[0].splitlines(), 1):
        rows.append(line.split(",") if line.startswith(_START.decode()) else _cells(name, number, line.rstrip()))
    yield Grid(name, "", rectangle(name, rows))
