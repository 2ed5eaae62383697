"""What a header that names no field looks like, such as a force, a factor or a result.

A column is ignored only if its header matches a pattern for harmless columns. Sendan asks about any other.
"""

import re
from collections.abc import Callable, Sequence

from sendan.schedules.meaning.heading import Likeness
from sendan.schedules.meaning.qualifiers import without_qualifiers
from sendan.schedules.meaning.terms import speaks_of
from sendan.schedules.meaning.word_lists import pattern, patterns
from sendan.units.registry import FORCE, LENGTH, NUMBER, Unit
from sendan.units.spelling import narrow


def speaks_of_stirrups(text: str) -> bool:
    return speaks_of(text, "stirrups", "legs") or bool(pattern("stirrups").search(text))


def _is_label_or_coordinate(text: str) -> bool:
    is_label = speaks_of(text, "count", "number", "name", "storey", "type")
    if re.search(patterns()["probably"]["perimeter"], text, re.I):
        return False
    return is_label or speaks_of(text, "other") or bool(pattern("coordinate").search(text))


class _Header:
    """A header that names no field, with one test for each thing that it may look like."""

    def __init__(self, cells: Sequence[str], words: Sequence[str], unit: Unit | None) -> None:
        self.cells, self.words = [narrow(cell) for cell in cells], words
        self.dimension = unit.dimension if unit else None
        self.lowest = next((text for text in reversed(words) if text), "")

    def is_unreadable(self) -> bool:
        """An error value or an unsaved formula could have said anything."""
        return any(map(pattern("unreadable").match, self.cells))

    def is_density(self) -> bool:
        return _matches("density", self.cells) or self.dimension == FORCE / LENGTH**3

    def is_result(self) -> bool:
        without_place, qualifiers = without_qualifiers(self.lowest)
        is_ratio = self.dimension in (None, NUMBER) and _matches("ratios", self.words)
        return is_ratio or _matches("result", [self.lowest, without_place if qualifiers.kinds == {"place"} else ""])

    def is_other_material(self) -> bool:
        """Whether it is about bars or concrete that the check does not use, or about a required amount."""
        return _matches("other_bars", self.words) or any(
            speaks_of(text, "other_bars", "other_concrete", "required") for text in self.words
        )

    def is_steel_ratio(self) -> bool:
        return _matches("steel_ratio", [self.lowest]) and not self.has_force_unit()

    def is_stirrups(self) -> bool:
        if self.has_force_unit() or not any(map(speaks_of_stirrups, self.cells)):
            return False
        return speaks_of(self.lowest, "spacing", "area", "legs") or not _is_label_or_coordinate(self.lowest)

    def is_factor(self) -> bool:
        return _matches("factor", self.words) and self.dimension in (None, NUMBER)

    def is_capacity(self) -> bool:
        return _matches("capacity", self.cells) or any(speaks_of(cell, "result") for cell in self.cells)

    def is_axial_force(self) -> bool:
        return self._names_force("axial")

    def is_shear(self) -> bool:
        return self._names_force("shear")

    def _names_force(self, kind: str) -> bool:
        if self.dimension not in (None, FORCE, FORCE / LENGTH) or _matches("not_a_force", self.words):
            return False
        return _matches(kind, self.words) or speaks_of(self.lowest, kind)

    def is_label_or_weight(self) -> bool:
        return _is_label_or_coordinate(self.lowest) and (not self.has_force_unit() or _matches("weight", self.words))

    def has_force_unit(self) -> bool:
        return self.dimension == FORCE

    def has_lost_letters(self) -> bool:
        return bool(re.search("[?\ufffd]", self.lowest))


# The first test that a header passes decides what it looks like.
_TESTS: tuple[tuple[Callable[[_Header], bool], Likeness], ...] = (
    (_Header.is_unreadable, Likeness.GARBLED),
    (_Header.is_density, Likeness.DENSITY),
    (_Header.is_result, Likeness.HARMLESS),
    (_Header.is_other_material, Likeness.HARMLESS),
    (_Header.is_steel_ratio, Likeness.HARMLESS),
    (_Header.is_stirrups, Likeness.STIRRUPS),
    (_Header.is_factor, Likeness.FACTOR),
    (_Header.is_capacity, Likeness.HARMLESS),
    (_Header.is_axial_force, Likeness.AXIAL),
    (_Header.is_shear, Likeness.SHEAR),
    (_Header.is_label_or_weight, Likeness.HARMLESS),
    (_Header.has_force_unit, Likeness.FORCE),
    (_Header.has_lost_letters, Likeness.GARBLED),
)


def _matches(pattern_name: str, texts: Sequence[str]) -> bool:
    return any(map(pattern(pattern_name).search, texts))


def likeness(cells: Sequence[str], words: Sequence[str], unit: Unit | None) -> Likeness:
    """``cells`` are the header's cells from the top down. ``words`` are the same without units and brackets."""
    header = _Header(cells, words, unit)
    return next((found for passes, found in _TESTS if passes(header)), Likeness.NOTHING)
