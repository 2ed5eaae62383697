"""Members with known ratios, disguised as real schedules, are never passed wrongly."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import count, islice

import pandas as pd
import pytest
from disguises import DISGUISES, FATAL, Outcome, generate, hand, run
from disguises.hand import Section
from disguises.judging import judge
from disguises.saving import text_of
from structuralcodes.codes import ec2_2004
from support import CASES, slow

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


@cache
def mixed(seeds):
    return [generate(seed) for seed in range(seeds)]


def alone(name):
    """The first schedule that the disguise fits."""
    fitting = (schedule for seed in range(1000) if (schedule := generate(seed, [name])).disguises)
    return next(fitting)


@pytest.mark.parametrize("seeds", [3, slow(20)])
def test_a_seed_always_gives_the_same_schedule(seeds):
    for schedule in mixed(seeds):
        first, again = schedule.draft, generate(schedule.seed, schedule.disguises[::-1]).draft
        assert [text_of(first, sheet) for sheet in first.sheets] == [text_of(again, sheet) for sheet in again.sheets]


@pytest.mark.parametrize("seeds", [20, slow(150)])
def test_the_true_members_straddle_their_capacity(seeds):
    ratios = [ratio for schedule in mixed(seeds) for ratio in schedule.truth.values()]
    assert all(0.45 < ratio < 0.98 or 1.02 < ratio < 1.4 for ratio in ratios)
    assert 0.4 < sum(ratio > 1 for ratio in ratios) / len(ratios) < 0.6
    sections = [member.section for schedule in mixed(seeds) for member in schedule.draft.members]
    assert all(section.s < (section.d or section.diameter / 2) for section in sections)


@pytest.mark.parametrize("seeds", [5, slow(30)])
def test_with_no_disguise_every_member_is_right(seeds):
    assert {outcome for seed in range(seeds) for outcome in run(generate(seed, [])).outcomes.values()} == {
        Outcome.RIGHT
    }


def judged(schedule, member, rows, has_questions=False):
    """The outcome for some rows of status, ratio over the true one, and message. Another member is there too."""
    true = member.ratio(schedule.draft.code)
    other = next(each for each in schedule.draft.members if each is not member)
    rows = [(other.id, "OK", 0.5, ""), *((member.id, status, share * true, said) for status, share, said in rows)]
    table = pd.DataFrame(rows, columns=["id", "status", "ratio", "message"])
    return judge(schedule.draft, table, has_questions)[member.id]


def member_between(low, high, disguises=()):
    schedules = filter(lambda each: each.disguises == disguises, (generate(seed, disguises) for seed in count()))
    for schedule in islice(schedules, 100):
        for member in schedule.draft.members:
            if low < member.ratio(schedule.draft.code) < high:
                return schedule, member
    raise AssertionError("no such member")


@pytest.mark.parametrize(
    ("rows", "if_it_fails", "if_it_passes"),
    [
        ([("OK", 0.5, ""), ("NG", 1.004, "")], Outcome.RIGHT, Outcome.WRONG_NG),
        ([("NG", 1.006, ""), ("NOT CHECKED", float("nan"), "")], Outcome.SAME_VERDICT, Outcome.WRONG_NG),
        ([("OK", 1, "")], Outcome.WRONG_OK, Outcome.RIGHT),
        ([("OK", 0.5, ""), ("NOT CHECKED", float("nan"), "")], Outcome.ASKED, Outcome.ASKED),
        ([], Outcome.WRONG_OK, Outcome.LOST),
    ],
)
def test_a_member_is_judged_by_its_worst_row(rows, if_it_fails, if_it_passes):
    assert judged(*member_between(1, 2), rows) is if_it_fails
    assert judged(*member_between(0, 1), rows) is if_it_passes


def test_a_wrong_ng_with_a_question_is_counted_apart():
    assert judged(*member_between(0, 1), [("NG", 2, "")], has_questions=True) is Outcome.WRONG_NG_ASKED


@pytest.mark.parametrize(
    ("low", "high", "named", "outcome"),
    [(1, 1.1, True, Outcome.WARNED), (1, 1.1, False, Outcome.WRONG_OK), (1.2, 2, True, Outcome.WRONG_OK)],
)
def test_a_warning_excuses_only_what_its_column_caused(low, high, named, outcome):
    """The unexplained factor is from 1.1 to 1.2."""
    schedule, member = member_between(low, high, ("structure_factor_unexplained",))
    message = f"{schedule.draft.unexplained.name} was ignored" if named else "Detailing is NG"
    assert judged(schedule, member, [("OK", 0.7, message)]) is outcome


def fatal(trials):
    """See one with ``python benchmarks/misreadings.py --write FOLDER --seed SEED --only DISGUISE ...``."""
    return [(trial.seed, *trial.disguises) for trial in trials if any(map(trial.shows, FATAL))]


def share_right(trials):
    counts = Counter(outcome for trial in trials for outcome in trial.outcomes.values())
    return counts[Outcome.RIGHT] / counts.total()


@pytest.mark.sweep(20)
@pytest.mark.parametrize("name", DISGUISES)
def test_no_disguise_alone_gets_a_wrong_ok(name):
    assert fatal([run(alone(name))]) == []


@pytest.mark.parametrize("seeds", [20, slow(150)])
def test_mixed_disguises_get_no_wrong_ok_and_many_are_read(seeds):
    trials = [run(schedule) for schedule in mixed(seeds)]
    assert share_right(trials) >= 0.45
    assert share_right(trial for trial in trials if trial.harmless) >= 0.95
    assert fatal(trials) == []
