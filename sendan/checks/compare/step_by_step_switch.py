"""Switching one code's evaluation to another's, one step at a time, and recording the effect of each switch."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask
from sendan.checks.verdicts import Verdicts
from sendan.rules.code import Code, Topic
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.tree import Node

# Relative changes below these are float64's own: in one step's value, and in a capacity that is found two ways.
_NOISE, _LEFT_OVER = 1e-12, 1e-9


def forces(verdicts: Verdicts) -> Floats:
    """The capacity and demand of the governing check of shear, as two lines. NaN where it is not of a force."""
    demand = np.full(len(verdicts.capacity), np.nan)
    for i, outcome in enumerate(verdicts.outcomes):
        np.copyto(demand, outcome.demand, where=verdicts.governing_shear == i)
    return np.array([verdicts.capacity, np.where(np.isnan(verdicts.capacity), np.nan, demand)])


def measures(verdicts: Verdicts) -> Floats:
    """What is shared out among the steps, under a code with one topic: ``forces`` in shear, and otherwise the ratio."""
    if verdicts.evaluation.code.topics == (Topic.SHEAR,):
        return forces(verdicts)
    return np.array([np.where(verdicts.unknown, np.nan, verdicts.ratio), np.zeros(len(verdicts.ratio))])


class PinnedEvaluation(Evaluation):
    """An evaluation in which some steps and inputs are pinned on the rows where their pin is not NaN."""

    def __init__(self, code: Code, inputs: Mapping[str, Column], n: int, pins: Mapping[str, Column]) -> None:
        super().__init__(code, inputs, n)
        self.pins = pins

    @classmethod
    def after(cls, earlier: Evaluation, code: Code, name: str | None, pins: Mapping[str, Column]) -> "PinnedEvaluation":
        """An evaluation that reuses the values of an earlier one, except those that depend on ``name``."""
        later = cls(code, earlier.inputs, earlier.n, pins)
        stale = {step for step, own in code.steps.items() if own is not earlier.code.steps[step]}
        for step in code.steps.values():
            if any(read == name or read in stale for read in step.reads):
                stale.add(step.name)
        if name and name not in code.steps:
            stale |= code.following(name)
        later._values = {step: value for step, value in earlier._values.items() if step not in stale}
        return later

    def lookup(self, node: Node) -> Column:
        own = super().lookup(node)
        pin = self.pins.get(node.name) if node.op == "step" or node.name not in self.code.steps else None
        return own if pin is None else np.where(np.isnan(pin), own, pin)


class StepSwitcher:
    """``gains`` holds, by name, what the switches have done to the ``measures`` of some ``rows``."""

    def __init__(self, first: Verdicts, rows: Mask) -> None:
        self._rows, self._reached = rows, measures(first)
        self.hybrid = PinnedEvaluation.after(first.evaluation, first.evaluation.code, None, {})
        self.gains: dict[str | None, Floats] = defaultdict(lambda: np.zeros((2, len(rows))))

    def value(self, name: str) -> Column:
        return self.hybrid.lookup(Node("step" if name in self.hybrid.code.steps else "input", name=name))

    def reworded(self, code: Code) -> Evaluation:
        """The evaluation so far, under a code that differs in a few formulas."""
        return PinnedEvaluation.after(self.hybrid, code, None, self.hybrid.pins)

    def moves(self, name: str, value: Column) -> Mask:
        current = self.value(name)
        return np.asarray(self._rows & ~np.isnan(value) & ~(np.abs(value - current) <= _NOISE * np.abs(current)))

    def pin(self, name: str, value: Column, where: Mask, credit: str) -> None:
        moved = where & self.moves(name, value)
        if moved.any():
            pins = {**self.hybrid.pins, name: np.where(moved, value, self.hybrid.pins.get(name, NAN))}
            self.hybrid = PinnedEvaluation.after(self.hybrid, self.hybrid.code, name, pins)
            self.reach(Verdicts(self.hybrid), credit, moved)

    def read(self, name: str, column: Column, where: Mask) -> None:
        """Take another value of an input, before anything is pinned."""
        inputs = {**self.hybrid.inputs, name: np.where(where, column, self.hybrid.inputs[name])}
        self.hybrid = PinnedEvaluation(self.hybrid.code, inputs, self.hybrid.n, {})
        self.reach(Verdicts(self.hybrid), name, where)

    def reach(self, verdicts: Verdicts, credit: str | None, where: Mask | None = None) -> None:
        """Record the change in capacity and demand under ``credit``.

        If a row has no value yet, its change is recorded under the next switch that gives it one.
        """
        now, noise = measures(verdicts), _LEFT_OVER if where is None else 0
        with np.errstate(invalid="ignore"):
            change = now - self._reached
            counts = np.abs(change) > noise * np.maximum(np.abs(now), np.abs(self._reached))
        counts &= (self._rows if where is None else self._rows & where) & np.isfinite(change).all(axis=0)
        if counts.any():
            self.gains[credit] += np.where(counts, change, 0)
            self._reached = np.where(counts, now, self._reached)
