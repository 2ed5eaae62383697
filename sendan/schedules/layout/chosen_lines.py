"""Lines that the user tells Sendan to read or skip, with ``--answer "line:TEXT=read"`` or ``"line:TEXT=skip"``.

A line is identified by the text of all its cells, so an answer stops applying when any of them is revised. Only the
tables' rows change. The sheet's notes stay as they were found, so that no answer can change the units of another row.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum

import numpy as np

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.formats.dataframes import FrameGrid
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.blocks import Block, Layout
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.word_lists import pattern
from sendan.units.spelling import narrow

PREFIX = "line:"


class Wish(StrEnum):
    READ = "read"
    SKIP = "skip"


def _plain(cell: object) -> str:
    return " ".join(narrow(typed(cell)).split())


def _text(cells: Iterable[object]) -> str:
    """Join cells with “|”. Blanks are kept to show a number's column, but not at the end or before a first word."""
    text = "|".join(map(_plain, "|".join(map(_plain, cells)).split("|"))).rstrip("|")
    bare = text.lstrip("|")
    return _plain((text if is_number(bare) else bare).replace("|", " | "))


def line_text(grid: Grid, row: int) -> str:
    """What follows ``line:`` in the key of a row."""
    if isinstance(grid, FrameGrid):
        return _text(grid.column(column).item(row) for column in range(len(grid.headers)))
    return _text(grid.cells[row].tolist())


def tables_around(layout: Layout, row: int) -> list[Block]:
    """The tables that could take a skipped row: it lies under their headers, and has a cell in their columns."""
    return [
        block
        for span in layout.spans
        if row in span
        for block in layout.blocks
        if np.searchsorted(block.rows, span.start) < np.searchsorted(block.rows, span.stop)
        and any(heading.field and typed(layout.grid.cells[row, c]) for c, heading in block.headings.items())
    ]


class ChosenLines:
    """Applies these answers to each sheet's layout. ``used`` holds the keys of those that matched a line."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self.used = set[str]()
        self._keys: dict[str, str] = {}
        self._wishes: dict[str, Wish] = {}
        self._skipped_with_numbers = set[str]()
        for key, word in answers.items():
            if key.startswith(PREFIX):
                if word not in list(Wish):
                    option, choices = f"--answer {brief(key)}", ", ".join(Wish)
                    raise SendanError(say("commands.bad_choice", option=option, value=brief(word), choices=choices))
                text = _text([key.removeprefix(PREFIX)])
                self._keys[text], self._wishes[text] = key, Wish(word)

    def apply(self, layout: Layout) -> None:
        if self._wishes:
            self._read(layout)
            self._skip(layout)

    def _read(self, layout: Layout) -> None:
        for row, _ in layout.skipped:
            text = line_text(layout.grid, row)
            for block in tables_around(layout, row) if self._wishes.get(text) == Wish.READ else ():
                block.rows, block.passed = np.union1d(block.rows, [row]), block.passed[block.passed != row]
                layout.brought_back[row] = text
                self.used.add(self._keys[text])
        layout.skipped = [line for line in layout.skipped if line[0] not in layout.brought_back]

    def _skip(self, layout: Layout) -> None:
        unwanted = {text for text, wish in self._wishes.items() if wish == Wish.SKIP}
        words = {"", *(word.strip() for text in unwanted for word in text.split("|"))}
        for block in layout.blocks if unwanted else ():
            # Comparing one column first is quick, and rules out nearly every row of a long table.
            firsts = block.cells(next(iter(block.columns_of("id") or block.headings))).tolist()
            likely = block.rows[[_plain(cell).partition("|")[0].strip() in words for cell in firsts]].tolist()
            found = {row: text for row in likely if (text := line_text(layout.grid, row)) in unwanted}
            block.rows = block.rows[~np.isin(block.rows, list(found))]
            for row, text in found.items():
                _refuse_if_next_row_needs_it(block, row, text)
                if row not in layout.left_out:
                    self._refuse_identical_line(block, row, text)
                layout.left_out[row] = text
                self.used.add(self._keys[text])
        layout.blocks = [block for block in layout.blocks if len(block.rows)]

    def _refuse_identical_line(self, block: Block, row: int, text: str) -> None:
        """One answer may skip a repeated subheading, but not two lines with numbers, which may be two members."""
        if text in self._skipped_with_numbers:
            raise SendanError(say("reading.line_has_twin", text=brief(text)))
        if any(is_number(_plain(block.grid.column(column)[row])) for column in block.numeric):
            self._skipped_with_numbers.add(text)


def _refuse_if_next_row_needs_it(block: Block, row: int, text: str) -> None:
    """Refuse to skip a line if the next row has a ditto mark or a blank id. That would then refer to another member."""
    for below in block.rows[np.searchsorted(block.rows, row) :][:1].tolist():
        own, next_ = ({c: _plain(block.grid.column(c)[each]) for c in block.headings} for each in (row, below))
        repeats = any(own[c] and pattern("ditto").match(next_[c]) for c, head in block.headings.items() if head.field)
        nameless = any(own[c] and not next_[c] for c in block.columns_of("id"))
        if repeats or (nameless and (block.export or not any(next_[c] for c in block.geometry))):
            raise SendanError(say("reading.line_leant_on", text=brief(text)))


def left_out(layout: Layout) -> list[tuple[str, str]]:
    """Each line that the user left out: its place, and its text."""
    rows = sorted(layout.left_out)
    return [(place, layout.left_out[row]) for place, row in zip(layout.grid.lines(rows), rows, strict=True)]
