"""Python's own containers as a DataFrame: a dict of one member, a dict of columns, or a list of dicts."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.units.quantities import is_quantity

Records: TypeAlias = Mapping[str, Any] | Sequence[Mapping[str, Any]]


def as_frame(given: object) -> pd.DataFrame:
    if isinstance(given, Mapping):
        frame = _of_columns(given)
    elif isinstance(given, list | tuple):
        frame = _of_members(given)
    else:
        raise SendanError(say("notebook.not_a_table", kind=type(given).__name__))
    if frame.empty:
        raise SendanError(say("notebook.no_members", kind=type(given).__name__))
    return frame


def _of_members(members: Sequence[object]) -> pd.DataFrame:
    rows = [member for member in members if isinstance(member, Mapping)]
    for place, member in enumerate(members):
        if not isinstance(member, Mapping):
            raise SendanError(say("notebook.not_a_member", place=place, kind=type(member).__name__))
    headers = dict.fromkeys(header for row in rows for header in row)
    return pd.DataFrame({header: _series([row.get(header) for row in rows]) for header in headers})


def _of_columns(given: Mapping[Any, object]) -> pd.DataFrame:
    """A lone value serves every row. Series keep their index, which must be the same in them all."""
    for header, value in given.items():
        if isinstance(value, Mapping):
            raise SendanError(say("notebook.nested", header=brief(header)))
    columns = {header: column for header, value in given.items() if (column := _column(value)) is not None}
    first = next(iter(columns), None)
    n = len(columns[first]) if columns else 1
    indexed = [(header, value.index) for header, value in given.items() if isinstance(value, pd.Series)]
    for header, column in columns.items():
        if len(column) != n:
            counts = {"first": brief(first), "expected": n, "header": brief(header), "count": len(column)}
            raise SendanError(say("notebook.unequal_columns", **counts))
    for header, index in indexed:
        if not index.equals(indexed[0][1]):
            raise SendanError(say("notebook.unequal_indexes", first=brief(indexed[0][0]), header=brief(header)))
    frame = pd.DataFrame(
        {header: columns[header] if header in columns else _series([value] * n) for header, value in given.items()}
    )
    return frame.set_axis(indexed[0][1]) if indexed else frame


def _column(value: Any) -> "pd.Series[Any] | None":
    """None for a lone value."""
    if is_quantity(type(value)):
        if not np.ndim(value.magnitude):
            return None
        quantity, units = type(value), value.units
        return _series([None if each is None else quantity(each, units) for each in value.magnitude.tolist()])
    if isinstance(value, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return pd.Series(value).reset_index(drop=True)
    if isinstance(value, np.ndarray) and value.ndim:
        return pd.Series(value) if value.ndim == 1 and value.dtype.kind in "fiu" else _series(value.tolist())
    return _series(value) if isinstance(value, Sequence) and not isinstance(value, str | bytes) else None


def _series(cells: Sequence[object]) -> "pd.Series[Any]":
    """Made by way of objects, since numpy would strip a quantity of its unit."""
    return pd.Series(np.fromiter(cells, dtype=object, count=len(cells))).infer_objects()
