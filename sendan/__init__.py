"""Checks of reinforced-concrete members. ``docs/python.md`` describes the names exported here."""

from importlib import import_module
from typing import TYPE_CHECKING

from sendan.errors import SendanError
from sendan.version import __version__

if TYPE_CHECKING:
    from sendan.api import Result, check, compare, curve, design, panel, validate

__all__ = ["Result", "SendanError", "__version__", "check", "compare", "curve", "design", "panel", "validate"]


def __getattr__(name: str) -> object:
    # pandas and pint load on first use, so that `sendan --help` does not wait for them.
    if name in __all__:
        return getattr(import_module("sendan.api"), name)
    raise AttributeError(f"module 'sendan' has no attribute {name!r}")
