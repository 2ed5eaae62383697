"""The spacing at which a ratio comes down to 1, for many rows at once.

Each trial runs a code again, so the guesses follow the forms that capacity takes. On a smooth stretch they are exact.
Whatever the form, the answer is a spacing that was tried and passed.
"""

from collections.abc import Callable

import numpy as np

from sendan.arrays import Floats, Rows, copy_where, only_where
from sendan.rules.expressions.arithmetic import CLOSE

# The search aims this far inside the limit, and stops within half of it: its answer always passes.
_MARGIN = 2e-10
_AIM = 1 - _MARGIN
_MAX_ROUNDS = 200
# Two ratios this near are the same, but for rounding.
_LEVEL = 1e-13


def passing_spacing(ratio_at: Callable[[Rows, Floats], Floats], s: Floats, ratio: Floats, closest: float) -> Floats:
    """For rows that fail at ``s`` with ``ratio``, the spacing at which they come to pass; NaN if ``closest`` fails too.

    ``ratio_at(rows, spacings)`` is asked only about the rows still unsolved.
    """
    found, search = np.full(len(s), np.nan), _Search(s, ratio, closest)
    for tried in range(_MAX_ROUNDS):
        if not len(search.rows):
            break
        with np.errstate(all="ignore"):
            spacing = search.next_spacing(tried)
        ratio = ratio_at(search.rows, spacing)
        with np.errstate(invalid="ignore"):
            search.record(spacing, ratio)
        on_target = np.abs(ratio - _AIM) <= _MARGIN / 2
        at_a_jump = search.passing >= search.failing * (1 - CLOSE)
        solved = np.flatnonzero(on_target | at_a_jump)
        # Stay just inside a jump, so that the spacing still passes once it is rounded for printing.
        found[search.rows[solved]] = np.where(on_target[solved], spacing[solved], search.passing[solved] * (1 - CLOSE))
        search.keep(np.flatnonzero(~(on_target | at_a_jump) & (search.failing > closest)))
    return found


class _Search:
    """The unsolved rows. Each answer lies between ``passing``, which is 0 until some spacing passes, and ``failing``.

    ``s`` and ``ratio`` are the latest trial, and ``s_before`` and ``ratio_before`` the one before it. A ratio is NaN
    if it lies on a level stretch, as where the web crushes, since that says nothing of how far off the answer is.
    """

    def __init__(self, s: Floats, ratio: Floats, closest: float) -> None:
        self._closest, self.rows = closest, np.arange(len(s))
        self.s = self.s_before = s
        self.ratio = self.ratio_before = ratio
        self.passing, self.failing = np.zeros(len(s)), s.copy()
        self._at_passing, self._at_failing = np.full(len(s), np.nan), ratio.copy()
        self._last_step = self._step_before = np.full(len(s), np.inf)

    def next_spacing(self, tried: int) -> Floats:
        in_proportion = self.s * _AIM / self.ratio
        if not tried:
            return np.fmax(in_proportion, self._closest)
        form = _with_best_angle if tried > 1 else _with_concrete
        guess = form(self.s, self.ratio, self.s_before, self.ratio_before)
        copy_where(guess, in_proportion, np.isnan(self.ratio_before))
        np.maximum(guess, self._closest, out=guess)
        converging = np.abs(guess - self.s) < self._step_before / 2
        poor = np.flatnonzero(~((guess > self.passing) & (guess < self.failing) & converging))
        guess[poor] = np.maximum(np.sqrt(self.passing[poor] * self.failing[poor]), self._closest)
        return guess

    def record(self, s: Floats, ratio: Floats) -> None:
        level = (np.abs(ratio - self._at_passing) < _LEVEL) | (np.abs(ratio - self._at_failing) < _LEVEL)
        self._step_before, self._last_step = self._last_step, np.abs(s - self.s)
        self.s_before, self.ratio_before, self.s, self.ratio = self.s, self.ratio, s, only_where(~level, ratio)
        passes, fails = np.flatnonzero(ratio <= _AIM), np.flatnonzero(ratio > _AIM)
        self.passing[passes], self._at_passing[passes] = s[passes], ratio[passes]
        self.failing[fails], self._at_failing[fails] = s[fails], ratio[fails]

    def keep(self, some: Rows) -> None:
        """Go on with only some of the rows."""
        if len(some) < len(self.rows):
            vars(self).update({name: own[some] for name, own in vars(self).items() if isinstance(own, np.ndarray)})


def _with_concrete(s: Floats, ratio: Floats, s_before: Floats, ratio_before: Floats) -> Floats:
    """The answer where capacity is Vc + k/s, so that s/ratio is linear in s."""
    here = s / ratio
    slope = (here - s_before / ratio_before) / (s - s_before)
    return (here - slope * s) / (1 / _AIM - slope)


def _with_best_angle(s: Floats, ratio: Floats, s_before: Floats, ratio_before: Floats) -> Floats:
    """The answer where the struts take the angle that gives most capacity, so that (s/ratio)² is linear in s."""
    here = np.square(s / ratio)
    slope = (here - np.square(s_before / ratio_before)) / (s - s_before)
    half = slope * (_AIM**2 / 2)
    return np.asarray(half + np.sqrt(half * half + (here - slope * s) * _AIM**2))
