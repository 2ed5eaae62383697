"""Inclined steel, a tendon and a haunch help under one sign only."""

import numpy as np
import pytest
from pytest import approx

import sendan

BEAM = {"id": "G1", "bw": 400, "h": 700, "d": 640, "As": "4-D25", "Aw": "2-D13@200", "fck": 24, "fy": 345, "fwy": 345}
HELP = [{"alpha": 45}, {"Ab": "2-D25", "sb": 600, "alpha_b": 45}, {"Ped": 1000, "alpha_p": 8}, {"theta_c": 12}]


def ratios(more, *shears, code="jsce-2007", station="left"):
    rows = [BEAM | more | {"station": station, "case": f"C{i}", "Vd": Vd, "Md": 200} for i, Vd in enumerate(shears)]
    signed = {"shear_sizes:Vd": "signed", "slope_sizes:Vd": "signed"}
    return sendan.check(rows, code, answer=signed).table["ratio"].to_numpy()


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


@pytest.mark.parametrize("code", ["ec2-2004", "aci-318-19", "highway-2012"])
def test_a_tendon_adds_to_the_other_sign_under_a_code_that_does_not_count_it(code):
    first, second = ratios({"Ped": 1000, "alpha_p": 6}, 110, -100, code=code)
    assert second / first == approx((100 + 104.53) / 110, rel=1e-4)  # 1000·sin 6°


def test_a_tendon_that_outweighs_the_shear_fails_the_other_way():
    row = sendan.check([BEAM | {"Ped": 3000, "alpha_p": 12, "Vd": 50}]).table.iloc[0]
    assert (row["status"], row["governing"]) == ("NG", "tendon_reversal")


def test_a_station_is_one_place_however_its_number_is_typed():
    rows = [BEAM | HELP[0] | {"station": station, "Vd": Vd} for station, Vd in (("1", 370), ("1.0", -360))]
    assert list(sendan.check(rows).table["status"]) == ["OK", "NG"]


def test_a_haunch_does_not_help_both_signs_where_the_largest_shear_has_no_moment():
    rows = [BEAM | HELP[3] | {"station": 1, "Vd": Vd, "Md": Md} for Vd, Md in ((320, 0), (310, 300), (300, -300))]
    assert sendan.check(rows).table["status"][2] == "NG"
