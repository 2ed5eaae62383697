"""Recording how each cell of a sheet was used. A cell with no recorded use goes on the unread list."""

import re
from enum import IntEnum
from functools import cache

import numpy as np

from sendan.arrays import Rows
from sendan.fields import member_fields
from sendan.language import catalogue
from sendan.schedules.exports.other_tables import CELLS_IN_A_NOTE
from sendan.schedules.formats.gathered_grid import GatheredGrid
from sendan.schedules.formats.grid import Grid, Struck, typed
from sendan.schedules.layout.blocks import Block, Layout
from sendan.schedules.layout.sentences import BAR_SIZE
from sendan.schedules.meaning.header_reader import JOINT, HeaderReader
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.meaning.terms import split, terms_called
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.units.spelling import narrow, read_unit

_ITEM_NUMBER = re.compile(r"^\(?\d{1,2}[.)](?!\d)")


class CellUse(IntEnum):
    LISTED = 0
    #: It gave a value, and the sheets cite it.
    USED = 1
    #: A header or a label that was understood. This and the uses below need no listing.
    HEADING = 2
    #: A recognised program's other column or table.
    EXPORTED = 3
    #: The author's own result, which agrees with Sendan's.
    AGREES = 4
    #: A dash, the row's number, or the help that came with the template.
    SAYS_NOTHING = 5


def shown(cell: object) -> str:
    return cell.whole if isinstance(cell, Struck) and not cell.text else typed(cell)


class Coverage:
    """``uses`` holds the ``CellUse`` of each cell. ``in_columns`` marks the cells already listed with their column."""

    def __init__(self, layout: Layout, grid: Grid, header_reader: HeaderReader) -> None:
        self.layout, self.grid, self.header_reader = layout, grid, header_reader
        self.filled = grid.filled()
        self.uses = np.zeros(self.filled.shape, dtype=np.int8)
        self.in_columns = np.zeros(self.filled.shape, dtype=bool)

    def at(self, block: Block, lines: Rows, column: int) -> tuple[Rows | int, Rows | int]:
        """Where some cells of a block lie on the sheet."""
        if isinstance(block.grid, GatheredGrid):
            rows, columns = np.array([block.grid.place(line, column) for line in lines], dtype=np.intp).reshape(-1, 2).T
            return rows, columns
        return (column, lines) if block.grid.transposed else (lines, column)

    def texts(self, row: int) -> dict[int, str]:
        """A line's cells that nothing accounts for yet."""
        left = self.filled[row] & (self.uses[row] == CellUse.LISTED) & ~self.in_columns[row]
        return {c: text for c in np.flatnonzero(left).tolist() if (text := shown(self.grid.cells[row, c]))}

    def rows_left(self) -> Rows:
        return np.flatnonzero((self.filled & (self.uses == CellUse.LISTED) & ~self.in_columns).any(axis=1))

    def clear_header(self, block: Block, column: int, is_listed: bool, agrees: bool) -> None:
        """Account for a header if its column is listed, if it heads results that agree, or if it was understood."""
        heading = block.headings[column]
        if isinstance(block.grid, GatheredGrid):
            row = block.grid.place(int(block.rows[0]), column)[0]
            parts = re.sub(r" #\d+$", "", heading.name).split(JOINT)
            cells = [(row, c) for c, text in self.texts(row).items() if " ".join(text.split()) in parts]
        else:
            cells = [(column, line) if block.grid.transposed else (line, column) for line in block.band]
        for row, across in cells:
            if row < len(self.filled) and across < self.filled.shape[1] and self.filled[row, across]:
                text = " ".join(typed(self.grid.cells[row, across]).split())
                if is_listed and text in heading.name:
                    self.in_columns[row, across] = True
                elif block.export or (agrees and text in heading.name) or self._is_understood(text, heading):
                    self.uses[row, across] = CellUse.HEADING

    def _is_understood(self, text: str, heading: Heading) -> bool:
        """A header that the user mapped, or that was guessed, needs no item here."""
        phrase = self.header_reader.phrase(text)
        if heading.inferred or heading.proposed or (heading.mapped and not heading.header.senses):
            return text in heading.name
        is_doubted = any(remark in narrow(text) for remark in heading.remarks)
        return not is_doubted and (not phrase.words.unknown or is_blank(text) or bool(read_unit(text)))

    def clear_lines(self, is_of_a_program: bool) -> None:
        """Mark the lines that need no listing: used values with their labels, headings, and a program's tables."""
        counts = self.filled.sum(axis=1)
        if is_of_a_program:
            is_wide = np.pad(counts > CELLS_IN_A_NOTE, 1)
            in_a_table = is_wide[1:-1] & (is_wide[:-2] | is_wide[2:])
            left = (self.uses == CellUse.LISTED) & ~self.in_columns & in_a_table[:, None]
            self.uses[left] = CellUse.EXPORTED
        is_help = not self.layout.blocks and self.grid.sheet in catalogue("pages")["sheet_help"].values()
        used = {piece.row for piece in self.layout.used_values}
        last = max([*used, *np.flatnonzero((self.uses == CellUse.USED).any(axis=1))[-1:].tolist()], default=-1)
        for row in self.rows_left().tolist():
            if row in used or is_help or counts[row] <= CELLS_IN_A_NOTE:
                texts = self.texts(row)
                if is_of_a_program and all(text.startswith("TABLE:") for text in texts.values()):
                    self.uses[row, list(texts)] = CellUse.EXPORTED
                elif is_help and all(map(self._is_from_the_template, texts.values())):
                    self.uses[row, list(texts)] = CellUse.SAYS_NOTHING
                elif row <= last and all(self._says_no_more(row, text) for text in texts.values()):
                    self.uses[row, list(texts)] = CellUse.HEADING
        for piece in self.layout.used_values:
            if not piece.in_sentence:
                self.uses[piece.row, piece.column] = CellUse.USED

    def _says_no_more(self, row: int, text: str) -> bool:
        """Whether a text is only the values that were used from its line, and words for what they are."""
        pieces, rest = [piece for piece in self.layout.used_values if piece.row == row], narrow(text)
        known = {narrow(each) for piece in pieces for each in (typed(piece.value), *piece.labels) if each}
        for each in sorted(known, key=len, reverse=True):
            rest = rest.replace(each, " ")
        rest = pattern("scope_words").sub(" ", BAR_SIZE.sub(" ", rest)) if pieces else _ITEM_NUMBER.sub("", rest)
        words = split(rest.replace("=", " "))
        allowed = terms_called("of_headings") | (terms_called("of_stated_values") if pieces else frozenset())
        is_plain = not words.unknown and words.terms <= allowed and not (words.symbols and not pieces)
        is_plain &= not pattern("instruction").search(rest.strip())
        return is_blank(rest) or is_plain or bool(pieces and read_unit(rest.strip()))

    def _is_from_the_template(self, text: str) -> bool:
        starts = [each.partition("{")[0] for key in ("one_of", "if_empty", "template_code") for each in _rules(key)]
        labels = {
            label for field in (*member_fields().values(), *self.header_reader.fields.values()) for label in field.label
        }
        is_a_name = (
            text in _lines_of_messages()
            or text in labels
            or text in TEXT_FIELDS
            or bool(self.header_reader.of_name(text) or read_unit(text))
        )
        return is_a_name or is_blank(text) or text.startswith(tuple(filter(None, starts)))


@cache
def _lines_of_messages() -> frozenset[str]:
    texts = (text for message in catalogue("pages").values() for text in message.values())
    return frozenset(line for text in texts for line in text.split("\n"))


def _rules(key: str) -> list[str]:
    return list(catalogue("rules")[key].values())
