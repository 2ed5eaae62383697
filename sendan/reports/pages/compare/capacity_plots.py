"""A row's capacity against axial force and against a/d, under each code, with its own demand marked."""

import math
from dataclasses import dataclass

import numpy as np

from sendan.arrays import Floats, pick
from sendan.checks.compare.comparison import Comparison
from sendan.checks.compare.input_sweep import Sweep, curves
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports.graphics.charts import Chart, ticks
from sendan.reports.number_text import figure, shown_figure
from sendan.reports.topic_text import shear_heading
from sendan.rules.code import Topic
from sendan.rules.expressions.tree import Node
from sendan.units.output_units import amount, shown_unit
from sendan.units.registry import FORCE, LENGTH

# The axial forces that are drawn reach this many times the row's own, or its capacity, to either side.
_REACH = 2
_SPANS = (1.0, 7.0)


@dataclass(frozen=True)
class _Axis:
    """``own`` is the row's value under each code. ``unit`` is how much of the input makes 1 on the axis."""

    label: str
    unit: float
    ticks: Floats
    own: list[float]

    def sweep(self, row: int) -> Sweep:
        stops = tuple(value for value in (0.0, *self.own) if self.ticks[0] <= value / self.unit <= self.ticks[-1])
        return Sweep(row, self.ticks[0] * self.unit, self.ticks[-1] * self.unit, stops)


def capacity_plots(comparison: Comparison, rows: list[int]) -> dict[int, list[Chart]]:
    """A row has none unless some code gives it a capacity as a force. Nor has one whose failure is not in shear."""
    plots: dict[int, list[Chart]] = {row: [] for row in rows}
    rows = [row for row in plots if any(math.isfinite(run.capacity[row]) for run in comparison.runs)]
    rows = [row for row in rows if not _fails_only_beyond_shear(comparison.runs, row)]
    for name, axis_of in (("Nd", _axial), ("a", _span)):
        axes = {row: axis for row in rows if (axis := axis_of(comparison.runs, row))}
        charts = {
            row: Chart(axis.label, shear_heading("capacity_kN", comparison.codes), height=230, x_ticks=axis.ticks)
            for row, axis in axes.items()
        }
        sweeps = [axis.sweep(row) for row, axis in axes.items()]
        varies = set[int]()
        for style, (code, run) in enumerate(zip(comparison.codes, comparison.runs, strict=True)):
            for row, curve in zip(axes, curves(run, name, sweeps), strict=True):
                label = say("comparing.no_verdict", code=code.name) if np.isnan(curve.capacity).all() else code.name
                charts[row].add_with_gaps(
                    curve.x / axes[row].unit, curve.capacity / shown_unit(FORCE).factor, label, style
                )
                varies |= set() if _is_flat(curve.capacity) else {row}
        for row in varies:
            _mark_demands(charts[row], comparison, row, axes[row])
            plots[row].append(charts[row])
    return plots


def _is_flat(capacity: Floats) -> bool:
    """A plot of nothing but level lines says no more than the waterfall does."""
    known = capacity[np.isfinite(capacity)]
    return not len(known) or bool(np.ptp(known) <= 1e-9 * np.abs(known).max())


def _fails_only_beyond_shear(runs: list[Run], row: int) -> bool:
    in_shear = any((run.topic_ratios[Topic.SHEAR] if run.topic_ratios else run.ratio)[row] > 1 for run in runs)
    return not in_shear and any(run.ratio[row] > 1 for run in runs)


def _read(run: Run, node: Node, row: int) -> float:
    return float(pick(run.parts[0].verdicts.evaluation.lookup(node), row))


def _axial(runs: list[Run], row: int) -> _Axis:
    own = [_read(run, Node("input", name="Nd"), row) for run in runs]
    sizes = np.abs([*own, *(run.capacity[row] for run in runs), *(run.demand[row] for run in runs), 1e3])
    reach = _REACH * sizes[np.isfinite(sizes)].max() / shown_unit(FORCE).factor
    return _Axis(say("comparing.axial"), shown_unit(FORCE).factor, ticks(-reach, reach, 6), own)


def _span(runs: list[Run], row: int) -> _Axis | None:
    """Codes may differ over d, as they do for a circle. The axis takes the first that gives the row a verdict."""
    depths = (
        _read(run, Node("step" if "d" in run.parts[0].verdicts.evaluation.code.steps else "input", name="d"), row)
        for run in runs
        if run.status[row] != NOT_CHECKED
    )
    d = next((depth for depth in depths if depth > 0), None)
    if d is None:
        return None
    own = [_read(run, Node("input", name="a"), row) for run in runs]
    spans = [*_SPANS, *(a / d for a in own if math.isfinite(a))]
    label = say("comparing.span" if len(spans) > len(_SPANS) else "comparing.no_span", d=shown_figure(d, LENGTH))
    return _Axis(label, d, ticks(min(spans), max(spans), 7), own)


def _mark_demands(chart: Chart, comparison: Comparison, row: int, axis: _Axis) -> None:
    """One mark for the codes that agree. With no value of its own on the axis, a demand is only a level."""
    marks: dict[tuple[str, str], tuple[float, float, list[str]]] = {}
    for code, run, own in zip(comparison.codes, comparison.runs, axis.own, strict=True):
        if math.isfinite(demand := run.demand[row]):
            key = figure(own), amount(demand)
            marks.setdefault(key, (own / axis.unit, demand, []))[2].append(code.name)
    for x, demand, names in marks.values():
        text = f"{say('pages.demand')} {amount(demand)}" + (f" ({', '.join(names)})" if len(marks) > 1 else "")
        chart.level(demand / shown_unit(FORCE).factor, text, x)
