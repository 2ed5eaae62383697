"""Settling each row's shape, and refusing the sizes that no real member has: they point to a slip of unit."""

from collections.abc import Mapping

import numpy as np

from sendan.arrays import Column, rows_of
from sendan.fields import CIRCLE, RECT, RING, TEE, Field
from sendan.language import say
from sendan.schedules.table import Table
from sendan.units.registry import pretty

_SLACK = 1 + 1e-9


def _given(column: Column) -> Column:
    return column > 0


def settle_shapes(table: Table) -> None:
    """Infer the shapes that are not given, and decide what a column headed D is."""
    v = table.value
    stated, D = v("shape"), v("D")
    unstated = np.isnan(stated)
    if "D" in table.values:
        depth = np.where(unstated, _given(v("bw")) | _given(v("d")), stated < CIRCLE)
        for name, mine in (("h", depth), ("diameter", ~depth)):
            differ = mine & (np.abs(D - v(name)) > 1e-6 * D) & _given(v(name))
            table.complain(rows_of(differ, table.n), "D", say("reading.what_is_D"))
            table.values[name] = np.asarray(np.where(mine & ~_given(v(name)), D, v(name)))
        del table.values["D"]
    round_, flanged = _given(v("diameter")), _given(v("bf")) | _given(v("hf"))
    table.complain(rows_of(unstated & round_ & _given(v("bw")), table.n), "diameter", say("reading.which_shape"))
    hollow = _given(v("inner_diameter"))
    table.complain(rows_of((stated == CIRCLE) & hollow, table.n), "inner_diameter", say("reading.hollow_circle"))
    inferred = np.where(round_, np.where(hollow, RING, CIRCLE), np.where(flanged, TEE, RECT))
    table.values["shape"] = np.asarray(np.where(unstated, inferred, stated), dtype=float)


def check_ranges(table: Table, fields: Mapping[str, Field]) -> None:
    round_ = table.value("shape") >= CIRCLE
    for name, field in fields.items():
        values = table.value(name)
        low, high = max(field.low - abs(field.low) * 1e-9, -1e30), min(field.high + abs(field.high) * 1e-9, 1e30)
        if not (np.fmin.reduce(values, axis=None) < low or np.fmax.reduce(values, axis=None) > high):
            continue
        outside = (values < low) | (values > high)
        if field.zero == "value":
            outside &= values != 0
        elif name in ("bw", "h", "d"):  # a circle's are not read, and are often filled with 0
            outside &= ~round_
        rows = rows_of(outside, table.n)
        bounds = {"low": f"{low / field.unit.factor:,.7g}", "high": f"{high / field.unit.factor:,.7g}"}
        table.complain(rows, name, say("reading.implausible", unit=pretty(field.unit.text), **bounds))
        table.values[name] = np.where(outside, np.nan, values)


def check_proportions(table: Table) -> None:
    v = table.value
    round_, tee = v("shape") >= CIRCLE, v("shape") == TEE
    bw, h, d, D, dc, s, Aw = (v(name) for name in ("bw", "h", "d", "diameter", "dc", "s", "Aw"))
    depth, width = np.fmax(h, d), np.fmax(bw, v("bf")) if "bf" in table.values else bw
    if round_.any():
        depth, width = np.where(round_, D, depth), np.where(round_, D, width)
        bw, h, d = (np.where(round_, np.nan, column) for column in (bw, h, d))
    area = width * depth
    squash = area * v("fck")

    def refuse(name: str, mask: Column, problem: str, kind: str = "fault") -> None:
        table.complain(rows_of(mask, table.n), name, problem, kind)

    def has(*names: str) -> bool:
        return all(name in table.values for name in names)

    if has("d", "h"):
        refuse("d", d > h * _SLACK, say("reading.deeper_than_high"))
        refuse("d", d < h / 4, say("reading.out_of_proportion", other="h"))
    if has("dc"):
        refuse("dc", dc >= np.where(round_, D / 2, h * 0.75), say("reading.outside_section"))
    if has("inner_diameter"):
        refuse("inner_diameter", round_ & (v("inner_diameter") >= D - 2 * np.fmax(dc, 0)), say("reading.no_wall"))
    if has("Rm"):
        refuse(
            "Rm", round_ & ((v("Rm") > D / 2) | (v("Rm") < D / 8)), say("reading.out_of_proportion", other="diameter")
        )
    if has("bf"):
        refuse("bf", tee & (v("bf") * _SLACK < bw), say("reading.out_of_proportion", other="bw"))
    if has("hf"):
        refuse("hf", tee & (v("hf") > depth), say("reading.outside_section"))
    refuse("As", v("As") > area / 4, say("reading.too_much_steel"))
    if has("s"):
        refuse("s", (s < 40) & (s < depth / 15), say("reading.spacing_in_cm"))
        refuse("Aw", Aw > width * s / 2, say("reading.too_much_steel"))
        refuse("s", (s > 0) & np.isnan(Aw) & ~table.remarks.has["fault"], say("reading.spacing_alone"), "warning")
    refuse("s", (Aw > 0) & np.isnan(s) & ~table.remarks.has["fault"], say("reading.no_spacing"))
    if has("Nd"):
        refuse("Nd", v("Nd") > 10 * squash, say("reading.beyond_section"))
        refuse("Nd", (v("Nd") > squash) & (v("Nd") <= 10 * squash), say("reading.above_squash"), "warning")
    if has("Mu", "Nd"):
        refuse("Mu", (v("Mu") == 0) & (np.abs(v("Nd")) > 0), say("reading.zero_capacity"))
    for name in ("Mu", "Md"):
        if has(name):
            refuse(name, np.abs(v(name)) > 10 * squash * depth, say("reading.beyond_section"))
    if has("Ped"):
        refuse("Ped", v("Ped") > 10 * squash, say("reading.beyond_section"))
    for name in ("gamma_c", "gamma_s", "gamma_bc", "gamma_bs", "gamma_i"):
        refuse(name, v(name) < 1, say("reading.factor_below_one"), "warning")
    if has("V_other"):
        # A circle resists the resultant of the two, which is 2% more once the other is a fifth of this one.
        larger = np.abs(v("V_other")) > np.abs(v("Vd"))
        refuse("V_other", larger, say("reading.other_is_larger"), "warning")
        refuse(
            "V_other",
            round_ & ~larger & (np.abs(v("V_other")) > np.abs(v("Vd")) / 5),
            say("reading.resultant"),
            "warning",
        )
