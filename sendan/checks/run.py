"""A schedule checked row by row, each under its own code."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sendan.arrays import Column, Floats, Mask, Objects, Rows, filled, rows_of
from sendan.checks.sizing import widest_spacing
from sendan.checks.verdicts import NG, NOT_CHECKED, OK, Verdicts
from sendan.language import say
from sendan.rules.arithmetic import meet
from sendan.rules.code import Code
from sendan.rules.evaluation import Evaluation
from sendan.rules.tracing import causes
from sendan.rules.tree import own_name
from sendan.schedules.reader import Schedule
from sendan.schedules.table import missing


@dataclass(eq=False)
class Part:
    """The rows that one code checks, and how its base alone would judge them."""

    code: Code
    rows: Rows
    verdicts: Verdicts
    base: Verdicts | None


class Run:
    """``governing`` names a check by its place in ``check_names``. Numbers are NaN on rows that are not checked."""

    def __init__(
        self, schedule: Schedule, codes: Mapping[Code, Rows], strict: bool = False, sizing: bool = True
    ) -> None:
        self.schedule, self.strict, self.n = schedule, strict, schedule.table.n
        self.remarks = schedule.table.remarks.copy()
        self.status = np.full(self.n, NOT_CHECKED, dtype=np.int8)
        self.base_status, self.detailing = self.status.copy(), self.status.copy()
        self.ratio, self.capacity, self.s_max, self.base_capacity = np.full((4, self.n), np.nan)
        self.governing = np.zeros(self.n, dtype=np.intp)
        self.check_names = list(dict.fromkeys(["", *(check.name for code in codes for check in code.checks)]))
        self.part_of, self.place_in_part = np.full((2, self.n), -1)
        self.parts: list[Part] = []
        for code, rows in codes.items():
            self._check(code, rows, sizing)

    def _check(self, code: Code, rows: Rows, sizing: bool) -> None:
        table, whole = self.schedule.table, len(rows) == self.n
        at = slice(None) if whole else rows
        inputs = {name: column if whole or not column.ndim else column[rows] for name, column in table.values.items()}
        verdicts = Verdicts(Evaluation(code, inputs, len(rows)), self.strict)
        base = Verdicts(Evaluation(code.base, inputs, len(rows)), self.strict) if code.base else None
        part = Part(code, rows, verdicts, base)
        self.part_of[at], self.place_in_part[at] = len(self.parts), np.arange(len(rows))
        self.parts.append(part)

        readable = ~self.remarks.has["fault"][at]
        checked = readable & (verdicts.status != NOT_CHECKED)
        if not checked.all():
            self._explain(part, readable & ~checked)
        np.copyto(verdicts.status, NOT_CHECKED, where=~checked)
        self.status[at] = verdicts.status
        self.ratio[at], self.capacity[at] = _only(checked, verdicts.ratio), _only(checked, verdicts.capacity)
        names = np.array([*(self.check_names.index(check.name) for check in code.checks), 0])
        self.governing[at] = names[verdicts.governing] * checked
        known = checked & (verdicts.badly_detailed | (verdicts.detailed & ~verdicts.detail_unknown))
        self.detailing[rows[known]] = verdicts.badly_detailed[known]
        if base:
            self.base_status[at] = np.where(checked, base.status, NOT_CHECKED)
            self.base_capacity[at] = _only(checked & (base.status != NOT_CHECKED), base.capacity)
        self._remark(part, checked)
        if sizing:
            failing = np.flatnonzero(verdicts.status == NG)
            self.s_max[rows[failing]] = widest_spacing(verdicts, failing)

    def _explain(self, part: Part, unchecked: Mask) -> None:
        """Say why rows that were read without fault have no verdict."""
        table, evaluation, code = self.schedule.table, part.verdicts.evaluation, part.code

        def fault(mask: Mask, problem: str) -> None:
            rows = part.rows[mask]
            self.remarks.add("fault", rows, [f"{place}: {problem}" for place in table.places(rows)])

        for remark in code.remarks:
            if remark.kind == "fault":
                fault(unchecked & evaluation.truth(remark.when)[0], f"{remark.citation.pack}: {remark.message}")
        for cause in causes(evaluation, part.verdicts.needs(unchecked & ~part.verdicts.refused)):
            if cause.kind == "missing":
                rows = part.rows[cause.rows]
                self.remarks.add("fault", rows, missing(table, rows, cause.name, code.fields[cause.name].label))
            else:
                name, pack = own_name(cause.name), code.steps[cause.name].branches[0].citation.pack
                fault(
                    cause.rows,
                    say("checks.undefined" if cause.kind == "undefined" else "checks.no_case", name=name, pack=pack),
                )
        for outcome in part.verdicts.outcomes:
            said = say("checks.undefined", name=outcome.check.name, pack=outcome.check.citation.pack)
            fault(unchecked & outcome.unknown & ~self.remarks.has["fault"][part.rows], said)
        fault(unchecked & ~self.remarks.has["fault"][part.rows], say("checks.no_answer", code=code.name))

    def _remark(self, part: Part, checked: Mask) -> None:
        code, verdicts, evaluation = part.code, part.verdicts, part.verdicts.evaluation

        def add(kind: str, mask: Column, text: str) -> None:
            self.remarks.add(kind, part.rows[rows_of(meet(checked, mask), len(checked))], text)

        for caution in code.cautions:
            self.remarks.add("warning", part.rows, str(caution))
        for remark in code.remarks:
            pack, holds = remark.citation.pack, evaluation.truth(remark.when)[0]
            if remark.kind == "warning":
                add("warning", holds, f"{pack}: {remark.message}")
            elif remark.kind == "note":
                add("note", holds, say("checks.out_of_scope", pack=pack, reason=str(remark.message).rstrip(".。")))
        for outcome in verdicts.outcomes:
            if outcome.check.kind == "detailing":
                add("warning", outcome.ratio > 1, say("checks.detailing_fails", check=outcome.check.label))
                add("warning", outcome.unknown, say("checks.detailing_unknown", check=outcome.check.label))
        if code.base and part.base:
            some = np.flatnonzero(self.rescued[part.rows])
            columns = (part.base.capacity / 1e3, verdicts.capacity / 1e3, part.base.ratio, verdicts.ratio)
            texts = [
                say("checks.rescued", base=code.base.name, before=a, after=b, ratio_before=c, ratio_after=d)
                for a, b, c, d in zip(*(column[some].tolist() for column in columns), strict=True)
            ]
            self.remarks.add("warning", part.rows[some], texts)

    @property
    def rescued(self) -> Mask:
        """The rows that pass only by an amendment."""
        return np.asarray((self.status == OK) & (self.base_status == NG))

    @cached_property
    def code_names(self) -> Objects:
        """Each row's code. One that could not be loaded stays as typed."""
        if len(self.parts) == 1 and len(self.parts[0].rows) == self.n:
            return filled(self.n, self.parts[0].code.name)
        names = self.schedule.table.text("code").copy()
        for part in self.parts:
            names[part.rows] = part.code.name
        return names

    @property
    def cautions(self) -> list[str]:
        return list(dict.fromkeys(str(caution) for part in self.parts for caution in part.code.cautions))

    @cached_property
    def demand(self) -> Floats:
        """What the governing check sets against ``capacity``."""
        demand = np.full(self.n, np.nan)
        for part in self.parts:
            outcomes, governing = part.verdicts.outcomes, part.verdicts.governing
            demand[part.rows] = np.select(
                [governing == i for i in range(len(outcomes))], [o.demand for o in outcomes], np.nan
            )
        return _only(~np.isnan(self.capacity), demand)

    def governing_labels(self) -> Objects:
        """Each row's governing check, in words."""
        labels = filled(self.n, "")
        for part in self.parts:
            words = {check.name: str(check.label) for check in part.code.checks}
            labels[part.rows] = np.array([words.get(name, "") for name in self.check_names], object)[
                self.governing[part.rows]
            ]
        return labels

    def counts(self) -> list[int]:
        """How many rows have each status."""
        return [int(count) for count in np.bincount(self.status, minlength=3)]


def _only(mask: Mask, values: Floats) -> Floats:
    return values if mask.all() else np.where(mask, values, np.nan)
