"""From opened files to one table, with the doubts that remain about it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sendan.arrays import NAN, Column, rows_of
from sendan.errors import SendanError
from sendan.fields import Field, forces_beside_shear, member_fields
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.cell_edits import with_edits
from sendan.schedules.doubts import missing_fields, setting_doubts
from sendan.schedules.doubts.answers import block_doubts
from sendan.schedules.doubts.building_doubts import building_doubts
from sendan.schedules.doubts.member_doubts import member_doubts
from sendan.schedules.doubts.note_doubts import note_doubts, partial_doubts
from sendan.schedules.doubts.section_doubts import section_doubts
from sendan.schedules.forces.envelopes import pair_envelopes
from sendan.schedules.forces.export_conventions import (
    correct_signs_at_second_ends,
    direction_doubts,
    fill_labels,
    limit_axis_swaps,
    mark_either_face,
    missing_force_doubts,
    without_split_numbers,
)
from sendan.schedules.forces.join import join
from sendan.schedules.forces.shear_reversal import mark_reversals
from sendan.schedules.formats.files import Source
from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.places_and_load_sets import split
from sendan.schedules.meaning.heading import Origin
from sendan.schedules.options import Options
from sendan.schedules.schedule import Schedule
from sendan.schedules.stated_values import states_a_section, use_stated_values
from sendan.schedules.table import OWN, Table
from sendan.schedules.table_selection import TableSelector, sections_and_loads, use_shared_name_column
from sendan.schedules.values import plausibility, set_option
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.derived_fields import derive_fields, has_shared_grade
from sendan.units.output_units import spelt


def read_members(source: Source, forces: Source | None, fields: Mapping[str, Field], options: Options) -> Schedule:
    """Under ``--accept``, the files are read again with each proposal as a mapping."""
    schedule = _read_members(source, forces, fields, options)
    offered = [
        doubt.readings[1] for doubt in schedule.table.doubts if options.accept and doubt.key == missing_fields.KEY
    ]
    if accepted := {answer.name: answer.value for reading in offered for answer in reading.answers}:
        return _read_members(source, forces, fields, replace(options, map={**accepted, **(options.map or {})}))
    return schedule


def _read_members(source: Source, forces: Source | None, fields: Mapping[str, Field], options: Options) -> Schedule:
    schedule = Schedule([source, *([forces] if forces else [])], fields, options)
    _apply_edits(schedule)
    source, forces = schedule.sources[0], forces and schedule.sources[1]
    finder = TableSelector(schedule)
    blocks = finder.blocks(source, lambda block: block.has_sections or block.has_forces)
    sections, loads = sections_and_loads(blocks)
    if forces:
        loads += finder.blocks(forces, lambda block: block.has_forces)
    finder.check_mapping()
    use_shared_name_column(sections, loads)
    if not sections:
        # Its sizes may yet be proposed from its unread columns.
        has_unread = any(
            sum(not each.field for each in block.headings.values()) > 2 and not block.export for block in loads
        )
        if forces or not (options.set or has_unread or states_a_section(schedule, finder.header_reader)):
            raise SendanError(say("reading.only_forces", file=source.name))
        sections, loads = loads, []
    schedule.table = _stacked(schedule, finder, sections)
    if loads:
        loading = _stacked(schedule, finder, loads)
        schedule.table, warnings = join(
            schedule.table, loading, finder.assignments.of(loading), schedule.answers, fields
        )
        schedule.warnings += warnings
    _apply_answers_and_settings(schedule, finder)
    schedule.table.doubts += schedule.answers.settle(schedule.table, list(building_doubts(schedule.table, fields)))[0]
    limit_axis_swaps(schedule.table)
    pair_envelopes(schedule.table, schedule.answers, forces_beside_shear(fields))
    mark_either_face(schedule.table)
    schedule.table.doubts += schedule.answers.settle(schedule.table, mark_reversals(schedule.table))[0]
    _complete(schedule, finder)
    schedule.table.case_choices = [field for field in fields.values() if field.names_case]
    return schedule


def _apply_edits(schedule: Schedule) -> None:
    for place, (file, source) in enumerate(zip(("schedule", "forces"), schedule.sources, strict=False)):
        own = [edit for edit in schedule.options.edits if edit.file == file]
        schedule.sources[place], applied, lapsed = with_edits(source, own)
        schedule.edits += applied
        schedule.warnings += lapsed
    if schedule.edits:
        cells = ", ".join(f"{edit.sheet}!{edit.cell}".removeprefix("!") for edit in schedule.edits)
        schedule.warnings.append(say("edits.in_use", count=len(schedule.edits), cells=brief(cells, 200)))


def read_rows(source: Source, fields: Mapping[str, Field], options: Options) -> Schedule:
    """A table of something other than members, such as panels."""
    schedule = Schedule([source], fields, options)
    finder = TableSelector(schedule)
    blocks = finder.blocks(source, lambda block: len(block.fields & set(fields)) > 1)
    finder.check_mapping()
    table = schedule.table = _stacked(schedule, finder, blocks)
    _apply_answers_and_settings(schedule, finder)
    table.values = derive_fields(table.values)
    for problem in plausibility.out_of_range(table.values, fields):
        table.complain(rows_of(problem.mask, table.n), problem.name, problem.text)
    return schedule


def _read_block(schedule: Schedule, finder: TableSelector, block: Block) -> Table:
    read = BlockValues(block, schedule.fields, schedule.options)
    _apply_headers_of_moments(read)
    fill_labels(read)
    read.table.doubts = [*without_split_numbers(read, block_doubts(read)), *direction_doubts(read)]
    read.table.doubts += [*missing_force_doubts(read), *finder.orientations.doubts(read)]
    correct_signs_at_second_ends(read, finder.orientations.nodes)
    if finder.declarations:
        finder.declarations.enforce(read)
        schedule.warnings += finder.declarations.overruled_notes(read)
    if any(not heading.field and not heading.mapped for heading in block.headings.values()) and not block.export:
        finder.with_unread_columns.append(read)
    return read.table


def _apply_headers_of_moments(read: BlockValues) -> None:
    """A place with only a moment has no shear, and a moment that is headed as hogging puts the top in tension."""
    block = read.block
    if block.has_no_shear:
        read.table.values["Vd"] = np.zeros(read.n)
        said = say("reading.moment_only_place", title=block.grid.title, place=block.labels["station"])
        read.table.remarks.add(Level.WARNING, np.arange(read.n), said)
    if block.face_in_tension:
        face = member_fields()["tension_face"].words.index(block.face_in_tension)
        read.table.values["tension_face"] = np.full(read.n, float(face))
        read.table.values["either_face"] = np.ones(read.n)  # so the moment's own sign does not count


def _stacked(schedule: Schedule, finder: TableSelector, blocks: list[Block]) -> Table:
    """The blocks one below another. The places and load sets of one line stay together."""
    parts = [(index, part) for index, block in enumerate(blocks) for part in split(block, schedule.fields)]
    tables = [_read_block(schedule, finder, part) for _, part in parts]
    for block in blocks:
        schedule.warnings += [
            say("reading.unloaded_place", title=block.grid.title, place=each) for each in block.unloaded
        ]
    if len(tables) == 1:
        return tables[0]
    lines = np.concatenate([part.rows for _, part in parts])
    order = np.lexsort((lines, np.concatenate([np.full(len(part.rows), index) for index, part in parts])))
    row_of = np.argsort(order)
    whole, start = Table.empty(len(lines), [part for _, part in parts]), 0
    for table in tables:
        whole.overlay(row_of[start : start + table.n], table, np.arange(table.n), OWN)
        start += table.n
    return whole


def _apply_answers_and_settings(schedule: Schedule, finder: TableSelector) -> None:
    """Apply ``--answer``, ``--set`` and the values stated outside the table. A row with no id gets its line's."""
    table = schedule.table
    doubts, _ = schedule.answers.settle(table, table.doubts)
    table.doubts = []
    for typed_name, value in (schedule.options.set or {}).items():
        _set(schedule, finder.header_reader.field_named(typed_name, "--set"), str(value).strip())
    table.doubts += use_stated_values(schedule, finder.header_reader)
    table.doubts += note_doubts(table, finder.header_reader)
    for block in finder.partial:
        table.doubts += partial_doubts(table, BlockValues(block, schedule.fields, schedule.options).table)
    table.doubts = doubts + schedule.answers.settle(table, table.doubts)[0]
    ids = table.texts["id"] = table.text("id")
    without_id = np.flatnonzero(ids == "")
    ids[without_id] = [f"({line})" for line in table.lines(without_id)]
    for said, held_loads in finder.declarations.missing() if finder.declarations else ():
        schedule.warnings.append(said)
        table.remarks.add(Level.FAULT, np.arange(table.n if held_loads else 0), said)
    for block in dict.fromkeys(block.whole or block for block in table.blocks):
        schedule.warnings += _unstated_units(block)


def _set(schedule: Schedule, name: str, value: str) -> None:
    table, setting = schedule.table, set_option.read_setting(name, value, schedule.fields, schedule.options)
    schedule.settings[name] = set_option.spelled_out(setting, value)
    if set_option.fill(table, setting):
        table.doubts += [
            *setting_doubts.dash_doubts(table, name),
            *setting_doubts.convention_doubts(table, setting, value, schedule.options),
        ]
    else:
        schedule.warnings.append(say("reading.idle_setting", name=name, value=brief(value)))
        table.doubts += setting_doubts.idle_doubts(table, setting, value)


def _unstated_units(block: Block) -> list[str]:
    warnings = []
    for origin, warning in ((Origin.DEFAULT, "reading.default_units"), (Origin.NOTE, "reading.noted_units")):
        units = [
            f"{brief(block.headings[column].text, 30)} → {spelt(unit.text)}"
            for column, (unit, own) in block.units.items()
            if own == origin and unit.text and column in block.bare
        ]
        warnings += [say(warning, title=block.grid.title, units=", ".join(dict.fromkeys(units)))] if units else []
    return warnings


def _complete(schedule: Schedule, finder: TableSelector) -> None:
    """Derive the values that the rows imply, and find the doubts about each section and member as a whole."""
    table = schedule.table
    schedule.unreadable = table.remarks.has[Level.FAULT].copy()
    completed = plausibility.complete(table.values, schedule.fields, schedule.unreadable)
    users = {name for name, field in schedule.fields.items() if field.role == "user"}
    built_in = {name: column for name, column in completed.values.items() if name not in users}
    doubts, changed = schedule.answers.settle(
        table, [*section_doubts(table, built_in), *member_doubts(table, built_in)]
    )
    if changed:
        completed = plausibility.complete(table.values, schedule.fields, schedule.unreadable)
    table.doubts += doubts
    for read in finder.with_unread_columns:
        table.doubts += missing_fields.missing_fields(table, completed.values, read, finder.header_reader)
    _say_which_share_a_grade(schedule, completed.values)
    schedule.given, table.values = table.values, completed.values
    for problem in completed.problems:
        table.complain(rows_of(problem.mask, table.n), problem.name, problem.text, problem.kind)


def _say_which_share_a_grade(schedule: Schedule, completed: Mapping[str, Column]) -> None:
    table = schedule.table
    has_stirrups = (completed.get("Aw", NAN) > 0) | (completed.get("rho_w", NAN) > 0)
    schedule.shared_grade = rows_of(has_shared_grade(table.values) & has_stirrups, table.n)
    table.remarks.add(Level.NOTE, schedule.shared_grade, say("reading.only_grade"))
    if len(schedule.shared_grade):  # a job file may answer that it is so
        schedule.answers.used |= {key for key in schedule.answers.given if key.startswith("grade:")}
