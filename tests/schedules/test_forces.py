"""Sections and forces apart."""

import pandas as pd
import pytest
from pytest import approx
from support import SAMPLES, TIE_BETA_N, assert_same_as_clean, clean_rows, workbook

import sendan
from sendan import SendanError

SECTIONS = SAMPLES / "sections_only.csv"
HEADER, G1, G2, C1 = (row[:-2] for row in clean_rows())
ETABS = [
    ["TABLE:  Element Forces - Beams"],
    ["Story", "Beam", "Unique Name", "Output Case", "Station", "P", "V2", "V3", "M3"],
    [None, None, None, None, "m", "kN", "kN", "kN", "kN-m"],
]


def test_the_etabs_sample_and_what_its_sheet_says(tmp_path):
    result = sendan.check(SECTIONS, forces=SAMPLES / "forces_etabs_layout.xlsx")
    assert_same_as_clean(result)
    result.write(tmp_path)
    sheet = (tmp_path / "sheets" / "1-G1.html").read_text(encoding="utf-8")
    for text in ("sign was reversed", "The shear checked is “V2", "Element Forces - Beams!H4", "sections_only.csv!B2"):
        assert text in sheet


def test_an_export_is_not_reversed_twice():
    assert_same_as_clean(sendan.check(SECTIONS, forces=SAMPLES / "forces_etabs_layout.xlsx", tension_positive=True))


@pytest.mark.parametrize(
    "header",
    [
        "Elem,Load,Part,Axial (kN),Shear-y (kN),Shear-z (kN),Moment-y (kN*m)",
        "要素,荷重,位置,軸力(kN),せん断-y(kN),せん断-z(kN),曲げ-y(kN・m)",
        "TABLE:  Element Forces - Frames\nFrame,OutputCase,Station,P,V3,V2,M3\nText,Text,m,KN,KN,KN,KN-m",
    ],
)
def test_midas_and_sap2000(tmp_path, header):
    path = tmp_path / "f.csv"
    path.write_text(f"{header}\nG1,U1,0,400,0,-280.5,9\nG2,U1,0,0,0,210,9\nC1,U1,0,-1500,0,1150,9\n", encoding="utf-8")
    assert_same_as_clean(sendan.check(SECTIONS, forces=path))


def test_an_export_with_no_units_asks_for_them():
    forces = pd.DataFrame({"Elem": ["G1", "G2", "C1"], "Axial": [0.4, 0, -1.5], "Shear-z": [0.2805, 0.21, 1.15]})
    with pytest.raises(SendanError, match="--units"):
        sendan.check(SECTIONS, forces=forces)
    assert_same_as_clean(sendan.check(SECTIONS, forces=forces, units="MN,m"))


def test_a_sheet_of_forces_with_cases_and_strays(tmp_path):
    forces = [
        ["id", "case", "Vd", "Nd"],
        ["G1", "A", 100, 0],
        ["Ｇ１", "B", 330, -400],
        ["X9", "A", 1, 0],
        ["G2", "A", 10, 0],
    ]
    result = sendan.check(workbook(tmp_path / "s.xlsx", Sections=[HEADER, G1, G2, C1], Forces=forces))
    table = result.table
    assert list(zip(table["id"], table["status"], strict=True)) == [
        ("G1", "OK"), ("G1", "NG"), ("X9", "NOT CHECKED"), ("G2", "OK"), ("C1", "NOT CHECKED"),
    ]  # fmt: skip
    assert "sheet Forces, cell A4" in table["message"][2]
    assert "sheet Sections, cell A4" in table["message"][4]
    assert result.warnings[:2] == ["Members with no forces: C1.", "Forces with no section: X9."]
    assert result.details["governing"].iloc[0][["id", "case"]].tolist() == ["G1", "B"]


@pytest.mark.parametrize("ids", [("101", "201"), ("L2/B1", "L3/B1"), None])
def test_labels_that_repeat_from_storey_to_storey(tmp_path, ids):
    forces = workbook(
        tmp_path / "f.xlsx",
        F=[*ETABS, ["L2", "B1", "101", "U", 0, 400, 280.5, 0, 0], ["L3", "B1", "201", "U", 0, 0, 210, 0, 0]],
    )
    sections = pd.DataFrame([G1, G2], columns=HEADER).assign(
        **({"id": ids} if ids else {"id": "B1", "Story": ["L2", "L3"]})
    )
    result = sendan.check(sections, forces=forces)
    assert list(result.table["status"]) == ["OK", "NG"]
    assert len(result.details["governing"]) == 2


def test_one_section_for_a_label_on_several_storeys_is_reported(tmp_path):
    forces = workbook(
        tmp_path / "f.xlsx",
        F=[*ETABS, ["L2", "G1", "1", "U", 0, 400, 280, 0, 0], ["L3", "G1", "2", "U", 0, 400, 330, 0, 0]],
    )
    result = sendan.check(pd.DataFrame([G1], columns=HEADER), forces=forces)
    assert result.table[["story", "status"]].to_numpy().tolist() == [["L2", "OK"], ["L3", "NG"]]
    assert "several storeys" in result.warnings[0]


def test_two_sections_under_one_id_are_not_guessed_between():
    sections = pd.DataFrame([G1, G2], columns=HEADER).assign(id="G1")
    assert set(sendan.check(sections, forces=pd.DataFrame({"id": ["G1"], "Vd": [1]})).table["status"]) == {
        "NOT CHECKED"
    }


def test_the_other_shear_can_be_checked(tmp_path):
    forces = workbook(tmp_path / "f.xlsx", F=[*ETABS, ["L2", "G1", "1", "U", 0, 400, 100, -330, 0]])
    sections = pd.DataFrame([G1], columns=HEADER)
    row = sendan.check(sections, forces=forces, map={"V3": "Vd"}).table.iloc[0]
    assert (row["status"], row["beta_n"]) == ("NG", approx(TIE_BETA_N, rel=1e-4))


def test_a_schedules_own_forces_are_kept_beside_those_joined():
    table = sendan.check(SAMPLES / "clean.csv", forces=pd.DataFrame({"id": ["G1"], "Vd": [100], "Nd": [None]})).table
    assert list(table["id"]) == ["G1", "G2", "C1", "G1"]
    assert table["beta_n"][3] == 1
    table = sendan.check(SAMPLES / "clean.csv", forces=pd.DataFrame({"id": ["G1", "G2"], "Vd": 100})).table
    assert list(table["status"][3:]) == ["NOT CHECKED", "OK"]


@pytest.mark.parametrize(
    "rows",
    [
        [["TABLE:  Element Forces - Beams"], ["Beam", "Axial [kN]", "Shear [kN]"]],
        [["Compression positive"], ["Beam", "P [kN]", "V2 [kN]"]],
        [["Beam", "Nd [kN]", "V2 [kN]"]],
    ],
)
def test_an_export_that_was_edited_is_not_guessed_at(tmp_path, rows):
    forces, sections = workbook(tmp_path / "f.xlsx", F=[*rows, ["G1", 400, 330]]), pd.DataFrame([G1], columns=HEADER)
    assert "--tension-positive" in sendan.check(sections, forces=forces).table["message"][0]
    assert sendan.check(sections, forces=forces, tension_positive=True).table["status"][0] == "NG"


def test_forces_that_cannot_be_used_leave_no_member_ok(tmp_path):
    unknown = workbook(
        tmp_path / "a.xlsx", S=[HEADER, G1], DL=[["id", "Vd"], ["G1", 10]], EQ=[["id", "Vseis"], ["G1", 900]]
    )
    assert list(sendan.check(unknown).table["status"]) == ["OK", "NOT CHECKED"]
    apart = workbook(tmp_path / "b.xlsx", S=[[*HEADER, "Vd"], [*G1, 330]], N=[["id", "Nd"], ["G1", -400]])
    assert set(sendan.check(apart).table["status"]) == {"NOT CHECKED"}


def test_sections_by_position_and_by_element():
    sections = pd.DataFrame([G1, G2], columns=HEADER).assign(id="G1")
    forces = pd.DataFrame({"id": "G1", "位置": ["中央", "端部"], "Vd": 210})
    assert list(sendan.check(sections.assign(位置=["端部", "中央"]), forces=forces).table["status"]) == ["NG", "OK"]
    forces = pd.DataFrame({"要素": [12, 11], "せん断-z [kN]": 210})
    table = sendan.check(sections.assign(id=["G1", "G2"], 要素=[11, 12]), forces=forces).table
    assert table[["id", "status"]].to_numpy().tolist() == [["G2", "NG"], ["G1", "OK"]]


def test_an_element_with_no_forces_does_not_vanish_behind_its_twin():
    sections = pd.DataFrame([G1, G1], columns=HEADER).assign(要素=[11, 12])
    table = sendan.check(sections, forces=pd.DataFrame({"要素": [11], "せん断-z [kN]": [10]})).table
    assert list(table["status"]) == ["OK", "NOT CHECKED"]
