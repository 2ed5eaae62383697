"""The stress–strain curves of a schedule's circular members."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sendan.arrays import pick
from sendan.checks.members import member_numbers
from sendan.checks.questions.questions import say_unweighed
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED
from sendan.errors import SendanError
from sendan.fields import CIRCLE
from sendan.language import say
from sendan.mechanics.circular_shear_curve import CircularMember, Curve
from sendan.remarks import Level
from sendan.rules.code import Code
from sendan.schedules.schedule import Schedule

# Over its own base this pack has measured strengths and no factors, and it holds the formulas for λ, ε0 and pw.
CURVE_CODE = "qiu-1999"
_COLUMNS = {"tau [N/mm2]": "tau", "gamma": "gamma", "alpha [deg]": "alpha", "eps_c": "eps_c", "eps_s": "eps_s"}


@dataclass(frozen=True)
class MemberCurve:
    """``tau_u`` is the strength by Eq. 10, with the index ``beta_w`` held to ``beta_wb``."""

    id: str
    member: CircularMember
    curve: Curve
    beta_wb: float
    tau_u: float

    @property
    def beta_w(self) -> float:
        return self.member.pw * self.member.fwy / self.member.fc

    @property
    def over_reinforced(self) -> bool:
        return self.beta_w > self.beta_wb


class Curves:
    """``faults`` are circular members that could not be drawn; ``skipped`` are members of other kinds."""

    def __init__(self, schedule: Schedule, code: Code, K: float | None) -> None:
        if K is not None and not 0.5 < K < 1:
            raise SendanError(say("checks.bad_k", K=K))
        self.schedule, self.K, table = schedule, K, schedule.table
        table.values |= {"Vd": np.zeros(table.n), "Nd": np.zeros(table.n)}
        say_unweighed(schedule)
        run = Run(schedule, {code: np.arange(table.n)}, sizing=False, asking=False)
        evaluation = run.parts[0].verdicts.evaluation
        circle, hooped = (np.broadcast_to(v, table.n) for v in (table.value("shape") == CIRCLE, table.value("Aw") > 0))
        self.curves: list[MemberCurve] = []
        self.faults: list[tuple[str, str]] = []
        self.skipped: list[tuple[str, str]] = []
        seen, drawn = set(), Counter[str]()
        for row, number in enumerate(member_numbers(table).tolist()):
            name, values, problem = table.texts["id"][row], [], ""
            if not circle[row] or not (hooped[row] or table.remarks.has[Level.FAULT][row]):
                problem = say("checks.no_curve")
            elif run.status[row] == NOT_CHECKED:
                problem = " ".join(run.remarks.of(Level.FAULT, row))
            else:
                names = ("fcd", "lambda_c", "eps_0", "pw_hoop", "fwyd", "Es", "beta_wb", "tau_u")
                values = [float(pick(evaluation.step(step), row)) for step in names]
            if (number, problem, *values) in seen:  # the same section under another load case
                continue
            seen.add((number, problem, *values))
            if problem:
                (self.skipped if problem == say("checks.no_curve") else self.faults).append((name, problem))
            else:
                fc, lam, eps_0, pw, fwy, Es, beta_wb, tau_u = values
                member = CircularMember(fc, lam, eps_0, pw, fwy, Es, K)
                drawn[name] += 1
                name += f" ({drawn[name]})" * (drawn[name] > 1)  # another section under the same id
                self.curves.append(MemberCurve(name, member, member.curve(), beta_wb, tau_u))
        if not self.curves and not self.faults:
            raise SendanError(say("checks.no_circles", file=schedule.name))

    def table(self) -> pd.DataFrame:
        frames = [
            pd.DataFrame({"id": c.id} | {k: getattr(c.curve, v) for k, v in _COLUMNS.items()}) for c in self.curves
        ]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=["id", *_COLUMNS])

    def summary(self) -> pd.DataFrame:
        def at(column: np.ndarray, place: int | None) -> float:
            return np.nan if place is None else float(column[place])

        return pd.DataFrame(
            {
                "id": c.id,
                "tau_peak [N/mm2]": at(c.curve.tau, c.curve.peak),
                "gamma_peak": at(c.curve.gamma, c.curve.peak),
                "tau_yield [N/mm2]": at(c.curve.tau, c.curve.hoop_yield),
                "gamma_yield": at(c.curve.gamma, c.curve.hoop_yield),
                "beta_w": c.beta_w,
                "beta_wb": c.beta_wb,
                "over_reinforced": c.over_reinforced,
            }
            for c in self.curves
        )
