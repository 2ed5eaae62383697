"""Members as they are built, under a code with its second direction."""

from built_members import loaded

from sendan.checks.run import Run
from sendan.rules.second_direction.two_directions import with_second_direction


def run_both_ways(*members, code="jsce-2007", strict=False):
    schedule, codes = loaded(*members, code=code)
    return Run(schedule, {with_second_direction(each): rows for each, rows in codes.items()}, strict)
