"""Laying out an HTML table, a CSS grid or a row of boxes as the cells of a Word table."""

import itertools
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from sendan.reports.word.css import split
from sendan.reports.word.formatting import BORDER_SIDES, border, shading, text_width, twips
from sendan.reports.word.markup import Element
from sendan.reports.word.styles import Style

# In pixels: the margin at each side of a cell, and the width of a grid's column that CSS leaves to its contents.
_MARGIN, _AUTO_WIDTH = 4, 104
# In font sizes: a longer word may be broken.
_LONGEST_WORD = 14


class Cell(NamedTuple):
    element: Element
    style: Style
    rows: range
    columns: range


@dataclass
class Layout:
    style: Style
    cells: list[Cell] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    header_rows: int = 0

    def add(self, element: Element, style: Style, rows: range, columns: range) -> None:
        self.cells.append(Cell(element, style, rows, columns))


def _lines(element: Element, style: Style) -> list[str]:
    lines = [element.text if element.source else ""]
    for child, own in style.shown_children(element):
        if isinstance(child, str):
            lines[-1] += child
        elif own.is_block or child.tag == "br":
            lines += [*_lines(child, own), ""]
        else:
            lines[-1] += child.text
    return lines


def _widths_to_fit(cells: list[Cell], room: float) -> list[float]:
    """Each column gets the width of its longest word, and the rest is shared by the length of its longest line."""
    count = max((cell.columns.stop for cell in cells), default=0)
    least, most = [4.0 * _MARGIN] * count, [4.0 * _MARGIN] * count
    for element, style, _, columns in cells:
        lines = _lines(element, style)
        line = max(map(text_width, lines))
        words = [word for each in lines for word in re.findall(r"[^\s\u3000-\u9fff]+", each)]
        word = (
            line
            if style.get("white-space") == "nowrap" and element.tag != "th"
            else max(map(text_width, words), default=0)
        )
        scale = style.font_size * (1.2 if style.is_bold or element.elements else 1) / len(columns)
        for column in columns:
            least[column] = max(least[column], min(max(word, min(line, 4)), _LONGEST_WORD) * scale + 3 * _MARGIN)
            most[column] = max(most[column], least[column], line * scale + 3 * _MARGIN)
    if not sum(least) < room < sum(most):
        widths = least if room <= sum(least) else most
        return [width * room / sum(widths) for width in widths]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def _table_rows(element: Element, style: Style, is_header: bool = False) -> Iterator[tuple[Element, Style, bool]]:
    for child, own in style.shown_elements(element):
        if child.tag in ("thead", "tbody", "tfoot"):
            yield from _table_rows(child, own, child.tag == "thead")
        else:  # a caption, or anything else, is a row of its own
            yield child if child.tag == "tr" else Element("tr", {}, [child]), own, is_header


def table_layout(element: Element, style: Style, room: float) -> Layout:
    layout, taken = Layout(style), set[tuple[int, int]]()
    for row, (line, line_style, is_header) in enumerate(_table_rows(element, style)):
        layout.header_rows += is_header
        for child, own in line_style.shown_elements(line):
            column = next(column for column in itertools.count() if (row, column) not in taken)
            rows = range(row, row + int(child.attributes.get("rowspan", 1)))
            columns = range(column, column + int(child.attributes.get("colspan", 1)))
            taken.update(itertools.product(rows, columns))
            layout.add(child, own, rows, columns)
    layout.widths = _widths_to_fit(layout.cells, room)
    return layout


def row_layout(element: Element, style: Style, room: float) -> Layout:
    """The children of a flexible box, side by side."""
    children = enumerate(style.shown_elements(element))
    cells = [Cell(child, own, range(1), range(i, i + 1)) for i, (child, own) in children]
    tracks = ["1fr" if cell.style.get("flex") else "auto" for cell in cells]
    widths = _track_widths(style, tracks, cells, room) if "1fr" in tracks else _widths_to_fit(cells, room)
    return Layout(style, cells, widths)


def _tracks(style: Style) -> list[str]:
    """The size of each column of a grid, such as ``2fr``, ``16em`` or ``auto``."""
    said = style.get("grid-template-columns")
    said = re.sub(r"repeat\((\d+),((?:[^()]|\([^()]*\))*)\)", lambda found: f" {found[2]}" * int(found[1]), said)
    return [re.sub(r"minmax\(.*,\s*(.*)\)", r"\1", track) for track in split(said)]


def _stated_width(element: Element, style: Style) -> float:
    """The width that the style sheet gives an element or what is in it, or 0."""
    inner = [_stated_width(*child) for child in style.shown_elements(element) if element.elements]
    return max(style.length("width"), sum(map(style.pixels, _tracks(style))), *inner)


def _track_widths(style: Style, tracks: list[str], cells: list[Cell], room: float) -> list[float]:
    """A column that is left to its contents has one width, unless they state more, so that steps line up."""

    def by_contents(column: int) -> float:
        stated = (
            _stated_width(cell.element, cell.style) for cell in cells if cell.columns == range(column, column + 1)
        )
        return max(_AUTO_WIDTH, max(stated, default=0) + 2 * _MARGIN)

    shares = [float(track[:-2]) if track.endswith("fr") else 0 for track in tracks]
    fixed = [
        0 if track.endswith("fr") else style.pixels(track, room) or by_contents(i) for i, track in enumerate(tracks)
    ]
    spare = max(room - sum(fixed), room / 5) / (sum(shares) or 1)
    widths = [width + share * spare for width, share in zip(fixed, shares, strict=True)]
    return [width * room / sum(widths) for width in widths]


def grid_layout(element: Element, style: Style, room: float) -> Layout:
    areas = [line.split() for line in re.findall('"([^"]*)"', style.get("grid-template-areas"))]
    layout, tracks = Layout(style), _tracks(style)
    tracks += ["1fr"] * (max(map(len, areas), default=1) - len(tracks))
    count = len(tracks)
    _place_children(layout, element, style, areas, count)
    starts_here = {cell.columns.start for cell in layout.cells if len(cell.columns) < count}
    # A column that is left to its contents, and has none of its own, has no width.
    kept = [i for i, track in enumerate(tracks) if track != "auto" or i in starts_here] or [0]
    layout.cells = [
        cell._replace(columns=range(bisect_left(kept, cell.columns.start), bisect_left(kept, cell.columns.stop)))
        for cell in layout.cells
    ]
    layout.widths = _track_widths(style, [tracks[i] for i in kept], layout.cells, room)
    return layout


def _place_children(layout: Layout, element: Element, style: Style, areas: list[list[str]], count: int) -> None:
    """A child goes to its named area if that is free, and otherwise to the next free cell."""
    taken, unplaced = set[tuple[int, int]](), []
    for child, own in style.shown_elements(element):
        name = own.get("grid-area")
        places = [(i, j) for i, line in enumerate(areas) for j, area in enumerate(line) if area == name]
        if places and taken.isdisjoint(places):
            (top, left), (bottom, right) = places[0], places[-1]
            layout.add(child, own, range(top, bottom + 1), range(left, right + 1))
            taken.update(places)
        else:
            unplaced.append((child, own))
    for child, own in unplaced:
        span = count if own.get("grid-column") == "1 / -1" else 1
        starts = ((row, column) for row in itertools.count() for column in range(count - span + 1))
        row, column = next((i, j) for i, j in starts if taken.isdisjoint((i, j + k) for k in range(span)))
        layout.add(child, own, range(row, row + 1), range(column, column + span))
        taken.update((row, column + k) for k in range(span))


@lru_cache(maxsize=4096)
def _cell_look(whole: Style, style: Style, at_edge: tuple[bool, ...]) -> str:
    """A cell at an edge takes the border of the whole."""
    is_grid = style.display == "grid"  # it draws its own
    borders = "".join(
        (border(whole, side) if is_outer else "") or ("" if is_grid else border(style, side))
        for side, is_outer in zip(BORDER_SIDES, at_edge, strict=True)
    )
    is_centred = style.get("vertical-align") == "middle" or whole.get("align-items") == "center"
    lines = f"<w:tcBorders>{borders}</w:tcBorders>" if borders else ""
    return lines + shading(style.shade) + '<w:vAlign w:val="center"/>' * is_centred


def _cell_properties(layout: Layout, cell: Cell, row: int, row_count: int) -> str:
    at_edge = (row == 0, cell.columns.start == 0, row == row_count - 1, cell.columns.stop == len(layout.widths))
    parts = [
        f'<w:tcW w:w="{sum(twips(layout.widths[column]) for column in cell.columns)}" w:type="dxa"/>',
        f'<w:gridSpan w:val="{len(cell.columns)}"/>' * (len(cell.columns) > 1),
        f'<w:vMerge w:val="{"restart" if row == cell.rows.start else "continue"}"/>' * (len(cell.rows) > 1),
        _cell_look(layout.style, cell.style, at_edge),
    ]
    return f"<w:tcPr>{''.join(parts)}</w:tcPr>"


def table_rows(layout: Layout, contents: Callable[[Cell, float], str], least_height: float) -> str:
    """``contents`` converts what is in a cell, given its width. ``least_height`` is that of all the rows together."""
    cell_at = {(row, cell.columns.start): cell for cell in layout.cells for row in cell.rows}
    row_count, parts = max((cell.rows.stop for cell in layout.cells), default=0), []
    for row in range(row_count):
        own = [cell for column in range(len(layout.widths)) if (cell := cell_at.get((row, column)))]
        least = max([least_height / row_count, *(cell.style.length("min-height") / len(cell.rows) for cell in own)])
        height = f'<w:trHeight w:val="{twips(least)}"/>' if least else ""
        parts.append(f"<w:tr><w:trPr><w:cantSplit/>{height}{'<w:tblHeader/>' * (row < layout.header_rows)}</w:trPr>")
        column = 0
        while column < len(layout.widths):
            cell = cell_at.get((row, column)) or _empty_cell(layout, row, column)
            room = max(sum(layout.widths[column : cell.columns.stop]) - 2 * _MARGIN, 1)
            inside = contents(cell, room) if row == cell.rows.start else "<w:p/>"
            parts.append(f"<w:tc>{_cell_properties(layout, cell, row, row_count)}{inside}</w:tc>")
            column = cell.columns.stop
        parts.append("</w:tr>")
    return "".join(parts)


def _empty_cell(layout: Layout, row: int, column: int) -> Cell:
    nothing = Element("span", {})
    return Cell(nothing, layout.style.child(nothing), range(row, row + 1), range(column, column + 1))


def table_start(layout: Layout) -> str:
    """All that comes before a table's rows."""
    widths = [twips(width) for width in layout.widths]
    margins = "".join(f'<w:{side} w:w="{twips(_MARGIN)}" w:type="dxa"/>' for side in ("left", "right"))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{columns}</w:tblGrid>"
    )
