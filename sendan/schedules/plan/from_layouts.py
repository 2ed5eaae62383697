"""Layouts that are known by several headers together: those of ``meanings.toml``, and the programs' exports."""

from collections.abc import Iterator
from dataclasses import replace

from sendan.schedules.exports.header_words import words_of
from sendan.schedules.exports.recognition import layout_of
from sendan.schedules.meaning.analysis_programs import exported_heading
from sendan.schedules.meaning.heading import Likeness
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, Qualifiers
from sendan.schedules.meaning.word_lists import meanings
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.registry import LENGTH


def known_layouts(columns: Columns) -> Iterator[Candidate]:
    """A heading above may still say which face some bars are on."""
    words = {heading.word for heading in columns.headings.values()}
    for layout in meanings()["layouts"].values():
        for column, heading in columns.free.items() if set(layout["needs"]) <= words else ():
            if target := layout["columns"].get(heading.word):
                face = heading.qualifiers.face
                said = Qualifiers(face=face, typed=(("face", face),)) if face else NO_QUALIFIERS
                said |= Qualifiers(layer="second", typed=(("layer", "2"),)) if "second" in target else NO_QUALIFIERS
                field = target.removesuffix(" second")
                yield from columns.read_as(column, field, Evidence.LAYOUT, qualifiers=said, tags=())


def programs(columns: Columns) -> Iterator[Candidate]:
    """Read the columns of a program's table, or of a table that resembles one, as that program means them."""
    layout, words = layout_of(columns.block), words_of(columns.block)
    if layout is None:
        yield from _force_along_y(columns, words)
        return
    has_own_shear = any(heading.mapped for heading in columns.having("Vd").values())
    for column, heading in columns.headings.items():
        word, exported = words[column], exported_heading(layout.name, words[column].upper())
        is_unused = (
            not columns.can_hold(column, exported.field) if exported else word in layout.unused and columns.block.export
        )
        if heading.mapped:
            of_export = exported is not None and heading.field == exported.field
            yield Candidate(column, replace(heading, of_export=of_export), Evidence.DECLARED)
        elif added := columns.header_reader.force_added_by_pack(word):
            yield from columns.read_as(column, added, Evidence.LAYOUT)
        elif word in layout.case_type | layout.component or is_unused:
            yield from columns.read_as(column, "", Evidence.LAYOUT, likeness=Likeness.REPLACED)
        elif exported and exported.field == "Vd" and has_own_shear:  # it is not dropped unsaid, but becomes a doubt
            yield from columns.read_as(column, "", Evidence.LAYOUT, likeness=Likeness.SHEAR, of_export=True)
        elif exported and columns.header_reader.exported_field(word.upper()):
            own = columns.header_reader.as_field(heading, exported.field)
            is_no_unit = word in ("m2", "m3") and own.unit and own.unit.dimension in (LENGTH**2, LENGTH**3)
            own = replace(own, unit=None if is_no_unit else own.unit, of_export=True, rank=exported.rank)
            yield Candidate(column, own, Evidence.LAYOUT)


def _force_along_y(columns: Columns, words: dict[int, str]) -> Iterator[Candidate]:
    """Beside Fx or Fz, and no section, an Fy with no unit is a force too."""
    if not columns.block.has_sections and {"fx", "fz"} & set(words.values()):
        for column, heading in columns.free_with("fy").items():
            if words[column] in ("fy", "") and not heading.unit:
                yield from columns.read_as(column, "", Evidence.LAYOUT, likeness=Likeness.SHEAR)
