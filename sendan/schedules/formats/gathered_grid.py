"""Cells from all over a sheet, set side by side as a table. Each still has its own address."""

from collections.abc import Sequence

from sendan.schedules.formats.grid import Grid, rectangle

#: A cell's value, and its row and column on its sheet.
Placed = tuple[object, int, int]


class GatheredGrid(Grid):
    def __init__(self, sheet: Grid, lines: Sequence[Sequence[Placed]]) -> None:
        cells = rectangle(sheet.title, [[value for value, _, _ in line] for line in lines])
        extras = [extra._replace(at=None) if extra.at else extra for extra in sheet.extras]
        super().__init__(sheet.file, sheet.sheet, cells, extras=extras, hidden=sheet.hidden)
        self.encoding, self.delimiter, self.source = sheet.encoding, sheet.delimiter, sheet
        self._places = [[(row, column) for _, row, column in line] for line in lines]

    def place(self, row: int, column: int) -> tuple[int, int]:
        return self._places[row][min(column, len(self._places[row]) - 1)]

    def addresses(self, rows: list[int], column: int) -> list[str]:
        places = (self.place(row, column) for row in rows)
        return [self.source.addresses([row], across)[0] for row, across in places]

    def lines(self, rows: list[int]) -> list[str]:
        return self.source.lines([self.place(row, 0)[0] for row in rows])

    def column_name(self, column: int) -> str:
        return self.addresses([min(1, len(self.cells) - 1)], column)[0]

    def rows_on_sheet(self, rows: list[int], column: int) -> list[int]:
        return [self.place(row, column)[0] for row in rows]
