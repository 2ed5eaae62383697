"""The sheet of ``results.xlsx`` that lists the disagreements with the schedule's own results."""

from sendan.checks.audit.audit import Audit, Finding
from sendan.checks.audit.audit_table import audit_table
from sendan.language import say
from sendan.reports.audit_text import columns_compared, finding_words, outcome, step_words, wrong_oks
from sendan.reports.excel.fast_rows import (
    MOST_ROWS,
    FastWorkbook,
    colour_verdicts,
    set_cell,
    set_widths,
    value_cells,
    write_headers,
)

_HEADER_ROW = 6


def add_audit_sheet(book: FastWorkbook, audit: Audit) -> None:
    sheet = book.sheet(say("audit.sheet"), one_page_wide=True)
    set_cell(sheet, 1, 1, say("audit.title"), bold=True, size=13, color="1F3A5F")
    set_cell(sheet, 2, 1, wrong_oks(audit), bold=True, color="B3261E")
    set_cell(sheet, 3, 1, outcome(audit))
    set_cell(sheet, 4, 1, columns_compared(audit), color="666666")
    if audit.found.empty:
        return
    table, found, steps = audit_table(audit, MOST_ROWS), audit.found.iloc[:MOST_ROWS], step_words(audit)
    is_value = table["finding"] == Finding.VALUE
    place = (table["sheet"].where(table["sheet"] != "", table["file"]) + " " + table["cell"]).to_numpy()
    columns = [
        (say("pages.member"), table["id"].to_numpy(), "", 14),
        (say("pages.case"), (table["case"] + " " + table["station"]).str.strip().to_numpy(), "", 14),
        (say("pages.verdict"), table["status"].to_numpy(), "", 10),
        (say("audit.finding"), table["finding"].map(finding_words()).to_numpy(), "", 24),
        (say("audit.first_step"), steps[found["first"]], "", 20),
        (say("audit.step"), steps[found["source"]], "", 14),
        (say("audit.theirs"), table["theirs"].astype(object).where(is_value, table["typed"]).to_numpy(), "", 12),
        (say("audit.ours"), table["sendan"].astype(object).where(is_value, table["status"]).to_numpy(), "", 14),
        (say("pages.unit"), table["unit"].to_numpy(), "", 9),
        (f"{say('audit.difference')} [%]", table["difference [%]"].to_numpy(), book.style("+0.0;-0.0"), 16),
        (say("audit.cell"), place, "", 22),
        (say("pages.header"), table["header"].to_numpy(), "", 24),
    ]
    write_headers(sheet, _HEADER_ROW, [name for name, *_ in columns])
    set_widths(sheet, [width for *_, width in columns])
    book.rows(sheet, _HEADER_ROW, len(table), [value_cells(column, style) for _, column, style, _ in columns])
    colour_verdicts(sheet, 3, _HEADER_ROW + 1, _HEADER_ROW + len(table))
