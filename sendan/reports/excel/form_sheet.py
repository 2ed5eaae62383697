"""The tabular form as a worksheet: a block of five sections for each printed page, and then the formulas."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from sendan.checks.verdicts import NG, STATUSES
from sendan.language import say
from sendan.reports.excel.fast_rows import Cells, FastWorkbook, set_cell, set_widths
from sendan.reports.excel.form_boxes import (
    BOLD,
    FAILING,
    FAINT,
    PLAIN,
    WIDTHS,
    Box,
    Boxes,
    BoxStyle,
    TextStyle,
    XmlRows,
)
from sendan.reports.excel.page_setup import add_logo, set_paper
from sendan.reports.formulas.mathml import symbol
from sendan.reports.formulas.plain_text import as_plain_text
from sendan.reports.status_text import status_text
from sendan.reports.tabular_form.form_lines import Kind, Line
from sendan.reports.tabular_form.forms import SECTIONS_PER_PAGE, Form, Page
from sendan.reports.title_block import PAPERS, Project
from sendan.version import __version__

# In points: each size of the font with the height of its rows, and what the margins and the title take from a page.
_SIZES, _MARGINS = ((8, 9.75), (7.5, 9), (7, 8.25)), 91
# About how many rows a table needs for its title block, its headings and the labels that wrap.
_OTHER_ROWS = 16
# Excel keeps 1,026 page breaks on a sheet.
_MOST_PAGES = 1020
_STUB = len(WIDTHS) - 2 * SECTIONS_PER_PAGE
_RULED = "lrtb"
_HEAD, _HEADING = TextStyle("DFE6F0", bold=True), TextStyle("F3F5F8", "1F3A5F", True)
_VERDICTS = (TextStyle("", "14603A", True), TextStyle("B3261E", "FFFFFF", True), TextStyle("FFE9B3", "6B4A00", True))


def _centred(tone: TextStyle = PLAIN, edges: str = _RULED) -> BoxStyle:
    return BoxStyle(tone, edges, "center")


def _title_block(boxes: Boxes, form: Form, project: Project) -> XmlRows:
    job = " · ".join(filter(None, (project.company, *map(" ".join, project.references))))
    facts = [f"{say('pages.project')}: {project.name}", f"{say('pages.code')}: {form.name}", *filter(None, [job])]
    last = len(WIDTHS) - 2 * len(project.signatures)
    block = [Box("\n".join(facts), 0, last, BoxStyle(PLAIN, _RULED))]
    block += [Box("\n".join(each), last + 2 * i, 2, _centred()) for i, each in enumerate(project.signatures)]
    return boxes.side_by_side(block, 3) + boxes.paragraph(" · ".join(form.footer_items(project)), FAINT, _RULED)


def _formulas(boxes: Boxes, form: Form) -> Iterator[XmlRows]:
    """Pieces that stay together on a page."""
    heading, source = "", len(WIDTHS) - 4
    for formula in form.formulas:
        rows = boxes.paragraph(formula.heading, _HEADING, _RULED) if formula.heading != heading else []
        heading = formula.heading
        for i, case in enumerate(formula.cases):
            equation = f"{case.mark}: " * bool(case.mark) + as_plain_text(case.equation)
            condition = f"[{as_plain_text(case.condition)}]" if case.condition else ""
            label = "" if i else f"({formula.number}) {formula.label}"
            rows = rows + boxes.side_by_side(
                [
                    Box(label, 0, 1, BoxStyle(PLAIN, "lr" + "t" * (i == 0) + "b" * (i == len(formula.cases) - 1))),
                    Box(
                        "\n".join(filter(None, (equation, condition, case.note))),
                        1,
                        source - 1,
                        BoxStyle(PLAIN, _RULED),
                    ),
                    Box(case.source, source, 4, BoxStyle(FAINT, _RULED)),
                ]
            )
        yield rows
    yield from map(boxes.paragraph, form.preamble)


class _LineRows:
    """One line of a form, for any of its pages."""

    def __init__(self, boxes: Boxes, line: Line) -> None:
        self._boxes, self._line = boxes, line
        self._tone = BOLD if line.kind in (Kind.TOTAL, Kind.VERDICT) else PLAIN
        self._verdicts = {status_text(status): tone for status, tone in enumerate(_VERDICTS)}
        letters, number = as_plain_text(symbol(line.symbol)), f"({line.number})" if line.number else ""
        self._stub = [Box(line.label, 0, 1, BoxStyle(self._tone, _RULED))]
        self._stub += [Box(text, i, 1, _centred()) for i, text in enumerate((letters, line.unit, number), 1)]
        self._marks, self._texts = line.marks.tolist(), line.texts.tolist()
        self._rows = cache(self._new_rows)
        # Most lines hold only figures, which go straight into a frame that is made once.
        self._stub_rows, blank = boxes.side_by_side(self._stub), Box("", _STUB, 2, _centred())
        self._below = boxes.side_by_side([*self._stub, *[blank] * SECTIONS_PER_PAGE], len(self._stub_rows))[1:]
        self._level = "t" if self._below else "tb"
        self._figures = list(map(cache(self._figure), self._marks, self._texts)) if line.kind == Kind.FIGURES else []

    def _figure(self, mark: str, text: str) -> str:
        return self._boxes.figure(mark, text, FAILING if mark == STATUSES[NG] else PLAIN, self._level)

    def _box(self, mark: str, text: str) -> Box:
        if self._line.kind == Kind.VERDICT:
            return Box(text, _STUB, 2, _centred(self._verdicts.get(text, PLAIN)))
        if self._line.kind == Kind.WORDS:
            return Box(f"{mark} {text}" if mark else text, _STUB, 2, _centred())
        return Box(text, _STUB, 2, _centred(FAILING if mark == status_text(NG) else self._tone), mark)

    def _new_rows(self, *cells: tuple[str, str]) -> XmlRows:
        spare = [Box("", _STUB, 2, _centred())] * (SECTIONS_PER_PAGE - len(cells))
        return self._boxes.side_by_side([*self._stub, *(self._box(*cell) for cell in cells), *spare])

    def rows(self, sections: slice) -> XmlRows:
        figures = self._figures[sections]
        if len(figures) == SECTIONS_PER_PAGE and all(figures):
            return [self._stub_rows[0] + "".join(figures), *self._below]
        return self._rows(*zip(self._marks[sections], self._texts[sections], strict=True))


def _column_heads(boxes: Boxes, form: Form, page: Page) -> XmlRows:
    words = (say("pages.quantity"), say("form.symbol"), say("pages.unit"), say("form.number"))
    rows = []
    for corner, names, edges in ((words, form.members, "lrt"), (("",) * _STUB, form.cases, "lrb")):
        shown = (names[page.sections] + [""] * SECTIONS_PER_PAGE)[:SECTIONS_PER_PAGE]
        stub = [Box(word, i, 1, _centred(_HEAD, edges)) for i, word in enumerate(corner)]
        rows += boxes.side_by_side(stub + [Box(name, _STUB, 2, _centred(_HEAD)) for name in shown])
    return rows


def _body(boxes: Boxes, form: Form, lines: list[_LineRows], page: Page) -> Iterator[XmlRows]:
    """Pieces that stay together on a page: a heading with its first line, and the whole result."""
    pieces: list[XmlRows] = []
    heading = ""
    for i in page.lines:
        rows = lines[i].rows(page.sections)
        if form.lines[i].heading != heading:
            heading = form.lines[i].heading
            pieces.append(boxes.paragraph(heading, _HEADING, _RULED) + rows)
        elif heading == form.lines[-1].heading:
            pieces[-1] += rows
        else:
            pieces.append(rows)
    yield from pieces
    yield from (boxes.paragraph(f"{say('pages.warning')}: {text}", BOLD) for text in form.cautions)
    for note in page.notes:
        yield boxes.paragraph(f"{note.subject}: {note.text}", BOLD if note.grave else PLAIN)


def _paginated(top: XmlRows, pieces: Iterable[XmlRows], most_rows: int) -> Iterator[XmlRows]:
    """Printed pages, each under ``top``."""
    page = list(top)
    for piece in pieces:
        if len(page) + len(piece) > most_rows and len(page) > len(top):
            yield page
            page = list(top)
        page += piece
    yield page


def _tables(boxes: Boxes, form: Form, project: Project, most_rows: int) -> Iterator[XmlRows]:
    title, lines = _title_block(boxes, form, project), [_LineRows(boxes, line) for line in form.lines]
    for page in form.pages:
        yield from _paginated(title + _column_heads(boxes, form, page), _body(boxes, form, lines, page), most_rows)


def _size_to_fit(forms: Sequence[Form], room: float) -> tuple[float, float]:
    """The largest of the sizes at which as many tables stay whole on their pages as at the smallest."""
    needs = [len(page.lines) + 2 * len(page.notes) + _OTHER_ROWS for form in forms for page in form.pages]
    return max(_SIZES, key=lambda size: sum(rows * size[1] <= room for rows in needs))


def add_form_sheets(book: FastWorkbook, forms: Sequence[Form], project: Project) -> None:
    room = PAPERS[project.paper][1] / 25.4 * 72 - _MARGINS
    points, row_height = _size_to_fit(forms, room)
    boxes, most_rows = Boxes(book, points), int(room / row_height)
    pages = [page for form in forms for page in _tables(boxes, form, project, most_rows)]
    for form in (form for form in forms if form.formulas):
        top = _title_block(boxes, form, project) + boxes.paragraph(say("form.formulas"), _HEAD, _RULED)
        pages += _paginated(top, _formulas(boxes, form), most_rows)
    for number, start in enumerate(range(0, len(pages), _MOST_PAGES), 1):
        sheet = book.sheet(say("form.sheet") + (f" {number}" if number > 1 else ""), one_page_wide=True)
        _fill_sheet(book, sheet, forms[0].title, pages[start : start + _MOST_PAGES])
        sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = row_height, True
        set_paper(sheet, project)
        add_logo(sheet, project, len(WIDTHS) - 1, 60, 20)


def _fill_sheet(book: FastWorkbook, sheet: Worksheet, title: str, pages: list[XmlRows]) -> None:
    rows: XmlRows = []
    breaks = []
    for page in pages:
        breaks.append(Break(len(rows) + 1))
        rows += page
    _splice(book, sheet, title, rows)
    sheet.row_breaks.brk = breaks[1:]
    set_widths(sheet, WIDTHS)
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation = "portrait"
    sheet.page_margins = PageMargins(left=0.5, right=0.25, top=0.35, bottom=0.45, header=0.2, footer=0.25)


def _splice(book: FastWorkbook, sheet: Worksheet, title: str, rows: XmlRows) -> None:
    """Add the rows to a sheet, each whole row as the first column's XML.

    The title is repeated on every printed page, and Sendan recognises the sheet by it.
    """

    def nothing(some: slice) -> list[str]:
        return [""] * (some.stop - some.start)

    columns: list[Cells] = [rows.__getitem__, *[nothing] * (len(WIDTHS) - 1)]
    book.rows(sheet, 1, len(rows), columns, frozen=0)
    sheet.auto_filter.ref = None
    set_cell(sheet, 1, 1, title, bold=True, size=13, color="1F3A5F")
    set_cell(sheet, 1, 2, f"Sendan {__version__}", size=8, color="555555")
    sheet.row_dimensions[1].height = 19
