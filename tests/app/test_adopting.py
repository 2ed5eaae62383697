"""An adopted trial or proposal gives the verdict that it showed."""

import html
import io
import re
from urllib.parse import parse_qsl

import pandas as pd
import pytest
from app_user import running
from support import ROOT

import sendan

HEAD = "id,case,bw,h,d,As,Aw,fck,fwy,Vd (kN)"
LINE = "{},{},400,700,640,4-D25,{},24,345,{}\n"
BEAMS = f"{HEAD}\n" + "".join(
    LINE.format(*each)
    for each in (("G1", 1, "2-D13@200", 200), ("G1", 2, "2-D13@200", 480), ("G2", 1, "4-D16@100", 200))
)
LISTS = {"bars": "D13,D16", "spacings": "100,150,200", "legs": "2"}


@pytest.fixture
def user(tmp_path):
    with running(tmp_path, forget=True) as user:
        yield user


def adopt(user, page):
    address = html.unescape(re.search(r'id="adopt-trial"[^>]*data-post="(.*?)"', page)[1])
    path, _, query = address.partition("?")
    user.post(f"/{path}", **dict(parse_qsl(query)))
    assert user.problem() == ""


def own(tmp_path, text):
    (tmp_path / "own.csv").write_text(text, encoding="utf-8")
    return tmp_path / "own.csv"


def test_a_trial_of_stirrups_and_section_is_adopted_in_every_case(user, tmp_path):
    user.drop("beams.csv", BEAMS)
    ratios, page = user.trial(spacing="150", **{"box-1": "800", "box-2": "740", "box-3": "30"})
    adopt(user, page)
    edited = BEAMS.replace("700,640,4-D25,2-D13@200,24", "800,740,4-D25,2-D13@150,30")
    expected = sendan.check(own(tmp_path, edited)).table["ratio"]
    assert list(user.results()["ratio"]) == pytest.approx(list(expected), rel=1e-5)
    assert ratios[1] == pytest.approx(expected[1], abs=0.0011)


@pytest.mark.slow
def test_a_trial_names_the_members_that_share_its_cells(user):
    user.drop("beams.csv", f"fck = 24 N/mm2\n{BEAMS}".replace("fck,fwy", "fwy").replace(",24,", ","))
    box = re.search(r'name="(box-\d+)" value="fck = 24 N/mm2"', user.trial()[1])[1]
    assert "change too (1): G2" in user.trial(**{box: "fck = 30 N/mm2"})[1]


def test_stirrups_with_no_cell_are_tried_but_not_adopted(user):
    user.drop("beams.csv", "id,bw,h,d,As,fck,fwy,Vd (kN)\nG1,400,700,640,4-D25,24,345,300\n")
    ratios, page = user.trial(bars="2-D13", spacing="100")
    assert (ratios[0] > 1 > ratios[1], "adopt-trial" in page) == (True, False)
    user.post("/adopt/trial/0", bars="2-D13", spacing="100")
    assert "cannot be adopted" in user.problem()


@pytest.mark.sweep(1)
@pytest.mark.parametrize(("which", "adopted"), [("1", [1]), ("needed", [0]), ("all", [0, 1])])
def test_proposals_are_those_of_design_and_are_adopted_as_shown(user, tmp_path, which, adopted):
    expected = sendan.design(own(tmp_path, BEAMS), **LISTS).table
    user.drop("beams.csv", BEAMS)
    user.post("/change/design", **LISTS)
    assert list(pd.read_csv(io.BytesIO(user.take("design.csv")))["proposed"]) == list(expected["proposed"])
    ratios = list(user.results().groupby("id")["ratio"].max())
    user.post("/adopt/proposals", which=which)
    for place in adopted:
        ratios[place] = expected["ratio"][place]
    assert list(user.results().groupby("id")["ratio"].max()) == pytest.approx(ratios, rel=1e-5)


@pytest.mark.slow
def test_a_proposal_may_bring_back_what_an_edit_replaced(user):
    user.drop("beams.csv", f"{HEAD}\n" + LINE.format("G1", 1, "2-D13@200", 200))
    user.post("/edit", file="beams.csv", cell="G2", value="2-D16@100")
    user.post("/change/design", **LISTS)
    user.post("/adopt/proposals", which="all")
    assert (user.problem(), 'id="edits"' in user.view()) == ("", False)
    assert b"2-D13@200" in user.take("design.html")


def test_a_bad_list_or_an_old_page_adopts_nothing(user):
    user.drop("beams.csv", BEAMS)
    assert "“thick” is not a size of bar" in user.client.post("/change/design", params={"bars": "thick"}).text
    assert user.client.post("/make/design.csv").status_code == 404
    assert user.client.post("/adopt/proposals?which=all").status_code == 400
    user.post("/change/design")
    for address, status in (("proposals?which=9", 400), ("trial/99", 400), ("proposals?which=all&version=0", 409)):
        assert user.client.post(f"/adopt/{address}").status_code == status


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("jc07_forms_girder.xlsx", "jsce-2007"),
        ("jc02_pier_beams.xlsx", "jsce-2007"),
        ("eu03_de_unterzuege.xlsx", "ec2-2004"),
        ("us01_beam_schedule.xlsx", "aci-318-19"),
    ],
)
def test_every_proposal_is_adopted_in_an_ordinary_workbook(user, name, code):
    user.drop(name, (ROOT / "tests" / "cases" / "ordinary" / name).read_bytes())
    user.post("/change/codes", base=code)
    user.post("/change/design")
    assert re.search(r'id="adopt-(all|needed)"', user.view())
    user.post("/adopt/proposals", which="all")
    assert user.problem() == ""
    assert not re.search(r'id="adopt-(all|needed)"', user.view())
