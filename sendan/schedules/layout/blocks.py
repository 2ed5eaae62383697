"""A block: some rows of a grid under one set of headers."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Rows
from sendan.schedules.formats.grid import Grid
from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.headers import TEXT_FIELDS, Heading
from sendan.units.registry import Unit

_GEOMETRY = {"bw", "h", "d", "D", "bxh", "diameter", "As"}
# Where a field has no cell of its own, these may have given it.
_GIVEN_BY = {"h": ("D", "bxh"), "bw": ("bxh",), "diameter": ("D",), "s": ("Aw",), "bar_diameter": ("As",)}


@dataclass(eq=False)
class Block:
    """``notes`` are the sheet's other words, and ``other_notes`` those of the workbook's sheets that hold no table.

    ``units``, ``sign`` and ``decimal`` are filled in as the columns are read: how each was in fact understood.
    """

    grid: Grid
    headings: dict[int, Heading]
    rows: Rows
    export: str = ""
    width: int = 0
    notes: list[str] = field(default_factory=list)
    other_notes: list[str] = field(default_factory=list)
    units: dict[int, tuple[Unit, str]] = field(default_factory=dict)
    sign: int = 1
    decimal: str = "point"

    @property
    def numeric(self) -> tuple[int, ...]:
        """The columns that hold numeric fields."""
        return tuple(c for c, heading in self.headings.items() if heading.field and heading.field not in TEXT_FIELDS)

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
        return [column for other in _GIVEN_BY.get(name, ()) for column in self.columns_of(other)]

    def cells(self, column: int) -> NDArray[Any]:
        whole = self.grid.column(column)
        unbroken = len(self.rows) and self.rows[-1] - self.rows[0] + 1 == len(self.rows)
        return whole[self.rows[0] : self.rows[-1] + 1] if unbroken else whole[self.rows]


def settled(headings: dict[int, Heading]) -> dict[int, Heading]:
    """Decide what depends on a column's neighbours. Numeric columns that still share a field must agree, row by row."""
    headings = _by_position(headings)
    decided = dict(headings)
    for name in {heading.field for heading in headings.values() if heading.field}:
        rivals = [column for column, heading in headings.items() if heading.field == name]
        best = min(rivals, key=lambda column: (not headings[column].mapped, headings[column].rank))
        for column in rivals:
            if column != best and (name in TEXT_FIELDS or (headings[best].mapped and not headings[column].mapped)):
                decided[column] = _displaced(headings[column])
    fields = {heading.field for heading in decided.values()}
    # With every header in capitals, D beside BW and H, and nothing else to give the effective depth, can only be d.
    capitals = all(not re.match("[A-Z']*[a-z]", heading.text) for heading in decided.values())
    if capitals and {"bw", "h", "D"} <= fields and not fields & {"d", "dc", "shape"}:
        decided = {c: replace(h, field="d") if h.field == "D" and not h.mapped else h for c, h in decided.items()}
    return decided


def _displaced(heading: Heading) -> Heading:
    """A column whose field went to another. A force is not dropped unsaid: it warns, or stops its rows."""
    if heading.field == "Vd":
        return replace(heading, field="V_other")
    if heading.field == "id" and pattern("element").match(heading.text):
        return replace(heading, field="unique_name")
    return replace(heading, field="", resembles="axial" if heading.field == "Nd" else "")


def _by_position(headings: dict[int, Heading]) -> dict[int, Heading]:
    """A bare "count" or "spacing" belongs to the bars on its left."""
    placed, bars = dict(headings), ""
    for column, heading in headings.items():
        stirrups_follow = any(other > column and each.field == "Aw" for other, each in headings.items())
        if heading.field in ("As", "Aw"):
            bars = heading.field
        elif heading.part == "bare count" and bars and heading.field in ("", "legs"):
            placed[column] = replace(heading, field="bar_count" if bars == "As" else "legs")
        elif heading.part == "bare spacing" and bars == "As" and stirrups_follow:
            placed[column] = replace(heading, field="")
        elif not heading.part.startswith("bare"):
            bars = ""
    return placed


def merged(blocks: list[Block]) -> list[Block]:
    """Join neighbours that a repeated header split."""
    runs: list[list[Block]] = []
    for block in blocks:
        if runs and runs[-1][0].headings == block.headings:
            runs[-1].append(block)
        else:
            runs.append([block])
    return [replace(run[0], rows=np.concatenate([block.rows for block in run])) for run in runs]
