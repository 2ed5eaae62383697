"""Names for the kinds of whole column that the modules hand each other."""

from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]
Objects: TypeAlias = NDArray[np.object_]
# A column, or a numpy scalar standing for a column whose rows are all alike.
Column: TypeAlias = Any

NAN = np.float64("nan")


def filled(n: int, value: object) -> Objects:
    """A column of ``n`` references to one object."""
    column = np.empty(n, dtype=object)
    column.fill(value)
    return column


def row_numbers(shape: tuple[int, ...], fill: int) -> Rows:
    """Row numbers that are kept for a whole run, in half the memory of numpy's own."""
    return cast(Rows, np.full(shape, fill, dtype=np.int32))


def pick(column: Column, rows: Rows | slice | int) -> Column:
    """Some rows of a column; a scalar stays a scalar."""
    return column[rows] if column.ndim else column


def spread(column: Column, rows: Rows) -> NDArray[Any]:
    """As ``pick``, with a scalar repeated for each row."""
    return np.broadcast_to(pick(column, rows), len(rows))


def rows_of(mask: Column, n: int) -> Rows:
    """The row numbers at which a mask, perhaps a scalar, is true."""
    return np.flatnonzero(mask) if mask.ndim else np.arange(n if mask else 0)


def any_of(mask: Column) -> bool:
    """``mask.any()``, which is slow on a scalar."""
    return bool(mask.any() if mask.ndim else mask)


def all_of(mask: Column) -> bool:
    return bool(mask.all() if mask.ndim else mask)


def copy_where(target: NDArray[Any], values: Column, mask: Column) -> None:
    """Write ``values`` over the rows of ``target`` at which a mask is true.

    Where the mask is irregular, row numbers are several times quicker than numpy's own ``where``.
    """
    if all_of(mask):
        target[:] = values
    elif any_of(mask):
        rows = np.flatnonzero(mask)
        target[rows] = pick(values, rows)


def only_where(mask: Column, values: Column) -> Column:
    """``values``, with NaN on the rows at which a mask is false."""
    if all_of(mask):
        return values
    column = np.full(np.broadcast(mask, values).shape, np.nan)
    copy_where(column, values, mask)
    return column


def groups(labels: NDArray[np.integer[Any]]) -> dict[int, Rows]:
    """The row numbers that carry each label, in order."""
    order = np.argsort(labels, kind="stable")
    cuts = np.flatnonzero(np.diff(labels[order])) + 1
    return {int(labels[rows[0]]): rows for rows in np.split(order, cuts) if len(rows)}
