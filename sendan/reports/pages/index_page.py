"""``index.html``, the sheets' own files, and the calculation book."""

from typing import NamedTuple
from urllib.parse import quote

import numpy as np
import orjson
from markupsafe import Markup, escape

from sendan import progress
from sendan.checks.asking.slabs import is_punching
from sendan.checks.auditing.audit import Audit
from sendan.checks.members import case_label
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.reports import audit_words
from sendan.reports.account import accounts
from sendan.reports.digits import kilonewtons, ratio_text
from sendan.reports.folder import Output
from sendan.reports.graphics.charts import histogram
from sendan.reports.pages.rendering import SLOT, render
from sendan.reports.pages.sheet.sheet_page import Sheets
from sendan.rules.code import Code

_WORST = 6
_STATIC_ROWS = 5000
_AUDITED_ROWS = 10


class Line(NamedTuple):
    """A member in the table. ``table.js`` reads these by position."""

    member: str
    case: str
    status: int
    ratio: str
    demand: str
    capacity: str
    governing: str
    remark: str
    link: str


def _lines(sheets: Sheets, rows: list[int]) -> list[Line]:
    run, table = sheets.run, sheets.table
    cautions = run.cautions
    lines, asked = [], [np.bincount(question.rows, minlength=run.n) > 0 for question in run.questions]
    for row in rows:
        said = [say("doubts.see_question", number=number) for number, mask in enumerate(asked, 1) if mask[row]]
        said += run.remarks.of(Level.FAULT, row) or [w for w in run.remarks.of(Level.WARNING, row) if w not in cautions]
        numbers = ratio_text(run.ratio[row]), kilonewtons(run.demand[row]), kilonewtons(run.capacity[row])
        link = quote(sheets.names[row]) if row in sheets.names else ""
        names = table.texts["id"][row], case_label(table, row)
        lines.append(
            Line(*names, int(run.status[row]), *numbers, sheets.governing[row], brief(" ".join(said), 320), link)
        )
    return lines


def _audit(sheets: Sheets, audit: Audit) -> dict[str, object]:
    rows, more = audit_words.audited_rows(audit, _AUDITED_ROWS)
    return {
        "wrong_oks": audit_words.wrong_oks(audit),
        "outcome": audit_words.outcome(audit),
        "rows": list(zip(rows, _lines(sheets, [each.row for each in rows]), strict=True)),
        "more": more,
        "columns": audit_words.columns_compared(audit),
    }


def write_pages(output: Output, sheets: Sheets, left_out: int, audit: Audit | None = None) -> None:
    run, members = sheets.run, sheets.members
    governing = members.governing
    lines = _lines(sheets, governing.tolist())
    rescued = np.flatnonzero(run.rescued)
    checked = governing[run.status[governing] != NOT_CHECKED]
    common = {
        "project": sheets.project,
        "schedule": run.schedule,
        "fingerprint": sheets.fingerprint,
        "codes": [part.code for part in run.parts],
        "not_covered": _not_covered([part.code for part in run.parts]),
        "strict": run.strict,
        "counts": members.counts(),
        "row_counts": run.counts(),
        "alerts": [*run.cautions, *run.schedule.warnings],
        "questions": run.questions,
        "left_out": left_out,
        "accounts": accounts(run.schedule),
        "rescued": [
            (line, run.parts[run.part_of[row]].code.base, run.base_capacity[row])
            for line, row in zip(_lines(sheets, rescued[:20].tolist()), rescued[:20], strict=True)
        ],
        "rescued_count": int(run.rescued.sum()),
    }
    worst = checked[np.argsort(-run.ratio[checked], kind="stable")[:_WORST]]
    data = orjson.dumps(list(map(tuple, lines))).decode().replace("<", "\\u003c")
    index = render(
        "index",
        lines=lines[:_STATIC_ROWS],
        total=len(lines),
        data=Markup(data),
        audit=audit and _audit(sheets, audit),
        worst=list(zip(_lines(sheets, worst.tolist()), run.ratio[worst].tolist(), strict=True)),
        histogram=histogram(run.ratio[checked], say("pages.histogram")),
        **common,
    )
    output.text("index.html", index)
    _write_sheets(output, sheets, render("book", lines=_lines(sheets, sheets.rows.tolist()), slot=SLOT, **common))


def _not_covered(codes: list[Code]) -> str:
    """What a user's own pack checks is not known here."""
    if any(check.citation.users for code in codes for check in code.checks):
        return say("pages.not_covered_own")
    kinds = set(map(is_punching, codes))
    if True not in kinds:
        return say("pages.not_covered")
    return say("pages.not_covered_mixed" if False in kinds else "pages.not_covered_punching")


def _write_sheets(output: Output, sheets: Sheets, book_page: str) -> None:
    head, middle, tail = render("single", slot=SLOT).split(SLOT)
    opening, closing = book_page.split(SLOT)
    ids = sheets.table.texts["id"]
    with output.open("book.html") as book:
        book.write(opening.encode(errors="replace"))
        for done, (row, article) in enumerate(sheets.articles()):
            progress.report(say("commands.writing_sheets"), done, len(sheets.rows))
            output.text(f"sheets/{sheets.names[row]}", f"{head}{escape(ids[row])}{middle}{article}{tail}")
            book.write(
                article.replace('class="sheet-link" href="', 'class="sheet-link" href="#').encode(errors="replace")
            )
        book.write(closing.encode(errors="replace"))
