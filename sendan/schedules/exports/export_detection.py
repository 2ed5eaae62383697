"""Whether a table that is no known program's has the shape of some program's output.

People name one shear, or two along a plan's x and y. A program gives every component about a member's own axes, at
numbered nodes or distances along numbered elements.
"""

import re
from collections.abc import Iterator
from enum import IntEnum
from weakref import WeakKeyDictionary

from sendan.schedules.exports.header_words import words_of
from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import Block
from sendan.units.registry import FORCE, LENGTH, MOMENT
from sendan.units.spelling import narrow

_SAMPLE = 50
# A table may be read in hundreds of parts, one for each load case.
_LIKE_OUTPUT = WeakKeyDictionary[Block, bool]()
# Headers, as ``words_of`` gives them. Only a member's own axes have a z.
_ABOUT_Z = re.compile(
    r"(?:[fmqsv]|shear|moment|せん断力?|曲げ|モーメント)(?:e?d,?)?(?:zz?p?|33)(?:,?e?d)?|zz?(?:axis)?(?:shear|moment)"
)
_TORSION = re.compile(r"m[tx]|mxx|t(?:e?d)?|.*(?:tors|torq|ねじ|捩|捻).*")
_NODE = re.compile(r"(?:node|joint|jt|節点)(?:no|id|number|番号)?")
_ELEMENT = re.compile(r"(?:elem(?:ent)?|要素)(?:no|id|number|番号)?")
_DISTANCE = re.compile(r"d?x|.*(?:dist|距離).*")
# A code's own symbol comes with the code's own sign.
_DESIGN_SYMBOL = re.compile(r"n'?(?:[es]?d)'?|n'|.*(?:design|設計).*")
# Cells.
_NUMBERED_END = re.compile(r"[ij] ?[\[(]\d+[\])]|[ij]tan", re.I)
_END = re.compile(r"[ij](?:端| ?-?end)?", re.I)
_NUMBER = re.compile(r"\d+")


class _Clue(IntEnum):
    """How strongly one feature points to a program. A hand-made table may have one slight clue, but seldom two."""

    SLIGHT = 1
    PLAIN = 2


def _cells(block: Block, column: int) -> list[str]:
    cells = block.grid.column(column)[block.rows[:_SAMPLE]].tolist()
    return [text for cell in cells if (text := narrow(typed(cell)))]


def _all_are(form: re.Pattern[str], cells: list[str]) -> bool:
    return bool(cells) and all(map(form.fullmatch, cells))


def _of_components(block: Block, words: dict[int, str]) -> Iterator[_Clue]:
    kinds = {column: heading.unit and heading.unit.dimension for column, heading in block.headings.items()}
    if any(_ABOUT_Z.fullmatch(word) and kinds[column] in (None, FORCE, MOMENT) for column, word in words.items()):
        yield _Clue.PLAIN
    moments = [word for column, word in words.items() if kinds[column] == MOMENT]
    # Beside My alone, Mx is a column's other moment.
    if any(_TORSION.fullmatch(word) and (word[:2] != "mx" or len(moments) > 2) for word in moments):
        yield _Clue.PLAIN


def _of_places(block: Block, words: dict[int, str]) -> Iterator[_Clue]:
    others = [column for column, heading in block.headings.items() if not heading.is_numeric]
    places = [_cells(block, column) for column in others if block.headings[column].field in ("", "station")]
    if any(_NUMBERED_END.fullmatch(cell) for cells in places for cell in cells):
        yield _Clue.PLAIN
    elif any(_END.fullmatch(cell) for cells in places for cell in cells) or {"ni", "nj"} <= set(words.values()):
        yield _Clue.SLIGHT
    if any(_NODE.fullmatch(words[column]) for column in others):
        yield _Clue.PLAIN
    for column in others:
        heading = block.headings[column]
        is_length = heading.unit and heading.unit.dimension == LENGTH and not block.has_sections
        if is_length or _DISTANCE.fullmatch(words[column]):
            yield _Clue.PLAIN if words[column] == "dx" else _Clue.SLIGHT
            break


def _of_numbering(block: Block, words: dict[int, str]) -> Iterator[_Clue]:
    for column, heading in block.headings.items():
        is_element = bool(_ELEMENT.fullmatch(words[column]))
        if (is_element or heading.field in ("id", "case")) and _all_are(_NUMBER, _cells(block, column)):
            yield _Clue.PLAIN if is_element else _Clue.SLIGHT


def is_like_output(block: Block) -> bool:
    """More clues are needed if a table has sections, or a code's symbol for axial force, as hand-made tables do."""
    whole = block.whole or block
    if whole not in _LIKE_OUTPUT:
        _LIKE_OUTPUT[whole] = _has_enough_clues(whole)
    return _LIKE_OUTPUT[whole]


def _has_enough_clues(block: Block) -> bool:
    words = words_of(block)
    clues = [*_of_components(block, words), *_of_places(block, words), *_of_numbering(block, words)]
    if block.has_sections:
        return _Clue.PLAIN in clues and len(clues) > 1
    if any(_DESIGN_SYMBOL.fullmatch(words[column]) for column in block.columns_of("Nd")):
        return _Clue.PLAIN in clues
    return sum(clues) >= _Clue.PLAIN


def has_local_axes(block: Block) -> bool:
    """Whether a table of forces gives components about a member's own axes, which may point either way."""
    block = block.whole or block
    return not block.has_sections and any(_of_components(block, words_of(block)))
