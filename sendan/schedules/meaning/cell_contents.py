"""What kind of content a column's cells have, such as numbers, bars or grades, whatever its header says."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache

from sendan.errors import SendanError
from sendan.schedules.meaning.terms import speaks_of
from sendan.units.bars import Bars, read_bars
from sendan.units.grades import grades_in
from sendan.units.numbers import read_quantity
from sendan.units.spelling import narrow


class CellContent(Enum):
    EMPTY = auto()
    NUMBERS = auto()
    #: 4-D25; D25; D19@125; and 2-D13@200.
    COUNTED_BARS = auto()
    BAR_SIZES = auto()
    SPACED_BARS = auto()
    STIRRUPS = auto()
    CONCRETE_GRADES = auto()
    STEEL_GRADES = auto()
    WIDTH_BY_DEPTH = auto()
    WORDS = auto()


GRADES = (CellContent.CONCRETE_GRADES, CellContent.STEEL_GRADES)
_WIDTH_BY_DEPTH = re.compile(
    r"""[bw]?\d[\d.,]*\s?(?:[cm]?m|in|"|w)?\s?[x×*/]\s?[dh]?\d[\d.,]*\s?(?:[cm]?m|in|"|[dh])?""", re.I
)


def bars_in(text: str) -> tuple[Bars, ...]:
    try:
        return read_bars(text) or ()
    except SendanError:
        return ()


@lru_cache(maxsize=1 << 14)
def content_of(text: str) -> CellContent:
    text = narrow(text)
    if read_quantity(text):
        return CellContent.NUMBERS
    for start, end, material in grades_in(text):
        if start == 0 and end == len(text):
            return CellContent.STEEL_GRADES if material == "steel" else CellContent.CONCRETE_GRADES
    if bars := bars_in(text):
        counted, spaced = any(each.count for each in bars), any(each.pitch for each in bars)
        if spaced:
            return CellContent.STIRRUPS if counted else CellContent.SPACED_BARS
        if counted and speaks_of(text, "stirrups"):
            return CellContent.STIRRUPS
        return CellContent.COUNTED_BARS if counted else CellContent.BAR_SIZES
    return CellContent.WIDTH_BY_DEPTH if _WIDTH_BY_DEPTH.fullmatch(text) else CellContent.WORDS


def commonest_content(texts: Sequence[str]) -> CellContent:
    """The content that most of the cells have, so that one stray cell does not change the result."""
    return Counter(map(content_of, texts)).most_common(1)[0][0] if texts else CellContent.EMPTY
