"""What every result has: tables, and the means to write the reports.

Each kind imports its own modules of ``reports`` as they are needed, so that a run that writes only CSV does not
wait for them.
"""

import itertools
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from sendan import progress
from sendan.checks.questions.questions import Question
from sendan.errors import SendanError
from sendan.language import brief, current, language, say
from sendan.reports.csv_and_json import Writable, write_csv, write_json
from sendan.reports.results_folder import Output, writing
from sendan.reports.title_block import Project
from sendan.results.member_sheet import MemberSheet
from sendan.schedules.schedule import Schedule
from sendan.units.output_units import chosen_system, in_units, note_on_messages

MAX_SHEETS = 5000
_TABLE_WRITERS = {"csv": write_csv, "json": write_json}


@dataclass(frozen=True)
class WriteOptions:
    """What ``write`` was asked for."""

    formats: set[str]
    sheets: str
    max_sheets: int
    project: Project


def _choose(option: str, value: str, choices: Iterable[str]) -> str:
    if value not in choices:
        raise SendanError(say("commands.bad_choice", option=option, value=brief(value), choices=", ".join(choices)))
    return value


class Result(ABC):
    """The outcome of ``check``, ``design``, ``compare``, ``validate``, ``curve`` or ``panel``."""

    _command: str
    _stem: str
    _formats: tuple[str, ...] = ("html", "csv")
    #: Those that are written only when they are named.
    _other_formats: tuple[str, ...] = ("json",)

    def __init__(self, schedules: Sequence[Schedule], exit_status: int, cautions: Iterable[str] = ()) -> None:
        self._schedules, self._lang, self._units = schedules, current(), chosen_system()
        #: What the command would exit with: 0 all OK, 1 some NG, 2 some row not checked.
        self.exit_status = exit_status
        #: What concerns the files or the codes as a whole. What concerns a row is in the table.
        self.warnings = list(dict.fromkeys([*cautions, *(text for each in schedules for text in each.warnings)]))
        #: The doubts whose answer could change a verdict.
        self.questions: list[Question] = []
        self._title: Mapping[str, str] = {}

    @cached_property
    def table(self) -> pd.DataFrame:
        """The rows of the command's main CSV file, indexed from 0."""
        self._before_table()
        with self._presenting():
            return self._table()

    @cached_property
    def annotated(self) -> pd.DataFrame:
        """A copy of the DataFrame that was checked, with its own index, and the verdict's columns added."""
        with self._presenting():
            return self._annotated()

    @cached_property
    def details(self) -> Mapping[str, pd.DataFrame]:
        """The command's other tables, by name."""
        with self._presenting():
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
        company: str = "",
        logo: str | os.PathLike[str] | None = None,
        job_number: str = "",
        revision: str = "",
        approved_by: str = "",
        paper: str | None = None,
        output_units: str | None = None,
    ) -> list[Path]:
        """Write the reports into a folder, whole or not at all, and return their paths.

        A user's file that stood in their way is kept aside, and ``warnings`` says where.
        """
        with self._presenting(output_units):
            named = self._formats if format is None else format.split(",") if isinstance(format, str) else format
            formats = {
                _choose("--format", name.strip().lower(), (*self._formats, *self._other_formats)) for name in named
            }
            which = _choose("--sheets", sheets, ("governing", "failed", "all"))
            typed = {"project": project, "prepared_by": prepared_by, "checked_by": checked_by, "date": date}
            typed |= {"company": company, "job_number": job_number, "revision": revision, "approved_by": approved_by}
            typed |= {"logo": os.fspath(logo or ""), "paper": paper or ""}
            title = Project({name: text or self._title.get(name, "") for name, text in typed.items()})
            options = WriteOptions(formats, which, max(max_sheets, 0), title)
            inputs = [source.path for schedule in self._schedules for source in schedule.sources]
            with writing(Path(out), self._command, inputs) as output:
                self._write_tables(output, [suffix for suffix in _TABLE_WRITERS if suffix in formats])
                self._write(output, options)
            said = [*output.warnings, *note_on_messages(self._units)]
            self.warnings += [text for text in said if text not in self.warnings]
            return [Path(out, name) for name in output.names if not name.startswith(".")]

    def sheet(
        self,
        member: object,
        case: object = None,
        *,
        station: object = None,
        story: object = None,
        sheet: str | None = None,
        code: str | None = None,
    ) -> MemberSheet:
        """A member's calculation sheet, for a notebook to display: the worst of its rows that fit the arguments."""
        named = {"case": case, "station": station, "story": story, "sheet": sheet, "code": code}
        with self._presenting():
            return self._sheet(member, {name: value for name, value in named.items() if value is not None})

    def _repr_html_(self) -> str:
        with self._presenting():
            return self._display()

    def __repr__(self) -> str:
        return f"<sendan {self._command}: {len(self._table()):,} rows, exit status {self.exit_status}>"

    @contextmanager
    def _presenting(self, output_units: str | None = None) -> Iterator[None]:
        """Put the result's own language and units in force."""
        with language(self._lang), in_units(output_units.lower() if output_units else self._units):
            yield

    def _write_tables(self, output: Output, suffixes: list[str]) -> None:
        tables = self._tables() if suffixes else {}
        for suffix, name in itertools.product(suffixes, tables):
            progress.report(say("commands.writing", file=f"{name}.{suffix}"))
            with output.open(f"{name}.{suffix}") as stream:
                _TABLE_WRITERS[suffix](stream, tables[name])

    def _tables(self) -> Mapping[str, Writable]:
        """The tables that are written as files. They are made afresh: a caller may have changed its own."""
        return {self._stem: self._table()}

    def _details(self) -> dict[str, pd.DataFrame]:
        return {}

    def _annotated(self) -> pd.DataFrame:
        raise SendanError(say("checks.not_a_frame"))

    def _sheet(self, member: object, named: Mapping[str, object]) -> MemberSheet:
        raise SendanError(say("notebook.no_sheets", command=self._command))

    def _display(self) -> str:
        from sendan.reports.pages.notebook.displays import table_display

        name, table = self._displayed()
        return table_display(self._command, name, table, self.warnings)

    def _displayed(self) -> tuple[str, pd.DataFrame]:
        """The table that a notebook displays for the result, and the attribute from which a caller gets it."""
        return "table", self._table()

    def _before_table(self) -> None:  # noqa: B027
        """A chance to warn whoever asks for ``table``."""

    @abstractmethod
    def _table(self) -> pd.DataFrame: ...

    @abstractmethod
    def _write(self, output: Output, options: WriteOptions) -> None: ...
