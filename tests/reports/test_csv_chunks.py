"""A table written in chunks reads back whole."""

import csv
import io

import numpy as np
import pandas as pd

from sendan.reports import csv_and_json


def test_every_kind_of_column_reads_back(monkeypatch):
    monkeypatch.setattr(csv_and_json, "CHUNK", 2)
    table = pd.DataFrame(
        {
            "id": ["null", "=1", 'a,"b"', "G-1", "[梁],\n"],
            "x": [np.nan, 1e-300, -np.inf, 0.1, np.nan],
            "y": [np.nan, -2.5, np.nan, 1 / 3, 7.0],
            "n": [1, 2, 3, 4, 5],
            "z": np.nan,
        }
    )
    stream = io.BytesIO()
    csv_and_json.write_csv(stream, table)
    assert list(csv.reader(io.StringIO(stream.getvalue().decode("utf-8-sig"), newline=""))) == [
        ["id", "x", "y", "n", "z"],
        ["null", "", "", "1", ""],
        ["'=1", "1e-300", "-2.5", "2", ""],
        ['a,"b"', "-inf", "", "3", ""],
        ["G-1", "0.1", "0.3333333333333333", "4", ""],
        ["[梁],\n", "", "7.0", "5", ""],
    ]
