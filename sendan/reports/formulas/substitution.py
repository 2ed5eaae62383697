"""The line with numbers in it. It is compiled once for a formula, and each row only fills it in.

The line is then worked out again from the numbers as printed. Where that would miss the printed result by more than
one in its last figure, as when two terms nearly cancel, the row's numbers get more figures.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np

from sendan.arrays import Floats, Rows, spread
from sendan.reports.formulas.limits import is_limit
from sendan.reports.formulas.mathml import Typesetter, is_long, number
from sendan.reports.formulas.notation import for_display, is_abridged
from sendan.reports.number_text import DIGITS, last_place, rounded
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.expressions.dimensions import dimension_of
from sendan.rules.expressions.tree import Node
from sendan.units.registry import ANGLE, NUMBER, Dimension

EQUALS = "<mo>=</mo>"
_MOST_DIGITS = 12


def limited_terms(tree: Node) -> Iterator[Node]:
    """The terms that the outermost ``min`` and ``max`` choose between, less those that are plain numbers already."""
    for arg in tree.args:
        if is_limit(tree) and not is_limit(arg):
            yield from [arg] if arg.args and not (arg.op == "neg" and arg.constant) else []
        else:
            yield from limited_terms(arg)


class Substitution:
    """A tree with numbers for its operands. Any subtree in ``folded`` is worked out, and shown as one number."""

    def __init__(self, evaluation: Evaluation, tree: Node, folded: tuple[Node, ...] = (), stacked: bool = True) -> None:
        self._evaluation, code = evaluation, evaluation.code
        self._terms = {Node("input", name=f"#{i}"): term for i, term in enumerate(folded)}
        self._tree = self._fold(tree)
        shown = for_display(self._tree, code)
        self.long = is_long(shown)
        setter = Typesetter(code, numbers=True, stacked=stacked and not self.long)
        self._pattern, self._slots = setter(shown), setter.slots
        self.trivial = not shown.args
        self._dimensions = {node: self._dimension(self._terms.get(node, node)) for node in self._tree.operands()}

    def _fold(self, tree: Node) -> Node:
        slot = next((slot for slot, term in self._terms.items() if term == tree), None)
        return slot or replace(tree, args=tuple(map(self._fold, tree.args)))

    def _dimension(self, tree: Node) -> Dimension:
        return dimension_of(tree, lambda node: self._evaluation.code.about(node).dimension) or NUMBER

    def lines(self, rows: Rows, result: Floats, factor: float) -> list[str]:
        """``result`` is the true value on those rows, and ``factor`` the size of the unit that it is printed in."""
        shown_in = self._evaluation.code.shown_in
        factors = {node: shown_in(dimension).factor for node, dimension in self._dimensions.items()}
        values = {
            node: spread(self._evaluation.value(self._terms.get(node, node)), rows) / size
            for node, size in factors.items()
        }
        digits = self._digits(values, factors, result / factor, factor).tolist()
        columns = [
            map(number, values[node].tolist(), digits, repeat(position), repeat(self._dimensions[node] == ANGLE))
            for node, position in self._slots
        ]
        return list(map(self._pattern.format, *columns)) if columns else [self._pattern] * len(rows)

    def _digits(self, values: dict[Node, Floats], factors: dict[Node, float], result: Floats, factor: float) -> Rows:
        printed, place = rounded(result), last_place(result, DIGITS)
        digits, left = np.full(len(result), DIGITS), np.flatnonzero(np.isfinite(result))
        if any(map(is_abridged, self._tree.walk())):  # a reader cannot work out such a line
            return digits
        for count in range(DIGITS, _MOST_DIGITS):
            operands = {node: rounded(column[left], count) * factors[node] for node, column in values.items()}
            again = value_of(self._tree, operands.__getitem__) / factor
            left = left[~(np.abs(again - printed[left]) <= np.where(printed[left] == 0, 1e-12, 0.99 * place[left]))]
            if not len(left):
                break
            digits[left] += 1
        return digits
