"""From opened files to one table, with an account of what was read, skipped and ignored."""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from sendan.arrays import filled
from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, did_you_mean, say
from sendan.schedules import plausibility
from sendan.schedules.formats.files import Source
from sendan.schedules.formats.grid import Grid
from sendan.schedules.join import join
from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.tables import Layout, find_tables
from sendan.schedules.meaning.columns import read_block
from sendan.schedules.meaning.conventions import Options
from sendan.schedules.meaning.headers import TEXT_FIELDS, Heading, Vocabulary
from sendan.schedules.table import OWN, Table
from sendan.units.registry import pretty
from sendan.units.spelling import narrow


@dataclass
class Schedule:
    """``warnings`` concern the files as a whole; what concerns a row is in the table's remarks."""

    sources: list[Source]
    fields: Mapping[str, Field]
    settings: dict[str, str] = field(default_factory=dict)
    layouts: list[Layout] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    table: Table = field(init=False)

    @property
    def name(self) -> str:
        return ", ".join(source.name for source in self.sources)

    def fingerprint(self) -> str:
        """The start of the file's SHA-256, or of the SHA-256 of the two files' own."""
        digests = [source.digest() for source in self.sources]
        return (digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest())[:12]


def read_members(source: Source, forces: Source | None, fields: Mapping[str, Field], options: Options) -> Schedule:
    schedule = Schedule([source, *([forces] if forces else [])], fields)
    vocabulary = Vocabulary(fields, options.map or {})
    chosen = _chosen(schedule.sources, options)
    blocks = _blocks(schedule, source, chosen, vocabulary, lambda block: block.has_sections or block.has_forces)
    sections = [block for block in blocks if block.has_sections]
    loads = [block for block in blocks if not block.has_sections]
    if forces:
        loads += _blocks(schedule, forces, chosen, vocabulary, lambda block: block.has_forces)
    _check_mapping(vocabulary)
    if not sections:
        if forces or not options.set:
            raise SendanError(say("reading.only_forces", file=source.name))
        sections, loads = loads, []
    schedule.table = _stacked(sections, fields, options)
    if loads:
        schedule.table, warnings = join(schedule.table, _stacked(loads, fields, options))
        schedule.warnings += warnings
    _finish(schedule, vocabulary, options)
    plausibility.settle_shapes(schedule.table)
    plausibility.check_ranges(schedule.table, fields)
    plausibility.check_proportions(schedule.table)
    return schedule


def read_rows(source: Source, fields: Mapping[str, Field], options: Options) -> Schedule:
    """A table of something other than members, such as panels."""
    schedule = Schedule([source], fields)
    vocabulary = Vocabulary(fields, options.map or {})
    blocks = _blocks(
        schedule, source, _chosen([source], options), vocabulary, lambda b: len(b.fields & set(fields)) > 1
    )
    _check_mapping(vocabulary)
    schedule.table = _stacked(blocks, fields, options)
    _finish(schedule, vocabulary, options)
    plausibility.check_ranges(schedule.table, fields)
    return schedule


def _chosen(sources: list[Source], options: Options) -> set[str]:
    names = {narrow(grid.sheet).casefold(): grid.sheet for source in sources for grid in source.grids if grid.sheet}
    for wanted in options.sheets:
        if narrow(wanted).casefold() not in names:
            known = ", ".join(names.values()) or "—"
            missing = say("reading.no_sheet", file=sources[0].name, sheet=brief(wanted), known=known)
            raise SendanError(missing + did_you_mean(wanted, names.values()))
    return {names[narrow(wanted).casefold()] for wanted in options.sheets}


def _blocks(
    schedule: Schedule, source: Source, chosen: set[str], vocabulary: Vocabulary, wanted: Callable[[Block], bool]
) -> list[Block]:
    """The blocks of one file. A sheet of forces that ``--sheet`` omits is still read, if the sections need one."""
    layouts = [find_tables(grid, vocabulary) for grid in source.grids]
    named = [layout for layout in layouts if layout.grid.sheet in chosen]
    kinds = {block.has_sections for layout in named for block in layout.blocks}
    lacking = any(block.has_sections and "Vd" not in block.fields for layout in named for block in layout.blocks)
    other_notes = [text for layout in layouts if not layout.blocks for _, text in layout.skipped]
    kept = []
    for layout in layouts:
        for block in layout.blocks:
            block.other_notes = other_notes
        if named and layout not in named:
            loads = [block for block in layout.blocks if block.has_forces and not block.has_sections]
            layout.blocks, layout.passed_over = loads if lacking and False not in kinds else [], True
        for block in [block for block in layout.blocks if not wanted(block)]:
            layout.blocks.remove(block)
            headers = ", ".join(brief(heading.text, 30) for heading in block.headings.values() if heading.field)
            schedule.warnings.append(say("reading.other_table", title=layout.grid.title, headers=headers))
        if layout.blocks:
            schedule.warnings += _stray_values(layout, vocabulary)
        elif not layout.passed_over and layout.numbers:
            schedule.warnings.append(say("reading.sheet_skipped", title=layout.grid.title))
        kept += layout.blocks
    schedule.layouts += layouts
    if not kept:
        examples = ", ".join(["id", *list(schedule.fields)[:3]])
        raise SendanError(say("reading.no_table", file=source.name, examples=examples))
    return kept


def _stray_values(layout: Layout, vocabulary: Vocabulary) -> list[str]:
    """A line such as ``γi = 1.2`` above a table may be meant for all its rows, but is not read."""
    warnings = []
    for row, text in layout.skipped[:200]:
        for name, value in re.findall(r"([^\s=:,、]+)\s*[=: ]\s*(-?\d[\d.]*)", narrow(text)[:300]):
            meant = next((f for f in vocabulary.meaning(name) if f.startswith("gamma") or f == "Nd"), None)
            if meant and len(name) > 1 and not any(meant in block.fields for block in layout.blocks):
                place = f"{layout.grid.title}, {layout.grid.lines([row])[0]}"
                warnings.append(say("reading.stray_value", place=place, name=meant, value=value))
    return warnings


def _check_mapping(vocabulary: Vocabulary) -> None:
    for header in vocabulary.unmatched.values():
        raise SendanError(say("reading.unused_map", header=brief(header)))


def _stacked(blocks: list[Block], fields: Mapping[str, Field], options: Options) -> Table:
    tables = [read_block(block, fields, options) for block in blocks]
    if len(tables) == 1:
        return tables[0]
    whole, start = Table.empty(sum(table.n for table in tables), blocks), 0
    for table in tables:
        whole.overlay(np.arange(start, start + table.n), table, np.arange(table.n), OWN)
        start += table.n
    return whole


def _finish(schedule: Schedule, vocabulary: Vocabulary, options: Options) -> None:
    table = schedule.table
    for typed_name, value in (options.set or {}).items():
        name = vocabulary.field_named(typed_name, "--set")
        schedule.settings[name] = str(value).strip()
        _fill(table, _setting(name, str(value), schedule.fields, options))
    ids = table.texts["id"] = table.text("id")
    nameless = np.flatnonzero(ids == "")
    ids[nameless] = [f"({line})" for line in table.lines(nameless)]
    for block in table.blocks:
        for origin, warning in (("default", "reading.default_units"), ("note", "reading.noted_units")):
            units = [
                f"{brief(block.headings[column].text, 30)} → {pretty(unit.text)}"
                for column, (unit, own) in block.units.items()
                if own == origin and unit.text
            ]
            schedule.warnings += [say(warning, title=block.grid.title, units=", ".join(units))] if units else []


def _setting(name: str, value: str, fields: Mapping[str, Field], options: Options) -> Table:
    """One ``--set``, read as a cell would be."""
    block = Block(Grid("--set", "", filled(1, value).reshape(1, 1)), {0: Heading(name, name)}, np.arange(1))
    table = read_block(block, fields, Options(tension_positive=options.tension_positive, decimal=options.decimal))
    plausibility.check_ranges(table, fields)
    if faults := table.remarks.of("fault", 0):
        raise SendanError("--set " + faults[0].partition(": ")[2])
    if name not in TEXT_FIELDS and not value.strip():
        raise SendanError(say("commands.bad_pair", option="--set", text=f"{name}=", example="gamma_i=1.2"))
    return table


def _fill(table: Table, setting: Table) -> None:
    """Give a setting to the rows that have none. What its notation implies goes to those same rows only."""
    name = setting.blocks[0].headings[0].field
    if name in setting.texts:
        table.texts[name] = np.where(table.text(name) == "", setting.texts[name], table.text(name))
        return
    empty = np.broadcast_to(np.isnan(table.value(name)), table.n)
    for implied, value in setting.values.items():
        rows = empty & np.isnan(table.value(implied)) & ~np.isnan(value)
        table.values[implied] = np.where(rows, value, table.value(implied))
        table.preset[implied] = rows | table.preset.get(implied, False)
