"""Cells that stand for the one to their left: 同左, and those merged across a member's places."""

import re

import numpy as np

from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.word_lists import pattern


def carry_right(block: Block) -> None:
    """Give each such cell the value of the nearest column of its own kind on its left."""
    grid, copied = block.grid, False
    for column in block.numeric:
        alike = [c for c in block.numeric if c < column and _is_alike(block.headings[c], block.headings[column])]
        if not alike:
            continue
        same_face = [c for c in alike if block.headings[c].field == block.headings[column].field]
        left = (same_face or alike)[-1]
        said = [
            type(cell) is str and bool(pattern("as_left").match(cell.strip())) for cell in block.cells(column).tolist()
        ]
        rows = block.rows[np.array(said, dtype=bool)].tolist()
        rows += [row for m in grid.merges if m.left <= left < column < m.right for row in range(m.top, m.bottom)]
        if rows := np.intersect1d(rows, block.rows).astype(int).tolist():
            grid.cells, copied = grid.cells if copied else grid.cells.copy(), True
            grid.cells[rows, column] = grid.cells[rows, left]


def _is_alike(one: Heading, other: Heading) -> bool:
    first, second = (re.sub("_top|_bottom", "", heading.field) for heading in (one, other))
    return first == second and one.unit == other.unit
