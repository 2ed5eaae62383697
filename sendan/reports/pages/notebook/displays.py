"""A result's summary, and one sheet, as fragments for a notebook. However large the schedule, each stays small."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from sendan.checks.audit.audit import Audit
from sendan.checks.compare.comparison import Comparison
from sendan.checks.members import Members
from sendan.checks.questions.questions import Question
from sendan.language import brief
from sendan.reports import audit_text
from sendan.reports.comparison_text import headline
from sendan.reports.number_text import figure
from sendan.reports.pages.rendering import render
from sendan.reports.pages.sheet.sheet_page import Sheets
from sendan.reports.pages.summary import Summary
from sendan.reports.title_block import Project
from sendan.schedules.table import OWN, Table

_MOST_ROWS, _MOST_QUESTIONS, _MOST_WARNINGS, _LONGEST_TEXT = 20, 10, 10, 600
# A notebook's own rules for tables have two classes, and these must outweigh them.
_SCOPE = ".sendan-{0}.sendan-{0}.sendan-{0}"
_STYLES = {"summary": "shared/report.css", "sheet": "sheet/sheet.css"}


@cache
def _style(kind: str) -> Markup:
    """The pages' own rules, nested in the fragment's class. Those for paper are left out: they cannot be nested."""
    folder = files("sendan.reports.pages")
    names = ("notebook/reset.css", "shared/base.css", _STYLES[kind], "notebook/notebook.css")
    rules = "".join(folder.joinpath(name).read_text(encoding="utf-8") for name in names)
    rules = re.sub(r"(?m)^@page\b.*\n", "", rules).replace(":lang(ja) body", "&:lang(ja)")
    rules = re.sub(r":root\b|(?<![\w.#-])body\b", "&", rules)
    return Markup(f"{_SCOPE.format(kind)} {{\n{rules}}}")


def _summary(template: str, warnings: Sequence[str], questions: Sequence[Question] = (), **context: Any) -> str:
    shown = [replace(each, members=tuple(map(brief, each.members))) for each in questions[:_MOST_QUESTIONS]]
    context |= {
        "shown_questions": shown,
        "more_questions": len(questions) - len(shown),
        "alerts": [brief(text, _LONGEST_TEXT) for text in warnings[:_MOST_WARNINGS]],
        "more_alerts": max(len(warnings) - _MOST_WARNINGS, 0),
    }
    return render(f"notebook/{template}", kind="summary", style=_style("summary"), **context)


def _names(table: Table, rows: list[int]) -> list[str]:
    """Each row's id, with its sheet where the members are on several, since their ids may be alike."""
    sheets = [table.blocks[block].grid.sheet if block >= 0 else "" for block in table.block_of[OWN, rows].tolist()]
    own = np.flatnonzero(np.bincount(table.block_of[OWN] + 1)[1:])
    several = len({table.blocks[block].grid.sheet for block in own.tolist()}) > 1
    ids = [brief(name) for name in table.text("id")[rows].tolist()]
    return [f"{name} ({sheet})" if several and sheet else name for name, sheet in zip(ids, sheets, strict=True)]


def summary_display(members: Members, audit: Audit | None, warnings: Sequence[str]) -> str:
    run, rows = members.run, members.governing[:_MOST_ROWS].tolist()
    summary = Summary(Sheets(members, np.arange(0), Project()), 0)
    lines = [
        line._replace(member=name, case=brief(line.case))
        for line, name in zip(summary.lines(rows), _names(run.schedule.table, rows), strict=True)
    ]
    rescued = [
        (row, line._replace(member=brief(line.member), case=brief(line.case)), *rest)
        for row, line, *rest in summary.context["rescued"]
    ]
    return _summary(
        "check_summary",
        warnings,
        run.questions,
        report=summary.context | {"rescued": rescued},
        audited=[audit_text.wrong_oks(audit), audit_text.outcome(audit)] if audit else [],
        lines=lines,
        total=len(members.governing),
    )


def comparison_display(comparison: Comparison, warnings: Sequence[str]) -> str:
    members, table = comparison.members, comparison.schedule.table
    worst = members.worst[:, :_MOST_ROWS]
    rows, storeys = worst[0].tolist(), table.text("story")
    lines = [
        (
            name,
            brief(storeys[rows[i]]),
            [(run.status[row], run.ratio[row]) for run, row in zip(comparison.runs, worst[:, i], strict=True)],
        )
        for i, name in enumerate(_names(table, rows))
    ]
    return _summary(
        "compare_summary",
        warnings,
        comparison.questions,
        comparison=comparison,
        headline=headline(comparison),
        counts=members.counts(),
        lines=lines,
        total=len(members),
    )


def table_display(command: str, name: str, table: pd.DataFrame, warnings: Sequence[str]) -> str:
    """``name`` is the attribute that holds the whole table."""
    rows = [[_cell(value) for value in row] for row in table.head(_MOST_ROWS).itertuples(index=False)]
    return _summary(
        "table_summary", warnings, command=command, name=name, headers=list(table), rows=rows, total=len(table)
    )


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    return figure(value) if isinstance(value, float) else brief(value, 200)


def sheet_display(members: Members, row: int, project: Project) -> str:
    ((_, article),) = Sheets(members, np.array([row]), project).articles()
    # The running head is for a printed book, and would reach the notebook's own pages.
    article = re.sub(r"^<article [^>]*>\s*<style>.*?</style>", '<article class="sheet">', article.lstrip(), count=1)
    if project.logo:  # in the style sheet, it would also reach the notebook's other sheets
        image = f"background-image:url({project.logo.data_url});"
        article = re.sub(r'(<span class="logo"[^>]* style=")', rf"\1{image}", article, count=1)
    return render("notebook/fragment", kind="sheet", style=_style("sheet"), article=Markup(article))
