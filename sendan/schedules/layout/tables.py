"""Finding the tables on a sheet: their rows, and the lines that are not members."""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np

from sendan.schedules.formats.frames import FrameGrid
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.bands import band_around, block_under
from sendan.schedules.layout.blocks import Block, merged, settled
from sendan.schedules.layout.survey import SEARCHED_ROWS, Survey, is_number, is_units_row
from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.headers import Heading, Vocabulary
from sendan.units.spelling import narrow, read_unit

_SEARCHED_COLUMNS = 30


@dataclass(eq=False)
class Layout:
    """``skipped`` holds each line that has words but is no member: its row, and its text.

    A sheet is ``passed_over`` when ``--sheet`` names others. ``numbers`` tells an unrecognised table from a cover.
    """

    grid: Grid
    blocks: list[Block] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    repeats: int = 0
    passed_over: bool = False
    numbers: bool = False


def find_tables(grid: Grid, vocabulary: Vocabulary) -> Layout:
    if isinstance(grid, FrameGrid):
        if block := _frame_block(grid, vocabulary):
            return Layout(grid, [block])
        grid = grid.as_sheet()
    upright = Survey(grid, vocabulary)
    turned = upright.turned()
    # A legend also lists the fields down a column, but gives them no values.
    transposed = turned.best_score(_SEARCHED_COLUMNS) > upright.best_score(SEARCHED_ROWS)
    return _layout(turned if transposed and max(turned.numbers_by_row()) > 1 else upright)


def _frame_block(grid: FrameGrid, vocabulary: Vocabulary) -> Block | None:
    """A frame whose column labels are its headers, and whose rows are all members."""
    export = vocabulary.export(parts[-1] for parts in grid.headers)
    headings = {}
    for column, parts in enumerate(grid.headers):
        unit_cell = parts[-1] if len(parts) > 1 and read_unit(parts[-1]) else ""
        own = [part for part in parts[: len(parts) - bool(unit_cell)] if part]
        headings[column] = vocabulary.read(own[-1:], own[0] if len(own) > 1 else "", unit_cell, export)
    block = Block(grid, settled(headings), np.arange(len(grid.frame)), export)
    first = [cell for column in block.numeric for cell in grid.column(column)[:1].tolist()]
    return block if any(map(is_number, first)) and not is_units_row(list(map(typed, first))) else None


def _layout(survey: Survey) -> Layout:
    layout, used = Layout(survey.grid), survey.used
    anchor = next((row for row in used[:SEARCHED_ROWS].tolist() if survey.score(row)), None)
    if anchor is None:
        counts = survey.numbers_by_row()
        layout.numbers = max(counts, default=0) > 1 or sum(counts) > 3
        _skip(survey, layout, used[:SEARCHED_ROWS].tolist())
        return layout
    survey.fill_down()
    band = band_around(survey, anchor, -1)
    _skip(survey, layout, used[used < band[0]].tolist())
    blocks: list[Block] = []
    while band:
        blocks.append(block_under(survey, band, blocks[-1] if blocks else None))
        only_units = len(blocks) > 1 and not survey.score(band[0]) and len(band) == 1
        band = _take_rows(survey, layout, blocks[-1], band[-1])
        if only_units and not len(blocks[-1].rows) and not any(h.unit for h in blocks[-2].headings.values()):
            blocks[-2].headings = blocks[-1].headings  # units after the last member, as right of a transposed table
    blocks = [block for block in blocks if len(block.rows)]
    whole = merged(blocks)
    layout.repeats = len(blocks) - len(whole)
    layout.skipped.sort()
    for block in whole:
        block.headings = _with_headless(survey, block)
        block.notes += [text for _, text in layout.skipped] + _side_notes(survey, block)
        layout.blocks += _side_by_side(survey, block)
    return layout


def _skip(survey: Survey, layout: Layout, rows: list[int]) -> None:
    layout.skipped += [(row, text) for row in rows if (text := " ".join(survey.texts(row).values()))]


def _take_rows(survey: Survey, layout: Layout, block: Block, after: int) -> list[int]:
    """Give a block its rows, and return the band of headers that ends it, if any."""
    numeric = block.numeric
    wordy = survey.wordy_rows(numeric)
    skipped: list[int] = []
    lone, band = -1, []
    for row in map(int, wordy[np.searchsorted(wordy, after, side="right") :]):
        kind = _kind(survey, row, block, numeric)
        if kind in ("header", "units"):
            band = band_around(survey, row, after) if kind == "header" else [row]
            break
        if kind == "note":
            skipped.append(row)
        elif kind == "lone":
            lone = row
    first, end = np.searchsorted(survey.used, [after + 1, band[0] if band else len(survey.filled)])
    rows = survey.used[first:end]
    rows = rows[~np.isin(rows, skipped)]
    # The last line may be the next table's title, or a row of sums.
    if len(rows) and ((band and rows[-1] == lone) or pattern("total").match(_first_text(survey, int(rows[-1])))):
        skipped, rows = [*skipped, int(rows[-1])], rows[:-1]
    _skip(survey, layout, [row for row in skipped if not band or row < band[0]])
    block.rows = rows
    return band


def _first_text(survey: Survey, row: int) -> str:
    return narrow(next(iter(survey.texts(row).values()), ""))


def _kind(survey: Survey, row: int, block: Block, numeric: tuple[int, ...]) -> str:
    """``header``, ``units``, ``note``, ``member``, or ``lone`` for a name with no values."""
    texts, first = survey.texts(row), _first_text(survey, row)
    values = [texts[column] for column in numeric if column in texts]
    summary = pattern("total").match(first) or pattern("extreme").match(first)
    if not texts or (summary and len(values) * 2 <= len(numeric)):
        return "note"
    if len(texts) > 1 and any(map(is_number, values)):
        return "member"
    if survey.score(row):
        return "header"
    if len(values) > 1 and is_units_row(values):
        return "units"
    named = any(block.headings.get(column, Heading("")).field in ("id", "case") for column in texts)
    if len(values) > 2 or (named and values and not pattern("note").match(first)):
        return "member"
    wide = any(merge.right - merge.left > 2 for merge in survey.merges(row))
    worded = any(pattern(name).search(first) for name in ("note", "sentence", "subheading"))
    if wide or worded or not (named or any(map(is_number, values))):
        return "note"
    return "member" if values else "lone"


def _with_headless(survey: Survey, block: Block) -> dict[int, Heading]:
    """Add the columns that have values and no header. One just right of a force may be more of that force."""
    headings = dict(block.headings)
    for column in np.flatnonzero(survey.filled[block.rows].any(axis=0)).tolist():
        if column not in headings or not headings[column].text:
            beside = headings.get(column - 1, Heading(""))
            resembles = {"Vd": "shear", "Nd": "axial"}.get(beside.field, "") if column not in headings else ""
            label = f"({survey.grid.column_name(column)})"
            headings[column] = survey.vocabulary.mapped([label]) or Heading(label, resembles=resembles)
    return dict(sorted(headings.items()))


def _side_notes(survey: Survey, block: Block) -> list[str]:
    """What stands in columns that hold next to nothing: notes beside a table, or above and below a transposed one."""
    notes = []
    for column, heading in block.headings.items():
        if heading.field:
            continue
        filled = block.rows[survey.filled[block.rows, column]]
        if pattern("units_label").match(heading.text):
            notes += [f"{heading.text}: {typed(cell)}" for cell in set(survey.grid.cells[filled, column])]
        elif len(filled) < 3:
            cells = [cell for cell in survey.grid.cells[filled, column] if not is_number(cell)]
            notes += [heading.text, *map(typed, cells)] if len(cells) == len(filled) else []
    return notes


def _side_by_side(survey: Survey, block: Block) -> list[Block]:
    """Tables that share a row of headers begin where the header of the ids comes again."""
    ids = block.columns_of("id")
    starts = [column for column in ids[1:] if block.headings[column].text == block.headings[ids[0]].text]
    if not starts:
        return [replace(block, headings=settled(block.headings))]
    lead, parts = sum(column < ids[0] and bool(heading.field) for column, heading in block.headings.items()), []
    for left, right in itertools.pairwise([0, *(start - lead for start in starts), survey.filled.shape[1]]):
        headings = {column: heading for column, heading in block.headings.items() if left <= column < right}
        rows = block.rows[survey.filled[block.rows][:, [c for c, h in headings.items() if h.field]].any(axis=1)]
        parts += [replace(block, headings=settled(headings), rows=rows, units={})] if len(rows) else []
    return parts
