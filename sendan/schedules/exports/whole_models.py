"""Searching a sheet for tables, where the file may be a whole model."""

from dataclasses import replace

from sendan.schedules.exports.other_tables import Aside, Model
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.blocks import Layout
from sendan.schedules.layout.table_search import find_tables
from sendan.schedules.meaning.header_reader import Vocabulary
from sendan.units.spelling import read_unit

# A line with more cells than this is a table's, and no note.
CELLS_IN_A_NOTE = 2


def without_others(grid: Grid, vocabulary: Vocabulary, model: Model) -> tuple[Layout, set[Aside]]:
    """A sheet's layout, less the model's other tables and their words; and what those tables were."""
    titled = list(model.titled_others(grid))
    asides = {aside for _, aside in titled}
    searched = replace(grid, cells=grid.cells.copy()) if titled else grid
    for rows, _ in titled:
        for cell in grid.cells[rows][:2].flat:  # an option that ignores one of their columns has met it
            vocabulary.mapped([typed(cell)])
        searched.cells[rows] = ""
    layout = find_tables(searched, vocabulary)
    kinds = {block: model.aside(grid, [h.name for h in block.headings.values()]) for block in layout.blocks}
    layout.blocks = [block for block, kind in kinds.items() if kind is None]
    asides |= set(filter(None, kinds.values()))
    if Aside.REACTIONS in asides:  # their sums stand below them, with no ids
        layout.blocks = [block for block in layout.blocks if block.has_sections or "id" in block.fields]
    if not layout.blocks:
        asides |= {kind for header in model.headers_on(grid) if (kind := model.aside(grid, header.texts.values()))}
        if asides:
            return Layout(grid), asides
        if model.programs:
            cells = layout.grid.cells
            layout.skipped = [line for line in layout.skipped if (cells[line[0]] != "").sum() <= CELLS_IN_A_NOTE]
    return layout, asides


def stated_units(model: Model) -> list[str]:
    """The units under SAP2000's "Program Control", as a note: for a table of forces that has lost its own."""
    for header in model.headers:
        if (column := header.column(["currunits"])) is not None:
            for cell in header.grid.column(column)[header.row + 1 : header.stop].tolist():
                force, length, *_ = [*map(read_unit, typed(cell).split(",")), None]
                if force and length:
                    return [f"Units: {force.text}, {force.text}*{length.text}"]
    return []
