"""The table ``why``, built for all rows at once, says what each row's own reasons say."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import sendan
from sendan.reports.difference_reasons import reasons
from sendan.reports.formulas.notation import plain

CODES = ["jsce-2007", "jsce-1986", "ec2-2004"]


def members(n=40):
    rng = np.random.default_rng(3)
    columns = {"id": [f"梁 <{i}>  &" if i % 2 else f"B{i}" for i in range(n)], "bw [mm]": 400, "h [mm]": 700}
    columns |= {"d [mm]": rng.choice([640, 600, 0.6], n), "As [mm2]": 2000, "Aw [mm2]": rng.choice([0, 253, 900], n)}
    columns |= {"s [mm]": 150, "fck [N/mm2]": 24, "fy [N/mm2]": 345, "fwy [N/mm2]": 345}
    return pd.DataFrame(columns | {"Vd [kN]": rng.uniform(50, 600, n), "Nd [kN]": rng.choice([-200, 0, 500], n)})


def test_the_lines_are_each_rows_reasons_in_order():
    result = sendan.compare(members(), CODES, compression_positive=True)
    comparison, ids = result._comparison, members()["id"]
    expected = [
        (ids[row], "", CODES[0], CODES[other], reason.step, *(plain(tree) if tree else "" for tree in reason.trees),
         *reason.values, reason.unit.text, reason.share / 1e3, reason.demand / 1e3)
        for row in comparison.ranked.tolist()
        for other in (1, 2)
        for reason in reasons(comparison, other, row)
    ]  # fmt: skip
    why = result.details["why"]
    assert len(expected) > 100
    pd.testing.assert_frame_equal(why, pd.DataFrame(expected, columns=why.columns), check_exact=True)


@pytest.mark.parametrize("d", [640, 0.6])
def test_the_workbook_holds_the_lines_with_a_share_even_if_there_are_none(tmp_path, d):
    result = sendan.compare(members(6).assign(**{"d [mm]": d}), CODES, compression_positive=True)
    result.write(tmp_path, format="xlsx")
    header, *lines = openpyxl.load_workbook(tmp_path / "compare.xlsx").worksheets[1].values
    why = result.details["why"]
    assert list(header) == list(why.columns)
    assert why.empty == (d < 1)
    why = why[(why["share [kN]"] != 0) | (why["demand_share [kN]"] != 0)]
    assert lines == [tuple(None if cell == "" or cell != cell else cell for cell in line) for line in why.to_numpy()]
