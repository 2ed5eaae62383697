"""A membrane panel in pure shear (Jeong 2015). Tension is positive, so ε2 and f2 are negative.

Eqs. 4 and 5 give each bar's strain in closed form, which leaves one unknown at each state: x = |ε2|/(ξ·ε0).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.mechanics.roots import solve

EPS_CRACK = 0.00008
ES = 200_000.0
# The history stops here if nothing has failed. Small-strain theory means little long before.
EPS1_LIMIT = 0.5
_POINTS = 500
_RESIDUAL = 1e-8


class State(NamedTuple):
    """Columns of states. ``fl`` and ``ft`` are the bars' stresses, and ``theta`` is in degrees."""

    eps1: Floats
    x: Floats
    eps2: Floats
    eps_l: Floats
    eps_t: Floats
    f1: Floats
    f2: Floats
    fl: Floats
    ft: Floats

    @property
    def residual(self) -> Floats:
        """Eq. 6, as a fraction."""
        return (self.eps_l + self.eps_t - self.eps1 - self.eps2) / (self.eps1 - self.eps2)

    @property
    def gamma(self) -> Floats:
        """Eq. 9, with ε2 in both brackets: the paper misprints the second."""
        return 2 * np.sqrt((self.eps_l - self.eps2) * (self.eps_t - self.eps2))

    @property
    def tau(self) -> Floats:
        """Eq. 8, with sin θ·cos θ from Eq. 7."""
        return (self.f1 - self.f2) * self.gamma / (2 * (self.eps_l + self.eps_t - 2 * self.eps2))

    @property
    def theta(self) -> Floats:
        return np.degrees(np.arctan(np.sqrt((self.eps_l - self.eps2) / (self.eps_t - self.eps2))))


@dataclass(frozen=True)
class Response:
    """``limits`` gives the place in ``history`` of each limit state reached. ``energy`` holds the terms of Eq. 10.

    ``end`` is ``crush``, ``rupture_l``, ``rupture_t``, or ``strain_limit`` where nothing fails.
    """

    history: State
    limits: dict[str, int]
    end: str
    energy: dict[str, Floats]

    @property
    def energy_error(self) -> float:
        work, *parts = (float(column[-1]) for column in self.energy.values())
        return abs(sum(parts) / work - 1)


class NoSolution(ArithmeticError):
    """A state that satisfies the equations was not found, at the ε1 given as the argument."""


@dataclass(frozen=True)
class Panel:
    fc: float
    eps0: float
    rho_l: float
    fy_l: float
    rho_t: float
    fy_t: float
    eps_su: float | None = None
    cracking: float = 0.33
    softening: float = 600.0

    def state(self, eps1: Floats, x: Floats) -> State:
        """Everything but Eq. 6, for x up to 1: the history ends where the strut crushes."""
        opened = eps1 / EPS_CRACK
        f1 = self.cracking * self.fc**0.5 * np.minimum(opened, opened**-0.4)  # Eq. 1, with √fc for the printed fc
        xi = 0.9 / np.sqrt(1 + self.softening * eps1)
        eps2, f2 = -xi * self.eps0 * x, -xi * self.fc * x * (2 - x)
        k = (eps1 - eps2) / (f1 - f2)
        free = eps1 - k * f1
        strains, stresses = [], []
        for rho, fy in ((self.rho_l, self.fy_l), (self.rho_t, self.fy_t)):
            stress = np.clip(ES * free / (1 + k * rho * ES), -fy, fy)
            stresses.append(stress)
            strains.append(free - k * rho * stress)
        return State(eps1, x, eps2, strains[0], strains[1], f1, f2, stresses[0], stresses[1])

    def _at_strain(self, eps1: Floats) -> Floats:
        """The paper's single loop: x, for each ε1 short of crushing."""
        ones = np.ones(len(eps1))
        return solve(lambda x, i: self.state(eps1[i], x).residual, 0 * ones, ones * (1 - 1e-9))

    def _at_strut(self, x: Floats, before: float, after: float) -> Floats:
        """The same loop the other way round: ε1, for each x."""
        ones = np.ones(len(x))
        return solve(lambda eps1, i: self.state(eps1, x[i]).residual, after * ones, before * ones)

    def _crushing_strain(self) -> float | None:
        """ε1 where x = 1, solved directly."""
        trial = np.geomspace(1e-7, EPS1_LIMIT, 200)
        crushed = np.flatnonzero(self.state(trial, np.ones(len(trial))).residual < 0)
        if not len(crushed):
            return None
        return float(self._at_strut(np.ones(1), trial[max(crushed[0] - 1, 0)], trial[crushed[0]])[0])

    def respond(self) -> Response:
        """The whole history, from no load to failure."""
        path = _Path(self, self._crushing_strain())
        u = path.grid()
        states = path.at(u)
        marks = {"crack": float(np.log(EPS_CRACK))} if path.last > EPS_CRACK else {}
        marks |= self._bar_limits(path, u, states)
        end = min((name for name in marks if name.startswith("rupture")), key=marks.__getitem__, default=None)
        if end is None:
            end = "crush" if path.crushes else "strain_limit"
            marks[end] = float(u[-1])
        marks = {name: at for name, at in marks.items() if at <= marks[end]}
        u = np.union1d(u[u < marks[end]], list(marks.values()))
        u = np.union1d(u, path.around_peak(u))
        history = path.at(u)
        wrong = ~(np.abs(history.residual) < _RESIDUAL)
        if wrong.any():
            raise NoSolution(float(np.exp(min(u[wrong][0], path.turn))))
        limits = {name: int(np.searchsorted(u, at)) for name, at in sorted(marks.items(), key=lambda mark: mark[1])}
        return Response(history, limits | {"peak": int(history.tau.argmax())}, end, self._energy(history))

    def _bar_limits(self, path: "_Path", u: Floats, states: State) -> dict[str, float]:
        """Where each bar first yields, and ruptures. The grid only brackets each one, which is then solved for."""
        targets = {"yield_t": self.fy_t / ES, "yield_l": self.fy_l / ES}
        if self.eps_su:
            targets |= {"rupture_t": self.eps_su, "rupture_l": self.eps_su}
        beyond = {name: (states.eps_t if name[-1] == "t" else states.eps_l) >= eps for name, eps in targets.items()}
        names = [name for name in targets if beyond[name].any()]
        if not names:
            return {}
        after = np.array([beyond[name].argmax() for name in names])
        target, is_t = np.array([targets[name] for name in names]), np.array([name[-1] == "t" for name in names])

        def excess(at: Floats, i: Rows) -> Floats:
            state = path.at(at)
            return np.asarray(np.where(is_t[i], state.eps_t, state.eps_l) / target[i] - 1)

        return dict(zip(names, solve(excess, u[after - 1], u[after], tolerance=1e-10).tolist(), strict=True))

    def _energy(self, s: State) -> dict[str, Floats]:
        def integral(stress: Floats, strain: Floats) -> Floats:
            stress, strain = np.append(0, stress), np.append(0, strain)
            return np.cumsum((stress[1:] + stress[:-1]) / 2 * np.diff(strain))

        return {
            "work": integral(s.tau, s.gamma),
            "tension": integral(s.f1, s.eps1),
            "strut": integral(s.f2, s.eps2),
            "steel_l": integral(self.rho_l * s.fl, s.eps_l),
            "steel_t": integral(self.rho_t * s.ft, s.eps_t),
        }


class _Path:
    """The history as a function of one parameter u, which is ln ε1 up to ``turn``.

    Just short of crushing ε1 can pass a maximum and fall back a little. From ``turn`` on, x drives instead.
    """

    def __init__(self, panel: Panel, crushing: float | None) -> None:
        self.panel, self.crushes, self.last = panel, crushing is not None, crushing or EPS1_LIMIT
        self.start = self.last * (0.98 if self.crushes else 1)
        self.turn = float(np.log(self.start))
        self.x_start = float(panel._at_strain(np.array([self.start]))[0])

    def grid(self) -> Floats:
        first = min(EPS_CRACK, self.start) / 20
        driven = np.linspace(np.log(first), self.turn, _POINTS)
        return np.append(driven, self.turn + np.linspace(0, 1, 41)[1:]) if self.crushes else driven

    def at(self, u: Floats) -> State:
        late = u > self.turn
        eps1, x = np.exp(np.minimum(u, self.turn)), self.x_start + (1 - self.x_start) * (u - self.turn)
        if not late.all():
            x[~late] = self.panel._at_strain(eps1[~late])
        if late.any():
            eps1[late] = self.panel._at_strut(x[late], self.start * (1 - 1e-9), 2 * self.last)
        return self.panel.state(eps1, x)

    def around_peak(self, u: Floats) -> Floats:
        best = int(np.argmax(self.at(u).tau))
        return np.linspace(u[max(best - 1, 0)], u[min(best + 1, len(u) - 1)], 24)[1:-1]
