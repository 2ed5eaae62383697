"""A block: some rows of a grid under one set of headers."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Rows
from sendan.fields import SHEARS, member_fields
from sendan.schedules.formats.gathered_grid import GatheredGrid
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.labelled_values import LabelledValue
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import LIKE_FORCES, Heading, Origin, Sign
from sendan.schedules.meaning.helper_columns import COLUMN_SIZE_FIELDS, MAIN_BARS
from sendan.schedules.meaning.terms import split
from sendan.schedules.meaning.word_lists import pattern
from sendan.units.grades import grades_in
from sendan.units.numbers import Decimal
from sendan.units.registry import Unit
from sendan.units.spelling import narrow

_GEOMETRY = {"bw", "h", "d", "D", "bxh", "diameter", "dx", *COLUMN_SIZE_FIELDS, *MAIN_BARS}
#: A table gives forces if it has one of these. A moment alone does not count.
SHEAR_AND_AXIAL = frozenset({*SHEARS, "Nd"})
_SAMPLE = 200
# Where a field has no cell of its own, these may have given it.
_GIVEN_BY = {
    "h": ("D", "bxh"), "bw": ("bxh",), "diameter": ("D",), "wall": ("h",), "s": ("Aw",),
    "bar_diameter": ("As", "As_total", "As_x"),
    "bar_diameter_top": ("As_top", "As"), "bar_diameter_bottom": ("As_bottom", "As"), "link_diameter": ("Aw",),
    "As_inner": ("As-layer2", "As"), "As_inner_top": ("As_top-layer2", "As_top"), "As_top": ("bar_count_top",),
    "As_inner_bottom": ("As_bottom-layer2", "As_bottom"), "As_bottom": ("bar_count_bottom",), "Aw": ("Aw/s",),
    "rho_w": ("Aw/s",), "sb": ("Ab",), "Vd2": ("V_other",), "legs": ("closed-links",),
    "c1": ("c1xc2",), "c2": ("c1xc2",), "fwy": ("fy",),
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
    found_decimal: Decimal | None = None
    of_forces: bool = False
    #: The rows of its headers, and of their repeats.
    band: list[int] = field(default_factory=list)
    #: What the member of a form goes by, if the form gives it no id.
    title: str = ""
    declared_decimal: str | None = None
    passed: Rows = field(default_factory=lambda: np.arange(0))
    whole: "Block | None" = None
    labels: dict[str, str] = field(default_factory=dict)
    beside: dict[int, Heading] = field(default_factory=dict)
    unloaded: list[str] = field(default_factory=list)
    #: It is a place with a moment to check, and with no column for its shear.
    has_no_shear: bool = False
    #: ``top`` or ``bottom``, where its moment is headed as a hogging or a sagging one.
    face_in_tension: str = ""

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
        is_named = self._has_header("slab_column") and not self.columns_of("Aw")  # a list of columns has hoops
        return {"c1", "c2"} <= words or {"cx", "cy"} <= words or is_named

    def _has_header(self, words: str) -> bool:
        return any(pattern(words).search(narrow(heading.name)) for heading in self.headings.values())

    @property
    def has_shear(self) -> bool:
        return not self.fields.isdisjoint(SHEARS)

    @property
    def has_forces(self) -> bool:
        resembling = any(
            heading.likeness in LIKE_FORCES
            and (heading.unit or any(re.search(r"\d", typed(cell)) for cell in self.cells(column)[:_SAMPLE].tolist()))
            for column, heading in self.headings.items()
        )
        return bool(self.fields & SHEAR_AND_AXIAL) or (resembling and "id" in self.fields)

    @property
    def kinds_in_titles(self) -> frozenset[str]:
        """The kinds of member that the sheet's name and its first lines speak of, other than beside a value."""
        titles = [
            self.grid.sheet,
            *(note for note in self.notes[:2] if not next(grades_in(note), None) and "=" not in note),
        ]
        return frozenset().union(*(split(title).terms for title in titles)) & set(member_fields()["kind"].words)

    def columns_of(self, name: str) -> list[int]:
        return [column for column, heading in self.headings.items() if heading.field == name]

    def implying(self, name: str) -> list[int]:
        return [column for other in _GIVEN_BY.get(name, ()) for column in self.columns_of(other)]

    def cells(self, column: int) -> NDArray[Any]:
        whole = self.grid.column(column)
        unbroken = len(self.rows) and self.rows[-1] - self.rows[0] + 1 == len(self.rows)
        return whole[self.rows[0] : self.rows[-1] + 1] if unbroken else whole[self.rows]


@dataclass(eq=False)
class Layout:
    """``skipped`` holds each line that has words but is no member: its row, and its text.
    ``struck`` holds the rows that are wholly struck out, and ``lone`` the names with no values, which may be notes.

    A sheet is ``passed_over`` when ``--sheet`` names others. ``numbers`` tells an unrecognised table from a cover.

    ``spans`` are the rows under each band of headers. ``left_out`` and ``brought_back`` are the user's own choices:
    each row, with the text that names it. ``values`` are the labelled values that stand outside its tables.
    """

    grid: Grid
    blocks: list[Block] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    lone: list[str] = field(default_factory=list)
    struck: list[int] = field(default_factory=list)
    repeats: int = 0
    passed_over: bool = False
    numbers: bool = False
    spans: list[range] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)
    brought_back: dict[int, str] = field(default_factory=dict)
    values: list[LabelledValue] = field(default_factory=list)
    had_members: bool = False
    #: Those of the ``values`` that some row took.
    used_values: list[LabelledValue] = field(default_factory=list)
    #: The sheet with all its cells. ``grid`` may lack those that were set aside.
    source: Grid | None = None

    @property
    def sheet(self) -> Grid:
        """The cells as they lie on the sheet."""
        if isinstance(self.grid, GatheredGrid):
            return self.grid.source
        return replace(self.grid.turned(), transposed=False) if self.grid.transposed else self.grid


def with_name(heading: Heading, name: str, header_reader: HeaderReader) -> Heading:
    """Give a column a new name, and apply any ``--map`` for that name."""
    target = header_reader.mapped([name])
    return (
        replace(header_reader.declared_as(heading, target), name=name, from_job=False)
        if target
        else replace(heading, name=name)
    )


def number_duplicate_names(headings: dict[int, Heading], header_reader: HeaderReader) -> dict[int, Heading]:
    """Columns with one name are numbered, as in ``Q #2``, so that an option can name each."""
    counts, seen = Counter(heading.name for heading in headings.values()), Counter[str]()
    # An option that names Q would name Q (left) too.
    counts.update({re.sub(r"\s*[(（\[].*", "", name) for name in counts if re.search(r".[(（\[]", name)})
    named = dict(headings)
    for column, heading in headings.items():
        if counts[heading.name] > 1:
            seen[heading.name] += 1
            named[column] = with_name(heading, f"{heading.name} #{seen[heading.name]}", header_reader)
    return named


def join_repeated_blocks(blocks: list[Block]) -> list[Block]:
    """Join neighbours that a repeated header split."""
    runs: list[list[Block]] = []
    for block in blocks:
        if runs and runs[-1][0].headings == block.headings:
            runs[-1].append(block)
        else:
            runs.append([block])
    return [
        replace(
            run[0],
            rows=np.concatenate([b.rows for b in run]),
            passed=np.concatenate([b.passed for b in run]),
            band=[row for b in run for row in b.band],
        )
        for run in runs
    ]
