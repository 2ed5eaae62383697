"""Workbooks that hold a whole model, and tables of reactions."""

import pytest
from exporting import BEAM, MIDAS, beams, etabs, forces_of, read, text_file
from support import workbook

import sendan
from sendan import SendanError

FORCES = etabs(("B1", "ULS", "Combination", None, -200, 260, 180))
ETABS_OTHERS = {
    "Control": [["TABLE:  Program Control"], ["ProgramName", "CurrUnits"], ["ETABS", "tonf, m, C"]],
    "Concrete": [
        ["TABLE:  Material Properties - Concrete Data"],
        ["Material", "Fc", "LtWtConc"],
        ["Lightweight", 9, "Yes"],
    ],
    "Sections": [["TABLE:  Frame Section Property Definitions"], ["Name", "Depth", "Width"], ["B1", 300, 200]],
    "Seismic": [["TABLE:  Load Pattern Definitions - Auto Seismic"], ["Name", "S", "q"], ["B1", 1200, 3]],
    "Storeys": [["TABLE:  Story Forces"], ["Story", "Output Case", "P", "VX"], ["L1", "ULS", 900, 800]],
    "Joints": [["TABLE:  Joint Reactions"], ["Label", "Output Case", "FX", "FY", "FZ"], ["B1", "ULS", 900, 9, 9]],
    "Links": [["TABLE:  Element Forces - Links"], ["Link", "Output Case", "P", "V2"], ["K1", "ULS", 9, 900]],
}
MIDAS_OTHERS = {
    "Node": [["Node", "X(m)", "Y(m)", "Z(m)"], [11, 0, 0, 0]],
    "Material": [["ID", "Name", "Elasticity (kgf/cm2)", "Poisson"], [11, "Lightweight", 2e5, 0.2]],
    "Section": [["ID", "Name", "H (m)", "B (m)", "Ixx", "Iyy", "Izz"], [11, "G1", 0.2, 0.1, 1, 1, 1]],
    "Stress": [["Elem", "Load", "Part", "Axial", "Shear-y", "Shear-z", "Bend(+y)"], [11, "ULS", "I[1]", 1, 1, 900, 1]],
    "Truss": [["Elem", "Load", "Force-I (kN)", "Force-J (kN)"], [31, "ULS", 900, 900]],
    "Reaction": [
        ["Node", "Load", "FX (kN)", "FY (kN)", "FZ (kN)"], [11, "ULS", 900, 9, 9],
        ["SUMMATION OF REACTION FORCES"], [None, "Load", "FX (kN)", "FY (kN)", "FZ (kN)"], [None, "ULS", 900, 9, 9],
    ],
}  # fmt: skip
WITH_UNITS = {
    f"{name} [{'MPa' if name[0] == 'f' else 'mm2' if name[0] == 'A' else 'mm'}]": v for name, v in BEAM.items()
}


def assert_quietly_ok(result):
    assert (list(result.table["status"]), result.questions, result.warnings) == (["OK"], [], [])
    assert result.table["ratio"][0] == pytest.approx(0.7622, rel=0.005)


@pytest.mark.parametrize(
    ("name", "sheets"),
    [
        ("B1", {**ETABS_OTHERS, "Forces": FORCES}),
        (11, {**MIDAS_OTHERS, "Forces": [MIDAS, [11, "ULS", "I[1]", -200, 0, 260, 0, 180, 0]]}),
    ],
    ids=["ETABS", "MIDAS"],
)
def test_the_other_tables_are_neither_members_nor_forces(cli, tmp_path, name, sheets):
    schedule = [["id", *WITH_UNITS], [name, *WITH_UNITS.values()]]
    apart = workbook(tmp_path / "s.xlsx", Beams=schedule)
    assert_quietly_ok(sendan.check(apart, forces=workbook(tmp_path / "f.xlsx", **sheets)))
    result = sendan.check(workbook(tmp_path / "both.xlsx", **sheets, Beams=schedule))
    assert_quietly_ok(result)
    result.write(tmp_path / "out")
    assert "other tables, with neither members" in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    cli("init", "both.xlsx")
    assert_quietly_ok(sendan.check(tmp_path / "sendan.toml"))


def test_titled_tables_one_below_another(tmp_path):
    rows = [*ETABS_OTHERS["Seismic"], [], *FORCES, [], *ETABS_OTHERS["Joints"]]
    text = "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
    assert forces_of(read(beams("B1"), text_file(tmp_path / "f.csv", text)).table.values, "Vd") == [260]


def test_the_engineers_own_tables_are_read_under_any_title(tmp_path):
    title = ["TABLE:  Frame Section Property Definitions"]
    sheets = {"S": [title, ["Name", *BEAM], ["B1", *BEAM.values()]], "More": [title, ["id", "Vd"], ["B1", 900]]}
    assert list(sendan.check(workbook(tmp_path / "s.xlsx", F=FORCES, **sheets)).table["status"]) == ["OK", "NG"]


def test_sap2000s_units_are_under_program_control(tmp_path):
    control = [["TABLE:  Program Control"], ["ProgramName", "CurrUnits"], ["Text", "Text"], ["SAP2000", "KN, mm, C"]]
    frames = [["Frame", "OutputCase", "P", "V2", "M3"], [11, "ULS", 0, 260, 180_000]]
    schedule = read(beams(11), workbook(tmp_path / "f.xlsx", C=control, F=frames))
    assert [forces_of(schedule.table.values, name) for name in ("Vd", "Md")] == [[260], [180]]


@pytest.mark.parametrize(
    "rows",
    [
        ETABS_OTHERS["Joints"],
        ETABS_OTHERS["Joints"][1:],
        MIDAS_OTHERS["Reaction"],
        [["Joint", "OutputCase", "F1", "F2", "F3"], [11, "ULS", 9, 9, 9]],
        [["Node", "L/C", "Fx kN", "Fy kN", "Fz kN"], [11, 1, 9, 9, 9]],
        [["節点", "荷重ケース", "鉛直反力(kN)", "水平反力(kN)"], [11, 1, 9, 9]],
    ],
)
def test_reactions_are_refused_as_that(tmp_path, rows):
    with pytest.raises(SendanError, match="sheet R: this is a table of reactions"):
        sendan.check(beams(11), forces=workbook(tmp_path / "f.xlsx", R=rows))


def test_reactions_that_the_user_names_are_read(tmp_path):
    forces = text_file(tmp_path / "f.csv", "Node,Load,FX (kN),FZ (kN)\n11,ULS,260,200\n")
    result = sendan.check(beams(11), forces=forces, map={"Node": "id", "FX": "Vd", "FZ": "Nd compression+"})
    assert list(result.table["status"]) == ["OK"]
