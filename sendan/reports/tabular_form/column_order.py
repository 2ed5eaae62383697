"""The order of the steps in the tabular form.

It is the sheets' order, except that no step comes before one it reads.
"""

from collections.abc import Mapping, Sequence

from sendan.rules.code import Code
from sendan.rules.steps_by_heading import grouped


def column_order(code: Code, reads: Mapping[str, Sequence[str]]) -> list[tuple[str, str]]:
    """Each step of ``reads`` with its heading. A side calculation moves up whole, before the group that needs it."""
    groups = [(str(heading), [step.name for step in steps if step.name in reads]) for heading, steps in grouped(code)]
    group_of = {name: place for place, (_, names) in enumerate(groups) for name in names}
    headings: dict[str, str] = {}
    begun: set[int] = set()

    def place_step(name: str, heading: str) -> None:
        waiting = [name]
        while waiting:
            if first := next((other for other in reads[waiting[-1]] if other in reads and other not in headings), None):
                waiting.append(first)
            else:
                headings.setdefault(waiting.pop(), heading)

    def place_group(place: int) -> None:
        begun.add(place)
        heading, names = groups[place]
        for needed in sorted({group_of[other] for name in names for other in reads[name] if other in reads}):
            if needed not in begun:
                place_group(needed)
        for name in names:
            place_step(name, heading)

    for place in range(len(groups)):
        if place not in begun:
            place_group(place)
    return list(headings.items())
