"""The part ``torsion``: published figures, awkward rows, how its columns are read, and what must always hold."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import slow

import sendan

RAILWAY, EUROCODE, ACI = "railway-2023+torsion", "ec2-2004+torsion", "aci-318-19+torsion"
CODES = (RAILWAY, EUROCODE, ACI)
OTHER_BASES = ("jsce-2007", "jsce-2017", "railway-2004", "aci-318-14", "aci-318-14-inch", "aci-318-19-inch")
EVERY_CODE = [*CODES, *(slow(f"{base}+torsion") for base in OTHER_BASES)]

BEAM = {"bw": 400, "h": 700, "dc": 60, "As_top": 1161.3, "As_bottom": 3040.2, "tension_face": "bottom", "fck": 30}
BEAM |= {"fy": 345, "Aw": 253.4, "legs": 2, "s": 150, "fwy": 345, "Vd": 150, "Md": 200, "Td": 35}
ONE_FACE = {"As_top": None, "As_bottom": None, "tension_face": None, "As": 3040.2}
COLUMN = ONE_FACE | {"As": None, "As_total": 6000}
NO_STIRRUPS = {"Aw": None, "s": None, "legs": None}


def check(code, *changes, member=BEAM):
    """One row of results for each change to the member."""
    rows = [{"id": f"B{i}"} | member | change for i, change in enumerate(changes or [{}])]
    return sendan.check(pd.DataFrame(rows).dropna(axis=1, how="all"), code=code).table


def row(code, member=BEAM, **changes):
    return check(code, changes, member=member).iloc[0]


# Published figures.


def test_the_cantilever_of_a_railway_pier():
    """The 2023 design example of a pier, pp. V-66 to V-83, as transcribed in sasaco/WebPier."""
    pier = {"bw": 2500, "h": 2000, "dc_top": 80, "dc_bottom": 72, "As_top": 11118.8, "As_bottom": 1986, "As_side": 8022}
    pier |= {"fck": 40, "fy": 390, "fwy": 390, "Aw": 1719, "s": 125, "At": 286.5, "b0": 2353, "h0": 1891}
    cases = [
        {"Md": -2876.9, "Vd": 3534.9, "Td": 1296.2},
        {"Md": -4421.7, "Vd": 4732.9, "Td": 631.9},
        {"Md": -2576.5, "Vd": 3168.3, "Td": 1198.2, "gamma_bt": 1},
    ]
    first, second, third = (each for _, each in check(RAILWAY, *cases, member=pier).iterrows())
    assert [first["Mtyd [kN*m]"], first["Mtud_M [kN*m]"]] == approx([6372.6, 6372.6], rel=0.001)
    assert [third["Kt [mm3]"], third["Mtcud [kN*m]"]] == approx([2.2e9, 15268], rel=0.002)
    # Here the book's Mtcd has the sides swapped.
    assert [first["Mtud_V [kN*m]"], second["Mtud_V [kN*m]"]] == approx([3824.2, 2960.5], rel=0.012)
    # Here the book rounds ftd from 2.069 up to 2.1.
    plain = third[["Mtcd [kN*m]", "Mtud_plain_M [kN*m]", "Mtud_plain_V [kN*m]"]] * 2.1 / 2.069
    assert list(plain) == approx([4620, 3995.6, 3117.2], rel=0.003)


def test_macgregors_cantilever():
    """MacGregor and Wight, 6th edition, Example 7-2, from Kodestruct.Design's tests. The steel and Md are ours."""
    beam = {"bw": 355.6, "h": 609.6, "dc": None, "cover": 38.1, "link_diameter": 12.7, "fck": 20.684}
    found = row("aci-318-14+torsion", **beam, fy=413.69, fwy=413.69, Vd=253.99, Td=37.963, bar_diameter=25.4)
    assert found["T_threshold [kN*m]"] == approx(6.892, rel=0.001)
    assert found["r_struts"] == approx(0.7932, rel=0.001)
    assert 37.963 / found["phi_Tn [kN*m]"] * 126.7 / 150 == approx(0.51816, rel=0.001)
    assert found["Al [mm2]"] == approx(812.9, rel=0.005)


def test_kt_takes_the_short_side_whichever_way_the_section_lies():
    table = check(RAILWAY, {}, {"bw": 700, "h": 400})
    assert list(table["Kt [mm3]"]) == approx([400**2 * 700 / (3.1 + 1.8 * 400 / 700)] * 2)


def test_the_inch_pound_constants_are_close_to_the_si_ones():
    si, inch = (row(code, Nd=-200) for code in (ACI, "aci-318-19-inch+torsion"))
    columns = ["T_threshold [kN*m]", "torsion_ratio"]
    assert list(inch[columns]) == approx(list(si[columns]), rel=0.02)
    assert inch["Al_min [mm2]"] == approx(si["Al_min [mm2]"], rel=0.1)  # it is a difference of two larger terms


def test_no_angle_gives_the_eurocode_a_lower_ratio():
    for changes in ({}, {"s": 60, "Td": 90}, {"s": 80, "Md": 450}, {"s": 80, "As_top": 300}, {"s": 250, "Md": 20}):
        best, *others = check(EUROCODE, changes, *(changes | {"theta": t} for t in np.linspace(21.81, 45, 60)))[
            "r_truss"
        ]
        assert best <= min(others) * (1 + 1e-9) <= best * 1.01


# Rows with little or no torsion.


@pytest.mark.parametrize("code", CODES)
def test_a_row_with_no_torsion_needs_nothing_more(code):
    bare = BEAM | ONE_FACE | {"legs": None, "Md": None, "h": None, "dc": None, "d": 640, "Td": None}
    found = row(code, bare)
    assert (found["status"], found["torsion_ratio"]) == ("OK", 0)
    assert found["message"].count("taken as none") == 1
    assert "taken as none" not in row(code, bare, Td=0)["message"]
    slight = row(code, bare, Td=0.5, Vd=50)
    assert slight["status"] == "OK"
    assert (slight["torsion_ratio"] > 0) == (code == EUROCODE)


def test_the_part_is_refused_over_other_bases():
    for base in ("ec2-2023", "highway-2012", "jsce-2002"):
        with pytest.raises(sendan.SendanError, match=base):
            row(f"{base}+torsion")


@pytest.mark.parametrize("code", CODES)
def test_bending_is_checked_only_if_it_is_named(code):
    alone, both = row(code), row(f"{code}+bending")
    assert "bending_ratio" not in alone
    assert both["torsion_ratio"] == alone["torsion_ratio"] > 0 < both["bending_ratio"]


# Awkward rows.

REFUSED = {
    "Give the number of legs": {"legs": None},
    "only vertical ones": {"alpha": 60},
    "rho_w alone": NO_STIRRUPS | {"rho_w": 0.004},
    "Give Md": {"Md": None},
    "solid rectangles": {"shape": "tee", "bf": 1000, "hf": 150},
    "more than half of Aw": {"At": 253.4},
    "does not lie inside": {"b0": 600, "h0": 300},
    "tendons": {"Ped": 500, "alpha_p": 5},
}
FAILING = [{"s": 700}, NO_STIRRUPS, {"legs": 1}, {"Md": 900}, {"Nd": 20000}, {"Nd": -3000}, {"Vd": 3000}]


@pytest.mark.parametrize("code", EVERY_CODE)
def test_an_awkward_row_fails_or_is_refused_with_a_remedy(code):
    table = check(code, {}, *FAILING, *REFUSED.values())
    assert list(table["status"]) == ["OK"] + ["NG"] * len(FAILING) + ["NOT CHECKED"] * len(REFUSED)
    assert (table["torsion_ratio"][1 : 1 + len(FAILING)] > 1).all()
    for words, message in zip(REFUSED, table["message"][-len(REFUSED) :], strict=True):
        assert words in message


@pytest.mark.parametrize("code", [EUROCODE, ACI])
def test_the_truss_needs_bars_in_both_faces(code):
    unknown, bare = (each for _, each in check(code, ONE_FACE, {"As_top": 0}).iterrows())
    assert (unknown["status"], bare["status"]) == ("NOT CHECKED", "NG")
    assert "As_top and As_bottom" in unknown["message"]
    assert "no bars" in bare["message"]


def test_a_face_that_is_not_given_earns_nothing_under_the_railway_rules():
    table = check(
        RAILWAY, *(each | {"Md": 400} for each in [ONE_FACE, *({"As_top": As} for As in (300, 1500, 3040.2))])
    )
    assert table["torsion_ratio"][0] >= table["torsion_ratio"].max() * 0.999


def test_the_hoop_comes_from_the_cover_or_else_lies_on_the_safe_side():
    by_cover = {"dc": None, "cover": 40, "link_diameter": 13, "bar_diameter": 25}
    by_face = {"dc": None, "dc_top": 100, "dc_bottom": 50}
    only_d = ONE_FACE | {"h": None, "dc": None, "d": 640}
    table = check(RAILWAY, by_cover, {}, by_face, only_d, {"Aw": 506.8, "legs": 4})
    assert list(table["b0 [mm]"]) == approx([307, 280, 300, 200, 280])
    assert list(table["h0 [mm]"]) == approx([607, 580, 550, 440, 580])
    assert list(table["At [mm2]"]) == approx([126.7] * 5)


# A second direction.


@pytest.mark.parametrize("code", CODES)
def test_a_column_gives_the_same_ratio_whichever_direction_comes_first(code):
    one_way = {"b0": 300, "h0": 600, "Vd": 50, "Md": 40, "Vd2": 300, "Md2": 90}
    other_way = {"bw": 700, "h": 400, "b0": 600, "h0": 300, "Vd": 300, "Md": 90, "Vd2": 50, "Md2": 40}
    ratios = check(code, one_way, other_way, one_way | {"Vd2": 0, "Md2": 0}, member=BEAM | COLUMN)["torsion_ratio"]
    assert ratios[0] == approx(ratios[1])
    assert ratios[0] > ratios[2]


@pytest.mark.parametrize("code", CODES)
def test_a_beams_second_shear_is_not_combined_with_its_torsion(code):
    found = row(code, Vd2=5)
    assert (found["status"], found["torsion_ratio"]) == ("OK", row(code)["torsion_ratio"])
    assert "Vd and Md only" in found["message"]


# Symbols that have another use.

PLAIN = {name: value for name, value in (BEAM | ONE_FACE).items() if value is not None}


@pytest.mark.parametrize(
    ("dropped", "added"),
    [
        (["bw"], {"b0": 400}),
        (["dc"], {"h0": 640}),
        ([], {"h0": 640}),
        (["bw", "dc"], {"b0": 400, "h0": 640}),
        (["dc"], {"d": 640, "h0": 2800}),
        (["As"], {"at": 3040.2}),
    ],
)
def test_a_symbol_of_the_hoop_keeps_its_usual_meaning_where_it_stands_alone(dropped, added):
    found = row(RAILWAY, {name: value for name, value in PLAIN.items() if name not in dropped} | added)
    columns = ["shear_ratio", "torsion_ratio"]
    assert list(found[columns]) == approx(list(row(RAILWAY, PLAIN)[columns])), found["message"]


def test_b0_and_h0_beside_a_whole_section_are_the_hoops():
    found = row(RAILWAY, PLAIN, b0=307, h0=607)
    assert found["shear_ratio"] == row(RAILWAY, PLAIN)["shear_ratio"]
    assert found["q_bars [N/mm]"] == approx(3040.2 * 345 / (2 * (307 + 607)))


# Properties.


def random_beams(n, seed):
    """From no stirrups to heavy ones, with forces about the capacity. The two faces are alike or unlike."""
    rng = np.random.default_rng(seed)
    bw, h = rng.uniform(250, 900, n), rng.uniform(350, 1200, n)
    As = bw * h * rng.uniform(0.004, 0.02, n)
    sizes = {"bw": bw, "h": h, "dc": rng.uniform(45, 70, n), "As_bottom": As, "As_top": As * rng.uniform(0.3, 1, n)}
    steel = {
        "Aw": rng.choice([0, 142.7, 253.4, 573], n),
        "legs": 2,
        "s": rng.uniform(75, 420, n),
        "fy": 390,
        "fwy": 345,
    }
    forces = {
        "Vd": bw * h * rng.uniform(0, 1.2, n) / 1e3,
        "Md": As * 300 * h * rng.uniform(0.02, 0.9, n) / 1e6,
        "Nd": bw * h * rng.choice([0, 1], n) * rng.uniform(-0.6, 3, n) / 1e3,
        "Td": np.minimum(bw, h) * bw * h * rng.uniform(0, 0.4, n) / 1e6,
    }
    rest = {"id": [f"B{i}" for i in range(n)], "fck": rng.uniform(21, 60, n), "tension_face": "bottom"}
    return pd.DataFrame(rest | sizes | steel | forces)


# The reader takes a closer spacing for one in cm.
CLOSEST = 60
WORSE = [
    {"Td": 1.3}, {"Vd": 1.4}, {"Md": 1.4}, {"Md": 4}, {"Aw": 0.7}, {"s": 1.5}, {"As_bottom": 0.7},
    {"As_bottom": 0.7, "As_top": 0.7},
]  # fmt: skip


@pytest.mark.parametrize("code", EVERY_CODE)
def test_more_force_or_less_steel_never_turns_ng_into_ok(code):
    beams = random_beams(400, seed=1)
    # Under the railway rules a weaker compressed face can raise the capacity: see docs/torsion.md.
    changes = [{}, *WORSE, *[{"As_top": 0.5}] * code.startswith(("ec2", "aci"))]
    every = pd.concat(beams.assign(**{name: beams[name] * by for name, by in each.items()}) for each in changes)
    table = sendan.check(every.assign(id=[f"B{i}" for i in range(len(every))]), code=code).table
    assert set(table["status"]) == {"OK", "NG"}
    fails = (table["torsion_ratio"] > 1).to_numpy().reshape(len(changes), -1)
    assert 0.2 < fails[0].mean() < 0.8
    for change, worse in zip(changes, fails, strict=True):
        assert not (fails[0] & ~worse).any(), change


@pytest.mark.parametrize("code", EVERY_CODE)
def test_s_max_is_the_widest_spacing_that_passes(code):
    beams = random_beams(200, seed=2)
    table = sendan.check(beams, code=code).table
    fails = table["status"] == "NG"
    sized = fails & (table["s_max [mm]"] > CLOSEST)
    assert (sized & (table["governing"] == "torsion")).sum() > 10

    def statuses(rows, s):
        return set(sendan.check(beams.assign(s=s)[rows].reset_index(drop=True), code=code).table["status"])

    assert statuses(sized, table["s_max [mm]"]) == {"OK"}
    assert statuses(sized, table["s_max [mm]"] * 1.01) == {"NG"}
    assert statuses(fails & ~sized, CLOSEST) == {"NG"}
