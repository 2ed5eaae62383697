"""Whether each of a column's numbers agrees with Sendan's, within its rounding."""

from dataclasses import dataclass, replace

import numpy as np

from sendan.arrays import Floats, Mask
from sendan.checks.audit.recalculated_values import Counterpart, Counterparts
from sendan.checks.audit.result_columns import Kind, Quantity, fitted
from sendan.checks.audit.rounding import RoundingPropagation, Tolerance
from sendan.schedules.author_results.result_cells import ResultCells
from sendan.units.registry import FORCE, NUMBER, Dimension, Unit, in_system, reported, unit

# The share of a value that is allowed for figures that were rounded out of sight, such as a bar's area.
UNSEEN_ROUNDING = 0.002
# A factor typed as 1 is taken for 1.00, and not for anything from 0.5 to 1.5.
_DECIMALS_OF_A_DIGIT = 2
# With no unit stated, another than the usual is taken only if it brings the column within this factor of Sendan's.
_NEAR = 3
_OPPOSITE = {Kind.RATIO: Kind.SAFETY_FACTOR, Kind.SAFETY_FACTOR: Kind.RATIO}


@dataclass(frozen=True)
class Match:
    """``theirs`` and ``ours`` are in N and mm. ``fits`` holds the rows that agree with each counterpart."""

    quantity: Quantity
    unit: Unit
    theirs: Floats
    ours: Floats
    fits: list[tuple[Counterpart, Mask]]

    @property
    def agrees(self) -> Mask:
        return np.asarray(np.any([rows for _, rows in self.fits], axis=0))

    @property
    def passes(self) -> Floats:
        """1 where their ratio or safety factor passes, and 0 where it fails."""
        size = np.abs(self.theirs)
        return np.where(np.isnan(size), np.nan, size <= 1 if self.quantity.kind == Kind.RATIO else size >= 1)


class Matcher:
    """Columns must come in the order of calculation, since each one's rounding is carried into the next."""

    def __init__(self, counterparts: Counterparts) -> None:
        self._counterparts = counterparts
        self.carried = RoundingPropagation(counterparts.evaluation)

    def match(self, quantity: Quantity, cells: ResultCells) -> Match | None:
        """None where the numbers show that the column is something else."""
        if quantity.kind == Kind.VERDICT:  # under "Check" some put the ratio
            quantity = replace(quantity, kind=Kind.RATIO, unsure=True)
        if np.isnan(cells.numbers.values).all():
            return None
        found = self._likeliest(quantity, cells)
        if quantity.reversible and not found.agrees.all():
            other = self._likeliest(replace(quantity, kind=_OPPOSITE[quantity.kind]), cells)
            found = other if other.agrees.sum() > max(found.agrees.sum(), 1) else found
        if not self._is_borne_out(found, cells):
            return None
        for counterpart, rows in found.fits:
            if counterpart.tree and counterpart.tree.op == "step":
                difference = np.copysign(found.theirs, counterpart.values) - counterpart.values
                self.carried.admit(counterpart.tree.name, np.where(rows, difference, 0))
        return found

    def _likeliest(self, quantity: Quantity, cells: ResultCells) -> Match:
        """A ratio whose header names no topic is of the one that most of its numbers agree with."""
        found = [self._as(replace(quantity, topic=topic), cells) for topic in self._counterparts.topics(quantity)]
        return max(found, key=lambda each: each.fits[0][1].sum())

    @staticmethod
    def _is_borne_out(found: Match, cells: ResultCells) -> bool:
        compared = ~np.isnan(found.theirs) & ~np.isnan(found.ours)
        # A "safety factor" of a few recurring values may be the one that is required.
        may_be_input = found.quantity.reversible and found.quantity.kind == Kind.SAFETY_FACTOR
        if not found.quantity.unsure and not may_be_input:
            return True
        count = len(np.unique(cells.lines[compared]))
        if not found.quantity.unsure and 2 * len(np.unique(found.theirs[compared])) > count:
            return True
        return 0 < count <= 2 * len(np.unique(cells.lines[found.agrees]))

    def _as(self, quantity: Quantity, cells: ResultCells) -> Match:
        counterparts, dimension = self._counterparts.of(quantity), self._counterparts.dimension(quantity)
        numbers, ours = cells.numbers, counterparts[0].values
        own_units = [fitted(each, dimension) for each in numbers.units]
        stated = quantity.unit and fitted(quantity.unit, dimension)
        bare = stated or self._likely_unit(cells, ours, dimension)
        factors = np.array([*(each.factor if each else np.nan for each in own_units), bare.factor])[numbers.unit_of]
        theirs = numbers.values * factors
        reaches = [self.carried.through(each.tree) if each.tree else Tolerance() for each in counterparts]

        def fits(decimals: Floats) -> list[tuple[Counterpart, Mask]]:
            rounding = _rounding(quantity, numbers.values, decimals, factors)
            return [
                (each, _within(theirs, each.values, rounding, reach))
                for each, reach in zip(counterparts, reaches, strict=True)
            ]

        is_digit = (dimension == NUMBER) & (factors == 1) & (numbers.decimals == 0) & (np.abs(theirs) < 10)
        decimals = np.where(is_digit, _DECIMALS_OF_A_DIGIT, numbers.decimals)
        found = Match(quantity, stated or next(filter(None, own_units), bare), theirs, ours, fits(decimals))
        if (~found.agrees & ~np.isnan(theirs - ours) & (numbers.decimals > 0)).any():
            shown = cells.decimals_shown()
            if (hidden := shown < numbers.decimals).any():
                return replace(found, fits=fits(np.where(hidden, shown, decimals)))
        return found

    def _likely_unit(self, cells: ResultCells, ours: Floats, dimension: Dimension) -> Unit:
        """That of the results, of the table's inputs or of the code's own sheets, or per cent."""
        units = [reported(dimension), in_system(dimension, *self._counterparts.code.system)]
        units += [each for each, _ in cells.block.units.values() if each.dimension == dimension]
        units += [unit("percent")] if dimension == NUMBER else [unit("MN")] if dimension == FORCE else []
        factors = np.abs(ours / cells.numbers.values)[cells.numbers.unit_of < 0]
        factors = factors[np.isfinite(factors) & (factors > 0)]
        needed = float(np.median(factors)) if len(factors) else units[0].factor
        return next((each for each in units if 1 / _NEAR < each.factor / needed < _NEAR), units[0])


def _rounding(quantity: Quantity, typed: Floats, decimals: Floats, factors: Floats) -> Tolerance:
    """Half of the last place, or nearly all of it on the safe side: a ratio is rounded up, and a strength down.

    Nobody rounds as coarse a number as 1.1 to the safe side.
    """
    last_place = 10.0**-decimals * factors
    half = last_place * (0.5 + 1e-9)
    is_fine = (decimals >= 2) | (np.abs(typed) >= 10)
    safe = np.where(is_fine, last_place * (1 - 1e-9), half)
    return Tolerance(-half, safe) if quantity.kind == Kind.RATIO else Tolerance(-safe, half)


def _within(theirs: Floats, ours: Floats, rounding: Tolerance, carried: Tolerance) -> Mask:
    """By size alone, since authors differ on the signs of shear and of axial force."""
    difference, unseen = np.copysign(theirs, ours) - ours, UNSEEN_ROUNDING * np.abs(ours)
    low, high = rounding.below + carried.below - unseen, rounding.above + carried.above + unseen
    return np.asarray(np.isfinite(ours) & (low <= difference) & (difference <= high))
