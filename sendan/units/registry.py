"""The pint registry. Every number inside Sendan is in N, mm and degrees.

The registry holds structural units only. pint's own would read ``t`` as a mass and ``kNm`` as a textile count.
Angle is a dimension here, so that a pack cannot take the sine of a bare number.
"""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import pint
from pint.util import UnitsContainer

from sendan.language import say

Dimension: TypeAlias = UnitsContainer

_DEFINITIONS = {
    "N": "[force]",
    "mm": "[length]",
    "deg": "[angle]",
    "daN": "10 * N",
    "kN": "1e3 * N",
    "MN": "1e6 * N",
    "kgf": "9.80665 * N",
    "tf": "9806.65 * N",
    "lbf": "4.4482216152605 * N",
    "kip": "1e3 * lbf",
    "cm": "10 * mm",
    "m": "1e3 * mm",
    "inch": "25.4 * mm",
    "ft": "304.8 * mm",
    "MPa": "N / mm ** 2",
    "Pa": "1e-6 * MPa",
    "kPa": "1e-3 * MPa",
    "GPa": "1e3 * MPa",
    "psi": "lbf / inch ** 2",
    "ksi": "kip / inch ** 2",
    "rad": "57.29577951308232 * deg",
    "percent": "0.01",
    "permille": "0.001",
    "microstrain": "1e-6",
}
#: The units that formulas know. One more would take over a name that a pack may already use.
UNIT_NAMES = frozenset(_DEFINITIONS) - {"daN"}


@dataclass(frozen=True)
class Unit:
    """A unit as it is written, and what one of it is in N, mm and degrees."""

    text: str
    factor: float
    dimension: Dimension


@cache
def _registry() -> Any:
    registry: Any = pint.UnitRegistry(None)
    for name, definition in _DEFINITIONS.items():
        registry.define(f"{name} = {definition}")
    return registry


def with_powers(text: str) -> str:
    """``N/mm**2`` for ``N/mm2``."""
    return re.sub(r"(\d)", r"**\1", text)


@cache
def unit(text: str) -> Unit:
    """A unit from the registry's own names, such as ``kN*m`` or ``N/mm2``. For users' spellings see ``spelling``."""
    quantity = _registry().Quantity(1.0, with_powers(text))
    return Unit(text, float(quantity.to_root_units().magnitude), quantity.dimensionality)


NUMBER = UnitsContainer()
FORCE = UnitsContainer({"[force]": 1})
LENGTH = UnitsContainer({"[length]": 1})
ANGLE = UnitsContainer({"[angle]": 1})
MOMENT = FORCE * LENGTH
STRESS = FORCE / LENGTH**2


def per_length(dimension: Dimension) -> Dimension:
    """Of a force, a moment or an area for each unit of width or of length. Such a unit's factor is for one mm.

    The lengths must not cancel, or kN·m/m would pass for a shear, and mm²/m for a spacing.
    """
    divided: Dimension = dimension / (LENGTH if dimension == FORCE else UnitsContainer({"[run]": 1}))
    return divided


def is_inch_pound(found: Unit) -> bool:
    return bool(re.search("inch|ft|kip|lbf|[pk]si", found.text))


def powers_of(dimension: Dimension) -> dict[str, float]:
    powers: dict[str, Any] = dict(dimension)
    return {base: float(power) for base, power in powers.items()}


@cache
def in_system(dimension: Dimension, force: str = "N", length: str = "mm") -> Unit:
    """The unit of a dimension in a consistent system, such as kgf and cm."""
    above: list[str] = []
    below: list[str] = []
    factor = 1.0
    for name, base in ((force, "[force]"), (length, "[length]"), ("deg", "[angle]")):
        power = powers_of(dimension).get(base, 0.0)
        if power:
            factor *= unit(name).factor ** power
            exponent = f"{abs(power):g}" if power.is_integer() else f"^{abs(power):.4g}"
            (above if power > 0 else below).append(name + ("" if exponent == "1" else exponent))
    return Unit("/".join(["*".join(above) or ("1" if below else ""), *below]), factor, dimension)


def reported(dimension: Dimension) -> Unit:
    """The unit in which results are given: kN and kN*m, and otherwise N and mm."""
    return in_system(dimension, "kN", "m") if dimension in (FORCE, MOMENT) else in_system(dimension)


def header(name: str, dimension: Dimension) -> str:
    """``name [unit]``, or the bare name of a pure number."""
    text = reported(dimension).text
    return f"{name} [{text}]" if text else name


def pretty(text: str) -> str:
    """A unit for reading: ``N/mm²`` for ``N/mm2``."""
    if "^" in text:
        return text
    return text.replace("**", "").translate(str.maketrans("234*", "²³⁴·")).replace("deg", "°").replace("percent", "%")


def describe(dimension: Dimension) -> str:
    """A dimension in a message."""
    return pretty(in_system(dimension).text) or say("rules.pure_number")


METRE = unit("m").factor
