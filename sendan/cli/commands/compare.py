"""``sendan compare``."""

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
    show_warnings,
    verdict,
)
from sendan.cli.write_and_report import write_and_report
from sendan.language import brief, say

if TYPE_CHECKING:
    from sendan.checks.compare.comparison import Comparison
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

    raise typer.Exit(write_and_report(compute, show, files, **vars(title)))


def show(console: Console, result: CompareResult) -> None:
    from sendan.reports.comparison_text import findings, headline
    from sendan.reports.status_text import status_text

    comparison = result._comparison
    show_questions(console, comparison.questions)
    show_reading(console, comparison.schedule)
    _show_changed(console, comparison)
    headers = [say("comparing.clause"), say("comparing.members"), say("comparing.by"), say("comparing.turns")]
    for found in findings(comparison):
        print_line(console, f"{found.title}: {found.summary}", "bold")
        rows = [
            [each.name, f"{each.count:,}", "\n".join(map(" ".join, each.amounts)), "\n".join(map(str, each.turns))]
            for each in found.lines[:MOST_PRINTED]
        ]
        if rows:
            print_table(console, headers, rows, right=[1])
        print_list(console, [], max(len(found.lines) - MOST_PRINTED, 0), "dim")
    show_warnings(console, result.warnings)
    for code, counts in zip(comparison.codes, comparison.members.counts(), strict=True):
        print_line(
            console, f"{code.name}: " + ", ".join(f"{status_text(i)} {count:,}" for i, count in enumerate(counts))
        )
    print_line(console, " ".join(headline(comparison)))


def _show_changed(console: Console, comparison: Comparison) -> None:
    """The members whose verdict changes, each by its worst case under each code."""
    from sendan.checks.verdicts import NOT_CHECKED
    from sendan.reports.number_text import ratio_text

    members, ids = comparison.members, comparison.schedule.table.text("id")
    count = int(members.changed.sum())

    def row(worst: list[int]) -> list[object]:
        verdicts = [
            verdict(run.status[at], "" if run.status[at] == NOT_CHECKED else f" {ratio_text(run.ratio[at])}")
            for run, at in zip(comparison.runs, worst, strict=True)
        ]
        return [brief(ids[worst[0]], 30), *verdicts]

    if count:
        headers = [say("pages.member"), *(code.name for code in comparison.codes)]
        print_table(console, headers, map(row, members.worst.T[: min(count, MOST_PRINTED)].tolist()))
        print_list(console, [], max(count - MOST_PRINTED, 0), "dim")
