"""How far an author's rounded cells can move the steps that follow from them."""

from typing import NamedTuple

import numpy as np

from sendan.arrays import Column
from sendan.rules.code import Step
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.expressions.tree import Node


class Reach(NamedTuple):
    """How far from Sendan's value theirs may fairly lie. ``below`` is 0 or less."""

    below: Column = np.float64(0)
    above: Column = np.float64(0)


class Carried:
    """A later cell may have been worked from each earlier one as it stands, or from its unrounded value."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self._reach: dict[str, Reach] = {}

    def advance(self, step: Step) -> None:
        """Carry what is known into a step. Steps must come in the order of calculation."""
        if self._reach.keys().isdisjoint(step.reads):
            return
        reach = Reach()
        for branch, taken in zip(step.branches, self._evaluation.chosen(step.name), strict=False):
            if taken.any():
                own = self.through(branch.value)
                reach = Reach(np.where(taken, own.below, reach.below), np.where(taken, own.above, reach.above))
        self._reach[step.name] = reach

    def admit(self, name: str, difference: Column) -> None:
        """Take in the rounding of their own cell for a step."""
        reach = self._reach.get(name, Reach())
        self._reach[name] = Reach(np.fmin(reach.below, difference), np.fmax(reach.above, difference))

    def through(self, tree: Node) -> Reach:
        """The operands are moved one at a time, and their effects added."""
        if tree.op == "step":
            return self._reach.get(tree.name, Reach())
        below, above = Reach()
        moving = [node for node in tree.operands() if node.op == "step" and node.name in self._reach]
        unmoved = self._evaluation.value(tree) if moving else None
        for operand in moving:
            down, up = (self._moved(tree, operand, shift) - unmoved for shift in self._reach[operand.name])
            below, above = below + np.fmin(np.fmin(down, up), 0), above + np.fmax(np.fmax(down, up), 0)
        return Reach(below, above)

    def _moved(self, tree: Node, operand: Node, shift: Column) -> Column:
        lookup = self._evaluation.lookup
        return value_of(tree, lambda node: lookup(node) + shift if node == operand else lookup(node))
