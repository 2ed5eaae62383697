"""Reading a schedule together with the codes that it needs: a pack may add columns, and a row may name a pack."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from sendan.arrays import Rows, groups
from sendan.errors import SendanError
from sendan.fields import Field, member_fields, second_shears
from sendan.language import say
from sendan.rules.code import Code, Topic
from sendan.rules.loading.compose import DEFAULT_CODE, load_code, side_by_side
from sendan.rules.loading.released_names import released
from sendan.rules.second_direction.two_directions import with_second_direction
from sendan.schedules.formats.files import Input, open_source
from sendan.schedules.formats.grid import distinct
from sendan.schedules.options import Options
from sendan.schedules.reader import read_members
from sendan.schedules.schedule import Schedule
from sendan.units.registry import describe

_DEMANDS = {Topic.BENDING: ("Md", "Md2"), Topic.TORSION: ("Td",)}


def fields_of(codes: Iterable[Code], options: Options | None = None) -> dict[str, Field]:
    """What a schedule may hold under some codes. A built-in field gives way to a name that is a user's own."""
    codes = list(codes)
    fields = {name: field for name, field in member_fields().items() if all(name not in c.scope.own for c in codes)}
    for code in codes:
        for name, field in code.fields.items():
            known = fields.setdefault(name, field)
            if known.dimension != field.dimension:
                first, second = describe(known.dimension), describe(field.dimension)
                raise SendanError(say("checks.two_inputs", name=name, first=first, second=second))
            if (known.role == "user") != (field.role == "user"):
                raise SendanError(say("checks.two_inputs", name=name, first=known.label, second=field.label))
    fields |= _with_declared_ranges(fields, codes)
    demands = {name for code in codes for topic in code.topics for name in _DEMANDS.get(topic, ())}
    fields |= {name: replace(fields[name], demand=True) for name in demands & fields.keys()}
    if options and options.declared:
        fields |= {name: field for name, field in options.declared.fields.items() if name not in fields}
    # A header goes to the first field that it fits, so no later release's field may come before a user's.
    users = {name: field for name, field in fields.items() if field.role == "user"}
    return {name: fields[name] for name in released().fields} | users | fields if users else fields


def _with_declared_ranges(fields: dict[str, Field], codes: list[Code]) -> dict[str, Field]:
    """Where the codes' packs give an input different ranges, a value must lie within them all."""
    declared = {code.own(name) for code in codes for pack in code.packs for name in pack.spec.ranges}
    found = {}
    for name in declared & fields.keys():
        own = [code.fields[name] for code in codes if name in code.fields]
        found[name] = replace(fields[name], low=max(each.low for each in own), high=min(each.high for each in own))
    return found


def _for_schedule(code: Code, schedule: Schedule) -> Code:
    """The code with its second direction, if some row has one as it is read or under a doubt's other reading."""
    table = schedule.table
    readings = [reading.values for doubt in table.doubts for reading in doubt.readings if reading.values]

    def has(name: str) -> bool:
        return any((np.abs(values[name]) > 0).any() for values in (table.values, *readings) if name in values)

    return with_second_direction(code) if any(map(has, [*second_shears(code.fields), "Vd2_pair"])) else code


def load_for_all(
    source: Input, forces: Input | None, names: Sequence[str | os.PathLike[str]], options: Options
) -> tuple[Schedule, list[Code]]:
    """A schedule whose every row goes under each of some codes."""
    loaded = {os.fspath(name): load_code(name) for name in names}
    short = [code.name for code in loaded.values()]
    # Two users' packs with one file name are told apart by their paths.
    codes = [replace(code, name=typed) if short.count(code.name) > 1 else code for typed, code in loaded.items()]
    codes = side_by_side(codes)
    schedule = read_members(
        open_source(source), None if forces is None else open_source(forces), fields_of(codes, options), options
    )
    if (schedule.table.text("code") != "").any():
        schedule.warnings.append(say("checks.code_column_unused"))
    return schedule, [_for_schedule(code, schedule) for code in codes]


def load_by_row(
    source: Input, forces: Input | None, name: str | os.PathLike[str], options: Options
) -> tuple[Schedule, dict[Code, Rows]]:
    """A schedule, and the rows that go under each code. A row whose own code cannot be loaded goes under none."""
    default = load_code(name)
    opened, loads = open_source(source), None if forces is None else open_source(forces)
    schedule = read_members(opened, loads, fields_of([default], options), options)
    if "code" not in schedule.table.texts:
        return schedule, {_for_schedule(default, schedule): np.arange(schedule.table.n)}
    labels, words = distinct(schedule.table.texts["code"])
    found: dict[Code, list[Rows]] = {}
    refused = []
    for label, rows in groups(labels).items():
        try:
            named = words[label] not in ("", "-")
            code = load_code(words[label], opened.path and opened.path.parent) if named else default
            found.setdefault(code, []).append(rows)
        except SendanError as error:
            refused.append((rows, str(error)))
    codes = side_by_side([default, *found])
    fields = fields_of(codes, options)
    if fields != schedule.fields:
        schedule = read_members(opened, loads, fields, options)
    elsewhere = schedule.table.n - sum(map(len, found.get(default, ())))
    if elsewhere and default.name != DEFAULT_CODE:
        schedule.warnings.append(say("checks.code_overridden", code=default.name, count=elsewhere))
    for rows, problem in refused:
        schedule.table.complain(rows, "code", problem)
    return schedule, {
        _for_schedule(code, schedule): np.sort(np.concatenate(parts))
        for code, parts in zip(codes[1:], found.values(), strict=True)
    }
