"""Writing large workbooks quickly. openpyxl writes the styles, headers and filters, and the rows are added as XML.

openpyxl would take half a minute for 100,000 rows. It also cannot store a formula's value, which Protected View shows.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from html import escape
from typing import Any, BinaryIO, TypeAlias

import numpy as np
from numpy.typing import NDArray
from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from sendan.arrays import Floats
from sendan.reports.csv_and_json import CHUNK, format_number_rows
from sendan.reports.status_text import status_text
from sendan.schedules.formats.grid import distinct, typed
from sendan.units.output_units import force_decimals

MOST_ROWS = 1_048_000
# The XML of one column's cells, for a range of its rows.
Cells: TypeAlias = Callable[[slice], list[str]]

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_VERDICT_COLOURS = (("DDF1E4", "14603A"), ("B3261E", "FFFFFF"), ("FFE9B3", "6B4A00"))
_EPOCH = datetime.datetime(2000, 1, 1)


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def legal(text: str) -> str:
    return _ILLEGAL.sub("\ufffd", text)[:32_000]


def set_cell(sheet: Worksheet, row: int, column: int, value: str | float, **font: Any) -> Cell:
    """Set a cell. Text stays text, whatever it starts with."""
    cell = sheet.cell(row, column, legal(value) if isinstance(value, str) else value)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.data_type = "s"
    if font:
        font.setdefault("size", 11)
        cell.font = Font(name="Calibri", **font)
    return cell


def write_headers(
    sheet: Worksheet, row: int, names: Sequence[str], colour: str = "1F3A5F", ink: str = "FFFFFF", start: int = 1
) -> None:
    style = None
    for column, name in enumerate(names, start):
        cell: Any = set_cell(sheet, row, column, name)
        if style is None:
            cell.font = Font(name="Calibri", size=11, bold=True, color=ink)
            cell.fill, cell.alignment = fill(colour), Alignment("center", "center", wrap_text=True)
            style = cell._style
        cell._style = copy(style)  # setting each anew would hash three styles for every cell


def force_format() -> str:
    return f"#,##0.{'0' * force_decimals()}"


def set_widths(sheet: Worksheet, widths: Iterable[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def colour_verdicts(sheet: Worksheet, column: int, first: int, last: int) -> None:
    letter = get_column_letter(column)
    for status, (back, ink) in enumerate(_VERDICT_COLOURS):
        rule = CellIsRule("equal", [f'"{status_text(status)}"'], fill=fill(back), font=Font(bold=True, color=ink))  # type: ignore[no-untyped-call]
        sheet.conditional_formatting.add(f"{letter}{first}:{letter}{max(first, last)}", rule)


def cell_xml(value: object, style: str) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < np.inf:
        return f"<c{style}><v>{value}</v></c>"
    text = value if isinstance(value, str) else typed(value)
    if not text:
        return f"<c{style}/>"
    text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(legal(text), quote=False))
    return f'<c{style} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def value_cells(column: NDArray[Any], style: str = "") -> Cells:
    """Cells that hold a column's numbers or text."""

    def cells(rows: slice) -> list[str]:
        part = column[rows]
        if part.dtype == object and set(map(type, part)) == {float}:
            part = part.astype(float)
        if part.dtype == np.float64 and not np.isinf(part).any():
            return [
                f"<c{style}><v>{text}</v></c>" if text else f"<c{style}/>" for text in format_number_rows(part[:, None])
            ]
        codes, uniques = distinct(part.astype(object))
        written: list[str] = np.array([cell_xml(value, style) for value in uniques], dtype=object)[codes].tolist()
        return written

    return cells


def formula_cells(formula: str, first_row: int, saved: NDArray[Any], style: str = "") -> Cells:
    """Cells that hold one formula, with ``#`` for the row's number, and the values that it gives."""
    pieces = escape(formula, quote=False).split("#")

    def cells(rows: slice) -> list[str]:
        numbered = enumerate(saved[rows].tolist(), first_row + rows.start)
        kinds = ("", ' t="str"')
        return [f"<c{style}{kinds[type(v) is str]}><f>{str(row).join(pieces)}</f><v>{v}</v></c>" for row, v in numbered]

    return cells


class FastWorkbook:
    def __init__(self) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self._bulk: dict[str, tuple[int, int, Sequence[Cells], Floats | None]] = {}

    def sheet(self, title: str, one_page_wide: bool = False) -> Worksheet:
        sheet: Worksheet = self.workbook.create_sheet(title)
        sheet.page_setup.paperSize, sheet.page_setup.orientation = 9, "landscape"
        if one_page_wide:
            self.fit_to_width(sheet)
        return sheet

    @staticmethod
    def fit_to_width(sheet: Worksheet) -> None:
        sheet.sheet_properties.pageSetUpPr, sheet.page_setup.fitToHeight = PageSetupProperties(fitToPage=True), 0

    def style(self, number_format: str = "General", back: str = "", ink: str = "000000", wrap: bool = False) -> str:
        """An attribute that gives spliced cells a style."""
        cell = Cell(self.workbook.worksheets[0], row=1, column=1)
        cell.number_format, cell.font = number_format, Font(name="Calibri", size=11, color=ink)
        cell.alignment = Alignment(vertical="top", wrap_text=wrap)
        if back:
            cell.fill = fill(back)
        return f' s="{cell.style_id}"'

    def rows(
        self,
        sheet: Worksheet,
        header_row: int,
        n: int,
        columns: Sequence[Cells],
        frozen: int = 1,
        heights: Floats | None = None,
    ) -> None:
        """Put ``n`` rows under a sheet's headers, which are frozen and get filters. A height of 0 is the default."""
        sheet.freeze_panes = f"{get_column_letter(frozen + 1)}{header_row + 1}"
        sheet.auto_filter.ref = f"A{header_row}:{get_column_letter(len(columns))}{header_row + n}"
        sheet.print_title_rows = f"{header_row}:{header_row}"
        self._bulk[f"xl/worksheets/sheet{self.workbook.index(sheet) + 1}.xml"] = header_row + 1, n, columns, heights

    def save(self, stream: BinaryIO) -> None:
        """The same content gives the same bytes."""
        frame = io.BytesIO()
        properties = self.workbook.properties
        properties.creator, properties.created, properties.modified = "Sendan", _EPOCH, _EPOCH
        ExcelWriter(self.workbook, zipfile.ZipFile(frame, "w")).save()
        try:
            self._pack(frame, stream, zip64=False)
        except (RuntimeError, zipfile.LargeZipFile):  # a sheet has passed 2 GiB, which was not known beforehand
            stream.seek(0)
            stream.truncate()
            self._pack(frame, stream, zip64=True)

    def _pack(self, frame: BinaryIO, stream: BinaryIO, zip64: bool) -> None:
        """Some spreadsheets take a ZIP64 archive for a damaged one, so it is the last resort."""
        with (
            zipfile.ZipFile(frame) as source,
            zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            for name in source.namelist():
                with archive.open(name, "w", force_zip64=zip64 and name in self._bulk) as member:
                    if name in self._bulk:
                        member.writelines(piece.encode() for piece in self._spliced(name, source.read(name).decode()))
                    else:
                        member.write(source.read(name))

    def _spliced(self, name: str, xml: str) -> Iterable[str]:
        first, n, columns, heights = self._bulk[name]
        extent = f'<dimension ref="A1:{get_column_letter(len(columns))}{first + n - 1}"/>'
        before, _, after = re.sub("<dimension [^>]*>", extent, xml, count=1).rpartition("</sheetData>")
        yield before
        for start in range(0, n, CHUNK):
            rows = slice(start, min(start + CHUNK, n))
            opening = [f'<row r="{first + i}">' for i in range(rows.start, rows.stop)]
            if heights is not None:
                for i in np.flatnonzero(heights[rows]).tolist():
                    opening[i] = f'{opening[i][:-1]} ht="{heights[start + i]:g}" customHeight="1">'
            yield "</row>".join(map("".join, zip(opening, *(cells(rows) for cells in columns), strict=True))) + "</row>"
        yield "</sheetData>" + after
