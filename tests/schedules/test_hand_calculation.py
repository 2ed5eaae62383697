"""The disguises' hand calculation gives the expected ratio of every member in ``cases/built``."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from disguises import hand
from disguises.hand import EC2, JSCE_2002, JSCE_2007, Section
from support import CASES

D10, D13, D16, D19, D22, D25, D29 = 71.33, 126.7, 198.6, 286.5, 387.1, 506.7, 642.4
BEAM = Section(bw=400, h=700, d=640, As=4 * D25, Aw=2 * D13, s=200, fck=24, fy=345, fwy=345)
TWO_FACES = replace(BEAM, As=6 * D25, As_top=3 * D22, dc_top=60, Aw=2 * D10, fwy=295)
COLUMN = hand.column(replace(BEAM, bw=600, h=600, d=540, fwy=295), D25, 4, 4)
PILE = Section(diameter=1000, dc=125, As=20 * D29, Aw=2 * D16, s=150, fck=24, fwy=345)
WALL = replace(BEAM, bw=1000, fck=27, gamma_i=1.2)


def bar(size):
    return math.pi * size**2 / 4


def beam(*forces, code=JSCE_2007, like=BEAM, **changes):
    return hand.ratio(code, replace(like, **changes), *forces)


def place(bars, s, Vd):
    return beam(Vd, As=bars * D25, s=s, fwy=295)


def covered(Vd, h, sizes, **changes):
    return beam(Vd, d=h - hand.cover_to_centre(*sizes), **changes)


def envelope(Vd):
    return hand.envelope_ratio(JSCE_2007, BEAM, Vd, (-600, 600), (90, -250))


# The exports' axial forces are turned here, so that compression is positive.
PLAIN_EXPORT = {"11": beam(260, 200), "12": beam(340, -120)}
WORKED = {
    "top_and_bottom_ja.csv": {
        name: beam(220, 0, Md, like=TWO_FACES) for name, Md in {"G1": -250, "G2": 250, "G3": 0}.items()
    },
    "hogging.csv": {
        "B1": beam(80, 0, -100, code=EC2, bw=300, h=500, d=450, As=1963, As_top=402, dc_top=50, Aw=0, fck=30)
    },
    "ends_and_middle.xlsx": {"G1": max(place(5, 100, 300), place(3, 200, 290), place(5, 100, 310))},
    "per_metre.csv": {"L1": beam(150, bw=1000, d=340, As=2292, Aw=0)},
    "cover.csv": {
        "B1": covered(180, 500, (30, 10, 20), bw=300, As=3 * bar(20), Aw=2 * bar(10), fck=30, fwy=500),
        "S1": covered(150, 400, (40, 0, 19), bw=1000, As=8 * D19, Aw=0),
    },
    "column_two_ways.csv": {
        "C1": hand.two_way_ratio(JSCE_2007, COLUMN, 250, 200),
        "C2": hand.two_way_ratio(JSCE_2007, COLUMN, 320, 0, 900),
    },
    "hollow_pile.csv": {
        "P1": beam(400, like=PILE, diameter=800, inner_diameter=580, dc=55, As=16 * D19, Aw=2 * D10, s=100, fck=40)
    },
    "notations.csv": {
        "W0": beam(300, Aw=2 * bar(10), s=150),
        "W1": beam(300, Aw=2 * bar(8)),
        "W2": beam(300),
        "W3": beam(300, Aw=3 * D13),
        "W4": beam(300, Aw=4 * D13, s=100),
        "W5": beam(300, s=100),
        "W6": beam(300, Aw=2 * bar(12)),
        **dict.fromkeys(["M0", "M1", "M2"], beam(300, As=6 * D25)),
        "M3": beam(300, As=3 * bar(20)),
        "M4": beam(300, As=4 * bar(20)),
    },
    "everyday_headers.csv": {
        "G1": beam(140, bw=300, d=500, As=1200, Aw=2 * bar(8), s=150, fck=25, fwy=500),
        "G3": beam(170, bw=250, d=400, As=900, Aw=2 * bar(8), fck=25, fwy=500),
    },
    "count_and_diameter.xlsx": {
        "G1": beam(110, bw=250, d=450, As=2 * bar(16) + bar(12), Aw=2 * bar(8), s=150, fck=25, fwy=420)
    },
    "ratios.csv": {"T1": beam(150, bw=200, d=400, As=0.02 * 200 * 400, Aw=0.003 * 200 * 200, fck=32, fwy=400)},
    "webdan_sheet.xlsx": {
        "壁A": beam(420, like=WALL, d=810, As=8 * D25),
        "壁C": beam(580, like=WALL, d=610, As=8 * D22),
    },
    "etabs_m3.xlsx": {"11": beam(260, 200, 180, code=JSCE_2002), "12": beam(340, -120, 150, code=JSCE_2002)},
    "etabs_envelope.xlsx": {"11": envelope(-300), "12": envelope(-200)},
    "etabs_modes.xlsx": PLAIN_EXPORT,
    "etabs_whole_model.xlsx": PLAIN_EXPORT,
    "etabs_assignments.xlsx": PLAIN_EXPORT,
    "etabs_shear_envelope.xlsx": {"11": beam(260), "12": beam(400)},
    "midas_whole_model.xlsx": PLAIN_EXPORT,
    "midas_other_direction.xlsx": {
        "11": beam(400, 900, 700, code=JSCE_2002),
        "12": beam(300, 900, 600, code=JSCE_2002),
    },
    "staad.xlsx": {"11": beam(-310, -300), "12": beam(220, 150)},
    "frameweb.pik": PLAIN_EXPORT,
    "etabs_two_shears.xlsx": {"11": hand.two_way_ratio(JSCE_2007, PILE, 700, 690)},
}
EXPECTED = pd.read_csv(CASES / "built" / "expected.csv", dtype={"id": str})


@pytest.mark.parametrize(("arguments", "name", "ratio"), EXPECTED[["arguments", "id", "ratio"]].to_numpy().tolist())
def test_it_gives_the_built_cases(arguments, name, ratio):
    (file,) = set(arguments.split()) & set(WORKED)
    assert WORKED[file][name] == pytest.approx(ratio, abs=1e-4)


def test_a_moment_that_may_be_a_magnitude_takes_the_weaker_face():
    assert hand.ratio(JSCE_2007, TWO_FACES, 220, Md=250, signed=False) == pytest.approx(1.1231, abs=1e-4)


def test_every_bar_counts_in_the_railway_example():
    layers = [(26220, 84), (12540, 179), (12540, 2321), *((573, depth) for depth in range(350, 2151, 300))]
    pier = Section(bw=3500, h=2500, d=2416, As=26220, other_bars=tuple(layers), fck=40, fy=490)
    assert hand.bending_capacity(pier) == pytest.approx(46257, abs=1)


def test_a_turned_column_has_the_other_faces_bars():
    turned = hand.turned(hand.column(replace(BEAM, Aw2=300), 500, 3, 5))
    assert (turned.bw, turned.h, turned.d, turned.As, turned.Aw) == (700, 400, 340, 2500, 300)
    assert turned.other_bars == ((2500, 60), (1000, 200))


def test_a_second_layer_moves_the_centroid():
    """The layers' centres are at 62.5 and 125."""
    assert hand.cover_to_centre(40, 10, 25, outer=4, inner=2) == pytest.approx((4 * 62.5 + 2 * 125) / 6)


@pytest.mark.parametrize(("theta", "demand"), [(45, 200), (-45, 400)])
def test_a_haunch_changes_the_demand(theta, demand):
    """Md/d is 100 kN."""
    assert beam(300, 0, -64, theta_t=theta) == pytest.approx(beam(demand))


@pytest.mark.parametrize(("Ab", "as_stirrups"), [(100, 2 * D13 + 50 * math.sqrt(2)), (2000, 4 * D13)])
def test_bent_up_bars_count_up_to_the_stirrups(Ab, as_stirrups):
    assert beam(300, Ab=Ab, sb=400) == pytest.approx(beam(300, Aw=as_stirrups))
