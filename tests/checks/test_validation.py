"""Formulas against tests."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import ROOT, TIE, TIE_CAPACITY

import sendan
from sendan import datasets
from sendan.checks.scoring.validation import beta_n_curve


def outside(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} belongs to others and is not shipped")
    return path


@pytest.mark.parametrize(
    ("code", "mean", "cov"), [("tamura-1995", 1.104, 0.099), ("niwa-1986", 0.967, 0.156), ("jsce-1986", 1.594, 0.073)]
)
def test_tamuras_ten_shear_failures(code, mean, cov):
    result = sendan.validate(code=code)
    found = result.details["statistics"].iloc[0]
    assert (found["count"], found["mean"], found["cov"]) == (10, approx(mean, abs=5e-4), approx(cov, abs=5e-4))
    assert list(result.details["left_out"].query("dataset == 'tamura1995'")["id"]) == ["1", "7"]


def test_qius_six_calculated_values():
    paper, found = datasets.load("qiu1999"), sendan.validate(code="qiu-1999").table
    np.testing.assert_allclose(
        paper["tau/fc test"] / found["test_over_calc"], paper["tau/fc printed calculation"], atol=0.001
    )
    assert (1 / found["test_over_calc"]).mean() == approx(1.157, abs=5e-4)


def test_the_outside_beams():
    path = outside("outside_slender_beams.csv")
    found = sendan.validate(path, ["jsce-2007", "niwa-1986"]).details["statistics"]
    assert (list(found["count"]), list(found["mean"])) == ([393, 393], approx([1.307, 1.076], abs=5e-4))
    found = sendan.validate(path, ["jsce-2007", "jsce-2007+tamura-1995"], design=True).details["statistics"]
    assert (list(found["count"]), list(found["overestimated"])) == ([393, 384], [0, 3])


def test_the_outside_columns():
    found = (
        sendan.validate(outside("outside_circular_columns.csv"), "qiu-1999").details["statistics"].set_index("failure")
    )
    assert found.loc[["", "shear"], ["count", "mean"]].to_numpy().ravel() == approx([52, 0.76, 27, 0.84], abs=5e-3)


def test_a_users_table_with_and_without_factors():
    table = pd.DataFrame([TIE | {"Vtest": 400, "gamma_bs": 1.1}, TIE | {"id": "none"}])
    result = sendan.validate(table, "jsce-2007", design=True)
    assert list(result.table["test_over_calc"]) == approx([400 / TIE_CAPACITY], rel=1e-5)
    assert (result.exit_status, "Vtest" in result.details["left_out"]["reason"][0]) == (2, True)
    # By hand, with no axial force: 1.11803 × 1.00125 × 0.62145 × 256 + 243.264.
    assert sendan.validate(table.assign(Nd=0), "jsce-2007").table["capacity [kN]"][0] == approx(421.354, rel=1e-5)


def test_beta_n_from_the_packs():
    m = np.array([-0.1, 0, 0.1])
    assert beta_n_curve("jsce-2007", m, 3, 0.015) == approx([0.6, 1, 1.2])
    assert beta_n_curve("jsce-2007+tamura-1995", m, 2, 0.01) == approx([0.8 * 0.7, 1, 1.2])


def test_the_command(cli, tmp_path):
    assert cli("validate", "--out", ".")[0] == 0
    assert list(pd.read_csv(tmp_path / "validation.csv").columns) == [
        "dataset",
        "id",
        "code",
        "Vtest [kN]",
        "capacity [kN]",
        "test_over_calc",
    ]
    page = (tmp_path / "validation.html").read_text(encoding="utf-8")
    for text in ("1.132", "1.157", "1.264", "could not be reproduced", "bending failure", "Qiu, Yamada and Sakou"):
        assert text in page
    assert page.count('class="chart"') == 9


def test_the_datasets_carry_their_credit():
    assert [len(datasets.load(name)) for name in datasets.NAMES] == [12, 6, 9]
    assert "Jeong 2015" in datasets.load("hsu_panels").attrs["credit"]
    with pytest.raises(sendan.SendanError, match="qiu1999"):
        datasets.load("qiu")
