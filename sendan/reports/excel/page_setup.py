"""How a worksheet prints: its paper, what stands in its margins, and the office's logo."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.worksheet import Worksheet

from sendan.arrays import Floats, Objects
from sendan.language import brief, current
from sendan.reports.excel.fast_rows import FastWorkbook, legal, set_cell
from sendan.reports.logo import Logo
from sendan.reports.text_width import text_width
from sendan.reports.title_block import Project

_PAPER_CODES = {"a4": 9, "letter": 1}
# Excel allows 255 characters in a header, and as many in a footer. An ampersand counts twice.
_LONGEST_PART = 110
# In points. Japanese fonts set their lines farther apart.
_LINE_HEIGHTS, _TALLEST_ROW = {"en": 15, "ja": 19}, 409


class _Picture(Image):
    """openpyxl's own class needs an imaging library, only to find what a ``Logo`` already knows."""

    def __init__(self, logo: Logo, width: float, height: float) -> None:
        self._logo, self.format = logo, logo.kind
        self.width, self.height = (max(round(side), 1) for side in logo.fitted(width, height))

    def _data(self) -> bytes:
        return self._logo.data


def add_logo(sheet: Worksheet, project: Project, column: int, width: float, height: float) -> None:
    """Put any logo in the first row, within a box of so many pixels."""
    if project.logo:
        sheet.add_image(_Picture(project.logo, width, height), f"{get_column_letter(column)}1")


def _in_margin(*texts: str) -> str:
    """Texts for a header or a footer, where an ampersand would start a command."""
    text = legal(brief(" · ".join(filter(None, texts)), _LONGEST_PART))
    return brief(text, max(_LONGEST_PART - text.count("&"), _LONGEST_PART // 2)).replace("&", "&&")


def set_paper(sheet: Worksheet, project: Project) -> None:
    """The paper, and the pages' numbers."""
    assert sheet.oddFooter is not None
    sheet.page_setup.paperSize = _PAPER_CODES[project.paper]
    sheet.oddFooter.center.text, sheet.oddFooter.center.size = "&P / &N", 8


def set_up_pages(book: FastWorkbook, project: Project) -> None:
    """Print each sheet so far one page wide, with the title block in its margins."""
    for sheet in book.workbook.worksheets:
        assert sheet.oddHeader is not None and sheet.oddFooter is not None
        book.fit_to_width(sheet)
        set_paper(sheet, project)
        sheet.page_margins = PageMargins(left=0.5, right=0.4, top=0.7, bottom=0.6, header=0.35, footer=0.3)
        sheet.print_options.gridLines = bool(sheet.auto_filter.ref)
        names = [f"{label} {name}" for label, name in project.signatures if name]
        for part, text in (
            (sheet.oddHeader.left, _in_margin(project.company, project.name)),
            (sheet.oddHeader.right, _in_margin(*map(" ".join, project.references), project.date)),
            (sheet.oddFooter.left, _in_margin(*names)),
            (sheet.oddFooter.right, "&A"),
        ):
            if text:
                part.text, part.size = text, 8


def print_columns(sheet: Worksheet, columns: int, last_row: int, first_row: int = 1) -> None:
    """Print only the first so many columns."""
    sheet.print_area = f"A{first_row}:{get_column_letter(columns)}{last_row}"


def wrapped_heights(columns: Iterable[tuple[Objects, float]]) -> Floats:
    """The height of each row that needs more than one line, and otherwise 0. Each column comes with its width.

    There may be a million texts, so a letter is measured by its bytes: one for English, and three for Japanese.
    """
    lines = []
    for texts, width in columns:
        places, distinct = pd.factorize(texts)
        widths = np.array([len(text) + len(text.encode(errors="replace")) for text in distinct]) / 2
        lines.append(np.ceil(widths / width)[places])
    most = np.max(lines, axis=0)
    return np.where(most > 1, np.minimum(_LINE_HEIGHTS[current()] * most, _TALLEST_ROW), 0)


def set_paragraph(sheet: Worksheet, row: int, columns: range, text: str, **font: object) -> None:
    """Text wrapped over some columns, whose widths are set. No spreadsheet fits the height of merged cells itself."""
    set_cell(sheet, row, columns[0], text, **font).alignment = Alignment(vertical="top", wrap_text=True)
    sheet.merge_cells(start_row=row, end_row=row, start_column=columns[0], end_column=columns[-1])
    width = sum(sheet.column_dimensions[get_column_letter(column)].width for column in columns)
    lines = sum(math.ceil(1.1 * text_width(line) / width) or 1 for line in text.split("\n"))
    sheet.row_dimensions[row].height = min(_LINE_HEIGHTS[current()] * lines, _TALLEST_ROW)
