"""xlsx and xlsm. calamine reads the values; a scan of the XML finds what it would return as empty, and the styles."""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetMetadata, SheetTypeEnum, SheetVisibleEnum

from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats import archives, empty_runs
from sendan.schedules.formats.appearance.number_formats import EPOCH_1900, EPOCH_1904
from sendan.schedules.formats.appearance.xlsx_colours import fill_colours
from sendan.schedules.formats.appearance.xlsx_fills import FilledCells
from sendan.schedules.formats.appearance.xlsx_styles import BookStyles, StyledCells
from sendan.schedules.formats.comments_and_shapes import MANUAL_CALCULATION, with_extras
from sendan.schedules.formats.grid import Extra, Grid, Merge, Unreadable, check_size, rectangle, sheet_or_problem
from sendan.schedules.formats.xlsx_comments_and_shapes import headers_in, linked_extras
from sendan.schedules.formats.xlsx_gaps import GappedSheet
from sendan.schedules.formats.xlsx_xml import ADDRESS, ROW_NUMBER, VALUE, Parts, column_index, spelled_out, whole_rows

_ERROR = re.compile(rb"""t=["']e["']""")
_FORMULA = re.compile(rb"<f(?:\s[^>]*?)?(?:/>|>([^<]*)</f>)\s*(?:<v(?:\s[^>]*?)?(?:/>|>([^<]*)</v>)|(<is>))?")
_FAR_VALUE = re.compile(rb"""r=["']([A-Z]{2,3})\d+["'][^>/]*>\s*<[vfi]""")
_ONE_LETTER = 26


@dataclass
class _Scan:
    """One sheet's unreadable cells and page headers, and how far its values reach."""

    title: str
    zero_is_unsaved: bool
    found: dict[tuple[int, int], Unreadable] = field(default_factory=dict)
    rows: int = 0
    columns: int = _ONE_LETTER
    row_count: int = 0
    cell_count: int = 0
    has_formula: bool = False
    headers: list[Extra] = field(default_factory=list)

    @property
    def may_have_gaps(self) -> bool:
        """Whether the values reach much farther than their number accounts for."""
        far_down = self.rows > 2 * min(self.row_count, self.cell_count)
        far_right = self.columns > _ONE_LETTER and self.rows * self.columns > 4 * self.cell_count
        return self.rows * self.columns > empty_runs.SMALL and (far_down or far_right)

    def feed(self, xml: bytes) -> None:
        for match in _ERROR.finditer(xml):
            start, end = xml.rfind(b"<", 0, match.start()), xml.find(b"</c>", match.end())
            if xml.startswith(b"<c ", start) and xml[match.start() - 1 : match.start()].isspace():
                shown = VALUE.search(xml, match.end(), end)
                self._mark(xml, start, Unreadable(shown[1].decode(errors="replace") if shown else "#N/A"))
        for match in _FORMULA.finditer(xml) if b"f" in xml else ():  # one byte is much the quicker to look for
            self.has_formula = True
            formula, value, inline = match.groups()
            if inline or (value and not (self.zero_is_unsaved and value == b"0")):
                continue
            start = xml.rfind(b"<c", 0, match.start())
            # A formula that gives "" is saved as an empty string, and is an empty cell.
            is_text = re.search(rb"""t=["']str["']""", xml[start : match.start()]) and b"<v" in match[0]
            if value or not is_text:
                self._mark(xml, start, Unreadable("=" + html.unescape((formula or b"").decode(errors="replace")), True))
        last = max(xml.rfind(b"<v>"), xml.rfind(b"<is>"), xml.rfind(b"</f>"))
        if last >= 0 and (address := ADDRESS.search(xml, xml.rfind(b"<c ", 0, last), last)):
            self.rows = max(self.rows, int(address[2]))
        elif last >= 0 and (number := ROW_NUMBER.search(xml, xml.rfind(b"<row", 0, last), last)):
            self.rows = max(self.rows, int(number[1]))
        self.columns = max([self.columns, *(column_index(name) + 1 for name in set(_FAR_VALUE.findall(xml)))])
        self.row_count += xml.count(b"</row>")
        self.cell_count += xml.count(b"</c>")
        self.headers += headers_in(xml)

    def _mark(self, xml: bytes, start: int, cell: Unreadable) -> None:
        address = ADDRESS.search(xml, start, xml.find(b">", start))
        if address is None:
            raise SendanError(say("reading.unplaced_error", title=self.title, value=cell.text))
        self.found[int(address[2]) - 1, column_index(address[1])] = cell


def _is_set(book: ElementTree.Element, tag: str, option: str) -> bool:
    return any(element.get(option) in ("1", "true") for element in book.iterfind("{*}" + tag))


def _survey(archive: zipfile.ZipFile, member: str, scan: _Scan, styled: StyledCells, filled: FilledCells) -> None:
    for piece in whole_rows(archive, member):
        scan.feed(piece)
        styled.feed(piece)
        filled.feed(piece)
    if styled.needs_spelling_out or filled.needs_spelling_out:
        filled.forget()
        for piece in spelled_out(whole_rows(archive, member)):
            styled.feed(piece)
            filled.feed(piece)


def holds(data: bytes) -> bool:
    return archives.has_member(data, "xl/workbook.xml")


def read(name: str, data: bytes) -> Iterator[Grid]:
    archive = archives.opened(name, data)
    xml = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    parts = Parts(archive)
    members = parts.sheets(xml)
    styles = BookStyles(parts, EPOCH_1904 if _is_set(xml, "workbookPr", "date1904") else EPOCH_1900)
    # Programs that cannot calculate store 0 for every formula, and ask Excel to recalculate on opening.
    zero_is_unsaved = _is_set(xml, "calcPr", "fullCalcOnLoad")
    is_manual = xml.find("{*}calcPr[@calcMode='manual']") is not None
    colours = fill_colours(parts)

    def read_sheet(book: CalamineWorkbook, about: SheetMetadata, title: str) -> Grid:
        scan, styled, filled = _Scan(title, zero_is_unsaved), StyledCells(styles), FilledCells(colours)
        _survey(archive, members[about.name], scan, styled, filled)
        gapped = GappedSheet(archive, members[about.name], scan.found) if scan.may_have_gaps else None
        kept = gapped.kept if gapped else None
        if gapped and kept:
            check_size(title, len(kept.rows), len(kept.columns))
            with CalamineWorkbook.from_filelike(io.BytesIO(gapped.closed(kept, set(members.values())))) as copy:
                sheet = copy.get_sheet_by_name(about.name)
            found = {kept.edge(*at): cell for at, cell in scan.found.items()}
        else:
            check_size(title, scan.rows, scan.columns)
            sheet, found = book.get_sheet_by_name(about.name), scan.found
        height, width = (max((at[axis] + 1 for at in found), default=0) for axis in (0, 1))
        cells = rectangle(title, sheet.to_python(skip_empty_area=False), height, width)
        styled.show(cells, kept)
        for at, cell in found.items():
            cells[at] = cell
        merges = [Merge(*first, last[0] + 1, last[1] + 1).among(kept) for first, last in sheet.merged_cell_ranges or ()]
        extras = linked_extras(parts, members[about.name]) + scan.headers
        if is_manual and scan.has_formula:
            extras.append(MANUAL_CALCULATION)
        grid = Grid(name, about.name, cells, merges, hidden=about.visible != SheetVisibleEnum.Visible, kept=kept)
        return with_extras(grid, extras, filled.by_colour())

    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                yield sheet_or_problem(name, about.name, partial(read_sheet, book, about))
