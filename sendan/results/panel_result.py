"""The result of ``panel``, and its files."""

import pandas as pd

from sendan.language import say
from sendan.reports.results_folder import Output
from sendan.responses.panels import Panels
from sendan.results.result import Result, WriteOptions


class PanelResult(Result):
    _command, _stem = "panel", "panels"

    def __init__(self, panels: Panels, credit: str) -> None:
        status = 0 if all(result.response for result in panels.results) else 2
        super().__init__([panels.schedule], status, [say("pages.panels_caution")])
        self._panels, self._credit = panels, credit

    def _table(self) -> pd.DataFrame:
        return self._panels.table()

    def _details(self) -> dict[str, pd.DataFrame]:
        return {"histories": self._panels.histories()}

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {self._stem: self._table()} | self._details()

    def _write(self, output: Output, options: WriteOptions) -> None:
        from sendan.reports.pages.panels_page import panels_page

        if "html" in options.formats:
            output.text("panels.html", panels_page(self._panels, options.project, self._credit))
