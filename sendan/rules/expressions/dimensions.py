"""The dimension of a tree, worked out once when a pack loads."""

from collections.abc import Callable

import numpy as np

from sendan.arrays import NAN
from sendan.errors import SendanError
from sendan.language import say
from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.expressions.functions import FUNCTIONS
from sendan.rules.expressions.tree import COMPARISONS, Node
from sendan.units.registry import NUMBER, Dimension, describe, powers_of

_MAX_POWER = 12


def dimension_of(node: Node, known: Callable[[Node], Dimension]) -> Dimension | None:
    """``known`` gives the dimension of a step or an input. A literal 0 fits any dimension, and gives None."""
    if node.op == "number":
        return NUMBER if node.value else None
    if node.unit:
        return node.unit.dimension
    if node.op in ("step", "input"):
        return known(node)
    if node.op in (*COMPARISONS, "and", "or", "not", "given", "shape", "among"):
        raise SendanError(say("rules.condition_as_value"))
    args = [dimension_of(arg, known) for arg in node.args]
    if node.table:
        wanted = node.table.x_unit.dimension
        if args[0] not in (None, wanted):
            raise SendanError(say("rules.table_of_unit", found=describe(args[0] or NUMBER), declared=describe(wanted)))
        return node.table.y_unit.dimension
    if node.op in ("+", "-", "neg"):
        return _alike(args, node.op)
    if node.op == "call":
        function = FUNCTIONS[node.name]
        for wanted, found in zip(function.takes, args, strict=False):
            _alike([wanted, found], node.name)
        return function.gives if function.takes else _raised(_alike(args, node.name), function.power)
    left, right = args[0] or NUMBER, args[1] or NUMBER
    if node.op != "**":
        product: Dimension = left * right if node.op == "*" else left / right
        return product
    _alike([NUMBER, right], "**")
    if left == NUMBER:
        return NUMBER
    power = value_of(node.args[1], lambda _: NAN)
    if not np.abs(power) <= _MAX_POWER:
        raise SendanError(say("rules.bad_power", limit=_MAX_POWER))
    return _raised(left, float(power))


def check_condition(node: Node, known: Callable[[Node], Dimension]) -> None:
    if node.op in ("and", "or", "not"):
        for arg in node.args:
            check_condition(arg, known)
    elif node.op in COMPARISONS:
        _alike([dimension_of(arg, known) for arg in node.args], node.op)
    elif node.op not in ("given", "shape", "among"):
        raise SendanError(say("rules.value_as_condition"))


def _raised(dimension: Dimension | None, power: float) -> Dimension | None:
    if dimension is None:
        return None
    powers = {base: round(own * power, 9) for base, own in powers_of(dimension).items()}
    return Dimension({base: int(p) if p.is_integer() else p for base, p in powers.items() if p})


def _alike(dimensions: list[Dimension | None], operation: str) -> Dimension | None:
    distinct = list(dict.fromkeys(dimension for dimension in dimensions if dimension is not None))
    if len(distinct) > 1:
        first, second = map(describe, distinct[:2])
        raise SendanError(say("rules.mismatch", operation=operation, first=first, second=second))
    return distinct[0] if distinct else None
