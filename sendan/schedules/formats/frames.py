"""A DataFrame as a grid. Its numeric columns stay numeric."""

import hashlib
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import infer_dtype

from sendan.language import say
from sendan.schedules.formats.grid import Grid, rectangle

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

    @staticmethod
    def _parts(label: object) -> list[str]:
        parts = map(str, label if isinstance(label, tuple) else (label,))
        return ["" if part.startswith("Unnamed: ") else part for part in parts]

    def column(self, index: int) -> NDArray[Any]:
        if index not in self._columns:
            self._columns[index] = _cells(self.frame.iloc[:, index])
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
        hashed = pd.util.hash_pandas_object(self.frame, index=False).to_numpy().tobytes()
        return hashlib.sha256(repr(self.headers).encode() + hashed).hexdigest()


def _cells(series: "pd.Series[Any]") -> NDArray[Any]:
    if series.dtype.kind in "fiu" and isinstance(series.dtype, np.dtype):
        return series.to_numpy()
    cells = np.asarray(series if series.dtype.kind == "O" else series.astype(object), dtype=object)
    return cells if infer_dtype(cells, skipna=False) == "string" else np.where(pd.isna(cells), "", cells)
