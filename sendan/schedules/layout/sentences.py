"""Finding the values in one sentence, such as “Fc24, dt = 70”, and the label of each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sendan.schedules.meaning.cell_contents import CellContent, content_of
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.meaning.terms import speaks_of, terms_called
from sendan.schedules.meaning.word_lists import pattern
from sendan.units.grades import grades_in
from sendan.units.numbers import is_bare_number, read_quantity
from sendan.units.registry import STRESS
from sendan.units.spelling import read_unit

_NUMBER = re.compile(r"""(?<![A-Za-z\d.#@φØø])[-▲]?\d(?:[\d,]*\d)?(?:\.\d+)?( ?(?:[%°"]|[A-Za-z][A-Za-z/·・^\d]*))?""")
BAR_SIZE = re.compile(r"(?<![A-Za-z])(?:D|HD|φ|Ø)(\d{1,2})(?!\d)")
_ITEM_NUMBER = re.compile(r"\(?\d{1,2}[.)](?= ?[^\d\s])")
_BARS = re.compile(r"[□(]?\d*\)?L?[- ]?[A-Za-zφØø#]{1,2}\d{1,2}(?: ?(?:@|ctc) ?\d+\"?)?")
_CLAUSE = re.compile(r"[、;。※]|,(?!\d{3}\b)|\. |\s[-/]\s|\s{2,}|^[ /]+|/(?![A-Za-z])")
_CLAUSE_END = re.compile(r"\s*($|[,、;。/()※]|\.(?!\d)|\s|と|で|を|以上|[A-Za-zΑ-ω']{1,4} ?=)")
_STRAY_END = re.compile(r"\s*($|[,、;。/()]|\.(?!\d)|と|で|を|に)")
_EQUALS = re.compile(r"(\s*(\(?=|[:は]|を|\bis\b|\bof\b|\b(is )?taken as\b|\bshall be\b))*\s*$", re.I)
_WHOLE_BARS = (CellContent.COUNTED_BARS, CellContent.SPACED_BARS, CellContent.STIRRUPS)
LONGEST_LABEL = 40


class SentenceValue(NamedTuple):
    """``around`` holds the words that may say what the value is of. A grade needs no ``label``."""

    label: str
    value: str
    around: str = ""
    unlabelled: bool = False


class _Span(NamedTuple):
    """Where one value stands in a sentence."""

    start: int
    end: int
    is_grade: bool = False


def values_in_sentence(text: str, lead: str, header_reader: HeaderReader) -> Iterator[SentenceValue]:
    """``lead`` is the text of the cells before the sentence.

    A value's label runs back to the value before it, or to the start of its clause.
    """
    yield from _values_in_set_phrases(text, header_reader)
    spans, reached, words = _spans(text, lead), 0, lead
    for start, end, is_grade in spans:
        if start < reached:
            continue
        value, after = text[start:end], text[end:]
        remark, remark_length = _remark_in_brackets(after)
        following = "" if remark_length else _label_after(text, spans, start, end)
        own = following or _words_before(text[reached:start], words, is_first=not reached)
        label = "" if is_grade else _label_of_number(own, value, after, remark, header_reader)
        if is_grade or label:
            reached = end + remark_length + len(following)
            words = f"{own} {'' if label in own else label} {remark}"
            yield SentenceValue(label, value, words)
            if (names := equated_names(own, header_reader))[-1:] == [label]:
                yield from (SentenceValue(name, value, name) for name in names[:-1])
        elif _may_be_unlabelled_strength(own, value, after, is_first=not reached):
            yield SentenceValue("", value, f"{own} {remark}", unlabelled=True)


def _values_in_set_phrases(text: str, header_reader: HeaderReader) -> Iterator[SentenceValue]:
    """The values that have a wording of their own, such as “d = h - 70”, “per metre” and “Member: G1”."""
    if depth := pattern("depth_less_cover").search(text):
        yield SentenceValue("dc", depth["cover"])
    if pattern("metre_strip").search(text):
        yield SentenceValue("bw", "1000 mm")
    label, colon, name = (part.strip() for part in text.partition(":"))
    if colon and name and header_reader.phrase(label).is_understood and header_reader.meaning(label)[0] == "id":
        yield SentenceValue(label, name)


# Where the values are.


def _spans(text: str, lead: str) -> list[_Span]:
    """The grades, bars and numbers of a sentence, from left to right. Of two that overlap, the first or longer wins."""
    bars = (_Span(*match.span()) for match in _BARS.finditer(text) if content_of(match[0]) in _WHOLE_BARS)
    found = {*_grade_spans(text, lead), *bars, *_number_spans(text)}
    spans: list[_Span] = []
    for span in sorted(found, key=lambda span: (span.start, -span.end, not span.is_grade)):
        if not spans or span.start >= spans[-1].end:
            spans.append(span)
    return spans


def _grade_spans(text: str, lead: str) -> Iterator[_Span]:
    """A doubtful spelling of a grade counts only beside a word for its material."""
    for start, end, _ in grades_in(text):
        yield _Span(start, end, is_grade=True)
    for start, end, material in grades_in(text, loosely=True):
        terms = ("concrete",) if material == "concrete" else ("bars", "main", "stirrups")
        before, after = _CLAUSE.split(f"{lead} {text[:start]}")[-1], " ".join(text[end:].split()[:2])
        if speaks_of(before[-LONGEST_LABEL:], *terms) or speaks_of(_CLAUSE.split(after)[0], *terms):
            yield _Span(start, end, is_grade=True)


def _number_spans(text: str) -> Iterator[_Span]:
    """Each number with its unit. The number of an item in a list, such as “1.”, is not a value."""
    numbered = _ITEM_NUMBER.match(text)
    for number in _NUMBER.finditer(text, numbered.end() if numbered else 0):
        if not number[1] or read_unit(number[1]) is not None:
            yield _Span(*number.span())
        elif number[1].startswith(" "):
            yield _Span(number.start(), number.start(1))


# The words around a value.


def _words_before(before: str, earlier_words: str, is_first: bool) -> str:
    """The last clause before a value. In the first clause, or in brackets after a value, earlier words apply too."""
    clauses = _CLAUSE.split(before)
    continues = len(clauses) == 1 and (is_first or before.lstrip().startswith("("))
    return f"{earlier_words} {clauses[-1]}" if continues else clauses[-1]


def _remark_in_brackets(after: str) -> tuple[str, int]:
    """The words in brackets just after a value, and their length with the brackets. Another value is not a remark."""
    match = re.match(r" ?\(([^()=]*)\)", after)
    if not match or next(grades_in(match[1]), None) or re.search(r"^[^D]?\d\d|\d{3}", match[1]):
        return "", 0
    return match[1], match.end()


def _label_after(text: str, spans: list[_Span], start: int, end: int) -> str:
    """The words after a value, if its clause puts each subject after its value, as “B500B links” does."""
    left, right = _clause_around(text, spans, start, end)
    own = [(a, b) for a, b, _ in spans if left <= a < right and (a == start or not BAR_SIZE.match(text, a))]
    lead, tail = text[left : own[0][0]], text[max(b for _, b in own) : right]
    is_led = "=" in lead or speaks_of(lead, "main", "stirrups", "concrete") or BAR_SIZE.search(lead)
    if is_led or not (speaks_of(tail, *terms_called("subjects")) or BAR_SIZE.search(tail)):
        return ""
    return text[end : min((a for a, _ in own if a >= end), default=right)].rstrip()


def _clause_around(text: str, spans: list[_Span], start: int, end: int) -> tuple[int, int]:
    """Where the clause that holds a value starts and ends. A comma or a slash inside a value ends no clause."""
    breaks = [each for each in _CLAUSE.finditer(text) if not any(a <= each.start() < b for a, b, _ in spans)]
    left = max((each.end() for each in breaks if each.end() <= start), default=0)
    return left, min((each.start() for each in breaks if each.start() >= end), default=len(text))


# Which of those words are the label.


def _label_of_number(before: str, value: str, after: str, remark: str, header_reader: HeaderReader) -> str:
    """The label is the words before the number, or a word such as "legs" after it, or the name of a material."""
    ending = _EQUALS.search(before)
    assert ending
    if label := label_before(before[: ending.start()], header_reader, has_equals="=" in ending[0]):
        # In "concrete at 28 days" the number belongs to the word after it.
        is_whole = _CLAUSE_END.match(after) and (ending[0].strip() or not re.match(r" [a-z]", after))
        if is_whole or not value.isdigit():
            return label
    if following := re.match(r" ?-?(legs?|legged|(clear |nominal )?cover|[脚肢])", after, re.I):
        return following[1]
    # A stress beside nothing but the name of a material is its strength.
    label = f"{before} {remark}".strip(" :=") + " strength"
    return label if is_a_strength(value) and header_reader.phrase(label).is_understood else ""


def equated_names(text: str, header_reader: HeaderReader) -> list[str]:
    """The names in a label such as “fy = fyt”, which gives one value to each. Any other text has none."""
    names = [name.strip() for name in text.strip("= ").split("=")]
    return names if len(names) > 1 and all(map(header_reader.of_name, names)) else []


def _may_be_unlabelled_strength(before: str, value: str, after: str, is_first: bool) -> bool:
    """A stress may be a strength, and so may a bare number after another value, unless an unknown symbol names it."""
    is_bare = not is_first and is_bare_number(value) and _STRAY_END.match(after)
    return bool(is_bare or is_a_strength(value)) and not re.search(r"[A-Za-zΑ-ω]\w{0,3} ?= ?$", before)


def is_a_strength(value: str, unit_cell: str = "") -> bool:
    unit = read_unit(unit_cell) or (read_quantity(value) or (0, None))[1]
    return unit.dimension == STRESS if unit else bool(next(grades_in(value, loosely=True), None))


def label_before(text: str, header_reader: HeaderReader, has_equals: bool) -> str:
    """The longest end of a text that names a field. A single letter counts only before an equals sign."""
    if slope := pattern("slope_of_theta").search(text := text[-LONGEST_LABEL:]):
        return slope[0].strip()
    starts = (
        i for i in range(len(text)) if not i or not re.fullmatch("[A-Za-z0-9'_]{2}|[α-ω?][A-Za-z]", text[i - 1 : i + 1])
    )
    for words in (text[i:].strip() for i in starts):
        phrase = header_reader.phrase(words)
        is_numeric = any(sense.field not in (*TEXT_FIELDS, "kind") for sense in phrase.senses)
        is_plain = (
            phrase.is_understood
            and is_numeric
            and (not phrase.words.symbols or phrase.senses[0].by_symbol or header_reader.of_name(words))
        )
        if (is_plain or ("?" in words and header_reader.fields_matching_garbled(words))) and (
            len(words) > 1 or has_equals
        ):
            return words
    return ""
