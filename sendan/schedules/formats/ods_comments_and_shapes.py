"""The comments, text boxes, pictures, page headers and calculation mode of an ods."""

import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from sendan.schedules.formats.appearance.ods_styles import OFFICE, SPACES, STYLE, TEXT
from sendan.schedules.formats.archives import DAMAGE
from sendan.schedules.formats.comments_and_shapes import PICTURE, TEXT_BOX
from sendan.schedules.formats.grid import COMMENT, Extra
from sendan.schedules.formats.page_headers import page_headers

_DRAW = "{urn:oasis:names:tc:opendocument:xmlns:drawing:1.0}"
_PARAGRAPHS = (f"{TEXT}p", f"{TEXT}h")
_FIELDS = {TEXT + name for name in ("page-number", "page-count", "sheet-name", "file-name", "title", "date", "time")}
_MANUAL = re.compile(rb"""name=["']AutoCalculate["'][^>]*>\s*false""")


def is_manual(archive: zipfile.ZipFile) -> bool:
    with suppress(*DAMAGE):
        return _MANUAL.search(archive.read("settings.xml")) is not None
    return False


def extras_in(element: Element, at: tuple[int, int] | None = None) -> Iterator[Extra]:
    """Those of something in a cell, or among a sheet's shapes."""
    if element.tag == f"{OFFICE}annotation":
        yield Extra(COMMENT, " ".join(_lines(element)), at)
    elif element.tag in (f"{_DRAW}g", f"{_DRAW}a"):
        for child in element:
            yield from extras_in(child, at)
    elif element.tag.startswith(_DRAW):
        # A chart carries a picture of itself.
        if element.find(f"{_DRAW}image") is not None and element.find(f"{_DRAW}object") is None:
            about = element.findtext("{*}desc") or element.findtext("{*}title")
            yield Extra(PICTURE, about or element.get(f"{_DRAW}name", ""), at)
        if text := "\n".join(_lines(element)).strip():
            yield Extra(TEXT_BOX, text, at)


def headers_of(page: Element | None) -> list[Extra]:
    """Those that a master page displays. With no main header, it has none on its left or first pages either."""
    named = {each.tag.rpartition("}")[2]: each for each in (() if page is None else page)}
    shown = {name: each for name, each in named.items() if each.get(f"{STYLE}display") != "false"}
    headers = (each for name, each in shown.items() if name.partition("-")[0] in shown.keys() & {"header", "footer"})
    return page_headers([" ".join(_lines(part, _FIELDS)) for part in header] for header in headers)


def _lines(element: Element, left_out: Collection[str] = ()) -> list[str]:
    return [_text(each, left_out) for each in element.iter() if each.tag in _PARAGRAPHS]


def _text(element: Element, left_out: Collection[str]) -> str:
    if element.tag in left_out:
        return ""
    inner = "".join(_text(child, left_out) + (child.tail or "") for child in element)
    return (SPACES.get(element.tag) or element.text or "") + inner
