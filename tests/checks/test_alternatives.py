"""Envelopes and undecided faces: the least favourable alternative stands for its row, everywhere."""

import itertools

import numpy as np
import pytest
from built_members import D22, D25, GIRDER, built, loaded, run_of
from pytest import approx
from support import PILE, TIE, TIE_CAPACITY

from sendan.checks.compare.comparison import Comparison
from sendan.checks.run import Run
from sendan.checks.scoring.validation import Series, prepare
from sendan.checks.verdicts import NG, NOT_CHECKED, OK
from sendan.rules.loading.compose import load_code
from sendan.schedules.doubt import Reading, Weight
from sendan.schedules.doubts.section_doubts import by_block


def envelope(member, first, second):
    """A Max and a Min row, each with the other's forces beside its own."""
    return [
        member | own | {f"{name}_pair": value for name, value in other.items() if name != "Vd"} | {"pair_row": row}
        for own, other, row in ((first, second, 1), (second, first, 0))
    ]


def test_the_larger_shear_meets_the_tension():
    run = run_of(*envelope(TIE, {"Vd": 330, "Nd": 500}, {"Vd": -100, "Nd": -400}))
    assert list(run.ratio) == approx([330 / TIE_CAPACITY, 100 / TIE_CAPACITY], rel=1e-5)
    first, second = run.remarks.messages()
    assert ("Nd is the other row's" in first, "[1, Nd]" in first, "tried too" in second) == (True, True, True)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("code", ["jsce-2002", "jsce-2007", "ec2-2004"])
def test_every_combination_is_tried(code):
    rng = np.random.default_rng(1)
    for _ in range(4):
        Nd, Md = rng.uniform(-300, 600, 2), rng.choice([-250, 0, 80, 300], 2)
        member = GIRDER | {"dc_top": rng.uniform(50, 140), "As_top": rng.uniform(800, 4000), "Vd": 330, "theta_t": 3}
        run = run_of(*envelope(member, {"Nd": Nd[0], "Md": Md[0]}, {"Nd": Nd[1], "Md": Md[1]}), code=code)
        combinations = itertools.product(Nd, Md, ("top", "bottom"))
        rows = [{"Nd": N, "Md": M, "tension_face": face if M == 0 else None} for N, M, face in combinations]
        each = run_of(*(member | row for row in rows), code=code)
        assert list(run.ratio) == approx([each.ratio.max()] * 2)
        assert run.s_max[0] == approx(np.fmin.reduce(each.s_max), nan_ok=True)


def test_a_circles_second_shear_is_paired_too():
    run = run_of(*envelope(PILE, {"Vd": 420, "Vd2": 10}, {"Vd": 0, "Vd2": -560}))
    assert list(run.ratio) == approx([700 / 795.5737, 560 / 795.5737])


def test_s_max_holds_for_the_face_that_does_not_govern():
    """The top has less concrete capacity and governs, but the shallower bottom gains less from closer stirrups."""
    member = GIRDER | {"Md": None, "As_top": 2 * D22, "As_bottom": 8 * D25, "dc_bottom": 190, "Vd": 480}
    row, faces = built(member), [built(member, Md=Md) for Md in (-1, 1)]
    assert row["ratio"] == faces[0]["ratio"] > faces[1]["ratio"]
    assert row["s_max [mm]"] == approx(faces[1]["s_max [mm]"])
    assert row["s_max [mm]"] < faces[0]["s_max [mm]"]
    assert built(member, s=row["s_max [mm]"])["status"] == "OK"


def test_no_verdict_if_an_alternative_has_none():
    run = run_of(*envelope(TIE | {"fy": None}, {"Nd": 0}, {"Nd": -400}))
    assert list(run.status) == [NOT_CHECKED] * 2
    assert "fy" in run.remarks.messages()[0]


def test_detailing_that_fails_only_for_the_other_face_is_reported():
    member = GIRDER | {"Md": None, "As_top": 400, "dc_bottom": 150, "Aw": 400, "s": 290}
    row = built(member, As_bottom=6000)
    assert (row["As [mm2]"], row["status"], row["detailing"]) == (400, "OK", "NG")
    assert "other face" in row["message"]
    assert built(member, strict=True, As_bottom=6000)["status"] == "NG"


def test_another_reading_is_tried_under_both_faces():
    schedule, codes = loaded(GIRDER | {"Md": 250})
    assert Run(schedule, codes).status[0] == OK
    readings = Reading("signed"), Reading("magnitudes", values={"either_face": np.ones(1)})
    schedule.table.doubts += by_block(schedule.table, np.ones(1, bool), "Md", "bars", lambda *_: readings, Weight.OPEN)
    assert Run(schedule, codes).status[0] == NOT_CHECKED


def test_compare_and_validate_take_the_worse_face():
    schedule, _ = loaded(GIRDER | {"Md": None, "Vtest": 220}, GIRDER | {"Vtest": 220, "theta_c": 5})
    comparison = Comparison(schedule, [load_code("jsce-2007"), load_code("ec2-2004")], strict=False)
    before, after = comparison.runs
    assert (before.status[0], before.ratio[0]) == (NG, approx(1.1231, abs=1e-4))
    assert sum(share.share[0] for share in comparison.why[0]) == approx(after.capacity[0] - before.capacity[0])
    prepare(schedule, design=True)
    series = Series("tests", schedule, load_code("jsce-2007"), design=True)
    assert (series.ratio[0], series.parameters["pw"][0]) == approx((1.1231, 3 * D22 / 400 / 640), abs=1e-4)
    assert "haunch" in series.left_out[1]
