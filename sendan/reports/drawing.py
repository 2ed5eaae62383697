"""A section drawn to scale, with its dimensions, bars and stirrups. Cover that the schedule does not give is a guess."""

import math
from collections.abc import Mapping
from functools import lru_cache

from markupsafe import Markup, escape

from sendan.fields import CIRCLE, RING, TEE
from sendan.reports.figures import figure

DRAWN = ("shape", "bw", "h", "d", "bf", "hf", "diameter", "inner_diameter", "dc", "Aw", "legs")
DRAWN += ("As", "bar_count", "bar_diameter")
_WIDTH, _HEIGHT = 250, 190
_MOST_BARS = 80


def _text(x: float, y: float, name: str, value: float, turned: bool = False) -> str:
    turn = f' transform="rotate(-90 {x:.1f} {y:.1f})"' if turned else ""
    return f'<text x="{x:.1f}" y="{y:.1f}"{turn}>{name} = {figure(value)}</text>'


def _across(left: float, right: float, y: float, name: str, value: float, below: bool = False) -> str:
    path = f'<path class="dim" d="M{left:.1f} {y - 4:.1f}v8m0-4H{right:.1f}m0-4v8"/>'
    return path + _text((left + right) / 2, y + 13 if below else y - 4, name, value)


def _down(x: float, top: float, bottom: float, name: str, value: float, right: bool = False) -> str:
    path = f'<path class="dim" d="M{x - 4:.1f} {top:.1f}h8m-4 0V{bottom:.1f}m-4 0h8"/>'
    return path + _text(x + 14 if right else x - 6, (top + bottom) / 2, name, value, turned=True)


def _bar(x: float, y: float, radius: float) -> str:
    return f'<circle class="bar" cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"/>'


def _bars(v: Mapping[str, float], scale: float) -> tuple[int, float]:
    """How many bars to draw, 0 where that is not known, and their radius."""
    count = round(v["bar_count"]) if 1 <= v["bar_count"] <= _MOST_BARS else 0
    return count, max(v["bar_diameter"] * scale / 2, 1.2) if v["bar_diameter"] > 0 else 1.6


def _beam(v: Mapping[str, float]) -> str:
    bw = v["bw"]
    d = v["d"] if v["d"] > 0 else v["h"] - v["dc"]
    h = v["h"] if v["h"] > 0 else d * 1.1
    if not (bw > 0 and 0 < d <= h * 1.001):
        return ""
    tee = v["shape"] == TEE and v["bf"] >= bw and 0 < v["hf"] <= h
    bf, hf = (v["bf"], v["hf"]) if tee else (bw, 0.0)
    scale = min(170 / bf, 140 / h)
    middle, top = _WIDTH / 2, (_HEIGHT - h * scale) / 2
    left, right, bottom = middle - bw * scale / 2, middle + bw * scale / 2, top + h * scale
    outer, level = bf * scale / 2, top + d * scale
    outline = f"M{middle - outer:.1f} {top:.1f}H{middle + outer:.1f}v{hf * scale:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}V{top + hf * scale:.1f}H{middle - outer:.1f}z"
    parts = [f'<path class="concrete{"" if v["h"] > 0 else " guessed"}" d="{outline}"/>']
    count, radius = _bars(v, scale)
    inset = min(max(bottom - level, radius + 2.5), 70 * scale + radius, (right - left) / 4)
    first, last = left + inset, right - inset
    if v["Aw"] > 0:
        x, y, gap = first - radius - 0.7, top + max(inset - radius, 2), last - first + 2 * radius + 1.4
        depth = level + radius + 0.7 - y
        parts.append(
            f'<rect class="hoop" x="{x:.1f}" y="{y:.1f}" width="{gap:.1f}" height="{depth:.1f}" rx="{radius + 0.7:.1f}"/>'
        )
        legs = round(v["legs"]) if 2 < v["legs"] <= 40 else 2
        parts += [
            f'<path class="hoop" d="M{x + gap * i / (legs - 1):.1f} {y:.1f}v{depth:.1f}"/>' for i in range(1, legs - 1)
        ]
    if count:
        parts += [
            _bar(first + (last - first) * (i / (count - 1) if count > 1 else 0.5), level, radius) for i in range(count)
        ]
    elif v["As"] > 0:
        parts.append(f'<path class="smeared" d="M{first:.1f} {level:.1f}H{last:.1f}"/>')
    parts += [
        _across(left, right, bottom + 8, "bw", bw, below=True),
        _down(middle + outer + 9, top, level, "d", d, right=True),
    ]
    if v["h"] > 0:
        parts.append(_down(middle - outer - 9, top, bottom, "h", h))
    if tee:
        parts.append(_across(middle - outer, middle + outer, top - 8, f"hf = {figure(hf)}, bf", bf))
    return "".join(parts)


def _round(v: Mapping[str, float]) -> str:
    D = v["diameter"]
    if not D > 0:
        return ""
    scale, x, y = 140 / D, _WIDTH / 2, _HEIGHT / 2 - 4

    def circle(kind: str, radius: float) -> str:
        return f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"/>'

    parts = [circle("concrete", 70), _across(x - 70, x + 70, y + 78, "D", D, below=True)]
    if v["shape"] == RING and 0 < v["inner_diameter"] < D:
        hole = v["inner_diameter"] * scale / 2
        parts += [circle("hole", hole), _across(x - hole, x + hole, y, "Di", v["inner_diameter"])]
    if 0 < v["dc"] < D / 2:
        count, radius = _bars(v, scale)
        ring = 70 - v["dc"] * scale
        angles = [2 * math.pi * i / count for i in range(count)]
        parts += [_bar(x + ring * math.sin(a), y - ring * math.cos(a), radius) for a in angles] or [
            circle("smeared", ring)
        ]
        parts += [circle("hoop", ring + radius + 0.7)] if v["Aw"] > 0 else []
        parts.append(f'<path class="dim" d="M{x} {y - 70}h82m-4 0V{y - ring:.1f}m4 0H{x + 20}"/>')
        parts.append(_text(x + 88, y - 76, "dc", v["dc"]))
    return "".join(parts)


@lru_cache(maxsize=256)
def section(values: tuple[float, ...], title: str) -> Markup:
    """``values`` are those of the fields in ``DRAWN``, in mm. A section too incomplete to draw gives nothing."""
    v = dict(zip(DRAWN, values, strict=True))
    inner = _round(v) if v["shape"] >= CIRCLE else _beam(v)
    opening = f'<svg class="section" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(title)}">'
    return Markup(f"{opening}{inner}</svg>" if inner else "")
