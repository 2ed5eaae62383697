"""``results.xlsx``: a summary, the user's rows with their verdicts, the live formulas, any audit, and the form."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from openpyxl.styles import Alignment, Border, Side
from openpyxl.worksheet.worksheet import Worksheet

from sendan.arrays import Floats, Objects, Rows, filled, groups
from sendan.checks.audit.audit import Audit
from sendan.checks.members import Members, case_label
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports.excel.audit_sheet import add_audit_sheet
from sendan.reports.excel.fast_rows import (
    MOST_ROWS,
    FastWorkbook,
    colour_verdicts,
    force_format,
    set_cell,
    set_widths,
    value_cells,
    write_headers,
)
from sendan.reports.excel.form_sheet import add_form_sheets
from sendan.reports.excel.live_formulas import add_live_sheet
from sendan.reports.excel.page_setup import add_logo, print_columns, set_paragraph, set_up_pages, wrapped_heights
from sendan.reports.reading_summary import reading_summaries
from sendan.reports.status_text import status_text, status_words
from sendan.reports.summary_findings import Detailing, further_counts, scope_statement
from sendan.reports.tabular_form.forms import Form
from sendan.reports.title_block import Project
from sendan.reports.topic_text import codes_of, is_shear_only, report_title, shear_heading, topic_columns
from sendan.schedules.table import Table
from sendan.units.output_units import note_on_messages, shown_header, shown_unit
from sendan.units.registry import FORCE, LENGTH
from sendan.version import __version__

_WORST = 20
_PLACES = ("story", "station", "step")


def write_workbook(
    stream: BinaryIO,
    members: Members,
    project: Project,
    most_live: int,
    audit: Audit | None = None,
    forms: Sequence[Form] = (),
) -> None:
    """Programs find the sheets by position, so a new kind goes last."""
    book, run = FastWorkbook(), members.run
    _summary(book.sheet(say("pages.sheet_summary")), members, project, most_live)
    _results(book, run)
    live = members.governing[run.status[members.governing] != NOT_CHECKED][:most_live]
    for number, (index, some) in enumerate(groups(run.part_of[live]).items(), 1):
        title = say("pages.sheet_live") + (f" {number}" if number > 1 else "")
        add_live_sheet(book, title, run, run.parts[index], np.sort(live[some]))
    if audit:
        add_audit_sheet(book, audit)
    set_up_pages(book, project)
    add_form_sheets(book, forms, project)
    book.save(stream)


def _summary(sheet: Worksheet, members: Members, project: Project, most_live: int) -> None:
    run, schedule = members.run, members.run.schedule
    sheet.sheet_view.showGridLines, sheet.page_setup.orientation = False, "portrait"
    across = range(1, 7 + len(run.topic_ratios))
    set_widths(sheet, (24, 26, 16, 14, 18, 26, *[18] * len(run.topic_ratios)))
    set_cell(sheet, 1, 1, report_title(codes_of(run)), bold=True, size=16, color="1F3A5F")
    add_logo(sheet, project, 6, 180, 46)
    facts = [
        (say("pages.project"), project.name),
        (say("pages.schedule"), f"{schedule.name} ({schedule.fingerprint()})"),
        *((say("job.cited"), f"{job.path.name} ({job.digest})") for job in [schedule.options.declared] if job),
        *((say("pages.code"), f"{part.code.name} ({part.code.fingerprint})") for part in run.parts),
        (say("pages.date"), f"{project.date} · Sendan {__version__}"),
        (say("office.company"), project.company),
        *project.references,
    ]
    row = 3
    for name, text in (fact for fact in facts if fact[1]):
        set_cell(sheet, row, 1, name, color="666666")
        set_paragraph(sheet, row, across[1:], text)
        row += 1
    _signatures(sheet, row + 1, project)
    write_headers(sheet, row + 1, (say("pages.verdict"), say("pages.members"), say("pages.rows")))
    for status, counts in enumerate(zip(members.counts(), run.counts(), strict=True)):
        set_cell(sheet, row + 2 + status, 1, status_text(status))
        for column, count in enumerate(counts, 2):
            set_cell(sheet, row + 2 + status, column, count)
    colour_verdicts(sheet, 1, row + 2, row + 4)
    row += 6
    detailing = Detailing(members)
    set_paragraph(sheet, row - 1, across, further_counts(run, detailing))
    if not is_shear_only(codes_of(run)):
        set_paragraph(sheet, row, across, scope_statement(codes_of(run)))
        row += 1
    row += 1
    alerts = [*map(str, run.questions), *run.cautions, *schedule.warnings, *filter(None, [members.unread.mark])]
    alerts += note_on_messages(run.units)
    alerts += [say("pages.rescued_count", count=int(run.rescued.sum()))] if run.rescued.any() else []
    alerts += [say("pages.live_limited", count=most_live)] if len(members.governing) > most_live else []
    for text in alerts:
        set_paragraph(sheet, row, across, text, bold=True, color="8A5A00")
        row += 1
    row = _worst(sheet, row + bool(alerts), run, members.governing[:_WORST], detailing) + 2
    set_cell(sheet, row, 1, say("pages.how_read"), bold=True, size=13)
    for account in reading_summaries(schedule):
        row += 2
        set_paragraph(sheet, row, across, f"{account.title}: {' '.join(account.facts)}", bold=True)
        for letter, header, meaning, unit in account.columns:
            row += 1
            for column, text in ((1, f"{letter}: {header}"), (3, meaning), (6, unit)):
                if text:
                    set_cell(sheet, row, column, text)
        for place, text in account.skipped:
            row += 1
            set_cell(sheet, row, 1, place)
            set_paragraph(sheet, row, across[1:], text)
    print_columns(sheet, len(across), row)


def _signatures(sheet: Worksheet, top: int, project: Project) -> None:
    """Three boxes beside the counts of the verdicts."""
    side = Side("thin", "8794A5")
    ruled = Border(side, side, side, side)
    for row, (label, name) in enumerate(project.signatures, top + 1):
        set_cell(sheet, row, 5, label, color="666666").alignment = Alignment("right", "center", indent=1)
        box = set_cell(sheet, row, 6, name)
        box.border, box.alignment = ruled, Alignment("center", "center", shrink_to_fit=True)
        sheet.row_dimensions[row].height = 28


def _worst(sheet: Worksheet, top: int, run: Run, rows: Rows, detailing: Detailing) -> int:
    set_cell(sheet, top, 1, say("pages.worst"), bold=True, size=13)
    topics = topic_columns(run)
    headers = [say(f"pages.{name}") for name in ("member", "case", "verdict", "ratio")]
    headers += [shear_heading("capacity_kN", codes_of(run)), say("pages.governing")]
    write_headers(sheet, top + 1, headers + [column.heading for column in topics])
    formats = ["@", "@", "@", "0.000", force_format(), "@", *("0.000" if column.is_ratio else "@" for column in topics)]
    table, governing = run.schedule.table, run.governing_labels()
    for line, row in enumerate(rows.tolist(), top + 2):
        cells = (
            table.texts["id"][row],
            case_label(table, row),
            status_text(run.status[row], detailing.shown[row] >= 0),
            run.ratio[row],
            run.capacity[row] / shown_unit(FORCE).factor,
            governing[row],
            *(column.values[row] for column in topics),
        )
        for column, (value, form) in enumerate(zip(cells, formats, strict=True), 1):
            if value == value:
                set_cell(sheet, line, column, "∞" if value == np.inf else value).number_format = form
    colour_verdicts(sheet, 3, top + 2, top + 1 + len(rows))
    return top + 1 + len(rows)


def _users_columns(table: Table) -> dict[tuple[str, int, int], Objects]:
    """Every column as typed, ignored ones too. Like headers on different sheets share a column."""
    columns: dict[tuple[str, int, int], Objects] = {}
    for layer in range(2):
        for index, rows in groups(table.block_of[layer]).items():
            seen: list[str] = []
            for column, heading in table.blocks[index].headings.items() if index >= 0 else ():
                if heading.field not in ("id", "case"):
                    key = heading.text, seen.count(heading.text), layer
                    seen.append(heading.text)
                    cells = table.blocks[index].grid.column(column)[table.row_of[layer, rows]]
                    columns.setdefault(key, filled(table.n, ""))[rows] = cells
    return columns


def _rounded_down(lengths: Floats) -> Floats:
    """To a whole mm, or to a tenth of a larger unit."""
    size = shown_unit(LENGTH).factor
    parts = 1 if size == 1 else 10
    return np.floor(lengths / size * parts + (0 if size == 1 else 1e-9)) / parts


def _places_among(table: Table, headers: list[str]) -> int:
    """How many of the user's first columns to print, so that rows with one id and case can be told apart."""
    places = {each.text for block in table.blocks for each in block.headings.values() if each.field in _PLACES}
    return max((count for count, text in enumerate(headers[: len(_PLACES) + 1], 1) if text in places), default=0)


def _results(book: FastWorkbook, run: Run) -> None:
    table, plain, wrapped = run.schedule.table, book.style(), book.style(wrap=True)
    own: list[tuple[str, NDArray[Any], str, int]] = [
        (say("pages.member"), table.text("id"), wrapped, 14),
        (say("pages.case"), table.text("case"), wrapped, 14),
        (say("pages.verdict"), status_words(run.status), plain, 14),
        (say("pages.ratio"), run.ratio, book.style("0.000"), 10),
        (
            shear_heading("capacity_kN", codes_of(run)),
            run.capacity / shown_unit(FORCE).factor,
            book.style(force_format()),
            13,
        ),
        (say("pages.governing"), run.governing_labels(), wrapped, 17),
        (say("pages.detailing"), np.array(["OK", "NG", ""], dtype=object)[run.detailing], plain, 11),
        *(
            (each.heading, each.values, book.style("0.000") if each.is_ratio else plain, 15)
            for each in topic_columns(run)
        ),
        (shown_header("s_max", LENGTH), _rounded_down(run.s_max), plain, 11),
        (say("pages.code"), run.code_names, wrapped, 18),
        (say("pages.message"), run.remarks.messages(), wrapped, 52),
    ]
    users = _users_columns(table)
    for number, start in enumerate(range(0, run.n, MOST_ROWS), 1):
        sheet = book.sheet(say("pages.sheet_results") + (f" {number}" if number > 1 else ""))
        rows, n = slice(start, start + MOST_ROWS), min(MOST_ROWS, run.n - start)
        write_headers(sheet, 1, [name for name, *_ in own])
        write_headers(sheet, 1, [name for name, *_ in users], "E8EDF4", "1F3A5F", start=len(own) + 1)
        sheet.row_dimensions[1].height = 48
        set_widths(sheet, [*(width for *_, width in own), *[13] * len(users)])
        cells = [value_cells(column[rows], style) for _, column, style, _ in own]
        cells += [value_cells(column[rows], plain) for column in users.values()]
        heights = wrapped_heights((column[rows], width) for _, column, style, width in own if style == wrapped)
        book.rows(sheet, 1, n, cells, frozen=3, heights=heights)
        print_columns(sheet, len(own) + _places_among(table, [name for name, *_ in users]), n + 1)
        for column in (3, 7):
            colour_verdicts(sheet, column, 2, n + 1)
