"""The result of ``design``, and its files."""

from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from sendan.checks.design.proposals import Design
from sendan.checks.members import Members
from sendan.checks.questions.unused_options import unused_option_warnings
from sendan.checks.unread import Unread
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports.csv_and_json import write_csv
from sendan.reports.results_folder import Output
from sendan.results.result import Result, WriteOptions


class DesignResult(Result):
    _command, _stem = "design", "design"

    def __init__(self, design: Design, title: Mapping[str, str]) -> None:
        run, options = design.run, design.run.schedule.options
        super().__init__([run.schedule], max(each.status for each in design.proposals), run.cautions)
        self._design, self._title, self.questions = design, title, run.questions
        if options.set or options.map or options.answer:
            self.warnings += unused_option_warnings(run.schedule, run.inputs_read() | design.inputs_read)
        if options.require_confirmed and self._unread.unconfirmed:
            self.exit_status = NOT_CHECKED
            self.warnings.append(say("unread.required"))

    @cached_property
    def _unread(self) -> Unread:
        return Members(self._design.run).unread

    def _table(self) -> pd.DataFrame:
        return self._design.table()

    def _details(self) -> dict[str, pd.DataFrame]:
        return {"unread": self._unread.table()}

    def _write(self, output: Output, options: WriteOptions) -> None:
        if self._unread.items:
            with output.open("unread.csv") as stream:
                write_csv(stream, self._unread.table())
        if "html" in options.formats:
            from sendan.reports.pages.design_page import design_page

            output.text("design.html", design_page(self._design, self._unread, self.warnings, options.project))
