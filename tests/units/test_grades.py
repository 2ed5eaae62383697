"""Grades of steel and concrete, in a cell and in a sentence."""

import pytest
from pytest import approx

from sendan.units.grades import grades_in, read_concrete_grade, read_steel_grade


@pytest.mark.parametrize(
    ("texts", "strength"),
    [
        ("B500B|B 500 S|B500SD|BSt 500|BSt 500 S|FeE500|Fe500|Fe500D|S500|Grade 500|D500N|500N|500E|CA-50", 500),
        ("400W|400R|HRB400|HRB400E|CB400-V|SD400|Grade 400W", 400),
        ("Grade 60|Gr. 60|GR60|ASTM A615 Grade 60|A706 Gr 60|ASTM A615, Gr.60", 413.685),
        ("SD295A|ｓｄ２９５Ａ", 295),
        *(("B450C", 450), ("Fe 415", 415), ("HPB300", 300), ("SPR785", 785), ("SR235", 235), ("SD35", 343.233)),
        ("BSt 420/500|BJTS 420|BjTS 420B|S420", 420),
        ("K500C-T|B500SP|B500NC|A500NR|A500 NR SD|A500C|А500С", 500),
        ("steel|Fe 510|C30|500|Grade 6", None),
    ],
)
def test_steel(texts, strength):
    for text in texts.split("|"):
        assert read_steel_grade(text) == approx(strength, abs=1e-3), text


@pytest.mark.parametrize(
    ("texts", "strength"),
    [
        ("C32/40|RC32/40|M40|Rck 40|C40|Grade 40|N32", 32),
        ("C 25/30|HA-25/B/20/IIa|M30|Rck 30|C30", 25),
        ("C30/37|C30/37 XC3|C30/37, XC4, XF1|HA-30|H-30|Rck 37", 30),
        ("Fc24|Fc=24|Fc-24|24-8-25BB|普通24-12-20N|24-8-25", 24),
        *(("N40", 40), ("M35", 28), ("C70", 56.875)),
        ("LC30/33|M300|C1|SD345|30", None),
    ],
)
def test_concrete(texts, strength):
    for text in texts.split("|"):
        assert read_concrete_grade(text) == approx(strength), text


def found(text, **how):
    return [f"{material} {text[start:end]}" for start, end, material in grades_in(text, **how)]


@pytest.mark.parametrize(
    ("text", "grades"),
    [
        ("Béton C25/30 – Acier B500B", ["concrete C25/30", "steel B500B"]),
        ("Fc24、主筋 SD345、あばら筋 SD295A", ["concrete Fc24", "steel SD345", "steel SD295A"]),
        ("㎜ Ｆｃ２４主筋ＳＤ３４５とする", ["concrete Ｆｃ２４", "steel ＳＤ３４５"]),
        ("reinforcing ASTM A615 Grade 60.", ["steel ASTM A615 Grade 60"]),
        ("HA-25/B/20/IIa, B 500 S", ["concrete HA-25/B/20/IIa", "steel B 500 S"]),
        ("C30/37/B500B", ["concrete C30/37", "steel B500B"]),
        ("Grade 60 concrete", []),
    ],
)
def test_in_a_sentence(text, grades):
    assert found(text) == grades


@pytest.mark.parametrize("text", ["C1 C12 M2", "N12-200", "N20-200", "S-210", "HA8", "4HA20", "400W x 700D", "4C25"])
def test_names_and_bars_are_no_grades(text):
    assert found(text) == found(text, loosely=True) == []


@pytest.mark.parametrize("text", ["C30", "M30", "N40", "S500", "B500", "H-30", "HA20", "24-8-25", "500 N", "C12/13"])
def test_what_may_be_a_name_counts_only_loosely(text):
    assert (len(found(text)), len(found(text, loosely=True))) == (0, 1)


def test_a_beam_is_no_steel():
    assert found("B201 B201A") == found("B201 B201A", loosely=True) == []


def test_a_grade_of_either_material():
    assert found("Concrete: Grade 40, bars Grade 40", loosely=True) == ["concrete Grade 40", "steel Grade 40"]
