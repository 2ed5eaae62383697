"""An N–M diagram with a member's load cases on it. Its lines and markers differ in shape, and not only in colour."""

import numpy as np
from markupsafe import Markup, escape

from sendan.arrays import Floats
from sendan.checks.interaction_diagram import Diagram
from sendan.language import say
from sendan.reports.graphics.charts import ticks
from sendan.reports.graphics.svg import path, picture, text
from sendan.rules.code import Code
from sendan.units.output_units import shown_unit
from sendan.units.registry import FORCE, MOMENT

_LEFT, _RIGHT, _TOP, _BOTTOM = 66, 400, 8, 232
# The name of each is also its class in the style sheet, and the end of its message's key.
_MARKERS = {
    "inside_other": "m-2.5-2.5h5v5h-5z",
    "inside": "m-2.6 0a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0-5.2 0",
    "fails_otherwise": "m0-4.4 4 7h-8z",
    "outside": "m-3.5-3.5 7 7m0-7-7 7",
    "own": "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0",
}


def _tick(value: float) -> str:
    return f"{value:z,.10g}".replace("-", "−")


def _key(kind: str, outline: str) -> str:
    return f'<li><svg viewBox="0 0 24 16">{path(kind, outline)}</svg>{escape(say(f"section.key_{kind}"))}</li>'


def interaction_drawing(diagram: Diagram, code: Code) -> tuple[Markup, Markup]:
    """The plot, and the items of its legend."""
    sizes = np.array([shown_unit(MOMENT).factor, shown_unit(FORCE).factor])
    cases, limits = np.stack([diagram.M, diagram.N], axis=1) / sizes, [limit / sizes for limit in diagram.limits]
    everything = np.vstack([cases, *limits, [[0, 0]]])
    x_ticks, y_ticks = (ticks(1.03 * column.min(), 1.03 * column.max(), 6) for column in everything.T)
    origin = np.array([x_ticks[0], y_ticks[0]])
    scale = np.array([_RIGHT - _LEFT, _TOP - _BOTTOM]) / (np.array([x_ticks[-1], y_ticks[-1]]) - origin)

    def places(points: Floats) -> list[str]:
        return [f"{x:.1f} {y:.1f}" for x, y in ((points - origin) * scale + (_LEFT, _BOTTOM)).tolist()]

    xs, ys = ((x_ticks - origin[0]) * scale[0] + _LEFT).tolist(), ((y_ticks - origin[1]) * scale[1] + _BOTTOM).tolist()
    grid = [*(f"M{x:.1f} {_TOP}V{_BOTTOM}" for x in xs), *(f"M{_LEFT} {y:.1f}H{_RIGHT}" for y in ys)]
    zero_x, zero_y = places(np.zeros((1, 2)))[0].split()
    parts = [path("grid", "".join(grid)), path("axis", f"M{zero_x} {_TOP}V{_BOTTOM}M{_LEFT} {zero_y}H{_RIGHT}")]
    parts += [text(x, _BOTTOM + 14, _tick(value)) for x, value in zip(xs, x_ticks.tolist(), strict=True)]
    parts += [text(_LEFT - 5, y + 4, _tick(value), "end") for y, value in zip(ys, y_ticks.tolist(), strict=True)]
    parts.append(text((_LEFT + _RIGHT) / 2, _BOTTOM + 30, say("section.moment_axis", symbol=code.symbol_of("Md"))))
    parts.append(text(11, (_TOP + _BOTTOM) / 2, say("section.force_axis", symbol=code.symbol_of("Nd")), turned=True))
    kinds = ["curve", *["other_curve"] * (len(limits) - 1)]
    parts += [path(kind, f"M{'L'.join(places(each))}z") for kind, each in zip(kinds, limits, strict=True) if len(each)]
    keys = [_key(kind, "M0 8H24") for kind in dict.fromkeys(kinds)]
    passes = ~(diagram.outside | diagram.fails_otherwise)
    chosen = (passes & (diagram.limit != 0), passes & (diagram.limit == 0), diagram.fails_otherwise, diagram.outside)
    for (kind, marker), mask in zip(_MARKERS.items(), (*chosen, diagram.is_own), strict=True):
        if mask.any():
            parts.append(path(kind, "".join(f"M{place}{marker}" for place in dict.fromkeys(places(cases[mask])))))
            keys.append(_key(kind, f"M12 8{marker}"))
    return picture("plot", f"0 0 {_RIGHT + 20} {_BOTTOM + 36}", say("section.diagram"), parts), Markup("".join(keys))
