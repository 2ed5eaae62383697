"""Why a capacity differs between two codes: each step's share of the change.

The first code's graph is evaluated again and again, with one more step pinned to the second code's value each time,
in reading order. A step's share is what that does to the capacity, so the shares add up to the whole. Whatever
pinning cannot reach, such as a check that only one code has, is the share of the check itself.
"""

from dataclasses import dataclass

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Rows
from sendan.checks.verdicts import Verdicts
from sendan.rules.code import Code
from sendan.rules.difference import essence
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.tree import Node
from sendan.rules.tracing import Usage

_NOISE = 1e-12
# In place of a branch's number.
UNUSED, AS_TYPED = -1, -2


@dataclass(frozen=True)
class Side:
    """A step under one code: each row's value, and the number of its branch."""

    branch: Rows
    value: Floats


@dataclass(frozen=True)
class Share:
    """``step`` is None for the share of the governing check itself, whose ``branch`` is the check's place."""

    step: str | None
    differs: Mask
    before: Side
    after: Side
    share: Floats


def _side(verdicts: Verdicts, usage: Usage, name: str) -> Side:
    evaluation = verdicts.evaluation
    branch, value = np.full(evaluation.n, UNUSED), np.full(evaluation.n, np.nan)
    if name not in evaluation.code.steps:  # the other code has a step where this one reads the schedule
        np.copyto(branch, AS_TYPED, where=usage.inputs[name])
        np.copyto(value, evaluation.lookup(Node("input", name=name)), where=usage.inputs[name])
    elif (used := usage.steps[name]).any():
        for i, taken in enumerate(evaluation.chosen(name)):
            np.copyto(branch, i, where=used & taken)
        np.copyto(value, evaluation.step(name), where=used)
    return Side(branch, value)


def _formulas(code: Code, name: str, known: dict[object, int]) -> Rows:
    """A number for each branch's formula, alike for like formulas; then that of the input itself, and none."""
    trees = [branch.value for branch in code.steps[name].branches] if name in code.steps else []
    return np.array(
        [*(known.setdefault(essence(tree), len(known)) for tree in (*trees, Node("input", name=name))), UNUSED]
    )


def shares(a: Verdicts, b: Verdicts, checked: Mask) -> list[Share]:
    """For the rows that both codes ``checked``. Only what the strength checks read can have a share."""
    first, second = a.evaluation.code, b.evaluation.code
    rows = checked & np.isfinite(a.capacity) & np.isfinite(b.capacity)
    usages = a.strength_usage, b.strength_usage
    pinned: dict[str, Column] = {}
    hybrid, reached, found = a.evaluation, a.capacity, []
    # An input that only the first code makes a step of comes before all that reads it.
    for name in dict.fromkeys(
        [*(n for n in first.steps if n in second.fields and n not in second.steps), *second.steps, *first.steps]
    ):
        before, after, known = _side(a, usages[0], name), _side(b, usages[1], name), dict[object, int]()
        reworded = _formulas(first, name, known)[before.branch] != _formulas(second, name, known)[after.branch]
        share = np.zeros(len(rows))
        own, theirs = (code.steps.get(name) or code.fields.get(name) for code in (first, second))
        if own and theirs and own.dimension == theirs.dimension and "@" not in name:
            current = hybrid.lookup(Node("step" if name in first.steps else "input", name=name))
            moved = rows & ~np.isnan(after.value) & ~(np.abs(after.value - current) <= _NOISE * np.abs(current))
            if moved.any():
                pinned[name] = np.where(moved, after.value, NAN)
                hybrid = _Partly(a.evaluation, pinned)
                capacity = Verdicts(hybrid).capacity
                capacity = np.where(moved & np.isfinite(capacity), capacity, reached)
                share, reached = capacity - reached, capacity
        differs = checked & (reworded | (share != 0))
        if differs.any():
            found.append(Share(name, differs, before, after, share))
    # Where a check of something other than a force governs, there is no change of capacity to share out.
    rest = b.capacity - reached
    left = checked & ~(np.abs(rest) <= 1e-9 * np.maximum(np.abs(a.capacity), np.abs(b.capacity)))
    if left.any():
        before, after = (Side(v.governing.astype(np.intp), v.capacity) for v in (a, b))
        found.append(Share(None, left, before, after, np.where(left, rest, 0)))
    return found


class _Partly(Evaluation):
    """An evaluation in which some steps and inputs are pinned on the rows where their pin is not NaN."""

    def __init__(self, original: Evaluation, pins: dict[str, Column]) -> None:
        super().__init__(original.code, original.inputs, original.n)
        self._pins = dict(pins)

    def lookup(self, node: Node) -> Column:
        own = super().lookup(node)
        pin = self._pins.get(node.name) if node.op == "step" or node.name not in self.code.steps else None
        return own if pin is None else np.where(np.isnan(pin), own, pin)
