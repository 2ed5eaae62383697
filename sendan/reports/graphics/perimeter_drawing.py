"""A slab's column and its control perimeter in plan, to scale. A free edge is on the left, and a second on top."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from sendan.arrays import NAN
from sendan.checks.verdicts import Verdicts
from sendan.language import say
from sendan.reports.formulas.mathml import symbol_text
from sendan.reports.graphics.svg import circle, horizontal_dimension, path, picture, rect, text, vertical_dimension
from sendan.reports.number_text import shown_figure
from sendan.units.output_units import chosen_system
from sendan.units.registry import LENGTH

_WIDTH, _HEIGHT, _CAPTION = 250, 200, 14
# The perimeter fits a square of this side, and the slab shows this far beyond it.
_ROOM, _MARGIN = 140, 8


class Plan(NamedTuple):
    """In mm. ``c2`` is 0 for a circle, and ``c_square`` is the side of the square that stands for it, if any."""

    c1: float
    c2: float
    c_square: float
    reach: float
    support: str
    captions: tuple[str, ...]


def perimeters(verdicts: Verdicts) -> list[Markup]:
    """A drawing for each row, or none at all under a code for one-way shear."""
    evaluation = verdicts.evaluation
    code = evaluation.code
    if not code.is_punching:
        return []

    def values(name: str) -> list[float]:
        own = code.own(name)
        column = evaluation.step(own) if own in code.steps else evaluation.inputs.get(own, NAN)
        return [float(value) for value in np.nan_to_num(np.broadcast_to(column, evaluation.n))]

    support, symbol = code.fields[code.own("support")], symbol_text(code.steps[code.own("u1")].symbol)
    drawings = []
    columns = map(values, ("c1", "c2", "c_square", "reach", "support", "u1", "perimeter"))
    for c1, c2, c_square, reach, place, u1, typed in zip(*columns, strict=True):
        word = support.words[int(place)]
        captions = [say(f"punching.drawn_{word}", symbol=symbol, length=shown_figure(u1, LENGTH))]
        captions += [say("punching.drawn_less", length=shown_figure(typed, LENGTH))] if 0 < typed < u1 else []
        square = c_square if word != "inner" and not c2 else 0
        drawings.append(plan(Plan(c1, c2, square, reach, word, tuple(captions)), say("punching.plan")))
    return drawings


def _perimeter(support: str, left: float, top: float, right: float, bottom: float, r: float) -> str:
    """The line at a distance ``r`` from a rectangle. It meets a free edge at right angles."""

    def arc(x: float, y: float) -> str:
        return f"A{r:.1f} {r:.1f} 0 0 1 {x:.1f} {y:.1f}"

    lower = f"V{bottom:.1f}{arc(right, bottom + r)}H{left:.1f}"
    if support == "corner":
        return f"M{right + r:.1f} {top:.1f}{lower}"
    open_ = f"M{left:.1f} {top - r:.1f}H{right:.1f}{arc(right + r, top)}{lower}"
    return open_ if support == "edge" else f"{open_}{arc(left - r, bottom)}V{top:.1f}{arc(left, top - r)}z"


def plan(v: Plan, title: str) -> Markup:
    return _plan(v, title, chosen_system())


@lru_cache(maxsize=256)
def _plan(v: Plan, title: str, units: str) -> Markup:
    if not (v.c1 > 0 and v.reach > 0):
        return Markup()
    width, depth = (v.c1, v.c2) if v.c2 else (v.c_square or v.c1,) * 2
    to_left, to_top = v.reach * (v.support == "inner"), v.reach * (v.support != "corner")
    whole_width, whole_depth = to_left + width + v.reach, to_top + depth + v.reach
    scale = _ROOM / max(whole_width, whole_depth)
    x0, y0, r = (_WIDTH - whole_width * scale) / 2, (_HEIGHT - whole_depth * scale) / 2, v.reach * scale
    left, top = x0 + to_left * scale, y0 + to_top * scale
    right, bottom = left + width * scale, top + depth * scale
    radius = v.c1 * scale / 2
    x, y = left + radius, (top + bottom) / 2 if to_top else top + radius  # a circle touches each free edge
    west, north = x0 - _MARGIN * bool(to_left), y0 - _MARGIN * bool(to_top)
    east, south = right + r + _MARGIN, bottom + r + _MARGIN

    parts = [rect("slab", west, north, east - west, south - north)]
    parts += [rect("column", left, top, right - left, bottom - top) if v.c2 else circle("column", x, y, radius)]
    if v.c_square:
        parts.append(rect("guessed", left, top, right - left, bottom - top))
    if v.c2 or v.c_square:
        parts.append(path("perimeter", _perimeter(v.support, left, top, right, bottom, r)))
    else:
        parts.append(circle("perimeter", x, y, radius + r))
    if v.support != "inner":
        parts.append(path("free", f"M{west:.1f} {south:.1f}V{north:.1f}" + ("" if to_top else f"H{east:.1f}")))
    parts.append(horizontal_dimension(x - radius, x + radius, south + 7, "c1", v.c1, below=True))
    parts.append(horizontal_dimension(right, right + r, north - 7, say("punching.drawn_reach"), v.reach))
    if v.c2:
        parts.append(vertical_dimension(east + 7, top, bottom, "c2", v.c2, right=True))
    parts += [text(_WIDTH / 2, _HEIGHT + _CAPTION * (i + 0.8), line, "caption") for i, line in enumerate(v.captions)]
    return picture("section", f"0 0 {_WIDTH} {_HEIGHT + _CAPTION * len(v.captions)}", title, parts)
