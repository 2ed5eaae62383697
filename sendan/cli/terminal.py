"""Printing. Users' text goes in as plain text, never as rich's markup or the terminal's codes.

The commands load this before they know what is wanted, so it imports nothing heavy until it is used.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sendan.language import brief, say

if TYPE_CHECKING:
    from sendan.checks.questions.questions import Question
    from sendan.checks.unread import Unread
    from sendan.schedules.schedule import Schedule
    from sendan.schedules.unread.items import Item

# How many rows of any list are printed.
MOST_PRINTED = 15
_STYLES = ("green", "bold red", "bold yellow")


def new_console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else 200)


def plain(text: object, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(text)), style)


def print_line(console: Console, text: object, style: str = "") -> None:
    console.print(plain(text, style), soft_wrap=True)


def print_table(
    console: Console, headers: Sequence[str], rows: Iterable[Sequence[object]], right: Iterable[int] = ()
) -> None:
    table, numeric = Table(box=box.SIMPLE_HEAD, pad_edge=False), set(right)
    for i, name in enumerate(headers):
        table.add_column(plain(name), justify="right" if i in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    console.print(table)


def verdict(status: int, more: str = "", badly_detailed: bool = False) -> Text:
    from sendan.checks.verdicts import OK
    from sendan.reports.status_text import status_text

    style = "yellow" if badly_detailed and status == OK else _STYLES[status]
    return Text(status_text(status, badly_detailed) + more, style)


def show_reading(console: Console, schedule: Schedule) -> None:
    from sendan.reports.reading_summary import reading_summaries

    for account in reading_summaries(schedule):
        ignored = [say("commands.ignored", headers=brief(", ".join(account.ignored), 200))] if account.ignored else []
        print_line(console, " ".join([f"{account.title}:", *account.facts, *ignored]), "dim")


def show_warnings(console: Console, warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        print_line(console, f"{say('pages.warning')}: {warning}", "yellow")


def print_list(console: Console, texts: list[str], total: int, style: str) -> None:
    for text in texts:
        print_line(console, text, style)
    if total > len(texts):
        print_line(console, say("commands.and_more", count=total - len(texts)), style)


def show_unread(console: Console, unread: Unread, items: Sequence[Item], file: str, most: int = MOST_PRINTED) -> None:
    """``file`` is what to name in the command that confirms them."""
    if items:
        print_line(console, f"{say('unread.title')} ({len(items):,}):", "bold")
        print_list(console, [f"  {item.where}: {brief(item.text, 140)}" for item in items[:most]], len(items), "")
    if unread.unconfirmed:
        print_line(console, f"{unread.mark} — {say('unread.how', file=file)}", "yellow")
    elif unread.items:
        print_line(console, unread.mark, "green")


def show_questions(console: Console, questions: Sequence[Question]) -> None:
    for number, question in enumerate(questions, 1):
        print_line(console, f"{say('doubts.numbered', number=number)} {question.place}: {question.text}", "bold yellow")
        for place, choice in enumerate(question.choices, 1):
            print_line(console, f"  ({place}) {choice.meaning}: {choice.outcome}")
            print_line(console, f"      {choice.remedy}", "cyan")
        members = brief(", ".join(question.members[:MOST_PRINTED]), 80)
        print_line(console, f"  {say('doubts.concerns', count=len(question.members), members=members)}\n", "dim")
