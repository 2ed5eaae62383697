"""A table with one column for each member, and the titles and notes above and below it."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.schedules.formats.grid import Grid
from sendan.schedules.layout.grid_survey import SEARCHED_ROWS, GridSurvey
from sendan.schedules.layout.labelled_values import Lines, is_value, texts_of

# A member has at least this many values.
_LEAST_VALUES = 3


def without_notes(upright: GridSurvey) -> tuple[Grid, Lines]:
    """The sheet without the lines that are not part of its tables, and those lines."""
    grid, used = upright.grid, upright.used[:SEARCHED_ROWS].tolist()
    lines = {row: upright.texts(row, SEARCHED_ROWS) for row in used}
    members = _member_columns(lines)
    if len(members) < 2:
        return grid, {}
    given, full = _rows_of_members(grid, lines, members)
    notes: list[int] = []
    for rows in _unbroken_runs(used):
        is_first = len(notes) == used.index(rows[0])
        notes += _notes_in_run(upright, rows, given, full, is_first)
    cells = grid.cells.copy()
    cells[notes] = ""
    return replace(grid, cells=cells), texts_of(grid, notes)


def _member_columns(lines: Lines) -> set[int]:
    """The columns that hold enough values to be members."""
    counts = np.bincount([c for cells in lines.values() for c, text in cells.items() if is_value(text)], minlength=1)
    return set(np.flatnonzero(counts >= max(_LEAST_VALUES, counts.max() / 3)).tolist())


def _rows_of_members(grid: Grid, lines: Lines, members: set[int]) -> tuple[set[int], set[int]]:
    """The rows that any member fills, and the rows that several members, and at least half of them, fill."""
    merged = {(merge.top, c) for merge in grid.merges if merge.left in members for c in range(merge.left, merge.right)}
    counts = {row: sum(column in lines[row] or (row, column) in merged for column in members) for row in lines}
    given = {row for row in lines if counts[row]}
    return given, {row for row in given if 2 * counts[row] >= len(members) and len(lines[row].keys() & members) > 1}


def _unbroken_runs(rows: list[int]) -> Iterator[list[int]]:
    for _, run in itertools.groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        yield [row for _, row in run]


def _notes_in_run(upright: GridSurvey, rows: list[int], given: set[int], full: set[int], is_first: bool) -> list[int]:
    """The notes among some rows that follow one another. The run ``is_first`` if only notes stand above it."""
    given_rows, full_rows = [row for row in rows if row in given], [row for row in rows if row in full]
    # Lines that only one member fills belong to the table, unless they stand before it or state the materials.
    if not full_rows and (is_first or all(map(upright.states_materials, given_rows))):
        return rows
    start = full_rows[0] if is_first else given_rows[0]
    return [row for row in rows if not start <= row <= given_rows[-1]]
