"""The names of fill colours, and the cells that have each, in every kind of workbook."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from sendan.arrays import Rows

BLACK, WHITE = "#000000", "#FFFFFF"
#: Excel's indices for its automatic colours.
AUTOMATIC = {64: BLACK, 65: WHITE}


def colour_name(rgb: Iterable[int]) -> str:
    return "#" + bytes(rgb).hex().upper()


def first_colour(*names: str) -> str:
    """White is no colour, and no colour is ``""``."""
    return next((name for name in names if name and name != WHITE), "")


def pattern_colour(is_solid: bool, front: str, back: str) -> str:
    """A pattern that names no colour is drawn in black."""
    return first_colour(front or BLACK, "" if is_solid else back)


class Fills:
    """Filled cells, gathered a row at a time."""

    def __init__(self) -> None:
        self._cells: defaultdict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))

    def add(self, rows: Sequence[int], colours: Mapping[int, str]) -> None:
        """Some rows that are alike, with their colours by column."""
        for row in rows if colours else ():
            for column, colour in colours.items():
                down, across = self._cells[colour]
                down.append(row)
                across.append(column)

    def by_colour(self) -> dict[str, tuple[Rows, Rows]]:
        return {
            colour: (np.array(rows, np.intp), np.array(columns, np.intp))
            for colour, (rows, columns) in self._cells.items()
        }
