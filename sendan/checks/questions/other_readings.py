"""Checking rows under the other readings of their doubts. A row is OK only if it passes under every one.

| as read | another reading        | verdict                                  |
| OK      | OK                     | OK, and the sheet states the reading     |
| OK      | NG, or cannot be worked | NOT CHECKED, with the question           |
| NG      | any                    | NG, with the question where it would help |
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from sendan.arrays import NAN, Floats, Mask, Rows
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.verdicts import NG, NOT_CHECKED, OK
from sendan.rules.code import Code
from sendan.schedules.doubt import Doubt, Reading, Screen, Weight
from sendan.schedules.schedule import Schedule
from sendan.schedules.values.plausibility import is_absurd

# Past this many combinations of readings, the rows that are left are asked about rather than worked.
_MOST_COMBINATIONS = 300
# The verdicts, as read, of the rows on which each weight of doubt is tried.
_TRIED_ON = {
    Weight.OPEN: (OK, NG, NOT_CHECKED),
    Weight.SAFEGUARD: (OK,),
    Weight.HINT: (OK,),
    Weight.GAP: (NOT_CHECKED,),
    Weight.UNREAD_STEEL: (NG, NOT_CHECKED),
}


@dataclass(eq=False)
class Trial:
    """One reading's verdicts, row for row with its doubt. They count only where the reading is ``plausible``."""

    reading: Reading
    status: Rows
    ratio: Floats
    plausible: Mask


@dataclass(eq=False)
class Weighed:
    """A doubt with a trial of each reading. ``together`` marks the rows that fail only beside another doubt."""

    doubt: Doubt
    trials: list[Trial]
    together: Mask = field(init=False)

    def __post_init__(self) -> None:
        self.together = np.zeros(len(self.doubt.rows), dtype=bool)

    def _any(self, masks: list[Mask]) -> Mask:
        return np.asarray(
            np.logical_or.reduce([mask & trial.plausible for mask, trial in zip(masks, self.trials[1:], strict=True)])
        )

    @property
    def overturned(self) -> Mask:
        """OK as read, and not under some other reading."""
        return self._any([(self.trials[0].status == OK) & (trial.status != OK) for trial in self.trials[1:]])

    @property
    def helped(self) -> Mask:
        """NG as read and OK under another reading, or with no verdict as read and one under another."""
        own = self.trials[0].status
        return self._any(
            [np.where(own == NOT_CHECKED, t.status != NOT_CHECKED, t.status < own) for t in self.trials[1:]]
        )

    @property
    def moved(self) -> Mask:
        """Where some other reading gives a noticeably different ratio."""
        own = self.trials[0].ratio
        return self._any([~np.isclose(trial.ratio, own, rtol=0.005) for trial in self.trials[1:]])


class Weighing:
    """``status`` and ``ratio`` are the whole table's as read, and ``rows`` marks those that are under ``code``."""

    def __init__(self, schedule: Schedule, code: Code, strict: bool, status: Rows, ratio: Floats, rows: Mask) -> None:
        self._schedule, self._code, self._strict = schedule, code, strict
        self._status, self._ratio, self._rows = status, ratio, rows & ~schedule.unreadable
        self._combinations = 0

    def weigh(self, doubts: Sequence[Doubt]) -> list[Weighed]:
        weighed = [each for each in map(self._alone, doubts) if each]
        stopping = [each for each in weighed if each.doubt.weight != Weight.HINT]
        self._passing = self._status == OK
        for each in stopping:
            self._passing[each.doubt.rows[each.overturned]] = False
        if len(stopping) > 1:
            self._combine(stopping, [], np.flatnonzero(self._passing))
        # A hint stops no row, but it warns too where it would fail one beside other doubts' readings.
        for hint in (each for each in weighed if each not in stopping):
            for trial in hint.trials[1:] if stopping else ():
                self._combinations = 0
                self._combine(
                    stopping, [(hint, trial)], np.sort(hint.doubt.rows[trial.plausible & (trial.status == OK)])
                )
        return weighed

    def _alone(self, doubt: Doubt) -> Weighed | None:
        wanted = self._rows[doubt.rows] & np.isin(self._status[doubt.rows], _TRIED_ON[doubt.weight])
        if not wanted.any():
            return None
        doubt = doubt.only(np.flatnonzero(wanted))
        first, *others = doubt.readings
        trials = [Trial(first, self._status[doubt.rows], self._ratio[doubt.rows], np.ones(len(doubt.rows), dtype=bool))]
        judged = (trials[0].status != NOT_CHECKED) | (trials[0].status == NOT_CHECKED).all()
        for reading in others:
            status, ratio, possible = self._try(doubt.rows, [reading])
            if doubt.screen == Screen.NEVER:
                possible[:] = True
            elif doubt.screen == Screen.BY_COLUMN and 2 * possible[judged].sum() < judged.sum():
                possible[:] = False
            if reading.only_with:
                values = self._schedule.under(doubt.rows, [reading]).values
                possible &= ~np.isnan(reduce(np.fmax, (values.get(name, NAN) for name in reading.only_with)))
            trials.append(Trial(reading, status, ratio, possible))
        return Weighed(doubt, trials)

    def _try(self, rows: Rows, readings: Sequence[Reading]) -> tuple[Rows, Floats, Mask]:
        """Each row's status and ratio under some readings, and whether such a member could exist."""
        n = len(rows)
        if any(reading.values is None for reading in readings):
            return np.full(n, NOT_CHECKED), np.full(n, np.nan), np.ones(n, dtype=bool)
        completed = self._schedule.under(rows, readings)
        verdicts = LeastFavourable(self._code, completed.values, n, self._strict)
        status = np.where(completed.faulty, NOT_CHECKED, verdicts.status)
        possible = np.ones(n, dtype=bool) & ~completed.faulty & ~is_absurd(completed.values)
        return status, np.where(status == NOT_CHECKED, np.nan, verdicts.ratio), possible

    def _combine(self, left: list[Weighed], taken: list[tuple[Weighed, Trial]], rows: Rows) -> None:
        """Readings that each pass may fail together. Add each of those ``left`` in turn to those ``taken``."""
        for i, each in enumerate(left):
            for trial in each.trials[1:]:
                shared = np.intersect1d(rows, each.doubt.rows[trial.plausible], assume_unique=True)
                shared = shared[self._passing[shared]]
                if len(shared) and not any(_clash(trial.reading, other.reading) for _, other in taken):
                    more = [*taken, (each, trial)]
                    if taken:
                        self._try_together(more, shared)
                    if self._combinations <= _MOST_COMBINATIONS:
                        self._combine(left[i + 1 :], more, shared)

    def _try_together(self, taken: list[tuple[Weighed, Trial]], rows: Rows) -> None:
        places = [_places(each.doubt.rows, rows) for each, _ in taken]
        readings = [trial.reading.of_rows(at) for (_, trial), at in zip(taken, places, strict=True)]
        self._combinations += 1
        status, ratio, possible = self._try(
            rows, readings if self._combinations <= _MOST_COMBINATIONS else [Reading("", values=None)]
        )
        fails = (status != OK) & (possible | all(each.doubt.screen == Screen.NEVER for each, _ in taken))
        if taken[0][0].doubt.weight == Weight.HINT:
            taken, places = taken[:1], places[:1]
        else:
            self._passing[rows[fails]] = False
        for (each, trial), at in zip(taken, places, strict=True):
            trial.status[at[fails]], trial.ratio[at[fails]], each.together[at[fails]] = (
                status[fails],
                ratio[fails],
                True,
            )


def _clash(first: Reading, second: Reading) -> bool:
    """Two readings that each replace the same field cannot both be true."""
    return not (first.rescales or second.rescales) and bool(
        set(first.values or ()) & set(second.values or ()) - {"Vd.factor"}
    )


def _places(among: Rows, rows: Rows) -> Rows:
    order = np.argsort(among)
    return order[np.searchsorted(among, rows, sorter=order)]
