"""What one code's formula has added to the other's: a factor, a term, or a limit under ``min`` or ``max``.

A part of a formula is an addition if it reads a name that the other code lacks, and the other's formula can still be
recognised once the part is struck out. A formula that is wholly rewritten has none.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from sendan.rules.code import CheckKind, Code
from sendan.rules.code_differences import without_spelling
from sendan.rules.expressions.dimensions import dimension_of
from sendan.rules.expressions.tree import Node, own_name
from sendan.units.registry import NUMBER, Dimension

_FAMILY = {"+": "sum", "-": "sum", "*": "product", "/": "product"}


class Additions:
    """Those of one step of ``code``, or of its strength checks where ``step`` is None."""

    def __init__(self, code: Code, other: Code, step: str | None) -> None:
        self._code, self._other, self._step = code, other, step
        self._old = _formulas(other, step)
        self._familiar = _names(self._old) | ({step} if step else set())
        self._steps = _with_overridden(code, step) if step in code.steps else []
        trees = [tree for name in self._steps for tree in _formulas(code, name)] if step else _formulas(code, None)
        found = (name for tree in trees for name in self._struck(tree, None)[1])
        #: In the order in which they are written.
        self.names = list(dict.fromkeys(found))

    def without(self, names: Collection[str]) -> Code:
        """The code with some of the additions struck out."""
        code = self._code

        def struck(tree: Node) -> Node:
            return self._struck(tree, names)[0]

        if self._step is None:
            checks = (replace(c, demand=struck(c.demand), capacity=struck(c.capacity)) for c in code.checks)
            return replace(code, checks=tuple(checks))
        steps = dict(code.steps)
        for name in self._steps:
            branches = tuple(replace(branch, value=struck(branch.value)) for branch in steps[name].branches)
            steps[name] = replace(steps[name], branches=branches)
        return replace(code, steps=steps)

    def _struck(self, tree: Node, wanted: Collection[str] | None) -> tuple[Node, list[str]]:
        """A formula less the ``wanted`` additions, or less all of them, and the names of those that it had."""
        names: list[str] = []
        while any(map(self._is_new, tree.operands())):
            for part, rest in self._cuts(tree):
                name = self._named(part)
                if name and (wanted is None or name in wanted) and self._recognisable(tree, rest):
                    tree = rest
                    names.append(name)
                    break
            else:
                break
        return tree, names

    def _cuts(self, tree: Node) -> Iterator[tuple[Node, Node]]:
        """Each part that could be left out, the outer ones first, with what the formula would be without it."""
        for i, part in enumerate(tree.args):
            others = tree.args[:i] + tree.args[i + 1 :]
            family = _FAMILY.get(tree.op)
            if tree.op == "call" and tree.name in ("min", "max"):
                yield part, replace(tree, args=others) if len(others) > 1 else others[0]
            elif family is None or (i == 0 and tree.op in ("-", "/")):
                continue
            elif family == _FAMILY.get(part.op) and sum(map(self._is_new, part.operands())) > 1:
                continue  # k1 * k2 is two additions
            elif i == 0 and tree.op == part.op == "*" and any(arg.op == "number" for arg in part.args):
                continue  # in 0.5 * k * x, the number is the formula's own
            elif family == "sum" or self._dimension(part) == NUMBER:
                yield part, others[0]
        for i, arg in enumerate(tree.args):
            for part, rest in self._cuts(arg):
                yield part, replace(tree, args=(*tree.args[:i], rest, *tree.args[i + 1 :]))

    def _recognisable(self, whole: Node, rest: Node) -> bool:
        kept = _names([rest]) & self._familiar
        if kept != _names([whole]) & self._familiar:
            return False
        return bool(kept) or without_spelling(rest) in map(without_spelling, self._old)

    def _is_new(self, node: Node) -> bool:
        return "@" not in node.name and node.name not in self._other.steps and node.name not in self._other.fields

    def _named(self, part: Node) -> str | None:
        """The new name that a part stands for: the only one, or the only one of the part's own dimension."""
        new = [node for node in part.operands() if self._is_new(node)]
        if len(new) > 1:
            new = [node for node in new if self._dimension(node) == self._dimension(part)]
        return new[0].name if len(new) == 1 else None

    def _dimension(self, tree: Node) -> Dimension | None:
        return dimension_of(tree, lambda node: self._code.about(node).dimension)


def _formulas(code: Code, step: str | None) -> Sequence[Node]:
    if step is None:
        return [tree for check in code.checks_of(CheckKind.STRENGTH) for tree in (check.demand, check.capacity)]
    if step not in code.steps:
        return [Node("input", name=step)]
    return [branch.value for branch in code.steps[step].branches]


def _names(trees: Iterable[Node]) -> set[str]:
    return {own_name(node.name) for tree in trees for node in tree.operands()}


def _with_overridden(code: Code, step: str) -> list[str]:
    """A step, and the earlier forms of it that it reads through ``base(...)``."""
    found = [step]
    for name in found:
        found += [read for read in code.steps[name].reads if read not in found and own_name(read) == step]
    return found
