"""Finding the tables on a sheet: their rows, and the lines that are not members."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from sendan.arrays import Rows
from sendan.schedules.formats.dataframes import FrameGrid
from sendan.schedules.formats.grid import Grid, Struck, typed
from sendan.schedules.layout.blocks import Block, Layout, join_repeated_blocks, number_duplicate_names, with_name
from sendan.schedules.layout.forms import as_form
from sendan.schedules.layout.grid_survey import MAX_BAND, SEARCHED_ROWS, GridSurvey, is_number, is_units_row
from sendan.schedules.layout.header_rows import band_around, block_under
from sendan.schedules.layout.labelled_values import LabelledValue, is_value, labelled_values, texts_of
from sendan.schedules.layout.transposed import without_notes
from sendan.schedules.meaning.cell_contents import GRADES, content_of
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import Heading, Likeness, ParsedHeader
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.units.numbers import read_quantity
from sendan.units.spelling import narrow, read_unit

_SEARCHED_COLUMNS, _LONGEST_FORM, _WIDEST_PANEL, _LONGEST_NAME = 30, 1500, 4, 15


class _RowKind(Enum):
    HEADER = auto()
    UNITS = auto()
    NOTE = auto()
    MEMBER = auto()
    #: A name with no values.
    LONE = auto()


def find_tables(grid: Grid, header_reader: HeaderReader) -> Layout:
    """The likeliest layout of a sheet. With a job file, the layout that has the most of its declared columns."""
    if isinstance(grid, FrameGrid):
        if block := _frame_block(grid, header_reader):
            return Layout(grid, [block])
        grid = grid.as_sheet()
    layouts = _possible_layouts(GridSurvey(grid, header_reader))
    if not header_reader.declared_names:
        return next(layouts)

    def declared(layout: Layout) -> int:
        return len(
            {each.name for block in layout.blocks for each in block.headings.values()} & header_reader.declared_names
        )

    return max(layouts, key=declared)


def _possible_layouts(upright: GridSurvey) -> Iterator[Layout]:
    """The ways to read a sheet, the likeliest first: as a form, as tables, or as transposed tables."""
    grid, turned, used = replace(upright.grid), upright.turned(), upright.used  # a search fills in merged cells
    is_transposed = _is_transposed(upright, turned)
    tables = _transposed(upright) if is_transposed else _layout(upright)
    members = sum(map(_count_members, tables.blocks))
    if _may_be_a_form(tables, members, is_transposed) and len(used) <= _LONGEST_FORM:
        form = as_form(grid, texts_of(grid, used.tolist()), upright.header_reader)
        if form and not _table_reads_more(tables, members, form):
            yield form
        elif is_transposed and not members:  # such as a list of materials
            yield _notes_only(upright)
    yield tables
    if is_transposed:
        yield _layout(turned)


def _is_transposed(upright: GridSurvey, turned: GridSurvey) -> bool:
    """Whether the headers run down a column, with one member in each column beside them."""
    first_rows = upright.used[:10].tolist()
    across = upright.best_header_score(SEARCHED_ROWS) or 2 * any(map(upright.is_header_with_next_row, first_rows))
    # A legend also lists the fields down a column, but gives them no values.
    if turned.best_header_score(_SEARCHED_COLUMNS) <= across or max(turned.numbers_by_row()) <= 1:
        return False
    if across <= 2:
        return True
    # A list of inputs may stand above an upright table that has fewer fields.
    tables = _layout(GridSurvey(replace(upright.grid), upright.header_reader))
    return sum(_count_members(block) for block in tables.blocks if block.has_forces) < 2


def _may_be_a_form(tables: Layout, members: int, is_transposed: bool) -> bool:
    """Read as a table, a form has no members. Read as a transposed table, it has one, or has labels among them."""
    if not is_transposed:
        return members == 0
    return members <= max(1, len(tables.blocks)) or any(map(_has_a_row_of_labels, tables.blocks))


def _table_reads_more(tables: Layout, members: int, form: Layout) -> bool:
    """Whether a sheet with one member gives more fields as a table than as a form."""
    has_one_member = members == sum(len(block.rows) for block in tables.blocks) == 1
    return has_one_member and len(tables.blocks[0].fields) > len(form.blocks[0].fields)


def _count_members(block: Block) -> int:
    """How many of a table's first rows have several values, among them a size or a force."""
    if len(block.geometry) < 2 and not block.has_forces and not (block.has_sections and len(block.rows) > 1):
        return 0
    rows = block.grid.cells[block.rows[:20]][:, list(block.numeric)]
    return sum(sum(is_value(typed(cell)) for cell in row) >= min(3, len(block.numeric)) for row in rows.tolist())


def _has_a_row_of_labels(block: Block) -> bool:
    """Whether a row holds labels or units and few values. This happens when a form is read as a table."""
    rows = block.grid.cells[block.rows[:20]][:, list(block.numeric)].tolist()
    texts = ([text for text in map(typed, row) if not is_blank(text)] for row in rows)
    return any(len(row) > 2 and 3 * sum(map(is_value, row)) < len(row) for row in texts)


def _transposed(upright: GridSurvey) -> Layout:
    grid, lines = without_notes(upright)
    layout = _layout(GridSurvey(grid, upright.header_reader).turned())
    notes = [" ".join(cells.values()) for cells in lines.values()]
    layout.values += labelled_values(upright.grid, lines, upright.header_reader)
    for block in layout.blocks:
        block.notes = [*notes, *block.notes]
    return layout


def _notes_only(survey: GridSurvey) -> Layout:
    layout, counts = Layout(survey.grid), survey.numbers_by_row()
    first = (text for row in survey.used[:3] for text in survey.texts(row, 5).values())
    has_ids = any("id" in survey.header_reader.meaning(text) for text in first)
    _skip(survey, layout, survey.used[:SEARCHED_ROWS].tolist())
    _find_values(survey, layout)
    numbers = sum(counts) - len([piece for piece in layout.values if any(piece.labels) and not piece.one_of_several])
    layout.numbers = numbers > 0 and (max(counts, default=0) > 1 or numbers > (0 if has_ids else 3))
    return layout


def _find_values(survey: GridSurvey, layout: Layout, beside: Sequence[int] = ()) -> None:
    """Find the labelled values in the lines that are not members, and in the columns ``beside`` the tables."""
    skipped, used = [row for row, _ in layout.skipped[:SEARCHED_ROWS]], survey.used[:SEARCHED_ROWS].tolist()
    sheet = layout.sheet
    if survey.grid.transposed:
        lines = {
            **texts_of(sheet, list(range(min(len(sheet.cells), SEARCHED_ROWS))), skipped),
            **texts_of(sheet, list(beside)),
        }
    else:
        lines = {**texts_of(sheet, used if beside else [], list(beside)), **texts_of(sheet, skipped)}
    layout.values = list(labelled_values(sheet, lines, survey.header_reader))
    layout.values += [piece for piece in _values_in_headers(survey, layout) if piece not in layout.values]


def _values_in_headers(survey: GridSurvey, layout: Layout) -> Iterator[LabelledValue]:
    """The values that stand in the rows of headers, such as “Main bars SD390” or a note “γi = 1.2”."""
    first = min((span.start for span in layout.spans), default=0)
    skipped = {row for row, _ in layout.skipped}
    for row in sorted(set(range(first)) - skipped):
        for column, text in survey.own_texts(row).items():
            line = {column: {row: text}} if survey.grid.transposed else {row: {column: text}}
            pieces = labelled_values(layout.sheet, line, survey.header_reader)
            is_a_note = "=" in narrow(text) and not any(column in block.numeric for block in layout.blocks)
            yield from (
                each for each in pieces if each.in_sentence and (is_a_note or content_of(typed(each.value)) in GRADES)
            )


def _frame_block(grid: FrameGrid, header_reader: HeaderReader) -> Block | None:
    """A frame whose column labels are its headers, and whose rows are all members."""
    export = header_reader.export(parts[-1] for parts in grid.headers)
    headings = {}
    for column, parts in enumerate(grid.headers):
        unit_cell = parts[-1] if len(parts) > 1 and read_unit(parts[-1]) and parts[-1] != "M" else ""
        own = [part for part in parts[: len(parts) - bool(unit_cell)] if part]
        headings[column] = header_reader.read(own[-1:], own[:-1], unit_cell, export)
    block = _numbered(Block(grid, headings, np.arange(len(grid.frame)), export), header_reader)
    first = [cell for column in block.numeric for cell in grid.column(column)[:1].tolist()]
    ids = [narrow(typed(cell)) for column in block.columns_of("id") for cell in grid.column(column)[-1:].tolist()]
    if any(pattern(name).match(last) for last in ids for name in ("total", "extreme")):
        return None
    return block if any(map(is_number, first)) and not is_units_row(list(map(typed, first))) else None


def _layout(survey: GridSurvey) -> Layout:
    """Find the tables that have their headers in rows, and the notes and values around them."""
    layout, used = Layout(survey.grid), survey.used
    anchor = _first_header_row(survey)
    if anchor is None:
        return _notes_only(survey)
    survey.fill_down()
    band = band_around(survey, anchor, -1)
    _skip(survey, layout, used[used < band[0]].tolist())
    blocks = _blocks_from(survey, layout, band)
    tables = join_repeated_blocks(blocks)
    layout.repeats = len(blocks) - len(tables)
    layout.skipped.sort()
    for block in tables:
        block.headings = _with_columns_without_header(survey, block)
        block.headings |= _side_panel(survey, block)
    _give_notes(survey, layout, tables)
    layout.blocks = [part for block in tables for part in _side_by_side(survey, block)]
    _find_values(survey, layout, _columns_beside(survey, tables))
    return layout


def _first_header_row(survey: GridSurvey) -> int | None:
    rows: list[int] = survey.used[:SEARCHED_ROWS].tolist()
    return next(itertools.chain(filter(survey.header_score, rows), filter(survey.is_header_with_next_row, rows)), None)


def _blocks_from(survey: GridSurvey, layout: Layout, band: list[int]) -> list[Block]:
    """Go down the sheet from the first band of headers, and make a block of each band that has rows under it."""
    blocks: list[Block] = []
    while band:
        blocks.append(block_under(survey, band, blocks[-1] if blocks else None))
        only_units = len(blocks) > 1 and not survey.header_score(band[0]) and len(band) == 1
        before, band = band, _take_rows(survey, layout, blocks[-1], band[-1])
        if band and band[0] == before[-1] + 1 and survey.header_score(band[0]) and len(before + band) <= MAX_BAND:
            blocks.pop()  # two rows of headers with nothing between them are one header
            band = before + band
        elif only_units and not len(blocks[-1].rows) and not any(h.unit for h in blocks[-2].headings.values()):
            # The units come after the last member, as they do on the right of a transposed table.
            blocks[-2].headings, blocks[-2].band = blocks[-1].headings, blocks[-1].band
    return [block for block in blocks if len(block.rows)]


def _give_notes(survey: GridSurvey, layout: Layout, tables: list[Block]) -> None:
    """Give every table all of the sheet's notes."""
    notes = [text for _, text in layout.skipped] + layout.lone
    for block in tables:
        notes += _side_notes(survey, block)
    row_remarks = {text for block in tables for text in block.row_remarks} | set(layout.lone)
    for block in tables:
        block.notes, block.row_remarks, block.lines_between = block.notes + notes, row_remarks, layout.skipped


def _columns_beside(survey: GridSurvey, tables: list[Block]) -> list[int]:
    """The columns that are part of none of the tables."""
    beside = [{c for c, heading in block.headings.items() if _is_beside(survey, block, c, heading)} for block in tables]
    return sorted(set.intersection(*beside)) if beside else []


def _is_beside(survey: GridSurvey, block: Block, column: int, heading: Heading) -> bool:
    """Whether a column is no part of a table: it has no header, or nothing under its header."""
    return not heading.field and (not heading.word or not survey.filled[block.rows, column].any())


def _skip(survey: GridSurvey, layout: Layout, rows: list[int]) -> None:
    for row in rows:
        if text := " ".join(survey.texts(row).values()):
            layout.skipped.append((row, text))
        elif any(isinstance(cell, Struck) and is_number(cell.whole) for cell in survey.grid.cells[row]):
            layout.struck.append(row)


def _take_rows(survey: GridSurvey, layout: Layout, block: Block, after: int) -> list[int]:
    """Give a block its rows, and return the band of headers that ends it, if any."""
    numeric = block.numeric
    to_inspect = survey.rows_to_inspect(numeric)
    skipped: list[int] = []
    lone, band = -1, []
    for row in map(int, to_inspect[np.searchsorted(to_inspect, after, side="right") :]):
        kind = _row_kind(survey, row, block, numeric)
        if kind in (_RowKind.HEADER, _RowKind.UNITS):
            band = band_around(survey, row, after) if kind == _RowKind.HEADER else [row]
            break
        if kind == _RowKind.NOTE:
            skipped.append(row)
        elif kind == _RowKind.LONE:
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


def _is_summary(survey: GridSurvey, row: int, block: Block, words: tuple[str, ...]) -> bool:
    """Whether a row starts with a word such as "Total", and has no id: beside one, the word names a load case."""
    ids = [narrow(typed(survey.grid.cells[row, column])) for column in block.columns_of("id")]
    labels = [_first_text(survey, row), *filter(None, ids)]
    return all(any(pattern(name).match(label) for name in words) for label in labels)


def _is_sums(survey: GridSurvey, block: Block, rows: Rows) -> bool:
    """Whether the last row is a total, and no section: its sizes are blank, or are the sums of those above."""
    if not _is_summary(survey, int(rows[-1]), block, ("total",) if block.has_sections else ("total", "extreme")):
        return False
    for column in block.geometry:
        *above, last = (read_quantity(typed(cell)) for cell in survey.grid.cells[rows, column])
        if last:
            return len(above) > 1 and abs(sum(each[0] for each in above if each) - last[0]) <= 0.001 * last[0]
    return not any(typed(survey.grid.cells[rows[-1], column]) for column in block.geometry)


def _first_text(survey: GridSurvey, row: int) -> str:
    return narrow(next(iter(survey.texts(row).values()), ""))


def _row_kind(survey: GridSurvey, row: int, block: Block, numeric: tuple[int, ...]) -> _RowKind:
    """What a row under a block's headers is. ``numeric`` are the block's columns of numbers."""
    texts = survey.texts(row)
    values = [texts[column] for column in numeric if column in texts]
    is_sparse = len(values) * 2 <= len(numeric) or not block.has_sections
    if not texts or (is_sparse and _is_total_or_materials(survey, row, block)):
        return _RowKind.NOTE
    if len(values) < 3 and not survey.filled[row - 1].any() and _are_sentences(list(texts.values())):
        return _RowKind.NOTE
    if len(texts) > 1 and any(map(is_number, values)):
        return _RowKind.MEMBER
    if survey.header_score(row):
        return _RowKind.HEADER
    if len(values) > 1 and is_units_row(values):
        return _RowKind.UNITS
    return _member_or_note(survey, row, block, values)


def _is_total_or_materials(survey: GridSurvey, row: int, block: Block) -> bool:
    if _is_summary(survey, row, block, ("total", "extreme")):
        return True
    return len(survey.texts(row)) < 7 and survey.states_materials(row)


def _member_or_note(survey: GridSurvey, row: int, block: Block, values: list[str]) -> _RowKind:
    """Judge a row of words that is not a header. ``values`` are its texts in the columns of numbers."""
    texts = survey.texts(row)
    has_name = any(block.headings.get(column, Heading("")).field in ("id", "case") for column in texts)
    if len(values) > 2 or (has_name and values and not pattern("note").match(_first_text(survey, row))):
        return _RowKind.MEMBER
    if _looks_like_a_note(survey, row) or (not values and _stands_apart(survey, row, block)):
        return _RowKind.NOTE
    if not has_name and not any(map(is_number, values)):
        return _RowKind.NOTE
    return _RowKind.MEMBER if values or any(map(is_number, list(texts.values())[1:])) else _RowKind.LONE


def _looks_like_a_note(survey: GridSurvey, row: int) -> bool:
    """Whether a row is merged across several columns, or starts like a note, a sentence or a subheading."""
    is_wide, first = any(merge.right - merge.left > 2 for merge in survey.merges(row)), _first_text(survey, row)
    return is_wide or any(pattern(name).search(first) for name in ("note", "sentence", "subheading"))


def _stands_apart(survey: GridSurvey, row: int, block: Block) -> bool:
    """Whether a row follows an empty row, or follows a note and is too long to be a member's name."""
    follows_a_note = not survey.filled[row - 1, list(block.numeric)].any()
    return (follows_a_note and len(_first_text(survey, row)) > _LONGEST_NAME) or not survey.filled[row - 1].any()


def _are_sentences(texts: list[str]) -> bool:
    """Words alone, of which some are marked as a note."""
    return not any(map(is_value, texts)) and any(pattern("note").match(narrow(text)) for text in texts)


def _with_columns_without_header(survey: GridSurvey, block: Block) -> dict[int, Heading]:
    """Add the columns that have values and no header. One just right of a force may be more of that force."""
    headings = dict(block.headings)
    for column in np.flatnonzero(survey.filled[block.rows].any(axis=0)).tolist():
        if column not in headings or not headings[column].text:
            beside = headings.get(column - 1, Heading("")).field if column not in headings else ""
            likeness = {"Vd": Likeness.SHEAR, "Nd": Likeness.AXIAL}.get(beside, Likeness.NOTHING)
            label = f"({survey.grid.column_name(column)})"
            headings[column] = with_name(
                Heading(label, likeness=likeness, header=ParsedHeader(label, label, likeness=likeness)),
                label,
                survey.header_reader,
            )
    return dict(sorted(headings.items()))


def _side_panel(survey: GridSurvey, block: Block) -> dict[int, Heading]:
    """Beyond an empty column, a few columns that hold a label beside its value are a list of their own."""
    columns, last = list(block.headings), max(block.headings, default=0)
    first = max((right for left, right in itertools.pairwise(columns) if right > left + 1), default=0)
    first = max([first, *(c + 1 for c in columns[:-1] if not survey.filled[:, c].any())])
    if not first or last - first >= _WIDEST_PANEL or survey.grid.transposed:
        return {}
    lines = texts_of(survey.grid, survey.used[:SEARCHED_ROWS].tolist(), list(range(first, last + 1)))
    pieces = labelled_values(survey.grid, lines, survey.header_reader)
    if not any(_names_a_number(survey, each) for each in pieces if set(each.labels) & set(lines[each.row].values())):
        return {}
    names = {column: f"({survey.grid.column_name(column)})" for column in range(first, last + 1)}
    return {column: Heading(name, name=name, likeness=Likeness.REPLACED) for column, name in names.items()}


def _names_a_number(survey: GridSurvey, piece: LabelledValue) -> bool:
    return is_value(typed(piece.value)) and survey.header_reader.read(piece.labels).is_numeric


def _numbered(block: Block, header_reader: HeaderReader) -> Block:
    return replace(block, headings=number_duplicate_names(block.headings, header_reader))


def _side_notes(survey: GridSurvey, block: Block) -> list[str]:
    """What stands in columns that hold next to nothing: notes beside a table, or above and below a transposed one."""
    notes = []
    for column, heading in block.headings.items():
        filled = block.rows[survey.filled[block.rows, column]]
        is_a_sentence = not len(filled) and heading.text.count(" ") > 2
        if heading.field and not is_a_sentence and not pattern("speaks_of_units").search(heading.name):
            continue
        if len(filled) < 3:
            cells = [cell for cell in survey.grid.cells[filled, column] if not is_number(cell)]
            words = [heading.text, *map(typed, cells)] if len(cells) == len(filled) else []
            notes += words
            if cells and not heading.text.startswith("(") and not pattern("sentence").search(narrow(heading.text)):
                block.row_remarks.update(words)
    return notes


def _side_by_side(survey: GridSurvey, block: Block) -> list[Block]:
    """Tables that share a row of headers begin where the header of the ids comes again.

    Transposed tables one below another need no ids: each begins where the header of a size comes again.
    """
    own = block.columns_of("id") or (block.geometry if survey.grid.transposed else [])
    starts = [column for column in own[1:] if block.headings[column].text == block.headings[own[0]].text]
    if not starts:
        return [_numbered(block, survey.header_reader)]
    lead, parts = sum(column < own[0] and bool(heading.field) for column, heading in block.headings.items()), []
    lead = lead if block.columns_of("id") else own[0] - min(block.headings)
    for left, right in itertools.pairwise([0, *(start - lead for start in starts), survey.filled.shape[1]]):
        headings = {column: heading for column, heading in block.headings.items() if left <= column < right}
        rows = block.rows[survey.filled[block.rows][:, [c for c, h in headings.items() if h.field]].any(axis=1)]
        part = replace(block, headings=headings, rows=rows, units={}, signs={})
        parts += [_numbered(part, survey.header_reader)] if len(rows) else []
    return parts
