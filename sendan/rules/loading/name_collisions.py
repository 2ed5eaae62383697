"""Warning that a user's own name does not set the code's value of that name, as its author may have meant it to."""

from sendan.language import Text, in_both
from sendan.remarks import Level
from sendan.rules.code import Citation, Remark
from sendan.rules.expressions.tree import Node
from sendan.rules.loading.layers import Layers
from sendan.rules.loading.name_ownership import Scope, qualified


def warn_of_name_collisions(layers: Layers, scope: Scope, base: str) -> None:
    """Once every pack is laid, add a warning for the rows on which the two could be confused and differ."""
    trees = [tree for step in layers.steps.values() for tree in step.trees]
    trees += [tree for check in layers.checks for tree in (check.when, check.demand, check.capacity) if tree]
    read = {node.name for tree in trees for node in tree.walk()}
    layers.fields |= scope.foreign
    for name in (*scope.own, *scope.foreign):
        if qualified(name) in read and _confusable(layers, scope, name):
            pack = scope.own[name].name if name in scope.own else base
            citation = Citation(pack, name, name in scope.own, Text(pack, pack), "assumption")
            said = in_both("rules.namesake", name=name, kept=qualified(name))
            layers.remarks.append(Remark(Level.WARNING, _differs(layers, name), said, citation))


def _confusable(layers: Layers, scope: Scope, name: str) -> bool:
    users, codes = (layers.steps.get(each) or layers.fields.get(each) for each in (name, qualified(name)))
    if users is None or codes is None or users.dimension != codes.dimension:
        return False
    if _is_choice(layers, name) or _is_choice(layers, qualified(name)):
        return _is_choice(layers, name) and _is_choice(layers, qualified(name))
    if (
        name in layers.steps
        and name not in layers.fields
        and getattr(layers.fields.get(qualified(name)), "built", False)
    ):
        return False  # such as a step rho: nobody means a formula to stand for what the schedule says of a member
    # A column that the user's own formulas read has a plain purpose, and the code goes on as if it had no such column.
    put_to_use = name in scope.own and name in layers.fields and name in scope.read
    return qualified(name) in layers.steps or not put_to_use


def _is_choice(layers: Layers, name: str) -> bool:
    return name in layers.fields and bool(layers.fields[name].choices)


def _differs(layers: Layers, name: str) -> Node | None:
    if _is_choice(layers, name):
        return Node("given", name=name)
    if qualified(name) in layers.steps:
        return Node("!=", (Node("name", name=name), Node("name", name=qualified(name))))
    return None if name in layers.steps else Node("given", name=name)
