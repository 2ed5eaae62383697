"""A block: some rows of a grid under one set of headers."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Rows
from sendan.schedules.grid import Grid
from sendan.schedules.headers import TEXT_FIELDS, Heading
from sendan.units.registry import Unit

_GEOMETRY = {"bw", "h", "d", "D", "diameter", "As"}
# Where a field has no cell of its own, these may have given it.
_GIVEN_BY = {"h": "D", "diameter": "D", "s": "Aw", "bar_diameter": "As"}


@dataclass(eq=False)
class Block:
    """``units``, ``sign`` and ``decimal`` are filled in as the columns are read: how each was in fact understood."""

    grid: Grid
    headings: dict[int, Heading]
    rows: Rows
    export: str = ""
    width: int = 0
    notes: list[str] = field(default_factory=list)
    units: dict[int, tuple[Unit, str]] = field(default_factory=dict)
    sign: int = 1
    decimal: str = "point"

    def __post_init__(self) -> None:
        self.headings = _settled(self.headings)

    @property
    def fields(self) -> set[str]:
        return {heading.field for heading in self.headings.values() if heading.field}

    @property
    def has_sections(self) -> bool:
        return bool(self.fields & _GEOMETRY)

    @property
    def has_forces(self) -> bool:
        resembling = any(heading.resembles in ("axial", "shear") for heading in self.headings.values())
        return bool(self.fields & {"Vd", "Nd"}) or (resembling and "id" in self.fields)

    def columns_of(self, name: str) -> list[int]:
        return [column for column, heading in self.headings.items() if heading.field == name]

    def implying(self, name: str) -> list[int]:
        return self.columns_of(_GIVEN_BY[name]) if name in _GIVEN_BY else []

    def cells(self, column: int) -> NDArray[Any]:
        whole = self.grid.column(column)
        unbroken = len(self.rows) and self.rows[-1] - self.rows[0] + 1 == len(self.rows)
        return whole[self.rows[0] : self.rows[-1] + 1] if unbroken else whole[self.rows]


def _settled(headings: dict[int, Heading]) -> dict[int, Heading]:
    """Decide between columns that claim one field. Numeric ones that stay must agree, row by row."""
    settled = dict(headings)
    for name in {heading.field for heading in headings.values() if heading.field}:
        rivals = [column for column, heading in headings.items() if heading.field == name]
        best = min(rivals, key=lambda column: (not headings[column].mapped, headings[column].rank))
        for column in rivals:
            if column != best and (name in TEXT_FIELDS or (headings[best].mapped and not headings[column].mapped)):
                settled[column] = replace(headings[column], field="V_other" if name == "Vd" else "")
    return settled


def merged(blocks: list[Block]) -> list[Block]:
    """Join neighbours that a repeated header split."""
    runs: list[list[Block]] = []
    for block in blocks:
        if runs and runs[-1][0].headings == block.headings:
            runs[-1].append(block)
        else:
            runs.append([block])
    return [replace(run[0], rows=np.concatenate([block.rows for block in run])) for run in runs]
