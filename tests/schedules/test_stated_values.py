"""Values outside the table, their scopes and their rivals; forms; and proposals for missing fields."""

import shlex

import pandas as pd
import pytest
from support import inputs_of, workbook

import sendan

HEADER = ["符号", "b", "h", "d", "主筋", "あばら筋", "Vd"]


def member(name, shear=100):
    return [name, 400, 700, 640, "4-D25", "2-D13@200", shear]


@pytest.fixture
def check(tmp_path):
    def run(*rows, code=None, sheets=None, **options):
        return sendan.check(workbook(tmp_path / "s.xlsx", **(sheets or {}), S=rows), code, **options)

    return run


@pytest.mark.parametrize(
    ("line", "fck", "fy", "fwy"),
    [
        (["Fc24 / SD345(主筋) / SD295(肋筋)"], 24, 345, 295),
        (["f'c = 4,000 psi; reinforcing ASTM A615 Grade 60"], 27.6, 413.7, 413.7),
        (["σck", 240, "kgf/cm2", None, "鉄筋", "SD295"], 23.5, 295, 295),
        (["コンクリート Fc27、鉄筋 D16以下 SD295、D19以上 SD345"], 27, 345, 295),
        (["均しコンクリート 18N/mm2, コンクリート 30N/mm2, SD390"], 30, 390, 390),
        (["Blinding: C12/15. Concrete: C32/40. Steel B500B"], 32, 500, 500),
        (["3000 PSI CONC., GRADE 60 MAIN STEEL, GRADE 40 STIRRUPS"], 20.7, 413.7, 275.8),
        (["C30/37 concrete with B500B main bars and 250 MPa links"], 30, 500, 250),
        (["fck = 30 MPa; fy = 500 MPa (main), 250 MPa (links)"], 30, 500, 250),
        (["Fc27　主筋 SD345（D19以上）　あばら筋 SD295A"], 27, 345, 295),
        (["Fc24", None, "Grade of steel", "Fe500", "MAIN BARS", None, "Fe415", "STIRRUPS"], 24, 500, 415),
        (["Fc24", None, "主筋降伏点（SD30）", 343, "N/mm2", "帯筋降伏点（SR24）", 294, "N/mm2"], 24, 343, 294),
        (["Fc24", None, "fyd", 391.3, "MPa", "fyk", 450, "MPa"], 24, 450, 450),
    ],
)
def test_materials_above_the_table(check, line, fck, fy, fwy):
    result = check(line, [], HEADER, member("G1"))
    assert [inputs_of(result, name) for name in ("fck", "fy", "fwy")] == [[fck], [fy], [fwy]]
    assert (result.table["status"][0], result.questions) == ("OK", [])


def test_the_sheet_cites_the_cell_and_says_that_the_grade_is_shared(check, tmp_path):
    materials = [["Concrete", "C30/37"], ["fyk", 500, "MPa"]]
    check(HEADER, member("G1"), sheets={"Data": materials}).write(tmp_path / "out")
    (sheet,) = (tmp_path / "out" / "sheets").glob("*.html")
    text = sheet.read_text(encoding="utf-8")
    assert "Data!B1" in text
    assert "Data!B2" in text
    assert "one grade of steel" in text


def test_the_main_bars_grade_is_not_the_stirrups(check):
    result = check(["Fc24, 主筋 SD390"], HEADER, member("G1"))
    assert (result.table["status"][0], result.questions[0].key) == ("NOT CHECKED", "grade:fy")


def test_the_narrowest_scope_wins(check):
    rows = [["Fc27"], [*HEADER, "Fc"], member("G1"), [*member("G2"), 36], ["2階 Fc30 とする。"], member("G3")]
    assert inputs_of(check(*rows, sheets={"材料": [["Fc21"], ["SD295"]]}), "fck") == [27, 36, 30]


def test_a_label_may_name_storeys_or_a_kind(check):
    result = check(["1F~2F Fc30, 3F以上 Fc24, SD295"], HEADER, member("2G1"), member("3G1"))
    assert inputs_of(result, "fck") == [30, 24]
    result = check(["Piles: C25/30. Beams: C35/45. B500B"], ["Beam", *HEADER[1:]], member("B1"))
    assert inputs_of(result, "fck") == [35]


@pytest.mark.parametrize(
    ("note", "fck"), [("Concrete 1F and 5F storeys: Fc36", 21), ("Concrete 2F and over: Fc36", 36)]
)
def test_storeys_in_english(check, note, fck):
    assert inputs_of(check(["Concrete: Fc21, SD345"], [note], [], HEADER, member("3G1")), "fck") == [fck]


def test_rivals_are_asked_about_only_where_the_verdict_turns_on_them(check):
    notes = [["東棟 Fc21"], ["西棟 Fc36"], ["SD295"]]
    result = check(*notes, HEADER, member("G1", 100), member("G2", 305))
    assert list(result.table["status"]) == ["OK", "NG"]
    assert [choice.option for choice in result.questions[0].choices] == ['--set "fck=Fc21"', '--set "fck=Fc36"']


def test_a_job_files_setting_is_doubted_once_the_workbook_is_revised(cli, tmp_path):
    workbook(tmp_path / "s.xlsx", S=[["Concrete", "C30/37"], ["SD295"], HEADER, member("G1", 300)])
    cli("init", "s.xlsx", "--set", "fck=30")
    assert cli("check", "sendan.toml")[0] == 0
    workbook(tmp_path / "s.xlsx", S=[["Concrete", "C20/25"], ["SD295"], HEADER, member("G1", 300)])
    status, printed = cli("check", "sendan.toml")
    assert (status, "C20/25" in printed) == (2, True)
    assert cli("check", "sendan.toml", "--answer", "note:fck=used")[0] == 1


def test_forms_side_by_side_and_below_one_another(check):
    def form(name, width):
        return [
            [name, None, None],
            ["b =", width, "mm"],
            ["d =", 540, "mm"],
            ["主筋", "3-D19", None],
            ["Q =", 50, "kN"],
        ]

    beside = [left + right for left, right in zip(form("B1", 300), form("B2", 350), strict=True)]
    result = check(["Fc24"], [], *beside, [], *form("B3", 400))
    assert (list(result.table["id"]), inputs_of(result, "bw")) == (["B1", "B2", "B3"], [300, 350, 400])


def test_members_go_by_their_first_words_and_a_header_gives_their_kind(check):
    result = check(["Fc24 SD295"], ["区間", "部位", *HEADER[1:]], ["A", *member("側壁")], ["A", *member("底版")])
    assert list(result.table["id"]) == ["A 側壁", "A 底版"]
    assert inputs_of(check(["Fc24 SD295"], ["柱", *HEADER[1:]], member("X")), "kind") == [1]


FINNISH = (
    "Tunnus,Leveys [mm],Korkeus [mm],Teholl. [mm],Teräs [mm2],Haat,fck,fyk,VEd\nB1,300,600,550,1257,{},30,500,200\n"
)


def run_the_remedy(cli, question, *more):
    return cli("check", "s.csv", *more, *shlex.split(question.choices[-1].option))


def test_missing_fields_are_proposed_together_and_accepted(cli, tmp_path):
    (tmp_path / "s.csv").write_text(FINNISH.format("H8@200"), encoding="utf-8")
    (question,) = sendan.check("s.csv", "ec2-2004").questions
    assert question.choices[-1].option == "--accept"
    assert run_the_remedy(cli, question, "--code", "ec2-2004")[0] == 0
    accepted = sendan.check("s.csv", "ec2-2004", accept=True)
    assert [inputs_of(accepted, name) for name in ("bw", "d", "As", "Aw")] == [[300], [550], [1257], [100.5]]
    assert "proposed column" in next((tmp_path / "sendan-results" / "sheets").glob("*")).read_text(encoding="utf-8")


def test_another_jobs_meanings_are_reused(cli, tmp_path):
    (tmp_path / "s.csv").write_text(FINNISH.format("H8@200"), encoding="utf-8")
    (tmp_path / "t.csv").write_text(FINNISH.format("H10@200").replace("Tunnus", "Nimi"), encoding="utf-8")
    cli("init", "s.csv", "--code", "ec2-2004", "--accept")
    assert inputs_of(sendan.check("t.csv", "ec2-2004", like="sendan.toml"), "Aw") == [157.1]
    assert cli("check", "t.csv", "--code", "ec2-2004", "--like", "sendan.toml")[0] == 0


@pytest.mark.parametrize("cell", ["Ø8 jako 200 mm vino", "H8@200"])
def test_no_ng_on_the_concrete_alone_beside_what_may_be_stirrups(tmp_path, cell):
    rows = [{"id": "P1", "bw": 300, "d": 550, "As": 1257, "Haat": cell, "fck": 30, "fwy": 500, "Vd": 200}]
    assert sendan.check(rows, "ec2-2004").table["status"][0] == "NOT CHECKED"
    assert sendan.check(rows, "ec2-2004", map={"Haat": "ignore"}).table["status"][0] == "NG"


def test_a_missing_column_is_said_once(cli, tmp_path):
    pd.DataFrame([{"id": f"G{i}", "bw": 300, "d": 550, "As": 900, "Vd": 50} for i in range(5)]).to_csv("s.csv")
    assert cli("check", "s.csv")[1].count("no column for fck") == 1
