"""A style as the properties of a run of text or of a paragraph, in the order that Word's schema requires."""

import unicodedata
from functools import lru_cache

from sendan.reports.word.markup import xml_text
from sendan.reports.word.styles import TWIPS, Style

#: The order of the sides in Word's lists of borders.
BORDER_SIDES = ("top", "left", "bottom", "right")
_LINES = {"solid": "single", "dashed": "dashed", "dotted": "dotted", "double": "double"}
_ALIGNMENTS = {"right": "right", "end": "right", "center": "center"}
_POSITIONS = {"sub": "subscript", "super": "superscript"}


def twips(pixels: float) -> int:
    return max(round(pixels * TWIPS), 0)


def text_width(text: str) -> float:
    """Roughly, in font sizes."""
    if text.isascii():
        return 0.6 * len(text)
    return sum(1 if unicodedata.east_asian_width(character) in "WF" else 0.6 for character in text)


def font(name: str) -> str:
    return f'<w:rFonts w:ascii="{name}" w:hAnsi="{name}"/>'


def size(pixels: float) -> str:
    return f'<w:sz w:val="{max(round(pixels * 1.5), 2)}"/>'


def shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>' if colour else ""


@lru_cache(maxsize=4096)
def border(style: Style, side: str, tag: str = "", space: int = 0) -> str:
    width, line = style.length(f"border-{side}-width"), _LINES.get(style.get(f"border-{side}-style"))
    colour = style.colour_of(style.get(f"border-{side}-color") or "currentColor")[:6]
    if not (width and line and colour):
        return ""
    return f'<w:{tag or side} w:val="{line}" w:sz="{max(round(width * 5), 2)}" w:space="{space}" w:color="{colour}"/>'


@lru_cache(maxsize=4096)
def run_properties(style: Style, behind: str) -> str:
    """``behind`` is the shade of the paragraph."""
    position = _POSITIONS.get(style.get("vertical-align"))
    parts = [
        font("Consolas") * ("monospace" in style.get("font-family")),
        f'<w:b w:val="{int(style.is_bold)}"/>',
        "<w:i/>" * (style.get("font-style") == "italic"),
        f'<w:color w:val="{style.colour_of("currentColor")[:6] or "auto"}"/>',
        size(style.font_size),
        "" if style.is_block else border(style, "top", "bdr"),
        shading(style.shade) * (style.shade != behind),
        f'<w:vertAlign w:val="{position}"/>' if position else "",
    ]
    return f"<w:rPr>{''.join(parts)}</w:rPr>"


def run(text: str, properties: str = "") -> str:
    """All text passes through here, so none can become markup or a field code."""
    return f'<w:r>{properties}<w:t xml:space="preserve">{xml_text(text)}</w:t></w:r>'


@lru_cache(maxsize=4096)
def paragraph_properties(style: Style, named: str, fills_cell: bool) -> str:
    """``named`` is one of Word's styles, or empty. A cell draws the borders of the element that fills it."""
    borders = (
        "" if fills_cell else "".join(border(style, side, space=3 if side == "left" else 1) for side in BORDER_SIDES)
    )
    before, after = (0 if fills_cell else twips(style.length(f"margin-{side}")) for side in ("top", "bottom"))
    alignment = _ALIGNMENTS.get(style.get("text-align"))
    parts = [
        f'<w:pStyle w:val="{named}"/>' if named else "",
        "<w:keepNext/>" * (style.get("break-after") == "avoid"),
        f"<w:pBdr>{borders}</w:pBdr>" if borders else "",
        shading(style.shade),
        f'<w:spacing w:before="{before}" w:after="{after}"/>' if before or after else "",
        f'<w:jc w:val="{alignment}"/>' if alignment else "",
    ]
    return f"<w:pPr>{''.join(parts)}</w:pPr>"


def thin_paragraph(section: str = "") -> str:
    """Word needs a paragraph between two tables, at the end of a cell, and to hold the end of a section."""
    return f'<w:p><w:pPr><w:spacing w:line="40" w:lineRule="exact"/>{section}</w:pPr></w:p>'
