"""Walking back through an evaluation: which steps each row used, and why a row has no answer."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from sendan.arrays import Column, any_of
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import join, meet
from sendan.rules.expressions.tree import Node


class Usage:
    """The rows on which each step and each input was read, starting from some trees and their rows."""

    def __init__(self, evaluation: Evaluation, roots: Iterable[tuple[Node | None, Column]]) -> None:
        self._evaluation = evaluation
        self.steps: dict[str, Column] = defaultdict(lambda: np.False_)
        self.inputs: dict[str, Column] = defaultdict(lambda: np.False_)
        for tree, rows in roots:
            self._read(tree, rows)
        for step in reversed(evaluation.code.steps.values()):
            left = self.steps[step.name]
            if not any_of(left):
                continue
            chosen, passed = evaluation.chosen(step.name), evaluation.passed(step.name)
            for branch, taken, going_on in zip(step.branches, chosen, passed, strict=False):
                self._read(branch.condition, left)
                self._read(branch.value, meet(left, taken))
                left = meet(left, going_on)

    def _read(self, tree: Node | None, rows: Column) -> None:
        if tree is None or not any_of(rows):
            return
        if tree.op in ("and", "or"):
            for arg in tree.args:
                self._read(arg, rows)
                rows = meet(rows, self._evaluation.truth(arg)[tree.op == "or"])
                if not any_of(rows):
                    break
        elif tree.op == "not":
            self._read(tree.args[0], rows)
        else:
            for node in tree.operands():
                used = self.steps if node.op == "step" else self.inputs
                used[node.name] = join(used[node.name], rows)


class Why(Enum):
    MISSING = auto()
    UNDEFINED = auto()
    NO_CASE = auto()


@dataclass(frozen=True)
class Cause:
    """Why some rows have no answer: an input is missing, or a step is undefined or has no case."""

    kind: Why
    name: str
    rows: Column


def causes(evaluation: Evaluation, usage: Usage) -> list[Cause]:
    """The inputs and steps at which an unknown value first arose, among those that were read."""
    found = [
        Cause(Why.MISSING, name, meet(usage.inputs[name], np.isnan(evaluation.lookup(Node("input", name=name)))))
        for name in evaluation.code.fields
    ]
    for step in evaluation.code.steps.values():
        if not usage.steps[step.name].any():
            continue
        unknown = meet(usage.steps[step.name], np.isnan(evaluation.step(step.name)))
        if not unknown.any():
            continue
        undefined, unmatched = np.False_, unknown
        for branch, taken in zip(step.branches, evaluation.chosen(step.name), strict=False):
            rows = meet(unknown, taken)
            for operand in branch.operands if any_of(rows) else ():
                rows = meet(rows, ~np.isnan(evaluation.lookup(operand)))
            undefined = join(undefined, rows)
            unmatched = meet(unmatched, evaluation.truth(branch.condition)[1])
        found += [Cause(Why.UNDEFINED, step.name, undefined), Cause(Why.NO_CASE, step.name, unmatched)]
    return [cause for cause in found if any_of(cause.rows)]
