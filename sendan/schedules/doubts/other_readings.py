"""Making a doubt about some of a block's columns, from the readings of the whole columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.language import say
from sendan.schedules.doubts.doubt import Doubt, Reading, mapping
from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.targets import Target
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key
from sendan.units.spelling import narrow


def remapped(block: BlockValues, meaning: str, targets: Mapping[int, Target], rescales: bool = False) -> Reading:
    """Some columns as ``--map`` would have them read. The values come from reading them just so."""
    headings = block.block.headings
    others = {column: block.reader.read(column, target.applied(headings[column])) for column, target in targets.items()}
    return replace(as_read(block, meaning, targets), values=block.changes(others), rescales=rescales)


def as_read(block: BlockValues, meaning: str, targets: Mapping[int, Target]) -> Reading:
    """The likelier reading, with the mappings that confirm it."""
    return Reading(meaning, tuple(mapping(block.block.headings[column], target) for column, target in targets.items()))


def other_direction(block: BlockValues, first: Floats, second: Floats) -> Reading:
    """A round section resists the resultant of its two shears."""
    values = block.table.values
    is_round = ~(values.get("bw", np.zeros(block.n)) > 0) & block.block.has_sections
    resultant = np.where(is_round, np.hypot(first, np.nan_to_num(second)), values["Vd"])
    return Reading(say("doubts.other_direction"), values={"Vd": resultant})


def is_component(block: BlockValues, column: int) -> bool:
    """Whether a shear, or the table's own, is headed as that of one load: dead, live or seismic."""
    headers = (narrow(block.block.headings[each].text) for each in (column, *block.block.columns_of("Vd")))
    return any(map(pattern("component").search, headers))


def summed(first: Floats, second: Floats) -> Reading:
    return Reading(say("doubts.summed"), values={"Vd": np.abs(first) + np.abs(np.nan_to_num(second))})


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
