"""``book.pdf``, and a PDF for each volume.

A browser cannot put page numbers in a table of contents. So a front is printed once to learn its length, the sheets are
printed behind as many blank pages, and the front is printed again with their pages, to fill the blanks.
"""

import io
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from pypdf import PdfReader, PdfWriter
from pypdf.errors import PyPdfError
from pypdf.generic import NameObject

from sendan import progress
from sendan.language import brief, say
from sendan.reports.pages.book.book_page import Book
from sendan.reports.pages.book.volumes import Volume
from sendan.reports.pages.rendering import SLOT, render
from sendan.reports.pdf.browsers import SETTING, find_browsers, named_browser
from sendan.reports.pdf.printing import PrintingError, print_page
from sendan.reports.results_folder import Output
from sendan.reports.status_text import status_text
from sendan.version import __version__

# The first version that prints in a page's margins.
_NUMBERS_PAGES = 131
_PARTS = {"contents": "pages.contents", "sources": "pages.book_sources"}


def write_pdf(output: Output, book: Book) -> bool:
    """Whether the book was printed, all of it. If not, a warning says why, and none of it is written."""
    browsers, reasons = find_browsers(), []
    if not browsers:
        name = named_browser()
        reasons.append(say("pdf.not_there", setting=SETTING, name=name) if name else say("pdf.no_browser"))
    for browser in browsers:
        with tempfile.TemporaryDirectory(prefix="sendan-", ignore_cleanup_errors=True) as folder:
            printer = _BookPrinter(book, browser)
            try:
                paths = printer.print_all(Path(folder))
            except (PrintingError, OSError, PyPdfError, ValueError, LookupError) as error:
                reasons.append(say("pdf.failed", browser=browser, reason=brief(error, 300)))
                continue
            for path in paths:
                with path.open("rb") as source, output.open(path.name) as target:
                    shutil.copyfileobj(source, target)
        if printer.is_old:
            output.warnings.append(say("pdf.old_browser", browser=browser, version=_NUMBERS_PAGES))
        return True
    output.warnings.append(say("pdf.not_written", reasons=" ".join(reasons), setting=SETTING))
    return False


def _anchor(row: int) -> str:
    """A sheet's own anchor holds the user's text, which a PDF's names may not carry."""
    return f"row{row}"


def _page_of(pdf: PdfReader, anchors: Iterable[str]) -> dict[str, int]:
    """Each anchor's page, from 0."""
    places = {name.removeprefix("/"): place for name, place in pdf.named_destinations.items()}
    pages = {}
    for anchor in anchors:
        page = pdf.get_destination_page_number(places[anchor]) if anchor in places else None
        if page is None:
            raise PrintingError(say("pdf.incomplete"))
        pages[anchor] = page
    return pages


def _fill_blanks(writer: PdfWriter, front: PdfReader) -> None:
    """Put the cover and contents on the blank pages. Their links are by name, so they now lead to the sheets."""
    for blank, page in zip(writer.pages, front.pages, strict=False):
        for key in ("/Contents", "/Resources", "/Annots"):
            if key in page:
                blank[NameObject(key)] = page.raw_get(key).clone(writer)


class _BookPrinter:
    def __init__(self, book: Book, browser: Path) -> None:
        self._book, self._browser = book, browser
        #: Each row's page in its own file, from 1.
        self._pages = dict.fromkeys(book.whole.rows, 0)
        self.is_old = False

    def print_all(self, folder: Path) -> list[Path]:
        """The whole book's front comes last, since it gives the pages of every volume."""
        volumes = [*self._book.volumes, self._book.whole]
        for done, volume in enumerate(volumes):
            progress.report(say("commands.writing", file="book.pdf"), done, len(volumes))
            self._print_volume(volume).write(folder / f"{volume.stem}.pdf")
        return [folder / f"{volume.stem}.pdf" for volume in (self._book.whole, *self._book.volumes)]

    def _print_volume(self, volume: Volume) -> PdfWriter:
        rows = self._book.held_in(volume)
        front = self._print_front(volume, total=None)
        length, parts = len(front.pages), _page_of(front, _PARTS)
        writer = PdfWriter(clone_from=self._print_sheets(volume, blanks=length) if rows else front)
        if rows:
            front = self._print_front(volume, total=len(writer.pages))
            if len(front.pages) != length:
                raise PrintingError(say("pdf.incomplete"))
            _fill_blanks(writer, front)
        if not volume.number:
            writer.add_outline_item(title=say("pages.sheet_summary"), page_number=0)
        self._add_bookmarks(writer, parts, rows)
        writer.pdf_header = front.pdf_header
        writer.metadata = {"/Title": front.metadata and front.metadata.title, "/Creator": f"Sendan {__version__}"}
        return writer

    def _addresses(self, volume: Volume) -> Callable[[int], str]:
        """A link to another file would name the temporary folder, so there is none."""
        held = set(self._book.held_in(volume))
        return lambda row: f"#{_anchor(row)}" if row in held else ""

    def _print_front(self, volume: Volume, total: int | None) -> PdfReader:
        targets = [_anchor(row) for row in self._book.held_in(volume)]
        page = self._book.front(volume, self._addresses(volume), suffix=".pdf", pages=self._pages)
        link_targets = render("pdf_link_targets", total=total, linked=_PARTS, targets=targets)
        return self._print([page.replace(SLOT, link_targets).encode(errors="replace")])

    def _print_sheets(self, volume: Volume, blanks: int) -> PdfReader:
        """Print a volume's sheets, and note their pages."""
        anchors, address = {row: _anchor(row) for row in volume.rows}, self._addresses(volume)
        frame = render("printed_sheets", blanks=blanks, linked=anchors.values(), slot=SLOT, project=self._book.project)
        opening, closing = frame.split(SLOT)
        sheet_store = (
            b'<div class="leaf" id="%b">%b</div>' % (anchor.encode(), self._book.sheet_store.read(row, address))
            for row, anchor in anchors.items()
        )
        pdf = self._print([opening.encode(), *sheet_store, closing.encode()])
        pages = _page_of(pdf, anchors.values())
        if min(pages.values()) != blanks:
            raise PrintingError(say("pdf.incomplete"))
        self._pages |= {row: pages[anchor] + 1 for row, anchor in anchors.items()}
        return pdf

    def _add_bookmarks(self, writer: PdfWriter, parts: Mapping[str, int], rows: list[int]) -> None:
        for anchor, page in parts.items():
            writer.add_outline_item(title=say(_PARTS[anchor]), page_number=page)
        for row in rows:
            line = self._book.lines[row]
            words = brief(line.member), brief(line.case), status_text(line.status, line.badly_detailed)
            writer.add_outline_item(title=" · ".join(filter(None, words)), page_number=self._pages[row] - 1)
        writer.page_mode = "/UseOutlines"

    def _print(self, html: Iterable[bytes]) -> PdfReader:
        pdf = PdfReader(io.BytesIO(print_page(self._browser, html)))
        version = re.fullmatch(r"Skia/PDF m(\d+)", (pdf.metadata and pdf.metadata.producer) or "")
        self.is_old = version is not None and int(version[1]) < _NUMBERS_PAGES
        return pdf
