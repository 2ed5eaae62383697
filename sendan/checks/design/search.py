"""For each section, the first of its candidates that passes under all its load cases.

Capacity does not always rise with the stirrups, so no candidate is passed over untried. Most are ruled out on one row,
the one that last failed. What then passes on every row is written into a copy of the schedule, which is read and
checked again.
"""

from collections.abc import Sequence

import numpy as np

from sendan.arrays import Floats, Mask, Rows
from sendan.checks.design.edited_schedule import check_edited
from sendan.checks.design.sections import Section
from sendan.checks.design.trials import Stirrups, Trials
from sendan.checks.run import Run
from sendan.checks.verdicts import OK
from sendan.units.stirrup_notation import Arrangement

_CANDIDATES_AT_ONCE = 12


class Search:
    """``candidates`` has a list for each section, in order of preference. Sections may share one list.

    ``found`` has each section's answer, or None, and ``ratio`` its largest ratio with it. ``is_confirmed`` marks the
    answers that were checked in the edited schedule.
    """

    def __init__(
        self,
        run: Run,
        sections: Sequence[Section],
        candidates: Sequence[Sequence[Arrangement]],
        strict: bool,
        read_again: bool = True,
    ) -> None:
        self._run, self._sections, self._strict = run, sections, strict
        self.trials = Trials(run, strict)
        self._arrangements: list[Arrangement] = []
        starts: dict[int, int] = {}
        for listed in candidates:
            if id(listed) not in starts:
                starts[id(listed)] = len(self._arrangements)
                self._arrangements += listed
        self._stirrups = Stirrups.of(self._arrangements)
        self._next: Rows = np.array([starts[id(listed)] for listed in candidates], dtype=np.intp)
        self._end: Rows = self._next + np.array(list(map(len, candidates)), dtype=np.intp)
        self.ratio: Floats = np.full(len(sections), np.nan)
        writable = [
            read_again and bool(listed) and section.rewritten(listed[0]) is not None
            for section, listed in zip(sections, candidates, strict=True)
        ]
        self.is_confirmed: Mask = np.array(writable, dtype=bool)
        self._hardest: Rows = np.zeros(len(sections), dtype=np.intp)
        open_ = self._with_candidates(np.arange(len(sections)))
        if len(open_):
            rows, owners = self._rows_of(open_)
            self._note_hardest(rows, owners, run.ratio[rows])
        while len(open_):
            while len(open_):
                open_ = self._try_every_row(self._try_hardest_row(open_))
            open_ = self._confirm()
        self.found = [
            self._arrangements[place] if place < end else None
            for place, end in zip(self._next.tolist(), self._end.tolist(), strict=True)
        ]
        self.ratio[self._next >= self._end] = np.nan

    def _with_candidates(self, sections: Rows) -> Rows:
        return sections[self._next[sections] < self._end[sections]]

    def _rows_of(self, sections: Rows) -> tuple[Rows, Rows]:
        """Some sections' rows, and the section of each."""
        rows = [self._sections[i].rows for i in sections.tolist()]
        return np.concatenate([np.arange(0), *rows]), np.repeat(sections, np.array(list(map(len, rows)), dtype=np.intp))

    def _note_hardest(self, rows: Rows, owners: Rows, ratio: Floats) -> None:
        ratio, largest = np.nan_to_num(ratio, nan=np.inf), np.full(len(self._sections), -np.inf)
        np.maximum.at(largest, owners, ratio)
        is_hardest = ratio == largest[owners]
        self._hardest[owners[is_hardest]] = rows[is_hardest]

    def _try_hardest_row(self, sections: Rows) -> Rows:
        """Move each section on to a candidate that passes on that row. Gives the sections that have one."""
        left = sections
        while len(left):
            owners = np.repeat(left, _CANDIDATES_AT_ONCE)
            places = self._next[owners] + np.tile(np.arange(_CANDIDATES_AT_ONCE), len(left))
            owners, places = owners[places < self._end[owners]], places[places < self._end[owners]]
            passes, _ = self.trials.passing(self._hardest[owners], self._stirrups.at(places), self.is_confirmed[owners])
            self._next[left] += _CANDIDATES_AT_ONCE
            np.minimum.at(self._next, owners[passes], places[passes])
            left = self._with_candidates(np.setdiff1d(left, owners[passes]))
        return self._with_candidates(sections)

    def _try_every_row(self, sections: Rows) -> Rows:
        rows, owners = self._rows_of(sections)
        stirrups = self._stirrups.at(self._next[owners])
        return self._record(rows, owners, *self.trials.passing(rows, stirrups, self.is_confirmed[owners]))

    def _record(self, rows: Rows, owners: Rows, passes: Mask, ratio: Floats) -> Rows:
        """Keep the ratios, and move each section that fails past its candidate. Gives those that have more."""
        self.ratio[owners] = np.nan
        np.fmax.at(self.ratio, owners, ratio)
        self._note_hardest(rows[~passes], owners[~passes], ratio[~passes])
        failing = np.unique(owners[~passes])
        self._next[failing] += 1
        return self._with_candidates(failing)

    def _confirm(self) -> Rows:
        """Check the edited schedule, and give the sections whose search must go on."""
        sections = self._with_candidates(np.flatnonzero(self.is_confirmed))
        if not len(sections):
            return sections
        edits = [self._sections[i].rewritten(self._arrangements[self._next[i]]) for i in sections.tolist()]
        unwritable = sections[np.array([each is None for each in edits])]
        if len(unwritable):
            self._next[unwritable] += 1
            return self._with_candidates(sections)
        again = check_edited(self._run, [each for some in edits for each in some or ()], self._strict)
        if again is None:
            self.is_confirmed[:] = False
            return sections
        rows, owners = self._rows_of(sections)
        return self._record(rows, owners, again.status[rows] == OK, again.ratio[rows])
