"""Running the API with the user's choices. This is the only module of the app that uses a ``Result``'s internals."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sendan import api
from sendan.app.missing_fields import MissingFields, missing_in_run
from sendan.app.user_choices import GivenAnswer, UserChoices
from sendan.checks.members import Members
from sendan.checks.questions.questions import once_each
from sendan.checks.schedule_and_codes import load_by_row
from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.reports import audit_text
from sendan.reports.pages.sheet.sheet_page import Sheets
from sendan.reports.pages.summary import Summary
from sendan.reports.title_block import Project
from sendan.results.check_result import CheckResult
from sendan.results.design_result import DesignResult
from sendan.schedules.formats.files import open_source
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import OWN
from sendan.units.output_units import in_units

_MOST_CASES = 50


class MemberKey(NamedTuple):
    """What identifies a member, both in a workbook and in a revision of that workbook."""

    sheet: str
    story: str
    member: str


class MemberVerdict(NamedTuple):
    status: int
    ratio: float


def member_keys(members: Members) -> list[MemberKey]:
    """Each member's key, in the order of ``members.governing``."""
    table, rows = members.run.schedule.table, members.governing
    own = table.block_of[OWN, rows]
    sheets = np.array([*(block.grid.sheet for block in table.blocks), ""], dtype=object)[own]
    storeyed = np.array([*("story" in block.fields for block in table.blocks), False])[own]
    return list(map(MemberKey, sheets, np.where(storeyed, table.text("story")[rows], ""), table.text("id")[rows]))


def member_verdicts(members: Members) -> dict[MemberKey, MemberVerdict]:
    """Each member's verdict. If its rows are checked under several codes, the worst verdict counts."""
    run, rows = members.run, members.governing
    found: dict[MemberKey, MemberVerdict] = {}
    for name, status, ratio in zip(
        member_keys(members), run.status[rows].tolist(), run.ratio[rows].tolist(), strict=True
    ):
        found.setdefault(name, MemberVerdict(status, ratio))
    return found


def _sheets_to_read(choices: UserChoices, code: str, options: Mapping[str, Any]) -> list[str]:
    """The worksheets that hold a table, without those that the user has left out."""
    try:
        layouts = api.check(choices.tables[0], code, **options)._run.schedule.layouts
        sheets = [layout.grid.sheet for layout in layouts if layout.blocks]
    except SendanError:
        sheets = [grid.sheet for path in choices.tables for grid in open_source(path).grids]
    kept = [name for name in sheets if name and name not in choices.sheets_left_out]
    if not kept and choices.sheets_left_out.intersection(sheets):
        raise SendanError(say("app.no_sheet_left"))
    return kept


class JobResults:
    """The check of a job, and the comparison if it has several codes. Use it in its own language and units."""

    def __init__(self, choices: UserChoices) -> None:
        self.choices = choices
        schedule, *forces = choices.tables
        codes = [choices.code(packs) for packs in choices.codes]
        options: dict[str, Any] = choices.reading() | {"forces": next(iter(forces), None), "strict": choices.strict}
        options |= {"lang": choices.lang, "output_units": choices.output_units}
        if choices.sheets_left_out:
            options["sheet"] = _sheets_to_read(choices, codes[0], options)
        self.result, self._options = api.check(schedule, codes[0], **options), options
        self.comparison = api.compare(schedule, codes, **options) if len(codes) > 1 else None
        self.run, self.members = self.result._run, self.result._members
        with in_units(self.run.units):
            self.summary = Summary(Sheets(self.members, np.arange(0), Project()), 0)
        self.questions = once_each([*self.result.questions, *(self.comparison.questions if self.comparison else ())])
        later = self.comparison._runs[1:] if self.comparison else ()
        #: Each later code's name, and the members under it.
        self.others = [(run.parts[0].code.name, member_verdicts(Members(run))) for run in later]
        for run in later:  # the job file keeps only the answers that were used
            self.run.schedule.answers.used |= run.schedule.answers.used
        audit = self.result._audit
        self.audited = (
            [text for text in (audit_text.wrong_oks(audit), audit_text.outcome(audit)) if text] if audit else []
        )

    @cached_property
    def missing(self) -> MissingFields:
        return missing_in_run(self.run)

    @cached_property
    def names(self) -> list[MemberKey]:
        return member_keys(self.members)

    @cached_property
    def as_loaded(self) -> Schedule:
        """The schedule before a run applied the answers to its codes' own questions, which must not count twice."""
        schedule, choices = self.run.schedule, self.choices
        if not schedule.answers.given:
            return schedule
        own, *forces = choices.tables
        return load_by_row(own, next(iter(forces), None), choices.code(choices.codes[0]), schedule.options)[0]

    def design(self) -> DesignResult:
        choices = self.choices
        options: dict[str, Any] = self._options | {name: text for name, text in choices.design_lists.items() if text}
        return api.design(choices.tables[0], choices.code(choices.codes[0]), **options)

    def sheet(self, row: int, project: Project) -> str:
        """One row's sheet, which links to those of the member's other cases."""
        sheets = Sheets(self.members, np.union1d(self.members.cases(row)[:_MOST_CASES], [row]), project)
        sheets.rows = np.array([row])
        return next(sheets.articles())[1]

    def job_text(self, title: Mapping[str, str]) -> str:
        return self.result._job_text(self.choices.home, title)

    def repeated_by(self, job: Path) -> CheckResult | None:
        """The result of a job file, if it has the same verdicts and ratios."""
        try:
            again = api.check(job, lang=self.choices.lang)
        except SendanError:
            return None
        same = np.array_equal(again._run.status, self.run.status)
        return again if same and np.allclose(again._run.ratio, self.run.ratio, rtol=1e-9, equal_nan=True) else None


def run_job(choices: UserChoices) -> JobResults:
    """Check the job. An answer that would stop the run, such as one about a column that is gone, is suspended."""
    while True:
        try:
            return JobResults(choices)
        except SendanError as error:
            answered = tuple(
                replace(each, suspended=True) if _caused_error(each, error) else each for each in choices.answered
            )
            if answered == choices.answered:
                raise
            choices = replace(choices, answered=answered)


def _caused_error(answered: GivenAnswer, error: SendanError) -> bool:
    if answered.line:
        text = brief(answered.line)
        return str(error) in (say("reading.line_has_twin", text=text), say("reading.line_leant_on", text=text))
    headers = (answer.name for answer in answered.answers if answer.option == "map")
    return any(str(error) == say("reading.unused_map", header=brief(header)) for header in headers)


class VerdictChange(NamedTuple):
    """A member that is new has no ``before``, and one that is gone has no ``after``."""

    name: MemberKey
    before: MemberVerdict | None
    after: MemberVerdict | None


def changed_verdicts(earlier: JobResults, later: JobResults) -> list[VerdictChange]:
    """The members whose verdict differs, the worst first."""
    before, after = member_verdicts(earlier.members), member_verdicts(later.members)
    every = (VerdictChange(name, before.get(name), after.get(name)) for name in after | before)
    return [each for each in every if not (each.before and each.after and each.before.status == each.after.status)]
