"""Cells speak too: a column of 2-D13@200 is stirrups, and SD345 is a grade wherever it stands."""

import re
from collections.abc import Iterator

import numpy as np

from sendan.schedules.meaning.cell_contents import CellContent, content_of
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.helper_columns import MAIN_BARS, STIRRUP_FIELDS
from sendan.schedules.meaning.qualifiers import without_qualifiers
from sendan.schedules.meaning.terms import simplified, speaks_of, terms_called
from sendan.schedules.meaning.word_lists import meanings, pattern
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.numbers import read_quantity


def by_their_content(columns: Columns) -> Iterator[Candidate]:
    """Under a header that is vague, as "Rebar" is over SD345, the shape completes it. Elsewhere it is only a guess."""
    for column, heading in columns.free_with("", "id", "kind", "As", "Aw", "Vd", "legs", "s", "bar-spacing").items():
        header = heading.header
        is_other = speaks_of(header.whole, *terms_called("not_inputs")) or header.likeness == Likeness.GARBLED
        is_other |= heading.likeness == Likeness.REPLACED
        if not columns.block.export and not is_other and (field := _field(columns, column, heading)):
            is_vague = bool(heading.field) or (not header.unknown and heading.qualifiers.face)
            if field != heading.field:
                yield from columns.read_as(column, field, Evidence.IN_CONTEXT if is_vague else Evidence.INFERRED)


def _field(columns: Columns, column: int, heading: Heading) -> str:
    terms, has_main_bars = simplified(heading.header.terms), columns.having(*MAIN_BARS)
    is_a_size = "size" in terms and any(
        content_of(text) == CellContent.WIDTH_BY_DEPTH for text in columns.texts(column)
    )
    match CellContent.WIDTH_BY_DEPTH if is_a_size else columns.content(column):
        case CellContent.STEEL_GRADES:
            beside = columns.headings.get(column - 1, Heading("")).field
            is_of_stirrups = "stirrups" in terms or (beside in STIRRUP_FIELDS and bool(columns.having("fy")))
            return "fwy" if is_of_stirrups else "fy"
        case CellContent.CONCRETE_GRADES:
            return "fck"
        case CellContent.WIDTH_BY_DEPTH if (
            heading.field in ("", "id") and not columns.having("bw", "bxh") and not terms & {"diameter", "pile", "wall"}
        ):
            # With no hoops, it may be a slab round a column of that size.
            return "" if columns.block.is_of_punching else "bxh"
        case CellContent.STIRRUPS if heading.field in ("", "Vd"):
            return "Aw"
        case CellContent.STIRRUPS | CellContent.SPACED_BARS if heading.field in ("legs", "s") and "stirrups" in terms:
            return "Aw"
        case CellContent.COUNTED_BARS | CellContent.SPACED_BARS if heading.field == "bar-spacing":
            return "As"
        case CellContent.SPACED_BARS if heading.field in ("", "Vd"):
            # Beside a slab's main bars, they are as likely its distribution bars.
            is_beam = any(columns.content(other) == CellContent.COUNTED_BARS for other in has_main_bars)
            units = (each.unit for each in columns.free_with("").values())
            has_unread_area = any(unit and columns.header_reader.fits("As", unit) for unit in units)
            is_main = heading.qualifiers.face or not (has_main_bars or has_unread_area or terms & {"shear", "stirrups"})
            return "As" if is_main else "Aw" if is_beam or terms & {"shear", "stirrups"} else ""
        case CellContent.COUNTED_BARS if not heading.field and heading.likeness != Likeness.STIRRUPS:
            return "As"
    return ""


def names_without_a_header(columns: Columns) -> Iterator[Candidate]:
    """The words down a table's first column are its members' names, and those such as 地震時 its load cases."""
    for place, (column, heading) in enumerate(list(columns.headings.items())[:2] if not columns.block.export else ()):
        is_vague = re.fullmatch(r"\(\w+\)", heading.text) or pattern("item").fullmatch(heading.word)
        if is_vague and column in columns.free_with("") and columns.content(column) == CellContent.WORDS:
            are_loads = all(without_qualifiers("".join(text.split()))[1].load for text in columns.texts(column))
            if are_loads or not place:
                yield from columns.read_as(column, "case" if are_loads else "id", Evidence.LESSER)


def parameters(columns: Columns) -> Iterator[Candidate]:
    """A code's parameter such as z or ν, over numbers of its size. Of two columns with its name, neither is it."""
    header_reader = columns.header_reader
    for name, entry in meanings()["parameters"].items():
        phrases = {
            c: header_reader.phrase(each.text) for c, each in columns.free.items() if header_reader.is_ambiguous(name)
        }
        named = [c for c, phrase in phrases.items() if phrase.text in entry["names"] and not phrase.asides]
        if len(named) == 1 and not columns.having(name):
            heading = columns.headings[named[0]]
            if (not heading.unit or header_reader.fits(name, heading.unit)) and _largest(columns, *named) <= entry[
                "most"
            ]:
                bare = Heading(heading.text, name, heading.unit, heading.name, word=heading.word, header=heading.header)
                yield Candidate(named[0], bare, Evidence.IN_CONTEXT)


def _largest(columns: Columns, column: int) -> float:
    """NaN where the column holds anything but numbers."""
    quantities = [read_quantity(text.replace(",", ".")) for text in columns.texts(column)]
    return float(np.max([abs(each[0]) if each and not each[1] else np.nan for each in quantities], initial=0))
