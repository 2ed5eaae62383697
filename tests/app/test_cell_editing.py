"""Changing a cell on the page."""

import html
import re

import openpyxl
import pytest
from app_user import running
from support import ROOT

SECTION = "400,700,640,4-D25,2-D13@200"
BEAMS = f"id,bw,h,d,As,Aw,fck,fwy,Vd (kN)\nG1,{SECTION},strong,345,200\nG2,{SECTION},24,345,200\n"


@pytest.fixture
def user(tmp_path):
    with running(tmp_path, forget=True) as user:
        yield user


def edit(user, cell, value, file="beams.csv", sheet=""):
    user.post("/edit", file=file, sheet=sheet, cell=cell, value=value)


def marked(user):
    return re.findall(r'edited"[^>]*data-cell="(\w+)"', user.view())


def test_an_edit_corrects_a_fault_and_can_be_undone(user):
    user.drop("beams.csv", BEAMS)
    edit(user, "G2", "<b>")
    assert "<b>&lt;b&gt;</b>" in user.view()
    edit(user, "G2", "24")
    assert (marked(user), user.view().count('id="undo-edit-')) == (["G2"], 1)
    assert user.results()["ratio"][0] == user.results()["ratio"][1]
    assert user.client.get("/own", params={"name": "beams.csv"}).text == BEAMS
    assert b'was = "strong"' in user.take("sendan.toml")
    user.post("/change/undo-edits", which=0)
    assert (marked(user), user.results()["status"][0]) == ([], "NOT CHECKED")


def test_typing_the_files_own_text_removes_the_edit(user):
    user.drop("beams.csv", BEAMS)
    edit(user, "G3", "30")
    edit(user, "G3", " 24")
    assert 'id="edits"' not in user.view()


def test_an_edit_lapses_with_a_revised_file(user):
    user.drop("beams.csv", BEAMS)
    edit(user, "G2", "24")
    edit(user, "I3", "900")
    user.drop("rev B.csv", BEAMS.replace("strong", "weak"))
    assert (marked(user), "Lapsed edits: 1" in user.view()) == (["I3"], True)
    assert list(user.results()["status"]) == ["NOT CHECKED", "NG"]
    user.post("/change/undo-edits", which="lapsed")
    assert (marked(user), "Lapsed" in user.view()) == (["I3"], False)


def test_a_cell_of_the_forces_is_not_that_of_the_schedule(user):
    user.drop("forces.csv", "id,Vd (kN)\nG1,200\n", "forces")
    user.drop("beams.csv", f"id,bw,h,d,As,Aw,fck,fwy\nG1,{SECTION},24,345\n")
    edit(user, "B2", "900", "forces.csv")
    assert (marked(user), list(user.results()["status"])) == ([], ["NG"])


def test_a_cell_that_is_not_there_is_refused(user):
    user.drop("beams.csv", BEAMS)
    for wrong in (("Z99", "1"), ("G2", "1", "../beams.csv"), ("G2", "1", "beams.csv", "other"), ("G2", "1" * 700)):
        edit(user, *wrong)
        assert user.problem()
        assert "error of its own" not in user.problem()
        assert marked(user) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["jb01_girder_list_T.xlsx", "eu08_uk_forms.xlsx"])
def test_a_turned_table_and_a_form_offer_the_sheets_own_cells(user, name):
    path = ROOT / "tests" / "cases" / "ordinary" / name
    user.drop(name, path.read_bytes())
    page = user.view()
    sheet = openpyxl.load_workbook(path, data_only=True)[
        html.unescape(re.search(r'name="sheet" value="(.*?)"', page)[1])
    ]
    cells = dict(re.findall(r'data-cell="(\w+)" data-text="(\d+)"', page))
    assert len(cells) > 3
    assert {address: str(sheet[address].value) for address in cells} == cells
