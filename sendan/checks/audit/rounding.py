"""How far an author's rounded cells can move the steps that follow from them."""

from typing import NamedTuple

import numpy as np

from sendan.arrays import Column
from sendan.rules.code import Step
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.expressions.tree import Node


class Tolerance(NamedTuple):
    """How far rounding can put the author's value from Sendan's. ``below`` is 0 or less."""

    below: Column = np.float64(0)
    above: Column = np.float64(0)


class RoundingPropagation:
    """A later cell may have been worked from each earlier one as it stands, or from its unrounded value."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self._tolerances: dict[str, Tolerance] = {}

    def advance(self, step: Step) -> None:
        """Work out a step's tolerance from the steps that it reads. Steps must come in calculation order."""
        if self._tolerances.keys().isdisjoint(step.reads):
            return
        tolerance = Tolerance()
        for branch, taken in zip(step.branches, self._evaluation.chosen(step.name), strict=False):
            if taken.any():
                own = self.through(branch.value)
                tolerance = Tolerance(
                    np.where(taken, own.below, tolerance.below), np.where(taken, own.above, tolerance.above)
                )
        self._tolerances[step.name] = tolerance

    def admit(self, name: str, difference: Column) -> None:
        """Widen a step's tolerance by the rounding of the author's own cell for it."""
        tolerance = self._tolerances.get(name, Tolerance())
        self._tolerances[name] = Tolerance(np.fmin(tolerance.below, difference), np.fmax(tolerance.above, difference))

    def through(self, tree: Node) -> Tolerance:
        """The operands are moved one at a time, and their effects added."""
        if tree.op == "step":
            return self._tolerances.get(tree.name, Tolerance())
        below, above = Tolerance()
        moving = [node for node in tree.operands() if node.op == "step" and node.name in self._tolerances]
        unmoved = self._evaluation.value(tree) if moving else None
        for operand in moving:
            down, up = (self._moved(tree, operand, shift) - unmoved for shift in self._tolerances[operand.name])
            below, above = below + np.fmin(np.fmin(down, up), 0), above + np.fmax(np.fmax(down, up), 0)
        return Tolerance(below, above)

    def _moved(self, tree: Node, operand: Node, shift: Column) -> Column:
        lookup = self._evaluation.lookup
        return value_of(tree, lambda node: lookup(node) + shift if node == operand else lookup(node))
