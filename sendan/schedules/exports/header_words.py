"""A header less its unit, in the form in which the programs' files are compared with it."""

import re
from functools import lru_cache

from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.grid_survey import NO_UNIT
from sendan.schedules.meaning.analysis_programs import header_key
from sendan.schedules.meaning.header_reader import JOINT
from sendan.units.spelling import narrow, read_unit

# Forces whose headers also spell a unit: square metres, cubic metres and tonnes.
_LIKE_UNITS = ("M2", "M3", "T")


def _without_unit(cell: str) -> str:
    words = re.sub(r"[(\[{<【].*?[)\]}>】]+", " ", narrow(cell)[:200]).replace("_", " ").replace(",", " ").split()
    return " ".join(words[:-1] if len(words) > 1 and read_unit(words[-1]) else words)


@lru_cache(maxsize=4096)
def word_of(name: str) -> str:
    """The lowest cell of a header that is more than a unit. ``name`` is one cell, or a column's whole name."""
    cells = [words for cell in re.sub(r" #\d+$", "", name).split(JOINT) if (words := _without_unit(cell))]
    own = [words for words in cells if words in _LIKE_UNITS or not (read_unit(words) or words.lower() in NO_UNIT)]
    return header_key((own or cells[:1] or [""])[-1])


def words_of(block: Block) -> dict[int, str]:
    return {column: word_of(heading.name) for column, heading in block.headings.items()}


def column_headed(block: Block, words: frozenset[str]) -> int | None:
    return next((column for column, word in words_of(block).items() if word in words), None)
