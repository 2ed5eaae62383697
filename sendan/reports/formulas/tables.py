"""Displaying an interpolation table, either whole or as the formula of the segment that a row lies on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.language import Text, in_both, say
from sendan.rules.expressions.arithmetic import CLOSE
from sendan.rules.expressions.interpolation import Beyond, Interpolation
from sendan.rules.expressions.tree import Node
from sendan.units.output_units import spelt
from sendan.units.registry import Unit


def typed(number: float) -> str:
    return f"{number:.12g}"


def with_unit(number: float, unit: Unit) -> str:
    return f"{typed(number)} {spelt(unit.text)}".strip()


def end_rules(table: Interpolation) -> list[str]:
    """What a table does below its first point, and above its last."""
    return [
        say(f"rules.table_{side}", does=say(f"rules.table_{beyond}"))
        for side, beyond in (("below", table.below), ("above", table.above))
    ]


def _quantity(number: float, unit: Unit) -> Node:
    size = Node("number", value=abs(number), typed=typed(abs(number)))
    if unit.text:
        size = Node("*", (size, Node("unit", value=unit.factor, unit=unit)))
    return Node("neg", (size,)) if number < 0 else size


class Segment(NamedTuple):
    """``note`` names the points that ``formula`` uses. ``past`` is the test that puts a row beyond an end."""

    formula: Node
    note: Text
    past: Node | None


def segments_of(table: Interpolation, x: Node, values: Floats) -> Iterator[tuple[Rows, Segment]]:
    """The places of the ``values`` of x that lie on each point, and then of those on each segment."""
    on_point = np.isclose(values[:, np.newaxis], table.xs, rtol=CLOSE, atol=0)
    for (point_x, point_y), on in zip(table.points, on_point.T, strict=True):
        if on.any():
            note = in_both("rules.table_point", x=with_unit(point_x, table.x_unit))
            yield np.flatnonzero(on), Segment(_quantity(point_y, table.y_unit), note, None)
    places, between = table.stretch(values), ~on_point.any(axis=1)
    for place in np.unique(places[between]).tolist():
        yield np.flatnonzero(between & (places == place)), _segment(table, x, place)


def _segment(table: Interpolation, x: Node, place: int) -> Segment:
    """``place`` is as ``Interpolation.stretch`` gives it."""
    count = len(table.points)
    second = min(max(place, 1), count - 1)
    pair = table.points[second - 1 : second + 1]
    (x0, y0), (x1, y1) = ((_quantity(a, table.x_unit), _quantity(b, table.y_unit)) for a, b in pair)
    lower, upper = (f"({with_unit(a, table.x_unit)}, {with_unit(b, table.y_unit)})" for a, b in pair)
    along = Node("/", (Node("-", (x, x0)), Node("-", (x1, x0))))
    line = Node("+", (y0, Node("*", (Node("-", (y1, y0)), along))))
    if 0 < place < count:
        return Segment(line, in_both("rules.table_between", lower=lower, upper=upper), None)
    beyond, past, level, point = (
        (table.above, Node(">", (x, x1)), y1, upper) if place else (table.below, Node("<", (x, x0)), y0, lower)
    )
    if beyond == Beyond.EXTRAPOLATE:
        return Segment(line, in_both("rules.table_extended", lower=lower, upper=upper), past)
    return Segment(level, in_both("rules.table_end", point=point), past)
