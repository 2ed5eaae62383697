"""Cells, columns and sheets: a schedule as it looks, before it is saved."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

Value = str | float | None


@dataclass
class Cell:
    """Only a workbook keeps more than the value."""

    value: Value = None
    number_format: str = "General"
    struck: bool = False
    struck_before: str = ""  # deleted text that still stands before the value
    superscript: str = ""
    comment: str = ""
    down: int = 1  # the rows and columns that it is merged over
    across: int = 1

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float)


Row = list[Cell]


@dataclass
class Column:
    """``key`` says what it truly holds. It has a cell for each member, or for each load where ``per_load``."""

    key: str
    name: str
    source: Callable[[Any], Value | Cell]
    unit: str = ""
    per_load: bool = False
    shows_unit: bool = True
    group: str = ""
    mapped_to: str = ""  # the field that --map gives it
    cells: list[Cell] = field(default_factory=list)

    @property
    def shown_unit(self) -> str:
        return self.unit if self.shows_unit else ""

    @property
    def numbers(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.is_number]

    def scale(self, factor: float) -> None:
        assert not any(isinstance(cell.value, str) for cell in self.cells), "text would keep its size"
        for cell in self.numbers:
            cell.value = tidy(cell.value * factor)


@dataclass
class Sheet:
    """One table with what stands around it. ``body`` has a block of rows for each member."""

    name: str
    columns: list[Column] = field(default_factory=list)
    head: list[Row] = field(default_factory=list)
    body: list[list[Row]] = field(default_factory=list)
    above: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    beside: list[str] = field(default_factory=list)
    transposed: bool = False
    margin: int = 0

    def position(self, key: str) -> int:
        return [column.key for column in self.columns].index(key)

    def rows(self) -> list[Row]:
        table = [*self.head, *(row for block in self.body for row in block)]
        table = [row + [Cell()] * (len(self.columns) - len(row)) for row in table]
        if self.transposed:
            turned = zip(*table, strict=True)
            table = [[replace(cell, down=cell.across, across=cell.down) for cell in row] for row in turned]
        for row, text in zip(table, self.beside, strict=False):
            row += [Cell(), Cell(text)]
        left_over = [row_of(text) for text in self.beside[len(table) :]]
        rows = [*self.above, *table, *self.below, *left_over]
        return [[] for _ in range(self.margin)] + [[Cell()] * self.margin + row for row in rows]


def row_of(*values: Value) -> Row:
    return [Cell(value) for value in values]


def tidy(number: float) -> float:
    """Four figures, or the nearest whole number: what a person would type."""
    rounded = round(number) if abs(number) >= 1000 else float(f"{number:.4g}")
    return int(rounded) if rounded == int(rounded) else rounded
