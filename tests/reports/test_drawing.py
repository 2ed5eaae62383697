"""The sheet draws the bars that are there, and says which face and direction governed."""

import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from built_members import COLUMN, D13, D25, GIRDER
from two_ways import run_both_ways

from sendan.language import language
from sendan.results.check_result import CheckResult

COUNTED = GIRDER | {"bar_count_top": 3, "bar_count_bottom": 6, "bar_diameter_top": 22.2, "bar_diameter_bottom": 25.4}
SLAB = {"bw": 1000, "h": 250, "dc": 50, "As_top": 1324, "bar_count_top": 1000 / 150, "fck": 24, "Vd": 80, "Md": -40}


@pytest.fixture
def sheet(tmp_path):
    def write(member, lang="en", **changes):
        with language(lang):
            result = CheckResult(run_both_ways(member | changes), {}, "jsce-2007")
        result.write(tmp_path, format="html")
        return (tmp_path / "book.html").read_text(encoding="utf-8")

    return write


def parts(page, kind):
    drawing = ElementTree.fromstring(re.search(r'<svg class="section".*?</svg>', page)[0])
    return [part for part in drawing if part.get("class") == kind]


def rows_of_bars(page):
    """How many bars lie at each level, from the top down."""
    return [count for _, count in sorted(Counter(float(bar.get("cy")) for bar in parts(page, "bar")).items())]


@pytest.mark.parametrize(
    ("member", "rows"),
    [
        (COUNTED, [3, 6]),
        (COUNTED | {"As_inner_bottom": 2 * D25}, [3, 2, 4]),
        (COUNTED | {"As": 2 * D25, "bar_count": 2}, [2, 6]),
        (COUNTED | {"As_bottom": None, "bar_count_bottom": None}, [3]),
        (COLUMN, [4, 2, 2, 4]),
        (COLUMN | {"bars_b": 5}, [5, 2, 5]),
        (COLUMN | {"bar_count": None, "bars_b": 3, "bars_h": 5}, [3, 2, 2, 2, 3]),
        (SLAB, [7]),
    ],
)
def test_the_bars_are_those_of_the_schedule(sheet, member, rows):
    assert rows_of_bars(sheet(member)) == rows


@pytest.mark.parametrize(
    ("member", "bands"), [(GIRDER, 2), (COLUMN | {"bar_count": None}, 1), (COLUMN | {"bar_count": 10}, 1)]
)
def test_no_bar_is_invented(sheet, member, bands):
    page = sheet(member)
    assert [len(parts(page, kind)) for kind in ("bar", "smeared", "hoop", "hoop guessed")] == [0, bands, 0, 1]


def test_the_legs_each_way(sheet):
    inner = [part.get("d") for part in parts(sheet(COLUMN, legs=4, Aw=4 * D13, Aw2=3 * D13, Vd2=50), "hoop")[1:]]
    assert ["V" in line for line in inner] == [True, True, False]


def test_a_ring_has_its_bars_where_the_cover_puts_them(sheet):
    ring = {"shape": "ring", "diameter": 1000, "wall": 200, "cover": 60, "bar_diameter": 25, "bar_count": 16}
    page = sheet(ring, As_total=16 * D25, fck=30, Vd=100, Vd2=50)
    assert len(parts(page, "bar")) == 16
    assert all(words in page for words in (">dc = 72.5<", ">Di = 600<", ">Vd2<"))


@pytest.mark.parametrize(("Md", "face", "above"), [(-250, "top", True), (250, "bottom", False), (None, "top", True)])
def test_the_face_that_governed_is_marked(sheet, Md, face, above):
    page = sheet(COUNTED, Md=Md, shape="tee", bf=1200, hf=150)
    level = float(re.match(r"M\S+ ([\d.]+)", parts(page, "tension")[0].get("d"))[1])
    assert all((level < float(bar.get("cy"))) == above for bar in parts(page, "bar"))
    assert f"The {face} face is taken in tension" in page


def test_a_second_arrow_only_where_the_second_shear_was_checked(sheet):
    arrows = [
        [part.text for part in parts(sheet(member, Vd2=50), "arrow") if part.text]
        for member in (COLUMN, GIRDER, GIRDER | {"turned": 1})
    ]
    assert arrows == [["Vd", "Vd2"], ["Vd"], ["Vd", "Vd2"]]


@pytest.mark.parametrize("member", [COLUMN, GIRDER])
def test_the_arrow_of_the_shear_touches_the_top_of_the_section(sheet, member):
    page = sheet(member)
    start, length = re.match(r"M[\d.]+ ([\d.-]+)v(\d+)", parts(page, "arrow")[0].get("d")).groups()
    top = re.match(r"M[\d.]+ ([\d.]+)", parts(page, "concrete")[0].get("d"))[1]
    assert float(start) + float(length) == pytest.approx(float(top), abs=0.1)


def test_the_sheet_names_the_direction_that_governs(sheet):
    """Each direction's capacity is 320.16/1.1002 = 291.0 kN."""
    said = "r₁ = 0.687 for Vd and r₂ = 0.859 for Vd2, together √(r₁² + r₂²) = 1.100. The second direction governs."
    assert said in sheet(COLUMN, Nd=0, Vd=200, Vd2=250)
    assert "主方向で決定" in sheet(COLUMN, "ja", Nd=0, Vd=250, Vd2=200)
    assert "Two directions" not in sheet(COLUMN, Vd2=0)
