"""The figures of ``plausibility.toml``: what real members look like, and what to try when a cell is in doubt."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, cast


@cache
def _all() -> dict[str, Any]:
    return tomllib.loads((files("sendan.schedules") / "plausibility.toml").read_text(encoding="utf-8"))


def figure(name: str) -> float:
    return cast(float, _all()[name])


def figure_list(name: str) -> tuple[float, ...]:
    return tuple(_all()[name])


def figure_range(name: str) -> tuple[float, float]:
    low, high = _all()[name]
    return low, high
