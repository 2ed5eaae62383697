"""The functions that a formula may call."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sendan.arrays import Column
from sendan.mechanics.layered_section import beam_moment, column_moment
from sendan.mechanics.ring_section import ring_moment
from sendan.mechanics.section_solver import elastic_stress, neutral_axis, section_moment, yield_moment
from sendan.units.registry import ANGLE, FORCE, LENGTH, MOMENT, NUMBER, STRESS, Dimension


@dataclass(frozen=True)
class Function:
    """``takes`` and ``gives`` are fixed dimensions. Without them, like dimensions are raised to ``power``.

    ``excel`` is the spreadsheet's spelling; a function with none is solved by iteration.
    """

    compute: Callable[..., Column]
    excel: str
    takes: tuple[Dimension, ...] = ()
    gives: Dimension | None = None
    power: float = 1
    many: bool = False
    #: How many of its arguments a sheet prints, where the rest only describe the section.
    printed: int | None = None


def _cos(angle: Column) -> Column:
    return np.sin(np.radians(90 - angle))  # exactly 0 at 90°


def _once_each(iterated: Callable[..., Column]) -> Callable[..., Column]:
    """Solve each distinct complete set of arguments once: a section recurs under every load case."""

    def compute(*args: Column) -> Column:
        table = np.stack(np.broadcast_arrays(*args), axis=-1)
        flat = table.reshape(-1, len(args))
        complete = np.isfinite(flat).all(axis=1)
        keys = np.ascontiguousarray(flat[complete]).view(f"V{8 * len(args)}").ravel()
        _, first, back = np.unique(keys, return_index=True, return_inverse=True)
        result = np.full(len(flat), np.nan)
        result[complete] = iterated(*flat[complete][first].T)[back]
        return result.reshape(table.shape[:-1])[()]

    return compute


_AREA = LENGTH**2
# The block's stress and depth factor, the stress of elastic steel at the concrete's ultimate strain, and its yield.
_MATERIALS = (STRESS, NUMBER, STRESS, STRESS)

# The columns of mechanics.plane_section's Geometry and Materials, and of section_solver's Failure and Reduction.
_GEOMETRY = (*[LENGTH] * 7, _AREA, LENGTH, _AREA, _AREA, NUMBER)
_SECTION = (*_GEOMETRY, STRESS, NUMBER, NUMBER, STRESS, STRESS, NUMBER)
_FAILURE, _REDUCTION = (NUMBER, NUMBER), (LENGTH, *[NUMBER] * 4)

FUNCTIONS = {
    "min": Function(lambda *args: functools.reduce(np.minimum, args), "MIN({})", many=True),
    "max": Function(lambda *args: functools.reduce(np.maximum, args), "MAX({})", many=True),
    "abs": Function(np.abs, "ABS({})"),
    "sqrt": Function(np.sqrt, "SQRT({})", power=1 / 2),
    "cbrt": Function(lambda x: np.power(x, 1 / 3), "POWER({},1/3)", power=1 / 3),
    "exp": Function(np.exp, "EXP({})", (NUMBER,), NUMBER),
    "ln": Function(np.log, "LN({})", (NUMBER,), NUMBER),
    "sin": Function(lambda angle: np.sin(np.radians(angle)), "SIN(RADIANS({}))", (ANGLE,), NUMBER),
    "cos": Function(_cos, "COS(RADIANS({}))", (ANGLE,), NUMBER),
    "tan": Function(lambda angle: np.sin(np.radians(angle)) / _cos(angle), "TAN(RADIANS({}))", (ANGLE,), NUMBER),
    "cot": Function(lambda angle: _cos(angle) / np.sin(np.radians(angle)), "(1/TAN(RADIANS({})))", (ANGLE,), NUMBER),
    "acos": Function(lambda x: np.degrees(np.arccos(x)), "DEGREES(ACOS({}))", (NUMBER,), ANGLE),
    "ring_moment": Function(_once_each(ring_moment), "", (LENGTH, LENGTH, LENGTH, _AREA, *_MATERIALS), MOMENT),
    "beam_moment": Function(
        _once_each(beam_moment), "", (LENGTH, LENGTH, LENGTH, LENGTH, _AREA, LENGTH, _AREA, *_MATERIALS), MOMENT
    ),
    "column_moment": Function(
        _once_each(column_moment), "", (LENGTH, LENGTH, LENGTH, _AREA, _AREA, NUMBER, *_MATERIALS), MOMENT
    ),
    "neutral_axis": Function(
        _once_each(neutral_axis), "", (FORCE, *_FAILURE, *_REDUCTION, *_SECTION), LENGTH, printed=1
    ),
    "section_moment": Function(_once_each(section_moment), "", (LENGTH, *_FAILURE, *_SECTION), MOMENT, printed=1),
    "yield_moment": Function(_once_each(yield_moment), "", (FORCE, *_SECTION), MOMENT, printed=1),
    "elastic_stress": Function(
        _once_each(elastic_stress), "", (LENGTH, FORCE, MOMENT, NUMBER, *_GEOMETRY), STRESS, printed=4
    ),
}
