"""A sheet's cells, whatever kind of file held them, and the limits on their number."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import infer_dtype

from sendan.arrays import Mask, Objects, Rows, filled
from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.formats.empty_runs import Kept, without_gaps

MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 60_000_000
MAX_BYTES = 1024**3
COMMENT = "comment"


@dataclass(frozen=True)
class Unreadable:
    """An error cell, or a formula with no saved value. Neither may pass for an empty cell."""

    text: str
    unsaved: bool = False

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Shown:
    """A stored ``number`` whose format changes what a reader sees: ``40 tf``, ``20%``, ``007``, ``D13``.

    ``text`` is what the cell shows, with no figure rounded away and no thousands separator.
    """

    number: float
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Struck:
    """A cell that is struck out, wholly or in part. ``text`` is what is left, and ``whole`` is all that was typed."""

    text: str
    whole: str

    def __str__(self) -> str:
        return self.text


class Merge(NamedTuple):
    """A merged range; ``bottom`` and ``right`` are just beyond it."""

    top: int
    left: int
    bottom: int
    right: int

    def among(self, kept: Kept | None) -> "Merge":
        """The same range in a grid that leaves out gaps."""
        return Merge(*kept.edge(self.top, self.left), *kept.edge(self.bottom, self.right)) if kept else self


class Extra(NamedTuple):
    """What a sheet holds besides its cells' values. ``at`` is a cell of the grid, as a row and a column.

    ``kind`` is ``comment``, ``text box``, ``page header``, ``picture`` or ``manual calculation``.
    """

    kind: str
    text: str
    at: tuple[int, int] | None = None


class CodedColumn(NamedTuple):
    """The cells of a column are ``texts[codes]``."""

    codes: NDArray[np.integer[Any]]
    texts: Objects


class Coded(NamedTuple):
    """The ``columns`` of some read-only ``cells``, so that what is asked of every cell is asked once of each text."""

    cells: Objects
    columns: list[CodedColumn]


@dataclass(eq=False)
class Grid:
    """Empty cells hold ``""``. ``widths`` is the number of cells on each line of a text file.

    A sheet that could not be read has no cells, and its ``problem`` is the error for whoever wants it.
    Where gaps were left out, only ``kept`` tells where on the sheet a cell is.
    """

    file: str
    sheet: str
    cells: Objects
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    transposed: bool = False
    delimiter: str = ""
    encoding: str = ""
    widths: NDArray[np.intp] | None = None
    cut_short: bool = False
    problem: str = ""
    coded: Coded | None = None
    kept: Kept | None = None
    extras: list[Extra] = field(default_factory=list)
    #: For each fill colour, the rows and the columns of the cells that have it and hold a value.
    fills: dict[str, tuple[Rows, Rows]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return say("reading.file_and_sheet", file=self.file, sheet=self.sheet) if self.sheet else self.file

    @property
    def comments(self) -> list[str]:
        return [extra.text for extra in self.extras if extra.kind == COMMENT]

    def column(self, index: int) -> NDArray[Any]:
        return self.cells[:, index]

    def _coded_columns(self) -> list[CodedColumn]:
        """The codes say nothing of a copy of the cells, which may have been changed or turned."""
        return self.coded.columns if self.coded and self.coded.cells is self.cells else []

    def coded_column(self, index: int, rows: Rows) -> CodedColumn | None:
        """Some rows of a column, with only the texts that they hold, if the grid is coded."""
        if not (columns := self._coded_columns()):
            return None
        codes, texts = columns[index].codes[rows].astype(np.intp), columns[index].texts
        held = np.bincount(codes, minlength=len(texts)) > 0
        return CodedColumn((np.cumsum(held) - 1)[codes], texts[held])

    def filled(self) -> Mask:
        """Which cells are not empty."""
        if columns := self._coded_columns():
            return np.array([(texts != "").take(codes) for codes, texts in columns]).T
        return np.asarray(self.cells != "")

    def _sheet_rows(self, rows: list[int]) -> list[int]:
        return [self.kept.rows[row] for row in rows] if self.kept else rows

    def _sheet_column(self, column: int) -> int:
        return self.kept.columns[column] if self.kept else column

    def addresses(self, rows: list[int], column: int) -> list[str]:
        """Such as ``K3``."""
        rows, column = self._sheet_rows(rows), self._sheet_column(column)
        if self.transposed:
            return [f"{letters(row)}{column + 1}" for row in rows]
        name = letters(column)
        return [f"{name}{row + 1}" for row in rows]

    def cell_pattern(self) -> str:
        return say("reading.cell", address="{}")

    def lines(self, rows: list[int]) -> list[str]:
        """Such as ``row 3``: where one member's values lie."""
        pattern = say("reading.column", name="{}") if self.transposed else say("reading.row", name="{}")
        return [pattern.format(letters(row) if self.transposed else row + 1) for row in self._sheet_rows(rows)]

    def column_name(self, column: int) -> str:
        column = self._sheet_column(column)
        return str(column + 1) if self.transposed else letters(column)

    def rows_on_sheet(self, rows: list[int], column: int) -> list[int]:
        """How far down the sheet some cells lie."""
        return [column] * len(rows) if self.transposed else rows

    def turned(self) -> "Grid":
        merges = [Merge(m.left, m.top, m.right, m.bottom) for m in self.merges]
        kept = self.kept.turned() if self.kept else None
        extras = [extra._replace(at=(extra.at[1], extra.at[0])) if extra.at else extra for extra in self.extras]
        fills = {colour: (columns, rows) for colour, (rows, columns) in self.fills.items()}
        return replace(
            self, cells=self.cells.T, merges=merges, transposed=True, widths=None, kept=kept, extras=extras, fills=fills
        )


@cache
def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def fits(rows: int, columns: int) -> bool:
    return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= MAX_CELLS


def check_size(title: str, rows: int, columns: int) -> None:
    if not fits(rows, columns):
        limits = {"max_rows": MAX_ROWS, "max_columns": MAX_COLUMNS, "max_cells": MAX_CELLS}
        raise SendanError(say("reading.too_many_cells", title=title, rows=rows, columns=columns, **limits))


def rectangle(title: str, rows: Sequence[list[Any]], height: int = 0, width: int = 0) -> Objects:
    """Rows of any length as one array, at least ``height`` by ``width``."""
    height, width = max(height, len(rows)), max(width, max(map(len, rows), default=0))
    check_size(title, height, width)
    cells = filled(height * width, "").reshape(height, width)
    if rows and width:
        cells[: len(rows)] = [row if len(row) == width else row + [""] * (width - len(row)) for row in rows]
    return cells


def scattered(sheet: Grid, rows: Mapping[int, Mapping[int, object]]) -> Grid:
    """A sheet with its cells, from the values in each row that has any, by column."""
    columns = {column for row in rows.values() for column in row}
    kept = without_gaps(rows, columns)
    down = kept.rows if kept else range(max(rows, default=-1) + 1)
    across = kept.columns if kept else range(max(columns, default=-1) + 1)
    check_size(sheet.title, len(down), len(across))
    lines = [[rows[row].get(column, "") for column in across] if row in rows else [] for row in down]
    merges = [merge.among(kept) for merge in sheet.merges]
    return replace(sheet, cells=rectangle(sheet.title, lines), merges=merges, kept=kept)


def problem_of(title: str, error: BaseException) -> str:
    """What to say of a reader's failure. Each has its own exceptions, and a panic in calamine is no Exception."""
    if isinstance(error, KeyboardInterrupt | MemoryError):
        raise error
    return str(error) if isinstance(error, SendanError) else say("reading.damaged", file=title, reason=brief(error))


def sheet_or_problem(file: str, sheet: str, read: Callable[[str], Grid]) -> Grid:
    """One sheet's failure must not stop the others. ``read`` is given the sheet's title."""
    empty = Grid(file, sheet, rectangle(file, []))
    try:
        return read(empty.title)
    except BaseException as error:
        return replace(empty, problem=problem_of(empty.title, error))


def typed(cell: object) -> str:
    """A cell as its writer would recognise it: 7.0 as 7, and a date with no time."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:.15g}"
    return "" if cell is None else str(cell).removesuffix(" 00:00:00")


def joined(cells: Objects) -> str:
    """All the cells as one text, with a zero character between each and the next, so that one search covers them."""
    items = cells.tolist()
    try:
        return "\0".join(items)
    except TypeError:
        return "\0".join(map(str, items))


def distinct(cells: Objects) -> tuple[Rows, list[Any]]:
    """Each cell's place among the distinct cells, and those cells."""
    if len(cells) and type(cells[0]) is str:
        codes, uniques = pd.factorize(cells)
        if codes.min() >= 0 and infer_dtype(uniques) == "string":
            return codes, uniques.tolist()
    if bool in set(map(type, cells)):  # True would otherwise be the same as 1
        cells = np.array([str(cell).upper() if isinstance(cell, bool) else cell for cell in cells], dtype=object)
    codes, uniques = pd.factorize(cells, use_na_sentinel=False)
    return codes, uniques.tolist()
