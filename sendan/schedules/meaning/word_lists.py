"""Loading the words, their meanings and the patterns; and the form in which a text is compared with them."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from sendan.units.spelling import narrow

_GREEK = {"γ": "gamma", "α": "alpha", "θ": "theta", "ρ": "rho", "ε": "eps", "σ": "sigma", "×": "x"}
_KEY = str.maketrans(dict.fromkeys(" \t\r\n_-.・:,*※の", "") | dict.fromkeys("’‘′´`ʹ", "'") | _GREEK)
_FOLDER = files("sendan.schedules.meaning")


@cache
def meanings() -> dict[str, Any]:
    return tomllib.loads((_FOLDER / "meanings.toml").read_text(encoding="utf-8"))


@cache
def patterns() -> dict[str, Any]:
    return tomllib.loads((_FOLDER / "patterns.toml").read_text(encoding="utf-8"))


@cache
def languages() -> dict[str, dict[str, Any]]:
    """Each file of ``words``, by its language."""
    paths = sorted((_FOLDER / "words").iterdir(), key=lambda path: path.name)
    return {path.name.removesuffix(".toml"): tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def pattern(name: str) -> re.Pattern[str]:
    return re.compile(patterns()["patterns"][name], re.I)


@lru_cache(maxsize=1 << 14)
def key(text: str) -> str:
    return narrow(text.replace("´", "'")).lower().translate(_KEY)


def shape_named(text: str) -> str | None:
    return next((shape for shape, words in meanings()["shapes"].items() if key(text) in map(key, words)), None)


def is_blank(text: str) -> bool:
    """Whether some text is nothing, or a dash or a word for nothing."""
    return bool(pattern("empty").match(narrow(text).strip("()[]")))
