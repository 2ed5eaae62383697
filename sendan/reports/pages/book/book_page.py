"""``book.html``. A book that would be slow to open or too large to email is divided into volumes."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup, escape

from sendan.reports.pages.book.volumes import SheetStore, Volume
from sendan.reports.pages.rendering import SLOT, badge, macro_pattern, render
from sendan.reports.pages.summary import Summary, SummaryRow
from sendan.reports.results_folder import Output

MOST_BYTES = 15_000_000
# For the figures in a volume's title, which are not known while it is measured.
_SLACK = 200


def _contents_cells(lines: dict[int, SummaryRow]) -> dict[int, Markup]:
    fill, cells = macro_pattern("contents_cells", slot=SLOT).format, {}
    for row, line in lines.items():
        texts = map(escape, (line.case, line.demand, line.capacity, line.ratio, line.governing))
        cells[row] = Markup(fill(*texts, badge(line.status, line.badly_detailed), escape(line.remark)))
    return cells


class Book:
    def __init__(self, summary: Summary, sheet_store: SheetStore) -> None:
        self._summary, self.sheet_store = summary, sheet_store
        self.shear_only, self.project = summary.sheets.shear_only, summary.sheets.project
        rows = summary.sheets.rows.tolist()
        self.lines = dict(zip(rows, summary.lines(rows, in_full=False), strict=True))
        #: Each row's cells in the contents. They are rendered once, though a long book lists a row more than once.
        self.cells = _contents_cells(self.lines)
        self.whole = Volume(0, rows)
        #: Empty if the book is whole in one file.
        self.volumes: list[Volume] = []
        self._volume_of: dict[int, Volume] = {}
        self.volumes = self._divide()
        self._volume_of = {row: volume for volume in self.volumes for row in volume.rows}

    def volume_of(self, row: int) -> Volume:
        return self._volume_of.get(row, self.whole)

    def front(self, volume: Volume, address: Callable[[int], str], **more: Any) -> str:
        """The cover and contents of one file, with a ``SLOT`` for its sheets.

        ``address`` gives the link to a row's sheet.
        """
        codes = self._summary.context["codes"]
        packs = (pack for code in codes for pack in code.described)
        context = {
            "book": self,
            "volume": volume,
            "address": address,
            "packs": list({(pack.title, pack.description): pack for pack in packs}.values()),
            "second_hand": list(dict.fromkeys(line for code in codes for line in code.second_hand_sources)),
            "slot": SLOT,
            "suffix": ".html",
            "pages": None,
        }
        return render("book", **self._summary.context | context | more)

    def write(self, output: Output) -> None:
        for volume in (self.whole, *self.volumes):
            address = self._addresses(volume)
            opening, closing = self.front(volume, address).split(SLOT)
            with output.open(f"{volume.stem}.html") as stream:
                stream.write(opening.encode(errors="replace"))
                stream.writelines(self.sheet_store.read(row, address) for row in self.held_in(volume))
                stream.write(closing.encode(errors="replace"))

    def held_in(self, volume: Volume) -> list[int]:
        """The rows whose sheets a file holds. The front of a divided book only lists them."""
        return [] if self.volumes and volume is self.whole else volume.rows

    def _addresses(self, own: Volume) -> Callable[[int], str]:
        def address(row: int) -> str:
            volume = self.volume_of(row)
            return f"{'' if volume is own else volume.stem + '.html'}#{self.lines[row].link}"

        return address

    def _fitting(self, number: int, rows: list[int]) -> Volume:
        """A volume of as many rows as fit.

        Its contents are measured with too many rows, so the real ones are no larger.
        """
        most = Volume(number, self.sheet_store.first_that_fit(rows, MOST_BYTES))
        front = self.front(most, lambda row: f"#{self.lines[row].link}").encode(errors="replace")
        return Volume(number, self.sheet_store.first_that_fit(most.rows, MOST_BYTES - len(front) - _SLACK))

    def _divide(self) -> list[Volume]:
        rows, volumes = self.whole.rows, list[Volume]()
        could_fit = len(self.sheet_store.first_that_fit(rows, MOST_BYTES)) == len(rows)
        if could_fit and len(self._fitting(0, rows).rows) == len(rows):
            return []
        while rows:
            volumes.append(self._fitting(len(volumes) + 1, rows))
            rows = rows[len(volumes[-1].rows) :]
        return volumes
