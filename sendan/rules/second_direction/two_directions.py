"""From a code to the same code with a second direction. No formula is written again: each is copied as a tree."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from sendan.fields import TWIN
from sendan.language import in_both
from sendan.remarks import Level
from sendan.rules.code import Check, CheckKind, Code, Group, Remark, Step, Topic, depends
from sendan.rules.expressions.tree import Node
from sendan.rules.second_direction.combined_checks import BOTH, Combiner, Pair
from sendan.rules.second_direction.copied_steps import StepCopier
from sendan.rules.second_direction.simplified_conditions import NEVER, all_of, negated
from sendan.rules.second_direction.turned_inputs import SECOND, TurnedInputs, provisions, worded

# Bending has rules of its own for two directions.
_TURNED_TOPICS = (Topic.SHEAR, Topic.TORSION)


@lru_cache(maxsize=64)
def with_second_direction(code: Code) -> Code:
    """Rows with no second direction get just what ``code`` gives them."""
    inputs = TurnedInputs(code)
    copier, applies = StepCopier(code, inputs), inputs.applies()
    turned = [check for check in code.checks if check.topic in _TURNED_TOPICS]
    on_columns = all_of(applies, inputs.formula(provisions()["detailed"]))
    where = {Topic.SHEAR: applies, Topic.TORSION: on_columns}
    pairs = [Pair(check, _copy(check, copier)) for check in turned if check.kind == CheckKind.STRENGTH]
    refusals = list(_refusals_for_unsure_inputs(inputs, applies))  # only what the strength checks read can stop a row
    pairs += [Pair(check, _copy(check, copier)) for check in turned if check.kind == CheckKind.DETAILING]
    copies = [
        replace(copy, when=all_of(where[copy.topic] if copy.kind == CheckKind.STRENGTH else on_columns, copy.when))
        for copy in (pair.second for pair in pairs if _is_new(pair))
    ]
    following = code.following("Vd")
    combiner = Combiner([pair for pair in pairs if _is_of_shear(pair.first, following)], applies, inputs.citation)
    remarks = [*code.remarks, *_remarks(code, copier, where), *refusals]
    added = inputs.steps | copier.steps | combiner.steps
    remarks += _refusals_for_missing_inputs([pair.second for pair in pairs], added, code, inputs, applies)
    checks = sorted([*code.checks, *copies, *combiner.checks], key=lambda check: check.kind != CheckKind.STRENGTH)
    trees = [tree for check in checks for tree in (check.capacity, check.demand, check.when)]
    return replace(
        code,
        fields=inputs.fields,
        steps=code.steps | _in_reading_order([*trees, *(remark.when for remark in remarks)], added),
        groups=_groups(code),
        checks=tuple(checks),
        remarks=tuple(remarks),
        base=code.base and with_second_direction(code.base),
    )


def _groups(code: Code) -> dict[str, Group]:
    """The main line of each direction, then both together, and then the side calculations of each."""
    seconds = {
        name + SECOND: replace(group, heading=worded("turning.second", group.heading))
        for name, group in code.groups.items()
    }
    every = code.groups | seconds | {BOTH: Group(in_both("working.both_directions"))}
    return dict(sorted(every.items(), key=lambda item: item[1].aside))


def _copy(check: Check, copier: StepCopier) -> Check:
    when = copier.condition(check.when)
    named = replace(check, name=check.name + SECOND, label=worded("turning.second", check.label), when=when)
    return (
        named
        if when == NEVER
        else replace(named, demand=copier.value(check.demand), capacity=copier.value(check.capacity))
    )


def _is_new(pair: Pair) -> bool:
    first, second = ((all_of(check.when), check.demand, check.capacity) for check in pair)
    return pair.second.when != NEVER and first != second


def _is_of_shear(check: Check, following: set[str]) -> bool:
    """Any other check, such as a user's limit on axial stress, is made in each direction apart."""
    return (check.kind, check.topic) == (CheckKind.STRENGTH, Topic.SHEAR) and any(
        depends(t, "Vd", following) for t in (check.demand, check.capacity)
    )


def _remarks(code: Code, copier: StepCopier, where: Mapping[Topic, Node]) -> Iterator[Remark]:
    """What the code has to say of the second direction, and has not said of the first."""
    for remark in (each for each in code.remarks if each.citation.topic in _TURNED_TOPICS):
        when = copier.condition(remark.when)
        if when not in (NEVER, all_of(remark.when)):
            message = worded("turning.remark", remark.message)
            applies = where[remark.citation.topic]
            yield replace(remark, when=all_of(applies, when, negated(remark.when)), message=message)


def _refusals_for_unsure_inputs(inputs: TurnedInputs, applies: Node) -> Iterator[Remark]:
    """A size or a force of a user's own may be either direction's, so it is never carried over on trust."""
    for name in inputs.unsure:
        twin = inputs.twin(name)
        when = all_of(applies, Node("given", name=name), (twin and negated(Node("given", name=twin))) or None)
        key = "turning.no_twin_value" if twin else "turning.no_twin"
        yield Remark(Level.FAULT, when, in_both(key, name=name, twin=name + TWIN), inputs.citation)


def _refusals_for_missing_inputs(
    copies: list[Check], added: Mapping[str, Step], code: Code, inputs: TurnedInputs, applies: Node
) -> list[Remark]:
    """The refusals of a code that cannot do without an input that holds for the first direction only."""
    known: dict[str, set[str]] = {}

    def needs(*trees: Node) -> set[str]:
        found: set[str] = set()
        for node in (node for tree in trees for node in tree.operands()):
            if node.op == "input" and node.name.endswith(SECOND) and node.name not in code.fields:
                found.add(node.name.removesuffix(SECOND))
            elif node.op == "step" and node.name in added:
                if node.name not in known:
                    known[node.name] = set.intersection(*(needs(each.value) for each in added[node.name].branches))
                found |= known[node.name]
        return found

    wanted = dict.fromkeys(
        (name, check.when)
        for check in copies
        if check.kind == CheckKind.STRENGTH and check.when != NEVER
        for name in sorted(needs(check.demand, check.capacity))
    )
    return [
        Remark(
            Level.FAULT,
            all_of(applies, when),
            worded("turning.wanted", code.fields[name].label, name=name),
            inputs.citation,
        )
        for name, when in wanted
    ]


def _in_reading_order(trees: list[Node | None], added: Mapping[str, Step]) -> dict[str, Step]:
    """Those of the added steps that some trees read, each after those that it reads itself."""
    ordered: dict[str, Step] = {}

    def visit(name: str) -> None:
        if name in added and name not in ordered:
            for read in added[name].reads:
                visit(read)
            ordered[name] = added[name]

    for node in (node for tree in trees if tree for node in tree.operands() if node.op == "step"):
        visit(node.name)
    return ordered
