"""A sheet's inputs: each as typed, where it was typed, and the value that the calculation used."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
from markupsafe import Markup, escape

from sendan.arrays import NAN, Floats, Rows, groups, rows_of, spread
from sendan.checks.alternatives import BOTTOM, TOP, has_two_faces, is_paired
from sendan.checks.verdicts import Verdicts
from sendan.fields import SHAPES, Field
from sendan.language import brief, reworded, say
from sendan.reports.number_text import figure
from sendan.reports.pages.rendering import SLOT, macro_pattern
from sendan.reports.pages.sheet.calculation_lines import is_default
from sendan.rules.code import Code
from sendan.rules.expressions.arithmetic import meet
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Origin, Sign
from sendan.schedules.options import CellEdit
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import FORCES, Cell
from sendan.units.numbers import is_bare_number
from sendan.units.output_units import in_place_of, spelt
from sendan.units.registry import pretty


class SheetInputs(NamedTuple):
    """``table`` is the rows' markup. ``unused`` names what was given but not read, and ``notes`` what was assumed."""

    table: Markup
    unused: list[str]
    notes: list[str]


class _Entry(NamedTuple):
    """What was typed for a field, as text and as markup. ``in_own_column`` is False if another column implied it."""

    text: str
    markup: str
    in_own_column: bool


def _entry(text: str, tags: str = "", in_own_column: bool = False) -> _Entry:
    return _Entry(text, str(escape(text)) + tags, in_own_column)


def _tag(key: str) -> str:
    return f' <span class="tag assumption">{escape(say(key))}</span>'


def _read_cell(name: str, block: Block, column: int, typed: str) -> _Entry:
    """A bare number gets its column's unit. A tag marks a unit that was assumed, and a column that was proposed."""
    own_headers = (name, "D", "bxh", "c1xc2", {"wall": "h", "fwy": "fy"}.get(name))
    if not typed or column < 0 or block.headings[column].field not in own_headers:
        return _entry(typed)
    tags = ""
    if is_bare_number(typed):
        unit, origin = block.units[column]
        typed += f" {spelt(unit.text)}".replace(" °", "°")
        if origin == Origin.DEFAULT and unit.text:
            tags += _tag("pages.unit_assumed")
    if block.headings[column].proposed:
        tags += _tag("pages.proposed")
    return _entry(typed, tags, in_own_column=True)


class Inputs:
    """The inputs of some rows. If there are no ``verdicts``, the rows were not checked, and every input is listed."""

    def __init__(self, schedule: Schedule, rows: Rows, code: Code | None, verdicts: Verdicts | None) -> None:
        self._schedule, self._rows, self._code = schedule, rows, code
        self._lines: list[list[str]] = [[] for _ in rows]
        self._unused: list[list[str]] = [[] for _ in rows]
        self._notes: list[list[str]] = [[] for _ in rows]
        self._marked: list[set[CellEdit]] = [set() for _ in rows]
        self._titles = {block: block.grid.title for block in schedule.table.blocks}
        self._titles_of_row = [
            [self._titles[schedule.table.blocks[index]] for index in indexes if index >= 0]
            for indexes in schedule.table.block_of[:, rows].T.tolist()
        ]
        for name, read in schedule.fields.items():
            field = code.fields.get(name, read) if code else read
            if name in schedule.table.values or name in ("h", "diameter"):
                self._given(field, verdicts)
            if verdicts and name in verdicts.evaluation.code.steps:
                self._defaults(field, verdicts)
        if verdicts:
            self._faces(verdicts)
        self._conventions()
        if schedule.edits:
            self._note_unmarked_edits()

    def _value(self, field: Field, value: float) -> str:
        if field.choices and value == value:
            return str(field.word(value))
        unit = self._code.shown_in(field.dimension) if self._code else in_place_of(field.unit)
        text = pretty(unit.text)
        return (
            figure(value / unit.factor)
            + ("" if text in ("", "°") or value != value else " ")
            + (text if value == value else "")
        )

    def _given(self, field: Field, verdicts: Verdicts | None) -> None:
        """Add a field's line to each row that gives it. A value that the check did not use is only named."""
        table, name, n = self._schedule.table, field.name, len(self._rows)
        values, sources = self._values_and_sources(name, verdicts)
        listed = np.flatnonzero(~np.isnan(values)) if verdicts else np.arange(n)
        if not len(listed):
            return
        used = np.broadcast_to(verdicts.usage.inputs[name] if verdicts else True, n).tolist()
        preset = table.preset[name][self._rows].tolist() if name in table.preset else [False] * n
        paired = (sources != self._rows).tolist()
        fill = macro_pattern("given", field=field, slot=SLOT).format
        # Many rows have the same value, and the same text in the same column.
        shown, read = cache(partial(self._value, field)), cache(partial(_read_cell, name))
        for i, cell, value in zip(
            listed.tolist(), table.cells(sources[listed], name), values[listed].tolist(), strict=True
        ):
            if preset[i]:
                entry, place = _entry(self._schedule.settings.get(name, "")), reworded("--set")
            elif name == "fwy" and used[i] and verdicts and (grade := self._main_bars_grade(cell, i, value)):
                entry, place = grade
            else:
                entry, place = read(cell.block, cell.column, cell.typed), self._place(cell, i)
                if not cell.typed or not (entry.in_own_column or (verdicts and used[i])):
                    continue
            if used[i]:
                markup = entry.markup + _tag("checks.paired") if paired[i] else entry.markup
                self._lines[i].append(
                    fill(markup + ("" if preset[i] else self._edit_mark(cell, i)), shown(value), place)
                )
            elif field.role != "aside":
                self._unused[i].append(f"{name} = {entry.text}")

    def _main_bars_grade(self, cell: Cell, i: int, fwy: float) -> tuple[_Entry, str] | None:
        """What was typed for the main bars, and where, if the stirrups have no grade but that one."""
        table, row = self._schedule.table, self._rows[i : i + 1]
        heading = cell.block.headings.get(cell.column)
        if (cell.typed and not (heading and heading.field == "fy")) or spread(table.value("fy"), row)[0] != fwy:
            return None
        tag = _tag("pages.main_bars_grade")
        if "fy" in table.preset and table.preset["fy"][row[0]]:
            return _entry(self._schedule.settings.get("fy", ""), tag), "--set"
        (source,) = table.cells(row, "fy")
        entry = _read_cell("fy", source.block, source.column, source.typed)
        return entry._replace(markup=entry.markup + tag), self._place(source, i)

    def _values_and_sources(self, name: str, verdicts: Verdicts | None) -> tuple[Floats, Rows]:
        """Each row's value, and the row that it was typed on. In an envelope that may be the other row of a pair."""
        table = self._schedule.table
        values = spread(table.value(name), self._rows)
        if not (verdicts and f"{name}_pair" in table.values):
            return values, self._rows
        paired = is_paired(verdicts.evaluation.inputs, values, name)
        sources = np.where(paired, table.values["pair_row"][self._rows], self._rows).astype(np.intp)
        return np.broadcast_to(verdicts.evaluation.inputs.get(name, NAN), len(self._rows)), sources

    def _edit_of(self, block: Block, address: str) -> CellEdit | None:
        return self._schedule.edited_cells.get((block.grid.file, block.grid.sheet, address))

    def _edit_mark(self, cell: Cell, i: int) -> str:
        if not (edit := self._edit_of(cell.block, cell.address)):
            return ""
        self._marked[i].add(edit)
        return f"{_tag('edits.mark')} {escape(say('edits.file_has', was=brief(edit.was) or '—'))}"

    def _note_unmarked_edits(self) -> None:
        """An emptied cell has no line among the inputs. Nor has a header, or a cell that a ditto mark repeats."""
        table = self._schedule.table
        for row, marked, notes in zip(self._rows.tolist(), self._marked, self._notes, strict=True):
            own = [
                edit
                for index, line in zip(table.block_of[:, row].tolist(), table.row_of[:, row].tolist(), strict=True)
                if index >= 0
                for column in table.blocks[index].headings
                if (edit := self._edit_of(table.blocks[index], *table.blocks[index].grid.addresses([line], column)))
            ]
            for edit in dict.fromkeys(own):
                if edit not in marked:
                    was, value = brief(edit.was) or "—", brief(edit.value) or "—"
                    notes.append(say("edits.in_row", cell=edit.cell, was=was, value=value))
            if others := len(self._schedule.edits) - len({*marked, *own}):
                notes.append(say("edits.elsewhere", count=others))

    def _place(self, cell: Cell, i: int) -> str:
        """A cell's address, as markup. Its worksheet is named too, unless the whole row comes from that one."""
        grid = cell.block.grid
        is_only_sheet = self._titles_of_row[i] == [self._titles.get(cell.block) or grid.title]
        return escape(cell.address if is_only_sheet else f"{grid.sheet or grid.file}!{cell.address}")

    def _defaults(self, field: Field, verdicts: Verdicts) -> None:
        evaluation = verdicts.evaluation
        step, used = evaluation.code.steps[field.name], verdicts.usage.steps[field.name]
        for branch, taken in zip(step.branches, evaluation.chosen(step.name) if used.any() else (), strict=False):
            rows = rows_of(meet(used, taken), evaluation.n)
            if len(rows) and is_default(step, branch, evaluation):
                line = macro_pattern("assumed", field=field, branch=branch, slot=SLOT)
                line = line.format(self._value(field, float(evaluation.value(branch.value))))
                for i in rows.tolist():
                    self._lines[i].append(line)

    def _faces(self, verdicts: Verdicts) -> None:
        """The face in tension, where the schedule does not name it."""
        evaluation, code = verdicts.evaluation, verdicts.evaluation.code
        field = code.fields[code.own("tension_face")]
        untried = np.isnan(np.broadcast_to(evaluation.inputs.get(field.name, NAN), evaluation.n))
        untyped = untried | (
            spread(self._schedule.table.value(field.name), self._rows) != evaluation.inputs.get(field.name)
        )
        rows = np.flatnonzero(has_two_faces(code, evaluation.inputs) & untyped)
        hogging = spread(evaluation.truth(code.conditions["hogging"].holds)[0], rows)
        fill = macro_pattern("given", field=field, slot=SLOT).format
        for i, top in zip(rows.tolist(), hogging.tolist(), strict=True):
            why = say("checks.by_sign") if untried[i] else say("checks.less_favourable")
            self._lines[i].append(fill(escape(why), self._value(field, TOP if top else BOTTOM), ""))

    def _conventions(self) -> None:
        table = self._schedule.table
        shapes = spread(table.value("shape"), self._rows).tolist()
        legs = (spread(table.value("legs_assumed"), self._rows) > 0).tolist()
        of_slabs = self._code is not None and self._code.is_punching
        notes_of_block, blocks = cache(block_notes), table.block_of[:, self._rows].T.tolist()
        for i, cell in enumerate(table.cells(self._rows, "shape")):
            notes = self._notes[i]
            if not cell.typed and "shape" not in self._schedule.settings and not of_slabs:
                notes.append(say("pages.shape_inferred", shape=say(f"pages.shape_{SHAPES[int(shapes[i])]}")))
            if legs[i]:
                notes.append(say("pages.two_legs"))
            for layer, index in enumerate(blocks[i]):
                if index >= 0:
                    notes += notes_of_block(table.blocks[index], layer == FORCES)

    def origins(self) -> list[str]:
        """For each row, the files, worksheets and lines that it came from."""
        table, places = self._schedule.table, list[list[str]]([] for _ in self._rows)
        for block_of, row_of in zip(table.block_of[:, self._rows], table.row_of[:, self._rows], strict=True):
            for index, some in groups(block_of).items():
                if index >= 0:
                    block = table.blocks[index]
                    for i, line in zip(some.tolist(), block.grid.lines(row_of[some].tolist()), strict=True):
                        places[i].append(f"{self._titles[block]}, {line}")
        return list(map("; ".join, places))

    def of(self, i: int) -> SheetInputs:
        return SheetInputs(Markup("".join(self._lines[i])), self._unused[i], self._notes[i])


def block_notes(block: Block, of_forces: bool) -> list[str]:
    """The sign of a block's axial force, and which of an export's shears was checked."""
    notes = []
    if set(block.signs.values()) - {Sign.COMPRESSION}:
        notes.append(say("pages.sign_converted", source=block.export or block.grid.title))
    if (block.export or of_forces) and (columns := block.columns_of("Vd")):
        notes.append(say("pages.shear_direction", header=block.headings[columns[0]].text))
    return notes
