"""The fields that the code needs and no column gives, gathered for one panel, with the reader's proposals."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sendan.app.user_choices import GivenAnswer, UserChoices
from sendan.checks.run import Run
from sendan.errors import SendanError
from sendan.fields import Field, member_fields
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.doubt import Answer
from sendan.schedules.doubts.missing_fields import KEY
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.column_meanings import Target, read_target
from sendan.units.numbers import is_bare_number
from sendan.units.output_units import in_place_of

# What is asked for where no table was found, and how far down a sheet its headers are then sought.
_USUAL_FIELDS = ("bw", "h", "d", "As", "Aw", "s", "fck", "fwy", "Vd")
_TOP_ROWS = 50
_MOST_COLUMNS = 200


class MissingField(NamedTuple):
    """A bare number in its box is in ``unit``. ``proposed`` is the header of the column that the reader proposes."""

    name: str
    label: str
    unit: str = ""
    proposed: str = ""


@dataclass(frozen=True)
class MissingFields:
    """``columns`` holds the header of each unread column, and its first value.

    ``sentences`` are the rows' faults that say no more than the panel does.
    """

    fields: list[MissingField]
    columns: dict[str, str]
    sentences: frozenset[str] = frozenset()

    @cached_property
    def has_proposals(self) -> bool:
        return any(field.proposed for field in self.fields)

    def covers(self, fault: str) -> bool:
        return fault.endswith(tuple(self.sentences))

    def filled(self, choices: UserChoices, headers: list[str], values: list[str]) -> UserChoices:
        """The choices with a column or a value for each field. A field that has neither stays missing."""
        before, meanings = choices, dict[str, str]()
        for field, header, value in zip(self.fields, headers, values, strict=True):
            if value.strip():
                with_unit = f"{value.strip()} {field.unit}" if is_bare_number(value.strip()) else value
                choices = choices.with_answer(GivenAnswer((Answer("set", field.name, with_unit.strip()),)))
            elif header:
                if meanings.setdefault(header, field.name) != field.name:
                    raise SendanError(say("app.column_twice", header=brief(header)))
                target = Target(field.name, proposed=header == field.proposed)
                choices = choices.with_answer(GivenAnswer((Answer("map", header, str(target)),)))
        if choices == before:
            raise SendanError(say("app.nothing_filled"))
        return choices


def _missing(field: Field, proposed: str = "") -> MissingField:
    return MissingField(field.name, str(field.label), in_place_of(field.unit).text, proposed)


def missing_in_run(run: Run) -> MissingFields:
    """A row's faults name only the inputs that its calculation has reached, so the reader's own list is added."""
    known, table = run.schedule.fields, run.schedule.table
    sentences = _fields_in_faults(run)
    is_asked = any(question.key == KEY for question in run.questions)
    doubts = [doubt for doubt in table.doubts if is_asked and doubt.key == KEY]
    proposals = [
        _missing(known[read_target(answer.value, str).field], answer.name)
        for doubt in doubts
        for answer in doubt.readings[1].answers
    ]
    named = [field for name, field in known.items() if any(f"{name} ({field.label})" in d.question for d in doubts)]
    others = {field.name: _missing(field) for field in (*named, *sentences.values())}
    proposed = {field.name for field in proposals}
    fields = [*dict.fromkeys(proposals), *(field for name, field in others.items() if name not in proposed)]
    columns = _unread_columns(run) if fields else {}
    order = {name: place for place, name in enumerate(known)}
    columns |= {field.proposed: "" for field in proposals if field.proposed not in columns}
    return MissingFields(sorted(fields, key=lambda field: order.get(field.name, 0)), columns, frozenset(sentences))


def _fields_in_faults(run: Run) -> dict[str, Field]:
    """Each sentence among the faults which says that a field has no column, with that field."""
    has_fault = run.remarks.has[Level.FAULT]
    faults = "\n".join(set(run.remarks.texts[Level.FAULT][has_fault].tolist())) if has_fault.any() else ""
    return {
        sentence: field
        for part in run.parts
        for name, field in part.code.fields.items()
        if (sentence := say("reading.no_column", name=name, label=field.label)) in faults
    }


def _unread_columns(run: Run) -> dict[str, str]:
    """The header of each column that gives no field, with its first value."""
    return {
        heading.label: _first_value(block.grid, column, block.rows[:_TOP_ROWS].tolist())
        for block in run.schedule.table.blocks
        for column, heading in block.headings.items()
        if heading.label and not heading.field
    }


def missing_in_grid(grid: Grid) -> MissingFields:
    """For a sheet in which no table was found. Its headers are taken to be the top line with the most words."""
    top = grid.cells[:_TOP_ROWS, :_MOST_COLUMNS].tolist()
    lines = [{c: typed(cell) for c, cell in enumerate(line) if typed(cell) and not is_number(cell)} for line in top]
    row = max(range(len(lines)), key=lambda each: len(lines[each]), default=None)
    if row is None or len(lines[row]) < 2:
        return MissingFields([], {})
    below = list(range(row + 1, len(top)))
    fields = [MissingField("id", say("pages.member")), *(_missing(member_fields()[name]) for name in _USUAL_FIELDS)]
    return MissingFields(fields, {header: _first_value(grid, c, below) for c, header in lines[row].items()})


def _first_value(grid: Grid, column: int, rows: list[int]) -> str:
    return brief(next(filter(None, (typed(grid.cells[row, column]) for row in rows)), ""), 20)
