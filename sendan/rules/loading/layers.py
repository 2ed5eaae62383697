"""Laying one pack's inputs, steps, checks and remarks over those of the packs before it."""

import keyword
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import pairwise

from sendan.errors import SendanError
from sendan.fields import Field, member_fields, rule_fields
from sendan.language import Text, brief, did_you_mean, in_both, say
from sendan.remarks import Level
from sendan.rules.code import Branch, Check, CheckKind, Citation, Condition, Remark, Step, Topic, Via
from sendan.rules.expressions.interpolation import Beyond, Interpolation
from sendan.rules.expressions.parse import parse
from sendan.rules.expressions.tree import Node, both, own_name
from sendan.rules.loading.name_ownership import Scope
from sendan.rules.loading.pack_files import Pack, parts_for
from sendan.rules.loading.pack_inputs import field_of, refuse_as_number, unit_of, word_node
from sendan.rules.loading.released_names import released
from sendan.rules.loading.repeated_steps import Repeat
from sendan.rules.loading.schema import (
    MAX_POINTS,
    CaseSpec,
    CheckSpec,
    Cited,
    InputSpec,
    NotationSpec,
    RepeatSpec,
    SourceSpec,
    StepSpec,
    WarningSpec,
    Words,
)
from sendan.rules.loading.step_groups import StepGroups
from sendan.units.registry import NUMBER, Dimension, describe, with_powers


@contextmanager
def blaming(pack: str, place: str) -> Iterator[None]:
    """Name the file and the key in any mistake found inside."""
    try:
        yield
    except SendanError as error:
        raise SendanError(f"{pack}, {place}: {error}") from None


def _text(words: Words | None, otherwise: Text) -> Text:
    return words.text if words else otherwise


def _only_where_empty(name: str, branch: Branch, earlier: list[Branch]) -> bool:
    """Whether a branch plainly cannot be reached by a row that gives the input ``name``."""
    given = Node("given", name=name)
    tests = branch.when.args if branch.when and branch.when.op == "and" else (branch.when,)
    return Node("not", (given,)) in tests or any(each.when == given for each in earlier)


def _refuse_private_keys(pack: Pack) -> None:
    """Some keys are for the bundled packs only, so that they can still change."""
    spec = pack.spec
    private = ("conditions", "includes", "tension_positive", "optional_factors", "points", "over", "topic")
    found = [key for key in private if getattr(spec, key)]
    found += [
        f"steps.{name}.{key}"
        for name, step in spec.steps.items()
        for key in ("repeats", "printed", "brief", "restates")
        if key in step.model_fields_set
    ]
    found += [f"checks.{name}.classes" for name, check in spec.checks.items() if check.classes]
    if found:
        raise SendanError(say("rules.unknown_key", name=pack.name, place=found[0]))


def _with_part_to_add(warning: WarningSpec, base: str) -> Words:
    """A warning that a part's check would end names that part."""
    if (part := warning.unless_check) is None:
        return warning.message
    advice = in_both("rules.add_part" if part in parts_for(base) else "rules.part_unavailable", part=part)
    return Words(en=f"{warning.message.en} {advice.en}", ja=warning.message.ja + advice.ja)


def _dimension(name: str, spec: StepSpec, known: Step | Field | None) -> Dimension:
    """An override must keep the dimension of the step or the input that it replaces."""
    dimension = unit_of(spec.unit).dimension if spec.unit is not None else known.dimension if known else NUMBER
    if known and dimension != known.dimension:
        raise SendanError(say("rules.unit_changed", name=name, unit=describe(known.dimension)))
    return dimension


class Layers:
    """The definitions so far. Their names are resolved only once every pack is laid."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        built_in = (scope.input(field, bundled=True) for field in rule_fields().values())
        self.fields = {field.name: field for field in built_in}
        self.steps: dict[str, Step] = {}
        self.groups = StepGroups()
        self.checks: list[Check] = []
        self.remarks: list[Remark] = []
        self.gates: dict[str, Node | None] = {}
        self.conditions: dict[str, Condition] = {}
        self.users_new_steps: set[str] = set()
        self.repeats: dict[str, Repeat] = {}
        # The steps of the first pack that stand for an input: they give its column from the forms of a built member.
        self._columns: dict[str, Step] = {}
        self._sources: dict[str, SourceSpec] = {}
        self._count = 0

    def lay(self, pack: Pack, amendment: bool, base: str) -> None:
        """The shared parts go by the name of the ``base`` that they are part of."""
        spec, self._name = pack.spec, base if pack.is_shared else pack.name
        self._pack, self._bundled, self._before = pack, pack.path is None, dict(self.steps)
        self._count += 1
        self._sources |= spec.sources
        self._gate = self.gates.get(spec.extends or "") if amendment else None
        if pack.path:
            _refuse_private_keys(pack)
        for name, named in spec.conditions.items():
            self.conditions[name] = Condition(named.label.text, Node("and", (self._test(named.holds),), name=name))
        self._lay_scope(amendment)
        for name, group in spec.groups.items():
            with blaming(pack.name, f"groups.{name}"):
                self.groups.declare(name, group)
        for name, column in spec.inputs.items():
            if column.under_water is not None and pack.path:
                raise SendanError(say("rules.unknown_key", name=pack.name, place=f"inputs.{name}.under_water"))
            with blaming(pack.name, f"inputs.{name}"):
                self._lay_input(name, column)
        for name, notation in spec.notation.items():
            with blaming(pack.name, f"notation.{name}"):
                self._lay_notation(self._scope.name(name, self._bundled), notation)
        for name, (low, high) in spec.ranges.items():
            with blaming(pack.name, f"ranges.{name}"):
                self._lay_range(self._scope.name(name, self._bundled), low, high)
        for name, step in spec.steps.items():
            with blaming(pack.name, f"steps.{name}"):
                self._lay_step(name, step, f"steps.{name}")
        for name, check in spec.checks.items():
            with blaming(pack.name, f"checks.{name}"):
                self._lay_check(self._scope.check_name(name, self._bundled), check)
        self._lay_remarks(pack, base)
        if self._count == 1:
            self._columns = {name: step for name, step in self.steps.items() if name in released().fields}

    def _lay_remarks(self, pack: Pack, base: str) -> None:
        """What a pack requires of a row, and what it warns of."""
        for i, need in enumerate(pack.spec.requires, 1):
            with blaming(pack.name, f"requires.{i}"):
                self._remark(Level.FAULT, Node("not", (self._test(need.holds),)), need.otherwise, f"requires.{i}")
        for i, warning in enumerate(pack.spec.warnings, 1):
            with blaming(pack.name, f"warnings.{i}"):
                when = self._test(warning.when) if warning.when else None
                message = _with_part_to_add(warning, base) if self._bundled else warning.message
                self._remark(Level.WARNING, when, message, f"warnings.{i}", warning.unless_check)

    def _lay_scope(self, amendment: bool) -> None:
        """Outside its scope an amendment stands aside; a base has nothing beneath it, so the row is refused."""
        for i, limit in enumerate(self._pack.spec.scope, 1):
            with blaming(self._pack.name, f"scope.{i}"):
                holds = self._test(limit.holds)
            self._remark(Level.NOTE if amendment else Level.FAULT, Node("not", (holds,)), limit.otherwise, f"scope.{i}")
            if amendment:
                self._gate = Node("and", (*self._gate.args, holds) if self._gate else (holds,))
        if amendment:
            self.gates[self._pack.name] = self._gate

    def _remark(
        self, kind: Level, when: Node | None, message: Words, place: str, unless_check: str | None = None
    ) -> None:
        self.remarks.append(Remark(kind, both(self._gate, when), message.text, self._cite(place), unless_check))

    def _cite(self, place: str, *cited: Cited) -> Citation:
        """The most particular source and evidence given: a case's, its step's, that source's, or the pack's."""
        pack = self._pack
        source = next((item.source for item in cited if item.source), pack.spec.source)
        source = source and self._sources.get(source.en, source)
        text = work = _text(source, Text(pack.name, pack.name))
        if clause := next((item.clause for item in cited if item.clause or item.source), None):
            text = Text(f"{text.en}, {clause.text.en}", f"{text.ja} {clause.text.ja}")
        evidence = next((item.evidence for item in (*cited, source, pack.spec) if item and item.evidence), "assumption")
        via = Via(work, source.via.text) if source and source.via else None
        return Citation(
            self._name, place, pack.path is not None, text, evidence, Topic(pack.spec.topic or Topic.SHEAR), via
        )

    def _parse(self, text: str) -> Node:
        return parse(text).mapped(self._scoped)

    def _test(self, text: str) -> Node:
        """A name that stands where a condition should is a named condition, whatever else has that name."""

        def expanded(node: Node) -> Node:
            if node.op in ("and", "or", "not"):
                return node.with_args(tuple(map(expanded, node.args)))
            if node.op == "name" and node.name in self.conditions:
                return self.conditions[node.name].holds
            return node.mapped(self._scoped)

        return expanded(parse(text))

    def _scoped(self, node: Node) -> Node:
        if node.op not in ("name", "given", "base", "column"):
            return node
        name = self._scope.name(node.name, self._bundled)
        if node.op == "given" and not self._bundled and name in self._columns and not self.fields[name].force:
            return Node("or", (node, *(branch.when for branch in self._columns[name].branches if branch.when)))
        if node.op == "base":
            return self._keep_base(name)
        return node if name == node.name else replace(node, name=name)

    def _over_column(self, name: str, branch: Branch) -> Branch:
        """In a user's step for As, ``As`` is the tension steel in whichever form the schedule gives it."""
        hidden = f"{name}@0"

        def completed(node: Node) -> Node:
            if node != Node("name", name=name):
                return node
            self._hide(self._columns[name], hidden)
            return Node("name", name=hidden)

        when, gate = (tree and tree.mapped(completed) for tree in (branch.when, branch.gate))
        return replace(branch, value=branch.value.mapped(completed), when=when, gate=gate)

    def _keep_base(self, name: str) -> Node:
        refuse_as_number(self.fields.get(name))
        if name not in self._before:
            raise SendanError(say("rules.no_base_step", name=brief(name)) + did_you_mean(name, self._before))
        hidden = f"{name}@{self._count}"
        self._hide(self._before[name], hidden)
        return Node("name", name=hidden)

    def _hide(self, step: Step, hidden: str) -> None:
        symbol = step.symbol + (",0" if "_" in step.symbol else "_0")
        self.steps[hidden] = replace(step, name=hidden, symbol=symbol, group="")  # it goes with the step that reads it

    def _claim(self, name: str) -> None:
        aside = name in member_fields() and member_fields()[name].role == "aside" and name not in self._scope.own
        if name in released().reserved or keyword.iskeyword(name) or aside:
            raise SendanError(say("rules.reserved", name=name))

    def _lay_input(self, typed: str, spec: InputSpec) -> None:
        name = self._scope.name(typed, self._bundled)
        self._claim(name)
        if name in self.fields or name in self.steps:
            raise SendanError(say("rules.input_exists", name=typed))
        field = field_of(typed, spec, self._bundled)
        self.fields[name] = self._scope.input(field, self._bundled)
        if spec.default is not None:
            bare = field.unit.text and parse(spec.default).op == "number"
            formula = f"{spec.default} * ({with_powers(field.unit.text)})" if bare else spec.default
            self._lay_step(typed, StepSpec(default=formula), f"inputs.{typed}")

    def _input(self, name: str) -> Field:
        if name not in self.fields:
            raise SendanError(say("rules.not_an_input", name=brief(name)) + did_you_mean(name, self.fields))
        return self.fields[name]

    def _lay_notation(self, name: str, spec: NotationSpec) -> None:
        """A step that stands for the input is written in the same way."""
        field = self._input(name)
        self.fields[name] = replace(field, symbol=spec.symbol or field.symbol, label=_text(spec.label, field.label))
        for steps in (self.steps, self._columns):
            if step := steps.get(name):
                steps[name] = replace(step, symbol=spec.symbol or step.symbol, label=_text(spec.label, step.label))

    def _lay_range(self, name: str, low: float, high: float) -> None:
        field = self._input(name)
        refuse_as_number(field)
        if low >= high:
            raise SendanError(say("rules.bad_range"))
        self.fields[name] = replace(field, low=low * field.unit.factor, high=high * field.unit.factor)

    def _refuse_misplaced_step(self, name: str, spec: StepSpec) -> None:
        """A step may not give a number to a choice, or override what does not exist."""
        field = self.fields.get(name)
        if field and (not field.of_a_pack or spec.default is None):
            refuse_as_number(field)  # a pack's own choice may be given a default, and nothing else
        if spec.override and not (field or name in self.steps):
            raise SendanError(say("rules.nothing_to_override", name=name) + did_you_mean(name, self.steps))

    def _lay_step(self, typed: str, spec: StepSpec, place: str) -> None:
        name = self._scope.name(typed, self._bundled)
        self._claim(name)
        field, old = self.fields.get(name), self.steps.get(name)
        known = old or field
        self._refuse_misplaced_step(name, spec)
        dimension = _dimension(name, spec, known)
        if spec.repeats:  # until it is linked, it stands as the step that it repeats
            self.repeats[name] = self._repeat(spec.repeats)
            spec = spec.model_copy(update={"value": spec.repeats.step})
        branches = self._branches(typed, spec, dimension, place)
        if branches and not spec.repeats and name in self.repeats:
            raise SendanError(say("rules.repeat_overridden", name=typed, other=self.repeats[name].target))
        if not self._bundled:
            branches = self._as_users_own(name, spec, branches)
        if old is None and self._pack.path:
            self.users_new_steps.add(name)
        self.steps[name] = Step(
            name,
            spec.symbol or (known.symbol if known else typed),
            _text(spec.label, known.label if known else Text(name, name)),
            dimension,
            self._over_the_old(name, branches, old) if branches else self._cited_again(name, spec, place, old),
            worded=bool(field and field.choices),
            group=self.groups.known(spec.group) if spec.group else old.group if old else "",
            unprinted=_is_unprinted(spec, old, has_formulas=bool(branches)),
            brief=spec.brief or bool(old and old.brief and self._bundled),
            restates=tuple(self._scope.name(each, bundled=True) for each in spec.restates),
        )

    def _repeat(self, spec: RepeatSpec) -> Repeat:
        own = partial(self._scope.name, bundled=True)
        replacing = {own(name): self._parse(formula) for name, formula in spec.replacing.items()}
        return Repeat(own(spec.step), replacing, spec.suffix, spec.mark, spec.words.text)

    def _as_users_own(self, name: str, spec: StepSpec, branches: list[Branch]) -> list[Branch]:
        """A user's step for an input must hold in every form in which a schedule can give that input."""
        if name in self._columns:
            branches = [self._over_column(name, branch) for branch in branches]
        if name in ("Aw", "Aw_eff") and spec.default is None and name not in self._scope.own:
            self._require_spacing(name, branches)
        return branches

    def _over_the_old(self, name: str, branches: list[Branch], old: Step | None) -> tuple[Branch, ...]:
        """Where no new case applies, the earlier step stands, or else the schedule's own value."""
        self._warn_of_losses(name, branches, old)
        if branches[-1].condition and old:
            return (*branches, *old.branches)
        if branches[-1].condition and name in self.fields:
            return (*branches, Branch(Node("input", name=name), branches[-1].citation))
        return tuple(branches)

    def _cited_again(self, name: str, spec: StepSpec, place: str, old: Step | None) -> tuple[Branch, ...]:
        """A step with no formula keeps the earlier one, under any new citation."""
        if old is None:
            raise SendanError(say("rules.no_formula") + did_you_mean(name, self.steps))
        is_cited = spec.source or spec.evidence or spec.clause
        return tuple(replace(each, citation=self._cite(place, spec)) if is_cited else each for each in old.branches)

    def _require_spacing(self, name: str, branches: list[Branch]) -> None:
        """Stirrups that are only a ratio have no area, so the codes' formulas would pass over a change to it."""
        for branch in branches[:1]:
            when = both(self.conditions["unspaced"].holds, branch.gate)
            self.remarks.append(Remark(Level.FAULT, when, in_both("rules.needs_spacing", name=name), branch.citation))

    def _warn_of_losses(self, name: str, branches: list[Branch], old: Step | None) -> None:
        """Say so on each row where these branches discard a user's formula, or a value typed in the schedule."""
        users = next((branch.citation for branch in (old.branches if old else ()) if branch.citation.users), None)
        reached: Node | None = None
        for place, branch in enumerate(branches):
            reads = {own_name(node.name) for node in branch.value.walk()}
            applies = both(reached, branch.condition)
            if users and name not in reads:
                said = in_both("rules.replaces_step", name=name, pack=users.pack)
                self.remarks.append(Remark(Level.WARNING, applies, said, branch.citation))
            fills_gaps = _only_where_empty(name, branch, branches[:place])
            if branch.citation.users and name in self.fields and name not in reads and not fills_gaps:
                differs = both(
                    Node("given", name=name), Node("!=", (Node("input", name=name), Node("name", name=name)))
                )
                said = in_both("rules.replaces_input", name=name)
                self.remarks.append(Remark(Level.WARNING, both(applies, differs), said, branch.citation))
            reached = both(reached, Node("not", (branch.condition,))) if branch.condition else reached

    def _branches(self, name: str, spec: StepSpec, dimension: Dimension, place: str) -> list[Branch]:
        if sum(part is not None for part in (spec.value, spec.table, spec.default, spec.cases)) > 1:
            raise SendanError(say("rules.one_formula"))
        cases = spec.cases or []
        if spec.value is not None or spec.table:
            cases = [CaseSpec(value=spec.value or "", table=spec.table)]
        elif spec.default is not None:
            if self._scope.name(name, self._bundled) not in self.fields:
                raise SendanError(say("rules.default_needs_input", name=name) + did_you_mean(name, self.fields))
            if (field := self.fields[self._scope.name(name, self._bundled)]).choices:
                return self._default_word(field, word_node(field, spec.default), spec, place)
            cases = [CaseSpec(when=f"given({name})", value=name), CaseSpec(value=spec.default)]
        if any(case.when is None for case in cases[:-1]):
            raise SendanError(say("rules.unreachable_case"))
        return [
            Branch(
                self._value(case, spec.unit, dimension),
                self._cite(place, case, spec),
                self._test(case.when) if case.when else None,
                self._gate,
                note.text if (note := case.note or spec.note) else None,
            )
            for case in cases
        ]

    def _value(self, case: CaseSpec, unit: str | None, dimension: Dimension) -> Node:
        """A case's formula or table, in a step of some ``unit`` and ``dimension``."""
        if bool(case.value) == bool(case.table):
            raise SendanError(say("rules.value_or_table"))
        if not (spec := case.table):
            return self._parse(case.value)
        if unit is None and dimension != NUMBER:
            raise SendanError(say("rules.table_needs_unit"))
        listed = self._pack.spec.points.get(spec.points) if isinstance(spec.points, str) else spec.points
        if listed is None:
            raise SendanError(say("rules.bad_points", name="table", place="points", limit=MAX_POINTS))
        points = tuple((x, y) for x, y in listed)
        for (x, _), (following, _) in pairwise(points):
            if following - x <= max(1e-9 * abs(x), 1e-100):
                raise SendanError(say("rules.table_order", x=brief(x), following=brief(following)))
        ends = Beyond(spec.below), Beyond(spec.above)
        table = Interpolation(points, unit_of(spec.unit), unit_of(unit or ""), *ends, of=spec.of)
        return Node("table", (self._parse(spec.of),), table=table)

    def _default_word(self, field: Field, word: Node, spec: StepSpec, place: str) -> list[Branch]:
        default = Branch(word, self._cite(place, spec), gate=self._gate, note=spec.note.text if spec.note else None)
        return [replace(default, value=Node("input", name=field.name), when=Node("given", name=field.name)), default]

    def _lay_check(self, name: str, spec: CheckSpec) -> None:
        """A check replaces an earlier one of its name only on the rows where it applies itself."""
        demand, capacity = self._parse(spec.demand), self._parse(spec.capacity)
        when = both(self._gate, self._test(spec.when) if spec.when else None)
        earlier = [check for check in self.checks if check.name == name]
        if spec.override and not earlier:
            known = [check.name for check in self.checks]
            raise SendanError(say("rules.nothing_to_override", name=name) + did_you_mean(name, known))
        label, kind = (
            (earlier[0].label, earlier[0].kind)
            if earlier
            else (
                Text(name, name),
                CheckKind.CLASSIFICATION if spec.classes else CheckKind(spec.kind or CheckKind.STRENGTH),
            )
        )
        if spec.kind not in (None, kind):
            raise SendanError(say("rules.kind_changed", name=name, kind=kind))
        kept = [
            replace(check, when=both(Node("not", (when,)), check.when)) if when and check.name == name else check
            for check in self.checks
            if when or check.name != name
        ]
        citation = self._cite(f"checks.{name}", spec)
        topic = earlier[0].topic if earlier else citation.topic
        classes = earlier[0].classes if earlier else tuple(words.text for words in spec.classes or ())
        added = Check(name, _text(spec.label, label), kind, demand, capacity, when, NUMBER, citation, topic, classes)
        self.checks = [*kept, added]


def _is_unprinted(spec: StepSpec, old: Step | None, has_formulas: bool) -> bool:
    """A step that keeps its old formulas is printed as before, unless the pack says otherwise."""
    return old.unprinted if old and not has_formulas and "printed" not in spec.model_fields_set else not spec.printed
