"""Columns that were understood, but not wholly: their sign, a remark in the header, or a twin that disagrees."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.language import brief, say
from sendan.schedules.doubts.columns import as_read, column_doubt, remapped
from sendan.schedules.doubts.doubt import Doubt, Reading, unworkable
from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.block_values import BlockValues
from sendan.schedules.meaning.columns import ColumnValues
from sendan.schedules.meaning.heading import Given, Sign
from sendan.schedules.meaning.targets import Target
from sendan.schedules.meaning.units import Origin
from sendan.units.registry import pretty

# A remark on these can change the verdict in any way. On the others, beside a unit, it is taken for a description.
_DECISIVE = ("Vd", "bw", "d", "Aw", "s", "fck")
# Two columns for one field, such as 4-D29 beside 2570, agree within this.
_AGREE = 0.01


def header_doubts(block: BlockValues) -> Iterator[Doubt]:
    for column, found in block.columns.items():
        yield from _sign(block, column, found)
        yield from _remark(block, column, found)
    yield from _twins(block)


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
    """It may be a unit, a multiplier, or a word such as "unfactored"."""
    heading = found.heading
    if Given.UNIT in heading.given or not found.unit or not found.unit.text:
        return
    doubted = [remark for remark in heading.remarks if pattern("qualifier").search(remark)]
    if heading.field in _DECISIVE or found.origin != Origin.HEADER:
        doubted += [remark for remark in heading.remarks if not pattern("harmless_remark").fullmatch(remark)]
    if doubted and found.unit.dimension == block.fields.get(heading.field, found.unit).dimension:
        plain = say("doubts.only_a_remark", name=heading.field, unit=pretty(found.unit.text))
        readings = [
            as_read(block, plain, {column: Target(heading.field, found.unit)}),
            unworkable(say("doubts.remark_matters")),
        ]
        question = f"{say('doubts.remark', remark=brief(doubted[0]))} {say('doubts.does_it_matter')}"
        # Bar notation carries its own unit, so there only a word such as "required" matters.
        qualified = any(map(pattern("qualifier").search, doubted))
        values = found.own.get(heading.field, {}).get(heading.field, found.numbers) if qualified else found.numbers
        rows = np.flatnonzero(~np.isnan(values))
        yield column_doubt(block, "remark", [column], question, readings, rows, aspect=Given.UNIT)


def _twins(block: BlockValues) -> Iterator[Doubt]:
    """Two columns give one field. Shears that the user has named are all checked, by taking the largest."""
    for name in dict.fromkeys(name for found in block.columns.values() for name in found.own):
        first, *others = [column for column, found in block.columns.items() if name in found.own]
        if name == "Vd" and all(block.block.headings[column].mapped for column in (first, *others)):
            continue
        for column in others:
            readings = [_without(block, name, kept, dropped) for kept, dropped in ((first, column), (column, first))]
            mine, theirs = (block.columns[each].own[name] for each in (first, column))
            both = ~np.isnan(mine[name] + theirs[name])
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


def _without(block: BlockValues, name: str, kept: int, dropped: int) -> Reading:
    meaning = say("doubts.column_is", header=brief(block.block.headings[kept].text), name=name)
    values = block.changes({kept: block.columns[kept], dropped: ColumnValues(block.block.headings[dropped])})
    return replace(as_read(block, meaning, {dropped: Target()}), values=values)
