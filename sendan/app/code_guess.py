"""Guessing a schedule's code from its words, with the clues in ``code_clues.toml``. The user confirms the guess."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from sendan.rules.loading.compose import DEFAULT_CODE
from sendan.schedules.formats.grid import Grid

_KINDS = ("named", "symbols", "words", "language")
# Titles and headers are near a sheet's top, and notes may be at its foot.
_ROWS_AT_EACH_END = 60
_MOST_COLUMNS = 100
_MOST_LETTERS = 300


class Reason(NamedTuple):
    """``kind`` ends the name of a message, and ``found`` holds the file's own words."""

    kind: str
    found: list[str]


class CodeGuess(NamedTuple):
    """With no ``reasons``, the code is only the default."""

    code: str
    reasons: list[Reason]


@cache
def clues() -> dict[str, Any]:
    return tomllib.loads((files("sendan.app") / "code_clues.toml").read_text(encoding="utf-8"))


def _words(grids: Iterable[Grid]) -> str:
    """The sheets' names and texts, one to a line."""
    texts: list[object] = []
    for grid in grids:
        texts += [grid.file.replace("_", " "), grid.sheet, *grid.comments[:_ROWS_AT_EACH_END]]
        for rows in (slice(_ROWS_AT_EACH_END), slice(-_ROWS_AT_EACH_END, None)):
            texts += grid.cells[rows, :_MOST_COLUMNS].ravel().tolist()
    joined = "\n".join(dict.fromkeys(text[:_MOST_LETTERS] for text in texts if isinstance(text, str)))
    return re.sub("[’′`]", "'", unicodedata.normalize("NFKC", joined))


def _found(patterns: Sequence[str], words: str) -> list[str]:
    return [match[0].strip() for pattern in patterns if (match := re.search(pattern, words))]


def _by_strongest_clues(words: str) -> CodeGuess:
    for kind in _KINDS:
        found = {code: _found(own.get(kind, ()), words) for code, own in clues()["codes"].items()}
        code = max(found, key=lambda each: len(found[each]))
        if found[code]:
            return CodeGuess(code, [Reason(kind, found[code])])
    return CodeGuess(DEFAULT_CODE, [])


def guess_code(grids: Iterable[Grid]) -> CodeGuess:
    words = _words(grids)
    code, reasons = _by_strongest_clues(words)
    for variant in clues()["variants"]:
        if code in variant["instead_of"]:
            pairs = (_found(pair, words) for pair in variant.get("paired_clues", ()))
            if found := _found(variant["clues"], words) or next((pair for pair in pairs if len(pair) == 2), []):
                code, reasons = variant["code"], [*reasons, Reason(variant["reason"], found)]
    return CodeGuess(code, reasons)
