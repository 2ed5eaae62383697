"""Inclined steel, a tendon and a haunch help under one sign only."""

import numpy as np
import pytest
from pytest import approx

import sendan

BEAM = {"id": "G1", "bw": 400, "h": 700, "d": 640, "As": "4-D25", "Aw": "2-D13@200", "fck": 24, "fy": 345, "fwy": 345}
HELP = [{"alpha": 45}, {"Ab": "2-D25", "sb": 600, "alpha_b": 45}, {"Ped": 1000, "alpha_p": 8}, {"theta_c": 12}]


def ratios(more, *shears, code="jsce-2007", station="left"):
    rows = [BEAM | more | {"station": station, "case": f"C{i}", "Vd": Vd, "Md": 200} for i, Vd in enumerate(shears)]
    return sendan.check(rows, code).table["ratio"].to_numpy()


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", ["jsce-2007", "ec2-2004", "aci-318-19", "highway-2012"])
@pytest.mark.parametrize("more", HELP, ids=str)
def test_reversing_the_lesser_shear_never_helps(more, code):
    for Vd in np.random.default_rng(1).uniform(100, 390, 3):
        same, reversed_ = ratios(more, 400, Vd, code=code), ratios(more, 400, -Vd, code=code)
        assert reversed_[0] == approx(same[0], nan_ok=True)
        assert not reversed_[1] < same[1]


def test_inclined_stirrups_leave_the_concrete_alone_under_the_other_sign(tmp_path):
    # By hand Vcd is 107.6 kN.
    assert ratios(HELP[0], 400, -380)[1] == approx(380 / 107.6, rel=1e-3)
    rows = [BEAM | HELP[0] | {"station": "left", "Vd": Vd} for Vd in (400, -380)]
    sendan.check(rows).write(tmp_path)
    assert "count nothing under this sign" in (tmp_path / "book.html").read_text(encoding="utf-8")


def test_the_two_ends_of_a_member_are_two_sections():
    rows = [BEAM | HELP[0] | {"station": end, "Vd": Vd} for end, Vd in (("left", 400), ("right", -400))]
    first, second = sendan.check(rows).table["ratio"]
    assert first == second < 1


def test_shears_that_may_be_magnitudes_are_asked_about():
    rows = [BEAM | HELP[0] | {"station": "left", "case": f"C{Vd}", "Vd": Vd} for Vd in (400, 380, 50)]
    result = sendan.check(rows)
    assert list(result.table["status"]) == ["OK", "NOT CHECKED", "OK"]
    answered = sendan.check(rows, answer={result.questions[0].key: "signed"})
    assert set(answered.table["status"]) == {"OK"}
