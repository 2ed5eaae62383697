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

_NOISE = 1e-12


@dataclass(frozen=True)
class Side:
    """A step under one code: each row's branch, -1 where the row does not use it, and its value."""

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


def _side(verdicts: Verdicts, name: str) -> Side:
    evaluation = verdicts.evaluation
    branch, value = np.full(evaluation.n, -1), np.full(evaluation.n, np.nan)
    if name in evaluation.code.steps and (used := verdicts.usage.steps[name]).any():
        for i, taken in enumerate(evaluation.chosen(name)):
            np.copyto(branch, i, where=used & taken)
        np.copyto(value, evaluation.step(name), where=used)
    return Side(branch, value)


def _formulas(code: Code, name: str, known: dict[object, int]) -> Rows:
    """A number for each branch's formula, alike for like formulas, and last -1 for none."""
    branches = code.steps[name].branches if name in code.steps else ()
    return np.array([*(known.setdefault(essence(branch.value), len(known)) for branch in branches), -1])


def shares(a: Verdicts, b: Verdicts, rows: Mask) -> list[Share]:
    """For the ``rows`` that both codes checked."""
    first, second = a.evaluation.code, b.evaluation.code
    rows = rows & np.isfinite(a.capacity) & np.isfinite(b.capacity)
    pinned: dict[str, Column] = {}
    hybrid, reached, found = a.evaluation, a.capacity, []
    for name in {**second.steps, **first.steps}:
        before, after, known = _side(a, name), _side(b, name), dict[object, int]()
        reworded = _formulas(first, name, known)[before.branch] != _formulas(second, name, known)[after.branch]
        share = np.zeros(len(rows))
        shared = (
            name in first.steps and name in second.steps and first.steps[name].dimension == second.steps[name].dimension
        )
        if shared and "@" not in name:
            current = hybrid.step(name)
            moved = rows & ~np.isnan(after.value) & ~(np.abs(after.value - current) <= _NOISE * np.abs(current))
            if moved.any():
                pinned[name] = np.where(moved, after.value, NAN)
                hybrid = _Partly(a.evaluation, pinned)
                capacity = Verdicts(hybrid).capacity
                capacity = np.where(moved & np.isfinite(capacity), capacity, reached)
                share, reached = capacity - reached, capacity
        differs = rows & (reworded | (share != 0))
        if differs.any():
            found.append(Share(name, differs, before, after, share))
    rest = np.where(rows, b.capacity - reached, 0)
    left = np.abs(rest) > 1e-9 * np.maximum(np.abs(a.capacity), np.abs(b.capacity))
    if left.any():
        before, after = (Side(v.governing.astype(np.intp), v.capacity) for v in (a, b))
        found.append(Share(None, left, before, after, np.where(left, rest, 0)))
    return found


class _Partly(Evaluation):
    """An evaluation in which some steps are pinned on the rows where their pin is not NaN."""

    def __init__(self, original: Evaluation, pins: dict[str, Column]) -> None:
        super().__init__(original.code, original.inputs, original.n)
        self._pins = dict(pins)

    def _compute(self, name: str) -> Column:
        own = super()._compute(name)
        return np.where(np.isnan(self._pins[name]), own, self._pins[name]) if name in self._pins else own
