"""``sendan curve``."""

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
    show_reading,
    show_warnings,
)
from sendan.cli.write_and_report import write_and_report
from sendan.language import brief, current, say

if TYPE_CHECKING:
    from sendan.results.curve_result import CurveResult


def command(
    schedule: flags.Schedule, reading: flags.TableReading, files: flags.Files, k: flags.NonUniformity = None
) -> None:
    raise typer.Exit(
        write_and_report(lambda: sendan.curve(schedule, K=k, lang=current(), **reading.arguments()), show, files)
    )


def show(console: Console, result: CurveResult) -> None:
    from sendan.reports.number_text import figure

    curves, warnings = result._curves, result.warnings
    show_reading(console, curves.schedule)
    headers = say("pages.member"), f"{say('pages.limit_peak')} τ [N/mm2]", "γ", say("pages.message")
    rows = [
        (each.id, figure(each.curve.tau[each.curve.peak]), figure(each.curve.gamma[each.curve.peak]),
         say("pages.over_reinforced") if each.over_reinforced else say("pages.under_reinforced"))
        for each in curves.curves[:MOST_PRINTED]
    ]  # fmt: skip
    print_table(console, headers, rows, right=(1, 2))
    print_list(console, [], max(len(curves.curves) - MOST_PRINTED, 0), "dim")
    if curves.skipped:
        print_line(
            console, say("pages.not_drawn", ids=brief(", ".join(name for name, _ in curves.skipped), 200)), "dim"
        )
    show_warnings(console, warnings)
