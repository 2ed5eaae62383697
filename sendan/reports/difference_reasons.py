"""Why a row's capacity or demand differs between two codes, step by step and in words."""

import math
from typing import NamedTuple

import numpy as np

from sendan.arrays import pick
from sendan.checks.compare.comparison import Comparison
from sendan.checks.compare.step_shares import AS_TYPED, CONCRETE, STIRRUPS, Share, StepValues
from sendan.checks.verdicts import Verdicts
from sendan.language import say
from sendan.rules.code import Check, Citation, Topic
from sendan.rules.expressions.tree import Node, own_name
from sendan.rules.second_direction.combined_checks import BOTH
from sendan.units.output_units import shown_unit
from sendan.units.registry import FORCE, NUMBER, Unit

_PARTS_OF_CAPACITY = {
    CONCRETE: ("V_concrete", "comparing.of_concrete"),
    STIRRUPS: ("V_stirrups", "comparing.of_stirrups"),
}


class Reason(NamedTuple):
    """One step's part in one row's change. Each pair is the first code's and the other's; the shares are in N.

    In a topic other than shear, ``share`` is of the ratio.
    """

    topic: Topic
    step: str
    symbol: str
    label: str
    trees: tuple[Node | None, Node | None]
    citations: tuple[Citation | None, Citation | None]
    values: tuple[float, float]
    unit: Unit
    share: float
    demand: float


def _formula(verdicts: Verdicts, share: Share, side: StepValues, row: int) -> tuple[Node | None, Citation | None]:
    code, place = verdicts.evaluation.code, int(side.branch[row])
    if place < 0:
        return Node("input", name=share.step) if share.step and place == AS_TYPED else None, None
    if share.step:
        branch = code.steps[share.step].branches[place]
        return branch.value, branch.citation
    check = code.checks[place]
    if check.capacity.op != "step":
        return check.capacity, check.citation
    name = check.capacity.name
    chosen = zip(code.steps[name].branches, verdicts.evaluation.chosen(name), strict=False)
    return next((branch.value, branch.citation) for branch, taken in chosen if pick(taken, row))


def _name(check: Check) -> str:
    return check.capacity.name if check.capacity.op == "step" and not check.name.endswith(BOTH) else check.name


def reason(comparison: Comparison, other: int, share: Share, row: int) -> Reason:
    a, b = (comparison.by_topic[i].get(share.topic) for i in (0, other))
    if not (a and b):
        return _only_under(comparison.codes[0 if a else other].name, share, row)
    before, after = _formula(a, share, share.before, row), _formula(b, share, share.after, row)
    trees, citations = (before[0], after[0]), (before[1], after[1])
    if share.step in _PARTS_OF_CAPACITY:
        symbol, key = _PARTS_OF_CAPACITY[share.step]
        names, unit = (share.step, symbol, say(key)), shown_unit(FORCE)
    elif share.step:
        codes = [verdicts.evaluation.code for verdicts in ((b, a) if share.after.branch[row] >= 0 else (a, b))]
        known = [*(code.steps.get(share.step) for code in codes), *(code.fields.get(share.step) for code in codes)]
        step = next(filter(None, known))
        names, unit = (own_name(step.name), step.symbol, str(step.label)), shown_unit(step.dimension)
    else:
        checks = [verdicts.evaluation.code.checks[at] for verdicts in (a, b) if (at := verdicts.governing[row]) >= 0]
        name = " → ".join(dict.fromkeys(map(_name, checks)))
        label = " → ".join(dict.fromkeys(str(check.label) for check in checks))
        names = name, "", f"{say('pages.governing')}: {label}"
        unit = shown_unit(FORCE if share.topic == Topic.SHEAR else NUMBER)
    pair = float(share.before.value[row]) / unit.factor, float(share.after.value[row]) / unit.factor
    return Reason(share.topic, *names, trees, citations, pair, unit, float(share.share[row]), float(share.demand[row]))


def _only_under(code: str, share: Share, row: int) -> Reason:
    label = say("topics.only_checked_by", code=code, topic=say(f"checks.topic_{share.topic}"))
    ratios = float(share.before.value[row]), float(share.after.value[row])
    return Reason(
        share.topic, share.topic.value, "", label, (None, None), (None, None), ratios, shown_unit(NUMBER), math.nan, 0
    )


def reasons(comparison: Comparison, other: int, row: int, idle: bool = True) -> list[Reason]:
    """The steps that differ on one row, the greatest share first. ``idle`` includes the steps with no share."""
    found = [
        reason(comparison, other, share, row)
        for share in comparison.why[other - 1]
        if share.differs[row] and (idle or share.share[row] or share.demand[row])
    ]
    return sorted(found, key=lambda each: -np.inf if math.isnan(each.share) else -abs(each.share) - abs(each.demand))
