"""Preparing a formula for display: simplifying its units, and choosing its brackets by precedence."""

from dataclasses import replace

import numpy as np

from sendan.language import say
from sendan.rules.code import Code
from sendan.rules.expressions.functions import FUNCTIONS
from sendan.rules.expressions.tree import COMPARISONS, Node, own_name
from sendan.units.output_units import chosen_system, shown_unit, spelt, system_of, working_system
from sendan.units.registry import ANGLE, FORCE, LENGTH, MOMENT, NUMBER, STRESS, in_system

_PRECEDENCE = {"or": 1, "and": 2, "not": 3, **dict.fromkeys((*COMPARISONS, "shape", "given", "among"), 4)}
_PRECEDENCE |= {"+": 5, "-": 5, "neg": 6, "*": 7, "/": 7, "**": 9}
SIGNS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠", "+": "+", "-": "−"}


def precedence(node: Node) -> int:
    if node.is_named:
        return 10
    return 7 if node.op == "unit" and node.typed else _PRECEDENCE.get(node.op, 10)


def bracketed(parent: Node, place: int) -> bool:
    """Whether an argument needs brackets, where the operators are written on one line."""
    child = parent.args[place]
    if parent.op in ("call", "table"):
        return False
    if child.op == "neg" and (place or parent.op == "neg"):
        return True
    if parent.op == "**" or (place and parent.op in ("-", "/")):
        return precedence(child) <= precedence(parent)
    return precedence(child) < precedence(parent)


def for_display(tree: Node, code: Code) -> Node:
    """``400 * MPa`` becomes one quantity, and a bare unit that is 1 in the sheet's own system drops out.

    A code's constants stay in the code's own units. Any other, such as 30 mm under an inch-pound code, is converted.
    """

    def is_one(node: Node) -> bool:
        return bool(
            node.unit and not node.typed and abs(node.value / code.shown_in(node.unit.dimension).factor - 1) < 1e-12
        )

    def settled(node: Node) -> Node:
        if node.op == "call":
            return replace(node, args=node.args[: FUNCTIONS[node.name].printed])
        if node.op not in ("*", "/"):
            return node
        left, right = node.args
        if node.op == "*" and left.op == "number" and right.unit and not right.typed:
            return replace(right, value=left.value * right.value, typed=left.typed)
        return left if is_one(right) else right if node.op == "*" and is_one(left) else node

    def converted(node: Node) -> Node:
        if not node.unit or node.unit.dimension in (NUMBER, ANGLE) or system_of(node.unit) in kept:
            return node
        unit = code.shown_in(node.unit.dimension)
        return replace(node, unit=unit, typed=_constant(node.value / unit.factor))

    if not chosen_system():
        return tree.mapped(settled)
    kept = chosen_system(), system_of(in_system(FORCE, *code.system))
    return tree.mapped(settled).mapped(converted)


def _constant(value: float) -> str:
    return np.format_float_positional(value, precision=7, fractional=False, trim="-")


def working_names(code: Code) -> dict[str, str]:
    """The ``force`` and the ``length`` in which a code's formulas take their numbers."""
    return dict(zip(("force", "length"), map(spelt, working_system(code.system)), strict=True))


def conversions(code: Code, of_results: bool = False) -> str:
    """A sentence on how the code's constants, and with ``of_results`` forces and moments, go into the formulas."""
    units = [in_system(dimension, *code.system) for dimension in (LENGTH, STRESS)]
    if of_results and chosen_system():
        units += [shown_unit(FORCE), shown_unit(MOMENT)]
    listed = [
        f"1 {spelt(unit.text)} = {_constant(unit.factor / working.factor)} {spelt(working.text)}"
        for unit in units
        if unit.factor != (working := code.shown_in(unit.dimension)).factor
    ]
    return say("working.conversions", listed=", ".join(listed)) if listed else ""


def is_abridged(node: Node) -> bool:
    """Whether a node calls the solver, of whose arguments only the first few are printed."""
    return node.op == "call" and FUNCTIONS[node.name].printed is not None


def quantity_text(node: Node) -> tuple[str, str]:
    """A unit node's number and unit."""
    return node.typed or "1", spelt(node.unit.text if node.unit else "").replace("MPa", "N/mm²")


def plain(tree: Node) -> str:
    """A tree on one line, as a pack would write it."""
    args = [f"({plain(arg)})" if bracketed(tree, i) else plain(arg) for i, arg in enumerate(tree.args)]
    match tree.op:
        case "number":
            return tree.typed.replace("π", "pi")
        case "unit" if tree.unit:
            return tree.unit.text if tree.unit.text.isalpha() else f"({tree.unit.text})"
        case "step" | "input" | "name":
            return f"base({own_name(tree.name)})" if "@" in tree.name else tree.name
        case "given":
            return f"given({tree.name})"
        case "shape":
            return f"shape in ({', '.join(tree.name.split())})"
        case "among":
            return f"{args[0]} in ({', '.join(args[1:])})"
        case "and" if tree.is_named:
            return tree.name
        case "call" | "table":
            return f"{tree.name or tree.op}({', '.join(args)})"
        case "neg" | "not":
            return ("-" if tree.op == "neg" else "not ") + args[0]
    return ("**" if tree.op == "**" else f" {tree.op} ").join(args)
