"""Sheets become a CSV file, a workbook or DataFrames."""

import csv
import io
from pathlib import Path
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from disguises.draft import Draft, Export, Medium
from disguises.grid import Cell, Sheet


def save(draft: Draft, folder: Path) -> tuple[Path | pd.DataFrame, dict[str, Any]]:
    """The schedule and the options to give to ``sendan.check``."""
    options = dict(draft.options)
    if mapped := {column.name: column.mapped_to for column in draft.columns if column.mapped_to}:
        options["map"] = mapped
    sheets = [*draft.other_sheets, *draft.sheets]
    if draft.export and draft.export.beside_the_sections:
        sheets += draft.export.sheets
    elif draft.export:
        options["forces"] = _export(draft.export, folder / draft.export.file_name)
    if draft.medium is Medium.XLSX:
        return _workbook(sheets, folder / "schedule.xlsx"), options
    if draft.medium is Medium.CSV:
        paths = [folder / "schedule.csv", folder / "forces.csv"]
        tables = [_delimited(draft, sheet, path) for sheet, path in zip(draft.sheets, paths, strict=False)]
    else:
        tables = [_frame(draft, sheet) for sheet in draft.sheets]
    if draft.forces_apart:
        options["forces"] = tables[1]
    return tables[0], options


def text_of(draft: Draft, sheet: Sheet) -> str:
    rows = [["" if cell.value is None else str(cell.value) for cell in row] for row in sheet.rows()]
    if draft.by_hand:
        return "".join(",".join(row).rstrip(",") + "\r\n" for row in rows)
    width, text = max(map(len, rows)), io.StringIO()
    csv.writer(text, delimiter=draft.delimiter).writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


def _delimited(draft: Draft, sheet: Sheet, path: Path) -> Path:
    path.write_bytes(text_of(draft, sheet).encode(draft.encoding, errors="replace"))
    return path


def _export(export: Export, path: Path) -> Path:
    if export.sheets:
        return _workbook(export.sheets, path)
    path.write_bytes(export.content)
    return path


def _frame(draft: Draft, sheet: Sheet) -> pd.DataFrame:
    rows = [[cell.value for cell in row] for row in sheet.rows()]
    head = [[value or "" for value in row] for row in rows[: len(sheet.head)]]
    frame = pd.DataFrame(rows[len(head) :], columns=head[0] if len(head) == 1 else pd.MultiIndex.from_arrays(head))
    for step in draft.frame_steps:
        frame = step(frame)
    return frame


def _workbook(sheets: list[Sheet], path: Path) -> Path:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for sheet in sheets:
        page = book.create_sheet(sheet.name)
        cells = [(r, c, cell) for r, row in enumerate(sheet.rows(), 1) for c, cell in enumerate(row, 1)]
        for r, c, cell in cells:
            if cell.value is None:
                continue
            written = page.cell(r, c, _rich(cell))
            written.number_format = cell.number_format
            page.column_dimensions[written.column_letter].width = 16
            if cell.struck:
                written.font = Font(strike=True)
            if cell.comment:
                written.comment = Comment(cell.comment, "")
            if cell.down * cell.across > 1:
                page.merge_cells(None, r, c, r + cell.down - 1, c + cell.across - 1)
    book.save(path)
    return path


def _rich(cell: Cell) -> object:
    if cell.struck_before:
        return CellRichText(TextBlock(InlineFont(strike=True), cell.struck_before), str(cell.value))
    if cell.superscript:
        return CellRichText(str(cell.value), TextBlock(InlineFont(vertAlign="superscript"), cell.superscript))
    return cell.value
