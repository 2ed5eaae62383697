"""The code is guessed from the file's words, and the user confirms it."""

import html

import pytest
from app_user import running
from first_try import truths
from support import CASES

from sendan.app.code_guess import clues, guess_code
from sendan.language import catalogue
from sendan.rules.loading.pack_files import bundled_names
from sendan.schedules.formats.files import open_source

SLABS = "Flat slab\nid,Column size,d,rho,fck,VEd (kN)\nC1,400x400,200,0.01,27,300\n"


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("id,bw,fck,VEd", "ec2-2004"),
        ("Beam,f'c (MPa),Vu (kN)", "aci-318-19"),
        ("Beam,f’c (psi),Vu (kips)", "aci-318-19-inch"),
        ("per ACI 318-14,d (in),Vu", "aci-318-14-inch"),
        ("大梁リスト,ＱＬ,ＱＥ", "aij-2018"),
        ("2階 大梁,幅,せん断力", "aij-2018"),
        ("道示による照査,σck,S", "highway-2012"),
        ("鉄道高架橋,Vd,f'ck", "railway-2023"),
        ("鉄道標準(平成16年),Vd", "railway-2004"),
        ("2017年制定 コンクリート標準示方書,Vd", "jsce-2017"),
        ("To EN 1992-1-1:2023,Vu,f'c", "ec2-2023"),
        ("Flat slab,Column size,VEd", "ec2-2004-punching"),
        ("Columns,Column size,VEd", "ec2-2004"),
        ("id,c1,c2,d,VEd", "ec2-2004-punching"),
        ("C1,C2,VEd", "ec2-2004"),
        ("スラブ,柱寸法,Vd,f'ck", "jsce-punching"),
        ("alpha,beta", "jsce-2007"),
    ],
)
def test_words_point_to_a_code(tmp_path, words, code):
    (tmp_path / "a.csv").write_text(words + "\n", encoding="utf-8")
    assert guess_code(open_source(tmp_path / "a.csv").grids).code == code


def test_every_clue_has_a_bundled_code_and_a_message():
    variants = clues()["variants"]
    named = {*clues()["codes"], *(code for each in variants for code in (each["code"], *each["instead_of"]))}
    assert named <= set(bundled_names())
    reasons = {*(each["reason"] for each in variants), *(kind for own in clues()["codes"].values() for kind in own)}
    assert {f"because_{reason}" for reason in reasons} <= set(catalogue("app"))


def test_ordinary_schedules_get_a_code_of_the_right_family():
    """The cases check Japanese buildings under JSCE, but their own code is AIJ's."""
    wrong = []
    for name, code, _ in truths(CASES / "ordinary"):
        guess = guess_code(open_source(CASES / "ordinary" / name).grids).code
        if guess.split("-")[0] != ("aij" if name.startswith("jb") else code.split("-")[0]):
            wrong.append(name[:4])
    # One names no code and no method. The others are to Indian and Australian codes, which Sendan does not have.
    assert wrong == ["jc10", "ot01", "ot02"]


def test_nothing_is_given_until_the_guess_is_confirmed(tmp_path):
    with running(tmp_path) as user:
        user.post("/upload/schedule", SLABS, name="level 2.csv")
        page = html.unescape(user.view())
        assert "Sendan guesses ec2-2004-punching" in page
        assert all(words in page for words in ("“VEd”", "“Column size”, “slab”"))
        assert 'class="badge' not in page
        assert user.client.post("/make/results.csv").status_code == 409
        user.submit("code-question")
        assert 'id="missing"' not in user.view()
        assert user.results()[["code", "status"]].values.tolist() == [["ec2-2004-punching", "OK"]]


def test_a_revised_file_keeps_the_code_that_the_user_chose(tmp_path):
    with running(tmp_path) as user:
        user.post("/upload/schedule", SLABS, name="level 2.csv")
        user.submit("code-question", base="jsce-punching")
        user.post("/upload/schedule", SLABS.replace("300", "310"), name="level 2.csv")
        assert list(user.results()["code"]) == ["jsce-punching"]
