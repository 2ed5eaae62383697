"""Loading the programs. Each is known by a header under its ``signature``, and has tension positive."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from sendan.schedules.meaning.aliases import key
from sendan.schedules.meaning.heading import Heading

_FILES = ("etabs", "midas")


@dataclass(frozen=True)
class Program:
    """Headers are held as ``aliases.key`` gives them."""

    signature: frozenset[str]
    fields: dict[str, str]


@cache
def programs() -> dict[str, Program]:
    found = {}
    for name in _FILES:
        spec = tomllib.loads((files("sendan.schedules.exports") / f"{name}.toml").read_text(encoding="utf-8"))
        fields = {key(header): field for field, headers in spec["columns"].items() for header in headers}
        found[spec["name"]] = Program(frozenset(map(key, spec["signature"])), fields)
    return found


def program_of(headers: Iterable[str]) -> str:
    """The program that writes such a row of headers, given without their units. Empty for none."""
    keys = set(map(key, headers))
    return next((name for name, program in programs().items() if keys & program.signature), "")


def exported_field(header: str) -> str:
    """The field that some program gives under a header."""
    return next(filter(None, (program.fields.get(key(header)) for program in programs().values())), "")


def exported_heading(program: str, header: str) -> Heading | None:
    """What a program means by a header."""
    field = programs()[program].fields.get(key(header))
    return Heading("", field, of_export=True, rank=-1) if field else None
