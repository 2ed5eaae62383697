"""The units in which pages, workbooks and messages give their figures. ``results.csv`` is always in SI.

A result is given in ``shown_unit``, such as kip. A formula's numbers are in ``working_unit``, such as lbf: those make a
consistent system, so that a line can be worked out by hand. A message or a pack marks a unit or a quantity with braces,
as in ``{kN}`` and ``{30 mm}``, and it is then written in the units in force.
"""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from typing import NamedTuple

from sendan.errors import SendanError
from sendan.language import brief, converting, say
from sendan.units.registry import (
    ANGLE,
    FORCE,
    MOMENT,
    NUMBER,
    Dimension,
    Unit,
    in_system,
    is_inch_pound,
    pretty,
    reported,
    unit,
)


class _System(NamedTuple):
    """Each pair is a force and a length. ``large`` is for forces and moments, which get so many ``decimals``."""

    working: tuple[str, str]
    large: tuple[str, str]
    decimals: int


SI = ("N", "mm")
_SYSTEMS = {
    "si": _System(SI, ("kN", "m"), 1),
    "us": _System(("lbf", "inch"), ("kip", "ft"), 2),
    "kgf": _System(("kgf", "cm"), ("tf", "m"), 2),
}
# Empty where nobody has chosen, so that each code's sheets work in that code's own units.
_current: ContextVar[str] = ContextVar("output_units", default="")


def chosen_system() -> str:
    return _current.get()


@contextmanager
def in_units(system: str) -> Iterator[None]:
    """Put a system of units in force for a block."""
    if system and system not in _SYSTEMS:
        choices = ", ".join(_SYSTEMS)
        raise SendanError(say("commands.bad_choice", option="--output-units", value=brief(system), choices=choices))
    token = _current.set(system)
    try:
        with converting(_CONVERTERS.get(system)):
            yield
    finally:
        _current.reset(token)


def system_of(found: Unit) -> str:
    """The system that a unit belongs to."""
    return "us" if is_inch_pound(found) else "kgf" if re.search("kgf|tf|cm", found.text) else "si"


def spelt(text: str) -> str:
    """A unit of the registry, for reading."""
    return pretty(_customary(text) if _current.get() else text)


def _customary(text: str) -> str:
    return "psi" if text == "lbf/inch2" else text.replace("inch", "in")


@cache
def _unit_in(dimension: Dimension, pair: tuple[str, str]) -> Unit:
    found = in_system(dimension, *pair)
    return Unit(_customary(found.text), found.factor, dimension)


def _shown_unit(dimension: Dimension, system: str) -> Unit:
    if not system:
        return reported(dimension)
    return _unit_in(dimension, _SYSTEMS[system].large if dimension in (FORCE, MOMENT) else _SYSTEMS[system].working)


def shown_unit(dimension: Dimension) -> Unit:
    """The unit of a result: kN, kN·m, mm and N/mm²; kip, kip·ft, in and psi; or tf, tf·m, cm and kgf/cm²."""
    return _shown_unit(dimension, _current.get())


def in_place_of(own: Unit) -> Unit:
    """The unit for a figure that has a unit of its own, which it keeps if none are chosen. So do % and degrees."""
    return shown_unit(own.dimension) if _current.get() and own.dimension not in (NUMBER, ANGLE) else own


def note_on_messages(made_in: str) -> list[str]:
    """Messages are worded during the check. This says so, if it was made in other units than those in force."""
    made, wanted = made_in or "si", _current.get() or "si"
    return [say("checks.messages_in_other_units", made=made, wanted=wanted)] if made != wanted else []


def working_system(own: tuple[str, str]) -> tuple[str, str]:
    """The force and the length that formulas are worked in. ``own`` are the code's, which hold if none are chosen."""
    return _SYSTEMS[system].working if (system := _current.get()) else own


def working_unit(dimension: Dimension, own: tuple[str, str]) -> Unit:
    """The unit of a number in a formula."""
    return _unit_in(dimension, working_system(own)) if _current.get() else in_system(dimension, *own)


def unit_text(dimension: Dimension) -> str:
    """``shown_unit``, for reading."""
    return pretty(shown_unit(dimension).text)


def shown_header(name: str, dimension: Dimension) -> str:
    """``name [unit]`` for a worksheet, or the bare name of a pure number."""
    text = shown_unit(dimension).text
    return f"{name} [{text}]" if text else name


def force_decimals() -> int:
    return _SYSTEMS[_current.get() or "si"].decimals


def amount(value: float, dimension: Dimension = FORCE) -> str:
    """A force in N or a moment in N·mm, as a number in ``shown_unit``."""
    if not math.isfinite(value):
        return "—"
    return f"{value / shown_unit(dimension).factor:,.{force_decimals()}f}".replace("-", "−")


def rough_figure(value: float, dimension: Dimension) -> str:
    """A limit or a proposal in a message, as a number in ``shown_unit``."""
    return _four_figures(value / shown_unit(dimension).factor)


def _four_figures(value: float) -> str:
    return f"{float(f'{value:.4g}'):.12g}"


def _converted(system: str, numbers: str, written: str) -> tuple[str, str]:
    """What braces mark: a unit, after any numbers, such as ``18 to 60``."""
    found = unit(written.translate(str.maketrans("²·", "2*")))
    wanted = _shown_unit(found.dimension, system)

    def number(match: re.Match[str]) -> str:
        return _four_figures(float(match[0]) * found.factor / wanted.factor)

    return re.sub(r"\d+(?:\.\d+)?", number, numbers), pretty(wanted.text)


_CONVERTERS = {system: partial(_converted, system) for system in ("us", "kgf")}
