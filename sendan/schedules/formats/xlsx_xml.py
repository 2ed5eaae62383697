"""The parts of an xlsx archive, and the addresses in a sheet's XML, which is too long to parse as a tree."""

import posixpath
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from xml.etree import ElementTree

from sendan.schedules.formats.archives import DAMAGE
from sendan.schedules.formats.grid import letters

ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d+)["']""")
VALUE = re.compile(rb"<v>([^<]*)")
_CHUNK = 1 << 22
_ROW_OR_CELL = re.compile(rb"<(row|c)(?=[\s/>])([^>]*)>")
ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)["']""")
_CODED_CHARACTER = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
# Up to this many, numbers are quicker spelled out in a pattern than looked up one match at a time.
_FEW = 50


def one_of(numbers: Collection[int]) -> bytes:
    return b"|".join(b"%d" % number for number in numbers) if len(numbers) <= _FEW else rb"\d+"


def decoded(text: str) -> str:
    return _CODED_CHARACTER.sub(lambda code: chr(int(code[1], 16)), text)


@cache
def column_index(name: bytes) -> int:
    number = 0
    for letter in name:
        number = number * 26 + letter - 64
    return number - 1


def without_prefix(xml: bytes, prefix: bytes) -> bytes:
    return xml.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</") if prefix else xml


def root_prefix(xml: bytes, root: bytes) -> bytes:
    found = re.search(rb"<(\w+:)" + root, xml[:4096])
    return found[1] if found else b""


def whole_rows(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A sheet's XML in pieces that end with a row, with any namespace prefix taken off the tags."""
    rest, prefix = b"", None
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK):
            if prefix is None:
                prefix = root_prefix(chunk, b"worksheet")
            xml = without_prefix(rest + chunk, prefix)
            cut = max(xml.rfind(b"<row"), 0)
            if len(xml) - cut > 16 * _CHUNK:
                raise zipfile.BadZipFile("a row of more than 64 MiB")
            yield xml[:cut]
            rest = xml[cut:]
    yield rest


def spelled_out(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The same XML with an address and a style on every cell. A file may leave out the next address, and style 0."""
    row, column = 0, -1

    def complete(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        name, attributes = tag.groups()
        if name == b"row":
            number = ROW_NUMBER.search(attributes)
            row, column = int(number[1]) if number else row + 1, -1
            return tag[0]
        address = ADDRESS.search(attributes)
        column = column_index(address[1]) if address else column + 1
        if not re.search(rb"\ss=", attributes):
            attributes = b' s="0"' + attributes
        return (b"<c" if address else f'<c r="{letters(column)}{row}"'.encode()) + attributes + b">"

    for xml in pieces:
        yield _ROW_OR_CELL.sub(complete, xml)


class Parts:
    """Where in the archive each part of the workbook is."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self._links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        self._stored = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def _member(self, target: str) -> str:
        path = posixpath.normpath(posixpath.join("/xl", target.replace("\\", "/")))
        return self._stored.get(path.lstrip("/").lower(), "")

    def sheets(self, book: ElementTree.Element) -> dict[str, str]:
        """Each sheet's member, by its name."""
        targets = {link.get("Id"): link.get("Target", "") for link in self._links}
        found = {}
        for sheet in book.iterfind(".//{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            found[sheet.get("name", "")] = self._member(targets.get(link, ""))
        return found

    def linked(self, sheet: str, kind: str) -> list[str]:
        """The members of one kind that the sheet in some member links to."""
        folder, name = posixpath.split("/" + sheet.replace("\\", "/"))
        with suppress(*DAMAGE):
            links = ElementTree.fromstring(self.archive.read(self._member(f"{folder}/_rels/{name}.rels")))
            targets = (link.get("Target", "") for link in links if link.get("Type", "").endswith(f"/{kind}"))
            return [member for target in targets if (member := self._member(posixpath.join(folder, target)))]
        return []

    @cached_property
    def styles(self) -> ElementTree.Element:
        return ElementTree.fromstring(self.read("styles") or b"<styleSheet/>")

    def read(self, kind: str) -> bytes:
        """The ``styles``, the ``theme`` or the ``sharedStrings``, which a workbook need not have."""
        targets = (link.get("Target", "") for link in self._links if link.get("Type", "").endswith(f"/{kind}"))
        member = self._member(next(targets, f"{kind}.xml"))
        return self.archive.read(member) if member else b""
