"""The Max and Min rows of an envelope do not act together, so each is given the other's forces to be checked under."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from sendan.arrays import Floats, Mask, Objects, Rows, filled, groups
from sendan.language import say
from sendan.remarks import Level
from sendan.schedules.doubts.doubt import Answer, Doubt, Reading
from sendan.schedules.doubts.settling import Answers
from sendan.schedules.exports.answering import answer_to
from sendan.schedules.exports.header_words import column_headed
from sendan.schedules.exports.load_cases import Bound, Marked, is_spectrum, marked
from sendan.schedules.exports.recognition import layout_of
from sendan.schedules.layout.blocks import Block
from sendan.schedules.table import FORCES, OWN, Table
from sendan.schedules.values.parsing import read_texts

PAIRED = ("Nd", "Md", "Md2", "Vd2")
_CONCURRENT = Answer("answer", "envelope:rows", "concurrent")
_MAY_BE_MARKED = re.compile("m(ax|in)|最[大小]|all|rs|全|すべて|ｍ", re.I)
# So many of a column's cells, evenly spaced, show whether it says Max and Min.
_SAMPLE = 2000
_NO_PARTNER = -1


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


def _may_have_bounds(table: Table) -> bool:
    if any(_step_column(block) is not None or block.export for block in table.blocks if "Vd" in block.fields):
        return True
    return "case" in table.texts and bool(_MAY_BE_MARKED.search("\n".join(set(table.texts["case"].tolist()))))


class _Bounds:
    """Which bound each row is, and of which load case."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.stems, self.bounds = filled(table.n, ""), np.full(table.n, Bound.NONE.value)
        self.of_export, self.untyped = np.zeros((2, table.n), dtype=bool)
        block_of, lines = table.sources_of_forces()
        for index, rows in groups(block_of).items():
            self._read(table.blocks[index], rows, lines[rows])

    def _read(self, block: Block, rows: Rows, lines: Rows) -> None:
        def texts(column: int | None) -> Objects:
            return filled(len(rows), "") if column is None else read_texts(block.grid.column(column)[lines])

        layout, cases = layout_of(block), self._table.text("case")[rows]
        types = texts(column_headed(block, layout.case_type) if layout else None)
        stems, bounds = _marks(cases, of_export=layout is not None)
        # A table that gives its cases' types gives their steps too, and their names are only names.
        self.stems[rows], bounds = np.where(types == "", stems, cases), np.where(types == "", bounds, Bound.NONE.value)
        step_stems, steps = _marks(texts(_step_column(block)), of_export=False)
        bounds = np.where((step_stems == "") & (steps != Bound.NONE.value), steps, bounds)
        if layout:
            bounds[is_spectrum(types)] = Bound.EITHER.value
            bounds[layout.concurrent | (texts(column_headed(block, layout.component)) != "")] = Bound.NONE.value
            self.of_export[rows], self.untyped[rows] = True, types == ""
        self.bounds[rows] = bounds

    def are(self, bound: Bound) -> Mask:
        return np.asarray(self.bounds == bound.value)

    def partners(self) -> Rows:
        """Each row's other bound. Where a station comes twice, the second Max goes with the second Min."""
        table, partner = self._table, np.full(self._table.n, _NO_PARTNER)
        rows = np.flatnonzero(self.are(Bound.MAX) | self.are(Bound.MIN))
        keys = {name: table.text(name)[rows] for name in ("id", "story", "unique_name", "station")}
        sheets = [id(block.grid) for block in table.blocks]
        keys["sheet"] = np.array([*map(sheets.index, sheets), -1])[table.block_of[OWN, rows]]
        keys["section"] = np.where(table.block_of[FORCES, rows] >= 0, table.row_of[OWN, rows], -1)
        frame = pd.DataFrame(keys | {"case": self.stems[rows]})
        group = frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy()
        side = 2 * group + self.are(Bound.MIN)[rows]
        order, sizes = np.argsort(side, kind="stable"), np.bincount(side, minlength=2 * len(rows))
        starts, other = np.cumsum(sizes) - sizes, side ^ 1
        turn = np.argsort(order) - starts[side]
        has = sizes[other] > 0
        partner[rows[has]] = rows[order[(starts[other] + np.minimum(turn, sizes[other] - 1))[has]]]
        return partner


def _is_all_magnitudes(table: Table) -> Mask:
    """The rows on which no force is negative as it was typed, where tension is positive."""
    negative = table.value("Nd") > 0
    for name in ("Vd", "Vd2", "Md", "Md2"):
        negative = negative | (table.value(name) < 0)
    return np.broadcast_to(~negative, table.n)


class _Pairs:
    """A row that is its own partner stands for both signs of its forces."""

    def __init__(self, table: Table, partner: Rows) -> None:
        self._table, self._partner = table, partner

    def values(self, name: str, column: Floats, rows: Rows) -> Floats:
        """The partners' values in a whole column. An empty axial force is none."""
        partner = self._partner[rows]
        theirs = np.nan_to_num(column[partner]) if name == "Nd" else column[partner]
        return np.select([partner == rows, partner != _NO_PARTNER], [0.0 - theirs, theirs], np.nan)

    def through(self, doubt: Doubt) -> Doubt:
        """The same doubt, with what its readings do to the paired forces, on the partners' rows too."""
        if not any(name in (reading.values or ()) for reading in doubt.readings for name in PAIRED):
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
            if name in PAIRED:
                values[f"{name}_pair"] = self.values(name, column, rows)
        return replace(reading, values=values, scales=_with_pairs(reading.scales))


def _with_pairs(scales: Mapping[str, float]) -> dict[str, float]:
    return {**scales, **{f"{name}_pair": scale for name, scale in scales.items() if name in PAIRED}}


def pair_envelopes(table: Table, answers: Answers) -> None:
    """Give a finished table ``pair_row`` and the paired forces, as read and under each doubt."""
    if not _may_have_bounds(table):
        return
    bounds, every = _Bounds(table), np.arange(table.n)
    if bounds.are(Bound.NONE).all():
        return
    if answer_to(answers, table, _CONCURRENT.name, (_CONCURRENT.value, "envelope")) == _CONCURRENT.value:
        standing = bounds.are(Bound.MAX) | bounds.are(Bound.MIN)
        bounds.bounds[standing] = Bound.NONE.value
        table.remarks.add(Level.NOTE, every[standing], say("exports.as_concurrent"))
    partner = bounds.partners()
    lone = (partner == _NO_PARTNER) & ~bounds.are(Bound.NONE) & bounds.of_export
    # Where a table does not give the types of its cases, a spectrum is a Max with no Min and nothing negative.
    either = bounds.are(Bound.EITHER) | (lone & bounds.are(Bound.MAX) & bounds.untyped & _is_all_magnitudes(table))
    partner[either] = every[either]
    table.remarks.add(Level.WARNING, every[lone & ~either], say("exports.half_an_envelope"))
    if not (has_pair := partner != _NO_PARTNER).any():
        return
    pairs = _Pairs(table, partner)
    table.values["pair_row"] = np.where(has_pair, partner, np.nan)
    for name in (name for name in PAIRED if name in table.values):
        table.values[f"{name}_pair"] = pairs.values(name, table.values[name], every)
    table.doubts = [pairs.through(doubt) for doubt in table.doubts]
    faulty = table.remarks.has[Level.FAULT]
    table.complain(every[has_pair & faulty[partner] & ~faulty], "Vd", say("exports.partner_unreadable"))
    table.remarks.add(Level.NOTE, every[has_pair & ~either], say("exports.paired", option=_CONCURRENT))
    table.remarks.add(Level.NOTE, every[either], say("exports.either_sign"))
