"""One code's checks over whole columns of inputs."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import NAN, Column, Floats, Mask, any_of, copy_where, only_where
from sendan.remarks import Level
from sendan.rules.code import Check, CheckKind, Topic
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import join, meet
from sendan.rules.expressions.tree import Node
from sendan.rules.tracing import Usage
from sendan.units.registry import FORCE

OK, NG, NOT_CHECKED = range(3)
STATUSES = ("OK", "NG", "NOT CHECKED")
# A ratio this near 1 is 1: the difference is float64's own rounding, as when a capacity is typed back in as Vd.
_ROUNDING = 1e-13


class Outcome:
    """One check on every row. ``ratio`` is NaN where the check does not apply, or is ``unknown``.

    ``demand`` and ``capacity`` are kept only once they are asked for, since most outputs need just the ratio.
    """

    def __init__(self, check: Check, evaluation: Evaluation) -> None:
        self.check, self._evaluation = check, evaluation
        self.applies, exempt = evaluation.truth(check.when)
        self.ratio: Column = NAN
        if any_of(self.applies):
            self.ratio = only_where(self.applies, _ratio(self._value(check.demand), self._value(check.capacity)))
        self.unknown = meet(~exempt, np.isnan(self.ratio))

    def _value(self, tree: Node) -> Column:
        return self._evaluation.value(tree) if any_of(self.applies) else NAN

    @cached_property
    def demand(self) -> Column:
        return self._value(self.check.demand)

    @cached_property
    def capacity(self) -> Column:
        return self._value(self.check.capacity)


def _ratio(demand: Column, capacity: Column) -> Column:
    with np.errstate(all="ignore"):
        ratio = demand / capacity
    if (spent := capacity <= 0).any():
        ratio = np.where(spent & (demand > capacity), np.inf, np.where(spent & (demand <= capacity), 0.0, ratio))
    if (level := (ratio > 1) & (ratio < 1 + _ROUNDING)).any():
        ratio = np.where(level, 1.0, ratio)
    return ratio


class Verdicts:
    """``governing`` is the place in ``outcomes`` of each row's largest strength ratio, or -1.

    ``governing_shear`` is the same among the checks of shear, and ``capacity`` is that check's.

    A row is ``unknown`` unless every check that counts has a number, and ``refused`` where the code requires otherwise.
    """

    def __init__(self, evaluation: Evaluation, strict: bool = False) -> None:
        self.evaluation, self.strict = evaluation, strict
        code, n = evaluation.code, evaluation.n
        self.outcomes = [Outcome(check, evaluation) for check in code.checks]
        self.ratio: Floats = np.full(n, -np.inf)
        self.capacity: Floats = np.full(n, np.nan)
        self.governing = np.full(n, -1, dtype=np.int16)
        self.unknown: Mask = np.zeros(n, dtype=bool)
        self.refused: Mask = np.zeros(n, dtype=bool)
        self.detailed, self.badly_detailed, self.detail_unknown = np.zeros((3, n), dtype=bool)
        for i, outcome in enumerate(self.outcomes):
            if outcome.check.kind == CheckKind.STRENGTH:
                larger = outcome.ratio > self.ratio
                copy_where(self.ratio, outcome.ratio, larger)
                copy_where(self.capacity, outcome.capacity if outcome.check.dimension == FORCE else NAN, larger)
                copy_where(self.governing, np.int16(i), larger)
                self.unknown |= outcome.unknown
            elif outcome.check.kind == CheckKind.DETAILING:
                self.detailed |= outcome.applies
                self.badly_detailed |= outcome.ratio > 1
                self.detail_unknown |= outcome.unknown
        self.governing_shear = self.governing
        if len(code.topics) > 1:
            self._take_capacity_from_shear()
        for remark in code.remarks:
            if remark.kind == Level.FAULT:
                yes, no = evaluation.truth(remark.when)
                self.refused |= yes
                self.unknown |= ~join(yes, no)
        self.unknown |= (self.governing < 0) | (self.detail_unknown & strict)
        self.status = ((self.ratio > 1) | (self.badly_detailed & strict)).astype(np.int8)
        self.status[self.unknown | self.refused] = NOT_CHECKED

    def largest(self, topic: Topic) -> tuple[Floats, NDArray[np.int16]]:
        """Each row's largest ratio among one topic's checks, and that check's place. NaN and -1 where none applies."""
        ratio, place = np.full(self.evaluation.n, -np.inf), np.full(self.evaluation.n, -1, dtype=np.int16)
        for i, outcome in enumerate(self.outcomes):
            if outcome.check.topic == topic and outcome.check.kind != CheckKind.DETAILING:
                larger = outcome.ratio > ratio
                np.copyto(ratio, outcome.ratio, where=larger)
                np.copyto(place, i, where=larger)
        return np.where(place >= 0, ratio, np.nan), place

    def _take_capacity_from_shear(self) -> None:
        self.governing_shear = self.largest(Topic.SHEAR)[1]
        self.capacity[:] = np.nan
        for i, outcome in enumerate(self.outcomes):
            if outcome.check.dimension == FORCE:
                np.copyto(self.capacity, outcome.capacity, where=self.governing_shear == i)

    def _roots(self, outcomes: Iterable[Outcome], rows: Column) -> list[tuple[Node | None, Column]]:
        roots: list[tuple[Node | None, Column]] = []
        for outcome in outcomes:
            check, applies = outcome.check, meet(rows, outcome.applies)
            roots += [(check.when, rows), (check.demand, applies), (check.capacity, applies)]
        return roots

    @cached_property
    def usage(self) -> Usage:
        """What each row's checks read, and the steps that restate them."""
        roots = self._roots(self.outcomes, np.True_)
        for name in self.evaluation.code.restatements:
            roots.append((Node("step", name=name), ~np.isnan(self.evaluation.step(name))))
        return Usage(self.evaluation, roots)

    @cached_property
    def strength_usage(self) -> Usage:
        return Usage(
            self.evaluation, self._roots((o for o in self.outcomes if o.check.kind == CheckKind.STRENGTH), np.True_)
        )

    def needs(self, rows: Column) -> Usage:
        """What some rows had to read to get a verdict."""
        kinds = (CheckKind.STRENGTH, CheckKind.DETAILING) if self.strict else (CheckKind.STRENGTH,)
        counted = [outcome for outcome in self.outcomes if outcome.check.kind in kinds]
        required = [(remark.when, rows) for remark in self.evaluation.code.remarks if remark.kind == Level.FAULT]
        return Usage(self.evaluation, self._roots(counted, rows) + required)
