"""The comments, text boxes, pictures and page headers of an xlsx sheet. A damaged part is passed over."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, fromstring

from sendan.schedules.formats.archives import DAMAGE
from sendan.schedules.formats.comments_and_shapes import PICTURE, TEXT_BOX
from sendan.schedules.formats.grid import COMMENT, Extra
from sendan.schedules.formats.page_headers import page_headers, parts_of
from sendan.schedules.formats.xlsx_xml import Parts, column_index, decoded

_CELL = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,9})")
_HEADER = re.compile(rb"<((?:odd|even|first)(?:Header|Footer))(?:\s[^>]*)?(?<!/)>(.*?)</\1>", re.DOTALL)


def headers_in(xml: bytes) -> list[Extra]:
    """Those in a piece of a sheet's XML. A custom view has its own, which come before the sheet's."""
    if (start := xml.rfind(b"<headerFooter")) < 0 or b"</customSheetView>" in xml[start:]:
        return []
    texts = []
    for _, content in _HEADER.findall(xml, start):
        with suppress(*DAMAGE):
            texts.append(decoded(fromstring(b"<t>%b</t>" % content).text or ""))
    return page_headers(map(parts_of, texts))


def linked_extras(parts: Parts, sheet: str) -> list[Extra]:
    """What is in the parts that the sheet in some member links to."""

    def read(kind: str, extras: Callable[[Element], Iterator[Extra]]) -> list[Extra]:
        found: list[Extra] = []
        for member in parts.linked(sheet, kind):
            with suppress(*DAMAGE):
                found += extras(fromstring(parts.archive.read(member)))
        return found

    # A thread is saved a second time as a plain comment, for older programs.
    threads = read("threadedComment", _threads)
    threaded = {thread.at for thread in threads}
    comments = [comment for comment in read("comments", _comments) if comment.at not in threaded]
    return comments + threads + read("drawing", _drawn)


def _cell(comment: Element) -> tuple[int, int] | None:
    address = _CELL.match(comment.get("ref", ""))
    return (int(address[2]) - 1, column_index(address[1].encode())) if address else None


def _comments(part: Element) -> Iterator[Extra]:
    for comment in part.iterfind(".//{*}comment"):
        runs = [*comment.iterfind("{*}text/{*}t"), *comment.iterfind("{*}text/{*}r/{*}t")]
        yield Extra(COMMENT, decoded("".join(run.text or "" for run in runs)), _cell(comment))


def _threads(part: Element) -> Iterator[Extra]:
    threads: dict[tuple[int, int] | None, list[str]] = {}
    for comment in part.iterfind("{*}threadedComment"):
        threads.setdefault(_cell(comment), []).append(comment.findtext("{*}text", ""))
    return (Extra(COMMENT, "\n".join(texts), at) for at, texts in threads.items())


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _drawn(group: Element, at: tuple[int, int] | None = None) -> Iterator[Extra]:
    row, column = (group.findtext("{*}from/{*}" + line, "").strip() for line in ("row", "col"))
    if row.isdecimal() and column.isdecimal():
        at = int(row), int(column)
    for element in group[:1] if _tag(group) == "AlternateContent" else group:
        if _tag(element) == "pic":
            about = next((each.attrib for each in element.iterfind("{*}nvPicPr/{*}cNvPr")), {})
            yield Extra(PICTURE, about.get("descr") or about.get("title") or about.get("name", ""), at)
        elif _tag(element) != "txBody":
            yield from _drawn(element, at)
        elif text := "\n".join(map(_line, element.iterfind("{*}p"))).strip():
            yield Extra(TEXT_BOX, text, at)


def _line(paragraph: Element) -> str:
    return "".join("\n" if _tag(e) == "br" else e.text or "" for e in paragraph.iter() if _tag(e) in ("t", "br"))
