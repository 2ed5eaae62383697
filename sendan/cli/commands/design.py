"""``sendan design``."""

from __future__ import annotations

from typing import TYPE_CHECKING

import typer
from rich.console import Console

import sendan
from sendan.cli import flags
from sendan.cli.terminal import (
    MOST_PRINTED,
    print_line,
    print_list,
    print_table,
    show_questions,
    show_reading,
    show_unread,
    show_warnings,
)
from sendan.cli.write_and_report import write_and_report
from sendan.language import brief, say

if TYPE_CHECKING:
    from sendan.results.design_result import DesignResult


def command(
    schedule: flags.Schedule,
    office: flags.Office,
    checking: flags.Checking,
    reading: flags.MemberReading,
    files: flags.Files,
    title: flags.SignedTitle,
    code: flags.Code = None,
) -> None:
    def compute() -> DesignResult:
        return sendan.design(schedule, code, **vars(office), **checking.arguments(), **reading.arguments())

    raise typer.Exit(write_and_report(compute, show, files, last_line, **vars(title)))


def show(console: Console, result: DesignResult) -> None:
    from sendan.reports.number_text import ratio_text

    design, schedule = result._design, result._design.run.schedule
    show_questions(console, result.questions)
    show_reading(console, schedule)
    shown = sorted(design.proposals, key=lambda each: (not each.status, each.passes_now))[:MOST_PRINTED]
    headers = ["pages.member", "design.current", "design.proposed", "pages.ratio", "design.steel_change"]
    rows = [
        (brief(f"{each.id} {each.station}", 40), brief(each.current, 30), each.proposed or "—",
         ratio_text(each.ratio), each.change_text, brief(each.message, 300))
        for each in shown
    ]  # fmt: skip
    print_table(console, list(map(say, [*headers, "design.message"])), rows, right=(3, 4))
    print_list(console, [], len(design.proposals) - len(shown), "dim")
    show_warnings(console, result.warnings)
    job = schedule.options.declared
    show_unread(console, result._unread, result._unread.unconfirmed, str(job.path if job else schedule.sources[0].path))
    designed, failed, unchecked = design.counts()
    print_line(console, say("design.totals", designed=designed, failed=failed, unchecked=unchecked))


def last_line(result: DesignResult) -> str:
    from sendan.reports.summary_findings import scope_statement

    return scope_statement([part.code for part in result._design.run.parts])
