"""Sendan's own HTML as a tree. The templates close every element and escape all text, so little is needed."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

# An equation stays one piece, because many sheets share it and it is converted only once.
_TOKEN = re.compile(r"<(math|style|script)\b([^>]*)>(.*?)</\1>|<(/?)([\w:-]+)([^>]*)>|<![^>]*>|([^<]+|<)", re.S)
_ATTRIBUTE = re.compile(r"""([\w:-]+)(?:=(?:"([^"]*)"|'([^']*)'|([^\s"']+)))?""")
_NEVER_CLOSED = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    children: list["Element | str"] = field(default_factory=list)
    #: The contents of a ``math``, ``style`` or ``script`` element, which has no children.
    source: str = ""

    @property
    def elements(self) -> list["Element"]:
        return [child for child in self.children if isinstance(child, Element)]

    @property
    def text(self) -> str:
        if self.tag == "math":
            return html.unescape(re.sub("<[^>]*>", "", self.source))
        return "".join(child if isinstance(child, str) else child.text for child in self.children)

    def find_all(self, tag: str) -> Iterator["Element"]:
        for child in self.elements:
            if child.tag == tag:
                yield child
            yield from child.find_all(tag)


@lru_cache(maxsize=4096)
def _attributes(text: str) -> dict[str, str]:
    return {name: html.unescape("".join(values)) for name, *values in _ATTRIBUTE.findall(text)}


def parse(markup: str) -> Element:
    """The elements of ``markup``, as the children of one that has no tag."""
    opened = [Element("", {})]
    for whole, whole_attributes, source, closes, tag, attributes, text in _TOKEN.findall(markup):
        if text:
            opened[-1].children.append(html.unescape(text))
        elif whole:
            opened[-1].children.append(Element(whole, _attributes(whole_attributes), source=source))
        elif closes:
            while any(element.tag == tag for element in reversed(opened)) and opened.pop().tag != tag:
                pass
        elif tag:
            element = Element(tag, _attributes(attributes))
            opened[-1].children.append(element)
            if not attributes.endswith("/") and tag not in _NEVER_CLOSED:
                opened.append(element)
    return opened[0]


def printable(text: str) -> str:
    """A character that XML cannot hold shows as a replacement character."""
    return _NOT_XML.sub("\ufffd", text)


def xml_text(text: str) -> str:
    return html.escape(printable(text))
