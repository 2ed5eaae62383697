"""What a ``--set`` leaves open: its unit and sign, a dash that it fills, and the rows that it does not reach."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sendan.arrays import Rows
from sendan.fields import force_names, member_fields
from sendan.language import say
from sendan.schedules.doubt import Doubt, Reading, Weight, choice
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.meaning.axial_sign import noted_signs
from sendan.schedules.meaning.heading import Origin, Sign
from sendan.schedules.options import Options
from sendan.schedules.table import Table
from sendan.units.numbers import is_bare_number


def convention_doubts(table: Table, setting: Table, typed: str, options: Options) -> Iterator[Doubt]:
    """A force that is set is in kN with compression positive, though the table's own may not be."""
    name = setting.blocks[0].headings[0].field
    if name not in force_names(member_fields()):
        return
    own, origin = setting.blocks[0].units[0]
    units = {unit for block in table.blocks for unit, _ in block.units.values() if unit.dimension == own.dimension}
    others = [unit.factor / own.factor for unit in units if unit.factor != own.factor]
    scales = {"set_unit": max(others)} if others and origin == Origin.DEFAULT and is_bare_number(typed) else {}
    signs = {sign for block in table.blocks for sign in (*block.signs.values(), *noted_signs(block.notes))}
    if name == "Nd" and signs - {Sign.COMPRESSION} and not (options.tension_positive or options.compression_positive):
        scales["set_sign"] = -1

    def readings(key: str, rows: Rows, scale: float) -> tuple[Reading, ...]:
        theirs = choice(key, "table", say("doubts.set_as_table"), {name: table.values[name][rows] * scale})
        return choice(key, "usual", say("doubts.set_as_usual")), replace(theirs, rescales=True)

    for what, scale in scales.items():
        yield from by_block(table, table.preset[name], name, what, partial(readings, scale=scale), Weight.OPEN)


def dash_doubts(table: Table, name: str) -> Iterator[Doubt]:
    """A dash is an empty cell, and so was filled; but under stirrups or axial force it may mean none."""

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        cleared = {each: np.full(len(rows), np.nan) for each in (name, f"{name}.each", *(["s"] * (name == "Aw")))}
        return choice(key, "empty", say("doubts.dash_empty", name=name)), choice(
            key, "none", say("doubts.dash_none"), cleared
        )

    if name in ("Aw", "Nd") and name in table.preset:
        mask = table.preset[name] & (table.value(f"{name}.dash") > 0)
        yield from by_block(table, mask, name, "dash", readings, Weight.SAFEGUARD)


def idle_doubts(table: Table, setting: Table, typed: str) -> Iterator[Doubt]:
    """A setting that touched no row may have been meant to replace the schedule's own values."""
    name = setting.blocks[0].headings[0].field

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        names = {*setting.values, *(each for each in table.values if each.startswith(f"{name}."))}
        values = {each: np.zeros(len(rows)) + setting.value(each) for each in names}
        if name == "legs":
            values["Aw"] = table.value("Aw")[rows] * values["legs"] / table.values["legs"][rows]
        replaced = choice(key, "setting", say("doubts.setting_wins", name=name, value=typed), values)
        return choice(key, "schedule", say("doubts.schedule_wins", name=name)), replaced

    if name in setting.values and name in table.values and (name != "legs" or "Aw" in table.values):
        differs = np.abs(table.values[name] - setting.values[name]) > 1e-9 * np.abs(setting.values[name])
        yield from by_block(table, differs, name, "setting", readings, Weight.SAFEGUARD)
