"""Conditions with their certain parts worked out, so that a copy of a step keeps only the branches it can take."""

from sendan.fields import SHAPES
from sendan.rules.expressions.tree import Node

ALWAYS = Node("shape", name=" ".join(SHAPES))
NEVER = Node("shape", name="")


def _joined(op: str, tests: tuple[Node | None, ...], idle: Node, decisive: Node) -> Node:
    kept = tuple(dict.fromkeys(test for test in tests if test and test != idle))
    if decisive in kept:
        return decisive
    return Node(op, kept) if len(kept) > 1 else kept[0] if kept else idle


def all_of(*tests: Node | None) -> Node:
    return _joined("and", tests, ALWAYS, NEVER)


def any_of(*tests: Node) -> Node:
    return _joined("or", tests, NEVER, ALWAYS)


def negated(test: Node | None) -> Node:
    return NEVER if test in (None, ALWAYS) else ALWAYS if test == NEVER else Node("not", (all_of(test),))


def settled(node: Node) -> Node:
    """An ``and``, an ``or`` or a ``not``, whose arguments are settled already."""
    if node.op == "not":
        return negated(node.args[0])
    if node.is_named and node.args[0] not in (ALWAYS, NEVER):
        return node
    return all_of(*node.args) if node.op == "and" else any_of(*node.args)


def unless_always(test: Node) -> Node | None:
    """A condition as a branch or a check holds it."""
    return None if test == ALWAYS else test
