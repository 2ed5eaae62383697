"""Building the unread list from a schedule's columns, notes, comments, shapes and coloured cells."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from sendan.arrays import Rows
from sendan.language import brief, say
from sendan.schedules.formats.dataframes import FrameGrid
from sendan.schedules.formats.grid import Grid
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.schedule import Schedule
from sendan.schedules.unread.columns import Agreed, column_items, rows_of_block
from sendan.schedules.unread.coverage import Coverage
from sendan.schedules.unread.items import BETWEEN, Item, Names, first_few, row_names

# Beyond these counts, a sheet's lines are gathered into one item.
_MOST_NOTES, _MOST_SEPARATE_ITEMS = 15, 200
_MOST_QUOTED, _MOST_SEARCHED, _LONGEST_LINE = 60, 5000, 500


class Listing:
    """The ``items`` of the unread list. ``coverages`` records, for each sheet, how each cell was used."""

    def __init__(self, schedule: Schedule, agreed: Agreed) -> None:
        self._schedule, self._table, self._names = schedule, schedule.table, Names(schedule.table)
        self.items: list[Item] = []
        self.coverages: list[Coverage] = []
        header_reader = HeaderReader(schedule.fields, {})
        for layout in schedule.layouts:
            grid = layout.sheet if isinstance(layout.source, FrameGrid | None) else layout.source
            coverage = None if isinstance(layout.grid, FrameGrid) else Coverage(layout, grid, header_reader)
            for block in layout.blocks:
                self.items += column_items(block, self._table, coverage, agreed)
            if coverage:
                coverage.clear_lines(bool(schedule.asides.get(layout)) or any(each.export for each in layout.blocks))
                self.coverages.append(coverage)
                self.items += [*self._lines(coverage), *self._extras(coverage), *self._colours(coverage)]

    def _lines(self, coverage: Coverage) -> Iterator[Item]:
        """An item for each note. A sheet full of notes is one item, but a line that names a member is kept apart."""
        grid, rows, others, naming = coverage.grid, coverage.rows_left().tolist(), [], 0

        def text_of(row: int) -> str:
            return " | ".join(dict.fromkeys(coverage.texts(row).values()))

        def item(row: int, named: Rows) -> Item:
            text = text_of(row)
            return Item(grid, grid.lines([row])[0], "note", brief(text, _LONGEST_LINE), named, content=[text])

        for row in rows[:_MOST_SEARCHED]:
            text = text_of(row)
            if naming < _MOST_SEPARATE_ITEMS and len(named := self._names.rows_in(text)):
                naming += 1
                yield item(row, named)
            elif text:
                others.append(row)
        others += rows[_MOST_SEARCHED:]
        if coverage.layout.blocks and len(others) <= _MOST_NOTES:
            yield from (item(row, np.arange(0)) for row in others)
        elif others:
            quoted = first_few(
                (brief(text_of(row), _LONGEST_LINE) for row in others), len(others), _MOST_QUOTED, BETWEEN
            )
            place = " – ".join(dict.fromkeys(grid.lines([others[0], others[-1]])))
            yield Item(grid, place, "sheet", quoted, content=lambda: map(text_of, others))

    def _rows_at(self, coverage: Coverage, rows: Rows, columns: Rows) -> Rows:
        """The table's rows that took a value from some cells of the sheet, or that lie on their lines."""
        marked = np.zeros(coverage.filled.shape, dtype=bool)
        marked[rows, columns] = True
        found = [np.arange(0)]
        for block in coverage.layout.blocks:
            own, lines = rows_of_block(self._table, block)
            found += [own[marked[coverage.at(block, lines, column)]] for column in block.headings]
        return np.unique(np.concatenate(found))

    def _extras(self, coverage: Coverage) -> Iterator[Item]:
        grid = coverage.grid
        for kind, text, at in islice(grid.extras, _MOST_SEPARATE_ITEMS):
            rows = self._names.rows_in(text)
            content = [text]
            if at and kind == "comment":
                cell = np.array(at[:1]), np.array(at[1:])
                own = self._rows_at(coverage, *cell)
                rows, content = np.union1d(rows, own), [text, *self._cells_named(coverage, own, *cell)]
            place = grid.addresses([at[0]], at[1])[0] if at else ""
            said = say("unread.stale") if kind == "manual calculation" else " ".join(text.split())
            yield Item(grid, place, kind, said, rows, content=content)
        if rest := [extra.text for extra in grid.extras[_MOST_SEPARATE_ITEMS:]]:
            yield Item(grid, "", "comment", first_few(rest, len(rest), _MOST_QUOTED, BETWEEN), content=rest)

    def _cells_named(self, coverage: Coverage, own: Rows, rows: Rows, columns: Rows) -> list[str]:
        """Describe cells by their members and headers. Unlike addresses, those stay the same if the table moves."""
        across = set((rows if coverage.layout.grid.transposed else columns).tolist())
        headers = {each.name for block in coverage.layout.blocks for c, each in block.headings.items() if c in across}
        return sorted({*headers, *row_names(self._table, own)})

    def _colours(self, coverage: Coverage) -> Iterator[Item]:
        """An item for each fill colour that only some of the cells in an input's column have."""
        grid = coverage.grid
        for colour, (rows, columns) in grid.fills.items():
            coloured, unlike_the_rest = np.zeros((2, *coverage.filled.shape), dtype=bool)
            coloured[rows, columns] = True
            for block in coverage.layout.blocks:
                for column in (column for column, heading in block.headings.items() if heading.field):
                    at = coverage.at(block, block.rows, column)
                    if (coverage.filled[at] & ~coloured[at]).any():
                        unlike_the_rest[at] = coloured[at]
            if unlike_the_rest.any():
                yield self._coloured(grid, colour, coverage, *np.nonzero(unlike_the_rest))

    def _coloured(self, grid: Grid, colour: str, coverage: Coverage, rows: Rows, columns: Rows) -> Item:
        own = self._rows_at(coverage, rows, columns)
        cells = (
            grid.addresses([row], column)[0]
            for row, column in zip(rows[:9].tolist(), columns[:9].tolist(), strict=True)
        )
        content = [colour, *self._cells_named(coverage, own, rows, columns)]
        text = say("unread.coloured", colour=colour, count=len(rows))
        return Item(grid, brief(", ".join(cells), 40), "colour", text, own, content=content)
