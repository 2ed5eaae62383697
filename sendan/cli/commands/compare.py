"""``sendan compare``."""

from __future__ import annotations

from typing import TYPE_CHECKING

import typer
from rich.console import Console

import sendan
from sendan.cli import flags
from sendan.cli.delivery import deliver
from sendan.cli.terminal import (
    MOST,
    grid,
    line,
    show_questions,
    show_reading,
    show_warnings,
    some,
    verdict,
)
from sendan.language import brief, say

if TYPE_CHECKING:
    from sendan.results.compare_result import CompareResult


def command(
    schedule: flags.Schedule,
    checking: flags.Checking,
    reading: flags.MemberReading,
    files: flags.Files,
    title: flags.Title,
    code: flags.Codes = None,
) -> None:
    def compute() -> CompareResult:
        return sendan.compare(schedule, code or (), **checking.arguments(), **reading.arguments())

    raise typer.Exit(deliver(compute, show, files, **vars(title)))


def show(console: Console, result: CompareResult) -> None:
    from sendan.checks.members import case_label
    from sendan.checks.verdicts import NOT_CHECKED
    from sendan.reports.digits import ratio_text
    from sendan.reports.reasons import reasons

    comparison, warnings = result._comparison, result.warnings
    table, leading = comparison.schedule.table, comparison.leading
    show_questions(console, comparison.questions)
    show_reading(console, comparison.schedule)

    def row(at: int) -> list[object]:
        verdicts = [
            verdict(run.status[at], "" if run.status[at] == NOT_CHECKED else f" {ratio_text(run.ratio[at])}")
            for run in comparison.runs
        ]
        largest = [reason for reason in reasons(comparison, len(comparison.codes) - 1, at) if reason.share][:3]
        why = ", ".join(f"{reason.step} {reason.share / 1e3:+,.1f}".removesuffix(" +nan") for reason in largest)
        return [brief(table.texts["id"][at], 30), brief(case_label(table, at), 30), *verdicts, why]

    names = [code.name for code in comparison.codes]
    headers = [say("pages.member"), say("pages.case"), *names, f"{say('pages.share_kN')}: {names[0]} → {names[-1]}"]
    grid(console, headers, map(row, leading[:MOST].tolist()))
    some(console, [], max(len(leading) - MOST, 0), "dim")
    show_warnings(console, warnings)
    line(console, say("pages.changes", changed=int(comparison.changed[leading].sum()), members=len(leading)))
