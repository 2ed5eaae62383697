"""``compare.xlsx``."""

from typing import BinaryIO

import numpy as np

from sendan.checks.compare.comparison import Comparison
from sendan.checks.members import case_label
from sendan.language import say
from sendan.reports.excel.fast_rows import (
    MOST_ROWS,
    Cells,
    FastWorkbook,
    colour_verdicts,
    force_format,
    set_cell,
    set_widths,
    value_cells,
    write_headers,
)
from sendan.reports.excel.page_setup import add_logo, print_columns, set_up_pages, wrapped_heights
from sendan.reports.status_text import status_words
from sendan.reports.title_block import Project
from sendan.reports.topic_text import shear_heading, topic_columns
from sendan.reports.why_table import RepeatedTexts, why_columns
from sendan.units.output_units import note_on_messages, shown_unit
from sendan.units.registry import FORCE


def write_comparison_workbook(stream: BinaryIO, comparison: Comparison, project: Project) -> None:
    book, table, rows = FastWorkbook(), comparison.schedule.table, comparison.ranked[:MOST_ROWS]
    sheet = book.sheet(say("pages.sheet_compare"))
    names = [say("pages.member"), say("pages.case"), say("pages.verdict_changes")]
    cases = np.array([case_label(table, row) for row in rows.tolist()], dtype=object)
    cells = [
        value_cells(table.text("id")[rows]),
        value_cells(cases),
        value_cells(np.where(comparison.changed[rows], "●", "").astype(object)),
    ]
    for code, run in zip(comparison.codes, comparison.runs, strict=True):
        colour_verdicts(sheet, len(names) + 1, 2, len(rows) + 1)
        names += [f"{code.name}\n{say(f'pages.{name}')}" for name in ("verdict", "ratio")]
        names += [f"{code.name}\n{shear_heading('capacity_kN', comparison.codes)}"]
        cells += [value_cells(status_words(run.status[rows])), value_cells(run.ratio[rows], book.style("0.000"))]
        cells += [value_cells(run.capacity[rows] / shown_unit(FORCE).factor, book.style(force_format()))]
        for column in topic_columns(run):
            names.append(f"{code.name}\n{column.heading}")
            cells.append(value_cells(column.values[rows], book.style("0.000") if column.is_ratio else ""))
    names += [f"{code.name}\n{say('pages.message')}" for code in comparison.codes]
    messages = [run.remarks.messages()[rows] for run in comparison.runs]
    cells += [value_cells(texts, book.style(wrap=True)) for texts in messages]
    write_headers(sheet, 1, names)
    for note in note_on_messages(comparison.runs[0].units):
        set_cell(sheet, 1, len(names) + 2, note, bold=True, color="8A5A00")
    sheet.row_dimensions[1].height = 48
    set_widths(sheet, [16] * (len(names) - len(comparison.codes)) + [48] * len(comparison.codes))
    book.rows(sheet, 1, len(rows), cells, frozen=2, heights=wrapped_heights((texts, 48) for texts in messages))
    add_logo(sheet, project, len(names) + 1, 62, 46)
    print_columns(sheet, len(names) + bool(project.logo), len(rows) + 1)

    sheet, why = book.sheet(say("pages.sheet_why")), why_columns(comparison, idle=False)
    write_headers(sheet, 1, list(why))
    set_widths(sheet, (14, 14, 16, 16, 12, 48, 48, 12, 12, 9, 12, 18))
    lines = max(len(column) for column in why.values() if not isinstance(column, RepeatedTexts))
    cells = [_repeated(column) if isinstance(column, RepeatedTexts) else value_cells(column) for column in why.values()]
    if lines > MOST_ROWS:
        set_cell(sheet, 1, len(why) + 2, say("pages.why_cut", count=MOST_ROWS), bold=True, color="8A5A00")
    book.rows(sheet, 1, min(lines, MOST_ROWS), cells)
    set_up_pages(book, project)
    book.save(stream)


def _repeated(column: RepeatedTexts) -> Cells:
    """The XML of each distinct text is made once and kept short, because the sheet may have a million rows."""
    cells = value_cells(column.texts)(slice(None))
    written = np.array(list(map(_brief, cells, column.texts)), dtype=object)
    return lambda rows: written[column.places[rows]].tolist()


def _brief(cell: str, text: str) -> str:
    """A cell's XML in ASCII, since one wider character slows the joining and encoding of every row beside it."""
    if text == " ".join(text.split()):
        cell = cell.replace('<t xml:space="preserve">', "<t>")
    return cell.encode("ascii", "xmlcharrefreplace").decode()
