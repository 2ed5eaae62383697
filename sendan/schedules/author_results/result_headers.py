"""Splitting a header that names no input into phrases, any of which may name a result such as Vyd."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from sendan.schedules.meaning.header_reader import JOINT
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.word_lists import key
from sendan.units.registry import Unit
from sendan.units.spelling import narrow, read_unit

_LETTERS = str.maketrans({"β": "beta", "ß": "beta", "τ": "tau", "ϕ": "phi", "φ": "phi"} | dict.fromkeys("'·|?()"))
_BRACKETS = re.compile(r"[(\[{【〔]([^()\[\]{}【】〔〕]*)[)\]}】〕]")
_SYMBOL = r"[A-Za-zßΑ-ω\d'’′_,.+*·・×|]"
# A symbol or a Latin word, with any that a slash joins to it; or a run of Japanese.
_WORD = re.compile(rf"{_SYMBOL}+(?:/{_SYMBOL}+)*|[ぁ-ヺー一-鿿]+")
_COMPARISON = re.compile(r"\s*(?:[<>]=?|[≤≦≥≧])\s*")
_LONGEST = 160


@cache
def result_words() -> dict[str, Any]:
    text = (files("sendan.schedules.author_results") / "result_words.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)


@cache
def result_pattern(name: str) -> re.Pattern[str]:
    return re.compile(result_words()["patterns"][name], re.I)


def spelling(text: str) -> str:
    """The form in which a header is compared with a step's name, symbol or label."""
    return key(text).translate(_LETTERS)


class Phrase(NamedTuple):
    """Some of a header's words. ``beside`` is the rest of their cell, and ``apart`` is the header's other cells."""

    words: str
    beside: str
    apart: str


@dataclass(frozen=True)
class ResultHeader:
    """A header's ``phrases``, ordered from its end to its start, and the longer first.

    ``unit`` is the unit written in the header, if any. ``compares`` is true of a header such as ``Vd ≤ Vyd``.
    """

    phrases: tuple[Phrase, ...]
    unit: Unit | None
    compares: bool


def result_header(heading: Heading) -> ResultHeader:
    name = narrow(re.sub(r" #\d+$", "", heading.name or heading.text))[:_LONGEST]
    # A slash that the author typed is in the text too. One that joins the header's cells is only in the name.
    for typed in re.findall(r"\S+ / \S+", narrow(heading.text)):
        name = name.replace(typed, typed.replace(JOINT, "/"))
    cells, unit = [], None
    for place, cell in enumerate(name.split(JOINT)):
        words, found = _without_unit(cell)
        if found or words:  # a unit above the lowest words may be that of a group's other columns
            unit = found if found or place else unit
        cells += [words] if words else []
    phrases = [
        Phrase(words, beside, " ".join(cells[:i] + cells[i + 1 :]))
        for i in reversed(range(len(cells)))
        for words, beside in _runs_of_words(cells[i])
    ]
    return ResultHeader(tuple(phrases), unit, bool(_COMPARISON.search(name)))


def _without_unit(cell: str) -> tuple[str, Unit | None]:
    if found := read_unit(cell):
        return "", found
    for match in _BRACKETS.finditer(cell):
        if found := read_unit(match[1]):
            return cell.replace(match[0], " ").strip(), found
    last = re.fullmatch(r"(.{2,}?)(?:[ _/](\S{2,})|\s*(%))", cell)
    if last and (found := read_unit(last[2] or last[3])):
        return last[1], found
    return cell.strip("-ー "), None


def _runs_of_words(cell: str) -> Iterator[tuple[str, str]]:
    """Each run of a cell's words, with what is left of the cell. Japanese has no spaces, so it may be cut anywhere."""
    cell = re.sub(r"\s*([/+*·・×])\s*", r"\1", re.sub(r"\(([^()]*)\)(?=\s*/)|(?<=/)\(([^()]*)\)", r"\1\2", cell))
    spans = [
        span
        for match in _WORD.finditer(cell)
        for span in ([(i, i + 1) for i in range(*match.span())] if match[0][0] >= "ぁ" else [match.span()])
    ]
    for last in reversed(range(len(spans))):
        for start, _ in spans[: last + 1]:
            end = spans[last][1]
            yield cell[start:end], f"{cell[:start]} {cell[end:]}".strip()
