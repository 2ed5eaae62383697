"""``sendan panel``."""

from __future__ import annotations

from typing import TYPE_CHECKING

import typer
from rich.console import Console

import sendan
from sendan.cli import flags
from sendan.cli.terminal import (
    MOST_PRINTED,
    print_list,
    print_table,
    show_warnings,
)
from sendan.cli.write_and_report import write_and_report
from sendan.language import current, say

if TYPE_CHECKING:
    from sendan.results.panel_result import PanelResult


def command(
    reading: flags.TableReading,
    files: flags.Files,
    table: flags.Table = None,
    cracking: flags.Cracking = 0.33,
    softening: flags.Softening = 600,
) -> None:
    def compute() -> PanelResult:
        return sendan.panel(table, cracking=cracking, softening=softening, lang=current(), **reading.arguments())

    raise typer.Exit(write_and_report(compute, show, files))


def show(console: Console, result: PanelResult) -> None:
    from sendan.reports.number_text import figure

    panels, warnings = result._panels, result.warnings
    headers = (
        say("pages.panel"),
        f"{say('pages.limit_peak')} τ [N/mm2]",
        f"{say('pages.limit_crush')} γ",
        say("pages.failure_mode"),
    )
    rows = [
        (
            each.id,
            figure(each.at("tau", "peak")),
            figure(each.at("gamma", "crush")),
            each.mode and say(f"pages.mode_{each.mode}"),
        )
        for each in panels.results[:MOST_PRINTED]
    ]
    print_table(console, headers, rows, right=(1, 2))
    print_list(console, [], max(len(panels.results) - MOST_PRINTED, 0), "dim")
    said = [f"{each.id}: {each.message}" for each in panels.results if each.message]
    print_list(console, said[:MOST_PRINTED], len(said), "yellow")
    show_warnings(console, warnings)
