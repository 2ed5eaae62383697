"""What would make a failing member pass, found by running its code again with other stirrups."""

from functools import lru_cache

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Rows, pick, spread
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.spacing_search import passing_spacing
from sendan.checks.verdicts import Outcome
from sendan.fields import Field
from sendan.rules.code import Check, CheckKind, Code, depends
from sendan.rules.expressions.arithmetic import CLOSE
from sendan.rules.expressions.tree import COMPARISONS

# Far enough past a threshold that a condition no longer counts the two as equal.
_JUST_PAST = 1 + 10 * CLOSE


@lru_cache(maxsize=64)
def _following(code: Code, field: str) -> frozenset[str]:
    return frozenset(code.following(field))


class Trial:
    """Some rows with one input changed, under each of their alternatives.

    Only the steps that follow from that input are worked out again.
    """

    def __init__(self, verdicts: LeastFavourable, field: str) -> None:
        self._evaluation, self._places, self._field = verdicts.every.evaluation, verdicts.places, field
        code = self._evaluation.code
        self._stale = _following(code, field)
        self._dependent: list[Outcome] = []
        self._independent: list[Outcome] = []
        for outcome in verdicts.every.outcomes:
            check = outcome.check
            if check.kind == CheckKind.STRENGTH:
                is_dependent = any(
                    depends(tree, field, self._stale) for tree in (check.demand, check.capacity, check.when)
                )
                (self._dependent if is_dependent else self._independent).append(outcome)
        # Stirrups that were given as a ratio keep their area.
        self._linked = code.own("rho_w") if field == "s" else ""
        if self._linked in self._evaluation.inputs:
            self._stale |= _following(code, self._linked)

    def hopeless(self, rows: Rows) -> Mask:
        """The rows that fail a check which does not depend on the input, so that no value of it can help."""
        found = np.zeros(len(rows), dtype=bool)
        for outcome in self._independent:
            found |= self._fails(outcome, rows)
        return found

    def beyond_help(self, row: int) -> list[Check]:
        """The checks that one row fails and that do not depend on the input."""
        return [outcome.check for outcome in self._independent if self._fails(outcome, np.array([row])).any()]

    def _fails(self, outcome: Outcome, rows: Rows) -> Column:
        return np.logical_or.reduce([pick(outcome.ratio, places) > 1 for places in self._places(rows)])

    def thresholds(self, rows: Rows) -> list[Floats]:
        """The values with which the steps' conditions compare the input, as the rows stand."""
        steps = [step for step in self._evaluation.code.steps.values() if step.name in self._stale]
        tests = [node for step in steps for tree in step.trees for node in tree.walk() if node.op in COMPARISONS]
        others = dict.fromkeys(
            other for test in tests for own, other in (test.args, test.args[::-1]) if own.name == self._field
        )
        return [spread(self._evaluation.value(other), places) for other in others for places in self._places(rows)]

    def ratio(self, rows: Rows, values: Floats | None = None) -> Floats:
        """The largest ratio among the checks that depend on the input; infinite where one is unknown."""
        worst = np.zeros(len(rows))
        for places in self._places(rows):
            for outcome in self._dependent if values is None else self._tried(places, values):
                ratio, unknown = (
                    v if values is not None else pick(v, places) for v in (outcome.ratio, outcome.unknown)
                )
                worst = np.fmax(worst, np.where(unknown, np.inf, ratio) if unknown.any() else ratio)
        return worst

    def unknown(self, rows: Rows, values: Floats) -> Mask:
        """The rows on which a check cannot be worked out with these values, because it then needs a missing input."""
        found = np.zeros(len(rows), dtype=bool)
        for places in self._places(rows):
            for outcome in self._tried(places, values):
                found |= outcome.unknown
        return found

    def _tried(self, places: Rows, values: Floats) -> list[Outcome]:
        inputs, changed = self._evaluation.inputs, {self._field: values}
        if self._linked in inputs:
            own = pick(inputs[self._linked], places)
            scale = pick(inputs.get("s", NAN), places) / values
            changed[self._linked] = np.where(np.isnan(scale), own, own * scale)
        trial = self._evaluation.subset(places, changed, self._stale)
        return [Outcome(outcome.check, trial) for outcome in self._dependent]


def has_stirrups(verdicts: LeastFavourable, rows: Rows) -> Mask:
    """Where the schedule gives some, by their area or as a ratio."""
    inputs, ratio = verdicts.evaluation.inputs, verdicts.evaluation.code.own("rho_w")
    Aw, rho_w = (spread(inputs.get(name, NAN), rows) for name in ("Aw", ratio))
    return np.asarray((Aw > 0) | (np.isnan(Aw) & (rho_w > 0)))


def widest_spacing(verdicts: LeastFavourable, rows: Rows) -> Floats:
    """The widest spacing of each row's own stirrups that passes the strength checks; NaN where none does, or all do."""
    inputs, limits = verdicts.evaluation.inputs, verdicts.evaluation.code.fields["s"]
    found = np.full(len(rows), np.nan)
    trial = Trial(verdicts, "s")
    given = (pick(inputs.get("s", NAN), rows) > 0) & has_stirrups(verdicts, rows)
    some = np.flatnonzero(given & ~trial.hopeless(rows))
    if not len(some):
        return found
    rows = rows[some]
    s, ratio = _failing_spacing(trial, rows, spread(inputs["s"], rows), limits)
    failing = ratio > 1
    if not failing.all():
        found[some] = np.where(~failing & (s < limits.high), s, np.nan)
        some, rows, s, ratio = some[failing], rows[failing], s[failing], ratio[failing]
    found[some] = passing_spacing(lambda i, spacing: trial.ratio(rows[i], spacing), s, ratio, limits.low)
    return found


def _failing_spacing(trial: Trial, rows: Rows, s: Floats, limits: Field) -> tuple[Floats, Floats]:
    """A spacing past which each row fails, and its ratio there.

    Capacity may jump at a threshold, as where stirrups cease to count. A row that fails just past one starts from it,
    so that the search never has to cross the jump, and an answer that lies at the jump is exact.
    """
    s, ratio = s.copy(), trial.ratio(rows)

    def move(i: Rows, spacing: Floats) -> None:
        if len(i):
            s[i], ratio[i] = spacing, trial.ratio(rows[i], spacing)

    strong_enough = np.flatnonzero(ratio <= 1)  # NG only for its detailing
    move(strong_enough, np.full(len(strong_enough), limits.high))
    for threshold in trial.thresholds(rows):
        i = np.flatnonzero((threshold >= limits.low) & (threshold < s))
        if len(i):
            i = i[trial.ratio(rows[i], threshold[i] * _JUST_PAST) > 1]
            move(i, threshold[i])
    return s, ratio
