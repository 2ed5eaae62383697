"""Works out the values that a row only implies, and finds sizes that no real member has, which suggest a misreading.

The bounds are in ``schedules/plausibility.toml``.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from sendan.arrays import NAN, Column
from sendan.fields import CIRCLE, RECT, RING, TEE, Field, demands_beside_shear
from sendan.language import say
from sendan.remarks import Level
from sendan.schedules.figures import figure
from sendan.schedules.meaning.helper_columns import MAIN_BARS
from sendan.schedules.values.derived_fields import derive_fields, is_punching_row, superseded
from sendan.units.output_units import in_place_of, rough_figure
from sendan.units.registry import LENGTH, METRE, pretty

_SLACK = 1 + 1e-9
Values = Mapping[str, Column]


class Problem(NamedTuple):
    """A message about one field, for the rows of ``mask``."""

    name: str
    mask: Column
    text: str
    kind: Level = Level.FAULT


class Completed(NamedTuple):
    values: dict[str, Column]
    problems: list[Problem]

    @property
    def faulty(self) -> Column:
        return np.logical_or.reduce(
            np.broadcast_arrays(False, *(each.mask for each in self.problems if each.kind == Level.FAULT))
        )


def complete(given: Values, fields: Mapping[str, Field], unreadable: Column = np.False_) -> Completed:
    """The values that the calculation reads. A row with an ``unreadable`` cell is not also told what it lacks."""
    # A user's input may have the name of a built-in field that came later. It has none of that field's meaning.
    users = {name: column for name, column in given.items() if name in fields and fields[name].role == "user"}
    values = {name: column for name, column in given.items() if name not in users}
    problems = [*_settle_punching(values), *_settle_shapes(values)]
    values = derive_fields(values, demands_beside_shear(fields))
    problems += _bar_problems(given, values)
    for problem in out_of_range(values | users, fields):
        own = users if problem.name in users else values
        own[problem.name] = np.where(problem.mask, np.nan, own[problem.name])
        problems.append(problem)
    problems += _Proportions(values).problems(unreadable | Completed(values, problems).faulty)
    problems += _factors_below_one(values)
    return Completed(values | users, [problem for problem in problems if problem.mask.any()])


def room_for(diameter: Column) -> Column:
    """The width that one bar takes, with the gap to the next."""
    return diameter + figure("gap_between_bars")


def _settle_punching(values: dict[str, Column]) -> Iterator[Problem]:
    """On a row for punching, ``shape`` describes the column, and not a section."""
    if not (is_punching := is_punching_row(values)).any():
        return
    c1, c2, shape = (values.get(name, NAN) for name in ("c1", "c2", "shape"))
    yield Problem("Vd", is_punching & (values.get("Vd.strip", NAN) > 0), say("punching.force_per_metre"))
    if "shape" in values:
        of_column = is_punching & ~(values.get("bw", NAN) > 0) & ~(values.get("diameter", NAN) > 0)
        round_ = of_column & (shape >= CIRCLE)
        yield Problem("c2", round_ & (c2 > 0) & (c2 != c1), say("punching.round_with_sides"))
        yield Problem("c2", of_column & (shape == RECT) & ~(c2 > 0), say("punching.one_side"))
        yield Problem("shape", of_column & (shape == TEE), say("punching.other_shape"))
        values["c2"], values["shape"] = np.where(round_, np.nan, c2), np.where(round_, RECT, shape)


def _settle_shapes(values: dict[str, Column]) -> Iterator[Problem]:
    """Infer the shapes that are not given, and decide what a column headed D is."""

    def v(name: str) -> Column:
        return values.get(name, NAN)

    stated = v("shape")
    unstated = np.isnan(stated)
    if "D" in values:
        D = values.pop("D")
        depth = np.where(unstated, (v("bw") > 0) | (v("d") > 0) | is_punching_row(values), stated < CIRCLE)
        for name, mine in (("h", depth), ("diameter", ~depth)):
            yield Problem("D", mine & (np.abs(D - v(name)) > 1e-6 * D) & (v(name) > 0), say("reading.what_is_D"))
            values[name] = np.asarray(np.where(mine & ~(v(name) > 0), D, v(name)))
    round_, flanged = v("diameter") > 0, (v("bf") > 0) | (v("hf") > 0)
    yield Problem("diameter", unstated & round_ & (v("bw") > 0), say("reading.which_shape"))
    if "h" in values and "diameter" in values:  # a thickness on a round section is its wall
        thickness = (unstated | (stated >= CIRCLE)) & (v("h") > 0) & (v("h") < v("diameter") / 2) & ~(v("wall") > 0)
        if (thickness := thickness & ~(v("inner_diameter") > 0)).any():
            values["wall"], values["h"] = np.where(thickness, v("h"), v("wall")), np.where(thickness, np.nan, v("h"))
    for name in ("inner_diameter", "wall"):
        yield Problem(name, (stated == CIRCLE) & (v(name) > 0), say("reading.hollow_circle"))
    hollow = (v("inner_diameter") > 0) | (v("wall") > 0)
    inferred = np.where(round_, np.where(hollow, RING, CIRCLE), np.where(flanged, TEE, RECT))
    values["shape"] = np.asarray(np.where(unstated, inferred, stated), dtype=float)


def _bar_problems(given: Values, values: Values) -> Iterator[Problem]:
    for name in ("As", "As_top", "As_bottom", "As_total", "Ab"):
        if f"{name}.each" in given or f"{name}.per_width" in given:
            size_only = name == "As" and superseded(values, "rho")  # the size of bars that are counted face by face
            yield Problem(
                name, ~np.isnan(given[name]) & np.isnan(values[name]) & ~np.asarray(size_only), say("reading.no_count")
            )
    if "bar_count" in values and "As.strip" not in given:
        per_metre = (values["bar_count"] % 1 > 0) & (np.abs(values.get("bw", NAN) - METRE) > 1)
        yield Problem("As", per_metre, say("reading.count_per_metre"), Level.WARNING)
    if "As_total" in values and "bars_b" in values and "bars_h" in values:
        differ = np.abs(2 * (values["bars_b"] + values["bars_h"]) - 4 - values["bar_count"]) > 0
        yield Problem("bars_b", differ & (values["As_total"] > 0), say("reading.faces_and_total"))


def out_of_range(values: Values, fields: Mapping[str, Field]) -> Iterator[Problem]:
    round_ = values.get("shape", NAN) >= CIRCLE
    for name in [name for name in fields if name in values]:
        field, column = fields[name], values[name]
        low, high = max(field.low - abs(field.low) * 1e-9, -1e30), min(field.high + abs(field.high) * 1e-9, 1e30)
        if not (np.fmin.reduce(column, axis=None) < low or np.fmax.reduce(column, axis=None) > high):
            continue
        outside = (column < low) | (column > high)
        if field.zero == "value":
            outside &= column != 0
        elif name in ("bw", "h", "d"):  # a circle's are not read, and are often filled with 0
            outside = outside & ~round_
        shown = in_place_of(field.unit)
        bounds = {"low": f"{low / shown.factor:,.7g}", "high": f"{high / shown.factor:,.7g}"}
        yield Problem(name, outside, say("reading.implausible", unit=pretty(shown.text), **bounds))


def _outline(values: Values) -> tuple[Column, Column]:
    """The width and the depth of the box round each section."""
    round_ = values["shape"] >= CIRCLE
    width = np.fmax(values.get("bw", NAN), values["bf"]) if "bf" in values else values.get("bw", NAN)
    depth = np.fmax(values.get("h", NAN), values.get("d", NAN))
    if round_.any():
        return np.where(round_, values.get("diameter", NAN), width), np.where(
            round_, values.get("diameter", NAN), depth
        )
    return width, depth


def is_absurd(values: Values) -> Column:
    """The rows whose forces are far beyond what would crush the section. Nobody meant such a reading."""
    width, depth = _outline(values)
    squash = width * depth * values.get("fck", NAN)
    Vd, Nd, Md = (values.get(name, NAN) for name in ("Vd", "Nd", "Md"))
    Vd = np.fmax(np.abs(Vd), np.abs(values["Vd2"])) if "Vd2" in values else Vd
    return (
        (np.abs(Vd) > figure("absurd_shear") * squash)
        | (Nd > figure("absurd_compression") * squash)
        | (-Nd > figure("absurd_tension") * squash)
        | (np.abs(Md) > figure("absurd_moment") * squash * depth)
    )


class _Proportions:
    """Finds values that are each within their range, but do not fit together in one section."""

    def __init__(self, values: Values) -> None:
        self.values, self.is_round = values, values["shape"] >= CIRCLE
        self.width, self.depth = _outline(values)
        self.area = self.width * self.depth
        self.bw, self.h, self.d = (self._unless_round(name) for name in ("bw", "h", "d"))

    def value(self, name: str) -> Column:
        return self.values.get(name, NAN)

    def has(self, *names: str) -> bool:
        return all(name in self.values for name in names)

    def _unless_round(self, name: str) -> Column:
        return np.where(self.is_round, np.nan, self.value(name)) if self.is_round.any() else self.value(name)

    def problems(self, faulty: Column) -> Iterator[Problem]:
        yield from self._depths()
        yield from self._round_sections()
        yield from self._flanges()
        yield from self._main_bars()
        yield from self._stirrups(faulty)
        yield from self._forces()

    def _depths(self) -> Iterator[Problem]:
        h, d, least = self.h, self.d, figure("least_cover")
        if self.has("d", "h"):
            yield Problem("d", d > h * _SLACK, say("reading.deeper_than_high"))
            too_near = say("reading.at_the_surface", least=rough_figure(least, LENGTH))
            yield Problem("d", (d <= h * _SLACK) & (h - d < least), too_near)
            yield Problem("d", d < h * figure("least_d_over_h"), say("reading.out_of_proportion", other="h"))
        for name in filter(self.has, ("dc", "dc_top", "dc_bottom", "cover")):
            most = np.where(self.is_round, self.value("diameter") / 2, h * figure("most_cover_over_h"))
            yield Problem(name, self.value(name) >= most, say("reading.outside_section"))

    def _round_sections(self) -> Iterator[Problem]:
        D, inner, wall, dc, Rm = map(self.value, ("diameter", "inner_diameter", "wall", "dc", "Rm"))
        if self.has("inner_diameter"):
            yield Problem("inner_diameter", self.is_round & (inner >= D - 2 * np.fmax(dc, 0)), say("reading.no_wall"))
        if self.has("wall"):
            yield Problem("wall", self.is_round & ((wall <= dc) | (wall >= D / 2)), say("reading.no_wall"))
        if self.has("wall", "inner_diameter"):
            differ = np.abs(D - 2 * wall - inner) > figure("ring_tolerance") * D
            yield Problem("wall", differ, say("reading.out_of_proportion", other="inner_diameter"))
        if self.has("Rm"):
            beyond = self.is_round & ((Rm > D / 2) | (Rm < D * figure("least_hoop_radius_over_diameter")))
            yield Problem("Rm", beyond, say("reading.out_of_proportion", other="diameter"))

    def _flanges(self) -> Iterator[Problem]:
        is_tee = self.value("shape") == TEE
        if self.has("bf"):
            is_narrow = self.value("bf") * _SLACK < self.bw
            yield Problem("bf", is_tee & is_narrow, say("reading.out_of_proportion", other="bw"))
        if self.has("hf"):
            yield Problem("hf", is_tee & (self.value("hf") > self.depth), say("reading.outside_section"))

    def _main_bars(self) -> Iterator[Problem]:
        for name in filter(self.has, ("As", "As_top", "As_bottom", "As_total")):
            too_much = self.value(name) > self.area * figure("most_main_steel_ratio")
            yield Problem(name, too_much, say("reading.too_much_steel"))
            count, size = f"bar_count{MAIN_BARS[name]}", f"bar_diameter{MAIN_BARS[name]}"
            if self.has(count, size):
                straight = 2 * (self.bw + self.depth) if name == "As_total" else self.bw
                room = np.where(self.is_round, np.pi * self.value("diameter"), straight)
                layers = self.value(count) * room_for(self.value(size)) / room
                counts_all_bars = np.asarray(name == "As" and self.value("As_total") > 0)
                crowded = (layers > figure("most_bar_layers")) & (self.value(name) > 0) & ~too_much & ~counts_all_bars
                yield Problem(name, crowded, say("reading.too_many_layers"))

    def _stirrups(self, faulty: Column) -> Iterator[Problem]:
        s, Aw = self.value("s"), self.value("Aw")
        if self.has("s"):
            in_cm = (s < figure("least_spacing")) & (s < self.depth / figure("most_stirrup_sets_in_depth"))
            yield Problem("s", in_cm, say("reading.spacing_in_cm"))
            yield Problem("Aw", Aw > self.width * s * figure("most_stirrup_ratio"), say("reading.too_much_steel"))
            spacing_alone = (s > 0) & np.isnan(Aw) & np.isnan(self.value("rho_w")) & ~faulty
            yield Problem("s", spacing_alone, say("reading.spacing_alone"), Level.WARNING)
        yield Problem("s", (Aw > 0) & np.isnan(s) & ~faulty, say("reading.no_spacing"))

    def _forces(self) -> Iterator[Problem]:
        most_force, Nd = figure("most_force_over_squash") * (self.area * self.value("fck")), self.value("Nd")
        if self.has("Nd"):
            yield Problem("Nd", Nd > most_force, say("reading.beyond_section"))
        if self.has("Nd", "Mu"):
            yield Problem("Mu", (self.value("Mu") == 0) & (np.abs(Nd) > 0), say("reading.zero_capacity"))
        for name, lever_arm in (("Mu", self.depth), ("Md", self.depth), ("Ped", 1)):
            if self.has(name):
                yield Problem(name, np.abs(self.value(name)) > most_force * lever_arm, say("reading.beyond_section"))


def _factors_below_one(values: Values) -> Iterator[Problem]:
    for name in ("gamma_c", "gamma_s", "gamma_bc", "gamma_bs", "gamma_i"):
        yield Problem(name, values.get(name, NAN) < 1, say("reading.factor_below_one"), Level.WARNING)
