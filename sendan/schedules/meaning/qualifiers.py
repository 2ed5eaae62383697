"""The words of a header that say where or when its values hold: a face, a layer, a place, a direction, a load."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cache, lru_cache
from itertools import groupby

from sendan.schedules.meaning.word_lists import languages, pattern, patterns


@dataclass(frozen=True)
class Qualifiers:
    """Each is the name of an entry under ``qualifiers`` in ``patterns.toml``. ``typed`` holds the words themselves."""

    strip: str = ""
    load: str = ""
    axis: str = ""
    place: str = ""
    face: str = ""
    layer: str = ""
    typed: tuple[tuple[str, str], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.typed)

    def __or__(self, other: "Qualifiers") -> "Qualifiers":
        said = {kind: getattr(other, kind) for kind, _ in other.typed}
        return replace(self, **said, typed=self.typed + other.typed)

    def words(self, kind: str) -> str:
        return " ".join(text for each, text in self.typed if each == kind)

    @property
    def kinds(self) -> set[str]:
        return {kind for kind, _ in self.typed}


NO_QUALIFIERS = Qualifiers()
#: The directions that are the second by their very names.
LESSER_AXES = ("minor", "across")


def _alternatives(words: Iterable[str]) -> Iterator[str]:
    """Latin words share one pair of ends, since a pair for each is slow to compile and to search."""
    for is_latin, run in groupby(words, lambda word: word[0].isascii()):
        joined = "|".join(run)
        yield f"<(?:{joined})>" if is_latin else joined


@cache
def _patterns() -> list[tuple[str, str, re.Pattern[str]]]:
    """In the lists, ``<`` and ``>`` stand for the two ends of a Latin word."""
    found = []
    for kind in (each.name for each in fields(Qualifiers) if each.name != "typed"):
        for name, own in patterns()["qualifiers"][kind].items():
            listed = (language.get("qualifiers", {}).get(kind, {}).get(name, ()) for language in languages().values())
            words = "|".join([own, *_alternatives(word for each in listed for word in each)])
            bounded = re.sub(r"(?<!\?)<", "(?<![A-Za-z])", words).replace(">", "(?![A-Za-z])")
            found.append((kind, name, re.compile(bounded, re.I)))
    return found


@lru_cache(maxsize=1 << 12)
def without_qualifiers(words: str) -> tuple[str, Qualifiers]:
    """What is left of some words, and what was taken. Words that name two faces or two places are left whole."""
    left, found = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", words), NO_QUALIFIERS
    for kind, name, spelled in _patterns():
        if match := spelled.search(left):
            if getattr(found, kind):
                return words, NO_QUALIFIERS
            found |= Qualifiers(**{kind: name}, typed=((kind, match[0].strip(" _,-")),))
            left = f"{left[: match.start()]} {left[match.end() :]}"
    return (" ".join(pattern("glue").sub(" ", left).split()), found) if found else (words, found)


def is_all_qualifiers(words: str) -> bool:
    left, found = without_qualifiers(words)
    return bool(found) and not left
