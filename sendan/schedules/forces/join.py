"""Joining a table of forces to a table of sections."""

from collections.abc import Iterator, Mapping

import numpy as np

from sendan.arrays import Floats, Mask, Objects, Rows, groups, spread
from sendan.fields import SHEARS, Field, forces_beside_shear
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.doubt import Answer, Doubt, Weight, choice
from sendan.schedules.doubts.answers import Answers
from sendan.schedules.forces.section_lookup import IDS_ARE, FoundBy, Match, columns_of_forces, keys_of, match
from sendan.schedules.table import FORCES, OWN, Table

_NONE = -1


class _Pairs:
    """Each force with each section that it goes with, in the forces' order. ``section`` is -1 where there is none."""

    def __init__(self, matches: list[Match], codes: Rows) -> None:
        self._matches = matches
        sections = [each.rows or (_NONE,) for each in matches]
        sizes = np.array(list(map(len, sections)))
        counts = sizes[codes]
        self.force = np.repeat(np.arange(len(codes)), counts)
        self._codes = codes[self.force]
        turn = np.arange(len(self.force)) - (np.cumsum(counts) - counts)[self.force]
        every = np.array([row for rows in sections for row in rows], dtype=np.intp)
        self.section = every[(np.cumsum(sizes) - sizes)[self._codes] + turn]
        self.is_one_of_several = counts[self.force] > 1
        self.twins = [row for each in matches for row in each.twins]

    def by(self, how: FoundBy) -> Mask:
        return np.array([each.by == how for each in self._matches])[self._codes]


def _without_forces(sections: Table, forces: Table, pairs: _Pairs, has_own: Mask) -> Rows:
    """A plain repeat of a section that got its forces has nothing of its own to check."""
    left = np.setdiff1d(np.flatnonzero(~has_own), pairs.section)
    if sections.values.keys() & SHEARS:
        return left
    stations = sections.text("station") if "station" in forces.texts else [""] * sections.n
    keys = list(zip(keys_of(sections), sections.text("unique_name"), stations, strict=True))
    served = {keys[row] for row in [*np.unique(pairs.section[pairs.section >= 0]).tolist(), *pairs.twins]}
    faulty = sections.remarks.has[Level.FAULT]
    return np.array([row for row in left.tolist() if keys[row] not in served or faulty[row]], dtype=np.intp)


def join(
    sections: Table, forces: Table, assigned: Objects, answers: Answers, fields: Mapping[str, Field]
) -> tuple[Table, list[str]]:
    """The joined table: sections that have their own forces, then each force at each place, then the other sections."""
    of_forces = columns_of_forces(fields)
    pairs = _Pairs(*match(sections, forces, assigned, answers, of_forces))
    matched = pairs.section
    has_own = sections.has_shear()
    own, left = np.flatnonzero(has_own), _without_forces(sections, forces, pairs, has_own)
    section_of = np.concatenate([own, matched, left]).astype(np.intp)
    at = np.arange(len(matched)) + len(own)

    table = Table.empty(len(section_of), sections.blocks + forces.blocks)
    with_section = np.flatnonzero(section_of >= 0)
    table.overlay(with_section, sections, section_of[with_section], OWN)
    # The forces on a section's own row are one load case, and do not carry over to its others.
    borrowed = at[(matched >= 0) & has_own[np.maximum(matched, 0)]]
    lent = borrowed[np.abs(spread(table.value("Nd"), borrowed)) > 0]
    for name in of_forces & set(table.values):
        table.values[name][borrowed] = np.nan
    names = table.text("id").copy()
    scheduled = {name: table.values[name].copy() for name in forces_beside_shear(fields) if name in table.values}
    table.overlay(at, forces, pairs.force, FORCES)
    table.doubts += [doubt for name, own in scheduled.items() for doubt in _two_sources(table, name, own)]
    keeps_label = section_of < 0
    keeps_label[at] |= pairs.by(FoundBy.PROPERTY)
    table.texts["id"] = np.where(keeps_label, table.text("id"), names)
    _say_how(table, at, pairs, sections, forces)

    unloaded = np.arange(len(left)) + len(own) + len(matched)
    loaded = set(sections.text("id")[np.unique(matched[matched >= 0])])
    is_place = np.array([name in loaded for name in names[unloaded]], bool) & (table.text("station")[unloaded] != "")
    table.complain(unloaded[~is_place], "id", say("reading.no_forces"))
    table.complain(unloaded[is_place], "id", say("exports.no_forces_here"))
    shearless, axialless = (
        np.array([block.fields.isdisjoint(names) for block in forces.blocks])[forces.block_of[OWN, pairs.force]]
        for names in (SHEARS, ["Nd"])
    )
    split = np.union1d(np.flatnonzero(np.isin(own, matched[shearless])), np.intersect1d(lent, at[axialless]))
    table.complain(split, "Vd", say("reading.forces_in_two_places"))
    warnings = []
    if len(left):
        warnings.append(say("reading.sections_unmatched", ids=_listed(table, unloaded)))
    if (unmatched := pairs.by(FoundBy.NOTHING)).any():
        warnings.append(say("reading.forces_unmatched", ids=_listed(table, at[unmatched])))
        lacking = assigned[pairs.force[unmatched]]
        if (lacking != "").any() and not pairs.by(FoundBy.LABEL).any():
            warnings.append(say("exports.sections_lacking", names=_names(lacking[lacking != ""])))
    if len(shared := _on_several_storeys(sections, forces, pairs)):
        warnings.append(say("reading.shared_labels", ids=_listed(sections, shared)))
    return table, warnings


def _two_sources(table: Table, name: str, own: Floats) -> Iterator[Doubt]:
    """A section's row gives a force for all its load cases, and the table of forces gives another."""
    rows, key = np.flatnonzero((np.abs(own) > 0) & ~np.isclose(own, table.values[name], rtol=0.01)), f"source:{name}"
    for index, some in groups(table.block_of[OWN, rows]).items():
        readings = (
            choice(key, "forces", say("exports.from_forces")),
            choice(key, "schedule", say("exports.from_schedule"), {name: own[rows[some]]}),
        )
        block, question = table.blocks[index], say("exports.two_sources", name=name)
        yield Doubt(key, question, rows[some], readings, block, tuple(block.columns_of(name)[:1]), Weight.SAFEGUARD)


def _say_how(table: Table, at: Rows, pairs: _Pairs, sections: Table, forces: Table) -> None:
    """How each force found its section, or why it found none."""
    table.complain(at[pairs.by(FoundBy.NOTHING)], "id", say("reading.no_section"))
    table.complain(at[pairs.by(FoundBy.SEVERAL)], "id", say("reading.several_sections"))
    options = {by.value: Answer("answer", IDS_ARE, by.value) for by in (FoundBy.LABEL, FoundBy.PROPERTY)}
    table.complain(at[pairs.by(FoundBy.EITHER)], "id", say("exports.label_or_section", **options))
    if (assigned := pairs.by(FoundBy.PROPERTY)).any():
        names = sections.text("id")[pairs.section[assigned]]
        said = {name: say("exports.assigned", name=brief(name)) for name in set(names)}
        table.remarks.add(Level.NOTE, at[assigned], [said[name] for name in names])
    if (several := pairs.is_one_of_several).any():
        own, places = forces.text("station")[pairs.force[several]], sections.text("station")[pairs.section[several]]
        table.texts["station"][at[several]] = np.where((own == "") | (places == ""), own + places, own + " → " + places)
        table.remarks.add(Level.NOTE, at[several], say("exports.each_place"))


def _on_several_storeys(sections: Table, forces: Table, pairs: _Pairs) -> Rows:
    if "story" not in forces.texts or "story" in sections.texts:
        return np.arange(0)
    labelled = pairs.by(FoundBy.LABEL)
    served = set(zip(pairs.section[labelled].tolist(), forces.texts["story"][pairs.force[labelled]], strict=True))
    rows, counts = np.unique([row for row, _ in served], return_counts=True)
    return np.asarray(rows[counts > 1], dtype=np.intp)


def _listed(table: Table, rows: Rows) -> str:
    return _names(table.text("id")[rows])


def _names(texts: Objects, most: int = 12) -> str:
    names = list(dict.fromkeys(texts))
    return ", ".join(brief(name, 30) or "—" for name in names[:most]) + (
        f", … ({len(names):,})" if len(names) > most else ""
    )
