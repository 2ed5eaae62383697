"""A section to scale, with its dimensions, bars and stirrups. Cover that the schedule does not give is a guess."""

import math
from collections.abc import Mapping
from functools import lru_cache

from markupsafe import Markup

from sendan.fields import CIRCLE, RING, TEE
from sendan.reports.digits import figure
from sendan.reports.graphics.svg import circle, path, picture, rect, text

DRAWN = (
    "shape", "bw", "h", "d", "bf", "hf", "diameter", "inner_diameter", "wall", "dc",
    "As", "bar_count", "bar_diameter", "Aw", "legs",
)  # fmt: skip
_WIDTH, _HEIGHT = 250, 190
_MOST_BARS = 80


def _across(left: float, right: float, y: float, name: str, value: float, below: bool = False) -> str:
    line = path("dim", f"M{left:.1f} {y - 4:.1f}v8m0-4H{right:.1f}m0-4v8")
    return line + text((left + right) / 2, y + 13 if below else y - 4, f"{name} = {figure(value)}")


def _down(x: float, top: float, bottom: float, name: str, value: float, right: bool = False) -> str:
    line = path("dim", f"M{x - 4:.1f} {top:.1f}h8m-4 0V{bottom:.1f}m-4 0h8")
    return line + text(x + 14 if right else x - 6, (top + bottom) / 2, f"{name} = {figure(value)}", turned=True)


def _bars(v: Mapping[str, float], scale: float) -> tuple[int, float]:
    """How many bars to draw, 0 where that is not known, and their radius."""
    count = round(v["bar_count"]) if 1 <= v["bar_count"] <= _MOST_BARS else 0
    return count, max(v["bar_diameter"] * scale / 2, 1.2) if v["bar_diameter"] > 0 else 1.6


def _beam(v: Mapping[str, float]) -> list[str]:
    bw = v["bw"]
    d = v["d"] if v["d"] > 0 else v["h"] - v["dc"]
    h = v["h"] if v["h"] > 0 else d * 1.1
    if not (bw > 0 and 0 < d <= h * 1.001):
        return []
    tee = v["shape"] == TEE and v["bf"] >= bw and 0 < v["hf"] <= h
    bf, hf = (v["bf"], v["hf"]) if tee else (bw, 0.0)
    scale = min(170 / bf, 140 / h)
    middle, top = _WIDTH / 2, (_HEIGHT - h * scale) / 2
    left, right, bottom = middle - bw * scale / 2, middle + bw * scale / 2, top + h * scale
    outer, level, soffit = bf * scale / 2, top + d * scale, top + hf * scale
    outline = f"M{middle - outer:.1f} {top:.1f}H{middle + outer:.1f}V{soffit:.1f}H{right:.1f}V{bottom:.1f}"
    outline += f"H{left:.1f}V{soffit:.1f}H{middle - outer:.1f}z"
    parts = [path("concrete" if v["h"] > 0 else "concrete guessed", outline)]
    count, radius = _bars(v, scale)
    inset = min(max(bottom - level, radius + 2.5), 70 * scale + radius, (right - left) / 4)
    first, last = left + inset, right - inset
    if v["Aw"] > 0:
        bend = radius + 0.7
        x, y, gap = first - bend, top + max(inset - radius, 2), last - first + 2 * bend
        legs = round(v["legs"]) if 2 < v["legs"] <= 40 else 2
        parts.append(rect("hoop", x, y, gap, level + bend - y, bend))
        parts += [
            path("hoop", f"M{x + gap * i / (legs - 1):.1f} {y:.1f}V{level + bend:.1f}") for i in range(1, legs - 1)
        ]
    places = [i / (count - 1) for i in range(count)] if count > 1 else [0.5] * count
    parts += [circle("bar", first + (last - first) * place, level, radius) for place in places]
    if not count and v["As"] > 0:
        parts.append(path("smeared", f"M{first:.1f} {level:.1f}H{last:.1f}"))
    parts += [
        _across(left, right, bottom + 8, "bw", bw, below=True),
        _down(middle + outer + 9, top, level, "d", d, True),
    ]
    if v["h"] > 0:
        parts.append(_down(middle - outer - 9, top, bottom, "h", h))
    if tee:
        parts.append(_across(middle - outer, middle + outer, top - 8, f"hf = {figure(hf)}, bf", bf))
    return parts


def _round(v: Mapping[str, float]) -> list[str]:
    D = v["diameter"]
    if not D > 0:
        return []
    scale, x, y = 140 / D, _WIDTH / 2, _HEIGHT / 2 - 4
    parts = [circle("concrete", x, y, 70), _across(x - 70, x + 70, y + 78, "D", D, below=True)]
    Di = v["inner_diameter"] if v["inner_diameter"] > 0 else D - 2 * v["wall"]
    if v["shape"] == RING and 0 < Di < D:
        hole = Di * scale / 2
        parts += [circle("hole", x, y, hole), _across(x - hole, x + hole, y, "Di", Di)]
    if 0 < v["dc"] < D / 2:
        count, radius = _bars(v, scale)
        ring = 70 - v["dc"] * scale
        angles = [2 * math.pi * i / count for i in range(count)]
        parts += [circle("bar", x + ring * math.sin(a), y - ring * math.cos(a), radius) for a in angles]
        parts += [] if count else [circle("smeared", x, y, ring)]
        parts += [circle("hoop", x, y, ring + radius + 0.7)] if v["Aw"] > 0 else []
        parts.append(path("dim", f"M{x} {y - 70}h82m-4 0V{y - ring:.1f}m4 0H{x + 20}"))
        parts.append(text(x + 88, y - 76, f"dc = {figure(v['dc'])}"))
    return parts


@lru_cache(maxsize=256)
def section(values: tuple[float, ...], title: str) -> Markup:
    """``values`` are those of the fields in ``DRAWN``, in mm. A section too incomplete to draw gives nothing."""
    v = dict(zip(DRAWN, values, strict=True))
    return picture("section", f"0 0 {_WIDTH} {_HEIGHT}", title, _round(v) if v["shape"] >= CIRCLE else _beam(v))
