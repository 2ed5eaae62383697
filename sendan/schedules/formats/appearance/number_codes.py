"""The grammar of Excel's number format codes, such as ``#,##0.0" kN";[Red]-#,##0.0" kN"``."""

import operator
import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class _Kind(Enum):
    QUOTED = auto()
    ESCAPED = auto()
    PADDING = auto()
    CONDITION = auto()
    SYMBOL = auto()
    ELAPSED = auto()
    COLOUR = auto()
    FREE = auto()
    DIGIT = auto()
    POINT = auto()
    COMMAS = auto()
    PERCENT = auto()
    TEXT = auto()
    END = auto()
    BARE = auto()


_TOKEN = re.compile(
    r"""
      "(?P<QUOTED>[^"]*)"?
    | \\(?P<ESCAPED>.)
    | (?P<PADDING>[_*].)
    | \[(?P<CONDITION>[<>=]+\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)\s*\]
    | \[\$(?P<SYMBOL>[^\]-]*)[^\]]*\]
    | \[(?P<ELAPSED>h+|m+|s+)\]
    | \[(?P<COLOUR>[^\]]*)\]
    # General, a scientific format and a fraction all show the number's own value, and so count as one token.
    | (?P<FREE>General | G/標準
        | [0\#?,.]{1,40}E[-+][0\#]+
        | (?:[0\#?,]{1,40}(?:\\?[ ]|"[ ]"))?[0\#?]{1,40}/[\d\#?]+)
    | (?P<DIGIT>[0\#?])
    | (?P<POINT>\.)
    | (?P<COMMAS>,+)
    | (?P<PERCENT>%)
    | (?P<TEXT>@)
    | (?P<END>;)
    | (?P<BARE>.)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_LITERALS = (_Kind.QUOTED, _Kind.ESCAPED, _Kind.SYMBOL, _Kind.BARE, _Kind.PERCENT, _Kind.POINT, _Kind.COMMAS)
_VALUES = (_Kind.DIGIT, _Kind.FREE, _Kind.TEXT)
# Year, month or minute, day, hour, second; Japanese era, year of the era, and day of the week; Buddhist year.
_DATE_LETTERS = frozenset("ymdhsgeab")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class _Token(NamedTuple):
    kind: _Kind
    text: str


class Condition(NamedTuple):
    comparison: str
    limit: float

    def holds(self, number: float) -> bool:
        return bool(_COMPARISONS.get(self.comparison, operator.eq)(number, self.limit))


@dataclass(frozen=True)
class Section:
    """One of a code's parts between semicolons: ``before``, the value, then ``after``.

    The value is multiplied by ten to the ``power``, and its whole part is padded with zeros to ``width``.
    ``inserts`` are texts among its digits, each with the count of digits between it and the decimal point,
    which is negative among the decimals.
    """

    before: str = ""
    after: str = ""
    inserts: tuple[tuple[int, str], ...] = ()
    width: int = 0
    power: int = 0
    condition: Condition | None = None
    has_value: bool = False
    is_text: bool = False
    is_date: bool = False


def parse(code: str) -> list[Section]:
    parts: list[list[_Token]] = [[]]
    for match in _TOKEN.finditer(code):
        name = str(match.lastgroup)
        if _Kind[name] is _Kind.END:
            parts.append([])
        else:
            parts[-1].append(_Token(_Kind[name], match[name]))
    return [_section(tokens) for tokens in parts]


def _section(tokens: list[_Token]) -> Section:
    condition = next((_condition(token.text) for token in tokens if token.kind is _Kind.CONDITION), None)
    if _is_date(tokens):
        return Section(condition=condition, is_date=True)
    places = [i for i, token in enumerate(tokens) if token.kind in _VALUES]
    if not places:
        return Section(before=_literal(tokens), condition=condition)
    start, stop = places[0], places[-1] + 1
    if start and tokens[start - 1].kind is _Kind.POINT:
        start -= 1
    while stop < len(tokens) and tokens[stop].kind in (_Kind.POINT, _Kind.COMMAS):
        stop += 1
    figures = tokens[start:stop]
    point = next((i for i, token in enumerate(figures) if token.kind is _Kind.POINT), len(figures))
    pattern = "".join(token.text for token in figures[:point] if token.kind is _Kind.DIGIT)
    is_text = any(token.kind is _Kind.TEXT for token in figures)
    is_percent = not is_text and any(token.kind is _Kind.PERCENT for token in tokens)
    return Section(
        before=_literal(tokens[:start]),
        after=_literal(tokens[stop:]),
        inserts=_inserts(figures, point),
        width=pattern.count("0"),
        power=2 * is_percent - 3 * _scaling_commas(figures),
        condition=condition,
        has_value=True,
        is_text=is_text,
    )


def _condition(text: str) -> Condition:
    limit = text.lstrip("<>=")
    return Condition(text.removesuffix(limit), float(limit))


def _is_date(tokens: list[_Token]) -> bool:
    """Date letters beside a place for a number, as in ``0 kgf``, are a unit that a program left unquoted."""
    bare = "".join(token.text for token in tokens if token.kind in (_Kind.BARE, _Kind.POINT, *_VALUES)).lower()
    bare = re.sub(r"s\.0+", "s", bare)
    if re.search(r"[0#?@]|general|g/標準", bare):
        return False
    return not _DATE_LETTERS.isdisjoint(bare) or any(token.kind is _Kind.ELAPSED for token in tokens)


def _literal(tokens: list[_Token]) -> str:
    """What some tokens print, less currency signs: those come with the accounting styles, and are never a unit.

    Japanese Excel stores the yen sign as a backslash.
    """
    text = "".join(token.text for token in tokens if token.kind in _LITERALS)
    return "".join(char for char in text if char != "\\" and unicodedata.category(char) != "Sc")


def _scaling_commas(figures: list[_Token]) -> int:
    """A comma that no digit follows divides by a thousand."""
    following = [*(token.kind for token in figures[1:]), _Kind.END]
    pairs = zip(figures, following, strict=True)
    return sum(len(token.text) for token, kind in pairs if token.kind is _Kind.COMMAS and kind is not _Kind.DIGIT)


def _inserts(figures: list[_Token], point: int) -> tuple[tuple[int, str], ...]:
    """The texts among the digits, from left to right, less those that only set off the thousands."""
    place = sum(token.kind is _Kind.DIGIT for token in figures[:point])
    texts: dict[int, str] = {}
    for token in figures:
        if token.kind is _Kind.DIGIT:
            place -= 1
        elif token.kind not in (_Kind.POINT, _Kind.COMMAS):
            texts[place] = texts.get(place, "") + _literal([token])
    grouped = texts.get(3, "x").strip() in ("", ",", "'", "’")
    return tuple((place, text) for place, text in texts.items() if text and not (grouped and text == texts[3]))
