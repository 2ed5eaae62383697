"""The steps and checks of many sheets at once. Markup is rendered once for a branch, and rows fill its slots."""

from dataclasses import replace

import numpy as np
from markupsafe import Markup

from sendan.arrays import Floats, Rows, rows_of, spread
from sendan.checks.verdicts import NG, OK, Outcome, Verdicts
from sendan.language import Text, say
from sendan.reports.digits import DIGITS, split
from sendan.reports.formulas.conditions import compared, reasons
from sendan.reports.formulas.mathml import Typesetter, is_long, math, number, symbol
from sendan.reports.formulas.notation import for_display
from sendan.reports.formulas.substitution import EQUALS, Substitution, answer, is_limit, limited_terms, result_lines
from sendan.reports.formulas.tables import stretch_of
from sendan.reports.pages.rendering import SLOT, pattern
from sendan.rules.code import Branch, CheckKind, Step
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import meet
from sendan.rules.expressions.interpolation import Interpolation
from sendan.rules.expressions.tree import Node
from sendan.rules.turning.turned_inputs import SECOND, TURNED

# Stands, in the order of the steps, before those that only the detailing checks read.
_DIVIDER = ""


def is_default(step: Step, branch: Branch, evaluation: Evaluation) -> bool:
    """Whether a branch gives an input a fixed value. A sheet lists those among its inputs, as assumed."""
    return step.name in evaluation.code.fields and branch.value.constant


def equation(
    evaluation: Evaluation, tree: Node, rows: Rows, values: Floats, factor: float, folded: tuple[Node, ...]
) -> list[str]:
    """``= formula = numbers``, and then the numbers again with some terms worked out. A lone number gives nothing."""
    code = evaluation.code
    shown = for_display(tree, code)
    if tree.constant and not shown.args:
        return [""] * len(rows)
    long = is_long(shown)
    columns: list[list[str]] = [
        [math(EQUALS, Typesetter(code, stacked=not long)(shown), kind="formula" + " long" * long) + " "] * len(rows)
    ]
    for substitution in (Substitution(evaluation, tree), *([Substitution(evaluation, tree, folded)] if folded else [])):
        if not substitution.trivial and not tree.constant:
            lines = substitution.lines(rows, values, factor)
            opening = f'<math class="numbers{" long" * substitution.long}">{EQUALS}'
            columns.append([f"{opening}{line}</math> " for line in lines])
    return ["".join(dict.fromkeys(map(str, parts))) for parts in zip(*columns, strict=True)]


def _caps(evaluation: Evaluation, tree: Node, rows: Rows, values: Floats) -> list[str]:
    """A mark for the rows on which a fixed limit, and not the formula, gave the value."""
    marks = [""] * len(rows)
    while tree.op == "*" and tree.args[1].op == "unit":
        tree, values = tree.args[0], values / tree.args[1].value
    while is_limit(tree):
        own = [arg for arg in tree.args if not arg.constant]
        word = say("pages.upper_limit") if tree.name == "min" else say("pages.lower_limit")
        for limit in (arg for arg in tree.args if arg.constant and own):
            reached = np.isclose(values, evaluation.value(limit), rtol=1e-12, atol=0)
            passed = ~np.isclose(values, spread(evaluation.value(own[0]), rows), rtol=1e-9, atol=0)
            for i in np.flatnonzero(reached & passed):
                marks[i] = f' <span class="cap">{word}</span>'
        tree = own[0] if own else Node("number")
    return marks


class Working:
    """``of(i)`` gives the markup of one row of the evaluation: its steps in reading order, and its checks."""

    def __init__(self, verdicts: Verdicts) -> None:
        self._evaluation, self._code = verdicts.evaluation, verdicts.evaluation.code
        n = self._evaluation.n
        self._steps: list[dict[str, str]] = [{} for _ in range(n)]
        self._checks: list[list[str]] = [[] for _ in range(n)]
        self.branches = np.full((n, len(self._code.steps)), -1, dtype=np.int16)
        self._orders: dict[bytes, list[str]] = {}
        self._divider = pattern("divider")
        for j, step in enumerate(self._code.steps.values()):
            used = verdicts.usage.steps[step.name]
            for place, taken in enumerate(self._evaluation.chosen(step.name) if used.any() else ()):
                rows = rows_of(meet(used, taken), n)
                self.branches[rows, j] = place
                branch = step.branches[place]
                if len(rows) and not self._says_nothing(step, branch):
                    self._step(step, place, rows)
        for outcome in verdicts.outcomes:
            self._check(outcome, rows_of(~np.isnan(outcome.ratio), n))

    def _says_nothing(self, step: Step, branch: Branch) -> bool:
        """Whether a branch only hands over an input, which the second direction has from a step of its own."""
        handed = branch.value.op == "step" and branch.value.name == step.name.removesuffix(SECOND) + TURNED
        return handed or step.passes_on(branch) or is_default(step, branch, self._evaluation)

    def _step(self, step: Step, place: int, rows: Rows) -> None:
        evaluation, branch = self._evaluation, step.branches[place]
        values = spread(evaluation.step(step.name), rows)
        self.branches[rows[np.isnan(values)], list(self._code.steps).index(step.name)] = -1  # only detailing wanted it
        rows = rows[~np.isnan(values)]
        why = reasons(evaluation, step, place, rows)
        if branch.value.table:
            self._from_table(step, branch, branch.value.table, rows, why)
        else:
            self._set(step, branch, rows, why, tuple(limited_terms(branch.value)))

    def _from_table(self, step: Step, branch: Branch, table: Interpolation, rows: Rows, why: list[str]) -> None:
        """Each row is shown the straight line between its own two points."""
        x = branch.value.args[0]
        places = table.stretch(spread(self._evaluation.value(x), rows))
        for place in np.unique(places).tolist():
            some, (formula, note, past) = np.flatnonzero(places == place), stretch_of(table, x, place)
            said = [why[i] for i in some.tolist()]
            if past:
                tests = compared(self._evaluation, past, past.op, rows[some])
                said = [", ".join(filter(None, pair)) for pair in zip(said, tests, strict=True)]
            if branch.note:
                note = Text(*map(" ".join, zip(note, branch.note, strict=True)))
            self._set(step, replace(branch, value=formula, note=note), rows[some], said, (x,) if x.args else ())

    def _set(self, step: Step, branch: Branch, rows: Rows, why: list[str], folded: tuple[Node, ...]) -> None:
        evaluation = self._evaluation
        values = spread(evaluation.step(step.name), rows)
        factor = self._code.shown_in(step.dimension).factor
        fill = pattern("step", step=step, branch=branch, symbol=math(symbol(step.symbol)), slot=SLOT).format
        columns = (
            why,
            equation(evaluation, branch.value, rows, values, factor, folded),
            result_lines(evaluation, values, step.dimension),
            _caps(evaluation, branch.value, rows, values),
        )
        for row, markup in zip(rows.tolist(), map(fill, *columns), strict=True):
            self._steps[row][step.name] = markup

    def _check(self, outcome: Outcome, rows: Rows) -> None:
        check, ratios = outcome.check, spread(outcome.ratio, rows)
        folded = tuple(term for term in (check.demand, check.capacity) if for_display(term, self._code).args)
        # With no capacity there is no quotient to work out.
        quotient = np.where(spread(outcome.capacity, rows) > 0, ratios, np.inf)
        lines = equation(self._evaluation, Node("/", (check.demand, check.capacity)), rows, quotient, 1, folded)
        fills = [pattern("check", check=check, status=status, slot=SLOT).format for status in (OK, NG)]
        for row, line, ratio in zip(rows.tolist(), lines, ratios.tolist(), strict=True):
            digits = next(
                n for n in range(DIGITS, 18) if ratio <= 1 or split(ratio, n)[0].rstrip("0") != "1." or n == 17
            )
            self._checks[row].append(fills[ratio > 1](line.replace(EQUALS, "", 1), answer(number(ratio, digits))))

    def taken(self, i: int) -> list[tuple[Step, Branch]]:
        steps = zip(self._code.steps.values(), self.branches[i].tolist(), strict=True)
        return [(step, step.branches[place]) for step, place in steps if place >= 0]

    def _order(self, i: int) -> list[str]:
        """Each step just after those that its own branch reads, so that a sheet reads as one argument."""
        places = dict(zip(self._code.steps, self.branches[i].tolist(), strict=True))
        order: dict[str, None] = {}

        def visit(trees: list[Node | None]) -> None:
            for node in (node for tree in trees if tree for node in tree.operands() if node.op == "step"):
                if node.name not in order and places[node.name] >= 0:
                    branches = self._code.steps[node.name].branches[: places[node.name] + 1]
                    visit([branches[-1].gate, *(branch.when for branch in branches), branches[-1].value])
                    order[node.name] = None

        for kind in CheckKind:
            visit([tree for check in self._code.checks_of(kind) for tree in (check.capacity, check.demand, check.when)])
            order.setdefault(_DIVIDER)
        shown = [name for name in order if name in self._steps[i] or name == _DIVIDER]
        return shown[:-1] if shown[-1] == _DIVIDER else shown

    def of(self, i: int) -> tuple[Markup, Markup]:
        key = self.branches[i].tobytes()
        if key not in self._orders:
            self._orders[key] = self._order(i)
        steps = self._steps[i] | {_DIVIDER: self._divider}
        return Markup("".join([steps.get(name, "") for name in self._orders[key]])), Markup("".join(self._checks[i]))
