"""MathML as Word's own equations (OMML)."""

from collections.abc import Iterator
from functools import lru_cache

from sendan.reports.word.formatting import font, run, shading, size, text_width
from sendan.reports.word.markup import Element, parse, xml_text
from sendan.reports.word.styles import Style

_BRACKETS = {"(": ")", "[": "]", "{": "}", "|": "|"}
# Word's element, and the name of each of its arguments in MathML's order.
_LAYOUTS = {
    "mfrac": ("f", ("num", "den")),
    "msub": ("sSub", ("e", "sub")),
    "msup": ("sSup", ("e", "sup")),
    "msubsup": ("sSubSup", ("e", "sub", "sup")),
    "munder": ("limLow", ("e", "lim")),
    "mover": ("limUpp", ("e", "lim")),
}
# LibreOffice shows an error where an operator has nothing on one side, so a space of no width stands there.
_NOTHING = "\u200b"
# In pixels. LibreOffice sets every equation in 12 pt, whatever the file says, and cuts off what does not fit a cell.
_LARGEST_FONT = 16
_FENCES = {*_BRACKETS, *_BRACKETS.values()}

_Part = tuple[Element, Style]


@lru_cache(maxsize=1024)
def _run_properties(style: Style, as_text: bool) -> str:
    own = "<m:rPr><m:nor/></m:rPr>" if as_text else ""
    return f"{own}<w:rPr>{font('Cambria Math')}{size(style.font_size)}{shading(style.shade)}</w:rPr>"


def _run(text: str, style: Style, as_text: bool = False) -> str:
    return f'<m:r>{_run_properties(style, as_text)}<m:t xml:space="preserve">{xml_text(text)}</m:t></m:r>'


def _is_operator(element: Element) -> bool:
    return element.tag == "mo" and element.text != "′"


def _width(element: Element) -> float:
    """Roughly, in font sizes."""
    widths = [_width(child) for child in element.elements]
    if element.tag == "mo" and element.text not in {*_FENCES, "·", "/"}:
        return 0.9
    if not widths:
        return text_width(element.text) - 0.3 * element.text.count(".")
    if element.tag == "mfrac":
        return max(widths) + 0.5
    if element.tag in _LAYOUTS:
        return widths[0] + 0.7 * max(widths[1:], default=0)
    return sum(widths) + (element.tag in ("msqrt", "mroot"))


def _opened(parts: list[_Part], room: float) -> Iterator[_Part]:
    """Each row that is too wide gives way to its parts. A fraction that is too wide is written (above) / (below)."""
    for element, style in parts:
        if element.tag not in ("mrow", "mfrac") or _width(element) <= room:
            yield element, style
        elif element.tag == "mrow":
            yield from _opened(style.shown_elements(element), room)
        else:
            left, slash, right = (Element("mo", {}, [sign]) for sign in "(/)")
            above, below = (Element("mrow", {}, [left, child, right]) for child in element.elements)
            yield from _opened([(above, style), (slash, style), (below, style)], room)


def _lines(parts: list[_Part], room: float) -> list[list[_Part]]:
    """The parts in lines that fit ``room``, in font sizes. A line ends before an operator or after a comma."""
    terms: list[list[_Part]] = [[]]
    for part in _opened(parts, room - 1):
        if _is_operator(part[0]) and part[0].text not in {*_FENCES, ","}:
            terms.append([])
        terms[-1].append(part)
        if part[0].text == ",":
            terms.append([])
    lines: list[list[_Part]] = []
    for term in filter(None, terms):
        if lines and sum(_width(element) for element, _ in lines[-1] + term) <= room:
            lines[-1] += term
        else:
            lines.append(term)
    return lines


class _Equation:
    def __init__(self) -> None:
        self.unknown: set[str] = set()

    def row(self, parts: list[_Part], style: Style) -> str:
        if not parts:
            return ""
        first, last = parts[0][0], parts[-1][0]
        inner = parts[1:-1]
        is_one_pair = inner and not any(each.tag == "mo" and each.text in (first.text, last.text) for each, _ in inner)
        if first.tag == last.tag == "mo" and _BRACKETS.get(first.text) == last.text and is_one_pair:
            ends = f'<m:dPr><m:begChr m:val="{first.text}"/><m:endChr m:val="{last.text}"/></m:dPr>'
            return f"<m:d>{ends}<m:e>{''.join(self._part(*part) for part in inner)}</m:e></m:d>"
        gap = _run(_NOTHING, style, as_text=True)
        before = gap * (_is_operator(first) and first.text != "−")
        return before + "".join(self._part(*part) for part in parts) + gap * _is_operator(last)

    def _part(self, element: Element, style: Style) -> str:
        match element.tag:
            case "mo" if element.text == ",":  # with no space, min(3, 400) would read as one number
                return _run(", ", style, as_text=True)
            case "mn" | "mo":
                # As text, because LibreOffice would make a fraction of a slash, and an error of a lone bracket.
                return _run(element.text, style, as_text=element.text in {*_FENCES, "/"})
            case "mi":
                is_upright = len(element.text) > 1 or element.attributes.get("mathvariant") == "normal"
                return _run(element.text, style, as_text=is_upright or not element.text.isalpha())
            case "mtext" | "span":
                left, right = (" " * (style.length(f"padding-{side}") > 0) for side in ("left", "right"))
                return _run(left + element.text + right, style, as_text=True)
            case "mspace":
                return _run("\u2009", style, as_text=True)
            case "msqrt":
                hidden = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
                return f"<m:rad>{hidden}<m:e>{self.row(style.shown_elements(element), style)}</m:e></m:rad>"
            case "mrow" | "mstyle" | "mpadded":
                return self.row(style.shown_elements(element), style)
        parts = [self._part(*part) for part in style.shown_elements(element)]
        if element.tag == "mroot" and len(parts) == 2:
            return f"<m:rad><m:deg>{parts[1]}</m:deg><m:e>{parts[0]}</m:e></m:rad>"
        tag, names = _LAYOUTS.get(element.tag, ("", ()))
        if not tag or len(names) != len(parts):
            self.unknown.add(element.tag)
            return _run(" ", style, as_text=True).join(parts)
        filled = (part or _run(_NOTHING, style, as_text=True) for part in parts)
        arguments = "".join(f"<m:{name}>{part}</m:{name}>" for name, part in zip(names, filled, strict=True))
        return f"<m:{tag}>{arguments}</m:{tag}>"


@lru_cache(maxsize=2048)
def equation(source: str, style: Style, room: float) -> tuple[str, set[str]]:
    """The contents of a ``math`` element as an equation, or as several if it is wider than ``room`` pixels.

    Also returns the tags of which only the text could be kept.
    """
    converter = _Equation()
    lines = _lines(style.shown_elements(parse(source)), room / _LARGEST_FONT)
    return run(" ").join(f"<m:oMath>{converter.row(line, style)}</m:oMath>" for line in lines), converter.unknown
