"""The units in which pages, workbooks and messages give their figures. ``results.csv`` is always in SI."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sendan.errors import SendanError
from sendan.language import brief, say

SYSTEMS = ("si", "us", "kgf")
# Empty where nobody has chosen, so that each code's sheets work in that code's own units.
_current: ContextVar[str] = ContextVar("output_units", default="")


def chosen_system() -> str:
    return _current.get()


@contextmanager
def in_units(system: str) -> Iterator[None]:
    """Put a system of units in force for a block."""
    if system and system not in SYSTEMS:
        choices = ", ".join(SYSTEMS)
        raise SendanError(say("commands.bad_choice", option="--output-units", value=brief(system), choices=choices))
    token = _current.set(system)
    try:
        yield
    finally:
        _current.reset(token)
