"""Members under several codes. A member's verdict is that of its worst case, which may differ from code to code."""

from collections.abc import Sequence

import numpy as np

from sendan.arrays import Column, Mask, Rows
from sendan.checks.members import member_numbers
from sendan.checks.ranking import SEVERITY
from sendan.checks.run import Run


class ComparedMembers:
    """Each array has a row for each code and a column for each member. Changed verdicts come first, then the worst.

    ``worst`` is the schedule row that governs under a code. ``shown`` is the one used to compare it with the first
    code.
    """

    def __init__(self, runs: Sequence[Run]) -> None:
        self._of_row = of_row = member_numbers(runs[0].schedule.table)
        statuses, ratios = np.array([run.status for run in runs]), np.nan_to_num([run.ratio for run in runs])
        severities = SEVERITY[statuses]
        worst = np.array([self._best(ratio, severity) for ratio, severity in zip(ratios, severities, strict=True)])
        status, ratio = np.take_along_axis(statuses, worst, axis=1), np.take_along_axis(ratios, worst, axis=1)
        typical = statuses == status[:, of_row]
        shown = [
            self._best(ratios[[0, i]].max(axis=0), severities[[0, i]].max(axis=0), typical[0] & typical[i])
            for i in range(len(runs))
        ]
        changed = (status != status[0]).any(axis=0)
        some_case = np.bincount(of_row, (statuses != statuses[0]).any(axis=0)) > 0
        order = np.lexsort((-ratio.max(axis=0), -SEVERITY[status].max(axis=0), ~some_case, ~changed))
        self.worst: Rows = worst[:, order]
        self.shown: Rows = np.array(shown)[:, order]
        self.status = status[:, order]
        self.turned: Mask = self.status != self.status[0]
        self.changed: Mask = changed[order]
        #: Some case changes its verdict, but the member keeps its own.
        self.changed_in_part: Mask = (some_case & ~changed)[order]

    def __len__(self) -> int:
        return len(self.changed)

    def counts(self) -> list[list[int]]:
        """How many members have each status, under each code."""
        return [np.bincount(status, minlength=3).tolist() for status in self.status]

    def _best(self, *keys: Column) -> Rows:
        """Each member's row with the greatest keys, of which the last counts most."""
        order = np.lexsort((*(-key.astype(float) for key in keys), self._of_row))
        return order[np.flatnonzero(np.diff(self._of_row[order], prepend=-1))]
