"""Headers that name the moment where the run checks bending. Under a check of shear alone they are left unread."""

from collections.abc import Iterator

from sendan.schedules.meaning.cell_contents import CellContent
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.qualifiers import LESSER_AXES
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.registry import MOMENT
from sendan.units.spelling import narrow


def moments_to_check(columns: Columns) -> Iterator[Candidate]:
    """A hogging and a sagging moment are both read. Any other, such as Mx or Mmax, is read if it is the only one."""
    fields = columns.header_reader.fields
    if "Md" not in fields or not fields["Md"].demand or columns.block.export:
        return
    moments = {
        column: heading
        for column, heading in columns.free.items()
        if _names_a_moment(heading) and columns.content(column) != CellContent.WORDS
    }
    for column, heading in moments.items():
        if heading.face_of_moment:
            yield from _as_moment(columns, column, Evidence.IN_CONTEXT)
        elif len(moments) == 1 and heading.qualifiers.axis not in LESSER_AXES and heading.qualifiers.load != "min":
            yield from _as_moment(columns, column, Evidence.LESSER)


def _as_moment(columns: Columns, column: int, evidence: Evidence) -> Iterator[Candidate]:
    """The word for hogging or sagging is then understood, and M3 is no cubic metre."""
    read = columns.header_reader.as_field(columns.headings[column], "Md")
    remarks = tuple(each for each in read.remarks if not pattern("word_for_a_face").fullmatch(each))
    return columns.read_as(column, "Md", evidence, remarks=remarks, unit=None if _is_m3(read) else read.unit)


def _is_m3(heading: Heading) -> bool:
    return narrow(heading.header.own) == "M3"


def _names_a_moment(heading: Heading) -> bool:
    text, header = narrow(heading.text), heading.header
    if heading.field not in ("", "Md") or heading.is_one_load:
        return False
    if pattern("major_moment").match(text):
        return header.unit is None or header.unit.dimension == MOMENT or _is_m3(heading)
    is_named = not header.unknown and any(sense.field == "Md" for sense in header.senses)
    return is_named and not pattern("moment_capacity").search(text)
