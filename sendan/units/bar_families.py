"""The families of bars, from ``bar_families.toml``, and the bar that a text names."""

import math
import re
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from sendan.errors import SendanError
from sendan.units.bar_spelling import standard_spelling
from sendan.units.bars import Bars, read_bars
from sendan.units.registry import unit

_SIZE = r"\d\d?(?:\.\d)?"
_MARK_FIRST = re.compile(
    rf"(?:[ØøΦφϕФф⌀∅#]|(?<![A-Z])(?:NO\.?|DIA\.?|PHI|FI|[A-WYZ][A-Z]{{0,2}})|(?<=X)[A-Z]{{1,2}}) ?({_SIZE})(?!\d)", re.I
)
_SIZE_FIRST = re.compile(rf"(?<![\d.@])({_SIZE}) ?(?:[ØøΦφϕФф⌀∅]|MM|M(?![A-Z])|DIA)", re.I)


@dataclass(frozen=True)
class Bar:
    """One size of bar. ``spelling`` has ``{}`` for the size, as in ``D{}``."""

    spelling: str
    size: float
    area: float

    def __str__(self) -> str:
        return self.spelling.format(f"{self.size:g}")

    @property
    def diameter(self) -> float:
        return Bars(self.area, None, None).diameter


@dataclass(frozen=True)
class Family:
    name: str
    spelling: str
    sizes: tuple[float, ...]

    @property
    def bars(self) -> list[Bar]:
        """The usual bars for stirrups, the smallest first."""
        return [bar for size in self.sizes if (bar := bar_of(self.spelling, size))]


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads((files("sendan.units") / "bar_families.toml").read_text(encoding="utf-8"))


def family_named(name: str, spelling: str = "") -> Family:
    about = _data()["families"][name]
    return Family(name, spelling or about["spelling"], tuple(about["sizes"]))


def family_names() -> list[str]:
    return list(_data()["families"])


def family_of_code(code_family: str | None) -> Family:
    named = (name for name, about in _data()["families"].items() if code_family in about.get("codes", ()))
    return family_named(next(named, "jis"))


@lru_cache(maxsize=256)
def family_of_bar(bar: Bar) -> Family:
    """The family, spelled as this bar is."""
    mark = re.sub(r"[\d. ]|@.*", "", standard_spelling(f"{bar}@200"))
    for name, about in _data()["families"].items():
        if mark in about["marks"] and bar.size in about.get("if_size", [bar.size]):
            # Some sizes after # would be read as US bars.
            return family_named(name, "" if (name, mark) == ("diameter", "#") else bar.spelling)
    return family_named("diameter")


def usual_legs() -> list[int]:
    return list(_data()["legs"])


def usual_spacings(in_inches: bool) -> list[float]:
    """In mm."""
    name = "inch" if in_inches else "mm"
    return [spacing * unit(name).factor for spacing in _data()["spacings"][name]]


@lru_cache(maxsize=1024)
def bar_of(spelling: str, size: float) -> Bar | None:
    """The bar with the area that the reader gives it, if there is such a bar."""
    try:
        found = read_bars(spelling.format(f"{size:g}") + "@200")
    except SendanError:
        return None
    return Bar(spelling, size, found[0].area) if found and len(found) == 1 and not found[0].count else None


def find_bar(text: str) -> tuple[Bar, int, int] | None:
    """The first bar that a text names, and where its name starts and ends."""
    for match in (*_MARK_FIRST.finditer(text), *_SIZE_FIRST.finditer(text)):
        spelling = text[match.start() : match.start(1)] + "{}" + text[match.end(1) : match.end()]
        if bar := bar_of(spelling, float(match[1])):
            return bar, match.start(), match.end()
    return None


def bar_as_read(typed: Bar | None, size: float, area: float) -> Bar | None:
    """The bar of a size that has the area which the reader took: a bare 10 may be D10 or φ10, and #10 may be Ø10."""
    bars = [typed, bar_of("D{}", size), bar_of("φ{}", size)]
    is_metric_d = bars[1] and family_of_bar(bars[1]).name != "jis"
    found = [bar for bar in bars if bar and math.isclose(bar.area, area, rel_tol=1e-6)]
    return None if not found else found[-1] if is_metric_d and found[0] is not typed else found[0]
