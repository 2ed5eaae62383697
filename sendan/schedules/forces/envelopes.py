"""The Max and Min rows of an envelope do not act together, so each is given the other's forces to be checked under."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from sendan.arrays import Floats, Mask, Objects, Rows, filled, groups
from sendan.language import say
from sendan.remarks import Level
from sendan.schedules.doubt import Answer, Doubt, Reading, Weight, choice
from sendan.schedules.doubts.answers import Answers, answer_to
from sendan.schedules.exports.header_words import column_headed, words_of
from sendan.schedules.exports.recognition import OTHER_DIRECTION, layout_of
from sendan.schedules.forces.envelope_pairs import NO_PARTNER, Partners, group_numbers, max_and_min_rows
from sendan.schedules.forces.load_cases import Bound, Marked, is_signed, is_spectrum, loosely_marked, marked, where
from sendan.schedules.layout.blocks import Block
from sendan.schedules.table import FORCES, OWN, Table
from sendan.schedules.values.parsing import read_texts

CONCURRENT = Answer("answer", "envelope:rows", "concurrent")
_MAY_BE_MARKED = re.compile("m(ax|in)|最[大小]|all|rs|全|すべて|ｍ", re.I)
_LEAST = re.compile("min|最小", re.I)
_ENVELOPE = re.compile("(?<![a-z])env|包絡|エンベロープ", re.I)
_SPECTRUM = re.compile(r"spectr|スペクトル|(?<![a-z])(rsa?|spec|srss|cqc)[xyz]?(?![a-z])", re.I)
_SPECTRA, _SIGNED, _SIZES = "spectrum:rows", "signed", "sizes"
# So many of a column's cells, evenly spaced, show whether it says Max and Min.
_SAMPLE = 2000


def _step_column(block: Block) -> int | None:
    """The column that says Max or Min, whatever its header."""
    for column, heading in block.headings.items():
        if heading.field == "step" or (not heading.field and heading.heeded):
            cells = block.grid.column(column)[block.rows[:: 1 + len(block.rows) // _SAMPLE]].tolist()
            words = {cell for cell in cells if isinstance(cell, str) and len(cell) < 12}
            if heading.field or any(mark.bound != Bound.NONE and not mark.stem for mark in map(marked, words)):
                return column
    return None


def _marks(texts: Objects, of_export: bool) -> tuple[Objects, Rows]:
    """Each text's stem, and the value of its bound. People's own names for their cases mean more things."""
    codes, uniques = pd.factorize(texts)
    marks = [marked(text) if _MAY_BE_MARKED.search(text) else Marked(text, Bound.NONE) for text in uniques]
    counted = [of_export or not (mark.bound == Bound.EITHER or mark.is_of_one_force) for mark in marks]
    stems = np.array([mark.stem for mark in marks], dtype=object)
    return stems[codes], np.where(counted, [mark.bound.value for mark in marks], Bound.NONE.value)[codes]


def _loose_marks(texts: Objects, by_sign: bool) -> tuple[Objects, Rows]:
    codes, uniques = pd.factorize(texts)
    marks = [loosely_marked(text, by_sign) for text in uniques]
    stems = np.array([mark.stem for mark in marks], dtype=object)
    return stems[codes], np.array([mark.bound.value for mark in marks])[codes]


def _may_have_bounds(table: Table) -> bool:
    blocks = [block for block in table.blocks if "Vd" in block.fields]
    if any(_step_column(block) is not None or block.export for block in blocks):
        return True
    names = "\n".join({*table.texts.get("case", np.empty(0)).tolist(), *(block.grid.sheet for block in blocks)})
    return any(words.search(names) for words in (_MAY_BE_MARKED, _ENVELOPE, _SPECTRUM))


class _Bounds:
    """Which bound each row is, and of which load case. A row that is ``perhaps`` one is so only if it has a partner."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.stems, self.bounds = filled(table.n, ""), np.full(table.n, Bound.NONE.value)
        self.of_export, self.untyped, self.perhaps, self._stepless, self._concurrent = np.zeros((5, table.n), bool)
        self._pieces, self._sheets = filled(table.n, ""), np.zeros(table.n, dtype=np.intp)
        block_of, lines = table.sources_of_forces()
        for index, rows in groups(block_of).items():
            self._read(table.blocks[index], rows, lines[rows])
        self._by_shape()

    def _read(self, block: Block, rows: Rows, lines: Rows) -> None:
        def texts(column: int | None) -> Objects:
            return filled(len(rows), "") if column is None else read_texts(block.grid.column(column)[lines])

        layout, cases, step = layout_of(block), self._table.text("case")[rows], _step_column(block)
        types = texts(column_headed(block, layout.case_type) if layout else None)
        stems, bounds = _marks(cases, of_export=layout is not None)
        # A table that gives its cases' types gives their steps too, and their names are only names.
        self.stems[rows], bounds = np.where(types == "", stems, cases), np.where(types == "", bounds, Bound.NONE.value)
        step_stems, steps = _marks(texts(step), of_export=False)
        bounds = np.where((step_stems == "") & (steps != Bound.NONE.value), steps, bounds)
        if layout:
            bounds[is_spectrum(types)] = Bound.EITHER.value
            self._concurrent[rows] = layout.concurrent | (texts(column_headed(block, layout.component)) != "")
            bounds[self._concurrent[rows]] = Bound.NONE.value
            self.of_export[rows] = True
            for column in (column for column, word in words_of(block).items() if word in layout.pieces):
                self._pieces[rows] += texts(column) + "\n"
        self.bounds[rows], self.untyped[rows] = bounds, types == ""
        self._stepless[rows] = (step is None) & ~self._concurrent[rows]
        self._sheets[rows] = [each.grid for each in self._table.blocks].index(block.grid) if block.has_sections else -1
        if step is None:
            self._by_name(block, rows[self._stepless[rows]])

    def _by_name(self, block: Block, rows: Rows) -> None:
        """A word within the case's name, or else within the sheet's."""
        if not len(rows):
            return
        cases, sheet = self._table.text("case")[rows], loosely_marked(block.grid.sheet)
        by_sign, unmarked = not where(cases, _LEAST.search).any(), self.are(Bound.NONE)[rows]
        stems, bounds = _loose_marks(cases, by_sign)
        # In "負側最大" the last word alone misleads.
        is_named = (bounds != Bound.NONE.value) & (unmarked | (by_sign & where(cases, is_signed)))
        named = rows[is_named]
        self.stems[named], self.bounds[named], self.perhaps[named] = (
            stems[is_named],
            bounds[is_named],
            unmarked[is_named],
        )
        if sheet.bound != Bound.NONE:
            rest = rows[self.are(Bound.NONE)[rows]]
            self.stems[rest] += "\n" + sheet.stem
            self.bounds[rest], self.perhaps[rest], self._sheets[rows] = sheet.bound.value, True, -1

    def _by_shape(self) -> None:
        """The column of Max and Min may have been deleted. With no stations, two rows are as likely two ends."""
        table = self._table
        has_place = self.of_export & (table.text("station") != "") & (self.stems != "")
        rows = np.flatnonzero(self._stepless & self.are(Bound.NONE) & (has_place | where(self.stems, _ENVELOPE.search)))
        if len(rows) and "Vd" in table.values:
            places = self._places(rows)
            if places.max() + 1 < len(rows):
                forces = [table.values[name][rows] for name in OTHER_DIRECTION if name in table.values]
                cases = group_numbers([self.stems[rows], table.sources_of_forces()[0][rows]])
                for bound, half in zip((Bound.MAX, Bound.MIN), max_and_min_rows(places, cases, forces), strict=True):
                    self.bounds[rows[half]], self.perhaps[rows[half]] = bound.value, True

    def are(self, bound: Bound) -> Mask:
        return np.asarray(self.bounds == bound.value)

    def _places(self, rows: Rows) -> Rows:
        table = self._table
        keys = [table.text(name)[rows] for name in ("id", "story", "unique_name", "station")]
        section = np.where(table.block_of[FORCES, rows] >= 0, table.row_of[OWN, rows], -1)
        sheets = np.where(table.block_of[FORCES, rows] >= 0, table.block_of[OWN, rows], self._sheets[rows])
        return group_numbers([*keys, sheets, section, self.stems[rows], self._pieces[rows]])

    def partners(self) -> Partners:
        rows = np.flatnonzero(self.are(Bound.MAX) | self.are(Bound.MIN))
        return Partners(self._table.n, rows, self._places(rows), self.are(Bound.MIN)[rows])

    def named_spectra(self) -> Mask:
        """The rows of which only a name says that they are a response spectrum's."""
        return np.asarray(self.untyped & ~self._concurrent & self.are(Bound.NONE) & where(self.stems, _SPECTRUM.search))


def _is_all_magnitudes(table: Table) -> Mask:
    """The rows on which no force is negative as it was typed, where tension is positive."""
    negative = table.value("Nd") > 0
    for name in OTHER_DIRECTION:
        negative = negative | (table.value(name) < 0)
    return np.broadcast_to(~negative, table.n)


class _Pairs:
    """A row that is its own partner stands for both signs of its forces."""

    def __init__(self, table: Table, partner: Rows, paired: Sequence[str]) -> None:
        self._table, self._partner, self._paired = table, partner, paired

    def values(self, name: str, column: Floats, rows: Rows) -> Floats:
        """The partners' values in a whole column. An empty axial force is none."""
        partner = self._partner[rows]
        theirs = np.nan_to_num(column[partner]) if name == "Nd" else column[partner]
        return np.select([partner == rows, partner != NO_PARTNER], [0.0 - theirs, theirs], np.nan)

    def through(self, doubt: Doubt) -> Doubt:
        """The same doubt, with what its readings do to the paired forces, on the partners' rows too."""
        if not any(name in (reading.values or ()) for reading in doubt.readings for name in self._paired):
            return doubt
        concerned = np.flatnonzero(np.isin(self._partner, doubt.rows))
        rows = np.concatenate([doubt.rows, np.setdiff1d(concerned, doubt.rows)])
        return replace(doubt, rows=rows, readings=tuple(self._on(each, doubt.rows, rows) for each in doubt.readings))

    def _on(self, reading: Reading, before: Rows, rows: Rows) -> Reading:
        if reading.values is None:
            return reading
        values: dict[str, Floats] = {}
        for name, given in reading.values.items():
            column = np.array(np.broadcast_to(self._table.value(name), self._table.n))
            column[before] = given
            values[name] = column[rows]
            if name in self._paired:
                values[f"{name}_pair"] = self.values(name, column, rows)
        scales = {f"{name}_pair": scale for name, scale in reading.scales.items() if name in self._paired}
        return replace(reading, values=values, scales={**reading.scales, **scales})


def _doubts_of_forces(table: Table, key: str, question: str, rows: Rows, readings: list[Reading]) -> Iterator[Doubt]:
    """One doubt for each table of forces, about its column of cases."""
    for index, some in groups(table.sources_of_forces()[0][rows]).items():
        block, own = table.blocks[index], tuple(reading.of_rows(some) for reading in readings)
        columns = tuple((block.columns_of("case") or block.columns_of("Vd"))[:1])
        yield Doubt(key, question, rows[some], own, block, columns, Weight.SAFEGUARD)


def _spectrum_doubts(table: Table, rows: Rows, paired: Sequence[str]) -> Iterator[Doubt]:
    turned = {f"{name}_pair": 0.0 - table.values[name][rows] for name in paired if name in table.values}
    readings = [
        choice(_SPECTRA, _SIGNED, say("exports.signed")),
        choice(_SPECTRA, _SIZES, say("exports.sizes"), turned),
    ]
    return _doubts_of_forces(table, _SPECTRA, say("exports.named_spectrum"), rows, readings)


def _other_partners(table: Table, partners: Partners, partner: Rows, paired: Sequence[str]) -> Iterator[Doubt]:
    """A row is paired with one other. Where several could be its partner, it must pass under the outermost of each."""
    every, differs, values = np.arange(table.n), np.zeros(table.n, dtype=bool), {}
    for name in (name for name in paired if name != "Nd" and name in table.values):
        column = table.values[name]
        outermost = _Pairs(table, partners.furthest({name: column}, table.remarks.has[Level.FAULT]), paired)
        values[f"{name}_pair"] = outermost.values(name, column, every)
        differs |= np.abs(values[f"{name}_pair"] - column[partner]) > 0
    rows = np.flatnonzero(differs)
    readings = [Reading(say("exports.one_partner")), Reading(say("exports.any_partner"), values=values).of_rows(rows)]
    return _doubts_of_forces(table, "envelope:partner", say("exports.which_partner"), rows, readings)


def pair_envelopes(table: Table, answers: Answers, paired: Sequence[str]) -> None:
    """Give a finished table ``pair_row`` and the ``paired`` forces, as read and under each doubt."""
    if not _may_have_bounds(table):
        return
    bounds = _Bounds(table)
    spectra = np.flatnonzero(bounds.named_spectra())
    said = answer_to(answers, table, _SPECTRA, (_SIGNED, _SIZES)) if len(spectra) else ""
    if said == _SIZES:
        bounds.bounds[spectra] = Bound.EITHER.value
    if not bounds.are(Bound.NONE).all():
        _pair(table, bounds, answers, paired)
    if not said:
        table.doubts += _spectrum_doubts(table, spectra, paired)


def _pair(table: Table, bounds: _Bounds, answers: Answers, paired: Sequence[str]) -> None:
    every, faulty = np.arange(table.n), table.remarks.has[Level.FAULT].copy()
    if answer_to(answers, table, CONCURRENT.name, (CONCURRENT.value, "envelope")) == CONCURRENT.value:
        standing = bounds.are(Bound.MAX) | bounds.are(Bound.MIN)
        bounds.bounds[standing] = Bound.NONE.value
        table.remarks.add(Level.NOTE, every[standing], say("exports.as_concurrent"))
    partners = bounds.partners()
    partner = partners.furthest({name: table.values[name] for name in paired if name in table.values}, faulty)
    lone = (partner == NO_PARTNER) & ~bounds.are(Bound.NONE) & bounds.of_export & ~bounds.perhaps
    # Where a table does not give the types of its cases, a spectrum is a Max with no Min and nothing negative.
    either = bounds.are(Bound.EITHER) | (lone & bounds.are(Bound.MAX) & bounds.untyped & _is_all_magnitudes(table))
    partner[either] = every[either]
    table.remarks.add(Level.WARNING, every[lone & ~either], say("exports.half_an_envelope"))
    if not (has_pair := partner != NO_PARTNER).any():
        return
    pairs = _Pairs(table, partner, paired)
    table.values["pair_row"] = np.where(has_pair, partner, np.nan)
    for name in (name for name in paired if name in table.values):
        table.values[f"{name}_pair"] = pairs.values(name, table.values[name], every)
    table.doubts = [pairs.through(doubt) for doubt in table.doubts]
    table.doubts += _other_partners(table, partners, partner, paired) if partners.are_several else ()
    table.complain(every[has_pair & faulty[partner] & ~faulty], "Vd", say("exports.partner_unreadable"))
    table.remarks.add(Level.NOTE, every[has_pair & ~either], say("exports.paired", option=CONCURRENT))
    table.remarks.add(Level.NOTE, every[either], say("exports.either_sign"))
