"""The page's wording of messages that name the command line's options. It names the page's own controls."""

import re
from functools import cache, lru_cache

from sendan.language import catalogue

_PART = "{part}"


@cache
def phrases(lang: str) -> list[tuple[re.Pattern[str], str]]:
    """Each phrase and its replacement, the longest first."""
    table = catalogue("app_phrases")[lang]
    return [
        (re.compile(re.escape(old).replace(re.escape(_PART), r"([a-z{}-]+)")), table[old].replace(_PART, r"\1"))
        for old in sorted(table, key=len, reverse=True)
    ]


@lru_cache(maxsize=4096)
def for_the_page(text: str, lang: str) -> str:
    for old, new in phrases(lang):
        text = old.sub(new, text)
    return text
