"""Tables from programs that Sendan does not know."""

import pytest
from exporting import BEAM, beams, read, text_file

import sendan

# 330 kN of shear passes in 200 kN of compression, and fails in 200 kN of tension.
OUTPUTS = {
    "a z component": "id,N [kN],Vz [kN]\n11,200,330",
    "a torsion": "id,Nd,Vd,Torsion (kNm)\n11,200,330,0",
    "numbered ends": "id,位置,軸力,せん断力\n11,J[7],200,330",
    "nodes": "id,Joint,Nd,Vd\n11,4,200,330",
    "elements": "要素番号,Nd,Vd\n11,200,330",
    "dx": "id,dx [m],Nd,Vd\n11,0.5,200,330",
    "numbered members and cases": "部材番号,荷重ケース,軸力,せん断力\n11,3,200,330",
    "numbered members and distances": "Member,x (m),N,V\n11,0,200,330",
}
BY_HAND = {
    "plain": "id,case,Vd,Nd,Md\n11,1,330,200,0",
    "ends": "id,case,station,Vd,Nd\n11,1,I,330,200",
    "everyday names": "Member,case,Shear,Axial\n11,ULS,330,200",
    "a plan's axes": "id,case,Vd,N,Mx (kNm),My (kNm)\n11,ULS,330,200,0,0",
}


@pytest.mark.parametrize("text", OUTPUTS.values(), ids=OUTPUTS)
def test_the_sign_of_an_output_is_asked_about(tmp_path, text):
    forces = text_file(tmp_path / "f.csv", text + "\n")
    result = sendan.check(beams(11), forces=forces)
    assert list(result.table["status"]) == ["NOT CHECKED"]
    assert [choice.option for choice in result.questions[0].choices] == ["--compression-positive", "--tension-positive"]
    assert list(sendan.check(beams(11), forces=forces, tension_positive=True).table["status"]) == ["NG"]


@pytest.mark.parametrize("text", BY_HAND.values(), ids=BY_HAND)
def test_a_table_made_by_hand_is_not(tmp_path, text):
    result = sendan.check(beams(11), forces=text_file(tmp_path / "f.csv", text + "\n"))
    assert (list(result.table["status"]), result.questions) == (["OK"], [])


def test_a_schedule_takes_two_marks():
    assert list(sendan.check(beams("B1", N=200, Vz=330)).table["status"]) == ["OK"]
    assert list(sendan.check(beams("B1", N=200, Vz=330, Node=4)).table["status"]) == ["NOT CHECKED"]


def test_a_pickup_without_its_number(tmp_path):
    text = "部材No,最大CaseNo,最小CaseNo,最大Vd,最大Nd,最小Vd,最小Nd\n11,1,2,30,0,-330,200\n"
    result = sendan.check(beams(11), forces=text_file(tmp_path / "f.csv", text), units="kN,m")
    assert list(result.table["status"]) == ["OK", "NG"]


def test_a_moment_about_a_local_axis_picks_no_face(tmp_path):
    sections = beams(11, As=None, As_top=BEAM["As"], As_bottom=1000)
    table = read(sections, text_file(tmp_path / "f.csv", "id,Vz [kN],My [kNm]\n11,100,-50\n")).table
    assert table.values["either_face"].tolist() == [1]
