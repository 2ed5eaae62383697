"""Resolving names, checking dimensions and ordering the steps, once every pack is laid."""

from dataclasses import replace

from sendan.arrays import NAN
from sendan.errors import SendanError
from sendan.fields import YES_NO, Field, rule_fields
from sendan.language import brief, did_you_mean, say
from sendan.rules.code import Branch, Check, CheckKind, Citation, Condition, Remark, Step
from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.expressions.dimensions import check_condition, dimension_of
from sendan.rules.expressions.tree import Node, own_name
from sendan.rules.loading.layers import Layers, blaming
from sendan.rules.loading.pack_inputs import refuse_as_number, word_node
from sendan.rules.loading.repeated_steps import Repeater
from sendan.units.registry import NUMBER, UNIT_NAMES, Dimension, describe, pretty

MAX_CHAIN = 60
MAX_NODES = 50_000


def _check_range(field: Field, value: float) -> None:
    """A pack's own value for an input is held to the range that a typed one is."""
    if not (field.low <= value <= field.high or (value == 0 and field.zero)):
        figures = {
            name: f"{v / field.unit.factor:g}"
            for name, v in (("value", value), ("low", field.low), ("high", field.high))
        }
        raise SendanError(say("rules.out_of_range", name=field.name, unit=pretty(field.unit.text), **figures))


class Linker:
    def __init__(self, layers: Layers) -> None:
        self._layers = layers
        self._nodes = 0
        self._steps = {name: self._step(step) for name, step in layers.steps.items()}
        for name, repeat in layers.repeats.items():
            replacing = {replaced: self._resolve(tree) for replaced, tree in repeat.replacing.items()}
            Repeater(self._steps, name, replace(repeat, replacing=replacing))
        self.checks = tuple(
            self._check(check) for check in sorted(layers.checks, key=lambda c: c.kind != CheckKind.STRENGTH)
        )
        made = {check.name for check in self.checks}
        self.remarks = tuple(self._remark(remark) for remark in layers.remarks if remark.unless_check not in made)
        self.gates = {name: self._condition(gate) for name, gate in layers.gates.items()}
        self.conditions = {
            name: Condition(each.label, self._resolve(each.holds)) for name, each in layers.conditions.items()
        }
        self.steps: dict[str, Step] = {}
        self._depth: dict[str, int] = {}
        self._order()

    def _resolve(self, tree: Node, own: str = "") -> Node:
        """Inside a step its own name means the schedule's column; everywhere else it means the step."""
        fields, steps = self._layers.fields, self._layers.steps

        def resolved(node: Node) -> Node:
            self._nodes += 1
            if self._nodes > MAX_NODES:
                raise SendanError(say("rules.too_many_terms", limit=MAX_NODES))
            if node.op in ("given", "column") and node.name not in fields:
                raise SendanError(say("rules.not_an_input", name=brief(node.name)) + did_you_mean(node.name, fields))
            if node.op == "column":
                return Node("input", name=node.name)
            if node.op == "among":
                return self._with_places(node)
            if node.op != "name":
                return node
            refuse_as_number(fields.get(node.name))
            if node.name in steps and not (node.name == own and own in fields):
                return Node("step", name=node.name)
            if node.name in fields:
                return Node("input", name=node.name)
            hint = did_you_mean(node.name, [*UNIT_NAMES, *fields, *(name for name in steps if "@" not in name)])
            raise SendanError(say("rules.unknown_name", name=brief(node.name)) + hint)

        return tree.mapped(resolved)

    def _with_places(self, among: Node) -> Node:
        """A test of words, with the number that stands for each. A choice with a default is read from its step."""
        field = self._layers.fields[among.args[0].name]
        chosen = Node("step" if field.name in self._layers.steps else "input", name=field.name)
        return replace(among, args=(chosen, *(word_node(field, word) for word in among.name.split())))

    def _spelt_out(self, test: Node) -> Node:
        """A yes/no input that stands alone as a condition asks whether it is yes."""
        if test.op in ("and", "or", "not"):
            return test.with_args(tuple(map(self._spelt_out, test.args)))
        field = self._layers.fields.get(test.name) if test.op == "name" else None
        if field and field.choices == YES_NO:
            return Node("among", (Node("column", name=test.name),), name="yes")
        return test

    def _known(self, node: Node) -> Dimension:
        return (self._layers.steps[node.name] if node.op == "step" else self._layers.fields[node.name]).dimension

    def _condition(self, tree: Node | None, own: str = "") -> Node | None:
        if tree is not None:
            tree = self._resolve(self._spelt_out(tree), own)
            check_condition(tree, self._known)
        return tree

    def _step(self, step: Step) -> Step:
        return replace(step, branches=tuple(self._branch(step, branch) for branch in step.branches))

    def _branch(self, step: Step, branch: Branch) -> Branch:
        own = own_name(step.name)
        with blaming(branch.citation.pack, "scope"):
            gate = self._condition(branch.gate, own)
        with blaming(branch.citation.pack, branch.citation.place):
            value = self._resolve(branch.value, own)
            found = dimension_of(value, self._known)
            if found is not None and found != step.dimension:
                raise SendanError(say("rules.wrong_unit", found=describe(found), declared=describe(step.dimension)))
            if own in self._layers.fields and value.constant:
                _check_range(self._layers.fields[own], float(value_of(value, lambda _: NAN)))
            if own in self._layers.fields and value.table:
                for y in value.table.ys.tolist():
                    _check_range(self._layers.fields[own], y)
            return replace(branch, value=value, when=self._condition(branch.when, own), gate=gate)

    def _check(self, check: Check) -> Check:
        with blaming(check.citation.pack, check.citation.place):
            demand, capacity = self._resolve(check.demand), self._resolve(check.capacity)
            check_condition(Node("<=", (demand, capacity)), self._known)
            dimension = dimension_of(capacity, self._known) or dimension_of(demand, self._known) or NUMBER
            return replace(
                check, demand=demand, capacity=capacity, when=self._condition(check.when), dimension=dimension
            )

    def _remark(self, remark: Remark) -> Remark:
        with blaming(remark.citation.pack, remark.citation.place):
            return replace(remark, when=self._condition(remark.when))

    def _order(self) -> None:
        """Put each step after those that it reads, in the order in which the checks come to need them."""
        trees = [tree for check in self.checks for tree in (check.capacity, check.demand, check.when)]
        trees += [remark.when for remark in self.remarks]
        for node in (node for tree in trees if tree for node in tree.operands() if node.op == "step"):
            self._visit(node.name, [])
        read = {name for step in self._steps.values() for name in step.reads}
        for step in [step for step in self._steps.values() if step.name not in self.steps]:
            # A misspelt override would otherwise be a new step, and would silently change nothing.
            if step.name in self._layers.users_new_steps and step.name not in read:
                hint = did_you_mean(step.name, [*self.steps, *rule_fields()])
                raise self._mistake(step.branches[0].citation, say("rules.unused_step") + hint)
            self._visit(step.name, [])

    def _visit(self, name: str, path: list[str]) -> int:
        step = self._steps[name]
        if name in path:
            loop = [*path[path.index(name) :], name]
            citations = [self._steps[member].branches[0].citation for member in loop]
            shown = " → ".join(own_name(member) for member in loop)
            raise self._mistake(max(citations, key=lambda c: c.users), say("rules.cycle", loop=shown))
        if name not in self._depth and len(path) <= MAX_CHAIN:
            self._depth[name] = 1 + max((self._visit(read, [*path, name]) for read in step.reads), default=0)
            self.steps[name] = step
        if self._depth.get(name, MAX_CHAIN + 1) > MAX_CHAIN:
            raise self._mistake(step.branches[0].citation, say("rules.long_chain", limit=MAX_CHAIN))
        return self._depth[name]

    @staticmethod
    def _mistake(citation: Citation, message: str) -> SendanError:
        return SendanError(f"{citation.pack}, {citation.place}: {message}")
