"""The names that Sendan had when ``format = 1`` was fixed, from ``released.toml``."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from sendan.rules.loading.pack_files import Pack


@dataclass(frozen=True)
class Released:
    """``steps`` and ``checks`` are listed under the bundled pack that defined them."""

    reserved: list[str]
    fields: list[str]
    steps: dict[str, list[str]]
    checks: dict[str, list[str]]

    def values_in(self, packs: Iterable[Pack]) -> set[str]:
        """The inputs and steps that a code made of these packs had."""
        return {*self.fields, *(name for pack in packs for name in self.steps.get(pack.name, ()))}

    def checks_in(self, packs: Iterable[Pack]) -> set[str]:
        return {name for pack in packs for name in self.checks.get(pack.name, ())}


@cache
def released() -> Released:
    return Released(**tomllib.loads((files("sendan.rules.loading") / "released.toml").read_text(encoding="utf-8")))
