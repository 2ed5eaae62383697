"""The limits on longitudinal steel. Each limit is worked by hand, and tried from both sides."""

import pandas as pd
import pytest
from pytest import approx

import sendan

BEAM = {"bw": 400, "h": 700, "dc": 60, "fck": 30, "fy": 400, "Aw": 253.4, "s": 150, "fwy": 345, "Vd": 50, "Md": 20}
HOGGING_TEE = {"bf": 1200, "hf": 150, "As_bottom": 2000, "Md": -20}
PSI = 0.00689475729
BD, AC = 400 * 640, 400 * 700
FCTM = 0.3 * 30 ** (2 / 3)
LEAST, MOST = 1, -1


def balanced_aci_steel(strain):
    """The As that leaves this strain in the bars, with β1 = 0.85 − 0.05·2/7."""
    return 0.85 * 30 * 400 * (0.85 - 0.1 / 7) * 640 * 0.003 / (0.003 + strain) / 400


LIMITS = [
    ("jsce-2007", {}, "As_total", 0.0015 * AC, LEAST, "Minimum longitudinal steel"),
    ("railway-2004", {}, "As", 0.75 * 0.68 * 0.0035 / 0.0055 * 30 / 1.3 / 400 * BD, MOST, "Maximum tension"),
    ("ec2-2004", {}, "As", 0.26 * FCTM / 400 * BD, LEAST, "Minimum tension"),
    ("ec2-2004", {"fck": 20, "fy": 500}, "As", 0.0013 * BD, LEAST, "Minimum tension"),
    ("ec2-2004", {"fck": 60}, "As", 0.26 * 4.3547 / 400 * BD, LEAST, "Minimum tension"),
    ("ec2-2023", HOGGING_TEE, "As_top", 0.26 * FCTM / 400 * 1200 * 640, LEAST, "Minimum tension"),
    ("ec2-2004", {"As_bottom": 2000, "tension_face": "bottom"}, "As_top", 0.04 * AC, MOST, "Maximum steel in one"),
    ("ec2-2004", {"Nd": 3000}, "As_total", 0.1 * 3e6 * 1.15 / 400, LEAST, "Minimum longitudinal"),
    ("ec2-2023", {}, "As_total", 0.002 * AC, LEAST, "Minimum longitudinal"),
    ("ec2-2004", {}, "As_total", 0.04 * AC, MOST, "Maximum longitudinal"),
    ("aci-318-19", {}, "As", 1.4 / 400 * BD, LEAST, "Minimum tension"),
    ("aci-318-19", {"fck": 49, "fy": 690}, "As", 0.25 * 7 / 550 * BD, LEAST, "Minimum tension"),
    ("aci-318-14", HOGGING_TEE, "As_top", 1.4 / 400 * 2 * BD, LEAST, "Minimum tension"),
    ("aci-318-19", {"kind": "slab"}, "As", 0.0018 * AC, LEAST, "Minimum tension"),
    ("aci-318-19-inch", {}, "As", 200 * PSI / 400 * BD, LEAST, "Minimum tension"),
    ("aci-318-14-inch", {"fck": 6400 * PSI}, "As", 3 * 80 * PSI / 400 * BD, LEAST, "Minimum tension"),
    ("aci-318-19", {}, "As", balanced_aci_steel(0.005), MOST, "Tensile strain"),
    ("aci-318-14", {}, "As", balanced_aci_steel(0.004), MOST, "Tensile strain"),
    ("aci-318-19", {}, "As_total", 0.01 * AC, LEAST, "Minimum longitudinal"),
    ("aci-318-14", {}, "As_total", 0.08 * AC, MOST, "Maximum longitudinal"),
    ("highway-2012", {}, "As", 0.02 * BD, MOST, "Maximum tension"),
    ("highway-2012", {}, "As_total", 0.06 * AC, MOST, "Maximum longitudinal"),
]


def checked(code, *changes, strict=False):
    rows = pd.DataFrame([{"id": f"M{i}"} | BEAM | each for i, each in enumerate(changes)])
    return sendan.check(rows, code=f"{code}+bending", strict=strict).table


@pytest.mark.sweep(4)
@pytest.mark.parametrize(("code", "member", "field", "limit", "side", "label"), LIMITS)
def test_a_limit(code, member, field, limit, side, label):
    table = checked(code, *(member | {field: limit * (1 + side * margin)} for margin in (0.001, -0.001)))
    assert list(table["detailing"]) == ["OK", "NG"], list(table["message"])
    assert f"Detailing is NG: {label}" in table["message"][1]


def test_a_railway_beam_must_not_yield_as_it_cracks():
    """f = 39, ftk = 2.645, Ec = 30700, lch = 435.1 and k0b = 1.1236, so Mcrd = 97.1. My is near 0.95·d·As·fy."""
    table = checked("railway-2004", {"As": 460}, {"As": 425}, strict=True)
    assert list(table["Mcrd [kN*m]"]) == approx([97.1, 97.1], rel=0.001)
    assert list(table["status"]) == ["OK", "NG"]
    assert "cracking moment" in table["message"][1]


def test_a_small_moment_is_exempt_from_the_highways_least_steel():
    """Mc = 400·700²/6 × 0.23·30^(2/3) = 72.54, and Mu is near 250 × 400 × 635."""
    table = checked("highway-2012", {"As": 250, "Md": 42.6}, {"As": 250, "Md": 42.8}, {"As": 300, "Md": 42.8})
    assert list(table["detailing"]) == ["OK", "NG", "OK"]
