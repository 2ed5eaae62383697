"""What a header or a note says about the sign of axial force."""

import re

from sendan.schedules.meaning.aliases import pattern
from sendan.units.spelling import narrow

COMPRESSION, TENSION, UNCLEAR = 1, -1, 0
_KINDS = {"tension": TENSION, "compression": COMPRESSION}
_SIGNS = {"positive": 1, "negative": -1}


def _words(text: str, in_header: bool) -> list[tuple[bool, int]]:
    """Each word for a kind of force (True) or for a sign (False), in order, with its value."""
    if in_header:
        text = re.sub(r"\bC\b", "compression", re.sub(r"\bT\b", "tension", text))
    found = [
        (match.start(), name in _KINDS, value)
        for name, value in (_KINDS | _SIGNS).items()
        for match in pattern(name).finditer(text)
    ]
    return [(is_kind, value) for _, is_kind, value in sorted(found)]


def stated_sign(text: str, in_header: bool = False) -> int | None:
    """Which of ``COMPRESSION`` and ``TENSION`` some text calls positive; None where it is not about that.

    The words must pair off, a kind of force with a sign, and all the pairs must agree. Otherwise it is ``UNCLEAR``.
    """
    plain = narrow(text)[:500]
    words = _words(plain, in_header)
    if {is_kind for is_kind, _ in words} != {True, False}:
        return None
    if not in_header and pattern("bending").search(plain):  # "a positive moment puts the soffit in tension"
        about_axial = " ".join(part for part in re.split(r"[。;、,]|\. ", plain) if not pattern("bending").search(part))
        return stated_sign(about_axial) if about_axial != plain else None
    pairs = list(zip(words[::2], words[1::2], strict=False))
    senses = {first[1] * second[1] for first, second in pairs}
    paired = len(words) % 2 == 0 and all(first[0] != second[0] for first, second in pairs)
    return senses.pop() if paired and len(senses) == 1 else UNCLEAR


def header_sign(text: str) -> tuple[int | None, bool]:
    """As ``stated_sign``. A header may also just name one kind of force; the second value says that it does."""
    if (stated := stated_sign(text, in_header=True)) is not None:
        return stated, False
    kinds = {value for is_kind, value in _words(narrow(text), in_header=False) if is_kind}
    return (None, False) if not kinds else (kinds.pop(), True) if len(kinds) == 1 else (UNCLEAR, False)
