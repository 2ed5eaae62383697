"""Capacity drawn against demand, with the terms that add up to it."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup, escape

from sendan.arrays import pick
from sendan.checks.verdicts import Outcome, Verdicts
from sendan.language import say
from sendan.reports.figures import kilonewtons
from sendan.reports.mathml import symbol_text
from sendan.rules.code import Branch
from sendan.rules.tree import Node
from sendan.units.registry import FORCE

_WIDTH, _ROW = 420, 38


class Bar(NamedTuple):
    label: str
    demand: float
    capacity: float
    terms: list[tuple[str, float]]


def _summands(tree: Node) -> list[Node]:
    return [term for arg in tree.args for term in _summands(arg)] if tree.op == "+" else [tree]


def bars(verdicts: Verdicts, i: int, taken: dict[str, Branch]) -> list[Bar]:
    """One for each strength check of a force. ``taken`` is the branch of each step on row ``i``."""
    evaluation = verdicts.evaluation

    def bar(outcome: Outcome) -> Bar:
        tree = outcome.check.capacity
        name = f" {symbol_text(evaluation.code.about(tree).symbol)}" if tree.op == "step" else ""
        terms = _summands(taken[tree.name].value if tree.op == "step" else tree)
        named = [
            (symbol_text(evaluation.code.about(term).symbol), float(pick(evaluation.lookup(term), i)))
            for term in terms
            if term.op == "step"
        ]
        whole = len(named) == len(terms) > 1 and all(value >= 0 for _, value in named)
        demand, capacity = float(pick(outcome.demand, i)), float(pick(outcome.capacity, i))
        return Bar(f"{outcome.check.label}{name}", demand, capacity, named if whole else [])

    forces = [o for o in verdicts.outcomes if o.check.kind == "strength" and o.check.dimension == FORCE]
    return [bar(outcome) for outcome in forces if not np.isnan(pick(outcome.ratio, i))]


def gauge(shown: list[Bar]) -> Markup:
    """The scale suits the weakest capacity; a much greater one runs off the end, and says so with an arrow."""
    if not shown:
        return Markup()
    reach = 1.2 * max(*(bar.demand for bar in shown), min(bar.capacity for bar in shown), 1.0)
    scale, height = _WIDTH / reach, len(shown) * _ROW + 20
    parts = []
    for row, bar in enumerate(shown):
        top, x = row * _ROW + 16, 0.0
        parts.append(f'<text y="{top - 4}">{escape(bar.label)} = {kilonewtons(bar.capacity)} kN</text>')
        for shade, (name, value) in enumerate(bar.terms or [("", bar.capacity)]):
            width = min(max(value, 0) * scale, max(_WIDTH - 10 - x, 0))
            parts.append(
                f'<rect class="t{shade % 3 if name else 3}" x="{x:.1f}" y="{top}" width="{width:.1f}" height="17"/>'
            )
            words = f"{name} {kilonewtons(value)}"
            if name and width > 6.2 * len(name) + 4:
                fits = words if width > 6.2 * len(words) + 6 else name
                parts.append(f'<text class="on{shade % 3}" x="{x + 4:.1f}" y="{top + 12.5}">{escape(fits)}</text>')
            x += width
        if bar.capacity * scale > _WIDTH - 10:
            parts.append(f'<path class="t3" d="M{_WIDTH - 10} {top}l10 8.5-10 8.5z"/>')
        parts.append(f'<path class="demand" d="M{max(bar.demand, 0) * scale:.1f} {top - 2}v21"/>')
    last = shown[-1].demand
    x = max(last, 0) * scale
    anchor = "end" if x > _WIDTH / 2 else "start"
    words = f"{say('pages.demand')} {kilonewtons(last)} kN"
    marked = f"{words} ▲" if anchor == "end" else f"▲ {words}"
    parts.append(
        f'<text class="need" text-anchor="{anchor}" x="{x + (5.5 if anchor == "end" else -5.5):.1f}" y="{height - 10}">{escape(marked)}</text>'
    )
    return Markup(
        f'<svg class="gauge" viewBox="-6 0 {_WIDTH + 8} {height}" role="img" aria-label="{escape(words)}">{"".join(parts)}</svg>'
    )
