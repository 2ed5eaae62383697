"""Each program's headers, known by the values that they give."""

import pytest
from exporting import MIDAS, beams, forces_of, read, text_file
from support import workbook

import sendan
from sendan import SendanError

CSI = "P,V2,V3,T,M2,M3"
# In each, a tension of 120, the main shear 260 and its moment 180, the other shear 30 and its moment 20, a torque 7.
LAYOUTS = {
    **{
        f"ETABS {label}": f"Story,{label},Unique Name,Output Case,Case Type,Step Type,Station,{CSI},"
        "Element,Elem Station\n,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m,,m\n"
        "L1,11,911,ULS,Combination,,0,120,260,30,7,20,180,911-1,0"
        for label in ("Beam", "Column", "Brace")
    },
    **{
        f"ETABS {label}": f"Story,{label},Output Case,Location,{CSI}\n"
        ",,,,kN,kN,kN,kN-m,kN-m,kN-m\nL1,11,ULS,Top,120,260,30,7,20,180"
        for label in ("Pier", "Spandrel")
    },
    "ETABS design forces": f"Story,Label,UniqueName,Combo,Station,{CSI}\nL1,11,911,ULS,0,120,260,30,7,20,180",
    "ETABS 2016": f"Story,Beam,Load Case/Combo,Station,{CSI}\nL1,11,ULS,0,120,260,30,7,20,180",
    "ETABS 9": f"Story,Beam,Load,Loc,{CSI}\nL1,11,ULS,0,120,260,30,7,20,180",
    "SAP2000": f"TABLE:  Element Forces - Frames\nFrame,Station,OutputCase,CaseType,StepType,StepNum,{CSI},FrameElem\n"
    "Text,m,Text,Text,Text,Unitless,KN,KN,KN,KN-m,KN-m,KN-m,Text\n11,0,ULS,Combination,,,120,260,30,7,20,180,11-1",
    "MIDAS": ",".join(MIDAS) + "\n11,ULS,I[1],120,30,260,7,180,20",
    "MIDAS in Japanese": "要素,荷重,位置,軸力,せん断-y,せん断-z,ねじり,曲げ-y,曲げ-z\n11,ULS,I[1],120,30,260,7,180,20",
    "MIDAS by maximum": "要素,荷重,位置,成分,軸力,せん断力-y,せん断力-z,ねじり,モーメント-y,モーメント-z\n"
    "11,ULS,I[1],軸力,120,30,260,7,180,20",
    "MIDAS wall": "Story,Level (m),Wall,Load,Part,Axial,Shear-y,Shear-z,Torsion,Moment-y,Moment-z\n"
    "L1,0,11,ULS,top,120,30,260,7,180,20",
    "GSA": "Elem,Case,Pos,Fx,Fy,Fz,Mxx,Myy,Mzz\n11,ULS,0.0%,120,30,260,7,180,20",
    "GSA members": "START_TABLE Beam and Spring Forces and Moments\n"
    "Memb,Case,Node,Pos,Fx,Fx Perm,Fy,Fz,Fz Perm,Mxx,Myy,Mzz,|Fyz|,|Myz|\n"
    "11,ULS,101,0.0%,120,P1,30,260,P2,7,180,20,262,181\nEND_TABLE",
    "STAAD sections": "Beam,L/C,Dist m,Fx kN,Fy kN,Fz kN,Mx kNm,My kNm,Mz kNm\n11,ULS,0,-120,260,30,7,20,180",
    "STAAD printed": "MEMBER,LOAD,SEC,AXIAL,SHEAR-Y,SHEAR-Z,TORSION,MOM-Y,MOM-Z\n11,ULS,0,-120,260,30,7,20,180",
}
FORCES = ("Nd", "Vd", "Md", "Vd2", "Md2")


def first_row(schedule):
    return [forces_of(schedule.table.values, name)[0] for name in FORCES]


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_header_gives_its_value(tmp_path, name):
    schedule = read(beams(11), text_file(tmp_path / "f.csv", LAYOUTS[name] + "\n"), units="kN,m")
    assert first_row(schedule) == [-120, 260, 180, 30, 20]
    assert [schedule.table.text(each).tolist() for each in ("id", "case")] == [["11"], ["ULS"]]
    assert schedule.table.text("station")[0]
    doubted = {
        doubt.key.partition(":")[0] for doubt in schedule.table.doubts if doubt.block.of_forces and len(doubt.rows)
    }
    assert doubted <= {"turned"}  # a beam's second shear is a doubt under any header


@pytest.mark.parametrize(("name", "header"), [("ETABS Beam", "V3"), ("MIDAS", "Shear-y"), ("STAAD sections", "Fz")])
def test_the_moments_turn_with_the_shear(tmp_path, name, header):
    schedule = read(beams(11), text_file(tmp_path / "f.csv", LAYOUTS[name] + "\n"), map={header: "Vd"})
    assert first_row(schedule) == [-120, 30, 20, 260, 180]


def test_the_moments_turn_under_a_job_file_too(cli, tmp_path):
    beams(11).to_csv(tmp_path / "s.csv", index=False)
    workbook(tmp_path / "f.xlsx", F=[MIDAS, [11, "ULS", "I[1]", -900, 400, 10, 0, 20, 700]])
    cli("init", "s.csv", "--forces", "f.xlsx", "--code", "jsce-2002")
    result = sendan.check(tmp_path / "sendan.toml", map={"Shear-y": "Vd"})
    assert result.table["ratio"][0] == pytest.approx(1.1596, rel=0.005)
    assert not [warning for warning in result.warnings if "--map" in warning]


@pytest.mark.parametrize("header", ["id,P (kN),V2 (kN)", "Member,Axial (kN),Shear-z (kN)", "id,P_kN,V2_kN"])
def test_a_header_that_only_resembles_a_program_has_its_sign_in_doubt(tmp_path, header):
    forces = text_file(tmp_path / "f.csv", f"{header}\n11,-400,300\n")
    result = sendan.check(beams(11), forces=forces)
    assert result.table["status"][0] == "NOT CHECKED"
    assert [choice.option for choice in result.questions[0].choices] == ["--tension-positive", "--compression-positive"]
    assert sendan.check(beams(11), forces=forces, tension_positive=True).table["status"][0] == "OK"


def test_y_and_z_under_an_unknown_header_are_a_doubt(tmp_path):
    forces = text_file(tmp_path / "f.csv", "Bar No,id,Shear-y (kN),Shear-z (kN)\n1,11,400,10\n")
    assert sendan.check(beams(11), forces=forces).table["status"][0] != "OK"
    values = read(beams(11), forces, answer={"main:shear": "Vd2"}).table.values
    assert forces_of(values, "Vd") + forces_of(values, "Vd2") == [400, 10]


def test_a_bare_m3_in_a_schedule_is_no_moment():
    table = read(beams(11, Vd=100, Nd=50, M3=1.7)).table
    assert ("Md" in table.values, forces_of(table.values, "Nd")) == (False, [50])


def test_a_shear_of_the_users_own_does_not_silence_the_programs(tmp_path):
    forces = workbook(tmp_path / "f.xlsx", F=[[*MIDAS, "Mine (kN)"], [11, "ULS", "I[1]", 0, 0, 400, 0, 0, 0, 100]])
    assert sendan.check(beams(11), forces=forces, map={"Mine": "Vd"}).table["status"][0] == "NOT CHECKED"


def pickup(*lines):
    header = (
        "PickUpNo,着目力,部材No,最大CaseNo,最小CaseNo,着目点,着目点距離,最大Md,最大Vd,最大Nd,最小Md,最小Vd,最小Nd\r\n"
    )
    return header + "".join(f"    1    S   11    3    4 ITAN     0.000{line}\r\n" for line in lines)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
def test_a_pickup_file_whose_numbers_touch(tmp_path, encoding):
    path = tmp_path / "a.pik"
    path.write_bytes(pickup("    180.00    260.00-100000.00-100090.00-100120.00    150.00").encode(encoding))
    table = read(beams(11), path, units="kN,m").table
    assert [forces_of(table.values, name) for name in FORCES[:3]] == [[100000, -150], [260, -100120], [180, -100090]]
    assert table.text("case").tolist() == ["3", "4"]


def test_a_pickup_file_needs_its_units_and_its_columns(tmp_path):
    path = tmp_path / "a.pik"
    path.write_bytes(pickup("      1.00" * 6).encode())
    with pytest.raises(SendanError, match="--units"):
        read(beams(11), path)
    path.write_bytes(pickup("      1.00" * 6, "      1.00" * 4).encode())
    with pytest.raises(SendanError, match="line 3"):
        read(beams(11), path, units="kN,m")


def test_a_three_dimensional_pickup_file_has_its_sign_and_direction_in_doubt(tmp_path):
    sets = ",".join(bound + name for bound in ("最大", "最小") for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz"))
    header = f"PickUpNo,着目断面力,部材No,最大CaseNo,最小CaseNo,着目点,着目点距離,{sets}"
    path = text_file(tmp_path / "a.csv", f"{header}\n1,fz,11,3,4,ITAN,0,120,30,260,7,180,20,-1,-2,-3,-4,-5,-6\n")
    schedule = read(beams(11), path, units="kN,m")
    assert first_row(schedule) == [-120, 260, 180, 30, 20]
    assert {doubt.key for doubt in schedule.table.doubts} >= {"sign:最大Fx", "sign:最小Fx", "main:shear"}
    assert forces_of(read(beams(11), path, units="kN,m", map={"最大Fy": "Vd"}).table.values, "Md") == [20, -6]


def test_a_gsa_envelope_with_its_extremes_below(tmp_path):
    most, least = "11,C1,101,0.0%,Max,600,0,-100,9\n", "11,C1,101,0.0%,Min,-10,0,-310,-9\n"
    head = "START_TABLE Beam and Spring Forces and Moments\n,,,,,[kN],[kN],[kN],[kNm]\n"
    head += "Memb,Case,Node,Pos,Env,Fx,Fy,Fz,Myy\n"
    forces = text_file(tmp_path / "f.csv", f"{head}{most}{least}Maxima\n{most}Minima\n{least}END_TABLE")
    table = sendan.check(beams(11), forces=forces).table
    assert table["status"].tolist() == ["OK", "NG"] * 2
    assert table["ratio"].max() == pytest.approx(1.2156, abs=1e-4)


def test_gsas_turned_elements_and_its_reactions(tmp_path):
    rows = [["Elem", "Case", "Pos", "Fx (kN)", "Fy (kN)", "Fz (kN)", "Myy (kNm)"], [11, "C1", "0.0%", 0, 0, 300, 9]]
    elements = [["Elem", "Type", "Property", "Orient. Angle", "Topology"], [11, "Beam", 1, 90, 1]]
    table = read(beams(11), workbook(tmp_path / "f.xlsx", Elements=elements, F=rows)).table
    assert "rotated:axes" in [doubt.key for doubt in table.doubts]
    with pytest.raises(SendanError, match="reactions"):
        read(beams(11), text_file(tmp_path / "r.csv", "Node,Case,Fx,Fy,Fz,Mxx,Myy,Mzz\n11,C1,1,2,300,0,0,0\n"))


def test_a_wall_with_its_top_and_bottom_on_one_line(tmp_path):
    header = ["Story", "Wall", "Load", *MIDAS[2:], *MIDAS[2:]]
    row = ["1F", 11, "ULS", "top", -100, 0, 200, 0, 50, 0, "bot", 600, 0, 310, 0, -300, 0]
    forces = workbook(tmp_path / "f.xlsx", F=[header, row])
    table = read(beams(11), forces).table
    assert [forces_of(table.values, name) for name in FORCES[:3]] == [[100, -600], [200, 310], [50, -300]]
    result = sendan.check(beams(11, 11, station=["top", "bottom"]), forces=forces)
    assert (result.table["status"].tolist(), result.questions) == (["OK", "NG"], [])


def test_load_cases_side_by_side(tmp_path):
    text = "Frame,Station" + ",OutputCase,P,V2" * 3 + "\n11,0,A,1,10,B,2,20,C,3,30\n"
    table = read(beams(11), text_file(tmp_path / "f.csv", text), units="kN,m").table
    assert table.text("case").tolist() == ["A", "B", "C"]
    assert [forces_of(table.values, name) for name in FORCES[:2]] == [[-1, -2, -3], [10, 20, 30]]


@pytest.mark.parametrize("more", [{"Shear-z (kN)": 450}, {"Part": "J[2]", "Shear-z (kN)": 450}])
def test_a_force_that_is_repeated_alone_is_no_set(tmp_path, more):
    rows = [[*MIDAS, *more], [11, "ULS", "I[1]", 0, 0, 100, 0, 0, 0, *more.values()]]
    assert "OK" not in set(sendan.check(beams(11), forces=workbook(tmp_path / "f.xlsx", F=rows)).table["status"])
