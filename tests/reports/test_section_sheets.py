"""The sheets of the parts: the solver's table, the N–M diagram, and how each topic is reported."""

import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sendan

STEEL = {"fck": 30, "fy": 345, "Aw": 253.4, "s": 150, "fwy": 345, "Vd": 50}
BEAM = STEEL | {"bw": 400, "h": 700, "dc": 60, "As_top": 1161.3, "As_bottom": 3040.2}
TEE = BEAM | {"shape": "tee", "bf": 1200, "hf": 150}
COLUMN = STEEL | {"bw": 600, "h": 800, "dc": 70, "As_total": 7093.8, "bars_b": 4, "bars_h": 5}
RING = STEEL | {"shape": "ring", "diameter": 1200, "inner_diameter": 700, "dc": 125, "As": 12848}


@pytest.fixture
def sheets(tmp_path):
    """The result, and the sheet of each member."""

    def write(code, *rows, lang="en"):
        frame = pd.DataFrame([{"id": "M", "case": f"c{i}"} | row for i, row in enumerate(rows)])
        result = sendan.check(frame, code=code, lang=lang)
        written = sorted(path for path in result.write(tmp_path, format="html") if path.parent.name == "sheets")
        return result.table, [path.read_text(encoding="utf-8") for path in written]

    return write


def words(markup):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", markup, flags=re.S)).split())


def number(text):
    return float(text.replace("−", "-").replace(",", "")) if text else 0.0


def force_tables(page):
    """Under the name of the step before it: each table's lines, its line of sums, and the words below it."""
    found = {}
    for table in re.finditer(r'<div class="forces">(.*?)</table>.*?<p>(.*?)</p>', page):
        headers = re.findall(r"<th>([^<]*)<br>", table[1])
        lines = [
            {"name": name} | dict(zip(headers, map(number, re.findall(r"<td>(.*?)</td>", cells)), strict=True))
            for name, cells in re.findall(r"<tr><th>([^<]*)</th>(<td>.*?)</tr>", table[1])
        ]
        found[re.findall(r'data-step="([^"]+)"', page[: table.start()])[-1]] = lines[:-1], lines[-1], words(table[2])
    return found


SOLVED = [
    ("railway-2023+bending", BEAM | {"As_side": 800, "Md": 300, "Nd": 900}, {"Mu_N", "Mu_N.other"}),
    ("jsce-2007+bending", TEE | {"Md": -200, "Nd": -300}, {"Mu_N", "Mu_N.other"}),
    ("jsce-2007+bending", BEAM | {"Md": 200, "Nd": 0}, {"Mu_N", "M_yield"}),
    ("jsce-2007+bending", RING | {"Md": 900, "Nd": 1500}, {"Mu_N"}),
    ("aci-318-19+bending", TEE | {"Md": -200, "Nd": 1500}, {"Mu_N", "Mu_N.other"}),
    ("ec2-2004+bending", COLUMN | {"Md": 100, "Md2": 90, "Nd": 11000}, {"Mu_N", "Mu_N.turned"}),
    ("highway-2012+bending", RING | {"Md": 500, "Nd": 1500}, {"sigma_far"}),
    ("railway-2023+failure-mode", COLUMN | {"Md": 300, "Nd": 2000, "a": 1700}, {"Mu_over"}),
]


@pytest.mark.parametrize(("code", "row", "steps"), SOLVED)
def test_the_table_of_forces_adds_up_as_printed(sheets, code, row, steps):
    results, (page,) = sheets(code, row)
    tables = force_tables(page)
    assert steps <= set(tables)
    for step, (lines, total, said) in tables.items():
        for column in ("Force F", "F·y"):
            assert sum(line[column] for line in lines) == approx(total[column], abs=1e-9)
        force_place, moment_place = (3e-4 * max(abs(line[name]) for line in lines) for name in ("Force F", "F·y"))
        centroid = number(re.search(r"centroid, at the depth ([\d.]+)", said)[1])
        for line in lines:
            stress = line["Stress"] - line.get("Less concrete", 0)
            assert line["Area"] * stress / 1e3 == approx(line["Force F"], abs=force_place)
            assert line["Force F"] * line["Lever y"] / 1e3 == approx(line["F·y"], abs=moment_place)
            if line["name"] != "Band of bars":
                assert line["Depth"] + line["Lever y"] == approx(centroid, abs=0.6)
        bars = [line for line in lines if line["name"] != "Concrete"]
        assert sum(line["Area"] for line in bars) == approx(sum(v for k, v in row.items() if k[:2] == "As"), abs=1)
        x = number(re.search(r"x = ([\d.]+)", said)[1])
        for line in bars if "Strain" in total else ():
            top = number(re.search(r"depth 0 is (0\.\d+)", said)[1])
            assert line["Strain"] == approx(1e3 * top * (1 - line["Depth"] / x), rel=3e-3, abs=5e-3)
            assert abs(line["Stress"]) >= 299.9 or line["Stress"] == approx(200 * line["Strain"], abs=0.11)
        phi = number(found[1]) if (found := re.search(r"ϕ·ΣF = ([\d.]+)", said)) else 1
        assert (phi < 1) == code.startswith("aci")
        assert phi * total["Force F"] == approx(row["Nd"], abs=force_place)
        moment = row["Md"] if step.startswith("sigma") else results[f"{step} [kN*m]"][0]
        assert total["F·y"] == approx(moment, abs=moment_place)
    assert ("Less concrete" in page) == code.startswith(("railway-2023", "aci"))


def test_a_stress_block_by_hand(sheets):
    """Two yielded forces: 3000 × 400 = 0.85 × 28 × 400 × a, so a = 126.05, and M = 1200 × (640 − a/2) = 692.4."""
    row = STEEL | {"bw": 400, "h": 700, "d": 640, "As": 3000, "fck": 28, "fy": 400, "Md": 100}
    (concrete, bars), total, said = force_tables(sheets("aci-318-19+bending", row)[1][0])["Mu_N"]
    assert [concrete[name] for name in ("Depth", "Area", "Stress", "Force F")] == [63.0, 50420, 23.8, 1200]
    assert (bars["Stress"], bars["Lever y"], total["F·y"]) == (-400, -290, 692.37)
    assert "x = 148.3 mm" in said


def drawn(page, kind):
    """Each path of a class in the plot, as the points that it moves or draws to."""
    plot = re.search(r'<svg class="plot".*?</svg>', page)[0]
    paths = re.findall(rf'<path class="{kind}" d="([^"]*)"', plot)
    return [np.array(re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", each), dtype=float) for each in paths]


def points(page, kind):
    return [point for each in drawn(page, kind) for point in each]


def encloses(outline, point):
    (x, y), crossings = point + np.array([0, 1e-3]), 0
    for (x1, y1), (x2, y2) in zip(outline, np.roll(outline, -1, axis=0), strict=True):
        crossings += (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
    return crossings % 2 == 1


@pytest.mark.parametrize(
    ("code", "row", "size"),
    [
        ("railway-2004+bending", BEAM, 1),
        ("aci-318-19+bending", TEE, 1),
        ("jsce-2007+bending", RING, 3),
        ("highway-2012+bending", TEE, 0.5),
    ],
)
def test_a_case_lies_inside_the_limit_just_when_it_passes(sheets, code, row, size):
    random = np.random.default_rng(1)
    forces = [(random.uniform(-800, 800), random.uniform(-1500, 7000)) for _ in range(60)] + [(5, -1000), (-20, -900)]
    results, (page,) = sheets(code, *(row | {"Md": M * size, "Nd": N * size} for M, N in forces))
    (limit,), inside, outside = drawn(page, "curve"), points(page, "inside"), points(page, "outside")
    assert not drawn(page, "other_curve")
    assert len(inside) == (results["bending_ratio"] <= 1).sum() > 5
    assert len(outside) == (results["bending_ratio"] > 1).sum() > 5
    assert all(encloses(limit, point) for point in inside)
    assert not any(encloses(limit, point) for point in outside)


def test_the_limit_of_stresses_has_no_notch_where_the_moment_is_zero(sheets):
    _, (page,) = sheets("highway-2012+bending", *(BEAM | {"Md": M, "Nd": 1500} for M in (-50, 50)))
    assert encloses(drawn(page, "curve")[0], np.mean(points(page, "inside"), axis=0))


def test_sagging_is_to_the_right_and_another_section_has_its_own_limit(sheets):
    stronger = BEAM | {"As_top": 4000}
    _, (page,) = sheets("jsce-2007+bending", BEAM | {"Md": -400}, BEAM | {"Md": 400}, stronger | {"Md": -450})
    (own,), (failing,), (sagging,), (other,) = (points(page, k) for k in ("own", "outside", "inside", "inside_other"))
    assert other[0] < own[0] == failing[0] < sagging[0]
    assert encloses(drawn(page, "other_curve")[0], other) and not encloses(drawn(page, "curve")[0], other)
    assert "Stirrups cannot help with this: Bending capacity." in page and "s_max" not in words(page)
    assert "Vd [kN] Md [kN·m]" in words(page).replace("N′d [kN] ", "") and "Shear Bending Ratio" in words(page)
    assert re.search(r"Bending capacity: 400 / 2\d\d\.\d kN·m = 1\.\d+", page)
    assert "Section calculation sheet" in page


def test_a_case_that_fails_only_in_two_directions_has_its_own_marker(sheets):
    _, (page,) = sheets("jsce-2007+bending", COLUMN | {"Md": 600, "Md2": 500, "Nd": 1000})
    assert encloses(drawn(page, "curve")[0], *points(page, "fails_otherwise"))


@pytest.mark.parametrize(("a", "mode"), [(1200, "せん断破壊形態"), (4000, "曲げ破壊形態")])
def test_the_failure_mode_is_a_class_and_no_verdict(sheets, a, mode):
    _, (page,) = sheets("railway-2023+failure-mode", COLUMN | {"Md": 300, "Nd": 2000, "a": a}, lang="ja")
    line = re.search(r'data-check="failure_mode".*?<div class="source">', page)[0]
    assert f"<b>{mode}</b>" in line and "badge" not in line
    assert f"<small>破壊形態</small>{mode}" in page


def test_side_bars_are_drawn_only_where_they_count(sheets):
    row = BEAM | {"Md": 100, "As_side": 800}
    counts = [sheets(code, row)[1][0].count('class="smeared"') for code in ("jsce-2007", "jsce-2007+bending")]
    assert counts == [2, 4]


def test_a_topic_that_is_worse_with_the_other_face_in_tension_says_so(sheets):
    """With no moment both faces are tried. The weak top governs shear, and the strong bottom the failure mode."""
    results, (page,) = sheets("jsce-2007+failure-mode", BEAM | {"Md": 0, "a": 2000})
    assert f"Failure mode: the ratio is {results['failure_mode_ratio'][0]:.3f} with the other face" in page
    assert "Shear: the ratio is" not in page


def test_torsion_has_its_own_bar_column_and_advice(sheets):
    row = BEAM | {"Md": 100, "At": 126.7, "b0": 307, "h0": 607}
    _, (page,) = sheets("jsce-2007+torsion", row | {"Td": 300}, row | {"Td": 2})
    assert re.search(r"orsion[^<]*: 300 / [\d.]+ kN·m", page)
    assert "Td [kN·m]" in page and "Closer stirrups alone do not pass" in page and 'class="plot"' not in page


@pytest.mark.slow
def test_every_symbol_in_a_formula_has_its_own_line(tmp_path):
    result = sendan.check(Path(__file__).parents[1] / "cases" / "section.csv")
    pages = [path for path in result.write(tmp_path, format="html") if path.parent.name == "sheets"]
    missing = set()
    for path in pages:
        page = path.read_text(encoding="utf-8")
        given = "".join(re.findall(r'(?:<td>|<div class="work">)<math>.*?</math>', page))
        for work in re.findall(r'<div class="work">(.*?)<div class="source">', page):
            read = re.sub(r"<math><msub>(?:(?!<math).)*?</math> not given", "", work)
            missing |= {(path.stem, words(each)) for each in re.findall("<msub>.*?</msub>", read) if each not in given}
    assert len(pages) > 50 and not missing, sorted(missing)


def test_the_table_of_cases_has_the_moment_that_torsion_depends_on(tmp_path):
    beam = {"id": "G1", "bw": 400, "h": 700, "dc": 60, "As": 3040, "Aw": 253.4, "legs": 2, "s": 150, "fck": 30}
    beam |= {"fy": 345, "fwy": 345, "Vd": 150}
    cases = pd.DataFrame([beam | {"case": "A", "Md": 200, "Td": 35}, beam | {"case": "B", "Md": 123.4, "Td": 10}])
    written = sendan.check(cases, "railway-2023+torsion").write(tmp_path, format=["html"])
    pages = [path.read_text(encoding="utf-8") for path in written if path.parent.name == "sheets"]
    assert pages
    assert all('<td class="n">123.4</td>' in page for page in pages)
