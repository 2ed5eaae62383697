"""The expression tree. Values, dimensions, typeset formulas and Excel formulas all come from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from operator import is_

from sendan.rules.expressions.interpolation import Interpolation
from sendan.units.registry import Unit

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_VARYING = ("step", "input", "name", "base", "column", "given", "shape")


@dataclass(frozen=True, slots=True)
class Node:
    """``op`` says which kind of node this is:

    - ``number`` and ``unit``: ``value``, in N, mm and degrees; ``typed`` is a number as the pack spells it
    - ``name``, ``base`` and ``column``: a name as parsed, which composing a code resolves to ``step`` or ``input``
    - ``among``: whether the input ``args[0]`` is one of the words of ``name``; composing adds their places to ``args``
    - ``given``: whether the row has the input ``name``; ``shape``: whether its shape is among the words of ``name``
    - ``+ - * / ** neg``, the comparisons, ``and or not``, and ``call`` of the function ``name``, on ``args``
    - ``table``: the value of ``table`` at ``args[0]``. It is only ever the whole of a step's formula

    A named condition is an ``and`` of one argument, with that ``name``.
    """

    op: str
    args: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    unit: Unit | None = None
    typed: str = field(default="", compare=False)
    table: Interpolation | None = None

    def walk(self) -> Iterator["Node"]:
        """Every node, each before its arguments."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.args[::-1]

    def mapped(self, change: Callable[["Node"], "Node"]) -> "Node":
        """The tree with ``change`` applied to every node, leaves first."""
        if not self.args:
            return change(self)
        args = tuple([arg.mapped(change) for arg in self.args])
        return change(self.with_args(args))

    def with_args(self, args: tuple["Node", ...]) -> "Node":
        """The node on other arguments, or the node itself if they are its own."""
        if len(args) == len(self.args) and all(map(is_, args, self.args)):
            return self
        return Node(self.op, args, self.name, self.value, self.unit, self.typed, self.table)

    def operands(self) -> tuple["Node", ...]:
        """The steps and inputs whose values this reads, each once, left to right."""
        return tuple(dict.fromkeys(node for node in self.walk() if node.op in ("step", "input")))

    @property
    def constant(self) -> bool:
        return not any(node.op in _VARYING for node in self.walk())

    @property
    def is_named(self) -> bool:
        return self.op == "and" and bool(self.name)


def own_name(name: str) -> str:
    """``Vyd`` for ``Vyd@3``: an overridden step is kept, for ``base(...)``, under its name and its pack's place."""
    return name.partition("@")[0]


def both(first: Node | None, second: Node | None) -> Node | None:
    """``first and second``, where None is always true."""
    return Node("and", (first, second)) if first and second else first or second
