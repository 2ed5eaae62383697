"""Envelopes that are marked in other ways or not at all, and rows with several possible partners."""

import pandas as pd
import pytest
from exporting import beams, etabs, forces_of, read, text_file
from support import workbook

import sendan

ETABS = "Beam,Output Case,Station,P,V2,M3"


def paired(forces, sections=None, **options):
    values = read(beams(11) if sections is None else sections, forces, **options).table.values
    return forces_of(values, "Nd_pair") if "pair_row" in values else None


def csv(tmp_path, header, *rows):
    return text_file(tmp_path / "f.csv", "\n".join([header, *(f"11,{row}" for row in rows), ""]))


@pytest.mark.parametrize(
    ("cases", "is_envelope"),
    [
        (["Max ULS", "Min ULS"], True),
        (["MAX(ULS)", "MIN(ULS)"], True),
        (["ULSmax", "ULSmin"], True),
        (["ENV Max 1", "ENV Min 1"], True),
        (["Max +ve", "Max -ve"], True),
        (["正側最大", "負側最大"], True),
        (["最大（地震時）", "最小（地震時）"], True),
        (["EQ negative Max", "EQ negative Min"], True),
        (["Max +ve", "Min -ve"], True),
        (["ENV", "ENV"], True),
        (["ULS", "ULS"], False),
        (["ENV Max 1", "ENV Min 2"], False),
        (["Max shear", "Min shear"], False),
        (["Mmax ULS", "Mmin ULS"], False),
        (["最大軸力時", "最小軸力時"], False),
        (["1.35Gmax+1.5Q", "1.35Gmin+1.5Q"], False),
    ],
)
def test_names_of_bounds(cases, is_envelope):
    forces = pd.DataFrame({"id": 11, "case": cases, "Vd": [300, -50], "Nd": [400, -200]})
    assert paired(forces) == ([-200, 400] if is_envelope else None)


@pytest.mark.parametrize("with_sections", [False, True])
def test_sheets_named_for_their_bounds(tmp_path, with_sections):
    columns = beams(11) if with_sections else pd.DataFrame({"id": [11]})
    header, row = [*columns, "case", "Vd", "Nd"], columns.iloc[0].tolist()
    sheets = {"ULS Max": [header, [*row, "U", 300, 400]], "ULS Min": [header, [*row, "U", -50, -200]]}
    book = workbook(tmp_path / "f.xlsx", **sheets)
    assert (paired(None, book) if with_sections else paired(book)) == [-200, 400]


def test_an_export_that_has_lost_its_steps(tmp_path):
    rows = ["E,0,30,50,9", "E,3,20,5,9", "E,0,-10,-300,-9", "E,3,-15,-30,2"]
    # A point load makes one station come twice, and not all.
    rows += ["U,0,7,50,9", "U,3,7,40,9", "U,3,8,-40,9"]
    assert paired(csv(tmp_path, ETABS, *rows), units="kN,m") == [10, 15, -30, -20, None, None, None]


def test_a_repeated_station_goes_by_its_element_or_else_by_the_outermost(tmp_path):
    rows = ["E Min,3,-10,-300,0,a", "E Min,3,-20,-30,0,b", "E Max,3,0,20,0,b", "E Max,3,300,50,0,a"]
    assert paired(csv(tmp_path, ETABS + ",Element", *rows), units="kN,m") == [-300, 0, 20, 10]
    assert paired(csv(tmp_path, ETABS, *(row[:-2] for row in rows)), units="kN,m") == [-300, -300, 20, 20]


def test_another_partners_moment_is_tried_too(tmp_path):
    steps = [("Max", 0, 330, 90), ("Max", 0, 9, 90), ("Min", -2, 9, 50), ("Min", -1, 9, -50)]
    forces = workbook(tmp_path / "f.xlsx", F=etabs(*((11, "E", "Combination", *step) for step in steps)))
    result = sendan.check(beams(11, As=None, As_top=600, As_bottom=3000), forces=forces)
    assert result.table["status"][0] == "NOT CHECKED"
    assert [choice.status for choice in result.questions[0].choices] == ["OK", "NG"]


def test_a_case_named_like_a_spectrum():
    forces = pd.DataFrame({"id": 11, "case": ["Response spectrum X", "Worst"], "Vd": 330, "Nd": 200})
    for word, status in ((None, "NOT CHECKED"), ("signed", "OK"), ("sizes", "NG")):
        result = sendan.check(beams(11), forces=forces, answer={"spectrum:rows": word} if word else None)
        assert list(result.table["status"]) == [status, "OK"]
