"""The value of a tree over whole columns.

NaN means unknown, and it spreads: through ``min`` and ``max``, through powers, and into conditions, which are then
neither true nor false. A division by zero or an overflow gives NaN at once, so that a cap cannot hide an infinity.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from sendan.arrays import NAN, Column, any_of
from sendan.fields import SHAPES
from sendan.rules.expressions.functions import FUNCTIONS
from sendan.rules.expressions.tree import Node

# Values this close are equal in a condition, so that a unit conversion cannot move a member across a branch.
CLOSE = 1e-9

Lookup: TypeAlias = Callable[[Node], Column]
# Where a condition is true, and where it is false.
Truth: TypeAlias = tuple[Column, Column]
SHAPE = Node("input", name="shape")


def _power(base: Column, exponent: Column) -> Column:
    if not exponent.ndim and exponent != 0 and exponent == exponent:
        return np.square(base) if exponent == 2 else np.power(base, exponent)
    return np.power(base, exponent) + 0 * base + 0 * exponent  # numpy has NaN⁰ = 1 and 1^NaN = 1


_OPERATORS: dict[str, Callable[..., Column]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": _power, "neg": np.negative,
}  # fmt: skip
_IN_PLACE = ("+", "-", "*", "/")


def value_of(node: Node, lookup: Lookup) -> Column:
    """``lookup`` gives the column of a step or an input."""
    if not node.args:  # most trees are one number or name, and setting numpy's state costs more than reading it
        return _value(node, lookup)[0]
    with np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore"):
        return _value(node, lookup)[0]


def _value(node: Node, lookup: Lookup) -> tuple[Column, bool]:
    """The value, and whether it is a scratch column: one that nothing else holds, so that it may be written over."""
    if not node.args:
        return np.float64(node.value) if node.op in ("number", "unit") else lookup(node), False
    found = [_value(arg, lookup) for arg in node.args]
    if node.op in _IN_PLACE:
        return _arithmetic(node.op, *found)
    args = [value for value, _ in found]
    compute = node.table or (FUNCTIONS[node.name].compute if node.op == "call" else _OPERATORS[node.op])
    try:
        result = compute(*args)
    except FloatingPointError:
        return _without_infinities(compute, args), False
    return result, isinstance(compute, np.ufunc) and result.ndim > 0 and result.dtype == np.float64


def _arithmetic(op: str, first: tuple[Column, bool], second: tuple[Column, bool]) -> tuple[Column, bool]:
    """With many rows, fresh memory for each operation would cost more than the arithmetic."""
    (a, a_is_scratch), (b, b_is_scratch) = first, second
    if op in ("*", "/") and not b.ndim and b == 1:
        return first
    if op == "-" and not b.ndim and b == 0:
        return first
    if op == "*" and not a.ndim and a == 1:
        return second
    out = None
    if a.shape == b.shape or not (a.ndim and b.ndim):
        out = a if a_is_scratch else b if b_is_scratch else None
    try:
        result = _OPERATORS[op](a, b, out=out)
    except FloatingPointError:  # numpy raises it after writing every row
        result = _without_infinities(_OPERATORS[op], [a, b]) if out is None else np.where(np.isinf(out), NAN, out)
    return result, result.ndim > 0 and result.dtype == np.float64


def _without_infinities(compute: Callable[..., Column], args: list[Column]) -> Column:
    with np.errstate(all="ignore"):
        result = compute(*args)
    return np.where(np.isinf(result), NAN, result)[()]


def truth_of(node: Node, lookup: Lookup, of_part: Callable[[Node], Truth] | None = None) -> Truth:
    """Where a condition is true, and where it is false. ``and`` and ``or`` stop early, from left to right.

    A caller that remembers conditions gives ``of_part``, which is then asked about those inside this one.
    """
    if node.op == "given":
        absent = np.isnan(lookup(Node("input", name=node.name)))
        return ~absent, absent
    if node.op == "shape":
        shape = lookup(SHAPE)
        among = np.logical_or.reduce([shape == SHAPES.index(name) for name in node.name.split()])
        return among, ~among & ~np.isnan(shape)
    if node.op == "among":
        word = lookup(node.args[0])
        among = np.logical_or.reduce([word == place.value for place in node.args[1:]])
        return among, ~among & ~np.isnan(word)
    of_part = of_part or partial(truth_of, lookup=lookup)
    if node.op == "not":
        return of_part(node.args[0])[::-1]
    if node.op in ("and", "or"):
        flip = 1 if node.op == "and" else -1
        going, settled = np.True_, np.False_
        for arg in node.args:
            goes_on, stops = of_part(arg)[::flip]
            going, settled = meet(going, goes_on), join(settled, meet(going, stops))
            if not any_of(going):
                break
        return (going, settled) if flip == 1 else (settled, going)
    return _compare(node.op, value_of(node.args[0], lookup), value_of(node.args[1], lookup))


def _compare(op: str, left: Column, right: Column) -> Truth:
    """Where a comparison is true, and where it is false. Values within ``CLOSE`` of each other are equal."""
    if op in ("<", ">="):
        low = _moved(right, -CLOSE)
        yes, no = left < low, left >= low
    elif op in (">", "<="):
        high = _moved(right, CLOSE)
        yes, no = left > high, left <= high
    else:
        low, high = _moved(right, -CLOSE), _moved(right, CLOSE)
        yes, no = (left < low) | (left > high), (left >= low) & (left <= high)
    return (yes, no) if op in ("<", ">", "!=") else (no, yes)


def _moved(value: Column, fraction: float) -> Column:
    """``value + fraction * abs(value)``, with one new column instead of three."""
    moved = np.abs(value)
    moved *= fraction
    moved += value
    return moved


def meet(a: Column, b: Column) -> Column:
    """``a & b``, with no work where either is a scalar."""
    if a.ndim and b.ndim:
        return a & b
    scalar, other = (b, a) if a.ndim else (a, b)
    return other if scalar else scalar


def join(a: Column, b: Column) -> Column:
    """``a | b``, with no work where either is a scalar."""
    if a.ndim and b.ndim:
        return a | b
    scalar, other = (b, a) if a.ndim else (a, b)
    return scalar if scalar else other
