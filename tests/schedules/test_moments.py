"""Where bending is checked, a moment is read as carefully as a shear."""

import pandas as pd
import pytest
from exporting import beams

import sendan

# The beam carries about 365 kN·m, and 320 kN of shear.
CODE = "jsce-2007+bending"


def statuses(code=CODE, options=None, **columns):
    return list(sendan.check(beams("G1", **columns), code, **options or {}).table["status"])


def test_a_place_with_a_moment_and_no_shear_is_checked():
    forces = {"Vd left": 100, "Vd right": 90, "Md left": 100, "Md mid": 500, "Md right": 120}
    assert statuses("jsce-2007", **forces) == ["OK", "OK"]
    table = sendan.check(beams("G1", **forces), CODE).table.set_index("station")
    assert table["status"].to_dict() == {"left": "OK", "right": "OK", "mid": "NG"}
    assert "taken as 0" in table["message"]["mid"]


@pytest.mark.parametrize(
    "more",
    [
        {"Md": 100, "Mspan (kNm)": 500},
        {"Md": 100, "M sag": 500},
        {"Md": 100, "Peak (kN·m)": 500},
        {"Mx (kNm)": 100, "My (kNm)": 500},
        {"M+ (kNm)": 100, "M- (kNm)": 500},
        {"Mmax": 100, "Mmin": -500},
        {"M dead": 200, "M live": 200},
        {"死荷重 M": 200, "活荷重 M": 200},
        {"MD": 200, "ML": 200},
        {"Md (unfactored)": 300},
        {"Md": 300, "Load factor": 1.5},
    ],
    ids=str,
)
def test_a_moment_that_may_fail_the_member_gives_no_ok(more):
    assert set(statuses(Vd=50, **more)) != {"OK"}


@pytest.mark.parametrize("result", ["Mud (kN·m)", "MRd (kNm)", "φMn (kN-m)", "曲げ耐力", "Mcr", "Moment capacity"])
def test_the_authors_own_capacity_is_no_demand(result):
    assert statuses(Vd=50, Md=100, **{result: 400}) == ["OK"]


def test_moments_of_single_loads_can_be_added():
    forces, named = {"Vd": 50, "M dead": 200, "M live": 200}, {"M dead": "Md", "M live": "Md"}
    asked = sendan.check(beams("G1", **forces), CODE, map=named).questions
    key = next(each.key for each in asked if each.key.startswith("sum"))
    assert set(statuses(options={"map": named, "answer": {key: "sum"}}, **forces)) == {"NG"}


@pytest.mark.parametrize("header", ["Mx (kNm)", "Mmax", "M3", "My,Ed", "Hogging moment"])
def test_the_only_moment_is_read(header):
    assert [*statuses(Vd=50, **{header: 100}), *statuses(Vd=50, **{header: 500})] == ["OK", "NG"]


@pytest.mark.parametrize(
    "headers",
    [("M-", "M+"), ("Hogging moment", "Sagging moment"), ("M neg (kNm)", "M pos (kNm)"), ("負曲げ", "正曲げ")],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_hogging_and_a_sagging_moment_each_go_to_their_own_face(headers, sign):
    """The top's 4-D25 carry about 380 kN·m, and the bottom's 2-D19 about 115."""
    section = beams("G1", As_top="4-D25", As_bottom="2-D19", Vd=50).drop(columns="As")

    def found(hogging, sagging):
        return list(
            sendan.check(section.assign(**{headers[0]: sign * hogging, headers[1]: sagging}), CODE).table["status"]
        )

    assert (found(300, 90), found(90, 300)) == (["OK", "OK"], ["OK", "NG"])


def test_a_sign_convention_in_the_header_is_no_face():
    section = beams("G1", As_top="2-D19", As_bottom="4-D25", Vd=50, **{"M (sagging positive)": -300}).drop(columns="As")
    assert "OK" not in set(sendan.check(section, CODE).table["status"])


def test_beside_vu_mu_is_the_factored_moment():
    assert statuses("aci-318-19+bending", Vu=50, Mu=500) == ["NG"]


def test_a_missing_moment_is_named():
    row = sendan.check(beams("G1", Vd=50), CODE).table.iloc[0]
    assert (row["status"], "no column for Md" in row["message"]) == ("NOT CHECKED", True)


@pytest.mark.parametrize("result", [{"曲げ照査値": 0.38}, {"曲げ判定": "OK"}, {"Bending utilisation": 0.38}], ids=str)
def test_a_ratio_or_a_verdict_in_bending_is_no_capacity(result):
    plain, beside = (sendan.check(beams("G1", Vd=200, Nd=300, **more)).table for more in ({}, result))
    assert (beside["status"][0], beside["ratio"][0]) == ("OK", plain["ratio"][0])


@pytest.mark.parametrize("in_two_tables", [False, True])
def test_an_unread_moment_may_be_the_second_of_a_column_or_a_circle_but_not_of_a_beam(in_two_tables):
    """Each moment alone uses under 80% of its section, and the two together fail the column and the pile."""
    beam = {"bw": 400, "h": 900, "As": 3000}
    shapes = [beam, beam, beam, {"bw": 600, "h": 600, "As_total": 6000}, {"diameter": 800, "As": 6000}]
    ids, moments = ["G1", "G2", "G3", "C1", "P1"], [350, 350, 350, 350, 450]
    sections = pd.DataFrame(shapes).assign(id=ids, dc=70, Aw=253, s=150, fck=30, fy=345, fwy=345)
    forces = pd.DataFrame({"id": ids, "Vd": 50, "Md": moments, "Peak (kN·m)": moments})
    result = (
        sendan.check(sections, CODE, forces=forces) if in_two_tables else sendan.check(sections.merge(forces), CODE)
    )
    assert list(result.table["status"]) == ["OK"] * 3 + ["NOT CHECKED"] * 2
    assert all("Md2" in message for message in result.table["message"][3:])


@pytest.mark.parametrize(
    ("moments", "status"),
    [
        ({"M major (kNm)": 150, "M minor (kNm)": 150}, "NG"),
        ({"M 橋軸方向 (kN・m)": 150, "M 直角方向 (kN・m)": 150}, "NG"),
        ({"Mx (kNm)": 150, "My (kNm)": 150}, "NOT CHECKED"),
        ({"My (kNm)": 150, "Mz (kNm)": 150}, "NOT CHECKED"),
        ({"Md (kNm)": 150, "T": 90}, "NOT CHECKED"),
        ({"Md (kNm)": 150}, "OK"),
    ],
)
def test_a_second_moment_beside_one_shear(moments, status):
    """This column carries either moment of 150 kN·m alone, but not both."""
    column = {"id": "C1", "bw": 400, "h": 400, "dc": 50, "As_total": "8H20", "Aw": "2H10@150", "fck": 30, "fy": 500}
    table = sendan.check(column | {"Vd": 40, "Nd": 600} | moments, "ec2-2004+bending+torsion").table
    assert list(table["status"]) == [status]


def test_a_remark_in_the_header_of_one_face():
    beam = {"bw": 400, "h": 700, "dc": 60, "Top bars (epoxy)": "3-D22", "Bottom bars": "4-D25", "fck": 30, "Vd": 20}
    assert list(sendan.check(beam).table["status"]) == ["OK"]


def test_a_two_way_slab_is_tried_in_its_other_direction():
    """By hand, H12-200 carries about 50 kN·m, and H16-150 about 115."""
    slab = {"Slab": "S1", "h": 250, "dc": 35, "Bottom X": "H16-150", "Bottom Y": "H12-200", "fck": 30, "fyk": 500}
    forces = {"VEd (kN/m)": 40, "Mx (kNm/m)": 30, "My (kNm/m)": 65}
    assert list(sendan.check(slab | forces, "ec2-2004+bending").table["status"]) == ["NOT CHECKED"]


def test_links_with_no_count_are_one_hoop_in_torsion():
    beam = {"bw": 350, "h": 600, "cover": 35, "As_top": "3H20", "As_bottom": "4H25", "fck": 32, "fy": 500}
    beam |= {"Md": 220, "Vd": 140, "Td": 20}
    rows = [sendan.check(beam | {"Aw": links}, "ec2-2004+torsion").table for links in ("H10-150", "2H10@150")]
    assert rows[0]["status"][0] != "NOT CHECKED"
    assert rows[0]["torsion_ratio"][0] == rows[1]["torsion_ratio"][0]
