"""Numbers, units, bars and grades as people type them."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from sendan import SendanError
from sendan.units.bars import read_bars, read_stirrups
from sendan.units.numbers import decimal_marks, read_quantity
from sendan.units.registry import FORCE, LENGTH, MOMENT, STRESS
from sendan.units.spelling import read_unit

AREAS = {
    6: 31.67,
    10: 71.33,
    13: 126.7,
    16: 198.6,
    19: 286.5,
    22: 387.1,
    25: 506.7,
    29: 642.4,
    32: 794.2,
    35: 956.6,
    38: 1140,
    41: 1340,
    51: 2027,
}
FORCES = {
    "N": 1,
    "kN": 1e3,
    "MN": 1e6,
    "kgf": 9.80665,
    "kg": 9.80665,
    "tf": 9806.65,
    "t": 9806.65,
    "tonf": 9806.65,
    "kip": 4448.2216152605,
}
LENGTHS = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}


def wide(text):
    return "".join(chr(ord(c) + 0xFEE0) if "!" <= c <= "~" else c for c in text)


WIDTHS = st.sampled_from([str, wide])
CASES = st.sampled_from([str, str.lower, str.upper])


@given(
    st.integers(0, 10**10),
    st.integers(0, 4),
    st.sampled_from(["", "-", "−", "▲", "△"]),
    st.sampled_from([",.", " .", ".,", " ,", "'."]),
    st.booleans(),
    WIDTHS,
)
def test_numbers_in_any_convention(digits, places, minus, marks, grouped, width):
    number = digits / 10**places
    text = f"{number:{',' * grouped}.{places}f}".translate(str.maketrans(",.", marks))
    found = read_quantity(width(f" {minus}{text} "), "point" if marks[1] == "." else "comma")
    assert found == (approx(-number if minus else number), None)


@given(st.text())
def test_any_text_is_a_finite_number_or_nothing(text):
    found = read_quantity(text)
    assert found is None or math.isfinite(found[0])


@pytest.mark.parametrize(
    "text",
    ["nan", "inf", "1e999", "1-2", "1/2", "1.2.3", "1,2,3", "12 34", "--1", "1_000", "400x700", "±400", "1e", "."],
)
def test_what_is_not_a_number(text):
    assert read_quantity(text) is None


def test_a_number_with_two_readings():
    assert decimal_marks(["1,150", "400"]) == set()
    assert decimal_marks(["1,150", "0,640"]) == {"comma"}
    assert decimal_marks(["1,150", "2569.6"]) == {"point"}
    with pytest.raises(SendanError, match="--decimal"):
        read_quantity("1,150", "either")


@given(
    st.sampled_from(list(FORCES)),
    st.sampled_from(list(LENGTHS)),
    st.sampled_from(["", "-", "・", "·", "*", ".", " ", "･"]),
    st.sampled_from(["2", "²", "^2", "**2"]),
    CASES,
    WIDTHS,
)
def test_compound_units(force, length, joint, squared, case, width):
    moment, stress = (read_unit(width(case(text))) for text in (force + joint + length, f"{force}/{length}{squared}"))
    assert (moment.dimension, moment.factor) == (MOMENT, approx(FORCES[force] * LENGTHS[length]))
    assert (stress.dimension, stress.factor) == (STRESS, approx(FORCES[force] / LENGTHS[length] ** 2))


@pytest.mark.parametrize(
    ("text", "dimension", "factor"),
    [
        ("N/㎟", STRESS, 1),
        ("Mpa", STRESS, 1),
        ("ksi", STRESS, 6.894757),
        ("KN", FORCE, 1e3),
        ("㎝", LENGTH, 10),
        ("㎏/㎠", STRESS, 0.0980665),
    ],
)
def test_single_units(text, dimension, factor):
    assert (read_unit(text).dimension, read_unit(text).factor) == (dimension, approx(factor))


@given(st.text())
def test_any_text_is_a_unit_or_nothing(text):
    assert read_unit(text) is None or read_unit(text).factor > 0


@given(
    st.integers(1, 40),
    st.sampled_from(list(AREAS)),
    st.integers(50, 600),
    st.sampled_from(["{n}-D{d}", "D{d}-{n}", "{n}D{d}", "D{d} {n}本", "{n}本-D{d}", "{n} x D{d}", "D{d}×{n}"]),
    st.sampled_from(["", "@{s}", " @ {s}", "ctc{s}"]),
    CASES,
    WIDTHS,
)
def test_bars(n, d, s, form, pitch, case, width):
    (bars,) = read_bars(width(case((form + pitch).format(n=n, d=d, s=s))))
    assert (bars.count, bars.area, bars.pitch) == (n, AREAS[d], s if pitch else None)


@pytest.mark.parametrize(
    ("text", "area", "pitch"),
    [
        ("D32-6.67", 6.67 * 794.2, None),
        ("4-D25+2-D22", 4 * 506.7 + 2 * 387.1, None),
        ("D13ctc150", 2 * 126.7, 150),
        ("D16 4本 @100", 4 * 198.6, 100),
        ("D22-5組@150", 10 * 387.1, 150),
        ("4φ20", 400 * math.pi, None),
        ("2-9φ@20cm", 40.5 * math.pi, 200),
        ("2H10 @ 200 c/c", 50 * math.pi, 200),
        ("Ø8/150", 32 * math.pi, 150),
        ('#4@6"', 2 * 0.2 * 645.16, 152.4),
        ("□-D10@100", 2 * 71.33, 100),
    ],
)
def test_each_notation(text, area, pitch):
    groups = read_stirrups(text)
    assert (sum(bars.area * (bars.count or 2) for bars in groups), groups[0].pitch) == approx((area, pitch))


@given(st.text("D0123456789-@+φ本組 .x", max_size=12))
def test_any_text_is_bars_or_nothing_or_a_clear_error(text):
    try:
        assert all(bars.area > 0 for bars in read_bars(text) or ())
    except SendanError as error:
        assert "JIS" in str(error) or "@" in str(error) or "layers" in str(error)


@pytest.mark.parametrize("text", ["D21@200", "D13-200", "2-D13@100+2-D10@200"])
def test_stirrups_that_cannot_be_meant(text):
    with pytest.raises(SendanError):
        read_stirrups(text)
