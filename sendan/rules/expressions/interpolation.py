"""A table of points, read along straight lines between them."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from sendan.arrays import NAN, Column, Floats
from sendan.units.registry import Unit

# A value this close to an end is at it, so that a unit conversion cannot push a member off the table.
_CLOSE = 1e-9


class Beyond(StrEnum):
    """What a table gives past one of its ends."""

    LEVEL = "level"
    EXTRAPOLATE = "extrapolate"
    REFUSE = "refuse"


@dataclass(frozen=True)
class Interpolation:
    """``points`` are as the pack gives them, in ``x_unit`` and ``y_unit``, and ``of`` is its formula for x.

    All else is in N, mm and degrees.
    """

    points: tuple[tuple[float, float], ...]
    x_unit: Unit
    y_unit: Unit
    below: Beyond
    above: Beyond
    of: str = field(default="", compare=False)

    @cached_property
    def xs(self) -> Floats:
        return np.array([x * self.x_unit.factor for x, _ in self.points])

    @cached_property
    def ys(self) -> Floats:
        return np.array([y * self.y_unit.factor for _, y in self.points])

    @cached_property
    def slopes(self) -> Floats:
        return np.diff(self.ys) / np.diff(self.xs)

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest x that count as on the table."""
        first, last = float(self.xs[0]), float(self.xs[-1])
        return first - _CLOSE * abs(first), last + _CLOSE * abs(last)

    def __call__(self, x: Column) -> Column:
        y: Column = np.interp(x, self.xs, self.ys)
        for beyond, past, end in ((self.below, x < self.limits[0], 0), (self.above, x > self.limits[1], -1)):
            if beyond != Beyond.LEVEL and past.any():
                line = self.ys[end] + self.slopes[end] * (x - self.xs[end])
                y = np.where(past, line if beyond == Beyond.EXTRAPOLATE else NAN, y)[()]
        return y

    def refuses(self, x: Column) -> Column:
        low, high = self.limits
        return ((x < low) & (self.below == Beyond.REFUSE)) | ((x > high) & (self.above == Beyond.REFUSE))

    def stretch(self, x: Column) -> Column:
        """The place of the point after each x: 0 below the table, and the number of points above it."""
        within = np.clip(np.searchsorted(self.xs, x), 1, len(self.points) - 1)
        return np.where(x < self.limits[0], 0, np.where(x > self.limits[1], len(self.points), within))
