"""The sheets of a book, kept until it is known which volume each falls in."""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO
from urllib.parse import quote

from sendan import progress
from sendan.language import say
from sendan.reports.pages.sheet.sheet_page import Sheets, without_sources

_IN_MEMORY = 16_000_000
_LINK = re.compile(rb'class="sheet-link" href="([^"]*)"')
# The most that a link to another sheet grows by, once it names that sheet's volume.
_LINK_GROWTH = len("book-9999.html#")


@dataclass(frozen=True)
class Volume:
    """``number`` counts from 1. A book that is whole in one file has only the volume 0."""

    number: int
    rows: list[int]

    @property
    def stem(self) -> str:
        return f"book-{self.number:02d}" if self.number else "book"


class SheetStore:
    """The rendered sheets. They are kept in the file ``store``, because a large book would take too much memory."""

    def __init__(self, sheets: Sheets, store: IO[bytes]) -> None:
        self._store = store
        self._places: dict[int, tuple[int, int]] = {}
        self._row_of_link = {quote(name).encode(): row for row, name in sheets.names.items()}
        #: The most bytes that each row's sheet takes in a book.
        self.sizes: dict[int, int] = {}

    def add(self, row: int, article: bytes) -> None:
        markup = without_sources(article)
        self._places[row] = self._store.tell(), len(markup)
        self.sizes[row] = len(markup) + _LINK_GROWTH * markup.count(b'class="sheet-link"')
        self._store.write(markup)

    def read(self, row: int, address: Callable[[int], str]) -> bytes:
        """``address`` gives the link to another row's sheet, or nothing for no link."""

        def relink(found: re.Match[bytes]) -> bytes:
            target = address(self._row_of_link[found[1]])
            return f'class="sheet-link" href="{target}"'.encode() if target else b""

        start, size = self._places[row]
        self._store.seek(start)
        markup, has_links = self._store.read(size), self.sizes[row] > size
        return _LINK.sub(relink, markup) if has_links else markup

    def first_that_fit(self, rows: list[int], room: int) -> list[int]:
        """As many of the first rows as fit, and one at least."""
        for count, row in enumerate(rows):
            room -= self.sizes[row]
            if room < 0:
                return rows[: max(count, 1)]
        return rows


@contextmanager
def rendered_sheets(sheets: Sheets, also: Callable[[int, bytes], None] | None = None) -> Iterator[SheetStore]:
    """Render every sheet once, and store it. ``also`` is called with each row and its sheet."""
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as store:
        sheet_store = SheetStore(sheets, store)
        for done, (row, text) in enumerate(sheets.articles()):
            progress.report(say("commands.writing_sheets"), done, len(sheets.rows))
            article = text.encode(errors="replace")
            sheet_store.add(row, article)
            if also:
                also(row, article)
        yield sheet_store
