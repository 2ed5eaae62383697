"""A step that ``repeats`` another with some values replaced, such as Mud with the two faces exchanged.

Every step on the way that depends on a replaced value is copied, so no formula is written twice.
"""

from dataclasses import dataclass, replace

from sendan.language import Text
from sendan.rules.code import Branch, Step, marked
from sendan.rules.expressions.tree import Node


@dataclass(frozen=True)
class Repeat:
    """The copies' names end in ``.suffix``, their symbols in ``mark``, and their labels in ``words``."""

    target: str
    replacing: dict[str, Node]
    suffix: str
    mark: str
    words: Text


class Repeater:
    """``steps`` gains the copies. They join the group of the step that asks for them."""

    def __init__(self, steps: dict[str, Step], name: str, repeat: Repeat) -> None:
        self._steps, self._repeat, self._group = steps, repeat, steps[name].group
        self._copies: dict[str, Node] = {}
        steps[name] = replace(steps[name], branches=self._branches(steps[repeat.target]))

    def _branches(self, step: Step) -> tuple[Branch, ...]:
        def changed(tree: Node | None) -> Node | None:
            return tree and tree.mapped(self._replaced)

        return tuple(
            replace(each, value=each.value.mapped(self._replaced), when=changed(each.when), gate=changed(each.gate))
            for each in step.branches
        )

    def _replaced(self, node: Node) -> Node:
        if node.op != "step":
            return node
        if node.name in self._repeat.replacing:
            return self._repeat.replacing[node.name]
        if node.name not in self._copies:
            self._copies[node.name] = node  # a loop is reported later, when the steps are ordered
            self._copies[node.name] = self._copy(self._steps[node.name])
        return self._copies[node.name]

    def _copy(self, step: Step) -> Node:
        branches, repeat = self._branches(step), self._repeat
        if branches == step.branches:
            return Node("step", name=step.name)
        own, at, place = step.name.partition("@")
        name = f"{own}.{repeat.suffix}{at}{place}"
        label = Text(f"{step.label.en}, {repeat.words.en}", f"{step.label.ja}（{repeat.words.ja}）")
        symbol = marked(step.symbol, repeat.mark)
        self._steps[name] = replace(step, name=name, symbol=symbol, label=label, branches=branches, group=self._group)
        return Node("step", name=name)
