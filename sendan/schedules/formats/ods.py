"""ods. Read here because calamine gives neither its merged ranges nor its error cells."""

import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats.grid import Grid, Merge, Unreadable, check_size, rectangle

_TABLE, _OFFICE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text"))
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.iterfind(f"{_TEXT}p"))
    formula = cell.get(f"{_TABLE}formula")
    if cell.get(f"{_CALC}value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
        return Unreadable(text or "#N/A")
    number = cell.get(f"{_OFFICE}value")
    if formula and (number is None if kind == "float" else kind is None and cell.find(f"{_TEXT}p") is None):
        return Unreadable("=" + formula.partition("=")[2], unsaved=True)
    return float(number) if number and kind in ("float", "percentage", "currency") else text


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _row(name: str, element: Element, top: int, merges: list[Merge]) -> list[object]:
    """A row up to its last value: empty cells repeat to the sheet's edge."""
    row: list[object] = []
    column = 0
    for cell in element:
        repeats, value = _count(cell, "columns-repeated"), _value(cell)
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if value != "":
            check_size(name, top + 1, column + repeats)
            row += [""] * (column - len(row)) + [value] * repeats
            if down * across > 1:
                merges.append(Merge(top, column, top + down, column + across))
        column += repeats
    return row


def read_ods(name: str, archive: zipfile.ZipFile) -> Iterator[Grid]:
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise SendanError(say("reading.encrypted", file=name))
    rows: list[list[object]] = []
    merges: list[Merge] = []
    top = 0
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                repeats, row = _count(element, "rows-repeated"), _row(name, element, top, merges)
                if row:
                    check_size(name, top + repeats, len(row))
                    rows += [[]] * (top - len(rows)) + [row] * repeats
                top += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                yield Grid(name, element.get(f"{_TABLE}name", ""), rectangle(name, rows), merges)
                rows, merges, top = [], [], 0
                element.clear()
