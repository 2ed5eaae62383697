"""A code: a base pack and its amendments, composed into one graph of steps."""

from collections.abc import Container
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from sendan.fields import Field
from sendan.language import Text, say
from sendan.remarks import Level
from sendan.rules.expressions.tree import Node, both
from sendan.rules.loading.name_ownership import Scope
from sendan.rules.loading.pack_files import Pack, family_of
from sendan.units.output_units import SI, chosen_system, shown_unit, working_unit
from sendan.units.registry import Dimension, Unit


class Topic(StrEnum):
    """What a check is about. The checks of a base, of an amendment and of a user's pack all count as shear."""

    SHEAR = "shear"
    BENDING = "bending"
    TORSION = "torsion"
    FAILURE_MODE = "failure_mode"


class Via(NamedTuple):
    """A work that was not read itself, and the second-hand source that was."""

    work: Text
    second_hand: Text


@dataclass(frozen=True)
class Citation:
    """Where a formula comes from. ``place`` is its key in the pack's file."""

    pack: str
    place: str
    users: bool
    source: Text
    evidence: str
    topic: Topic = Topic.SHEAR
    via: Via | None = None


@dataclass(frozen=True)
class Branch:
    """One formula of a step. It applies where ``gate``, its amendment's scope, and then ``when`` both hold."""

    value: Node
    citation: Citation
    when: Node | None = None
    gate: Node | None = None
    note: Text | None = None

    @cached_property
    def condition(self) -> Node | None:
        return both(self.gate, self.when)

    @cached_property
    def operands(self) -> tuple[Node, ...]:
        return self.value.operands()


@dataclass(frozen=True)
class Group:
    """A heading on a sheet. The steps of one that is ``aside`` are printed after the checks."""

    heading: Text
    aside: bool = False


@dataclass(frozen=True)
class Step:
    """A named value: on each row, that of the first branch that applies."""

    name: str
    symbol: str
    label: Text
    dimension: Dimension
    branches: tuple[Branch, ...]
    #: The step gives a choice its default, so its value is a word's place.
    worded: bool = False
    #: A key of its code's ``groups``.
    group: str = ""
    #: No check reads it, and only a bundled warning does.
    for_warnings: bool = False
    #: It only hands the solver a part of the section, which the sheet shows in the solver's own table.
    unprinted: bool = False
    #: It only guards another step, so a sheet gives it one short line.
    brief: bool = False
    #: No check reads it. It puts these steps and checks in the form that the code's own calculations have.
    restates: tuple[str, ...] = ()

    @property
    def hidden(self) -> bool:
        """Whether this is no result: a word, a warning's bound, a restatement, or a step kept for ``base``."""
        return self.worded or self.for_warnings or self.unprinted or bool(self.restates) or "@" in self.name

    def passes_on(self, branch: Branch) -> bool:
        """Whether a branch only hands over the schedule's own value."""
        return branch.value == Node("input", name=self.name)

    @cached_property
    def trees(self) -> tuple[Node, ...]:
        return tuple(tree for branch in self.branches for tree in (branch.condition, branch.value) if tree)

    @cached_property
    def reads(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(node.name for tree in self.trees for node in tree.operands() if node.op == "step"))


class CheckKind(StrEnum):
    STRENGTH = "strength"
    DETAILING = "detailing"
    #: It names which side of 1 its ratio is on, and fails no row.
    CLASSIFICATION = "classification"


@dataclass(frozen=True)
class Check:
    """``demand ≤ capacity`` on the rows where ``when`` holds."""

    name: str
    label: Text
    kind: CheckKind
    demand: Node
    capacity: Node
    when: Node | None
    dimension: Dimension
    citation: Citation
    topic: Topic = Topic.SHEAR
    #: A classification's two words, for a ratio up to 1 and for one above.
    classes: tuple[Text, ...] = ()


@dataclass(frozen=True)
class Remark:
    """A message for the rows where ``when`` holds: a ``fault``, a ``warning``, or a ``note`` on scope."""

    kind: Level
    when: Node | None
    message: Text
    citation: Citation
    #: A code that has a check of this name leaves the warning out.
    unless_check: str | None = None


@dataclass(frozen=True)
class Condition:
    """A condition that formulas ask by name."""

    label: Text
    holds: Node


@dataclass(frozen=True, eq=False)
class Code:
    """``steps`` are in reading order: each comes after those that it reads. ``groups`` are in print order."""

    name: str
    packs: tuple[Pack, ...]
    fields: dict[str, Field]
    steps: dict[str, Step]
    groups: dict[str, Group]
    checks: tuple[Check, ...]
    remarks: tuple[Remark, ...]
    gates: dict[str, Node | None]
    conditions: dict[str, Condition]
    cautions: tuple[Text, ...]
    system: tuple[str, str]
    fingerprint: str
    base: "Code | None"
    scope: Scope
    #: The place in ``packs`` of the base as it was named. Its parts follow it, and then the amendments.
    named_base: int

    @property
    def described(self) -> list[Pack]:
        """The base as it was named, its parts, and the amendments."""
        return [pack for pack in self.packs[self.named_base :] if not pack.is_shared]

    @property
    def title(self) -> str:
        """Its name in words: the titles of the base, its parts and the amendments."""
        return " + ".join(pack.title for pack in self.described)

    @property
    def second_hand_sources(self) -> list[str]:
        """A sentence for each second-hand source, with the works that are cited through it."""
        citations = [branch.citation for step in self.steps.values() for branch in step.branches]
        works: dict[Text, dict[str, None]] = {}
        for citation in (*citations, *(check.citation for check in self.checks)):
            if citation.via:
                works.setdefault(citation.via.second_hand, {})[str(citation.via.work)] = None
        return [say("rules.via", works=str(Text("; ", "、")).join(each), via=via) for via, each in works.items()]

    @cached_property
    def topics(self) -> tuple[Topic, ...]:
        """What its checks are about, shear first."""
        return tuple(topic for topic in Topic if any(check.topic == topic for check in self.checks))

    @property
    def family(self) -> str | None:
        return family_of((self.base or self).packs)

    @property
    def is_punching(self) -> bool:
        """Whether its packs declare that a row is a slab at a column, and not a linear member."""
        return next((pack.spec.member for pack in reversed(self.packs) if pack.spec.member), None) == "punching"

    def about(self, node: Node) -> Step | Field:
        """The step or the input that a node names."""
        return self.steps[node.name] if node.op == "step" else self.fields[node.name]

    def own(self, name: str) -> str:
        """The name under which this code reads a built-in input: a user's pack may have taken the plain one."""
        return self.scope.name(name, bundled=True)

    def symbol_of(self, name: str) -> str:
        """How this code writes a built-in input, as plain text."""
        return self.fields[self.own(name)].symbol.replace("_", "", 1).replace("'", "′")

    def shown_in(self, dimension: Dimension) -> Unit:
        """The unit in which this code's sheets work: its own, unless output units are chosen."""
        return working_unit(dimension, self.system)

    def tabled_in(self, dimension: Dimension) -> Unit:
        """The unit in a table of its working: that of results, unless its formulas are shown in a system of its own."""
        return shown_unit(dimension) if chosen_system() or self.system == SI else self.shown_in(dimension)

    @property
    def is_inch_pound(self) -> bool:
        return self.system[1] == "inch"

    @cached_property
    def restatements(self) -> tuple[str, ...]:
        """The steps that restate others. One is left out if a user's pack has changed what it restates."""
        changed = {check.name for check in self.checks if check.citation.users}
        changed |= {name for name, step in self.steps.items() if any(each.citation.users for each in step.branches)}
        return tuple(name for name, step in self.steps.items() if step.restates and changed.isdisjoint(step.restates))

    def checks_of(self, kind: CheckKind) -> list[Check]:
        return [check for check in self.checks if check.kind == kind]

    @cached_property
    def inputs_of_checks(self) -> frozenset[str]:
        """The inputs on which some verdict can turn."""
        trees = [tree for check in self.checks for tree in (check.when, check.demand, check.capacity)]
        trees += [remark.when for remark in self.remarks if remark.kind == Level.FAULT]
        nodes = [node for tree in trees if tree for node in tree.walk()]
        wanted = {node.name for node in nodes if node.op == "step"}
        for step in reversed(self.steps.values()):
            if step.name in wanted:
                wanted.update(step.reads)
                nodes += [node for tree in step.trees for node in tree.walk()]
        return frozenset(node.name for node in nodes if node.op in ("input", "given"))

    def following(self, field: str) -> set[str]:
        """The steps whose value can change with an input."""
        found: set[str] = set()
        for step in self.steps.values():
            if any(depends(tree, field, found) for tree in step.trees):
                found.add(step.name)
        return found


def marked(symbol: str, mark: str) -> str:
    return f"{symbol},{mark}" if "_" in symbol else f"{symbol}_{mark}"


def depends(tree: Node | None, field: str, steps: Container[str]) -> bool:
    """Whether a tree reads an input, itself or through one of ``steps``."""
    return tree is not None and any(
        node.name == field if node.op in ("input", "given") else node.op == "step" and node.name in steps
        for node in tree.walk()
    )
