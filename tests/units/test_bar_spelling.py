"""The words round bars, links counted by name, sizes in turn and grids. Areas are from bar tables."""

import pytest
from pytest import approx

from sendan.units.bars import read_bars, read_stirrups


def each(*cases):
    return [(text, *rest) for texts, *rest in cases for text in texts.split("|")]


@pytest.mark.parametrize(
    ("text", "area", "legs", "pitch"),
    each(
        ("Ø12 s150|Ø12s150|Ø12 k150|Ø12a150", 113.1, None, 150),
        ("Ø8 cc150|Est. Ø8 c/15|Ø8 c150|8 mm s150", 50.27, None, 150),
        ("#8 co 20 cm|#8co20|Ø8 à 200|Ø8 h.o.h. 200|Ø8 a/ 20|Ø8//0.20|Ø8 шаг 200|bgls Ø8-200", 50.27, None, 200),
        ("E#3", 70.97, None, None),
        ('E#3 @ 20|Ø3/8" @ 0.20|Est. #3 c/20', 70.97, None, 200),
        ("H10 links @ 200|T10-200 c/c|H10 links at 200 crs", 78.54, None, 200),
        ("2-legged 8 mm @ 150|8φ 2L @ 150|1eØ8 c/15|1 cadre HA8 e=15", 50.27, 2, 150),
        ("D13@200 (2肢)", 126.7, 2, 200),
        ("2-9φ", 63.62, 2, None),
        ("1 cadre HA6", 28.27, 2, None),
        ("2 cadres HA8|2 cercos Ø8|2eØ8|doppia staffa Ø8|1 cadre + 1 étrier HA8|2 Bü Ø8", 50.27, 4, None),
        ("Ø8/15 doppia staffa|estribo doble Ø8 c/15|2 cadres HA8 st=15", 50.27, 4, 150),
        ("1 cadre + 1 épingle HA8|cadre HA8 + épingle HA8|1 cadre HA8 + 1 épingle", 50.27, 3, None),
        ("1 cadre HA8 + 1 épingle e=20|1 cadre + 1 épingle HA8 e=20", 50.27, 3, 200),
        ("D19×6|D19x6|D19*6", 286.5, 6, None),
        ("D13・D16@200|D13,D16@200|D13D16@200|D13/D16@200 交互|D13+D16@200(交互)|D13D16-200", 162.65, None, 200),
    ),
)
def test_stirrups(text, area, legs, pitch):
    found = read_stirrups(text)
    assert [bars.area for bars in found] == approx([area] * len(found), rel=1e-3)
    assert (sum(bars.count or 0 for bars in found) or None) == legs
    assert max(bars.pitch or 0 for bars in found) == approx(pitch or 0)


@pytest.mark.parametrize(
    ("text", "area", "count", "pitch"),
    each(
        ("3 Vs #6|3 N°6", 283.9, 3, None),
        ('3 var. #5|3Ø5/8"|3 varillas de 5/8"', 200, 3, None),
        ("4 bars H20|4 H20 bars|4 barras de 20 mm|n°4 Ø20|4 szt. #20", 314.2, 4, None),
        ("10 - #11", 1006, 10, None),
        ("D19×6", 286.5, 6, None),
        ("D16×4本/m|D16-4本/m", 198.6, None, 250),
        ("5HA12/ml", 113.1, None, 200),
    ),
)
def test_main_bars(text, area, count, pitch):
    (bars,) = read_bars(text)
    assert (bars.area, bars.count, bars.pitch) == (approx(area, rel=1e-3), count, pitch)


@pytest.mark.parametrize(
    "text",
    [
        "12 estribos Ø8 c/15",
        "15E#3@10",
        "5Ø8/m",
        "Ø8@100x5",
        "Ø8@15x20",
        "2-D13@400x200",
        "Ø8 A240",
        "Ø8 S500",
        "4Ø20 C30",
    ],
)
def test_what_may_be_less_steel_is_refused(text):
    assert read_stirrups(text) is None
