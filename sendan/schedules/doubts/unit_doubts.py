"""Units that came from prose, that are out of keeping with their neighbours, or that may be a symbol."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.arrays import Floats
from sendan.fields import SHEARS
from sendan.language import brief, say
from sendan.schedules.doubt import Doubt, Reading, Screen, Weight, choice, unworkable
from sendan.schedules.doubts.other_readings import as_read, column_doubt, remapped
from sendan.schedules.formats.grid import typed
from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import Given, Origin, Sign
from sendan.schedules.meaning.helper_columns import read_like
from sendan.schedules.meaning.noted_units import noted_units
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_units import following, is_plausible
from sendan.schedules.values.column_values import ColumnValues, topic_key
from sendan.units.registry import FORCE, LENGTH, MOMENT, STRESS, Dimension, Unit, pretty, unit
from sendan.units.spelling import narrow

# The unit of force that goes with the first word of another unit.
_SYSTEMS = {"kgf": "tf", "psi": "kip", "ksi": "kip", "lbf": "kip"}
_Columns = dict[int, ColumnValues]


def unit_doubts(block: BlockValues) -> Iterator[Doubt]:
    unstated = (Origin.NOTE, Origin.DEFAULT)
    forces = _columns(block, (FORCE, MOMENT), unstated)
    by_row = _units_of_rows(block)
    if len(set(by_row[~np.isnan(by_row)])) < 2:
        yield from _doubt(block, "units", forces, _other_forces(block))
    yield from _scaled_by_a_note(block, forces)
    lengths = _columns(block, (LENGTH, LENGTH**2), (Origin.NOTE,))
    yield from _doubt(block, "lengths", lengths, {unit("mm"): _from_note(block, LENGTH)}, Weight.SAFEGUARD)
    for column, found in _columns(block, (LENGTH, LENGTH**2), (Origin.DEFAULT,)).items():
        yield from _doubt(block, "unit", {column: found}, _other_lengths(block), Weight.SAFEGUARD)
    for column, found in _columns(block, (MOMENT,), (Origin.NOTE,)).items():
        yield from _doubt(block, "unit", {column: found}, _other_moments(block, found), Weight.SAFEGUARD)
    yield from _letters(block)
    yield from _row_by_row(block, by_row)


def _columns(block: BlockValues, dimensions: tuple[Dimension, ...], origins: tuple[Origin, ...]) -> _Columns:
    return {
        column: found
        for column, found in block.columns.items()
        if found.unit and found.unit.dimension in dimensions and found.origin in origins
        if not found.heading.holds_sizes and (np.abs(found.numbers) > 0).any()
    }


def _from_note(block: BlockValues, dimension: Dimension) -> str:
    noted = block.reader.units.noted
    notes = [each.note for each in noted.get(dimension) or [each for own in noted.values() for each in own]]
    return say("doubts.unit_in_note", note=brief(notes[0], 80)) if notes else ""


def _other_forces(block: BlockValues) -> dict[Unit, str]:
    """Each unit that the forces with none could be in, and why."""
    units, others = block.reader.units, {}
    noted = units.noted.get(FORCE, [])
    for each in noted if any(each.stated for each in noted) else [*noted, *units.elsewhere.get(FORCE, [])]:
        others[each.unit] = say("doubts.unit_in_note", note=brief(each.note, 80))
    # A unit plainly stated is taken on trust, unless it is so small that a slip would pass any member.
    if noted and (not noted[0].stated or noted[0].unit.factor < unit("kN").factor):
        others[unit("kN")] = _from_note(block, FORCE)
    for found in (
        _columns(block, (FORCE, MOMENT, STRESS), (Origin.HEADER,)).values()
        if not any(each.stated for each in noted)
        else ()
    ):
        assert found.unit
        word = re.split(r"[*/]", found.unit.text)[0]
        why = say("doubts.unit_of_neighbour", header=brief(found.heading.text))
        if found.unit.dimension != STRESS:
            others[unit(word)] = why
        if word in _SYSTEMS:
            others[unit(_SYSTEMS[word])] = why
    return others


def _other_lengths(block: BlockValues) -> dict[Unit, str]:
    """The units of the section's other dimensions, and those in the notes of other sheets."""
    others = {
        each.unit: say("doubts.unit_in_note", note=brief(each.note, 80))
        for each in block.reader.units.elsewhere.get(LENGTH, [])
    }
    for found in _columns(block, (LENGTH,), (Origin.HEADER,)).values():
        if found.unit and found.heading.field != "a":
            others[found.unit] = say("doubts.unit_of_neighbour", header=brief(found.heading.text))
    return others


def _other_moments(block: BlockValues, found: ColumnValues) -> dict[Unit, str]:
    """Under "N, mm" a moment may be in N·mm as well as N·m."""
    noted = block.reader.units.noted
    if MOMENT in noted or FORCE not in noted:
        return {}
    force = noted[FORCE][0].unit.text
    return {unit(f"{force}*{each.unit.text}"): _from_note(block, LENGTH) for each in noted.get(LENGTH, [])}


def _reading(block: BlockValues, columns: _Columns, basic: Unit) -> Reading | None:
    """The columns in the units that go with one; nothing where that changes none, or would be out of all range."""
    targets, scales = {}, {}
    for column, found in columns.items():
        name = found.heading.field
        field = block.fields[read_like(name, block.fields)]
        other = following(basic, field.dimension)
        if other and found.unit and other.factor != found.unit.factor and is_plausible(found.numbers, other, field):
            targets[column], scales[name] = _in(found, other), other.factor / found.unit.factor
    return (
        replace(remapped(block, _in_units(block, targets), targets, rescales=True), scales=scales) if targets else None
    )


def _in(found: ColumnValues, other: Unit | None) -> Target:
    """A mapping replaces any earlier one of its column, so it repeats a sign that was given."""
    return Target(found.heading.field, other, found.heading.sign if Given.SIGN in found.heading.given else None)


def _in_units(block: BlockValues, targets: dict[int, Target]) -> str:
    return ", ".join(
        say("doubts.in_unit", header=brief(block.block.headings[column].text, 30), unit=pretty(target.unit.text))
        for column, target in targets.items()
        if target.unit
    )


def _confirmed(block: BlockValues, columns: _Columns) -> Reading:
    targets = {column: _in(found, found.unit) for column, found in columns.items()}
    return as_read(block, _in_units(block, targets), targets)


def _doubt(
    block: BlockValues,
    topic: str,
    columns: _Columns,
    others: dict[Unit, str],
    weight: Weight = Weight.OPEN,
) -> Iterator[Doubt]:
    readings = {why: reading for basic, why in others.items() if (reading := _reading(block, columns, basic))}
    if readings:
        every = [_confirmed(block, columns), *filter(None, (_reading(block, columns, basic) for basic in others))]
        question = f"{next(iter(readings))} {say('doubts.which_unit')}"
        yield column_doubt(
            block, topic, list(columns), question, every, weight=weight, screen=Screen.BY_COLUMN, aspect=Given.UNIT
        )


def _scaled_by_a_note(block: BlockValues, forces: _Columns) -> Iterator[Doubt]:
    """Such as "×10 kN"."""
    notes = [note for note in block.block.notes[:MOST_NOTES] if pattern("multiplier").search(narrow(note))]
    if notes and forces:
        readings = [_confirmed(block, forces), unworkable(say("doubts.multiplied"))]
        question = say("doubts.multiplier", note=brief(notes[0], 80))
        yield column_doubt(block, "scale", list(forces), question, readings, np.arange(block.n), aspect=Given.UNIT)


def _letters(block: BlockValues) -> Iterator[Doubt]:
    """In a header, (N) may be the symbol for axial force, and (T) may stand for tension."""
    stated = _columns(block, (FORCE,), (Origin.HEADER,))
    newtons = {column: found for column, found in stated.items() if found.unit == unit("N")}
    yield from _doubt(block, "newtons", newtons, {unit("kN"): say("doubts.letter", letter="N")})
    for column, found in stated.items():
        if found.heading.field == "Nd" and found.unit == unit("tf") and re.search(r"\bT\b", narrow(found.heading.text)):
            target = Target("Nd", unit("kN"), Sign.TENSION)
            other = replace(remapped(block, say("doubts.tension_in_kN"), {column: target}), rescales=True)
            question = f"{say('doubts.letter', letter='T')} {say('doubts.which_unit')}"
            readings = [_confirmed(block, {column: found}), other]
            yield column_doubt(block, "unit", [column], question, readings, aspect=Given.UNIT)


def _stated_force(text: str) -> float:
    noted = noted_units([text]).get(FORCE, [])
    return noted[0].unit.factor if len(noted) == 1 and noted[0].likely else np.nan


def _units_of_rows(block: BlockValues) -> Floats:
    """The size of the unit of force that each row has for itself: in a cell of its own, or in the last line above."""
    own, factors = block.block, np.full(block.n, np.nan)
    for row, text in own.lines_between[:MOST_NOTES]:
        if (factor := _stated_force(text)) > 0:
            factors[own.rows > row] = factor
    for column, heading in own.headings.items():
        if not heading.field and heading.heeded and not block.reader.plain(column):
            codes, cells = block.reader.distinct(column)
            label = f"{heading.text}: " if pattern("units_label").match(heading.text) else ""
            texts = [label + typed(cell) if isinstance(cell, str) else "" for cell in cells]
            said = np.array([_stated_force(text) if "単位" in text or "nit" in text else np.nan for text in texts])
            factors = np.where(said[codes] > 0, said[codes], factors)
    return factors


def _row_by_row(block: BlockValues, factors: Floats) -> Iterator[Doubt]:
    """Some rows say that their forces are in a unit other than their column's."""
    forces = _columns(block, (FORCE, MOMENT), (Origin.HEADER, Origin.MAPPED, Origin.NOTE, Origin.DEFAULT))
    forces = {c: found for c, found in forces.items() if found.origin != Origin.MAPPED or found.heading.from_job}
    shear = next((column for column, found in forces.items() if found.heading.field in SHEARS), None)
    own = forces[shear].unit if shear is not None else None
    if shear is not None and own and (factors > 0).any():
        scale, key = np.where(factors > 0, factors / own.factor, 1), topic_key("rows", block.block.headings[shear])
        values = {found.heading.field: block.table.values[found.heading.field] * scale for found in forces.values()}
        each_own = replace(choice(key, "own", say("doubts.rows_own"), values), rescales=True)
        readings = [choice(key, "column", say("doubts.rows_column", unit=pretty(own.text))), each_own]
        yield column_doubt(block, "rows", [shear], say("doubts.rows"), readings, screen=Screen.BY_ROW)
