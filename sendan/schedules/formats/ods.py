"""ods. Read here because calamine gives neither its merged ranges nor its error cells."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from xml.etree.ElementTree import Element, fromstring, iterparse

from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats import archives
from sendan.schedules.formats.appearance.fills import Fills
from sendan.schedules.formats.appearance.number_formats import GENERAL
from sendan.schedules.formats.appearance.ods_styles import OFFICE, SPACES, TABLE, TEXT, Styles
from sendan.schedules.formats.appearance.styles import Font, Run, Style
from sendan.schedules.formats.comments_and_shapes import MANUAL_CALCULATION, with_extras
from sendan.schedules.formats.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Extra,
    Grid,
    Merge,
    Unreadable,
    check_size,
    fits,
    rectangle,
    scattered,
    sheet_or_problem,
)
from sendan.schedules.formats.ods_comments_and_shapes import extras_in, headers_of, is_manual

_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SHEET, _ROW, _COLUMN = f"{TABLE}table", f"{TABLE}table-row", f"{TABLE}table-column"
_STYLES, _SHAPES = f"{OFFICE}automatic-styles", f"{TABLE}shapes"
_PARAGRAPH, _FORMULA = f"{TEXT}p", f"{TABLE}formula"
_NOT_TEXT = (f"{TEXT}ruby-text", f"{OFFICE}annotation")
_DURATION = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def _runs(element: Element, font: Font, styles: Styles) -> Iterator[Run]:
    """The text of a paragraph or a span, whose style changes only the properties that it names."""
    font = styles.font(element.get(f"{TEXT}style-name"), font)
    yield Run(SPACES.get(element.tag) or element.text or "", font)
    for child in element:
        if child.tag not in _NOT_TEXT:
            yield from _runs(child, font, styles)
        yield Run(child.tail or "", font)


def _moment(cell: Element) -> object:
    """A date or a time, whose text might pass for a number."""
    if duration := _DURATION.fullmatch(cell.get(f"{OFFICE}time-value", "")):
        return datetime.timedelta(hours=int(duration[1]), minutes=int(duration[2]), seconds=float(duration[3]))
    try:
        return datetime.datetime.fromisoformat(cell.get(f"{OFFICE}date-value", ""))
    except ValueError:
        return Unreadable("########")


def _value(cell: Element, style: Style, styles: Styles) -> object:
    kind = cell.get(f"{OFFICE}value-type")
    paragraphs = cell.findall(_PARAGRAPH)
    runs = [run for paragraph in paragraphs for run in (Run("\n"), *_runs(paragraph, style.font, styles))][1:]
    text = "".join(run.text for run in runs)
    formula = cell.get(_FORMULA)
    if cell.get(f"{_CALC}value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
        return Unreadable(text or "#N/A")
    number = cell.get(f"{OFFICE}value")
    if formula and (number is None if kind == "float" else kind is None and not paragraphs):
        return Unreadable("=" + formula.partition("=")[2], unsaved=True)
    if number and kind in ("float", "percentage", "currency"):
        return style.seen(float(number))
    if kind in ("date", "time"):
        return style.seen(_moment(cell))
    # The paragraphs hold the text as it is shown, with the format's words already in it.
    return Style(GENERAL, style.font).seen_in_runs(runs) if text else ""


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{TABLE}number-{what}", 1))


@dataclass
class _Sheet:
    """A sheet as it is read. ``column_styles`` are for the cells that name no style, and whose row names none."""

    file: str
    styles: Styles
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    column_styles: list[str] = field(default_factory=list)
    extras: list[Extra] = field(default_factory=list)
    fills: Fills = field(default_factory=Fills)
    has_formula: bool = False
    top: int = 0
    height: int = 0
    width: int = 0
    values: int = 0

    def grid(self, name: str, title: str) -> Grid:
        if not self._reaches(0, 0):
            check_size(title, self.height, self.width)
        grid = scattered(Grid(self.file, name, rectangle(title, []), self.merges), self.rows)
        return with_extras(grid, self.extras, self.fills.by_colour())

    def _reaches(self, rows: int, columns: int) -> bool:
        """Note how far the values go. Beyond the limits none is kept, and ``grid`` refuses the sheet."""
        self.height, self.width = max(self.height, rows), max(self.width, columns)
        return fits(self.height, 1) and fits(1, self.width) and self.values <= MAX_CELLS

    def add_columns(self, element: Element) -> None:
        repeats = min(_count(element, "columns-repeated"), MAX_COLUMNS - len(self.column_styles))
        self.column_styles += [element.get(f"{TABLE}default-cell-style-name", "")] * repeats

    def add_rows(self, element: Element) -> None:
        repeats, (row, colours) = _count(element, "rows-repeated"), self._row(element)
        self.values += len(row) * repeats
        if row and self._reaches(self.top + repeats, 0):
            self.rows |= dict.fromkeys(range(self.top, self.top + repeats), row)
            self.fills.add(range(self.top, self.top + repeats), colours)
        self.top += repeats

    def _row(self, element: Element) -> tuple[dict[int, object], dict[int, str]]:
        """A row's values and their fill colours, by column."""
        row: dict[int, object] = {}
        colours: dict[int, str] = {}
        column, row_style = 0, element.get(f"{TABLE}default-cell-style-name")
        for cell in element:
            repeats, own_style = _count(cell, "columns-repeated"), cell.get(f"{TABLE}style-name") or row_style
            self.has_formula = self.has_formula or cell.get(_FORMULA) is not None
            for child in cell:
                if child.tag != _PARAGRAPH:
                    self.extras += extras_in(child, (self.top, column))
            style = own_style or self._column_style(column)
            if (value := self._seen(cell, style)) != "" and self._reaches(self.top + 1, column + repeats):
                for other in range(column, column + repeats):
                    if other > column:
                        style = own_style or self._column_style(other)
                        value = self._seen(cell, style)
                    row[other] = value
                    if colour := self.styles.fill(style):
                        colours[other] = colour
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    self.merges.append(Merge(self.top, column, self.top + down, column + across))
            column += repeats
        return row, colours

    def _column_style(self, column: int) -> str:
        return (self.column_styles[column] if column < len(self.column_styles) else "") or "Default"

    def _seen(self, cell: Element, style: str) -> object:
        return _value(cell, self.styles.cell(style), self.styles)


def holds(data: bytes) -> bool:
    return archives.has_member(data, "content.xml")


def read(name: str, data: bytes) -> Iterator[Grid]:
    archive = archives.opened(name, data)
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise SendanError(say("reading.encrypted", file=name))
    styles = Styles()
    if "styles.xml" in archive.namelist():
        for group in fromstring(archive.read("styles.xml")):
            styles.add(group)
    sheet = _Sheet(name, styles)
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == _ROW:
                sheet.add_rows(element)
                element.clear()
            elif element.tag == _COLUMN:
                sheet.add_columns(element)
            elif element.tag == _STYLES:
                styles.add(element)
            elif element.tag == _SHAPES:
                sheet.extras += [extra for shape in element for extra in extras_in(shape)]
            elif element.tag == _SHEET:
                sheet.extras += headers_of(styles.page(element.get(f"{TABLE}style-name", "")))
                if sheet.has_formula and is_manual(archive):
                    sheet.extras.append(MANUAL_CALCULATION)
                label = element.get(f"{TABLE}name", "")
                yield sheet_or_problem(name, label, partial(sheet.grid, label))
                sheet = _Sheet(name, styles)
                element.clear()
