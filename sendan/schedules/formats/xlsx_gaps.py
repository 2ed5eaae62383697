"""An xlsx sheet with its gaps closed. calamine allocates every cell up to the farthest value, so it is given a copy."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator

from sendan.schedules.formats.empty_runs import Kept, without_gaps
from sendan.schedules.formats.grid import letters
from sendan.schedules.formats.xlsx_xml import column_index, spelled_out, whole_rows

_START = rb"""(<c(?:\s[^>]*?)?\sr=["'])([A-Z]{1,3})([1-9]\d*)(?=["'])"""
_ADDRESSED = re.compile(_START)
_WITH_CONTENT = re.compile(_START + rb"[^>]*(?<!/)>(?!\s*</c>)")
_UNADDRESSED = re.compile(rb"<c(?=[\s/>])(?![^>]*\sr\s*=)")
_ODDLY_ADDRESSED = re.compile(rb"""<c(?:\s[^>]*?)?\sr(?=\s*=)(?!=["'][A-Z]{1,3}[1-9]\d*["'])""")


class GappedSheet:
    """``kept`` is None where the sheet is to be read as it is. ``marked`` cells are kept even with no content."""

    def __init__(self, archive: zipfile.ZipFile, member: str, marked: Collection[tuple[int, int]]) -> None:
        self._archive, self._member = archive, member
        self._lacks_addresses = any(map(_UNADDRESSED.search, whole_rows(archive, member)))
        self._reaches: list[tuple[int, int]] = []
        self.kept = self._find(marked)

    def _pieces(self) -> Iterator[bytes]:
        pieces = whole_rows(self._archive, self._member)
        return spelled_out(pieces) if self._lacks_addresses else pieces

    def _find(self, marked: Collection[tuple[int, int]]) -> Kept | None:
        rows, columns = {row for row, _ in marked}, {column for _, column in marked}
        for xml in self._pieces():
            if _ODDLY_ADDRESSED.search(xml):
                return None
            cells = _WITH_CONTENT.findall(xml)
            own_rows = {int(number) - 1 for number in {cell[2] for cell in cells}}
            own_columns = set(map(column_index, {cell[1] for cell in cells}))
            self._reaches.append((max(own_rows, default=0), max(own_columns, default=0)))
            rows |= own_rows
            columns |= own_columns
        return without_gaps(rows, columns)

    def closed(self, kept: Kept, sheets: Collection[str]) -> bytes:
        """The workbook with each value of this sheet at its place in the grid, and without the other ``sheets``."""

        def moved(cell: re.Match[bytes]) -> bytes:
            place = kept.place(int(cell[3]) - 1, column_index(cell[2]))
            return cell[1] + f"{letters(place[1])}{place[0] + 1}".encode() if place else cell[0]

        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
            for name in dict.fromkeys(self._archive.namelist()):
                if name not in sheets:
                    new.writestr(name, self._archive.read(name))
            with new.open(self._member, "w") as stream:
                for xml, reach in zip(self._pieces(), self._reaches, strict=True):
                    stream.write(xml if kept.place(*reach) == reach else _ADDRESSED.sub(moved, xml))
        return copy.getvalue()
