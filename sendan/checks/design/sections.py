"""Rows gathered into sections. A section's rows are its load cases, and they all get the same stirrups."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from sendan.arrays import Column, Mask, Rows, groups, spread
from sendan.checks.design.stirrup_cells import STIRRUP_COLUMNS, Scheduled, StirrupCells, is_ditto
from sendan.checks.members import member_numbers
from sendan.checks.run import NO_PART, Run
from sendan.schedules.cell_edits import CellText
from sendan.schedules.formats.grid import distinct, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.table import OWN, Table
from sendan.units.stirrup_notation import Arrangement

_SCHEDULED = ("Aw", "legs", "s", "rho_w")


class Lines(NamedTuple):
    """Some lines of one block. They are ``tied`` if another cell takes its value from one of their stirrups' cells."""

    cells: StirrupCells
    numbers: Rows
    tied: bool


@dataclass(eq=False)
class Section:
    """``rows`` are the table's. ``lines`` is empty where the forces name a section that the schedule lacks."""

    rows: Rows
    lines: list[Lines] = field(default_factory=list)

    @property
    def cells(self) -> StirrupCells:
        return self.lines[0].cells

    def rewritten(self, stirrups: Arrangement) -> list[tuple[Block, Rows, dict[int, str]]] | None:
        """For each block, the lines and each column's new text. None if the stirrups cannot be written there."""
        found = []
        for cells, numbers, tied in self.lines:
            if tied or (texts := cells.rewritten(stirrups)) is None:
                return None
            found.append((cells.block, numbers, texts))
        return found or None


def cell_edits(section: Section, stirrups: Arrangement) -> list[CellText] | None:
    """The cells to change so that a section has these stirrups, in the schedule's own notation and units.

    None if that cannot be done: there is no column for the bars or the spacing, or a cell is merged or is repeated
    by a ditto mark.
    """
    if (rewritten := section.rewritten(stirrups)) is None:
        return None
    edits = []
    for block, lines, texts in rewritten:
        grid = block.grid
        for column, text in texts.items():
            # Among a line's places, a cell that shows the right text may only repeat the one on its left.
            changed = [line for line in lines.tolist() if block.whole or typed(grid.column(column)[line]) != text]
            edits += [CellText(grid.file, grid.sheet, address, text) for address in grid.addresses(changed, column)]
    return list(dict.fromkeys(edits))


def stirrup_columns(block: Block) -> list[int]:
    return [column for column, heading in block.headings.items() if heading.field in STIRRUP_COLUMNS]


def _numbered(*keys: Column) -> Rows:
    """A number for each distinct combination of some columns. Neighbours that are alike are numbered once."""
    starts = np.flatnonzero(np.append(True, np.logical_or.reduce([key[1:] != key[:-1] for key in keys])))
    numbers = np.zeros(len(starts), dtype=np.intp)
    for key in keys:
        codes, uniques = pd.factorize(key[starts])
        numbers = pd.factorize(numbers * len(uniques) + codes)[0]
    return np.repeat(numbers, np.diff(starts, append=len(keys[0])))


def _has_a_line_each(table: Table) -> bool:
    """Whether it is plain that no two rows come from one line, as in one table with its own forces."""
    return len(table.blocks) == 1 and bool((np.diff(table.row_of[OWN]) > 0).all())


def _cell_numbers(table: Table, name: str) -> Rows:
    """For each row, a number for the cell of its own line that holds a field. Without that cell, it is the line's."""
    places = [(id(block.grid), *(block.columns_of(name)[:1] or [id(block)])) for block in table.blocks]
    columns = np.array([*map(places.index, places), -1])[table.block_of[OWN]]
    return _numbered(columns, np.where(columns < 0, np.arange(table.n), table.row_of[OWN]))


def _section_numbers(run: Run) -> Rows:
    """Rows are one section if they have one member, station and stirrups, or if they share a cell of stirrups."""
    table = run.schedule.table
    keys: list[Column] = [np.nan_to_num(table.values[name]) for name in _SCHEDULED if name in table.values]
    keys += [table.texts["station"]] if "station" in table.texts else []
    numbers = _numbered(member_numbers(table, run.part_of), *keys)
    if _has_a_line_each(table):
        return numbers
    shared, before = [_cell_numbers(table, name) for name in ("Aw", "s")], np.full(table.n, -1)
    while (numbers != before).any():
        before = numbers
        for cells in shared:
            least = np.full(table.n, table.n)
            np.minimum.at(least, cells, numbers)
            joined = np.arange(table.n)
            np.minimum.at(joined, numbers, least[cells])
            numbers = joined[numbers]
    return _numbered(numbers)


def _tied_lines(block: Block) -> Mask:
    """Over the lines of the block's grid."""
    grid, columns = block.grid, stirrup_columns(block)
    tied = np.zeros(int(block.rows.max(initial=0)) + 1, dtype=bool)
    for column in columns:
        if (cells := block.cells(column)).dtype == object:
            codes, texts = distinct(cells)
            tied[block.rows[:-1][np.array(list(map(is_ditto, texts)), dtype=bool)[codes[1:]]]] = True
    for merge in grid.merges:
        if any(merge.left <= column < merge.right for column in columns):
            tied[merge.top : merge.bottom] = True
    return tied


def sections_of(run: Run, wanted: Mask | None = None) -> list[Section]:
    """In the schedule's order. With ``wanted``, only the sections that have one of those rows."""
    table, numbers = run.schedule.table, _section_numbers(run)
    rows = np.arange(run.n) if wanted is None else np.flatnonzero(np.isin(numbers, numbers[wanted]))
    sections = {number: Section(rows[places]) for number, places in groups(numbers[rows]).items()}
    for index, places in groups(table.block_of[OWN, rows]).items():
        if index >= 0:
            _add_lines(run, table.blocks[index], rows[places], numbers, sections)
    return list(sections.values())


def _add_lines(run: Run, block: Block, rows: Rows, numbers: Rows, sections: dict[int, Section]) -> None:
    """Give each section its lines in one block. Lines that are written alike share their ``StirrupCells``."""
    table = run.schedule.table
    if not _has_a_line_each(table):
        rows = rows[np.sort(np.unique(_numbered(numbers[rows], table.row_of[OWN, rows]), return_index=True)[1])]
    lines, by_section = table.row_of[OWN, rows], groups(numbers[rows])
    firsts = np.array([places[0] for places in by_section.values()])
    tied = np.bincount(numbers[rows], _tied_lines(block)[lines]) > 0
    columns = [*stirrup_columns(block), *block.geometry]
    texts = [list(map(typed, block.grid.column(column)[lines[firsts]].tolist())) for column in columns]
    # The section's sizes and areas tell only their units, so their figures make no lines differ.
    told = [
        each if column in stirrup_columns(block) else _without_plain_numbers(each, block.headings[column].holds_sizes)
        for column, each in zip(columns, texts, strict=True)
    ]
    values = zip(*(np.nan_to_num(spread(table.value(name), rows[firsts])).tolist() for name in _SCHEDULED), strict=True)
    known: dict[object, StirrupCells] = {}
    for i, ((number, places), scheduled) in enumerate(zip(by_section.items(), values, strict=True)):
        part = int(run.part_of[rows[firsts[i]]])
        key = (part, scheduled, *(each[i] for each in told))
        if key not in known:
            code = None if part == NO_PART else run.parts[part].code
            own = {column: each[i] for column, each in zip(columns, texts, strict=True)}
            about_code = (code.family, code.system[1]) if code else (None, "mm")
            known[key] = StirrupCells(block, own, Scheduled(*scheduled), *about_code)
        sections[number].lines.append(Lines(known[key], lines[places], bool(tied[number])))


def _without_plain_numbers(texts: list[str], are_bar_sizes: bool) -> list[str]:
    return texts if are_bar_sizes else ["" if text.replace(".", "").isdecimal() else text for text in texts]
