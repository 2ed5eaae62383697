"""A column with bars all round under two shears."""

import math

import numpy as np
import pytest
from built_members import COLUMN, D13, D22, D25, GIRDER, by_bisection
from pytest import approx
from support import CODES
from two_ways import run_both_ways

from sendan.checks.result_table import results_table
from sendan.rules.loading.compose import load_code
from sendan.rules.pruning import narrowed
from sendan.rules.second_direction.two_directions import with_second_direction

OBLONG = COLUMN | {"bw": 500, "h": 800, "As_total": 14 * D25, "bar_count": 14, "bars_b": 3, "bars_h": 6, "Md": 300}


def both_ways(member, code="jsce-2007", strict=False, **changes):
    return results_table(run_both_ways(member | changes, code=code, strict=strict)).iloc[0]


def test_the_column_of_the_cases():
    """C1 and C2 of cases/built/column_two_ways.csv."""
    row = both_ways(COLUMN, Nd=0, Vd=250, Vd2=200)
    assert (row["status"], row["ratio"]) == ("NG", approx(1.1002, abs=1e-4))
    assert both_ways(COLUMN, Vd2=0)["ratio"] == approx(0.9504, abs=1e-4)


@pytest.mark.sweep(4)
@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("Nd", [900, -300])
def test_it_does_not_matter_which_way_round_a_column_is_typed(code, Nd):
    first = {"fwy": 345, "Nd": Nd, "Vd": 260, "Md": 300, "Vd2": -170, "Md2": 120, "Aw2": 4 * D13}
    second = {"Nd": Nd, "Vd2": 260, "Md2": 300, "Vd": -170, "Md": 120, "Aw": 4 * D13, "Aw2": 2 * D13}
    second |= {"fwy": 345, "bw": 800, "h": 500, "bars_b": 6, "bars_h": 3}
    one_way, other_way = both_ways(OBLONG, code, **first), both_ways(OBLONG, code, **second)
    assert one_way["ratio"] == approx(other_way["ratio"], rel=1e-9)
    assert one_way["ratio.2"] == approx(both_ways(OBLONG, code, **second | {"Vd2": 0})["ratio"], rel=1e-9)


def test_the_second_direction_has_its_own_faces_and_every_bar_in_Mu():
    row = both_ways(OBLONG, Vd2=100, Mu=900)
    assert row["As.2 [mm2]"] == approx(6 * D25)
    assert row["Mu.2 [kN*m]"] == approx(by_bisection(800, [(60, 6 * D25), (250, 2 * D25), (440, 6 * D25)]), rel=1e-5)


def test_the_cover_is_the_same_both_ways():
    row = both_ways(OBLONG, Vd2=100, dc=None, cover=40, link_diameter=12.7, bar_diameter=25.4)
    assert row["d.2 [mm]"] == approx(500 - 40 - 12.7 - 12.7)


@pytest.mark.parametrize("s", [200, None])
def test_stirrups_given_as_a_ratio_are_the_same_stirrups(s):
    as_ratio = both_ways(OBLONG, Vd2=100, Aw=None, s=s, rho_w=2 * D13 / (500 * 200))
    assert as_ratio["ratio"] == approx(both_ways(OBLONG, Vd2=100)["ratio"])


@pytest.mark.parametrize("first_only", [{"theta_c": 8}, {"Ab": 1000, "sb": 400, "alpha_b": 45}, {"As": 6000}])
def test_a_haunch_bent_up_bars_and_typed_steel_serve_the_first_direction(first_only):
    changed, plain = both_ways(OBLONG, Vd2=100, **first_only), both_ways(OBLONG, Vd2=100)
    assert changed["ratio.1"] < plain["ratio.1"]
    assert changed["ratio.2"] == plain["ratio.2"]


def test_an_envelopes_other_second_shear_counts():
    row = both_ways(COLUMN, Nd=0, Vd=250, Vd2=0, Vd2_pair=-200, pair_row=0)
    assert row["ratio"] == approx(1.1002, abs=1e-4)


def test_detailing_is_checked_in_both_directions():
    row = both_ways(OBLONG, strict=True, Vd=50, Vd2=50, s=250)  # 253.4/(800 × 250) is below 0.15%
    assert row["status"] == "NG"
    assert "Minimum stirrup ratio, second direction" in row["message"]


def test_a_beam_is_turned_only_when_that_is_asked_for():
    assert both_ways(GIRDER, Vd2=50)["ratio"] == both_ways(GIRDER)["ratio"]
    row = both_ways(GIRDER, Vd2=50, turned=1, bar_diameter_top=22.2, bar_diameter_bottom=25.4)
    assert row["As.turned [mm2]"] == approx(D22 + D25, rel=1e-3)


def test_a_users_change_to_the_steel_is_made_once(pack):
    row = both_ways(GIRDER, pack('[steps.As]\nvalue = "2 * As"'), Vd2=50, turned=1, As=2400)
    assert row["As.2 [mm2]"] == approx(2 * 2400 / 8)


def test_a_users_own_base_is_turned(pack):
    code = pack('[checks.v]\ndemand = "abs(Vd)"\ncapacity = "0.5 * MPa * bw * d + 20 * MPa * As"', base="")
    ratios = np.array([100e3 / (0.5 * 500 * 740 + 60 * D25), 80e3 / (0.5 * 800 * 440 + 120 * D25)])
    assert both_ways(OBLONG, code, d=740, Vd=100, Vd2=80)["ratio"] == approx(math.hypot(*ratios))


def test_a_schedule_that_turns_no_section_pays_for_no_step():
    code = load_code("jsce-2007+tamura-1995")
    plain, turning = (narrowed(each, ["Vd2", "Md2"]) for each in (code, with_second_direction(code)))
    assert (turning.steps, turning.checks, turning.remarks) == (plain.steps, plain.checks, plain.remarks)
