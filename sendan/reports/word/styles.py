"""How each element looks on paper. Lengths are in CSS pixels."""

import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property, lru_cache

from sendan.reports.word.css import Features, Rule, declarations, printed_rules, split
from sendan.reports.word.markup import Element

TWIPS, EMUS = 15, 9525  # in a pixel
_PIXELS = {"": 1, "px": 1, "pt": 96 / 72, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96}
_INHERITED = ("--", "color", "font-", "text-align", "text-anchor", "white-space", "fill", "stroke", "list-style")
_SVG_ATTRIBUTES = {"fill", "stroke", "stroke-width", "stroke-dasharray", "text-anchor", "font-size"}
_COLOUR_NAMES = {"white": "#fff", "black": "#000"}
_BROWSER_RULES = """
html, body, main, article, section, header, footer, nav, aside, div, p, h1, h2, h3, h4, h5, h6, ul, li, dl, dt, dd,
figure, figcaption, details, summary, caption, hr, td, th { display: block; }
table { display: table; } head, style, script, colgroup, [hidden] { display: none; }
b, strong, th, h1, h2, h3, h4, h5, h6 { font-weight: 700; } i, em, var { font-style: italic; }
small { font-size: .85em; } code { font-family: monospace; } p { margin: .4em 0; }
sub { vertical-align: sub; } sup { vertical-align: super; } td, th { vertical-align: middle; }
"""


class Style:
    """Elements with the same features and the same ancestors share one, so that it is worked out once for a book."""

    def __init__(
        self, rules: Callable[[Features], list[Rule]], parent: "Style | None", features: Features, own: str = ""
    ) -> None:
        self._rules = rules
        self._path: tuple[Features, ...] = (*parent._path, features) if parent else (features,)
        self._children: dict[tuple[object, ...], Style] = {}
        inherited = parent._values if parent else {}
        self._values: dict[str, str] = {name: value for name, value in inherited.items() if name.startswith(_INHERITED)}
        self._values.pop("font-size", None)
        for rule in rules(features):
            if rule.matches(self._path):
                self._values |= rule.declarations
        self._values |= declarations(own)
        self._values |= {name: inherited.get(name, "") for name, value in self._values.items() if value == "inherit"}
        self.font_size: float = parent.font_size if parent else 16
        self.font_size = self.length("font-size", self.font_size) or self.font_size
        self.display = self.get("display") or "inline"
        self.is_block = self.display in ("block", "flex", "grid", "table", "list-item")
        background = next(filter(None, map(self.colour_of, split(self.get("background")))), "")
        #: The colour behind the element, which may be an ancestor's. It is empty for white.
        self.shade: str = background[:6].replace("FFFFFF", "") if background or not parent else parent.shade

    @staticmethod
    @lru_cache(maxsize=1)
    def of_page(style_sheet: str, lang: str) -> "Style":
        """The style of the ``html`` element."""
        rules = printed_rules(_BROWSER_RULES) + printed_rules(style_sheet)

        @cache
        def could_match(features: Features) -> list[Rule]:
            is_generated = any(feature.startswith("::") for feature in features)  # which * does not match
            return [rule for rule in rules if (asked := rule.steps[-1][0]) <= features and (asked or not is_generated)]

        return Style(could_match, None, frozenset({"html", ":root", f":lang({lang})"}))

    def child(self, element: Element, follows: str = "", is_last: bool = False) -> "Style":
        """``follows`` is the tag of the element before it."""
        attributes, is_empty = element.attributes, not (element.children or element.source)
        classes, own = attributes.get("class", ""), attributes.get("style", "")
        if own.startswith("page:"):  # it differs on every sheet, and only a browser needs it
            own = own.partition(";")[2]
        if not _SVG_ATTRIBUTES.isdisjoint(attributes):
            own = "".join(f"{name}:{value};" for name, value in attributes.items() if name in _SVG_ATTRIBUTES) + own
        key = (element.tag, classes, own, follows, is_last, is_empty, *attributes)
        if key not in self._children:
            states = {f"+{follows}" if follows else ":first-child": True, ":last-child": is_last, ":empty": is_empty}
            features = {element.tag, *(f".{name}" for name in classes.split()), *(f"[{name}]" for name in attributes)}
            features |= {name for name, holds in states.items() if holds}
            self._children[key] = Style(self._rules, self, frozenset(features), own)
        return self._children[key]

    def shown_children(self, element: Element) -> Iterator[tuple[Element | str, "Style"]]:
        """The text and the elements that are printed inside an element of this style, each with its own style."""
        elements, follows = element.elements, ""
        for child in element.children:
            if isinstance(child, str):
                yield child, self
                continue
            style, follows = self.child(child, follows, child is elements[-1]), child.tag
            if style.display != "none":
                yield child, style

    def shown_elements(self, element: Element) -> list[tuple[Element, "Style"]]:
        """As ``shown_children``, with any text that stands between the elements put in a ``span``."""
        shown = []
        for child, style in self.shown_children(element):
            if isinstance(child, Element):
                shown.append((child, style))
            elif child.strip():
                span = Element("span", {}, [child])
                shown.append((span, self.child(span)))
        return shown

    @cached_property
    def before(self) -> "Style":
        return Style(self._rules, self, frozenset({"::before"}))

    @cached_property
    def after(self) -> "Style":
        return Style(self._rules, self, frozenset({"::after"}))

    def get(self, name: str) -> str:
        value = self._values.get(name, "")
        return re.sub(r"var\((--[\w-]+)[^)]*\)", lambda found: self.get(found[1]), value) if "var(" in value else value

    def pixels(self, text: str, whole: float = 0) -> float:
        """0 if ``text`` is not a length. A percentage is of ``whole``."""
        found = re.fullmatch(r"(-?[\d.]+)([a-z%]*)", text)
        units = {**_PIXELS, "em": self.font_size, "%": whole / 100}
        return float(found[1]) * units.get(found[2], 0) if found else 0

    def length(self, name: str, whole: float = 0) -> float:
        return self.pixels(self.get(name), whole)

    def colour_of(self, text: str) -> str:
        """RRGGBB or RRGGBBAA, or an empty string for no colour."""
        text = _COLOUR_NAMES.get(text, text)
        if text == "currentColor":
            return self.colour_of(self.get("color").replace("currentColor", "") or "black")
        if not text.startswith("#"):
            return ""
        return (text[1:] if len(text) > 5 else "".join(digit * 2 for digit in text[1:])).upper()

    @property
    def is_bold(self) -> bool:
        return self.get("font-weight") in ("bold", "600", "700", "800", "900")

    @cached_property
    def image(self) -> str:
        """The address of the image that the element shows, if the style sheet gives one."""
        said = " ".join(map(self.get, ("content", "background", "background-image")))
        return found[1] if (found := re.search(r"""url\(["']?([^"')]*)""", said)) else ""
