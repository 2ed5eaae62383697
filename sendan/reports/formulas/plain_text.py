"""A typeset formula on one line of plain text, for a spreadsheet's cell."""

import re
from xml.etree.ElementTree import Element, fromstring

_ROOTS = {"3": "∛", "4": "∜"}
_TIGHT = ("(", ")", "|", "′", "/", "·", "¬")
_ONE_TERM = re.compile(r"[\w.′]+(,\w+)*")


def as_plain_text(markup: str) -> str:
    """``markup`` is text with MathML in it."""
    legal = re.sub("[\x00-\x1f\ufffe\uffff]", " ", markup)
    return " ".join(_text(fromstring(f"<line>{legal}</line>")).split())


def _term(element: Element) -> str:
    """In brackets, unless it reads as one thing."""
    text = _text(element).strip()
    while element.tag == "mrow" and len(element) == 1:
        element = element[0]
    fenced = element.tag == "mrow" and len(element) == 3 and element[0].text in ("(", "|")
    return text if fenced or _ONE_TERM.fullmatch(text) else f"({text})"


def _text(element: Element, in_product: bool = False) -> str:
    own = element.text or ""
    match element.tag:
        case "mfrac":
            quotient = f"{_term(element[0])}/{_term(element[1])}"
            return f"({quotient})" if in_product else quotient
        case "msub":
            stem, below = map(_text, element)
            # βa/d would read as a quotient.
            return stem + (below if _ONE_TERM.fullmatch(below) else f"{{{below}}}")
        case "msup":
            return f"{_term(element[0])}^{_term(element[1])}"
        case "msqrt":
            return f"√({''.join(map(_text, element))})"
        case "mroot":
            inner, degree = map(_text, element)
            return f"{_ROOTS[degree]}({inner})" if degree in _ROOTS else f"({inner})^(1/{degree})"
        case "mspace":
            return " "
        case "mtext":
            return f" {own}" if element.get("class") == "unit" else f" {own} "
        case "mo":
            return own if own in _TIGHT else ", " if own == "," else f" {own} "
    in_product = any(child.tag == "mo" and child.text in ("·", "×", "/") for child in element)
    return own + "".join(_text(child, in_product) + (child.tail or "") for child in element)
