"""Signs that turn with a member's end, and moments whose sign picks no face."""

import numpy as np
import pytest
from exporting import MIDAS, beams, etabs, forces_of, read, text_file
from support import workbook

import sendan

STAAD = "Beam,L/C,Node,Fx kN,Fy kN,Fz kN,Mx kNm,My kNm,Mz kNm\n"
FACES = {"As": None, "As_top": 1000, "As_bottom": 2000}


def staad(tmp_path, *rows, header=STAAD):
    return text_file(tmp_path / "f.csv", header + "".join(f"{row},300,0,0,0,10\n" for row in rows))


def test_end_forces_with_blank_labels(tmp_path):
    forces = staad(tmp_path, "11,1 DL,9,50", ",,2,-60", ",2 EQ,9,-300", ",,2,300", "12,1 DL,2,7", ",,3,-7")
    table = read(beams(11, 12), forces).table
    assert forces_of(table.values, "Nd") == [50, 60, -300, -300, 7, 7]
    assert table.text("id").tolist() == ["11"] * 4 + ["12"] * 2
    assert table.text("case").tolist() == ["1 DL", "1 DL", "2 EQ", "2 EQ", "1 DL", "1 DL"]
    assert table.text("station").tolist()[:2] == ["I[9]", "J[2]"]
    assert [doubt.key for doubt in table.doubts if doubt.block.of_forces] == []


def test_end_forces_listed_node_by_node(tmp_path):
    header = STAAD.replace("L/C,Node", "Node,L/C")
    table = read(beams(11), staad(tmp_path, "11,1,A,50", ",,B,-9", ",2,A,-50", ",,B,9", header=header)).table
    assert forces_of(table.values, "Nd") == [50, -9, 50, -9]


@pytest.mark.parametrize(
    "rows",
    [
        ["11,A,2,400"],
        ["11,A,1,400", "11,A,2,400"],
        ["11,A,1,400", "11,A,2,-400", "11,B,2,400", "11,B,1,-400"],
    ],
    ids=["one end", "signs changed already", "sorted"],
)
def test_an_end_that_cannot_be_told_is_asked_about(tmp_path, rows):
    forces = staad(tmp_path, *rows)
    result = sendan.check(beams(11), forces=forces)
    assert result.table["status"][0] == "NOT CHECKED"
    assert result.questions[0].choices[1].option == '--answer "end:Fx kN=second"'
    assert forces_of(read(beams(11), forces, answer={"end:Fx kN": "second"}).table.values, "Nd")[0] == -400


def test_the_other_readings_turn_with_the_end_too(tmp_path):
    forces = staad(tmp_path, "11,A,1,400", "11,A,2,-400", header="Axial force: tension positive\n" + STAAD)
    schedule = read(beams(11), forces)
    (doubt,) = (doubt for doubt in schedule.table.doubts if doubt.key.startswith("sign:"))
    assert forces_of(schedule.under(doubt.rows, doubt.readings[1:]).values, "Nd") == [-400, -400]


def either(table):
    return np.broadcast_to(table.value("either_face") == 1, table.n).tolist()


def test_moments_that_may_be_magnitudes():
    assert either(read(beams(1, 2, **FACES, Vd=100, Md=[50, 80])).table) == [True, True]
    assert either(read(beams(1, 2, **FACES, Vd=100, Md=[50, -80])).table) == [False, False]
    assert "either_face" not in read(beams(1, 2, Vd=100, Md=[50, 80])).table.values


def test_each_table_shows_its_own_signs(tmp_path):
    header = ["id", "Vd", "Md"]
    forces = workbook(tmp_path / "f.xlsx", A=[header, [1, 9, 5], [1, 9, -5]], B=[header, [1, 9, 5]])
    assert either(read(beams(1, **FACES), forces).table) == [False, False, True]


def test_whose_sign_of_moment_is_established(tmp_path):
    sections, rows = beams(11, **FACES), etabs((11, "U", "Combination", None, 0, 9, -5))
    assert either(read(sections, workbook(tmp_path / "a.xlsx", F=rows)).table) == [False]
    rows[1][1] = "Column"
    assert either(read(sections, workbook(tmp_path / "b.xlsx", F=rows)).table) == [True]
    midas = workbook(tmp_path / "c.xlsx", F=[MIDAS, [11, "U", "I[1]", 0, 9, 9, 0, -5, -5]])
    assert either(read(sections, midas).table) == [False]
    assert either(read(sections, midas, map={"Shear-y": "Vd"}).table) == [True]
    assert either(read(sections, text_file(tmp_path / "d.csv", STAAD + "11,A,1,0,9,0,0,0,-5\n")).table) == [True]
