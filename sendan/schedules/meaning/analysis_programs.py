"""The tables that analysis programs export, loaded from ``program_tables``, and which one a row of headers fits.

Headers are stored in the form that ``word_lists.key`` gives.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import Any

from sendan.fields import force_names, member_fields
from sendan.schedules.meaning.heading import Heading, Sign
from sendan.schedules.meaning.word_lists import key

# A program's header wins over an everyday name for the same field, and the earlier of its own over the later.
_FIRST_RANK = -100
# In these letters they are a yield strength and two units, and no program's forces.
_LOOKALIKES = ("fy", "m2", "m3")


class Unknown(StrEnum):
    """What Sendan does not know about a program's table, and so must ask."""

    SIGN = "sign"
    DIRECTION = "direction"


@dataclass(frozen=True)
class Signature:
    """The headers that identify a table. A row of headers fits if it has one header from every group."""

    groups: tuple[frozenset[str], ...]

    def fits(self, headers: AbstractSet[str]) -> bool:
        return bool(self.groups) and all(group & headers for group in self.groups)


@dataclass(frozen=True, eq=False)
class ForceTable:
    """One layout of forces. Headers that fit ``needs`` are the program's own; those that fit ``like`` resemble it."""

    name: str
    needs: Signature
    like: Signature
    fields: dict[str, str]
    unused: frozenset[str]
    positive: Sign
    sagging_positive: bool
    doubts: frozenset[Unknown]
    like_doubts: frozenset[Unknown]
    #: Whether every row's forces act together, and whether an id may be a mere piece of a member.
    concurrent: bool
    of_elements: bool
    #: How the headers of each set of forces begin, where a line holds several.
    sets: tuple[str, ...]
    #: The words that have a line to themselves among the rows, and are no ids.
    dividers: tuple[str, ...]
    #: The headers of ids whose members have no top face, and of those that the assignments do not cover.
    upright: frozenset[str]
    unassigned: frozenset[str]
    #: The headers of columns that are no field, or more than one, but say how a row is to be taken.
    case_type: frozenset[str]
    component: frozenset[str]
    node: frozenset[str]
    #: The headers of columns that tell apart a member's rows at one station.
    pieces: frozenset[str]


@dataclass(frozen=True)
class Lookup:
    """A table that gives a section for each id. It also has one of the headers ``beside``, if there are any."""

    id: tuple[str, ...] = ()
    section: tuple[str, ...] = ()
    beside: tuple[str, ...] = ()

    def fits(self, headers: AbstractSet[str]) -> bool:
        groups = (self.id, self.section, self.beside or self.id)
        return all(headers & set(group) for group in groups)


@dataclass(frozen=True, eq=False)
class Program:
    forces: tuple[ForceTable, ...]
    others: tuple[Signature, ...]
    assignments: Lookup
    section_names: Lookup
    #: The headers of the angle by which a member's axes are turned, and of its first and second nodes.
    angle: tuple[str, ...]
    nodes: tuple[str, ...]
    #: Where its tables have titles: that of any, that of members' forces, and that of members' assignments.
    title: re.Pattern[str] | None
    title_of_forces: re.Pattern[str]
    title_of_assignments: re.Pattern[str]


def signature(groups: Iterable[Iterable[str]]) -> Signature:
    return Signature(tuple(frozenset(map(key, group)) for group in groups))


def _force_table(spec: Mapping[str, Any]) -> ForceTable:
    def headers(name: str) -> frozenset[str]:
        return frozenset(map(key, spec.get(name, ())))

    return ForceTable(
        name=spec["name"],
        needs=signature(spec["needs"]),
        like=signature(spec.get("like", ())),
        fields={key(header): field for field, own in spec["columns"].items() for header in own},
        unused=headers("unused"),
        positive=Sign(spec.get("positive", Sign.TENSION.value)),
        sagging_positive=spec.get("sagging_positive", False),
        doubts=frozenset(map(Unknown, spec.get("doubts", ()))),
        like_doubts=frozenset(map(Unknown, ["sign", *spec.get("like_doubts", ())])),
        concurrent=spec.get("concurrent", False),
        of_elements=spec.get("of_elements", False),
        sets=tuple(map(key, spec.get("sets", ()))),
        dividers=tuple(spec.get("dividers", ())),
        upright=headers("upright"),
        unassigned=headers("unassigned"),
        case_type=headers("case_type"),
        component=headers("component"),
        node=headers("node"),
        pieces=headers("pieces"),
    )


def _lookup(spec: Mapping[str, list[str]]) -> Lookup:
    return Lookup(**{name: tuple(map(key, headers)) for name, headers in spec.items()})


@cache
def programs() -> tuple[Program, ...]:
    """One program for each data file in ``program_tables``, in the order of their names."""
    found, folder = [], files("sendan.schedules.meaning") / "program_tables"
    for name in sorted(file.name for file in folder.iterdir() if re.fullmatch(r"\w+\.toml", file.name)):
        spec = tomllib.loads((folder / name).read_text(encoding="utf-8"))
        found.append(
            Program(
                forces=tuple(map(_force_table, spec["forces"])),
                others=tuple(map(signature, spec.get("others", ()))),
                assignments=_lookup(spec.get("assignments", {})),
                section_names=_lookup(spec.get("section_names", {})),
                angle=tuple(map(key, spec.get("angle", ()))),
                nodes=tuple(map(key, spec.get("nodes", ()))),
                title=re.compile(spec["title"]) if "title" in spec else None,
                title_of_forces=re.compile(spec.get("title_of_forces", "")),
                title_of_assignments=re.compile(spec.get("title_of_assignments", "")),
            )
        )
    return tuple(found)


@cache
def force_tables() -> dict[str, ForceTable]:
    return {table.name: table for program in programs() for table in program.forces}


def header_key(words: str) -> str:
    return "" if words in _LOOKALIKES else key(words)


def best_matching_table(headers: AbstractSet[str]) -> ForceTable | None:
    """The table of forces that some headers fit, or else the one that they most resemble."""
    tables = [table for table in force_tables().values() if table.needs.fits(headers) or table.like.fits(headers)]
    return max(tables, key=lambda table: (table.needs.fits(headers), len(headers & set(table.fields))), default=None)


def program_of(headers: Iterable[str]) -> str:
    """The name of the layout by which to read a row of headers, given without their units. Empty for none."""
    table = best_matching_table(set(map(header_key, headers)))
    return table.name if table else ""


def exported_field(header: str) -> str:
    """The field that some program gives under a header."""
    return next(filter(None, (table.fields.get(header_key(header)) for table in force_tables().values())), "")


def exported_heading(program: str, header: str) -> Heading | None:
    """What a layout means by a header."""
    fields, own = force_tables()[program].fields, header_key(header)
    return (
        Heading("", fields[own], of_export=True, rank=_FIRST_RANK + list(fields).index(own)) if own in fields else None
    )


def column_sets(words: Mapping[int, str], layout: ForceTable) -> list[set[int]]:
    """The columns of each set, with those that all share. ``words`` holds each column's header."""
    if layout.sets:
        own = [{column for column, word in words.items() if word.startswith(start)} for start in layout.sets]
    else:
        own = _repeats(words, layout)
    shared = set(words).difference(*own)
    return [shared | each for each in own] or [shared]


def _repeats(words: Mapping[int, str], layout: ForceTable) -> list[set[int]]:
    """Runs of the same headers, each with its own station or case and all of the forces.

    A force that is repeated in any other way may be a copy or a correction, and is left to be asked about.
    """
    columns = defaultdict(list)
    for column in sorted(words):
        columns[words[column]].append(column)
    known = layout.fields.keys() | layout.case_type | layout.component
    repeated = {word: own for word, own in columns.items() if len(own) > 1 and word in known}
    fields = {layout.fields.get(word) for word in repeated}
    lone = {layout.fields.get(word) for word in columns.keys() - repeated.keys()}
    if "id" in fields or not fields & {"station", "case"} or lone & set(force_names(member_fields())):
        return []
    if len(set(map(len, repeated.values()))) > 1:
        return []
    return [set(run) for run in zip(*repeated.values(), strict=True)]
