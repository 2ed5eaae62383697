"""One root for each of many rows at once.

scipy's elementwise solver would serve, but importing it takes longer than a whole run of the demo.
"""

from collections.abc import Callable

import numpy as np

from sendan.arrays import Floats, Rows

_MAX_ROUNDS = 200


def solve(
    f: Callable[[Floats, Rows], Floats],
    below: Floats,
    above: Floats,
    *,
    guess: Floats | None = None,
    ends: tuple[Floats, Floats] | None = None,
    tolerance: float = 1e-13,
) -> Floats:
    """Where ``f`` crosses zero between ``below``, at which it is negative, and ``above``, at which it is not.

    ``f(x, rows)`` is asked only about the rows still unsolved; ``ends`` are its values at the two ends, if known.
    Secant steps are kept inside the bracket and give way to halving when they stall, so the work is bounded.
    Across a jump the answer is on the side of ``above``. A row with no bracket, or where ``f`` is NaN, gives NaN.
    """
    every = np.arange(len(below))
    f_below, f_above = ends or (f(below, every), f(above, every))
    root = np.where(np.abs(f_below) <= tolerance, below, np.nan)
    rows = np.flatnonzero((f_below < -tolerance) & (f_above >= -tolerance))
    a, b, x0, f0, f1 = below[rows], above[rows], below[rows], f_below[rows], f_above[rows]
    last_step = step_before = np.full(len(rows), np.inf)
    with np.errstate(all="ignore"):
        x = a - f0 * (b - a) / (f1 - f0) if guess is None else guess[rows]
        for _ in range(_MAX_ROUNDS):
            if not len(rows):
                break
            x = np.where(((x - a) * (x - b) <= 0) & (np.abs(x - x0) < step_before / 2), x, (a + b) / 2)
            fx = f(x, rows)
            negative = fx < 0
            a, b = np.where(negative, x, a), np.where(negative, b, x)
            found = np.abs(fx) <= tolerance
            closed = (np.abs(b - a) <= 1e-14 * np.abs(b)) & (fx == fx)
            step_before, last_step = last_step, np.abs(x - x0)
            x0, f0, x = x, fx, x - fx * (x - x0) / (fx - f0)
            done = found | closed | (fx != fx)
            if done.any():
                root[rows[closed]] = b[closed]
                root[rows[found]] = x0[found]
                keep = np.flatnonzero(~done)
                rows = rows[keep]
                a, b, x, x0, f0, last_step, step_before = (v[keep] for v in (a, b, x, x0, f0, last_step, step_before))
    return root


def crest(f: Callable[[Floats], Floats], grid: Floats, rounds: int = 4) -> float:
    """Where ``f`` is greatest: the best point of a grid, then of ever finer ones between its neighbours."""
    for _ in range(rounds + 1):
        best = int(np.nanargmax(f(grid)))
        found = float(grid[best])
        grid = np.union1d(np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 40), [found])
    return found
