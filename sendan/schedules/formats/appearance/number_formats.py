"""What a number format makes of a cell's value.

Unlike a spreadsheet's own display, this rounds nothing away, and never leaves a sign to a colour or to brackets.
"""

import datetime
import math
import re
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from sendan.schedules.formats.appearance.number_codes import Condition, Section, parse
from sendan.schedules.formats.grid import Shown, Unreadable

EPOCH_1900, EPOCH_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)
# The formats that xlsx and xls name by a number alone, with the East Asian and Thai ones.
_BUILT_IN_DATES = frozenset([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)])
_BUILT_IN_PERCENTAGES = frozenset([9, 10, 67, 68])
_MINUS = "-−－▲△▼▽"
_MINUS_BEFORE = re.compile(rf"^\s*[{_MINUS}]\s*|[{_MINUS}]\s*$")
_MINUS_AFTER = re.compile(rf"^\s*[{_MINUS}](?!\w)|[{_MINUS}]\s*$")
_BRACKETS = (("(", ")"), ("（", "）"), ("<", ">"), ("[", "]"))


def built_in(number: int) -> str:
    """A code that means what a built-in format does."""
    if number in _BUILT_IN_DATES:
        return "yyyy-mm-dd"
    return "0%" if number in _BUILT_IN_PERCENTAGES else "General"


class NumberFormat:
    """A format code, with ``epoch`` as the day that the workbook counts its dates from."""

    def __init__(self, code: str, epoch: datetime.datetime = EPOCH_1900) -> None:
        self.code, self.epoch = code, epoch
        sections = parse(code)[:4]
        self._text = sections[-1] if sections[-1].is_text else Section()
        # A lone text section lends its words to numbers too.
        numeric = (sections[:-1] if sections[-1].is_text else sections[:3]) or sections
        self._positive = [_unsigned(section) for section in _with_conditions(numeric)]
        self._negative = [_signed(self._positive, i) for i in range(len(numeric))]
        self.is_date = all(section.is_date for section in numeric)
        self.changes_numbers = not all(self._is_plain(i) for i in range(len(numeric)))
        self.changes_text = bool((self._text.before + self._text.after).strip())

    def _is_plain(self, index: int) -> bool:
        """Whether a section certainly leaves every number that it serves as it is."""
        if _only_negative(self._positive, index):
            return _is_bare(self._negative[index], sign="-")
        return _is_bare(self._positive[index], sign="") or _only_dashes_zero(self._positive, index)

    def text(self, text: str) -> str:
        return self._text.before + text + self._text.after if self.changes_text and text.strip() else text

    def number(self, number: float) -> object:
        """The number itself, a ``Shown``, or a date."""
        if not self.changes_numbers or not math.isfinite(number):
            return number
        for section in self._negative if number < 0 else self._positive:
            if section.condition is None or section.condition.holds(number):
                return self._date(number) if section.is_date else _shown(section, number)
        return number

    def _date(self, days: float) -> object:
        try:
            return self.epoch + datetime.timedelta(seconds=round(days * 86400))
        except OverflowError:
            return Unreadable("########")


@lru_cache(maxsize=1024)
def number_format(code: str, epoch: datetime.datetime = EPOCH_1900) -> NumberFormat:
    return NumberFormat(code, epoch)


def _with_conditions(sections: list[Section]) -> list[Section]:
    """Spell out the conditions that go without saying: positive; negative; zero."""
    implied = {2: [Condition(">=", 0)], 3: [Condition(">", 0), Condition("<", 0)]}.get(len(sections), [])
    spelled = [replace(s, condition=s.condition or usual) for s, usual in zip(sections, implied, strict=False)]
    return spelled + sections[len(spelled) :]


def _only_negative(sections: list[Section], index: int) -> bool:
    """Whether a section serves no number from zero up. A spreadsheet adds no minus sign to such a section."""
    condition = sections[index].condition
    if condition is None:
        return any(section.condition == (">=", 0) for section in sections[:index])
    return condition.comparison in ("<", "<=", "=") and condition.limit <= 0 and not condition.holds(0)


def _unsigned(section: Section) -> Section:
    return replace(section, before="") if section.before.strip() == "+" and section.has_value else section


def _signed(sections: list[Section], index: int) -> Section:
    """A section as it serves negative numbers: with a plain minus sign, unless words of its own stand for the sign."""
    section = sections[index]
    if not section.has_value:
        return section
    with_minus = replace(section, before="-" + section.before.lstrip())
    usual = next((other for other in sections if other.condition is None or other.condition.holds(1)), Section())
    has_own_sign = _only_negative(sections, index) or usual.condition == (">", 0) or section.condition == ("<=", 0)
    if not has_own_sign or _words(section) == _words(usual):
        return with_minus
    if usual.before.strip() in tuple(_MINUS):  # the format turns every sign round
        return section
    before, after = section.before, section.after
    for opening, closing in _BRACKETS:
        if opening in before and closing in after and opening not in usual.before:
            before = "-" + before.replace(opening, "", 1).lstrip().lstrip(_MINUS)
            return replace(section, before=before, after=after.replace(closing, "", 1))
    if _MINUS_BEFORE.search(before):
        return replace(section, before=_MINUS_BEFORE.sub("-", before, count=1))
    if _MINUS_AFTER.search(after):
        return replace(with_minus, after=_MINUS_AFTER.sub("", after, count=1))
    own_words = _words(section) - _words(usual)
    return section if any(word.isalpha() for word in own_words) else with_minus


def _words(section: Section) -> set[str]:
    return set(re.findall(r"\w+|\S", f"{section.before} {section.after}"))


def _is_bare(section: Section, sign: str) -> bool:
    """Whether a section shows nothing, or only the number after its ``sign``."""
    if not section.has_value:
        return not (section.is_date or section.before.strip())
    decorated = section.before.strip() != sign or section.after.strip() or section.inserts
    return not (decorated or section.power or section.width > 1)


def _only_dashes_zero(sections: list[Section], index: int) -> bool:
    """Whether a section serves zero alone, and shows no figure for it."""
    section, earlier = sections[index], {other.condition for other in sections[:index]}
    only_zero = section.condition == ("=", 0) or earlier == {(">", 0), ("<", 0)}
    return only_zero and not section.is_date and _leaves_zero(section)


def _leaves_zero(section: Section) -> bool:
    return not (section.has_value and (section.width or re.search(r"\w", section.before + section.after)))


def _shown(section: Section, number: float) -> float | Shown:
    if number == 0 and _leaves_zero(section):
        return number
    figures = _figures(section, abs(number)) if section.has_value else ""
    text = (section.before + figures + section.after).strip()
    if not text:  # a hidden number still counts
        return number
    is_as_stored = text[-1].isdigit() and text == "-" * (number < 0) + _decimal(abs(number), 0)
    return number if is_as_stored else Shown(number, text)


def _decimal(size: float, power: int) -> str:
    """The fifteen figures that a spreadsheet keeps, times a power of ten, with no exponent."""
    text = f"{size:.15g}"
    return f"{Decimal(text).scaleb(power).normalize():f}" if power or "e" in text else text


def _figures(section: Section, size: float) -> str:
    text = _decimal(size, section.power)
    if section.width <= 1 and not section.inserts:
        return text
    whole, _, decimals = text.partition(".")
    whole = whole.zfill(section.width)
    decimals = decimals.ljust(max((1 - place for place, _ in section.inserts if place < 0), default=0), "0")
    has_point = any(insert == "." for _, insert in section.inserts)
    text = whole + ("." if decimals and not has_point else "") + decimals
    for place, insert in reversed(section.inserts):
        at = max(len(whole) - place + (place < 0), 0)
        text = text[:at] + insert + text[at:]
    return text


GENERAL = NumberFormat("General")
