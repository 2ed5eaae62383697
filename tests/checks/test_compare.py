"""Comparing codes."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import CASES, CODES, PILE, TIE, TIE_VCD, TIE_VSD, random_members

import sendan
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.compare import step_shares
from sendan.rules.loading.compose import load_code


def shares(result, member):
    why = result.details["why"]
    return why[(why["id"] == member) & (why["share [kN]"] != 0)].set_index("step")["share [kN]"].to_dict()


def test_tie_1_changes_through_fvcd_and_gamma_bs():
    result = sendan.compare(CASES / "members.csv", ["jsce-1986", "jsce-2007"])
    assert shares(result, "tie-1") == approx({"fvcd": 80.2257 - 76.7726, "gamma_bs": 221.1491 - 211.5339}, abs=2e-4)
    fvcd = result.details["why"].query("id == 'tie-1' and step == 'fvcd'").iloc[0]
    assert ("0.9 *" in fvcd["formula_from"], "0.20 *" in fvcd["formula_to"]) == (True, True)
    assert fvcd["value_to"] / fvcd["value_from"] == approx(1.045, abs=1e-3)


@pytest.mark.sweep(6)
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
    listed = page[page.index('class="verdicts"') :]
    assert listed.index('">changes</a>') < listed.index('">pile</a>') < listed.index('">same</a>')
    # A plot of the ratios for each later code. Each changed verdict has one against Nd; those against a/d are level.
    assert (page.count('class="chart"'), "rectangles and tees only" in page) == (4, True)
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


TAMURA = "jsce-2007+tamura-1995"


def test_tamuras_gain_is_the_shear_spans():
    # At a/d = 2.5, βa/d = 9.1/2.5 − 2 = 1.64. With it, and βn = 0.6642, Vcd is 136.723 kN.
    found = shares(sendan.compare(pd.DataFrame([TIE]), ["jsce-2007", TAMURA]), "tie")
    assert found == approx({"beta_ad": 136.723 * 0.64 / 1.64, "beta_n": 136.723 / 1.64 - TIE_VCD}, abs=1e-3)
    back = shares(sendan.compare(pd.DataFrame([TIE]), [TAMURA, "jsce-2007"]), "tie")
    assert back == approx({"beta_ad": -0.64 * TIE_VCD, "beta_n": 1.64 * TIE_VCD - 136.723}, abs=1e-3)


K = '[steps.k]\nvalue = "0.8"\n'
VF = '[inputs.Vf]\nunit = "kN"\ndefault = 20\n'
WRITTEN_OUT = "beta_d * beta_p * beta_n * fvcd * bw * d / gamma_bc"
# What a pack says, and each name's share.
ADDED = [
    (K + '[steps.Vcd]\nvalue = "k * base(Vcd)"', {"k": -0.2 * TIE_VCD}),
    (K + '[steps.Vcd]\nvalue = "base(Vcd) / k"', {"k": 0.25 * TIE_VCD}),
    (K + '[steps.Vcd]\nvalue = "base(Vcd) * (1 + k / 2)"', {"k": 0.4 * TIE_VCD}),
    (K + f'[steps.Vcd]\nvalue = "0.5 * k * {WRITTEN_OUT}"', {"Vcd": -0.5 * TIE_VCD, "k": -0.1 * TIE_VCD}),
    (
        K + '[steps.Vcd]\nvalue = "k * base(Vcd)"\n[steps.Vsd]\nvalue = "k * base(Vsd)"',
        {"k": -0.2 * (TIE_VCD + TIE_VSD)},
    ),
    (
        K + '[steps.j]\nvalue = "0.5"\n[steps.Vcd]\nvalue = "k * j * base(Vcd)"',
        {"k": -0.2 * TIE_VCD, "j": -0.4 * TIE_VCD},
    ),
    (K + '[steps.fwy]\nvalue = "k * fwy"', {"k": -0.2 * TIE_VSD}),
    (VF + '[steps.Vyd]\nvalue = "base(Vyd) + Vf"', {"Vf": 20}),
    (VF + '[steps.Vcd]\nvalue = "min(base(Vcd), Vf)"', {"Vf": 20 - TIE_VCD}),
    (VF + '[steps.Vcd]\nvalue = "2 * Vf"', {"Vcd": 40 - TIE_VCD}),
    (K + '[checks.shear]\ndemand = "abs(Vd)"\ncapacity = "k * Vyd"', {"k": -0.2 * (TIE_VCD + TIE_VSD)}),
]


@pytest.mark.sweep(3)
@pytest.mark.parametrize(("body", "expected"), ADDED)
def test_what_a_users_pack_adds_has_its_own_share(pack, body, expected):
    codes = ["jsce-2007", pack(body)]
    assert shares(sendan.compare(pd.DataFrame([TIE]), codes), "tie") == approx(expected, abs=1e-3)
    back = shares(sendan.compare(pd.DataFrame([TIE]), codes[::-1]), "tie")
    assert (set(back), sum(back.values())) == (set(expected), approx(-sum(expected.values()), abs=1e-3))


def test_a_factor_under_a_later_amendment_keeps_its_share(pack):
    code = pack(K + '[steps.Vcd]\nvalue = "k * base(Vcd)"', base=TAMURA)
    found = shares(sendan.compare(pd.DataFrame([TIE]), ["jsce-2007", code]), "tie")
    assert (set(found), sum(found.values())) == ({"k", "beta_ad", "beta_n"}, approx(0.8 * 136.723 - TIE_VCD, abs=1e-3))


def test_a_namesake_is_not_switched():
    assert "k1" not in shares(sendan.compare(pd.DataFrame([TIE]), ["jsce-2007", "ec2-2004"]), "tie")


@pytest.mark.sweep(2)
@pytest.mark.parametrize("other", ["railway-2023", "aci-318-19", "ec2-2023", "highway-2012"])
def test_the_shares_of_the_demand_add_up_too(other):
    result = sendan.compare(random_members(60, seed=3), ["jsce-2007", other])
    table = result.table.assign(demand=lambda t: t["ratio"] * t["capacity [kN]"])
    for column, share in (("capacity [kN]", "share [kN]"), ("demand", "demand_share [kN]")):
        whole = table.pivot(index="id", columns="code", values=column).dropna()
        total = result.details["why"].groupby("id")[share].sum().reindex(whole.index, fill_value=0)
        assert len(whole) > 5
        np.testing.assert_allclose(total, whole[other] - whole["jsce-2007"], atol=1e-5)


def test_the_other_force_of_an_envelope_has_the_share_where_it_becomes_the_worse(pack):
    code = pack('[steps.beta_n]\ncases = [{ when = "Nd > 0", value = "0.5" }]')
    inputs = {"Nd_pair": np.array([1.0])}
    schedule = sendan.check(pd.DataFrame([TIE]))._runs[0].schedule
    a, b = (LeastFavourable(load_code(name), schedule.table.values | inputs, 1) for name in ("jsce-2007", code))
    found = {each.step: each.share[0] / 1e3 for each in step_shares.shares(a, b, np.ones(1, bool)) if each.share[0]}
    unloaded = TIE_VCD / 0.6391
    assert found == approx({"Nd": unloaded - TIE_VCD, "beta_n": -unloaded / 2}, abs=0.02)


def test_the_eurocode_against_aci_gives_the_concretes_share_and_the_stirrups(tmp_path):
    beam = {
        "id": "G1",
        "bw": 300,
        "h": 550,
        "d": 500,
        "As": 4000,
        "Aw": 157,
        "s": 200,
        "fck": 30,
        "fwy": 420,
        "Vd": 250,
    }
    result = sendan.compare([beam], ["ec2-2004", "aci-318-14"])
    why = result.details["why"].set_index("step")["share [kN]"]
    # By hand: VRd,c = 0.12 × 1.632 × ∛60 × 150 = 115.0, and VRd,s = 0.785 × 450 × 365.2 × 2.5 = 322.5.
    # ϕVc = 0.75 × 0.17 × √30 × 150 = 104.8, and ϕVs = 0.75 × 0.785 × 420 × 500 = 123.6.
    assert why["capacity.concrete"] == approx(104.75 - 115.04, abs=0.05)
    assert why["capacity.stirrups"] == approx(123.64 - (322.53 - 115.04), abs=0.1)
    result.write(tmp_path, format="html")
    page = (tmp_path / "compare.html").read_text(encoding="utf-8")
    assert "VRd → phi_Vn" not in page
