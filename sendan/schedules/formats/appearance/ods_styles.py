"""The styles of an ods. Its number styles are trees, and are turned into Excel's format codes."""

from xml.etree.ElementTree import Element

from sendan.schedules.formats.appearance.fills import first_colour
from sendan.schedules.formats.appearance.number_formats import number_format
from sendan.schedules.formats.appearance.styles import PLAIN, Font, Style

TABLE, OFFICE, TEXT, STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style", "datastyle")
)
SPACES = {f"{TEXT}s": " ", f"{TEXT}tab": " ", f"{TEXT}line-break": "\n"}
_BACKGROUND = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}background-color"
_MAX_DIGITS = 30


class Styles:
    """Every style of a workbook, by its family and name."""

    def __init__(self) -> None:
        self._elements: dict[tuple[str, str], Element] = {}
        self._cells: dict[str, Style] = {}
        self._fills: dict[str, str] = {}

    def add(self, group: Element) -> None:
        for element in group:
            family = "number" if element.tag.startswith(_NUMBER) else element.get(f"{STYLE}family", "")
            if element.tag == f"{STYLE}master-page":
                family = "page"
            self._elements[family, element.get(f"{STYLE}name", "")] = element

    def cell(self, name: str) -> Style:
        if name not in self._cells:
            font, code = PLAIN, "General"
            for element in self._lineage("table-cell", name):
                font = _changed(font, element)
                if number_style := element.get(f"{STYLE}data-style-name"):
                    code = self._code(number_style)
            self._cells[name] = Style(number_format(code), font)
        return self._cells[name]

    def fill(self, name: str) -> str:
        """The colour of a cell style, or ``""``."""
        if name not in self._fills:
            colour = ""
            for element in self._lineage("table-cell", name):
                for properties in element.iterfind(f"{STYLE}table-cell-properties"):
                    colour = properties.get(_BACKGROUND, colour)
            self._fills[name] = first_colour(colour.upper()) if colour.startswith("#") else ""
        return self._fills[name]

    def page(self, name: str) -> Element | None:
        """The master page of a sheet's style."""
        page = "Default"
        for element in self._lineage("table", name):
            page = element.get(f"{STYLE}master-page-name") or page
        return self._elements.get(("page", page))

    def font(self, name: str | None, around: Font) -> Font:
        """The font of a span or a paragraph that stands in text of the font ``around``."""
        if name:
            for element in self._lineage("text", name) or self._lineage("paragraph", name):
                around = _changed(around, element)
        return around

    def _lineage(self, family: str, name: str) -> list[Element]:
        """A style after all those that it inherits from."""
        lineage: list[Element] = []
        while name and (element := self._elements.get((family, name))) is not None and element not in lineage:
            lineage.insert(0, element)
            name = element.get(f"{STYLE}parent-style-name", "")
        return lineage

    def _code(self, name: str) -> str:
        """A number style hands over to others on conditions, and itself serves whatever is left."""
        style = self._elements.get(("number", name))
        if style is None:
            return "General"
        sections = []
        for branch in style.iterfind(f"{STYLE}map"):
            condition = branch.get(f"{STYLE}condition", "").replace("value()", "").replace("!=", "<>").strip()
            other = self._elements.get(("number", branch.get(f"{STYLE}apply-style-name", "")))
            if other is not None:
                sections.append(f"[{condition}]{_section(other)}")
        return ";".join([*sections, _section(style)])


def _changed(font: Font, style: Element) -> Font:
    properties = style.find(f"{STYLE}text-properties")
    if properties is None:
        return font
    line = {properties.get(f"{STYLE}text-line-through-{aspect}") for aspect in ("style", "type")} - {None}
    if line:
        font = font._replace(struck="none" not in line)
    if position := properties.get(f"{STYLE}text-position", "").split():
        is_raised = position[0] == "super" or (position[0][0].isdigit() and position[0].strip("0.%") != "")
        font = font._replace(raised=is_raised)
    return font


def _section(style: Element) -> str:
    kind = style.tag.removeprefix(_NUMBER)
    if kind in ("date-style", "time-style"):
        return "yyyy-mm-dd"
    code = ""
    for part in style:
        match part.tag.removeprefix(_NUMBER):
            case "number":
                code += _digits(part)
            case "scientific-number" | "fraction" | "boolean":
                code += "General"
            case "text-content":
                code += "@"
            case "text" | "currency-symbol":
                literal = _escaped(part.text)
                code += literal.replace("\\%", "%") if kind == "percentage-style" else literal
    return code


def _escaped(text: str | None) -> str:
    return "".join("\\" + char for char in text or "")


def _digits(number: Element) -> str:
    """Such as ``0\\-00,``. A text among the digits is placed from the decimal point, which is itself at -1."""
    texts = {int(text.get(f"{_NUMBER}position", 0)): text.text for text in number.iterfind("{*}embedded-text")}
    width = int(number.get(f"{_NUMBER}min-integer-digits", 0))
    code = ""
    for place in range(min(max([width - 1, 0, *texts]), _MAX_DIGITS), -1, -1):
        code += ("0" if place < width else "#") + _escaped(texts.get(place))
    code += "."
    for place in range(-1, max(min([0, *texts]), -_MAX_DIGITS) - 1, -1):
        code += _escaped(texts.get(place)) + "0"
    factor = f"{float(number.get(f'{_NUMBER}display-factor', 1)):.0f}"
    return code + "," * (factor.count("0") // 3)
