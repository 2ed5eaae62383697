"""Sendan's own values for what a column of results holds."""

from typing import NamedTuple

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Rows, spread
from sendan.checks.audit.result_columns import Kind, Quantity
from sendan.checks.run import Part, Run
from sendan.checks.verdicts import NOT_CHECKED, OK, Outcome
from sendan.rules.code import CheckKind, Topic
from sendan.rules.expressions.tree import Node
from sendan.units.registry import FORCE, MOMENT, NUMBER, Dimension

_SHEAR = Node("call", (Node("input", name="Vd"),), name="abs")
_ONE = Node("number", value=1.0)


class Counterpart(NamedTuple):
    """A value that a cell may stand for, NaN where there is none, and its formula if it has but one."""

    values: Floats
    tree: Node | None = None


class Counterparts:
    """For some rows of one part of a run."""

    def __init__(self, run: Run, part: Part, rows: Rows) -> None:
        self._run, self._verdicts, self._rows, self._places = run, part.verdicts, rows, run.place_in_part[rows]
        self.evaluation = part.verdicts.evaluation.subset(self._places)
        self.code = self.evaluation.code
        self._checked = run.status[rows] != NOT_CHECKED
        self._outcomes = [each for each in part.verdicts.outcomes if each.check.kind == CheckKind.STRENGTH]
        loads = [name for name, field in self.code.fields.items() if field.force]
        self._loaded = {step for name in loads for step in self.code.following(name)}

    def _known(self, column: Column) -> Floats:
        return np.where(self._checked, spread(column, self._places), np.nan)

    def uses(self, step: str) -> Mask:
        return np.asarray(spread(self._verdicts.usage.steps[step], self._places) & self._checked)

    def dimension(self, quantity: Quantity) -> Dimension:
        if quantity.kind == Kind.STEP:
            return self.code.steps[quantity.step].dimension
        return FORCE if quantity.kind == Kind.CAPACITY else NUMBER

    def follows_load(self, quantity: Quantity) -> bool:
        return quantity.kind != Kind.STEP or quantity.step in self._loaded

    def passes(self, topic: Topic | None) -> Floats:
        """1 where Sendan passes a row in one topic, or in all, and 0 where it fails it."""
        if topic is None:
            return np.where(self._checked, self._run.status[self._rows] == OK, np.nan)
        fails = self._run.topic_ratios[topic][self._rows] > 1
        for each in self._verdicts.outcomes if self._run.strict else ():
            if each.check.topic == topic and each.check.kind == CheckKind.DETAILING:
                fails |= self._known(each.ratio) > 1
        return np.where(self._checked, ~fails, np.nan)

    def topics(self, quantity: Quantity) -> list[Topic | None]:
        """What a ratio may be about, the likeliest first. None is the largest ratio of all."""
        if quantity.topic or len(self.code.topics) == 1 or not quantity.judges:
            return [quantity.topic]
        return [None, *dict.fromkeys(each.check.topic for each in self._outcomes)]

    def _of_topic(self, topic: Topic | None) -> list[Outcome]:
        return [each for each in self._outcomes if topic in (None, each.check.topic)]

    def verdicts(self, quantity: Quantity, passes: Floats) -> Floats:
        """What a column's passes and failures say of their rows. Vd/Vcd says nothing where there are stirrups.

        Any check can fail a row, but only the code's first, or the one that governs, speaks for its passing.
        """
        if not quantity.step or self.code.steps[quantity.step].dimension == MOMENT:
            return passes
        own = self._step(quantity.step)
        is_of = [np.isclose(own, self._known(each.capacity)) for each in self._of_topic(quantity.topic)]
        if not is_of:
            return np.full(len(passes), np.nan)
        is_main = is_of[0] | np.isclose(own, self._run.capacity[self._rows])
        return np.where(np.where(passes == 1, is_main, np.any(is_of, axis=0)), passes, np.nan)

    def of(self, quantity: Quantity) -> list[Counterpart]:
        """A cell agrees if it matches any of these. One that does not is set beside the first."""
        if quantity.kind == Kind.STEP:
            # An input that the row gives is not Sendan's result.
            given = ~np.isnan(self.evaluation.inputs.get(quantity.step, NAN)) & (quantity.step in self.code.fields)
            return [Counterpart(np.where(given, np.nan, self._step(quantity.step)), Node("step", name=quantity.step))]
        if quantity.kind == Kind.CAPACITY:
            forces = [each for each in self._of_topic(Topic.SHEAR) if each.check.dimension == FORCE]
            others = [Counterpart(self._known(each.capacity), each.check.capacity) for each in forces]
            return [Counterpart(self._run.capacity[self._rows]), *others]
        ratios = self._quotients(quantity) if quantity.step else self._ratios(quantity)
        if quantity.kind == Kind.SAFETY_FACTOR:
            return [Counterpart(1 / values, tree and Node("/", (_ONE, tree))) for values, tree in ratios]
        return ratios

    def _step(self, name: str) -> Floats:
        used = self.uses(name)
        return np.where(used, self.evaluation.step(name) if used.any() else NAN, np.nan)

    def _ratios(self, quantity: Quantity) -> list[Counterpart]:
        run, topic = self._run, quantity.topic
        largest = (run.topic_ratios[topic] if topic else run.ratio)[self._rows]
        others = [
            Counterpart(self._known(each.ratio), Node("/", (each.check.demand, each.check.capacity)))
            for each in self._of_topic(topic)
        ]
        if quantity.unfactored and "gamma_i" in self.code.steps:
            others.append(Counterpart(largest / self._step("gamma_i")))
        return [Counterpart(largest), *others]

    def _quotients(self, quantity: Quantity) -> list[Counterpart]:
        capacity = Node("step", name=quantity.step)
        dimension = self.code.steps[quantity.step].dimension
        checks = [each.check for each in self._of_topic(quantity.topic) if each.check.dimension == dimension]
        loads = [check.demand for check in checks if check.capacity == capacity] or [c.demand for c in checks[:1]]
        loads += [_SHEAR] if quantity.unfactored or not loads else []
        own = self._step(quantity.step)
        return [Counterpart(self.evaluation.value(load) / own, Node("/", (load, capacity))) for load in loads]
