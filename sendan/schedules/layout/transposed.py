"""A table with one column for each member, and the titles and notes above and below it."""

import itertools
from dataclasses import replace

import numpy as np

from sendan.schedules.formats.grid import Grid
from sendan.schedules.layout.grid_survey import SEARCHED_ROWS, GridSurvey
from sendan.schedules.layout.labelled_values import Lines, is_value, texts_of

# A member has at least this many values.
_LEAST_VALUES = 3


def without_notes(upright: GridSurvey) -> tuple[Grid, Lines]:
    """The sheet less the lines that are no part of its tables, and those lines."""
    grid, used = upright.grid, upright.used[:SEARCHED_ROWS].tolist()
    lines = {row: upright.texts(row, SEARCHED_ROWS) for row in used}
    counts = np.bincount([c for cells in lines.values() for c, text in cells.items() if is_value(text)], minlength=1)
    members = set(np.flatnonzero(counts >= max(_LEAST_VALUES, counts.max() / 3)).tolist())
    if len(members) < 2:
        return grid, {}
    merged = {(merge.top, c) for merge in grid.merges if merge.left in members for c in range(merge.left, merge.right)}

    def share(row: int) -> float:
        return sum(column in lines[row] or (row, column) in merged for column in members) / len(members)

    notes: list[int] = []
    for _, run in itertools.groupby(enumerate(used), lambda pair: pair[1] - pair[0]):
        rows = [row for _, row in run]
        is_first = len(notes) == used.index(rows[0])
        full = [row for row in rows if share(row) >= 0.5 and len(lines[row].keys() & members) > 1]
        given = [row for row in rows if share(row)]
        # Lines that only one member fills are the table's, unless they stand before it or say what the materials are.
        if full or (given and not is_first and not all(upright.states_materials(row) for row in given)):
            notes += [row for row in rows if row < (full[0] if is_first else given[0]) or row > given[-1]]
        else:
            notes += rows
    cells = grid.cells.copy()
    cells[notes] = ""
    return replace(grid, cells=cells), texts_of(grid, notes)
