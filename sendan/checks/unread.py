"""A run's unread items, what its OKs rest on that was only inferred, and who has confirmed each."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from sendan.arrays import Objects, Rows, filled
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.audit.audit import Audit
from sendan.checks.audit.result_columns import Kind
from sendan.checks.run import Run
from sendan.checks.verdicts import OK
from sendan.language import brief, say
from sendan.schedules.doubt import Reading
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.phrases import parser_for
from sendan.schedules.unread.columns import Agreed, place_of, rows_of_block
from sendan.schedules.unread.items import BETWEEN, Item, first_few
from sendan.schedules.unread.listing import Listing

COLUMNS = ["file", "sheet", "place", "kind", "text", "members", "confirmed"]
# Symbols that as often mean something else: a count, a spacing, a skew.
_BARE_SYMBOLS = {"Nd": "n", "a": "a", "alpha": "α"}
_OF_ITS_ROWS = ("column", "colour", "inferred")
_MOST_MEMBERS, _LONGEST_VERDICT = 30, 12


class Unread:
    """``items`` come in the order in which to read them."""

    def __init__(self, run: Run, audit: Audit | None) -> None:
        self._run, self._table = run, run.schedule.table
        self.listing = Listing(run.schedule, _agreed(audit))
        self.items = sorted([*self.listing.items, *self._inferred()], key=lambda item: item.rank)
        options = run.schedule.options
        self._confirmer_of_all, self._confirmers = options.confirm or "", options.confirmed or {}
        self.unconfirmed = [item for item in self.items if not self.confirmed_by(item)]

    def confirmed_by(self, item: Item) -> str:
        return (self._confirmers.get(item.digest, "") if self._confirmers else "") or self._confirmer_of_all

    @property
    def mark(self) -> str:
        """For the book and its sheets. A file with nothing to confirm has none."""
        if self.unconfirmed or not self.items:
            return say("unread.not_confirmed") if self.unconfirmed else ""
        return say("unread.confirmed_by", names=", ".join(dict.fromkeys(map(self.confirmed_by, self.items))))

    @property
    def an_ok_rests_on_it(self) -> bool:
        """A note may be about any member, whichever it names."""
        passes = self._run.status == OK
        return any((passes[item.rows] if item.kind in _OF_ITS_ROWS else passes).any() for item in self.unconfirmed)

    @cached_property
    def by_row(self) -> Objects:
        """Each row's own unconfirmed items, as one text."""
        texts = filled(self._run.n, "")
        for item in self.unconfirmed:
            before = texts[item.rows]
            before[before != ""] += BETWEEN
            texts[item.rows] = before + (brief(item.text, 300) if item.text_by_row is None else item.text_by_row)
        return texts

    @cached_property
    def has_own_items(self) -> bool:
        return any(len(item.rows) for item in self.unconfirmed)

    def members(self, item: Item, most: int = _MOST_MEMBERS) -> str:
        names = list(dict.fromkeys(self._table.text("id")[item.rows].tolist()))
        return first_few(names, len(names), most, ", ")

    def table(self) -> pd.DataFrame:
        lines = [
            (
                item.grid.file,
                item.grid.sheet,
                item.place,
                item.kind,
                item.text,
                self.members(item),
                self.confirmed_by(item),
            )
            for item in self.items
        ]
        return pd.DataFrame(lines, columns=COLUMNS)

    # What was only inferred.

    def _inferred(self) -> Iterator[Item]:
        schedule, passes = self._run.schedule, self._run.status == OK
        for block in dict.fromkeys(block.whole or block for block in self._table.blocks):
            for column in block.numeric:
                yield from self._of_column(block, column)
        if len(rows := schedule.shared_grade[passes[schedule.shared_grade]]):
            cell = self._table.cells(rows[:1], "fwy")[0]
            text, content = say("unread.shared_grade"), ["fwy"]
            yield Item(cell.block.grid, cell.address, "inferred", text, rows, content=content, is_routine=True)

    def _of_column(self, block: Block, column: int) -> Iterator[Item]:
        heading = block.headings[column]
        is_guessed = heading.inferred or heading.proposed
        if is_guessed or (heading.field in _BARE_SYMBOLS and self._is_bare(block, column)):
            rows = rows_of_block(self._table, block)[0]
            rows, content = rows[self._run.status[rows] == OK], [heading.text, heading.field]
            if not is_guessed:
                rows = self._failing_without(heading.field, rows)
                content += sorted(set(self._table.text("id")[rows]))
            text = say(
                "unread.guessed" if is_guessed else "unread.bare", header=brief(heading.text), name=heading.field
            )
            if len(rows):
                yield Item(block.grid, place_of(block, column), "inferred", text, rows, content=content)

    def _is_bare(self, block: Block, column: int) -> bool:
        heading = block.headings[column]
        is_the_users = heading.mapped and not heading.from_job
        symbol = parser_for(self._run.schedule.fields).phrase(heading.header.own).text.lower()
        return symbol == _BARE_SYMBOLS[heading.field] and not is_the_users and not block.export

    def _failing_without(self, name: str, rows: Rows) -> Rows:
        run, failing = self._run, [np.arange(0)]
        for index, part in enumerate(run.parts):
            if name in part.code.inputs_of_checks and len(own := rows[run.part_of[rows] == index]):
                values = run.schedule.under(own, [Reading("", values={name: np.full(len(own), np.nan)})]).values
                failing.append(own[LeastFavourable(part.code, values, len(own), run.strict).status != OK])
        return np.concatenate(failing)


def _agreed(audit: Audit | None) -> Agreed:
    """A line that became several rows agrees if one of them does, and the audit has nothing against it."""
    found: dict[tuple[Grid, int], Rows] = {}
    against: dict[tuple[Grid, int], Rows] = {}
    for source, pairs in enumerate(audit.sources) if audit else ():
        assert audit
        cells, key = pairs.cells, (pairs.cells.block.grid, pairs.cells.column)
        agrees = pairs.agrees & ~pairs.other_load
        if pairs.quantity.kind == Kind.VERDICT and not pairs.implied:
            texts = cells.block.grid.column(cells.column)[cells.lines].tolist()
            is_short = {text: len(typed(text)) <= _LONGEST_VERDICT for text in set(texts)}
            agrees = (pairs.theirs == pairs.ours) & np.array([is_short[text] for text in texts])
        found[key] = np.union1d(found.get(key, np.arange(0)), cells.lines[agrees])
        against[key] = np.union1d(against.get(key, np.arange(0)), audit.found["line"][audit.found["source"] == source])
    return {key: np.setdiff1d(lines, against[key]) for key, lines in found.items()}
