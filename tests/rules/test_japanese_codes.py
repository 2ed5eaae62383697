"""The railway standard and the highway specifications, against published values and hand calculations."""

import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import PILE, one, random_members

import sendan
from sendan.errors import SendanError

RAILWAY = ["railway-2004", "railway-2023"]
HIGHWAY = "highway-2012"

# With f'cd = 25, βd = βp = 1 and βa = 2.5, the arch carries 2.5 × 0.95 × 500 × 1000/1.2.
DEEP = {"id": "D1", "bw": 500, "h": 1100, "d": 1000, "As": 5000, "fck": 32.5, "fwy": 345, "a": 1000, "Vd": 800}
ARCH = 989.58333
# βw at a stirrup ratio of 0.2% is 4.2 × ∛0.2 × 0.25/5.
BETA_W = 0.21 * 0.2 ** (1 / 3)

# With ce = cpt = 1, the concrete carries 0.23 × 1000 × 1000, and the stirrups 230 × 180 × 1000/(1.15 × 200).
WALL = {"id": "W1", "bw": 1000, "h": 1200, "d": 1000, "As": 3000, "fck": 24, "Vd": 300}
STIRRUPS = {"Aw": 230, "s": 200, "fwy": 345}


def capacity(code, member, **changes):
    return one(code, member, **changes)["capacity [kN]"]


@pytest.mark.parametrize(("code", "sister"), [("railway-2004", "jsce-2007"), ("railway-2023", "jsce-2017")])
def test_with_no_span_the_railway_standard_is_its_sister_with_a_structure_factor(code, sister):
    members = random_members(300, seed=4).drop(columns="a")
    members["Nd"] = members["Nd"].clip(upper=0)  # 2017 takes no gain in compression
    found, wanted = sendan.check(members, code=code).table, sendan.check(members.assign(gamma_i=1.2), code=sister).table
    np.testing.assert_allclose(found["ratio"], wanted["ratio"], rtol=1e-12)
    assert found["detailing"].tolist() == wanted["detailing"].tolist()


@pytest.mark.parametrize("code", RAILWAY)
def test_with_no_stirrups_the_arch_is_the_deep_beam_amendments(code):
    members = random_members(200, seed=5, shapes=("rect", "tee")).assign(Aw=0, Nd=0)
    members["a"] = members["d"] * np.linspace(0.3, 1.99, len(members))
    found = sendan.check(members.assign(gamma_bd=1.3), code=code).table
    np.testing.assert_allclose(found["Vdd [kN]"], sendan.check(members, code="deep-beam").table["Vdd [kN]"])


@pytest.mark.sweep(8)
@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({}, 1),
        ({"k_bearing": 1.14}, 1.14),
        ({"gamma_bc": 2}, 1),
        ({"gamma_bd": 1.5}, 0.8),
        ({"Aw": 200, "s": 200}, 1 + BETA_W),
        ({"rho_w": 0.002}, 1 + BETA_W),
        ({"Aw": 199, "s": 200}, 1),
        ({"Aw": 3000, "s": 1001}, 1),
        ({"Aw": 200, "s": 200, "alpha": 120}, 1),
        ({"Aw": 200, "s": 200, "a": 500}, 4 / 2.5),
        ({"Aw": 100, "s": 200, "Ab": 1000, "sb": 200, "alpha_b": 45}, 1),
        ({"Nd": 1200, "Mu": 2200, "fy": 490}, 1.2),
    ],
)
@pytest.mark.parametrize("code", RAILWAY)
def test_the_arch_by_hand(code, changes, factor):
    assert capacity(code, DEEP, **changes) == approx(ARCH * factor)


def test_2004_takes_the_arch_even_where_it_is_lower_and_2023_the_larger():
    heavy = DEEP | {"Aw": 350, "s": 100, "a": 1999}
    linear = 0.2 * 25 ** (1 / 3) * 500 / 1.3 + 3.5 * 345 / 1.15 / 1.1
    arch = (1 + 4.2 * 0.7 ** (1 / 3) * 1.249 / 5) * 5 / (1 + 1.999**2) * 0.95 * 500 / 1.2
    assert [capacity(code, heavy) for code in RAILWAY] == approx([arch, linear])
    assert capacity("railway-2004", heavy, a=2000) == approx(linear)


@pytest.mark.parametrize("code", RAILWAY)
def test_web_crushing_does_not_cap_the_arch(code):
    row = one(code, DEEP, a=500, As=20000, k_bearing=1.14)
    assert row["Vwcd [kN]"] == approx(1.25 * 5 * 500 / 1.3)
    assert row["capacity [kN]"] == approx(ARCH * 1.6 * 1.5 * 1.14)


@pytest.mark.parametrize("code", RAILWAY)
def test_a_face_with_no_steel_has_no_verdict(code):
    assert one(code, DEEP, As=None, As_top=0, As_bottom=5000, Md=-100)["status"] == "NOT CHECKED"


@pytest.mark.parametrize("code", RAILWAY)
def test_a_haunch_adds_to_the_arch_and_takes_nothing_off(code):
    slope = math.degrees(math.atan(0.1))
    assert one(code, DEEP, Md=1000, theta_c=slope)["ratio"] == approx(1.2 * 800 / ARCH)
    assert one(code, DEEP, Md=1000, theta_c=-slope)["ratio"] == approx(1.2 * 900 / ARCH)


def test_in_2023_a_span_never_costs_a_haunch_its_relief():
    haunched = DEEP | {"Aw": 600, "s": 100, "Md": 1000, "theta_c": 10}
    assert one("railway-2023", haunched, a=3000)["ratio"] == one("railway-2023", haunched, a=None)["ratio"]


@pytest.mark.parametrize("code", RAILWAY)
def test_s_max_may_lie_where_the_stirrups_start_to_add_to_the_arch(code):
    light = DEEP | {"Aw": 200, "s": 300, "Vd": 850}
    assert one(code, light)["s_max [mm]"] == approx(200)
    assert one(code, light, s=one(code, light)["s_max [mm]"])["status"] == "OK"


@pytest.mark.parametrize("code", RAILWAY)
def test_the_arch_of_a_circle_warns(code):
    assert ["equivalent square" in one(code, PILE, a=a)["message"] for a in (600, 5000, None)] == [True, False, False]


@pytest.mark.parametrize("code", RAILWAY)
def test_a_lower_structure_factor_is_used_with_a_warning(code):
    rows = [one(code, DEEP, gamma_i=gamma_i) for gamma_i in (None, 1.2, 1.0)]
    assert ["another code's" in row["message"] for row in rows] == [False, False, True]
    assert rows[2]["ratio"] == approx(800 / ARCH)


@pytest.mark.parametrize("amendment", ["deep-beam", "tamura-1995", "tamura-hyperbolic", "qiu-1999"])
@pytest.mark.parametrize("code", [*RAILWAY, HIGHWAY])
def test_no_jsce_amendment_goes_over_them(code, amendment):
    with pytest.raises(SendanError, match="another family"):
        one(f"{code}+{amendment}")


@pytest.mark.parametrize(
    ("words", "concrete", "stirrups", "limit"),
    [
        ((None, "normal", "常時"), 230, 180, 1700),
        (("Temperature", "温度時", "常時＋温度"), 264.5, 207, 1955),
        (("wind", "風時", "暴風時"), 287.5, 225, 2125),
        (("earthquake", "地震時", "レベル１地震時", "seismic"), 350, 300, 2550),
    ],
)
def test_each_load_type(words, concrete, stirrups, limit):
    for word in words:
        row = one(HIGHWAY, WALL | STIRRUPS, load_type=word)
        assert row[["capacity [kN]", "Ss [kN]", "Sa2 [kN]"]].tolist() == approx([concrete + stirrups, stirrups, limit])


@pytest.mark.parametrize("header", ["荷重の種類", "荷重種別", "Load type", "Type of load"])
def test_headers_of_the_load_type(header):
    assert capacity(HIGHWAY, WALL | {header: "地震時", "case": "C1"}) == approx(350)


@pytest.mark.parametrize("header", ["case", "荷重ケース", "荷重状態", "Load case"])
def test_a_case_that_is_named_as_a_load_type_sets_it(header):
    named, other = (one(HIGHWAY, WALL | {header: name})["capacity [kN]"] for name in ("地震時", "地震後の満水"))
    assert (named, other) == approx((350, 230))


@pytest.mark.sweep(8)
@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({"fck": 21}, 220),
        ({"fck": 25.5}, 235),
        ({"fck": 50}, 250),
        ({"fck": 50, "load_type": "earthquake"}, 370),
        ({"h": 250, "d": 200, "As": 600}, 1.4 * 46),
        ({"h": None, "d": 4000, "As": 12000}, 0.65 * 920),
        ({"h": None, "d": 12000, "As": 36000}, 0.5 * 2760),
        ({"As": 854}, 0.6708 * 230),  # FORUM8's sample Kui_8 prints a cpt of 0.671
        ({"As": 7500}, 1.35 * 230),
        ({"As": 20000}, 1.5 * 230),
        ({"Nd": 500, "Md": -400}, 1.25 * 230),
        ({"Nd": 5000, "Md": 400}, 2 * 230),
        ({"Nd": -500, "Md": 400}, 0.5 * 230),
        ({"Nd": -5000, "Md": 400}, 0),
        ({"kind": "beam", "a": 1000}, 230),
        ({"kind": "footing"}, 230),
        ({"kind": "footing", "a": 200}, 6.4 * 230),
        ({"kind": "footing", "a": 1750}, 2.05 * 230),
        ({"kind": "footing", "a": 1000, "Nd": 500, "Md": 400}, 4 * 230),
        ({"kind": "footing", "a": 1000, "Nd": -500, "Md": 400}, 2 * 230),
        (STIRRUPS | {"kind": "footing", "a": 1000}, 4 * 230 + 0.4 * 180),
        (STIRRUPS | {"kind": "footing", "a": 3000}, 230 + 180),
        (STIRRUPS | {"alpha": 45}, 230 + 180 * math.sqrt(2)),
        (STIRRUPS | {"s": 1001}, 230),
        (STIRRUPS | {"fwy": 490}, 230 + 180),
        (STIRRUPS | {"sigma_sa": 160}, 230 + 160),
        (STIRRUPS | {"fwy": 295, "σsa": 140, "load_type": "wind"}, 1.25 * (230 + 140)),
        (STIRRUPS | {"Ab": 1000, "sb": 200, "alpha_b": 45}, 230 + 180),
        ({"rho_w": 0.00115, "fwy": 345}, 230 + 180),
        ({"As": None, "As_top": 1000, "As_bottom": 3000}, 0.7 * 230),
    ],
)
def test_the_highway_capacity_by_hand(changes, wanted):
    assert capacity(HIGHWAY, WALL, **changes) == approx(wanted)


def test_a_highway_pile_by_hand():
    # The square is 886.23 wide and d is 780.73, so ce = 1.12530, pt = 0.46423% and cpt = 1.16423. M0 = 800/8.
    concrete = 1.12530 * 1.16423 * (1 + 100 / 500) * 0.23 * 886.23 * 780.73
    hoops = 397.2 * 180 * 780.73 / (1.15 * 150)
    assert capacity(HIGHWAY, PILE, Nd=800, Md=500) == approx((concrete + hoops) / 1000, rel=1e-4)


def test_a_highway_column_in_two_directions():
    column = WALL | {"bw": 1200, "As": None, "As_total": 14400, "Vd": 0.6 * 276, "Vd2": 0.8 * 276}
    assert one(HIGHWAY, column)["ratio"] == approx(1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fck": 18}, "21 N/mm²"),
        ({"As": 0}, "no steel"),
        ({"Nd": 500}, "Md"),
        ({"load_type": "レベル2地震時"}, "earthquake"),
        (STIRRUPS | {"fwy": 295}, "weaker than SD345"),
        (STIRRUPS | {"fwy": None}, "fwy"),
        (STIRRUPS | {"load_type": "earthquake", "sigma_sa": 300}, "raised"),
        (STIRRUPS | {"load_type": "wind", "sigma_sa": 200}, "raised"),
    ],
)
def test_what_the_highway_code_does_not_check(changes, words):
    row = one(HIGHWAY, WALL, **changes)
    assert (row["status"], words in row["message"]) == ("NOT CHECKED", True), row["message"]


def test_the_highway_code_says_what_it_takes_and_leaves():
    assert "unfactored forces" in one(HIGHWAY, WALL)["message"]
    assert "2017, which is not included" in one(HIGHWAY, WALL)["message"]
    assert "γ" not in one(HIGHWAY, WALL)["message"]
    for changes, words in (
        ({"gamma_i": 1.2}, "not even γi"),
        ({"gamma_c": 1.3, "gamma_bc": 1.3}, "not even γi"),
        ({"Md": 500, "theta_c": 10}, "none that they take away"),
        ({"Ped": 500, "alpha_p": 10}, "tendon"),
    ):
        row = one(HIGHWAY, WALL, **changes)
        assert (row["ratio"], words in row["message"]) == (approx(300 / 230), True)


def test_s_max_under_the_highway_code():
    assert one(HIGHWAY, WALL | STIRRUPS, Vd=590)["s_max [mm]"] == approx(100)
    assert np.isnan(one(HIGHWAY, WALL | STIRRUPS, Vd=1701)["s_max [mm]"])


@pytest.mark.sweep(1)
@pytest.mark.parametrize("code", [*RAILWAY, HIGHWAY])
def test_s_max_is_the_widest_spacing_that_passes(code):
    members = random_members(600, seed=6).assign(fwy=390)
    found = sendan.check(members, code=code).table
    sized = (found["s_max [mm]"] > 45).to_numpy()
    assert sized.sum() > 30
    for factor, status in ((1, "OK"), (1.00001, "NG")):
        again = sendan.check(members[sized].assign(s=found["s_max [mm]"][sized] * factor), code=code).table
        assert set(again["status"]) == {status}


def test_they_compare_side_by_side():
    table = sendan.compare(pd.DataFrame([DEEP]), codes=[*RAILWAY, HIGHWAY]).table
    # Under the highway code a pt of 1% gives a cpt of 1.5, and τa1 is 0.25.
    assert table["capacity [kN]"].tolist() == approx([ARCH, ARCH, 1.5 * 0.25 * 500])


def test_live_formulas_match_the_engine(tmp_path, libreoffice):
    members = random_members(180, seed=7).assign(code=[*RAILWAY, HIGHWAY] * 60, fwy=390)
    members["load_type"] = [None, "temperature", "wind", "地震時"] * 45
    members["kind"] = ["footing", None, "beam", None, "footing"] * 36
    members["a"] /= 2
    result = sendan.check(members)
    result.write(tmp_path, format="xlsx")
    # Saving through openpyxl drops every stored value, so whatever comes back is LibreOffice's own.
    openpyxl.load_workbook(tmp_path / "results.xlsx").save(tmp_path / "bare.xlsx")
    sheets = pd.read_excel(libreoffice(tmp_path / "bare.xlsx", "xlsx"), sheet_name=None, header=2, engine="openpyxl")
    live = pd.concat(table for name, table in sheets.items() if name.startswith("Live")).set_index("id")
    engine = result.table.set_index("id").query("status != 'NOT CHECKED'")
    assert len(engine) > 160
    np.testing.assert_allclose(live["ratio"][engine.index], engine["ratio"].clip(upper=1e99), rtol=1e-9)


def test_asking_for_the_2017_highway_edition():
    with pytest.raises(SendanError, match="is not included"):
        one("highway-2017")
