"""One block's columns as a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Column, Floats, Rows, rows_of
from sendan.fields import SHAPES, Field
from sendan.language import brief, say
from sendan.schedules.formats.grid import Unreadable, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning import conventions
from sendan.schedules.meaning.aliases import is_blank, named, pattern
from sendan.schedules.meaning.conventions import Options
from sendan.schedules.meaning.headers import STAND_INS, TEXT_FIELDS, Heading
from sendan.schedules.meaning.signs import COMPRESSION, TENSION, UNCLEAR
from sendan.schedules.meaning.values import Parsed, distinct, parse_column, read_texts, split_sizes
from sendan.schedules.table import OWN, Cell, Table, quoted
from sendan.units.bars import DEFAULT_LEGS
from sendan.units.registry import describe, pretty, unit
from sendan.units.spelling import narrow

# Two columns for one field, such as 4-D29 beside 2570, agree within this.
_AGREE = 0.01


def read_block(block: Block, fields: Mapping[str, Field], options: Options) -> Table:
    return _Reader(block, fields, options).table


def _holds_sizes(heading: Heading) -> bool:
    return heading.field in ("As", "Aw") and heading.part == "size"


class _Reader:
    def __init__(self, block: Block, fields: Mapping[str, Field], options: Options) -> None:
        self.block, self.fields, self.options = block, fields, options
        self.table = Table.empty(len(block.rows), [block])
        self.table.block_of[OWN], self.table.row_of[OWN] = 0, block.rows
        self.decimal = block.decimal = conventions.decimal_mark(block, options.decimal)
        self.units = conventions.Units(block, options)
        # Bars come last: their notation draws on the width, the counts and the spacing.
        for column, heading in sorted(block.headings.items(), key=lambda item: item[1].field in ("As", "Aw")):
            if heading.field in TEXT_FIELDS:
                self._text(column, heading.field)
            elif heading.field == "bxh":
                for name, cells in zip(("bw", "h"), split_sizes(block.cells(column)), strict=True):
                    self._number(name, cells, column)
            elif heading.field:
                self._number(heading.field, block.cells(column), column)
            elif heading.resembles:
                self._not_understood(column, heading)
        self._tension_marks()
        self._ragged_lines()

    def _say(self, rows: Rows, column: int, problem: str | list[str], kind: str = "fault") -> None:
        if len(rows):
            lines, heading = self.block.rows[rows], self.block.headings[column]
            addresses = self.block.grid.addresses(lines.tolist(), column)
            texts = map(typed, self.block.grid.column(column)[lines].tolist())
            cells = [Cell(self.block, column, *pair) for pair in zip(addresses, texts, strict=True)]
            problems = [problem] * len(rows) if isinstance(problem, str) else problem
            self.table.remarks.add(kind, rows, quoted(cells, heading.field or brief(heading.text), problems))

    def _where(self, mask: Column) -> Rows:
        return rows_of(mask, self.table.n)

    def _text(self, column: int, name: str) -> None:
        cells = self.block.cells(column)
        texts = read_texts(cells)
        if name == "shape":
            codes, words = distinct(texts)
            shapes = [named("shapes", word) for word in words]
            unknown = np.array([not s and not is_blank(w) for s, w in zip(shapes, words, strict=True)])
            self._say(self._where(unknown[codes]), column, say("reading.unknown_shape"))
            self.table.values[name] = np.array([SHAPES.index(shape) if shape else np.nan for shape in shapes], float)[
                codes
            ]
            return
        if name == "station" and (length := self.block.headings[column].unit):
            texts = np.where(texts == "", texts, texts + f" {length.text}")
        self.table.texts[name] = texts
        if name == "id" and not self.block.grid.delimiter and self.block.grid.sheet:
            broken = np.fromiter((type(cell) is Unreadable for cell in cells), bool, len(cells))
            self._say(self._where(broken), column, say("reading.error_cell"))

    def _number(self, name: str, cells: NDArray[Any], column: int) -> None:
        heading, field = self.block.headings[column], self.fields[STAND_INS.get(name, name)]
        parsed = parse_column(cells, field, self.decimal, _holds_sizes(heading))
        self._say(parsed.bad_rows, column, parsed.problems)
        values = self._in_base_units(parsed.bare, column, heading, field)
        if parsed.more:
            values = np.where(np.isnan(values), parsed.more["absolute"], values)
            if field.notation in ("bars", "stirrups"):
                values += self._main_bars(parsed, column) if name == "As" else self._stirrups(parsed, column)
        if name == "Nd":
            values = self._compression_positive(values, column, heading)
        if field.zero == "empty" and (values == 0).any():
            values = np.where(values == 0, np.nan, values)
        self._keep(name, values, column)

    def _compression_positive(self, values: Floats, column: int, heading: Heading) -> Floats:
        sign = self.block.sign = conventions.axial_sign(self.block, heading, self.options)
        if sign == UNCLEAR:
            self._say(
                self._where(np.abs(values) > 0),
                column,
                say("reading.against_header" if heading.sign else "reading.unclear_sign"),
            )
        elif sign == TENSION and heading.one_way and not self.options.tension_positive:
            self._say(self._where(values < 0), column, say("reading.negative_tension"))
        return values if sign == COMPRESSION else 0.0 - values

    def _in_base_units(self, bare: Floats, column: int, heading: Heading, field: Field) -> Floats:
        found, origin = self.block.units[column] = self.units.of(heading, field)
        remedy = {
            "header": brief(heading.text),
            "name": field.name,
            "wanted": pretty(field.unit.text) or describe(field.dimension),
        }
        if heading.bad_unit and field.unit.text:
            problem = say("reading.unknown_unit", unit=brief(heading.bad_unit), **remedy)
        elif origin == "unclear":
            problem = say("reading.unclear_unit", **remedy)
        elif found.dimension != field.dimension and not _holds_sizes(heading):
            problem = say("reading.wrong_header_unit", unit=pretty(found.text), **remedy)
        else:
            with np.errstate(over="ignore"):
                return bare if found.factor == 1 else bare * found.factor
        self._say(self._where(~np.isnan(bare)), column, problem)
        return np.full(len(bare), np.nan)

    def _keep(self, name: str, values: Floats, column: int) -> None:
        """Store a field. Where an earlier column gave it too, the two must agree."""
        before = self.table.values.get(name)
        if before is not None:
            differ = self._where(np.abs(values - before) > _AGREE * np.abs(before))
            if len(differ):
                other = self.block.headings[min(self.block.columns_of(name) + self.block.implying(name))].text
                header = self.block.headings[column].text
                self._say(
                    differ, column, say("reading.two_values", name=name, other=brief(other), header=brief(header))
                )
            # Of two that nearly agree, keep the one that is safer for a demand, and the first otherwise.
            larger = np.abs(values) > np.abs(before) if name == "Vd" else False
            values = np.where(np.isnan(before) | larger, values, before)
        self.table.values[name] = values

    def _main_bars(self, parsed: Parsed, column: int) -> Floats:
        per_bar, per_width, count = (parsed.more[name] for name in ("per_bar", "per_width", "bars"))
        bw, bar_count = self.table.value("bw"), self.table.value("bar_count")
        area = np.where(per_bar > 0, per_bar * bar_count, 0) + np.where(per_width > 0, per_width * bw, 0)
        self._say(self._where(np.isnan(area)), column, say("reading.no_count"))
        per_metre = (count % 1 > 0) & (np.abs(bw - unit("m").factor) > 1)
        self._say(self._where(per_metre), column, say("reading.count_per_metre"), "warning")
        given = self.table.value("bar_diameter")
        self.table.values["bar_diameter"] = np.where(np.isnan(given), parsed.more["diameter"], given)
        self.table.values["bar_count"] = np.where(np.isnan(count), bar_count, count)
        return area

    def _stirrups(self, parsed: Parsed, column: int) -> Floats:
        per_bar, count, given = parsed.more["per_bar"], parsed.more["bars"], self.table.value("legs")
        self._say(self._where(np.abs(count - given) > 0), column, say("reading.two_counts"))
        legs = np.where(np.isnan(given), DEFAULT_LEGS, given)
        self.table.values["legs"] = np.where(np.isnan(count), given, count)
        self.table.values["legs_assumed"] = np.where((per_bar > 0) & np.isnan(given), DEFAULT_LEGS, np.nan)
        if not np.isnan(parsed.more["pitch"]).all():
            s, pitch = self.table.value("s"), parsed.more["pitch"]
            self._say(self._where(np.abs(s - pitch) > 0.001 * pitch), column, say("reading.two_spacings"))
            self.table.values["s"] = np.where(np.isnan(s), pitch, s)
        return per_bar * legs

    def _not_understood(self, column: int, heading: Heading) -> None:
        """A column that may be a force stops the rows on which it has a value; one that may matter warns."""
        kind = heading.resembles
        if self.block.export and kind == "force":
            return
        parsed = parse_column(self.block.cells(column), self.fields.get("Vd") or self.fields["fck"], "point")
        given = np.abs(parsed.bare) > 0
        if parsed.more:
            given |= np.abs(parsed.more["absolute"]) > 0
        texts = map(typed, self.block.cells(column)[parsed.bad_rows].tolist())
        given[parsed.bad_rows] = [text[:1] in "#=" or any(map(str.isdigit, text)) for text in texts]
        name = {"shear": "Vd", "stirrups": "Aw", "factor": "gamma_bc"}.get(kind, "Nd")
        stops = kind in ("axial", "shear") or (kind == "force" and "Nd" not in self.block.fields)
        if name in self.fields:
            problem = say(
                "reading.not_understood", header=brief(heading.text), name=name, label=self.fields[name].label
            )
            self._say(self._where(given), column, problem, "fault" if stops else "warning")

    def _tension_marks(self) -> None:
        """A column that marks rows as in tension, beside an axial force that reads as compression."""
        compressed = self.table.value("Nd") > 0
        for column, heading in self.block.headings.items():
            if (
                not heading.field
                and not heading.mapped
                and compressed.any()
                and self.block.cells(column).dtype == object
            ):
                codes, cells = distinct(self.block.cells(column))
                marked = np.array(
                    [isinstance(c, str) and bool(pattern("tension_mark").match(narrow(c))) for c in cells]
                )
                self._say(
                    self._where(marked[codes] & compressed),
                    column,
                    say("reading.marked_tension", header=brief(heading.text)),
                )

    def _ragged_lines(self) -> None:
        """In a text file, a stray or missing separator moves every later value into the wrong column."""
        grid, block = self.block.grid, self.block
        if grid.widths is None:
            return
        widths = grid.widths[block.rows]
        needed = max(column for column, heading in block.headings.items() if heading.field) + 1
        long = (grid.cells[block.rows, block.width :] != "").any(axis=1)
        cut = (widths < needed) & (block.rows == len(grid.widths) - 1) & grid.cut_short
        for kind, mask, problem in (
            ("fault", long, say("reading.long_line")),
            ("fault", cut, say("reading.cut_line")),
            ("warning", (widths < needed) & ~cut, say("reading.short_line")),
        ):
            lines = grid.lines(block.rows[mask].tolist())
            self.table.remarks.add(kind, self._where(mask), [f"{grid.title}, {line}: {problem}" for line in lines])
