"""The bars, spacings and legs that an office builds: ``--bars``, ``--spacings`` and ``--legs``."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from sendan.checks.design.candidates import lightest_first, usual_bars
from sendan.checks.design.stirrup_cells import StirrupCells
from sendan.errors import SendanError
from sendan.fields import member_fields
from sendan.language import brief, say
from sendan.schedules.figures import figure
from sendan.units.bar_families import Bar, bar_of, find_bar, usual_legs, usual_spacings
from sendan.units.bars import LEAST_SPACING, MOST_LEGS
from sendan.units.numbers import read_quantity
from sendan.units.registry import unit
from sendan.units.spelling import narrow
from sendan.units.stirrup_notation import Arrangement

#: Text with commas, one number, or a list.
Listed: TypeAlias = str | float | Iterable[str | float] | None
_MOST_ITEMS = 40


def _items(option: str, listed: Listed, example: str) -> list[str]:
    if listed is None:
        return []
    given = listed if isinstance(listed, Iterable) and not isinstance(listed, str) else re.split("[,，、]", str(listed))
    items = list(dict.fromkeys(filter(None, (narrow(str(item)).strip() for item in given))))
    if not 0 < len(items) <= _MOST_ITEMS:
        raise SendanError(say("design.bad_list", option=option, most=_MOST_ITEMS, example=example))
    return items


def _bar(text: str) -> Bar | float:
    """A bare size is taken in each section's own family."""
    if re.fullmatch(r"[1-9]\d?", text) and bar_of("φ{}", float(text)):
        return float(text)
    found = find_bar(text)
    if not found or found[1:] != (0, len(text)):
        raise SendanError(say("design.bad_bar", value=brief(text)))
    return found[0]


def _spacing(text: str) -> tuple[float, bool]:
    """The number, and whether it is known to be in mm."""
    number, named = read_quantity(text.removeprefix("@")) or (0, None)
    limits, length = member_fields()["s"], number * (named.factor if named else 1)
    is_length = named is None or named.dimension == limits.dimension
    if not (is_length and (limits.low if named else 0) < length <= limits.high):
        raise SendanError(say("design.bad_spacing", value=brief(text)))
    return length, named is not None or number >= LEAST_SPACING


def _legs(text: str) -> float:
    if not re.fullmatch(r"\d\d?(\.0)?", text) or not 1 <= float(text) <= MOST_LEGS:
        raise SendanError(say("design.bad_legs", value=brief(text), most=MOST_LEGS))
    return float(text)


@dataclass(frozen=True)
class OfficeLists:
    """An empty list stands for what is usual with each section's own stirrups."""

    bars: tuple[Bar | float, ...] = ()
    spacings: tuple[tuple[float, bool], ...] = ()
    legs: tuple[float, ...] = ()

    @classmethod
    def read(cls, bars: Listed, spacings: Listed, legs: Listed) -> "OfficeLists":
        return cls(
            tuple(map(_bar, _items("--bars", bars, "D10,D13,D16"))),
            tuple(map(_spacing, _items("--spacings", spacings, "100,125,150"))),
            tuple(map(_legs, _items("--legs", legs, "2,4"))),
        )

    def bars_for(self, cells: StirrupCells) -> list[Bar]:
        spelling = cells.family.spelling
        named = (each if isinstance(each, Bar) else bar_of(spelling, each) or bar_of("φ{}", each) for each in self.bars)
        return list(filter(None, named)) or usual_bars(cells)

    def spacings_for(self, cells: StirrupCells) -> list[float]:
        """A number that is too small for mm is in inches beside US bars, and otherwise in cm or m."""
        is_us = cells.is_in_inches or cells.family.name == "us"
        found = [
            number if is_in_mm else number * unit("inch" if is_us else "m" if number < 1 else "cm").factor
            for number, is_in_mm in self.spacings
        ]
        own = [cells.scheduled.spacing] if cells.scheduled.spacing and cells.has_round_spacing else []
        return found or list({round(each, 6): each for each in (*own, *usual_spacings(cells.is_in_inches))}.values())

    def legs_for(self, cells: StirrupCells, width: float) -> tuple[float, ...]:
        """With no list: the section's own number, and the usual ones for which its width has room."""
        room = max(width / figure("least_leg_spacing"), min(usual_legs()))
        return self.legs or tuple(sorted({max(round(cells.legs), 1), *(each for each in usual_legs() if each <= room)}))

    def candidates(self, cells: StirrupCells, legs: tuple[float, ...]) -> list[Arrangement]:
        return lightest_first(self.bars_for(cells), legs, self.spacings_for(cells))
