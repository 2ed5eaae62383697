"""The result of ``validate``, and its files."""

import pandas as pd

from sendan.checks.scoring.validation import Series, left_out_table, ratios_table, statistics_table
from sendan.remarks import Level
from sendan.reports.results_folder import Output
from sendan.results.result import Result, WriteOptions


class ValidationResult(Result):
    _command, _stem = "validate", "validation"

    def __init__(self, series: list[Series]) -> None:
        unreadable = any(each.schedule.table.remarks.has[Level.FAULT].any() for each in series)
        status = 2 if unreadable or not any(each.counted.any() for each in series) else 0
        super().__init__([each.schedule for each in series], status, [c for each in series for c in each.run.cautions])
        self._series = series

    def _table(self) -> pd.DataFrame:
        return ratios_table(self._series)

    def _details(self) -> dict[str, pd.DataFrame]:
        return {"statistics": statistics_table(self._series), "left_out": left_out_table(self._series)}

    def _tables(self) -> dict[str, pd.DataFrame]:
        details = {f"validation_{name}": table for name, table in self._details().items()}
        return {self._stem: self._table()} | details

    def _displayed(self) -> tuple[str, pd.DataFrame]:
        return 'details["statistics"]', self._details()["statistics"]

    def _write(self, output: Output, options: WriteOptions) -> None:
        from sendan.reports.pages.validation_page import validation_page

        if "html" in options.formats:
            output.text("validation.html", validation_page(self._series, options.project))
