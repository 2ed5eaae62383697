"""``--like``: the meanings that an earlier job file gave to the same headers."""

from collections.abc import Iterator
from dataclasses import replace

from sendan.schedules.meaning.axial_sign import noted_signs
from sendan.schedules.meaning.noted_units import noted_units
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence


def earlier_meanings(columns: Columns) -> Iterator[Candidate]:
    """A unit or a sign that this file states wins. A column that this file clearly names is never ignored."""
    meanings, notes = columns.header_reader.earlier_meanings, columns.block.notes
    for column, heading in columns.free.items():
        if (target := meanings.get(heading.name)) and (target.field or not heading.header.senses):
            unit = None if heading.unit or noted_units(notes) else target.unit
            sign = None if heading.sign or noted_signs(notes) else target.sign
            named = columns.header_reader.declared_as(heading, replace(target, unit=unit, sign=sign))
            yield Candidate(column, replace(named, from_job=True), Evidence.DECLARED)


def bent_bars_with_ignored_spacing(columns: Columns) -> Iterator[Candidate]:
    """If a job file ignores the spacing of bent-up bars, their area is not read either."""
    ignored = (each for each in columns.having("").values() if each.from_job)
    if any(sense.field == "sb" for each in ignored for sense in each.header.senses):
        for column in columns.free_with("Ab"):
            yield from columns.read_as(column, "", Evidence.LAYOUT)
