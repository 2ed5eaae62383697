"""Exports with a force renamed, blank or deleted, a unit of their own, or a second source."""

import pytest
from exporting import MIDAS, beams, etabs, forces_of, read, text_file
from support import workbook

import sendan
from sendan import SendanError

STAAD = "Beam,L/C,Dist,Fx {0},Fy {0},Fz {0},Mz kNm\n11,1,0,0,10,0,0\n"


@pytest.mark.parametrize("unit", ["Mton", "(MTon)"])
def test_a_metric_ton(tmp_path, unit):
    table = read(beams(11), text_file(tmp_path / "f.csv", STAAD.format(unit))).table
    assert forces_of(table.values, "Vd") == [98.0665]


def test_no_unit_is_suggested_for_one_that_was_not_read(tmp_path):
    with pytest.raises(SendanError, match="the unit “DNS”") as refusal:
        read(beams(11), text_file(tmp_path / "f.csv", STAAD.format("(DNS)")))
    assert "kN" not in str(refusal.value)


def test_forces_with_no_known_header(tmp_path):
    forces = text_file(tmp_path / "f.csv", "Stab,Lastfall,Kraft\n11,3,300\n")
    with pytest.raises(SendanError, match=r"id, case, Vd, Nd, Md.*Stab, Lastfall, Kraft"):
        read(beams(11), forces)


@pytest.mark.parametrize("unit", [" [kN]", ""])
def test_a_force_along_y_is_no_yield_strength(tmp_path, unit):
    forces = text_file(tmp_path / "f.csv", f"Elem,Case,Fx{unit},Fy{unit},Fz{unit}\n11,C1,0,490,100\n")
    assert read(beams(11), forces, map={"Fz": "Vd"}).table.values["fy"].tolist() == [345]
    values = read(beams(11), forces, map={"Fz": "Vd", "Fy": "Vd2"}).table.values
    assert (values["fy"].tolist(), forces_of(values, "Vd2")) == ([345], [490])


@pytest.mark.parametrize("has_units", [True, False])
def test_an_unknown_force_in_an_export_with_no_axial_one(tmp_path, has_units):
    header = [name.replace("Axial", "Längs") for name in MIDAS]
    header = header if has_units else [name.split()[0] for name in header]
    forces = workbook(tmp_path / "f.xlsx", F=[header, [11, "U", "I[1]", 200, 0, 320, 0, 0, 0]])
    result = sendan.check(beams(11), forces=forces, units="kN,m")
    assert list(result.table["status"]) == ["NOT CHECKED"]
    assert "Längs" in result.questions[0].place


@pytest.mark.parametrize("header", ["P", "V3", "M3"])
def test_a_blank_force_is_not_zero(tmp_path, header):
    rows = etabs(*((11, case, "Combination", None, 10, 100, 5) for case in "AB"))
    rows[-1][rows[1].index(header)] = None
    forces = workbook(tmp_path / "f.xlsx", F=rows)
    result = sendan.check(beams(11), forces=forces)
    assert list(result.table["status"]) == ["OK", "NOT CHECKED"]
    (answer,) = result.questions[0].choices[0].answers
    assert set(sendan.check(beams(11), forces=forces, answer={answer.name: answer.value}).table["status"]) == {"OK"}


def test_a_minor_moment_without_its_shear(tmp_path):
    forces = text_file(tmp_path / "f.csv", "Column,Output Case,P,V2,M2,M3\n11,A,0,30,500,9\n11,B,0,30,0,9\n")
    messages = sendan.check(beams(11), forces=forces, units="kN,m").table["message"]
    assert ["that shear was not checked" in message for message in messages] == [True, False]


def test_the_schedules_axial_force_against_the_exports(tmp_path):
    forces = workbook(tmp_path / "f.xlsx", F=etabs(*((i, "U", "Combination", None, -200, 330, 0) for i in (1, 2, 3))))
    sections = beams(1, 2, 3, Nd=[-120, 200, 0])
    assert list(sendan.check(sections, forces=forces).table["status"]) == ["NOT CHECKED", "OK", "OK"]
    for word, Nd in (("forces", 200), ("schedule", -120)):
        assert forces_of(read(sections, forces, answer={"source:Nd": word}).table.values, "Nd") == [Nd, 200, 200]


@pytest.mark.parametrize(
    ("stations", "at_midspan"),
    [
        (["A,0.3", "A,3", "A,5.7"], ["3"]),
        (["A,0.3", "A,5.7"], ["0.3", "5.7"]),
        (["A,2", "A,3", "A,4"], ["2", "3", "4"]),
        (["A,0.3", "A,1", "A,3", "B,0.3"], ["0.3", "1", "3", "0.3"]),
    ],
    ids=["whole", "two", "no start", "filtered"],
)
def test_the_first_and_last_stations_are_the_ends(tmp_path, stations, at_midspan):
    lines = "".join(f"11,{station},0,9,0\n" for station in stations)
    forces = text_file(tmp_path / "f.csv", "Beam,Output Case,Station,P,V2,M3\n" + lines)
    table = read(beams(11, 11, station=["ends", "centre"], bw=[500, 400]), forces, units="kN,m").table
    assert [station.split()[0] for station in table.text("station")[table.values["bw"] == 400]] == at_midspan
