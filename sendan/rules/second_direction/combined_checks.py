"""The checks that take both directions together.

Each direction's ratio is the largest among its checks of shear, so two different ways of failing still add up.
The check that gives the largest of all then sets the resultant demand against the capacity along that resultant.
"""

from typing import NamedTuple

from sendan.language import Text, in_both
from sendan.rules.code import Branch, Check, Citation, Step, marked
from sendan.rules.expressions.parse import parse
from sendan.rules.expressions.tree import Node
from sendan.rules.second_direction.simplified_conditions import NEVER, all_of, negated, unless_always
from sendan.rules.second_direction.turned_inputs import SECOND, provisions, worded
from sendan.units.registry import FORCE, NUMBER, Dimension

#: End the names of what belongs to the first direction alone, and to both.
FIRST, BOTH = ".1", ".both"
_ZERO = Node("number", typed="0")


class Pair(NamedTuple):
    """A check of shear, and its copy. The copy's ``when`` takes it as known that the row has a second direction."""

    first: Check
    second: Check


def _formula(name: str, **operands: Node) -> Node:
    return parse(provisions()["combined"][name]).mapped(lambda node: operands[node.name] if node.op == "name" else node)


def _largest(terms: list[Node]) -> Node:
    return Node("call", tuple(terms), name="max") if len(terms) > 1 else terms[0] if terms else _ZERO


class Combiner:
    """``steps`` are in reading order, and ``checks`` apply only where ``applies`` does."""

    def __init__(self, pairs: list[Pair], applies: Node, citation: Citation) -> None:
        self._citation = citation
        self.steps: dict[str, Step] = {}
        self.checks: list[Check] = []
        if not pairs:
            return
        # A check that a pack replaces on some rows comes twice under one name.
        names = [pair.first.name for pair in pairs]
        stems = [name + f".{i + 1}" * (names.count(name) > 1) for i, name in enumerate(names)]
        letters = [chr(ord("a") + i) if len(pairs) <= 26 else f".{i + 1}" for i in range(len(pairs))]
        firsts, seconds = (
            [
                self._ratio(f"ratio.{stem}{end}", f"r_{end[1:]}{letter}", check, label)
                for stem, letter, check, label in zip(stems, letters, checks, labels, strict=True)
            ]
            for end, checks, labels in (
                (FIRST, [p.first for p in pairs], [worded("turning.first", p.first.label) for p in pairs]),
                (SECOND, [p.second for p in pairs], [p.second.label for p in pairs]),
            )
        )
        r1 = self._direction(FIRST, in_both("turning.ratio_first"), firsts)
        r2 = self._direction(SECOND, in_both("turning.ratio_second"), seconds)
        ratio = self._add(
            "ratio" + BOTH, "r", in_both("turning.ratio_both"), NUMBER, _formula("ratio", first=r1, second=r2)
        )
        loaded = all_of(applies, Node(">", (r1, _ZERO)), Node(">", (r2, _ZERO)))
        for stem, pair, *own in zip(stems, pairs, firsts, seconds, strict=True):
            leads = Node(">=", (_largest([term for term in own if term]), _largest([r1, r2])))
            self._combine(stem, pair, ratio, all_of(loaded, leads if len(pairs) > 1 else None))

    def _add(self, name: str, symbol: str, label: Text, dimension: Dimension, *cases: Node | tuple[Node, Node]) -> Node:
        """Each case is a condition and its value, and the last is a value alone."""
        tested = [case for case in cases if isinstance(case, tuple) and case[0] != NEVER]
        branches = [Branch(value, self._citation, unless_always(when)) for when, value in tested]
        branches += [Branch(case, self._citation) for case in cases if isinstance(case, Node)]
        last = next(i for i, branch in enumerate(branches) if not branch.when)
        self.steps[name] = Step(name, symbol, label, dimension, tuple(branches[: last + 1]), group=BOTH)
        return Node("step", name=name)

    def _ratio(self, name: str, symbol: str, check: Check, label: Text) -> Node | None:
        """With no capacity there is no quotient: the direction's own check then fails any demand."""
        if check.when == NEVER:
            return None
        return self._add(
            name,
            symbol,
            worded("turning.ratio_of", label),
            NUMBER,
            (negated(check.when), _ZERO),
            (Node("<=", (check.capacity, _ZERO)), _ZERO),
            Node("/", (check.demand, check.capacity)),
        )

    def _direction(self, end: str, label: Text, ratios: list[Node | None]) -> Node:
        return self._add("ratio" + end, f"r_{end[1:]}", label, NUMBER, _largest([each for each in ratios if each]))

    def _combine(self, stem: str, pair: Pair, ratio: Node, when: Node) -> None:
        first, second = pair
        letter, label = "V" if first.dimension == FORCE else "S", worded("turning.both", first.label)
        demand = self._add(
            f"demand.{stem}{BOTH}",
            marked(letter, "res"),
            worded("turning.resultant", first.label),
            first.dimension,
            (negated(second.when), first.demand),
            (negated(first.when), second.demand),
            _formula("demand", first=first.demand, second=second.demand),
        )
        capacity = self._add(
            f"capacity.{stem}{BOTH}",
            marked(letter, "R,res"),
            worded("turning.along", first.label),
            first.dimension,
            _formula("capacity", demand=demand, ratio=ratio),
        )
        self.checks.append(
            Check(first.name + BOTH, label, first.kind, demand, capacity, when, first.dimension, self._citation)
        )
