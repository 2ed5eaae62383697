"""Which end of a member a row is at, and which way the member's axes point."""

import pytest
from exporting import MIDAS, beams, etabs, forces_of, read
from support import workbook

import sendan

STAAD = ["Beam", "L/C", "Node", "Fx kN", "Fy kN", "Fz kN", "Mz kNm"]
ELEMENTS = ["Element", "Type", "Property", "B-Angle ([deg])", "Node1", "Node2"]


def end_forces(*rows):
    return [STAAD, *([*row, 0, 0] for row in rows)]


@pytest.mark.parametrize(
    "rows",
    [
        [(11, "A", 2, 9, 1), (11, "B", 2, 8, 4), (11, "B", 1, -8, 2), (11, "A", 1, -9, 3)],
        [(12, "A", 2, 8, 1), (11, "A", 2, 9, 4), (11, "A", 1, -9, 2), (12, "A", 3, -8, 3)],
        [(11, "A", 2, 9, 4), (11, "A", 1, -9, 3), (12, "A", 2, 8, 2), (12, "A", 3, -8, 1)],
    ],
    ids=["cases out of order", "another member split", "sorted by shear"],
)
def test_disorder_anywhere_puts_every_end_in_doubt(tmp_path, rows):
    table = read(beams(11, 12), workbook(tmp_path / "f.xlsx", F=end_forces(*rows))).table
    assert [len(doubt.rows) for doubt in table.doubts if doubt.key.startswith("end:")] == [4]


def test_a_summary(tmp_path):
    rows = end_forces((11, "A", 2, 200, 330), (11, "A", 1, -200, -30))
    rows = [[word, *row] for word, row in zip([None, "Max Fx", "Min Fx"], rows, strict=True)]
    assert sendan.check(beams(11), forces=workbook(tmp_path / "f.xlsx", F=rows)).table["status"][0] == "NOT CHECKED"


def test_the_table_of_beams_says_which_node_is_first(tmp_path):
    members = [["Beam", "Node A", "Node B", "Beta"], [11, 2, 1, 0], [12, 2, 3, 0]]
    forces = end_forces((11, "A", 1, 200, 9), (11, "A", 2, -200, 9), (12, "A", 2, 50, 9))
    table = read(beams(11, 12), workbook(tmp_path / "f.xlsx", Beams=members, F=forces)).table
    assert forces_of(table.values, "Nd") == [-200, -200, 50]
    assert [doubt.key for doubt in table.doubts if doubt.block.of_forces] == []


@pytest.mark.parametrize("named", [True, False])
def test_a_summary_has_turned_its_second_ends_already(tmp_path, named):
    members = [["Beam", "Node A", "Node B", "Beta"], [11, 1, 2, 0]]
    rows = end_forces((11, "B", 1, -650, 100), (11, "A", 2, -600, -310))
    rows = [[word, *row] for word, row in zip([None, "Min Fx", "Min Fy"], rows, strict=True)] if named else rows
    forces = workbook(tmp_path / "f.xlsx", Beams=members, F=rows)
    result = sendan.check(beams(11), forces=forces)
    assert result.table["status"][1] != "OK"
    assert [choice.status for choice in result.questions[0].choices] == ["NG", "OK"]
    assert ("worst forces may be missing" in result.table["message"][0]) == named
    answered = sendan.check(beams(11), forces=forces, answer={"end:Fx kN": "first"})
    assert answered.table["ratio"][1] == pytest.approx(1.2156, abs=1e-4)


def turned_in_etabs(tmp_path, angle, title="Frame"):
    axes = [[f"TABLE:  {title} Assignments - Local Axes"], ["Story", "Label", "Angle"], ["L1", 11, angle]]
    forces = etabs(*((label, "U", "Combination", None, 0, 320, 100) for label in (11, 12)), (12, "V", "", "", 0, 1, -1))
    return workbook(tmp_path / "f.xlsx", F=forces, A=[*axes, ["L2", 12, angle]])


def turned_in_midas(tmp_path, angle):
    rows = [[label, "U", "I[1]", 0, 0, V, 0, M, 0] for label, V, M in ((11, 320, 100), (12, 320, 100), (12, 1, -1))]
    elements = [ELEMENTS, [11, "BEAM", 1, angle, 1, 2], [12, "BEAM", 1, 0, 2, 3]]
    return workbook(tmp_path / "f.xlsx", F=[MIDAS, *rows], E=elements)


@pytest.mark.parametrize("model", [turned_in_etabs, turned_in_midas])
def test_turned_axes(tmp_path, model):
    faced = beams(11, 12, As=None, As_top=600, As_bottom=3000)
    for sections, angle, status in ((faced, 360, "OK"), (faced, 180, "NG"), (beams(11, 12), -90, "NOT CHECKED")):
        assert list(sendan.check(sections, forces=model(tmp_path, angle)).table["status"]) == [status, "OK", "OK"]
    for word, status in (("depth", "OK"), ("width", "NG")):
        result = sendan.check(beams(11, 12), forces=model(tmp_path, 90), answer={"rotated:axes": word})
        assert result.table["status"][0] == status


def test_a_floors_axes_are_not_a_beams(tmp_path):
    assert sendan.check(beams(11, 12), forces=turned_in_etabs(tmp_path, 90, "Area")).questions == []


def test_a_beam_is_not_offered_a_pass_by_turning_its_shear_aside():
    result = sendan.check(beams("B1", Vy=0, Vz=400))
    assert (list(result.table["status"]), result.questions) == (["NG"], [])
