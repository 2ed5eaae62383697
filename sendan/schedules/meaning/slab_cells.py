"""Cells as a punching schedule has them: a column's size, and a slab's bars at a spacing."""

import re
from collections.abc import Sequence

import numpy as np

from sendan.arrays import Mask
from sendan.errors import SendanError
from sendan.schedules.formats.grid import typed
from sendan.schedules.meaning.word_lists import is_blank
from sendan.units.bars import Bars, read_bars
from sendan.units.registry import METRE
from sendan.units.spelling import narrow

_NUMBER, _UNIT = r"\d[\d.,]*", r'(?: ?(?:mm|cm|m|in|"))?'
_SIZE = _NUMBER + _UNIT
_PAIR = re.compile(rf"(?:□ ?-? ?)?({_NUMBER})({_UNIT}) ?[x×*] ?({_NUMBER})({_UNIT})")
_CIRCLE = re.compile(rf"(?:[φøϕ⌀○d]|dia\.?) ?[-=]? ?({_SIZE})|({_SIZE}) ?(?:[φøϕ⌀]|dia(?:\.|meter)?)")
_SQUARE = re.compile(rf"□ ?-? ?({_SIZE})|({_SIZE}) ?(?:角|□|sq(?:\.|uare)?)")


def _plain(cell: object) -> str:
    return narrow(typed(cell)).lower()


def lone_size(cell: object) -> str:
    """A size that does not say whether it is a square's or a circle's; otherwise nothing."""
    return _plain(cell) if re.fullmatch(_SIZE, _plain(cell)) else ""


def sides(cell: object) -> tuple[str, str] | None:
    """c1 and c2, where a cell gives the whole outline. A circle's c2 is 0."""
    text = _plain(cell)
    if pair := _PAIR.fullmatch(text):
        return pair[1] + (pair[2] or pair[4]), pair[3] + (pair[4] or pair[2])
    if circle := _CIRCLE.fullmatch(text):
        return circle[1] or circle[2], "0"
    if square := _SQUARE.fullmatch(text):
        return square[1] or square[2], square[1] or square[2]
    return None


def split_sides(cells: Sequence[object]) -> tuple[list[object], list[object], Mask]:
    """Each cell's c1 and c2, and which cells hold something that is no size."""
    pairs = [sides(cell) or (cell if lone_size(cell) else "", "") for cell in cells]
    is_unread = [c1 == "" and not is_blank(typed(cell)) for cell, (c1, _) in zip(cells, pairs, strict=True)]
    return [c1 for c1, _ in pairs], [c2 for _, c2 in pairs], np.array(is_unread, dtype=bool)


def _spaced_bars(cell: object) -> list[tuple[Bars, float]]:
    """Each size of bar with its spacing, where all of a cell's have one."""
    try:
        groups = read_bars(re.sub(r"(?<=\d) ?- ?(?=\d{3}$|75$)", "@", narrow(typed(cell)))) or ()
    except SendanError:
        return []
    spaced = [(group, group.pitch) for group in groups if group.pitch]
    return spaced if len(spaced) == len(groups) else []


def largest_bar(cell: object) -> float:
    return max((bars.diameter for bars, _ in _spaced_bars(cell)), default=np.nan)


def area_in_a_metre(cell: object) -> str:
    """Bars such as ``D16@200`` as an area, spelt so that either decimal mark reads it. Otherwise nothing."""
    area = sum(bars.area * METRE / pitch for bars, pitch in _spaced_bars(cell))
    return f"{round(area * 1e6)}e-6 mm2" if area else ""
