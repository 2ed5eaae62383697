"""What the pages show of a slab round a column."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import sendan
from sendan.reports.graphics.perimeter_drawing import Plan, plan

EC2 = "ec2-2004-punching"
SLAB = {"id": "S", "c1": 300, "c2": 500, "d": 200, "rho": 0.01, "fck": 27, "Vd": 900}
BEAM = {"id": "B", "code": "jsce-2007", "bw": 300, "d": 500, "As": 1500, "fck": 27, "Vd": 50}


def length(outline):
    """Of a path of straight lines and quarter circles."""
    at, total = np.zeros(2), 0.0
    for letter, numbers in re.findall(r"([MHVA])([^A-Za-z]+)", outline):
        v = [float(each) for each in numbers.split()]
        to = np.array({"H": [v[0], at[1]], "V": [at[0], v[0]]}.get(letter, v[-2:]))
        total += {"M": 0, "A": np.pi * v[0] / 2}.get(letter, np.abs(to - at).sum())
        at = to
    return total


@pytest.mark.parametrize(("support", "u1"), [("inner", 4113.3), ("edge", 2356.6), ("corner", 1428.3)])
def test_the_drawn_perimeter_is_as_long_as_the_calculated_one(support, u1):
    svg = plan(Plan(300, 500, 0, 400, support, ()), "")
    scale = float(re.search(r'class="column".*? width="([\d.]+)"', svg)[1]) / 300
    assert length(re.search(r'class="perimeter" d="([^"]+)"', svg)[1]) / scale == approx(u1, rel=0.005)
    assert ('class="free"' in svg) == (support != "inner")


def book(tmp_path, rows, **options):
    sendan.check(pd.DataFrame(rows), code=EC2, **options).write(tmp_path / "out")
    return (tmp_path / "out" / "book.html").read_text(encoding="utf-8")


def test_a_slabs_sheet_speaks_of_punching_alone(tmp_path):
    page = book(tmp_path, [SLAB | {"support": "edge"}, SLAB | {"id": "R", "c2": None}])
    assert "Edge column, u1 = 2357 mm" in page and '<circle class="perimeter"' in page
    assert "Only punching is checked" in page and "a larger column" in page
    assert "Only one-way" not in page and "Stirrups cannot help" not in page


def test_a_mixed_schedule_says_that_each_row_has_one_kind_of_check(tmp_path):
    assert "one-way shear or for punching" in book(tmp_path, [SLAB, BEAM])


def test_live_formulas_match_the_engine(tmp_path, libreoffice):
    rows = [
        SLAB | {"id": f"{support}{c2}", "support": support, "c2": c2, "code": code}
        for code, support in ((EC2, None), (EC2, "edge"), (EC2, "corner"), ("jsce-punching", "inner"))
        for c2 in (500, None)
    ]
    rows.append(SLAB | {"id": "apart", "d": None, "rho": None, "dx": 208, "dy": 192, "As_x": 3000, "As_y": 1200})
    result = sendan.check(pd.DataFrame(rows), code=EC2)
    result.write(tmp_path, format="xlsx")
    openpyxl.load_workbook(tmp_path / "results.xlsx").save(tmp_path / "bare.xlsx")  # with no stored values
    sheets = pd.read_excel(libreoffice(tmp_path / "bare.xlsx", "xlsx"), sheet_name=None, header=2, engine="openpyxl")
    live = pd.concat(table for name, table in sheets.items() if name.startswith("Live")).set_index("id")
    assert list(live["ratio"][result.table["id"]]) == approx(list(result.table["ratio"]))
