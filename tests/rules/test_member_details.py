"""Faces, cover, ratios, haunches and bent-up bars. A form must give what the same member gives when typed plainly."""

import math

import pytest
from built_members import COLUMN, D10, D22, D25, GIRDER, built, by_bisection, run_of
from pytest import approx
from support import CODES, PILE, TIE, TIE_CAPACITY, TIE_VCD, TIE_VSD, one

from sendan import SendanError
from sendan.rules.loading.compose import load_code

PLAIN = {name: value for name, value in GIRDER.items() if not name.startswith("As")} | {"id": "G"}
TEE = {"bf": 1200, "hf": 150}
# B1 of cases/built/cover.csv, and T1 of ratios.csv.
COVERED = {"bw": 300, "h": 500, "cover": 30, "As": 942.48, "bar_diameter": 20, "Aw": 157.08, "link_diameter": 10}
COVERED |= {"s": 200, "fck": 30, "fwy": 500, "Vd": 180}
RATIOS = {"bw": 200, "h": 450, "d": 400, "fck": 32, "rho": 0.02, "fy": 420, "rho_w": 0.003, "fwy": 400, "Vd": 150}


@pytest.mark.parametrize(
    ("changes", "ratio", "said"),
    [
        ({}, 1.1231, "top face is in tension"),
        ({"Md": 250}, 0.9578, "bottom face is in tension"),
        ({"Md": None}, 1.1231, "empty or 0"),
        ({"Md": 0}, 1.1231, "The top governs"),
        ({"Md": 250, "either_face": 1}, 1.1231, "not certain"),
        ({"Md": None, "tension_face": "bottom"}, 0.9578, "tension_face"),
        ({"tension_face": "bottom"}, 1.1231, "not certain"),
        ({"Md": 250, "tension_face": "top"}, 1.1231, "not certain"),
        ({"As": 6 * D25}, 0.9578, "top face"),
    ],
)
def test_the_moment_picks_the_face(changes, ratio, said):
    row = built(GIRDER | changes)
    assert (row["ratio"], said in row["message"]) == (approx(ratio, abs=1e-4), True)


@pytest.mark.sweep(6)
@pytest.mark.parametrize("code", CODES)
def test_a_face_is_checked_as_the_same_steel_typed_plainly(code):
    row = built(GIRDER, code, dc_top=90, a=1500, fwy=345)
    assert row["ratio"] == approx(one(code, PLAIN, As=3 * D22, dc=90, a=1500, fwy=345)["ratio"])


@pytest.mark.parametrize(("d", "used"), [(640, 610), (600, 600)])
def test_a_typed_depth_is_no_deeper_than_the_faces_own_dc_allows(d, used):
    assert built(GIRDER, dc=None, d=d, dc_top=90)["d [mm]"] == used


@pytest.mark.parametrize("Md", [-250, None])
def test_a_face_with_no_known_steel_gives_no_verdict(Md):
    row = built(GIRDER, As_top=None, Md=Md)
    assert row["status"] == "NOT CHECKED"
    assert "As_top" in row["message"]
    assert "name its column As" in row["message"]


def test_the_other_face_counts_in_mu():
    row = built(GIRDER, Nd=500, Md=250, dc_top=80)
    assert row["Mu [kN*m]"] == approx(by_bisection(400, [(640, 6 * D25), (80, 3 * D22)]))
    tee = built(GIRDER | TEE, Nd=500, Md=250, hf=50)
    assert tee["Mu [kN*m]"] == approx(by_bisection(400, [(640, 6 * D25), (60, 3 * D22)], bf=1200, hf=50))


@pytest.mark.parametrize("other", [None, 6 * D25])
def test_a_hogging_tee_has_its_flange_in_tension(other):
    row = built(GIRDER | TEE, Nd=-300, As_bottom=other)
    area, to_top = 400e3, (280e3 * 350 + 120e3 * 75) / 400e3
    inertia = 400 * 700**3 / 12 + 280e3 * (350 - to_top) ** 2 + 800 * 150**3 / 12 + 120e3 * (75 - to_top) ** 2
    assert row["M0 [kN*m]"] == approx(-0.3 * inertia / (area * to_top))
    assert row["Mu [kN*m]"] == approx(by_bisection(400, [(640, 3 * D22), (60, other or 0)]))


def test_depth_from_cover():
    assert built(COVERED)[["d [mm]", "ratio"]].tolist() == approx([450, 1.0239], abs=1e-4)
    assert built(COVERED, Aw=None, s=None, link_diameter=None)["d [mm]"] == 460
    assert built(COVERED, As_inner=942.48 / 3)["d [mm]"] == approx(450 - (20 + 30) / 3)
    assert built(COVERED, As_inner=942.48 / 2, bar_diameter=16)["d [mm]"] == approx(452 - (16 + 25) / 2)
    assert [built(COVERED | typed, link_diameter=None)["d [mm]"] for typed in ({"d": 455}, {"dc": 42})] == [455, 458]


def test_each_face_lies_by_its_own_bars():
    bars = {"dc": None, "cover": 40, "link_diameter": 10, "bar_diameter_top": 22, "bar_diameter_bottom": 25, "Nd": 500}
    member = GIRDER | bars | {"As_inner_bottom": 2 * D25}
    top, bottom = 61, 62.5 + 62.5 / 3
    assert built(member)[["d [mm]", "dc_other [mm]"]].tolist() == approx([700 - top, bottom])
    assert built(member, Md=250)[["d [mm]", "dc_other [mm]"]].tolist() == approx([700 - bottom, top])


def test_a_circles_dc_from_cover():
    row = built(PILE, dc=None, cover=94.5, link_diameter=16, bar_diameter=29)
    assert row["capacity [kN]"] == approx(795.5737)


@pytest.mark.parametrize(
    ("member", "said"),
    [
        (COVERED | {"link_diameter": None}, "2-D13@200"),
        (COVERED | {"bar_diameter": None}, "4-D25"),
        (COVERED | {"cover": 400}, "quarter of h"),
        (GIRDER | {"dc_top": 690}, "quarter of h"),
        (PILE | {"dc": None, "cover": 100, "link_diameter": 16, "bar_diameter": 29, "inner_diameter": 800}, "outside"),
        (PILE | {"Aw": None, "rho_w": 0.003}, "rectangles and tees"),
        (PILE | {"theta_c": 5, "Md": 100}, "rectangles and tees"),
        (TIE | {"theta_c": 5, "Md": None}, "Md"),
        (TIE | {"Ab": 500, "sb": 400}, "alpha_b"),
    ],
)
def test_what_cannot_be_known_gives_no_verdict(member, said):
    row = built(member)
    assert (row["status"], said in row["message"]) == ("NOT CHECKED", True), row["message"]


def test_a_circle_resists_the_resultant():
    row = built(PILE, "jsce-2002", Vd=420, Vd2=-560, Md=300, Md2=400, Nd=900)
    assert row["ratio"] == approx(one("jsce-2002", PILE, Vd=700, Md=500, Nd=900)["ratio"])


@pytest.mark.sweep(8)
@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(("s", "rho_w"), [(None, 0.003), (None, 0.02), (150, 0.003), (None, 0)])
def test_ratios_are_areas(code, s, rho_w):
    areas = {name: value for name, value in RATIOS.items() if "rho" not in name} | {"As": 1600, "s": 150}
    plain = one(code, areas, Aw=rho_w * 200 * 150, alpha=60)
    assert built(RATIOS, code, s=s, rho_w=rho_w, alpha=60)["ratio"] == approx(plain["ratio"])


def test_with_no_spacing_its_rules_are_not_checked():
    row = built(RATIOS)
    assert (row["ratio"], row["detailing"], math.isnan(row["s_max [mm]"])) == (approx(1.1311, abs=1e-4), "", True)
    assert "not checked, for want of an input: Stirrup spacing" in row["message"]
    assert built(RATIOS, rho_w=0.001)["detailing"] == "NG"
    assert built(RATIOS, strict=True, Vd=50)["status"] == "NOT CHECKED"
    assert "spacing is not checked" in built(RATIOS, "ec2-2004")["message"]


def test_s_max_of_a_ratio_keeps_the_stirrups_area():
    assert built(RATIOS, s=150)["s_max [mm]"] == approx(built(RATIOS, s=150, Aw=90)["s_max [mm]"])
    assert built(RATIOS, s=150)["s_max [mm]"] < 150


@pytest.mark.parametrize(("kind", "detailing"), [("beam", "NG"), ("column", "NG"), ("slab", ""), (None, "")])
def test_a_beam_or_column_needs_stirrups(kind, detailing):
    assert built(TIE, kind=kind, Aw=None, s=None)["detailing"] == detailing
    assert built(TIE, kind=kind)["detailing"] == "OK"


@pytest.mark.parametrize(("theta_c", "theta_t"), [(10, None), (None, -10), (10, -4), (40, 45)])
def test_a_haunch(theta_c, theta_t):
    demand = abs(330 - 250 / 0.64 * sum(math.tan(math.radians(angle or 0)) for angle in (theta_c, theta_t)))
    member = TIE | {"theta_c": theta_c, "theta_t": theta_t, "Vd": -330, "Md": -250}
    assert built(member)["ratio"] == approx(demand / TIE_CAPACITY, rel=1e-5)
    without_a_rule = built(member, "ec2-2004")
    assert without_a_rule["ratio"] == approx(one("ec2-2004", Vd=max(demand, 330))["ratio"])
    assert "no rule for a haunch" in without_a_rule["message"]


@pytest.mark.parametrize(
    ("changes", "share"),
    [
        ({}, 500 * 345 * 2**0.5 / 800 * 640 / 1.15 / 1.1e3),
        ({"fy": 295}, 500 * 295 * 2**0.5 / 800 * 640 / 1.15 / 1.1e3),
        ({"sb": 300}, TIE_VSD),
        ({"sb": 1300}, 0),
        ({"Aw": None, "s": None}, 0),
    ],
)
def test_bent_up_bars(changes, share):
    row = built(TIE | {"Ab": 500, "sb": 800, "alpha_b": 45} | changes)
    assert row["capacity [kN]"] - row["Vcd [kN]"] - row["Vsd [kN]"] == approx(share, abs=1e-3)


def test_a_code_with_no_rule_for_bent_up_bars_says_so():
    row = built(TIE, "ec2-2004", Ab=500, sb=800, alpha_b=45)
    assert (row["ratio"], "not counted" in row["message"]) == (one("ec2-2004")["ratio"], True)


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", CODES)
def test_a_plain_row_is_the_same_beside_built_ones(code):
    run = run_of(TIE, GIRDER | {"Md": None}, COLUMN, COVERED, RATIOS, TIE | {"theta_c": 5, "Ab": 500}, code=code)
    assert (run.ratio[0], run.remarks.messages()[0]) == (one(code)["ratio"], one(code)["message"])


@pytest.mark.parametrize("code", CODES)
def test_a_plain_schedule_has_no_step_of_a_built_member(code):
    steps = {name for name in run_of(TIE, code=code).parts[0].verdicts.evaluation.code.steps if "@" not in name}
    member, *others = load_code(code).packs
    assert not steps & member.spec.steps.keys() - {name for pack in others for name in pack.spec.steps}
    assert not steps & {"As", "Vd", "Md", "dc"}


# Packs that were written before there were such forms.

OWN_BASE = '[checks.shear]\ndemand = "abs(Vd)"\ncapacity = "(As + Aw) * d * MPa / mm"'


def test_a_users_own_base_sees_every_form(pack):
    code = pack(OWN_BASE, base=None)
    assert built(GIRDER, code, dc_top=90)["capacity [kN]"] == approx((3 * D22 + 2 * D10) * 0.610)
    assert built(COVERED, code)["capacity [kN]"] == approx((942.48 + 157.08) * 0.450)
    assert built(RATIOS, code, s=150)["capacity [kN]"] == approx((1600 + 90) * 0.4)
    assert built(PILE, code, d=800, Vd=420, Vd2=560)["ratio"] == approx(built(PILE, code, d=800)["ratio"])
    assert built(TIE, code, theta_t=-45)["ratio"] == approx(built(TIE, code, Vd=330 + 250 / 0.64)["ratio"])


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("body", "member", "plain"),
    [
        ('[steps.As]\nvalue = "0.5 * As"', GIRDER, PLAIN | {"As": 3 * D22}),
        ('[steps.As]\ndefault = "100 * mm**2"', GIRDER, PLAIN | {"As": 3 * D22}),
        ('[steps.dc]\nvalue = "dc + 10 * mm"', GIRDER | {"dc_top": 90}, PLAIN | {"As": 3 * D22, "dc": 90}),
        ('[steps.d]\ndefault = "0.95 * h"', COVERED, COVERED | {"cover": None, "d": 450}),
        ('[steps.d]\nvalue = "h - As / (10 * mm)"', GIRDER, PLAIN | {"As": 3 * D22}),
        ('[steps.Vd]\nvalue = "1.2 * Vd"', PILE | {"Vd": 420, "Vd2": 560}, PILE),
        ('[steps.Md]\nvalue = "Vd * d"', GIRDER, PLAIN | {"As": 3 * D22}),
        ('[steps.Aw]\nvalue = "0.8 * Aw"', RATIOS | {"s": 150}, RATIOS | {"s": 150, "Aw": 90, "rho_w": None}),
    ],
)
def test_a_users_step_for_an_input_works_on_its_built_form(pack, body, member, plain):
    assert built(member, pack(body))["ratio"] == approx(built(plain, pack(body))["ratio"])


def test_a_users_loss_of_steel_is_never_passed_over(pack):
    assert built(COLUMN, pack('[steps.As]\nvalue = "As / 2"'))["ratio"] == approx(
        built(COLUMN, As_total=6 * D25)["ratio"]
    )
    row = built(RATIOS, pack('[steps.Aw]\nvalue = "Aw / 2"'))
    assert (row["status"], "Enter s." in row["message"]) == ("NOT CHECKED", True)


def test_a_users_step_named_like_a_built_input_is_its_own(pack):
    code = pack('[steps.rho]\nvalue = "As / (bw * d)"\n[steps.beta_p]\nvalue = "cbrt(100 * rho)"')
    assert one(code)[["Vcd [kN]", "message"]].tolist() == [approx(TIE_VCD, rel=1e-5), ""]


# Conditions on words.


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("when", "kind", "holds"),
    [
        ("kind == 'slab'", "slab", True),
        ("kind != 'slab'", "slab", False),
        ("kind in ('wall', 'beam')", "beam", True),
        ("kind not in ('wall', 'beam')", "pile", True),
        ("given(kind) and kind == 'slab'", None, False),
        ("kind != 'slab'", None, None),
    ],
)
def test_a_condition_on_kind(pack, when, kind, holds):
    row = built(TIE, pack(f'[steps.Vsd]\ncases = [{{ when = "{when}", value = "0" }}]'), kind=kind)
    if holds is None:
        assert (row["status"], "kind (Kind of member)" in row["message"]) == ("NOT CHECKED", True)
    else:
        assert row["capacity [kN]"] == approx(TIE_VCD if holds else TIE_CAPACITY, rel=1e-5)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("[[warnings]]\nwhen = \"kind == 'bean'\"\nmessage = 'x'", "beam, column"),
        ("[[warnings]]\nwhen = \"bw == 'beam'\"\nmessage = 'x'", "holds a number"),
        ("[[warnings]]\nwhen = 'kind == 0'\nmessage = 'x'", "holds a word"),
        ("[steps.kind]\ndefault = 0", "holds a word"),
        ("[conditions.deep]\nholds = 'd > h'\nlabel = 'x'", "conditions"),
    ],
)
def test_a_word_is_not_a_number(pack, body, said):
    with pytest.raises(SendanError, match=said):
        load_code(pack(body))
