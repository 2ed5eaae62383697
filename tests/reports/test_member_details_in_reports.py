"""The sheets and the live workbook of members as they are built."""

import html
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
import reading_back
from built_members import COLUMN, D25, GIRDER, loaded
from pytest import approx
from support import PILE, TIE

import sendan

BARS = {"dc": None, "cover": 40, "link_diameter": 10, "bar_diameter_top": 22.2, "bar_diameter_bottom": 25.4}
MEMBERS = [
    GIRDER,
    GIRDER | {"Md": None, "Nd": -200, "bf": 1200, "hf": 150},
    GIRDER | {"Md": 250, "Nd": 400, "bf": 1200, "hf": 150, "As_inner_bottom": 2 * D25} | BARS,
    GIRDER | {"Nd": 400, "As_inner_bottom": 2 * D25} | BARS,
    GIRDER | {"Nd": 400, "bf": 1200, "hf": 150, "As_bottom": None, "dc": None, "d": 640, "dc_top": 75},
    COLUMN | {"kind": "column", "Md": 100},
    COLUMN | {"kind": "column", "Md": 100, "bar_count": None, "Aw": None, "s": None},
    TIE | {"As": None, "rho": 0.01, "Aw": None, "s": None, "rho_w": 0.02},
    TIE | {"Aw": None, "rho_w": 0.002, "kind": "slab"},
    TIE | {"theta_c": 8, "Ab": 500, "sb": 800, "alpha_b": 45},
    TIE | {"theta_t": -8},
    TIE | {"Nd": 300, "Nd_pair": -400, "pair_row": 12},
    TIE | {"Nd_pair": 300, "pair_row": 11},
    PILE
    | {"Vd2": 300, "Md": 200, "Md2": 150, "Nd": 500, "dc": None, "cover": 90, "link_diameter": 16, "bar_diameter": 29},
]


@pytest.fixture
def checked(monkeypatch):
    def check(members, code="jsce-2007", **options):
        named = [member | {"id": f"M{i}"} for i, member in enumerate(members)]
        monkeypatch.setattr("sendan.api.load_by_row", lambda *_: loaded(*named, code=code))
        return sendan.check(pd.DataFrame(named), **options)

    return check


def sheets_of(result, folder):
    paths = sorted(path for path in result.write(folder, format="html") if path.parent.name == "sheets")
    return [path.read_text(encoding="utf-8") for path in paths]


def words(page):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", page, flags=re.S)).split())


@pytest.mark.sweep(1)
@pytest.mark.parametrize("code", ["jsce-1986", "jsce-2002", "jsce-2017+tamura-1995+qiu-1999", "ec2-2004"])
def test_every_line_recomputes(checked, tmp_path, code):
    count = 0
    for page in sheets_of(checked(MEMBERS, code), tmp_path):
        for name, lines, printed, _ in reading_back.lines(page):
            for line in lines:
                count += 1
                assert reading_back.worked_out(line) == approx(printed, abs=reading_back.last_place(printed)), name
    assert count > 150


def test_the_inputs_say_which_face_and_whose_force(checked, tmp_path):
    pages = [words(page) for page in sheets_of(checked(MEMBERS), tmp_path)]
    assert "by the sign of the moment top" in pages[0]
    assert "the less favourable top" in pages[1]
    assert re.search(r"-400 kN unit assumed the envelope's other row −400\S* N \[12, Nd\]", pages[11])
    assert "the envelope's other row" not in pages[12]
    assert "Enter their spacing" in words(sheets_of(checked([MEMBERS[7] | {"rho_w": 0.001}]), tmp_path)[0])


def test_a_larger_stirrup_is_advised_with_the_depth_that_it_leaves(tmp_path):
    """The advice is confirmed by reading the schedule again, so every value here must be in a cell."""
    member = {"id": "G1", "bw": 400, "h": 700, "cover": 40, "As": "4-D25", "fck": 24, "fy": 345, "fwy": 295, "Vd": 1}
    at_the_same_depth, at_its_own_depth = (
        sendan.check(member | {"Aw": 253.4, "s": 200, "link_diameter": size}).table["capacity [kN]"][0]
        for size in (9.53, 12.7)
    )
    assert at_its_own_depth < at_the_same_depth - 0.1
    for Vd, bars in ((at_its_own_depth - 0.1, "2-D13@200"), (at_the_same_depth - 0.1, "2-D16@200")):
        result = sendan.check(member | {"Aw": "2-D10@200", "Vd": Vd})
        assert f"At today's spacing: {bars}" in words(sheets_of(result, tmp_path / bars)[0])


def test_the_live_workbook_follows(checked, tmp_path, libreoffice):
    codes = ["jsce-2007", "jsce-2002", "jsce-2017", "ec2-2004"]
    result = checked([member | {"code": code} for code in codes for member in MEMBERS], strict=True)
    result.write(tmp_path, format="xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    sheet = book["Live formulas"]
    columns, rows = {cell.value: cell.column for cell in sheet[3]}, {cell.value: cell.row for cell in sheet["A"]}
    sheet.cell(rows["M0"], columns["Md [kN*m]"]).value = 250
    sheet.cell(rows["M5"], columns["kind"]).value = "pillar"
    book.save(tmp_path / "edited.xlsx")
    saved = libreoffice(tmp_path / "edited.xlsx", "xlsx")
    again = pd.read_excel(saved, sheet_name=None, header=2, na_values="–", engine="openpyxl")
    found = pd.concat(table for name, table in again.items() if name.startswith("Live")).set_index("id")
    assert (found["ratio"]["M0"], found["status"]["M5"]) == (approx(0.9578, abs=1e-4), "NOT CHECKED")
    engine = result.table.set_index("id").query("status != 'NOT CHECKED'").drop(["M0", "M5"])
    assert len(engine) == 48
    assert found["status"][engine.index].to_dict() == engine["status"].to_dict()
    np.testing.assert_allclose(found["ratio"][engine.index], engine["ratio"], rtol=1e-9)
