"""``--set``: a value for every row that gives none."""

from collections.abc import Mapping

import numpy as np

from sendan.arrays import Column, filled
from sendan.errors import SendanError
from sendan.fields import Field, force_names, member_fields
from sendan.language import say
from sendan.remarks import Level
from sendan.schedules.formats.grid import Grid
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Heading, Origin, Sign
from sendan.schedules.meaning.helper_columns import STIRRUP_FIELDS, TEXT_FIELDS
from sendan.schedules.options import Options
from sendan.schedules.table import Cell, Table
from sendan.schedules.values import plausibility
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.derived_fields import derive_fields
from sendan.units.registry import reported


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
    for problem in plausibility.out_of_range(derive_fields(table.values), fields):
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
    if name not in force_names(member_fields()) or (
        block.units[0][1] == Origin.DEFAULT and Sign.TENSION not in block.signs.values()
    ):
        return typed
    unit = reported(block.units[0][0].dimension)
    return f"{setting.values[name][0] / unit.factor:.12g} {unit.text}"


def marked(table: Table, name: str, mark: str) -> Column:
    names = STIRRUP_FIELDS if name == "Aw" else (name,)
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
