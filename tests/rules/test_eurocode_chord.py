"""The Eurocodes' main bars in the truss, class A links, and a typed β beside a moment. All are worked by hand."""

import pandas as pd
import pytest
from pytest import approx
from support import CASES, one

import sendan

OVERLOOKED = CASES / "overlooked"
# G = 2 × 400 × 400 = 320 kN, and t = 160/200 × 450 × 400 = 144 kN.
BEAM = {"id": "B", "bw": 300, "h": 550, "d": 500, "As": 400, "Aw": 160, "s": 200, "fck": 30, "fy": 460, "fwy": 460}
BEAM |= {"Vd": 300, "Md": 0}
SLAB = {"id": "C", "c1": 400, "c2": 400, "d": 220, "rho": 0.01, "fck": 30, "Vd": 590, "beta": 1.15, "Md": 250}
both = pytest.mark.parametrize("code", ["ec2-2004", "ec2-2023"])


@both
def test_two_small_bars_cannot_hold_flat_struts(code):
    row = sendan.check(OVERLOOKED / "chord.csv", code).table.iloc[0]
    assert (row["status"], row["governing"], row["ratio"]) == ("NG", "chord", approx(1.51, rel=1e-3))


@both
@pytest.mark.parametrize(
    ("changes", "capacity"),
    [
        ({}, (320 * 144) ** 0.5),
        ({"theta": 30}, 320 / 3**0.5),
        ({"Nd": -95}, (225 * 144) ** 0.5),
        ({"Nd": -200}, 120),  # cot θ' stops at 1
        ({"alpha": 45}, 144 / 2**0.5 * ((320 / (144 / 2**0.5) + 1) ** 0.5 + 1)),
    ],
)
def test_the_bars_limit_the_truss(code, changes, capacity):
    row = one(code, BEAM | changes)
    assert (row["governing"], row["capacity [kN]"]) == ("chord", approx(capacity))


@both
@pytest.mark.parametrize("changes", [{"As": 2000}, {"Vd": 120}, {"As": 100, "Vd": 40}])
def test_other_rows_keep_their_capacity(code, changes):
    row = one(code, BEAM | changes)
    assert (row["governing"], row["capacity [kN]"]) == ("shear", approx(2.5 * 144))


def test_the_links_grade_stands_in_for_the_bars():
    member = {name: value for name, value in BEAM.items() if name != "fy"}
    assert one("ec2-2004", member)["capacity [kN]"] == approx((320 * 144) ** 0.5)


@pytest.mark.parametrize(
    ("changes", "cot"),
    [({"ductility": "A"}, 2), ({"ductility": "B"}, 2.5), ({"ductility": "A", "Nd": -300}, 0.8 * 2.4)],
)
def test_class_a_links_steepen_the_struts(changes, cot):
    assert one("ec2-2023", BEAM | changes, As=3000)["capacity [kN]"] == approx(cot * 144)


def test_a_typed_beta_is_doubted_where_the_moment_needs_more():
    row = sendan.check(OVERLOOKED / "punching_moment.csv", "ec2-2004-punching").table.iloc[0]
    assert row["status"] == "NOT CHECKED"
    answered = sendan.check(pd.DataFrame([SLAB]), "ec2-2004-punching", answer={"low_beta:Md": "yes"}).table.iloc[0]
    assert (answered["status"], answered["ratio"]) == ("NG", approx(1.331, rel=1e-3))


def test_a_typed_beta_that_covers_the_moment_stands():
    assert one("ec2-2004-punching", SLAB, Md=50)["status"] == "OK"


def test_a_grade_names_the_links_class():
    row = sendan.check(OVERLOOKED / "class_a.csv", "ec2-2023").table.iloc[0]
    assert (row["status"], row["ratio"]) == ("NG", approx(1.169, rel=1e-3))
