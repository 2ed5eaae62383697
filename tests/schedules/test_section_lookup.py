"""Forces find their sections by a model's assignments, and their places by their stations."""

import pandas as pd
import pytest
from exporting import MIDAS, beams, etabs, forces_of, read
from support import workbook

import sendan


def model(tmp_path, **assigned):
    """An ETABS workbook in which each label has a section."""
    header = ["Story", "Label", "UniqueName", "Section Property"]
    return workbook(
        tmp_path / "f.xlsx",
        Areas=[["TABLE:  Area Assignments - Section Properties"], header, ["L1", "B1", 1, "Slab"]],
        Frames=[
            ["TABLE:  Frame Assignments - Section Properties"],
            header,
            *(["L1", label, i, section] for i, (label, section) in enumerate(assigned.items())),
        ],
        Forces=etabs(*((label, "ULS", "Combination", None, 0, 100, 0) for label in assigned)),
    )


def widths(table):
    return dict(zip(table.text("id"), (width if width > 0 else None for width in table.values["bw"]), strict=True))


def test_sections_by_property_with_one_member_by_its_label(tmp_path):
    forces = model(tmp_path, B1="R400", B2="R500", B3="R400")
    table = read(beams("R400", "R500", "B3", bw=[400, 500, 600]), forces).table
    assert widths(table) == {"B1": 400, "B2": 500, "B3": 600}


def test_a_section_that_the_schedule_lacks_is_named(tmp_path):
    result = sendan.check(beams("R400"), forces=model(tmp_path, B1="R400", B2="R500"))
    assert list(result.table["status"]) == ["OK", "NOT CHECKED"]
    assert "not in the schedule: R500." in result.warnings[1]


def test_a_name_that_is_a_label_and_a_section(tmp_path):
    forces = model(tmp_path, B1="B2", B2="B1", B3="G1", B4="B1")
    two = beams("B1", "B2", bw=[400, 500])
    assert all("ids:are=sections" in text for text in sendan.check(two, forces=forces).table["message"][[0, 1, 3]])
    assert widths(read(two, forces, answer={"ids:are": "sections"}).table) == {
        "B1": 500,
        "B2": 400,
        "B3": None,
        "B4": 400,
    }
    by_section = read(beams("B1", "B2", "G1", bw=[400, 500, 600]), forces).table
    assert widths(by_section) == {"B1": 500, "B2": 400, "B3": 600, "B4": 400}
    by_label = read(beams("B1", "B2", "B3", bw=[400, 500, 600]), forces).table
    assert widths(by_label) == {"B1": 400, "B2": 500, "B3": 600, "B4": None}


def test_sap2000s_assignments(tmp_path):
    assigned = [["TABLE:  Frame Section Assignments"], ["Frame", "AnalSect"], ["Text", "Text"], [7, "R400"]]
    frames = [["Frame", "OutputCase", "V2"], ["Text", "Text", "KN"], [7, "ULS", 100]]
    assert widths(read(beams("R400"), workbook(tmp_path / "f.xlsx", A=assigned, F=frames)).table) == {"7": 400}


def test_midas_numbers_its_sections(tmp_path):
    sheets = {
        "Element": [["Element", "Property", "Node1", "Node2"], [1, 2, 1, 2], [2, 1, 2, 3], [3, 1, 3, 4]],
        "Forces": [MIDAS, *([element, "ULS", "I[1]", 0, 0, 9, 0, 0, 0] for element in (1, 2, 3))],
    }
    by_element = read(beams(1, 2, bw=[400, 500]), workbook(tmp_path / "a.xlsx", **sheets)).table
    assert widths(by_element) == {"1": 400, "2": 500, "3": None}
    sheets["Section"] = [["ID", "Name", "Ixx", "Iyy", "Izz"], [1, "G1", 1, 1, 1], [2, "G2", 1, 1, 1]]
    by_name = read(beams("G1", "G2", bw=[400, 500]), workbook(tmp_path / "b.xlsx", **sheets)).table
    assert widths(by_name) == {"1": 500, "2": 400, "3": 400}
    # An element's end may be anywhere along its member.
    places = beams("G1", "G1", "G2", bw=[400, 500, 600], station=["端部", "中央", ""])
    assert read(places, tmp_path / "b.xlsx").table.n == 5


@pytest.mark.parametrize("section", ["R400", 400])
def test_a_column_of_sections_beside_the_forces(cli, tmp_path, section):
    beams(section).to_csv(tmp_path / "s.csv", index=False)
    pd.DataFrame({"Member": ["B1", "B2"], "Section": section, "Vd": [100, 900]}).to_csv(tmp_path / "f.csv", index=False)
    cli("init", "s.csv", "--forces", "f.csv")
    for result in (sendan.check("s.csv", forces="f.csv"), sendan.check("sendan.toml")):
        assert result.table[["id", "status"]].to_numpy().tolist() == [["B1", "OK"], ["B2", "NG"]]


@pytest.mark.parametrize(
    ("places", "station", "expected"),
    [
        ("左端 中央 右端", "中央", [1]),
        ("左端 中央 右端", "Middle", [1]),
        ("左端 中央 右端", "left", [0]),
        ("左端 中央 右端", "End-I", [0, 2]),
        ("左端 中央 右端", "端部", [0, 2]),
        ("左端 中央 右端", "2.5 m", [0, 1, 2]),
        ("左端 中央 右端", "", [0, 1, 2]),
        ("I mid J", "J[12]", [2]),
        ("I mid J", "ITAN", [0]),
        ("I mid J", "2/4", [1]),
        ("I mid J", "1/4", [0, 1, 2]),
        ("start mid end", "0 m", [0]),
        ("start mid end", "J[12]", [2]),
        ("end mid", "I[11]", [0]),
        ("端部 中央", "J[12]", [0]),
        ("I J", "中央", [0, 1]),
        ("端部 ハンチ始点 中央", "I[11]", [0, 1]),
    ],
)
def test_a_force_is_checked_at_each_place_that_it_could_be(places, station, expected):
    places = places.split()
    sections = beams(*["G1"] * len(places), station=places, bw=[400 + i for i in range(len(places))])
    table = read(sections, pd.DataFrame({"id": ["G1"], "station": station, "Vd": 100})).table
    loaded = [width - 400 for width, Vd in zip(table.values["bw"], forces_of(table.values, "Vd"), strict=True) if Vd]
    assert loaded == expected
    assert table.n == len(places)


def test_each_place_is_named_and_one_with_no_force_is_not_ok():
    sections = beams("G1", "G1", "G1", station=["左端", "中央", "右端"], bw=[400, 401, 402])
    table = sendan.check(sections, forces=pd.DataFrame({"id": ["G1"], "station": "I", "Vd": 100})).table
    assert list(table["station"]) == ["I → 左端", "I → 右端", "中央"]
    assert list(table["status"]) == ["OK", "OK", "NOT CHECKED"]


def test_places_that_are_alike_are_checked_once():
    sections = beams("G1", "G1", station=["左端", "右端"])
    assert read(sections, pd.DataFrame({"id": ["G1"], "station": "2 m", "Vd": 100})).table.n == 1


def test_storeys_that_are_divided_differently_are_not_guessed_between():
    sections = beams("G1", "G1", "G1", story=["2F", "2F", "3F"], station=["端部", "中央", "全断面"], bw=[400, 401, 200])
    result = sendan.check(sections, forces=pd.DataFrame({"id": ["G1"], "station": "端部", "Vd": 100}))
    assert set(result.table["status"]) == {"NOT CHECKED"}
