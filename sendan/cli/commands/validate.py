"""``sendan validate``."""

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
    show_warnings,
)
from sendan.cli.write_and_report import write_and_report
from sendan.language import current, say

if TYPE_CHECKING:
    from sendan.results.validate_result import ValidationResult


def command(
    reading: flags.MemberReading,
    files: flags.Files,
    table: flags.Table = None,
    code: flags.Codes = None,
    design: flags.Design = False,
) -> None:
    def compute() -> ValidationResult:
        return sendan.validate(table, code or (), design=design, lang=current(), **reading.arguments())

    raise typer.Exit(write_and_report(compute, show, files))


def show(console: Console, result: ValidationResult) -> None:
    from sendan.checks.scoring.validation import statistics
    from sendan.remarks import Level
    from sendan.reports.number_text import ratio_text

    series, warnings = result._series, result.warnings
    names = ("table", "code", "count", "mean", "cov", "lowest", "overestimated", "left_out")
    rows = []
    for each in series:
        for mode, mask in each.groups().items():
            found = statistics(each.ratio[mask])
            cov = f"{found['cov']:.1%}" if found["count"] > 1 else "—"
            figures = (
                found["count"],
                ratio_text(found["mean"]),
                cov,
                ratio_text(found["lowest"]),
                found["overestimated"],
            )
            rows.append(
                ("", f"  {mode}", *figures, "")
                if mode
                else (each.dataset, each.code.name, *figures, (~each.counted).sum())
            )
    print_line(
        console,
        f"{say('pages.test_over_calc')}: {say('pages.with_factors') if series[0].design else say('pages.no_factors')}",
    )
    print_table(console, [say(f"pages.{name}") for name in names], rows, right=range(2, 8))
    remarks = series[0].schedule.table.remarks
    faulty = remarks.has[Level.FAULT].nonzero()[0]
    print_list(
        console, [" ".join(remarks.of(Level.FAULT, row)) for row in faulty[:MOST_PRINTED]], len(faulty), "yellow"
    )
    show_warnings(console, warnings)
