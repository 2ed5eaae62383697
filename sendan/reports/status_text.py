"""A verdict in the user's language."""

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Objects
from sendan.checks.verdicts import NOT_CHECKED, OK, STATUSES
from sendan.language import say


def status_text(status: int, badly_detailed: bool = False) -> str:
    if badly_detailed and status == OK:
        return say("pages.ok_but_detailing")
    return say("pages.not_checked") if status == NOT_CHECKED else STATUSES[status]


def status_words(status: NDArray[np.int8]) -> Objects:
    return np.array([status_text(each) for each in range(len(STATUSES))], dtype=object)[status]
