"""Derives fields from the pieces that a row gives: areas from bar sizes and counts, and totals from values per metre.

A piece is named after its field, as in ``As.each``. They are combined last, since a width or a count may yet come
from ``--set`` or from another reading.
"""

from collections.abc import Mapping

import numpy as np

from sendan.arrays import NAN, Column
from sendan.fields import CIRCLE, SHEAR_PARTS, SHEARS, TWIN, member_fields
from sendan.schedules.meaning.helper_columns import BAR_GROUPS, FACES, PER_METRE, SLAB_STEEL, STAND_INS
from sendan.units.bars import DEFAULT_LEGS
from sendan.units.registry import METRE

Values = Mapping[str, Column]

#: A field on the left is neither used nor judged on a row that gives one of those on the right.
SECOND_SOURCES = {
    "cover": ("d", "dc"),
    "rho": ("As", "As_top", "As_bottom", "As_total"),
    "rho_w": ("Aw",),
    "Aw/s": ("Aw",),
}
# A ratio that was worked out by hand is within this of the true one.
_ROUNDING = 0.03


def is_kind(values: Values, *words: str) -> Column:
    kinds = [spellings[0] for spellings in member_fields()["kind"].choices]
    return np.isin(values.get("kind", NAN), [kinds.index(word) for word in words])


def is_punching_row(values: Values) -> Column:
    """The rows that give the size of a column under a slab."""
    return values.get("c1", NAN) > 0


def superseded(values: Values, name: str) -> Column:
    """The rows on which a field is only a second source for something."""
    rows: Column = np.False_
    for other in SECOND_SOURCES.get(name, ()):
        rows = rows | ~np.isnan(values.get(other, NAN))
    return rows


def has_shared_grade(given: Values) -> Column:
    """The rows whose stirrups have no grade of their own, and take the only grade of steel that the file gives."""
    from_main_bars = (given.get("fy.shared", NAN) > 0) & np.isnan(given.get("fwy", NAN))
    return from_main_bars | (given.get("fwy.shared", NAN) > 0)


def derive_fields(given: Values, demands: tuple[str, ...] = ()) -> dict[str, Column]:
    """The fields, with the pieces that only the reader needs left out. A load factor raises the ``demands`` too."""
    row = _FieldBuilder(given)
    row.strip()
    for face in reversed(FACES):
        row.main_bars(face)
    row.column_bars()
    row.slab_bars()
    row.stirrups()
    if "Td" in demands and "legs_assumed" in row.values:  # H10-150 is one hoop, which gives the area of a leg
        row.fill("legs", row.values["legs_assumed"])
    row.second_sources()
    if "Vd.factor" in given:
        shears = (*SHEARS, "Vd2", *(name + TWIN for name in SHEAR_PARTS))
        row.scale((*shears, *demands, *(f"{name}_pair" for name in demands)), np.fmax(given["Vd.factor"], 1))
    if "V_other" in given:
        row.fill("Vd2", row.values.pop("V_other"))
    return {name: column for name, column in row.values.items() if name not in STAND_INS}


class _FieldBuilder:
    """Works on all rows at once. ``values`` holds the fields that have been derived so far."""

    def __init__(self, given: Values) -> None:
        self.given, self.values = given, {name: column for name, column in given.items() if "." not in name}

    def v(self, name: str) -> Column:
        return self.values.get(name, NAN)

    def fill(self, name: str, column: Column) -> None:
        self.values[name] = np.where(np.isnan(self.v(name)), column, self.v(name))

    def scale(self, names: tuple[str, ...], factor: Column) -> None:
        for name in self.values.keys() & set(names):
            self.values[name] = self.values[name] * factor

    def times(self, piece: str, by: Column) -> Column:
        return np.where(self.given[piece] > 0, self.given[piece] * by, 0) if piece in self.given else 0

    def strip(self) -> None:
        """Forces or steel per metre make the width a metre. A width that is given takes its share of them."""
        marks = {name: self.given[f"{name}.strip"] > 0 for name in PER_METRE if f"{name}.strip" in self.given}
        spaced = [column > 0 for name, column in self.given.items() if name.endswith((".per_width", ".across"))]
        in_slabs = [rows & is_kind(self.given, "slab", "wall") for rows in spaced if "kind" in self.given]
        in_slabs += [rows & is_punching_row(self.given) for rows in spaced if "c1" in self.given]
        if marks or in_slabs:
            per_metre = np.logical_or.reduce(np.broadcast_arrays(*marks.values(), *in_slabs))
            usual = np.fmin(self.given.get("bw.usual", NAN), METRE)  # a foot, in inch-pound tables
            self.fill("bw", np.where(per_metre & ~(self.v("shape") >= CIRCLE), usual, np.nan))
        for name, rows in marks.items():
            self.scale((name, f"{name}_pair"), np.where(rows, self.v("bw") / METRE, 1))

    def _count(self, lot: str, name: str) -> Column:
        count = self.v(f"bar_count{lot}")
        if f"{name}.strip" in self.given:
            count = np.where(self.given[f"{name}.strip"] > 0, count * self.v("bw") / METRE, count)
        if f"bar-spacing{lot}" in self.values:
            count = np.where(np.isnan(count), self.v("bw") / self.v(f"bar-spacing{lot}"), count)
        return count

    def _area(self, name: str, count: Column) -> Column:
        if f"{name}.each" not in self.given and f"{name}.per_width" not in self.given:
            return self.v(name)
        return self.v(name) + self.times(f"{name}.each", count) + self.times(f"{name}.per_width", self.v("bw"))

    def _group_area(self, face: str, lot: str) -> Column | None:
        """Some bars' area. A count with no size of its own takes that of its face, or else the row's one size."""
        name, count = f"As{face}{lot}", self._count(face + lot, f"As{face}{lot}")
        if name in self.given:
            return self._area(name, count)
        if not face + lot or not count.ndim:
            return None
        lender = face if f"As{face}.each" in self.given else ""
        if not lot and f"bar_diameter{lender}" in self.values:
            self.fill(f"bar_diameter{face}", self.v(f"bar_diameter{lender}"))
        return count * self.given.get(f"As{lender}.each", NAN)

    def main_bars(self, face: str) -> None:
        name = f"As{face}"
        if (area := self._group_area(face, "")) is None:
            return
        if face:
            for mark in ("none", "dash"):
                area = np.where(self.given.get(f"{name}.{mark}", NAN) > 0, 0, area)
        self.values[name] = area
        for lot in BAR_GROUPS[1:]:
            if (more := self._group_area(face, lot)) is not None:
                self._add(face, lot, np.nan_to_num(more))
        if "cover" in self.given and "bar-layers" in self.given:  # as much as puts the centroid where equal layers do
            layers = self.given["bar-layers"]
            self.fill(f"As_inner{face}", np.where(layers > 1, self.values[name] * (layers - 1) / 2, np.nan))
        if "cover" in self.given and f"{name}.largest" in self.given:  # the largest bar's centre is the furthest in
            largest = np.where(self.v("shape") >= CIRCLE, np.nan, self.given[f"{name}.largest"])
            self.values[f"bar_diameter{face}"] = np.fmax(self.v(f"bar_diameter{face}"), largest)

    def _add(self, face: str, lot: str, more: Column) -> None:
        count = np.where(more > 0, self.v(f"bar_count{face}{lot}"), 0)
        self.values[f"As{face}"] = self.v(f"As{face}") + more
        self.values[f"bar_count{face}"] = self.v(f"bar_count{face}") + count
        diameter = np.where((more > 0) & (self.v("cover") > 0), self.values.pop(f"bar_diameter{face}{lot}", NAN), NAN)
        self.values[f"bar_diameter{face}"] = np.fmax(self.v(f"bar_diameter{face}"), diameter)
        self.values.pop(f"As_inner{face}{lot}", None)
        if "layer2" in lot:
            inner = np.nan_to_num(self.v(f"As_inner{face}")) + more
            self.values[f"As_inner{face}"] = np.where(inner > 0, inner, np.nan)

    def column_bars(self) -> None:
        """A column's total, from its own field or from main bars that are said to be all round."""
        if "As_total" in self.given:
            if "bars_b" in self.values and "bars_h" in self.values:
                self.fill("bar_count", 2 * (self.v("bars_b") + self.v("bars_h")) - 4)  # the corners are counted twice
            self.values["As_total"] = self._area("As_total", self.v("bar_count"))
        if "As.all_round" in self.given:
            is_total = (self.given["As.all_round"] > 0) & ~(self.v("shape") >= CIRCLE)
            self.fill("As_total", np.where(is_total, self.v("As"), np.nan))
            self.values["As"] = np.where(is_total, np.nan, self.v("As"))

    def slab_bars(self) -> None:
        """Which direction lies outermost is not known, so the cover is taken to the larger bar."""
        sizes = [self.given[piece] for name in SLAB_STEEL if (piece := f"{name}.largest") in self.given]
        if sizes:
            self.fill("bar_diameter", np.fmax.reduce(sizes))

    def stirrups(self) -> None:
        given = self.given
        if "Aw.reach" in given:
            self.values["s"] = self._zoned("Aw", self.v("s"))
        if "fy.shared" in given and given.keys() & {"Aw", "Aw/s", "rho_w", "Ab"}:
            self.fill("fwy", np.where(given["fy.shared"] > 0, self.v("fy"), np.nan))
        if "closed-links" in given:
            self.fill("legs", DEFAULT_LEGS * given["closed-links"])
        if "leg-spacing" in given:  # across a slab; a beam has a leg at each side, whatever their spacing
            self.fill("legs", np.where(self.v("bw") >= METRE, self.v("bw") / given["leg-spacing"], np.nan))
        if "Aw.each" in given:
            legs = self.v("legs")
            used = self._on_grid("Aw", np.where(np.isnan(legs), DEFAULT_LEGS, legs))
            if "Aw.across" in given:  # a closer spacing from elsewhere adds no bars to a grid
                used = used * np.fmin(self.v("s") / given.get("Aw.along", NAN), 1)
                self.values["legs"] = legs = np.where(given["Aw.across"] > 0, used, legs)
            self.values["Aw"] = given["Aw"] + self.times("Aw.each", used)
            self.values["legs_assumed"] = np.where((given["Aw.each"] > 0) & np.isnan(legs), DEFAULT_LEGS, np.nan)
        for none in given.keys() & {"legs.none", "closed-links.none"} if "Aw" in given else ():
            self.values["Aw"] = np.where(given[none] > 0, 0, self.values["Aw"])
        if "Aw2" in given:
            self._second_stirrups()
        if "Aw/s" in given:
            per_mm = np.where(superseded(self.values, "Aw/s"), np.nan, given["Aw/s"] / METRE)
            self.fill("Aw", per_mm * self.v("s"))
            self.fill("rho_w", per_mm / self.v("bw"))
        if "Ab" in given:
            self.values["Ab"] = self._area("Ab", NAN)

    def _on_grid(self, name: str, legs: Column) -> Column:
        """The legs in the width where their spacing across it is given, and ``legs`` elsewhere."""
        across = self.given.get(f"{name}.across", NAN)
        return np.where(across > 0, self.v("bw") / across, legs)

    def _zoned(self, name: str, pitch: Column) -> Column:
        """A crack crosses a section's depth of stirrups, so a zone that is shorter gives way to the next."""
        depth = np.fmax(np.fmax(self.v("h"), self.v("d")), self.v("diameter"))
        for piece, beyond in (("reach", "next_pitch"), ("next_reach", "last_pitch")):
            reach = self.given.get(f"{name}.{piece}", NAN)
            is_short = (reach > 0) & ~(reach * (1 + 1e-9) >= depth)
            pitch = np.where(is_short, np.maximum(pitch, self.given.get(f"{name}.{beyond}", NAN)), pitch)
        return pitch

    def _second_stirrups(self) -> None:
        """Those at a spacing of their own count as the same steel for each length, at the first direction's."""
        area = self.v("Aw2") + self.times("Aw2.each", self._on_grid("Aw2", np.float64(DEFAULT_LEGS)))
        if "Aw2.pitch" in self.given:
            pitch = self.given["Aw2.pitch"]
            area = np.where(pitch > 0, np.nan_to_num(area * self.v("s") / self._zoned("Aw2", pitch)), area)
        self.values["Aw2"] = np.where(self.given.get("Aw2.none", NAN) > 0, 0, area)

    def second_sources(self) -> None:
        if "rho_w" in self.values:  # in American practice, ρw is the ratio of the tension steel
            tension = self.v("As") / (self.v("bw") * np.fmin(self.v("d"), self.v("h") - self.v("dc")))
            same = np.abs(self.v("rho_w") - tension) <= _ROUNDING * tension
            self.values["rho_w"] = np.where(same, np.nan, self.v("rho_w"))
        for name in self.values.keys() & SECOND_SOURCES.keys():
            self.values[name] = np.where(superseded(self.values, name), np.nan, self.values[name])
        if "cover" not in self.values:
            self.values.pop("link_diameter", None)
