"""A schedule checked row by row, each under its own code."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sendan.arrays import Floats, Mask, Objects, Rows, filled, only_where, row_numbers
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.questions.code_doubts import as_answered, code_doubts
from sendan.checks.questions.inch_pound_editions import remark_on_edition
from sendan.checks.questions.other_readings import Weighing
from sendan.checks.questions.punching import remark_on_punching
from sendan.checks.questions.questions import Question, ask, once_each
from sendan.checks.row_remarks import explain_unchecked, remark_on_checked, remark_on_choice
from sendan.checks.stirrup_sizing import widest_spacing
from sendan.checks.verdicts import NG, NOT_CHECKED, OK, Verdicts
from sendan.remarks import Level
from sendan.rules.code import Code, Topic
from sendan.schedules.schedule import Schedule
from sendan.units.output_units import chosen_system

# The part of a row whose own code could not be loaded.
NO_PART = -1
# The search for s_max holds a copy of the calculation, so this bounds its memory.
_ROWS_SIZED_AT_ONCE = 50_000


@dataclass(eq=False)
class Part:
    """The rows that one code checks, and how its base alone would judge them."""

    code: Code
    rows: Rows
    verdicts: LeastFavourable
    base: Verdicts | None


class Run:
    """``governing`` names a check by its place in ``check_names``. Numbers are NaN on rows that are not checked.

    Without ``asking``, only the likelier reading of each doubt is checked.
    """

    def __init__(
        self,
        schedule: Schedule,
        codes: Mapping[Code, Rows],
        strict: bool = False,
        sizing: bool = True,
        asking: bool = True,
    ) -> None:
        schedule = as_answered(schedule, codes)
        self.schedule, self.strict, self.n = schedule, strict, schedule.table.n
        self.remarks = schedule.table.remarks.copy()
        #: The output units in which its messages give their figures.
        self.units = chosen_system()
        self.status = np.full(self.n, NOT_CHECKED, dtype=np.int8)
        self.base_status, self.detailing = self.status.copy(), self.status.copy()
        self.ratio: Floats = np.full(self.n, np.nan)
        self.capacity, self.s_max = np.full((2, self.n), np.nan)
        amended = any(code.base for code in codes)
        self.base_capacity = np.full(self.n, np.nan) if amended else np.broadcast_to(np.nan, self.n)
        self.governing = np.zeros(self.n, dtype=np.int16)
        self.check_names = list(dict.fromkeys(["", *(check.name for code in codes for check in code.checks)]))
        self.part_of, self.place_in_part = row_numbers((2, self.n), NO_PART)
        self.parts: list[Part] = []
        self.questions: list[Question] = []
        for code, rows in codes.items():
            part = self._evaluate(code, rows)
            self._leave_out_faulty(part)
            if asking:
                self._weigh_doubts(part)
            self._record(part)
            remark_on_checked(self.remarks, part.rows, part.verdicts, part.base)
            remark_on_choice(self.remarks, schedule.table, part.rows, part.verdicts)
            remark_on_punching(self.remarks, schedule, code, rows)
            remark_on_edition(self.remarks, schedule.table, code, rows)
            if sizing:
                self._find_spacings(part)

    def _at(self, rows: Rows) -> Rows | slice:
        """An index for some rows. Where they are all the rows it is a slice, which copies nothing."""
        return slice(None) if len(rows) == self.n else rows

    def _evaluate(self, code: Code, rows: Rows) -> Part:
        at = self._at(rows)
        inputs = {name: column[at] if column.ndim else column for name, column in self.schedule.table.values.items()}
        verdicts = LeastFavourable(code, inputs, len(rows), self.strict)
        base = LeastFavourable(code.base, inputs, len(rows), self.strict) if code.base else None
        self.part_of[at], self.place_in_part[at] = len(self.parts), np.arange(len(rows))
        self.parts.append(Part(code, rows, verdicts, base))
        return self.parts[-1]

    def _leave_out_faulty(self, part: Part) -> None:
        """A row that was read with a fault has no verdict. One that has none for another reason is told why."""
        faulty = self.remarks.has[Level.FAULT][self._at(part.rows)].copy()
        unexplained = ~faulty & (part.verdicts.status == NOT_CHECKED)
        if unexplained.any():
            explain_unchecked(self.remarks, self.schedule.table, part.rows, part.verdicts, unexplained)
        part.verdicts.status[faulty] = NOT_CHECKED

    def _weigh_doubts(self, part: Part) -> None:
        doubts = [*self.schedule.table.doubts, *code_doubts(self.schedule, part.code)]
        if not doubts:
            return
        status, ratio = np.full(self.n, NOT_CHECKED), np.full(self.n, np.nan)
        status[part.rows] = part.verdicts.status
        ratio[part.rows] = only_where(part.verdicts.status != NOT_CHECKED, part.verdicts.ratio)
        weighing = Weighing(self.schedule, part.code, self.strict, status, ratio, self.part_of == len(self.parts) - 1)
        questions, waiting = ask(self.schedule.table, self.remarks, weighing.weigh(doubts))
        self.questions = once_each([*self.questions, *questions])
        part.verdicts.status[self.place_in_part[waiting]] = NOT_CHECKED

    def _record(self, part: Part) -> None:
        at, verdicts = self._at(part.rows), part.verdicts
        checked = verdicts.status != NOT_CHECKED
        self.status[at] = verdicts.status
        self.ratio[at], self.capacity[at] = only_where(checked, verdicts.ratio), only_where(checked, verdicts.capacity)
        places = np.array([*(self.check_names.index(check.name) for check in verdicts.evaluation.code.checks), 0])
        self.governing[at] = places[verdicts.governing] * checked
        detailing_known = checked & (verdicts.badly_detailed | (verdicts.detailed & ~verdicts.detail_unknown))
        self.detailing[part.rows[detailing_known]] = verdicts.badly_detailed[detailing_known]
        if part.base:
            self.base_status[at] = np.where(checked, part.base.status, NOT_CHECKED)
            self.base_capacity[at] = only_where(checked & (part.base.status != NOT_CHECKED), part.base.capacity)

    def _find_spacings(self, part: Part) -> None:
        failing = np.flatnonzero(part.verdicts.status == NG)
        for start in range(0, len(failing), _ROWS_SIZED_AT_ONCE):
            some = failing[start : start + _ROWS_SIZED_AT_ONCE]
            self.s_max[part.rows[some]] = widest_spacing(part.verdicts, some)

    def inputs_read(self) -> set[str]:
        """The inputs that some row's calculation used."""
        return {name for part in self.parts for name, rows in part.verdicts.every.usage.inputs.items() if rows.any()}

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
        """What the governing check of shear sets against ``capacity``."""
        demand = np.full(self.n, np.nan)
        for part in self.parts:
            outcomes, governing = part.verdicts.outcomes, part.verdicts.governing_shear
            demand[part.rows] = np.select(
                [governing == i for i in range(len(outcomes))], [o.demand for o in outcomes], np.nan
            )
        return np.asarray(only_where(~np.isnan(self.capacity), demand))

    @cached_property
    def topic_ratios(self) -> dict[Topic, Floats]:
        """Each row's largest ratio in shear, in bending and so on. It is empty where only shear is checked."""
        topics = [topic for topic in Topic if any(topic in part.code.topics for part in self.parts)]
        found = {topic: np.full(self.n, np.nan) for topic in topics if len(topics) > 1}
        for part in self.parts:
            for topic in found.keys() & part.code.topics:
                found[topic][part.rows] = only_where(
                    self.status[part.rows] != NOT_CHECKED, part.verdicts.worst_ratio(topic)
                )
        return found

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
