"""Warnings about the options that changed nothing, which the user may have expected to apply."""

from collections.abc import Iterator

import numpy as np

from sendan.language import brief, say
from sendan.schedules.schedule import Schedule

# Each of these counts only where bars are given by their size alone.
_COUNTS = {"legs": "Aw.each", "bar_count": "As.each"}


def unused_option_warnings(schedule: Schedule, read: set[str]) -> Iterator[str]:
    """A warning for each setting, mapping and answer that changed nothing. ``read`` names the inputs in use."""

    def is_unused(name: str) -> bool:
        if name in _COUNTS:
            return _COUNTS[name] not in schedule.given
        return name in schedule.fields and schedule.fields[name].role != "aside" and name not in read

    for name, value in schedule.settings.items():
        if is_unused(name) and schedule.table.preset.get(name, np.False_).any():
            yield say("checks.setting_unread", name=name, value=brief(value))
    for block in schedule.table.blocks:
        for heading in block.headings.values():
            if heading.mapped and not heading.from_job and is_unused(heading.field):
                yield say("checks.mapping_unread", header=brief(heading.text), name=heading.field)
    for unasked in schedule.answers.given.keys() - schedule.answers.used:
        yield say("checks.answer_unasked", key=brief(unasked))
