"""Why a capacity or a demand differs between two codes: each step's share of the change.

The first code's graph is evaluated again and again, with one more step pinned to the second code's value each time,
in reading order. A step's share is what that does to the governing check, so the shares add up to the whole. A step
is switched in stages, so that what only one code adds to its formula has a share of its own. Whatever pinning cannot
reach, such as a check that only one code has, is the share of the check itself.

Each topic is explained by itself. The checks of bending and torsion differ in their units, so there it is the ratio
that is shared out.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sendan.arrays import Floats, Mask, Rows
from sendan.checks.compare.added_terms import Additions
from sendan.checks.compare.step_by_step_switch import PinnedEvaluation, StepSwitcher, measures
from sendan.checks.verdicts import Verdicts
from sendan.rules.code import Code, Topic
from sendan.rules.code_differences import without_spelling
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.tree import Node
from sendan.rules.second_direction.combined_checks import BOTH
from sendan.rules.second_direction.turned_inputs import SECOND
from sendan.units.registry import FORCE, STRESS

# In place of a branch's number.
UNUSED, AS_TYPED = -1, -2
#: In place of a step's name, the two parts of a capacity. No pack can spell these.
CONCRETE, STIRRUPS = "capacity.concrete", "capacity.stirrups"


@dataclass(frozen=True)
class StepValues:
    """A step under one code: each row's value, and the number of its branch."""

    branch: Rows
    value: Floats


@dataclass(frozen=True)
class Share:
    """``step`` is None for the share of the governing check itself, whose ``branch`` is the check's place.

    ``share`` is of the capacity, and ``demand`` of the demand. Both are NaN where the check is not of a force.
    In a topic other than shear, ``share`` is of the ratio and ``demand`` is 0. The share is NaN where only one code
    has the topic.
    """

    topic: Topic
    step: str | None
    differs: Mask
    before: StepValues
    after: StepValues
    share: Floats
    demand: Floats

    @property
    def counts(self) -> Mask:
        """The rows on which it has a share."""
        return np.asarray((self.share != 0) | (self.demand != 0))


def _side(verdicts: Verdicts, name: str, as_input: bool = False) -> StepValues:
    evaluation, usage = verdicts.evaluation, verdicts.strength_usage
    branch, value = np.full(evaluation.n, UNUSED), np.full(evaluation.n, np.nan)
    if as_input or name not in evaluation.code.steps:
        used = as_input | usage.inputs[name]
        np.copyto(branch, AS_TYPED, where=used)
        np.copyto(value, evaluation.lookup(Node("input", name=name)), where=used)
    elif (used := usage.steps[name]).any():
        for i, taken in enumerate(evaluation.chosen(name)):
            np.copyto(branch, i, where=used & taken)
        np.copyto(value, evaluation.step(name), where=used)
    return StepValues(branch, value)


def _formulas(code: Code, name: str, known: dict[object, int]) -> Rows:
    """A number for each branch's formula, alike for like formulas; then that of the input itself, and none."""
    trees = [branch.value for branch in code.steps[name].branches] if name in code.steps else []
    return np.array(
        [*(known.setdefault(without_spelling(tree), len(known)) for tree in (*trees, Node("input", name=name))), UNUSED]
    )


def shares(a: Verdicts, b: Verdicts, checked: Mask) -> list[Share]:
    """For the rows that both codes ``checked``. Only what the strength checks read can have a share.

    Both codes have the checks of one topic only.
    """
    first, second = a.evaluation.code, b.evaluation.code
    (topic,) = first.topics
    rows = checked & np.isfinite(measures(a)).all(axis=0) & np.isfinite(measures(b)).all(axis=0)
    switching, found = StepSwitcher(a, rows), []
    # An envelope's other forces, or the other face, may be the worse under the second code.
    for name, other in b.evaluation.inputs.items():
        own = a.evaluation.inputs.get(name, other)
        if own is not other and name in first.fields and name in second.fields:
            unlike = rows & (np.abs(own - other) > 0)
            if unlike.any():
                switching.read(name, other, unlike)
                share, demand = switching.gains.pop(name, np.zeros((2, len(rows))))
                sides = _side(a, name, as_input=True), _side(b, name, as_input=True)
                found.append(Share(topic, name, (share != 0) | (demand != 0), *sides, share, demand))
    # An input that only the first code makes a step of comes before all that reads it.
    names = [*(n for n in first.steps if n in second.fields and n not in second.steps), *second.steps, *first.steps]
    # The steps that only combine two directions' checks are no clause of either code.
    names = [name for name in names if not (name.startswith("ratio.") or name.endswith(BOTH))]
    for name in dict.fromkeys(names):
        if _means_the_same(first, second, name):
            _switch_step(switching, b, name)
    before_the_checks = switching.hybrid
    _switch_checks(switching, b)
    if topic == Topic.SHEAR and first.family != second.family:
        found += _concrete_and_stirrups(a, before_the_checks, b, switching.gains[None][0])

    for name in dict.fromkeys([*names, *filter(None, switching.gains)]):
        before, after, known = _side(a, name), _side(b, name), dict[object, int]()
        reworded = _formulas(first, name, known)[before.branch] != _formulas(second, name, known)[after.branch]
        share, demand = switching.gains[name]
        differs = checked & (reworded | (share != 0) | (demand != 0))
        if differs.any():
            found.append(Share(topic, name, differs, before, after, share, demand))
    # Where a check of something other than a force governs, there is no change of capacity to share out.
    share, demand = np.where(checked & ~rows, np.nan, switching.gains[None])
    if (left := (share != 0) | (demand != 0)).any():
        found.append(Share(topic, None, left, _governing(a), _governing(b), share, demand))
    return found


def _concrete_and_stirrups(a: Verdicts, switched: PinnedEvaluation, b: Verdicts, left: Floats) -> Iterator[Share]:
    """Between codes of different form, the change of capacity that is ``left`` goes to these two. It is then 0."""
    before, after, reached = (_concrete_alone(each) for each in (a.evaluation, b.evaluation, switched))
    rows = (left != 0) & np.isfinite(before + after + reached)
    of_concrete = np.where(rows, after - reached, 0)
    of_stirrups = np.where(rows & ~np.isclose(left, of_concrete, rtol=1e-9), left - of_concrete, 0)
    left[rows] = 0
    sides = {CONCRETE: (before, after), STIRRUPS: (a.capacity - before, b.capacity - after)}
    for (name, values), share in zip(sides.items(), (of_concrete, of_stirrups), strict=True):
        if share.any():
            old, new = (StepValues(np.full(len(rows), UNUSED), each) for each in values)
            yield Share(Topic.SHEAR, name, share != 0, old, new, share, np.zeros(len(rows)))


def _concrete_alone(evaluation: Evaluation) -> Floats:
    """The capacity that remains when every force and stress under the stirrups' heading is 0."""
    pins = dict(evaluation.pins) if isinstance(evaluation, PinnedEvaluation) else {}
    for step in evaluation.code.steps.values():
        if step.group.removesuffix(SECOND) == "stirrups" and step.dimension in (FORCE, STRESS):
            pins[step.name] = np.float64(0)
    return Verdicts(PinnedEvaluation(evaluation.code, evaluation.inputs, evaluation.n, pins)).capacity


def _governing(verdicts: Verdicts) -> StepValues:
    return StepValues(verdicts.governing.astype(np.intp), measures(verdicts)[0])


def one_sided(topic: Topic, a: Verdicts | None, b: Verdicts | None, checked: Mask) -> Share:
    """The share of a topic that only one of two codes checks, on the rows that have a load in it."""
    absent = StepValues(np.full(len(checked), UNUSED), np.full(len(checked), np.nan))
    before, after = (_governing(verdicts) if verdicts else absent for verdicts in (a, b))
    rows = checked & (np.fmax(before.value, after.value) > 0)
    return Share(topic, None, rows, before, after, np.where(rows, np.nan, 0), np.zeros(len(checked)))


def _means_the_same(first: Code, second: Code, name: str) -> bool:
    """Whether both codes have a name, and mean the same by it: JSCE's k1 is not EC2's."""
    own, theirs = (code.steps.get(name) or code.fields.get(name) for code in (first, second))
    if not (own and theirs) or own.dimension != theirs.dimension or "@" in name:
        return False
    if own.label == theirs.label or name not in first.steps or name not in second.steps:
        return True
    ours, others = first.steps[name].branches, second.steps[name].branches
    reads = [{node.name for branch in branches for node in branch.operands} for branches in (ours, others)]
    return bool(reads[0] & reads[1]) or any(branch.citation.users for branch in (*ours, *others))


def _dropping(additions: Additions) -> Iterator[tuple[str, Code]]:
    """Each addition's name, and the code without that addition and the earlier ones."""
    for count, name in enumerate(additions.names, 1):
        yield name, additions.without(additions.names[:count])


def _adding(additions: Additions, bare: str | None) -> Iterator[tuple[str | None, Code]]:
    """First ``bare`` and the code without any addition. Then each addition's name, and the code with it added."""
    for count, name in enumerate([bare, *additions.names]):
        yield name, additions.without(additions.names[count:])


def _switch_step(switching: StepSwitcher, b: Verdicts, name: str) -> None:
    first, second = switching.hybrid.code, b.evaluation.code
    target = _side(b, name).value
    moved = switching.moves(name, target)
    if not moved.any():
        return
    for credit, code in _dropping(Additions(first, second, name)):
        switching.pin(name, switching.reworded(code).step(name), moved, credit)
    additions = Additions(second, first, name)
    if not additions.names:
        switching.pin(name, target, moved, name)
        return
    for added, code in _adding(additions, name):
        switching.pin(name, PinnedEvaluation.after(b.evaluation, code, None, {}).step(name), moved, added or name)


def _switch_checks(switching: StepSwitcher, b: Verdicts) -> None:
    first, second = switching.hybrid.code, b.evaluation.code
    for dropped, code in _dropping(Additions(first, second, None)):
        switching.reach(Verdicts(switching.reworded(code)), dropped)
    for added, code in _adding(Additions(second, first, None), None):
        switching.reach(Verdicts(PinnedEvaluation.after(b.evaluation, code, None, {})), added)
