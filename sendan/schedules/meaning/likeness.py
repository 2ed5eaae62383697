"""What a header that names no field looks like.

The patterns for what is harmless only clear a column. One that they miss is doubted, and never ignored.
"""

import re
from collections.abc import Sequence

from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.heading import Likeness
from sendan.schedules.meaning.qualifiers import without_qualifiers
from sendan.units.registry import FORCE, LENGTH, Unit
from sendan.units.spelling import narrow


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
        or (has("steel_ratio", [own]) and not is_force)
    ):
        return Likeness.HARMLESS
    if has("stirrups", cells) and not is_force and (has("of_stirrups", [own]) or not has("harmless", [own])):
        return Likeness.STIRRUPS
    if has("factor") and not is_force:
        return Likeness.FACTOR
    if has("capacity", cells):
        return Likeness.HARMLESS
    if unit is None or is_force or unit.dimension == FORCE / LENGTH:
        if has("axial") and not has("not_a_force"):
            return Likeness.AXIAL
        if has("shear") and not has("not_a_force"):
            return Likeness.SHEAR
    if has("harmless", [own]) and (not is_force or has("weight")):
        return Likeness.HARMLESS
    if is_force:
        return Likeness.FORCE
    return Likeness.GARBLED if re.search("[?\ufffd]", own) else Likeness.NOTHING
