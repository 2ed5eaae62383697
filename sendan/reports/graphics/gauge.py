"""Capacity drawn against demand, with the terms that add up to it."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from sendan.arrays import pick
from sendan.checks.verdicts import Outcome, Verdicts
from sendan.language import say
from sendan.reports.formulas.mathml import symbol_text
from sendan.reports.graphics.svg import path, picture, rect, text
from sendan.reports.number_text import figure, ratio_text
from sendan.rules.code import Branch, Check, CheckKind, Topic
from sendan.rules.expressions.tree import Node
from sendan.units.output_units import amount, shown_unit, unit_text
from sendan.units.registry import FORCE, pretty

_WIDTH, _ROW, _THIN_ROW = 420, 38, 27


class Bar(NamedTuple):
    label: str
    demand: float
    capacity: float
    terms: list[tuple[str, float]]


def _summands(tree: Node) -> list[Node]:
    return [term for arg in tree.args for term in _summands(arg)] if tree.op == "+" else [tree]


def _is_shear_force(check: Check) -> bool:
    return check.kind == CheckKind.STRENGTH and check.topic == Topic.SHEAR and check.dimension == FORCE


def bars(verdicts: Verdicts, i: int, taken: dict[str, Branch]) -> list[Bar]:
    """One for each strength check of a shear force. ``taken`` is the branch of each step on row ``i``."""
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

    forces = [o for o in verdicts.outcomes if _is_shear_force(o.check)]
    return [bar(outcome) for outcome in forces if not np.isnan(pick(outcome.ratio, i))]


def gauge(shown: list[Bar]) -> Markup:
    """The scale suits the weakest capacity; a much greater one runs off the end, and says so with an arrow."""
    if not shown:
        return Markup()
    reach = 1.2 * max(*(bar.demand for bar in shown), min(bar.capacity for bar in shown), 1.0)
    scale, height = _WIDTH / reach, len(shown) * _ROW + 20
    parts, unit = [], unit_text(FORCE)
    for row, bar in enumerate(shown):
        top, x = row * _ROW + 16, 0.0
        own = "" if bar.demand == shown[-1].demand else f"  ({say('pages.demand')} {amount(bar.demand)} {unit})"
        parts.append(text(0, top - 4, f"{bar.label} = {amount(bar.capacity)} {unit}{own}"))
        for shade, (name, value) in enumerate(bar.terms or [("", bar.capacity)]):
            width = min(max(value, 0) * scale, max(_WIDTH - 10 - x, 0))
            parts.append(rect(f"t{shade % 3 if name else 3}", x, top, width, 17))
            words = f"{name} {amount(value)}"
            if name and width > 6.2 * len(name) + 4:
                parts.append(text(x + 4, top + 12.5, words if width > 6.2 * len(words) + 6 else name, f"on{shade % 3}"))
            x += width
        if bar.capacity * scale > _WIDTH - 10:
            parts.append(path("t3", f"M{_WIDTH - 10} {top}l10 8.5-10 8.5z"))
        parts.append(path("demand", f"M{max(bar.demand, 0) * scale:.1f} {top - 2}v21"))
    x, y = max(shown[-1].demand, 0) * scale, height - 21
    words, leftwards = f"{say('pages.demand')} {amount(shown[-1].demand)} {unit}", x > _WIDTH / 2
    parts.append(path("need", f"M{x:.1f} {y + 2}l5 9h-10z"))
    parts.append(text(x - 8, y + 11, words, "need end") if leftwards else text(x + 8, y + 11, words, "need"))
    return picture("gauge", f"-6 0 {_WIDTH + 8} {height}", words, parts)


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1e4 else figure(value)


def ratio_gauge(verdicts: Verdicts, i: int) -> Markup:
    """The strength checks that ``bars`` leaves out. Their units differ, so each is drawn as a share of its capacity."""
    others = [o for o in verdicts.outcomes if o.check.kind == CheckKind.STRENGTH and not _is_shear_force(o.check)]
    shown = [(outcome, ratio) for outcome in others if not np.isnan(ratio := float(pick(outcome.ratio, i)))]
    full = _WIDTH / min(max([1.2, *(1.05 * ratio for _, ratio in shown)]), 2)
    parts = []
    for row, (outcome, ratio) in enumerate(shown):
        top, unit = row * _THIN_ROW + 15, shown_unit(outcome.check.dimension)
        demand, capacity = (float(pick(each, i)) / unit.factor for each in (outcome.demand, outcome.capacity))
        quotient = (
            f"{_amount(demand)} / {_amount(capacity)} {pretty(unit.text)} = " if unit.text or capacity != 1 else ""
        )
        parts += [
            text(0, top - 4, f"{outcome.check.label}: {quotient}{ratio_text(ratio)}", "need" if ratio > 1 else ""),
            rect("t2", 0, top, full, 8),
            rect("over" if ratio > 1 else "t0", 0, top, min(ratio * full, _WIDTH), 8),
            path("limit", f"M{full:.1f} {top - 2}v12"),
        ]
    return picture("gauge", f"-6 0 {_WIDTH + 8} {len(shown) * _THIN_ROW}", say("section.ratios"), parts)
