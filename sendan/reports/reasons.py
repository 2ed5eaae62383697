"""Why a row's capacity differs between two codes, step by step and in words."""

import math
from typing import NamedTuple

import numpy as np

from sendan.arrays import pick
from sendan.checks.comparing.attribution import AS_TYPED, Share, Side
from sendan.checks.comparing.comparison import Comparison
from sendan.checks.verdicts import Verdicts
from sendan.language import say
from sendan.rules.expressions.tree import Node, own_name
from sendan.units.registry import FORCE, Unit, reported


class Reason(NamedTuple):
    """One step's part in one row's change. Each pair is the first code's and the other's; ``share`` is in N."""

    step: str
    symbol: str
    label: str
    trees: tuple[Node | None, Node | None]
    values: tuple[float, float]
    unit: Unit
    share: float


def _tree(verdicts: Verdicts, share: Share, side: Side, row: int) -> Node | None:
    code, place = verdicts.evaluation.code, int(side.branch[row])
    if place < 0:
        return Node("input", name=share.step) if share.step and place == AS_TYPED else None
    if share.step:
        return code.steps[share.step].branches[place].value
    capacity = code.checks[place].capacity
    if capacity.op != "step":
        return capacity
    chosen = zip(code.steps[capacity.name].branches, verdicts.evaluation.chosen(capacity.name), strict=False)
    return next(branch.value for branch, taken in chosen if pick(taken, row))


def reasons(comparison: Comparison, other: int, row: int) -> list[Reason]:
    """The steps that differ on one row, the greatest share first."""
    a, b = (comparison.runs[i].parts[0].verdicts for i in (0, other))
    found = []
    for share in comparison.why[other - 1]:
        if not share.differs[row]:
            continue
        trees = _tree(a, share, share.before, row), _tree(b, share, share.after, row)
        if share.step:
            owner = b if share.after.branch[row] >= 0 or share.step not in a.evaluation.code.steps else a
            step = owner.evaluation.code.steps[share.step]
            names, unit = (own_name(step.name), step.symbol, str(step.label)), reported(step.dimension)
        else:
            checks = [verdicts.evaluation.code.checks[verdicts.governing[row]] for verdicts in (a, b)]
            name = " → ".join(dict.fromkeys(c.capacity.name if c.capacity.op == "step" else c.name for c in checks))
            label = " → ".join(dict.fromkeys(str(check.label) for check in checks))
            names, unit = (name, "", f"{say('pages.governing')}: {label}"), reported(FORCE)
        pair = float(share.before.value[row]) / unit.factor, float(share.after.value[row]) / unit.factor
        found.append(Reason(*names, trees, pair, unit, float(share.share[row])))
    return sorted(found, key=lambda reason: -np.inf if math.isnan(reason.share) else -abs(reason.share))
