"""Columns that were understood, but not wholly: their sign, a remark in the header, or a duplicate column."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.language import brief, say
from sendan.schedules.doubt import Doubt, Reading, Screen, Weight, choice, unworkable
from sendan.schedules.doubts.other_readings import (
    as_read,
    column_doubt,
    factored,
    is_single_load,
    other_direction,
    remapped,
    summed,
)
from sendan.schedules.figures import figure
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import Given, Origin, Sign
from sendan.schedules.meaning.helper_columns import MAIN_BARS
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import ColumnValues, is_per_metre, topic_key
from sendan.units.registry import METRE, pretty

# A remark that is not understood may mean a shear that is not yet factored, a cube strength, an overall depth, or the
# steel of both directions or faces. The value would then be multiplied by this. It only decides whether to ask.
_IF_REMARK_MATTERS = {
    "Vd": figure("load_factor"),
    "fck": figure("cylinder_over_cube"),
    "d": figure("d_over_h_if_overall"),
} | dict.fromkeys(("Aw", *MAIN_BARS), figure("share_of_one_face"))
# Two columns for one field, such as 4-D29 beside 2570, agree within this.
_AGREE = 0.01
_COUNTS = {"Aw": {"legs", "closed-links"}, "As": {"bar_count", "bar-spacing"}}


def header_doubts(block: BlockValues) -> Iterator[Doubt]:
    for column, found in block.columns.items():
        yield from _sign(block, column, found)
        yield from _remark(block, column, found)
        yield from _factor_on_first_row_only(block, column, found)
        yield from _extra_digit(block, column, found)
    yield from _duplicate_columns(block)


def _sign(block: BlockValues, column: int, found: ColumnValues) -> Iterator[Doubt]:
    if found.convention is None:
        return
    heading, (sign, why) = found.heading, found.convention
    other = Sign.COMPRESSION if sign == Sign.TENSION else Sign.TENSION
    confirmed = Given.SIGN in heading.given or block.options.tension_positive
    if not why and sign == Sign.TENSION and heading.one_way and not confirmed:
        other, why = Sign.ALL_TENSION, say("doubts.negative_tension")
    if not why:
        return
    unit = heading.unit if Given.UNIT in heading.given else None
    readings = [
        as_read(block, say(f"doubts.sign_{sign.name.lower()}"), {column: Target("Nd", unit, sign)}),
        remapped(block, say(f"doubts.sign_{other.name.lower()}"), {column: Target("Nd", unit, other)}, rescales=True),
    ]
    if heading.sign in (None, Sign.UNCLEAR):
        readings = [
            replace(reading, flag=f"--{each.name.lower()}-positive")
            for reading, each in zip(readings, (sign, other), strict=True)
        ]
    yield column_doubt(block, "sign", [column], f"{why} {say('doubts.which_sign')}", readings, aspect=Given.SIGN)


def _remark(block: BlockValues, column: int, found: ColumnValues) -> Iterator[Doubt]:
    """A remark in the header that was not understood may be a unit, a multiplier, or a word such as "unfactored"."""
    heading = found.heading
    if Given.UNIT in heading.given or not found.unit or not found.unit.text:
        return
    field = block.fields.get(heading.field)
    if field and found.unit.dimension != field.dimension and not is_per_metre(heading, field):
        return
    unknown = _unknown_remarks(block, found)
    qualifiers = [remark for remark in unknown if pattern("qualifier").search(remark)]
    like_units = [] if found.origin == Origin.HEADER else list(filter(pattern("like_a_unit").fullmatch, unknown))
    values = found.own.get(heading.field, {}).get(heading.field, found.numbers)
    if qualifiers or (like_units and not np.isnan(found.numbers).all()):
        # Bar notation carries its own unit, so there only a word such as "required" matters.
        other, rows = unworkable(say("doubts.remark_matters")), ~np.isnan(values if qualifiers else found.numbers)
    elif unknown and field and field.demand:
        factored = {heading.field: block.table.values[heading.field] * figure("load_factor")}
        other, rows = Reading(say("doubts.remark_on_Vd"), values=factored, rescales=True), ~np.isnan(values)
    elif unknown and heading.field in _IF_REMARK_MATTERS and not _is_confirmed_by_cells(found):
        other, rows = _if_remark_matters(block, heading.field), ~np.isnan(values)
    else:
        return
    plain = say("doubts.only_a_remark", name=heading.field, unit=pretty(found.unit.text))
    readings = [as_read(block, plain, {column: Target(heading.field, found.unit)}), other]
    remark = brief([*qualifiers, *like_units, *unknown][0])
    question = f"{say('doubts.remark', remark=remark)} {say('doubts.does_it_matter')}"
    yield column_doubt(
        block, "remark", [column], question, readings, np.flatnonzero(rows), weight=Weight.SAFEGUARD, aspect=Given.UNIT
    )


def _unknown_remarks(block: BlockValues, found: ColumnValues) -> list[str]:
    heading = found.heading
    unknown = [remark for remark in heading.remarks if not pattern("magnitude").fullmatch(remark)]
    if heading.field == "Aw" and "s" in block.block.fields and np.all(block.table.value("bw") == METRE):
        # In a strip one metre wide, "per metre" only says that the area is that of one set across the strip.
        return [remark for remark in unknown if remark != heading.qualifiers.words("strip")]
    return unknown


def _if_remark_matters(block: BlockValues, name: str) -> Reading:
    values = block.table.values
    scaled = {piece: values[piece] * _IF_REMARK_MATTERS[name] for piece in values.keys() & {name, f"{name}.each"}}
    return Reading(say(f"doubts.remark_on_{'As' if name in MAIN_BARS else name}"), values=scaled, rescales=True)


def _is_confirmed_by_cells(found: ColumnValues) -> bool:
    """Whether the cells hold bars or grades, which confirm a header that has just one unknown word."""
    return found.heading.remarks == (found.heading.header.unknown,) and bool(np.isnan(found.numbers).all())


def _factor_on_first_row_only(block: BlockValues, column: int, found: ColumnValues) -> Iterator[Doubt]:
    """A factor on the first row alone may be meant for all."""
    name = found.heading.field
    given = ~np.isnan(found.numbers)
    if name in block.fields and block.fields[name].role == "factor" and block.n > 1 and given[0] and given.sum() == 1:
        key, first = topic_key("blank", found.heading), np.full(block.n, found.own[name][name][0])
        readings = [
            choice(key, "default", say("doubts.blank_default")),
            choice(key, "same", say("doubts.blank_same"), {name: first}),
        ]
        if not any(name == setting for setting in block.options.set or ()):
            yield column_doubt(block, "blank", [column], say("doubts.blank"), readings, weight=Weight.SAFEGUARD)


def _extra_digit(block: BlockValues, column: int, found: ColumnValues) -> Iterator[Doubt]:
    """Saved as text, 900² can become 9002: ten times its neighbours, and no round size."""
    name = found.heading.field
    if not block.block.grid.delimiter or name not in ("bw", "h", "d", "D", "diameter") or block.n < 2:
        return
    numbers = found.numbers
    odd = np.isin(numbers % 10, (1, 2, 3)) & (numbers // 10 % 5 == 0)
    odd &= numbers >= 4 * np.fmax.reduce(numbers[~odd], initial=0)
    if odd.any() and found.unit and 2 * odd.sum() <= block.n:
        key, shorter = (
            topic_key("digit", found.heading),
            np.where(odd, numbers // 10 * found.unit.factor, found.own[name][name]),
        )
        readings = [
            choice(key, "digit", say("doubts.digit_is")),
            choice(key, "mark", say("doubts.digit_is_mark"), {name: shorter}),
        ]
        yield column_doubt(
            block, "digit", [column], say("doubts.digit"), readings, weight=Weight.SAFEGUARD, screen=Screen.BY_ROW
        )


def _duplicate_columns(block: BlockValues) -> Iterator[Doubt]:
    """Two columns give one field. Shears that the user has named are all checked, by taking the largest."""
    for name in dict.fromkeys(name for found in block.columns.values() for name in found.own):
        first, *others = [column for column, found in block.columns.items() if name in found.own]
        if name == "Vd" and others:
            yield from _two_directions(block, first, others[0])
            if all(block.block.headings[column].mapped for column in (first, *others)):
                continue
        for column in others:
            readings = [_without(block, name, kept, dropped) for kept, dropped in ((first, column), (column, first))]
            mine, theirs = (block.columns[each].own[name] for each in (first, column))
            both = ~np.isnan(mine[name] + theirs[name])
            if not block.block.fields & _COUNTS.get(name, {name}):  # a size with no count says nothing of the area
                both &= np.isnan(mine.get(f"{name}.each", np.nan)) == np.isnan(theirs.get(f"{name}.each", np.nan))
            for one, other in ((mine, theirs), (theirs, mine)):  # "none" beside an area
                both |= (one.get(f"{name}.none", np.nan) > 0) & (other[name] > 0)
            same = np.abs(mine[name] - theirs[name]) <= _AGREE * np.abs(mine[name])
            changed = np.concatenate([block.differing(reading.values or {}) for reading in readings])
            plain = len(mine) == len(theirs) == 1 and name != "Aw"
            rows = np.intersect1d(changed, np.flatnonzero(both & ~(same & plain)))
            headers = {
                "first": brief(block.block.headings[first].text),
                "second": brief(block.block.headings[column].text),
            }
            question = say("doubts.two_columns", name=name, **headers)
            if name == "Vd":
                targets = {each: Target("Vd") for each in (first, column)}
                readings.insert(0, as_read(block, say("doubts.both_shears"), targets))
            else:
                readings[0] = replace(readings[0], values={})
            yield column_doubt(block, "twin", [column, first], question, readings, rows, aspect=Given.FIELD)


def _two_directions(block: BlockValues, first: int, second: int) -> Iterator[Doubt]:
    key = topic_key("direction", block.block.headings[second])
    shears = [block.columns[column].own["Vd"]["Vd"] for column in (first, second)]
    resultant, total = other_direction(block, *shears), summed(*shears)
    readings = [
        choice(key, "larger", say("doubts.both_shears")),
        choice(key, "square", resultant.meaning, resultant.values),
    ]
    readings += (
        [choice(key, "sum", total.meaning, total.values), factored(total)] if is_single_load(block, second) else []
    )
    yield column_doubt(block, "direction", [second], say("doubts.direction"), readings, weight=Weight.SAFEGUARD)


def _without(block: BlockValues, name: str, kept: int, dropped: int) -> Reading:
    meaning = say("doubts.column_is", header=brief(block.block.headings[kept].text), name=name)
    values = block.changes({kept: block.columns[kept], dropped: ColumnValues(block.block.headings[dropped])})
    return replace(as_read(block, meaning, {dropped: Target()}), values=values)
