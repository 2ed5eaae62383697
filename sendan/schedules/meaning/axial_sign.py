"""What a header or a note says about the sign of axial force."""

import re
from collections.abc import Sequence

from sendan.schedules.meaning.heading import Sign
from sendan.schedules.meaning.word_lists import pattern
from sendan.units.spelling import narrow

# A kind of force times a sign is +1 where compression is positive.
_KINDS = {"tension": -1, "compression": 1}
_SIGNS = {"positive": 1, "negative": -1}
_SENSES = {1: Sign.COMPRESSION, -1: Sign.TENSION}
MOST_NOTES = 1000


def _words(text: str) -> list[tuple[bool, int]]:
    """Each word for a kind of force (True) or for a sign (False), in order, with its value."""
    found = [
        (match.start(), name in _KINDS, value)
        for name, value in (_KINDS | _SIGNS).items()
        for match in pattern(name).finditer(text)
    ]
    return [(is_kind, value) for _, is_kind, value in sorted(found)]


def _stated(text: str) -> Sign | None:
    """The sign convention that a text states. Each kind of force needs a sign, and all such pairs must agree."""
    words = _words(text)
    if {is_kind for is_kind, _ in words} != {True, False}:
        return None
    pairs = list(zip(words[::2], words[1::2], strict=False))
    senses = {first[1] * second[1] for first, second in pairs}
    paired = len(words) % 2 == 0 and all(first[0] != second[0] for first, second in pairs)
    plain = paired and len(senses) == 1 and not pattern("exception").search(text)
    return _SENSES[senses.pop()] if plain else Sign.UNCLEAR


def _spelled_out(text: str) -> str:
    return re.sub(r"\b(C|(?i:compr?))\b", "compression ", re.sub(r"\b(T|(?i:tens))\b", "tension ", text))


def header_sign(text: str) -> tuple[Sign | None, bool]:
    """What a header calls positive. It may also just name one kind of force; the second value says that it does."""
    plain = narrow(text)[:500]
    if stated := _stated(_spelled_out(plain)):
        return stated, False
    kinds = {value for is_kind, value in _words(plain) if is_kind}
    if len(kinds) == 1 and not pattern("exception").search(plain):
        return _SENSES[kinds.pop()], True
    return Sign.UNCLEAR if kinds else None, False


def _about_axial_force(note: str) -> str:
    """A note without its clauses on bending, such as "a positive moment puts the soffit in tension"."""
    text = re.sub(r"\([^()]*\)", lambda aside: f", {aside[0]} ," if _stated(aside[0]) else aside[0], narrow(note)[:500])
    clauses = re.split(r"[。;、,※]|\. |\s(?=軸(?:方向)?力)", text)
    return " , ".join(part for part in clauses if not pattern("bending").search(part) or _names_axial_force(part))


def _names_axial_force(text: str) -> bool:
    return bool(pattern("axial_in_prose").search(text))


def _says_nothing_else(text: str) -> bool:
    """Whether every word is understood in the clauses about a sign. An unknown word might reverse the meaning."""
    rest = " ".join(clause for clause in text.split(" , ") if _words(clause))
    for name in ("positive", "negative", "axial_in_prose", *_KINDS, "sign_glue"):
        rest = pattern(name).sub(" ", rest)
    return not rest.strip()


def note_sign(note: str) -> Sign | None:
    """What a note calls positive. One that speaks of the sign in words that are not understood is ``UNCLEAR``."""
    text = _about_axial_force(note)
    if re.search(r"\b[CT] ?[:=]? ?\(?[+-](ve\b|\W|$)", text):
        text = _spelled_out(text)
    if stated := _stated(text):
        return stated if _says_nothing_else(text) else Sign.UNCLEAR
    has_sign = any(not is_kind for is_kind, _ in _words(text)) or pattern("sign_in_prose").search(text)
    return Sign.UNCLEAR if has_sign and (_names_axial_force(text) or pattern("convention").search(text)) else None


def noted_signs(notes: Sequence[str]) -> dict[Sign, str]:
    """Each sign that some notes give, with a note that gives it."""
    return {sign: note for note in notes[:MOST_NOTES] if (sign := note_sign(note))}


def mentions_tension(note: str) -> bool:
    return bool(pattern("tension").search(_about_axial_force(note)))
