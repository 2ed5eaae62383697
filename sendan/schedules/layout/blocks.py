"""A block: some rows of a grid under one set of headers."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Rows
from sendan.schedules.formats.grid import Grid
from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.heading import TEXT_FIELDS, Heading, Likeness, Origin, Sign
from sendan.schedules.meaning.stand_ins import MAIN_BARS
from sendan.units.numbers import Decimal
from sendan.units.registry import Unit
from sendan.units.spelling import narrow

_GEOMETRY = {"bw", "h", "d", "D", "bxh", "diameter", "c1", "c1xc2", "dx", *MAIN_BARS}
# Where a field has no cell of its own, these may have given it.
_GIVEN_BY = {
    "h": ("D", "bxh"), "bw": ("bxh",), "diameter": ("D",), "wall": ("h",), "s": ("Aw",),
    "bar_diameter": ("As", "As_total", "As_x"),
    "bar_diameter_top": ("As_top", "As"), "bar_diameter_bottom": ("As_bottom", "As"), "link_diameter": ("Aw",),
    "As_inner": ("As-layer2", "As"), "As_inner_top": ("As_top-layer2", "As_top"), "As_top": ("bar_count_top",),
    "As_inner_bottom": ("As_bottom-layer2", "As_bottom"), "As_bottom": ("bar_count_bottom",), "Aw": ("Aw/s",),
    "rho_w": ("Aw/s",), "sb": ("Ab",), "Vd2": ("V_other",), "legs": ("closed-links",),
    "c1": ("c1xc2",), "c2": ("c1xc2",),
}  # fmt: skip


@dataclass(eq=False)
class Block:
    """``notes`` are the sheet's other words, and ``other_notes`` those that may or may not apply:
    the cells' comments, and the workbook's sheets that hold no table.

    ``row_remarks`` are those of the notes that stand in a column of their own, and so may be of one row only.
    ``lines_between`` are the notes that have a line to themselves, each with its row.
    ``passed`` holds the lines among its rows that have numbers and were skipped.
    ``units``, ``signs`` and ``decimal`` are filled in as the columns are read: how each was in fact understood.

    A block that is one place or load set of a ``whole`` has ``labels`` for its station and case. ``beside`` holds the
    other sets' shears, where it is not plain that those act at another time. ``unloaded`` places have no shear.
    """

    grid: Grid
    headings: dict[int, Heading]
    rows: Rows
    export: str = ""
    width: int = 0
    notes: list[str] = field(default_factory=list)
    lines_between: list[tuple[int, str]] = field(default_factory=list)
    row_remarks: set[str] = field(default_factory=set)
    other_notes: list[str] = field(default_factory=list)
    units: dict[int, tuple[Unit, Origin]] = field(default_factory=dict)
    #: The columns with a bare number, and so with a use for their unit.
    bare: set[int] = field(default_factory=set)
    signs: dict[int, Sign] = field(default_factory=dict)
    decimal: Decimal = "point"
    of_forces: bool = False
    declared_decimal: str | None = None
    passed: Rows = field(default_factory=lambda: np.arange(0))
    whole: "Block | None" = None
    labels: dict[str, str] = field(default_factory=dict)
    beside: dict[int, Heading] = field(default_factory=dict)
    unloaded: list[str] = field(default_factory=list)

    @property
    def numeric(self) -> tuple[int, ...]:
        """The columns that hold numeric fields."""
        return tuple(c for c, heading in self.headings.items() if heading.is_numeric)

    @property
    def fields(self) -> set[str]:
        return {heading.field for heading in self.headings.values() if heading.field}

    @property
    def geometry(self) -> list[int]:
        """The columns that give a section's size."""
        return [column for column, heading in self.headings.items() if heading.field in _GEOMETRY]

    @property
    def has_sections(self) -> bool:
        return bool(self.geometry) or (self.is_of_punching and self._has_header("slab_depth"))

    @property
    def is_of_punching(self) -> bool:
        """Whether the headers give the size of a slab's column, even under a code that has no field for it."""
        words = {heading.word for heading in self.headings.values()}
        return {"c1", "c2"} <= words or {"cx", "cy"} <= words or self._has_header("slab_column")

    def _has_header(self, words: str) -> bool:
        return any(pattern(words).search(narrow(heading.name)) for heading in self.headings.values())

    @property
    def has_forces(self) -> bool:
        resembling = any(
            heading.likeness in (Likeness.AXIAL, Likeness.SHEAR, Likeness.FORCE) for heading in self.headings.values()
        )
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
    """Decide what depends on a column's neighbours. Numeric columns that still share a field are a doubt."""
    headings = _by_position(headings)
    decided = dict(headings)
    for name in {heading.field for heading in headings.values() if heading.field}:
        rivals = [column for column, heading in headings.items() if heading.field == name]
        best = min(rivals, key=lambda column: (not headings[column].mapped, headings[column].rank))
        for column in rivals:
            if column != best and (name in TEXT_FIELDS or _replaces(headings[best], headings[column])):
                decided[column] = _displaced(headings[column])
    fields = {heading.field for heading in decided.values()}
    # With every header in capitals, D beside BW and H, and nothing else to give the effective depth, can only be d.
    capitals = all(not re.match("[A-Z']*[a-z]", heading.text) for heading in decided.values())
    if capitals and {"bw", "h", "D"} <= fields and not fields & {"d", "dc", "shape"}:
        decided = {c: replace(h, field="d") if h.field == "D" and not h.mapped else h for c, h in decided.items()}
    return decided


def _replaces(one: Heading, other: Heading) -> bool:
    """A column that the user has named takes its field from the others at its place."""
    places = {one.qualifiers.place, other.qualifiers.place} - {""}
    return one.mapped and not other.mapped and len(places) < 2


def _displaced(heading: Heading) -> Heading:
    """A column whose field went to another. A force is not dropped unsaid: it becomes a doubt."""
    if heading.field == "Vd" and heading.of_export:
        return replace(heading, field="Vd2")
    if heading.field == "id" and pattern("element").match(heading.text):
        return replace(heading, field="unique_name")
    likeness = {"Vd": Likeness.SHEAR, "Nd": Likeness.AXIAL}.get(heading.field, Likeness.REPLACED)
    return replace(heading, field="", likeness=likeness)


def _by_position(headings: dict[int, Heading]) -> dict[int, Heading]:
    """A bare "count" or "spacing" belongs to the bars on its left."""
    placed, bars = dict(headings), ""
    for column, heading in headings.items():
        stirrups_follow = any(other > column and each.field == "Aw" for other, each in headings.items())
        by_size = headings.get(column - 1, heading).holds_sizes
        if heading.field in MAIN_BARS or heading.field == "Aw":
            bars = heading.field
        elif heading.bare and heading.part == "count" and bars and heading.field in ("", "legs"):
            placed[column] = replace(heading, field="legs" if bars == "Aw" else f"bar_count{MAIN_BARS[bars]}")
        elif heading.bare and heading.part == "spacing" and bars in MAIN_BARS and by_size:
            placed[column] = replace(heading, field=f"bar-spacing{MAIN_BARS[bars]}")
        elif heading.bare and heading.part == "spacing" and bars in MAIN_BARS and stirrups_follow:
            placed[column] = replace(heading, field="", likeness=Likeness.REPLACED)
        elif not heading.bare:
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
    return [
        replace(run[0], rows=np.concatenate([b.rows for b in run]), passed=np.concatenate([b.passed for b in run]))
        for run in runs
    ]
