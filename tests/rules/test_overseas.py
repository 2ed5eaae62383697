"""ACI 318, the Eurocode of 2023, and the detailing and national parameters of 2004. Values are worked by hand."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import one, random_members

import sendan

ACI = ["aci-318-14", "aci-318-19"]
EUROCODES = ["ec2-2004", "ec2-2023"]
# √f'c is 5 and ρ is 0.008. ACI's Vc is 0.17 × 5 × 150 = 127.5 kN, and its Vs 168 kN.
BEAM = {"id": "B1", "bw": 300, "h": 560, "d": 500, "As": 1200, "Aw": 160, "s": 200}
BEAM |= {"fck": 25, "fy": 500, "fwy": 500, "Vd": 100}
BARE = BEAM | {"Aw": None, "s": None}
# λs is 0.5. Av,min is reached at s = 300, where φVn jumps from 892.5 to 1575 kN.
SLAB = {"id": "S1", "bw": 1000, "d": 1750, "As": 14000, "Aw": 250, "s": 450, "fck": 25, "fwy": 420, "Vd": 1200}


def aci_by_hand(m, year):
    """φVn in kN, for a row of ``random_members``."""
    if m.shape in ("circle", "ring"):
        hole = m.inner_diameter if m.shape == "ring" else 0
        bw, d, Ag = m.diameter - hole, 0.8 * m.diameter, math.pi * (m.diameter**2 - hole**2) / 4
        depths = m.diameter / 2 + (m.diameter / 2 - m.dc) * np.cos(np.linspace(0, math.pi, 100_001))
        As = m.As * np.mean(depths > 2 * m.diameter / 3)
    else:
        bw, d, As = m.bw, m.d, m.As
        Ag = bw * m.h + ((m.bf - bw) * m.hf if m.shape == "tee" else 0)
    alpha, root, fyt, stress = math.radians(m.alpha), math.sqrt(m.fck), min(m.fwy, 420), m.Nd * 1000 / Ag
    Av, r = m.Aw * (m.s <= d * (1 + 1 / math.tan(alpha))), min(root, 8.3)
    if year == 14:
        vc = 0.17 * r * max(1 + stress / (14 if stress > 0 else 3.5), 0)
    else:
        v = 0.66 * (As / bw / d) ** (1 / 3)
        has_least = Av / m.s >= max(0.062 * root, 0.35) * bw / fyt
        v = max(v, 0.17) if has_least else v * min(math.sqrt(2 / (1 + d / 250)), 1)
        vc = np.clip(v * r + min(stress / 6, m.fck / 20), 0, 0.42 * r)
    vs = min(Av * fyt * (math.sin(alpha) + math.cos(alpha)) / (m.s * bw), 0.66 * root)
    is_deep = m.a <= 2 * (m.diameter if m.shape in ("circle", "ring") else m.h)
    return 0.75 * min(vc + vs, 0.83 * root if is_deep else math.inf) * bw * d / 1000


def ec2_by_hand(m):
    """VRd of 2023 in kN, with the best of many angles."""
    ddg, acs = 16 + 16 * min(1, (60 / m.fck) ** 2), max(abs(m.Md / m.Vd) * 1000, m.d)
    av, kvp = min(math.sqrt(acs * m.d / 4), m.d), max(1 - m.Nd / abs(m.Vd) * m.d / (3 * acs), 0.1)
    concrete = 0.66 / 1.4 * (100 * m.As / m.bw / m.d * m.fck * ddg / (kvp * av)) ** (1 / 3)
    least = 11 / 1.4 * math.sqrt(m.fck * 1.15 / m.fy * ddg / m.d)
    alpha, fcd = math.radians(m.alpha), min((40 / m.fck) ** (1 / 3), 1) * 0.85 * m.fck / 1.5
    cot = np.linspace(1, max(2.5 + 0.1 * min(m.Nd, 0) / abs(m.Vd), 1), 50_001)
    both, Aw = cot + 1 / math.tan(alpha), m.Aw * (m.s <= m.d * (1 + 1 / math.tan(alpha)))
    links = Aw / (m.bw * m.s) * min(m.fwy, 700) / 1.15 * both * math.sin(alpha)
    return max(concrete, least, np.minimum(links, 0.5 * fcd * both / (1 + cot**2)).max()) * m.bw * 0.9 * m.d / 1000


@pytest.mark.parametrize("year", [14, 19])
def test_aci_on_random_members(year):
    members = random_members(300, seed=11)
    found = sendan.check(members, code=f"aci-318-{year}").table["capacity [kN]"]
    np.testing.assert_allclose(found, [aci_by_hand(m, year) for m in members.itertuples()], rtol=1e-4, atol=0.01)


def test_ec2_2023_on_random_members():
    members = random_members(300, seed=12, shapes=("rect", "tee"))
    found = sendan.check(members, code="ec2-2023").table["VRd [kN]"]
    np.testing.assert_allclose(found, [ec2_by_hand(m) for m in members.itertuples()], rtol=1e-4)


@pytest.mark.parametrize("stirrups", [{}, {"Aw": None, "rho_w": 250 / 450_000}], ids=["area", "ratio"])
def test_s_max_stops_exactly_where_vc_jumps(stirrups):
    assert one("aci-318-19", SLAB | stirrups)["s_max [mm]"] == approx(300, rel=1e-13)
    # On either side of the jump, Vs = 183750/s makes up what Vc lacks.
    assert one("aci-318-19", SLAB | stirrups, Vd=800)["s_max [mm]"] == approx(183750 / (800 / 0.75 - 577.5))
    assert one("aci-318-19", SLAB | stirrups, Vd=1800)["s_max [mm]"] == approx(183750 / (1800 / 0.75 - 1487.5))


def test_s_max_passes_as_printed_at_a_jump_that_names_no_spacing(pack):
    code = pack('[steps.Vc]\ncases = [{ when = "Aw / s < 1 * mm", value = "0" }]', "aci-318-14")
    s_max = one(code, SLAB)["s_max [mm]"]
    assert s_max == approx(250, rel=1e-9)
    assert one(code, SLAB, s=round(s_max, 10))["status"] == "OK"


@pytest.mark.parametrize(("rho_w", "Vc"), [(0.00084, 1487.5), (0.00083, 577.5)])
def test_a_ratio_with_no_spacing_is_weighed_against_av_min(rho_w, Vc):
    row = one("aci-318-19", SLAB, Aw=None, s=None, rho_w=rho_w)
    assert (row["Vc [kN]"], row["Vs [kN]"]) == approx((Vc, rho_w * 420 * 1750))
    assert one("aci-318-19", SLAB, strict=True, Aw=None, s=None, rho_w=rho_w)["status"] == "NOT CHECKED"


@pytest.mark.parametrize("code", ACI)
def test_acis_own_rho_w_is_not_taken_for_stirrups(code):
    member = BARE | {"Vd": 200, "Md": 100, "ρw": 0.008}
    assert one(code, member)["Vs [kN]"] == 0
    for steel in ({}, {"As_bottom": 1200, "As_top": 400}):
        row = one(code, member, As=None, **steel)
        assert (row["status"], "ACI's ρw" in row["message"]) == ("NOT CHECKED", True)


@pytest.mark.parametrize("code", ACI)
def test_phi(code):
    assert one(code, BEAM, φ=0.6)["capacity [kN]"] == approx(0.6 * 295.5)
    assert [one(code, BEAM, phi=phi)["status"] for phi in (0.75, 0.9, 16)] == ["OK", "NOT CHECKED", "NOT CHECKED"]
    assert "above the code's 0.75" in one(code, BEAM, phi=0.85)["message"]


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    ("code", "member", "plain", "designed"),
    [
        ("aci-318-14", BEAM, 295.5, 221.625),
        ("aci-318-19", BEAM, 295.5, 221.625),
        ("ec2-2023", BARE | {"As": 3000, "fck": 31.25}, 0.66 * 4 ** (1 / 3) * 135, 0.66 / 1.4 * 4 ** (1 / 3) * 135),
    ],
)
def test_validate_takes_the_factors_as_1(code, member, plain, designed, cli, tmp_path):
    pd.DataFrame([member | {"Vtest": 300}]).to_csv(tmp_path / "tests.csv", index=False)
    for flags, capacity in (([], plain), (["--design"], designed)):
        status, printed = cli("validate", "tests.csv", "--code", code, "--out", "out", *flags)
        assert (status, f"{300 / capacity:.3f}" in printed) == (0, True), printed


@pytest.mark.sweep(5)
@pytest.mark.parametrize(
    ("code", "passing", "failing"),
    [
        *((code, {"s": 250}, {"s": 251}) for code in ACI),
        *((code, {"Aw": 50}, {"Aw": 49.9, "Vd": 50}) for code in ACI),  # 0.35 × 300 × 200/420
        *((code, {"Aw": 600, "Vd": 281}, {"Aw": 600, "Vd": 282}) for code in ACI),  # 0.75 × (127.5 + 247.5)
        ("aci-318-14", BARE | {"kind": "beam", "Vd": 47.8}, BARE | {"kind": "beam", "Vd": 47.9}),
        ("aci-318-19", BARE | {"kind": "beam", "Vd": 46.6}, BARE | {"kind": "beam", "Vd": 46.7}),
        *((code, {"s": 375}, {"s": 376}) for code in EUROCODES),
        *((code, {"s": 750, "alpha": 45}, {"s": 751, "alpha": 45}) for code in EUROCODES),
        *((code, {"Aw": 48, "Vd": 50}, {"Aw": 47.9, "Vd": 50}) for code in EUROCODES),  # 0.08 × 5/500 × 300 × 200
        *((code, {"bw": 435, "Aw": "2H10"}, {"bw": 436, "Aw": "2H10"}) for code in EUROCODES),
        *((code, {"bw": 800, "Aw": 240, "legs": 3}, {"bw": 800, "Aw": 240, "legs": 2}) for code in EUROCODES),
        *((code, {"kind": "beam"}, BARE | {"kind": "beam", "Vd": 10}) for code in EUROCODES),
    ],
)
def test_detailing_counts_only_when_strict(code, passing, failing):
    assert one(code, BEAM | passing, strict=True)[["status", "detailing"]].tolist() == ["OK", "OK"]
    assert one(code, BEAM | failing)[["status", "detailing"]].tolist() == ["OK", "NG"]
    assert one(code, BEAM | failing, strict=True)["status"] == "NG"


@pytest.mark.parametrize("code", [*ACI, *EUROCODES])
def test_a_slab_needs_no_stirrups(code):
    assert one(code, BARE, strict=True, kind="slab", Vd=60)["status"] == "OK"


@pytest.mark.sweep(1)
@pytest.mark.parametrize("code", [*ACI, "ec2-2023"])
def test_haunches_tendons_and_bent_up_bars_never_help(code):
    member = BARE | {"Md": 400, "Nd": -100}
    plain = one(code, member)["ratio"]
    for more in ({"theta_c": 5}, {"Ped": 500, "alpha_p": 10}, {"Ab": 500, "sb": 300, "alpha_b": 45}):
        row = one(code, member | more)
        assert (row["ratio"], "counted" in row["message"]) == (plain, True)
    assert one(code, member, theta_c=-5)["ratio"] == approx(plain * (1 + 8 * math.tan(math.radians(5))))


def test_ec2_2023_needs_the_moment_only_with_an_axial_force():
    assert one("ec2-2023", BARE)["a_v [mm]"] == 500
    assert ["Give Md" in one("ec2-2023", BARE, Nd=Nd)["message"] for Nd in (-1, 0, 1)] == [True, False, True]


@pytest.mark.parametrize("Md", [0, 50])
def test_ec2_2023_passes_a_row_with_no_shear(Md):
    assert one("ec2-2023", BEAM, Vd=0, Nd=-100, Md=Md)[["status", "ratio"]].tolist() == ["OK", 0]


def test_ec2_2023_takes_no_flatter_struts_than_tension_allows():
    assert one("ec2-2023", BEAM, Nd=-1000, Md=50, theta=22)["cot_theta"] == approx(1.5)
    assert one("ec2-2023", BEAM, Nd=-1000, Md=50, theta=45)["cot_theta"] == approx(1)


@pytest.mark.parametrize(
    ("given", "d_dg"), [({"D_lower": 8}, 24), ({"Aggregate size (mm)": 40}, 40), ({"D_lower": 18, "fck": 90}, 24)]
)
def test_ec2_2023_aggregate(given, d_dg):
    assert one("ec2-2023", BARE | given)["d_dg [mm]"] == approx(d_dg)


# k is 2, ∛(100·ρ·fck) is 3 and σcp is 1, so VRd,c = (0.72 + 0.15) × 200 kN.
STRIP = {"id": "S1", "bw": 1000, "h": 250, "d": 200, "As": 2000, "fck": 27, "Vd": 100, "Nd": 250}
# VRd,s = 230/200 × 450 × 500/1.15 = 225 kN. With ten times the links VRd,max = 300 × 450 × 0.528 × 20/2 = 712.8 kN.
LINKED = BEAM | {"Aw": 230, "fck": 30, "theta": 45}


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("name", "formula", "member", "capacity"),
    [
        ("C_Rdc", "0.21 / gamma_c", STRIP, 198),
        ("k1", "0.12", STRIP, 168),
        ("v_min", "0.85 * MPa", STRIP, 200),
        ("z", "0.95 * d", LINKED, 237.5),
        ("nu", "0.75", LINKED | {"Aw": 2300}, 1012.5),
    ],
)
def test_a_pack_sets_any_national_parameter(pack, name, formula, member, capacity):
    row = one(pack(f'[steps.{name}]\nvalue = "{formula}"', "ec2-2004"), member)
    assert (row["capacity [kN]"], row["message"]) == (approx(capacity), "")


@pytest.mark.parametrize(
    ("column", "member", "capacity", "said"),
    [
        ({"C_Rdc": 0.1}, STRIP, 150, ""),
        ({"CRd,c": 0.12}, STRIP, 174, ""),
        ({"CRd,c": 0.18}, STRIP, 174, "is not used"),
        ({"k1": 0.12}, STRIP, 168, ""),
        ({"k1": 0.85}, STRIP, 174, "is not used"),
        ({"k1": 0.12}, STRIP | {"Nd": -250}, 114, "is not used"),
        ({"k1": 0.3}, STRIP | {"Nd": -250}, 84, ""),
        ({"v_min": 0.4}, STRIP | {"As": 128}, 110, ""),
        ({"vmin (N/mm2)": 0.4}, STRIP | {"As": 128}, 110, ""),
        ({"v_min": 0.9}, STRIP, 174, "is not used"),
        ({"ν": 0.4}, LINKED | {"Aw": 2300}, 540, ""),
        ({"nu": 0.53}, LINKED | {"Aw": 2300}, 712.8, ""),
        ({"nu": 0.6}, LINKED | {"Aw": 2300}, 712.8, "is not used"),
        ({"nu": 0.2}, LINKED | {"Aw": 2300}, 712.8, "is not used"),
        ({"z (m)": 0.4}, LINKED, 200, "is taken as the lever arm"),
        ({"z": 450}, LINKED, 225, ""),
        *(({"z": z}, LINKED, 225, "is not used") for z in (475, 0, -3500, 3.5, 12_000)),
        *((other, LINKED, 225, "") for other in ({"Z": 300}, {"z": "GL-3.5"}, {"z": "2F"}, {"z (cm3)": 300})),
    ],
)
def test_a_column_only_lowers_a_national_parameter(column, member, capacity, said):
    row = one("ec2-2004", member | column)
    assert row["capacity [kN]"] == approx(capacity)
    assert said in row["message"] if said else not row["message"]


@pytest.mark.parametrize("forces", [{"Vmax": 100, "Vmin": -300}, {"v_max": 100, "v_min": -300}, {"Vd": 150, "Nu": 400}])
def test_a_force_is_no_national_parameter(forces):
    member = {name: value for name, value in STRIP.items() if name not in ("Vd", "Nd")}
    assert set(sendan.check(pd.DataFrame([member | forces]), code="ec2-2004").table["status"]) != {"OK"}


def test_a_setting_gives_a_national_parameter():
    found = sendan.check(pd.DataFrame([LINKED]), code="ec2-2004", set={"z": "40 cm"}).table
    assert found["capacity [kN]"][0] == approx(200)


def test_a_packs_default_takes_no_coordinate_for_z(pack):
    code = pack('[steps.z]\ndefault = "0.8 * d"', "ec2-2004")
    assert [one(code, LINKED, z=z)["capacity [kN]"] for z in (None, 475)] == approx([200, 237.5])
    assert one(code, LINKED, z=3500)["status"] == "NOT CHECKED"


def test_a_users_nu_is_not_the_eurocodes(pack):
    own = pack('[inputs.nu]\n[steps.Vcd]\nvalue = "nu * base(Vcd)"')
    table = sendan.compare(pd.DataFrame([LINKED | {"Aw": 2300, "nu": 0.4}]), ["ec2-2004", own]).table
    assert table["capacity [kN]"][0] == approx(712.8)
