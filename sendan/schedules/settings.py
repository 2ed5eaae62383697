"""``--set``: a value for every row that gives none."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from sendan.arrays import Column, Rows, filled
from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import say
from sendan.remarks import Level
from sendan.schedules import plausibility
from sendan.schedules.doubts.doubt import Doubt, Reading, Weight, choice
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.formats.grid import Grid
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Heading, Origin, Sign
from sendan.schedules.meaning.signs import noted_signs
from sendan.schedules.meaning.stand_ins import TEXT_FIELDS
from sendan.schedules.options import Options
from sendan.schedules.table import Cell, Table
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.folding import folded
from sendan.units.numbers import is_bare_number
from sendan.units.registry import reported

_FORCES = ("Vd", "Nd", "Md")
# A "none" in any of these says that a row has no stirrups.
_STIRRUPS = ("Aw", "s", "legs")


def read_setting(name: str, value: str, fields: Mapping[str, Field], options: Options) -> Table:
    """One ``--set``, read as a cell would be."""
    block = Block(Grid("--set", "", filled(1, value).reshape(1, 1)), {0: Heading(name, name)}, np.arange(1))
    if name not in TEXT_FIELDS and not value.strip():
        raise SendanError(say("commands.bad_pair", option="--set", text=f"{name}=", example="gamma_i=1.2"))
    return read_one(block, fields, options.only_units())


def read_one(block: Block, fields: Mapping[str, Field], options: Options) -> Table:
    """A block of one cell, which must hold a plausible value."""
    read, name = BlockValues(block, fields, options), block.headings[0].field
    read.table.values.pop("fy.shared", None)
    table = read.table
    for problem in plausibility.out_of_range(folded(table.values), fields):
        if not np.isnan(table.value(problem.name)).all() and table.value(problem.name)[0] != 0:
            table.complain(np.arange(1), problem.name, problem.text)
    if any(not doubt.workable for found in read.columns.values() for doubt in found.doubts):
        table.complain(np.arange(1), name, say("reading.not_a_number"))
    if faults := table.remarks.of(Level.FAULT, 0):
        raise SendanError("--set " + faults[0].partition(": ")[2])
    return table


def spelled_out(setting: Table, typed: str) -> str:
    """A force as it was understood, so that it means the same with no other option beside it."""
    block, name = setting.blocks[0], setting.blocks[0].headings[0].field
    if name not in _FORCES or (block.units[0][1] == Origin.DEFAULT and Sign.TENSION not in block.signs.values()):
        return typed
    unit = reported(block.units[0][0].dimension)
    return f"{setting.values[name][0] / unit.factor:.12g} {unit.text}"


def convention_doubts(table: Table, setting: Table, typed: str, options: Options) -> Iterator[Doubt]:
    """A force that is set is in kN with compression positive, though the table's own may not be."""
    name = setting.blocks[0].headings[0].field
    if name not in _FORCES:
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


def marked(table: Table, name: str, mark: str) -> Column:
    names = _STIRRUPS if name == "Aw" else (name,)
    return np.logical_or.reduce([np.broadcast_to(table.value(f"{each}.{mark}") > 0, table.n) for each in names])


def fill(table: Table, setting: Table, among: Column = np.True_, cell: Cell | None = None) -> bool:
    """Give a setting to the rows that have none, and say whether there were any. A stated "none" is a value.

    What its notation implies goes to those same rows only. It came from a ``cell``, or else from ``--set``.
    """
    name = setting.blocks[0].headings[0].field
    if name in setting.texts:
        empty = table.text(name) == ""
        table.texts[name] = np.where(empty, setting.texts[name], table.text(name))
        return bool(empty.any())
    empty = among & np.isnan(table.value(name)) & ~marked(table, name, "none")
    for implied, value in setting.values.items():
        rows = empty & np.isnan(table.value(implied)) & ~np.isnan(value)
        table.values[implied] = np.where(rows, value, table.value(implied))
        if cell:
            table.stated.setdefault(implied, filled(table.n, None))[rows] = filled(int(rows.sum()), cell)
        else:
            table.preset[implied] = rows | table.preset.get(implied, False)
    return bool(empty.any())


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
