"""What stands for each input in the second direction, from ``turned_section.toml``."""

import tomllib
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from sendan.fields import TWIN, Field, member_fields, parameter_twins, second_shears
from sendan.language import Text, in_both
from sendan.rules.code import Branch, Citation, Code, Step, marked
from sendan.rules.expressions.parse import parse
from sendan.rules.expressions.tree import Node
from sendan.rules.loading.schema import CaseSpec, StepSpec
from sendan.rules.second_direction.simplified_conditions import ALWAYS, NEVER, all_of
from sendan.units.registry import ANGLE, NUMBER, STRESS, unit

#: Ends the name of whatever belongs to the second direction. No pack can spell such a name.
SECOND = ".2"
#: Ends the name of a step that works out what the turned section gives the code.
TURNED = ".turned"
# In a formula of the file, starts the name of an input as the second direction has it.
_DERIVED = "turned_"
_WITHOUT_DIRECTION = (NUMBER, STRESS, ANGLE)


@cache
def provisions() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "turned_section.toml").read_text(encoding="utf-8"))


def worded(key: str, words: Text, **values: object) -> Text:
    """A message round some words, each in its own language."""
    return Text(in_both(key, words=words.en, **values).en, in_both(key, words=words.ja, **values).ja)


def _filled(item: Any, words: dict[str, str]) -> Any:
    if isinstance(item, dict):
        return {key: _filled(value, words) for key, value in item.items()}
    return [_filled(each, words) for each in item] if isinstance(item, list) else item.format_map(words)


@cache
def _helpers() -> dict[str, StepSpec]:
    """The file's own steps. One with ``faces`` is a pattern for several."""
    return {
        name.format_map(words): StepSpec(**_filled({key: spec[key] for key in spec if key != "faces"}, words))
        for name, spec in provisions()["steps"].items()
        for words in spec.get("faces", [{}])
    }


class TurnedInputs:
    """``steps`` and ``fields`` gain what is asked for. A withheld input becomes a field that no schedule has."""

    def __init__(self, code: Code) -> None:
        self._code = code
        self.fields = dict(code.fields)
        self.steps: dict[str, Step] = {}
        #: The inputs that were asked for and may hold for the first direction only, with nothing to say if they do.
        self.unsure: dict[str, None] = {}
        self.citation = Citation(code.name, "turning", False, Text(**provisions()["source"]), "assumption")
        self._derived = {self._code.own(name): name for name in provisions()["inputs"]}
        self._withheld = set(map(code.own, provisions()["withheld"]))
        self._shared = set(map(code.own, provisions()["shared"]))
        self._only = {code.own(name): holds for name, holds in provisions()["only"].items()}
        pairs = [[self._code.own(name) for name in pair] for pair in provisions()["swapped"]]
        pairs += map(list, parameter_twins(code.fields).items())
        self._swapped = {one: other for pair in pairs for one, other in (pair, pair[::-1])}

    def value(self, name: str) -> Node:
        if name in self._derived:
            return self._derived_step(self._derived[name])
        if name in self._withheld:
            field = self.fields[name]
            label = worded("turning.second", field.label)
            self.fields[name + SECOND] = replace(
                field, name=name + SECOND, symbol=marked(field.symbol, "2"), label=label
            )
            return Node("input", name=name + SECOND)
        return Node("input", name=self._counterpart(name))

    def given(self, name: str) -> Node:
        if name in self._derived:
            text = provisions()["inputs"][self._derived[name]].get("given")
            return self.formula(text) if text else ALWAYS
        if name in self._withheld:
            return NEVER
        only = self.formula(self._only[name]) if name in self._only else None
        return all_of(Node("given", name=self._counterpart(name)), only)

    def applies(self) -> Node:
        """Whether a row has a second direction."""
        by_packs = (provisions()["applies_by_pack"].format(force=name) for name in second_shears(self.fields)[1:])
        return self.formula(" or ".join([provisions()["applies"], *by_packs]))

    def twin(self, name: str) -> str | None:
        """The pack's own input that gives another's value for the second direction."""
        twin = self.fields.get(name + TWIN)
        return twin.name if twin and twin.dimension == self.fields[name].dimension and not twin.choices else None

    def _counterpart(self, name: str) -> str:
        field = self.fields[name]
        if name in self._swapped:
            return self._swapped[name]
        if name not in self._shared and field.role != "parameter" and field.dimension not in _WITHOUT_DIRECTION:
            self.unsure[name] = None
        return self.twin(name) or name

    def formula(self, text: str) -> Node:
        return parse(text).mapped(self._resolved)

    def _resolved(self, node: Node) -> Node:
        if node.op not in ("name", "given", "base"):
            return node
        if node.name in _helpers():
            return self._step(node.name + TURNED, _helpers()[node.name], None)
        if node.name.startswith(_DERIVED):
            return self._derived_step(node.name.removeprefix(_DERIVED))
        name = self._code.own(node.name)
        if node.op == "base" and name in self._code.steps:
            # A user's change to the value is made by that step's copy, and must not be made here too.
            return Node("step", name=f"{name}@0" if f"{name}@0" in self._code.steps else name)
        if name not in self.fields:  # one that packs cannot read
            flag = Field(name, name, in_both("turning.turned"), unit(""), role="aside", built=True)
            self.fields[name] = member_fields().get(name, flag)
        return Node("given" if node.op == "given" else "input", name=name)

    def _derived_step(self, name: str) -> Node:
        """Where the code has a step of the input's name, that step's copy gets the plainer name."""
        own = self._code.own(name)
        spec = StepSpec(**{key: item for key, item in provisions()["inputs"][name].items() if key != "given"})
        return self._step(own + (TURNED if own in self._code.steps else SECOND), spec, self.fields[own])

    def _step(self, name: str, spec: StepSpec, field: Field | None) -> Node:
        if name not in self.steps:
            branches = tuple(
                Branch(
                    self.formula(case.value),
                    self.citation,
                    self.formula(case.when) if case.when else None,
                    note=note.text if (note := case.note or spec.note) else None,
                )
                for case in spec.cases or [CaseSpec(value=spec.value or "")]
            )
            if field:
                about = marked(field.symbol, "2"), worded("turning.second", field.label), field.dimension
            else:
                assert spec.symbol and spec.label
                about = spec.symbol, spec.label.text, unit(spec.unit or "").dimension
            self.steps[name] = Step(name, *about, branches, group="section" + SECOND)
        return Node("step", name=name)
