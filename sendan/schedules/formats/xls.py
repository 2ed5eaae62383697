"""xls, through xlrd, which unlike calamine tells an error cell from an empty one."""

import io
from collections.abc import Iterator
from typing import Any

from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats.appearance.fills import AUTOMATIC, Fills, colour_name, pattern_colour
from sendan.schedules.formats.appearance.number_formats import EPOCH_1900, EPOCH_1904, GENERAL, built_in, number_format
from sendan.schedules.formats.appearance.styles import PLAIN, Font, Run, Style
from sendan.schedules.formats.comments_and_shapes import with_extras
from sendan.schedules.formats.grid import COMMENT, Extra, Grid, Merge, Unreadable, rectangle, scattered
from sendan.schedules.formats.xls_comments_and_shapes import sheets_extras

_SUPERSCRIPT = 1
_SOLID = 1


def _fill_colour(book: Any, fill: Any) -> str:
    indices = fill.pattern_colour_index, fill.background_colour_index
    front, back = (colour_name(rgb) if (rgb := book.colour_map.get(i)) else AUTOMATIC.get(i, "") for i in indices)
    return pattern_colour(fill.fill_pattern == _SOLID, front, back) if fill.fill_pattern else ""


class _Cells:
    """The cells of one workbook, as its styles show them."""

    def __init__(self, book: Any, xlrd: Any) -> None:
        self.xlrd = xlrd
        self.fonts = {
            index: Font(bool(font.struck_out), font.escapement == _SUPERSCRIPT)
            for index, font in enumerate(book.font_list)
        }
        codes = {key: entry.format_str for key, entry in book.format_map.items()}
        epoch = EPOCH_1904 if book.datemode else EPOCH_1900
        self.styles = [
            Style(
                number_format(codes.get(xf.format_key) or built_in(xf.format_key), epoch),
                self.fonts.get(xf.font_index, PLAIN),
            )
            for xf in book.xf_list
        ]
        self.usual = Style(GENERAL)
        self.colours = {i: name for i, xf in enumerate(book.xf_list) if (name := _fill_colour(book, xf.background))}

    def fills(self, sheet: Any, rows: dict[int, dict[int, object]]) -> Fills:
        fills, style = Fills(), sheet.cell_xf_index
        for index, row in rows.items() if self.colours else ():
            fills.add([index], {column: name for column in row if (name := self.colours.get(style(index, column)))})
        return fills

    def row(self, sheet: Any, index: int) -> dict[int, object]:
        """A row's values, by column."""
        changes, empty = sheet.rich_text_runlist_map, (self.xlrd.XL_CELL_EMPTY, self.xlrd.XL_CELL_BLANK)
        return {
            column: self._value(sheet.cell(index, column), changes.get((index, column)))
            for column, kind in enumerate(sheet.row_types(index))
            if kind not in empty
        }

    def _value(self, cell: Any, font_changes: list[tuple[int, int]] | None) -> object:
        if cell.ctype == self.xlrd.XL_CELL_ERROR:
            return Unreadable(self.xlrd.error_text_from_code.get(cell.value, "#N/A"))
        style = self.styles[cell.xf_index] if 0 <= cell.xf_index < len(self.styles) else self.usual
        if font_changes:
            return style.seen_in_runs(self._runs(cell.value, font_changes))
        return style.seen(bool(cell.value) if cell.ctype == self.xlrd.XL_CELL_BOOLEAN else cell.value)

    def _runs(self, text: str, font_changes: list[tuple[int, int]]) -> list[Run]:
        """Each change of font is placed by a count of UTF-16 units."""
        units = text.encode("utf-16-le", "replace")
        cuts = [0, *(2 * offset for offset, _ in font_changes), len(units)]
        fonts = [None, *(self.fonts.get(index) for _, index in font_changes)]
        return [Run(units[cuts[i] : cuts[i + 1]].decode("utf-16-le", "replace"), font) for i, font in enumerate(fonts)]


def holds(data: bytes) -> bool:
    return data.startswith(b"\xd0\xcf\x11\xe0")


def read(name: str, data: bytes) -> Iterator[Grid]:
    import xlrd  # rarely needed, and slow to load

    # Excel wraps an xlsx that has a password in the container of an xls.
    like_xlsx = "EncryptedPackage".encode("utf-16-le") in data or name.lower().endswith((".xlsx", ".xlsm"))
    if like_xlsx and "Workbook".encode("utf-16-le") not in data:
        raise SendanError(say("reading.encrypted", file=name))
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise SendanError(say("reading.encrypted", file=name)) from None
        raise
    cells = _Cells(book, xlrd)
    extras = sheets_extras(data, xlrd)
    for number, sheet in enumerate(book.sheets()):
        rows = {i: row for i in range(sheet.nrows) if (row := cells.row(sheet, i))}
        merges = [Merge(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        comments = [Extra(COMMENT, note.text, at) for at, note in sheet.cell_note_map.items()]
        empty = Grid(name, sheet.name, rectangle(name, []), merges, hidden=bool(sheet.visibility))
        fills = cells.fills(sheet, rows).by_colour()
        yield with_extras(scattered(empty, rows), comments + extras.get(number, []), fills)
