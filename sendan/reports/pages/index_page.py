"""``index.html``, and the sheets' own files."""

from collections.abc import Callable

import numpy as np
import orjson
from markupsafe import Markup, escape

from sendan.checks.audit.audit import Audit
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports import audit_text
from sendan.reports.graphics.charts import histogram
from sendan.reports.pages.rendering import SLOT, render
from sendan.reports.pages.sheet.sheet_page import Sheets
from sendan.reports.pages.summary import Summary
from sendan.reports.results_folder import Output
from sendan.reports.topic_text import form_title

_WORST = 6
_STATIC_ROWS = 5000
_AUDITED_ROWS = 10
# Where the sheets' own copies of the logo would come to more than this, they share one file.
_MOST_LOGO_BYTES = 20_000_000


def _audit(summary: Summary, audit: Audit) -> dict[str, object]:
    rows, more = audit_text.audited_rows(audit, _AUDITED_ROWS)
    return {
        "wrong_oks": audit_text.wrong_oks(audit),
        "outcome": audit_text.outcome(audit),
        "rows": list(zip(rows, summary.lines([each.row for each in rows]), strict=True)),
        "more": more,
        "columns": audit_text.columns_compared(audit),
    }


def write_index(output: Output, summary: Summary, audit: Audit | None = None) -> None:
    run, members = summary.sheets.run, summary.sheets.members
    governing = members.governing
    lines = summary.lines(governing.tolist())
    checked = governing[run.status[governing] != NOT_CHECKED]
    worst = checked[np.argsort(-run.ratio[checked], kind="stable")[:_WORST]]
    data = orjson.dumps([(*line[:-1], *line.topics) for line in lines]).decode().replace("<", "\\u003c")
    index = render(
        "index",
        lines=lines[:_STATIC_ROWS],
        total=len(lines),
        form_title=form_title(summary.context["codes"]),
        data=Markup(data),
        audit=audit and _audit(summary, audit),
        worst=list(zip(summary.lines(worst.tolist()), run.ratio[worst].tolist(), strict=True)),
        histogram=histogram(run.ratio[checked], say("pages.histogram")),
        **summary.context,
    )
    output.text("index.html", index)


def sheet_writer(output: Output, sheets: Sheets) -> Callable[[int, bytes], None]:
    """A function that gives a row's sheet a file of its own."""
    logo, logo_file = sheets.project.logo, ""
    if logo and len(logo.data) * len(sheets.rows) > _MOST_LOGO_BYTES:
        logo_file = f"logo.{logo.kind}"
        output.write(f"sheets/{logo_file}", logo.data)
    frame = render("sheet_file", slot=SLOT, project=sheets.project, logo_file=logo_file)
    head, middle, tail = frame.encode().split(SLOT.encode())
    ids = sheets.table.texts["id"]

    def write(row: int, article: bytes) -> None:
        title = escape(ids[row]).encode(errors="replace")
        output.write(f"sheets/{sheets.names[row]}", b"".join([head, title, middle, article, tail]))

    return write
