"""Numbers for reading: about four significant figures, and a typed value in full."""

import math
from functools import lru_cache

import numpy as np

from sendan.arrays import Floats
from sendan.units.output_units import shown_unit, unit_text
from sendan.units.registry import Dimension

DIGITS = 4
_EXACT_DIGITS = 6
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def last_place(values: Floats, digits: int) -> Floats:
    """The size of one unit in the last of so many significant figures."""
    magnitude = np.abs(values)
    return np.asarray(10.0 ** (np.floor(np.log10(np.where(magnitude > 1e-290, magnitude, 1))) - digits + 1))


def rounded(values: Floats, digits: int = DIGITS) -> Floats:
    """The values as they will be printed. One that is exact in six figures, as typed ones are, keeps them."""
    with np.errstate(all="ignore"):
        fine, coarse = last_place(values, _EXACT_DIGITS), last_place(values, digits)
        exact = np.round(values / fine) * fine
        near = np.where(np.abs(exact - values) <= 1e-12 * np.abs(values), exact, np.round(values / coarse) * coarse)
    return np.where(np.isfinite(near), near, values)


@lru_cache(maxsize=1 << 16)
def split(value: float, digits: int = DIGITS) -> tuple[str, int]:
    """A number's figures, with their sign, and its power of ten: a multiple of 3, and 0 in the everyday range."""
    if not math.isfinite(value):
        return ("—" if math.isnan(value) else "∞" if value > 0 else "−∞"), 0
    mantissa, _, power = f"{abs(value):.{_EXACT_DIGITS - 1}e}".partition("e")
    exact = abs(float(f"{mantissa}e{power}") - abs(value)) <= 1e-12 * abs(value)
    if exact:
        figures = mantissa.replace(".", "").rstrip("0")
    else:
        mantissa, _, power = f"{abs(value):.{digits - 1}e}".partition("e")
        figures = mantissa.replace(".", "")
    shift = 0 if -5 <= int(power) < 4 + exact else int(power) // 3 * 3
    point = int(power) - shift + 1
    if point <= 0:
        text = "0." + "0" * -point + figures
    else:
        text = figures[:point].ljust(point, "0") + ("." + figures[point:] if figures[point:] else "")
    return ("−" if value < 0 else "") + text, shift


def as_printed(value: float, digits: int) -> float:
    text, power = split(value, digits)
    return float(f"{text.replace('−', '-')}e{power}")


def figure(value: float, digits: int = DIGITS) -> str:
    text, power = split(float(value), digits)
    return f"{text}×10{str(power).translate(_SUPERSCRIPTS)}" if power else text


def ratio_text(ratio: float) -> str:
    """Three decimals, or as many more as it takes for a failing ratio not to read as 1."""
    if not math.isfinite(ratio):
        return figure(ratio)
    return next(text for places in range(3, 17) if float(text := f"{ratio:.{places}f}") > 1 or ratio <= 1)


def shown_figure(value: float, dimension: Dimension) -> str:
    """A value in N and mm, as a number in the output units."""
    return figure(value / shown_unit(dimension).factor)


def quantity(value: float, dimension: Dimension) -> str:
    """The same with its unit, such as ``12 in``."""
    return f"{shown_figure(value, dimension)} {unit_text(dimension)}".strip()
