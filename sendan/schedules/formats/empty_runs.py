"""Long runs of empty rows and columns, which a grid leaves out so that a stray cell far from a table costs nothing."""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass

# So many empty lines are kept on each side of a value. What stood apart then still does.
_MARGIN = 4
# A sheet of no more cells than this is kept whole.
SMALL = 100_000


@dataclass(frozen=True)
class Kept:
    """The sheet's own numbers, from 0, for the ``rows`` and ``columns`` of a grid."""

    rows: list[int]
    columns: list[int]

    def place(self, row: int, column: int) -> tuple[int, int] | None:
        """Where in the grid a cell of the sheet is, unless it was left out."""
        down, across = self.edge(row, column)
        is_kept = self.rows[down : down + 1] == [row] and self.columns[across : across + 1] == [column]
        return (down, across) if is_kept else None

    def edge(self, row: int, column: int) -> tuple[int, int]:
        """How many of the grid's rows and columns come before a cell of the sheet."""
        return bisect_left(self.rows, row), bisect_left(self.columns, column)

    def turned(self) -> "Kept":
        return Kept(self.columns, self.rows)


def without_gaps(rows: Collection[int], columns: Collection[int]) -> Kept | None:
    """What to keep, given the rows and the columns that hold values. None where that would save little."""
    if not rows or (whole := (max(rows) + 1) * (max(columns) + 1)) <= SMALL:
        return None
    kept = Kept(_with_margins(rows), _with_margins(columns))
    return kept if 2 * len(kept.rows) * len(kept.columns) <= whole else None


def _with_margins(used: Collection[int]) -> list[int]:
    kept: list[int] = []
    start = 0
    for line in sorted(used):
        middle = min(start + _MARGIN, line)
        kept += [*range(start, middle), *range(max(middle, line - _MARGIN), line + 1)]
        start = line + 1
    return kept
