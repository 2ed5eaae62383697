"""English and Japanese. Every sentence that a user reads is in ``messages/*.toml``."""

import difflib
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files
from typing import NamedTuple, TypeAlias

from sendan.errors import SendanError

LANGUAGES = ("en", "ja")
_current: ContextVar[str] = ContextVar("language", default="en")
# A unit in braces, after any numbers: ``{kN}``, ``{30 mm}``, ``{18 to 60 N/mm²}``. ``{200|mm}`` prints no unit.
_QUANTITY = re.compile(r"\{(\d[\d.]*(?:(?: to |〜)\d[\d.]*)?[ |])?(kN·m|kN|N/mm[²2]|MPa|mm[²2]?|(?<= )m)\}")
#: It gives those numbers and that unit in the output units.
Converter: TypeAlias = Callable[[str, str], tuple[str, str]]
_converter: ContextVar[Converter | None] = ContextVar("converter", default=None)
#: It takes a text and its language, and gives the text as the app's page words it.
Rewording: TypeAlias = Callable[[str, str], str]
_rewording: ContextVar[Rewording | None] = ContextVar("rewording", default=None)


class Text(NamedTuple):
    """Words in both languages; ``str()`` gives those of the language in force."""

    en: str
    ja: str

    def __str__(self) -> str:
        return _with_quantities(reworded(self.ja if _current.get() == "ja" else self.en), _converter.get())


def _with_quantities(text: str, convert: Converter | None) -> str:
    def written(match: re.Match[str]) -> str:
        numbers, unit = convert(match[1] or "", match[2]) if convert else (match[1] or "", match[2])
        return numbers[:-1] if numbers.endswith("|") else numbers + unit

    return _QUANTITY.sub(written, text) if "{" in text else text


@contextmanager
def converting(convert: Converter | None) -> Iterator[None]:
    """Put in force the way to write marked quantities. With none, they stay in the units that they are written in."""
    token = _converter.set(convert)
    try:
        yield
    finally:
        _converter.reset(token)


@contextmanager
def rewording(reword: Rewording | None) -> Iterator[None]:
    """Put in force another wording of the texts that name the command line's options."""
    token = _rewording.set(reword)
    try:
        yield
    finally:
        _rewording.reset(token)


def reworded(text: str) -> str:
    reword = _rewording.get()
    return reword(text, _current.get()) if reword else text


def current() -> str:
    return _current.get()


@contextmanager
def language(lang: str) -> Iterator[None]:
    """Put a language in force for a block."""
    if lang not in LANGUAGES:
        raise SendanError(say("commands.bad_language", lang=lang))
    token = _current.set(lang)
    try:
        yield
    finally:
        _current.reset(token)


@cache
def catalogue(area: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((files("sendan") / "messages" / f"{area}.toml").read_text(encoding="utf-8"))


@cache
def _pattern(key: str, lang: str, convert: Converter | None, reword: Rewording | None = None) -> str:
    area, name = key.split(".")
    text = catalogue(area)[name][lang]
    return _with_quantities(reword(text, lang) if reword else text, convert)


def say(key: str, /, **values: object) -> str:
    """The message ``area.name`` in the language in force."""
    return _pattern(key, _current.get(), _converter.get(), _rewording.get()).format_map(values)


def in_both(key: str, /, **values: object) -> Text:
    """A message for something that outlives the language in force."""
    return Text(*(_pattern(key, lang, _converter.get()).format_map(values) for lang in LANGUAGES))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known word, or nothing."""
    folded = {name.casefold(): name for name in known if name != word}
    near = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=0.6)
    return " " + say("rules.did_you_mean", name=folded[near[0]]) if near else ""


def brief(value: object, limit: int = 60) -> str:
    """A user's value on one short line, for quoting in a message."""
    text = f"{value:.10g}" if isinstance(value, float) else " ".join(str(value).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
