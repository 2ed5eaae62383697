"""Rows gathered into members, each with its governing case."""

from functools import cached_property

import numpy as np
import pandas as pd

from sendan.arrays import Rows
from sendan.checks.audit.audit import Audit, audit
from sendan.checks.ranking import worst_first
from sendan.checks.run import Run
from sendan.checks.unread import Unread
from sendan.schedules.table import OWN, Table
from sendan.schedules.unread.items import BETWEEN

_MOST_CASES = 1000


def member_numbers(table: Table, also: Rows | None = None) -> Rows:
    """Each row's member. Like ids on different sheets, or on different storeys of a schedule, are different members."""
    own = table.block_of[OWN]
    sheets = [id(block.grid) for block in table.blocks]
    keys = [table.text("id"), np.array([*map(sheets.index, sheets), -1])[own]]
    storeyed = np.array([*("story" in block.fields for block in table.blocks), False])[own]
    if storeyed.any():
        keys.append(np.where(storeyed, table.text("story"), ""))
    numbers = np.zeros(table.n, dtype=np.intp)
    for key in keys if also is None else [*keys, also]:
        codes, uniques = pd.factorize(key)
        numbers = pd.factorize(numbers * len(uniques) + codes)[0]
    return numbers


def case_label(table: Table, row: int) -> str:
    """The load case, with the storey and station where the forces give them."""
    parts = (table.texts[name][row] for name in ("case", "step", "story", "station") if name in table.texts)
    return " · ".join(part for part in parts if part)


class Members:
    """The rows are grouped and ranked only when that is asked for. The table of results needs neither."""

    def __init__(self, run: Run) -> None:
        self.run = run

    @cached_property
    def of_row(self) -> Rows:
        """The number of each row's member."""
        return member_numbers(self.run.schedule.table, self.run.part_of)

    @cached_property
    def _ranked(self) -> Rows:
        return worst_first(self.run)

    @cached_property
    def governing(self) -> Rows:
        """One row for each member, the worst member first."""
        _, first = np.unique(self.of_row[self._ranked], return_index=True)
        return self._ranked[np.sort(first)]

    @cached_property
    def sizes(self) -> Rows:
        """How many rows each member has."""
        return np.bincount(self.of_row)

    @cached_property
    def audit(self) -> Audit | None:
        return audit(self.run)

    @cached_property
    def unread(self) -> Unread:
        return Unread(self.run, self.audit)

    def unread_of(self, row: int) -> list[str]:
        """The unconfirmed items of a row's member, under any of its load cases."""
        texts = self.unread.by_row[self.cases(row)[:_MOST_CASES]].tolist() if self.unread.has_own_items else []
        return list(dict.fromkeys(part for text in dict.fromkeys(texts) if text for part in text.split(BETWEEN)))

    @cached_property
    def _by_member(self) -> tuple[Rows, Rows]:
        return self._ranked[np.argsort(self.of_row[self._ranked], kind="stable")], np.cumsum(self.sizes)

    def cases(self, row: int) -> Rows:
        """All the rows of a row's member, the worst first."""
        rows, ends = self._by_member
        member = self.of_row[row]
        return rows[ends[member] - self.sizes[member] : ends[member]]

    def counts(self) -> list[int]:
        """How many members have each status."""
        return [int(count) for count in np.bincount(self.run.status[self.governing], minlength=3)]
