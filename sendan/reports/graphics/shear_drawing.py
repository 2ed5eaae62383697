"""The shear along a member. Its markers differ in shape, and a failing stretch is hatched, so it needs no colour."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np
from markupsafe import Markup, escape

from sendan.checks.shear_diagram import ShearDiagram, State, Station
from sendan.language import brief, say
from sendan.reports.graphics.charts import ticks
from sendan.reports.graphics.svg import path, picture, rect, text
from sendan.units.output_units import shown_unit, unit_text
from sendan.units.registry import FORCE

_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 416, 10, 108
# The room at each end of the axis, the depth of the hatching under it, and the width of a letter.
_INSET, _HATCH, _LETTER = 22, 7, 6.4
# A larger ratio is drawn at this height, so that the others can still be read.
_LARGEST_RATIO = 5
# Each state's class in the style sheet, and its marker.
_MARKERS = {
    State.PASSES: ("inside", "m-2.6 0a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0-5.2 0"),
    State.FAILS: ("outside", "m-3.5-3.5 7 7m0-7-7 7"),
    State.FAILS_OTHERWISE: ("fails_otherwise", "m0-4.4 4 7h-8z"),
    State.UNCHECKED: ("unchecked", "m0-5 5 5-5 5-5-5z"),
}


def _key(name: str, drawing: str) -> str:
    return f'<li><svg viewBox="0 0 24 16">{drawing}</svg>{escape(say(f"along.key_{name}"))}</li>'


def _hatching(left: float, right: float, top: float) -> str:
    lines = "".join(f"M{x:.0f} {top + _HATCH}l4-{_HATCH}" for x in np.arange(left, right - 3, 4))
    return path("hatch", f"M{left:.1f} {top}H{right:.1f}v{_HATCH}H{left:.1f}z{lines}")


def failing_stretches(diagram: ShearDiagram, xs: list[float]) -> list[tuple[float, float]]:
    """Where the member fails or may fail in shear: from each failing station right up to its neighbours."""
    stretches: list[tuple[float, float]] = []
    for i in (i for i, station in enumerate(diagram.stations) if station.state == State.FAILS):
        before, after = (xs[max(i - 1, 0)], xs[min(i + 1, len(xs) - 1)]) if diagram.is_ordered else (xs[i], xs[i])
        left, right = min(before, xs[i] - 8), max(after, xs[i] + 8)
        stretches.append((stretches.pop()[0] if stretches and left <= stretches[-1][1] else left, right))
    return stretches


def _names(stations: list[Station], xs: list[float], own: str) -> list[str]:
    """As many of the stations' names as fit: first the sheet's own, then the two ends, and then those that fail."""
    taken: list[tuple[float, float]] = []
    parts, ends = [], (0, len(xs) - 1)
    for i in sorted(range(len(xs)), key=lambda i: (stations[i].name != own, i not in ends, not stations[i].ratio > 1)):
        name = brief(stations[i].name, 12)
        half = sum(1 if letter.isascii() else 2 for letter in name) * _LETTER / 2 + 2
        if all(abs(xs[i] - x) >= half + other for x, other in taken):
            taken.append((xs[i], half))
            parts.append(text(xs[i], _BOTTOM + _HATCH + 13, name, "own" if stations[i].name == own else ""))
    return parts


def _heights(diagram: ShearDiagram) -> list[tuple[float, float]]:
    """Each station's demand and capacity in the output units, or else its ratio and 1."""
    if diagram.has_forces:
        size = shown_unit(FORCE).factor
        return [(each.demand / size, each.capacity / size) for each in diagram.stations]
    return [(min(each.ratio, _LARGEST_RATIO), 1.0) for each in diagram.stations]


def shear_drawing(diagram: ShearDiagram, own: str) -> tuple[Markup, Markup]:
    """The plot, and the items of its legend. ``own`` is the station of the sheet's row."""
    stations, heights = diagram.stations, _heights(diagram)
    along = np.array(diagram.distances or range(len(stations)), dtype=float)
    xs = np.interp(along, along[[0, -1]], (_LEFT + _INSET, _RIGHT - _INSET)).tolist()
    levels = ticks(0, 1.05 * np.nanmax(heights), 4).tolist()

    def y(value: float) -> float:
        return float(_BOTTOM - value / levels[-1] * (_BOTTOM - _TOP))

    stretches = failing_stretches(diagram, xs)
    parts = [rect("failing", left, _TOP, right - left, _BOTTOM - _TOP) for left, right in stretches]
    parts += [_hatching(left, right, _BOTTOM) for left, right in stretches]
    parts += _grid_and_scale(xs, levels, y)
    axis = say("along.force_axis", unit=unit_text(FORCE)) if diagram.has_forces else say("pages.ratio")
    parts += [text(11, (_TOP + _BOTTOM) / 2, axis, turned=True), *_names(stations, xs, own)]

    points, bars = _points_and_bars(xs, heights, y)
    joins = [f"M{a}L{b}" for a, b in pairwise(points) if a and b and diagram.is_ordered]
    parts += [path("joining", "".join(joins)), path("capacity", "".join(bars))]
    keys = [_key("capacity" if diagram.has_forces else "limit", path("capacity", "M2 8H22"))]
    for state, (kind, marker) in _MARKERS.items():
        places = [points[i] or f"{xs[i]:.1f} {_BOTTOM - 6}" for i, each in enumerate(stations) if each.state == state]
        if places:
            parts.append(path(kind, "".join(f"M{place}{marker}" for place in places)))
            keys.append(_key(state, path(kind, f"M12 8{marker}")))
    if stretches and diagram.is_ordered:
        keys.append(_key("stretch", _hatching(2, 22, 4)))
    box = f"0 0 {_RIGHT + 4} {_BOTTOM + _HATCH + 18}"
    return picture("plot", box, say("along.title"), parts), Markup("".join(keys))


def _grid_and_scale(xs: list[float], levels: list[float], y: Callable[[float], float]) -> list[str]:
    grid = [*(f"M{x:.1f} {_TOP}V{_BOTTOM}" for x in xs), *(f"M{_LEFT} {y(each):.1f}H{_RIGHT}" for each in levels)]
    lines = [path("grid", "".join(grid)), path("axis", f"M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}")]
    return lines + [text(_LEFT - 5, y(each) + 4, f"{each:,.10g}", "end") for each in levels]


def _points_and_bars(
    xs: list[float], heights: Iterable[Iterable[float]], y: Callable[[float], float]
) -> tuple[list[str], list[str]]:
    """Each station's point of demand and bar of capacity, as parts of a path. Both are empty if it has no demand."""
    points, bars = [], []
    half = max(2, min(14, *((after - before) / 2 - 2 for before, after in pairwise(xs))))
    for x, (demand, capacity) in zip(xs, heights, strict=True):
        points.append("" if math.isnan(demand) else f"{x:.1f} {y(demand):.1f}")
        bars.append("" if math.isnan(demand) else f"M{x - half:.1f} {y(capacity):.1f}h{2 * half:.1f}")
    return points, bars
