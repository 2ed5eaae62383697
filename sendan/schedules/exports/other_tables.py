"""A file that holds a whole analysis model: setting aside its tables that are neither members nor forces."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from sendan.schedules.exports.header_words import word_of
from sendan.schedules.formats.dataframes import FrameGrid
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.blocks import Layout
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.layout.table_search import find_tables
from sendan.schedules.meaning.analysis_programs import Program, exported_field, programs, signature
from sendan.schedules.meaning.header_reader import JOINT, HeaderReader
from sendan.schedules.meaning.word_lists import key, meanings
from sendan.units.spelling import narrow, read_unit

# A table's header is looked for this far below its title, or below the top of its sheet.
_TOP_ROWS, _MOST_COLUMNS = 12, 100
# A line with more cells than this belongs to a table, and is not a note.
CELLS_IN_A_NOTE = 2
_GLOBAL_FORCES = signature(
    [["FX", "F1", "Force-X", "GlobalFX"], ["FY", "F2", "Force-Y", "GlobalFY", "FZ", "F3", "Force-Z", "GlobalFZ"]]
)
_NODES = signature([["Node", "Joint", "Joint Label", "Point", "Support", "節点", "節点番号", "節点No", "支点"]])
_MEMBERS = signature(
    [["Beam", "Member", "Memb", "Bar", "Elem", "Element", "Frame", "Column", "要素", "部材", "部材No"]]
)
_LABELLED_POINTS = signature([["Label"], ["Output Case", "Load Case/Combo"], ["FZ"]])
_REACTIONS = re.compile("reaction|反力", re.I)
_SHEAR = ("shear", "shear force", "せん断", "せん断力")
_SIZES = {"bw", "bxh", "diameter", "D", "d"}


class OtherTable(Enum):
    """Why a table is not read."""

    MODEL = auto()
    REACTIONS = auto()


@dataclass(frozen=True)
class Header:
    """A row of words near the top of a table, which ends before the row ``stop``."""

    grid: Grid
    row: int
    stop: int
    title: str
    texts: dict[int, str]

    @property
    def words(self) -> set[str]:
        return set(map(word_of, self.texts.values()))

    def column(self, words: Sequence[str]) -> int | None:
        """The column under the first of some words that heads one."""
        return next((c for word in words for c, text in self.texts.items() if word_of(text) == word), None)

    def cells(self, words: Sequence[str]) -> list[str]:
        """What stands in that column, or blanks where there is none."""
        column = self.column(words)
        cells = self.grid.column(column or 0)
        rows = cells if isinstance(self.grid, FrameGrid) else cells[self.row + 1 : self.stop]
        return [""] * len(rows) if column is None else [narrow(typed(cell)) for cell in rows.tolist()]


def _is_title(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith("TABLE:")


def _titled_ranges(grid: Grid) -> Iterator[tuple[int, int, str]]:
    """The rows from each title to the next, with the title. Most sheets have none, and are one range."""
    height = len(grid.cells)
    if not grid.cells.size or not any(map(_is_title, grid.cells[:_TOP_ROWS, 0])):
        yield 0, height, ""
        return
    starts = np.flatnonzero(np.fromiter(map(_is_title, grid.cells[:, 0]), bool, height)).tolist()
    for start, stop in zip(starts, [*starts[1:], height], strict=True):
        yield start, stop, typed(grid.cells[start, 0])


def _headers(grid: Grid, start: int, stop: int, title: str) -> Iterator[Header]:
    if isinstance(grid, FrameGrid):
        yield Header(grid, 0, 0, "", {column: parts[0] for column, parts in enumerate(grid.headers)})
    for row in range(start, min(start + _TOP_ROWS, stop)):
        cells = grid.cells[row, :_MOST_COLUMNS].tolist()
        texts = {column: text for column, cell in enumerate(cells) if (text := typed(cell))}
        if len(texts) > 1 and not any(map(is_number, texts.values())):
            yield Header(grid, row, stop, title, texts)


def _program_that_wrote(words: AbstractSet[str]) -> Program | None:
    """The program whose table of forces has some headers. A table of stresses has most of them too."""
    for program in programs():
        if any(table.needs.fits(words) for table in program.forces):
            return None if any(other.fits(words) for other in program.others) else program
    return None


def _is_reactions(grid: Grid, words: AbstractSet[str]) -> bool:
    """Forces at points, and not in members."""
    if _MEMBERS.fits(words):
        return False
    if _GLOBAL_FORCES.fits(words):
        return _NODES.fits(words) or _LABELLED_POINTS.fits(words) or bool(_REACTIONS.search(grid.sheet))
    return _NODES.fits(words) and any(map(_REACTIONS.search, words))


def _is_everyday_shear(cell: str) -> bool:
    """In a model's tables a lone S or Q means other things, and so may the program's own word for a shear."""
    word = word_of(cell)
    return len(cell) > 1 and (not exported_field(word) or word in map(key, [*meanings()["symbols"]["Vd"], *_SHEAR]))


class ModelFile:
    """What one file holds. ``programs`` are those whose tables of forces are in it.

    ``named`` holds, for each sheet, the headers to which the user has given a numeric field.
    """

    def __init__(self, named: Mapping[Grid, Collection[str]], header_reader: HeaderReader, of_forces: bool) -> None:
        self._named, self._header_reader, self._of_forces = named, header_reader, of_forces
        self._titled_ranges = {
            grid: {each: list(_headers(grid, *each)) for each in _titled_ranges(grid)} for grid in named
        }
        self.headers = [header for grid in named for header in self.headers_on(grid)]
        self.programs: set[Program] = set()
        self._words_of_forces: set[str] = set()
        for header in self.headers:
            if program := _program_that_wrote(header.words):
                self.programs.add(program)
                self._words_of_forces |= header.words

    def headers_on(self, grid: Grid) -> list[Header]:
        return [header for headers in self._titled_ranges[grid].values() for header in headers]

    def titled_others(self, grid: Grid) -> Iterator[tuple[slice, OtherTable]]:
        """The rows of each table whose title shows it to be something else."""
        for (start, stop, title), headers in self._titled_ranges[grid].items():
            program = next((each for each in programs() if each.title and each.title.match(title)), None)
            names = list(headers[0].texts.values()) if headers else []
            if program is None or _program_that_wrote(set(map(word_of, names))) or self._is_edited_by_user(grid, names):
                continue
            if _REACTIONS.search(title):
                yield slice(start, stop), OtherTable.REACTIONS
            elif (self.programs or self._of_forces) and not program.title_of_forces.search(title):
                yield slice(start, stop), OtherTable.MODEL

    def other_table(self, grid: Grid, names: Collection[str]) -> OtherTable | None:
        """What a table is by its headers, if it is neither members nor their forces."""
        words = set(map(word_of, names))
        akin = self.programs | {each for each in programs() if any(table.needs.fits(words) for table in each.forces)}
        if any(other.fits(words) for program in akin for other in program.others):
            kind = OtherTable.MODEL
        elif _program_that_wrote(words):
            return None
        elif _is_reactions(grid, words):
            kind = OtherTable.REACTIONS
        elif any(program.assignments.fits(words) for program in self.assigning):
            kind = OtherTable.MODEL
        else:
            return None
        return None if self._is_edited_by_user(grid, names) else kind

    @property
    def assigning(self) -> list[Program]:
        """The programs whose assignments may be here. Those with titles are distinct enough to stand alone."""
        return [program for program in programs() if program.title or program in self.programs]

    def _is_edited_by_user(self, grid: Grid, names: Collection[str]) -> bool:
        """Whether the engineer has made a table into members or forces, whatever it began as."""
        named = set(map(word_of, self._named[grid])) - self._words_of_forces
        if named & set(map(word_of, names)) and not (self._of_forces and self.programs):
            return True
        cells = [cell for name in names for cell in name.split(JOINT)]
        fields = {cell: meaning[0] for cell in cells if (meaning := self._header_reader.meaning(cell))}
        has_steel = any(field.startswith(("As", "Aw")) for field in fields.values())
        has_shear = any(field == "Vd" and _is_everyday_shear(cell) for cell, field in fields.items())
        return bool(has_steel and _SIZES & set(fields.values())) or (has_shear and "id" in fields.values())


def find_tables_in_model(grid: Grid, header_reader: HeaderReader, model: ModelFile) -> tuple[Layout, set[OtherTable]]:
    """A sheet's layout without the model's other tables and their text, and the kinds of table that were left out."""
    titled = list(model.titled_others(grid))
    left_out = {kind for _, kind in titled}
    searched = replace(grid, cells=grid.cells.copy()) if titled else grid
    for rows, _ in titled:
        for cell in grid.cells[rows][:2].flat:  # an option that ignores one of their columns has met it
            header_reader.mapped([typed(cell)])
        searched.cells[rows] = ""
    layout = find_tables(searched, header_reader)
    kinds = {block: model.other_table(grid, [h.name for h in block.headings.values()]) for block in layout.blocks}
    layout.blocks = [block for block, kind in kinds.items() if kind is None]
    left_out |= set(filter(None, kinds.values()))
    if OtherTable.REACTIONS in left_out:  # their sums stand below them, with no ids
        layout.blocks = [block for block in layout.blocks if block.has_sections or "id" in block.fields]
    if not layout.blocks:
        left_out |= {
            kind for header in model.headers_on(grid) if (kind := model.other_table(grid, header.texts.values()))
        }
        if left_out:
            return Layout(grid), left_out
        if model.programs:
            cells = layout.grid.cells
            layout.skipped = [line for line in layout.skipped if (cells[line[0]] != "").sum() <= CELLS_IN_A_NOTE]
    return layout, left_out


def stated_units(model: ModelFile) -> list[str]:
    """The units under SAP2000's "Program Control", as a note: for a table of forces that has lost its own."""
    for header in model.headers:
        if (column := header.column(["currunits"])) is not None:
            for cell in header.grid.column(column)[header.row + 1 : header.stop].tolist():
                force, length, *_ = [*map(read_unit, typed(cell).split(",")), None]
                if force and length:
                    return [f"Units: {force.text}, {force.text}*{length.text}"]
    return []
