"""HTML as the paragraphs and tables of a Word document. It knows nothing of what a sheet says."""

import re
from collections.abc import Callable

from sendan.reports.word.css import split
from sendan.reports.word.drawings import Drawings
from sendan.reports.word.equations import equation
from sendan.reports.word.formatting import border, paragraph_properties, run, run_properties, thin_paragraph
from sendan.reports.word.markup import Element, xml_text
from sendan.reports.word.styles import Style
from sendan.reports.word.tables import Cell, Layout, grid_layout, row_layout, table_layout, table_rows, table_start

_HEADINGS = {f"h{level}": f"Heading{level}" for level in range(1, 7)}
_KNOWN = {
    *("body", "main", "article", "section", "header", "footer", "nav", "aside", "div", "p", "hr", *_HEADINGS),
    *("ul", "li", "dl", "dt", "dd", "figure", "figcaption", "details", "summary", "table", "caption", "td", "th"),
    *("a", "b", "strong", "i", "em", "var", "small", "span", "code", "sub", "sup", "wbr", "br", "img", "math", "svg"),
}
_SPACES = re.compile(r"[ \t\r\n]+")
# Between the children of a flexible box.
_GAP = "   "
_ROW_HEIGHT = 1.4  # in font sizes
_TABLE_END = "</w:tbl>"

#: Stores the image at a ``data:`` address. It returns the image's id and its size as x + iy, or None if it cannot.
AddImage = Callable[[str], tuple[str, complex] | None]


class _Flow:
    """The paragraphs and tables of a page or a cell, as they are gathered."""

    def __init__(self, room: float, style: Style, in_cell: bool) -> None:
        self.room, self.in_cell = room, in_cell
        #: The style of the paragraph in hand, and its properties.
        self.style, self.properties = style, paragraph_properties(style, "", in_cell)
        #: Word does not stretch a table to fill a tall cell, so a grid of boxes to sign in is given a height.
        self.least_height = 0.0
        #: The bookmark that text leads to, while inside a link.
        self.link = ""
        #: The space that comes before the next run. None at the start of a line.
        self.space: str | None = None
        self._blocks: list[str] = []
        self._runs: list[str] = []
        self._open_table = ""

    def add_space(self, space: str = " ") -> None:
        if self.space is not None:
            self.space = max(self.space, space, key=len)

    def add_run(self, xml: str) -> None:
        if self.space:
            self._runs.append(run(self.space))
        self._runs.append(f'<w:hyperlink w:anchor="{self.link}">{xml}</w:hyperlink>' if self.link else xml)
        self.space = ""

    def add_text(self, text: str, style: Style) -> None:
        text = _SPACES.sub(" ", text)
        if text.startswith(" "):
            self.add_space()
        if words := text.strip(" "):
            self.add_run(run(words, run_properties(style, self.style.shade)))
            self.space = " " * text.endswith(" ")

    def end_paragraph(self) -> None:
        if self._runs:
            self._blocks.append(f"<w:p>{self.properties}{''.join(self._runs)}</w:p>")
            self._runs, self._open_table = [], ""
        self.space = None

    def add_table(self, start: str, rows: str) -> None:
        """Rows that follow a table with the same columns join it, as the steps of a calculation do."""
        self.end_paragraph()
        if start == self._open_table:
            self._blocks.insert(-1, rows)
        elif rows:
            self._blocks += [thin_paragraph() * bool(self._open_table), start, rows, _TABLE_END]
            self._open_table = start

    def finish(self) -> str:
        self.end_paragraph()
        return "".join(self._blocks) + thin_paragraph() * bool(self._open_table or not self._blocks)


class Converter:
    """Converts the parts of one document."""

    def __init__(self, add_image: AddImage) -> None:
        #: The names of the markup that has no form in Word here. Its text is kept, but not in a drawing.
        self.unknown: set[str] = set()
        self._add_image, self._drawings = add_image, Drawings(self.unknown)

    def convert(self, parent: Element, style: Style, room: float) -> str:
        """The children of an element, on a page whose text is ``room`` pixels wide."""
        flow = _Flow(room, style, in_cell=False)
        self._children(parent, style, flow)
        return flow.finish()

    def _cell(self, cell: Cell, room: float) -> str:
        flow = _Flow(room, cell.style, in_cell=True)
        if len(cell.rows) > 1 and cell.style.display == "grid":
            flow.least_height = len(cell.rows) * _ROW_HEIGHT * cell.style.font_size
        self._contents(cell.element, cell.style, flow)
        return flow.finish()

    def _children(self, parent: Element, style: Style, flow: _Flow) -> None:
        for child, own in style.shown_children(parent):
            if isinstance(child, str):
                flow.add_text(child, own)
            elif own.is_block and child.tag != "math":
                self._block(child, own, flow)
            else:
                self._inline(child, own, flow, is_apart=style.display == "flex")

    def _block(self, element: Element, style: Style, flow: _Flow) -> None:
        flow.end_paragraph()
        outer = flow.style, flow.properties
        named = "" if flow.in_cell else _HEADINGS.get(element.tag, "")
        flow.style, flow.properties = style, paragraph_properties(style, named, False)
        if element.tag == "li" and style.get("list-style") != "none":
            flow.add_text("• ", style)
        self._contents(element, style, flow)
        flow.end_paragraph()
        flow.style, flow.properties = outer

    def _inline(self, element: Element, style: Style, flow: _Flow, is_apart: bool) -> None:
        flow.add_space(_GAP if is_apart else " " * (style.length("margin-left") > 0))
        outer, address = flow.link, element.attributes.get("href", "")
        flow.link = xml_text(address[1:]) if address.startswith("#") else outer
        padding = "\u00a0" * (style.length("padding-left") > 0 and bool(border(style, "top")))
        flow.add_text(padding, style)
        self._contents(element, style, flow)
        flow.add_text(padding, style)
        flow.link = outer
        flow.add_space(_GAP if is_apart else " " * (style.length("margin-right") > 0))

    def _contents(self, element: Element, style: Style, flow: _Flow) -> None:
        if element.tag not in _KNOWN:
            self.unknown.add(element.tag)
        self._generated(element, style.before, flow)
        if element.tag == "math":
            xml, unknown = equation(element.source, style, flow.room)
            self.unknown |= unknown
            flow.add_run(xml)
        elif element.tag == "svg":
            flow.add_run(self._drawings.svg(element, style, flow.room))
        elif element.tag == "br":
            flow.add_run("<w:r><w:br/></w:r>")
            flow.space = None
        elif address := element.attributes.get("src") or style.image:
            self._image(address, element, style, flow)
            self._children(element, style, flow)
        elif layout := _layout(element, style, flow.room):
            flow.add_table(table_start(layout), table_rows(layout, self._cell, flow.least_height))
        else:
            self._children(element, style, flow)
        self._generated(element, style.after, flow)

    def _generated(self, element: Element, style: Style, flow: _Flow) -> None:
        """The text that a style sheet puts before or after an element."""
        if not (content := style.get("content")) or content == "none" or style.display == "none":
            return
        text = ""
        for part in split(content):
            if part.startswith('"'):
                text += re.sub(r"\\([0-9a-fA-F]{1,6}) ?", lambda found: chr(int(found[1], 16)), part[1:-1])
            elif part.startswith("attr("):
                text += element.attributes.get(part[5:-1], "")
            else:
                self.unknown.add(f"content: {part.partition('(')[0]}")
        left, right = (" " * (style.length(f"margin-{side}") > 0) for side in ("left", "right"))
        flow.add_text(left + text + right, style)

    def _image(self, address: str, element: Element, style: Style, flow: _Flow) -> None:
        description = element.attributes.get("alt") or element.attributes.get("aria-label", "")
        if not (image := self._add_image(address)):
            self.unknown.add(address.partition(";")[0].removeprefix("data:")[:40])
            flow.add_text(description, style)
            return
        relation, size = image
        widths = [flow.room, style.length("width", flow.room), style.length("max-width", flow.room)]
        heights = [style.length("height"), style.length("max-height")]
        scales = [width / size.real for width in widths] + [height / size.imag for height in heights]
        flow.add_run(self._drawings.picture(relation, size * min(filter(None, scales)), description))


def _layout(element: Element, style: Style, room: float) -> Layout | None:
    """None if the element's children simply follow one another."""
    if style.display == "table":
        return table_layout(element, style, room)
    if style.display == "grid":
        return grid_layout(element, style, room)
    is_row = style.display == "flex" and style.get("flex-direction") != "column"
    if is_row and any(own.is_block for _, own in style.shown_elements(element)):
        return row_layout(element, style, room)
    return None
