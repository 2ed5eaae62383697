"""What the commands print. Users' text goes in as plain text, never as rich's markup or the terminal's codes."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sendan.checks.asking.questions import Question
from sendan.checks.comparing.comparison import Comparison
from sendan.checks.members import Members, case_label
from sendan.checks.run import Run
from sendan.checks.scoring.validation import Series, statistics
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import brief, say
from sendan.reports.account import accounts
from sendan.reports.digits import figure, kilonewtons, ratio_text
from sendan.reports.pages.compare_page import reasons
from sendan.reports.pages.rendering import status_text
from sendan.responses.curves import Curves
from sendan.responses.panels import Panels
from sendan.schedules.schedule import Schedule

_STYLES = ("green", "bold red", "bold yellow")
_MOST = 15


def plain(text: object, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(text)), style)


def line(console: Console, text: object, style: str = "") -> None:
    console.print(plain(text, style), soft_wrap=True)


def grid(console: Console, headers: Sequence[str], rows: Iterable[Sequence[object]], right: Iterable[int] = ()) -> None:
    table, numeric = Table(box=box.SIMPLE_HEAD, pad_edge=False), set(right)
    for i, name in enumerate(headers):
        table.add_column(plain(name), justify="right" if i in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    console.print(table)


def _verdict(status: int, more: str = "") -> Text:
    return Text(status_text(status) + more, _STYLES[status])


def show_reading(console: Console, schedule: Schedule) -> None:
    for account in accounts(schedule):
        ignored = [say("commands.ignored", headers=brief(", ".join(account.ignored), 200))] if account.ignored else []
        line(console, " ".join([f"{account.title}:", *account.facts, *ignored]), "dim")


def show_warnings(console: Console, warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        line(console, f"{say('pages.warning')}: {warning}", "yellow")


def _some(console: Console, texts: list[str], total: int, style: str) -> None:
    for text in texts:
        line(console, text, style)
    if total > len(texts):
        line(console, say("commands.and_more", count=total - len(texts)), style)


def show_questions(console: Console, questions: Sequence[Question]) -> None:
    for number, question in enumerate(questions, 1):
        line(console, f"{say('doubts.numbered', number=number)} {question.place}: {question.text}", "bold yellow")
        for place, choice in enumerate(question.choices, 1):
            line(console, f"  ({place}) {choice.meaning}: {choice.outcome}")
            line(console, f"      {choice.remedy}", "cyan")
        members = brief(", ".join(question.members[:_MOST]), 80)
        line(console, f"  {say('doubts.concerns', count=len(question.members), members=members)}\n", "dim")


def show_job(console: Console, run: Run, path: Path) -> None:
    show_questions(console, run.questions)
    show_reading(console, run.schedule)
    show_warnings(console, run.schedule.warnings)
    line(console, say("job.written_with_questions" if run.questions else "job.written", file=path))


def show_check(console: Console, members: Members, warnings: list[str]) -> None:
    run, table = members.run, members.run.schedule.table
    show_questions(console, run.questions)
    show_reading(console, run.schedule)
    ids, shown = table.texts["id"], members.governing[:_MOST].tolist()
    headers = [say(f"pages.{name}") for name in ("member", "case", "verdict", "ratio", "capacity_kN", "governing")]
    governing = run.governing_labels()
    rows = [
        (brief(ids[row], 30), brief(case_label(table, row), 40), _verdict(run.status[row]), ratio_text(run.ratio[row]),
         kilonewtons(run.capacity[row]), governing[row])
        for row in shown
    ]  # fmt: skip
    grid(console, headers, rows, right=(3, 4))
    _some(console, [], len(members.governing) - len(shown), "dim")
    faulty = run.remarks.has["fault"].nonzero()[0]
    _some(
        console,
        [f"{brief(ids[row], 30)}: {' '.join(run.remarks.of('fault', row))}" for row in faulty[:_MOST]],
        len(faulty),
        "yellow",
    )
    show_warnings(console, warnings)
    # Each distinct warning once, with the first of the members that it concerns.
    warned, said = run.remarks.has["warning"].nonzero()[0], dict[str, list[str]]()
    for row in warned[:5000].tolist():
        for text in run.remarks.of("warning", row):
            said.setdefault(text, []).append(ids[row])
    texts = [
        f"{brief(', '.join(dict.fromkeys(names)), 40)}: {text}"
        for text, names in said.items()
        if text not in run.cautions
    ]
    _some(console, [f"{say('pages.warning')}: {text}" for text in texts[:_MOST]], len(texts), "yellow")
    counts = Text(", ").join(Text(f"{count:,} ") + _verdict(status) for status, count in enumerate(members.counts()))
    names = ", ".join(part.code.name for part in run.parts)
    console.print(
        plain(say("commands.totals", members=len(members.governing), rows=run.n, code=names) + " ") + counts,
        soft_wrap=True,
    )


def show_comparison(console: Console, comparison: Comparison, warnings: list[str]) -> None:
    table, leading = comparison.schedule.table, comparison.leading
    show_questions(console, comparison.questions)
    show_reading(console, comparison.schedule)

    def row(at: int) -> list[object]:
        verdicts = [
            _verdict(run.status[at], "" if run.status[at] == NOT_CHECKED else f" {ratio_text(run.ratio[at])}")
            for run in comparison.runs
        ]
        largest = [reason for reason in reasons(comparison, len(comparison.codes) - 1, at) if reason.share][:3]
        why = ", ".join(f"{reason.step} {reason.share / 1e3:+,.1f}".removesuffix(" +nan") for reason in largest)
        return [brief(table.texts["id"][at], 30), brief(case_label(table, at), 30), *verdicts, why]

    names = [code.name for code in comparison.codes]
    headers = [say("pages.member"), say("pages.case"), *names, f"{say('pages.share_kN')}: {names[0]} → {names[-1]}"]
    grid(console, headers, map(row, leading[:_MOST].tolist()))
    _some(console, [], max(len(leading) - _MOST, 0), "dim")
    show_warnings(console, warnings)
    line(console, say("pages.changes", changed=int(comparison.changed[leading].sum()), members=len(leading)))


def show_validation(console: Console, series: list[Series], warnings: list[str]) -> None:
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
    line(
        console,
        f"{say('pages.test_over_calc')}: {say('pages.with_factors') if series[0].design else say('pages.no_factors')}",
    )
    grid(console, [say(f"pages.{name}") for name in names], rows, right=range(2, 8))
    remarks = series[0].schedule.table.remarks
    faulty = remarks.has["fault"].nonzero()[0]
    _some(console, [" ".join(remarks.of("fault", row)) for row in faulty[:_MOST]], len(faulty), "yellow")
    show_warnings(console, warnings)


def show_curves(console: Console, curves: Curves, warnings: list[str]) -> None:
    show_reading(console, curves.schedule)
    headers = say("pages.member"), f"{say('pages.limit_peak')} τ [N/mm2]", "γ", say("pages.message")
    rows = [
        (each.id, figure(each.curve.tau[each.curve.peak]), figure(each.curve.gamma[each.curve.peak]),
         say("pages.over_reinforced") if each.over_reinforced else say("pages.under_reinforced"))
        for each in curves.curves[:_MOST]
    ]  # fmt: skip
    grid(console, headers, rows, right=(1, 2))
    _some(console, [], max(len(curves.curves) - _MOST, 0), "dim")
    if curves.skipped:
        line(console, say("pages.not_drawn", ids=brief(", ".join(name for name, _ in curves.skipped), 200)), "dim")
    show_warnings(console, warnings)


def show_panels(console: Console, panels: Panels, warnings: list[str]) -> None:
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
        for each in panels.results[:_MOST]
    ]
    grid(console, headers, rows, right=(1, 2))
    _some(console, [], max(len(panels.results) - _MOST, 0), "dim")
    said = [f"{each.id}: {each.message}" for each in panels.results if each.message]
    _some(console, said[:_MOST], len(said), "yellow")
    show_warnings(console, warnings)
