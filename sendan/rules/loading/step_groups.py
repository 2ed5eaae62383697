"""The groups that packs declare, and the group of a step that names none."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sendan.errors import SendanError
from sendan.language import Text, brief, did_you_mean, say
from sendan.rules.code import Check, CheckKind, Group, Step
from sendan.rules.loading.schema import GroupSpec

# Where a step goes that only a check reads. ``packs/_member.toml`` declares both.
_OTHER, _DETAILING = "other", "detailing"


class StepGroups:
    def __init__(self) -> None:
        self._groups: dict[str, Group] = {}

    def known(self, name: str) -> str:
        if name not in self._groups:
            said = say("working.unknown_group", name=brief(name), known=", ".join(self._groups))
            raise SendanError(said + did_you_mean(name, self._groups))
        return name

    def declare(self, name: str, spec: GroupSpec) -> None:
        """A group that is declared again keeps whatever the new declaration leaves unsaid."""
        old = self._groups.get(name, Group(Text(name, name)))
        order = list(self._groups)
        if spec.before is not None and self.known(spec.before) != name:
            order = [each for each in order if each != name]
            order.insert(order.index(spec.before), name)
        elif name not in order:
            order.insert(order.index(_DETAILING) if _DETAILING in order else len(order), name)
        heading = spec.label.text if spec.label else old.heading
        self._groups[name] = Group(heading, old.aside if spec.aside is None else spec.aside)
        self._groups = {each: self._groups[each] for each in order}

    def in_print_order(self) -> dict[str, Group]:
        return dict(sorted(self._groups.items(), key=lambda item: item[1].aside))

    def filled(self, steps: Mapping[str, Step], checks: Iterable[Check]) -> dict[str, Step]:
        """The steps, which are in reading order. One with no group joins the first group that reads it."""
        order = list(self.in_print_order())
        readers: dict[str, list[str]] = {name: [] for name in steps}
        for check in checks:
            trees = (tree for tree in (check.demand, check.capacity, check.when) if tree)
            for node in (node for tree in trees for node in tree.operands() if node.op == "step"):
                readers[node.name].append(_OTHER if check.kind == CheckKind.STRENGTH else _DETAILING)
        filled = dict(steps)
        for step in reversed(list(steps.values())):
            if not step.group:
                filled[step.name] = replace(step, group=min(readers[step.name], key=order.index, default=_OTHER))
            for name in step.reads:
                readers[name].append(filled[step.name].group)
        return filled
