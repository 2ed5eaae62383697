"""A code's steps over whole columns, each worked out when it is first asked for."""

from collections.abc import Collection, Mapping

import numpy as np

from sendan.arrays import NAN, Column, Rows, all_of, any_of, copy_where, pick
from sendan.rules.code import Code
from sendan.rules.expressions.arithmetic import Truth, meet, truth_of, value_of
from sendan.rules.expressions.tree import Node


class Evaluation:
    """``inputs`` are in N, mm and degrees, NaN where empty."""

    def __init__(self, code: Code, inputs: Mapping[str, Column], n: int) -> None:
        self.code, self.inputs, self.n = code, inputs, n
        self._values: dict[str, Column] = {}
        # By the tree's id, which is quicker than its hash. Holding the tree keeps that id its own.
        self._truths: dict[int, tuple[Node, Truth]] = {}
        self._chosen: dict[str, list[Column]] = {}
        self._passed: dict[str, list[Column]] = {}

    def lookup(self, node: Node) -> Column:
        return self.step(node.name) if node.op == "step" else self.inputs.get(node.name, NAN)

    def value(self, tree: Node) -> Column:
        return value_of(tree, self.lookup)

    def truth(self, tree: Node | None) -> Truth:
        """The masks are shared among callers, and are scalars where all rows agree."""
        if tree is None:
            return np.True_, np.False_
        if id(tree) not in self._truths:
            self._truths[id(tree)] = tree, _scalar_if_uniform(*truth_of(tree, self.lookup, self.truth))
        return self._truths[id(tree)][1]

    def step(self, name: str) -> Column:
        """A step's column; NaN where no branch applies or an operand is unknown."""
        if name not in self._values:
            try:
                self._values[name] = self._compute(name)
            except RecursionError:  # a long chain of deep formulas: evaluate the steps in order instead
                for earlier in self.code.steps:
                    if earlier not in self._values:
                        self._values[earlier] = self._compute(earlier)
                    if earlier == name:
                        break
        return self._values[name]

    def _compute(self, name: str) -> Column:
        result: Column = NAN
        for branch, rows in zip(self.code.steps[name].branches, self.chosen(name), strict=False):
            if all_of(rows):
                return self.value(branch.value)
            if any_of(rows):
                if not result.ndim:
                    result = np.full(rows.shape, np.nan)
                copy_where(result, self.value(branch.value), rows)
        return result

    def chosen(self, name: str) -> list[Column]:
        """For each branch of a step, the rows that take it; the list ends where no row is left."""
        if name not in self._chosen:
            masks, passed, left = [], [], np.True_
            for branch in self.code.steps[name].branches:
                yes, no = self.truth(branch.condition)
                masks.append(meet(left, yes))
                left = meet(left, no)
                passed.append(left)
                if not any_of(left):
                    break
            self._chosen[name], self._passed[name] = masks, passed
        return self._chosen[name]

    def passed(self, name: str) -> list[Column]:
        """For each branch in ``chosen``, the rows that go on to the next."""
        self.chosen(name)
        return self._passed[name]

    def subset(
        self, rows: Rows, changed: Mapping[str, Column] | None = None, stale: Collection[str] = ()
    ) -> "Evaluation":
        """Some rows only, with some inputs ``changed``. The steps that follow from those must be named ``stale``."""
        part = Evaluation(self.code, _Picked(self.inputs, rows, changed or {}), len(rows))
        part._values = _Picked({k: v for k, v in self._values.items() if k not in stale}, rows, {})
        return part


def _scalar_if_uniform(yes: Column, no: Column) -> Truth:
    if all_of(yes):
        return np.True_, np.False_
    return (np.False_, np.True_) if all_of(no) else (yes, no)


class _Picked(dict[str, Column]):
    """Some rows of some columns, each copied only if it is read."""

    def __init__(self, columns: Mapping[str, Column], rows: Rows, own: Mapping[str, Column]) -> None:
        super().__init__(own)
        self._columns, self._rows = columns, rows

    def __missing__(self, name: str) -> Column:
        self[name] = pick(self._columns[name], self._rows)
        return self[name]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in self._columns

    def get(self, name: str, default: Column = None, /) -> Column:
        return self[name] if name in self else default  # noqa: SIM401
