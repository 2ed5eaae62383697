"""Pairs each Max row of an envelope with a Min row, and the reverse. A station may have several of each."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from sendan.arrays import Floats, Mask, Objects, Rows

NO_PARTNER = -1


def group_numbers(keys: Iterable[Objects | Rows]) -> Rows:
    """A number for each row, the same where all its keys are."""
    frame = pd.DataFrame(dict(enumerate(keys)))
    return np.asarray(frame.groupby(list(frame.columns), sort=False).ngroup(), dtype=np.intp)


def max_and_min_rows(places: Rows, cases: Rows, forces: Iterable[Floats]) -> tuple[Mask, Mask]:
    """The Max rows and the Min rows of an envelope that has no column to say which is which.

    In such a load case each station comes twice, and no force in one of its rows is less than in the other.
    """
    by_place = pd.Series(places).groupby(places)
    size, turn = by_place.transform("size").to_numpy(), by_place.cumcount().to_numpy()
    is_even, is_first = size % 2 == 0, 2 * turn < size
    order = np.argsort(places, kind="stable")
    other = order[np.argsort(order) + np.where(is_first, size // 2, -(size // 2)) * is_even]
    above = np.array([np.nan_to_num(force - force[other]) * np.where(is_first, 1, -1) for force in forces])
    fits = pd.DataFrame({"falls": (above >= 0).all(axis=0), "rises": (above <= 0).all(axis=0)})
    is_envelope = (fits & is_even[:, None]).groupby(cases).transform("all").any(axis=1).to_numpy()
    return is_envelope & is_first, is_envelope & ~is_first


class Partners:
    """``rows`` are those of a table of ``n`` that are bounds, and ``places`` numbers the place and case of each."""

    def __init__(self, n: int, rows: Rows, places: Rows, is_min: Mask) -> None:
        self._n, self._rows, self._sides = n, rows, 2 * places + is_min
        self._sizes = np.bincount(self._sides, minlength=2 * len(rows))

    @property
    def are_several(self) -> bool:
        return bool((self._sizes > 1).any())

    def furthest(self, forces: Mapping[str, Floats], faulty: Mask) -> Rows:
        """Each row's partner: of several, a faulty one, or else the outermost in the first force that differs."""
        rows, sides, sizes = self._rows, self._sides, self._sizes
        keys = []
        for force in forces.values() if self.are_several else ():
            own = np.nan_to_num(force[rows])
            means = np.bincount(sides, own, len(sizes)) / np.maximum(sizes, 1)
            keys.append(np.where(means[sides] < means[sides ^ 1], own, -own))
        order = np.lexsort((*keys[::-1], ~faulty[rows], sides))
        partner, has = np.full(self._n, NO_PARTNER), sizes[sides ^ 1] > 0
        partner[rows[has]] = rows[order[(np.cumsum(sizes) - sizes)[sides[has] ^ 1]]]
        return partner
