"""What must hold for any member, on seeded random ones."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import CODES, DESIGN_CODES, TIE, TIE_VCD, TIE_VSD, one, random_members

import sendan

MEMBERS = random_members(400, seed=3)
KINDS = {
    "length": ("bw", "h", "d", "bf", "hf", "diameter", "inner_diameter", "dc", "s", "a"),
    "area": ("As", "Aw"),
    "stress": ("fck", "fy", "fwy"),
    "force": ("Vd", "Nd"),
    "moment": ("Md",),
}
# Each unit's size in mm, mm², N/mm², kN and kN·m, from the definitions of the kgf, the inch and the pound.
SYSTEMS = {
    "SI": [("m", 1000), ("m2", 1e6), ("kN/m2", 0.001), ("MN", 1000), ("N·mm", 1e-6)],
    "kgf": [("cm", 10), ("cm2", 100), ("kg/cm2", 0.0980665), ("t", 9.80665), ("tf·m", 9.80665)],
    "US": [
        ("in", 25.4),
        ("in2", 645.16),
        ("ksi", 6.894757293168361),
        ("kip", 4.4482216152605),
        ("kip-ft", 1.3558179483314),
    ],
}


def in_units(table, system):
    table = table.copy()
    for names, (unit, size) in zip(KINDS.values(), SYSTEMS[system], strict=True):
        for name in set(names) & set(table.columns):
            table[f"{name} [{unit}]"] = table.pop(name) / size
    return table


def with_stirrups_counted(table, code):
    """In the long term, which is its default, the AIJ standard counts no stirrups."""
    return table.assign(term="short") if code == "aij-2018" else table


def capacities(table, code):
    found = sendan.check(table, code=code).table["capacity [kN]"].to_numpy()
    assert np.isfinite(found).sum() > 150
    return found


@pytest.mark.sweep(4)
@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("code", CODES)
def test_units_do_not_change_the_result(code, system):
    np.testing.assert_allclose(capacities(in_units(MEMBERS, system), code), capacities(MEMBERS, code), rtol=1e-9)


@pytest.mark.sweep(3)
@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(("a_d", "beta_ad"), [(1.75, 3.2), (2.75, 9.1 / 2.75 - 2), (6, 0.75 + 1.4 / 6)])
def test_units_do_not_move_a_member_across_a_branch(system, a_d, beta_ad):
    d = np.arange(300.0, 685.0)
    table = pd.DataFrame(TIE | {"d": d, "a": a_d * d, "fck": 60, "fwy": 785})
    found = sendan.check(in_units(table, system), code="jsce-2007+tamura-1995").table
    np.testing.assert_allclose(found["beta_ad"], beta_ad)
    np.testing.assert_allclose(found["fwyd [N/mm2]"], 785)


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", CODES)
def test_more_tension_never_adds_capacity(code):
    area = (MEMBERS["bw"] * MEMBERS["h"]).fillna(0.6 * MEMBERS["diameter"] ** 2)
    found = np.array(
        [capacities(MEMBERS.assign(Nd=-stress * area / 1000), code) for stress in (-2, 0, 0.01, 0.5, 1, 2, 4, 9, 40)]
    )
    assert not (np.diff(found, axis=0) > 1e-9).any()


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", CODES)
def test_more_stirrups_never_lose_capacity(code):
    # From no hoops to very light ones, Qiu's formula replaces the base's with less; the provisions say so.
    areas = (20, 60, 150, 400, 1000, 3000) if "qiu" in code else (0, 20, 60, 150, 400, 1000, 3000)
    found = np.array([capacities(MEMBERS.assign(Aw=Aw), code) for Aw in areas])
    assert not (np.diff(found, axis=0) < -1e-9).any()


@pytest.mark.sweep(2)
@pytest.mark.parametrize("code", CODES)
def test_a_missing_input_never_raises_the_verdict(code):
    whole = sendan.check(MEMBERS, code=code).table
    for name in ("bw", "h", "d", "dc", "As", "s", "fck", "fy", "fwy", "Vd", "Md"):
        found = sendan.check(MEMBERS.assign(**{name: np.nan}), code=code).table
        checked = found["status"] != "NOT CHECKED"
        if (code, name) == ("ec2-2023", "Md"):  # with no moment, a short span gains nothing
            assert (found["ratio"][checked] >= whole["ratio"][checked]).all()
        elif (code, name) == ("ec2-2004", "fy"):  # fwy stands in for it, in the chord check alone
            same = checked & (found["governing"] != "chord") & (whole["governing"] != "chord")
            np.testing.assert_array_equal(found["ratio"][same], whole["ratio"][same])
        else:
            np.testing.assert_array_equal(found["ratio"][checked], whole["ratio"][checked])
        assert found[~checked][["ratio", "capacity [kN]"]].isna().all(axis=None)
        assert (found["message"][~checked].str.contains("DataFrame")).all()


@pytest.mark.sweep(4)
@pytest.mark.parametrize("wider", [1, 5])
@pytest.mark.parametrize("code", CODES)
def test_s_max_is_the_widest_spacing_that_passes(code, wider):
    members = with_stirrups_counted(MEMBERS, code)
    found = sendan.check(members.assign(s=members["s"] * wider), code=code).table
    sized = (found["s_max [mm]"] > 45).to_numpy()
    assert sized.sum() > 10
    assert (found["status"][sized] == "NG").all()
    for factor, status in ((1, "OK"), (1.00001, "NG")):
        again = sendan.check(members[sized].assign(s=found["s_max [mm]"][sized] * factor), code=code).table
        assert set(again["status"]) == {status}
    hopeless = (found["status"] == "NG") & found["s_max [mm]"].isna()
    assert "OK" not in set(sendan.check(members[hopeless].assign(s=40), code=code).table["status"])


def light_stirrups(form):
    """Members near the least stirrups and the widest spacing that count, where capacities jump."""
    rng, table = np.random.default_rng(8), random_members(150, seed=8, shapes=("rect", "tee"))
    table = table.assign(Aw=rng.choice([56.5, 100.5, 142.7, 253.4], 150), s=rng.uniform(200, 1500, 150), fwy=345)
    table["Vd"] = table["bw"] * table["d"] * rng.uniform(0.3, 1.6, 150) / 1000
    if form == "faces":
        return table.assign(As=np.nan, As_top=table["As"], As_bottom=table["As"] / 3, Md=0)
    if form == "two directions":
        columns = {"shape": "rect", "bf": np.nan, "hf": np.nan, "As": np.nan, "As_total": table["As"]}
        return table.assign(**columns, Vd=0.8 * table["Vd"], Vd2=0.4 * table["Vd"], Md2=table["Md"] / 2)
    return table


@pytest.mark.sweep(4)
@pytest.mark.parametrize("form", ["area", "ratio", "faces", "two directions"])
@pytest.mark.parametrize("code", DESIGN_CODES)
def test_s_max_is_what_trying_every_spacing_finds(code, form):
    table, spacings = with_stirrups_counted(light_stirrups(form), code), np.geomspace(60, 5000, 150)
    typed = table.assign(rho_w=table["Aw"] / table["bw"] / table["s"], Aw=np.nan) if form == "ratio" else table
    found = sendan.check(typed, code=code).table
    failing = (found["status"] == "NG").to_numpy()
    table, s_max = table[failing], found["s_max [mm]"][failing].fillna(0).to_numpy()
    assert (s_max > 60).sum() > 15
    every = table.loc[table.index.repeat(len(spacings))].assign(s=np.tile(spacings, len(table)))
    ratios = sendan.check(every.assign(id=range(len(every))), code=code).table["ratio"].to_numpy()
    np.testing.assert_array_equal((ratios <= 1).reshape(len(table), -1), spacings <= s_max[:, None])
    # At a jump too it passes as results.csv prints it, and nothing wider does.
    table, s_max = table[s_max > 60], np.array([float(f"{s:.12g}") for s in s_max[s_max > 60]])
    assert (sendan.check(table.assign(s=s_max), code=code).table["ratio"] <= 1).all()
    assert (sendan.check(table.assign(s=s_max * 1.00001), code=code).table["ratio"] > 1).all()


@pytest.mark.sweep(4)
@pytest.mark.parametrize("code", DESIGN_CODES)
def test_stirrups_that_a_crack_can_pass_between_add_nothing(code):
    beams = random_members(400, seed=4, shapes=("rect", "tee")).assign(alpha=90, Aw=1548, fwy=345)
    sparse = beams.assign(s=1.01 * beams["d"])
    np.testing.assert_allclose(capacities(sparse, code), capacities(sparse.assign(Aw=0), code))


def test_s_max_by_hand():
    assert one()["s_max [mm]"] == approx(200 * TIE_VSD / (330 - TIE_VCD), rel=1e-5)
    assert np.isnan(one(Vd=1200)["s_max [mm]"])  # the web crushes at 1182


def test_exactly_one_passes_and_no_more():
    table = MEMBERS.assign(Vd=capacities(MEMBERS, "jsce-2007"))
    table = table[table["Vd"] > 0]
    assert set(sendan.check(table).table["status"]) == {"OK"}
    assert set(sendan.check(table.assign(Vd=table["Vd"] * (1 + 1e-11))).table["status"]) == {"NG"}


def test_no_capacity_under_a_shear_force_is_ng():
    row = one(Nd=-2000, Aw=None, s=None, Vd=0.001)
    assert (row["status"], row["capacity [kN]"], row["ratio"]) == ("NG", 0, np.inf)


@pytest.mark.parametrize(
    "changes", [{"Mu": 0}, {"As": 0}, {"Vd": np.inf}, {"Vd": 1e306}, {"gamma_c": 0}, {"s": 0}, {"Nd": -np.inf}]
)
def test_a_division_by_zero_or_an_infinity_is_not_checked(changes):
    assert one(Nd=400, Vd=1)["status"] == "OK"
    assert one(member=TIE | {"Nd": 400, "Vd": 1} | changes)["status"] == "NOT CHECKED"
