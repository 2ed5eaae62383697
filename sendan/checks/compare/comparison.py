"""The same rows under several codes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from sendan.arrays import Mask, Rows
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.compare.compared_members import ComparedMembers
from sendan.checks.compare.step_shares import Share, one_sided, shares
from sendan.checks.one_topic import only
from sendan.checks.questions.questions import once_each
from sendan.checks.ranking import SEVERITY
from sendan.checks.result_table import message_column, place_columns, topic_ratio_columns, verdict_columns
from sendan.checks.run import Part, Run
from sendan.checks.verdicts import NOT_CHECKED, Verdicts
from sendan.rules.code import CheckKind, Code, Topic
from sendan.rules.evaluation import Evaluation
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
            pd.DataFrame(
                verdict_columns(run) | {"message": message_column(run)} | place_columns(run) | topic_ratio_columns(run)
            )
            for run in self.runs
        ]
        if any(run.topic_ratios for run in self.runs):
            for frame, run in zip(frames, self.runs, strict=True):
                frame["shear_ratio"] = run.topic_ratios.get(Topic.SHEAR, run.ratio)
        table = pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)
        return table.fillna({Topic.FAILURE_MODE.value: ""})

    @cached_property
    def ranked(self) -> Rows:
        """The rows whose verdict changes, then the rest, each the worst first."""
        ratio = np.nan_to_num(np.array([run.ratio for run in self.runs])).max(axis=0)
        return np.lexsort((-ratio, -SEVERITY[self.statuses].max(axis=0), ~self.changed))

    @cached_property
    def members(self) -> ComparedMembers:
        return ComparedMembers(self.runs)

    @cached_property
    def by_topic(self) -> list[dict[Topic, Verdicts]]:
        """For each code, the verdicts that each of its topics would give alone."""
        return [{topic: _alone(topic, run.parts[0]) for topic in run.parts[0].code.topics} for run in self.runs]

    @cached_property
    def why(self) -> list[list[Share]]:
        """For each later code, the steps that differ from the first's."""
        return [list(self._shares(other)) for other in range(1, len(self.runs))]

    def _shares(self, other: int) -> Iterator[Share]:
        checked = (self.statuses[[0, other]] != NOT_CHECKED).all(axis=0)
        for topic in Topic:
            a, b = (self.by_topic[i].get(topic) for i in (0, other))
            if a and b:
                yield from shares(a, b, checked & ((a.governing >= 0) | (b.governing >= 0)))
            elif (a or b) and topic != Topic.FAILURE_MODE:
                yield one_sided(topic, a, b, checked)


def _alone(topic: Topic, part: Part) -> Verdicts:
    """Shear keeps the face and forces that give the row's ``capacity``. Any other topic takes its own worst."""
    verdicts = part.verdicts
    evaluation = verdicts.evaluation
    if part.code.topics == (topic,):
        return verdicts
    if topic == Topic.SHEAR:
        return Verdicts(Evaluation(only(topic, evaluation.code), evaluation.inputs, evaluation.n))
    code = only(topic, part.code)
    # A classification is explained as a strength check is.
    checks = [replace(check, kind=CheckKind.STRENGTH) if check.classes else check for check in code.checks]
    return LeastFavourable(replace(code, checks=tuple(checks), remarks=()), verdicts.given, evaluation.n)
