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
        *(
            (text, circle(8), None, 200)
            for text in (
                *("Ø8 c/200", "Ø8/20", "Ø8/20cm", "eØ8c/20"),
                *("cØ8 a 20", "Ø8 c/0.20", "Ø8 c/0,20", "Ø8@.20", "HA8 e=20"),
            )
        ),
        *((text, circle(8), None, 200) for text in ("cad. HA8 esp. 20", "A8@200", "D8@200", "8mm @ 200mm", "fi8/20")),
        *(
            (text, circle(8), 2, 150)
            for text in (
                *("Bü Ø8/15 2-schnittig", "Ø8/15 zweischnittig", "Ø8/150 2 bracci", "Ø8 c/15 (2 ramas)", "φ8@150(2)"),
                *("2 ramas Ø8 c/15", "2L-8 dia @ 150 c/c", "8mm 2L @ 150", "8 dia 2 legs @ 150", "2L-8mm@150"),
            )
        ),
        *(
            (text, D13, 2, 250)
            for text in ("D13@250 2本", "D13@250 (2本)", "D13-2本-ctc250", "D13×2本@250", "2-K13@250")
        ),
        ("T10@150 c/c 4 legs", circle(10), 4, 150),
        ("2脚D 13@150", D13, 2, 150),
        ("φ9 - 2本", circle(9), 2, None),
        ("φ8@200(4)", circle(8), 4, 200),
        ("H10-200 (2 legs)", circle(10), 2, 200),
        ("2 legs H10 @ 200 c/c", circle(10), 2, 200),
        ("10M @ 250", 100, None, 250),
        ("RB9@150", circle(9), None, 150),
        ("4-U12.6@100", 125, 4, 100),
        ("D10・D13@200", 99.015, None, 200),
        ('#4 @ 8" (4 legs)', 129.032, 4, 203.2),
        ('(2) #4 @ 6"', 129.032, 2, 152.4),
        ('#4 @ 4 1/2" o.c.', 129.032, None, 114.3),
        ("#4@12", 129.032, None, 304.8),
        ("#4@150", 129.032, None, 150),
        ('Ø3/8"@0.20', 70.9676, None, 200),
        ("2L-#12 @ 150", circle(12), 2, 150),
    ],
)
def test_stirrups(text, area, legs, pitch, case):
    (bars,) = read_stirrups(case(text))
    assert (bars.area, bars.count, bars.pitch) == (approx(area), legs, pitch and approx(pitch))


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
        *((text, 509.6764, 4, None, 0) for text in ("(4) #8", "(4)-#8", "4 #8", "4 No. 8", "4-#8 CONT.")),
        *(
            (text, circle(20), 4, None, 0)
            for text in (
                *("4 nos 20 mm", "4 No. 20mm", "4 nos 20", "4 ø 20", "4d20"),
                *("4fi20", "4-DB20", "4C20", "4-#20", "4-20 dia", "4x20mm"),
            )
        ),
        *((text, 387.1, 4, None, 0) for text in ("4HD22", "4-SHD22", "4-UHD22")),
        ("4-25M", 500, 4, None, 0),
        ("D29×8本", 642.4, 8, None, 0),
        ("D22 ctc125", 387.1, None, 125, 0),
        ("H16@150 B1", circle(16), None, 150, 0),
        ('#5 @ 12" O.C. E.F.', 199.9996, None, approx(304.8), 0),
        ("6-D25 (4+2)", D25, 6, None, 2),
        ("6C25 4/2", circle(25), 6, None, 2),
        ("6C25 2/4", circle(25), 6, None, 2),
    ],
)
def test_main_bars(text, area, count, pitch, inner):
    (bars,) = read_bars(text)
    assert (bars.area, bars.count, bars.pitch, bars.inner) == (approx(area), count, pitch, inner)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "B1",
            "Y3",
            "N2",
            "S1",
            "C25",
            "C25/30",
            "A10",
            "20 mm",
            "U13@100",
            "2x4φ20",
            "D19@125(2段)",
            "4-D25+2-D22(2段)",
            "2-D25(2段目)",
        ),
        *("20T12-200 B1", "20T12-03-200 B1", "T12-20 B1", "8T20 T&B", "T12-200 B1+T10-200 B2", "4T20-03"),
        *("6-D25 (4+3)", "D13@200(3)", '#4: REST @10", 8@6"', "D10・D13", "40M"),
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


@pytest.mark.parametrize("text", ["3-16φ+2-12φ", "3-16mm + 2-12mm", "3-16mm + 2T12", "(3) Ø16 + (2) Ø12"])
def test_two_sizes(text):
    assert sum(bars.area * bars.count for bars in read_bars(text)) == approx(829.38, abs=0.01)


def test_a_schedule_in_these_notations():
    folder = CASES / "built"
    expected = pd.read_csv(folder / "expected.csv").query("arguments == 'notations.csv'")
    table = sendan.check(folder / "notations.csv").table
    assert list(table["id"]) == list(expected["id"])
    assert list(table["ratio"]) == approx(list(expected["ratio"]), rel=0.005)
