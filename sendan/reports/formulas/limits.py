"""Showing a ``min`` or a ``max`` as design codes do: the formula first, and then its limits."""

from typing import NamedTuple

from sendan.reports.formulas.mathml import Typesetter, operator
from sendan.reports.formulas.notation import for_display
from sendan.rules.code import Code
from sendan.rules.expressions.tree import Node

COMMA = "<mo>,</mo>"


class Bound(NamedTuple):
    """``op`` is ``<=`` for an upper limit, and ``>=`` for a lower."""

    op: str
    tree: Node


class Limited(NamedTuple):
    """``bounds`` apply to ``raw`` in their order. A formula with no limit has none."""

    raw: Node
    bounds: tuple[Bound, ...] = ()


def is_limit(node: Node) -> bool:
    return node.op == "call" and node.name in ("min", "max")


def limited(tree: Node, code: Code) -> Limited:
    """A choice between peers, such as ``max(VRd_c, VRd_s)``, is no limit, and stays as it is written."""
    if tree.op == "*" and _is_positive(tree.args[1], code):
        inner = limited(tree.args[0], code)
        bounds = tuple(Bound(op, _times(limit, tree.args[1])) for op, limit in inner.bounds)
        return Limited(_times(inner.raw, tree.args[1]), bounds) if bounds else Limited(tree)
    if not is_limit(tree) or tree.constant:
        return Limited(tree)
    raw = next(arg for arg in tree.args if not arg.constant)
    others = [arg for arg in tree.args if arg is not raw]
    if not others or not (raw.args or all(arg.constant for arg in others)):
        return Limited(tree)
    inner, op = limited(raw, code), "<=" if tree.name == "min" else ">="
    return Limited(inner.raw, (*inner.bounds, *(Bound(op, arg) for arg in others)))


def _is_positive(factor: Node, code: Code) -> bool:
    """A unit, or a size such as bw: a limit can be multiplied through by either."""
    if factor.op in ("step", "input"):
        field = code.fields.get(factor.name)
        return field is not None and field.low > 0 and not field.zero
    return factor.op == "unit" or (
        factor.op in ("*", "/", "**")
        and factor.constant
        and _is_positive(factor.args[0], code)
        and factor.args[1].op in ("unit", "number")
        and factor.args[1].value > 0
    )


def _times(tree: Node, factor: Node) -> Node:
    return tree if tree.op == "number" and tree.value == 0 else Node("*", (tree, factor))


def with_limits(tree: Node, code: Code, stacked: bool = True) -> list[str]:
    """A step's formula in symbols, as MathML: ``∜(1000 mm/d)``, then ``≤ 1.5``. A line may break between the pieces."""
    raw, bounds = limited(tree, code)
    pieces = [Typesetter(code, stacked=stacked)(for_display(raw, code))]
    for place, (op, limit) in enumerate(bounds):
        pieces[-1] += COMMA * bool(place)
        pieces.append(operator(op) + Typesetter(code, stacked=stacked)(for_display(limit, code)))
    return pieces
