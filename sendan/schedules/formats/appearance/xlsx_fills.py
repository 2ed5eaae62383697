"""The filled cells of an xlsx sheet, found with no step in Python for each cell."""

import re
from collections.abc import Mapping
from operator import itemgetter

import numpy as np

from sendan.arrays import Rows, groups
from sendan.schedules.formats.xlsx_xml import column_index, one_of


class FilledCells:
    """``colours`` are those of the styles that have one."""

    def __init__(self, colours: Mapping[int, str]) -> None:
        self.needs_spelling_out = 0 in colours
        self._names = list(dict.fromkeys(colours.values()))
        self._codes = np.full(max(colours, default=0) + 2, -1)
        self._codes[list(colours)] = [self._names.index(name) for name in colours.values()]
        style = rb"""s=["'](%b)["']""" % one_of(colours)
        self._style = re.compile(style)
        self._cell = re.compile(rb"""<c(?=\s)(?=[^>]*?\sr=["']([A-Z]{1,3})(\d{1,9})["']|)[^>]*?\s%b[^>/]*>""" % style)
        self._found: list[Rows] = []

    def forget(self) -> None:
        self._found.clear()

    def feed(self, xml: bytes) -> None:
        first = self._style.search(xml) if self._names else None
        if first is None or not (cells := self._cell.findall(xml, max(xml.rfind(b"<", 0, first.start()), 0))):
            return
        names, numbers, styles = (list(map(itemgetter(part), cells)) for part in range(3))
        if b"" in names:
            self.needs_spelling_out = True
            return
        columns = np.fromiter(map(column_index, names), np.intp, len(names))
        codes = self._codes.take(_integers(styles), mode="clip")
        self._found.append(np.array([codes, _integers(numbers) - 1, columns])[:, codes >= 0])

    def by_colour(self) -> dict[str, tuple[Rows, Rows]]:
        if not self._found:
            return {}
        codes, rows, columns = np.concatenate(self._found, axis=1)
        return {self._names[code]: (rows[own], columns[own]) for code, own in groups(codes).items()}


def _integers(digits: list[bytes]) -> Rows:
    return np.fromstring(b" ".join(digits), dtype=np.intp, sep=" ")
