"""The steps and checks of many sheets at once. Each branch's markup is rendered once, and each row fills its slots."""

from dataclasses import replace
from operator import add
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from sendan.arrays import Mask, Rows, rows_of, spread
from sendan.checks.verdicts import NG, OK, Outcome, Verdicts
from sendan.language import Text
from sendan.reports.formulas.conditions import branch_reasons, comparison_markup
from sendan.reports.formulas.equations import StepEquation, equation, result_markup
from sendan.reports.formulas.mathml import math, number, symbol
from sendan.reports.formulas.notation import for_display
from sendan.reports.formulas.substitution import EQUALS
from sendan.reports.formulas.tables import segments_of
from sendan.reports.number_text import DIGITS, split
from sendan.reports.pages.rendering import SLOT, macro_pattern
from sendan.reports.pages.sheet.force_table import ForceTable
from sendan.reports.pages.sheet.solved_sections import solved_sections, solver_call, state_of
from sendan.reports.pages.sheet.source_numbers import References, Source, source_of
from sendan.rules.code import Branch, Code, Step, Topic
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import meet
from sendan.rules.expressions.interpolation import Interpolation
from sendan.rules.expressions.tree import Node
from sendan.rules.second_direction.turned_inputs import SECOND, TURNED
from sendan.rules.steps_by_heading import grouped


def is_default(step: Step, branch: Branch, evaluation: Evaluation) -> bool:
    """Whether a branch gives an input a fixed value. A sheet lists those among its inputs, as assumed."""
    return step.name in evaluation.code.fields and branch.value.constant


def _is_absent(branch: Branch) -> bool:
    """Whether a step of a part only says that there is none of something, such as bars along the sides."""
    return branch.citation.topic != Topic.SHEAR and branch.value.op == "number" and branch.value.value == 0


class CalculationMarkup(NamedTuple):
    """One sheet's markup, in order: the main calculation, the checks, the side calculations and the sources."""

    main: Markup
    checks: Markup
    aside: Markup
    references: Markup


def _step_groups(code: Code, aside: bool) -> list[tuple[str, list[str]]]:
    """Each heading's markup, and the names of its steps."""
    return [
        (macro_pattern("heading", words=heading).format(), [step.name for step in steps])
        for heading, steps in grouped(code, aside)
    ]


class CalculationLines:
    """``of(i)`` gives the markup of one row of the evaluation."""

    def __init__(self, verdicts: Verdicts) -> None:
        self._evaluation, self._code = verdicts.evaluation, verdicts.evaluation.code
        n = self._evaluation.n
        self._steps: list[dict[str, tuple[str, Source]]] = [{} for _ in range(n)]
        self._checks: list[list[tuple[str, Source]]] = [[] for _ in range(n)]
        # Each row's tables of forces, by the step that they follow.
        self._tables: list[dict[str, str]] = [{} for _ in range(n)]
        self.branches = np.full((n, len(self._code.steps)), -1, dtype=np.int16)
        self._main, self._aside = (_step_groups(self._code, aside) for aside in (False, True))
        for j, step in enumerate(self._code.steps.values()):
            used = verdicts.usage.steps[step.name]
            for place, taken in enumerate(self._evaluation.chosen(step.name) if used.any() else ()):
                rows = rows_of(meet(used, taken), n)
                self.branches[rows, j] = place
                branch = step.branches[place]
                if len(rows) and not self._says_nothing(step, branch):
                    self._step(step, place, rows)
        if len(self._code.topics) > 1:
            self._add_force_tables()
        for outcome in verdicts.outcomes:
            self._check(outcome, rows_of(~np.isnan(outcome.ratio), n))

    def _add_force_tables(self) -> None:
        """Each solved state gets one table, under the last step that asks the solver about it."""
        table, tabled = ForceTable(self._code), dict[tuple[Node, ...], Mask]()
        for j, step in reversed(list(enumerate(self._code.steps.values()))):
            for place, branch in enumerate(step.branches):
                if (call := solver_call(branch.value)) and not step.unprinted:
                    done = tabled.setdefault(state_of(call), np.zeros(self._evaluation.n, dtype=bool))
                    rows = np.flatnonzero((self.branches[:, j] == place) & ~done)
                    done[rows] = True
                    for alike, state in solved_sections(self._evaluation, call, rows) if len(rows) else ():
                        markup = table.of(state)
                        for row in alike:
                            self._tables[row][step.name] = markup

    def _says_nothing(self, step: Step, branch: Branch) -> bool:
        """Whether a branch needs no line, because it only passes on an input or gives its default."""
        handed = branch.value.op == "step" and branch.value.name == step.name.removesuffix(SECOND) + TURNED
        return handed or step.unprinted or step.passes_on(branch) or is_default(step, branch, self._evaluation)

    def _step(self, step: Step, place: int, rows: Rows) -> None:
        evaluation, branch = self._evaluation, step.branches[place]
        values = spread(evaluation.step(step.name), rows)
        self.branches[rows[np.isnan(values)], list(self._code.steps).index(step.name)] = -1  # only detailing wanted it
        rows = rows[~np.isnan(values)]
        why = branch_reasons(evaluation, step, place, rows)
        if branch.value.table:
            self._from_table(step, branch, branch.value.table, rows, why)
        else:
            self._typeset(step, branch, rows, why, ())

    def _from_table(self, step: Step, branch: Branch, table: Interpolation, rows: Rows, why: list[str]) -> None:
        """Each row is shown the straight line between its own two points, or only the value if it lies on a point."""
        x = branch.value.args[0]
        for some, (formula, points, past) in segments_of(table, x, spread(self._evaluation.value(x), rows)):
            said = [why[i] for i in some.tolist()]
            if past:
                tests = comparison_markup(self._evaluation, past, past.op, rows[some])
                said = [", ".join(filter(None, pair)) for pair in zip(said, tests, strict=True)]
            note = Text(*map(" ".join, zip(points, branch.note, strict=True))) if branch.note else points
            self._typeset(step, replace(branch, value=formula, note=note), rows[some], said, (x,) if x.args else ())

    def _typeset(self, step: Step, branch: Branch, rows: Rows, why: list[str], folded: tuple[Node, ...]) -> None:
        evaluation = self._evaluation
        values = spread(evaluation.step(step.name), rows)
        name, slight = math(symbol(step.symbol)), step.brief or _is_absent(branch)
        fill = macro_pattern("step", step=step, branch=branch, symbol=name, slight=slight, slot=SLOT).format
        source = source_of(branch.citation)
        # Rows with the same numbers have the same line, which is typeset only once.
        operands = [spread(evaluation.lookup(node), rows).tolist() for node in branch.value.operands()]
        first_with: dict[tuple[object, ...], int] = {}
        keys = zip(why, values.tolist(), *operands, strict=True)
        same_as = [first_with.setdefault(key, i) for i, key in enumerate(keys)]
        distinct = list(first_with.values())
        lines = StepEquation(evaluation, step.dimension, rows[distinct]).of(branch.value, values[distinct], folded)
        cited = {i: (fill(line, why[i]), source) for i, line in zip(distinct, lines, strict=True)}
        for row, i in zip(rows.tolist(), same_as, strict=True):
            self._steps[row][step.name] = cited[i]

    def _check(self, outcome: Outcome, rows: Rows) -> None:
        check, ratios = outcome.check, spread(outcome.ratio, rows)
        folded = tuple(term for term in (check.demand, check.capacity) if for_display(term, self._code).args)
        # With no capacity there is no quotient to work out.
        quotient = np.where(spread(outcome.capacity, rows) > 0, ratios, np.inf)
        lines = equation(self._evaluation, Node("/", (check.demand, check.capacity)), rows, quotient, 1, folded)
        source = source_of(check.citation)
        macro = "classification" if check.classes else "check"
        fills = [macro_pattern(macro, check=check, status=status, slot=SLOT).format for status in (OK, NG)]
        for row, line, ratio in zip(rows.tolist(), lines, ratios.tolist(), strict=True):
            digits = next(
                n for n in range(DIGITS, 18) if ratio <= 1 or split(ratio, n)[0].rstrip("0") != "1." or n == 17
            )
            markup = fills[ratio > 1](line.replace(EQUALS, "", 1), result_markup(number(ratio, digits)))
            self._checks[row].append((markup, source))

    def taken(self, i: int) -> list[tuple[Step, Branch]]:
        steps = zip(self._code.steps.values(), self.branches[i].tolist(), strict=True)
        return [(step, step.branches[place]) for step, place in steps if place >= 0]

    def of(self, i: int) -> CalculationMarkup:
        steps, tables, references = self._steps[i], self._tables[i], References()

        def under(groups: list[tuple[str, list[str]]]) -> Markup:
            parts = []
            for heading, names in groups:
                if lines := [steps[name] for name in names if name in steps]:
                    numbered = references.with_numbers(lines)
                    if tables:
                        printed = (name for name in names if name in steps)
                        numbered[1::2] = map(add, numbered[1::2], (tables.get(name, "") for name in printed))
                    parts += [heading, *numbered]
            return Markup("".join(parts))

        main = under(self._main)
        checks = Markup("".join(references.with_numbers(self._checks[i])))
        return CalculationMarkup(main, checks, under(self._aside), references.listed())
