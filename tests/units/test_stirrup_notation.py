"""Stirrups that Sendan writes are read back as the same stirrups."""

import random

import pytest

from sendan.units.bar_families import bar_of, family_named, family_names, family_of_bar, find_bar, usual_spacings
from sendan.units.bars import read_stirrups
from sendan.units.stirrup_notation import Arrangement, notation_of, plain_notation

# A cell, its spacing in mm, and the next size of its family with four legs at another spacing.
WRITTEN = [
    ("2-D13@200", 200, 150, "4-D16@150"),
    ("D13@200", 200, 150, "4-D16@150"),
    ("D13-1組@200", 200, 150, "D16-2組@150"),
    ("D10-2本@200", 200, 125, "D13-4本@125"),
    ("□-D10@200", 200, 125, "4-D13@125"),
    ('#3@8"', 203.2, 152.4, '4-#4@6"'),
    ("2 legs No. 4 at 10 in. o.c.", 254, 101.6, "4 legs No. 5 at 4 in. o.c."),
    ("H8@300", 300, 175, "4-H10@175"),
    ("2T10@200 c/c", 200, 175, "4T12@175 c/c"),
    ("2Ø8/15", 150, 125, "4Ø10/12.5"),
    ("2-9φ@200", 200, 100, "4-13φ@100"),
    ("N12@200", 200, 100, "4-N16@100"),
    ("2-10M@300", 300, 250, "4-15M@250"),
    ("2-D8@100", 100, 200, "4-D10@200"),
    ("2 legs 8mm @ 150 c/c", 150, 200, "4 legs 10mm @ 200 c/c"),
    ("2-U9@100", 100, 200, "4-U10.7@200"),
]


@pytest.mark.parametrize(("typed", "spacing", "new_spacing", "expected"), WRITTEN)
def test_other_stirrups_keep_the_family_and_the_notation(typed, spacing, new_spacing, expected):
    own = find_bar(typed)[0]
    larger = next(bar for bar in family_of_bar(own).bars if bar.size > own.size)
    assert notation_of(typed, spacing).write(Arrangement(larger, 4, new_spacing)) == expected


def test_a_dash_before_the_spacing_is_kept():
    assert notation_of("H8-300", 300).write(Arrangement(bar_of("H{}", 10), 2, 175)) == "H10-175"


@pytest.mark.parametrize("name", family_names())
def test_every_size_of_a_family_is_a_bar(name):
    family = family_named(name)
    assert [bar.size for bar in family.bars] == list(family.sizes)


def test_whatever_is_written_reads_back():
    rng = random.Random(1)
    notations = [notation_of(typed, spacing) for typed, spacing, *_ in WRITTEN]
    notations += map(plain_notation, ("mm", "cm", "m", "inch"))
    bars = [bar for name in family_names() for bar in family_named(name).bars]
    for _ in range(600):
        stirrups = Arrangement(rng.choice(bars), rng.randint(1, 6), rng.choice(usual_spacings(rng.random() < 0.3)))
        text = rng.choice(notations).write(stirrups)
        (read,) = read_stirrups(text)
        assert (read.area * (read.count or 2), read.pitch) == pytest.approx((stirrups.area, stirrups.spacing)), text
