"""A page of the user's own grid, marked with how it was read."""

from dataclasses import dataclass, field

import numpy as np

from sendan.app.missing_fields import MissingFields
from sendan.app.screen.paging import Page
from sendan.arrays import Rows
from sendan.checks.run import Run
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.reports.reading_summary import has_unit_to_show
from sendan.schedules.formats.gathered_grid import GatheredGrid
from sendan.schedules.formats.grid import Struck, typed
from sendan.schedules.layout.blocks import Block, Layout
from sendan.schedules.layout.chosen_lines import Wish, tables_around
from sendan.schedules.meaning.column_meanings import IGNORE, REMARKS, SIZE
from sendan.schedules.meaning.heading import Given, Heading, Likeness, Sign
from sendan.units.output_units import spelt

_LINES = 50
_MOST_COLUMNS = 200
_MOST_MESSAGES = 6
_SIGNS = {Sign.COMPRESSION: "app.compression_positive", Sign.TENSION: "app.tension_positive"}
_SIGNS[Sign.ALL_TENSION] = "app.all_tension"
_LOOKS_LIKE = {
    Likeness.SHEAR: ("Vd",),
    Likeness.AXIAL: ("Nd",),
    Likeness.FORCE: ("Vd", "Nd", "Md"),
    Likeness.STIRRUPS: ("Aw", "s"),
}


@dataclass(frozen=True)
class ColumnLabel:
    """How a column was read, and the starting values of its menu. Only what the user chose is preselected."""

    header: str
    field: str
    label: str
    unit: str
    meaning: str
    given_unit: str
    given_sign: str
    #: The meanings that its menu starts with.
    likely: list[str]


@dataclass
class Fault:
    """A fault is spelled out once on a page. ``repeats`` counts the later lines that have it too."""

    text: str
    repeats: int = 0


@dataclass
class GridLine:
    """One line of the grid.

    ``marks`` are the column labels shown above it, if a table starts here. ``flagged`` gives the level of each cell
    that has a fault or a question. ``wish`` is what the line's button asks for, if it has a button.
    """

    row: int
    name: str
    cells: list[str]
    is_read: bool
    is_skipped: bool
    struck: set[int]
    is_left_out: bool
    wish: Wish | None
    marks: dict[int, ColumnLabel] = field(default_factory=dict)
    flagged: dict[int, Level] = field(default_factory=dict)
    said: list[Fault] = field(default_factory=list)


def _likely_meanings(heading: Heading, missing: MissingFields) -> list[str]:
    """What it is read as, what is proposed, what its words or its looks suggest, and then what the code lacks."""
    proposed = [each.name for each in missing.fields if each.proposed == heading.label]
    named = [*(sense.field for sense in heading.header.senses), *heading.near, *_LOOKS_LIKE.get(heading.likeness, ())]
    lacking = [] if heading.field else [each.name for each in missing.fields]
    return list(dict.fromkeys(filter(None, [heading.field, *proposed, *named, *lacking, IGNORE, REMARKS])))


def _column_label(run: Run, block: Block, column: int, missing: MissingFields) -> ColumnLabel:
    heading = block.headings[column]
    known, sign = run.schedule.fields.get(heading.field), block.signs.get(column)
    unit = block.units[column][0].text if has_unit_to_show(block, column) else ""
    words = [say("app.bar_size") if heading.holds_sizes else spelt(unit), say(_SIGNS[sign]) if sign in _SIGNS else ""]
    given_unit = SIZE if heading.holds_sizes else heading.unit.text if heading.unit else ""
    return ColumnLabel(
        heading.label,
        heading.field,
        str(known.label) if known else "",
        " · ".join(filter(None, words)),
        heading.field or (REMARKS if heading.heeded else IGNORE),
        given_unit if Given.UNIT in heading.given else "",
        heading.sign.value if heading.sign and Given.SIGN in heading.given else "",
        _likely_meanings(heading, missing),
    )


class MarkedGrid:
    """One page of a worksheet's cells. If there is no ``run``, they are shown without labels or flags."""

    def __init__(
        self, layout: Layout, run: Run | None, missing: MissingFields, page: str | None, only_flagged: bool
    ) -> None:
        self.grid, self._layout, self._run = layout.grid, layout, run
        self._missing, self._first_said = missing, dict[str, Fault]()
        height, width = self.grid.cells.shape
        self.columns = [self.grid.column_name(column) for column in range(min(width, _MOST_COLUMNS))]
        self.columns_left_out = width - len(self.columns)
        self._rows, self._lines = self._flagged_rows()
        flagged = np.unique(self._lines)
        self.flagged_count = len(flagged)
        self.only_flagged = only_flagged and self.flagged_count > 0
        lines = flagged if self.only_flagged else np.arange(height)
        self.page = Page.nearest(page, _LINES, len(lines))
        self.lines = self._shown(lines[self.page.part])

    def _flagged_rows(self) -> tuple[Rows, Rows]:
        """The table's rows with a fault or a question that come from this grid, and their lines on it."""
        if not self._run:
            return np.arange(0), np.arange(0)
        table, has = self._run.schedule.table, self._run.remarks.has
        here = np.array([*(block.grid is self.grid for block in table.blocks), False])
        layers, rows = np.nonzero(here[table.block_of] & (has[Level.FAULT] | has[Level.QUESTION]))
        return rows, table.row_of[layers, rows]

    def _shown(self, lines: Rows) -> list[GridLine]:
        skipped = {row for row, _ in self._layout.skipped} | {*self._layout.struck, *self._layout.left_out}
        held = {block: np.isin(lines, block.rows) for block in self._layout.blocks}
        shown, marked = [], list[Block]()
        for i, (line, name) in enumerate(zip(lines.tolist(), self.grid.lines(lines.tolist()), strict=True)):
            cells = self.grid.cells[line, :_MOST_COLUMNS].tolist()
            blocks = [block for block, mask in held.items() if mask[i]]
            texts = [brief(cell.whole if isinstance(cell, Struck) else typed(cell), 200) for cell in cells]
            struck = {column for column, cell in enumerate(cells) if isinstance(cell, Struck)}
            is_skipped, is_left_out = line in skipped and not blocks, line in self._layout.left_out
            can_read = is_left_out or (
                is_skipped and line not in self._layout.struck and tables_around(self._layout, line)
            )
            wish = Wish.SKIP if blocks else Wish.READ if can_read else None
            shown.append(GridLine(line, name, texts, bool(blocks), is_skipped, struck, is_left_out, wish))
            if blocks and blocks != marked:
                shown[-1].marks, marked = self._marks(blocks), blocks
            self._flag(shown[-1], line)
        return shown

    def on_sheet(self, line: int, column: int) -> tuple[str, str] | None:
        """A cell's address, and the whole text that the sheet has there. A gap in a form's table has neither."""
        grid = self.grid
        text = whole = typed(grid.cells[line, column])
        if isinstance(grid, GatheredGrid):
            whole = typed(grid.source.cells[grid.place(line, column)])
        return (grid.addresses([line], column)[0], whole) if text or not whole else None

    def _marks(self, blocks: list[Block]) -> dict[int, ColumnLabel]:
        """A table that is split into places or load sets is read through its parts, which then know the units."""
        assert self._run
        parts = [part for part in self._run.schedule.table.blocks if part.whole in blocks]
        marks: dict[int, ColumnLabel] = {}
        for block in (*parts, *blocks):
            for column in block.headings:
                if column not in marks or not marks[column].field:
                    marks[column] = _column_label(self._run, block, column, self._missing)
        return marks

    def _flag(self, shown: GridLine, line: int) -> None:
        """A remark names its cell, so the cell is found by that name."""
        rows = self._rows[self._lines == line].tolist()
        if not (rows and self._run):
            return
        pattern, title = self.grid.cell_pattern(), self.grid.title
        places = [f"{title}, {pattern.format(self.grid.addresses([line], c)[0])}:" for c in range(len(self.columns))]
        for level in (Level.FAULT, Level.QUESTION):
            texts = list(dict.fromkeys(text for row in rows for text in self._run.remarks.of(level, row)))[
                :_MOST_MESSAGES
            ]
            for column, place in enumerate(places):
                if any(place in text for text in texts):
                    shown.flagged.setdefault(column, level)
            for text in texts if level == Level.FAULT else ():
                self._say_once(shown, text.removeprefix(f"{title}, "))

    def _say_once(self, shown: GridLine, text: str) -> None:
        """What the panel of missing fields says is left to it."""
        problem = text.partition(": ")[2] or text
        if problem in self._first_said:
            self._first_said[problem].repeats += 1
        elif not self._missing.covers(text):
            shown.said.append(self._first_said.setdefault(problem, Fault(text)))
