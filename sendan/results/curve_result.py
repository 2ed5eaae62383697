"""The result of ``curve``, and its files."""

import pandas as pd

from sendan.language import say
from sendan.reports.results_folder import Output
from sendan.responses.curves import Curves
from sendan.results.result import Result, WriteOptions


class CurveResult(Result):
    _command, _stem = "curve", "curves"

    def __init__(self, curves: Curves) -> None:
        faults = [f"{name}: {text}" for name, text in curves.faults]
        super().__init__([curves.schedule], 2 if faults else 0, [say("pages.curves_caution"), *faults])
        self._curves = curves

    def _table(self) -> pd.DataFrame:
        return self._curves.table()

    def _details(self) -> dict[str, pd.DataFrame]:
        return {"summary": self._curves.summary()}

    def _displayed(self) -> tuple[str, pd.DataFrame]:
        return 'details["summary"]', self._details()["summary"]

    def _write(self, output: Output, options: WriteOptions) -> None:
        from sendan.reports.pages.curves_page import curves_page

        if "html" in options.formats:
            output.text("curves.html", curves_page(self._curves, options.project))
