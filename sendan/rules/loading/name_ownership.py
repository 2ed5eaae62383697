"""Keeping the names in users' packs apart from those that Sendan has gained since ``format = 1`` was fixed.

A user's pack may have used any such name for something else. Where it defines one as its own, the bundled input, step
or check goes by ``name.code``, which no pack can spell, and the bundled formulas read that.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import Text
from sendan.rules.expressions.parse import parse
from sendan.rules.expressions.tree import Node
from sendan.rules.loading.pack_files import Pack
from sendan.rules.loading.released_names import released
from sendan.rules.loading.schema import PackSpec, StepSpec


def qualified(name: str) -> str:
    return f"{name}.code"


@dataclass(frozen=True)
class Scope:
    """Whose each name is, in one code.

    ``own`` gives the user's pack that defines each input or step of its own, and ``read`` is all that users' formulas
    name. ``foreign`` inputs belong to another code's pack, which has taken that column of the same schedule.
    """

    own: Mapping[str, Pack]
    own_checks: frozenset[str]
    read: frozenset[str]
    foreign: Mapping[str, Field] = field(default_factory=dict)

    def name(self, typed: str, bundled: bool) -> str:
        """The input or step that a pack means by a name."""
        return qualified(typed) if typed in self.foreign or (bundled and typed in self.own) else typed

    def check_name(self, typed: str, bundled: bool) -> str:
        return qualified(typed) if bundled and typed in self.own_checks else typed

    def input(self, about: Field, bundled: bool) -> Field:
        """An input that has had to give up its name gives up the headers that went with it too."""
        name = self.name(about.name, bundled)
        if name == about.name:
            return about
        label = Text(*(f"{words} ({name})" for words in about.label))
        return replace(about, name=name, label=label, aliases=(), notation="", force=False)


def scope_of(packs: Sequence[Pack]) -> Scope:
    """A name that was not released is the user's own wherever the release could have read it so.

    The first of the users' packs to define a name settles it.
    """
    users = [pack for pack in packs if pack.path]
    mentions = [_Mention(place, *found) for place, pack in enumerate(users) for found in _names_in(pack.spec)]
    read = frozenset(mention.node.name for mention in mentions if mention.node.op == "name")
    settled, settled_checks = released().values_in(packs), released().checks_in(packs)
    own: dict[str, Pack] = {}
    own_checks: set[str] = set()
    for place, pack in enumerate(users):
        spec = pack.spec
        own |= {name: pack for name in spec.inputs if name not in settled}
        settled.update(spec.inputs)
        for name, step in spec.steps.items():
            if name not in settled and _could_be_new(name, step, place, mentions):
                own[name] = pack
        settled.update(spec.steps)
        own_checks |= {name for name, check in spec.checks.items() if name not in settled_checks and not check.override}
        settled_checks.update(spec.checks)
    return Scope(own, frozenset(own_checks), read)


@dataclass(frozen=True)
class _Mention:
    """A name in a formula: in which of the users' packs, and in which step, if any."""

    place: int
    step: str
    node: Node


def _could_be_new(name: str, step: StepSpec, place: int, mentions: list[_Mention]) -> bool:
    """Whether the release would have taken this for a new step. If it would have refused it, it is an override."""
    if step.override or (step.value is None and step.cases is None and step.table is None):
        return False
    mine = [mention for mention in mentions if mention.node.name == name]
    as_input = any(m.node.op in ("given", "column") or (m.node.op == "name" and m.step == name) for m in mine)
    from_beneath = any(m.node.op == "base" and m.place <= place for m in mine)
    return any(m.node.op == "name" for m in mine) and not as_input and not from_beneath


def _names_in(spec: PackSpec) -> Iterator[tuple[str, Node]]:
    """Each name in a pack's formulas, after the step that it stands in."""
    for name, step in spec.steps.items():
        cases = [text for case in step.cases or () for text in (case.when, case.value)]
        tables = [each.table.of for each in (step, *(step.cases or ())) if each.table]
        yield from ((name, node) for node in _names([step.value, step.default, *cases, *tables]))
    others = [
        *(column.default for column in spec.inputs.values()),
        *(text for check in spec.checks.values() for text in (check.when, check.demand, check.capacity)),
        *(condition.holds for condition in (*spec.scope, *spec.requires)),
        *(warning.when for warning in spec.warnings),
    ]
    yield from (("", node) for node in _names(others))


def _names(formulas: Iterable[str | None]) -> set[Node]:
    found: set[Node] = set()
    for text in filter(None, formulas):
        with suppress(SendanError):  # laying the pack reports the mistake, with its key
            found.update(node for node in parse(text).walk() if node.op in ("name", "given", "base", "column"))
    return found
