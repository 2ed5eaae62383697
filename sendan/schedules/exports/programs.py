"""Loading the programs. Each is known by a header under its ``signature``, and has tension positive."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from sendan.schedules.meaning.aliases import key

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
