"""Numbering a sheet's sources in the order in which it cites them."""

from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from sendan.language import current
from sendan.reports.pages.rendering import SLOT, macro_pattern
from sendan.rules.code import Citation


class Source(NamedTuple):
    """Two patterns, each with a slot for the number: the end of a step's line, and the entry at the sheet's foot."""

    beside: str
    listed: str


def source_of(citation: Citation) -> Source:
    return _source(Citation("", "", citation.users, citation.source, citation.evidence), current())


@lru_cache(maxsize=512)
def _source(citation: Citation, lang: str) -> Source:
    return Source(*(macro_pattern(macro, citation=citation, slot=SLOT) for macro in ("source", "reference")))


@lru_cache(maxsize=4096)
def _numbered(pattern: str, number: int) -> str:
    return pattern.format(number)


class References:
    """The sources that one sheet has cited so far."""

    def __init__(self) -> None:
        self._endings: dict[Source, str] = {}

    def with_numbers(self, lines: list[tuple[str, Source]]) -> list[str]:
        """Each line's markup, followed by the markup that ends it with its numbered source."""
        parts, endings = list[str](), self._endings
        for line, source in lines:
            if source not in endings:
                endings[source] = _numbered(source.beside, len(endings) + 1)
            parts += (line, endings[source])
        return parts

    def listed(self) -> Markup:
        return Markup(" ".join([_numbered(source.listed, number) for number, source in enumerate(self._endings, 1)]))
