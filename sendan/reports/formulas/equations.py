"""A step's whole line for many rows: formula, numbers, value, and how the value stands against its limits."""

import numpy as np
from markupsafe import escape

from sendan.arrays import Floats, Mask, Rows, spread
from sendan.language import say
from sendan.reports.formulas.limits import COMMA, Bound, limited
from sendan.reports.formulas.mathml import FREE, Typesetter, is_long, is_short, math, number, operator, unit_markup
from sendan.reports.formulas.notation import for_display
from sendan.reports.formulas.substitution import EQUALS, Substitution, limited_terms
from sendan.reports.number_text import DIGITS, as_printed
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import CLOSE
from sendan.rules.expressions.tree import Node
from sendan.units.output_units import shown_unit
from sendan.units.registry import ANGLE, Dimension, Unit

_BROKEN = {"<=": ">", ">=": "<"}
_THEREFORE = "<mo>→</mo>"
_MOST_DIGITS = 12


def equation(
    evaluation: Evaluation, tree: Node, rows: Rows, values: Floats, factor: float, folded: tuple[Node, ...]
) -> list[str]:
    """``= formula = numbers``, and then the numbers again with some terms worked out. A lone number gives nothing."""
    code = evaluation.code
    shown = for_display(tree, code)
    if tree.constant and not shown.args:
        return [""] * len(rows)
    long = is_long(shown)
    stacked = not (long or is_short(shown))
    formula = math(EQUALS, Typesetter(code, stacked=stacked)(shown), kind="formula" + " long" * long)
    columns = [[f"{formula} "] * len(rows)]
    for terms in dict.fromkeys(((), folded)):
        substitution = Substitution(evaluation, tree, terms, stacked)
        if not substitution.trivial and not tree.constant:
            lines = substitution.lines(rows, values, factor)
            opening = f'<math class="numbers{" long" * substitution.long}">{EQUALS}'
            columns.append([f"{opening}{line}</math> " for line in lines])
    return ["".join(dict.fromkeys(parts)) for parts in zip(*columns, strict=True)]


def result_markup(quantity: str, sign: str = EQUALS) -> str:
    return f'<math class="result">{sign}<mrow>{quantity}</mrow></math>'


class StepEquation:
    """The part of a step's line that follows its symbol, for some rows."""

    def __init__(self, evaluation: Evaluation, dimension: Dimension, rows: Rows) -> None:
        self._evaluation, self._rows, self._angle = evaluation, rows, dimension == ANGLE
        self._own, self._usual = evaluation.code.shown_in(dimension), shown_unit(dimension)
        self._marks = {unit.text: unit_markup(unit.text) for unit in (self._own, self._usual)}

    def of(self, tree: Node, values: Floats, folded: tuple[Node, ...] = ()) -> list[str]:
        """``folded`` are terms to work out on the way, beside those that a ``min`` or a ``max`` chooses between."""
        raw, bounds = limited(tree, self._evaluation.code)
        if bounds:
            return self._against(raw, bounds, values)
        worked = self._worked(tree, values, folded)
        return [line + self._result(value) for line, value in zip(worked, values.tolist(), strict=True)]

    def _worked(self, tree: Node, values: Floats, folded: tuple[Node, ...] = ()) -> list[str]:
        terms = folded or tuple(limited_terms(tree))
        return equation(self._evaluation, tree, self._rows, values, self._own.factor, terms)

    def _quantity(self, value: float, unit: Unit, digits: int) -> str:
        return number(value / unit.factor, digits, FREE, self._angle) + self._marks[unit.text]

    def _value(self, value: float, digits: int, sign: str = EQUALS) -> str:
        return f'<math class="value">{sign}{self._quantity(value, self._own, digits)}</math>'

    def _result(self, value: float, digits: int = DIGITS, sign: str = EQUALS) -> str:
        """In the sheet's own system, and then in the unit of the results where that is another."""
        if self._own.text == self._usual.text:
            return result_markup(self._quantity(value, self._own, digits), sign)
        return f"{self._value(value, digits, sign)} {result_markup(self._quantity(value, self._usual, digits))}"

    def _against(self, raw: Node, bounds: tuple[Bound, ...], values: Floats) -> list[str]:
        """``= 1.118 ≤ 1.5`` or, where the limit governs, ``= 1.62 > 1.5 → 1.5``."""
        raws, *limits = (spread(self._evaluation.value(tree), self._rows) for tree in (raw, *(b.tree for b in bounds)))
        broken = [
            ((raws - limit) if bound.op == "<=" else (limit - raws)) > CLOSE * np.abs(limit)
            for bound, limit in zip(bounds, limits, strict=True)
        ]
        digits = self._digits(raws, limits, broken)
        clauses = [
            self._clauses(bound, limit, past, digits) for bound, limit, past in zip(bounds, limits, broken, strict=True)
        ]
        governs = (np.abs(values - raws) > CLOSE * np.abs(values)).tolist()
        marks = [f' <span class="cap">{escape(say(key))}</span>' for key in ("pages.lower_limit", "pages.upper_limit")]
        joint, lines = f"{math(COMMA)} ", []
        columns = zip(self._worked(raw, raws), raws.tolist(), values.tolist(), digits, governs, *clauses, strict=True)
        for worked, before, value, count, held, *said in columns:
            against = joint.join(said)
            if held:
                taken = self._result(value, count, _THEREFORE) + marks[before > value]
                lines.append(f"{worked}{self._value(before, count)} {against} {taken}")
            else:
                lines.append(f"{worked}{self._result(value, count)} {against}")
        return lines

    def _digits(self, raws: Floats, limits: list[Floats], broken: list[Mask]) -> list[int]:
        """The number of figures for each row, so that each comparison is true as it is printed."""
        digits = [DIGITS] * len(raws)
        for limit, past in zip(limits, broken, strict=True):
            gap, size = np.abs(raws - limit), np.abs(limit)
            for i in np.flatnonzero((gap < 0.01 * size) & (gap > CLOSE * size)).tolist():
                pair = float(raws[i]) / self._own.factor, float(limit[i]) / self._own.factor
                while digits[i] < _MOST_DIGITS:
                    shown = as_printed(pair[0], digits[i]) - as_printed(pair[1], digits[i])
                    if shown * (pair[0] - pair[1]) > 0 or (shown == 0 and not past[i]):
                        break
                    digits[i] += 1
        return digits

    def _clauses(self, bound: Bound, limits: Floats, broken: Mask, digits: list[int]) -> list[str]:
        """``≤ 1.5``, or ``≤ 0.2·fcd = 0.2 × 20 = 4``."""
        shown = for_display(bound.tree, self._evaluation.code)
        columns = zip(self._worked(bound.tree, limits), limits.tolist(), digits, strict=True)
        if bound.tree.constant and not shown.args:
            bodies = [self._value(limit, count) for _, limit, count in columns]
        else:
            bodies = [worked + self._value(limit, count) for worked, limit, count in columns]
        signs = operator(bound.op), operator(_BROKEN[bound.op])
        return [
            f'<span class="bound">{body.replace(EQUALS, signs[past], 1)}</span>'
            for body, past in zip(bodies, broken.tolist(), strict=True)
        ]
