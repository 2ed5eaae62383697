"""Reading a column of the author's results: each number with its count of decimals, and each verdict.

A cell that cannot be read is treated as empty. It never stops a row from being checked.
"""

import re
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Floats, Objects, Rows
from sendan.errors import SendanError
from sendan.schedules.author_results.result_headers import result_pattern
from sendan.schedules.formats.appearance.shown_decimals import ShownDecimals
from sendan.schedules.formats.grid import Unreadable, distinct, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.values.parsing import plain_numbers, without_dittos
from sendan.units.numbers import Decimal, decimal_marks, read_quantity
from sendan.units.registry import Unit
from sendan.units.spelling import narrow

_MOST_DECIMALS = 9
# A number that was stored as a float32 may differ from the typed one by this relative error.
_AS_TYPED = 1e-7
# A limit is not a result: in "0.87 ≤ 1.0 OK" and "OK (0.87)" the number is 0.87, and "< 1.0" has none.
_LIMIT = re.compile(r"[<>≤≦≥≧].*")
_BRACKETED = re.compile(r"\((.*)\)")


class Numbers(NamedTuple):
    """A column's numbers. ``units`` are the units typed in its cells. ``unit_of`` is each cell's index there, or -1."""

    values: Floats
    decimals: Floats
    unit_of: Rows
    units: list[Unit]


class ResultCells:
    """One column's cells on some lines of a block. A merged cell is read from its first line."""

    def __init__(self, block: Block, column: int, lines: Rows, shown: ShownDecimals) -> None:
        self.block, self.column, self._shown = block, column, shown
        self.lines = _first_of_merged(block, column, lines)
        once, self._back = np.unique(self.lines, return_inverse=True)
        self._cells = block.grid.column(column)[once]

    @cached_property
    def _stored(self) -> NDArray[np.bool_]:
        """Which cells are numbers, and not text."""
        if self._cells.dtype != object:
            return np.ones(len(self._cells), dtype=bool)
        return np.array([type(cell) in (float, int) for cell in self._cells.tolist()], dtype=bool)

    @cached_property
    def _distinct(self) -> tuple[Rows, list[Any]]:
        codes, uniques = distinct(self._cells)
        return without_dittos(codes, uniques), uniques

    @cached_property
    def numbers(self) -> Numbers:
        n, stored = len(self._cells), self._stored
        found = Numbers(np.full(n, np.nan), np.zeros(n), np.full(n, -1), [])
        texts = self._cells[~stored]
        plain = plain_numbers(texts, self.block.decimal) if len(texts) else None
        if plain:
            found.values[~stored], found.decimals[~stored] = plain.bare, _decimals_typed(texts)
        elif len(texts):
            self._read_texts(found)
        found.values[stored] = self._cells[stored].astype(np.float64)
        values = np.where(np.isfinite(found.values), found.values, np.nan)
        decimals = np.maximum(found.decimals, _decimals_stored(values))
        return Numbers(values[self._back], decimals[self._back], found.unit_of[self._back], found.units)

    def _read_texts(self, found: Numbers) -> None:
        codes, uniques = self._distinct
        marks = decimal_marks(cell for cell in uniques if type(cell) is str)
        decimal = marks.pop() if len(marks) == 1 else self.block.decimal
        read = np.tile([np.nan, 0, -1], (len(uniques), 1))
        for i in np.unique(codes[~self._stored]).tolist():
            if number := _number(uniques[i], decimal if type(uniques[i]) is str else "point"):
                value, decimals, unit = number
                if unit and unit not in found.units:
                    found.units.append(unit)
                read[i] = value, decimals, found.units.index(unit) if unit else -1
        found.values[:], found.decimals[:], found.unit_of[:] = read[codes].T

    def decimals_shown(self) -> Floats:
        """The decimals that each cell's number format shows, or NaN. The file is opened again to find them."""
        return self._shown.of(self.block.grid, self.column, self.lines)

    def passes(self) -> Floats:
        """1 where a cell says that the member passes, 0 where it says that it fails, and otherwise NaN."""
        if self._stored.all():
            return np.full(len(self.lines), np.nan)
        codes, uniques = self._distinct
        return np.array([_passes(cell) for cell in uniques], dtype=np.float64)[codes][self._back]


def _first_of_merged(block: Block, column: int, lines: Rows) -> Rows:
    tall = sorted((m.top, m.bottom) for m in block.grid.merges if m.left <= column < m.right and m.bottom > m.top + 1)
    if not tall:
        return lines
    tops, bottoms = np.array(tall).T
    above = np.searchsorted(tops, lines, side="right") - 1
    return np.where((above >= 0) & (lines < bottoms[above]), tops[above], lines)


def _decimals_stored(values: Floats) -> Floats:
    decimals = np.full(len(values), float(_MOST_DECIMALS))
    with np.errstate(all="ignore"):
        for count in reversed(range(_MOST_DECIMALS)):
            decimals[np.abs(np.round(values, count) - values) <= _AS_TYPED * np.abs(values)] = count
    return decimals


def _decimals_typed(texts: Objects) -> list[int]:
    """Count the decimals in text, including trailing zeros. A cell that is stored as a number has lost those."""
    fractions = (text.strip().partition(".")[2] for text in texts.tolist())
    return [len(fraction) if fraction.isdigit() else 0 for fraction in fractions]


def _number(cell: object, decimal: Decimal) -> tuple[float, int, Unit | None] | None:
    text = "" if isinstance(cell, Unreadable) else narrow(typed(cell))
    for words in ("fails", "passes"):
        text = result_pattern(words).sub("", text)
    text = _BRACKETED.sub(r"\1", _LIMIT.sub("", text)).strip(" :→")
    try:
        quantity = read_quantity(text, decimal)
    except SendanError:
        return None
    if quantity is None:
        return None
    value, unit = quantity
    figures = re.search(r"([\d.,]*)[.,](\d+)", text)
    has_fraction = figures and float(re.sub(r"\D", "", figures[0])) != abs(value)  # 1,150 may have none
    return value, len(figures[2]) if figures and has_fraction else 0, unit


def _passes(cell: object) -> float:
    text = "" if isinstance(cell, float | Unreadable) else narrow(typed(cell))
    if result_pattern("fails").search(text):
        return 0
    return 1 if result_pattern("passes").search(text) else np.nan
