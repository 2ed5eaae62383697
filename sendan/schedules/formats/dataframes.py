"""A DataFrame as a grid. Its numeric columns stay numeric."""

import hashlib
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import infer_dtype

from sendan.language import say
from sendan.schedules.formats.grid import Grid, rectangle
from sendan.units.quantities import QuantityWriter, is_quantity

NAME = "DataFrame"


class FrameGrid(Grid):
    """The headers are kept apart from the rows, and a cell's address is its index and column label."""

    def __init__(self, frame: pd.DataFrame) -> None:
        super().__init__(NAME, "", np.empty((0, 0), dtype=object))
        self.original = frame.copy(deep=False)
        named = any(name is not None and name not in frame.columns for name in frame.index.names)
        self.frame = frame.reset_index() if named else frame.copy(deep=False)
        self.headers = [self._parts(label) for label in self.frame.columns]
        self._columns: dict[int, NDArray[Any]] = {}
        self._rewritten: set[int] = set()

    @staticmethod
    def _parts(label: object) -> list[str]:
        parts = map(str, label if isinstance(label, tuple) else (label,))
        return ["" if part.startswith("Unnamed: ") else part for part in parts]

    def column(self, index: int) -> NDArray[Any]:
        if index not in self._columns:
            self._columns[index] = self._cells(index)
        return self._columns[index]

    def addresses(self, rows: list[int], column: int) -> list[str]:
        label = " ".join(self.headers[column])
        return [f"[{index}, {label}]" for index in self.frame.index[rows].tolist()]

    def lines(self, rows: list[int]) -> list[str]:
        pattern = say("reading.row", name="{}")
        return [pattern.format(index) for index in self.frame.index[rows].tolist()]

    def column_name(self, column: int) -> str:
        return str(column)

    def as_sheet(self) -> Grid:
        """The same cells under their headers, for a frame whose real headers or units are among its rows."""
        columns = [["" if cell != cell else cell for cell in self.column(i).tolist()] for i in range(len(self.headers))]
        rows = [list(row) for row in (*zip(*self.headers, strict=True), *zip(*columns, strict=True))]
        return Grid(NAME, "", rectangle(NAME, rows))

    def digest(self) -> str:
        frame = self.frame.copy(deep=False)
        for index, dtype in enumerate(self.frame.dtypes):
            if not isinstance(dtype, pd.StringDtype):
                cells = self.column(index)
                if index in self._rewritten:
                    frame.isetitem(index, cells)
        hashed = pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes()
        return hashlib.sha256(repr(self.headers).encode() + hashed).hexdigest()

    def _cells(self, index: int) -> NDArray[Any]:
        series = self.frame.iloc[:, index]
        if series.dtype.kind in "fiu" and isinstance(series.dtype, np.dtype):
            return series.to_numpy()
        cells = np.asarray(series if series.dtype.kind == "O" else series.astype(object), dtype=object)
        if infer_dtype(cells, skipna=False) == "string":
            return cells
        empty = pd.isna(cells)
        is_plain = isinstance(series.dtype, pd.StringDtype) or infer_dtype(cells) in ("string", "floating", "integer")
        if not is_plain and any(map(_is_no_cell, set(map(type, cells)))):
            self._rewritten.add(index)
            writer = QuantityWriter()
            cells = np.fromiter((as_cell(cell, writer) for cell in cells), dtype=object, count=len(cells))
        return np.where(empty, "", cells)


def _is_no_cell(kind: type) -> bool:
    return is_quantity(kind) or kind.__hash__ is None or (issubclass(kind, Collection) and not issubclass(kind, str))


def as_cell(value: object, writer: QuantityWriter) -> object:
    """A quantity as a number with its unit. A list or the like is named, or ``(400,)`` would be read as −400."""
    if is_quantity(type(value)):
        return writer.cell(value)
    if isinstance(value, np.ndarray) and not value.ndim:
        return as_cell(value.item(), writer)
    return f"{type(value).__name__} {value}" if _is_no_cell(type(value)) else value
