"""Which rows are the worst."""

import numpy as np

from sendan.arrays import Rows
from sendan.checks.run import Run
from sendan.checks.verdicts import NG, NOT_CHECKED, OK, STATUSES

# By status: an NG case governs; then one that was not checked, since a member is OK only when all its cases are.
SEVERITY = np.array([{OK: 0, NOT_CHECKED: 1, NG: 2}[status] for status in range(len(STATUSES))], np.int8)


def worst_first(run: Run) -> Rows:
    return np.lexsort((-np.nan_to_num(run.ratio), -SEVERITY[run.status]))
