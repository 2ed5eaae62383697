"""大梁リスト and 柱リスト as offices write them, under the AIJ standard with no options."""

import pytest
from pytest import approx
from support import workbook

import sendan

BEAMS = ["符号", "b", "D", "dt", "上端筋", "下端筋", "あばら筋", "Fc", "あばら筋材質"]
SECTION = [400, 700, 60, "4-D25", "3-D25", "2-D13@200", 24, "SD295"]
G1, G2 = ["G1", *SECTION], ["G2", *SECTION]
COLUMNS = ["符号", "B", "D", "dt", "主筋", "帯筋", "Fc", "wft"]
C1 = ["C1", 700, 700, 60, "12-D25", "2-D13@100", 24, "SD295"]
# By hand, in kN. A beam's α is 1 with no M/Qd, and 4/3 where it is 2.
STIRRUPS = 0.5 * 295 * (253.4 / 400 / 200 - 0.002)
LONG, SAFETY, SAFETY_AT_2 = 224 * 0.73, 224 * (1.095 + STIRRUPS), 224 * (1.46 + STIRRUPS)
COLUMN = 392 * (1.095 + 0.5 * 295 * (253.4 / 700 / 100 - 0.002))


@pytest.fixture
def checked(tmp_path):
    def check(merges=(), code="aij-2018", options=None, **sheets):
        return sendan.check(workbook(tmp_path / "list.xlsx", merges, **sheets), code=code, **(options or {}))

    return check


def ratios(result):
    assert result.questions == []
    return approx(list(result.table["ratio"]))


def test_symbols(checked):
    headers = [*BEAMS, "QL (kN)", "QE (kN)", "Q0 (kN)", "ΣMy (kN·m)", "内法スパン (mm)", "M/Qd", "n"]
    rows = [[*G1, 100, 150, 120, 1200, 6000, 2, 1.5], [*G2, 100, 250, None, None, None, 2, 2]]
    assert ratios(checked(大梁リスト=[headers, *rows])) == [320 / SAFETY_AT_2, 600 / SAFETY_AT_2]


def test_words(checked):
    headers = [*BEAMS[:-1], "wft", "長期せん断力 (kN)", "地震時せん断力 (kN)", "M/(Q・d)"]
    assert ratios(checked(大梁リスト=[headers, [*G1[:-1], 295, 100, -150, 2]])) == [325 / SAFETY_AT_2]


def test_a_note_gives_the_factor_on_the_earthquake(checked):
    rows = [["割増係数 n = 2.0"], [*BEAMS, "QL (kN)", "QE (kN)"], [*G1, 100, 110]]
    assert ratios(checked(大梁リスト=rows)) == [320 / SAFETY]


def test_a_columns_clear_height(checked):
    headers = [*COLUMNS, "QL (kN)", "QE (kN)", "ΣMy (kN·m)", "h0 (mm)"]
    assert ratios(checked(柱リスト=[headers, [*C1, 20, 400, 1400, 2800]])) == [500 / COLUMN]


def test_a_column_of_terms(checked):
    rows = [[*BEAMS, "長期/短期", "QD (kN)"], [*G1, "長期", 150], [*G1, "短期", 280], [*G2, None, 280]]
    assert ratios(checked(大梁リスト=rows)) == [150 / LONG, 280 / SAFETY, 280 / LONG]


def test_members_across_the_page_with_a_typed_design_shear(checked):
    forces = [
        ["長期せん断力 QL (kN)", 100, 180],
        ["地震時せん断力 QE (kN)", 100, 10],
        ["設計用せん断力 QD (kN)", 200, 195],
    ]
    assert ratios(checked(大梁リスト=[*zip(BEAMS, G1, G2, strict=True), *forces])) == [200 / SAFETY, 180 / LONG]


def test_two_ends(checked):
    headers = [[*BEAMS, "QL (kN)", None, "QE (kN)"], [*[None] * 9, "左端", "右端", "左端", "右端"]]
    result = checked(["J1:K1", "L1:M1"], 大梁リスト=[*headers, [*G1, 100, -120, 100, 130]])
    assert ratios(result) == [250 / SAFETY, 315 / SAFETY]


def test_a_columns_two_directions(checked):
    headers = [*COLUMNS, "QLx (kN)", "QEx (kN)", "QLy (kN)", "QEy (kN)"]
    result = checked(柱リスト=[headers, [*C1, 30, 180, 40, 240], ["C2", *C1[1:], 0, 0, 0, 400]])
    assert ratios(result) == [500 / COLUMN, 600 / COLUMN]


def test_forces_in_groups_by_load(checked):
    headers = [[*COLUMNS, "長期", None, "地震時"], [*[None] * 8, *["N (kN)", "Q (kN)"] * 2]]
    result = checked(["I1:J1", "K1:L1"], 柱リスト=[*headers, [*C1, 1000, 20, 300, 300]])
    assert ratios(result) == [470 / COLUMN]


def test_a_separate_table_of_forces(checked):
    sections = [[*BEAMS, "内法スパン (m)", "ΣMy (kNm)", "Q0 (kN)"], [*G1, 6, 900, 110], G2]
    forces = [["符号", "QL (kN)", "QE (kN)"], ["G1", 100, 150], ["G2", 100, 150]]
    assert ratios(checked(大梁リスト=sections, 応力=forces)) == [260 / SAFETY, 325 / SAFETY]


@pytest.mark.parametrize("options", [{}, {"set": {"term": "short"}}])
def test_a_cases_name_sets_the_term(checked, options):
    forces = [["符号", "荷重ケース", "Q (kN)"], ["G1", "長期", 170], ["G1", "短期 X正", 280]]
    assert ratios(checked(options=options, 大梁リスト=[BEAMS, G1], 応力=forces)) == [170 / LONG, 280 / SAFETY]


def test_a_case_numbered_1_does_not_allow_cracks(checked):
    assert ratios(checked(大梁リスト=[[*BEAMS, "ケース", "Q (kN)"], [*G1, "1", 170]])) == [170 / LONG]


def test_an_earthquake_case_may_be_qe_alone(checked):
    rows = [[*BEAMS, "ケース", "Q (kN)"], [*G1, "長期", 100], [*G1, "地震時", 200]]
    assert list(checked(大梁リスト=rows).table["status"]) == ["OK", "NOT CHECKED"]
    assert ratios(checked(options={"answer": {"quake:Q (kN)": "QE"}}, 大梁リスト=rows)) == [100 / LONG, 400 / SAFETY]


@pytest.mark.parametrize(
    "forces", [{"QK (kN)": 150}, {"地震力 (kN)": 150}, {"QE (kN)": 150, "短期せん断力 (kN)": 250}], ids=str
)
def test_a_force_that_may_hide_the_earthquake_is_asked_about(checked, forces):
    result = checked(大梁リスト=[[*BEAMS, "QL (kN)", *forces], [*G1, 100, *forces.values()]])
    assert (list(result.table["status"]), len(result.questions)) == (["NOT CHECKED"], 1)


def test_a_columns_mark_in_a_list_of_beams_gains_nothing(checked):
    rows = [[*BEAMS, "QL (kN)", "QE (kN)", "M/Qd"], ["C1", *SECTION, 100, 150, 2]]
    assert ratios(checked(大梁リスト=rows)) == [325 / SAFETY]


def test_other_codes_read_the_loads_as_cases(checked):
    rows = [[*BEAMS, "長期せん断力 (kN)", "短期せん断力 (kN)"], [*G1, 100, 150]]
    assert list(checked(code="jsce-2007", 大梁リスト=rows).table["case"]) == ["長期", "短期"]


@pytest.mark.parametrize(
    ("title", "status"),
    [
        ("短期の検定", "OK"),
        ("短期の検定（損傷制御）", "NG"),
        ("検定：損傷制御／安全性確保", "NOT CHECKED"),
        ("Checks for damage control and safety", "NOT CHECKED"),
    ],
)
def test_a_sheet_that_speaks_of_damage_control(checked, title, status):
    """By hand, 250 kN is within the 284 kN for safety, and above the 202 kN for damage control."""
    rows = [[title], [], [*BEAMS, "短期設計用せん断力 (kN)", "QA (kN)"], [*G1, 250, 400]]
    assert list(checked(大梁=rows).table["status"]) == [status]


def test_the_authors_capacity_beside_a_shear_named_for_its_load(checked):
    rows = [[*BEAMS, "長期 QL (kN)", "地震 QE (kN)", "QA (kN)"], [*G1, 100, 100, 400]]
    assert ratios(checked(大梁リスト=rows)) == [250 / SAFETY]
