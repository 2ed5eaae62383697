"""Rows gathered into members, each with its governing case."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from sendan.arrays import Objects, Rows
from sendan.checks.audit.audit import Audit, audit
from sendan.checks.ranking import worst_first
from sendan.checks.run import Run
from sendan.checks.unread import Unread
from sendan.schedules.table import OWN, Table
from sendan.schedules.unread.items import BETWEEN

_MOST_CASES = 1000
_CASE_PARTS = ("case", "step", "story", "station")


def member_numbers(table: Table, also: Rows | None = None) -> Rows:
    """Each row's member. Like ids on different sheets, or on different storeys of a schedule, are different members."""
    if _surely_distinct(table.text("id")):
        return np.arange(table.n)
    numbers: Rows = pd.factorize(table.text("id"))[0]
    for key in _other_keys(table, also):
        if (key != key[:1]).any():
            codes, uniques = pd.factorize(key)
            numbers = pd.factorize(numbers * len(uniques) + codes)[0]
    return numbers


def _surely_distinct(ids: Objects) -> bool:
    """Texts whose hashes all differ are all different. Finding that takes far less memory than grouping them."""
    hashes = np.fromiter(map(hash, ids), np.int64, len(ids))
    hashes.sort()
    return bool((hashes[1:] != hashes[:-1]).all())


def _other_keys(table: Table, also: Rows | None) -> Iterator[Rows | Objects]:
    """The columns that tell apart the members with one id."""
    own = table.block_of[OWN]
    sheets = [id(block.grid) for block in table.blocks]
    yield np.array([*map(sheets.index, sheets), -1])[own]
    storeyed = np.array([*("story" in block.fields for block in table.blocks), False])[own]
    if storeyed.any():
        yield np.where(storeyed, table.text("story"), "")
    if also is not None:
        yield also


def case_label(table: Table, row: int) -> str:
    """The load case or else the load type, with the storey and station where the forces give them."""
    case, *others = (table.texts[name][row] if name in table.texts else "" for name in _CASE_PARTS)
    return " · ".join(filter(None, [*([case] if case else _load_types(table, row)), *others]))


def _load_types(table: Table, row: int) -> list[str]:
    places = ((field, table.values[field.name][row]) for field in table.case_choices if field.name in table.values)
    return [str(field.word(place)) for field, place in places if not np.isnan(place)]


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
        first_place: Rows = np.full(len(self.sizes), self.run.n)
        np.minimum.at(first_place, self.of_row[self._ranked], np.arange(self.run.n))
        first_place.sort()
        return self._ranked[first_place]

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
