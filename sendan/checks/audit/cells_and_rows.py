"""Pairs each cell of the author's results with each row that Sendan made from the same line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sendan.arrays import Floats, Mask, Rows, groups
from sendan.checks.audit.agreement import Matcher
from sendan.checks.audit.recalculated_values import Counterparts
from sendan.checks.audit.result_columns import Kind, Quantity, Recogniser, may_be_result
from sendan.checks.run import Part, Run
from sendan.rules.code import Code
from sendan.schedules.author_results.result_cells import ResultCells
from sendan.schedules.formats.appearance.shown_decimals import ShownDecimals
from sendan.schedules.formats.grid import distinct
from sendan.schedules.table import FORCES, OWN, Table
from sendan.units.registry import Unit, unit
from sendan.units.spelling import narrow


@dataclass(frozen=True)
class Pairs:
    """One column on some rows. For a verdict, ``theirs`` and ``ours`` are 1 for a pass and 0 for a failure.

    ``other_load`` marks the rows whose forces are not those that the cell was worked for.
    A verdict is ``implied`` where it is only what their ratio comes to.
    """

    code: Code
    quantity: Quantity
    cells: ResultCells
    unit: Unit
    rows: Rows
    theirs: Floats
    ours: Floats
    agrees: Mask
    other_load: Mask
    implied: bool = False

    @property
    def header(self) -> str:
        return self.cells.block.headings[self.cells.column].text

    @property
    def name(self) -> str:
        kind, topic = self.quantity.kind, self.quantity.topic
        if kind == Kind.STEP:
            return self.quantity.step
        return f"{topic}_{kind.value}" if topic and self.quantity.judges else kind.value

    @property
    def order(self) -> int:
        """Its place in the calculation."""
        if self.quantity.kind == Kind.STEP:
            return list(self.code.steps).index(self.quantity.step)
        return len(self.code.steps) + list(Kind).index(self.quantity.kind)

    def named(self, table: Table) -> Mask:
        """The rows whose station or load case the header names, as "Vcd (end)" does."""
        named, header = np.zeros(len(self.rows), dtype=bool), narrow(self.header).casefold()
        for name in table.texts.keys() & {"station", "case"}:
            codes, texts = distinct(table.texts[name][self.rows])
            named |= np.array([len(text) > 1 and narrow(text).casefold() in header for text in texts])[codes]
        return named


def all_pairs(run: Run) -> Iterator[Pairs]:
    table, shown = run.schedule.table, ShownDecimals(run.schedule.sources)
    if not any(may_be_result(heading) for block in table.blocks for heading in block.headings.values()):
        return
    for part in run.parts:
        recogniser = Recogniser(part.verdicts.evaluation.code)
        columns = [recogniser.columns(block) for block in table.blocks]
        if not any(columns):
            continue
        blocks = table.block_of[:, part.rows]
        for some in groups(pd.factorize(blocks[OWN] * (len(columns) + 1) + blocks[FORCES])[0]).values():
            rows = part.rows[some]
            found = [
                (layer, quantity, ResultCells(table.blocks[index], column, table.row_of[layer, rows], shown))
                for layer, index in enumerate(blocks[:, some[0]].tolist())
                for column, quantity in (columns[index].items() if index >= 0 else ())
            ]
            if found:
                yield from _pairs(run, part, rows, found)


def _took_other_forces(table: Table, rows: Rows) -> Mask:
    """For rows that all come from the same blocks."""
    own, forces = table.block_of[:, rows[0]]
    if forces < 0 or table.blocks[own].grid is not table.blocks[forces].grid:
        return np.full(len(rows), forces >= 0)
    return np.asarray(table.row_of[OWN, rows] != table.row_of[FORCES, rows])


def _pairs(run: Run, part: Part, rows: Rows, found: list[tuple[int, Quantity, ResultCells]]) -> Iterator[Pairs]:
    counterparts = Counterparts(run, part, rows)
    matcher, joined = Matcher(counterparts), _took_other_forces(run.schedule.table, rows)

    def of_column(layer: int, quantity: Quantity, cells: ResultCells) -> Iterator[Pairs]:
        other_load = joined & (layer == OWN) & counterparts.follows_load(quantity)
        match = matcher.match(quantity, cells)
        if match:
            values = match.theirs, match.ours, match.agrees
            yield Pairs(counterparts.code, match.quantity, cells, match.unit, rows, *values, other_load)
        if quantity.judges:
            topic = match.quantity.topic if match else quantity.topic
            verdict, passes = replace(quantity, kind=Kind.VERDICT, topic=topic), counterparts.passes(topic)
            for implied, said in enumerate([cells.passes(), *([match.passes] if match else [])]):
                values = counterparts.verdicts(quantity, said), passes, np.zeros(len(rows), dtype=bool)
                yield Pairs(counterparts.code, verdict, cells, unit(""), rows, *values, other_load, bool(implied))

    for step in counterparts.code.steps.values():
        if counterparts.uses(step.name).any():
            matcher.carried.advance(step)
        for layer, quantity, cells in found:
            if quantity.kind == Kind.STEP and quantity.step == step.name:
                yield from of_column(layer, quantity, cells)
    for layer, quantity, cells in sorted(found, key=lambda each: each[1].judges):
        if quantity.kind != Kind.STEP:
            yield from of_column(layer, quantity, cells)
