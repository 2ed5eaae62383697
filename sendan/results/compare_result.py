"""The result of ``compare``, and its files."""

from collections.abc import Mapping

import pandas as pd

from sendan.checks.compare.comparison import Comparison
from sendan.reports.results_folder import Output
from sendan.results.members_result import MembersResult
from sendan.results.result import WriteOptions


class CompareResult(MembersResult):
    _command, _stem = "compare", "compare"

    def __init__(self, comparison: Comparison, title: Mapping[str, str]) -> None:
        super().__init__(comparison.runs, comparison.questions, title)
        self._comparison = comparison

    def _table(self) -> pd.DataFrame:
        return self._comparison.table()

    def _details(self) -> dict[str, pd.DataFrame]:
        from sendan.reports.why_table import why_frame

        return {"why": why_frame(self._comparison), "unread": self._members.unread.table()}

    def _display(self) -> str:
        from sendan.reports.pages.notebook.displays import comparison_display

        return comparison_display(self._comparison, self.warnings)

    def _write(self, output: Output, options: WriteOptions) -> None:
        if "xlsx" in options.formats:
            from sendan.reports.excel.compare_workbook import write_comparison_workbook

            with output.open("compare.xlsx") as stream:
                write_comparison_workbook(stream, self._comparison, options.project)
        if "html" in options.formats:
            from sendan.reports.pages.compare.compare_page import comparison_page

            output.text("compare.html", comparison_page(self._comparison, options.project))
