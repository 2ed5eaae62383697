"""A form: a sheet of labelled values that describe one member, or a few one below another."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from sendan.fields import SHEARS
from sendan.schedules.formats.gathered_grid import GatheredGrid, Placed
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.blocks import Block, Layout, number_duplicate_names
from sendan.schedules.layout.labelled_values import LabelledValue, Lines, labelled_values
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.terms import speaks_of, terms_called
from sendan.units.numbers import read_quantity

_SIZES = {"bw", "h", "d", "D", "bxh", "diameter"}
# In a sentence these are left to be read as they are above a table, where rivals are told apart.
_MATERIALS = {"fck", "fy", "fwy"}
Entries = list[tuple[LabelledValue, Heading]]


def as_form(grid: Grid, lines: Lines, header_reader: HeaderReader) -> Layout | None:
    """Read a sheet as a form, or give None if it is not one. Each member becomes a table of one row."""
    lines = _without_cell_names(lines)
    pieces = list(labelled_values(grid, lines, header_reader))
    members = list(_members(_entries(pieces, lines, header_reader)))
    if not members or not all(map(_is_a_member, members)):
        return None
    taken = {piece for member in members for piece, _ in member}
    notes = _notes(lines, taken)
    rows = [row for member in members for row in _header_and_values(member)]
    gathered = GatheredGrid(grid, rows + [[note] for note in notes])
    texts = [text for text, _, _ in notes]
    layout = Layout(gathered, skipped=list(enumerate(texts, len(rows))), values=[p for p in pieces if p not in taken])
    for i, member in enumerate(members):
        headings = number_duplicate_names({c: heading for c, (_, heading) in enumerate(member)}, header_reader)
        title = (_title(member, lines) if len(members) > 1 else grid.sheet) or f"({gathered.lines([2 * i])[0]})"
        layout.blocks.append(Block(gathered, headings, np.array([2 * i + 1]), notes=list(texts), title=title))
    return layout


def _entries(pieces: list[LabelledValue], lines: Lines, header_reader: HeaderReader) -> Entries:
    """The labelled values that describe a member, each with its label read as a header."""
    entries = [(piece, _heading(piece, lines, header_reader)) for piece in pieces if any(piece.labels)]
    return [
        (piece, heading)
        for piece, heading in entries
        if heading.field != "code"  # a form names its design code in its own words
        and (not piece.in_sentence or _is_of_the_member(piece, heading, header_reader))
    ]


def _notes(lines: Lines, taken: set[LabelledValue]) -> list[tuple[str, int, int]]:
    """The text, row and first column of each line that gave no cell to a member."""
    used = {piece.row for piece in taken if not piece.in_sentence}
    return [(" ".join(cells.values()), row, min(cells)) for row, cells in lines.items() if row not in used]


def _header_and_values(member: Entries) -> tuple[list[Placed], list[Placed]]:
    """A member as two rows of a table. Each cell keeps the place of its value on the sheet."""
    return (
        [(heading.text, piece.row, piece.column) for piece, heading in member],
        [(piece.value, piece.row, piece.column) for piece, _ in member],
    )


def _without_cell_names(lines: Lines) -> Lines:
    """A list of inputs may give each one's address."""
    names = Counter(
        c for row, cells in lines.items() for c, text in cells.items() if re.fullmatch(rf"[A-Z]{row + 1}", text)
    )
    return {row: {c: text for c, text in cells.items() if names[c] < 3} for row, cells in lines.items()}


def _heading(piece: LabelledValue, lines: Lines, header_reader: HeaderReader) -> Heading:
    """A line of its own just above, such as "Stirrups", heads the labels below it."""
    if piece.in_sentence:
        return header_reader.read(piece.labels)
    before = itertools.takewhile(lines.__contains__, range(piece.row - 1, -1, -1))
    title = next((next(iter(lines[row].values())) for row in before if len(lines[row]) == 1), "")
    groups = [title] if len(title) < 30 and speaks_of(title, *terms_called("subjects")) else []
    return header_reader.read([*piece.labels, *filter(None, [piece.around])], groups, piece.unit)


def _is_of_the_member(piece: LabelledValue, heading: Heading, header_reader: HeaderReader) -> bool:
    is_metre_strip = piece.labels == ("bw",) and not piece.around  # "per metre" says nothing where the width is given
    own_unit = (read_quantity(typed(piece.value)) or (0, None))[1]
    fits = own_unit is None or header_reader.fits(heading.field, own_unit)
    is_other = is_metre_strip or speaks_of(piece.around, *terms_called("not_inputs"))
    return bool(heading.field) and heading.field not in _MATERIALS and fits and not is_other


def _is_a_member(entries: Entries) -> bool:
    fields = {sense.field for _, heading in entries for sense in heading.header.senses[:1]}
    fields |= {heading.field for _, heading in entries}
    return not fields.isdisjoint(SHEARS) and len(fields) > 3 and bool(fields & _SIZES)


def _members(entries: Entries) -> Iterator[Entries]:
    """Split the entries by member. If a size's label is repeated, the form is repeated below or beside the first."""
    counts = Counter(heading.name for piece, heading in entries if not piece.one_of_several)
    times = min((counts[heading.name] for _, heading in entries if heading.field in _SIZES), default=0)
    if times < 2:
        yield from [entries] if entries else []
        return
    repeated = [(piece, heading) for piece, heading in entries if counts[heading.name] == times]
    firsts = [piece for piece, heading in repeated if heading.name == repeated[0][1].name]
    shift = firsts[0].column - min(piece.column for piece, _ in repeated)
    corners: dict[tuple[int, int], Entries] = {(piece.row, piece.column - shift): [] for piece in firsts}
    for piece, heading in entries:
        if before := [(row, column) for row, column in corners if row <= piece.row and column <= piece.column]:
            corners[max(before)].append((piece, heading))
    yield from corners.values()


def _title(member: Entries, lines: Lines) -> str:
    """What stands just over one of several forms on a sheet."""
    first = member[0][0]
    above = [text for column, text in lines.get(first.row - 1, {}).items() if column <= first.column]
    return above[-1] if above else ""
