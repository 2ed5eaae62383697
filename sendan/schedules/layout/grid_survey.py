"""A grid as the search for tables sees it: which cells are filled, which are merged, which rows name fields."""

import re

import numpy as np

from sendan.arrays import Mask, Rows
from sendan.schedules.formats.grid import Grid, Merge, Shown, Struck, typed
from sendan.schedules.layout.labelled_values import is_value, labelled_values
from sendan.schedules.meaning.cell_contents import GRADES, content_of
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.units.spelling import narrow, read_unit

SEARCHED_ROWS = 300
MAX_BAND = 5
# What SAP2000 writes in its row of units, under the columns that have none.
NO_UNIT = ("text", "unitless", "yes/no")
_NUMBER_STARTS = frozenset("0123456789０１２３４５６７８９")
_SIGNS = "-+−－▲△.( '"


def is_number(cell: object) -> bool:
    """Whether a cell holds a number, or text that starts like one."""
    if isinstance(cell, str):
        return cell.lstrip(_SIGNS)[:1] in _NUMBER_STARTS
    return is_number(cell.text) if isinstance(cell, Struck) else isinstance(cell, int | float | Shown)


def is_units_row(texts: list[str]) -> bool:
    words = [text for text in texts if not is_blank(text) and not pattern("units_label").match(text)]
    words = [text for text in words if text.lower() not in NO_UNIT]
    return bool(words) and sum(read_unit(text) is not None for text in words) >= 0.6 * len(words)


class GridSurvey:
    """What the search for tables knows about a grid. ``used`` holds the rows that are not empty."""

    def __init__(self, grid: Grid, header_reader: HeaderReader, filled: Mask | None = None) -> None:
        self.grid, self.header_reader = grid, header_reader
        self.filled: Mask = grid.filled() if filled is None else filled
        self.used: Rows = np.flatnonzero(self.filled.any(axis=1))
        self._merges: dict[int, list[Merge]] = {}
        self._to_inspect: dict[tuple[int, ...], Rows] = {}

    def turned(self) -> "GridSurvey":
        return GridSurvey(self.grid.turned(), self.header_reader, self.filled.T)

    def texts(self, row: int, limit: int | None = None) -> dict[int, str]:
        columns = np.flatnonzero(self.filled[row])[:limit].tolist()
        return {column: text for column in columns if (text := typed(self.grid.cells[row, column]))}

    def own_texts(self, row: int) -> dict[int, str]:
        """A row's texts, less those merged down from above."""
        inherited = {merge.left for merge in self.merges(row) if merge.top < row}
        return {column: text for column, text in self.texts(row).items() if column not in inherited}

    def merges(self, row: int) -> list[Merge]:
        """The merged ranges that start on a row, or just above it."""
        return self._merges.get(row, [])

    def header_score(self, row: int) -> int:
        """How many fields a row's cells name, or 0 where it is no row of headers."""
        texts = self.texts(row, SEARCHED_ROWS).values()
        words = [text for text in texts if not is_number(text) and not is_value(text)]
        if len(words) < 2 or (len(words) < len(texts) < 8 and self._has_labelled_value(list(texts))):
            return 0
        words = [text for text in words if not re.search(r"= ?\d", narrow(text))]
        if len(words) < len(texts) < 5 and self.states_materials(row):
            return 0
        names = {found[0] for text in words if (found := self.header_reader.meaning(text))}
        if "id" in names and any(map(self.header_reader.resembles_force, words)):
            names.add("Vd")
        return len(names) if len(names) > max(1, len(texts) - len(words)) and names - set(TEXT_FIELDS) else 0

    @staticmethod
    def _has_labelled_value(texts: list[str]) -> bool:
        """Whether a line has a grade, or a number after “=” or before a unit. A header may have other numbers."""
        around = zip(["", *texts], texts, [*texts[1:], ""], strict=False)
        return any(
            content_of(text) in GRADES or (is_number(text) and (narrow(before).endswith("=") or read_unit(after)))
            for before, text, after in around
        )

    def states_materials(self, row: int) -> bool:
        """Whether a line starts with a material or a safety factor, and its value."""
        texts = self.texts(row, SEARCHED_ROWS)
        piece = next(labelled_values(self.grid, {row: texts}, self.header_reader), None)
        before = [text for column, text in texts.items() if piece and column < piece.column]
        if not piece or not all(self._is_a_label(text) for text in before[:1]):
            return False
        field = self.header_reader.read(piece.labels).field
        is_grade = content_of(typed(piece.value)) in GRADES and bool(field or piece.in_sentence)
        is_input = field in ("fck", "fy", "fwy", "theta") or field.startswith("gamma")
        is_slope = any(pattern("slope_of_theta").search(narrow(label)) for label in piece.labels)
        return (is_grade and field != "id") or is_input or is_slope

    def _is_a_label(self, text: str) -> bool:
        return self.header_reader.is_header_word(text) or bool(pattern("slope_of_theta").search(narrow(text)))

    def is_header_with_next_row(self, row: int) -> bool:
        """Whether a row names too few fields alone, but enough with the row below: "Member" over a lone "Vd"."""
        texts = [
            text
            for each in (row, row + 1)
            if each < len(self.filled)
            for text in self.texts(each, SEARCHED_ROWS).values()
        ]
        names = {found[0] for text in texts if (found := self.header_reader.meaning(text))}
        return {"id", "Vd"} <= names and len(self.texts(row)) > 1 and not any(map(is_number, texts))

    def best_header_score(self, searched: int) -> int:
        best = 0
        for row in self.used[:searched].tolist():
            best = max(best, self.header_score(row))
            if best >= 6:
                break
        return best

    def numbers_by_row(self) -> list[int]:
        """How many numbers each of the first rows holds."""
        return [sum(map(is_number, self.texts(row, 100).values())) for row in self.used[:SEARCHED_ROWS].tolist()]

    def fill_down(self) -> None:
        """Copy each cell that is merged downwards into all its rows, so each load case has its member's values."""
        height, width = self.filled.shape
        merges = [m for m in self.grid.merges if m.top < height and m.left < width and self.filled[m.top, m.left]]
        if any(merge.bottom - merge.top > 1 for merge in merges):
            self.grid.cells, self.filled = self.grid.cells.copy(), self.filled.copy()
        for merge in merges:
            self.grid.cells[merge.top : merge.bottom, merge.left] = self.grid.cells[merge.top, merge.left]
            self.filled[merge.top : merge.bottom, merge.left] = True
            for row in range(merge.top, min(merge.bottom, merge.top + MAX_BAND)):
                self._merges.setdefault(row, []).append(merge)

    def _are_numbers(self, rows: Rows, column: int) -> Mask:
        coded = self.grid.coded_column(column, rows)
        cells = coded.texts if coded else self.grid.cells[rows, column]
        found = np.fromiter(map(is_number, cells), bool, len(cells))
        return found[coded.codes] if coded else found

    def rows_to_inspect(self, columns: tuple[int, ...]) -> Rows:
        """The only rows that could be other than members: those with no number in these columns, and sparse ones."""
        if columns not in self._to_inspect:
            rows = self.used
            sparse = self.filled[:, columns].sum(axis=1)[rows] * 2 <= len(columns)
            for column in columns:
                rows = rows[~self._are_numbers(rows, column)]
            self._to_inspect[columns] = np.union1d(rows, self.used[sparse])
        return self._to_inspect[columns]
