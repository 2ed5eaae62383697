"""Codes against tests: the ratio of test to calculation, and its statistics."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sendan.arrays import NAN, Floats, Mask, Objects, filled, rows_of
from sendan.checks.one_topic import only
from sendan.checks.questions.questions import say_unweighed
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED
from sendan.errors import SendanError
from sendan.language import say
from sendan.remarks import Level
from sendan.rules.code import Code, Topic
from sendan.rules.evaluation import Evaluation
from sendan.rules.loading.compose import DEFAULT_CODE, load_code
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import missing

BENDING = re.compile(r"(bending|flexur(e|al)|曲げ)( ?failure|破壊|降伏)?", re.I)


def prepare(schedule: Schedule, design: bool) -> None:
    """Load each specimen with its measured strength, and unless ``design``, take every safety factor as 1."""
    table = schedule.table
    if "Vtest" not in table.values:
        raise SendanError(say("checks.no_vtest", file=schedule.name))
    say_unweighed(schedule)
    rows = np.flatnonzero(np.isnan(table.values["Vtest"]) & ~table.remarks.has[Level.FAULT])
    table.remarks.add(Level.FAULT, rows, missing(table, rows, "Vtest", schedule.fields["Vtest"].label))
    table.values["Vd"] = table.values["Vtest"]
    if not design:
        table.values |= {name: np.ones(table.n) for name, field in schedule.fields.items() if field.factor}


def _is_factor(step: str, code: Code) -> bool:
    """Whether a step is a safety factor of shear. One that is no input can say so only by its name."""
    if all(branch.citation.topic != Topic.SHEAR for branch in code.steps[step].branches):
        return False
    return code.fields[step].factor if step in code.fields else bool(re.fullmatch(r"gamma_\w+", step))


def statistics(ratios: Floats) -> dict[str, float]:
    """The CoV is from the sample standard deviation. An overestimate is a ratio under 1."""
    count = len(ratios)
    mean = float(ratios.mean()) if count else np.nan
    return {
        "count": count,
        "mean": mean,
        "cov": float(ratios.std(ddof=1)) / mean if count > 1 else np.nan,
        "lowest": float(ratios.min()) if count else np.nan,
        "overestimated": int((ratios < 1).sum()),
    }


@dataclass(eq=False)
class Series:
    """One table under one code. ``left_out`` gives the reason for each row that does not count.

    The tests are of shear, so a part such as ``+bending`` is left out.
    """

    dataset: str
    schedule: Schedule
    code: Code
    design: bool

    def __post_init__(self) -> None:
        table, self.code = self.schedule.table, only(Topic.SHEAR, self.code)
        self.run = Run(self.schedule, {self.code: np.arange(table.n)}, sizing=False, asking=False)
        self.Vtest, self.capacity = table.values["Vtest"], self.run.capacity
        self.left_out = self._reasons()
        evaluation = self.run.parts[0].verdicts.evaluation
        factors = [name for name in evaluation.code.steps if _is_factor(name, evaluation.code)]
        fixed = [name for name in factors if (np.abs(evaluation.step(name) - 1) > 0).any()]
        if fixed and not self.design:
            self.schedule.warnings.append(say("checks.fixed_factors", code=self.code.name, names=", ".join(fixed)))
        self.counted: Mask = self.left_out == ""
        self.ratio: Floats = self.Vtest / np.where(self.counted, self.capacity, np.nan)

    def _reasons(self) -> Objects:
        run, n = self.run, self.run.n
        reasons = filled(n, "")
        reasons[~(self.capacity > 0)] = say("checks.no_capacity")
        evaluation = run.parts[0].verdicts.evaluation
        haunched = Evaluation(self.code, evaluation.inputs, n).truth(self.code.conditions["haunched"].holds)[0]
        two_ways = np.abs(evaluation.inputs.get(self.code.own("Vd2"), NAN)) > 0
        reasons[rows_of(haunched | two_ways, n)] = say("checks.not_the_demand")
        scoped = [gate for gate in evaluation.code.gates.values() if gate]
        if scoped:
            inside = np.logical_or.reduce([np.broadcast_to(evaluation.truth(gate)[0], n) for gate in scoped])
            for row in rows_of(~inside, n).tolist():
                reasons[row] = " ".join(run.remarks.of(Level.NOTE, row)) or say("checks.no_answer", code=self.code.name)
        for row in np.flatnonzero(run.status == NOT_CHECKED).tolist():
            reasons[row] = " ".join(run.remarks.of(Level.FAULT, row))
        reasons[[bool(BENDING.fullmatch(mode)) for mode in self.schedule.table.text("failure")]] = say("checks.bending")
        return reasons

    def groups(self) -> dict[str, Mask]:
        """All the rows that count and, where they failed in more than one way, those of each way."""
        modes = self.schedule.table.text("failure")
        distinct = sorted(set(modes[self.counted]) - {""})
        return {"": self.counted} | {mode: self.counted & (modes == mode) for mode in distinct if len(distinct) > 1}

    @cached_property
    def parameters(self) -> dict[str, Floats]:
        """a/d, pw and M0/Mu of each specimen, as the default code works them out."""
        table = self.schedule.table
        step = Evaluation(load_code(DEFAULT_CODE), self.run.parts[0].verdicts.evaluation.inputs, table.n).step
        with np.errstate(all="ignore"):
            m = np.where(step("Nd") == 0, 0, step("M0") / step("Mu"))
            found = {"a/d": table.value("a") / step("d"), "pw": step("pw"), "M0/Mu": m}
        return {name: np.broadcast_to(np.where(np.isfinite(v), v, NAN), table.n) for name, v in found.items()}

    def frame(self, rows: Mask, **columns: np.ndarray) -> pd.DataFrame:
        ids = self.schedule.table.text("id")[rows]
        named = {"dataset": self.dataset, "id": ids, "code": self.code.name}
        return pd.DataFrame(named | {name: column[rows] for name, column in columns.items()})


def ratios_table(series: list[Series]) -> pd.DataFrame:
    frames = [
        s.frame(
            s.counted, **{"Vtest [kN]": s.Vtest / 1e3, "capacity [kN]": s.capacity / 1e3, "test_over_calc": s.ratio}
        )
        for s in series
    ]
    return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)


def left_out_table(series: list[Series]) -> pd.DataFrame:
    frames = [s.frame(~s.counted, reason=s.left_out) for s in series]
    return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)


def statistics_table(series: list[Series]) -> pd.DataFrame:
    return pd.DataFrame(
        {"dataset": s.dataset, "code": s.code.name, "failure": mode, **statistics(s.ratio[rows])}
        | {"left_out": 0 if mode else int((~s.counted).sum())}
        for s in series
        for mode, rows in s.groups().items()
    )


def beta_n_curve(code: str, m: Floats, a_d: float, pw: float) -> Floats:
    """A code's βn against M0/Mu, for a rectangle of a given a/d and pw."""
    bw, h, d, Mu = 300.0, 600.0, 500.0, 1e8
    given = {"shape": 0, "bw": bw, "h": h, "d": d, "As": pw * bw * d, "a": a_d * d, "Mu": Mu, "Nd": 1, "fck": 30}
    inputs = {name: np.float64(value) for name, value in given.items()}
    lever = Evaluation(load_code(code), inputs, 1).step("M0")
    return np.broadcast_to(Evaluation(load_code(code), inputs | {"Nd": m * Mu / lever}, len(m)).step("beta_n"), len(m))
