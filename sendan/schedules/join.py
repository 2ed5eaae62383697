"""Joining a table of forces to a table of sections, by id."""

import re
from functools import cache
from typing import TypeAlias

import numpy as np

from sendan.arrays import Rows, spread
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.table import FORCES, OWN, Table
from sendan.units.spelling import narrow

_Key: TypeAlias = tuple[str, ...]
_NONE, _SEVERAL = -1, -2
_FORCE_FIELDS = {f"{name}{mark}" for name in ("Vd", "Nd", "Md", "V_other") for mark in ("", ".none", ".dash")}


def _keys(table: Table) -> list[_Key]:
    return [(narrow(story), narrow(name)) for story, name in zip(table.text("story"), table.text("id"), strict=True)]


def _same_section(sections: Table, first: int, second: int) -> bool:
    """Whether two rows are one member under two load cases."""
    if "code" in sections.texts and sections.texts["code"][first] != sections.texts["code"][second]:
        return False
    own_forces = "Vd" in sections.values and not np.isnan(sections.values["Vd"][first])
    pairs = ((v[first], v[second]) for name, v in sections.values.items() if not (own_forces and name in _FORCE_FIELDS))
    return all(a == b or (a != a and b != b) for a, b in pairs)


def _index(sections: Table) -> dict[_Key, int]:
    """Each (storey, id, station)'s row, and each (storey, id)'s. An id such as ``L2/B1`` also stands for B1 on L2."""
    index: dict[_Key, int] = {}
    more = zip(map(narrow, sections.text("station")), map(narrow, sections.text("unique_name")), strict=True)
    for row, ((story, name), (station, unique)) in enumerate(zip(_keys(sections), more, strict=True)):
        keys: list[_Key] = [(story, name), *([("", unique)] if unique else [])]
        for cut in [] if story else re.finditer(r"\s*[/:@_ -]\s*", name):
            left, right = name[: cut.start()], name[cut.end() :]
            keys += [(left, right), (right, left)] if left and right else []
        for key in keys + [(*key, station) for key in keys if station]:
            first = index.setdefault(key, row)
            if first >= 0 and first != row and not _same_section(sections, first, row):
                index[key] = _SEVERAL
    return index


def _match(sections: Table, forces: Table) -> Rows:
    index = _index(sections)
    storeys: dict[str, list[int]] = {}
    if "story" not in forces.texts:
        for row, (_, name) in enumerate(_keys(sections)):
            storeys.setdefault(name, []).append(row)

    @cache
    def section(*texts: str) -> int:
        story, label, unique, station = map(narrow, texts)
        keys = [key for key in ((story, label), ("", unique), ("", label)) if key[1] and key in index]
        if keys:
            return index.get((*keys[0], station), index[keys[0]])
        if label in storeys:  # the sections say which storey, and the forces do not
            first, *others = storeys[label]
            return first if all(_same_section(sections, first, other) for other in others) else _SEVERAL
        return _NONE

    columns = (forces.text(name) for name in ("story", "id", "unique_name", "station"))
    return np.fromiter(map(section, *columns), np.intp, forces.n)


def join(sections: Table, forces: Table) -> tuple[Table, list[str]]:
    """A row for each force, after those that carry their own, and then one for each section that has none."""
    matched = _match(sections, forces)
    has_own = np.broadcast_to(~np.isnan(sections.value("Vd")), sections.n)
    own = np.flatnonzero(has_own)
    left = np.setdiff1d(np.flatnonzero(~has_own), matched)
    keys = list(zip(_keys(sections), sections.text("unique_name"), strict=True))
    served = {keys[row] for row in np.unique(matched[matched >= 0]).tolist()}
    # A plain repeat of a section that got its forces has nothing of its own to check.
    stations = "station" in sections.texts and "station" in forces.texts
    repeats = [
        row
        for row in left.tolist()
        if keys[row] in served and not stations and not sections.remarks.has[Level.FAULT][row]
    ]
    left = np.setdiff1d(left, [row for row in repeats if "Vd" not in sections.values])
    section_of = np.concatenate([own, matched, left]).astype(np.intp)
    at = np.arange(forces.n) + len(own)

    table = Table.empty(len(section_of), sections.blocks + forces.blocks)
    with_section = np.flatnonzero(section_of >= 0)
    table.overlay(with_section, sections, section_of[with_section], OWN)
    # The forces on a section's own row are one load case, and do not carry over to its others.
    borrowed = at[(matched >= 0) & has_own[np.maximum(matched, 0)]]
    lent = borrowed[np.abs(spread(table.value("Nd"), borrowed)) > 0]
    for name in _FORCE_FIELDS & set(table.values):
        table.values[name][borrowed] = np.nan
    names = table.text("id").copy()
    table.overlay(at, forces, np.arange(forces.n), FORCES)
    table.texts["id"] = np.where(section_of >= 0, names, table.text("id"))

    unloaded = np.arange(len(left)) + len(own) + forces.n
    table.complain(unloaded, "id", say("reading.no_forces"))
    shearless, axialless = (
        np.array([name not in block.fields for block in forces.blocks])[forces.block_of[OWN]] for name in ("Vd", "Nd")
    )
    split = np.union1d(np.flatnonzero(np.isin(own, matched[shearless])), np.intersect1d(lent, at[axialless]))
    table.complain(split, "Vd", say("reading.forces_in_two_places"))
    table.complain(at[matched == _NONE], "id", say("reading.no_section"))
    table.complain(at[matched == _SEVERAL], "id", say("reading.several_sections"))
    warnings = []
    if len(left):
        warnings.append(say("reading.sections_unmatched", ids=_listed(table, unloaded)))
    if (matched == _NONE).any():
        warnings.append(say("reading.forces_unmatched", ids=_listed(table, at[matched == _NONE])))
    if len(shared := _on_several_storeys(sections, forces, matched)):
        warnings.append(say("reading.shared_labels", ids=_listed(sections, shared)))
    return table, warnings


def _on_several_storeys(sections: Table, forces: Table, matched: Rows) -> Rows:
    if "story" not in forces.texts or "story" in sections.texts:
        return np.arange(0)
    pairs = set(zip(matched.tolist(), forces.texts["story"], strict=True))
    rows, counts = np.unique([row for row, _ in pairs if row >= 0], return_counts=True)
    return np.asarray(rows[counts > 1], dtype=np.intp)


def _listed(table: Table, rows: Rows, most: int = 12) -> str:
    names = list(dict.fromkeys(table.text("id")[rows]))
    return ", ".join(brief(name, 30) or "—" for name in names[:most]) + (
        f", … ({len(names):,})" if len(names) > most else ""
    )
