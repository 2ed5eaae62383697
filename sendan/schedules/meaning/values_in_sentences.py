"""The values that a sentence gives in passing, as a remark or a note does."""

import re

import numpy as np

from sendan.schedules.meaning.axial_sign import mentions_tension
from sendan.schedules.meaning.header_resemblance import speaks_of_stirrups
from sendan.schedules.meaning.terms import speaks_of
from sendan.schedules.meaning.word_lists import pattern
from sendan.units.grades import grades_in, read_concrete_grade, read_steel_grade
from sendan.units.numbers import read_quantity

_SPACING = re.compile(
    r"(?:@|ctc|ピッチ|間隔|spacing(?: of| is| to)?) ?(\d{2,4})(?![\d.]| ?(?:kN|cm|m\b))"
    r"|(\d{3}) ?(?:mm)? ?(?:c/c|crs|centres|ピッチ)",
    re.I,
)
_FORCE = re.compile(r"\d[\d,]*(?:\.\d+)? ?(?:kN|MN|tf|kips?)(?![A-Za-z/·・*-])")
# Much quicker to look for than the grades themselves.
_LIKE_A_GRADE = re.compile(r"(?:c|ck|h[ap]) ?[-=]? ?\d\d|\d-\d\d?-\d", re.I)
_GRADE = re.compile(r"S[DR] ?\d{3}")


def spacing_in(text: str) -> float:
    """The widest spacing. A text that holds only bars is no sentence: its column is tried as stirrups instead."""
    is_sentence = re.search(r"[a-z]{4}|[ぁ-ヿ一-鿿]{2}", text, re.I) and not pattern("other_bars").search(text)
    return max((float(before or after) for before, after in _SPACING.findall(text) if is_sentence), default=np.nan)


def values_in(text: str) -> dict[str, float]:
    """The least favourable value that a sentence gives for each field, in N and mm."""
    return _force_in(text) | _stirrup_grade_in(text) | _concrete_grade_in(text) | _legs_in(text)


def _force_in(text: str) -> dict[str, float]:
    """The largest force. It is a tension if the sentence speaks of tension, and otherwise a shear."""
    forces = filter(None, map(read_quantity, _FORCE.findall(text)))
    force = max((number * unit.factor for number, unit in forces if unit), default=0)
    if not force:
        return {}
    if mentions_tension(text):
        return {"Nd": -force}
    is_other_force = any(pattern(words).search(text) for words in ("axial", "capacity", "weight"))
    return {} if is_other_force else {"Vd": force}


def _stirrup_grade_in(text: str) -> dict[str, float]:
    grades = list(filter(None, map(read_steel_grade, _GRADE.findall(text))))
    if not grades or (pattern("main_bars").search(text) and not speaks_of_stirrups(text)):
        return {}
    return {"fwy": min(grades)}


def _concrete_grade_in(text: str) -> dict[str, float]:
    named = grades_in(text) if _LIKE_A_GRADE.search(text) else ()
    concrete = (text[start:end] for start, end, material in named if material == "concrete")
    grades = list(filter(None, map(read_concrete_grade, concrete)))
    return {"fck": min(grades)} if grades and not speaks_of(text, "other_concrete") else {}


def _legs_in(text: str) -> dict[str, float]:
    return {"legs": 1} if pattern("one_leg").search(text) and speaks_of_stirrups(text) else {}
