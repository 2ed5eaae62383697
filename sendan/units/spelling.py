"""Units as engineers spell them: ``N/㎟``, ``kg/cm2``, ``t``, ``tonf-m``, ``kN・m``, ``KN``, ``Mpa``."""

import re
import unicodedata
from functools import lru_cache

from sendan.units.registry import Unit, unit


def _spellings(**names: str) -> dict[str, str]:
    return {spelling: name for name, spellings in names.items() for spelling in spellings.split()}


# In a schedule kg and t are forces, and nobody means a millinewton.
_FORCES = _spellings(
    N="n newton newtons",
    kN="kn kilonewton kilonewtons",
    MN="mn meganewton meganewtons",
    kgf="kgf kg kp",
    tf="tf t tonf ton tons ton-force tonforce tonne-force tonneforce tonnef tonne tonnes トン",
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
) | {"ksc": "kgf/cm2", "ksf": "kip/ft2", "psf": "lbf/ft2", "sqmm": "mm2", "sqcm": "cm2", "sqin": "inch2"}
_COMPOUND = re.compile(
    rf"(?P<force>{'|'.join(_FORCES)})?(?:(?P<joint>[-*.·・×x_/]?)(?P<length>{'|'.join(_LENGTHS)})(?P<power>[234]?))?"
)
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("⋅•∙", "·") | {"∕": "/", "º": "°"})


def narrow(text: str) -> str:
    """Text with full-width and composed characters unfolded, one kind of dash, and no space at its ends."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", text.translate(_DASHES)).replace("\u200b", "").strip().strip("\ufeff")


@lru_cache(maxsize=4096)
def read_unit(typed: str) -> Unit | None:
    """The unit that some text spells, or None."""
    if re.search(r"[A-Za-z]\s*[(\[]\s*[A-Za-z]", narrow(typed)):  # t (mm) is a thickness, and no moment
        return None
    text = re.sub(r"[\s^()\[\]]|\*\*", "", narrow(typed)).lower()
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
