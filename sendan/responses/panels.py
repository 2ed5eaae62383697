"""A table of membrane panels, solved one by one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sendan.arrays import pick
from sendan.checks.questions.questions import say_unweighed
from sendan.errors import SendanError
from sendan.language import say
from sendan.mechanics.membrane_panel import EPS1_LIMIT, NoSolution, Panel, Response
from sendan.remarks import Level
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import missing

_REQUIRED = ("fck", "eps0", "rho_l", "fy_l", "rho_t", "fy_t")
_ENERGY_LIMIT = 0.001
_HISTORY = {
    "tau [MPa]": "tau", "gamma": "gamma", "theta [deg]": "theta", "eps_1": "eps1", "eps_2": "eps2", "eps_l": "eps_l",
    "eps_t": "eps_t", "f1 [MPa]": "f1", "f2 [MPa]": "f2", "fl [MPa]": "fl", "ft [MPa]": "ft",
}  # fmt: skip


@dataclass(frozen=True)
class PanelResult:
    """With no ``response``, ``message`` says why."""

    id: str
    panel: Panel | None
    response: Response | None
    message: str

    def at(self, quantity: str, limit: str) -> float:
        if self.response is None or limit not in self.response.limits:
            return np.nan
        return float(getattr(self.response.history, quantity)[self.response.limits[limit]])

    @property
    def mode(self) -> str:
        """How the panel ends; crushing is told apart by how many of the two layers of bars had yielded."""
        if self.response is None or self.response.end != "crush":
            return self.response.end if self.response else ""
        yielded = sum(name.startswith("yield") for name in self.response.limits)
        return ("crush_before_yield", "crush_after_one_yield", "crush_after_both_yield")[yielded]

    @property
    def growth(self) -> float:
        """γ at the end over γ at the first yield."""
        first = np.fmin(self.at("gamma", "yield_t"), self.at("gamma", "yield_l"))
        return float(self.response.history.gamma[-1] / first) if self.response else np.nan


class Panels:
    def __init__(self, schedule: Schedule, cracking: float, softening: float) -> None:
        if not (0.05 <= cracking <= 1 and 50 <= softening <= 2000):
            raise SendanError(say("checks.bad_constants"))
        self.schedule, self.cracking, self.softening, table = schedule, cracking, softening, schedule.table
        say_unweighed(schedule)
        readable = ~table.remarks.has[Level.FAULT]
        for name in _REQUIRED:
            rows = np.flatnonzero(readable & np.isnan(table.value(name)))
            table.remarks.add(Level.FAULT, rows, missing(table, rows, name, schedule.fields[name].label))
        self.results = [self._solve(row) for row in range(table.n)]

    def _solve(self, row: int) -> PanelResult:
        table = self.schedule.table
        name = table.texts["id"][row]
        if faults := table.remarks.of(Level.FAULT, row):
            return PanelResult(name, None, None, " ".join(faults))
        fc, eps0, rho_l, fy_l, rho_t, fy_t, eps_su = (float(pick(table.value(f), row)) for f in (*_REQUIRED, "eps_su"))
        panel = Panel(fc, eps0, rho_l, fy_l, rho_t, fy_t, eps_su if eps_su > 0 else None, self.cracking, self.softening)
        try:
            response = panel.respond()
        except NoSolution as error:
            return PanelResult(name, panel, None, say("checks.no_solution", eps1=error.args[0]))
        if not response.energy_error <= _ENERGY_LIMIT:
            return PanelResult(name, panel, None, say("checks.energy_open", error=response.energy_error))
        said = [say("checks.never_fails", limit=EPS1_LIMIT)] if response.end == "strain_limit" else []
        return PanelResult(name, panel, response, " ".join(said + table.remarks.of(Level.WARNING, row)))

    def table(self) -> pd.DataFrame:
        def row(result: PanelResult) -> dict[str, object]:
            columns: dict[str, object] = {"id": result.id, "tau_peak [MPa]": result.at("tau", "peak")}
            for limit in ("crush", "yield_t", "yield_l"):
                columns |= {f"tau_{limit} [MPa]": result.at("tau", limit), f"gamma_{limit}": result.at("gamma", limit)}
            error = result.response.energy_error if result.response else np.nan
            return columns | {
                "energy_error": error,
                "mode": result.mode,
                "gamma_growth": result.growth,
                "message": result.message,
            }

        return pd.DataFrame(map(row, self.results))

    def histories(self) -> pd.DataFrame:
        frames = [
            pd.DataFrame({"id": r.id} | {name: getattr(r.response.history, own) for name, own in _HISTORY.items()})
            for r in self.results
            if r.response
        ]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=["id", *_HISTORY])
