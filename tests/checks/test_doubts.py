"""A row is OK only if it passes under every plausible reading, and a question's options do what it says."""

import shlex

import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import SAMPLES, slow, workbook

import sendan
from sendan import SendanError

# By cases/doubtful/expected.csv this beam carries 328.8 kN, 107.7 with no stirrups, and 255.0 under 600 kN of tension.
BEAM = {"id": "G1", "bw": 400, "h": 700, "d": 640, "As": "4-D25", "Aw": "2-D13@200", "fck": 24, "fy": 345, "fwy": 345}
BEAM |= {"Vd": 300}
CAPACITY, BARE, IN_TENSION = 600 / 1.8248, 300 / 2.7865, 300 / 1.1763


@pytest.fixture
def check(tmp_path):
    """Check the beam with some columns changed, or dropped where they are None, under some notes."""

    def run(changes=None, notes=(), below=(), **options):
        member = {name: value for name, value in (BEAM | (changes or {})).items() if value is not None}
        rows = [*([note] for note in notes), list(member), list(member.values()), *below]
        return sendan.check(workbook(tmp_path / "s.xlsx", S=rows), **options)

    return run


def as_options(text, before):
    """An option as a question shows it, as arguments for ``sendan.check``."""
    words, options = shlex.split(text), {name: dict(value) for name, value in before.items() if isinstance(value, dict)}
    if len(words) == 1:
        return before | {words[0][2:].replace("-", "_"): True}
    for option, pair in zip(words[::2], words[1::2], strict=True):
        name, _, value = pair.rpartition("=")
        options.setdefault(option[2:], {})[name] = value
    return before | options


DOUBTFUL = {
    "a second shear": ({"Querkraft (kN)": 500}, (), {}),
    "a force of no known name": ({"Veto [kN]": 600}, (), {}),
    "a shear left by a mapping": ({"Vd": 500, "Vx": 100}, (), {"map": {"Vx": "Vd"}}),
    "twin shears": ({"Q": 30, "Vd": 500}, (), {}),
    "a symbol for a unit": ({"軸力 (N)": -600}, (), {}),
    "T for tension": ({"Vd": None, "V (kN)": 300, "Axial (T)": 600}, (), {}),
    "a remark on the sign": ({"N (veto) (kN)": 600}, (), {}),
    "a remark on the shear": ({"Vd": None, "Shear (kN) (one web)": 300}, (), {}),
    "a unit mentioned": ({"Vd": 600}, ["Converted from kgf"], {}),
    "a small unit stated": ({"Vd": 600}, ["Units: N, mm"], {}),
    "a neighbour's unit": ({"Vd": 40, "Nd (tf)": 1}, (), {}),
    "centimetres that are millimetres": ({"Vd": 400}, ["単位：cm"], {}),
    "a multiplier": ({}, ["断面力 (×10)"], {}),
    "a sign in other words": ({"Nd": 600}, ["Positive N stretches the member"], {}),
    "a sign denied": ({"Nd": 600}, ["Compression is not positive here"], {}),
    "a program's forces": ({"Nd": 600}, ["Forces from STAAD run 4"], {}),
    "tension in a remark": ({"Nd": 600, "備考": "引張材"}, (), {}),
    "a factor in a note": ({}, ["橋台の重要な部分の構造物係数は1.2とする"], {}),
    "an unknown factor": ({"割増率": 1.25}, (), {}),
    "a reduction": ({"φ": 0.75}, (), {}),
    "a lost letter": ({"?bs": 1.5}, (), {}),
    "stirrups elsewhere": ({"Zone B": "2-D10@300"}, (), {}),
    "a spacing elsewhere": ({"Link spacing at midspan (mm)": 400}, (), {}),
    "a spacing in a remark": ({"Remarks": "中央部は@400とする"}, (), {}),
    "a narrower web": ({"bw min": 150}, (), {}),
    "two depths": ({"dc": 200}, (), {}),
    "a column's bars": ({"id": "2C3", "h": 500, "d": 440, "bw": 500, "As": "16-D25", "Vd": 285}, (), {}),
    "links along the beam": ({"Aw": "8H10@400", "Vd": 330}, (), {}),
    "a footnote": ({"Vd": "300※2"}, (), {}),
    "lightweight in a note": ({}, ["軽量骨材コンクリートを使用"], {}),
    "a low unit weight": ({"γ (kN/m3)": 17}, (), {}),
    "service loads": ({}, ["Forces are unfactored."], {}),
    "a void": ({"Remarks": "Voided slab"}, (), {}),
    "a capacity that is a demand": ({"Nd": 300, "Mu": 30, "Vd": 400}, (), {}),
    "a dash under a setting": ({"Aw": "-"}, (), {"set": {"Aw": "2-D13@200"}}),
    "a setting that meets no gap": ({"gamma_i": 1}, (), {"set": {"gamma_i": 1.2}}),
    "legs that are given already": ({}, (), {"set": {"legs": 1}}),
    "a tension in a note": ({}, ["All beams carry 600 kN of axial tension"], {}),
    "a force in a remark": ({"備考": "地震時 420kN"}, (), {}),
    "a grade in a note": ({"fwy": None, "Vd": 320}, ["D16以下はSD295"], {"set": {"fwy": "SD345"}}),
    "a setting under another sign": ({}, ["引張を正とする"], {"set": {"Nd": 600}}),
    "a setting under another unit": ({"Vd": None, "Vd (tf)": 30.6}, (), {"set": {"Nd": -61.2}}),
    "a web beside a width": ({"bw": 1200, "Vd": 400, "ウェブ厚(mm)": 300}, (), {}),
    "a unit of the row's own": ({"Vd": None, "Vd (kN)": 43, "Unit": "tf"}, (), {}),
    "a system of units in words": ({"Vd": 43}, ["重力単位系"], {}),
    "dead and live shears": ({"Vd": None, "VD (kN)": 200, "VL (kN)": 220}, (), {}),
    "one member factor": ({"Vd": 320, "γb": 1.3}, (), {}),
    "another code's factors": ({"Aw": "2-D10@200", "Vd": 340, "γc": 1.3, "γs": 1}, (), {"code": "ec2-2004"}),
}


@pytest.mark.sweep(12)
@pytest.mark.parametrize(("changes", "notes", "options"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_doubt_is_asked_once_and_each_option_gives_the_ratio_shown(check, changes, notes, options):
    result = check(changes, notes, **options)
    (question,) = result.questions
    assert result.table["status"][0] != "OK"
    assert question.members == (changes.get("id", "G1"),)
    assert "s.xlsx, sheet S" in question.place
    assert str(question) in result.table["message"][0]
    assert len({choice.status for choice in question.choices}) > 1
    for choice in (choice for choice in question.choices if choice.option):
        answered = check(changes, notes, **as_options(choice.option, options))
        assert answered.questions == [], choice.option
        assert (answered.table["status"][0], answered.table["ratio"][0]) == (choice.status, approx(choice.ratio))


HARMLESS = {
    "Length (m)": 6.5, "L": 6500, "Quantity": 4, "数量": 12, "Node i": 1012, "節点": 900, "Remarks": "see drawing 12",
    "Vcd (kN)": 108, "Vyd": 329, "βn": 0.64, "βd": 1.12, "Ratio": 0.91, "判定": "OK", "φVn [kN]": 340, "As'": 900,
    "圧縮鉄筋": "2-D16", "Weight (kN)": 420, "Shear design combo": "ULS2", "γi·Vd/Vyd": 0.91, "Density (kg/m3)": 2400,
}  # fmt: skip


def test_harmless_columns_and_notes_raise_nothing(check):
    notes = [
        "Dimensions in mm. N is positive in compression.",
        "単位セメント量 300 kg以上",
        "Beams 400x1000 on level 3",
    ]
    result = check(HARMLESS | {"Vd": None, "Shear (ULS) (kN)": 300}, notes)
    row = result.table.iloc[0]
    assert (result.questions, row["status"], row["message"]) == ([], "OK", "")
    assert row["ratio"] == approx(300 / CAPACITY, rel=1e-3)


@pytest.mark.parametrize("name", ["clean.csv", "japanese_two_row_header.xlsx", "kgf_cp932.csv", "mistakes.xlsx"])
def test_the_samples_raise_no_question(name):
    assert sendan.check(SAMPLES / name).questions == []


def test_a_doubt_that_cannot_turn_the_verdict_is_stated_and_not_asked(check):
    result = check({"Vd": 100, "Veto [kN]": 200})
    assert (result.questions, result.table["status"][0]) == ([], "OK")
    assert "passes either way" in result.table["message"][0]


def test_doubts_that_pass_alone_may_fail_together(check):
    alone = [{"Vd": 265, "Vmax": 290}, {"Vd": 265, "割増率": 1.2}]
    assert [check(changes).table["status"][0] for changes in alone] == ["OK", "OK"]
    result = check(alone[0] | alone[1])
    assert (result.table["status"][0], len(result.questions)) == ("NOT CHECKED", 2)
    assert result.questions[0].choices[1].ratio == approx(1.2 * 290 / CAPACITY, rel=1e-3)


def test_a_column_that_resembles_nothing_warns_on_the_rows_that_it_could_fail():
    result = sendan.check(pd.DataFrame([BEAM | {"Kappa2": 600}, BEAM | {"Kappa2": 20}]))
    assert (list(result.table["status"]), result.questions) == (["OK", "OK"], [])
    assert ["Kappa2" in message for message in result.table["message"]] == [True, False]


def test_one_question_for_a_column_comes_first(cli, tmp_path):
    rows = [[*BEAM, "Vmax"], *([f"G{i}", *list(BEAM.values())[1:], 400 + i] for i in range(30))]
    workbook(tmp_path / "s.xlsx", A=rows, B=rows)
    status, printed = cli("check", "s.xlsx")
    assert (status, printed.startswith("Question 1."), printed.count("Vmax=Vd")) == (2, True, 1)
    assert "cell K31" in printed
    page = (tmp_path / "sendan-results" / "index.html").read_text(encoding="utf-8")
    assert page.count("Vmax=Vd") == 1
    assert page.index("Vmax=Vd") < page.index('class="tiles"')


def test_a_comparison_asks_too(tmp_path):
    result = sendan.compare(pd.DataFrame([BEAM | {"Vmax": 900}]), ["jsce-2007", "jsce-2017"])
    assert (set(result.table["status"]), len(result.questions)) == ({"NOT CHECKED"}, 1)


@pytest.mark.parametrize("none", ["なし", "none", "不要", 0])
def test_a_stated_none_is_not_filled(check, none):
    for changes in ({"Aw": none}, {"Aw": "", "s": none}):
        ratio = check(changes, set={"Aw": "2-D13@200"}).table["ratio"][0]
        assert ratio == approx(300 / BARE, rel=1e-3)
    assert check({"Aw": "D13@200", "legs": none}).table["ratio"][0] == approx(300 / BARE, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ({"set": {"fck": 24}}, "every row gives its own"),
        ({"set": {"theta": 30}}, "reads theta"),
        ({"set": {"bar_count": 3}}, "every row gives its own"),
        ({"map": {"fck": "fck"}}, "already"),
        ({"map": {"Span": "theta"}}, "reads theta"),
        ({"answer": {"depth:d": "d"}}, "no such question"),
    ],
)
def test_an_option_that_changes_nothing_says_so(check, options, word):
    assert any("changes nothing" in text and word in text for text in check({"Span": 30}, **options).warnings)


def test_a_wrong_answer_lists_the_right_ones(check):
    with pytest.raises(SendanError, match="d, dc"):
        check({"dc": 200}, answer={"depth:d": "deep"})


def test_a_total_of_one_members_cases_is_a_doubt_and_that_of_several_members_is_not(check):
    case, total = [*BEAM.values()][:-1], ["Total", *[None] * 8]
    assert check({"Vd": 200}, below=[[*case, 180], [*total, 380]]).questions[0].choices[1].ratio == approx(1.1557, 1e-3)
    assert check({"Vd": 200}, below=[["G2", *case[1:], 180], [*total, 380]]).questions == []


def test_a_load_case_named_max_in_a_table_of_forces_is_read(tmp_path):
    sections = [[*BEAM][:-1], [*BEAM.values()][:-1]]
    forces = [["case", "id", "Vd", "Nd"], ["A", "G1", 100, 0], ["最大", "G1", 600]]
    assert list(sendan.check(workbook(tmp_path / "s.xlsx", S=sections, F=forces)).table["status"]) == ["OK", "NG"]


def test_an_unquoted_thousand_that_does_not_lengthen_its_line(tmp_path):
    head = "id,bw,h,d,As,Aw,fck,fy,fwy,Vd,Nd\nG1,400,700,640,4-D25,2-D13@200,24,345,345,"
    (tmp_path / "s.csv").write_text(head + "1,150\n", encoding="utf-8")
    assert sendan.check(tmp_path / "s.csv").questions[0].choices[1].ratio == approx(1150 / CAPACITY, rel=1e-3)
    (tmp_path / "s.csv").write_text(head + "95,150\n", encoding="utf-8")
    assert list(sendan.check(tmp_path / "s.csv").table["status"]) == ["OK"]


@pytest.mark.parametrize("text", ["30⁰", "3①00", "②"])
def test_a_mark_is_never_a_digit(check, text):
    assert check({"Vd": text}).table["status"][0] == "NOT CHECKED"


def test_verdicts_go_back_to_a_sorted_frame_by_annotated():
    frame = pd.DataFrame([BEAM | {"id": "weak", "Vd": 600}, BEAM | {"id": "sound"}]).sort_values("id")
    result = sendan.check(frame)
    assert result.annotated.set_index("id")["status"].to_dict() == {"sound": "OK", "weak": "NG"}
    assert list(result.annotated.index) == [1, 0]
    assert "status" not in frame
    assert ".annotated" in result.warnings[-1]
    with pytest.warns(UserWarning, match="annotated"):
        assert list(result.table.index) == [0, 1]


def test_annotated_takes_each_rows_worst_case_under_each_code():
    sections = pd.DataFrame([BEAM, BEAM | {"id": "G2"}], index=[7, 7]).drop(columns="Vd")
    forces = pd.DataFrame({"id": ["G2", "G1", "G1", "X"], "Vd": [100, 100, 600, 5]})
    assert list(sendan.check(sections, forces=forces).annotated["ratio"]) == approx([1.8248, 100 / CAPACITY], 1e-3)
    both = sendan.compare(sections, ["jsce-2007", "jsce-2017"], forces=forces).annotated
    assert list(both["status (jsce-2017)"]) == ["NG", "OK"]
    with pytest.raises(SendanError, match="DataFrame"):
        _ = sendan.check(SAMPLES / "clean.csv").annotated


@pytest.mark.parametrize("suffix", ["xlsx", slow("ods"), slow("xls")])
def test_a_comment_on_a_cell_raises_a_doubt(tmp_path, libreoffice, suffix):
    path = workbook(tmp_path / "s.xlsx", S=[[*BEAM, "Nd"], [*BEAM.values(), 600]])
    book = openpyxl.load_workbook(path)
    book.active["K1"].comment = openpyxl.comments.Comment("Tension is positive", "A")
    book.save(path)
    (question,) = sendan.check(path if suffix == "xlsx" else libreoffice(path, suffix)).questions
    assert question.choices[1].ratio == approx(300 / IN_TENSION, rel=1e-3)


def test_a_line_with_no_id_may_be_a_case_of_the_member_above(check):
    assert list(check(below=[[*[None] * 9, 420]]).table["status"]) == ["NOT CHECKED"] * 2


def test_another_sheet_that_revises_a_member_is_a_doubt(tmp_path):
    revised = [["id", "Aw"], ["G1", "2-D13@400"], ["G9", "2-D13@100"]]
    path = workbook(tmp_path / "s.xlsx", S=[[*BEAM], [*BEAM.values()]], Revised=revised)
    assert sendan.check(path).questions[0].choices[1].ratio == approx(300 / (BARE + (CAPACITY - BARE) / 2), rel=1e-3)


def test_tables_under_their_own_units_can_each_be_read_so(check):
    tonnes = [["単位: tf"], [*BEAM], [*[*BEAM.values()][:-1], 40]]
    ratios = check(notes=["単位: kN"], below=tonnes, answer={"rows:Vd": "own"}).table["ratio"]
    assert list(ratios) == approx([300 / CAPACITY, 1.1930], rel=1e-3)
