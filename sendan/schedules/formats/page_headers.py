"""Page headers and footers that say something, without their formatting codes and fields."""

import re
from collections.abc import Iterable

from sendan.schedules.formats.comments_and_shapes import PAGE_HEADER
from sendan.schedules.formats.grid import Extra

_CODE = re.compile(r'&(?:"[^"]*"?|\d+|K[0-9A-Fa-f]{6}|K\d\d[+-]\d{3}|P[+-]\d+|\[\w+\]|[A-Za-z&])')
_PARTS = ("&L", "&C", "&R")
_WORD = re.compile(r"[^\W_]+")
_BESIDE_FIELDS = re.compile(
    r"pages?|pg|p|of|no|sheet|file|date|time|printed|on|at|seite|von|sur|de|página|pagina|di|van|sida|side|av|af"
    r"|strona|z|стр|страница|из|페이지|쪽|(?:ページ|頁|页|第|共|全|中|枚|目|シート|印刷日|日付)+",
    re.IGNORECASE,
)


def parts_of(coded: str) -> list[str]:
    """The left, middle and right texts of a header in Excel's codes."""
    return _CODE.sub(lambda code: "\0" if code[0] in _PARTS else "&" if code[0] == "&&" else "", coded).split("\0")


def page_headers(headers: Iterable[Iterable[str]]) -> list[Extra]:
    """Each header is given as its parts. A part that only numbers or names the page is left out."""
    texts = (" ".join(" ".join(filter(_says_something, parts)).split()) for parts in headers)
    return [Extra(PAGE_HEADER, text) for text in dict.fromkeys(texts) if text]


def _says_something(text: str) -> bool:
    return not all(map(_BESIDE_FIELDS.fullmatch, _WORD.findall(text)))
