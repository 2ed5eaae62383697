"""Whether two codes say the same thing, step by step."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TypeVar

from sendan.rules.code import Branch, Check, Code, Remark, Step
from sendan.rules.expressions.tree import Node, own_name

_Item = TypeVar("_Item", Step, Check)


def without_spelling(tree: Node | None) -> Hashable:
    """A tree less its spelling: 100 cm is 1000 mm."""
    if tree is None:
        return None
    if tree.op == "*" and [arg.op for arg in tree.args] == ["number", "unit"]:
        return "number", f"{tree.args[0].value * tree.args[1].value:.12g}"
    if tree.op in ("number", "unit"):
        return "number", f"{tree.value:.12g}"
    if table := tree.table:
        points = tuple(f"{number:.12g}" for number in (*table.xs, *table.ys))
        return "table", points, table.below, table.above, without_spelling(tree.args[0])
    name = own_name(tree.name) + "@" * ("@" in tree.name)
    return tree.op.replace("input", "step"), name, tuple(map(without_spelling, tree.args))


def _says(item: Step | Check | Remark | Branch) -> Hashable:
    if isinstance(item, Step):
        return tuple(map(_says, item.branches))
    if isinstance(item, Branch):
        return without_spelling(item.condition), without_spelling(item.value)
    if isinstance(item, Check):
        return item.kind, without_spelling(item.when), without_spelling(item.demand), without_spelling(item.capacity)
    # A bundled warning's advice on which part to add may differ between codes, though its rule does not.
    is_named = item.unless_check and not item.citation.users
    return item.kind, without_spelling(item.when), item.unless_check if is_named else item.message


@dataclass(frozen=True)
class Difference:
    """Each pair is the first code's and the second's; None where one has no such step or check."""

    steps: list[tuple[Step | None, Step | None]]
    checks: list[tuple[Check | None, Check | None]]
    remarks: tuple[list[Remark], list[Remark]]

    def __bool__(self) -> bool:
        return bool(self.steps or self.checks or any(self.remarks))


def _is_own(code: Code, hidden: str, other: Code) -> bool:
    theirs = other.steps.get(own_name(hidden))
    return hidden in code.steps and theirs is not None and _says(code.steps[hidden]) == _says(theirs)


def difference(a: Code, b: Code) -> Difference:
    # What base(x) reads needs no showing where it is the other code's x.
    steps = [
        (a.steps.get(name), b.steps.get(name))
        for name in {**a.steps, **b.steps}
        if "@" not in name or not any(_is_own(one, name, other) for one, other in ((a, b), (b, a)))
    ]
    checks_a, checks_b = ({check.name: check for check in code.checks} for code in (a, b))
    checks = [(checks_a.get(name), checks_b.get(name)) for name in {**checks_a, **checks_b}]
    return Difference(_unlike(steps), _unlike(checks), (_remarks_only_in(a, b), _remarks_only_in(b, a)))


def _unlike(pairs: list[tuple[_Item | None, _Item | None]]) -> list[tuple[_Item | None, _Item | None]]:
    return [(x, y) for x, y in pairs if not (x and y) or _says(x) != _says(y)]


def _remarks_only_in(code: Code, other: Code) -> list[Remark]:
    theirs = {_says(remark) for remark in other.remarks}
    return [remark for remark in code.remarks if _says(remark) not in theirs]
