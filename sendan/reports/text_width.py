"""About how wide a text will print, where a page must be laid out without its fonts."""

import unicodedata
from functools import cache


@cache
def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 2
    return 0.8 if letter.islower() or letter in " ,.:()" else 1


def text_width(text: str) -> float:
    """In widths of a digit."""
    return sum(map(_letter_width, text))
