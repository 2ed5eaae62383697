"""For a section with two shears, each direction's ratio and which is the larger."""

import numpy as np

from sendan.arrays import Floats
from sendan.checks.verdicts import Verdicts
from sendan.language import say
from sendan.reports.number_text import ratio_text
from sendan.rules.second_direction.combined_checks import BOTH
from sendan.rules.second_direction.turned_inputs import SECOND


class Directions:
    """The ratios are those of the checks of shear, which are infinite where a direction has no capacity."""

    def __init__(self, verdicts: Verdicts) -> None:
        code = verdicts.evaluation.code
        checks, self._shears = code.checks, {"V1": code.symbol_of("Vd"), "V2": code.symbol_of("Vd2")}
        combined = [check.name.removesuffix(BOTH) for check in checks if check.name.endswith(BOTH)]

        def largest(end: str) -> Floats:
            ratios = [o.ratio for o in verdicts.outcomes if o.check.name in [name + end for name in combined]]
            found: Floats = np.fmax.reduce(np.broadcast_arrays(np.full(verdicts.evaluation.n, np.nan), *ratios))
            return found

        self._first, self._second, self._both = largest(""), largest(SECOND), largest(BOTH)

    def of(self, i: int) -> str:
        r1, r2, both = self._first[i], self._second[i], self._both[i]
        if np.isnan(r1) or np.isnan(r2):
            return ""
        ratios = {"r1": r1, "r2": r2, "r": max(r1, r2) if np.isnan(both) else both}
        key = "turning.first_governs" if r1 >= r2 else "turning.second_governs"
        return say(key, **self._shears, **{name: ratio_text(float(ratio)) for name, ratio in ratios.items()})
