"""Choosing one candidate for each column: the strongest evidence wins, and a weak one only fills a gap."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from sendan.fields import SHEARS, parameter_twins
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.cell_contents import CellContent
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.helper_columns import SECOND_DIRECTION, TEXT_FIELDS
from sendan.schedules.meaning.qualifiers import LESSER_AXES
from sendan.schedules.meaning.word_lists import meanings, pattern, patterns
from sendan.schedules.plan import (
    from_cells,
    from_earlier_job,
    from_layouts,
    from_moments,
    from_neighbours,
    from_punching,
    from_symbols,
    from_words,
)
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence, Rule
from sendan.schedules.plan.from_words import LETTERED_AXES, OF_A_FACE, OF_A_LAYER

#: Where two rules have equal evidence for one column, the earlier here wins.
RULES: tuple[Rule, ...] = (
    from_layouts.programs,
    from_words.declared,
    from_earlier_job.earlier_meanings,
    from_earlier_job.bent_bars_with_ignored_spacing,
    from_layouts.known_layouts,
    from_punching.slabs,
    from_cells.parameters,
    from_cells.by_their_content,
    from_cells.kinds_and_shapes,
    from_neighbours.numbered_loads,
    from_neighbours.sets_of_stirrups,
    from_neighbours.counts_of_layers,
    from_neighbours.total_of_main_bars,
    from_neighbours.bars_with_legs,
    from_neighbours.sizes_with_a_count,
    from_neighbours.sizes_beside_an_area,
    from_neighbours.parts_of_bars,
    from_symbols.symbols_with_two_uses,
    from_words.own_words,
    from_moments.moments_to_check,
    from_cells.names_without_a_header,
)
_SUFFIXES = {"top": "_top", "outer": "_top", "bottom": "_bottom", "inner": "_bottom"}
_LIKE_A_FIELD = dict.fromkeys(SHEARS, Likeness.SHEAR) | {"Nd": Likeness.AXIAL}
Headings = dict[int, Heading]


def resolve(block: Block, header_reader: HeaderReader) -> Headings:
    """The final heading of each column. If two numeric columns still share a field, Sendan asks about them later."""
    columns = Columns(replace(block, headings=_with_ends_of_columns(block.headings)), header_reader)
    candidates = [candidate for rule in RULES for candidate in rule(columns)]
    chosen: dict[int, Candidate] = {}
    for evidence in reversed(Evidence):
        equals = [each for each in candidates if each.evidence == evidence and each.column not in chosen]
        stronger = [each.heading for each in chosen.values()]
        for candidate in equals:
            if evidence >= Evidence.STATED or _fills_a_gap(candidate, stronger, equals):
                chosen.setdefault(candidate.column, candidate)
    headings = {
        column: replace(chosen[column].heading, inferred=chosen[column].evidence == Evidence.INFERRED)
        if column in chosen
        else _unread(column, columns)
        for column in columns.headings
    }
    twins = SECOND_DIRECTION | parameter_twins(header_reader.fields)
    for narrow_down in (partial(_directions, twins=twins), _second_moment, _faces, _layers):
        renamed = narrow_down(headings)
        headings |= {c: each for c, each in renamed.items() if not each.field or header_reader.is_built_in(each.field)}
    return _with_second_name(_without_duplicate_fields(headings), columns)


def _fills_a_gap(candidate: Candidate, stronger: list[Heading], equals: list[Candidate]) -> bool:
    """Whether no stronger candidate gives this field. If two columns are guessed to be one field, neither is taken."""
    heading, others = candidate.heading, list(stronger)
    if candidate.evidence == Evidence.INFERRED and heading.field != "id":
        others += [
            each.heading for each in equals if each.column != candidate.column and each.heading.field == heading.field
        ]
    fields = (heading.field, *meanings()["gives_way_to"].get(heading.field, ()))
    return not any(other.field in fields and not _are_apart(heading, other) for other in others)


def _are_apart(one: Heading, other: Heading) -> bool:
    """Whether two columns are said to hold at different places, on different faces or under different loads."""
    shared = one.qualifiers.kinds & other.qualifiers.kinds
    is_sibling = one.header.qualified and other.header.qualified and one.tags[:1] == other.tags[:1] != ()
    return any(one.qualifiers.words(kind) != other.qualifiers.words(kind) for kind in shared) or is_sibling


def _unread(column: int, columns: Columns) -> Heading:
    heading = columns.headings[column]
    unread = columns.header_reader.as_field(heading, "")
    if heading.field in ("rho", "Aw/s"):  # the author's own working
        return replace(unread, likeness=Likeness.HARMLESS)
    named = next((_LIKE_A_FIELD.get(sense.field) for sense in heading.header.senses), None)
    if named and unread.likeness == Likeness.NOTHING:  # a force's name, with words that were not understood
        return replace(unread, likeness=named)
    bars = (CellContent.COUNTED_BARS, CellContent.SPACED_BARS)
    if unread.likeness == Likeness.AXIAL and columns.content(column) in bars:
        return replace(unread, likeness=Likeness.NOTHING)
    # On a beam kN/m is a load. Beside a slab's shear in kN/m, it may be another force.
    units = {each.unit.dimension for each in columns.having(*SHEARS).values() if each.unit}
    is_like_the_shear = unread.likeness == Likeness.NOTHING and unread.unit and unread.unit.dimension in units
    return replace(unread, likeness=Likeness.FORCE) if is_like_the_shear else unread


def _with_ends_of_columns(headings: Headings) -> Headings:
    """Where shears or stirrups have a top and a bottom, those are a column's two ends, and not a beam's faces."""
    faced = {c: heading for c, heading in headings.items() if heading.qualifiers.face in ("top", "bottom")}
    if not any(heading.field in (*SHEARS, "Nd", "Aw", "s") for heading in faced.values()):
        return headings
    ends = {}
    for column, heading in faced.items():
        said = heading.qualifiers
        typed = tuple(("place" if kind == "face" else kind, text) for kind, text in said.typed)
        place = "head" if said.face == "top" else "foot"
        ends[column] = replace(heading, qualifiers=replace(said, face="", place=place, typed=typed))
    return headings | ends


def _having(headings: Headings, *fields: str) -> list[Heading]:
    return [heading for heading in headings.values() if heading.field in fields]


def _free(headings: Headings, fields: Iterable[str]) -> Headings:
    return {c: heading for c, heading in headings.items() if heading.field in fields and not heading.mapped}


def _directions(headings: Headings, twins: dict[str, str]) -> Headings:
    """Two shears at right angles act on one section, unless each direction has a section of its own."""
    order = ["", *patterns()["qualifiers"]["axis"]]
    axes = sorted({heading.qualifiers.axis for heading in _having(headings, *SHEARS)}, key=order.index)
    axes = axes if axes[-1:] and axes[-1] in LESSER_AXES else list(filter(None, axes))
    if len(axes) != 2 or any(heading.qualifiers.axis for heading in _having(headings, "bw", "h", "d", "D", "bxh")):
        return {}
    return {
        column: replace(heading, field=twins[heading.field])
        for column, heading in _free(headings, twins).items()
        if heading.qualifiers.axis == axes[1] and not (heading.field == "Md" and axes[1] in LETTERED_AXES)
    }


def _second_moment(headings: Headings) -> Headings:
    """Beside another moment, one about the minor axis is Md2, even if there is only one shear."""
    moments = _free(headings, ["Md"])
    second = {c: replace(each, field="Md2") for c, each in moments.items() if each.qualifiers.axis in LESSER_AXES}
    has_own_section = any(heading.qualifiers.axis for heading in _having(headings, *SHEARS, "bw", "h", "d", "D", "bxh"))
    return {} if has_own_section or len(second) == len(moments) else second


def _faces(headings: Headings) -> Headings:
    """Bars of one face alone stay the tension steel, and a moment of the other sign is then a doubt."""
    totals = {c: each for c, each in _free(headings, ["As"]).items() if each.qualifiers.face == "total"}
    found = {column: replace(heading, field="As_total") for column, heading in totals.items()}
    faced = {c: each for c, each in _free(headings, OF_A_LAYER).items() if each.qualifiers.face in _SUFFIXES}
    in_tension = {each.qualifiers.face for each in faced.values() if "tension" in each.header.terms}
    if len(in_tension) == 1 and not _having(headings, "Md"):
        return found | {c: _displaced(each) for c, each in faced.items() if each.qualifiers.face not in in_tension}
    named = {heading.field.removeprefix("As") for heading in _having(headings, "As_top", "As_bottom")}
    named |= {_SUFFIXES.get(each.qualifiers.face, "") for each in _having(headings, "As", "bar_count", "bar-spacing")}
    for column, heading in headings.items() if {"_top", "_bottom"} <= named else ():
        field, dash, lot = heading.field.partition("-more")
        if field in OF_A_FACE and not heading.mapped and heading.qualifiers.face in _SUFFIXES:
            found[column] = replace(heading, field=field + _SUFFIXES[heading.qualifiers.face] + dash + lot)
    return found


def _layers(headings: Headings) -> Headings:
    found = {}
    for column, heading in headings.items():
        bars = re.fullmatch(r"((?:As|bar_count|bar-spacing)(_top|_bottom|))(-more|)", heading.field)
        if bars and heading.qualifiers.layer == "second" and not heading.mapped:
            first = _having(headings, f"As{bars[2]}", f"bar_count{bars[2]}")
            if any(each.qualifiers.layer != "second" for each in first):
                found[column] = replace(heading, field=f"{bars[1]}-layer2{bars[3]}", remarks=())
    return found


def _without_duplicate_fields(headings: Headings) -> Headings:
    """One column gives each text. A column that the user has named takes its field from the others at its place."""
    decided = dict(headings)
    for name in {heading.field for heading in headings.values() if heading.field}:
        rivals = {column: heading for column, heading in headings.items() if heading.field == name}
        best = min(rivals.values(), key=lambda heading: (not heading.mapped, heading.inferred, heading.rank))
        for column, heading in rivals.items():
            places = {best.qualifiers.place, heading.qualifiers.place} - {""}
            if heading is not best and (
                name in TEXT_FIELDS or (best.mapped and not heading.mapped and len(places) < 2)
            ):
                decided[column] = _displaced(heading)
    return decided


def _with_second_name(headings: Headings, columns: Columns) -> Headings:
    """Keep a second column of ids as ``unique_name``, because a table of forces may name members by either."""
    for column, heading in {} if _having(headings, "unique_name") else headings.items():
        if heading.likeness == Likeness.REPLACED and columns.headings[column].field == "id" and not heading.mapped:
            is_mark = heading.header.terms & {"name", "number"} and columns.content(column) != CellContent.NUMBERS
            if pattern("element").match(heading.text) or (is_mark and not columns.block.has_forces):
                return headings | {column: replace(heading, field="unique_name")}
    return headings


def _displaced(heading: Heading) -> Heading:
    """A column whose field went to another column. A force is never dropped silently: Sendan asks about it."""
    if heading.field == "Vd" and heading.of_export:
        return replace(heading, field="Vd2")
    likeness = _LIKE_A_FIELD.get(heading.field, Likeness.REPLACED)
    return replace(heading, field="", likeness=likeness)
