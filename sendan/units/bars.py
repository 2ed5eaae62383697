"""Bar notation (``5-D19``, ``D16-2組@150``, ``4φ20``) and material grades (``SD345``, ``Fc24``)."""

import math
import re
from dataclasses import dataclass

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
DEFAULT_LEGS = 2
MOST_LEGS = 40

_NUMBER = r"\d{1,4}(?:[.,]\d{1,6})?"
_SIZE = rf"(?:(?P<kind>[DΦHT#])(?P<size>{_NUMBER})|(?P<round>{_NUMBER})Φ(?!\d))"
_COUNT = rf"(?P<count>{_NUMBER}) ?(?P<word>本|組|脚|LEGS?|BARS?|NOS?)?"
_PITCH = rf"(?: ?,? ?(?:@|CTC|C/C|C\.T\.C\.?|/) ?(?P<pitch>{_NUMBER}) ?(?P<pitch_unit>MM|CM|M|IN|\")?(?: ?C/C)?)?"
_FORMS = [
    re.compile(form + _PITCH) for form in (_SIZE, rf"{_COUNT} ?[-X×*]? ?{_SIZE}", rf"{_SIZE}(?: ?[-X×*] ?| ){_COUNT}")
]


@dataclass(frozen=True)
class Bars:
    """Some bars of one size. ``count`` is None where the text gives none, and ``pitch`` is in mm."""

    area: float
    count: float | None
    pitch: float | None

    @property
    def diameter(self) -> float:
        return math.sqrt(4 * self.area / math.pi)


def read_bars(typed: str) -> tuple[Bars, ...] | None:
    """The groups of bars that some text names, or None where it is not bar notation."""
    text = re.sub("[ØϕФ⌀∅Φ]", "Φ", narrow(typed).upper()).replace("ー", "-")
    text = re.sub(r"([DΦ]) (?=\d)", r"\1", " ".join(text.split()))
    text = re.sub(r"^[□○◯] ?-? ?|-(?=@)", "", text)  # the outline of a closed stirrup or hoop
    found = [_group(part.strip()) for part in text.split("+")] if len(text) <= 100 else [None]
    return None if None in found else tuple(bars for bars in found if bars)


def _group(text: str) -> Bars | None:
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    part = {name: (value or "").replace(",", ".") for name, value in match.groupdict().items()}
    size = float(part["size"] or part["round"])
    if part["kind"] == "#":
        if size not in _US_AREAS or (part["pitch"] and not part["pitch_unit"]):
            return None
        area = _US_AREAS[int(size)] * unit("inch2").factor
    elif part["kind"] != "D":
        if not 2 <= size <= 60:
            return None
        area = math.pi * size**2 / 4
    elif size in JIS_AREAS:
        area = JIS_AREAS[int(size)]
    else:
        raise SendanError(say("reading.unknown_bar", size=f"{size:g}", sizes=", ".join(f"D{n}" for n in JIS_AREAS)))
    count = float(part["count"]) * (2 if part["word"] == "組" else 1) if part.get("count") else None
    pitch = float(part["pitch"]) * (read_unit(part["pitch_unit"]) or unit("mm")).factor if part["pitch"] else None
    return None if pitch == 0 else Bars(area, count, pitch)


def read_stirrups(typed: str) -> tuple[Bars, ...] | None:
    """As ``read_bars``, for one set of stirrups: one spacing, and a count that can be a number of legs."""
    found = read_bars(typed)
    if found and any((bars.count or 0) > MOST_LEGS for bars in found):
        raise SendanError(say("reading.too_many_legs"))
    if found and len({bars.pitch for bars in found} - {None}) > 1:
        raise SendanError(say("reading.two_pitches"))
    return found


def read_steel_grade(typed: str) -> float | None:
    """The yield strength in N/mm² that a grade names. Two digits, as in the older SD35, are kgf/mm²."""
    match = re.fullmatch(r"(?:(?:U?SD|SR|KSS)[- ]?(\d{2,4})[AB]?|B(\d{3})[ABC]?)", narrow(typed).upper())
    if match is None:
        return None
    number = float(match[1] or match[2])
    return number * unit("kgf").factor if number < 100 else number


def read_concrete_grade(typed: str) -> float | None:
    """The cylinder strength in N/mm² of ``Fc24`` or ``C30/37``."""
    match = re.fullmatch(r"FC ?[-=]? ?(\d{2,3})|C(\d{2,3})/\d{2,3}", narrow(typed).upper())
    return float(match[1] or match[2]) if match else None
