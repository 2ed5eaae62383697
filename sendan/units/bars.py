"""Bar notation (``5-D19``, ``D16-2組@150``, ``4φ20``)."""

import math
import re
from dataclasses import dataclass, replace

from sendan.errors import SendanError
from sendan.language import say
from sendan.units.registry import unit
from sendan.units.spelling import narrow, read_unit

# Nominal areas of JIS deformed bars, mm².
JIS_AREAS = {
    6: 31.67, 10: 71.33, 13: 126.7, 16: 198.6, 19: 286.5, 22: 387.1, 25: 506.7,
    29: 642.4, 32: 794.2, 35: 956.6, 38: 1140.0, 41: 1340.0, 51: 2027.0,
}  # fmt: skip
# And of US bars, in².
_US_AREAS = {3: 0.11, 4: 0.20, 5: 0.31, 6: 0.44, 7: 0.60, 8: 0.79, 9: 1.00, 10: 1.27, 11: 1.56, 14: 2.25, 18: 4.00}
# High-strength stirrups have the areas of the deformed bars of the same number.
_S_AREAS = {size: JIS_AREAS[size] for size in (6, 10, 13, 16)}
# R, N, Y and B also begin the names of members and grid lines, so only sizes that are rolled count as bars.
_ROLLED = frozenset({6, 8, 9, 10, 12, 13, 14, 16, 18, 19, 20, 22, 24, 25, 28, 32, 36, 40, 50})
_LEGS_OF_SHAPE = {"□": 2, "口": 2, "ロ": 2, "日": 3, "田": 3, "目": 4}
DEFAULT_LEGS = 2
MOST_LEGS = 40
_LEAST_SPACING = 50
_WIDEST_IN_INCHES = 24

_NUMBER = r"\d{1,4}(?:[.,]\d{1,6})?"
_SIZE = rf"(?:(?P<kind>HA|[DΦHTRNYBS#])(?P<size>{_NUMBER})|(?P<round>{_NUMBER})Φ(?!\d))"
_LEGS = r"脚|LEGGED|LEGS?|L"
_COUNT = rf"(?P<count>{_NUMBER}) ?(?P<word>本|組|-?(?:{_LEGS})|BARS?|NOS?\.?)?"
_CENTRES = r"(?:C/C|CTC|CRS|O\.?C\.?)"
_PITCH_UNIT = r"MM|CM|M|IN|\""
_PITCH = (
    rf"(?: ?,? ?(?:@|AT|CTC|C/C|C\.T\.C\.?|/) ?(?P<pitch>{_NUMBER}) ?(?P<pitch_unit>{_PITCH_UNIT})?(?: ?{_CENTRES})?)?"
)
_FORMS = [
    re.compile(form + _PITCH) for form in (_SIZE, rf"{_COUNT} ?[-X×*]? ?{_SIZE}", rf"{_SIZE}(?: ?[-X×*] ?| ){_COUNT}")
]
_DASHED = re.compile(rf"(?P<bars>.*[\dΦ]) ?- ?(?P<pitch>\d{{2,4}})(?P<after> ?(?:{_PITCH_UNIT})?(?: ?{_CENTRES})?)")
_SIZE_THEN_NUMBER = re.compile(r"[A-ZΦ]{1,2}\d{1,2} ?[-X×] ?\d+")
_LABEL = re.compile(
    r"(?<![A-Z])(?:STP|STIRRUPS?|HOOPS?|LINKS?|TIES?|あばら筋|肋筋|帯鉄?筋|スターラップ|フープ)\.?:?(?![A-Z]{3})"
)
_SHAPE = re.compile(rf"([○◯{''.join(_LEGS_OF_SHAPE)}])[型形]? ?-? ?(.*)")
_LEGS_AFTER = re.compile(rf"(.+?)(?: ?\(|,? |,)(\d{{1,2}}) ?-?(?:{_LEGS})\)?")
_SETS_OF_LEGS = re.compile(r"(\d) ?[X×*] ?(\d)( ?-? ?[A-ZΦ].*)")
_FACE = re.compile(r"(.+?)(?: | ?\()(?:[BT][12]?|BTM|BOT|BOTTOM|TOP|NF|FF|(?P<several>EF|EW|T ?& ?B))\)?")
_SPLIT = re.compile(r"(?P<outer>\d{1,2})(?P<inner>(?: ?[/+] ?\d{1,2})+)(?P<size> ?-? ?[A-ZΦ#].*)")
_LAYERS = re.compile(r"(.+?)(?: ?\(|,? |,)(?:IN )?(\d|TWO|THREE|[二三]) ?(?:段(?:配筋|筋)?|LAYERS?|ROWS?)\)?")


@dataclass(frozen=True)
class Bars:
    """Some bars of one size. ``count`` is None where the text gives none, and ``pitch`` is in mm.

    ``inner`` is how many of the ``count`` lie in a second layer.
    """

    area: float
    count: float | None
    pitch: float | None
    inner: float = 0

    @property
    def diameter(self) -> float:
        return math.sqrt(4 * self.area / math.pi)


def read_bars(typed: str) -> tuple[Bars, ...] | None:
    """The groups of bars that some text names, or None where it is not bar notation."""
    text = _tidy(typed)
    if len(text) > 100:
        return None
    for form, read in ((_FACE, _on_a_face), (_LAYERS, _in_layers), (_SPLIT, _split_in_layers)):
        if match := form.fullmatch(text):
            bars = read(match)
            return (bars,) if bars else None
    # The reader of a schedule doubts this one form, and it knows the column. Anywhere else a doubt is a refusal.
    found = (
        [_group(text, may_be_spacing=True)]
        if _SIZE_THEN_NUMBER.fullmatch(text)
        else [_described(part.strip()) for part in text.split("+")]
    )
    return None if None in found else tuple(bars for bars in found if bars)


def _tidy(typed: str) -> str:
    text = re.sub("[ØϕФ⌀∅Φ]", "Φ", " ".join(narrow(typed).upper().split()))
    text = re.sub(r"(?<![ァ-ン])ー", "-", text)
    text = re.sub(r"(?<=\d) ?(?:MM)? ?(?:DIA\b\.?|Φ(?= ?(?:@|$)))", "Φ", text)
    text = re.sub(r"(?<=[L-])( ?\d{1,2}) ?MM(?= ?@)", r"\1Φ", text)
    text = re.sub(r"\bDIA\.? ?(?=\d)", "Φ", text)
    return re.sub(r"(?<![A-Z])(HA|[DΦHTRNY]) (?=\d)|-(?=@)", r"\1", text)


def _on_a_face(match: re.Match[str]) -> Bars | None:
    """``T12-200 B1``. On such drawings a count beside a spacing is that of the whole slab, and so is refused."""
    bars = _group(_with_spacing(match[1]))
    is_unclear = bars and bars.count and (bars.pitch or match["several"] or not match[1][0].isdigit())
    return None if is_unclear else bars


def _split_in_layers(match: re.Match[str]) -> Bars | None:
    """``4/2-D25`` and ``4+2-D25``, the outer layer first."""
    inner, *further = map(int, re.findall(r"\d+", match["inner"]))
    bars = _group(f"{int(match['outer']) + inner}{match['size']}")
    if bars and further:
        raise SendanError(say("formats.three_layers"))
    return replace(bars, inner=inner) if bars and not bars.pitch and int(match["outer"]) else None


def _in_layers(match: re.Match[str]) -> Bars | None:
    """``6-D25(2段)``. No inner layer holds more than the outer, so half, rounded down, is the least favourable."""
    layers = {"TWO": 2, "二": 2, "THREE": 3, "三": 3}.get(match[2]) or int(match[2])
    split = _SPLIT.fullmatch(match[1])
    bars = _split_in_layers(split) if split else _group(match[1])
    if bars and layers > 2:
        raise SendanError(say("formats.three_layers"))
    if not bars or not bars.count or bars.pitch or not layers:
        return None
    return bars if split or layers == 1 else replace(bars, inner=bars.count // 2)


def _described(text: str) -> Bars | None:
    """One group, with any label, outline or number of legs that stands around it."""
    whole, legs = text, None
    if _LABEL.search(text):
        text = _tidy(_LABEL.sub(" ", text)).strip(" -")
    if (after := _LEGS_AFTER.fullmatch(text)) and re.search(r"[-@/]", after[1]):
        text, legs = after[1], int(after[2])
    shape = _SHAPE.fullmatch(text)
    text = shape[2] if shape else text
    if sets := _SETS_OF_LEGS.fullmatch(text):
        text = f"{int(sets[1]) * int(sets[2])}{sets[3]}"
    bars = _group(_with_spacing(text, is_stirrup=text != whole))
    if bars is None or (sets and not bars.pitch):  # 2x4φ20 may be four bars on each of two faces
        return None
    if text != whole and not bars.pitch and re.search(r"- ?\d\d$", text):  # STP D13-20 may be 20 cm
        raise SendanError(say("formats.count_or_spacing", number=text[-2:]))
    drawn = _LEGS_OF_SHAPE.get(shape[1]) if shape else None
    if drawn == DEFAULT_LEGS and (legs or bars.count):  # a plain outline may have ties within it
        drawn = None
    counts = {bars.count, legs, drawn} - {None}
    if len(counts) > 1:
        raise SendanError(say("formats.two_counts"))
    return replace(bars, count=counts.pop()) if counts else bars


def _with_spacing(text: str, is_stirrup: bool = True) -> str:
    """``@`` for a dash before a number that can only be a spacing."""
    match = _DASHED.fullmatch(text)
    if match is None:
        return text
    has_count = re.match(rf"{_COUNT} ?[-X×*]? ?{_SIZE}", text) and not _FORMS[0].fullmatch(match["bars"])
    has_unit = re.match(rf" ?(?:{_PITCH_UNIT})", match["after"])
    is_spacing = has_unit or (int(match["pitch"]) >= _LEAST_SPACING and (is_stirrup or has_count or match["after"]))
    return f"{match['bars']}@{match['pitch']}{match['after']}" if is_spacing else text


def _group(text: str, may_be_spacing: bool = False) -> Bars | None:
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    part = {name: (value or "").replace(",", ".") for name, value in match.groupdict().items()}
    area = _area(part["kind"], float(part["size"] or part["round"]))
    if part["kind"] == "#" and part["pitch"] and not part["pitch_unit"] and float(part["pitch"]) <= _WIDEST_IN_INCHES:
        part["pitch_unit"] = "in"
    if area is None or (part["kind"] == "#" and part["pitch"] and not part["pitch_unit"]):
        return None
    count = float(part["count"]) * (2 if part["word"] == "組" else 1) if part.get("count") else None
    pitch = float(part["pitch"]) * (read_unit(part["pitch_unit"]) or unit("mm")).factor if part["pitch"] else None
    ends_in_count = match.re is _FORMS[-1] and not (part["word"] or part["pitch"])
    if ends_in_count and not may_be_spacing and _is_like_spacing(count or 0):
        raise SendanError(say("formats.count_or_spacing", number=part["count"]))
    return None if pitch == 0 else Bars(area, count, pitch)


def _is_like_spacing(number: float) -> bool:
    return number >= 100 or (number >= _LEAST_SPACING and number % 25 == 0)


def _area(kind: str, size: float) -> float | None:
    """Of one bar, in mm²."""
    if kind == "#":
        return _US_AREAS[int(size)] * unit("inch2").factor if size in _US_AREAS else None
    if kind == "S":
        return _S_AREAS[int(size)] if size in _S_AREAS else None
    if kind == "D":
        if size not in JIS_AREAS:
            sizes = ", ".join(f"D{n}" for n in JIS_AREAS)
            raise SendanError(say("reading.unknown_bar", size=f"{size:g}", sizes=sizes))
        return JIS_AREAS[int(size)]
    is_bar = size in _ROLLED if kind in ("R", "N", "Y", "B") else 2 <= size <= 60
    return math.pi * size**2 / 4 if is_bar else None


def read_stirrups(typed: str) -> tuple[Bars, ...] | None:
    """As ``read_bars``, for one set of stirrups: one spacing, and a count that can be a number of legs."""
    found = read_bars(typed)
    if not found or _FACE.fullmatch(_tidy(typed)) or any(bars.inner for bars in found):
        return None
    if any((bars.count or 0) > MOST_LEGS for bars in found):
        raise SendanError(say("reading.too_many_legs"))
    if len({bars.pitch for bars in found} - {None}) > 1:
        raise SendanError(say("reading.two_pitches"))
    return found
