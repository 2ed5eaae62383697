"""A candidate is one way to read a column, with its evidence. No rule sees or changes another's candidates."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.cell_contents import CellContent, commonest_content
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.helper_columns import read_like
from sendan.schedules.meaning.word_lists import is_blank, meanings, pattern
from sendan.units.numbers import read_quantity

_SEARCHED_CELLS, _SAMPLE = 2000, 30


class Evidence(IntEnum):
    """From the weakest up."""

    #: The cells' shape alone, or a header of which some words are unknown.
    INFERRED = 1
    #: A name that as often heads something else, such as Vu, or a lone "Q left".
    LESSER = 2
    #: The header's own words.
    STATED = 3
    #: Those words, completed by the column's cells or by its neighbours.
    IN_CONTEXT = 4
    #: A layout that is known by several headers together, such as a program's.
    LAYOUT = 5
    #: ``--map``, or a job file.
    DECLARED = 6


class Candidate(NamedTuple):
    """One way to read a column. If its ``heading`` has no field, the proposal is not to read the column."""

    column: int
    heading: Heading
    evidence: Evidence


class Columns:
    """A table's columns as every rule sees them. ``free`` holds those that the user has not mapped."""

    def __init__(self, block: Block, header_reader: HeaderReader) -> None:
        self.block, self.header_reader, self.headings = block, header_reader, block.headings
        self.free = {column: heading for column, heading in block.headings.items() if not heading.mapped}
        self._by_field: dict[str, list[int]] = {}
        for column, heading in block.headings.items():
            self._by_field.setdefault(heading.field, []).append(column)
        self._texts: dict[int, list[str]] = {}
        self._contents: dict[int, CellContent] = {}

    def having(self, *fields: str) -> dict[int, Heading]:
        return {c: self.headings[c] for c in sorted(c for field in fields for c in self._by_field.get(field, ()))}

    def free_with(self, *fields: str) -> dict[int, Heading]:
        own = [field for field in fields if not field or self.header_reader.is_built_in(field)]
        return {column: heading for column, heading in self.having(*own).items() if not heading.mapped}

    def texts(self, column: int) -> list[str]:
        """The first distinct cells that say something."""
        if column not in self._texts:
            found: dict[str, None] = {}
            for cell in dict.fromkeys(self.block.grid.column(column)[self.block.rows[:_SEARCHED_CELLS]].tolist()):
                if not is_blank(text := typed(cell)) and not pattern("ditto").match(text):
                    found[text] = None
                    if len(found) == _SAMPLE:
                        break
            self._texts[column] = list(found)
        return self._texts[column]

    def content(self, column: int) -> CellContent:
        if column not in self._contents:
            is_numeric = self.block.grid.column(column).dtype != object
            self._contents[column] = CellContent.NUMBERS if is_numeric else commonest_content(self.texts(column))
        return self._contents[column]

    def can_hold(self, column: int, field: str) -> bool:
        """A field whose names have other uses too needs numbers, in a unit that fits."""
        if field not in meanings()["only_over_numbers"]["fields"] or not self.header_reader.is_built_in(field):
            return True
        unit = self.headings[column].header.unit
        return self.content(column) == CellContent.NUMBERS and (unit is None or self.header_reader.fits(field, unit))

    def usual_size(self, column: int, field: str) -> float:
        """The median of a column's numbers in N and mm, if it is read as this field. NaN if it has no numbers."""
        about = self.header_reader.fields[read_like(field, self.header_reader.fields)]
        unit = self.header_reader.as_field(self.headings[column], field).unit or about.unit
        quantities = filter(None, map(read_quantity, self.texts(column)))
        sizes = [abs(number) * (own or unit).factor for number, own in quantities if number]
        return float(np.median(sizes)) if sizes else np.nan

    def read_as(self, column: int, target: str, evidence: Evidence, **changes: Any) -> Iterator[Candidate]:
        """``target`` is a field, with ``size`` after it where bare numbers are bars' sizes; or nothing."""
        field, _, size = target.partition(" ")
        if not field or self.header_reader.is_built_in(field) or field == self.headings[column].field:
            heading = self.header_reader.as_field(self.headings[column], field)
            yield Candidate(column, replace(heading, **{"by_size": bool(size), **changes}), evidence)


Rule = Callable[[Columns], Iterator[Candidate]]
