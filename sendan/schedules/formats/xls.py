"""xls, through xlrd, which unlike calamine tells an error cell from an empty one."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats.grid import Grid, Merge, Unreadable, rectangle


def _value(cell: Any, datemode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, datemode)
    return cell.value


def read_xls(name: str, data: bytes) -> Iterator[Grid]:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise SendanError(say("reading.encrypted", file=name)) from None
        raise
    for sheet in book.sheets():
        rows = [[_value(cell, book.datemode) for cell in sheet.row(i)] for i in range(sheet.nrows)]
        merges = [Merge(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        yield Grid(name, sheet.name, rectangle(name, rows), merges, hidden=bool(sheet.visibility))
