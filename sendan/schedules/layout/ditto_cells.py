"""Cells that stand for the one to their left: 同左, and those merged across a member's places."""

import re

import numpy as np

from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.word_lists import pattern


def fill_ditto_cells(block: Block) -> None:
    """Give each such cell the value of the nearest column of its own kind on its left."""
    grid, copied = block.grid, False
    nearest: dict[tuple[str, object], int] = {}
    for column in block.numeric:
        heading = block.headings[column]
        kinds = [
            (heading.field, heading.unit),
            (re.sub("_top|_bottom", "", heading.field) + " of any face", heading.unit),
        ]
        left = next((nearest[kind] for kind in kinds if kind in nearest), None)
        nearest |= dict.fromkeys(kinds, column)
        if left is None:
            continue
        said = [
            type(cell) is str and bool(pattern("as_left").match(cell.strip())) for cell in block.cells(column).tolist()
        ]
        rows = block.rows[np.array(said, dtype=bool)].tolist()
        rows += [row for m in grid.merges if m.left <= left < column < m.right for row in range(m.top, m.bottom)]
        if rows := np.intersect1d(rows, block.rows).astype(int).tolist():
            grid.cells, copied = grid.cells if copied else grid.cells.copy(), True
            grid.cells[rows, column] = grid.cells[rows, left]
