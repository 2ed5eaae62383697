"""Cells whose meaning turns on their column or their table."""

import csv
import math

import pytest
from pytest import approx

import sendan

INCH = 25.4
BEAM = {"bw": 400, "h": 700, "d": 640, "As": 2570, "fck": 30, "fy": 345, "fwy": 345, "Aw": "2-D13@200", "Vd": 100}


@pytest.fixture
def check(tmp_path):
    """Checks a beam with some columns changed. None drops a column, and a list makes several rows."""

    def run(changes, **options):
        columns = {name: cell for name, cell in (BEAM | changes).items() if cell is not None}
        n = max(len(cell) if isinstance(cell, list) else 1 for cell in columns.values())
        rows = [[f"G{i}", *(c[i] if isinstance(c, list) else c for c in columns.values())] for i in range(n)]
        with (tmp_path / "s.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([["id", *columns], *rows])
        return sendan.check(tmp_path / "s.csv", **options).table

    return run


def assert_same(check, typed, plain, **options):
    assert check(typed, **options)["ratio"][0] == approx(check(plain)["ratio"][0], rel=1e-4)


def circle(diameter):
    return math.pi * diameter**2 / 4


@pytest.mark.parametrize(
    "size", ["40x70 cm", "40/70 cm", "400/700", "400 x 700 mm", "B400×D700", "400W x 700D", "700D x 400W", "D700×B400"]
)
def test_sizes(check, size):
    rest = {"d": None, "dc": 60}
    assert_same(check, {"bw": None, "h": None, "b x h": size} | rest, rest)


@pytest.mark.parametrize("size", ['18" x 30"', '18 x 30"', "1'-6\" x 2'-6\""])
def test_sizes_in_inches(check, size):
    rest = {"d": None, "dc": 60}
    assert_same(check, {"bw": None, "h": None, "b x h": size} | rest, {"bw": 457.2, "h": 762} | rest)


def test_labels_under_their_own_fields(check):
    assert_same(check, {"bw": "B=400", "h": "t=700", "d": "d=640", "fy": "500N"}, {"fy": 500})
    assert check({"d": "t=640"})["status"][0] == "NOT CHECKED"


IN_CM = {"bw": None, "h": None, "d": None, "b (cm)": 40, "h (cm)": 70, "d (cm)": 64}
NO_4 = 0.2 * INCH**2


@pytest.mark.parametrize(
    ("text", "leg", "s"),
    [
        ('#4: 1@2", 8@6", REST @10"', NO_4, 6 * INCH),
        ("#4: 1@2,8@6,BAL@10", NO_4, 6 * INCH),
        ('#4: 1@2", REST @7"', NO_4, 7 * INCH),
        ('#4: 1@2", 4@6", REST @10"', NO_4, 10 * INCH),  # 26 in is less than 700 mm
        ('#4: 1@2", 2@4", 4@6", REST @10"', NO_4, 6 * INCH),
        ('#4: 1@2", 2@3", 2@4", 9@6", REST @10"', NO_4, 10 * INCH),
        ("Ø8: 1@.05, 10@.10, resto @.20", circle(8), 100),
        ("Ø8: 1@0,05; 7@0,10; resto @0,20", circle(8), 100),
        ("Ø8: 1@25, 6@100, rest @200", circle(8), 200),
        ("Ø8: 7@100, rest @200", circle(8), 100),
        ("φ8@100/200(2)", circle(8), 100),
    ],
)
def test_stirrups_in_zones(check, text, leg, s):
    assert_same(check, {"Aw": text}, {"Aw": 2 * leg, "s": s})


def test_zones_that_end_within_the_depth_give_no_spacing(check):
    assert check({"Aw": '#4: 1@2", 3@4"'})["status"][0] == "NOT CHECKED"


def test_a_zone_of_unknown_length_guards_an_ok(check):
    # The concrete carries 130 to 140 kN, and the stirrups 176 kN at 100 mm or 88 kN at 200 mm.
    zoned = {"Aw": "φ8@100/200(2)", "Vd": [100, 260]}
    assert list(check(zoned)["status"]) == ["OK", "NOT CHECKED"]
    assert list(check(zoned, answer={"zones:Aw": "first"})["status"]) == ["OK", "OK"]
    assert list(check(zoned, answer={"zones:Aw": "widest"})["status"]) == ["OK", "NG"]


@pytest.mark.parametrize(
    ("table", "text", "s"),
    [
        (IN_CM, "#4@15", 150),
        (IN_CM, "#4@150", 150),
        (IN_CM, '#4@8"', 8 * INCH),
        (IN_CM, "#4: 1@5, 8@10, resto @20", 100),
        ({"bw": "40 cm", "h": "70 cm", "d": "64 cm"}, "#4@15", 150),
        ({}, "#4@150", 150),
        ({}, "#4@12", 12 * INCH),
    ],
)
def test_a_spacing_follows_the_table(check, table, text, s):
    assert_same(check, table | {"Aw": text}, {"Aw": 2 * NO_4, "s": s})


def test_fifty_among_centimetres_guards_an_ok(check):
    assert check(IN_CM | {"Aw": "Ø8/50", "Vd": 300})["status"][0] == "NOT CHECKED"


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ({"Aw": ["#10@150", "#12@150"]}, {"Aw": "φ10@150"}),
        ({"Aw": ["#10@150", "#13@150"]}, {"Aw": "D10@150"}),
        ({"Aw": ["#10@150", "#4@150"]}, {"Aw": "φ10@150"}),
        ({"Aw": "#10@150"}, {"Aw": "φ10@150"}),
        ({"Aw": "#8@150"}, {"Aw": "φ8@150"}),
        ({"Aw": ["#6@150", "#4@150"]}, {"Aw": 0.88 * INCH**2, "s": 150}),
        ({"Aw": '#8@6"'}, {"Aw": 1.58 * INCH**2, "s": 6 * INCH}),
        ({"As": ["4-#10", "4-#16"]}, {"As": "4φ10"}),
        ({"As": ["4-#10", "4-#8"]}, {"As": 5.08 * INCH**2}),
        ({"As": "4-#10"}, {"As": 5.08 * INCH**2}),
    ],
)
def test_us_bars_or_millimetres(check, typed, plain):
    assert_same(check, typed, plain)


def test_a_lone_number_ten_guards_an_ok(check):
    assert check({"As": "4-#10", "Vd": 320})["status"][0] == "NOT CHECKED"
    assert check({"As": "4-#10", "Vd": 320}, answer={"hash:As": "us"})["status"][0] == "OK"


def test_d25_among_true_diameters(check):
    assert_same(check, {"As": ["4-D25", "4-D20"]}, {"As": 4 * 506.7})
    assert_same(check, {"As": ["4-D25", "4-D20"]}, {"As": 4 * circle(25)}, answer={"size:As": "diameter"})


def test_a_bare_class_is_a_cube_until_answered(check):
    assert_same(check, {"fck": "C30"}, {"fck": 25})
    assert_same(check, {"fck": "C30"}, {"fck": 30}, answer={"grade:fck": "cylinder"})


def test_a_canadian_size_is_no_length(check):
    assert_same(check, {"Aw": "15M", "s": 200}, {"Aw": 400, "s": 200})


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ({"Aw": "D16@400×200"}, {"Aw": 5 * 198.6, "s": 400}),
        ({"Aw": "D13@250x500"}, {"Aw": 4 * 126.7, "s": 500}),
        ({"Aw": "D16-2本/m", "s": 250}, {"Aw": 2 * 198.6, "s": 250}),
        ({"Aw": "D19×6", "s": 400}, {"Aw": 6 * 286.5, "s": 400}),
        ({"Aw": "D13@200", "legs": "1 cadre + 1 étrier"}, {"Aw": 4 * 126.7, "s": 200}),
        ({"As": "D19×6"}, {"As": 6 * 286.5}),
        ({"As": "D16×8本/m"}, {"As": 8 * 198.6}),
    ],
)
def test_bars_of_a_strip(check, typed, plain):
    assert_same(check, typed | {"bw": 1000}, plain | {"bw": 1000})


def test_a_closer_spacing_adds_no_bars_to_a_grid(check):
    ratio = check({"bw": 1000, "Aw": "D16@400×200", "s": 200})["ratio"][0]
    assert not ratio < 0.999 * check({"bw": 1000, "Aw": 2.5 * 198.6, "s": 200})["ratio"][0]


@pytest.mark.parametrize(("size", "mm"), [("D16", 15.9), ("#4", 12.8), ("H10", 10), ("φ8", 8)])
@pytest.mark.parametrize("name", ["link_diameter", "bar_diameter"])
def test_a_size_as_a_diameter(check, name, size, mm):
    rest = {"d": None, "cover": 40, "Aw": 253, "s": 200, "link_diameter": 13, "bar_diameter": 25}
    assert_same(check, rest | {name: size}, rest | {name: mm})


def test_circles_and_squares_among_sections(check):
    rest = {"bw": None, "h": None, "d": None, "dc": 60, "As": None, "As_total": "12-D25"}
    typed = check(rest | {"b x h": ["φ2000", "D1200", "1200φ", '30" dia', "□600", "600角", "600 sq", "500x700"]})
    sides = {"bw": [""] * 4 + [600, 600, 600, 500], "h": [""] * 4 + [600, 600, 600, 700]}
    plain = check(rest | sides | {"diameter": [2000, 1200, 1200, 762, "", "", "", ""]})
    assert list(typed["ratio"]) == approx(list(plain["ratio"]))


@pytest.mark.parametrize("header", ["n°", "Nº"])
def test_a_numero_sign_is_no_angle(check, header):
    assert "dimension" not in " ".join(map(str, check({header: 4}).iloc[0]))
