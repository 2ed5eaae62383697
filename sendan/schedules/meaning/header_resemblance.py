"""What a header that names no field looks like.

The patterns for what is harmless only clear a column. One that they miss is doubted, and never ignored.
"""

import re
from collections.abc import Sequence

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


def likeness(cells: Sequence[str], words: Sequence[str], unit: Unit | None) -> Likeness:
    """``cells`` are a header's as typed, from the top down, and ``words`` are the same less units and brackets."""
    cells = [narrow(cell) for cell in cells]
    is_force = unit is not None and unit.dimension == FORCE
    own = next((text for text in reversed(words) if text), "")

    def has(name: str, texts: Sequence[str] = words) -> bool:
        return any(pattern(name).search(text) for text in texts)

    if any(map(pattern("unreadable").match, cells)):  # an error or an unsaved formula could have said anything
        return Likeness.GARBLED
    if has("density", cells) or (unit and unit.dimension == FORCE / LENGTH**3):
        return Likeness.DENSITY
    unplaced, said = without_qualifiers(own)
    if (
        has("result", [own, unplaced if said.kinds == {"place"} else ""])
        or has("other_bars")
        or any(speaks_of(text, "other_bars", "other_concrete") for text in words)
        or (has("steel_ratio", [own]) and not is_force)
    ):
        return Likeness.HARMLESS
    if any(speaks_of(text, "required") for text in words):
        return Likeness.HARMLESS
    is_other = _is_label_or_coordinate(own)
    if (
        any(map(speaks_of_stirrups, cells))
        and not is_force
        and (speaks_of(own, "spacing", "area", "legs") or not is_other)
    ):
        return Likeness.STIRRUPS
    if has("factor") and (unit is None or unit.dimension == NUMBER):
        return Likeness.FACTOR
    if has("capacity", cells) or any(speaks_of(cell, "result") for cell in cells):
        return Likeness.HARMLESS
    if unit is None or is_force or unit.dimension == FORCE / LENGTH:
        if (has("axial") or speaks_of(own, "axial")) and not has("not_a_force"):
            return Likeness.AXIAL
        if (has("shear") or speaks_of(own, "shear")) and not has("not_a_force"):
            return Likeness.SHEAR
    if is_other and (not is_force or has("weight")):
        return Likeness.HARMLESS
    if is_force:
        return Likeness.FORCE
    return Likeness.GARBLED if re.search("[?\ufffd]", own) else Likeness.NOTHING
