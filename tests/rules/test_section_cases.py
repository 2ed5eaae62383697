"""cases/section.csv: bending, torsion and the failure mode under each code."""

import pandas as pd
import pytest
from pytest import approx
from support import CASES

import sendan

EXPECTED = pd.read_csv(CASES / "section_expected.csv")


@pytest.fixture(scope="module")
def results():
    return sendan.check(CASES / "section.csv").table.set_index("id")


@pytest.mark.parametrize(("member", "column", "value"), list(EXPECTED.itertuples(index=False)))
def test_section_case(results, member, column, value):
    assert results.loc[member, column] == approx(value, rel=0.005), results.loc[member, "message"]


def test_the_failure_mode_is_named_and_fails_no_row(results):
    assert list(results.loc[["W54", "W55"], "failure_mode"]) == ["shear", "flexure"]
    assert list(results.loc[["W54", "W55"], "status"]) == ["OK", "OK"]


def test_the_ratio_is_the_largest_and_the_capacity_stays_that_of_shear(results):
    row = results.loc["W2"]
    assert (row["status"], row["governing"], row["ratio"]) == ("NG", "bending", row["bending_ratio"])
    assert row["shear_ratio"] == approx(150 / row["capacity [kN]"])
