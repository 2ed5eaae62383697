"""Every bar in Mu, and a column's steel from its total."""

import numpy as np
import pytest
from built_members import COLUMN, D25, built, by_bisection
from pytest import approx
from support import PILE, one

from sendan.mechanics.layered_section import layered_moment


def test_the_railway_pier():
    """The published calculation prints 46198 kN·m, and this stress block gives 46257."""
    depths = [84, 2416, 179, 2321, *range(350, 2151, 300)]
    areas = [26220, 26220, 12540, 12540, *[573] * 7]
    outline = (np.array([value]) for value in (3500.0, 3500.0, 0.0))
    materials = (np.array([value]) for value in (0.85 * 40 / 1.3, 0.8, 700.0, 490.0))
    found = layered_moment(tuple(outline), np.array([depths], float), np.array([areas], float), tuple(materials))
    assert found[0] / 1e6 == approx(46257, abs=1)


def test_twelve_bars_put_four_on_a_face():
    row = built(COLUMN)
    layers = [(60, 4 * D25), (220, 2 * D25), (380, 2 * D25), (540, 4 * D25)]
    assert (row["As [mm2]"], row["Mu [kN*m]"]) == approx((4 * D25, by_bisection(600, layers)))
    assert row["ratio"] == approx(0.9504, abs=1e-4)


@pytest.mark.parametrize("counts", [{"bars_b": 3, "bars_h": 5}, {"bars_b": 3}, {"bars_h": 5}])
def test_faces_with_different_counts(counts):
    row = built(COLUMN | counts, bar_count=None if len(counts) == 2 else 12)
    layers = [(60, 3 * D25), (180, 2 * D25), (300, 2 * D25), (420, 2 * D25), (540, 3 * D25)]
    assert (row["As [mm2]"], row["Mu [kN*m]"]) == approx((3 * D25, by_bisection(600, layers)))


def test_four_bars_are_the_corners():
    row = built(COLUMN, As_total=4 * D25, bar_count=4, dc=None, d=540)
    assert row["Mu [kN*m]"] == approx(by_bisection(600, [(60, 2 * D25), (540, 2 * D25)]))


def test_a_bare_area_puts_a_quarter_on_each_face():
    row = built(COLUMN, As_total=6000, bar_count=None)
    sides = [(60 + 480 * (i + 0.5) / 1000, 3) for i in range(1000)]
    assert row["As [mm2]"] == 1500
    assert row["Mu [kN*m]"] == approx(by_bisection(600, [(60, 1500), (540, 1500), *sides]), rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"bars_b": 5, "bars_h": 5}, "once round"),
        ({"bars_b": 7}, "once round"),
        ({"bar_count": 3}, "once round"),
        ({"bars_b": 4, "bar_count": None}, "bar_count"),
        ({"bf": 1200, "hf": 150}, "As_top and As_bottom"),
    ],
)
def test_bars_that_make_no_column_give_no_verdict(changes, said):
    row = built(COLUMN | changes)
    assert (row["status"], said in row["message"]) == ("NOT CHECKED", True)


@pytest.mark.parametrize("code", ["jsce-2007", "jsce-2007+qiu-1999"])
def test_a_circles_total_is_its_as(code):
    assert built(PILE, code, As=None, As_total=12848, Nd=900)["ratio"] == one(code, PILE, Nd=900)["ratio"]
