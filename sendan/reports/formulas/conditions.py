"""Why a branch applied to a row: the comparisons that decided it, with their numbers."""

from collections.abc import Iterator
from math import isclose

import numpy as np
from markupsafe import escape

from sendan.arrays import Column, Floats, Mask, Rows, spread
from sendan.fields import Field
from sendan.language import say
from sendan.reports.formulas.mathml import FREE, Typesetter, math, number, operator, symbol
from sendan.reports.formulas.notation import for_display
from sendan.reports.formulas.substitution import EQUALS
from sendan.reports.number_text import DIGITS, as_printed
from sendan.rules.code import Branch, Code, Step
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import CLOSE, meet
from sendan.rules.expressions.dimensions import dimension_of
from sendan.rules.expressions.tree import COMPARISONS, Node
from sendan.units.output_units import SI, chosen_system, working_system
from sendan.units.registry import ANGLE, NUMBER

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def _tests(evaluation: Evaluation, tree: Node, rows: Column) -> Iterator[tuple[Node, Column]]:
    """Each elementary test in a condition, and the rows on which it was reached."""
    if tree.op in ("and", "or", "not"):
        for arg in tree.args:
            # A named condition's tests for empty cells would not help the reader, so they are left out.
            yield from (test for test in _tests(evaluation, arg, rows) if not tree.is_named or test[0].op != "given")
            rows = meet(rows, evaluation.truth(arg)[tree.op == "or"])
    elif not tree.constant:
        yield tree, rows


def _choice_in(test: Node, evaluation: Evaluation) -> Field | None:
    """The pack's own choice that a test asks about."""
    field = evaluation.code.fields[test.args[0].name] if test.op == "among" else None
    return field if field and field.of_a_pack else None


def _explaining_branch(evaluation: Evaluation, step: Step, place: int) -> Branch:
    """A branch with no comparison of its own is explained by the one before it, which did not apply."""
    branch = step.branches[place]
    tests = branch.when.walk() if branch.when else ()
    if place and not any(node.op in COMPARISONS or _choice_in(node, evaluation) for node in tests):
        return step.branches[place - 1]
    return branch


def branch_reasons(evaluation: Evaluation, step: Step, place: int, rows: Rows) -> list[str]:
    """For each row, the markup that says why the step took the branch at ``place``."""
    branch = _explaining_branch(evaluation, step, place)
    reasons: list[list[str]] = [[] for _ in rows]
    for test, reached in _tests(evaluation, branch.when, evaluation.truth(branch.gate)[0]) if branch.when else ():
        holds, fails = (spread(meet(reached, mask), rows) for mask in evaluation.truth(test))
        if test.op == "given" and step.branches[place].value.constant:
            _add_missing_input(reasons, evaluation.code.fields[test.name], fails)
        elif field := _choice_in(test, evaluation):
            _add_choice(reasons, field, spread(evaluation.value(test.args[0]), rows), holds | fails)
        elif test.op in COMPARISONS:
            _add_comparison(reasons, evaluation, test, test.op, rows, holds)
            _add_comparison(reasons, evaluation, test, _OPPOSITE[test.op], rows, fails)
    return [", ".join(lines) for lines in reasons]


def _add_missing_input(reasons: list[list[str]], field: Field, where: Mask) -> None:
    line = f"{math(symbol(field.symbol))} {escape(say('pages.not_given'))}"
    for i in np.flatnonzero(where).tolist():
        reasons[i].append(line)


def _add_choice(reasons: list[list[str]], field: Field, values: Floats, where: Mask) -> None:
    for i in np.flatnonzero(where).tolist():
        if (line := str(escape(f"{field.label}: {field.word(values[i])}"))) not in reasons[i]:
            reasons[i].append(line)


def _add_comparison(
    reasons: list[list[str]], evaluation: Evaluation, test: Node, op: str, rows: Rows, where: Mask
) -> None:
    if op != "!=" and where.any():
        lines = comparison_markup(evaluation, test, op, rows[where])
        for i, line in zip(np.flatnonzero(where).tolist(), lines, strict=True):
            reasons[i].append(line)


def _is_plain_number(side: Node, code: Code) -> bool:
    if side.op == "number" or code.system == working_system(code.system) == SI:
        return side.constant
    unit = for_display(side, code).unit if chosen_system() else None
    return unit is not None and isclose(unit.factor, code.shown_in(unit.dimension).factor)


def comparison_markup(evaluation: Evaluation, test: Node, op: str, rows: Rows) -> list[str]:
    """Such as ``a/d = 2.5 ≤ 2.75``, with figures enough to tell the two sides apart."""
    code = evaluation.code
    found = (dimension_of(side, lambda node: code.about(node).dimension) for side in test.args)
    dimension = next((each for each in found if each is not None), NUMBER)
    factor, is_angle = code.shown_in(dimension).factor, dimension == ANGLE
    formulas = [Typesetter(code, stacked=False)(for_display(side, code)) for side in test.args]
    sides = [(spread(evaluation.value(side), rows) / factor).tolist() for side in test.args]
    # A side that is a plain number in the sheet's own units needs no value beside it, nor does one side of an equality.
    bare = [op == "==" or _is_plain_number(side, code) for side in test.args]
    sign = operator(op)
    pairs, lines = list(zip(*sides, strict=True)), {}
    for pair in dict.fromkeys(pairs):
        digits = DIGITS
        while (
            digits < 12
            and abs(pair[0] - pair[1]) > CLOSE * abs(pair[1])
            and as_printed(pair[0], digits) == as_printed(pair[1], digits)
        ):
            digits += 1
        left, right = (
            formula if plain else formula + EQUALS + number(value, digits, FREE, is_angle)
            for formula, plain, value in zip(formulas, bare, pair, strict=True)
        )
        lines[pair] = f"<math>{left}{sign}{right}</math>"
    return [lines[pair] for pair in pairs]
