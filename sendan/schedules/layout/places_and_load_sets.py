"""A line that holds several places or load sets becomes a block for each, and so a row for each."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from sendan.arrays import Mask
from sendan.fields import SHEAR_PARTS, SHEARS, Field, demands_beside_shear, force_names
from sendan.schedules.formats.grid import distinct, typed
from sendan.schedules.layout.blocks import SHEAR_AND_AXIAL, Block
from sendan.schedules.meaning.heading import Heading, Likeness, may_add_up
from sendan.schedules.meaning.helper_columns import SECOND_DIRECTION
from sendan.schedules.meaning.qualifiers import without_qualifiers
from sendan.schedules.meaning.word_lists import is_blank

_ENDS = (("left", "right"), ("outer", "inner"), ("head", "foot"))
# The places that a general word stands for.
_COVERS = {"end": tuple(end for pair in _ENDS for end in pair)}

_MOST_TAGS, _MOST_DIRECTIONS = 8, 8
#: For each column of a force, the words that tell it from the others.
Labels = dict[int, tuple[str, ...]]


def split(block: Block, fields: Mapping[str, Field]) -> list[Block]:
    """The parts of a block, from left to right. One with a single place and load is its own only part."""
    forces = force_names(fields)
    places = _by_place(block, forces, demands_beside_shear(fields))
    if "Md" in demands_beside_shear(fields):
        places = [part for place in places for part in _by_face(place)]
    parts = [part for place in places for part in _by_load(place, forces)]
    if len(parts) == 1 and parts[0] is block:
        return parts
    shared = set.intersection(*(set(part.numeric) for part in parts)) if len(parts) > 1 else set()
    used = [_is_used(part, [column for column in part.numeric if column not in shared]) for part in parts]
    used[0] |= ~np.logical_or.reduce(used)
    return [
        replace(part, rows=part.rows[rows], whole=block) for part, rows in zip(parts, used, strict=True) if rows.any()
    ]


def _is_used(part: Block, columns: list[int]) -> Mask:
    """The rows that have a value in these columns. A member may lack a place, as a cantilever lacks a far end."""
    used = np.zeros(len(part.rows), dtype=bool)
    for column in columns:
        codes, cells = distinct(part.cells(column).astype(object))
        used |= np.array([cell != "" and not is_blank(typed(cell) or "?") for cell in cells])[codes]
    return used


def _with_label(block: Block, headings: dict[int, Heading], name: str, label: str) -> Block:
    labels = block.labels | {name: " ".join(filter(None, [block.labels.get(name), label]))}
    return replace(block, headings=headings, labels=labels)


def _by_place(block: Block, forces: tuple[str, ...], demands: tuple[str, ...]) -> list[Block]:
    """One block for each place along the member, if some field is given at more than one place."""
    placed = [heading for heading in block.headings.values() if heading.is_numeric and heading.qualifiers.place]
    pairs = {(heading.field, heading.qualifiers.place) for heading in placed}
    if len(pairs) == len({name for name, _ in pairs}):
        return [block]
    of_forces = {place for name, place in pairs if name in forces}
    of_sections = {place for name, place in pairs if name not in forces}
    if _cannot_be_paired(of_forces, of_sections):  # so every force is checked on every section
        return [part for loaded in _at_places(block, of_forces) for part in _at_places(loaded, of_sections)]
    return _without_unloaded(block, _at_places(block, of_forces | of_sections), demands)


def _cannot_be_paired(of_forces: set[str], of_sections: set[str]) -> bool:
    """Whether the forces' places and the sections' places are named in different ways, such as left and outer."""
    if not of_forces or not of_sections:
        return False
    return not any(_are_comparable(one, other) for one in of_forces for other in of_sections)


def _without_unloaded(block: Block, parts: list[Block], demands: tuple[str, ...]) -> list[Block]:
    """Record the places that have no shear in ``block.unloaded``. Keep only those with another of the ``demands``."""
    unloaded = [part for part in parts if block.has_shear and not _may_be_loaded(part)]
    for part in unloaded:
        part.has_no_shear = bool(part.fields & set(demands))
    block.unloaded = [part.labels["station"] for part in unloaded if not part.has_no_shear]
    return [part for part in parts if part.labels["station"] not in block.unloaded] or [block]


def _are_comparable(one: str, other: str) -> bool:
    """Whether two places can be told to be the same, or to differ. The outer end may be the left or the right."""
    return any({one, other} <= {"mid", "end", *ends} for ends in _ENDS)


def _at_places(block: Block, places: set[str]) -> list[Block]:
    placed = [each for each in block.headings.values() if each.is_numeric and each.qualifiers.place in places]
    labels: dict[str, str] = {}
    for heading in placed:
        labels.setdefault(heading.qualifiers.place, heading.qualifiers.words("place"))
    parts = []
    for place, label in labels.items():
        if not any(narrower in labels for narrower in _COVERS.get(place, ())):
            own = ("", place, *(wider for wider, narrower in _COVERS.items() if place in narrower))
            others = places - set(own)
            headings = {c: each for c, each in block.headings.items() if each.qualifiers.place not in others}
            parts.append(_with_label(block, headings, "station", label))
    return parts


def _may_be_loaded(part: Block) -> bool:
    own = [heading for heading in part.headings.values() if heading.qualifiers.place and not heading.field]
    return bool(part.fields & SHEAR_AND_AXIAL) or any(
        heading.likeness != Likeness.HARMLESS and not heading.mapped for heading in own
    )


def _by_face(block: Block) -> list[Block]:
    """One block for the hogging moment, one for the sagging, and one for any moment that has a sign of its own."""
    faces = {column: block.headings[column].face_of_moment for column in block.columns_of("Md")}
    if not any(faces.values()):
        return [block]
    parts = []
    for face in dict.fromkeys(faces.values()):
        headings = {column: each for column, each in block.headings.items() if faces.get(column, face) == face}
        label = next(each.text for column, each in headings.items() if column in faces)
        parts.append(replace(_with_label(block, headings, "case", label), face_in_tension=face))
    return parts


def _by_load(block: Block, forces: tuple[str, ...]) -> Iterator[Block]:
    for name in forces:
        if name not in SECOND_DIRECTION.values() and (labels := _labels(block, name)):
            sets = _LoadSets(block, name, labels)
            for label in labels.values():
                yield from _by_load(sets.under(label), forces)
            return
    yield block


def _labels(block: Block, name: str) -> Labels:
    """The words that tell each column of a force from the others; nothing where they do not, or are added up."""
    columns = block.columns_of(name)
    if len(columns) < 2:
        return {}
    common = set.intersection(*(set(block.headings[column].tags) for column in columns))
    labels = {column: tuple(tag for tag in block.headings[column].tags if tag not in common) for column in columns}
    tags, counts = {tag for label in labels.values() for tag in label}, Counter(map(frozenset, labels.values()))
    apart = all(sum(counts[each] for each in _subsets(label)) == 1 for label in labels.values())
    # Shears that may add up stay side by side, unless each has other forces of its own.
    alone = not any(
        each.is_numeric and each.field != name and not tags.isdisjoint(each.tags) for each in block.headings.values()
    )
    added = alone and name not in SHEAR_PARTS and may_add_up([block.headings[column] for column in columns])
    if not apart or added or (name not in SHEARS and not all(map(_load, tags))):
        return {}
    return labels


def _subsets(tags: tuple[str, ...]) -> Iterator[frozenset[str]]:
    own = tags[:_MOST_TAGS]
    return (frozenset(some) for size in range(len(own) + 1) for some in combinations(own, size))


def _load(tag: str) -> str:
    left, said = without_qualifiers(tag)
    return "" if left else said.load


class _LoadSets:
    """A block's columns, grouped by load set.

    Maxima and minima do not act at the same time, so each is combined with those of every other force.
    """

    def __init__(self, block: Block, name: str, labels: Labels) -> None:
        self.block, self.name, self.labels = block, name, labels
        self.extremes = all(_load(tag) in ("max", "min") for each in labels.values() for tag in each)
        self.may_add_up = name == "Vd" and may_add_up([block.headings[column] for column in labels])
        self.own: dict[frozenset[str], list[int]] = {frozenset(label): [] for label in labels.values()}
        self.shared: list[int] = []
        for column, heading in block.headings.items():
            concerned = heading.field == name or not self.extremes
            sets = [each for each in _subsets(heading.tags) if each in self.own] if concerned else []
            for columns in [self.own[each] for each in sets] or [self.shared]:
                columns.append(column)

    def under(self, label: tuple[str, ...]) -> Block:
        """One set's columns, and those that all share."""
        block, own = self.block, self.own[frozenset(label)]
        headings = {column: block.headings[column] for column in sorted([*self.shared, *own])}
        has_section = bool(replace(block, headings={column: headings[column] for column in own}).geometry)
        headings |= _width_from_the_other_direction(block, headings) if has_section else {}
        text = " ".join([self.name, *label] if self.extremes else label)
        part = _with_label(block, headings, "station" if has_section else "case", text)
        is_turned = has_section and block.headings[own[0]].qualifiers.axis and "As_total" not in part.fields
        # A few shears under unknown labels may act at right angles. Many are load cases.
        is_unknown = len(self.labels) <= _MOST_DIRECTIONS and any(_load(tag) in ("", "number") for tag in label)
        if self.may_add_up or (self.name == "Vd" and is_unknown and not is_turned):
            part.beside = {column: block.headings[column] for column in self.labels if column not in headings}
        return part


def _width_from_the_other_direction(block: Block, kept: dict[int, Heading]) -> dict[int, Heading]:
    """A column that is Dx deep for its shear along x is Dy wide."""
    if any(heading.field in ("bw", "bxh") for heading in kept.values()):
        return {}
    others = {c: each for c, each in block.headings.items() if c not in kept and each.qualifiers.axis}
    return {c: replace(each, field="bw") for c, each in others.items() if each.field in ("D", "h", "bw")}
