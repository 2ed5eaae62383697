"""Rules that look at a column's cells: 2-D13@200 is stirrups, and SD345 is a grade, under any header."""

import re
from collections.abc import Iterator

import numpy as np

from sendan.fields import member_fields
from sendan.schedules.meaning.cell_contents import CellContent, content_of
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.helper_columns import MAIN_BARS, STIRRUP_FIELDS
from sendan.schedules.meaning.qualifiers import without_qualifiers
from sendan.schedules.meaning.terms import simplified, speaks_of, terms_called
from sendan.schedules.meaning.word_lists import key, meanings, pattern, shape_named
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.numbers import read_quantity


def by_their_content(columns: Columns) -> Iterator[Candidate]:
    """The cells complete a vague header, such as "Rebar" over SD345. Under an unknown header they give a guess."""
    for column, heading in columns.free_with("", "id", "kind", "As", "Aw", "Vd", "legs", "s", "bar-spacing").items():
        header = heading.header
        is_other = speaks_of(header.whole, *terms_called("not_inputs")) or header.likeness == Likeness.GARBLED
        is_other |= heading.likeness == Likeness.REPLACED
        if not columns.block.export and not is_other and (field := _field_by_content(columns, column, heading)):
            is_vague = bool(heading.field) or (not header.unknown and heading.qualifiers.face)
            if field != heading.field:
                yield from columns.read_as(column, field, Evidence.IN_CONTEXT if is_vague else Evidence.INFERRED)


def _field_by_content(columns: Columns, column: int, heading: Heading) -> str:
    """The field that a column's cells suggest, or an empty string."""
    terms = simplified(heading.header.terms)
    is_a_size = "size" in terms and CellContent.WIDTH_BY_DEPTH in map(content_of, columns.texts(column))
    match CellContent.WIDTH_BY_DEPTH if is_a_size else columns.content(column):
        case CellContent.STEEL_GRADES:
            return "fwy" if _is_grade_of_stirrups(columns, column, terms) else "fy"
        case CellContent.CONCRETE_GRADES:
            return "fck"
        case CellContent.WIDTH_BY_DEPTH if _may_be_section_size(columns, heading, terms):
            return "bxh"
        case CellContent.STIRRUPS if heading.field in ("", "Vd") or _is_lone_spacing(columns, heading):
            return "Aw"
        case CellContent.STIRRUPS | CellContent.SPACED_BARS if heading.field in ("legs", "s") and "stirrups" in terms:
            return "Aw"
        case CellContent.COUNTED_BARS | CellContent.SPACED_BARS if heading.field == "bar-spacing":
            return "As"
        case CellContent.SPACED_BARS if heading.field in ("", "Vd"):
            return _field_of_spaced_bars(columns, heading, terms)
        case CellContent.COUNTED_BARS if not heading.field and heading.likeness != Likeness.STIRRUPS:
            return "As"
    return ""


def _is_grade_of_stirrups(columns: Columns, column: int, terms: frozenset[str]) -> bool:
    """Its header says so, or it stands just right of the stirrups and the main bars have a grade of their own."""
    beside = columns.headings.get(column - 1, Heading("")).field
    return "stirrups" in terms or (beside in STIRRUP_FIELDS and bool(columns.having("fy")))


def _may_be_section_size(columns: Columns, heading: Heading, terms: frozenset[str]) -> bool:
    """In a table of punching, 400×400 is the size of the column under the slab, and not a section."""
    if heading.field not in ("", "id") or columns.having("bw", "bxh") or terms & {"diameter", "pile", "wall"}:
        return False
    return not columns.block.is_of_punching


def _is_lone_spacing(columns: Columns, heading: Heading) -> bool:
    """Whether a column is headed as the stirrups' spacing, and no other gives their bars."""
    return heading.field == "s" and not columns.having("Aw")


def _field_of_spaced_bars(columns: Columns, heading: Heading, terms: frozenset[str]) -> str:
    """Bars such as D13@200 may be a slab's main bars, a beam's stirrups, or distribution bars, which are not read."""
    main_bars, is_for_shear = columns.having(*MAIN_BARS), terms & {"shear", "stirrups"}
    units = (each.unit for each in columns.free_with("").values())
    has_unread_area = any(unit and columns.header_reader.fits("As", unit) for unit in units)
    if heading.qualifiers.face or not (main_bars or has_unread_area or is_for_shear):
        return "As"
    is_beam = any(columns.content(other) == CellContent.COUNTED_BARS for other in main_bars)
    return "Aw" if is_beam or is_for_shear else ""


def kinds_and_shapes(columns: Columns) -> Iterator[Candidate]:
    """Beside other names, a column "Member" of only 大梁 and 柱 gives their kind, and one of shapes their shape."""
    kinds = {key(word) for words in member_fields()["kind"].choices for word in words}
    for column, heading in columns.free_with("id").items():
        texts, others = columns.texts(column), columns.having("id", "station").keys() - {column}
        if not texts or not others or heading.header.terms - {"member", "section"}:
            continue
        if all(map(shape_named, texts)) and not columns.having("shape"):
            yield from columns.read_as(column, "shape", Evidence.IN_CONTEXT)
        elif kinds.issuperset(map(key, texts)) and len(columns.having("id")) > 1 and not columns.having("kind"):
            yield from columns.read_as(column, "kind", Evidence.IN_CONTEXT)


def names_without_a_header(columns: Columns) -> Iterator[Candidate]:
    """The words down a table's first column are its members' names, and those such as 地震時 its load cases."""
    for place, (column, heading) in enumerate(list(columns.headings.items())[:2] if not columns.block.export else ()):
        is_vague = re.fullmatch(r"\(\w+\)", heading.text) or pattern("item").fullmatch(heading.word)
        if is_vague and column in columns.free_with("") and columns.content(column) == CellContent.WORDS:
            are_loads = all(without_qualifiers("".join(text.split()))[1].load for text in columns.texts(column))
            if are_loads or not place:
                yield from columns.read_as(column, "case" if are_loads else "id", Evidence.LESSER)


def parameters(columns: Columns) -> Iterator[Candidate]:
    """Read a code's parameter, such as z or ν, if exactly one column has its name and the numbers are small enough."""
    header_reader = columns.header_reader
    for name, entry in meanings()["parameters"].items():
        phrases = {
            c: header_reader.phrase(each.text) for c, each in columns.free.items() if header_reader.is_ambiguous(name)
        }
        named = [c for c, phrase in phrases.items() if phrase.text in entry["names"] and not phrase.asides]
        if len(named) == 1 and not columns.having(name):
            heading = columns.headings[named[0]]
            unit_fits = not heading.unit or header_reader.fits(name, heading.unit)
            if unit_fits and _largest(columns, *named) <= entry["most"]:
                bare = Heading(heading.text, name, heading.unit, heading.name, word=heading.word, header=heading.header)
                yield Candidate(named[0], bare, Evidence.IN_CONTEXT)


def _largest(columns: Columns, column: int) -> float:
    """NaN where the column holds anything but numbers."""
    quantities = [read_quantity(text.replace(",", ".")) for text in columns.texts(column)]
    return float(np.max([abs(each[0]) if each and not each[1] else np.nan for each in quantities], initial=0))
