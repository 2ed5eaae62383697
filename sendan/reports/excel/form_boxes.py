"""The ruled boxes of the tabular form, as a worksheet's XML.

Rows have one height and text is wrapped here, so that the pages break in the same places in any spreadsheet.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, Side

from sendan.reports.excel.fast_rows import FastWorkbook, cell_xml, fill
from sendan.reports.tabular_form.form_lines import DASH
from sendan.reports.tabular_form.forms import SECTIONS_PER_PAGE
from sendan.reports.text_width import text_width

# Widths, in digits of the workbook's own font: the label, symbol, unit and formula; then a section's mark and figure.
_STUB, _SECTION = (26.5, 6.5, 5.3, 3.8), (2.7, 8.1)
WIDTHS = (*_STUB, *_SECTION * SECTIONS_PER_PAGE)
# How many narrow letters of the form's smaller font fit in one such digit.
_FIT = 1.27
_LONGEST_FIGURE = 9
_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", ",")

# The XML of some cells side by side: one string for each row that they take.
XmlRows: TypeAlias = list[str]
Align: TypeAlias = Literal["left", "center", "right", "centerContinuous"]


class TextStyle(NamedTuple):
    """A cell's background colour and text colour, and whether its text is bold."""

    back: str = ""
    ink: str = "000000"
    bold: bool = False


PLAIN, FAINT, BOLD, FAILING = (
    TextStyle(),
    TextStyle(ink="555555"),
    TextStyle(bold=True),
    TextStyle(ink="B3261E", bold=True),
)


class BoxStyle(NamedTuple):
    """A box's style. ``edges`` has the first letter of each side that has a border."""

    tone: TextStyle = PLAIN
    edges: str = ""
    align: Align = "left"


def _wrapped(text: str, width: float) -> list[str]:
    """Lines that fit a width. They break at spaces, and anywhere in Japanese or in a word too long for a line."""
    room = int(width * _FIT)
    if 2 * len(text) <= room or text_width(text) <= room:
        return [text]
    lines, used = [""], 0.0
    for word in re.findall(rf"[^\s\u3000-\uffff]{{1,{room}}} ?|.[。、）]? ?", " ".join(text.split())):
        if used and used + text_width(word.rstrip()) > room:
            lines.append("")
            used = 0
        lines[-1] += word
        used += text_width(word)
    return [line.rstrip() for line in lines]


class Box(NamedTuple):
    """Some columns from ``start``. With a ``mark``, they are a section's two, and ``text`` is a figure."""

    text: str
    start: int
    span: int
    look: BoxStyle
    mark: str | None = None

    @property
    def lines(self) -> list[str]:
        width = sum(WIDTHS[self.start : self.start + self.span])
        text = f"{self.mark} {self.text}" if self.mark else self.text
        return [line for piece in text.split("\n") for line in _wrapped(piece, width)]


class Boxes:
    """Makes the XML of rows. Each distinct style and box is made once."""

    def __init__(self, book: FastWorkbook, points: float) -> None:
        self._book, self._points = book, points
        self._style, self._content = cache(self._new_style), cache(self._new_content)
        self._opening, self.rows_of = cache(self._new_opening), cache(self._new_rows)

    def _new_style(self, tone: TextStyle, edges: str, align: Align, number_format: str = "General") -> str:
        cell, (back, ink, bold) = Cell(self._book.workbook.worksheets[0], row=1, column=1), tone
        cell.font = Font(name="Calibri", size=self._points, bold=bold, color=ink)
        cell.alignment, cell.number_format = Alignment(align, "center"), number_format
        left, right, top, bottom = (Side("thin", "8794A5") if edge in edges else Side() for edge in "lrtb")
        cell.border = Border(left, right, top, bottom)
        if back:
            cell.fill = fill(back)
        return f'<c s="{cell.style_id}"'

    def _new_content(self, text: str) -> str:
        return cell_xml(text, "").removeprefix("<c")

    def _new_rows(self, box: Box, height: int = 1) -> XmlRows:
        """The XML of a box, one string for each row.

        No cells are merged: text overflows into the empty cells beside it.
        """
        tone, edges, align = box.look
        is_figure = box.mark is not None and self.figure(box.mark, box.text, tone, "tb")
        lines = [""] if is_figure else box.lines
        height, rows = max(height, len(lines)), []
        for i in range(height):
            level = "t" * ("t" in edges and i == 0) + "b" * ("b" in edges and i == height - 1)
            sides = [
                "l" * ("l" in edges and j == 0) + "r" * ("r" in edges and j == box.span - 1) for j in range(box.span)
            ]
            if is_figure and i == 0:
                rows.append(self.figure(box.mark or "", box.text, tone, level))
                continue
            texts = [lines[i] if i < len(lines) else "", *[""] * (box.span - 1)]
            # Centring goes on over every empty cell that asks for it, those of the next box too.
            own: Align = "left" if not texts[0] else "centerContinuous" if align == "center" and box.span > 1 else align
            cells = zip(sides, texts, strict=True)
            rows.append("".join([self._style(tone, side + level, own) + self._content(text) for side, text in cells]))
        return rows

    def _new_opening(self, mark: str, tone: TextStyle, level: str, decimals: int, power: bool) -> str:
        shown = ("##0" if power else "0") + ("." + "0" * decimals if decimals else "") + ("E+0" if power else "")
        before = self._style(tone if tone == FAILING else FAINT, "l" + level, "left") + self._content(mark)
        return before + self._style(tone, "r" + level, "right", shown)

    def figure(self, mark: str, text: str, tone: TextStyle, level: str) -> str:
        """A section's mark and its figure, as a number. Nothing for one so wide that it would print as ###.

        ``level`` has the edges that are ruled above and below.
        """
        if text == DASH:
            return self._opening(mark, tone, level, 0, False) + self._content(DASH)
        if len(text) > _LONGEST_FIGURE or not text[-1].isdigit():
            return ""
        figures, _, power = text.partition("×10")
        number = f"{figures}E{power}".translate(_PLAIN) if power else figures.replace("−", "-").replace(",", "")
        return f"{self._opening(mark, tone, level, len(figures.partition('.')[2]), bool(power))}><v>{number}</v></c>"

    def side_by_side(self, boxes: Sequence[Box], height: int = 1) -> XmlRows:
        """Boxes side by side, over as many rows as the tallest needs."""
        columns = [self.rows_of(box, height) for box in boxes]
        if (tallest := max(map(len, columns))) > height:
            columns = [self.rows_of(box, tallest) for box in boxes]
        return list(map("".join, zip(*columns, strict=True)))

    def paragraph(self, text: str, tone: TextStyle = PLAIN, edges: str = "") -> XmlRows:
        return self.rows_of(Box(text, 0, len(WIDTHS), BoxStyle(tone, edges)))
