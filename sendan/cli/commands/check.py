"""``sendan check``."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

import typer
from rich.console import Console
from rich.text import Text

import sendan
from sendan.cli import flags
from sendan.cli.terminal import (
    MOST_PRINTED,
    plain,
    print_line,
    print_list,
    print_table,
    show_questions,
    show_reading,
    show_unread,
    show_warnings,
    verdict,
)
from sendan.cli.write_and_report import write_and_report
from sendan.language import brief, say

if TYPE_CHECKING:
    from sendan.checks.members import Members
    from sendan.checks.run import Run
    from sendan.reports.summary_findings import Detailing
    from sendan.results.check_result import CheckResult


def command(
    schedule: flags.Schedule,
    checking: flags.Checking,
    reading: flags.MemberReading,
    files: flags.Files,
    sheets: flags.Sheets,
    title: flags.SignedTitle,
    code: flags.Code = None,
) -> None:
    def compute() -> CheckResult:
        return sendan.check(schedule, code, **checking.arguments(), **reading.arguments())

    raise typer.Exit(write_and_report(compute, show, files, last_line, **vars(sheets), **vars(title)))


def show(console: Console, result: CheckResult) -> None:
    from sendan.reports.audit_text import outcome, wrong_oks
    from sendan.reports.summary_findings import Detailing, further_counts, warnings_by_text

    members, warnings = result._members, result.warnings
    run = members.run
    show_questions(console, run.questions)
    show_reading(console, run.schedule)
    detailing = Detailing(members)
    _show_members(console, members, detailing)
    _show_faults(console, run)
    show_warnings(console, warnings)
    said = warnings_by_text(members)
    print_list(
        console,
        [f"{say('pages.warning')}: {each.names(MOST_PRINTED)}: {each.text}" for each in said[:MOST_PRINTED]],
        len(said),
        "yellow",
    )
    if audit := result._audit:
        if passed := wrong_oks(audit):
            print_line(console, passed, "bold red")
        print_line(console, outcome(audit), "green" if audit.found.empty else "yellow")
    job = run.schedule.options.declared
    show_unread(
        console, members.unread, members.unread.unconfirmed, str(job.path if job else run.schedule.sources[0].path)
    )
    counts = Text(", ").join(Text(f"{count:,} ") + verdict(status) for status, count in enumerate(members.counts()))
    names = ", ".join(part.code.name for part in run.parts)
    console.print(
        plain(say("commands.totals", members=len(members.governing), rows=run.n, code=names) + " ") + counts,
        soft_wrap=True,
    )
    print_line(console, further_counts(run, detailing), "yellow" if detailing.members or run.questions else "")


def _show_members(console: Console, members: Members, detailing: Detailing) -> None:
    """The worst members, each by its governing case."""
    from sendan.checks.members import case_label
    from sendan.reports.number_text import ratio_text
    from sendan.reports.topic_text import codes_of, shear_heading, topic_columns
    from sendan.units.output_units import amount

    run, rows = members.run, members.governing[:MOST_PRINTED].tolist()
    table, topics = run.schedule.table, topic_columns(run)
    capacity = shear_heading("capacity_kN", codes_of(run))
    columns: dict[str, Sequence[object]] = {
        say("pages.member"): [brief(table.texts["id"][row], 30) for row in rows],
        say("pages.case"): [brief(case_label(table, row), 40) for row in rows],
        say("pages.verdict"): [verdict(run.status[row], badly_detailed=detailing.shown[row] >= 0) for row in rows],
        say("pages.ratio"): [ratio_text(run.ratio[row]) for row in rows],
        **{column.heading: column.texts(rows) for column in topics},
        capacity: [amount(run.capacity[row]) for row in rows],
        say("pages.governing"): run.governing_labels()[rows].tolist(),
    }
    if any(unread := [brief("; ".join(members.unread_of(row)), 70) for row in rows]):
        columns[say("unread.title")] = unread
    numeric = [say("pages.ratio"), capacity, *(column.heading for column in topics if column.is_ratio)]
    print_table(console, list(columns), zip(*columns.values(), strict=True), map(list(columns).index, numeric))
    print_list(console, [], len(members.governing) - len(rows), "dim")


def last_line(result: CheckResult) -> str:
    from sendan.reports.summary_findings import scope_statement

    return scope_statement([part.code for part in result._run.parts])


def _show_faults(console: Console, run: Run) -> None:
    """What is wrong with a whole table, such as a missing column, is said once."""
    from sendan.remarks import Level

    ids, members = run.schedule.table.texts["id"], dict[str, dict[str, None]]()
    faulty = run.remarks.has[Level.FAULT].nonzero()[0]
    for row in faulty.tolist():
        members.setdefault(" ".join(run.remarks.of(Level.FAULT, row)), {})[ids[row]] = None
    said = [
        f"{brief(', '.join(islice(names, MOST_PRINTED)), 60)}: {text}"
        for text, names in islice(members.items(), MOST_PRINTED)
    ]
    print_list(console, said, len(members), "yellow")
