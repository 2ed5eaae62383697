"""Comparing codes."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import CASES, CODES, PILE, TIE, TIE_VCD, TIE_VSD, random_members

import sendan


def shares(result, member):
    why = result.details["why"]
    return why[(why["id"] == member) & (why["share [kN]"] != 0)].set_index("step")["share [kN]"].to_dict()


def test_tie_1_changes_through_fvcd_and_gamma_bs():
    result = sendan.compare(CASES / "members.csv", ["jsce-1986", "jsce-2007"])
    assert shares(result, "tie-1") == approx({"fvcd": 80.2257 - 76.7726, "gamma_bs": 221.1491 - 211.5339}, abs=2e-4)
    fvcd = result.details["why"].query("id == 'tie-1' and step == 'fvcd'").iloc[0]
    assert ("0.9 *" in fvcd["formula_from"], "0.20 *" in fvcd["formula_to"]) == (True, True)
    assert fvcd["value_to"] / fvcd["value_from"] == approx(1.045, abs=1e-3)


@pytest.mark.parametrize(("first", "second"), list(itertools.permutations(CODES, 2))[::4])
def test_shares_add_up_to_the_whole(first, second):
    result = sendan.compare(random_members(60, seed=7), [first, second])
    capacity = result.table.pivot(index="id", columns="code", values="capacity [kN]").dropna()
    total = result.details["why"].groupby("id")["share [kN]"].sum().reindex(capacity.index, fill_value=0)
    assert len(capacity) > 15
    np.testing.assert_allclose(total, capacity[second] - capacity[first], atol=1e-5)


def test_a_users_pack_is_traced_too(pack):
    code = pack('[steps.z]\nvalue = "base(z) / 2"\n[steps.gamma_bc]\ndefault = 2.6')
    result = sendan.compare(pd.DataFrame([TIE]), codes=["jsce-2007", code])
    assert shares(result, "tie") == approx({"z": -TIE_VSD / 2, "gamma_bc": -TIE_VCD / 2}, rel=1e-5)


def test_the_command(cli, tmp_path):
    rows = [TIE | {"id": "same", "Vd": 900}, TIE | {"id": "changes", "Vd": 295}, PILE | {"Vd": 10}]
    pd.DataFrame(rows).to_csv(tmp_path / "s.csv", index=False)
    assert (
        cli("compare", "s.csv", "--code", "jsce-1986", "--code", "jsce-2007", "--code", "ec2-2004", "--out", "out")[0]
        == 2
    )
    table = pd.read_csv(tmp_path / "out" / "compare.csv")
    assert list(table.columns[:7]) == ["id", "case", "code", "status", "ratio", "capacity [kN]", "governing"]
    assert list(table["status"]) == ["NG", "NG", "NG", "NG", "OK", "OK", "OK", "OK", "NOT CHECKED"]
    assert list(pd.read_excel(tmp_path / "out" / "compare.xlsx", engine="openpyxl")["Member"]) == [
        "changes",
        "pile",
        "same",
    ]
    page = (tmp_path / "out" / "compare.html").read_text(encoding="utf-8")
    assert page.index('">changes</a>') < page.index('">pile</a>') < page.index('">same</a>')
    assert (page.count('class="chart"'), "rectangles and tees only" in page) == (2, True)
    assert cli("compare", "s.csv", "--code", "jsce-1986")[0] == 2


def test_a_step_over_an_input_gets_the_share(pack):
    code = pack('[steps.fwy]\nvalue = "fwy / 2"')
    for codes, sign in ((["jsce-2007", code], -1), ([code, "jsce-2007"], 1)):
        assert shares(sendan.compare(pd.DataFrame([TIE]), codes), "tie") == approx(
            {"fwy": sign * TIE_VSD / 2}, rel=1e-5
        )


def test_a_step_that_the_other_capacity_does_not_read_gets_none():
    assert "fvcd" not in shares(sendan.compare(pd.DataFrame([PILE]), ["jsce-1986", "jsce-2007+qiu-1999"]), "pile")


def test_a_check_of_a_stress_is_named(pack, tmp_path):
    code = pack('[checks.stress]\ndemand = "abs(Vd) / (bw * d)"\ncapacity = "1 * MPa"')
    result = sendan.compare(pd.DataFrame([TIE]), ["jsce-2007", code])
    assert list(result.details["why"]["step"]) == ["Vyd → stress"]
    assert "Shear capacity → stress" in result.write(tmp_path, format="html")[0].read_text(encoding="utf-8")
