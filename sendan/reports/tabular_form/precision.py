"""How many figures each value of a column needs, so that every line can be worked out again from those above it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sendan.arrays import Column, Floats, Mask, Rows, rows_of, spread
from sendan.checks.verdicts import Verdicts
from sendan.reports.formulas.excel_formulas import is_iterated
from sendan.reports.number_text import DIGITS, last_place, rounded
from sendan.rules.expressions.arithmetic import meet, truth_of, value_of
from sendan.rules.expressions.dimensions import dimension_of
from sendan.rules.expressions.tree import COMPARISONS, Node
from sendan.rules.second_direction.turned_inputs import SECOND, TURNED
from sendan.units.output_units import SI, working_system
from sendan.units.registry import NUMBER, Dimension

_MOST_DIGITS = 12


class _Trial(NamedTuple):
    """A formula or a comparison, the names that it reads, and what it truly gives on its rows, in units of ``size``."""

    tree: Node
    names: set[str]
    rows: Rows
    true: Column
    size: float


class Precision:
    """Four figures, and more where a formula would miss in its fourth, or a comparison would choose another case."""

    def __init__(self, verdicts: Verdicts) -> None:
        self._evaluation = evaluation = verdicts.evaluation
        self._digits: dict[str, Rows] = defaultdict(lambda: np.full(evaluation.n, DIGITS))
        self._printed: dict[str, dict[Node, Floats]] = defaultdict(dict)
        trials = [self._trial(tree, rows) for tree, rows in _checkable_formulas(verdicts)]
        waiting = trials
        while waiting:
            raised = {name for trial in waiting for name in self._settle(trial)}
            # A figure added for one formula can upset another, in which two roundings had cancelled.
            waiting = [trial for trial in trials if raised & trial.names]

    def of(self, name: str) -> Rows:
        return self._digits[_precision_key(name)]

    def _size(self, dimension: Dimension) -> float:
        """Of the unit that is printed. In SI every unit is a power of ten, which changes no figure."""
        code = self._evaluation.code
        return 1.0 if working_system(code.system) == SI else code.tabled_in(dimension).factor

    def _trial(self, tree: Node, rows: Rows) -> _Trial:
        evaluation, code = self._evaluation, self._evaluation.code
        names = {_precision_key(node.name) for node in tree.operands()}
        if tree.op in COMPARISONS:
            return _Trial(tree, names, rows, spread(evaluation.truth(tree)[0], rows), 1)
        size = self._size(dimension_of(tree, lambda node: code.about(node).dimension) or NUMBER)
        return _Trial(tree, names, rows, spread(evaluation.value(tree), rows) / size, size)

    def _settle(self, trial: _Trial) -> set[str]:
        """Add figures to the operands until it comes out right. Gives the names of those that gained."""
        raised: set[str] = set()
        while len(rows := trial.rows[self._misses(trial)]):
            fewest = np.min([self._digits[name][rows] for name in trial.names], axis=0)
            rows, fewest = rows[fewest < _MOST_DIGITS], fewest[fewest < _MOST_DIGITS]
            if not len(rows):
                break
            raised = trial.names
            for name in trial.names:
                self._digits[name][rows] = np.maximum(self._digits[name][rows], fewest + 1)
                self._printed[name].clear()
        return raised

    def _as_printed(self, node: Node) -> Floats:
        known, code = self._printed[_precision_key(node.name)], self._evaluation.code
        if node not in known:
            size = self._size(code.about(node).dimension)
            digits: Column = self.of(node.name)
            known[node] = rounded(self._evaluation.lookup(node) / size, digits) * size
        return known[node]

    def _misses(self, trial: _Trial) -> Mask:
        def printed(node: Node) -> Floats:
            return self._as_printed(node)[trial.rows]

        true = trial.true
        if trial.tree.op in COMPARISONS:
            return np.asarray(truth_of(trial.tree, printed)[0] != true)
        again, place = value_of(trial.tree, printed) / trial.size, last_place(true, DIGITS)
        # The result is printed with four figures or with more, and the formula must meet either.
        miss = np.maximum(np.abs(again - np.round(true / place) * place), np.abs(again - true))
        return np.asarray(np.isfinite(true) & ~(miss <= np.where(true == 0, 1e-12, 0.94 * place)))


def _precision_key(name: str) -> str:
    """A step has as many figures as the value that it may pass on: its input, or the second direction's value."""
    return name.replace(TURNED, SECOND)


def _checkable_formulas(verdicts: Verdicts) -> Iterator[tuple[Node, Rows]]:
    """Each formula and comparison that a reviewer can work by hand, with the rows on which it counts."""
    evaluation = verdicts.evaluation
    found: list[tuple[Node, Column]] = []
    for step in evaluation.code.steps.values():
        used = verdicts.usage.steps[step.name]
        for branch, taken in zip(step.branches, evaluation.chosen(step.name) if used.any() else (), strict=False):
            found.append((branch.value, meet(used, taken)))
            tests = branch.when.walk() if branch.when else ()
            found += [(test, used) for test in tests if test.op in COMPARISONS]
    for outcome in verdicts.outcomes:
        found.append((Node("/", (outcome.check.demand, outcome.check.capacity)), np.isfinite(outcome.ratio)))
    for tree, mask in found:
        rows = rows_of(mask, evaluation.n)
        if len(rows) and tree.args and not tree.constant and not any(map(is_iterated, tree.walk())):
            yield tree, rows
