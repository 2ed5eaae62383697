"""Bar notation (``5-D19``, ``D16-2組@150``, ``4φ20``)."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from sendan.errors import SendanError
from sendan.language import say
from sendan.units.bar_spelling import standard_spelling
from sendan.units.named_links import LINK, legs_of
from sendan.units.registry import unit
from sendan.units.spelling import read_unit

# Nominal areas of JIS deformed bars, mm².
JIS_AREAS = {
    6: 31.67, 10: 71.33, 13: 126.7, 16: 198.6, 19: 286.5, 22: 387.1, 25: 506.7,
    29: 642.4, 32: 794.2, 35: 956.6, 38: 1140.0, 41: 1340.0, 51: 2027.0,
}  # fmt: skip
# And of US bars, in².
US_AREAS = {3: 0.11, 4: 0.20, 5: 0.31, 6: 0.44, 7: 0.60, 8: 0.79, 9: 1.00, 10: 1.27, 11: 1.56, 14: 2.25, 18: 4.00}
# US bars under their metric names, in mm². Sizes that are also a usual diameter in mm are left out.
SOFT_METRIC_AREAS = {13: 129, 19: 284, 29: 645}
# Many letters also begin the names of members and grid lines, so only sizes that are rolled count as bars.
_ROLLED = (6, 8, 9, 10, 12, 13, 14, 16, 18, 19, 20, 22, 24, 25, 28, 32, 36, 40, 50)


def _circle(diameter: float) -> float:
    return math.pi * diameter**2 / 4


_CIRCLES = {size: _circle(size) for size in _ROLLED}
# High-strength stirrups have the areas of the deformed bars of the same number.
_HIGH_STRENGTH = {size: JIS_AREAS[size] for size in (6, 10, 13, 16)}
# Each mark's sizes and their areas in mm². After any other mark, the size is a true diameter.
_AREAS: dict[str, Mapping[Any, float]] = {
    **dict.fromkeys(("D", "HD", "SHD", "UHD"), _CIRCLES | JIS_AREAS),
    **dict.fromkeys(("R", "N", "Y", "A", "B", "C", "DB"), _CIRCLES),
    "RB": _CIRCLES | {15: _circle(15)},
    **dict.fromkeys(("S", "K", "KH", "UHY"), _HIGH_STRENGTH),
    "U": {7.1: 40, 9: 64, 10.7: 90, 12.6: 125},  # JIS G 3137
    "M": {10: 100, 15: 200, 20: 300, 25: 500, 30: 700, 35: 1000, 45: 1500, 55: 2500},  # CSA G30.18
    # Where US bars have no such number, it is millimetres.
    "#": _CIRCLES | SOFT_METRIC_AREAS | {size: area * unit("inch2").factor for size, area in US_AREAS.items()},
}
_LEGS_OF_SHAPE = {"□": 2, "口": 2, "ロ": 2, "日": 3, "田": 3, "目": 4}
DEFAULT_LEGS = 2
MOST_LEGS = 40
#: Bars are never closer than this in mm, so a smaller number is in another unit.
LEAST_SPACING = 50

_NUMBER = r"\d{1,4}(?:[.,]\d{1,6})?"
_MARKS = "|".join(["HA", "Φ", "H", "T", *(mark for mark in _AREAS if mark != "M")])
_SIZE = rf"(?:(?P<kind>{_MARKS})(?P<size>{_NUMBER})|(?P<round>{_NUMBER})(?P<suffix>[ΦM])(?!\d))"
_COUNT = rf"(?P<count>{_NUMBER}) ?(?P<word>本|組|-?L|BARS?|NOS?\.?)?"
_CENTRES = r"(?:C/C|CTC|CRS|CTS|O\.?C\.?|O/C)"
_PITCH_UNIT = r"MM|CM|M|IN\.?|\""
_PITCH = rf"(?: ?,? ?[@/] ?(?P<pitch>{_NUMBER}) ?(?P<pitch_unit>{_PITCH_UNIT})?(?: ?{_CENTRES})?)?"
_FORMS = [
    re.compile(form + _PITCH) for form in (_SIZE, rf"{_COUNT} ?[-X×*]? ?{_SIZE}", rf"{_SIZE}(?: ?[-X×*] ?| ){_COUNT}")
]
_DASHED = re.compile(rf"(?P<bars>.*[\dΦM]) ?- ?(?P<pitch>\d{{2,4}})(?P<after> ?(?:{_PITCH_UNIT})?(?: ?{_CENTRES})?)")
_SIZE_THEN_NUMBER = re.compile(r"[A-ZΦ]{1,3}\d{1,2} ?[-X×] ?\d+")
_LABEL = re.compile(r"(?<![A-Z])(?:STP|TIES?|あばら筋|肋筋|帯鉄?筋|スターラップ|フープ|箍筋)\.?:?(?![A-Z]{3})")
_MARKED_SIZE = re.compile(rf"(?<![A-Z])(?:{_MARKS})\d\d?|[Φ#]\d\d?")
_GRID = re.compile(rf"([^@]+)@({_NUMBER}) ?({_PITCH_UNIT})? ?[X×*]@? ?({_NUMBER}) ?({_PITCH_UNIT})?(?: ?{_CENTRES})?")
_PER_METRE = re.compile(r"([^@]+?) ?(?:/ ?ML?|PER M(?:ETRE|ETER)?|P\.M\.)(@.+)?")
_SHAPE = re.compile(rf"([○◯{''.join(_LEGS_OF_SHAPE)}])[型形]? ?-? ?(.*)")
_LEGS_AFTER = re.compile(r"(.+?(?=.*L)|.+@.+?)(?: ?\(|,? |,)(\d{1,2}) ?-?[L本]\)?")
# Chinese drawings give the legs in brackets. After other bars, such a number may be a footnote's.
_LEGS_IN_BRACKETS = re.compile(r"([ΦABC]\d+@[\d.]+|.+@[\d.]+(?= ?\(2\))) ?\((\d{1,2})\)")
_SETS_OF_LEGS = re.compile(r"(\d) ?[X×*] ?(\d)( ?-? ?[A-ZΦ].*)")
_FACE = re.compile(
    r"(.+?)(?:,? | ?\()(?:[BT][12]?|BTM|BOTT?\.?|BOTTOM|TOP|NF|FF|CONT\.?"
    r"|(?P<several>E\.?[FW]\.?(?:,? E\.?[FW]\.?)?|T ?& ?B))\)?"
)
_SPLIT = re.compile(r"(?P<outer>\d{1,2})(?P<inner>(?: ?[/+] ?\d{1,2})+)(?P<size> ?-? ?[A-ZΦ#].*)")
_SPLIT_AFTER = re.compile(r"(\d.+?)(?: ?\(| )(\d\d?(?: ?[/+] ?\d\d?)+)\)?")
_LAYERS = re.compile(r"(.+?)(?: ?\(|,? |,)(?:IN )?(\d|TWO|THREE|[二三]) ?(?:段(?:配筋|筋)?|LAYERS?|ROWS?)\)?")
_IN_TURN = r"交互(?:配筋)?|ALT(?:\.|ERN[A-ZÉ]+)?"
_ALTERNATING = re.compile(
    rf"(?P<before>[^@+]*?)(?P<mark>{_MARKS})(?P<first>\d\d?)"
    rf"(?: ?(?:[・·,、/]|[+&](?=.*(?:{_IN_TURN})))? ?(?P=mark)|[・·])(?P<second>\d\d?)"
    rf"(?: ?\(?(?:{_IN_TURN})\)?)?(?P<after>(?:@| ?-(?= ?\d{{3}}))[^+]+?)(?:,? ?\(?(?:{_IN_TURN})\)?)?"
)
_ZONE = re.compile(
    rf"[,;:+ ]*(?:(?P<count>\d\d?)|RESTO?|RTO|R|BAL|BALANCE|REMAINDER)\.?"
    rf"@(?P<pitch>{_NUMBER})(?![\d@]) ?(?P<unit>{_PITCH_UNIT})?(?: ?{_CENTRES})?"
)
_ZONED = re.compile(rf"([^@]+?)[,;: ](?P<zones>(?:{_ZONE.pattern}){{2,}})(?:,? (?:E\.?E\.?|EA\.? END|C/EXT\.?))?")


@dataclass(frozen=True)
class Bars:
    """Some bars of one size. ``count`` is None where the text gives none, and ``pitch`` is in mm.

    ``inner`` is how many of the ``count`` lie in a second layer. Stirrups in zones have ``further``: each distance
    from the support at which the spacing changes, and the spacing beyond it, which is NaN where none is given.
    Those of a slab have ``across``, their spacing across its width, in place of a count.
    """

    area: float
    count: float | None
    pitch: float | None
    inner: float = 0
    further: tuple[tuple[float, float], ...] = ()
    across: float | None = None

    @property
    def diameter(self) -> float:
        return math.sqrt(4 * self.area / math.pi)


def read_bars(typed: str) -> tuple[Bars, ...] | None:
    """The groups of bars that some text names, or None where it is not bar notation."""
    found = _groups(typed)
    return found and tuple(
        replace(bars, pitch=bars.across, across=None) if bars.across and not bars.pitch else bars for bars in found
    )


def _groups(typed: str) -> tuple[Bars, ...] | None:
    if len(typed) > 200 or len(text := standard_spelling(typed)) > 100:
        return None
    for form, read in (
        (_GRID, _on_a_grid),
        (_PER_METRE, _per_metre),
        (_ZONED, _in_zones),
        (_FACE, _on_a_face),
        (_LAYERS, _in_layers),
        (_SPLIT, _split_in_layers),
        (_SPLIT_AFTER, _split_after),
        (_ALTERNATING, _alternating),
    ):
        if match := form.fullmatch(text):
            bars = read(match)
            return (bars,) if bars else None
    # In D13-150 the number may be a count or a spacing. The schedule reader asks about this form, so it is no error.
    found = [_group(text, may_be_spacing=True)] if _SIZE_THEN_NUMBER.fullmatch(text) else _added(text)
    return None if None in found else tuple(bars for bars in found if bars)


def _added(text: str) -> list[Bars | None]:
    """Read groups joined by “+”. In ``1 cadre + 1 épingle HA8``, the links share the size that is given once."""
    parts, sizes = [part.strip() for part in text.split("+")], _MARKED_SIZE.findall(text)
    if len(parts) == 1 or not all(map(LINK.search, parts)):
        return list(map(_described, parts))
    if len(sizes) == 1:
        parts = [part if sizes[0] in part else LINK.sub(rf"\g<0> {sizes[0]}", part) for part in parts]
    return [bars and replace(bars, count=bars.count or DEFAULT_LEGS) for bars in map(_described, parts)]


def _on_a_grid(match: re.Match[str]) -> Bars | None:
    """Read two spacings, as in ``D16@400×200``. ``Ø8@100x5`` is refused, because the 5 may be a count."""
    bars, shared = _described(match[1]), match[5] or match[3] or "mm"
    across, along = sorted(_in_mm(float(match[i].replace(",", ".")), match[i + 1] or shared) for i in (2, 4))
    is_count = match[3] and not match[5]
    if not bars or bars.count or bars.pitch or is_count or across < LEAST_SPACING:
        return None
    return replace(bars, pitch=along, across=across)


def _per_metre(match: re.Match[str]) -> Bars | None:
    """Read a count of bars in each metre of the width, as in ``D16×4本/m``."""
    bars = _described(match[1] + (match[2] or ""))
    if not bars or not bars.count or (across := unit("m").factor / bars.count) < LEAST_SPACING:
        return None
    return replace(bars, count=None, across=across)


def _in_zones(match: re.Match[str]) -> Bars | None:
    """Read zones, as in ``#4: 1@2", 8@6", REST @10"``. A first zone of one stirrup only says where they start."""
    bars, zones = _described(match[1].strip(" ,;:")), list(_ZONE.finditer(match["zones"]))
    if bars is None or not all(zone["count"] for zone in zones[:-1]):
        return None
    numbers = [float(zone["pitch"].replace(",", ".")) for zone in zones]
    shared = zones[-1]["unit"] or _unit_of_spacing(max(numbers), match[1])
    pitches = [_in_mm(number, zone["unit"] or shared) for number, zone in zip(numbers, zones, strict=True)]
    ends = accumulate(pitch * int(zone["count"]) for pitch, zone in zip(pitches, zones, strict=True) if zone["count"])
    further = list(zip(ends, [*pitches[1:], math.nan], strict=False))
    pitch = further.pop(0)[1] if zones[0]["count"] == "1" else pitches[0]
    return replace(bars, pitch=pitch, further=tuple(further)) if all(pitches) else None


def _alternating(match: re.Match[str]) -> Bars | None:
    """Read two sizes that alternate, as in ``D10・D13@200``. The area of a bar is their mean."""
    start, end = match["before"] + match["mark"], match["after"]
    first, second = (_described(_with_spacing(start + size + end)) for size in match.group("first", "second"))
    return replace(first, area=(first.area + second.area) / 2) if first and second else None


def _on_a_face(match: re.Match[str]) -> Bars | None:
    """Read bars with a face, as in ``T12-200 B1``. A count beside a spacing is refused: it is for the whole slab."""
    bars = _group(_with_spacing(match[1]))
    is_unclear = bars and bars.count and (bars.pitch or match["several"] or not match[1][0].isdigit())
    return None if is_unclear else bars


def _split_in_layers(match: re.Match[str]) -> Bars | None:
    """Read a count for each layer, as in ``4/2-D25`` and ``4+2-D25``. The outer layer comes first."""
    inner, *further = map(int, re.findall(r"\d+", match["inner"]))
    bars = _group(f"{int(match['outer']) + inner}{match['size']}")
    if bars and further:
        raise SendanError(say("formats.three_layers"))
    return replace(bars, inner=inner) if bars and not bars.pitch and int(match["outer"]) else None


def _split_after(match: re.Match[str]) -> Bars | None:
    """Read a total followed by its layers, as in ``6-D25 (4+2)``.

    In ``6C25 2/4`` the upper layer comes first, and may be the inner one. The layer with more bars is taken as outer.
    """
    bars, layers = _group(match[1]), list(map(int, re.findall(r"\d+", match[2])))
    if not bars or bars.pitch or bars.count != sum(layers):
        return None
    if len(layers) > 2:
        raise SendanError(say("formats.three_layers"))
    return replace(bars, inner=min(layers) if "/" in match[2] else layers[1])


def _in_layers(match: re.Match[str]) -> Bars | None:
    """Read a total with only the number of layers, as in ``6-D25(2段)``.

    An inner layer never has more bars than the outer one. So the worst case is half of them, rounded down.
    """
    layers = {"TWO": 2, "二": 2, "THREE": 3, "三": 3}.get(match[2]) or int(match[2])
    split = _SPLIT.fullmatch(match[1])
    bars = _split_in_layers(split) if split else _group(match[1])
    if bars and layers > 2:
        raise SendanError(say("formats.three_layers"))
    if not bars or not bars.count or bars.pitch or not layers:
        return None
    return bars if split or layers == 1 else replace(bars, inner=bars.count // 2)


def _described(whole: str) -> Bars | None:
    """One group of bars, with any label, outline or number of legs that stands around it."""
    links = list(LINK.finditer(whole))
    legs_of_links = [legs_of(link) for link in links if link["count"] or link["times"] or not link["closed"]]
    if len(legs_of_links) > 1 or None in legs_of_links:
        return None
    text, legs = _without_legs(_without_labels(whole, links))
    text, drawn = _without_outline(text)
    bars = _bare_group(text, whole)
    if bars is None:
        return None
    if drawn == DEFAULT_LEGS and (legs or bars.count):  # a plain outline may have ties within it
        drawn = None
    counts = {bars.count, legs, drawn, *legs_of_links} - {None}
    if len(counts) > 1:
        raise SendanError(say("formats.two_counts"))
    return replace(bars, count=counts.pop()) if counts else bars


def _without_labels(text: str, links: list[re.Match[str]]) -> str:
    """Remove words such as STP and "links"."""
    if links or _LABEL.search(text):
        text = standard_spelling(_LABEL.sub(" ", LINK.sub(" ", text)).replace("( )", "")).strip(" -,")
    if any(link[0].lstrip("0123456789 ")[0] in "EF" for link in links):  # estribos and flejes are spaced in cm
        text = re.sub(r"@[1-4]\d$", r"\g<0>CM", text)
    return text


def _without_legs(text: str) -> tuple[str, int | None]:
    """Split off a number of legs that follows the bars, as in ``D13@200 (4L)``."""
    after = _LEGS_AFTER.fullmatch(text) or _LEGS_IN_BRACKETS.fullmatch(text)
    return (after[1], int(after[2])) if after and re.search(r"[-@/L]", after[1]) else (text, None)


def _without_outline(text: str) -> tuple[str, int | None]:
    """Split off a character that draws the stirrups, as in ``□-D13@200``, and give its number of legs."""
    shape = _SHAPE.fullmatch(text)
    return (shape[2], _LEGS_OF_SHAPE.get(shape[1])) if shape else (text, None)


def _bare_group(text: str, whole: str) -> Bars | None:
    """Read what is left of the ``whole`` text. If anything was removed, the bars are known to be stirrups."""
    if sets := _SETS_OF_LEGS.fullmatch(text):
        text = f"{int(sets[1]) * int(sets[2])}{sets[3]}"
    is_stirrup = text != whole
    bars = _group(_with_spacing(text, is_stirrup))
    if bars is None or (sets and not bars.pitch):  # 2x4φ20 may be four bars on each of two faces
        return None
    if is_stirrup and not bars.pitch and re.search(r"- ?\d\d$", text):  # STP D13-20 may be 20 cm
        raise SendanError(say("formats.count_or_spacing", number=text[-2:]))
    return bars


def _with_spacing(text: str, is_stirrup: bool = True) -> str:
    """Replace a dash with ``@`` if the number after it can only be a spacing."""
    match = _DASHED.fullmatch(text)
    if match is None or match["bars"].isdigit():  # 4-25M
        return text
    has_count = re.match(rf"{_COUNT} ?[-X×*]? ?{_SIZE}", text) and not _FORMS[0].fullmatch(match["bars"])
    has_unit = re.match(rf" ?(?:{_PITCH_UNIT})", match["after"])
    is_spacing = has_unit or (int(match["pitch"]) >= LEAST_SPACING and (is_stirrup or has_count or match["after"]))
    return f"{match['bars']}@{match['pitch']}{match['after']}" if is_spacing else text


def _group(text: str, may_be_spacing: bool = False) -> Bars | None:
    """Bars of one size, with a count before or after the size and a spacing at the end. Both may be left out."""
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    part = {name: (value or "").replace(",", ".") for name, value in match.groupdict().items()}
    kind = part["kind"] or part["suffix"]
    area = _area(kind, float(part["size"] or part["round"]))
    if area is None or (kind in ("A", "C") and not (part.get("count") or "@" in text)):  # C25 is a column or a concrete
        return None
    count, pitch = _count_of(part), _spacing_of(part, text)
    ends_in_count = match.re is _FORMS[-1] and not (part["word"] or part["pitch"])
    if ends_in_count and not may_be_spacing and _is_like_spacing(count or 0):
        raise SendanError(say("formats.count_or_spacing", number=part["count"]))
    return None if pitch == 0 else Bars(area, count, pitch)


def _count_of(part: Mapping[str, str]) -> float | None:
    """One 組 is a closed stirrup, which has two legs."""
    return float(part["count"]) * (2 if part["word"] == "組" else 1) if part.get("count") else None


def _spacing_of(part: Mapping[str, str], text: str) -> float | None:
    """The spacing in mm, if the text gives one."""
    number = float(part["pitch"]) if part["pitch"] else None
    return number and _in_mm(number, part["pitch_unit"] or _unit_of_spacing(number, text))


def _is_like_spacing(number: float) -> bool:
    return number >= 100 or (number >= LEAST_SPACING and number % 25 == 0)


def _unit_of_spacing(number: float, bars: str) -> str:
    """The unit of a spacing that has none. Of the possible units, this is the one that makes the spacing widest."""
    if number >= LEAST_SPACING:
        return "mm"
    is_us = any(int(size) in US_AREAS for size in re.findall(r"#(\d+)", bars))
    return "m" if number < (1 if is_us else 3) else "in" if is_us else "cm"


def _in_mm(number: float, spelling: str) -> float:
    return number * (read_unit(spelling) or unit("mm")).factor


def _area(kind: str, size: float) -> float | None:
    """The area of one bar, in mm²."""
    if kind not in _AREAS:
        return _circle(size) if 2 <= size <= 60 else None
    if kind == "D" and size not in _AREAS[kind]:
        sizes = ", ".join(f"D{n}" for n in JIS_AREAS)
        raise SendanError(say("reading.unknown_bar", size=f"{size:g}", sizes=sizes))
    return _AREAS[kind].get(size)


def read_stirrups(typed: str) -> tuple[Bars, ...] | None:
    """As ``read_bars``, for one set of stirrups: one spacing, and a count that can be a number of legs."""
    found = _groups(typed)
    if not found or _FACE.fullmatch(text := standard_spelling(typed)) or any(bars.inner for bars in found):
        return None
    if _PER_METRE.fullmatch(text) and not re.search(r"\d ?[本L]", text):  # 5Ø8/m counts them along the member
        return None
    if any((bars.count or 0) > MOST_LEGS for bars in found):
        raise SendanError(say("reading.too_many_legs"))
    if len({bars.pitch for bars in found} - {None}) > 1:
        raise SendanError(say("reading.two_pitches"))
    return found
