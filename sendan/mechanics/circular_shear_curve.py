"""The shear stress–strain curve of a circular member with hoops (Qiu, Yamada and Sakou 1999, §3–5)."""

from dataclasses import dataclass

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.mechanics.roots import crest, solve

_POINTS = 200
_LAST_STRAIN = 0.0033  # times λ


def hoop_stress(eps_s: Floats, Es: float, fwy: float, K: float | None = None) -> Floats:
    """Elastic-plastic or, with K, by Eq. 3-a. Its third branch is εy·Es, not the printed εs·Es."""
    plain = np.minimum(Es * eps_s, fwy)
    if K is None:
        return plain
    eps_y = fwy / Es
    r = eps_y / np.maximum(eps_s, K * eps_y)
    mixed = Es * eps_s * (r / (2 * (1 - K)) - K * r**2 / (4 * (1 - K)) - (2 * K - 1) ** 2 / (4 * K * (1 - K)))
    return np.where((eps_s > K * eps_y) & (eps_s < K * eps_y / (2 * K - 1)), mixed, plain)


@dataclass(frozen=True)
class Curve:
    """``alpha`` is in degrees. ``peak`` and ``hoop_yield`` are places in the columns; the hoops may never yield."""

    tau: Floats
    gamma: Floats
    alpha: Floats
    eps_c: Floats
    eps_s: Floats
    peak: int
    hoop_yield: int | None


@dataclass(frozen=True)
class CircularMember:
    fc: float
    lam: float
    eps_0: float
    pw: float
    fwy: float
    Es: float
    K: float | None = None

    def _strut(self, eps_c: Floats) -> Floats:
        x = eps_c / self.eps_0
        return self.lam * self.fc * (2 * x - x**2)

    def _imbalance(self, eps_c: Floats, eps_s: Floats) -> Floats:
        """Eq. 12 less Eq. 11, with α from Eq. 8. It rises with εs, so there is one root."""
        hoops = self.pw * hoop_stress(eps_s, self.Es, self.fwy, self.K)
        return hoops * (eps_c + eps_s) / (self._strut(eps_c) * eps_c) - 1

    def _state(self, eps_c: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        def imbalance(eps_s: Floats, i: Rows) -> Floats:
            return self._imbalance(eps_c[i], eps_s)

        eps_y = self.fwy / self.Es
        above = 2 * eps_y + 2 * self._strut(eps_c) * eps_c / (self.pw * self.fwy)
        eps_s = solve(imbalance, np.zeros(len(eps_c)), above)
        alpha = np.arcsin(np.sqrt(eps_c / (2 * (eps_c + eps_s))))
        sin_cos = np.sin(alpha) * np.cos(alpha)
        return self._strut(eps_c) * sin_cos, eps_c / sin_cos + 2 * eps_s * np.tan(alpha), np.degrees(alpha), eps_s

    def curve(self) -> Curve:
        # In weak concrete the parabola is back at zero before 0.0033·λ; in strong concrete it is still rising.
        last = _LAST_STRAIN * self.lam
        end = min(last, 1.999 * self.eps_0) if last > self.eps_0 else 1.2 * self.eps_0
        grid = np.linspace(0, end, _POINTS + 1)[1:]
        peak = crest(lambda eps_c: self._state(eps_c)[0], grid)
        eps_y = np.array([self.fwy / self.Es])
        # With εs = εy the struts have the most in hand somewhere past ε0; the hoops yield before that or never.
        turn = crest(lambda eps_c: -self._imbalance(eps_c, eps_y), grid)
        yields = solve(lambda eps_c, _: -self._imbalance(eps_c, eps_y), np.array([1e-6 * end]), np.array([turn]))
        marks = [peak, *yields[~np.isnan(yields)]]
        eps_c = np.union1d(grid, marks)
        tau, gamma, alpha, eps_s = self._state(eps_c)
        at = [int(np.searchsorted(eps_c, mark)) + 1 for mark in marks]
        start = self._state(np.array([1e-9 * end]))[2]
        tau, gamma, eps_c, eps_s = (np.append(0.0, column) for column in (tau, gamma, eps_c, eps_s))
        return Curve(tau, gamma, np.append(start, alpha), eps_c, eps_s, at[0], at[1] if len(at) > 1 else None)
