"""ACI's limits on deep beams, walls, legs and f'c, and its inch-pound editions. Values are worked by hand."""

import pandas as pd
import pytest
from pytest import approx
from support import ROOT, one

import sendan

SI = ["aci-318-14", "aci-318-19"]
INCH = ["aci-318-14-inch", "aci-318-19-inch"]
KIP = 4.4482216152605
# √f'c is 5. The compression and the stirrups put Vc + Vs above every limit.
WEB = {"id": "G1", "bw": 200, "h": 1100, "d": 1000, "As": 4000, "Aw": 400, "s": 100, "fck": 25, "fwy": 420}
WEB |= {"Nd": 1000, "Vd": 300}
# √f'c is 70, ρ is 0.008, bw·d is 300 in² and Ag is 400 in².
US = {"id": "G1", "bw": "10 in", "h": "40 in", "d": "30 in", "As": "2.4 in2", "Aw": "0.4 in2", "s": "10 in"}
US |= {"fck": "4900 psi", "fwy": "75 ksi", "Vd": "10 kip"}
HEAVY = {"Aw": "4 in2", "Nd": "200 kip"}


@pytest.mark.parametrize(
    ("case", "code", "ratio"),
    [("wall", "aci-318-19", 1.137), ("deep", "aci-318-19", 1.086), ("inch", "aci-318-14-inch", 1.019)],
)
def test_overlooked_capacities(case, code, ratio):
    row = sendan.check(ROOT / f"tests/cases/overlooked/aci_{case}.csv", code=code).table.iloc[0]
    assert (row["status"], row["ratio"]) == ("NG", approx(ratio, abs=5e-4))


@pytest.mark.parametrize(("case", "code"), [("beam", "aci-318-14"), ("legs", "aci-318-19")])
def test_overlooked_detailing(case, code):
    path = ROOT / f"tests/cases/overlooked/aci_{case}.csv"
    assert [sendan.check(path, code=code, strict=s).table["status"][0] for s in (False, True)] == ["OK", "NG"]


@pytest.mark.parametrize("code", SI)
@pytest.mark.parametrize(
    ("depth", "a"), [({}, 2200), ({"h": None, "dc": 80, "Nd": 0}, 2160), ({"h": None, "Nd": 0}, 2000)]
)
def test_a_deep_beam(code, depth, a):
    deep, slender = (one(code, WEB | depth, a=span) for span in (a, a + 1))
    assert deep["Vn [kN]"] == approx(830)
    assert slender["capacity [kN]"] == one(code, WEB | depth)["capacity [kN]"]
    assert ["strut-and-tie" in row["message"] for row in (deep, slender)] == [True, False]


@pytest.mark.parametrize("code", SI)
def test_a_wall_in_its_plane(code):
    row = one(code, WEB, kind="wall")
    assert (row["Vn [kN]"], "own plane" in row["message"]) == (approx(726), True)
    assert one(code, WEB, kind="wall", a=1000)["Vn [kN]"] == approx(726)
    assert one(code, WEB, kind="wall", a=1000, d=800)["Vn [kN]"] == approx(664)
    stocky = WEB | {"h": 600, "d": 550}
    row = one(code, stocky, kind="wall")
    assert (row["ratio"], "own plane" in row["message"]) == (one(code, stocky)["ratio"], False)


@pytest.mark.parametrize("code", SI)
def test_the_limits_raise_nothing(code):
    light = WEB | {"Aw": 50}
    assert one(code, light, kind="wall", a=1000)["ratio"] == one(code, light)["ratio"]


@pytest.mark.parametrize(("d", "Vd", "widest"), [(500, 100, 500), (500, 900, 250), (800, 100, 600), (800, 1500, 300)])
def test_legs_across_the_width(d, Vd, widest):
    beam = WEB | {"d": d, "h": d + 60, "Nd": 0, "Vd": Vd, "legs": 2}
    found = [one("aci-318-19", beam, bw=widest + 60 + more)["detailing"] for more in (0, 1)]
    assert found == ["OK", "NG"]
    assert one("aci-318-14", beam, bw=widest + 61)["detailing"] == "OK"


@pytest.mark.parametrize(
    ("codes", "weak", "least"), [(SI, "16.9 N/mm²", "17 N/mm²"), (INCH, "2490 psi", "2500 psi")], ids=["SI", "inch"]
)
def test_weak_concrete_warns(codes, weak, least):
    beams = pd.DataFrame([WEB | {"fck": weak}, WEB | {"id": "G2", "fck": least}])
    for code in codes:
        messages = sendan.check(beams, code=code).table["message"]
        assert [f"is below {least}, the least" in message for message in messages] == [True, False]


@pytest.mark.parametrize("code", INCH)
def test_the_inch_pound_editions_have_their_own_modulus_of_steel(code):
    row = one(f"{code}+bending", US | {"fy": "60 ksi", "Md": 100})
    assert row["Es [N/mm2]"] == approx(29_000 * KIP * 1000 / 25.4**2)


def test_the_textbook_beam():
    beam = {"bw": "12 in", "h": "18 in", "d": "15 in", "Aw": "0.296 in2", "s": "6 in", "fck": "4000 psi"}
    row = one("aci-318-14-inch", US | beam)
    assert [0.75 * row["Vc [kN]"] / KIP, row["capacity [kN]"] / KIP] == approx([17.076, 50.38], rel=1e-4)


@pytest.mark.parametrize(
    ("codes", "changes", "step", "kips"),
    [
        (INCH, {}, "Vc", 42),
        (INCH, {}, "Vs", 72),
        (INCH, {"fck": "12100 psi"}, "Vc", 60),
        (INCH, HEAVY, "Vs_max", 168),
        (INCH, HEAVY | {"a": "80 in"}, "Vn", 210),
        (INCH, HEAVY | {"kind": "wall", "h": "32 in"}, "Vn", 179.2),
        (INCH[:1], {"Nd": "200 kip"}, "Vc", 52.5),
        (INCH[:1], {"Nd": "-50 kip"}, "Vc", 31.5),
        (INCH[1:], {"As": "8.1 in2"}, "Vc", 50.4),
        (INCH[1:], {"Aw": "0.087 in2"}, "Vc", 33.6 * 0.5**0.5),
        (INCH[1:], {"Nd": "600 kip"}, "Vc", 105),
    ],
)
def test_inch_pound_strengths(codes, changes, step, kips):
    for code in codes:
        assert one(code, US | changes)[f"{step} [kN]"] == approx(kips * KIP)


@pytest.mark.parametrize("code", INCH)
@pytest.mark.parametrize(
    ("passing", "failing"),
    [
        ({"Aw": "0.0876 in2"}, {"Aw": "0.0874 in2"}),  # 0.75 × 70 × 10 × 10/60,000
        ({"fck": "3600 psi", "Aw": "0.0834 in2"}, {"Aw": "0.0833 in2"}),  # 50 × 10 × 10/60,000
        ({"h": "64 in", "d": "60 in", "s": "24 in"}, {"s": "24.1 in"}),
        ({"Vd": "94.4 kip"}, {"Vd": "94.6 kip"}),  # 0.75 × (42 + 84)
    ],
)
def test_inch_pound_detailing(code, passing, failing):
    assert [one(code, US | passing | more)["detailing"] for more in ({}, failing)] == ["OK", "NG"]


@pytest.mark.parametrize("code", SI)
def test_an_inch_pound_schedule_under_an_si_edition(code):
    path = ROOT / "tests/cases/overlooked/aci_inch.csv"
    found = [sendan.check(path, code=each).table["message"][0] for each in (code, f"{code}-inch", "ec2-2004")]
    assert f"--code {code}-inch" in found[0]
    assert not any("SI edition" in message for message in (*found[1:], one(code, WEB)["message"]))
