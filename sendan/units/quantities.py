"""A caller's pint quantity, from any registry, as the text that a cell would hold.

pint's symbols are not an engineer's: its ``t`` is a mass, its ``ton`` is 907 kg, and its ``mN`` is a millinewton. So
the quantity's own registry converts it, and its symbol is kept only where a schedule would read it the same way.
"""

import math
import re
from dataclasses import dataclass
from typing import Any

import pint

from sendan.language import say
from sendan.units.registry import ANGLE, FORCE, LENGTH, NUMBER, Dimension, reported
from sendan.units.spelling import read_unit

# A registry's possible names for a force, a length and an angle, each with its size in N, mm or degrees.
_FORCES, _LENGTHS, _ANGLES = {"newton": 1, "N": 1}, {"mm": 1, "meter": 1000, "m": 1000}, {"degree": 1, "deg": 1}


@dataclass(frozen=True)
class _Written:
    """How a unit is written in a cell, and what its numbers are multiplied by."""

    text: str
    scale: float = 1

    def cell(self, magnitude: Any) -> str:
        try:
            number = math.nan if magnitude is None else float(magnitude) * self.scale
        except (TypeError, ValueError, OverflowError):
            return f"{type(magnitude).__name__} {magnitude} {self.text}"
        if math.isnan(number):
            return ""
        digits = repr(number).removesuffix(".0")
        # Where the decimal mark is a comma, 1.125 would be a thousand times as much.
        return f"{digits}{'0' if re.fullmatch(r'-?[1-9][0-9]{0,2}[.][0-9]{3}', digits) else ''} {self.text}"


def is_quantity(kind: type) -> bool:
    return issubclass(kind, pint.facets.plain.PlainQuantity)


class QuantityWriter:
    """Writes pint quantities as the text of cells. Each unit's conversion is worked out only once."""

    def __init__(self) -> None:
        self._known: dict[tuple[type, object], _Written] = {}

    def cell(self, quantity: Any) -> str:
        """The text, at full precision. NaN gives an empty cell. A mass or a time gives text that no field accepts."""
        # Units of two registries cannot be compared, so the key holds their names.
        key = type(quantity), tuple(quantity.unit_items())
        if key not in self._known:
            self._known[key] = _written(type(quantity)(1.0, quantity.units))
        return self._known[key].cell(quantity.magnitude)


def _written(one: Any) -> _Written:
    measured = _measured(one)
    if measured is None:
        remark = say("notebook.a_mass") if "[mass]" in one.dimensionality else say("notebook.other_dimension")
        return _Written(f"{one.units:C} ({remark})".replace("**", "^"))
    factor, dimension = measured
    symbol = f"{one.units:~C}".replace("**", "")
    spelled = read_unit(symbol)
    # In a schedule mm2/m is an area for each metre, though pint takes it for a length.
    if spelled and math.isclose(spelled.factor, factor) and (spelled.dimension == dimension or "/" in symbol):
        return _Written(symbol)
    if dimension == NUMBER:  # a bare number would take its column's unit
        return _Written("%", factor * 100)
    return _Written(reported(dimension).text, factor / reported(dimension).factor)


def _measured(one: Any) -> tuple[float, Dimension] | None:
    """The size of a unit in N, mm and degrees, and its dimension. None if it cannot be expressed in those."""
    powers = dict(one.dimensionality)
    forces = powers.get("[force]", 0) + powers.get("[mass]", 0)
    lengths = powers.get("[length]", 0) - powers.get("[mass]", 0)
    try:
        root = one.to_root_units()
        angles = powers.get("[angle]", 0) + dict(root.unit_items()).get("radian", 0)
        dimension = NUMBER
        for names, base, power in ((_FORCES, FORCE, forces), (_LENGTHS, LENGTH, lengths), (_ANGLES, ANGLE, angles)):
            if power:
                one, dimension = one / _base_unit(type(one), names) ** power, dimension * base**power
        left = one.to_root_units()
    except pint.PintError:
        return None
    return None if dict(left.unit_items()) else (float(f"{left.magnitude:.15g}"), dimension)


def _base_unit(quantity: Any, names: dict[str, int]) -> Any:
    for name, size in names.items():
        try:
            return quantity(1.0, name) / size
        except pint.UndefinedUnitError:
            continue
    raise pint.UndefinedUnitError(tuple(names))
