"""The styles and rich text of an xlsx, which calamine does not give. Only the cells that they change are visited."""

import datetime
import re
from xml.etree.ElementTree import Element, fromstring

from sendan.arrays import Objects
from sendan.schedules.formats.appearance.number_formats import GENERAL, built_in, number_format
from sendan.schedules.formats.appearance.styles import PLAIN, Font, Run, Style
from sendan.schedules.formats.empty_runs import Kept
from sendan.schedules.formats.xlsx_xml import VALUE, Parts, column_index, decoded, one_of, root_prefix, without_prefix

_TELLING_FONT = re.compile(rb"""strike(?!\s+val=["'](?:0|false))|superscript""")
_CELL = re.compile(rb"""<c(?=[\s>])(?:[^>]*?\sr=["']([A-Z]{1,3}\d+)["'])?""")
_SHARED = re.compile(rb"""\st=["']s["'][^>]*>\s*<v>(\d+)<""")
_INLINE = re.compile(rb"<is>.*?</is>", re.DOTALL)
_FIRST_THAI_FORMAT, _FIRST_CUSTOM_FORMAT = 59, 164


def _font(properties: Element) -> Font:
    strike, position = properties.find("{*}strike"), properties.find("{*}vertAlign")
    struck = strike is not None and strike.get("val") not in ("0", "false")
    return Font(struck, raised=position is not None and position.get("val") == "superscript")


def _runs(xml: bytes) -> list[Run]:
    """The text of an ``si`` or ``is`` element. A run's properties replace the cell's font whole."""
    runs = []
    for child in fromstring(xml):
        if child.tag in ("t", "r"):  # and not rPh, a phonetic reading
            text = (child.text if child.tag == "t" else child.findtext("t")) or ""
            properties = child.find("rPr")
            runs.append(Run(decoded(text), None if properties is None else _font(properties)))
    return runs


def _telling_styles(sheet: Element, epoch: datetime.datetime) -> dict[int, Style]:
    """The styles under which a cell may show something other than what calamine gives."""
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in sheet.iterfind("{*}numFmts/{*}numFmt")}
    fonts = {str(index): _font(font) for index, font in enumerate(sheet.iterfind("{*}fonts//{*}font"))}
    styles = {}
    for index, xf in enumerate(sheet.iterfind("{*}cellXfs/{*}xf")):
        key = xf.get("numFmtId", "0")
        number = int(key) if key.isdecimal() else 0
        code = codes.get(key) or built_in(number)
        style = Style(number_format(code, epoch), fonts.get(xf.get("fontId", "0"), PLAIN))
        # calamine knows a date by its year, but may miss a Thai or an era date, and takes G/標準 for one.
        is_thai = _FIRST_THAI_FORMAT <= number < _FIRST_CUSTOM_FORMAT
        is_known_date = style.format.is_date and "yy" in code.lower() and not is_thai
        is_only_a_date = is_known_date and style.font == PLAIN and not style.format.changes_text
        if (style.matters and not is_only_a_date) or "G/" in code:
            styles[index] = style
    return styles


class BookStyles:
    """``styles`` are those that matter, and ``telling`` the shared strings with struck or raised runs."""

    def __init__(self, parts: Parts, epoch: datetime.datetime) -> None:
        self.styles = _telling_styles(parts.styles, epoch)
        strings = parts.read("sharedStrings")
        self._strings: list[bytes] = []
        self.telling: set[int] = set()
        has_telling = _has_telling_font(strings)
        if has_telling or any(style.font != PLAIN for style in self.styles.values()):
            self._strings = re.split(rb"<si(?=[\s/>])", without_prefix(strings, root_prefix(strings, b"sst")))[1:]
        if has_telling:
            self.telling = {i for i, item in enumerate(self._strings) if b"<rPr" in item and _has_telling_font(item)}

    def runs(self, cell: bytes) -> list[Run] | None:
        """The runs of a cell, if any has a font of its own."""
        if b"<rPr" in cell and (inline := _INLINE.search(cell)):
            return _runs(inline[0])
        if self._strings and (shared := _SHARED.search(cell)) and b"<rPr" in (item := self._strings[int(shared[1])]):
            return _runs(b"<si" + item[: item.index(b"</si>")] + b"</si>")
        return None


def _has_telling_font(xml: bytes) -> bool:
    return (b"strike" in xml or b"superscript" in xml) and _TELLING_FONT.search(xml) is not None


class StyledCells:
    """One sheet's cells that may show other than what they store.

    A row's or a column's style is only for cells that the file leaves out, and those are empty.
    """

    def __init__(self, book: BookStyles) -> None:
        self.book = book
        self.needs_spelling_out = 0 in book.styles
        self._styles: dict[bytes, Style] = {}
        self._xml: dict[bytes, bytes] = {}

    def feed(self, xml: bytes) -> None:
        styles, telling = self.book.styles, self.book.telling
        if styles:
            for match in re.finditer(rb"""s=["'](%b)["'][^>/]*>""" % one_of(styles), xml):
                if style := styles.get(int(match[1])):
                    self._keep(xml, xml.rfind(b"<", 0, match.start()), style)
        if telling:
            for match in re.finditer(rb"<v>(%b)</v>" % one_of(telling), xml):
                if int(match[1]) in telling:
                    self._keep(xml, xml.rfind(b"<c", 0, match.start()))
        # One byte is found many times faster than a word, and rows with no inlineStr seldom hold an l.
        if b"l" in xml and b"<rPr" in xml:
            for match in _TELLING_FONT.finditer(xml):
                self._keep(xml, xml.rfind(b"<c ", 0, match.start()))

    def _keep(self, xml: bytes, start: int, style: Style | None = None) -> None:
        cell = _CELL.match(xml, start) if start >= 0 else None
        if cell is None:
            return
        if cell[1] is None:
            self.needs_spelling_out = True
            return
        self._xml[cell[1]] = xml[start : xml.find(b"</c>", start)]
        if style:
            self._styles[cell[1]] = style

    def show(self, cells: Objects, kept: Kept | None) -> None:
        """Change the stored values to what is seen."""
        height, width = cells.shape
        for address, xml in self._xml.items():
            column_name = address.rstrip(b"0123456789")
            row, column = int(address[len(column_name) :]) - 1, column_index(column_name)
            at = kept.place(row, column) if kept else (row, column)
            if at and at[0] < height and at[1] < width:
                cells[at] = self._seen(cells[at], self._styles.get(address), xml)

    def _seen(self, value: object, style: Style | None, xml: bytes) -> object:
        if isinstance(value, str) and (runs := self.book.runs(xml)):
            return (style or Style(GENERAL)).seen_in_runs(runs)
        if style is None:
            return value
        if not isinstance(value, (float, str, bool)) and not style.format.is_date:
            value = _stored_number(xml, value)
        return style.seen(value)


def _stored_number(cell: bytes, otherwise: object) -> object:
    """The number behind what calamine took for a date. A date may also be stored written out."""
    stored = VALUE.search(cell)
    try:
        return float(stored[1]) if stored else otherwise
    except ValueError:
        return otherwise
