"""The clean table: whole columns in N, mm and degrees, each value knowing its cell."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import NAN, Column, Floats, Mask, Objects, Rows, filled, groups, row_numbers, spread
from sendan.fields import SHEAR_PARTS, SHEARS, Field, force_names, member_fields
from sendan.language import brief, say
from sendan.remarks import Level, Remarks
from sendan.schedules.doubt import Doubt
from sendan.schedules.formats.grid import Struck, typed
from sendan.schedules.layout.blocks import Block

OWN, FORCES = 0, 1
_FORCE_NAMES = (*force_names(member_fields()), *SHEAR_PARTS)


class Cell(NamedTuple):
    """Where a value was typed, and how. ``column`` is -1, and ``address`` the row's, where there is no such column."""

    block: Block
    column: int
    address: str
    typed: str


@dataclass(eq=False)
class Table:
    """A row comes from a row of its own block, of a block of forces, or both; the other is -1.

    ``preset`` marks the values that came from ``--set``, and ``stated`` holds the cells outside the table.
    """

    n: int
    blocks: list[Block]
    block_of: NDArray[np.intp]
    row_of: NDArray[np.intp]
    remarks: Remarks
    values: dict[str, Floats] = field(default_factory=dict)
    texts: dict[str, Objects] = field(default_factory=dict)
    preset: dict[str, Mask] = field(default_factory=dict)
    stated: dict[str, Objects] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    #: The choices whose words name a row that has no load case.
    case_choices: list[Field] = field(default_factory=list)

    @classmethod
    def empty(cls, n: int, blocks: list[Block]) -> "Table":
        return cls(n, blocks, row_numbers((2, n), -1), row_numbers((2, n), -1), Remarks(n))

    def value(self, name: str) -> Column:
        return self.values.get(name, NAN)

    def text(self, name: str) -> Objects:
        return self.texts[name] if name in self.texts else filled(self.n, "")

    def sources_of_forces(self) -> tuple[Rows, Rows]:
        """For each row, the block that gave its forces, and its line there."""
        joined = self.block_of[FORCES] >= 0
        block_of, row_of = (np.where(joined, layers[FORCES], layers[OWN]) for layers in (self.block_of, self.row_of))
        return block_of, row_of

    def overlay(self, rows: Rows, other: "Table", theirs: Rows, layer: int) -> None:
        """Copy what another table gives in its rows ``theirs`` into ``rows``."""
        for name, column in other.values.items():
            mine = self.values[name] = self.values[name] if name in self.values else np.full(self.n, np.nan)
            mine[rows] = np.where(np.isnan(column[theirs]), mine[rows], column[theirs])
        for name, words in other.texts.items():
            given = words[theirs] != ""
            self.texts[name] = self.text(name)
            self.texts[name][rows[given]] = words[theirs[given]]
        self.remarks.absorb(other.remarks, rows, theirs)
        self.doubts += [doubt.moved(rows, theirs, other.n) for doubt in other.doubts]
        self.block_of[layer, rows] = np.array([self.blocks.index(b) for b in other.blocks])[other.block_of[OWN, theirs]]
        self.row_of[layer, rows] = other.row_of[OWN, theirs]

    def cells(self, rows: Rows, name: str) -> list[Cell]:
        """For each row, the cell that gave a field; failing that, the empty cell, or the row, that should have."""
        found: list[Cell | None] = self.stated[name][rows].tolist() if name in self.stated else [None] * len(rows)
        implied = ~np.isnan(spread(self.value(name), rows))
        for layer in (FORCES, OWN):
            for index, some in groups(self.block_of[layer, rows]).items():
                if index >= 0:
                    block = self.blocks[index]
                    self._find_cells(block, block.columns_of(name), self.row_of[layer, rows[some]], some, found)
                    some_implied = some[implied[some]]
                    self._find_cells(
                        block, block.implying(name), self.row_of[layer, rows[some_implied]], some_implied, found
                    )
        left = np.array([i for i, cell in enumerate(found) if cell is None], dtype=np.intp)
        for i, cell in zip(left.tolist(), self.whole_rows(rows[left], name in _FORCE_NAMES), strict=True):
            found[i] = cell
        return [cell for cell in found if cell]

    def doubted(self, doubt: Doubt, rows: Rows) -> list[str]:
        """For each of some rows, the cell that a doubt is about, with what it holds."""
        if doubt.place or not doubt.columns:
            return [doubt.place or doubt.block.grid.title] * len(rows)
        block, column = doubt.block, doubt.columns[0]
        if "pair_row" in self.values:  # the cell may be on the other row of an envelope, in another table
            is_own = (self.block_of[:, rows] == self.blocks.index(block)).any(axis=0)
            rows = np.where(is_own, rows, np.nan_to_num(self.values["pair_row"][rows])).astype(np.intp)
        layer = (self.block_of[FORCES, rows] == self.blocks.index(block)).astype(np.intp)
        lines, pattern = self.row_of[layer, rows], block.grid.cell_pattern()
        cells = (
            cell.whole if isinstance(cell, Struck) else typed(cell)
            for cell in block.grid.column(column)[lines].tolist()
        )
        title, header = block.grid.title, brief(block.headings[column].text)
        return [
            f"{title}, {pattern.format(address)}: {header} = “{brief(text)}”"
            for address, text in zip(block.grid.addresses(lines.tolist(), column), cells, strict=True)
        ]

    def places(self, rows: Rows) -> list[str]:
        """Such as ``schedule.xlsx, sheet Beams, row 7``, for each row."""
        cells = self.whole_rows(rows, of_forces=False)
        titles = {block: block.grid.title for block in self.blocks}
        return [f"{titles[cell.block]}, {cell.address}" for cell in cells]

    def has_shear(self) -> Mask:
        """The rows that give a shear, whole or as its parts."""
        given = [~np.isnan(self.values[name]) for name in SHEARS if name in self.values]
        return np.asarray(reduce(np.logical_or, given, np.zeros(self.n, dtype=bool)))

    def lines(self, rows: Rows) -> list[str]:
        """Such as ``row 7``, for each row."""
        return [cell.address for cell in self.whole_rows(rows, of_forces=False)]

    def whole_rows(self, rows: Rows, of_forces: bool) -> list[Cell]:
        layers = (self.block_of[FORCES, rows] >= 0 if of_forces else self.block_of[OWN, rows] < 0).astype(np.intp)
        lines, found = self.row_of[layers, rows], {}
        for index, some in groups(self.block_of[layers, rows]).items():
            block = self.blocks[index]
            for i, line in zip(some.tolist(), block.grid.lines(lines[some].tolist()), strict=True):
                found[i] = Cell(block, -1, line, "")
        return [found[i] for i in range(len(rows))]

    @staticmethod
    def _find_cells(block: Block, columns: list[int], lines: Rows, places: Rows, found: list[Cell | None]) -> None:
        for column in columns:
            addresses = block.grid.addresses(lines.tolist(), column)
            texts = map(typed, block.grid.column(column)[lines].tolist())
            for i, address, text in zip(places.tolist(), addresses, texts, strict=True):
                before = found[i]
                if before is None or (text and not before.typed):
                    found[i] = Cell(block, column, address, text)

    def complain(self, rows: Rows, name: str, problem: str, kind: Level = Level.FAULT) -> None:
        """Add a remark about a field to some rows, naming each one's file, sheet, cell and value."""
        if len(rows):
            self.remarks.add(kind, rows, quoted(self.cells(rows, name), name, [problem] * len(rows)))


def quoted(cells: Sequence[Cell], name: str, problems: Sequence[str]) -> list[str]:
    """``file, sheet, cell: name = “value”: problem`` for each cell."""
    titles = {block: (block.grid.title, block.grid.cell_pattern()) for block in {cell.block for cell in cells}}
    said = []
    for (block, column, address, text), problem in zip(cells, problems, strict=True):
        title, cell_pattern = titles[block]
        place = cell_pattern.format(address) if column >= 0 else address
        said.append(
            f"{title}, {place}: {name} = “{brief(text)}”: {problem}" if text else f"{title}, {place}: {problem}"
        )
    return said


def missing(table: Table, rows: Rows, name: str, label: object) -> list[str]:
    """For each row, where a value that it needs should have been."""
    cells = table.cells(rows, name)
    # A joined row does not borrow the forces on its section's own row, so that cell is not the one to fill in.
    borrowed = [i for i, cell in enumerate(cells) if cell.typed and name in _FORCE_NAMES]
    for i, cell in zip(borrowed, table.whole_rows(rows[borrowed], of_forces=True), strict=True):
        cells[i] = cell if table.block_of[FORCES, rows[i]] >= 0 else cells[i]
    absent = say("reading.no_column", name=name, label=label)
    empty = say("reading.missing", name=name, label=label)
    titles = {block: f"{block.grid.title}: {absent}" for block in {cell.block for cell in cells}}
    said = quoted(cells, name, [empty] * len(cells))
    return [titles[cell.block] if cell.column < 0 else text for cell, text in zip(cells, said, strict=True)]
