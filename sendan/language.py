"""English and Japanese. Every sentence that a user reads is in ``messages/*.toml``."""

import difflib
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from sendan.errors import SendanError

LANGUAGES = ("en", "ja")
_current: ContextVar[str] = ContextVar("language", default="en")


class Text(NamedTuple):
    """Words in both languages; ``str()`` gives those of the language in force."""

    en: str
    ja: str

    def __str__(self) -> str:
        return self.ja if _current.get() == "ja" else self.en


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
def _pattern(key: str, lang: str) -> str:
    area, name = key.split(".")
    return catalogue(area)[name][lang]


def say(key: str, /, **values: object) -> str:
    """The message ``area.name`` in the language in force."""
    return _pattern(key, _current.get()).format_map(values)


def in_both(key: str, /, **values: object) -> Text:
    """A message for something that outlives the language in force."""
    return Text(*(_pattern(key, lang).format_map(values) for lang in LANGUAGES))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known word, or nothing."""
    folded = {name.casefold(): name for name in known if name != word}
    near = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=0.6)
    return " " + say("rules.did_you_mean", name=folded[near[0]]) if near else ""


def brief(value: object, limit: int = 60) -> str:
    """A user's value on one short line, for quoting in a message."""
    text = f"{value:.10g}" if isinstance(value, float) else " ".join(str(value).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
