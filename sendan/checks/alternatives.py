"""The least favourable of several alternatives of a row's inputs.

A row has alternatives where an envelope pairs it with other forces, and where its moment cannot say which face is in
tension. Each is checked as a row of its own, and the worst then stands for the row.
An alternative that cannot be checked counts as worse than one that is NG.
"""

from collections.abc import Mapping

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Rows, pick, spread
from sendan.checks.verdicts import Verdicts
from sendan.fields import forces_beside_shear
from sendan.rules.code import Code, Topic
from sendan.rules.evaluation import Evaluation
from sendan.rules.pruning import narrowed

BOTTOM, TOP = 0.0, 1.0


def has_two_faces(code: Code, inputs: Mapping[str, Column]) -> Column:
    return Evaluation(code, inputs, 1).truth(code.conditions["two_faces"].holds)[0]


def disagrees(face: Column, Md: Column) -> Column:
    return ((face == TOP) & (Md > 0)) | ((face == BOTTOM) & (Md < 0))


class Alternatives:
    """``inputs`` has a row for each alternative, and ``owner`` says whose it is. A row's own comes first."""

    def __init__(self, code: Code, given: Mapping[str, Column], n: int) -> None:
        self.inputs = dict(given)
        self.owner: Rows | None = None
        self.n = n
        for name in forces_beside_shear(code.fields):  # an envelope's other row gives each a column NAME_pair
            if f"{name}_pair" in given and f"{name}_pair" not in code.fields and name in code.inputs_of_checks:
                other = self.inputs[f"{name}_pair"]
                self._add(~np.isnan(other) & (other != self.inputs.get(name, NAN)), name, other)
        if (faced := has_two_faces(code, self.inputs)).any():
            self._add_faces(code, faced)

    def _add_faces(self, code: Code, faced: Column) -> None:
        """A typed face holds where the moment does not pick one. Where the two disagree, neither does."""
        name, inputs = code.own("tension_face"), self.inputs
        distrusted = inputs.get("either_face", NAN) > 0 if "either_face" not in code.fields else np.False_
        Md, typed = inputs.get("Md", NAN), inputs.get(name, NAN)
        disagree = faced & ~distrusted & disagrees(typed, Md)
        undecided, typed = faced & (distrusted | disagree | ~(np.abs(Md) > 0)), np.where(disagree, NAN, typed)
        if undecided.any() or name in inputs:
            inputs[name] = np.where(undecided, np.where(np.isnan(typed), BOTTOM, typed), np.where(faced, NAN, typed))
            self._add(undecided & np.isnan(typed), name, np.float64(TOP))

    def _add(self, where: Column, name: str, other: Column) -> None:
        """Follow each of some rows with a copy of it, in which one input has another value."""
        if not where.any():
            return
        source = np.repeat(np.arange(self.n), 1 + np.broadcast_to(where, self.n))
        is_copy = np.diff(source, prepend=-1) == 0
        self.inputs = {each: pick(column, source) for each, column in self.inputs.items()}
        self.inputs[name] = np.where(is_copy, pick(other, source), self.inputs.get(name, NAN))
        self.owner, self.n = source if self.owner is None else self.owner[source], len(source)


class LeastFavourable(Verdicts):
    """The verdicts under each row's worst alternative, which is the evaluation's inputs.

    ``given`` is the inputs as they came, and ``every`` holds the verdicts of all the alternatives.
    """

    def __init__(self, code: Code, given: Mapping[str, Column], n: int, strict: bool = False) -> None:
        alternatives = Alternatives(code, given, n)
        inputs, owner = alternatives.inputs, alternatives.owner
        code = narrowed(code, inputs)
        self.given = given
        self._every: Verdicts | None = None
        if owner is not None:
            self._every = Verdicts(Evaluation(code, inputs, len(owner)), strict)
            self._first = np.flatnonzero(np.diff(owner, prepend=-1))
            self._count = np.diff(self._first, append=len(owner))
            worst = np.lexsort((-self._every.ratio, -self._every.status, owner))[self._first]
            inputs = {name: pick(column, worst) for name, column in inputs.items()}
        super().__init__(Evaluation(code, inputs, n), strict)
        if self._every:
            self.badly_detailed = self.in_any(self._every.badly_detailed)
            self.detail_unknown = self.in_any(self._every.detail_unknown)

    @property
    def every(self) -> Verdicts:
        return self._every or self

    def in_any(self, mask: Column) -> Column:
        """The rows for which a mask over ``every`` holds in some alternative."""
        return np.logical_or.reduceat(mask, self._first) if self._every and mask.ndim else mask

    def worst_ratio(self, topic: Topic) -> Floats:
        """Each row's largest ratio in one topic, under whichever alternative gives it."""
        ratio = self.every.largest(topic)[0]
        return np.fmax.reduceat(ratio, self._first) if self._every else ratio

    def places(self, rows: Rows) -> list[Rows]:
        """Where some rows' first alternatives lie in ``every``, then their second, and so on. A row's last repeats."""
        if self._every is None:
            return [rows]
        first, count = self._first[rows], self._count[rows]
        return [first + np.minimum(k, count - 1) for k in range(count.max(initial=1))]


def is_paired(chosen: Mapping[str, Column], given: Floats, name: str) -> Mask:
    """Where the force that governs is not the row's own, which is ``given``, but its pair's."""
    force = spread(chosen.get(name, NAN), np.arange(len(given)))
    return np.asarray(~np.isnan(force) & (force != given))
