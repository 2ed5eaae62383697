"""Which of a member's places a force's station can be."""

import re
from collections.abc import Collection, Sequence
from enum import Enum
from functools import lru_cache

from sendan.units.spelling import narrow


class Place(Enum):
    """Nothing says which way a member was drawn, so I is an end, but not certainly the left one."""

    FIRST = r"(end ?-?)?i( ?-?end|端|tan)?( ?\[.*\])?|part ?i|start|始端|始点|0(\.0*)?( ?(m|mm|cm|ft|inch))?"
    SECOND = r"(end ?-?)?j( ?-?end|端|tan)?( ?\[.*\])?|part ?j|end|終端|終点"
    LEFT = r"l|left( ?(end|support))?|左端?部?"
    RIGHT = r"r|right( ?(end|support))?|右端?部?"
    TOP = "top|上端|柱頭"
    BOTTOM = "bot(tom)?|下端|柱脚"
    AN_END = r"ends|both ends|supports?|[両内外]?端部?|支点部?"
    MIDDLE = r"mid(dle)?( ?-?span)?|cent(re|er)|中央部?|(part ?)?(2/4|1/2)"


_OPPOSITES = [{Place.FIRST, Place.SECOND}, {Place.LEFT, Place.RIGHT}, {Place.TOP, Place.BOTTOM}]

_DISTANCE = re.compile(r"(\d+(?:[.,]\d*)?)(?: ?(?:m|mm|cm|ft|inch))?")
# A member's first station is at the face of its support: within this share of the distance to its last.
_MOST_OFFSET = 0.2


@lru_cache(maxsize=4096)
def place_of(station: str) -> Place | None:
    return next((place for place in Place if re.fullmatch(place.value, narrow(station), re.I)), None)


def _places(stations: Sequence[str]) -> list[Place | None]:
    """With no "start" beside it, "end" is both ends."""
    places = [place_of(station) for station in stations]
    return [
        Place.AN_END if narrow(station).lower() == "end" and Place.FIRST not in places else place
        for station, place in zip(stations, places, strict=True)
    ]


def ends_among(stations: Collection[str]) -> dict[str, str]:
    """Which of all a member's stations are its ends I and J, where they are three or more distances along it."""
    found = {station: _DISTANCE.fullmatch(station) for station in stations}
    distances = {station: float(match[1].replace(",", ".")) for station, match in found.items() if match}
    if len(distances) < len(found) or len(set(distances.values())) < 3:
        return {}
    first, last = min(distances.values()), max(distances.values())
    ends = {first: "I", last: "J"} if first <= _MOST_OFFSET * last else {}
    return {station: ends[distance] for station, distance in distances.items() if distance in ends}


def possible_stations(station: str, stations: Sequence[str]) -> list[int]:
    """Which of a member's ``stations`` a force may be at. Where that cannot be told, it is all of them."""
    own, places = Place.AN_END if narrow(station).lower() == "end" else place_of(station), _places(stations)
    every = list(range(len(stations)))
    if own is None:
        return every
    if own != Place.AN_END and own in places:
        return [i for i in every if places[i] == own]
    ends = [i for i in every if places[i] not in (None, Place.MIDDLE) and {own, places[i]} not in _OPPOSITES]
    if own == Place.MIDDLE or not ends:
        return every
    return sorted([*ends, *(i for i in every if places[i] is None)])
