"""How many decimals the cells of an xlsx or an xls show.

A grid rounds nothing away and does not keep this, so the file is opened again, and only when it is asked for.
"""

import hashlib
import io
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias
from xml.etree.ElementTree import fromstring

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.errors import SendanError
from sendan.schedules.formats import archives, xls, xlsx
from sendan.schedules.formats.files import Source, read_bytes
from sendan.schedules.formats.grid import Grid
from sendan.schedules.formats.xlsx_xml import Parts, column_index, whole_rows

# A cell's row, its column, and the decimals that it shows.
_Cell: TypeAlias = tuple[int, int, int]

_BUILT_IN = dict.fromkeys((1, 3, 9, 37, 38, 41), "0") | dict.fromkeys((2, 4, 10, 39, 40, 43), "0.00")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_STYLED = rb"""<c(?=[^>]*?\ss=["'](%b)["'])[^>]*?\sr=["']([A-Z]{1,3})(\d+)["']"""


class ShownDecimals:
    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources
        self._sheets: dict[tuple[str, str], Rows] = {}

    def of(self, grid: Grid, column: int, lines: Rows) -> Floats:
        """NaN where a cell's format fixes no number of decimals."""
        if (grid.file, grid.sheet) not in self._sheets:
            self._sheets[grid.file, grid.sheet] = np.array(self._cells(grid), dtype=np.intp).reshape(-1, 3)
        rows, columns, decimals = self._sheets[grid.file, grid.sheet].T
        if grid.transposed:
            rows, columns = columns, rows
        if grid.kept:
            lines, column = np.array(grid.kept.rows)[lines], grid.kept.columns[column]
        found = np.full(int(lines.max()) + 1, np.nan)
        wanted = (columns == column) & (rows < len(found))
        found[rows[wanted]] = decimals[wanted]
        return found[lines]

    def _cells(self, grid: Grid) -> list[_Cell]:
        """Where the formats cannot be had, the digits that are stored serve alone."""
        try:
            data = self._content(grid) if grid.sheet else b""
            if xls.holds(data):
                return list(_of_xls(data, grid.sheet))
            return list(_of_xlsx(archives.with_slashes(grid.file, data), grid)) if xlsx.holds(data) else []
        except (SendanError, KeyError):  # the file has gone, or a part of it is not in its usual place
            return []

    def _content(self, grid: Grid) -> bytes:
        """Nothing, if the file has changed since it was read."""
        for source in self._sources:
            if source.path and any((each.file, each.sheet) == (grid.file, grid.sheet) for each in source.grids):
                data = read_bytes(source.path)
                return data if hashlib.sha256(data).hexdigest() == source.digest() else b""
        return b""


def decimals_of(code: str) -> int | None:
    """The decimals that a format shows of a positive number. None for General, a fraction or a power of ten."""
    bare = _LITERALS.sub("", code).partition(";")[0]
    figures = re.fullmatch(r"[^0#?]*[0#?,]*[0#?](?:\.([0#?]*))?[^0#?]*", bare)
    return len(figures[1] or "") if figures else None


def _of_xlsx(data: bytes, grid: Grid) -> Iterator[_Cell]:
    archive = archives.opened(grid.file, data)
    parts = Parts(archive)
    styles = fromstring(parts.read("styles") or b"<styleSheet/>")
    codes = {str(number): code for number, code in _BUILT_IN.items()}
    codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    shown = (decimals_of(codes.get(xf.get("numFmtId", ""), "")) for xf in styles.iterfind("{*}cellXfs/{*}xf"))
    fixed = {b"%d" % style: decimals for style, decimals in enumerate(shown) if decimals is not None}
    if fixed:
        member = parts.sheets(fromstring(archive.read("xl/workbook.xml")))[grid.sheet]
        for xml in whole_rows(archive, member):
            for style, column, row in re.findall(_STYLED % b"|".join(fixed), xml):
                yield int(row) - 1, column_index(column), fixed[style]


def _of_xls(data: bytes, name: str) -> Iterator[_Cell]:
    import xlrd  # rarely needed, and slow to load

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = {number: entry.format_str or "" for number, entry in book.format_map.items()}
    shown = {style: decimals_of(codes.get(xf.format_key, "")) for style, xf in enumerate(book.xf_list)}
    sheet = book.sheet_by_name(name)
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if (decimals := shown.get(cell.xf_index)) is not None:
                yield row, column, decimals
