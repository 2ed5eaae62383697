"""Bars as the drawings of several countries write them."""

import math

import pandas as pd
import pytest
from pytest import approx
from support import CASES

import sendan
from sendan import SendanError
from sendan.units.bars import read_bars, read_stirrups

D13, D25 = 126.7, 506.7


def circle(diameter):
    return math.pi * diameter**2 / 4


@pytest.mark.parametrize("case", [str, str.lower])
@pytest.mark.parametrize(
    ("text", "area", "legs", "pitch"),
    [
        ("2L-T10-150", circle(10), 2, 150),
        ("4L T10 @150", circle(10), 4, 150),
        ("2-D13-200", D13, 2, 200),
        ("R8@200", circle(8), None, 200),
        ("R8-200 c/c", circle(8), None, 200),
        ("R8-20cm", circle(8), None, 200),
        ("N12@200", circle(12), None, 200),
        ("2-S13@100", D13, 2, 100),
        ("□-D13@200", D13, 2, 200),
        ("□-4-D13@200", D13, 4, 200),
        ("○-D13@200", D13, None, 200),
        ("日-D13@200", D13, 3, 200),
        ("田D13-200", D13, 3, 200),
        ("目－Ｄ１３－＠１００", D13, 4, 100),
        ("D13@300 (2 legs)", D13, 2, 300),
        ("D13-300, 4 legs", D13, 4, 300),
        ("D13 4 legs", D13, 4, None),
        ("D13-4 legs", D13, 4, None),
        ("2 legs T10 @ 150", circle(10), 2, 150),
        ("STP D13@300", D13, None, 300),
        ("STP.D13-300", D13, None, 300),
        ("スターラップ 日-D13@300", D13, 3, 300),
        ("2x2φ10/150", circle(10), 4, 150),
        ("10mm dia @ 150 c/c", circle(10), None, 150),
        ("2-legged 8 mm dia stirrups at 150 mm c/c", circle(8), 2, 150),
    ],
)
def test_stirrups(text, area, legs, pitch, case):
    (bars,) = read_stirrups(case(text))
    assert (bars.area, bars.count, bars.pitch) == (approx(area), legs, pitch)


@pytest.mark.parametrize(
    ("text", "area", "count", "pitch", "inner"),
    [
        ("3HA20", circle(20), 3, None, 0),
        ("3 HA 20", circle(20), 3, None, 0),
        ("4Y20", circle(20), 4, None, 0),
        ("4B25", circle(25), 4, None, 0),
        ("4-20mm dia", circle(20), 4, None, 0),
        ("4/2-D25", D25, 6, None, 2),
        ("4+2-D25", D25, 6, None, 2),
        ("4/2-D25(2段)", D25, 6, None, 2),
        ("6-D25（２段）", D25, 6, None, 3),
        ("5-D25 in two layers", D25, 5, None, 2),
        ("6-D25(1段)", D25, 6, None, 0),
        ("T12-200 B1", circle(12), None, 200, 0),
        ("T12@200 (EF)", circle(12), None, 200, 0),
        ("4T20 TOP", circle(20), 4, None, 0),
        ("D25-250", D25, 250, None, 0),
        ("D25 100本", D25, 100, None, 0),
    ],
)
def test_main_bars(text, area, count, pitch, inner):
    (bars,) = read_bars(text)
    assert (bars.area, bars.count, bars.pitch, bars.inner) == (approx(area), count, pitch, inner)


@pytest.mark.parametrize(
    "text",
    [
        *("B1", "Y3", "N2", "S1", "K13@100", "U13@100", "2x4φ20", "D19@125(2段)", "4-D25+2-D22(2段)", "2-D25(2段目)"),
        *("20T12-200 B1", "20T12-03-200 B1", "T12-20 B1", "8T20 T&B", "T12-200 B1+T10-200 B2", "4T20-03"),
    ],
)
def test_what_is_unclear_is_not_read(text):
    assert read_bars(text) is None


@pytest.mark.parametrize("text", ["T12-200 B1", "4/2-D13", "4/2-D13@200"])
def test_main_bars_are_no_stirrups(text):
    assert read_stirrups(text) is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("4/2/2-D25", "three or more layers"),
        ("8-D25(3段)", "three or more layers"),
        ("8-D25 (three layers)", "three or more layers"),
        ("日-4-D13@200", "two different numbers"),
        ("2-D13@200 (4 legs)", "two different numbers"),
        *((text, "or a spacing") for text in ("D16-250+D13-250", "D16 250", "16φ-250", "D16*125", "STP D13-20")),
    ],
)
def test_refusals_say_why(text, reason):
    with pytest.raises(SendanError, match=reason):
        read_bars(text)


def test_a_schedule_in_these_notations():
    folder = CASES / "built"
    expected = pd.read_csv(folder / "expected.csv").query("arguments == 'notations.csv'")
    table = sendan.check(folder / "notations.csv").table
    assert list(table["id"]) == list(expected["id"])
    assert list(table["ratio"]) == approx(list(expected["ratio"]), rel=0.005)
