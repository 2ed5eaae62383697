"""Units as engineers spell them: ``N/㎟``, ``kg/cm2``, ``t``, ``kN・m``, ``ft-kips``, ``cm²/m``, ``Mpa``."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

from sendan.units.registry import FORCE, LENGTH, MOMENT, Unit, per_length, unit


def _spellings(**names: str) -> dict[str, str]:
    return {spelling: name for name, spellings in names.items() for spelling in spellings.split()}


# In a schedule kg and t are forces, and nobody means a millinewton.
_FORCES = _spellings(
    N="n newton newtons",
    daN="dan",
    kN="kn kilonewton kilonewtons",
    MN="mn meganewton meganewtons",
    kgf="kgf kg kp",
    tf="tf t tonf ton tons ton-force tonforce tonne-force tonneforce tonnef tonne tonnes mton mtons トン",
    lbf="lbf lb lbs",
    kip="kip kips",
)
_LENGTHS = _spellings(mm="mm", cm="cm", m="m", inch='in inch inches "', ft="ft feet")
_OTHERS = _spellings(
    Pa="pa",
    kPa="kpa",
    MPa="mpa",
    GPa="gpa",
    psi="psi",
    ksi="ksi",
    deg="deg degree degrees ° 度",
    rad="rad radian radians",
    percent="% percent",
    permille="‰",
    microstrain="με μ microstrain",
)
_OTHERS |= {"ksc": "kgf/cm2", "ksf": "kip/ft2", "psf": "lbf/ft2", "klf": "kip/ft", "plf": "lbf/ft"}
_OTHERS |= {"sqmm": "mm2", "sqcm": "cm2", "sqin": "inch2"}
# Alone these are a coefficient and ordinary words. They are units only in a US compound, such as k-ft.
_US_FORCES = _spellings(kip="k kip kips", lbf="lbf lb lbs pound pounds")
_US_LENGTHS = _spellings(inch="in inch inches", ft="ft foot feet")
_COMPOUND = re.compile(
    rf"(?P<force>{'|'.join(_FORCES)})?(?:(?P<joint>[-*.·・×x_/]?)(?P<length>{'|'.join(_LENGTHS)})(?P<power>[234]?))?"
)
_US_FORCE, _US_LENGTH = f"(?P<force>{'|'.join(_US_FORCES)})", f"(?P<length>{'|'.join(_US_LENGTHS)})"
_TIMES = "[-*.·・×]"
# These are matched with their spaces, since "in kips" is a force. Mt and M-N are not units of moment.
_MOMENTS = [
    re.compile(form)
    for form in (
        rf"(?!k ?in$){_US_FORCE} ?(?:{_TIMES}|_)? ?{_US_LENGTH}\.?",
        rf"(?!in \w|ink$){_US_LENGTH}\.? ?{_TIMES}? ?{_US_FORCE}\.?",
        rf"(?P<length>mm|cm|m) ?{_TIMES} ?(?P<force>kn|mn|kgf|kg|kp|tf|tonf)",
        r"(?P<length>mm|cm|m) ?[*·・×] ?(?P<force>n|t)",
        r"(?P<length>m)(?P<force>kn)",
    )
]
# ml is the French and Spanish linear metre.
_PER_LENGTH = re.compile(
    r"(.+?) ?(?:/| per ) ?(mm|cm|in|inch|ft|foot|m|ml|metre|meter) ?(?:'|run|width|幅|当た?り|あたり)?"
)
# A force on each pile is a force.
_PER_MEMBER = re.compile(r"(.+?) ?(?:/| per ) ?(?:本|基|pile|column|beam|girder)")
_ABBREVIATED = re.compile(r"(?<=sq)\.|(?:(?<=in)|(?<=ft)|(?<=lb)|(?<=lbs))\.(?! ?[a-z])")
_NUMERO = re.compile(r"(?<![A-Za-z][Nn])(?<=[Nn])[°º]")  # n° is "number", and not an angle
_MARKS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("⋅•∙", "·")
    | {"∕": "/", "º": "°", "″": '"', "”": '"', "′": "'"}
    | {part: " " + unicodedata.normalize("NFKC", part).replace("⁄", "/") for part in "½¼¾⅛⅜⅝⅞"}  # 21½ is not 211/2
)


def narrow(text: str) -> str:
    """Normalise text: full-width and composed characters become plain ones, dashes become “-”, ends are stripped."""
    if text.isascii():
        return text.strip()
    text = _NUMERO.sub("o", text)
    return unicodedata.normalize("NFKC", text.translate(_MARKS)).replace("\u200b", "").strip().strip("\ufeff")


@lru_cache(maxsize=4096)
def read_unit(typed: str, k_is_kips: bool = False) -> Unit | None:
    """The unit that some text spells, or None. A lone k is a coefficient, unless the caller knows of a force."""
    if re.search(r"[A-Za-z]\s*[(\[]\s*[A-Za-z]", narrow(typed)):  # t (mm) is a thickness, and not a moment
        return None
    text = " ".join(re.sub(r"[\^()\[\]]|\*\*", "", narrow(typed)).lower().split())
    if k_is_kips and text == "k":
        return unit("kip")
    if each := _PER_MEMBER.fullmatch(text):
        found = read_unit(each[1], k_is_kips)
        return found if found and found.dimension in (FORCE, MOMENT) else None
    short = _ABBREVIATED.sub("", text)
    return _plain(short.replace(" ", "")) or _moment(text) or _per_length(short)


def _plain(text: str) -> Unit | None:
    if text in _OTHERS:
        return unit(_OTHERS[text])
    match = _COMPOUND.fullmatch(text) if text else None
    if match is None:
        return None
    force, joint, length, power = match.group("force", "joint", "length", "power")
    if not length:
        return unit(_FORCES[force])
    if not force:
        return None if joint else unit(_LENGTHS[length] + power)
    return unit(_FORCES[force] + ("/" if joint == "/" else "*") + _LENGTHS[length] + power)


def _moment(text: str) -> Unit | None:
    """Read a unit of moment that has its length first, as ``ft-kips`` does, or that has k for kip."""
    match = next(filter(None, (form.fullmatch(text) for form in _MOMENTS)), None)
    if match is None:
        return None
    return unit(f"{(_FORCES | _US_FORCES)[match['force']]}*{(_LENGTHS | _US_LENGTHS)[match['length']]}")


def _per_length(text: str) -> Unit | None:
    """A force, a moment or an area for each unit of a slab's width or a member's length."""
    match = _PER_LENGTH.fullmatch(text)
    if match is None:
        return None
    length = (_LENGTHS | _US_LENGTHS).get(match[2], "m")
    is_kip = match[1] == "k" and length in _US_LENGTHS
    above = unit("kip") if is_kip else _plain(match[1].replace(" ", "")) or _moment(match[1])
    if above is None or above.dimension not in (FORCE, MOMENT, LENGTH**2):
        return None
    return replace(unit(f"{above.text}/{length}"), dimension=per_length(above.dimension))
