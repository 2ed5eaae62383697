"""Grades of steel (``SD345``, ``B500B``, ``Grade 60``) and of concrete (``Fc24``, ``C30/37``, ``M30``)."""

import re
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from sendan.units.registry import unit
from sendan.units.spelling import narrow

Material: TypeAlias = Literal["concrete", "steel"]

# The cylinder strength of each cube strength: the classes of EN 206, with C28/35 and C32/40 of BS 8500.
_CYLINDERS = {
    10: 8, 15: 12, 20: 16, 25: 20, 30: 25, 35: 28, 37: 30, 40: 32, 45: 35,
    50: 40, 55: 45, 60: 50, 67: 55, 75: 60, 85: 70, 95: 80, 105: 90, 115: 100,
}  # fmt: skip


def cylinder_strength(cube: float) -> float:
    return float(np.interp(cube, [0, *_CYLINDERS], [0, *_CYLINDERS.values()]))


def _kgf_if_small(number: float) -> float:
    """Two digits, as in the older SD35, are kgf/mm²."""
    return number * unit("kgf").factor if number < 100 else number


def _ksi_if_small(number: float) -> float:
    return number * unit("ksi").factor if number <= 100 else number


class _Form(NamedTuple):
    """One way to write a grade. The pattern ``form`` captures a number, and ``strength`` turns that into N/mm².

    ``sure`` matches the start of the spellings that can only be a grade, and so are accepted inside a sentence.
    If it is None, the form is a grade only in a cell of its own.
    """

    material: Material
    form: str
    strength: Callable[[float], float] = float
    sure: str | None = ""


_NEVER = "(?!)"
_GRADE = r"(?:GRADE|GRADO|GR\.?)[- ]?"
_ASTM = r"(?:ASTM[- ]?)?A[- ]?(?:615|706|996)M?(?:-\d\d)?,? ?"
_CLASS = r"([1-9][05]|32|37)"
_PAIRS = "|".join(f"{cylinder} ?/ ?{cube}" for cube, cylinder in _CYLINDERS.items())
_FORMS = (
    _Form("steel", r"(?:U?SD|SR|KSS|SPR)[- ]?(\d{2,4})[ABSW]?", _kgf_if_small, r"\D+(?:[2-5]\d\b|[2-7]\d[05]|1275)"),
    _Form("steel", r"B[- ]?(400|420|450|500|550|600)(?: ?(?:S[DP]?|[KT]|N?[ABC]))?", sure=r"B.*[A-Z]"),
    _Form("steel", r"K ?(500|600) ?(?:AB|[ABC])(?:-K?[TW])?"),
    _Form("steel", r"[AА] ?(240|400|500|600)(?: ?(?:NR(?: ?SD)?|E[RL]|[CС]))?", sure=r".\s?\d+ ?\D"),
    _Form("steel", r"B(\d{3})[ABC]?", sure=None),
    _Form("steel", r"BST ?(\d{2,3})(?:/\d{2,3})?(?: ?[SM])?(?: ?\([AB]\))?", _kgf_if_small),
    _Form("steel", r"FE ?E[- ]?(\d{2,3})", _kgf_if_small),
    _Form("steel", r"FE[- ]?(250|415|500|550|600)(?: ?[DS])?"),  # Fe 430 and Fe 510 are named for tensile strength
    _Form("steel", r"(?:HRBF?|HPB|RRB|ADN|AEH|BJT[SP])[- ]?([2-7]\d[05])[ABES]?"),
    _Form("steel", r"CB[- ]?(240|300|400|500)(?:-?[TV])?", sure=r".*[TV]"),
    _Form("steel", r"CA[- ]?(25|50|60)", lambda number: 10 * number, sure="CA-"),
    _Form("steel", r"S ?(220|240|400|420|500|550)[ABC]?", sure=_NEVER),
    _Form("steel", r"(?:[DR]|GRADE )?(250|300|400|500) ?[WRNEL]", sure=r"[DRG]|\d+[WRE]"),
    _Form(
        "steel",
        rf"(?:{_ASTM})?{_GRADE}(33|40|50|60|75|80|100|[2-6]\d[05])[ABC]?",
        _ksi_if_small,
        rf"A|{_GRADE}(?:60|75|80|\d\d\d)",
    ),
    _Form("concrete", r"FC ?[-=]? ?(\d{2,3})", sure=r"FC ?[-=]? ?(?:1[568]|[2-9]\d)\b"),
    _Form("concrete", r"R?C ?(\d{2,3}) ?/ ?\d{2,3}", sure=rf"R?C ?(?:{_PAIRS})"),
    _Form("concrete", r"H[AP][- ]?([2-9][05])(?:/[A-Z]{1,2}/\d\d(?:/[A-Z\d+]+)?)?", sure=r"HA-|.*/"),
    _Form("concrete", r"H-?([1-6][05]|17|21|38|47)", sure=_NEVER),
    _Form("concrete", r"N ?(20|25|32|40|50|65)", sure=_NEVER),
    _Form(
        "concrete",
        r"(?:普通 ?-?)?(1[68]|[2-6]\d)-\d\d?(?:\.5)?-(?:15|20|25|40)(?:\(2[05]\))?(?:[- ]?(?:B[ABC]|F[AB]|[NHML]))?",
        sure=r"普通|.*[A-Z]",  # 24-8-25 alone may be a date
    ),
    _Form("concrete", rf"RCK ?=? ?{_CLASS}", cylinder_strength),
    _Form("concrete", rf"(?:[CM][- ]?|{_GRADE}){_CLASS}", cylinder_strength, _NEVER),
)
_EXPOSURE = r"(?:[-,;/+ (]+X[0A-Z]{1,2}\d?\)?)*"
# A grade is never part of a longer name, of bars at a spacing, or of a size such as 400W x 700D.
_BEFORE, _AFTER = r"(?<![A-Z\d#])(?<!\d[-.×])(?<!\d [X×] )", r"(?![A-Z\d]|[-./]\d| ?[@X×*] ?\d)"
_IN_TEXT = [(each, re.compile(f"{_BEFORE}{each.form}{_AFTER}")) for each in _FORMS if each.sure is not None]


def _read(typed: str, material: Material) -> float | None:
    text = " ".join(narrow(typed).upper().split())
    for each in _FORMS:
        if each.material == material and (match := re.fullmatch(each.form + _EXPOSURE, text)):
            return each.strength(float(match[1]))
    return None


def read_steel_grade(typed: str) -> float | None:
    """The yield strength in N/mm² that a grade names."""
    return _read(typed, "steel")


def is_class_a(typed: str) -> bool:
    """Whether a European grade, such as ``B500A``, is of the least ductile class. ``SD295A`` is not one."""
    return bool(re.match(r"[BKS][- ]?[4-6]\d0 ?N?A(?![A-Z])|BST.*\(A\)", narrow(typed).strip().upper()))


def read_concrete_grade(typed: str) -> float | None:
    """The cylinder strength in N/mm² that a grade names. A bare ``C30`` is a cube's, which is the weaker reading."""
    return _read(typed, "concrete")


def grades_in(text: str, loosely: bool = False) -> Iterator[tuple[int, int, Material]]:
    """Where each grade in a sentence starts and ends, and what it is of, from left to right.

    Spellings that also name members, bars or grid lines, such as ``C30`` and ``S500``, count only ``loosely``.
    """
    plain = "".join(wide if len(wide := narrow(letter).upper()) == 1 else " " for letter in text)
    found = [
        (match.start(), match.end(), each.material)
        for each, form in _IN_TEXT
        for match in form.finditer(plain)
        if (loosely or re.match(each.sure or "", match[0], re.ASCII)) and _may_be_of(each.material, match)
    ]
    reached = 0
    for start, end, material in sorted(found, key=lambda grade: (grade[0], -grade[1])):
        if start >= reached:
            reached = end
            yield start, end, material


def _may_be_of(material: Material, match: re.Match[str]) -> bool:
    """``Grade 40`` is steel, unless it stands beside the word concrete."""
    before, after = match.string[: match.start()], match.string[match.end() :]
    is_concrete = re.search(r"CONC(RETE|\.)?( SHALL BE| TO BE| IS)?[ :=-]*$", before) or re.match(" CONC", after)
    return not (material == "steel" and match[0].startswith("GR") and is_concrete)
