"""Finding the tables on a sheet: their rows, and the lines that are not members."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from sendan.arrays import Rows
from sendan.schedules.formats.frames import FrameGrid
from sendan.schedules.formats.grid import Grid, Struck, typed
from sendan.schedules.layout.as_left import carry_right
from sendan.schedules.layout.bands import band_around, block_under
from sendan.schedules.layout.blocks import Block, merged, settled
from sendan.schedules.layout.company import in_company
from sendan.schedules.layout.survey import MAX_BAND, SEARCHED_ROWS, Survey, is_number, is_units_row
from sendan.schedules.meaning.aliases import is_blank, pattern
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.vocabulary import Vocabulary
from sendan.schedules.punching.slab_headers import for_punching
from sendan.units.numbers import read_quantity
from sendan.units.spelling import narrow, read_unit

_SEARCHED_COLUMNS = 30


class _Line(Enum):
    HEADER = auto()
    UNITS = auto()
    NOTE = auto()
    MEMBER = auto()
    #: A name with no values.
    LONE = auto()


@dataclass(eq=False)
class Layout:
    """``skipped`` holds each line that has words but is no member: its row, and its text.
    ``struck`` holds the rows that are wholly struck out, and ``lone`` the names with no values, which may be notes.

    A sheet is ``passed_over`` when ``--sheet`` names others. ``numbers`` tells an unrecognised table from a cover.

    ``spans`` are the rows under each band of headers. ``left_out`` and ``brought_back`` are the user's own choices:
    each row, with the text that names it.
    """

    grid: Grid
    blocks: list[Block] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    lone: list[str] = field(default_factory=list)
    struck: list[int] = field(default_factory=list)
    repeats: int = 0
    passed_over: bool = False
    numbers: bool = False
    spans: list[range] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)
    brought_back: dict[int, str] = field(default_factory=dict)


def find_tables(grid: Grid, vocabulary: Vocabulary) -> Layout:
    if isinstance(grid, FrameGrid):
        if block := _frame_block(grid, vocabulary):
            return Layout(grid, [block])
        grid = grid.as_sheet()
    upright = Survey(grid, vocabulary)
    turned = upright.turned()
    # A legend also lists the fields down a column, but gives them no values.
    least = upright.best_score(SEARCHED_ROWS) or 2 * any(map(upright.heads_with_next, upright.used[:10].tolist()))
    transposed = turned.best_score(_SEARCHED_COLUMNS) > least
    return _layout(turned if transposed and max(turned.numbers_by_row()) > 1 else upright)


def _frame_block(grid: FrameGrid, vocabulary: Vocabulary) -> Block | None:
    """A frame whose column labels are its headers, and whose rows are all members."""
    export = vocabulary.export(parts[-1] for parts in grid.headers)
    headings = {}
    for column, parts in enumerate(grid.headers):
        unit_cell = parts[-1] if len(parts) > 1 and read_unit(parts[-1]) and parts[-1] != "M" else ""
        own = [part for part in parts[: len(parts) - bool(unit_cell)] if part]
        headings[column] = vocabulary.read(own[-1:], own[:-1], unit_cell, export)
    block = _decided(Block(grid, headings, np.arange(len(grid.frame)), export), vocabulary)
    first = [cell for column in block.numeric for cell in grid.column(column)[:1].tolist()]
    ids = [narrow(typed(cell)) for column in block.columns_of("id") for cell in grid.column(column)[-1:].tolist()]
    if any(pattern(name).match(last) for last in ids for name in ("total", "extreme")):
        return None
    return block if any(map(is_number, first)) and not is_units_row(list(map(typed, first))) else None


def _layout(survey: Survey) -> Layout:
    layout, used = Layout(survey.grid), survey.used
    anchor = next((row for row in used[:SEARCHED_ROWS].tolist() if survey.score(row)), None)
    if anchor is None:
        anchor = next(filter(survey.heads_with_next, used[:SEARCHED_ROWS].tolist()), None)
    if anchor is None:
        counts = survey.numbers_by_row()
        has_ids = any(
            "id" in survey.vocabulary.meaning(text) for row in used[:3] for text in survey.texts(row, 5).values()
        )
        layout.numbers = max(counts, default=0) > 1 or sum(counts) > (0 if has_ids else 3)
        _skip(survey, layout, used[:SEARCHED_ROWS].tolist())
        return layout
    survey.fill_down()
    band = band_around(survey, anchor, -1)
    _skip(survey, layout, used[used < band[0]].tolist())
    blocks: list[Block] = []
    while band:
        blocks.append(block_under(survey, band, blocks[-1] if blocks else None))
        only_units = len(blocks) > 1 and not survey.score(band[0]) and len(band) == 1
        before, band = band, _take_rows(survey, layout, blocks[-1], band[-1])
        if band and band[0] == before[-1] + 1 and survey.score(band[0]) and len(before + band) <= MAX_BAND:
            blocks.pop()  # two rows of headers with nothing between them are one header
            band = before + band
            continue
        if only_units and not len(blocks[-1].rows) and not any(h.unit for h in blocks[-2].headings.values()):
            blocks[-2].headings = blocks[-1].headings  # units after the last member, as right of a transposed table
    blocks = [block for block in blocks if len(block.rows)]
    whole = merged(blocks)
    layout.repeats = len(blocks) - len(whole)
    layout.skipped.sort()
    notes = [text for _, text in layout.skipped] + layout.lone
    for block in whole:
        block.headings = _with_headless(survey, block)
        notes += _side_notes(survey, block)
    row_remarks = {text for block in whole for text in block.row_remarks} | set(layout.lone)
    for block in whole:
        block.notes, block.row_remarks, block.lines_between = block.notes + notes, row_remarks, layout.skipped
        layout.blocks += _side_by_side(survey, block)
    for block in layout.blocks:
        carry_right(block)
    return layout


def _skip(survey: Survey, layout: Layout, rows: list[int]) -> None:
    for row in rows:
        if text := " ".join(survey.texts(row).values()):
            layout.skipped.append((row, text))
        elif any(isinstance(cell, Struck) and is_number(cell.whole) for cell in survey.grid.cells[row]):
            layout.struck.append(row)


def _take_rows(survey: Survey, layout: Layout, block: Block, after: int) -> list[int]:
    """Give a block its rows, and return the band of headers that ends it, if any."""
    numeric = block.numeric
    wordy = survey.wordy_rows(numeric)
    skipped: list[int] = []
    lone, band = -1, []
    for row in map(int, wordy[np.searchsorted(wordy, after, side="right") :]):
        kind = _kind(survey, row, block, numeric)
        if kind in (_Line.HEADER, _Line.UNITS):
            band = band_around(survey, row, after) if kind == _Line.HEADER else [row]
            break
        if kind == _Line.NOTE:
            skipped.append(row)
        elif kind == _Line.LONE:
            lone = row
            layout.lone.append(_first_text(survey, row))
    span = range(after + 1, band[0] if band else len(survey.filled))
    layout.spans.append(span)
    first, end = np.searchsorted(survey.used, [span.start, span.stop])
    rows = survey.used[first:end]
    rows = rows[~np.isin(rows, skipped)]
    # The last line may be the next table's title, or a row of sums.
    if len(rows) and ((band and rows[-1] == lone) or _is_sums(survey, block, rows)):
        skipped, rows = [*skipped, int(rows[-1])], rows[:-1]
    skipped = sorted(row for row in skipped if not band or row < band[0])
    _skip(survey, layout, skipped)
    passed = [row for row in skipped if any(is_number(survey.grid.cells[row, column]) for column in numeric)]
    block.rows, block.passed = rows, np.array(passed, dtype=np.intp)
    return band


def _is_summary(survey: Survey, row: int, block: Block, words: tuple[str, ...]) -> bool:
    """Whether a row starts with a word such as "Total", and has no id: beside one, the word names a load case."""
    ids = [narrow(typed(survey.grid.cells[row, column])) for column in block.columns_of("id")]
    labels = [_first_text(survey, row), *filter(None, ids)]
    return all(any(pattern(name).match(label) for name in words) for label in labels)


def _is_sums(survey: Survey, block: Block, rows: Rows) -> bool:
    """Whether the last row is a total, and no section: its sizes are blank, or are the sums of those above."""
    if not _is_summary(survey, int(rows[-1]), block, ("total",) if block.has_sections else ("total", "extreme")):
        return False
    for column in block.geometry:
        *above, last = (read_quantity(typed(cell)) for cell in survey.grid.cells[rows, column])
        if last:
            return len(above) > 1 and abs(sum(each[0] for each in above if each) - last[0]) <= 0.001 * last[0]
    return not any(typed(survey.grid.cells[rows[-1], column]) for column in block.geometry)


def _first_text(survey: Survey, row: int) -> str:
    return narrow(next(iter(survey.texts(row).values()), ""))


def _kind(survey: Survey, row: int, block: Block, numeric: tuple[int, ...]) -> _Line:
    texts, first = survey.texts(row), _first_text(survey, row)
    values = [texts[column] for column in numeric if column in texts]
    is_sparse = len(values) * 2 <= len(numeric) or not block.has_sections
    if not texts or (is_sparse and _is_summary(survey, row, block, ("total", "extreme"))):
        return _Line.NOTE
    if len(texts) > 1 and any(map(is_number, values)):
        return _Line.MEMBER
    if survey.score(row):
        return _Line.HEADER
    if len(values) > 1 and is_units_row(values):
        return _Line.UNITS
    named = any(block.headings.get(column, Heading("")).field in ("id", "case") for column in texts)
    if len(values) > 2 or (named and values and not pattern("note").match(first)):
        return _Line.MEMBER
    wide = any(merge.right - merge.left > 2 for merge in survey.merges(row))
    worded = any(pattern(name).search(first) for name in ("note", "sentence", "subheading"))
    if wide or worded or not (named or any(map(is_number, values))):
        return _Line.NOTE
    return _Line.MEMBER if values else _Line.LONE


def _with_headless(survey: Survey, block: Block) -> dict[int, Heading]:
    """Add the columns that have values and no header. One just right of a force may be more of that force."""
    headings = dict(block.headings)
    for column in np.flatnonzero(survey.filled[block.rows].any(axis=0)).tolist():
        if column not in headings or not headings[column].text:
            beside = headings.get(column - 1, Heading("")).field if column not in headings else ""
            likeness = {"Vd": Likeness.SHEAR, "Nd": Likeness.AXIAL}.get(beside, Likeness.NOTHING)
            label = f"({survey.grid.column_name(column)})"
            headings[column] = _named(Heading(label, likeness=likeness), label, survey.vocabulary)
    return dict(sorted(headings.items()))


def _named(heading: Heading, name: str, vocabulary: Vocabulary) -> Heading:
    target = vocabulary.mapped([name])
    return replace(target.applied(heading), name=name, from_job=False) if target else replace(heading, name=name)


def _told_apart(headings: dict[int, Heading], vocabulary: Vocabulary) -> dict[int, Heading]:
    """Columns with one name are numbered, as in ``Q #2``, so that an option can name each."""
    counts, seen = Counter(heading.name for heading in headings.values()), Counter[str]()
    # An option that names Q would name Q (left) too.
    counts.update({re.sub(r"\s*[(（\[].*", "", name) for name in counts if re.search(r".[(（\[]", name)})
    named = dict(headings)
    for column, heading in headings.items():
        if counts[heading.name] > 1:
            seen[heading.name] += 1
            named[column] = _named(heading, f"{heading.name} #{seen[heading.name]}", vocabulary)
    return named


def _decided(block: Block, vocabulary: Vocabulary) -> Block:
    def holds(column: int, words: str) -> bool:
        return any(pattern(words).match(narrow(typed(cell))) for cell in block.cells(column)[:20].tolist())

    def largest(column: int) -> float:
        texts = [narrow(typed(cell)).strip() for cell in set(block.cells(column).tolist()) if cell == cell]
        try:
            return max((abs(float(text.replace(",", "."))) for text in texts if not is_blank(text)), default=0)
        except ValueError:
            return np.nan

    headings = for_punching(replace(block, headings=_told_apart(block.headings, vocabulary)), vocabulary)
    return replace(block, headings=settled(in_company(headings, vocabulary, holds, largest)))


def _side_notes(survey: Survey, block: Block) -> list[str]:
    """What stands in columns that hold next to nothing: notes beside a table, or above and below a transposed one."""
    notes = []
    for column, heading in block.headings.items():
        if heading.field and not pattern("speaks_of_units").search(heading.name):
            continue
        filled = block.rows[survey.filled[block.rows, column]]
        if len(filled) < 3:
            cells = [cell for cell in survey.grid.cells[filled, column] if not is_number(cell)]
            words = [heading.text, *map(typed, cells)] if len(cells) == len(filled) else []
            notes += words
            if cells and not heading.text.startswith("(") and not pattern("sentence").search(narrow(heading.text)):
                block.row_remarks.update(words)
    return notes


def _side_by_side(survey: Survey, block: Block) -> list[Block]:
    """Tables that share a row of headers begin where the header of the ids comes again."""
    ids = block.columns_of("id")
    starts = [column for column in ids[1:] if block.headings[column].text == block.headings[ids[0]].text]
    if not starts:
        return [_decided(block, survey.vocabulary)]
    lead, parts = sum(column < ids[0] and bool(heading.field) for column, heading in block.headings.items()), []
    for left, right in itertools.pairwise([0, *(start - lead for start in starts), survey.filled.shape[1]]):
        headings = {column: heading for column, heading in block.headings.items() if left <= column < right}
        rows = block.rows[survey.filled[block.rows][:, [c for c, h in headings.items() if h.field]].any(axis=1)]
        part = replace(block, headings=headings, rows=rows, units={}, signs={})
        parts += [_decided(part, survey.vocabulary)] if len(rows) else []
    return parts
