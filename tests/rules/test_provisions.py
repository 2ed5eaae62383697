"""The bundled packs against published values, hand calculations and independent ones."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize_scalar
from structuralcodes.codes import ec2_2004
from support import CASES, PILE, TIE, TIE_BETA_N, TIE_CAPACITY, TIE_VCD, TIE_VSD, one, random_members

import sendan
from sendan.checks.scoring.pack_examples import run_examples
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import bundled_names

EXPECTED = pd.read_csv(CASES / "members_expected.csv").set_index("id")


@pytest.mark.sweep(5)
@pytest.mark.parametrize("member", EXPECTED.index)
def test_each_reference_member(member):
    found = sendan.check(CASES / "members.csv").table.set_index("id").loc[member]
    wanted = EXPECTED.loc[member].drop("source").dropna()
    tolerance = 2e-3 if "0.2%" in EXPECTED.loc[member, "source"] else 1e-4
    assert found[wanted.index].to_dict() == approx(wanted.to_dict(), rel=tolerance)


@pytest.mark.parametrize("name", bundled_names())
def test_every_pack_has_examples_that_pass(name):
    results = run_examples(name)
    assert results
    assert [result.failures for result in results] == [[]] * len(results)


def test_inclined_stirrups_and_tendons():
    assert one(alpha=45)["Vsd [kN]"] == approx(TIE_VSD * math.sqrt(2), rel=1e-5)
    assert one(Ped=1100, alpha_p=30)["capacity [kN]"] == approx(TIE_CAPACITY + 500, rel=1e-5)
    assert "alpha_p" in one(Ped=1100)["message"]


@pytest.mark.parametrize(
    ("code", "changes", "step", "value"),
    [
        ("jsce-2007", {"d": 150, "h": 200, "As": 900}, "beta_d", 1.5),
        ("jsce-2007", {"As": 10000}, "beta_p", 1.5),
        ("jsce-2007", {"fck": 80}, "fvcd [N/mm2]", 0.72),
        ("jsce-2007", {"fck": 80}, "fwcd [N/mm2]", 7.8),
        ("jsce-2017", {"fck": 90}, "fwcd [N/mm2]", 9.8),
        ("jsce-2007", {"Nd": 5000}, "beta_n", 2),
        ("jsce-2017", {"Nd": 5000}, "beta_n", 1),
        ("jsce-2007", {"Nd": -2000}, "beta_n", 0),
        ("jsce-2002", {"Md": 0}, "beta_n", 0),
        ("jsce-2002", {"Md": 0, "Nd": 1}, "beta_n", 2),
        ("jsce-2002", {"Md": -250}, "beta_n", 1 - 2 * 400 * 0.7 / 6 / 250),
        ("jsce-2007", {"fwy": 785}, "fwyd [N/mm2]", 400),
        ("jsce-2007", {"fwy": 1275, "fck": 60}, "fwyd [N/mm2]", 800),
        ("jsce-1986", {"fwy": 785}, "fwyd [N/mm2]", 392.266),
        ("jsce-2007+tamura-1995", {"Nd": -6000, "a": 1120}, "beta_n", 0),
        ("jsce-2007+tamura-1995", {"Nd": 600, "Mu": 700}, "beta_n", 1.2),
        ("jsce-2002+tamura-1995", {"Nd": -600, "Mu": 700, "As": 5120, "a": 2560}, "beta_n", 0.8),
        ("jsce-2007+tamura-hyperbolic", {"Nd": -1080, "Mu": 700}, "beta_n", 0),
        ("jsce-2007+tamura-hyperbolic", {"Nd": -480, "Mu": 700}, "beta_n", 1.08 - 0.143),
        ("niwa-1986", {"a": None}, "beta_ad", 1),
    ],
)
def test_caps_floors_and_branches(code, changes, step, value):
    assert one(code, **changes)[step] == approx(value, rel=1e-6)


def test_a_row_needs_only_what_it_uses():
    row = one(Nd=None, h=None, fy=None, Md=None, a=None)
    assert row["capacity [kN]"] == approx(TIE_VCD / TIE_BETA_N + TIE_VSD, rel=1e-4)
    assert np.isnan(row["Mu [kN*m]"])
    assert one(d=None, dc=60)["capacity [kN]"] == approx(TIE_CAPACITY, rel=1e-5)


def test_outside_its_scope_an_amendment_stands_aside_and_says_why():
    for changes, reason in (({"a": None}, "not given"), ({"a": 1000}, "outside 1.75"), ({"a": 4000}, "outside 1.75")):
        row = one("jsce-2007+tamura-1995", **changes)
        assert row["capacity [kN]"] == approx(TIE_CAPACITY, rel=1e-5)
        assert reason in row["message"]


def test_an_amendment_that_turns_ng_into_ok_gives_both_capacities():
    row = one("jsce-2007+tamura-1995")
    assert (row["status"], row["base_status"]) == ("OK", "NG")
    assert "301.4" in row["message"]
    assert "357.9" in row["message"]


def test_amendments_leave_web_crushing_alone():
    row = one("jsce-2007+deep-beam", a=200, As=9000, Nd=0, Vd=1250, Aw=1500, s=100)
    assert (row["status"], row["governing"]) == ("NG", "web_crushing")
    assert row["capacity [kN]"] == approx(1182.4848)


def test_warnings():
    assert "not a design check" in one("tamura-1995")["message"]
    assert "yield force" in one(Nd=-900)["message"]
    assert "range tested" in one("tamura-1995", As=1000)["message"]
    assert "wanting" in one("jsce-2007+tamura-hyperbolic")["message"]
    assert "overestimates" in one("jsce-2007+qiu-1999", PILE)["message"]
    assert "axial tension" in one("jsce-2007+qiu-1999", PILE, Nd=-100)["message"]
    assert "0.2·fc" in one("jsce-2007+qiu-1999", PILE, Nd=5000)["message"]


@pytest.mark.parametrize("code", ["tamura-1995", "jsce-2007+tamura-1995", "jsce-2007+tamura-1995-fem"])
def test_tamura_warns_of_a_short_span_only_where_it_applies(code):
    # d is 640, so 1120 and 1760 are a/d of 1.75 and 2.75.
    warned = ["can overestimate" in one(code, a=a, Nd=0)["message"] for a in (None, 1119, 1120, 1760, 1761)]
    assert warned == [False, False, True, True, False]


@pytest.mark.parametrize(
    ("code", "borne_out", "unconfirmed"),
    [
        ("jsce-1986", "k1 eps_cu beta_block", "gamma_bs fwyd fwcd Vped"),
        ("jsce-2002", "k1 eps_cu beta_block", "gamma_bs fwyd fwcd Vped beta_n"),
        ("jsce-2007", "k1 eps_cu beta_block gamma_bs fwcd beta_n", "fwyd Vped"),
        ("jsce-2017", "k1 eps_cu beta_block gamma_bs fwcd fwyd q_w Vsd", "Vped"),
    ],
)
def test_what_rests_on_the_railway_standard_says_so(code, borne_out, unconfirmed):
    loaded = load_code(code)
    cited = [branch.citation for name in borne_out.split() for branch in loaded.steps[name].branches]
    cited = [each for each in cited if each.evidence != "assumption"]  # the squash load is no part of the standard
    cited += [check.citation for check in loaded.checks if check.name != "tendon_reversal"]
    assert {(each.evidence, "Railway standard" in each.source.en) for each in cited} == {("secondary", True)}
    unread = {branch.citation.evidence for name in unconfirmed.split() for branch in loaded.steps[name].branches}
    assert unread == {"unconfirmed"}


def test_qiu_replaces_the_capacity_even_where_that_lowers_it():
    light = PILE | {"Aw": 10, "s": 600}
    assert one("jsce-2007+qiu-1999", light)["capacity [kN]"] < one("jsce-2007", light)["capacity [kN]"]


# Two D16 at 900 in a beam whose d is 400.
SPARSE = {"id": "B1", "bw": 300, "h": 450, "d": 400, "As": "3-D22", "Aw": 397.2, "s": 900, "fck": 24, "fwy": 345}
SPARSE |= {"Vd": 105}
EC2_BEAM = {"id": "B1", "bw": 300, "h": 700, "d": 640, "As": "4H25", "fck": 30, "fwy": 500}
DESIGN_CODES = ["jsce-1986", "jsce-2002", "jsce-2007", "jsce-2017", "ec2-2004"]


def test_the_reference_members_with_sparse_stirrups():
    assert one(member=SPARSE)["ratio"] == approx(1.7302, abs=5e-5)
    links = one("ec2-2004", EC2_BEAM, h=350, d=300, As="3H20", Aw="2H16@1000", Vd=110)
    assert links["ratio"] == approx(1.7770, abs=5e-5)


@pytest.mark.sweep(5)
@pytest.mark.parametrize(("alpha", "limit"), [(90, 400), (45, 800), (60, 400 + 400 / math.sqrt(3))])
@pytest.mark.parametrize("code", DESIGN_CODES)
def test_stirrups_count_up_to_the_limit_of_spacing_and_not_past_it(code, alpha, limit):
    bare = one(code, SPARSE, Aw=None, s=None)
    at, past = (one(code, SPARSE, alpha=alpha, s=s) for s in (limit, limit + 0.01))
    assert at["capacity [kN]"] > 1.5 * bare["capacity [kN]"]
    assert past["capacity [kN]"] == bare["capacity [kN]"]
    assert ["count them for nothing" in row["message"] for row in (bare, at, past)] == [False, False, True]


def test_a_mean_strength_counts_sparse_stirrups():
    row = one("niwa-1986", SPARSE)
    assert row["Vsd [kN]"] == approx(397.2 * 345 / 900 * 400 / 1.15 / 1000)
    assert "for nothing" not in row["message"]


def test_detailing_still_sees_stirrups_that_do_not_count():
    row = one(member=SPARSE, Vd=10)
    assert (row["status"], row["detailing"]) == ("OK", "NG")


def test_qiu_stands_aside_where_a_design_code_counts_no_hoops():
    sparse = PILE | {"s": 800}  # d is 781
    row = one("jsce-2007+qiu-1999", sparse)
    assert row["capacity [kN]"] == approx(231.7432)
    assert "too far apart" in row["message"]
    assert "overestimates" in one("qiu-1999", sparse)["message"]


def test_a_users_override_of_the_stirrups_share_keeps_the_limit_of_spacing(pack):
    assert one(pack('[steps.Vsd]\nvalue = "0.8 * base(Vsd)"'), SPARSE)["ratio"] == approx(1.7302, abs=5e-5)


@pytest.mark.parametrize("code", DESIGN_CODES)
def test_s_max_stops_at_the_limit_of_spacing(code):
    assert one(code, SPARSE)["s_max [mm]"] == 400
    assert one(code, SPARSE, s=400)["status"] == "OK"


def test_s_max_by_hand_on_either_side_of_the_limit():
    Vcd, Vsd_at_1_mm = 105 / 1.7302, 397.2 * 345 * 400 / 1.15 / 1.1 / 1000
    assert one(member=SPARSE, Vd=200)["s_max [mm]"] == approx(Vsd_at_1_mm / (200 - Vcd), rel=1e-4)
    assert one(member=SPARSE, s=350, strict=True)["s_max [mm]"] == 400
    assert np.isnan(one(member=SPARSE, Vd=10, strict=True)["s_max [mm]"])  # the concrete alone is enough


def test_s_max_under_qiu_is_not_a_spacing_at_which_it_stands_aside():
    light = PILE | {"Aw": 10, "s": 600, "Vd": 200}
    assert one("jsce-2007+qiu-1999", light, s=800)["status"] == "OK"
    s_max = one("jsce-2007+qiu-1999", light)["s_max [mm]"]
    assert s_max < 600
    assert one("jsce-2007+qiu-1999", light, s=s_max)["ratio"] == approx(1)


def test_the_sheet_says_why_and_advises_no_bigger_bar_at_a_useless_spacing(tmp_path):
    sendan.check(pd.DataFrame([SPARSE])).write(tmp_path, format="html")
    sheet = (tmp_path / "book.html").read_text(encoding="utf-8")
    for words in ("count them for nothing", 'data-step="Aw_eff"', "at 400 mm or closer", "At 900 mm, no usual bar"):
        assert words in sheet


def test_sparse_stirrups_of_no_stated_grade_are_not_called_beyond_help(tmp_path):
    sendan.check(pd.DataFrame([SPARSE | {"fwy": None}])).write(tmp_path, format="html")
    sheet = (tmp_path / "book.html").read_text(encoding="utf-8")
    assert ("such as fwy" in sheet, "cannot help" in sheet) == (True, False)


def test_qiu_adds_half_a_known_bar_to_the_core_radius():
    assert one("qiu-1999", PILE, As="16φ32")["Rm [mm]"] == approx(391)


@pytest.mark.parametrize(
    ("fck", "Ec"), [(15, 22), (24, 25), (27, 26.5), (35, 29.5), (50, 33), (60, 35), (75, 37.5), (99, 38)]
)
def test_the_default_modulus(fck, Ec):
    assert one("qiu-1999", PILE, fck=fck)["Ec [N/mm2]"] == approx(Ec * 1000)


def test_decompression_moments_of_a_tee_and_a_ring():
    # By hand: A = 400,000, yt = 425, I = 400·700³/12 + 280,000·75² + 600·200³/12 + 120,000·175².
    inertia = 400 * 700**3 / 12 + 280_000 * 75**2 + 600 * 200**3 / 12 + 120_000 * 175**2
    assert one(bf=1000, hf=200)["M0 [kN*m]"] == approx(-400 * inertia / (400_000 * 425) / 1000)
    ring = one(member=PILE, inner_diameter=500, Nd=800)
    assert ring["M0 [kN*m]"] == approx(125)
    assert ring["bw [mm]"] == approx(443.1135)
    assert ring["d [mm]"] == approx(443.1135 + 375 * 0.9003163)


HOLLOW = {"id": "P1", "shape": "ring", "diameter": 800, "wall": 110, "dc": 55, "As": "16-D19", "Aw": "2-D10@100"}
HOLLOW |= {"fck": 40, "fwy": 345, "Vd": 400}


def test_a_ring_given_by_its_wall(tmp_path):
    result = sendan.check(pd.DataFrame([HOLLOW]))
    assert result.table.loc[0, ["inner_diameter [mm]", "ratio"]].tolist() == approx([580, 1.2300], abs=5e-5)
    result.write(tmp_path, format="html")
    sheet = (tmp_path / "book.html").read_text(encoding="utf-8")
    assert ('class="hole"' in sheet, "Di = 580" in sheet) == (True, True)
    assert one(member=HOLLOW, wall=0, inner_diameter=580)["ratio"] == approx(1.2300, abs=5e-5)


@pytest.mark.parametrize("changes", [{"wall": 400}, {"wall": 1100}, {"wall": 50}, {"wall": None}, {"shape": "circle"}])
def test_a_wall_that_makes_no_ring_is_not_checked(changes):
    assert one(member=HOLLOW | changes)["status"] == "NOT CHECKED"


def fibre_moment(member, fibres=4000):
    """Mu from thin strips of concrete and, round a circle, many small bars."""
    fcd, eps_cu = member.fck / 1.3, min(max((155 - member.fck) / 30000, 0.0025), 0.0035)
    stress, beta = min(1 - 0.003 * member.fck, 0.85) * fcd, 0.52 + 80 * eps_cu
    depth = member.diameter if member.shape in ("circle", "ring") else member.h
    strip = depth / fibres
    y = (np.arange(fibres) + 0.5) * strip
    if member.shape in ("circle", "ring"):
        chords = [
            2 * np.sqrt(np.maximum(D**2 / 4 - (y - depth / 2) ** 2, 0))
            for D in (depth, np.nan_to_num(member.inner_diameter))
        ]
        width = chords[0] - chords[1]
        bars = depth / 2 + (depth / 2 - member.dc) * np.cos((np.arange(720) + 0.5) * np.pi / 360)
    else:
        width, bars = np.where(y < member.hf, member.bf, member.bw), np.array([member.d])

    def forces(x):
        concrete = stress * width * strip * np.clip((beta * x - y) / strip + 0.5, 0, 1)
        steel = member.As / len(bars) * np.clip(200_000 * eps_cu * (x - bars) / x, -member.fy, member.fy)
        return concrete.sum() + steel.sum(), -(concrete @ y + steel @ bars)

    return forces(brentq(lambda x: forces(x)[0], 1e-3, depth))[1] / 1e6


def test_bending_capacity_of_every_shape_against_fibres():
    members = random_members(160, seed=1).assign(Nd=100)
    found = sendan.check(members).table
    assert (found["x_u [mm]"] > found["x_b [mm]"]).sum() > 3  # some are over-reinforced
    assert (found["C_flange [kN]"] > 0).sum() > 3
    np.testing.assert_allclose(found["Mu [kN*m]"], [fibre_moment(m) for m in members.itertuples()], rtol=5e-4)


def ec2_oracle(m, theta):
    fcd, z = m.alpha_cc * m.fck / 1.5, 0.9 * m.d
    area = m.bw * m.h + np.nan_to_num((m.bf - m.bw) * m.hf)
    concrete = ec2_2004.VRdc(m.fck, m.d, m.As, m.bw, m.Nd * 1000, area, fcd)
    if not m.Aw or m.s > m.d * (1 + 1 / math.tan(math.radians(m.alpha))):
        return concrete, min(concrete, ec2_2004.VEdmax_unreinf(m.bw, m.d, m.fck, fcd))

    def truss(angle):
        links = ec2_2004.VRds(m.Aw, m.s, z, angle, min(m.fwy, 600), m.alpha)
        return min(links, m.alpha_cw * ec2_2004.VRdmax(m.bw, z, m.fck, angle, 0, area, fcd, m.alpha))

    if theta is None:
        bounds = math.degrees(math.atan(0.4)), 45
        theta = minimize_scalar(lambda angle: -truss(angle), bounds=bounds, options={"xatol": 1e-9}).x
    return concrete, max(concrete, truss(theta))


@pytest.mark.sweep(4)
@pytest.mark.parametrize(("alpha_cc", "alpha_cw"), [(1, 1), (0.85, 1.25), (1, 0.5)])
@pytest.mark.parametrize("theta", [None, 21.8, 33, 45])
def test_ec2_against_structuralcodes(theta, alpha_cc, alpha_cw):
    members = random_members(250, seed=2, shapes=("rect", "tee"))
    members = members.assign(theta=theta, alpha_cc=alpha_cc, alpha_cw=alpha_cw)
    members.loc[::10, "Nd"] = -6 * members["bw"] * members["h"] / 1000
    found = sendan.check(members, code="ec2-2004").table
    concrete, capacity = np.array([ec2_oracle(m, theta) for m in members.itertuples()]).T / 1000
    assert (concrete == 0).any()
    np.testing.assert_allclose(found["VRd_c [kN]"], concrete, rtol=1e-9)
    np.testing.assert_allclose(found["VRd [kN]"], capacity, rtol=1e-6)
    plain = found["governing"] != "chord"
    np.testing.assert_allclose(found["capacity [kN]"][plain], capacity[plain], rtol=1e-6)


def test_ec2_counts_links_up_to_600():
    row = one("ec2-2004", EC2_BEAM, bw=400, Aw="2H8@200", fwy=1275, Vd=700)
    assert (row["fwyd [N/mm2]"], row["ratio"]) == (approx(600 / 1.15), approx(1.8536, abs=5e-5))


def test_ec2_takes_alpha_cc_from_the_schedule_as_an_input_of_its_own(tmp_path):
    result = sendan.check(pd.DataFrame([EC2_BEAM | {"Aw": "4H12@100", "Vd": 850, "αcc": 0.85}]), code="ec2-2004")
    assert result.table["ratio"][0] == approx(1.0960, abs=5e-5)
    result.write(tmp_path, format="html")
    assert 'class="tag users"' not in (tmp_path / "book.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("slip", [{"αcc": 85}, {"αcw": 2.5}, {"αcc": 0}])
def test_ec2_refuses_an_implausible_factor(slip):
    assert one("ec2-2004", **slip)["status"] == "NOT CHECKED"


def test_ec2_warns_of_a_high_axial_stress():
    # 0.6 × 20 N/mm² on 400 × 700 is 3360 kN.
    assert ["0.6·fcd" in one("ec2-2004", Nd=Nd)["message"] for Nd in (3360, 3361)] == [False, True]


def test_ec2_refuses_what_it_does_not_cover():
    assert "rectangles and tees" in one("ec2-2004", PILE)["message"]
    assert one("ec2-2004", PILE)["status"] == one("ec2-2004", theta=15)["status"] == "NOT CHECKED"


@pytest.mark.parametrize(
    ("changes", "detailing"),
    [
        ({}, "OK"),
        ({"Aw": 119, "Vd": 50}, "NG"),
        ({"Aw": 120, "Vd": 50}, "OK"),
        ({"Aw": 600, "s": 401, "Vd": 50}, "NG"),
        ({"Aw": 600, "s": 400, "Vd": 50}, "OK"),
        ({"Aw": 600, "s": 301, "Vd": 100}, "NG"),
        ({"Aw": None, "s": None, "Vd": 50}, ""),
    ],
)
def test_detailing_counts_only_when_strict(changes, detailing):
    member = TIE | {"Vd": 200} | changes
    assert (one(member=member)["status"], one(member=member)["detailing"]) == ("OK", detailing)
    assert one(member=member, strict=True)["status"] == ("NG" if detailing == "NG" else "OK")
