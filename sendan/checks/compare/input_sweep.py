"""A row's shear capacity under one code as a single input varies, with everything else held."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sendan.arrays import Floats, Rows, pick
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.compare.step_by_step_switch import forces
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED
from sendan.rules.code import Topic

_POINTS, _ROUNDS, _PIECES = 121, 3, 8


@dataclass(frozen=True)
class Sweep:
    """The range of an input for one row. The curve is sure to pass through each of ``stops``."""

    row: int
    low: float
    high: float
    stops: tuple[float, ...] = ()


@dataclass(frozen=True)
class Curve:
    """``capacity`` is NaN where the code gives no verdict."""

    x: Floats
    capacity: Floats


def curves(run: Run, name: str, sweeps: Sequence[Sweep]) -> list[Curve]:
    """A curve for each sweep. Points are added where a curve jumps or ends, so that a jump is drawn as vertical."""
    if not sweeps:
        return []
    grids = [np.union1d(np.linspace(sweep.low, sweep.high, _POINTS), sweep.stops) for sweep in sweeps]
    rows = np.array([sweep.row for sweep in sweeps])
    x, owner = np.concatenate(grids), np.repeat(np.arange(len(grids)), [len(grid) for grid in grids])
    y = _capacity(run, name, rows[owner], x)
    for _ in range(_ROUNDS):
        rough = _intervals_to_refine(x, y, owner)
        if not len(rough):
            break
        more = np.linspace(x[rough], x[rough + 1], _PIECES + 1)[1:-1].T.ravel()
        at = np.repeat(rough, _PIECES - 1)
        found = _capacity(run, name, rows[owner[at]], more)
        x, y, owner = np.insert(x, at + 1, more), np.insert(y, at + 1, found), np.insert(owner, at + 1, owner[at])
    return [Curve(x[owner == i], y[owner == i]) for i in range(len(sweeps))]


def _intervals_to_refine(x: Floats, y: Floats, owner: Rows) -> Rows:
    """The intervals in which a curve ends, or is much steeper than beside them."""
    within = np.diff(owner) == 0
    with np.errstate(all="ignore"):
        rise = np.where(within, np.abs(np.diff(y)), np.nan)
        slope = rise / np.diff(x)
    beside = np.pad(slope, 1, constant_values=np.nan)
    steep = (slope > 1.5 * np.fmin(beside[:-2], beside[2:])) & (rise > 1e-3 * np.abs(y[1:]))
    return np.flatnonzero(within & (steep | (np.isnan(y[1:]) != np.isnan(y[:-1]))))


def _capacity(run: Run, name: str, rows: Rows, values: Floats) -> Floats:
    """Where a check with another demand takes over, its capacity is scaled to the row's own demand.

    The curve then meets that demand just where the ratio is 1.
    """
    part = run.parts[0]
    own = part.verdicts
    inputs = {each: pick(column, rows) for each, column in own.given.items() if each != f"{name}_pair"}
    verdicts = LeastFavourable(part.code, inputs | {name: values}, len(rows), run.strict)
    (capacity, demand), wanted = forces(verdicts), run.demand[rows]
    with np.errstate(all="ignore"):
        scaled = wanted / verdicts.largest(Topic.SHEAR)[0]
    capacity = np.where((demand != wanted) & (wanted > 0) & np.isfinite(scaled), scaled, capacity)
    # A row that is held back by a fault or a question has no verdict anywhere.
    held = (run.status == NOT_CHECKED) & ~(own.unknown | own.refused) | run.schedule.unreadable
    return np.where((verdicts.status == NOT_CHECKED) | held[rows] | np.isinf(capacity), np.nan, capacity)
