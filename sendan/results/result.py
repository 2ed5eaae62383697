"""What the functions of ``api`` return: tables, and the means to write the reports.

The modules of ``reports`` are imported as they are needed, so that a run that writes only CSV does not wait for them.
"""

import itertools
import os
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from sendan import progress
from sendan.checks.annotating import annotated, frame_of
from sendan.checks.asking.misfits import idle_options
from sendan.checks.asking.questions import Question
from sendan.checks.comparing.comparison import Comparison
from sendan.checks.members import Members
from sendan.checks.result_table import results_table
from sendan.checks.run import Run
from sendan.checks.scoring.validation import Series, left_out_table, ratios_table, statistics_table
from sendan.errors import SendanError
from sendan.language import brief, current, language, say
from sendan.reports.csv_and_json import write_csv, write_json
from sendan.reports.folder import Output, writing
from sendan.reports.title_block import Project
from sendan.responses.curves import Curves
from sendan.responses.panels import Panels
from sendan.schedules.schedule import Schedule

if TYPE_CHECKING:
    from rich.console import Console

MAX_SHEETS = 5000
_TABLE_WRITERS = {"csv": write_csv, "json": write_json}


@dataclass(frozen=True)
class _Request:
    formats: set[str]
    sheets: str
    max_sheets: int
    project: Project


def _choose(option: str, value: str, choices: Iterable[str]) -> str:
    if value not in choices:
        raise SendanError(say("commands.bad_choice", option=option, value=brief(value), choices=", ".join(choices)))
    return value


class Result(ABC):
    """The outcome of ``check``, ``compare``, ``validate``, ``curve`` or ``panel``."""

    _command: str
    _stem: str
    _formats: tuple[str, ...] = ("html", "csv")

    def __init__(self, schedules: Sequence[Schedule], exit_status: int, cautions: Iterable[str] = ()) -> None:
        self._schedules, self._lang = schedules, current()
        #: What the command would exit with: 0 all OK, 1 some NG, 2 some row not checked.
        self.exit_status = exit_status
        #: What concerns the files or the codes as a whole. What concerns a row is in the table.
        self.warnings = list(dict.fromkeys([*cautions, *(text for each in schedules for text in each.warnings)]))

        #: The doubts on which some verdict turns.
        self.questions: list[Question] = []
        self._runs: Sequence[Run] = ()
        self._title: Mapping[str, str] = {}
        self._misaligned = ""

    def _of_members(self, runs: Sequence[Run], questions: list[Question], title: Mapping[str, str]) -> None:
        """What ``check`` and ``compare`` add."""
        schedule = runs[0].schedule
        self._runs, self.questions, self._title = runs, questions, title
        if schedule.options.set or schedule.options.map or schedule.options.answer:
            schedule.warnings += idle_options(schedule, {name for run in runs for name in run.inputs_read()})
            self.warnings = list(dict.fromkeys([*self.warnings, *schedule.warnings]))
        grid = frame_of(schedule)
        if grid and not grid.original.index.equals(pd.RangeIndex(len(grid.original))):
            self._misaligned = say("checks.other_index")
            self.warnings.append(self._misaligned)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The rows of the command's main CSV file, indexed from 0."""
        if self._misaligned:
            warnings.warn(self._misaligned, stacklevel=3)
        with language(self._lang):
            return self._table()

    @cached_property
    def annotated(self) -> pd.DataFrame:
        """A copy of the DataFrame that was checked, with its own index, and the verdict's columns added."""
        with language(self._lang):
            if not self._runs:
                raise SendanError(say("checks.not_a_frame"))
            return annotated(self._runs)

    @cached_property
    def details(self) -> Mapping[str, pd.DataFrame]:
        """The command's other tables, by name."""
        with language(self._lang):
            return self._details()

    def write(
        self,
        out: str | os.PathLike[str],
        *,
        format: str | Sequence[str] | None = None,
        sheets: str = "governing",
        max_sheets: int = MAX_SHEETS,
        project: str = "",
        prepared_by: str = "",
        checked_by: str = "",
        date: str = "",
    ) -> list[Path]:
        """Write the reports into a folder, whole or not at all, and return their paths."""
        with language(self._lang):
            named = self._formats if format is None else format.split(",") if isinstance(format, str) else format
            formats = {_choose("--format", name.strip().lower(), (*self._formats, "json")) for name in named}
            which = _choose("--sheets", sheets, ("governing", "failed", "all"))
            typed = {"project": project, "prepared_by": prepared_by, "checked_by": checked_by, "date": date}
            title = Project(*(text or self._title.get(name, "") for name, text in typed.items()))
            request = _Request(formats, which, max(max_sheets, 0), title)
            inputs = [source.path for schedule in self._schedules for source in schedule.sources]
            with writing(Path(out), self._command, inputs) as output:
                self._write_tables(output, [suffix for suffix in _TABLE_WRITERS if suffix in formats])
                self._write(output, request)
            return [Path(out, name) for name in output.names if not name.startswith(".")]

    def __repr__(self) -> str:
        return f"<sendan {self._command}: {len(self._table()):,} rows, exit status {self.exit_status}>"

    def _write_tables(self, output: Output, suffixes: list[str]) -> None:
        tables = self._tables() if suffixes else {}
        for suffix, name in itertools.product(suffixes, tables):
            progress.report(say("commands.writing", file=f"{name}.{suffix}"))
            with output.open(f"{name}.{suffix}") as stream:
                _TABLE_WRITERS[suffix](stream, tables[name])

    def _tables(self) -> dict[str, pd.DataFrame]:
        """The tables that are written as files. They are made afresh: a caller may have changed its own."""
        return {self._stem: self._table()}

    def _details(self) -> dict[str, pd.DataFrame]:
        return {}

    @abstractmethod
    def _table(self) -> pd.DataFrame: ...

    @abstractmethod
    def _write(self, output: Output, request: _Request) -> None: ...

    @abstractmethod
    def _show(self, console: "Console") -> None: ...


class CheckResult(Result):
    _command, _stem, _formats = "check", "results", ("html", "xlsx", "csv")

    def __init__(self, run: Run, title: Mapping[str, str]) -> None:
        super().__init__([run.schedule], int(run.status.max()), run.cautions)
        self._of_members([run], run.questions, title)
        self._run = run

    @cached_property
    def _members(self) -> Members:
        return Members(self._run)

    def _table(self) -> pd.DataFrame:
        return results_table(self._run)

    def _details(self) -> dict[str, pd.DataFrame]:
        return {"governing": self._table().iloc[self._members.governing]}

    def _write(self, output: Output, request: _Request) -> None:
        if "xlsx" in request.formats:
            from sendan.reports.excel.results_workbook import write_workbook

            progress.report(say("commands.writing", file="results.xlsx"))
            with output.open("results.xlsx") as stream:
                write_workbook(stream, self._members, request.project, max(request.max_sheets, MAX_SHEETS))
        if "html" in request.formats:
            from sendan.reports.pages.index_page import write_pages
            from sendan.reports.pages.sheet.sheet_page import Sheets, choose_rows

            progress.report(say("commands.writing", file="index.html"))
            rows, left_out = choose_rows(self._members, request.sheets, request.max_sheets)
            if left_out and (warning := say("pages.sheets_left_out", count=left_out)) not in self.warnings:
                self.warnings.append(warning)
            write_pages(output, Sheets(self._members, rows, request.project), left_out)

    def _show(self, console: "Console") -> None:
        from sendan.cli.terminal import show_check

        show_check(console, self._members, self.warnings)


class CompareResult(Result):
    _command, _stem, _formats = "compare", "compare", ("html", "xlsx", "csv")

    def __init__(self, comparison: Comparison, title: Mapping[str, str]) -> None:
        cautions = [caution for run in comparison.runs for caution in run.cautions]
        super().__init__([comparison.schedule], int(comparison.statuses.max()), cautions)
        self._of_members(comparison.runs, comparison.questions, title)
        self._comparison = comparison

    def _table(self) -> pd.DataFrame:
        return self._comparison.table()

    def _details(self) -> dict[str, pd.DataFrame]:
        from sendan.reports.pages.compare_page import why_table

        return {"why": why_table(self._comparison)}

    def _write(self, output: Output, request: _Request) -> None:
        from sendan.reports.pages.compare_page import comparison_page, write_comparison_workbook

        if "xlsx" in request.formats:
            with output.open("compare.xlsx") as stream:
                write_comparison_workbook(stream, self._comparison, self._details()["why"])
        if "html" in request.formats:
            output.text("compare.html", comparison_page(self._comparison, request.project))

    def _show(self, console: "Console") -> None:
        from sendan.cli.terminal import show_comparison

        show_comparison(console, self._comparison, self.warnings)


class ValidationResult(Result):
    _command, _stem = "validate", "validation"

    def __init__(self, series: list[Series]) -> None:
        unreadable = any(each.schedule.table.remarks.has["fault"].any() for each in series)
        status = 2 if unreadable or not any(each.counted.any() for each in series) else 0
        super().__init__([each.schedule for each in series], status, [c for each in series for c in each.run.cautions])
        self._series = series

    def _table(self) -> pd.DataFrame:
        return ratios_table(self._series)

    def _details(self) -> dict[str, pd.DataFrame]:
        return {"statistics": statistics_table(self._series), "left_out": left_out_table(self._series)}

    def _tables(self) -> dict[str, pd.DataFrame]:
        return super()._tables() | {f"validation_{name}": table for name, table in self._details().items()}

    def _write(self, output: Output, request: _Request) -> None:
        from sendan.reports.pages.validation_page import validation_page

        if "html" in request.formats:
            output.text("validation.html", validation_page(self._series, request.project))

    def _show(self, console: "Console") -> None:
        from sendan.cli.terminal import show_validation

        show_validation(console, self._series, self.warnings)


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

    def _write(self, output: Output, request: _Request) -> None:
        from sendan.reports.pages.panels_page import curves_page

        if "html" in request.formats:
            output.text("curves.html", curves_page(self._curves, request.project))

    def _show(self, console: "Console") -> None:
        from sendan.cli.terminal import show_curves

        show_curves(console, self._curves, self.warnings)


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
        return super()._tables() | self._details()

    def _write(self, output: Output, request: _Request) -> None:
        from sendan.reports.pages.panels_page import panels_page

        if "html" in request.formats:
            output.text("panels.html", panels_page(self._panels, request.project, self._credit))

    def _show(self, console: "Console") -> None:
        from sendan.cli.terminal import show_panels

        show_panels(console, self._panels, self.warnings)
