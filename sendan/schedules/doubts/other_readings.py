"""Helpers that build the readings of a block's columns, and make a doubt from them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sendan.arrays import Column, Floats, Rows
from sendan.language import say
from sendan.schedules.doubt import Doubt, Reading, mapping
from sendan.schedules.figures import figure
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import may_add_up
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key
from sendan.schedules.values.derived_fields import derive_fields, is_kind
from sendan.units.registry import METRE


def remapped(block: BlockValues, meaning: str, targets: Mapping[int, Target], rescales: bool = False) -> Reading:
    """Some columns as ``--map`` would have them read. The values come from reading them just so."""
    headings = block.block.headings
    others = {column: block.reader.read(column, target.applied(headings[column])) for column, target in targets.items()}
    return replace(as_read(block, meaning, targets), values=block.changes(others), rescales=rescales)


def as_read(block: BlockValues, meaning: str, targets: Mapping[int, Target]) -> Reading:
    """The likelier reading, with the mappings that confirm it."""
    return Reading(meaning, tuple(mapping(block.block.headings[column], target) for column, target in targets.items()))


def describes_the_main_bars(block: BlockValues, column: int) -> bool:
    """Whether an unread column's bars have the area that the table gives for its tension steel."""
    if "As" not in block.table.values or block.reader.plain(column):
        return False
    as_bars = block.changes({column: block.reader.read(column, Target("As").applied(block.block.headings[column]))})
    own, other = (
        derive_fields({"bw": np.full(block.n, METRE)} | block.table.values | each)["As"] for each in ({}, as_bars)
    )
    return len(block.differing(as_bars)) > 0 and bool(np.allclose(own, other, rtol=0.02))


def is_deep(block: BlockValues) -> Column:
    """Where a section has a beam's proportions."""
    value = block.table.value
    return np.fmax(np.fmax(value("h"), value("D")), value("d")) > figure("nearly_square") * value("bw")


def other_direction(block: BlockValues, first: Floats, second: Floats) -> Reading:
    """Two shears at right angles. That changes the check of a round section or a column, but not of a beam."""
    value = block.table.value
    is_beam = is_deep(block) & np.isnan(value("As_total")) & ~is_kind(block.table.values, "column")
    shears = np.abs(first), np.abs(second)
    values = {"Vd": np.fmax(*shears), "Vd2": np.minimum(*shears)}
    kept = is_beam | np.isnan(values["Vd2"])
    return Reading(say("doubts.other_direction"), values={k: np.where(kept, value(k), v) for k, v in values.items()})


def is_single_load(block: BlockValues, column: int) -> bool:
    """Whether a shear, or the table's own, is headed as that of one load: dead, live or seismic."""
    return may_add_up([block.block.headings[each] for each in (column, *block.block.columns_of("Vd"))])


def summed(first: Floats, second: Floats) -> Reading:
    return Reading(say("doubts.summed"), values={"Vd": np.abs(first) + np.abs(np.nan_to_num(second))})


def factored(total: Reading) -> Reading:
    """Single loads may also lack their load factors. This only decides whether to ask."""
    assert total.values
    return Reading(say("built.summed_and_factored"), values={"Vd": total.values["Vd"] * figure("load_factor")})


def column_doubt(
    block: BlockValues,
    topic: str,
    columns: Sequence[int],
    question: str,
    readings: Sequence[Reading],
    rows: Rows | None = None,
    **more: Any,
) -> Doubt:
    """A doubt on ``rows``, or else on the rows that any of the readings changes."""
    if rows is None:
        rows = np.unique(np.concatenate([block.differing(reading.values or {}) for reading in readings]))
    key = topic_key(topic, block.block.headings[columns[0]])
    on_rows = tuple(reading.of_rows(rows) for reading in readings)
    return Doubt(key, question, rows, on_rows, block.block, tuple(columns), **more)
