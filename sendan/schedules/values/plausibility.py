"""Completing rows from what they give, and finding the sizes that no real member has: they point to a misreading."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from sendan.arrays import NAN, Column
from sendan.fields import CIRCLE, RECT, RING, TEE, Field
from sendan.language import say
from sendan.remarks import Level
from sendan.schedules.meaning.helper_columns import MAIN_BARS
from sendan.schedules.values.derived_fields import folded, superseded
from sendan.units.registry import METRE, pretty

_SLACK = 1 + 1e-9
_LEAST_COVER = 15
_CLEAR_GAP = 25
_MOST_LAYERS = 4
Values = Mapping[str, Column]


class Problem(NamedTuple):
    """Something to say of a field on the rows of ``mask``."""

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
    """The values that the calculation reads. What an ``unreadable`` row lacks is not remarked on."""
    # A user's input may have the name of a built-in field that came later. It has none of that field's meaning.
    users = {name: column for name, column in given.items() if name in fields and fields[name].role == "user"}
    values = {name: column for name, column in given.items() if name not in users}
    problems = [*_settle_punching(values), *_settle_shapes(values)]
    values = folded(values)
    problems += _bar_problems(given, values)
    for problem in out_of_range(values | users, fields):
        own = users if problem.name in users else values
        own[problem.name] = np.where(problem.mask, np.nan, own[problem.name])
        problems.append(problem)
    problems += _proportions(values, unreadable | Completed(values, problems).faulty)
    return Completed(values | users, [problem for problem in problems if problem.mask.any()])


def room_for(diameter: Column) -> Column:
    """The width that one bar takes, with the gap to the next."""
    return diameter + _CLEAR_GAP


def _settle_punching(values: dict[str, Column]) -> Iterator[Problem]:
    """On the row of a slab's column, a shape is that column's."""
    if "c1" not in values:
        return
    c1, c2, shape = (values.get(name, NAN) for name in ("c1", "c2", "shape"))
    yield Problem("Vd", (c1 > 0) & (values.get("Vd.strip", NAN) > 0), say("punching.force_per_metre"))
    if "shape" in values:
        of_column = (c1 > 0) & ~(values.get("bw", NAN) > 0) & ~(values.get("diameter", NAN) > 0)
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
        depth = np.where(unstated, (v("bw") > 0) | (v("d") > 0) | (v("c1") > 0), stated < CIRCLE)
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
            lent = name == "As" and superseded(values, "rho")  # the size of bars that are counted face by face
            yield Problem(
                name, ~np.isnan(given[name]) & np.isnan(values[name]) & ~np.asarray(lent), say("reading.no_count")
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
        bounds = {"low": f"{low / field.unit.factor:,.7g}", "high": f"{high / field.unit.factor:,.7g}"}
        yield Problem(name, outside, say("reading.implausible", unit=pretty(field.unit.text), **bounds))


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
    """Where the forces are several times what would crush the section. Nobody meant such a reading."""
    width, depth = _outline(values)
    squash = width * depth * values.get("fck", NAN)
    Vd, Nd, Md = (values.get(name, NAN) for name in ("Vd", "Nd", "Md"))
    Vd = np.fmax(np.abs(Vd), np.abs(values["Vd2"])) if "Vd2" in values else Vd
    return (np.abs(Vd) > squash / 2) | (Nd > 2 * squash) | (-Nd > squash / 2) | (np.abs(Md) > squash * depth)


def _proportions(values: Values, faulty: Column) -> Iterator[Problem]:
    def v(name: str) -> Column:
        return values.get(name, NAN)

    def has(*names: str) -> bool:
        return all(name in values for name in names)

    round_, tee = v("shape") >= CIRCLE, v("shape") == TEE
    bw, h, d, D, dc, s, Aw = (v(name) for name in ("bw", "h", "d", "diameter", "dc", "s", "Aw"))
    width, depth = _outline(values)
    if round_.any():
        bw, h, d = (np.where(round_, np.nan, column) for column in (bw, h, d))
    area = width * depth
    if has("d", "h"):
        yield Problem("d", d > h * _SLACK, say("reading.deeper_than_high"))
        yield Problem(
            "d", (d <= h * _SLACK) & (h - d < _LEAST_COVER), say("reading.at_the_surface", least=_LEAST_COVER)
        )
        yield Problem("d", d < h / 4, say("reading.out_of_proportion", other="h"))
    for name in filter(has, ("dc", "dc_top", "dc_bottom", "cover")):
        yield Problem(name, v(name) >= np.where(round_, D / 2, h * 0.75), say("reading.outside_section"))
    if has("inner_diameter"):
        yield Problem(
            "inner_diameter", round_ & (v("inner_diameter") >= D - 2 * np.fmax(dc, 0)), say("reading.no_wall")
        )
    if has("wall"):
        yield Problem("wall", round_ & ((v("wall") <= dc) | (v("wall") >= D / 2)), say("reading.no_wall"))
    if has("wall", "inner_diameter"):
        differ = np.abs(D - 2 * v("wall") - v("inner_diameter")) > 0.01 * D
        yield Problem("wall", differ, say("reading.out_of_proportion", other="inner_diameter"))
    if has("Rm"):
        beyond = round_ & ((v("Rm") > D / 2) | (v("Rm") < D / 8))
        yield Problem("Rm", beyond, say("reading.out_of_proportion", other="diameter"))
    if has("bf"):
        yield Problem("bf", tee & (v("bf") * _SLACK < bw), say("reading.out_of_proportion", other="bw"))
    if has("hf"):
        yield Problem("hf", tee & (v("hf") > depth), say("reading.outside_section"))
    for name in [name for name in ("As", "As_top", "As_bottom", "As_total") if name in values]:
        too_much, face = v(name) > area / 4, MAIN_BARS[name]
        yield Problem(name, too_much, say("reading.too_much_steel"))
        if has(f"bar_count{face}", f"bar_diameter{face}"):
            room = np.where(round_, np.pi * D, 2 * (bw + depth) if name == "As_total" else bw)
            layers = v(f"bar_count{face}") * room_for(v(f"bar_diameter{face}")) / room
            of_total = name == "As" and v("As_total") > 0
            crowded = (layers > _MOST_LAYERS) & (v(name) > 0) & ~too_much & ~np.asarray(of_total)
            yield Problem(name, crowded, say("reading.too_many_layers"))
    if has("s"):
        yield Problem("s", (s < 40) & (s < depth / 15), say("reading.spacing_in_cm"))
        yield Problem("Aw", Aw > width * s / 2, say("reading.too_much_steel"))
        yield Problem(
            "s", (s > 0) & np.isnan(Aw) & np.isnan(v("rho_w")) & ~faulty, say("reading.spacing_alone"), Level.WARNING
        )
    yield Problem("s", (Aw > 0) & np.isnan(s) & ~faulty, say("reading.no_spacing"))
    yield from _forces(values, area * v("fck"), depth)


def _forces(values: Values, squash: Column, depth: Column) -> Iterator[Problem]:
    if "Nd" in values:
        Nd = values["Nd"]
        yield Problem("Nd", Nd > 10 * squash, say("reading.beyond_section"))
        if "Mu" in values:
            yield Problem("Mu", (values["Mu"] == 0) & (np.abs(Nd) > 0), say("reading.zero_capacity"))
    for name, most in (("Mu", depth), ("Md", depth), ("Ped", 1)):
        if name in values:
            yield Problem(name, np.abs(values[name]) > 10 * squash * most, say("reading.beyond_section"))
    for name in ("gamma_c", "gamma_s", "gamma_bc", "gamma_bs", "gamma_i"):
        yield Problem(name, values.get(name, NAN) < 1, say("reading.factor_below_one"), Level.WARNING)
