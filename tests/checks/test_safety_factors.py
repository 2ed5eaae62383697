"""A schedule's factors under a code that they were not meant for."""

import pandas as pd
import pytest
from pytest import approx

import sendan

# Under ec2-2004, VRd,c = 0.18/γc × 2 × ∛27 × 1000 × 200: 144 kN at γc = 1.5, and 166.154 kN at 1.3.
STRIP = {"id": "S", "bw": 1000, "d": 200, "As": 2000, "fck": 27}
SLAB = {"id": "S", "c1": 400, "c2": 400, "d": 200, "rho": 0.01, "fck": 27}
OWN = 'extends = "_section"\nfamily = "own"\n[checks.shear]\ndemand = "abs(Vd)"\ncapacity = "144 * kN"\n'


def check(code, member=STRIP, options=(), **cells):
    result = sendan.check(pd.DataFrame([member | cells]), code=code, **dict(options))
    return result.table["status"][0], [question.key for question in result.questions]


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.toml").write_text(f"format = 1\n{OWN}", encoding="utf-8")
    return tmp_path / "own.toml"


def test_another_familys_usual_factors_are_asked_about():
    assert check("ec2-2004", Vd=150, gamma_c=1.3) == ("NOT CHECKED", ["factors:gamma_c"])
    assert check("ec2-2004-punching", SLAB, Vd=550, gamma_c=1.3) == ("NOT CHECKED", ["factors:gamma_c"])


def test_so_are_any_that_come_with_a_factor_of_another_family():
    assert check("ec2-2004", Vd=150, gamma_c=1.2, gamma_bc=1.3) == ("NOT CHECKED", ["factors:gamma_c"])


def test_a_familys_own_choices_are_not():
    assert check("ec2-2004", Vd=150, gamma_c=1.2, gamma_s=1.0, gamma_i=1.0) == ("OK", [])
    assert check("jsce-punching", SLAB, Vd=640, gamma_c=1.2, gamma_s=1.0, gamma_bs=1.1) == ("OK", [])


def test_a_factor_on_the_force_that_the_code_does_not_read_is_asked_where_it_would_fail(own):
    assert check(own, Vd=130, gamma_i=1.2) == ("NOT CHECKED", ["unread:gamma_i"])
    assert check(own, Vd=130, options={"set": {"gamma_i": 1.2}}) == ("NOT CHECKED", ["unread:gamma_i"])
    assert check(own, Vd=130, gamma_i=1.2, options={"answer": {"unread:gamma_i": "unused"}}) == ("OK", [])
    assert check(own, Vd=119, gamma_i=1.2) == ("OK", [])
    assert check("jsce-punching", SLAB, Vd=600, beta=1.15) == ("NOT CHECKED", ["unread:beta"])


def test_a_familys_higher_factor_on_the_force_is_asked_about(own):
    strict = (
        own.read_text(encoding="utf-8").replace("abs(Vd)", "gamma_i * abs(Vd)") + "[steps.gamma_i]\ndefault = 1.2\n"
    )
    own.write_text(strict, encoding="utf-8")
    assert check(own, Vd=130, gamma_i=1.0, gamma_bc=1.3) == ("NOT CHECKED", ["factors:gamma_i"])


def test_a_formula_for_mean_strength_sets_every_factor_aside():
    assert check("niwa-1986", Vd=170, gamma_i=2, gamma_c=1.3) == ("OK", [])


def test_one_on_the_strength_counts_only_beyond_its_usual_value():
    assert check("ec2-2004", Vd=140, gamma_bc=1.3, gamma_bs=1.1) == ("OK", [])
    assert check("ec2-2004", Vd=125, gamma_bc=1.56) == ("NOT CHECKED", ["unread:gamma_bc"])
    assert check("ec2-2004", Vd=115, gamma_bc=1.56) == ("OK", [])


def test_in_a_comparison_an_answer_holds_only_for_the_code_that_asked():
    table, codes = pd.DataFrame([STRIP | {"Vd": 150, "gamma_c": 1.4, "gamma_bc": 1.3}]), ["jsce-2007", "ec2-2004"]
    asked = sendan.compare(table, codes)
    assert asked.table["status"][1] == "NOT CHECKED" and len(asked.questions) == 1
    # Vcd = 5^¼ × 0.2 × ∛(27/1.4) × 1000 × 200/1.3
    for word, capacity in (("default", 144), ("typed", 154.286)):
        answered = sendan.compare(table, codes, answer={"factors:gamma_c": word})
        assert list(answered.table["capacity [kN]"]) == approx([123.388, capacity], rel=1e-4)
