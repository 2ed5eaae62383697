"""A code less what a schedule cannot reach, because it has no column for some forms of a built member.

Every row gets the value that the whole code would give it. A plain schedule pays for none of those forms, in time,
in its results' columns or in its workbook.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache

from sendan.remarks import Level
from sendan.rules.code import Branch, Code, Step
from sendan.rules.expressions.tree import Node
from sendan.rules.loading.released_names import released

_ZERO = Node("number", typed="0")
_NEVER = Node("!=", (_ZERO, _ZERO))


def narrowed(code: Code, columns: Collection[str]) -> Code:
    return _without(code, frozenset(name for name, field in code.fields.items() if field.built and name not in columns))


@lru_cache(maxsize=64)
def _without(code: Code, absent: frozenset[str]) -> Code:
    pruning = _Pruning(absent)
    for step in code.steps.values():
        pruning.add(step)
    checks = tuple(
        replace(check, when=_open(when), demand=pruning.value(check.demand), capacity=pruning.value(check.capacity))
        for check in code.checks
        if (when := pruning.condition(check.when)) is not False
    )
    remarks = tuple(
        replace(remark, when=_open(when))
        for remark in code.remarks
        if (when := pruning.condition(remark.when)) is not False
    )
    gates = {name: _open(pruning.condition(gate)) for name, gate in code.gates.items()}
    trees = [tree for check in checks for tree in (check.capacity, check.demand, check.when)]
    trees += [*(each.when for each in remarks if each.kind != Level.WARNING or each.citation.users), *gates.values()]
    # A released step is a column of the results even under a code that never reads it.
    promised = released().values_in(code.packs)
    steps = _in_order(pruning.steps, [*_steps_in(trees), *(name for name in pruning.steps if name in promised)])
    for name, step in _in_order(pruning.steps, filter(pruning.steps.__contains__, code.restatements)).items():
        steps.setdefault(name, step)
    for name, step in _in_order(pruning.steps, _steps_in(remark.when for remark in remarks)).items():
        steps.setdefault(name, replace(step, for_warnings=True))
    return replace(code, steps=steps, checks=checks, remarks=remarks, gates=gates)


def _steps_in(trees: Iterable[Node | None]) -> list[str]:
    return [node.name for tree in trees if tree for node in tree.operands() if node.op == "step"]


def _open(condition: Node | bool) -> Node | None:
    """A condition as a code holds it."""
    if isinstance(condition, Node):
        return condition
    return None if condition else _NEVER


def _in_order(steps: dict[str, Step], wanted: Iterable[str]) -> dict[str, Step]:
    """Some steps, each after those that it reads."""
    found: dict[str, Step] = {}

    def visit(name: str) -> None:
        if name not in found:
            for read in steps[name].reads:
                visit(read)
            found[name] = steps[name]

    for name in wanted:
        visit(name)
    return found


class _Pruning:
    """Steps are added in reading order. One that is left only handing on a value gives way to that value."""

    def __init__(self, absent: frozenset[str]) -> None:
        self._absent = absent
        self._replaced: dict[str, Node] = {}
        self.steps: dict[str, Step] = {}

    def add(self, step: Step) -> None:
        branches: list[Branch] = []
        for branch in step.branches:
            gate, when = self.condition(branch.gate), self.condition(branch.when)
            if gate is not False and when is not False:
                branches.append(replace(branch, value=self.value(branch.value), gate=_open(gate), when=_open(when)))
                if gate is True and when is True:
                    break
        if not branches:  # no case can apply, and the rows that read the step are told so
            branches = [replace(step.branches[0], value=_ZERO, gate=None, when=_NEVER)]
        only = branches[0]
        may_give_way = len(step.branches) > 1  # a step that never had another formula stays
        if may_give_way and not (only.condition or only.citation.users) and only.value.op in ("input", "step"):
            self._replaced[step.name] = only.value
        else:
            self.steps[step.name] = replace(step, branches=tuple(branches))

    def value(self, tree: Node) -> Node:
        if not any(node.op == "step" and node.name in self._replaced for node in tree.walk()):
            return tree
        return tree.mapped(lambda node: self._replaced.get(node.name, node) if node.op == "step" else node)

    def condition(self, tree: Node | None) -> Node | bool:
        """What is left of a condition, or its truth where that is the same on every row."""
        if tree is None:
            return True
        if tree.op == "given":
            return False if tree.name in self._absent else tree
        if tree.op == "not":
            inner = self.condition(tree.args[0])
            return tree.with_args((inner,)) if isinstance(inner, Node) else not inner
        return self._joined(tree) if tree.op in ("and", "or") else self.value(tree)

    def _joined(self, tree: Node) -> Node | bool:
        settling = tree.op == "or"
        left: list[Node] = []
        for arg in map(self.condition, tree.args):
            if isinstance(arg, Node):
                left.append(arg)
            elif arg == settling:
                if not any(each.operands() for each in left):
                    return settling
                # A comparison before it may be unknown, and then so is the whole.
                left.append(Node("not", (_NEVER,)) if settling else _NEVER)
                break
        if not left:
            return not settling
        return left[0] if len(left) == 1 < len(tree.args) else tree.with_args(tuple(left))
