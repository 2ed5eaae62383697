"""Links counted by name (``2 cadres``, ``1 épingle``, ``doppia staffa``), as ``standard_spelling`` writes them."""

import re

_CLOSED = (
    r"STIRRUPS?|HOOPS?|LINKS?|CADRES?|CAD|[ÉE]TRIERS?|[ÉE]TR|B[ÜU]E?GELN?|BÜ|BEUGELS?|BGLS?|BYGEL|BYGLAR|STAFF[AE]"
    r"|ESTRIBOS?|ESTR?|CERCOS?|FLEJES?|STRZEMI(?:Ę|ONA)|(?<![^\d ])[EC](?= ?[Φ#])"
)
_ONE_LEG = r"[ÉE]PINGLES?|[ÉE]P|CROSS-? ?TIES?|GANCHOS?|GRAPAS?|SPILL[OI]"
_TIMES = {"DOUBLE": 2, "DOPPIA": 2, "DOPPIE": 2, "DOBLE": 2, "DOBLES": 2, "DUPLO": 2, "DOPPEL": 2, "TRIPLE": 3}
_TIMES_WORD = "|".join(sorted(_TIMES, reverse=True))
LINK = re.compile(
    rf"(?:(?<![^ (,])(?P<count>\d\d?|{_TIMES_WORD})[ -]?|(?<![A-ZÉ]))(?:CLOSED )?"
    rf"(?:(?P<closed>{_CLOSED})|{_ONE_LEG})(?![A-Z]{{3}})\.?(?: (?P<times>{_TIMES_WORD}))?(?: DE\b)?:?"
)
# More than this are those along the member, and not those of one section.
_MOST_CLOSED, _MOST_SINGLE = 3, 6


def legs_of(link: re.Match[str]) -> int | None:
    """The number of legs, or None if the count is not possible in one section. A link with no count is one link."""
    word = link["count"] or link["times"] or "1"
    count = _TIMES.get(word) or int(word)
    if (link["count"] and link["times"]) or not 0 < count <= (_MOST_CLOSED if link["closed"] else _MOST_SINGLE):
        return None
    return 2 * count if link["closed"] else count


def count_legs(text: str) -> int | None:
    """The number of legs in a text that only counts links, such as ``1 CADRE + 1 ÉTRIER``."""
    legs = [legs_of(link) if (link := LINK.fullmatch(part.strip())) else None for part in text.split("+")]
    return None if None in legs else sum(filter(None, legs))
