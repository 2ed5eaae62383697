"""A section to scale, with its dimensions, bars and stirrups. Cover that the schedule does not give is a guess."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from sendan.fields import CIRCLE, RING, TEE
from sendan.language import say
from sendan.reports.graphics.reinforcement import Face, Web, beam_bars, circular_bars, column_bars
from sendan.reports.graphics.svg import (
    circle,
    horizontal_dimension,
    length_text,
    path,
    picture,
    text,
    vertical_dimension,
)
from sendan.units.output_units import chosen_system

_FACE_FIELDS = ("dc", "As", "As_inner", "bar_count", "bar_diameter")
#: ``top_in_tension`` and ``strip`` are 0 or 1, and ``directions`` is how many shears were checked.
DRAWN = (
    "shape", "bw", "h", "d", "bf", "hf", "diameter", "inner_diameter", "wall",
    *(name + face for face in ("", "_top", "_bottom") for name in _FACE_FIELDS),
    "As_total", "As_side", "bars_b", "bars_h", "rho", "Aw", "Aw2", "legs", "top_in_tension", "strip", "directions",
)  # fmt: skip
_WIDTH, _HEIGHT, _CAPTION, _ARROW = 250, 190, 14, 19


class _Drawing(NamedTuple):
    """The picture's parts, the words under it, and the y of the section's top and of the picture's."""

    parts: list[str]
    words: list[str]
    top: float = 0
    highest: int = 0


def _faces(v: Mapping[str, float], cover: float) -> list[Face]:
    """The face in tension, whose steel lies ``cover`` in from it, and then the other."""

    def face(suffix: str, at_top: bool) -> Face:
        dc, *steel = (v[name + suffix] for name in _FACE_FIELDS)
        return Face(at_top, next((each for each in (dc, v["dc"]) if each > 0), cover), *steel)

    hogging = bool(v["top_in_tension"])
    top, bottom = face("_top", True), face("_bottom", False)
    tension, other = (top, bottom) if hogging else (bottom, top)
    if v["As"] >= 0 or v["rho"] >= 0:
        tension = face("", hogging)._replace(area=v["As"] if v["As"] >= 0 else v["rho"])
    return [tension._replace(dc=cover), other]


def _beam(v: Mapping[str, float]) -> _Drawing:
    bw, d, hogging = v["bw"], v["d"], bool(v["top_in_tension"])
    h = v["h"] if v["h"] > 0 else d * 1.1
    if not (bw > 0 and 0 < d <= h * 1.001):
        return _Drawing([], [])
    tee = v["shape"] == TEE and v["bf"] >= bw and 0 < v["hf"] <= h
    bf, hf = (v["bf"], v["hf"]) if tee else (bw, 0.0)
    scale = min(170 / bf, 140 / h)
    middle, top = _WIDTH / 2, (_HEIGHT - h * scale) / 2
    left, right, bottom = middle - bw * scale / 2, middle + bw * scale / 2, top + h * scale
    outer, soffit = bf * scale / 2, top + hf * scale
    outline = f"M{middle - outer:.1f} {top:.1f}H{middle + outer:.1f}V{soffit:.1f}H{right:.1f}V{bottom:.1f}"
    outline += f"H{left:.1f}V{soffit:.1f}H{middle - outer:.1f}z"
    web = Web(left, top, right, bottom, scale, bool(v["strip"]))
    parts, words = [path("concrete" if v["h"] > 0 else "concrete guessed", outline)], []
    if web.strip:
        parts.append(
            path("cut", f"M{left:.1f} {top + 1:.1f}V{bottom - 1:.1f}M{right:.1f} {top + 1:.1f}V{bottom - 1:.1f}")
        )
        words.append(say("drawing.per_metre"))
    has_faces = v["As_top"] >= 0 or v["As_bottom"] >= 0
    parts += _bars(v, web, h - d, has_faces)
    if has_faces or hogging:
        edge = (
            f"M{middle - outer:.1f} {top:.1f}H{middle + outer:.1f}"
            if hogging
            else f"M{left:.1f} {bottom:.1f}H{right:.1f}"
        )
        parts.append(path("tension", edge))
        words.append(say("drawing.top_in_tension" if hogging else "drawing.bottom_in_tension"))
    depth = (bottom - d * scale, bottom) if hogging else (top, top + d * scale)
    parts += [
        horizontal_dimension(left, right, bottom + 8, "bw", bw, below=True),
        vertical_dimension(middle + outer + 9, *depth, "d", d, True),
    ]
    if v["h"] > 0:
        parts.append(vertical_dimension(middle - outer - 9, top, bottom, "h", h))
    if tee:
        parts.append(
            horizontal_dimension(middle - outer, middle + outer, top - _ARROW - 4, f"hf = {length_text(hf)}, bf", bf)
        )
    return _Drawing(parts, words, top, min(round(top - _ARROW - 19), 0) if tee else 0)


def _bars(v: Mapping[str, float], web: Web, dc: float, has_faces: bool) -> list[str]:
    """The bars are drawn all round, as a column's, if only their total is given."""
    if v["As_total"] > 0 and not (has_faces or v["As"] >= 0):
        return column_bars(v, web, dc)
    return beam_bars(v, web, _faces(v, dc))


def _circular_section(v: Mapping[str, float]) -> _Drawing:
    D = v["diameter"]
    if not D > 0:
        return _Drawing([], [])
    scale, x, y = 140 / D, _WIDTH / 2, _HEIGHT / 2 - 4
    parts = [circle("concrete", x, y, 70), horizontal_dimension(x - 70, x + 70, y + 78, "D", D, below=True)]
    Di = v["inner_diameter"] if v["inner_diameter"] > 0 else D - 2 * v["wall"]
    if v["shape"] == RING and 0 < Di < D:
        hole = Di * scale / 2
        parts += [circle("hole", x, y, hole), horizontal_dimension(x - hole, x + hole, y, "Di", Di)]
    if 0 < v["dc"] < D / 2:
        ring = 70 - v["dc"] * scale
        parts += circular_bars(v, x, y, ring, scale)
        parts.append(path("dim", f"M{x} {y - 70}h82m-4 0V{y - ring:.1f}m4 0H{x + 20}"))
        parts.append(text(x + 88, y - 76, f"dc = {length_text(v['dc'])}"))
    return _Drawing(parts, [], y - 70)


def _shear_arrows(top: float, directions: float, first: str, second: str) -> list[str]:
    """An arrow for each shear that was checked: the first onto the top of the section, and the second along it."""
    x = _WIDTH / 2
    parts = [path("arrow", f"M{x} {top - _ARROW:.1f}v{_ARROW}m-3-6l3 6 3-6"), text(x + 17, top - 7, first, "arrow")]
    if directions > 1:
        parts += [path("arrow", f"M{x - 7 - _ARROW} {top - 6:.1f}h{_ARROW}m-6-3l6 3-6 3")]
        parts += [text(x - 24 - _ARROW, top - 4, second, "arrow")]
    return parts


def section(values: tuple[float, ...], title: str, shears: tuple[str, str] = ("Vd", "Vd2")) -> Markup:
    """``values`` are those named in ``DRAWN``, in mm. A section too incomplete to draw gives nothing."""
    return _section(values, title, shears, chosen_system())


@lru_cache(maxsize=1024)
def _section(values: tuple[float, ...], title: str, shears: tuple[str, str], units: str) -> Markup:
    v = dict(zip(DRAWN, values, strict=True))
    parts, words, top, highest = _circular_section(v) if v["shape"] >= CIRCLE else _beam(v)
    if parts:
        parts += _shear_arrows(top, v["directions"], *shears)
        parts += [text(_WIDTH / 2, _HEIGHT + _CAPTION * (i + 0.8), line, "caption") for i, line in enumerate(words)]
    return picture("section", f"0 {highest} {_WIDTH} {_HEIGHT + _CAPTION * len(words) - highest}", title, parts)
