"""Which rows of sections each force goes with: by its label or its section's name, and then by its station."""

import re
from collections.abc import Iterator, Mapping
from enum import Enum
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from sendan.arrays import Objects, Rows
from sendan.fields import SHEARS, Field, force_names
from sendan.schedules.doubts.answers import Answers, answer_to
from sendan.schedules.exports.recognition import own_layout
from sendan.schedules.forces.stations import ends_among, possible_stations
from sendan.schedules.table import OWN, Table
from sendan.units.spelling import narrow

#: The question of whether ids are the members' labels or the names of their sections.
IDS_ARE = "ids:are"
_Key: TypeAlias = tuple[str, str]


def columns_of_forces(fields: Mapping[str, Field]) -> set[str]:
    """The names under which a table holds its forces, and the marks of their empty cells."""
    return {f"{name}{mark}" for name in (*force_names(fields), "V_other") for mark in ("", ".none", ".dash")}


class FoundBy(Enum):
    """What found a force's section, or why none was found."""

    LABEL = "labels"
    PROPERTY = "sections"
    NOTHING = "nothing"
    SEVERAL = "several"
    #: Its label names one section, and its property another.
    EITHER = "either"


class Match(NamedTuple):
    """``rows`` are the sections to check a force against. They stand for their ``twins`` too, which are the same."""

    by: FoundBy
    rows: tuple[int, ...] = ()
    twins: tuple[int, ...] = ()


class _Force(NamedTuple):
    """``is_element`` where the label may be of a piece of a member, whose ends are not the member's.

    ``end`` is I or J where the station is a distance that is known to be at one.
    """

    story: str
    label: str
    unique: str
    station: str
    section: str
    is_element: bool
    end: str = ""


def keys_of(table: Table) -> list[_Key]:
    return [(narrow(story), narrow(name)) for story, name in zip(table.text("story"), table.text("id"), strict=True)]


def _spellings(story: str, name: str, unique: str) -> Iterator[_Key]:
    """An id such as ``L2/B1`` also stands for B1 on L2."""
    yield story, name
    yield "", unique
    for cut in [] if story else re.finditer(r"\s*[/:@_ -]\s*", name):
        left, right = name[: cut.start()], name[cut.end() :]
        yield from [(left, right), (right, left)] if left and right else []


class _Sections:
    def __init__(self, table: Table, forces_have_storeys: bool, of_forces: set[str]) -> None:
        self._of_forces = of_forces
        self._table, self._stations = table, list(map(narrow, table.text("station")))
        self._storeys = table.text("story")
        self._rows: dict[_Key, list[int]] = {}
        self._on_any_storey: dict[str, list[int]] = {}
        for row, ((story, name), unique) in enumerate(zip(keys_of(table), table.text("unique_name"), strict=True)):
            for key in dict.fromkeys(_spellings(story, name, narrow(unique))):
                self._rows.setdefault(key, []).append(row)
            if not forces_have_storeys:
                self._on_any_storey.setdefault(name, []).append(row)

    def named(self, story: str, name: str, unique: str = "") -> list[int]:
        keys = (key for key in ((story, name), ("", unique), ("", name)) if key[1] and key in self._rows)
        return next(map(self._rows.get, keys), None) or self._on_any_storey.get(name, [])

    def _same(self, first: int, second: int) -> bool:
        """Whether two rows are one section, perhaps under two load cases."""
        table = self._table
        if "code" in table.texts and table.texts["code"][first] != table.texts["code"][second]:
            return False
        own_forces = any(not np.isnan(table.values[name][first]) for name in SHEARS if name in table.values)
        pairs = (
            (v[first], v[second]) for name, v in table.values.items() if not (own_forces and name in self._of_forces)
        )
        return all(a == b or (a != a and b != b) for a, b in pairs)

    def at(self, rows: list[int], force: _Force, by: FoundBy) -> Match:
        """The rows of one member that a force may be at: one for each place."""
        if len(rows) == 1:
            return Match(by, (rows[0],))
        places: dict[str, list[int]] = {}
        for row in rows:
            places.setdefault(self._stations[row], []).append(row)
        stations = list(places)
        if len({frozenset(self._storeys[row] for row in own) for own in places.values()}) > 1:
            # The storeys that share this label are divided differently, so their places cannot be told apart.
            places = {"": rows}
            stations = [""]
        elif force.station and force.station in places:
            stations = [force.station]
        elif not (by == FoundBy.PROPERTY and force.is_element):
            stations = [stations[i] for i in possible_stations(force.end or force.station, stations)]
        if not all(self._same(places[each][0], row) for each in stations for row in places[each][1:]):
            return Match(FoundBy.SEVERAL)
        first, *others = (places[station][0] for station in stations)
        if all(self._same(first, other) for other in others):
            return Match(by, (first,), tuple(others))
        return Match(by, (first, *others))


def _distinct(forces: Table, assigned: Objects) -> tuple[list[_Force], Rows]:
    """The distinct members and stations among the forces, and each row's place among them."""
    of_elements = np.array([bool((layout := own_layout(block)) and layout.of_elements) for block in forces.blocks])
    columns = [forces.text(name) for name in ("story", "id", "unique_name", "station")]
    columns += [assigned, of_elements[forces.block_of[OWN]]]
    codes = np.zeros(forces.n, dtype=np.intp)
    for column in columns:
        own, uniques = pd.factorize(column)
        codes = pd.factorize(codes * len(uniques) + own)[0] if len(uniques) > 1 else codes
    firsts = np.unique(codes, return_index=True)[1]
    rows = zip(*(column[firsts].tolist() for column in columns), strict=True)
    return [_Force._make([*map(narrow, texts), is_element, ""]) for *texts, is_element in rows], codes


def _with_ends(distinct: list[_Force], codes: Rows, forces: Table) -> list[_Force]:
    """A program gives every station in every case. Where it has not, rows were removed, and perhaps the ends'."""
    cases = pd.Series(pd.factorize(forces.text("case"))[0]).groupby(codes).nunique().tolist()
    is_exported = np.array([bool(block.export) for block in forces.blocks])[forces.block_of[OWN]]
    by_hand = set(codes[~is_exported].tolist())
    members: dict[tuple[str, ...], list[int]] = {}
    for i, force in enumerate(distinct):
        members.setdefault((force.story, force.label, force.unique), []).append(i)
    marked = list(distinct)
    for own in members.values():
        if len({cases[i] for i in own}) == 1 and by_hand.isdisjoint(own):
            ends = ends_among([distinct[i].station for i in own])
            for i in own:
                marked[i] = distinct[i]._replace(end=ends.get(distinct[i].station, ""))
    return marked


class _Ids:
    """Whether the schedule's ids are the members' labels or the names of their sections. It may have some of each.

    Only a name that is both in the model needs deciding: by the user's word, or else by the ids that are not.
    """

    def __init__(self, sections: _Sections, forces: list[_Force], said: str) -> None:
        self._sections, self._said = sections, FoundBy(said) if said else None
        found = {force.label for force in forces if sections.named(force.story, force.label, force.unique)}
        # Where labels are found, a section's bare number is no name: it would pass for another member's label.
        self._are_numbers_names = not found or self._said == FoundBy.PROPERTY
        self._labels, self._properties = {force.label for force in forces}, set(map(self._section, forces)) - {""}
        only_labels = bool(found - self._properties)
        only_properties = any(self._assigned(force) for force in forces if force.section not in self._labels)
        self._evident = (
            FoundBy.EITHER if only_labels == only_properties else FoundBy.LABEL if only_labels else FoundBy.PROPERTY
        )

    def _section(self, force: _Force) -> str:
        return force.section if self._are_numbers_names or not force.section.isdigit() else ""

    def _assigned(self, force: _Force) -> list[int]:
        return self._sections.named(force.story, force.section) if self._section(force) else []

    def match(self, force: _Force) -> Match:
        labelled, assigned = self._sections.named(force.story, force.label, force.unique), self._assigned(force)
        is_both = force.label in self._properties if labelled else bool(assigned) and force.section in self._labels
        if self._section(force) in ("", force.label):
            by = FoundBy.LABEL
        else:
            by = self._said or (self._evident if is_both else FoundBy.LABEL if labelled else FoundBy.PROPERTY)
        if by == FoundBy.EITHER:
            return Match(by)
        rows = labelled if by == FoundBy.LABEL else assigned
        return self._sections.at(rows, force, by) if rows else Match(FoundBy.NOTHING)


def match(
    table: Table, forces: Table, assigned: Objects, answers: Answers, of_forces: set[str]
) -> tuple[list[Match], Rows]:
    """The distinct matches, and each force's place among them. ``assigned`` is the name of each one's section."""
    distinct, codes = _distinct(forces, assigned)
    if "station" in table.texts and "station" in forces.texts:
        distinct = _with_ends(distinct, codes, forces)
    is_assigned = any(force.section for force in distinct)
    said = answer_to(answers, table, IDS_ARE, (FoundBy.LABEL.value, FoundBy.PROPERTY.value)) if is_assigned else ""
    ids = _Ids(_Sections(table, "story" in forces.texts, of_forces), distinct, said)
    return list(map(ids.match, distinct)), codes
