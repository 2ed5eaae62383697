"""A formula for a spreadsheet. A missing operand is text, so it gives an error and is never taken as 0."""

import itertools
import re
from collections.abc import Mapping, Sequence

from sendan.fields import Field
from sendan.reports.formulas.notation import bracketed
from sendan.rules.code import Branch, Check
from sendan.rules.expressions.functions import FUNCTIONS
from sendan.rules.expressions.interpolation import Beyond, Interpolation
from sendan.rules.expressions.tree import COMPARISONS, Node

ABSENT = "–"
INFINITE = 1e99


def is_iterated(node: Node) -> bool:
    return node.op == "call" and not FUNCTIONS[node.name].excel


class Formulas:
    """``cells`` gives each operand's column letter, and the size of the unit that its cells are in."""

    def __init__(self, cells: Mapping[Node, tuple[str, float]], fields: Mapping[str, Field]) -> None:
        self._cells, self._fields = cells, fields

    def value(self, node: Node) -> str:
        if node in self._cells:
            letter, factor = self._cells[node]
            return f"{letter}#" if factor == 1 else f"({letter}#*{factor:.17g})"
        if node.op in ("number", "unit"):
            return "PI()" if node.typed == "π" else _literal(node.value)
        if node.op == "call":
            return FUNCTIONS[node.name].excel.format(",".join(map(self.number, node.args)))
        if node.table:
            return _interpolated(node.table, f"({self.number(node.args[0])})")
        if node.op == "**":
            return f"POWER({','.join(map(self.number, node.args))})"
        if node.op in ("*", "/") and node.args[1].op == "unit" and node.args[1].value == 1:
            return self._argument(node, 0)
        args = [self._argument(node, i) for i in range(len(node.args))]
        return "-" + args[0] if node.op == "neg" else node.op.join(args)

    def _argument(self, node: Node, place: int) -> str:
        text = self.value(node.args[place])
        return f"({text})" if bracketed(node, place) else text

    def number(self, node: Node) -> str:
        """A value that is sure to be an error if its cell holds text, which MIN and MAX would pass over."""
        text = self.value(node)
        return f"{text}+0" if text.strip("()").rstrip("#").isalpha() else text

    def condition(self, node: Node) -> str:
        if node.op == "given":
            return f'{self._cells[Node("input", name=node.name)][0]}#<>"{ABSENT}"'
        if node.op == "shape":
            cell = self._cells[Node("input", name="shape")][0]
            tests = [f'{cell}#="{name}"' for name in node.name.split()] or ["FALSE"]
            return tests[0] if len(tests) == 1 else f"OR({','.join(tests)})"
        if node.op == "among":  # a word that is none of the choices is an error
            words = ",".join(f'"{word}"' for word in self._fields[node.args[0].name].words)
            place = f"MATCH({self._cells[node.args[0]][0]}#,{{{words}}},0)"
            return f"OR({','.join(f'{place}={each.value + 1:g}' for each in node.args[1:])})"
        if node.op == "not":
            return f"NOT({self.condition(node.args[0])})"
        if node.op in COMPARISONS:
            sign = {"==": "=", "!=": "<>"}.get(node.op, node.op)
            left, right = node.args
            if right.op == "number" and right.value == 0:
                return f"{self.number(left)}{sign}0"
            return f"ROUND({self.value(Node('-', node.args))},9){sign}0"
        return _joined(node.op, list(map(self.condition, node.args)))

    def cases(self, branches: Sequence[Branch], otherwise: str = "NA()") -> str:
        """The value of the first branch that applies, in N and mm."""
        text = otherwise
        for branch in reversed(branches):
            value = self.number(branch.value)
            text = f"IF({self.condition(branch.condition)},{value},{text})" if branch.condition else value
        return text

    def word(self, branches: Sequence[Branch]) -> str:
        """The word of the first branch that applies: a choice as it was typed, or its default."""
        text = "NA()"
        for branch in reversed(branches):
            word = f'"{branch.value.typed}"' if branch.value.constant else self.value(branch.value)
            text = f"IF({self.condition(branch.condition)},{word},{text})" if branch.condition else word
        return text

    def ratio(self, check: Check) -> str:
        """0 where the check does not apply."""
        demand, capacity = f"({self.number(check.demand)})", f"({self.number(check.capacity)})"
        text = f"IF({capacity}>0,{demand}/{capacity},IF({demand}>{capacity},{INFINITE:G},0))"
        return or_absent(f"IF({self.condition(check.when)},{text},0)" if check.when else text)


def _literal(number: float) -> str:
    return repr(float(number)).removesuffix(".0").upper()


def _interpolated(table: Interpolation, x: str) -> str:
    """The point at or before x, and the slope from there on."""
    first, last = _literal(table.xs[0]), _literal(table.xs[-1])
    xs, ys, slopes = ("{" + ",".join(map(_literal, row)) + "}" for row in (table.xs[:-1], table.ys[:-1], table.slopes))
    held = x if table.below == Beyond.EXTRAPOLATE else f"MAX({x},{first})"
    held = held if table.above == Beyond.EXTRAPOLATE else f"MIN({held},{last})"
    x0, y0, slope = (f"LOOKUP(MAX({x},{first}),{xs},{row})" for row in (xs, ys, slopes))
    text = f"{y0}+{slope}*({held}-{x0})"
    for beyond, sign, limit in zip((table.below, table.above), "<>", table.limits, strict=True):
        if beyond == Beyond.REFUSE:
            text = f"IF({x}{sign}{_literal(limit)},NA(),{text})"
    return text


def _joined(op: str, tests: list[str]) -> str:
    """AND and OR would not stop early. Halving keeps a long list shallow."""
    if len(tests) == 1:
        return tests[0]
    first, rest = _joined(op, tests[: len(tests) // 2]), _joined(op, tests[len(tests) // 2 :])
    return f"IF({first},{rest},FALSE)" if op == "and" else f"IF({first},TRUE,{rest})"


def nesting(formula: str) -> int:
    """How deep a formula's brackets go, which is at least how deep its functions do."""
    steps = ((mark == "(") - (mark == ")") for mark in re.sub('"[^"]*"', "", formula))
    return max(itertools.accumulate(steps), default=0)


def or_absent(formula: str) -> str:
    return f'IFERROR({formula},"{ABSENT}")'
