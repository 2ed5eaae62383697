"""Changing a cell for one job. The user's file is never written: an edit is applied to the cells as they are read."""

import hashlib
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.formats.files import Source
from sendan.schedules.formats.grid import Grid, letters, typed
from sendan.schedules.options import CellEdit

__all__ = ["CellEdit", "CellText", "edit_at", "with_edits"]

# An edit remembers this many of the first filled cells in its row, and in its column.
_NEIGHBOURS = 2


class CellText(NamedTuple):
    """``file`` is the name of one of the job's files, and ``sheet`` is empty in a text file."""

    file: str
    sheet: str
    address: str
    text: str


def edit_at(grid: Grid, file: str, address: str, value: str) -> CellEdit:
    """An edit of one cell of a sheet as its file has it, with no other edit applied."""
    if (place := _place(grid, address)) is None:
        raise SendanError(say("edits.no_cell", title=grid.title, cell=brief(address)))
    return CellEdit(file, grid.sheet, address, typed(grid.cells[place]), value, _beside(grid, *place))


def _place(grid: Grid, address: str) -> tuple[int, int] | None:
    """A cell's row and column in the grid, which may leave out long runs of empty ones."""
    if not (found := re.fullmatch(r"([A-Z]{1,3})(\d{1,7})", address)):
        return None
    height, width = grid.cells.shape
    rows, columns = (grid.kept.rows, grid.kept.columns) if grid.kept else (range(height), range(width))
    with suppress(ValueError):
        return rows.index(int(found[2]) - 1), [letters(column) for column in columns].index(found[1])
    return None


def _beside(grid: Grid, row: int, column: int) -> str:
    """What heads a cell's row and its column. If rows move, another member's cell may come to hold the same text."""
    heads, left = [], grid.cells[row, :column].copy()
    for merge in grid.merges:  # a member's name may be merged over its rows
        if merge.top < row < merge.bottom and merge.left < column:
            left[merge.left] = grid.cells[merge.top, merge.left]
    for line in (left, grid.cells[:row, column]):
        filled = filter(None, map(typed, line))
        heads += [brief(text, 40) for _, text in zip(range(_NEIGHBOURS), filled, strict=False)]
    return " | ".join(heads)


def with_edits(source: Source, edits: Sequence[CellEdit]) -> tuple[Source, list[CellEdit], list[str]]:
    """A file with its edits, those that were applied, and a warning for each that has lapsed."""
    if edits and source.path is None:
        raise SendanError(say("edits.not_a_file"))
    originals = {grid.sheet: grid for grid in source.grids}
    edited: dict[str, Grid] = {}
    applied, lapsed = [], []
    for edit in {(each.sheet, each.cell): each for each in edits}.values():
        grid = originals.get(edit.sheet)
        place = _place(grid, edit.cell) if grid else None
        if grid is None or place is None or not _still_holds(edit, grid, place):
            lapsed.append(_lapse(source, edit, typed(grid.cells[place]) if grid and place else ""))
            continue
        if edit.sheet not in edited:
            edited[edit.sheet] = _copy(grid)
        _write(edited[edit.sheet], place, edit.value)
        applied.append(edit)
    if not applied:
        return source, applied, lapsed
    digest = hashlib.sha256(repr((source.digest(), applied)).encode()).hexdigest()
    grids = [edited.get(grid.sheet, grid) for grid in source.grids]
    return replace(source, grids=grids, digest=lambda: digest), applied, lapsed


def _still_holds(edit: CellEdit, grid: Grid, place: tuple[int, int]) -> bool:
    return typed(grid.cells[place]) == edit.was.strip() and edit.beside in ("", _beside(grid, *place))


def _lapse(source: Source, edit: CellEdit, now: str) -> str:
    title = say("reading.file_and_sheet", file=source.name, sheet=edit.sheet) if edit.sheet else source.name
    key = "edits.carried_back" if now == edit.value.strip() != edit.was else "edits.lapsed"
    return say(key, title=title, cell=brief(edit.cell), was=brief(edit.was), value=brief(edit.value))


def _copy(grid: Grid) -> Grid:
    return replace(grid, cells=grid.cells.copy(), widths=None if grid.widths is None else grid.widths.copy())


def _write(grid: Grid, place: tuple[int, int], text: str) -> None:
    """In a workbook a number becomes a number, as it would if it were typed there."""
    is_number = not grid.delimiter and re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text.strip())
    grid.cells[place] = float(text) if is_number and math.isfinite(float(text)) else text
    if grid.widths is not None:
        grid.widths[place[0]] = max(grid.widths[place[0]], place[1] + 1)
