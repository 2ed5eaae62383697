"""Splitting a text into known words, symbols and unknown words. The result does not depend on the design code."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from sendan.fields import member_fields
from sendan.schedules.meaning.word_lists import key, languages, meanings
from sendan.units.spelling import narrow

_LETTER = "A-Za-zÀ-ÖØ-öø-ɏΑ-ωϕ"
# Japanese, Chinese and Korean words may end anywhere, so each of their characters is a token.
_TOKEN = re.compile(rf"[{_LETTER}'’′]+\d*|\d+(?:\.\d+)?|(?<=[{_LETTER}])/(?=[{_LETTER}])|[^\W_]|[×@%?=<>≤≥+]")
_ACCENTS = str.maketrans("àáâãäçèéêëìíîïñòóôõöùúûüß", "aaaaaceeeeiiiinooooouuuus")
_ENDINGS = ("", "s", "e", "n", "en", "es")
_LONGEST_WORD, _LONGEST_TEXT = 12, 200
_SHORTEST_IN_A_COMPOUND = 3


@dataclass(frozen=True)
class Words:
    """``terms`` are what the known words mean, in the terms of ``meanings.toml``. The rest is as typed."""

    terms: frozenset[str] = frozenset()
    symbols: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()

    def __or__(self, other: "Words") -> "Words":
        return Words(self.terms | other.terms, self.symbols + other.symbols, self.unknown + other.unknown)


NO_WORDS = Words()


def _spelling(text: str) -> str:
    return key(text).translate(_ACCENTS)


@cache
def _dictionary() -> dict[str, Words]:
    return {
        _spelling(word): Words(frozenset(terms.split()))
        for language in languages().values()
        for terms, entry in language["words"].items()
        for word in entry["words"]
    }


@cache
def _symbols() -> frozenset[str]:
    tables = (meanings()[name] for name in ("symbols", "lesser_symbols"))
    symbols = [symbol for table in tables for own in table.values() for symbol in own]
    # A name such as bar_count or legs is words, and no symbol.
    names = [name for name in member_fields() if not any(key(word) in _dictionary() for word in name.split("_"))]
    return frozenset(map(key, [*names, *symbols]))


@cache
def terms_called(name: str) -> frozenset[str]:
    """One of the lists under ``terms`` in ``meanings.toml``."""
    return frozenset(meanings()["terms"][name])


@lru_cache(maxsize=1 << 14)
def _known(text: str) -> Words | None:
    if text == "as":  # the word, and not the symbol
        return Words()
    if text in meanings()["exact_symbols"]:
        return Words(symbols=(text,))
    return _dictionary().get(_spelling(text)) or (Words(symbols=(text,)) if key(text) in _symbols() else None)


@lru_cache(maxsize=1 << 12)
def _compound(spelling: str) -> Words | None:
    """A plural, or words run together as in Bügelabstand."""
    for cut in range(min(len(spelling), 30), _SHORTEST_IN_A_COMPOUND - 1, -1):
        if first := _dictionary().get(spelling[:cut]):
            for ending in filter(spelling[cut:].startswith, _ENDINGS):
                rest = spelling[cut + len(ending) :]
                if others := _compound(rest) if rest else Words():
                    return first | others
    return None


@lru_cache(maxsize=1 << 12)
def _one_token(token: str) -> Words:
    humps = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", token)
    found = _known(token) or _compound(_spelling(token)) or (split(humps) if humps != token else None)
    return found or Words(unknown=(token,) if key(token) else ())


def _is_a_symbol(token: str) -> bool:
    """Whether a token is a symbol. Symbols are never joined into a word: A and Nd do not make "and"."""
    return bool(_one_token(token).symbols)


@lru_cache(maxsize=1 << 14)
def split(text: str) -> Words:
    """Split a text in the way that leaves the fewest unknown letters. Of equal ways, take that with fewest words."""
    tokens = _TOKEN.findall(narrow(text)[:_LONGEST_TEXT])
    best = [(0, 0, Words())]
    for end in range(1, len(tokens) + 1):
        ways = []
        for start in range(max(end - _LONGEST_WORD, 0), end):
            last = _one_token(tokens[start]) if end - start == 1 else _known("".join(tokens[start:end]))
            if last and not (last.terms == {"plain"} and all(map(_is_a_symbol, tokens[start:end])) and end - start > 1):
                unknown, count, _ = best[start]
                ways.append((unknown + sum(map(len, last.unknown)), count + 1, start, last))
        unknown, count, start, last = min(ways, key=lambda way: way[:2])
        best.append((unknown, count, best[start][2] | last))
    return best[-1][2]


@lru_cache(maxsize=1 << 12)
def simplified(terms: frozenset[str]) -> frozenset[str]:
    """Drop the terms that mean nothing, and replace pairs such as "shear bars" with one term such as "stirrups"."""
    terms -= {"plain"}
    for together, same in meanings()["same_as"].items():
        if terms.issuperset(together.split()):
            terms = terms.difference(together.split()).union(same.split())
    return terms


def speaks_of(text: str, *terms: str) -> bool:
    own = split(text).terms
    return not (own | simplified(own)).isdisjoint(terms)
