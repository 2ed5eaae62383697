"""One block as a table, and what would change if some of its columns were read another way."""

import re
from collections.abc import Mapping

import numpy as np

from sendan.arrays import NAN, Floats, Objects, Rows, filled
from sendan.fields import SHAPES, Field
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.formats.grid import Unreadable, distinct, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Heading, Origin
from sendan.schedules.meaning.helper_columns import MAIN_BARS, TEXT_FIELDS
from sendan.schedules.meaning.word_lists import is_blank, shape_named
from sendan.schedules.options import Options
from sendan.schedules.table import OWN, Cell, Table, quoted
from sendan.schedules.values.column_values import ColumnReader, ColumnValues, combine
from sendan.schedules.values.decimals import decimal_mark
from sendan.schedules.values.derived_fields import superseded
from sendan.schedules.values.parsing import read_texts
from sendan.units.numbers import is_bare_number
from sendan.units.registry import Unit, unit

# Where notation and a column of its own both give one of these, they must agree.
_CONTRADICTIONS = {"legs": "reading.two_counts", "s": "reading.two_spacings"}


def _is_imperial(found: Unit | None) -> bool:
    return found is not None and bool(re.search("inch|ft|kip|lbf", found.text))


def _names(block: Block) -> Objects | None:
    """As few of the first columns of words as tell the rows apart."""
    if block.title:
        return filled(len(block.rows), block.title)
    names, first = None, min((c for c in block.numeric if block.headings[c].field != "kind"), default=0)
    for column, heading in block.headings.items():
        is_free = heading.field in ("kind", "station") or (not heading.field and heading.heeded)
        if column < first and is_free and block.grid.column(column).dtype == object:
            texts = read_texts(block.cells(column))
            if names is None and not all(is_bare_number(text) for text in texts[:20] if text):
                names = texts
            elif names is not None and heading.field != "station":
                longer = np.array(
                    [" ".join(filter(None, pair)) for pair in zip(names, texts, strict=True)], dtype=object
                )
                names = longer if len(set(longer)) > len(set(names)) else names
    return names


class BlockValues:
    """``columns`` holds each numeric column as it is read."""

    def __init__(self, block: Block, fields: Mapping[str, Field], options: Options) -> None:
        self.block, self.fields, self.options, self.n = block, fields, options, len(block.rows)
        self.table = Table.empty(self.n, [block])
        self.table.block_of[OWN], self.table.row_of[OWN] = 0, block.rows
        whole = block.whole or block
        whole.found_decimal = whole.found_decimal or decimal_mark(whole, options.decimal or block.declared_decimal)
        block.decimal = whole.decimal = whole.found_decimal
        self.reader = ColumnReader(block, fields, options)
        self.columns = {column: self.reader.read(column, block.headings[column]) for column in block.numeric}
        self.table.values = combine(list(self.columns.values()))
        for column, heading in block.headings.items():
            if heading.field in TEXT_FIELDS:
                self._text(column, heading)
        for column, found in self.columns.items():
            self._account_for(column, found)
        self._names_and_kind()
        for name, label in block.labels.items():
            own = self.table.text(name)
            self.table.texts[name] = np.where(own == "", label, own + f" / {label}")
        if any(found.heading.qualifiers.face in ("outer", "inner") for found in self.columns.values()):
            self.table.values["either_face"] = np.ones(self.n)  # no convention says which of those a moment stretches
        if "bw" not in block.fields and any(_is_imperial(found.unit) for found in self.columns.values()):
            self.table.values["bw.usual"] = np.full(self.n, unit("ft").factor)
        self._contradictions()
        self._ragged_lines()

    def changes(self, others: Mapping[int, ColumnValues]) -> dict[str, Floats]:
        """The values that differ where ``others`` stand for some columns. They win over the columns that remain."""
        values = combine([*others.values(), *(own for column, own in self.columns.items() if column not in others)])
        before, absent = self.table.values, np.full(self.n, np.nan)
        return {
            name: values.get(name, absent)
            for name in values | before
            if values.get(name) is not before.get(name) and name not in ("shape", "kind", "either_face", "bw.usual")
        }

    def differing(self, changes: Mapping[str, Floats]) -> Rows:
        """The rows on which some changes are real."""
        differs = np.zeros(self.n, dtype=bool)
        for name, after in changes.items():
            before = self.table.values.get(name, NAN)
            differs |= (after != before) & ~(np.isnan(after) & np.isnan(before))
        return np.flatnonzero(differs)

    def complain(self, rows: Rows, column: int, problem: str | list[str], kind: Level = Level.FAULT) -> None:
        if len(rows):
            lines, heading = self.block.rows[rows], self.block.headings[column]
            addresses = self.block.grid.addresses(lines.tolist(), column)
            texts = map(typed, self.block.grid.column(column)[lines].tolist())
            cells = [Cell(self.block, column, *pair) for pair in zip(addresses, texts, strict=True)]
            problems = [problem] * len(rows) if isinstance(problem, str) else problem
            self.table.remarks.add(kind, rows, quoted(cells, heading.field or brief(heading.text), problems))

    def _account_for(self, column: int, found: ColumnValues) -> None:
        name = found.heading.field
        idle = np.broadcast_to(not self.reader.is_users(name) and superseded(self.table.values, name), self.n)
        if name in (*MAIN_BARS, "Aw") and np.isnan(found.numbers).all():  # bars that only describe an area beside them
            areas = [each.numbers for each in self.columns.values() if each.heading.field == name]
            idle = idle | ~np.isnan(areas).all(axis=0)
        for rows, problem in found.faults:
            needed = np.flatnonzero(~idle[rows])
            self.complain(rows[needed], column, problem if isinstance(problem, str) else [problem[i] for i in needed])
        if found.unit:
            self.block.units[column] = found.unit, found.origin
            if found.origin != Origin.HEADER and not found.heading.holds_sizes and not np.isnan(found.numbers).all():
                self.block.bare.add(column)
        if found.convention:
            self.block.signs[column] = found.convention.sign

    def _contradictions(self) -> None:
        """Notation against a column of its own. A spacing that the user has named there is meant to replace it."""
        stirrups = next((column for column, found in self.columns.items() if "Aw" in found.own and found.implied), None)
        if stirrups is None or not (implied := self.columns[stirrups].implied):
            return
        for found in self.columns.values():
            name = found.heading.field
            if name in _CONTRADICTIONS and not (name == "s" and found.heading.renamed):
                differ = np.abs(found.own[name][name] - implied[name]) > 0.001 * implied[name]
                self.complain(np.flatnonzero(differ), stirrups, say(_CONTRADICTIONS[name]))

    def _text(self, column: int, heading: Heading) -> None:
        cells = self.block.cells(column)
        texts = read_texts(cells)
        if heading.field == "shape":
            codes, words = distinct(texts)
            shapes = [shape_named(word) for word in words]
            unknown = np.array([not shape and not is_blank(word) for shape, word in zip(shapes, words, strict=True)])
            self.complain(np.flatnonzero(unknown[codes]), column, say("reading.unknown_shape"))
            numbers = np.array([SHAPES.index(shape) if shape else np.nan for shape in shapes], dtype=float)
            self.table.values["shape"] = numbers[codes]
            return
        if heading.field == "station" and heading.unit:
            texts = np.where(texts == "", texts, texts + f" {heading.unit.text}")
        self.table.texts[heading.field] = texts
        if heading.field == "id" and not self.block.grid.delimiter and self.block.grid.sheet:
            broken = np.fromiter((type(cell) is Unreadable for cell in cells), bool, len(cells))
            self.complain(np.flatnonzero(broken), column, say("reading.error_cell"))

    def _names_and_kind(self) -> None:
        """With no ids, the members go by the words that start their lines. A header such as "Beam" gives the kind."""
        block, table = self.block, self.table
        if "id" not in table.texts and not block.export and (names := _names(block)) is not None:
            table.texts["id"] = names
        kind = self.fields.get("kind")
        if kind and kind.role != "user" and not block.export and block.has_sections and not block.is_of_punching:
            terms = [block.headings[column].header.terms for column in block.columns_of("id")]
            if len(kinds := [place for place, word in enumerate(kind.words) for own in terms if word in own]) == 1:
                own = np.broadcast_to(table.value("kind"), self.n)
                table.values["kind"] = np.where(np.isnan(own), kinds[0], own)

    def _ragged_lines(self) -> None:
        """In a text file, a stray or missing separator moves every later value into the wrong column."""
        grid, block = self.block.grid, self.block
        if grid.widths is None:
            return
        widths = grid.widths[block.rows]
        needed = max((column for column, heading in block.headings.items() if heading.field), default=0) + 1
        long = (grid.cells[block.rows, block.width :] != "").any(axis=1)
        cut = (widths < needed) & (block.rows == len(grid.widths) - 1) & grid.cut_short
        for kind, mask, problem in (
            (Level.FAULT, long, say("reading.long_line")),
            (Level.FAULT, cut, say("reading.cut_line")),
            (Level.WARNING, (widths < needed) & ~cut, say("reading.short_line")),
        ):
            lines = grid.lines(block.rows[mask].tolist())
            self.table.remarks.add(kind, np.flatnonzero(mask), [f"{grid.title}, {line}: {problem}" for line in lines])
