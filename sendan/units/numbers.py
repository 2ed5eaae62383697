"""Numbers saved as text: ``1,150``, ``280,5``, ``▲400``, ``400-``, ``３００``, ``0.64 m``, ``1'-6 1/2"``."""

import math
import re
from collections.abc import Iterable
from typing import Literal, TypeAlias

from sendan.errors import SendanError
from sendan.language import say
from sendan.units.registry import Unit, is_inch_pound
from sendan.units.spelling import narrow, read_unit

# Which mark is the decimal one in a number such as 1,150; "either" where the file does not show it.
Decimal: TypeAlias = Literal["point", "comma", "either"]

_QUANTITY = re.compile(r"([-+▲△]?)\s*([.,]?\d(?:[\d.,'’]|\s(?=\d{3}(?!\d)))*)(?:[eE]([-+]?\d{1,3}))?\s*(.*)", re.S)
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_POINT = re.compile(r"(?:[1-9]\d{0,2}([,'’ ])\d{3}(?:\1\d{3})*|\d*)(?:\.\d*)?")
_COMMA = re.compile(r"(?:[1-9]\d{0,2}([.'’ ])\d{3}(?:\1\d{3})*|\d*)(?:,\d*)?")
# Not 400.-, which is a whole sum of money, nor 400-kN, whose dash is a hyphen.
_TRAILING_MINUS = re.compile(r"([\d.,][\d.,'’ ]*\d|\d)(?: ?-|-( \D.*))")
_FEET_AND_INCHES = re.compile(
    r"(?:(?P<feet>\d+(?:\.\d+)?) ?['’] ?-? ?)?"
    r"(?:(?=\d)(?P<inches>\d+(?:\.\d+)?)??(?:(?:(?<!\d)| +|-)(?P<above>\d\d?)/(?P<below>2|4|8|16))? ?(?:\"|in\.?))?",
    re.I,
)
_MAX_LENGTH = 80


def in_inches(text: str) -> float | None:
    """A length with feet or a fraction in it, such as ``2'-0"`` or ``21 1/2"``."""
    match = _FEET_AND_INCHES.fullmatch(text)
    if match is None or not (match["feet"] or match["above"]):
        return None
    feet, inches, above, below = (float(part or 0) for part in match.groups())
    is_proper = above < (below or 1) and (inches < 12 or not feet)
    return 12 * feet + inches + above / (below or 1) if is_proper else None


def _split(typed: str) -> re.Match[str] | None:
    text = narrow(typed).lstrip("'").replace("ー", "-")  # what the minus key gives in Japanese input
    if len(text) > _MAX_LENGTH:
        return None
    text = text.replace("''", '"')
    if ("'" in text or "’" in text or "/" in text) and (inches := in_inches(text)) is not None:
        text = f"{round(inches * 1e6)}e-6 in"  # so that either decimal mark reads it
    elif text.startswith("(") and text.endswith(")"):  # a negative number in Excel's accounting formats
        text = "-" + text[1:-1]
    elif "-" in text and (trailing := _TRAILING_MINUS.fullmatch(text)):
        text = f"-{trailing[1]}{trailing[2] or ''}"
    return _QUANTITY.fullmatch(text)


def decimal_marks(texts: Iterable[str]) -> set[Decimal]:
    """The decimal marks that some of these texts can only be read with."""
    marks: set[Decimal] = set()
    for text in texts:
        match = _split(text) if not text.isdigit() else None
        if match and (not match[4] or read_unit(match[4])):
            point, comma = _POINT.fullmatch(match[2]), _COMMA.fullmatch(match[2])
            if bool(point) != bool(comma):
                marks.add("point" if point else "comma")
    return marks


def read_quantity(typed: str, decimal: Decimal = "point") -> tuple[float, Unit | None] | None:
    """A number and the unit typed after it, if any; None for anything else."""
    match = _split(typed)
    if match is None:
        return None
    sign, digits, exponent, rest = match.groups()
    typed_unit = read_unit(rest) if rest else None
    if rest and typed_unit is None:
        return None
    if _TWO_READINGS.fullmatch(digits):
        if decimal == "either" and typed_unit and is_inch_pound(typed_unit):
            decimal = "point"
        if decimal == "either":
            raise SendanError(say("reading.two_readings", small=digits.replace(",", "."), large=_bare(digits)))
        mark = "." if decimal == "point" else ","
    elif _POINT.fullmatch(digits):
        mark = "."
    elif _COMMA.fullmatch(digits):
        mark = ","
    else:
        return None
    whole, _, fraction = digits.partition(mark)
    value = float(f"{_bare(whole) or 0}.{fraction}e{exponent or 0}")
    if not math.isfinite(value):
        return None
    return (-value if sign in ("-", "▲", "△") else value), typed_unit


def _bare(digits: str) -> str:
    return re.sub(r"\D", "", digits)


def is_bare_number(typed: str) -> bool:
    """Whether some text is a number with no unit of its own."""
    match = _split(typed)
    return match is not None and not match[4]
