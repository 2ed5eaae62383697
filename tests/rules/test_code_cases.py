"""Each row of ``cases/codes.csv``, under its own code, against a published or a hand-worked capacity."""

import pandas as pd
import pytest
from pytest import approx
from support import CASES

import sendan

EXPECTED = pd.read_csv(CASES / "codes_expected.csv", index_col="id", encoding="utf-8")


@pytest.fixture(scope="module")
def found():
    return sendan.check(CASES / "codes.csv").table.set_index("id")


@pytest.mark.parametrize("name", EXPECTED.index)
def test_capacity(found, name):
    capacity, source = EXPECTED.loc[name]
    tolerance = 0.002 if "within 0.2%" in source else 0.0001
    assert found["capacity [kN]"][name] == approx(capacity, rel=tolerance), found["message"][name]
