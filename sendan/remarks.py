"""The faults, questions, warnings and notes on each row."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from sendan.arrays import Objects, Rows, filled


class Level(StrEnum):
    #: It stops the row's check.
    FAULT = "fault"
    #: The verdict turns on its answer.
    QUESTION = "question"
    WARNING = "warning"
    #: It is shown quietly.
    NOTE = "note"


class Remarks:
    """The sentences of each level, row by row."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.texts: dict[Level, Objects] = {}
        self.has = {level: np.zeros(n, dtype=bool) for level in Level}

    def add(self, level: Level, rows: Rows, text: str | Sequence[str] | Objects) -> None:
        if not len(rows):
            return
        column = self.texts[level] = self.texts[level] if level in self.texts else filled(self.n, "")
        new = filled(len(rows), text) if isinstance(text, str) else np.array(text, dtype=object)
        again = self.has[level][rows]
        new[again] = column[rows[again]] + "\n" + new[again]
        column[rows] = new
        self.has[level][rows] = True

    def absorb(self, other: "Remarks", rows: Rows, theirs: Rows) -> None:
        """Add to ``rows`` what ``other`` says of its rows ``theirs``."""
        for level, column in other.texts.items():
            said = other.has[level][theirs]
            self.add(level, rows[said], column[theirs[said]])

    def copy(self) -> "Remarks":
        twin = Remarks(self.n)
        twin.texts = {level: column.copy() for level, column in self.texts.items()}
        twin.has = {level: mask.copy() for level, mask in self.has.items()}
        return twin

    def of(self, level: Level, row: int) -> list[str]:
        return self.texts[level][row].split("\n") if self.has[level][row] else []

    def reasons(self, row: int) -> list[str]:
        """Why a row has no verdict."""
        return self.of(Level.FAULT, row) + self.of(Level.QUESTION, row)

    def messages(self, at: slice = slice(None)) -> Objects:
        """Everything said of each of some rows, on one line."""
        every = Remarks(len(range(self.n)[at]))
        for level in Level:
            if level in self.texts:
                rows = np.flatnonzero(self.has[level][at])
                every.add(Level.NOTE, rows, self.texts[level][at][rows])
        if Level.NOTE not in every.texts:
            return filled(every.n, "")
        column, rows = every.texts[Level.NOTE], np.flatnonzero(every.has[Level.NOTE])
        lines: dict[str, str] = {}
        column[rows] = [lines.get(text) or lines.setdefault(text, text.replace("\n", " ")) for text in column[rows]]
        return column
