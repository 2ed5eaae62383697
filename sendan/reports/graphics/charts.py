"""Line and scatter plots, and a histogram, as inline SVG. Series differ by dash and marker as well as by colour."""

import math
from dataclasses import dataclass, field

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from sendan.arrays import Floats, Rows
from sendan.reports.graphics.svg import circle, path, picture, rect, text

_MARKERS = (
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "m-3-3h6v6h-6z",
    "m0-4 3.8 6.5h-7.6z",
    "m0-4 4 4-4 4-4-4z",
    "m-3-3 6 6m0-6-6 6",
    "m-4 0h8m-4-4v8",
)
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 14, 12, 40
_MOST_POINTS = 4000


def ticks(low: float, high: float, about: int = 5) -> Floats:
    """Round numbers that enclose a range."""
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
    rough = (high - low) / about
    step = next(s for k in (1, 2, 2.5, 5, 10) if (s := k * 10 ** math.floor(math.log10(rough))) >= rough * 0.999)
    return np.arange(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1, dtype=float) * float(step)


def _tick(value: float) -> str:
    return f"{value + 0:.6g}".replace("-", "−")


@dataclass
class _Series:
    x: Floats
    y: Floats
    name: str
    style: int
    line: bool
    labels: list[str]
    #: For a line with gaps, the places at which it starts again.
    restarts: Rows | None = None


@dataclass
class Chart:
    """``guide`` draws ``diagonal`` (y = x), ``level`` (y = 1) or ``limits`` (both, and x = 1)."""

    x_label: str
    y_label: str
    guide: str = ""
    equal: bool = False
    from_zero: bool = True
    width: int = 400
    height: int = 290
    x_ticks: Floats | None = None
    _series: list[_Series] = field(default_factory=list)
    _marks: list[tuple[float, float, str]] = field(default_factory=list)
    _levels: list[tuple[float, str, float]] = field(default_factory=list)

    def add(
        self,
        x: ArrayLike,
        y: ArrayLike,
        name: str = "",
        *,
        line: bool = False,
        style: int | None = None,
        labels: list[str] | None = None,
    ) -> "Chart":
        xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        keep = np.flatnonzero(np.isfinite(xs) & np.isfinite(ys))[:_MOST_POINTS]
        if len(keep):
            style = len(self._series) if style is None else style
            self._series.append(
                _Series(xs[keep], ys[keep], name, style % 6, line, [labels[i] for i in keep] if labels else [])
            )
        return self

    def add_with_gaps(self, x: Floats, y: Floats, name: str, style: int) -> "Chart":
        """A line that breaks off wherever ``y`` is NaN. It is in the legend even if none of it is left."""
        keep = np.flatnonzero(np.isfinite(y))
        restarts = np.flatnonzero(np.diff(keep) > 1) + 1
        self._series.append(_Series(x[keep], y[keep], name, style % 6, True, [], restarts))
        return self

    def level(self, y: float, text: str, x: float) -> "Chart":
        """A line across the plot, named in the legend, with a marker at ``x`` unless that is NaN."""
        self._levels.append((y, text, x))
        return self

    def mark(self, x: float, y: float, text: str) -> "Chart":
        self._marks.append((x, y, text))
        return self

    def _axes(self) -> tuple[Floats, Floats]:
        xs, ys = np.concatenate([s.x for s in self._series]), np.concatenate([s.y for s in self._series])
        ys = np.append(ys, [y for y, _, _ in self._levels])
        if self.guide in ("diagonal", "limits"):
            xs = ys = np.concatenate([xs, ys, [1.05] if self.guide == "limits" else []])
        elif self.guide == "level":
            ys = np.append(ys, 1.05)
        x = ticks(min(xs.min(), 0) if self.from_zero else xs.min(), xs.max()) if self.x_ticks is None else self.x_ticks
        y = ticks(min(ys.min(), 0), ys.max() * (1.08 if self._marks else 1))
        return x, y

    def __html__(self) -> str:
        if not any(len(series.x) for series in self._series):
            return ""
        x_ticks, y_ticks = self._axes()
        x_scale = (self.width - _LEFT - _RIGHT) / (x_ticks[-1] - x_ticks[0])
        y_scale = (self.height - _TOP - _BOTTOM) / (y_ticks[-1] - y_ticks[0])
        if self.equal:
            x_scale = y_scale = min(x_scale, y_scale)
        bottom = self.height - _BOTTOM

        def at(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
            return _LEFT + (np.asarray(x) - x_ticks[0]) * x_scale, bottom - (np.asarray(y) - y_ticks[0]) * y_scale

        xs, ys = at(x_ticks, y_ticks)
        right, top = xs[-1], ys[-1]
        parts = []
        for x, value in zip(xs, x_ticks, strict=True):
            parts += [path("grid", f"M{x:.1f} {top:.1f}V{bottom}"), text(x, bottom + 15, _tick(value))]
        for y, value in zip(ys, y_ticks, strict=True):
            parts += [path("grid", f"M{_LEFT} {y:.1f}H{right:.1f}"), text(_LEFT - 6, y + 4, _tick(value), "y")]
        parts.append(path("axis", f"M{_LEFT} {top:.1f}V{bottom}H{right:.1f}"))
        parts.append(text((_LEFT + right) / 2, bottom + 33, self.x_label, "label"))
        parts.append(text(13, (top + bottom) / 2, self.y_label, "label", turned=True))
        one_x, one_y = at(1, 1)
        diagonal, level, upright = (
            f"M{_LEFT} {bottom}L{right:.1f} {top:.1f}",
            f"M{_LEFT} {one_y:.1f}H{right:.1f}",
            f"M{one_x:.1f} {top:.1f}V{bottom}",
        )
        guides = {"diagonal": diagonal, "level": level, "limits": diagonal + level + upright}
        parts += [path("guide", guides[self.guide])] if self.guide else []
        parts += [path("guide", f"M{_LEFT} {at(0, y)[1]:.1f}H{right:.1f}") for y, _, _ in self._levels]
        parts += [_drawn(series, *at(series.x, series.y)) for series in self._series]
        for i, (y, _, x) in enumerate(self._levels):
            if math.isfinite(x):
                parts.append(path("mark", "M{:.1f} {:.1f}".format(*at(x, y)) + _MARKERS[i % 4]))
        parts += _labelled([(float(at(x, y)[0]), float(at(x, y)[1]), name) for x, y, name in self._marks], right)
        drawn = picture("", f"0 0 {self.width} {self.height}", f"{self.y_label} – {self.x_label}", parts)
        return f'<div class="chart">{drawn}{self._legend()}</div>'

    def _legend(self) -> str:
        keys = {(series.name, series.style, series.line): None for series in self._series if series.name}
        items = [
            f'<li><svg viewBox="0 0 22 10"><path class="{"line" if line else "dots"} s{style}" '
            f'd="{"M0 5H22" if line else "M11 5" + _MARKERS[style]}"/></svg>{escape(name)}</li>'
            for name, style, line in keys
        ]
        for i, (_, name, x) in enumerate(self._levels):
            marker = path("mark", "M11 5" + _MARKERS[i % 4]) if math.isfinite(x) else ""
            items.append(f'<li><svg viewBox="0 0 22 10">{path("guide", "M0 5H22")}{marker}</svg>{escape(name)}</li>')
        return f'<ul class="legend">{"".join(items)}</ul>' if items else ""


def _drawn(series: _Series, xs: Floats, ys: Floats) -> str:
    if series.restarts is not None:
        pieces = zip(np.split(xs, series.restarts), np.split(ys, series.restarts), strict=True)
        return "".join(_piece(x, y, series.style) for x, y in pieces if len(x))
    points = [f"{x:.1f} {y:.1f}" for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]
    if series.line:
        kept = [point for point, before in zip(points, [None, *points], strict=False) if point != before]
        return f'<path class="line s{series.style}" d="M{"L".join(kept)}"/>'
    marker = _MARKERS[series.style]
    if not series.labels:
        return f'<path class="dots s{series.style}" d="{"".join(f"M{point}{marker}" for point in points)}"/>'
    pairs = zip(points, series.labels, strict=True)
    return "".join(
        f'<path class="dots s{series.style}" d="M{p}{marker}"><title>{escape(t)}</title></path>' for p, t in pairs
    )


def _piece(xs: Floats, ys: Floats, style: int) -> str:
    """An unbroken part of a line, less the points within a level run. One that is too short to see is a marker."""
    if xs[-1] - xs[0] < 1:
        return path(f"dots s{style}", f"M{xs[0]:.1f} {ys[0]:.1f}{_MARKERS[style]}")
    bends = np.ones(len(xs), dtype=bool)
    bends[1:-1] = (ys[1:-1] != ys[:-2]) | (ys[1:-1] != ys[2:])
    points = dict.fromkeys(f"{x:.1f} {y:.1f}" for x, y in zip(xs[bends].tolist(), ys[bends].tolist(), strict=True))
    return path(f"line s{style}", f"M{'L'.join(points)}")


def _labelled(marks: list[tuple[float, float, str]], right: float) -> list[str]:
    """Each mark's label goes above it, or lower where a neighbour's is in the way."""
    parts: list[str] = []
    placed: list[tuple[float, float]] = []
    for x, y, name in marks:
        end = x > right - 70
        left = x - 70 if end else x
        free = (
            v for v in (y - 8, y + 16, y + 29, y + 42) if all(abs(v - b) > 11 or abs(left - a) > 75 for a, b in placed)
        )
        level = next(free, y + 55)
        placed.append((left, level))
        parts += [
            circle("mark", x, y, 3.5),
            text(x + (2 if end else 5), level, name, "y note" if end else "start note"),
        ]
    return parts


def histogram(ratios: Floats, label: str) -> Markup:
    """Ratios in tenths up to 1.5, and the rest together. A ratio of exactly 1 falls on the passing side."""
    bins = np.bincount(np.clip(np.ceil(np.minimum(ratios, 9) * 10) - 1, 0, 15).astype(int), minlength=16)
    wide, bottom, scale = 27, 140, 118 / max(bins.max(), 1)
    parts = []
    for i, count in enumerate(bins.tolist()):
        x, height = 12 + i * wide, max(count * scale, 1.5)
        if count:
            parts.append(rect("pass" if i < 10 else "fail", x + 1, bottom - height, wide - 2, height))
            parts.append(text(x + wide / 2, bottom - height - 4, str(count) if count < 10000 else f"{count // 1000}k"))
        if i % 5 == 0:
            parts.append(text(x, bottom + 15, f"{i / 10:.1f}"))
    parts += [path("axis", f"M12 {bottom}h{16 * wide}"), path("guide", f"M{12 + 10 * wide} 4V{bottom + 3}")]
    parts += [text(12 + 15.9 * wide, bottom + 15, "→"), text(12 + 8 * wide, bottom + 32, label, "label")]
    return Markup('<div class="chart">{}</div>').format(picture("", "0 0 456 178", label, parts))
