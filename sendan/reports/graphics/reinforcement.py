"""The bars and stirrups of a drawn section. Steel that is known only by its area is a band, never a row of bars."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from sendan.reports.graphics.svg import circle, path, rect

_MOST_BARS, _MOST_LEGS = 200, 40
# Between the centres of two layers, in bar diameters. It is only drawn so: the calculation has its own.
_LAYER_PITCH = 2.5


class Web(NamedTuple):
    """A rectangle in the picture's units, of which ``scale`` go to a millimetre. A ``strip`` is cut from a slab."""

    left: float
    top: float
    right: float
    bottom: float
    scale: float
    strip: bool


class Face(NamedTuple):
    """One face's steel, in mm. ``inner`` is the part of its area that lies in a second layer."""

    at_top: bool
    dc: float
    area: float
    inner: float
    bars: float
    diameter: float


def _radius(diameter: float, scale: float) -> float:
    return max(diameter * scale / 2, 1.2) if diameter > 0 else 1.6


def _drawable_count(count: float, most: int = _MOST_BARS) -> int:
    """A count that can be drawn, or 0."""
    return round(count) if 1 <= count <= most and abs(count - round(count)) < 0.01 else 0


def _evenly_spaced(first: float, last: float, count: int) -> list[float]:
    return (
        [first + (last - first) * i / (count - 1) for i in range(count)] if count > 1 else [(first + last) / 2] * count
    )


def _symmetric_subset(places: list[float], count: int) -> list[float]:
    """Choose ``count`` of a layer's bar positions, symmetrically. If that is impossible, space them evenly."""
    if count > len(places) or (count % 2 and not len(places) % 2):
        return _evenly_spaced(places[0], places[-1], count)
    half = [math.floor(place + 0.5) for place in _evenly_spaced(0, len(places) - 1, count)[: (count + 1) // 2]]
    return [places[i] for i in sorted({*half, *(len(places) - 1 - i for i in half)})]


def _at_pitch(web: Web, count: float) -> list[float]:
    """A strip's bars at their true spacing, which need not divide its width."""
    reach = (web.right - web.left) / count * (round(count) - 1) / 2
    return _evenly_spaced((web.left + web.right) / 2 - reach, (web.left + web.right) / 2 + reach, round(count))


def _stirrups(xs: list[float], ys: list[float], radius: float, legs: float, across: float = 2) -> list[str]:
    """A hoop round bars at ``xs`` and ``ys``, with its inner legs. It is dashed where the legs are not counted."""
    bend, count = radius + 0.7, _drawable_count(legs, _MOST_LEGS)
    left, right, top, bottom = xs[0] - bend, xs[-1] + bend, ys[0] - bend, ys[-1] + bend
    if count == 1:
        return [path("hoop", f"M{(left + right) / 2:.1f} {top:.1f}V{bottom:.1f}")]

    def inner(places: list[float], legs: int) -> list[float]:
        beside = bend if len(places) >= legs else 0  # a leg passes a bar on its outer side
        middle = (places[0] + places[-1]) / 2
        return [
            place + math.copysign(beside, place - middle) for place in _symmetric_subset(places, max(legs, 2))[1:-1]
        ]

    return [
        rect("hoop" if count else "hoop guessed", left, top, right - left, bottom - top, bend),
        *(path("hoop", f"M{x:.1f} {top:.1f}V{bottom:.1f}") for x in inner(xs, count)),
        *(path("hoop", f"M{left:.1f} {y:.1f}H{right:.1f}") for y in inner(ys, _drawable_count(across, _MOST_LEGS))),
    ]


def _layers(face: Face, web: Web) -> list[tuple[float, float]]:
    """Each layer's level and share of the steel, the outer first. Their centroid is at ``dc``."""
    share = face.inner / face.area if 0 < face.inner < face.area else 0
    radius = _radius(face.diameter, web.scale)
    pitch = _LAYER_PITCH * 2 * radius
    outer = max(face.dc * web.scale - share * pitch, radius + 1) if share else face.dc * web.scale
    layers = [(outer, 1 - share), *([(outer + pitch, share)] if share else [])]
    return [(web.top + depth if face.at_top else web.bottom - depth, part) for depth, part in layers]


def _side_bars(left: float, right: float, levels: list[float], count: int, radius: float) -> list[str]:
    """The bars between the top and the bottom. ``count`` is those of one side with its two corners, or 0."""
    if between := _evenly_spaced(levels[0], levels[1], count)[1:-1]:
        return [circle("bar", x, y, radius) for x in (left, right) for y in between]
    gap = (levels[1] - levels[0]) / 8
    return [path("smeared", f"M{x:.1f} {levels[0] + gap:.1f}V{levels[1] - gap:.1f}") for x in (left, right)]


def beam_bars(v: Mapping[str, float], web: Web, faces: list[Face]) -> list[str]:
    """The bars and stirrups of a beam or a slab. The first face is in tension, and sets the cover at the sides."""
    radius = max(_radius(face.diameter, web.scale) for face in faces)
    cover = min(abs(_layers(faces[0], web)[0][0] - edge) for edge in (web.top, web.bottom))
    inset = min(max(cover, radius + 2.5), 70 * web.scale + radius, (web.right - web.left) / 4)
    first, last = (web.left, web.right) if web.strip else (web.left + inset, web.right - inset)
    levels, widest, parts = [web.top + inset, web.bottom - inset], [first, last], []
    for face in (face for face in faces if face.area > 0):
        layers, outer = _layers(face, web), list[float]()
        levels[not face.at_top] = layers[0][0]
        for level, share in layers:
            if web.strip:
                places = _at_pitch(web, face.bars * share) if 1 <= face.bars * share <= _MOST_BARS else []
            else:
                count = round(_drawable_count(face.bars) * share)
                places = _symmetric_subset(outer, count) if outer and count else _evenly_spaced(first, last, count)
            outer = outer or places
            parts += [circle("bar", x, level, _radius(face.diameter, web.scale)) for x in places]
            parts += [] if places else [path("smeared", f"M{first:.1f} {level:.1f}H{last:.1f}")]
        widest = max(widest, outer, key=len)
    if v["As_side"] > 0:
        parts += _side_bars(first, last, levels, _drawable_count(v["bars_h"]), radius)
    if not v["Aw"] > 0:
        return parts
    if not web.strip:
        return _stirrups(widest, levels, radius, v["legs"]) + parts
    return _legs_of_a_strip(web, v["legs"], levels[0] - radius, levels[1] + radius) + parts


def _legs_of_a_strip(web: Web, legs: float, top: float, bottom: float) -> list[str]:
    counted = 1 <= legs <= _MOST_LEGS
    kind = "hoop" if counted else "hoop guessed"
    return [path(kind, f"M{x:.1f} {top:.1f}V{bottom:.1f}") for x in _at_pitch(web, legs if counted else 2)]


def _bars_per_face(v: Mapping[str, float]) -> tuple[int, int]:
    """How many of a column's bars are on a face of each length, or none where the schedule does not settle it."""
    along_b, along_h, total = (_drawable_count(v[name]) for name in ("bars_b", "bars_h", "bar_count"))
    if total and not (along_b and along_h):
        both = total / 2 + 2  # a corner bar is on two faces
        along_b = along_b or _drawable_count(both - along_h if along_h else both / 2)
        along_h = _drawable_count(both - along_b)
    return (along_b, along_h) if min(along_b, along_h) >= 2 else (0, 0)


def column_bars(v: Mapping[str, float], web: Web, dc: float) -> list[str]:
    """The bars and hoops of a rectangular column, which has bars on all four faces."""
    along_b, along_h = _bars_per_face(v)
    inset = min(dc * web.scale, (web.right - web.left) / 2, (web.bottom - web.top) / 2)
    xs = _evenly_spaced(web.left + inset, web.right - inset, along_b or 2)
    ys = _evenly_spaced(web.top + inset, web.bottom - inset, along_h or 2)
    radius = _radius(v["bar_diameter"], web.scale)
    parts = []
    if v["Aw"] > 0:
        across = v["legs"] * v["Aw2"] / v["Aw"] if v["Aw2"] >= 0 else v["legs"] if v["directions"] > 1 else 2
        parts += _stirrups(xs, ys, radius, v["legs"], across)
    if not along_b:
        return [*parts, rect("smeared", xs[0], ys[0], xs[-1] - xs[0], ys[-1] - ys[0])]
    edge = [(x, y) for x in xs for y in ys if x in (xs[0], xs[-1]) or y in (ys[0], ys[-1])]
    return parts + [circle("bar", x, y, radius) for x, y in edge]


def circular_bars(v: Mapping[str, float], x: float, y: float, ring: float, scale: float) -> list[str]:
    """A circle or a ring, whose bars lie at the radius ``ring`` in the picture."""
    count, radius = _drawable_count(v["bar_count"]), _radius(v["bar_diameter"], scale)
    angles = [2 * math.pi * i / count for i in range(count)]
    parts = [circle("bar", x + ring * math.sin(a), y - ring * math.cos(a), radius) for a in angles]
    parts += [] if count else [circle("smeared", x, y, ring)]
    return parts + ([circle("hoop", x, y, ring + radius + 0.7)] if v["Aw"] > 0 else [])
