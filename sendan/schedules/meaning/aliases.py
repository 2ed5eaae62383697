"""The words of ``aliases.toml``, and the form in which a header is compared with them."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from sendan.units.spelling import narrow

_GREEK = {"γ": "gamma", "α": "alpha", "θ": "theta", "ρ": "rho", "ε": "eps", "σ": "sigma", "×": "x"}
_KEY = str.maketrans(dict.fromkeys(" \t\r\n_-.・:,*※の", "") | dict.fromkeys("’‘′´`ʹ", "'") | _GREEK)


@cache
def aliases() -> dict[str, Any]:
    return tomllib.loads((files("sendan.schedules.meaning") / "aliases.toml").read_text(encoding="utf-8"))


@cache
def pattern(name: str) -> re.Pattern[str]:
    return re.compile(aliases()["patterns"][name], re.I)


@lru_cache(maxsize=1 << 14)
def key(text: str) -> str:
    return narrow(text.replace("´", "'")).lower().translate(_KEY)


@cache
def _index(table: str) -> dict[str, str]:
    return {key(alias): name for name, spellings in aliases()[table].items() for alias in spellings}


def named(table: str, text: str) -> str | None:
    """The entry of a table, such as ``shapes``, that lists some text."""
    return _index(table).get(key(text))


def is_blank(text: str) -> bool:
    """Whether some text is nothing, or a dash or a word for nothing."""
    return bool(pattern("empty").match(narrow(text).strip("()[]")))
