"""A code's steps as they are printed: under their headings."""

from sendan.language import Text
from sendan.rules.code import Code, Step


def grouped(code: Code, aside: bool | None = None) -> list[tuple[Text, list[Step]]]:
    """Each heading that has steps, and its steps. Every step comes once, hidden ones too.

    The main line of argument comes first, and then the side calculations. ``aside`` picks one or the other.
    """
    members: dict[str, list[Step]] = {name: [] for name in code.groups}
    for step in code.steps.values():
        members[step.group].append(step)
    return [
        (group.heading, members[name])
        for name, group in code.groups.items()
        if members[name] and aside in (None, group.aside)
    ]
