"""What would make a failing member pass, found by running its code again with other stirrups."""

import numpy as np

from sendan.arrays import NAN, Floats, Mask, Rows, pick
from sendan.checks.verdicts import Outcome, Verdicts
from sendan.mechanics.roots import solve
from sendan.rules.code import Check, depends
from sendan.rules.evaluation import Evaluation
from sendan.units.bars import JIS_AREAS

# The search aims this far inside the limit, and stops within half of it: its answer always passes.
_MARGIN = 2e-10


class Trial:
    """Some rows with one input changed. Only the steps that follow from that input are worked out again."""

    def __init__(self, verdicts: Verdicts, field: str) -> None:
        code = verdicts.evaluation.code
        self._evaluation, self._field, self._stale = verdicts.evaluation, field, code.following(field)
        self._moving: list[Outcome] = []
        self._fixed: list[Outcome] = []
        for outcome in verdicts.outcomes:
            check = outcome.check
            if check.kind == "strength":
                moves = any(depends(tree, field, self._stale) for tree in (check.demand, check.capacity, check.when))
                (self._moving if moves else self._fixed).append(outcome)

    def hopeless(self, rows: Rows) -> Mask:
        """Where a check fails that the input has no part in."""
        found = np.zeros(len(rows), dtype=bool)
        for outcome in self._fixed:
            found |= pick(outcome.ratio, rows) > 1
        return found

    def beyond_help(self, row: int) -> list[Check]:
        """Those checks, on one row."""
        return [outcome.check for outcome in self._fixed if pick(outcome.ratio, row) > 1]

    def ratio(self, rows: Rows, values: Floats | None = None) -> Floats:
        """The largest ratio among the checks that the input moves; infinite where one is unknown."""
        outcomes, at = self._moving, rows
        if values is not None:
            trial: Evaluation = self._evaluation.subset(rows, {self._field: values}, self._stale)
            outcomes = [Outcome(outcome.check, trial) for outcome in self._moving]
        worst = np.zeros(len(rows))
        for outcome in outcomes:
            ratio, unknown = (v if values is not None else pick(v, at) for v in (outcome.ratio, outcome.unknown))
            worst = np.fmax(worst, np.where(unknown, np.inf, ratio) if unknown.any() else ratio)
        return worst


def widest_spacing(verdicts: Verdicts, rows: Rows) -> Floats:
    """The widest spacing of each row's own stirrups that passes the strength checks; NaN where none does."""
    inputs, limits = verdicts.evaluation.inputs, verdicts.evaluation.code.fields["s"]
    found = np.full(len(rows), np.nan)
    trial = Trial(verdicts, "s")
    given = (pick(inputs.get("s", NAN), rows) > 0) & (pick(inputs.get("Aw", NAN), rows) > 0)
    some = np.flatnonzero(given & ~trial.hopeless(rows))
    if not len(some):
        return found
    rows = rows[some]
    now, ratio = 1 / pick(inputs["s"], rows), trial.ratio(rows)

    # Capacity is near to linear in the number of stirrups per length, so the search runs on 1/s.
    # Where it is in proportion, the first guess is the answer.
    guess = np.clip(now * ratio * (1 + _MARGIN), 1 / limits.high, 1 / limits.low)
    f_now, f_guess = _spare(ratio), _spare(trial.ratio(rows, 1 / guess))
    hit = np.abs(f_guess) <= _MARGIN / 2
    found[some[hit]] = 1 / guess[hit]
    rows, some = rows[~hit], some[~hit]
    now, guess, f_now, f_guess = (column[~hit] for column in (now, guess, f_now, f_guess))

    def spare(density: Floats, i: Rows) -> Floats:
        return _spare(trial.ratio(rows[i], 1 / density))

    short = f_guess < 0
    far = np.where(short, 1 / limits.low, 1 / limits.high)
    f_far = spare(far, np.arange(len(rows)))
    ends = np.where(short, f_guess, f_far), np.where(short, f_far, f_guess)
    with np.errstate(all="ignore"):
        secant = guess - f_guess * (guess - now) / (f_guess - f_now)
    below, above = np.where(short, guess, far), np.where(short, far, guess)
    found[some] = 1 / solve(spare, below, above, guess=secant, ends=ends, tolerance=_MARGIN / 2)
    return found


def _spare(ratio: Floats) -> Floats:
    return 1 / np.maximum(ratio, 1e-12) - (1 + _MARGIN)


def passing_bar(verdicts: Verdicts, rows: Rows, legs: Floats) -> Rows:
    """The smallest JIS size that passes with so many legs at each row's own spacing; 0 where none does."""
    trial, sizes = Trial(verdicts, "Aw"), np.zeros(len(rows), dtype=np.intp)
    open_ = ~trial.hopeless(rows)
    for size, area in JIS_AREAS.items():
        i = np.flatnonzero(open_ & (sizes == 0))
        if len(i):
            sizes[i[trial.ratio(rows[i], legs[i] * area) <= 1]] = size
    return sizes
