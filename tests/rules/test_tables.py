"""Tables in packs: their values, their lines on a sheet, their live formulas, and how they are shown and compared."""

import html

import openpyxl
import pandas as pd
import pytest
import reading_back
from pytest import approx
from support import PILE, one

import sendan
from sendan import SendanError
from sendan.rules.loading.compose import load_code

BASE = """
extends = "_section"
[inputs.load]
choices = ["normal", "earthquake"]
default = "normal"
[steps.ce]
table = { of = "d", unit = "m", points = [[0.3, 1.4], [1, 1.0], [3, 0.7]], below = "level", above = "refuse" }
[steps.tau]
unit = "kPa"
[[steps.tau.cases]]
when = "load == 'earthquake'"
[steps.tau.cases.table]
of = "Nd / (bw * d)"
unit = "MPa"
points = [[-2, -100], [0, 300], [4, 500]]
below = "level"
above = "level"
[[steps.tau.cases]]
[steps.tau.cases.table]
of = "As / (bw * d)"
unit = "%"
points = [[0.5, 300], [1, 400]]
below = "extrapolate"
above = "extrapolate"
[checks.shear]
demand = "abs(Vd)"
capacity = "ce * tau * bw * d"
"""
# Each row's d, As and Nd for a width of 1 m, and its ce and tau by hand.
ROWS = [
    ({"d": 200, "As": 500}, 1.4, 0.25),
    ({"d": 300, "As": 1500}, 1.4, 0.3),
    ({"d": 650, "As": 4875}, 1.2, 0.35),
    ({"d": 1000, "As": 20000}, 1.0, 0.6),
    ({"d": 2000, "Nd": -1000, "load": "earthquake"}, 0.85, 0.2),
    ({"d": 3000, "Nd": 15000, "load": "earthquake"}, 0.7, 0.5),
]


def members(*rows):
    return pd.DataFrame([{"id": f"S{i}", "bw": 1000, "Vd": 100} | row for i, row in enumerate(rows)])


@pytest.fixture
def code(pack):
    return pack(BASE, base=None)


@pytest.fixture
def result(code):
    return sendan.check(members(*(row for row, *_ in ROWS)), code=code)


def test_values_on_between_and_beyond_the_points(result):
    assert list(result.table["ce"]) == approx([ce for _, ce, _ in ROWS])
    assert list(result.table["tau [N/mm2]"]) == approx([tau for *_, tau in ROWS])


def test_a_refused_row_is_told_the_range(code):
    table = sendan.check(members({"d": 3001, "As": 20000}, {"d": 500}, ROWS[3][0]), code=code).table
    assert list(table["status"]) == ["NOT CHECKED", "NOT CHECKED", "OK"]
    assert "d = 3.001 m is outside the table of ce (ce), which runs from 0.3 to 3 m." in table["message"][0]
    assert "As" in table["message"][1]
    assert "table" not in table["message"][1]


def test_the_sheet_shows_the_two_points_and_each_line_recomputes(result, tmp_path):
    written = result.write(tmp_path / "out", format="html")
    pages = [path.read_text(encoding="utf-8") for path in sorted(written) if path.parent.name == "sheets"]
    assert "level with its end (0.3 m, 1.4)" in pages[0]
    assert "on the line through (0.5 %, 300 kPa) and (1 %, 400 kPa)" in pages[0]
    assert "between (1 m, 1) and (3 m, 0.7)" in pages[4]
    for page, (row, ce, tau) in zip(pages, ROWS, strict=True):
        found = {name: (lines, printed) for name, lines, printed, _ in reading_back.lines(page)}
        for name, value in (("ce", ce), ("tau", tau)):
            lines, printed = found[name]
            assert [printed, *map(reading_back.worked_out, lines)] == approx([value] * (len(lines) + 1))
        assert bool(found["ce"][0]) == (row["d"] > 300 and row["d"] not in (1000, 3000))  # not at a point


def test_the_live_workbook_recalculates_tables_and_choices(result, tmp_path, libreoffice):
    result.write(tmp_path, format="xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    sheet = book["Live formulas"]
    columns = {cell.value: cell.column for cell in sheet[3]}
    places = {cell.value: cell.row for cell in sheet["A"]}
    for member, name, value in [("S1", "d [mm]", 3001), ("S3", "d [mm]", 2000), ("S2", "load", "earthquake")]:
        sheet.cell(places[member], columns[name]).value = value
    book.save(tmp_path / "edited.xlsx")
    recalculated = libreoffice(tmp_path / "edited.xlsx", "xlsx")
    found = pd.read_excel(recalculated, "Live formulas", header=2, na_values="–", engine="openpyxl")
    found = found.set_index("id").sort_index()
    assert list(found["ce"]) == approx([1.4, float("nan"), 1.2, 0.85, 0.85, 0.7], nan_ok=True)
    assert list(found["tau [N/mm2]"].drop("S1")) == approx([0.25, 0.3, 0.4, 0.2, 0.5])
    assert (found["status"]["S1"], found["load_used"]["S0"]) == ("NOT CHECKED", "normal")


def test_the_second_direction_reads_the_table_too(code):
    column = {"id": "C", "bw": 700, "h": 1050, "dc": 50, "As_total": 16000, "Vd": 10, "Vd2": 10}
    row = one(code, column)
    assert (row["ce"], row["ce.2"]) == approx((1.0, 1.2))


def test_rules_show_prints_a_table(cli, code, tmp_path):
    lines = [line.split() for line in cli("rules", "show", code)[1].splitlines()]
    start = lines.index(["d", "[m]", "ce"])
    assert lines[start + 1 : start + 4] == [["0.3", "1.4"], ["1", "1"], ["3", "0.7"]]
    assert " ".join(lines[start + 4]) == "Below the first point: level. Above the last point: not checked."
    assert cli("rules", "show", code, "--html", "rules.html")[0] == 0
    assert '<td class="n">3</td><td class="n">0.7</td>' in (tmp_path / "rules.html").read_text(encoding="utf-8")


def test_rules_diff_compares_point_by_point(cli, code, pack):
    in_mm = BASE.replace('"m", points = [[0.3, 1.4], [1, 1.0], [3,', '"mm", points = [[300, 1.4], [1000, 1.0], [3000,')
    assert (
        "ce"
        not in cli("rules", "diff", code, pack(in_mm, base=None, name="same.toml"))[1].split("same.toml")[1].split()
    )
    changed = pack(in_mm.replace("[1000, 1.0]", "[1000, 0.95]").replace("refuse", "level"), base=None, name="new.toml")
    lines = [" ".join(line.split()) for line in cli("rules", "diff", code, changed)[1].splitlines()[3:]]
    assert lines == [
        "ce: ce",
        "- d = 1000 mm: 1",
        "- Above the last point: not checked.",
        "+ d = 1000 mm: 0.95",
        "+ Above the last point: level.",
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("[1, 1.0]", "[0.3, 1.0]", "must rise"),
        ("[1, 1.0]", "[1]", "pairs of numbers"),
        ("[1, 1.0]", "[1, nan]", "pairs of numbers"),
        (", [1, 1.0], [3, 0.7]", "", "pairs of numbers"),
        (', above = "refuse"', "", "above: this key is required"),
        ('"refuse"', '"stop"', "'level', 'extrapolate', 'refuse'"),
        ('unit = "m", ', "", "Set the table's unit"),
        ("[steps.ce]", "[steps.ce]\nvalue = 1", "only one of"),
        ("'earthquake'\"", "'earthquake'\"\nvalue = 0", "either a formula"),
        ("[steps.ce]", "[steps.Ec]", "Give the step a unit"),
        ("[steps.ce]", '[steps.Ec]\nunit = "MPa"', "plausible range"),
    ],
)
def test_mistakes(pack, old, new, said):
    with pytest.raises(SendanError, match=said):
        load_code(pack(BASE.replace(old, new).replace("ce * ", ""), base=None))


@pytest.mark.parametrize(("fck", "Ec"), [(15, 22000), (27, 26500), (35, 29500), (55, 34000), (75, 37500), (90, 38000)])
def test_the_modulus_under_qiu(fck, Ec):
    assert one("qiu-1999", PILE, fck=fck)["Ec [N/mm2]"] == approx(Ec, rel=1e-12)


def test_a_record_is_a_line_at_the_sheets_foot_and_in_rules_show(cli, pack, tmp_path):
    code = pack(BASE + '[[record]]\ntests = "<slabs>"\ncount = 40\nmean = 1.817\nover = 3', base=None)
    said = "<slabs>, test/calculated averages 1.82 and 3 of 40 are overestimated."
    assert said in cli("rules", "show", code)[1]
    written = sendan.check(members(ROWS[0][0]), code=code).write(tmp_path / "out", format="html")
    page = next(path for path in written if path.parent.name == "sheets").read_text(encoding="utf-8")
    assert html.escape(said) in page.partition("<footer")[2]
