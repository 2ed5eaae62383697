"""What a sheet holds besides values, moved from the sheet's own rows and columns to those of its grid."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from sendan.arrays import Rows
from sendan.schedules.formats.grid import Extra, Grid

TEXT_BOX, PICTURE, PAGE_HEADER = "text box", "picture", "page header"
MANUAL_CALCULATION = Extra("manual calculation", "")


def with_extras(grid: Grid, extras: Iterable[Extra], fills: Mapping[str, tuple[Rows, Rows]]) -> Grid:
    """``extras`` and ``fills`` are placed as on the sheet, and ``fills`` may include empty cells."""
    placed = [extra._replace(at=_place(grid, extra.at)) for extra in extras]
    held = {colour: _with_values(grid, *cells) for colour, cells in fills.items()}
    return replace(grid, extras=placed, fills={colour: cells for colour, cells in held.items() if len(cells[0])})


def _place(grid: Grid, at: tuple[int, int] | None) -> tuple[int, int] | None:
    if at and grid.kept:
        at = grid.kept.place(*at)
    height, width = grid.cells.shape
    return at if at and 0 <= at[0] < height and 0 <= at[1] < width else None


def _with_values(grid: Grid, rows: Rows, columns: Rows) -> tuple[Rows, Rows]:
    if kept := grid.kept:
        is_kept = np.isin(rows, kept.rows) & np.isin(columns, kept.columns)
        rows, columns = np.searchsorted(kept.rows, rows[is_kept]), np.searchsorted(kept.columns, columns[is_kept])
    height, width = grid.cells.shape
    inside = (rows >= 0) & (rows < height) & (columns < width)
    rows, columns = rows[inside], columns[inside]
    held = grid.cells[rows, columns] != ""
    return rows[held], columns[held]
