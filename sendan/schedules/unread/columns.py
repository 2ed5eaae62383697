"""Deciding for each column of a table whether it was used, needs no listing, or is an item of the unread list."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from sendan.arrays import Objects, Rows, filled, groups
from sendan.language import brief, say
from sendan.schedules.exports.recognition import own_layout
from sendan.schedules.formats.gathered_grid import GatheredGrid
from sendan.schedules.formats.grid import Grid, distinct, joined, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.heading import Likeness
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.meaning.terms import NO_WORDS, split
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.schedules.table import Table
from sendan.schedules.unread.coverage import CellUse, Coverage, shown
from sendan.schedules.unread.items import Item, first_few, row_names

#: For a column of a grid, the lines on which the author's result agrees with Sendan's.
Agreed = Mapping[tuple[Grid, int], Rows]
_MOST_TEXTS, _LONGEST_TEXT, _LONGEST_CODE, _MOST_CODES = 30, 300, 12, 3
_UNITS = ("kN", "MN", "tf", "kip", "MPa", "psi", "ksi", "N/mm")
_QUANTITY = re.compile(rf"\d ?(?:{'|'.join(_UNITS)})")


def rows_of_block(table: Table, block: Block) -> tuple[Rows, Rows]:
    """The table's rows that came from a block, and the line of each."""
    own = [index for index, each in enumerate(table.blocks) if (each.whole or each) is block]
    rows = [np.flatnonzero(np.isin(layer, own)) for layer in table.block_of]
    return np.concatenate(rows), np.concatenate([lines[some] for lines, some in zip(table.row_of, rows, strict=True)])


def place_of(block: Block, column: int) -> str:
    name = block.grid.column_name(column)
    line = say("reading.row" if block.grid.transposed else "reading.column", name=name)
    return name if isinstance(block.grid, GatheredGrid) else line


def column_items(block: Block, table: Table, coverage: Coverage | None, agreed: Agreed) -> Iterator[Item]:
    """An item for each column with unread cells. ``coverage`` is None for a DataFrame, which has only columns."""
    for column, heading in block.headings.items():
        if coverage and _is_a_list_beside(block, column, coverage):
            continue
        uses = np.full(len(block.rows), CellUse.USED, dtype=np.int8)
        if not heading.field and block.export and _belongs_to_the_export(block, column):
            uses[:] = CellUse.EXPORTED
        elif not heading.field or _may_hold_remarks(block, column):
            codes, cells = distinct(block.cells(column).astype(object))
            texts = np.array(list(map(shown, cells)), dtype=object)
            if heading.field:
                uses[np.array([_is_a_remark(text, heading.field) for text in texts])[codes]] = CellUse.LISTED
            else:
                is_first = column in list(block.headings)[:2]
                uses[:] = np.where(_says_nothing(texts, codes, is_first), CellUse.SAYS_NOTHING, CellUse.LISTED)
            uses[np.isin(block.rows, agreed.get((block.grid, column), ()))] = CellUse.AGREES
            if (listed := uses == CellUse.LISTED).any():
                yield _item(block, column, table, block.rows[listed], texts[codes[listed]])
        if coverage:
            _record(block, column, uses, coverage)


def _may_hold_remarks(block: Block, column: int) -> bool:
    """A quick test of whether a column that was read may also hold remarks.

    A column of names or kinds may. So may one of two columns for the same field, as the other hides its bad cells.
    """
    field, cells = block.headings[column].field, block.cells(column)
    if field not in (*TEXT_FIELDS, "kind") or cells.dtype != object:
        return cells.dtype == object and len(block.columns_of(field)) > 1
    if field == "kind":
        return True
    names = joined(cells)
    # The quickest test comes first: a unit's first letter, then the unit, and then the pattern.
    return any(unit[0] in names and unit in names for unit in _UNITS) and bool(_QUANTITY.search(names))


def _is_a_remark(text: str, field: str) -> bool:
    """Whether a cell has words in place of a value, a force in a name, or more than a kind, as in “corroded beam”."""
    if field not in (*TEXT_FIELDS, "kind"):
        return not (re.search(r"\d", text) or is_blank(text) or pattern("ditto").match(text))
    words = split(text) if field == "kind" else NO_WORDS
    return bool(_QUANTITY.search(text) or (words.unknown and words.terms))


def _is_a_list_beside(block: Block, column: int, coverage: Coverage) -> bool:
    """Whether the column belongs to a list of labels and values beside the table. Those are listed by line."""
    heading, is_plain = block.headings[column], not block.grid.transposed and not isinstance(block.grid, GatheredGrid)
    used = {piece.column - step for piece in coverage.layout.used_values if piece.row in block.rows for step in (0, 1)}
    is_panel = heading.likeness == Likeness.REPLACED and not heading.word
    return is_plain and not heading.field and (is_panel or column in used)


def _belongs_to_the_export(block: Block, column: int) -> bool:
    """A program writes numbers and short names. Sentences, or a column among sections, were added by a person."""
    cells = distinct(block.cells(column).astype(object))[1]
    most_spaces = 0 if "" in cells else 1
    has_words = any(isinstance(cell, str) and (cell.count(" ") > most_spaces or not cell.isascii()) for cell in cells)
    return own_layout(block) is not None and not has_words and not block.has_sections


def _says_nothing(texts: Objects, codes: Rows, may_number_rows: bool) -> np.ndarray:
    if may_number_rows and 1 < len(texts) == len(codes) and all(text == str(i) for i, text in enumerate(texts, 1)):
        return np.ones(len(codes), dtype=bool)
    dash = pattern("dash").match
    return np.array([not text or (len(text) < 4 and bool(dash(text))) for text in texts], dtype=bool)[codes]


def _record(block: Block, column: int, uses: np.ndarray, coverage: Coverage) -> None:
    at = coverage.at(block, block.rows, column)
    if isinstance(block.grid, GatheredGrid) and typed(coverage.grid.cells[at][0]) != typed(block.cells(column)[0]):
        return  # the value stands in a sentence, which may say more
    coverage.uses[at], coverage.in_columns[at] = uses, uses == CellUse.LISTED
    is_listed = bool((uses == CellUse.LISTED).any()) and not block.headings[column].field
    coverage.clear_header(block, column, is_listed, agrees=bool((uses == CellUse.AGREES).any()))


def _item(block: Block, column: int, table: Table, lines: Rows, texts: Objects) -> Item:
    header, (rows, own_lines) = block.headings[column].text, rows_of_block(table, block)
    by_line = filled(int(block.rows.max()) + 1, "")
    by_line[lines] = texts
    own = by_line[own_lines]
    rows, own = rows[own != ""], own[own != ""]
    ids, different = table.text("id")[rows], distinct(texts)[1]
    is_routine = all(is_number(text) or len(text) <= _LONGEST_CODE for text in different[: 10 * _MOST_TEXTS])
    is_routine &= 2 * len(lines) > len(block.rows)
    said = _summary(different, own, ids, named=not is_routine)

    def content() -> list[str]:
        return [block.headings[column].name, *sorted({*different, *(row_names(table, rows) + ":" + own)})]

    return Item(
        block.grid,
        place_of(block, column),
        "column",
        f"{header}: {said}",
        rows,
        f"{header}: " + own,
        content,
        is_routine,
    )


def _summary(different: list[str], own: Objects, ids: Objects, named: bool) -> str:
    """The first few texts of a column. If ``named``, each is followed by the members that have it."""
    if not named:
        return first_few(different, len(different), _MOST_CODES, "; ")
    codes, texts = distinct(own[: 100 * _MOST_TEXTS])
    members = {texts[code]: brief(", ".join(dict.fromkeys(ids[rows])), 40) for code, rows in groups(codes).items()}
    said = (
        brief(text, _LONGEST_TEXT) + (f" ({members[text].strip('()')})" if text in members else "")
        for text in different
    )
    return first_few(said, len(different), _MOST_TEXTS, "; ")
