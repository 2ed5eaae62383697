"""The same rows under several codes."""

from functools import cached_property

import numpy as np
import pandas as pd

from sendan.arrays import Mask, Rows
from sendan.checks.compare.compared_members import ComparedMembers
from sendan.checks.compare.step_shares import Share, shares
from sendan.checks.questions.questions import once_each
from sendan.checks.ranking import SEVERITY
from sendan.checks.result_table import message_column, place_columns, verdict_columns
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED
from sendan.rules.code import Code
from sendan.schedules.schedule import Schedule


class Comparison:
    """Each later code is set against the first."""

    def __init__(self, schedule: Schedule, codes: list[Code], strict: bool) -> None:
        self.schedule, self.codes = schedule, codes
        self.runs = [Run(schedule, {code: np.arange(schedule.table.n)}, strict, sizing=False) for code in codes]
        self.statuses = np.array([run.status for run in self.runs])
        self.questions = once_each(question for run in self.runs for question in run.questions)
        self.changed: Mask = (self.statuses != self.statuses[0]).any(axis=0)

    def table(self) -> pd.DataFrame:
        """A row for each input row and code."""
        frames = [
            pd.DataFrame(verdict_columns(run) | {"message": message_column(run)} | place_columns(run))
            for run in self.runs
        ]
        return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)

    @cached_property
    def ranked(self) -> Rows:
        """The rows whose verdict changes, then the rest, each the worst first."""
        ratio = np.nan_to_num(np.array([run.ratio for run in self.runs])).max(axis=0)
        return np.lexsort((-ratio, -SEVERITY[self.statuses].max(axis=0), ~self.changed))

    @cached_property
    def members(self) -> ComparedMembers:
        return ComparedMembers(self.runs)

    @cached_property
    def why(self) -> list[list[Share]]:
        """For each later code, the steps that differ from the first's."""
        first = self.runs[0]
        return [
            shares(
                first.parts[0].verdicts,
                run.parts[0].verdicts,
                (first.status != NOT_CHECKED) & (run.status != NOT_CHECKED),
            )
            for run in self.runs[1:]
        ]
