"""Rows whose forces do not act together, and rows that are no loads."""

import numpy as np
import pandas as pd
import pytest
from exporting import MIDAS, beams, etabs, forces_of, read, text_file
from support import CASES, workbook

import sendan
from sendan import SendanError

BUILT = CASES / "built"


def test_max_and_min_are_given_each_others_forces():
    values = read(BUILT / "sections.csv", BUILT / "etabs_envelope.xlsx").table.values
    assert values["pair_row"].tolist() == [1, 0, 3, 2]
    assert forces_of(values, "Nd_pair") == [600, -600, 600, -600]
    assert forces_of(values, "Md_pair") == [-250, 90, -250, 90]
    assert forces_of(values, "Vd2_pair") == forces_of(values, "Md2_pair") == [0] * 4


def test_an_answer_lets_the_rows_stand():
    table = read(BUILT / "sections.csv", BUILT / "etabs_envelope.xlsx", answer={"envelope:rows": "concurrent"}).table
    assert "pair_row" not in table.values


def test_a_station_that_comes_twice_a_spectrum_and_concurrent_rows(tmp_path):
    steps = [("Max", 1), ("Max", 2), ("Min", -3), ("Min", -4), ("Max P", 5), ("Min P", -6)]
    rows = [(11, "ENV", "Combination", step, P, 9, 0) for step, P in steps]
    rows += [(11, "RSX", "LinRespSpec", "Max", 70, 9, 8), (11, "ULS Max", "Combination", None, 1, 9, 8)]
    values = read(beams(11), workbook(tmp_path / "f.xlsx", F=etabs(*rows))).table.values
    assert forces_of(values, "Nd_pair") == [4, 4, -2, -2, None, None, 70, None]
    assert (forces_of(values, "Md_pair")[6], values["pair_row"][6]) == (-8, 6)


def test_older_tables_mark_the_name_of_the_case(tmp_path):
    lines = ["G+Q Max,5,9,1", "G+Q Min,-6,9,1", "SPECX Max,70,9,8", "Modal 1,1,999,1", "ENV Max,-5,9,1"]
    text = "Beam,Load Case/Combo,P,V2,M3\n" + "".join(f"11,{line}\n" for line in lines)
    table = read(beams(11), text_file(tmp_path / "f.csv", text), units="kN,m").table
    assert forces_of(table.values, "Nd_pair") == [6, -5, 70, None]
    assert ["Export both Max and Min" in message for message in table.remarks.messages()] == [False] * 3 + [True]


@pytest.mark.parametrize("marks", [("(max)", "(min)", "(all)"), ("(最大)", "(最小)", "(全て)")])
def test_midas_envelopes(tmp_path, marks):
    cases = [("ENV" + mark, N) for mark, N in zip(marks, (5, -60, 60), strict=True)]
    rows = [[11, case, "I[1]", N, 0, 9, 0, 0, 0] for case, N in [*cases, ("MV" + marks[2], -7), ("RX(RS)", 8)]]
    schedule = read(beams(11), workbook(tmp_path / "f.xlsx", F=[MIDAS, *rows]))
    assert forces_of(schedule.table.values, "Nd_pair") == [60, -5, -7, 8]
    assert "left out: 1." in schedule.warnings[0]
    by_maximum = workbook(tmp_path / "g.xlsx", F=[[*MIDAS, "Component"], *([*row, "Axial"] for row in rows)])
    table = read(beams(11), by_maximum).table
    assert (table.n, "pair_row" in table.values) == (5, False)


@pytest.mark.parametrize(
    ("columns", "paired"),
    [
        ({"case": ["ULS max", "ULS min"]}, True),
        ({"case": ["地震時（最大）", "地震時（最小）"]}, True),
        ({"case": "ULS", "Bound": ["Max", "Min"]}, True),
        ({"case": ["A max", "B min"]}, False),
        ({"case": ["Nmax", "Nmin"]}, False),
        ({"case": ["Shear max", "Shear min"]}, False),
        ({"case": ["軸力最大", "軸力最小"]}, False),
        ({"case": ["Max", "Min"], "station": ["I", "J"]}, False),
    ],
)
def test_ordinary_tables_that_mark_their_bounds(columns, paired):
    forces = {"Vd": [60, -300], "Nd": [-600, None], **columns}
    for schedule in (read(beams(11), pd.DataFrame({"id": 11, **forces})), read(beams(11, 11, **forces))):
        values = schedule.table.values
        assert (forces_of(values, "Nd_pair") if "pair_row" in values else None) == ([0, -600] if paired else None)


def test_pairs_follow_the_other_sign_and_unit_together(tmp_path):
    text = "Converted from tf\nid,case,Vd,Nd (sic)\n11,E max,6,0\n11,E min,-30,20\n"
    schedule = read(beams(11), text_file(tmp_path / "f.csv", text))
    sign, unit = (next(d for d in schedule.table.doubts if d.key.startswith(topic)) for topic in ("sign:", "units:"))
    rows = np.arange(2)
    readings = [doubt.readings[1].of_rows(np.argsort(doubt.rows)) for doubt in (sign, unit)]
    assert forces_of(schedule.under(rows, readings[:1]).values, "Nd_pair") == [-20, 0]
    assert forces_of(schedule.under(rows, readings).values, "Nd_pair") == [-196.133, 0]


def test_bounds_on_sheets_of_their_own(tmp_path):
    header = ["id", "case", "Vd", "Nd (sic)"]
    sheets = {"A": [header, [11, "Max", 300, 0]], "B": [["Forces"], ["of E"], header, [11, "Min", -9, 400]]}
    table = read(beams(11), workbook(tmp_path / "f.xlsx", **sheets)).table
    (doubt,) = (doubt for doubt in table.doubts if doubt.key.startswith("sign:") and len(doubt.rows))
    assert sorted(doubt.rows) == [0, 1]
    assert all("sheet B, cell D4" in place for place in table.doubted(doubt, doubt.rows))


def test_a_row_whose_partner_cannot_be_read_is_not_ok():
    forces = pd.DataFrame({"id": 11, "case": ["Max", "Min"], "Vd": 10, "Nd": ["#REF!", 0]})
    assert set(sendan.check(beams(11), forces=forces).table["status"]) == {"NOT CHECKED"}


def test_mode_shapes_and_bare_load_cases(tmp_path):
    modes = [(11, "Modal", kind, "Mode", 0, 950, 0) for kind in ("LinModEigen", "LinModRitz")]
    loads = [(11, "Dead", "LinStatic", None, 0, 9, 0), (11, "TH", "LinModHist", "Step By Step", 0, 9, 0)]
    result = sendan.check(beams(11), forces=workbook(tmp_path / "a.xlsx", F=etabs(*modes, *loads)))
    assert list(result.table["case"]) == ["Dead", "TH"]
    assert "left out: 2." in result.warnings[0]
    assert "no row is a load combination" in result.warnings[1]
    with pytest.raises(SendanError, match="all mode shapes"):
        sendan.check(beams(11), forces=workbook(tmp_path / "b.xlsx", F=etabs(*modes)))


def test_a_design_table_says_that_it_has_no_axial_force():
    result = sendan.check(BUILT / "sections.csv", forces=BUILT / "etabs_shear_envelope.xlsx")
    assert list(result.table["case"]) == ["ULS2", "ULS2"]
    assert "no axial force" in result.warnings[0]
