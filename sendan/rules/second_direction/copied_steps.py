"""A code's formulas as they read in the second direction. A step that comes out the same is shared, not copied."""

from dataclasses import replace

from sendan.rules.code import Branch, Code, Step, marked
from sendan.rules.expressions.tree import Node
from sendan.rules.second_direction.simplified_conditions import ALWAYS, NEVER, settled, unless_always
from sendan.rules.second_direction.turned_inputs import SECOND, TurnedInputs, worded


class StepCopier:
    """``steps`` gains the copies that are asked for, each after those that it reads."""

    def __init__(self, code: Code, inputs: TurnedInputs) -> None:
        self._code, self._inputs = code, inputs
        self.steps: dict[str, Step] = {}
        self._copies: dict[str, Node] = {}

    def value(self, tree: Node) -> Node:
        return tree.mapped(self._turned)

    def condition(self, tree: Node | None) -> Node:
        """``and`` and ``or`` stop early, so what lies past a certain test is never copied."""
        if tree is None:
            return ALWAYS
        if tree.op not in ("and", "or", "not"):
            return self.value(tree)
        tests = []
        for arg in tree.args:
            tests.append(self.condition(arg))
            if tests[-1] == (NEVER if tree.op == "and" else ALWAYS):
                break
        return tree if tuple(tests) == tree.args else settled(replace(tree, args=tuple(tests)))

    def _turned(self, node: Node) -> Node:
        match node.op:
            case "input":
                return self._inputs.value(node.name)
            case "given":
                return self._inputs.given(node.name)
            case "shape":  # of a tee, only the web is turned
                return ALWAYS if "rect" in node.name.split() else NEVER
            case "step":
                if node.name not in self._copies:
                    self._copies[node.name] = self._copy(self._code.steps[node.name])
                return self._copies[node.name]
        return node

    def _copy(self, step: Step) -> Node:
        branches: list[Branch] = []
        for branch in step.branches:
            gate = self.condition(branch.gate)
            when = NEVER if gate == NEVER else self.condition(branch.when)
            if when != NEVER:
                value = self.value(branch.value)
                branches.append(replace(branch, value=value, when=unless_always(when), gate=unless_always(gate)))
                if not branches[-1].condition:
                    break
        if tuple(branches) == step.branches:
            return Node("step", name=step.name)
        if branches and not branches[0].condition and branches[0].value.op == "input":
            return branches[0].value
        own, at, place = step.name.partition("@")
        name = own + SECOND + at + place
        no_case = Branch(Node("number", typed="0"), step.branches[0].citation, NEVER)
        self.steps[name] = Step(
            name,
            marked(step.symbol, "2"),
            worded("turning.second", step.label),
            step.dimension,
            tuple(branches or [no_case]),
            group=step.group + SECOND,
        )
        return Node("step", name=name)
