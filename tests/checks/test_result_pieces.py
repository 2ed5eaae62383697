"""Files that are written some rows at a time are the same as those written at once."""

import pandas as pd
import pytest

import sendan
from sendan.checks import result_table

SCHEDULE = pd.DataFrame(
    {
        "id": [f"B{i}" for i in range(7)],
        "code": [
            "jsce-2007",
            "ec2-2004",
            "ec2-2004",
            "no such code",
            "jsce-2007",
            "jsce-2007",
            "jsce-2007+tamura-1995",
        ],
        "bw [mm]": 300,
        "h [mm]": 600,
        "d [mm]": [530, 530, 530, 530, 0.53, 530, 530],
        "As [mm2]": 1500,
        "Aw [mm2]": [142, 142, 0, 142, 142, 0, 142],
        "s [mm]": [150, 500, None, 150, 150, None, 200],
        "fck [MPa]": 30,
        "fy [MPa]": 345,
        "fwy [MPa]": 345,
        "Vd [kN]": [100, 400, 50, 100, 100, 300, 250],
        "Remarks": ["", "", "", "", "", "cracked at the support", ""],
    }
)


@pytest.mark.parametrize("schedule", [SCHEDULE, SCHEDULE.drop(columns="code")], ids=["several codes", "one code"])
def test_the_size_of_a_piece_changes_no_file(schedule, tmp_path, monkeypatch):
    result = sendan.check(schedule)
    assert set(result.table["status"]) == {"OK", "NG", "NOT CHECKED"}
    result.write(tmp_path / "whole", format=["csv", "json"])
    monkeypatch.setattr(result_table, "ROWS_IN_A_PIECE", 2)
    result.write(tmp_path / "pieces", format=["csv", "json"])
    for name in ("results.csv", "results.json"):
        assert (tmp_path / "pieces" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
