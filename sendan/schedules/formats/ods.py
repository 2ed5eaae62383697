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
from sendan.schedules.formats.appearance.number_formats import GENERAL
from sendan.schedules.formats.appearance.ods_styles import OFFICE, TABLE, TEXT, Styles
from sendan.schedules.formats.appearance.styles import Font, Run, Style
from sendan.schedules.formats.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Grid,
    Merge,
    Unreadable,
    check_size,
    fits,
    rectangle,
    scattered,
    sheet_or_problem,
)

_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SHEET, _ROW, _COLUMN = f"{TABLE}table", f"{TABLE}table-row", f"{TABLE}table-column"
_STYLES = f"{OFFICE}automatic-styles"
_SPACES = {f"{TEXT}s": " ", f"{TEXT}tab": " ", f"{TEXT}line-break": "\n"}
_NOT_TEXT = (f"{TEXT}ruby-text", f"{OFFICE}annotation")
_DURATION = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def _runs(element: Element, font: Font, styles: Styles) -> Iterator[Run]:
    """The text of a paragraph or a span, whose style changes only the properties that it names."""
    font = styles.font(element.get(f"{TEXT}style-name"), font)
    yield Run(_SPACES.get(element.tag) or element.text or "", font)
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
    paragraphs = cell.findall(f"{TEXT}p")
    runs = [run for paragraph in paragraphs for run in (Run("\n"), *_runs(paragraph, style.font, styles))][1:]
    text = "".join(run.text for run in runs)
    formula = cell.get(f"{TABLE}formula")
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
    comments: list[str] = field(default_factory=list)
    top: int = 0
    height: int = 0
    width: int = 0
    values: int = 0

    def grid(self, name: str, title: str) -> Grid:
        if not self._reaches(0, 0):
            check_size(title, self.height, self.width)
        return scattered(Grid(self.file, name, rectangle(title, []), self.merges, self.comments), self.rows)

    def _reaches(self, rows: int, columns: int) -> bool:
        """Note how far the values go. Beyond the limits none is kept, and ``grid`` refuses the sheet."""
        self.height, self.width = max(self.height, rows), max(self.width, columns)
        return fits(self.height, 1) and fits(1, self.width) and self.values <= MAX_CELLS

    def add_columns(self, element: Element) -> None:
        repeats = min(_count(element, "columns-repeated"), MAX_COLUMNS - len(self.column_styles))
        self.column_styles += [element.get(f"{TABLE}default-cell-style-name", "")] * repeats

    def add_rows(self, element: Element) -> None:
        repeats, row = _count(element, "rows-repeated"), self._row(element)
        for comment in element.iter(f"{OFFICE}annotation"):
            self.comments.append(" ".join("".join(line.itertext()) for line in comment.iterfind(f"{TEXT}p")))
        self.values += len(row) * repeats
        if row and self._reaches(self.top + repeats, 0):
            self.rows |= dict.fromkeys(range(self.top, self.top + repeats), row)
        self.top += repeats

    def _row(self, element: Element) -> dict[int, object]:
        """A row's values, by column."""
        row: dict[int, object] = {}
        column, row_style = 0, element.get(f"{TABLE}default-cell-style-name")
        for cell in element:
            repeats, own_style = _count(cell, "columns-repeated"), cell.get(f"{TABLE}style-name") or row_style
            if (value := self._seen(cell, own_style, column)) != "" and self._reaches(self.top + 1, column + repeats):
                row[column] = value
                row |= {other: self._seen(cell, own_style, other) for other in range(column + 1, column + repeats)}
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    self.merges.append(Merge(self.top, column, self.top + down, column + across))
            column += repeats
        return row

    def _seen(self, cell: Element, own_style: str | None, column: int) -> object:
        name = own_style or (self.column_styles[column] if column < len(self.column_styles) else "")
        return _value(cell, self.styles.cell(name or "Default"), self.styles)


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
            elif element.tag == _SHEET:
                label = element.get(f"{TABLE}name", "")
                yield sheet_or_problem(name, label, partial(sheet.grid, label))
                sheet = _Sheet(name, styles)
                element.clear()
