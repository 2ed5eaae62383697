"""Doubts about moments, where the run checks bending or torsion and a moment is a demand in its own right."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.arrays import Floats
from sendan.fields import Field, demands_beside_shear
from sendan.language import brief, say
from sendan.schedules.doubt import Doubt, Reading, Screen, Weight, choice
from sendan.schedules.doubts.other_readings import as_read, column_doubt, remapped
from sendan.schedules.figures import figure
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import Given, Heading, Likeness, may_add_up
from sendan.schedules.meaning.terms import speaks_of
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key
from sendan.units.registry import MOMENT, per_length
from sendan.units.spelling import narrow

# Only a section with one of these fields is checked under a second moment. They may come from another table.
_BENT_BOTH_WAYS = ("As_total", "diameter")


def moment_doubts(block: BlockValues) -> Iterator[Doubt]:
    for name in demands_beside_shear(block.fields):
        yield from _loads_to_add(block, name)
    for column, heading in block.block.headings.items():
        if not heading.field and not heading.mapped and heading.likeness != Likeness.REPLACED:
            yield from _unread_moment(block, column, heading)


def _as_force(block: BlockValues, column: int, heading: Heading, name: str) -> Floats:
    return block.reader.read(column, Target(name).applied(heading)).own[name][name]


def _loads_to_add(block: BlockValues, name: str) -> Iterator[Doubt]:
    """Moments that are headed as single loads, such as the dead load, may be meant to be added."""
    whole, own = block.block.whole or block.block, block.block.columns_of(name)[:1]
    place = block.block.headings[own[0]].qualifiers.place if own else None
    loads = {c: each for c, each in whole.headings.items() if each.field == name and each.qualifiers.place == place}
    if len(loads) > 1 and may_add_up(list(loads.values())):
        parts = np.nan_to_num([_as_force(block, column, heading, name) for column, heading in loads.items()])
        total, key = np.copysign(np.abs(parts).sum(axis=0), parts.sum(axis=0)), topic_key("sum", loads[min(loads)])
        readings = (
            choice(key, "apart", say("built.cases_apart")),
            choice(key, "sum", say("doubts.moments_summed"), {name: total}),
            Reading(say("built.summed_and_factored"), values={name: total * figure("load_factor")}),
        )
        rows, question = np.arange(block.n), say("doubts.moments_to_add")
        yield Doubt(key, question, rows, readings, block.block, tuple(own), Weight.SAFEGUARD)


def _is_about_another_axis(block: BlockValues, heading: Heading) -> bool:
    """Beside Mx or Mz, My is the moment about the other axis, and not the yield moment."""
    axes = {block.block.headings[each].qualifiers.axis for each in block.block.columns_of("Md")} - {""}
    return bool(heading.qualifiers.axis and axes - {heading.qualifiers.axis})


def _columns_of_same_axis(block: BlockValues, heading: Heading) -> dict[int, Target]:
    """A slab's My goes with the bars and the depth that are headed y."""
    axis, headings = heading.qualifiers.axis, block.block.headings
    own = (column for column in block.block.numeric if axis and headings[column].qualifiers.axis == axis)
    return {column: Target(headings[column].field, size=headings[column].holds_sizes) for column in own}


def _may_hold(block: BlockValues, heading: Heading, force: Field) -> bool:
    """Whether a header speaks of a moment, or has a moment's unit, and is none of the author's own results."""
    text = narrow(heading.text)
    is_capacity = pattern("moment_capacity").search(text) and not _is_about_another_axis(block, heading)
    if is_capacity or speaks_of(text, "result", "required", "bars", "stirrups"):
        return False
    if text == "T":  # with no unit, it may be torsion but not a bending moment
        return force.name == "Td"
    if heading.unit:
        is_per_metre = heading.unit.dimension == per_length(force.dimension) and _speaks_of_moment(text)
        return heading.unit.dimension == force.dimension or is_per_metre
    return force.dimension == MOMENT and _speaks_of_moment(text) and not pattern("result").search(text)


def _speaks_of_moment(text: str) -> bool:
    return speaks_of(text, "moment", "torsion") or bool(pattern("moment").search(text))


def _unread_moment(block: BlockValues, column: int, heading: Heading) -> Iterator[Doubt]:
    """It is tried as each moment that the run checks, in place of the table's own."""
    is_torsion = speaks_of(heading.text, "torsion")
    names = [name for name in demands_beside_shear(block.fields) if name == "Td" or not is_torsion]
    if speaks_of(heading.text, "moment") and not is_torsion:
        names = [name for name in names if name != "Td"]
    names = [name for name in names if _may_hold(block, heading, block.fields[name])]
    if not names or block.block.export:  # an export is known to hold no other force
        return
    readings = [as_read(block, say("doubts.not_used", header=brief(heading.text)), {column: Target()})]
    for name in names:
        meaning = say("doubts.it_is", name=name, label=str(block.fields[name].label))
        same_axis = _columns_of_same_axis(block, heading) if name == "Md" else {}
        reading = remapped(block, meaning, {column: Target(name)} | same_axis)
        readings.append(replace(reading, only_with=_BENT_BOTH_WAYS) if name == "Md2" else reading)
        own = [block.block.headings[each] for each in block.block.columns_of(name)]
        if own and may_add_up([heading, *own]):
            total = np.abs(block.table.values[name]) + np.nan_to_num(np.abs(_as_force(block, column, heading, name)))
            readings.append(
                Reading(say("doubts.moments_summed"), values={name: np.copysign(total, block.table.values[name])})
            )
    if "Md2" in names and _is_about_another_axis(block, heading):  # a letter does not say which axis is the first
        swapped = {column: Target("Md"), block.block.columns_of("Md")[0]: Target("Md2")}
        readings.append(replace(remapped(block, say("doubts.moments_swapped"), swapped), only_with=_BENT_BOTH_WAYS))
    question = say("doubts.unknown_column")
    yield column_doubt(
        block,
        "column",
        [column],
        question,
        readings,
        weight=Weight.SAFEGUARD,
        screen=Screen.BY_COLUMN,
        aspect=Given.FIELD,
    )
