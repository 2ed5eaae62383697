"""Checking a copy of the schedule in which some cells were changed. The user's file is never touched."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Rows
from sendan.checks.run import Run
from sendan.errors import SendanError
from sendan.schedules.formats.dataframes import FrameGrid
from sendan.schedules.formats.gathered_grid import GatheredGrid
from sendan.schedules.formats.grid import Grid
from sendan.schedules.layout.blocks import Block
from sendan.schedules.reader import read_members

#: Some lines of a block, and the new text of some of their columns.
Rewritten = tuple[Block, Rows, dict[int, str]]
# For each column of a sheet, some of its rows and their new text.
_Changes = dict[int, list[tuple[Rows, str]]]


def check_edited(run: Run, rewritten: Sequence[Rewritten], strict: bool) -> Run | None:
    """The run that ``check`` would give after the edits. None if the file would then be read as another table."""
    schedule = run.schedule
    source, *forces = schedule.sources
    changes: dict[str, _Changes] = {}
    for block, lines, texts in rewritten:
        for column, text in texts.items():
            for rows, across in _on_sheet(block.grid, lines, column, source.grids[0]):
                changes.setdefault(block.grid.sheet, {}).setdefault(across, []).append((rows, text))
    grids = [_edited(grid, changes[grid.sheet]) if grid.sheet in changes else grid for grid in source.grids]
    options = replace(schedule.options, edits=())  # the sources have the job's own edits already
    try:
        again = read_members(replace(source, grids=grids), next(iter(forces), None), schedule.fields, options)
    except SendanError:
        return None
    if again.table.n != run.n:
        return None
    return Run(again, {part.code: part.rows for part in run.parts}, strict, sizing=False)


def _on_sheet(grid: Grid, lines: Rows, column: int, opened: Grid) -> list[tuple[Rows, int]]:
    """Where some cells of a block lie in the grid that was opened: rows, and their column."""
    if isinstance(grid, GatheredGrid):
        places = [grid.place(line, column) for line in lines.tolist()]
        return [each for row, across in places for each in _on_sheet(grid.source, np.array([row]), across, opened)]
    upright = [(np.array([column]), line) for line in lines.tolist()] if grid.transposed else [(lines, column)]
    # A frame that was read as a sheet had its headers put above its rows.
    above = len(opened.headers[0]) if isinstance(opened, FrameGrid) and not isinstance(grid, FrameGrid) else 0
    return [(rows - above, across) for rows, across in upright]


def _edited(grid: Grid, changes: _Changes) -> Grid:
    if isinstance(grid, FrameGrid):
        frame = grid.frame.copy(deep=False)
        for column, edits in changes.items():
            frame.isetitem(column, _with_edits(grid.column(column), edits))
        return FrameGrid(frame)
    cells = grid.cells.copy()
    for column, edits in changes.items():
        cells[:, column] = _with_edits(grid.column(column), edits)
    return replace(grid, cells=cells, coded=None)


def _with_edits(cells: NDArray[Any], edits: list[tuple[Rows, str]]) -> NDArray[Any]:
    """A number takes the place of a number, and text that of anything else."""
    is_number = {text: text.replace(".", "", 1).isdecimal() for _, text in edits}
    edited = cells.astype(float if cells.dtype != object and all(is_number.values()) else object)
    for rows, text in edits:
        edited[rows] = float(text) if is_number[text] and not isinstance(cells[rows[0]], str) else text
    return edited
