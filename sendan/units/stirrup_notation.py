"""Writing stirrups as a schedule writes its own. Whatever is written is read back first."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from sendan.errors import SendanError
from sendan.units.bar_families import Bar, find_bar
from sendan.units.bars import DEFAULT_LEGS, MOST_LEGS, Bars, read_stirrups
from sendan.units.registry import unit
from sendan.units.spelling import narrow

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_DASH_BEFORE_SPACING = re.compile(r"(?<=\d) ?[-ーx×] ?(\d{2,4})$")
# The units of a spacing, and what follows the number in a notation that has no example.
_SUFFIXES = {"mm": "", "inch": '"', "cm": "cm", "m": "m"}


class Arrangement(NamedTuple):
    """Stirrups: ``legs`` of one bar, at a ``spacing`` in mm."""

    bar: Bar
    legs: float
    spacing: float

    @property
    def area(self) -> float:
        return self.bar.area * self.legs


@dataclass(frozen=True)
class Notation:
    """``pattern`` is a cell with ``{bar}``, and perhaps ``{legs}``, ``{hoops}`` and ``{spacing}``, in place of its own.

    ``unit`` is that of the spacing.
    """

    pattern: str = "{legs}-{bar}@{spacing}"
    unit: str = "mm"

    @property
    def has_legs(self) -> bool:
        return "{legs}" in self.pattern or "{hoops}" in self.pattern

    @property
    def has_spacing(self) -> bool:
        return "{spacing}" in self.pattern

    def in_unit(self, spacing: float) -> float:
        return round(spacing / unit(self.unit).factor, 6)

    def write(self, stirrups: Arrangement, with_legs: bool = True, with_spacing: bool = True) -> str:
        """The stirrups in this notation, or else in the nearest one that can say them."""
        return _written(self, stirrups, with_legs, with_spacing)


def plain_notation(spacing_unit: str) -> Notation:
    name = spacing_unit if spacing_unit in _SUFFIXES else "inch" if spacing_unit == "ft" else "mm"
    return Notation("{legs}-{bar}@{spacing}" + _SUFFIXES[name], name)


def _read(text: str) -> Bars | None:
    """As a column of stirrups is read, where a large number after a dash is a spacing."""
    dashed = _DASH_BEFORE_SPACING.search(text)
    if dashed and int(dashed[1]) > MOST_LEGS:
        text = f"{text[: dashed.start()]}@{dashed[1]}"
    try:
        found = read_stirrups(text)
    except SendanError:
        return None
    return found[0] if found and len(found) == 1 and not (found[0].further or found[0].across) else None


@lru_cache(maxsize=1024)
def notation_of(typed: str, spacing: float) -> Notation | None:
    """The notation of a cell that names one bar. ``spacing`` is what the reader took, which tells the unit."""
    text = narrow(typed)
    if "{" in text or "}" in text or not (named := find_bar(text)) or not (read := _read(text)):
        return None
    pattern, unit_name = text[: named[1]] + "{bar}" + text[named[2] :], "mm"
    if read.pitch:
        spaced = [
            (number, name)
            for number in _NUMBER.finditer(pattern, pattern.index("{bar}"))
            for name in _SUFFIXES
            if math.isclose(_value(number) * unit(name).factor, spacing)
        ]
        if not spaced:
            return None
        pattern, unit_name = _with(pattern, spaced[0][0], "{spacing}"), spaced[0][1]
    for number in _NUMBER.finditer(pattern):
        if read.count in (_value(number), DEFAULT_LEGS * _value(number)):
            return Notation(_with(pattern, number, "{legs}" if read.count == _value(number) else "{hoops}"), unit_name)
    return Notation(pattern, unit_name)


def _value(number: re.Match[str]) -> float:
    return float(number[0].replace(",", "."))


def _with(pattern: str, number: re.Match[str], name: str) -> str:
    return pattern[: number.start()] + name + pattern[number.end() :]


def _patterns(notation: Notation, with_legs: bool, with_spacing: bool) -> Iterator[str]:
    own, legs = notation.pattern, "{legs}-" * with_legs
    spaced = "@{spacing}" + _SUFFIXES[notation.unit] if with_spacing else ""
    if notation.has_spacing <= with_spacing and notation.has_legs <= with_legs:
        own += "" if notation.has_spacing else spaced
        yield from (own, legs + own)
    yield legs + "{bar}" + spaced


@lru_cache(maxsize=4096)
def _written(notation: Notation, stirrups: Arrangement, with_legs: bool, with_spacing: bool) -> str:
    bar, legs, spacing = stirrups
    figures = {"bar": bar, "legs": f"{legs:g}", "hoops": f"{legs / DEFAULT_LEGS:g}"}
    for pattern in _patterns(notation, with_legs, with_spacing):
        text = pattern.format(**figures, spacing=f"{notation.in_unit(spacing):g}")
        read = None if "{hoops}" in pattern and legs % DEFAULT_LEGS else _read(text)
        if (
            read
            and math.isclose(read.area, bar.area)
            and (not with_legs or (read.count or DEFAULT_LEGS) == legs)
            and (not with_spacing or math.isclose(read.pitch or 0, spacing))
        ):
            return text
    return f"{legs:g}-" * with_legs + str(bar) + f"@{spacing:.10g}mm" * with_spacing
