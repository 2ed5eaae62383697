"""What the results of ``check`` and ``compare`` share."""

import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property

import pandas as pd

from sendan.checks.annotated_frame import annotated, frame_of
from sendan.checks.members import Members
from sendan.checks.questions.questions import Question
from sendan.checks.questions.unused_options import unused_option_warnings
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports.csv_and_json import write_csv
from sendan.reports.results_folder import Output
from sendan.results.result import Result


class MembersResult(Result):
    """A result that has a verdict for each member. ``title`` is the job file's title block."""

    _formats = ("html", "xlsx", "csv")

    def __init__(self, runs: Sequence[Run], questions: list[Question], title: Mapping[str, str]) -> None:
        schedule, options = runs[0].schedule, runs[0].schedule.options
        if options.set or options.map or options.answer:
            schedule.warnings += unused_option_warnings(schedule, {name for run in runs for name in run.inputs_read()})
        status = max(int(run.status.max()) for run in runs)
        super().__init__([schedule], status, [caution for run in runs for caution in run.cautions])
        self._runs, self.questions, self._title = runs, questions, title
        grid = frame_of(schedule)
        misaligned = grid is not None and not grid.original.index.equals(pd.RangeIndex(len(grid.original)))
        self._index_warnings = [say("checks.other_index")] if misaligned else []
        self.warnings += self._index_warnings
        if options.require_confirmed and self._an_ok_rests_on_unread_items():
            self.exit_status = NOT_CHECKED
            self.warnings.append(say("unread.required"))

    @cached_property
    def _members(self) -> Members:
        """The members under the first code."""
        return Members(self._runs[0])

    def _an_ok_rests_on_unread_items(self) -> bool:
        """The first code's list is the one that the reports show, so it is built only once."""
        return self._members.unread.an_ok_rests_on_it or any(
            Members(run).unread.an_ok_rests_on_it for run in self._runs[1:]
        )

    def _write_tables(self, output: Output, suffixes: list[str]) -> None:
        super()._write_tables(output, suffixes)
        if self._members.unread.items:
            with output.open("unread.csv") as stream:
                write_csv(stream, self._members.unread.table())

    def _before_table(self) -> None:
        for text in self._index_warnings:
            warnings.warn(text, stacklevel=4)

    def _annotated(self) -> pd.DataFrame:
        return annotated(self._runs)
