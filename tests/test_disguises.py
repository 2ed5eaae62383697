"""Members with known ratios, disguised as real schedules, are never passed wrongly."""

from dataclasses import replace

import pandas as pd
import pytest
from disguises import hand
from disguises.hand import Section
from structuralcodes.codes import ec2_2004
from support import CASES

BEAM = Section(bw=400, h=700, d=640, As=2026.8, Aw=253.4, s=200, fck=24, fy=345, fwy=345)


@pytest.mark.parametrize("name", ["slab", "pier", "wall", "tie-2", "tie-3", "pile-1"])
def test_the_hand_calculation_gives_the_known_cases(name):
    given, expected = (
        pd.read_csv(CASES / file, index_col="id").rename(columns=lambda header: header.split()[0]).loc[name].dropna()
        for file in ("members.csv", "members_expected.csv")
    )
    section = Section(**given.drop(["code", "shape", "a", "Vd", "Nd", "Md"], errors="ignore"))
    arguments = given["code"], section, given.get("Nd", 0), given.get("Md", 0)
    found = vars(hand.jsce(*arguments)) | {"capacity": hand.capacity(*arguments)}
    expected = expected.drop("source").to_dict()
    assert {step: found[step] for step in expected} == pytest.approx(expected, rel=2e-3 if name == "slab" else 1e-4)


def test_the_hand_calculation_gives_a_known_ring_and_column():
    ring = Section(diameter=800, inner_diameter=580, dc=55, As=16 * 286.5, Aw=142.66, s=100, fck=40, fwy=345)
    assert hand.ratio(hand.JSCE_2007, ring, 400) == pytest.approx(1.2300, abs=1e-4)
    bars = ((4 * 506.7, 60), (2 * 506.7, 220), (2 * 506.7, 380))
    column = replace(BEAM, bw=600, h=600, d=540, fwy=295, other_bars=bars)
    assert hand.ratio(hand.JSCE_2007, column, 320, 900) == pytest.approx(0.9504, abs=1e-4)


@pytest.mark.parametrize("Nd", [-300, 0, 2000])
@pytest.mark.parametrize("Aw", [0, 60, 250, 600, 1500])
def test_the_hand_calculation_agrees_with_structuralcodes(Aw, Nd):
    bw, d, fck, Ac, fcd = 400, 640, 24, 400 * 700, 16
    best = ec2_2004.VRdc(fck, d, BEAM.As, bw, Nd * 1000, Ac, fcd)
    for theta in (21.8015 + i * 23.198 / 1000 for i in range(1001 if Aw else 0)):
        links = ec2_2004.VRds(Aw, 200, 0.9 * d, theta, 345)
        best = max(best, min(links, ec2_2004.VRdmax(bw, 0.9 * d, fck, theta, 0, Ac, fcd)))
    assert hand.ec2(replace(BEAM, Aw=Aw), Nd) == pytest.approx(best / 1000, rel=1e-3)
