"""Lines that hold numbers and were skipped, and lines whose cells may have shifted."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.arrays import Floats, Mask, Rows, spread
from sendan.fields import SHEARS, force_names
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.doubt import Doubt, Reading, Screen, Weight, choice, unworkable
from sendan.schedules.doubts.other_readings import column_doubt
from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import SHEAR_AND_AXIAL, Block
from sendan.schedules.meaning.heading import LIKE_FORCES, Heading, Likeness
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key
from sendan.units.spelling import narrow

# A file with this many lines, each as long as the header, was written by a program, and a program quotes its commas.
_WRITTEN_BY_A_PROGRAM, _WIDEST_BY_HAND = 20, 100
_MOST_CONTINUED = 200
_THOUSANDS, _UNITS = re.compile(r"[-+▲△]?[1-9]\d{0,2}"), re.compile(r"\d{3}(\.\d*)?")


def line_doubts(block: BlockValues) -> Iterator[Doubt]:
    yield from _skipped(block)
    yield from _continued(block)
    grid = block.block.grid
    if grid.delimiter == "," and grid.widths is not None and grid.cells.shape[1] < _WIDEST_BY_HAND:
        for column in block.columns:
            yield from _split_number(block, column)
        for column, heading in block.block.headings.items():
            may_be_force = heading.likeness in LIKE_FORCES or pattern("short_shear").match(narrow(heading.text))
            if may_be_force and not heading.field and not heading.mapped:
                yield from _split_unknown(block, column)


def _reread(block: BlockValues, other: Block) -> BlockValues:
    """Some other cells, with the same units and signs as the block's own."""
    headings = dict(other.headings)
    for column, found in block.columns.items():
        sign = found.convention.sign if found.convention else None
        headings[column] = replace(found.heading, unit=found.heading.unit or found.unit, sign=sign)
    return BlockValues(
        replace(other, headings=headings, units={}, signs={}, whole=None, found_decimal=None),
        block.fields,
        block.options,
    )


def _skipped(block: BlockValues) -> Iterator[Doubt]:
    """A line of sums under one member's load cases may be the case to check."""
    own = block.block
    lines = own.passed[own.passed > own.rows[0]]
    if not len(lines) or not own.fields & SHEAR_AND_AXIAL:
        return
    skipped = _reread(block, replace(own, rows=lines)).table
    ids, ends = block.table.text("id"), np.searchsorted(own.rows, lines)
    for i, (start, end) in enumerate(zip([0, *ends[:-1].tolist()], ends.tolist(), strict=True)):
        words = " ".join(filter(None, map(typed, own.grid.cells[lines[i]])))
        label = narrow(words).split()[0]
        is_summary = pattern("total").match(label) or pattern("extreme").match(label)
        forces = {name: skipped.values[name][i : i + 1] for name in force_names(block.fields) if name in skipped.values}
        forces = {name: value for name, value in forces.items() if not np.isnan(value).all()}
        if forces and not (is_summary and len(set(ids[start:end] if start < end else ids[:end])) > 1):
            key = "skipped:lines"
            readings = (
                choice(key, "skip", say("doubts.no_load_case")),
                Reading(say("doubts.a_load_case"), values=forces),
            )
            place = f"{own.grid.title}, {own.grid.lines([int(lines[i])])[0]}: “{brief(words)}”"
            yield Doubt(
                key,
                say("doubts.skipped_line"),
                np.array([end - 1]),
                readings,
                own,
                weight=Weight.SAFEGUARD,
                place=place,
            )


def _continued(block: BlockValues) -> Iterator[Doubt]:
    """A line with a force, but no id and no section, may be another load case of the member above."""
    table, own = block.table, block.block
    if "id" not in table.texts or not table.values.keys() & SHEARS or not (blank := table.texts["id"] == "").any():
        return
    for column in own.geometry:
        blank &= own.cells(column).astype(object) == ""
    above = np.maximum.accumulate(np.where(blank, -1, np.arange(block.n)))
    rows = np.flatnonzero(blank & (above >= 0) & table.has_shear())
    depth = rows - above[rows]
    for step in np.unique(depth)[:_MOST_CONTINUED].tolist():
        some, key = rows[depth == step], topic_key("continued", own.headings[own.columns_of("id")[0]])
        forces = {name: table.values[name][some] for name in force_names(block.fields) if name in table.values}
        readings = (choice(key, "no", say("doubts.no_load_case")), Reading(say("doubts.a_load_case"), values=forces))
        yield Doubt(
            key, say("doubts.continued"), above[some], readings, own, tuple(own.columns_of("id")), Weight.SAFEGUARD
        )


def _split_rows(block: BlockValues, column: int, numbers: Floats, below: int = 100) -> Rows:
    """The rows on which a cell and the next could be the two halves of an unquoted 1,150."""
    own, numbers = block.block, np.abs(numbers)
    assert own.grid.widths is not None
    widths = own.grid.widths[own.rows]
    if column + 1 >= own.grid.cells.shape[1] or (block.n >= _WRITTEN_BY_A_PROGRAM and (widths == own.width).all()):
        return np.arange(0)
    small = np.flatnonzero((numbers < below) & (numbers >= 1))
    pairs = zip(own.cells(column)[small].tolist(), own.cells(column + 1)[small].tolist(), strict=True)
    return small[[_is_split(left, right) for left, right in pairs]] if len(small) else small


def _is_split(left: str, right: str) -> bool:
    return bool(_THOUSANDS.fullmatch(left.strip()) and _UNITS.fullmatch(right.strip()))


def _split_number(block: BlockValues, column: int) -> Iterator[Doubt]:
    """In a CSV file typed by hand, an unquoted 1,150 becomes two cells and moves the rest of its line to the right."""
    found = block.columns[column]
    field = block.fields.get(found.heading.field)
    if field is None or found.unit is None or 1000 * found.unit.factor > field.high or field.role == "aside":
        return
    if not len(_split_rows(block, column, found.numbers)):
        return
    rows = _split_rows(block, column, found.numbers, below=1000)  # where 35,486 may be one number, so may 147,961
    joined = _with_cells_joined(block.block, column, rows)
    shifted = _reread(block, joined)
    moves_unknown = _moves_an_unknown_column(joined, column)
    is_small = np.abs(found.numbers[rows]) * min(found.unit.factor / field.unit.factor, 1) < 10
    cannot_try = (_has_another_split(block, column, joined.grid.cells) | moves_unknown) & is_small
    two = choice(topic_key("comma", found.heading), "two", say("doubts.two_numbers"))
    question, one_number = say("doubts.split_number"), say("doubts.one_number")
    if cannot_try.any():
        # An unknown column that has moved on most lines cannot be judged on any of them.
        asked = np.arange(block.n) if moves_unknown and 2 * cannot_try.sum() >= block.n else rows[cannot_try]
        yield column_doubt(block, "comma", [column], question, [two, unworkable(one_number)], asked)
    one = Reading(one_number, values=_changed_values(block, shifted, rows))
    tried = rows[~shifted.table.remarks.has[Level.FAULT] & ~cannot_try]
    yield column_doubt(block, "comma", [column], question, [two, one], tried, screen=Screen.BY_ROW)


def _with_cells_joined(own: Block, column: int, rows: Rows) -> Block:
    """A block of just ``rows``, with the cell in ``column`` joined to the next, and the later cells moved left."""
    cells = own.grid.cells[own.rows[rows]]
    cells[:, column] += cells[:, column + 1]
    cells[:, column + 1 : -1], cells[:, -1] = cells[:, column + 2 :].copy(), ""
    return replace(own, grid=replace(own.grid, cells=cells, widths=None), rows=np.arange(len(rows)))


def _changed_values(block: BlockValues, shifted: BlockValues, rows: Rows) -> dict[str, Floats]:
    """The fields that ``shifted`` reads differently on ``rows``, as whole columns of the block."""
    values: dict[str, Floats] = {}
    for name in shifted.table.values | block.table.values:
        column = np.full(block.n, np.nan)
        column[rows] = shifted.table.value(name)
        if not np.array_equal(column[rows], spread(block.table.value(name), rows), equal_nan=True):
            values[name] = column
    return values


def _has_another_split(block: BlockValues, column: int, cells: np.ndarray) -> Mask:
    """The joined lines that still run past their columns, or in which a later force looks split too."""
    headings = (block.block.whole or block.block).headings
    last = max(c for c, heading in headings.items() if heading.field)
    found = np.array([any(map(_UNITS.fullmatch, line)) for line in cells[:, last + 1 :].tolist()], dtype=bool)
    for later in range(column + 1, cells.shape[1] - 1):
        if headings.get(later, Heading("")).field in force_names(block.fields):
            pairs = cells[:, later : later + 2]
            found |= [_is_split(left, right) and len(left.lstrip("-+▲△")) == 1 for left, right in pairs]
    return found


def _moves_an_unknown_column(joined: Block, column: int) -> bool:
    """Whether the shift changes a column that was not understood and may matter. Such a shift cannot be tried."""
    unknown = [c for c, heading in joined.headings.items() if c > column and not heading.field and not heading.mapped]
    return any(
        joined.headings[c].likeness != Likeness.HARMLESS and (joined.grid.cells[:, c] != "").any() for c in unknown
    )


def _split_unknown(block: BlockValues, column: int) -> Iterator[Doubt]:
    """A split number in an unknown column that may be a force. It cannot be tried until the column is mapped."""
    plain = block.reader.plain(column)
    if plain and len(rows := _split_rows(block, column, plain.bare, below=10)):
        key = topic_key("comma", block.block.headings[column])
        readings = [choice(key, "two", say("doubts.two_numbers")), unworkable(say("doubts.one_number"))]
        yield column_doubt(block, "comma", [column], say("doubts.split_number"), readings, rows)
