"""The AIJ standard and Arakawa's formulas, against other programs and by hand."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import ROOT, one

import sendan

OTHERS = ROOT.parent / "shared" / "cases" / "buildings.csv"
# bw·j = 224,000 mm², fs = 0.73 N/mm² and pw = 0.004, so the stirrups add 0.295 N/mm² in the short term.
BEAM = {
    "id": "M1",
    "kind": "beam",
    "bw": 400,
    "h": 700,
    "d": 640,
    "As": 2560,
    "Aw": 160,
    "s": 100,
    "fck": 24,
    "fwy": 295,
}
LONG, DAMAGE, SAFETY = 224 * 0.73, 224 * (0.73 + 0.295), 224 * (1.095 + 0.295)


def aij(**changes):
    return one("aij-2018", BEAM, **changes)


def test_other_programs_examples():
    if not OTHERS.exists():
        pytest.skip("these figures belong to others and are not shipped")
    for _, case in pd.read_csv(OTHERS).iterrows():
        given = case.drop(["code", "of", "printed", "basis", "source", "note"]).dropna().to_dict()
        if case["of"] == "demand":
            found = one(case["code"], BEAM | given)["Q_D [kN]"]
        else:
            found = one(case["code"], given, Vd=1)["capacity [kN]"]
        assert found == approx(case["printed"], rel=1.2e-4), case["id"]


@pytest.mark.parametrize(
    ("forces", "governing", "ratio"),
    [
        ({"Vd": 150}, "long_term", 150 / LONG),
        ({"V_long": -150}, "long_term", 150 / LONG),
        ({"Vd": 300, "term": "短期"}, "safety", 300 / SAFETY),
        ({"V_long": 100, "V_quake": -150}, "safety", 325 / SAFETY),
        ({"V_long": 100, "V_quake": 150, "term": "long"}, "safety", 325 / SAFETY),
        ({"Vd": 100, "V_quake": 150, "term": "long"}, "safety", 325 / SAFETY),
        ({"V_long": 170, "V_quake": 10, "term": "short"}, "long_term", 170 / LONG),
        ({"V_long": 100, "V_quake": 150, "n_quake": 2}, "safety", 400 / SAFETY),
        ({"V_long": 100, "V_quake": 150, "term": "damage"}, "damage", 250 / DAMAGE),
        ({"V_long": 100, "V_quake": 150, "Vd": 280}, "safety", 280 / SAFETY),
        ({"V_long": 100, "V_simple": 110, "My_sum": 900, "clear_span": 6000}, "safety", 260 / SAFETY),
        ({"V_long": 100, "V_quake": 150, "My_sum": 900, "clear_span": 6000}, "safety", 325 / SAFETY),
        ({"V_long": 9, "V_quake": 150, "My_sum": 600, "clear_span": 3000, "kind": "column"}, "safety", 200 / SAFETY),
        ({"V_long": 150, "cracking": "yes", "wft": 295}, "long_term", 150 / (224 * (0.73 + 0.195))),
    ],
)
def test_each_term_that_has_forces_is_checked(forces, governing, ratio):
    row = aij(**forces)
    assert (row["governing"], row["ratio"]) == (governing, approx(ratio))


@pytest.mark.parametrize(
    ("forces", "named"),
    [
        ({"V_quake": 10}, "V_long"),
        ({"V_long": 10, "term": "short"}, "V_quake"),
        ({"V_long": 10, "My_sum": 100, "clear_span": 6000}, "V_simple"),
        ({"Vd": 10, "V_quake": 10}, "Give term"),
        ({"V_long": 10, "theta_c": -5, "Md": 100}, "haunch"),
    ],
)
def test_half_of_an_earthquakes_forces_is_not_checked(forces, named):
    row = aij(**forces)
    assert (row["status"], named in row["message"]) == ("NOT CHECKED", True)


@pytest.mark.parametrize(
    ("forces", "enough"),
    [
        ({"V_long": 50, "V_quake": 100}, 200),
        ({"V_long": 50, "V_quake": 100, "term": "damage"}, 150),
        ({"V_long": 50, "V_simple": 60, "My_sum": 900, "clear_span": 6000}, 210),
        ({"V_quake": 100, "term": "short"}, 150),
    ],
)
def test_a_typed_design_shear_that_is_less_than_the_other_forces_give_has_a_warning(forces, enough):
    low, right = (aij(Vd=Vd, **forces)["message"] for Vd in (90, enough))
    assert ("other forces give" in low, "other forces give" in right) == (True, False)


def test_s_max_for_a_design_shear_that_is_worked_out():
    pw = 0.002 + (325 / 224 - 1.095) / (0.5 * 295)
    assert aij(V_long=100, V_quake=150)["s_max [mm]"] == approx(160 / 400 / pw, rel=1e-6)
    assert np.isnan(aij(V_long=170, V_quake=10)["s_max [mm]"])


def test_a_circle_is_a_square_under_the_resultant():
    forces = {"V_long": 30, "V_long_turned": 40, "V_quake": 120, "V_quake_turned": 160}
    row = one("aij-2018", {"id": "P", "diameter": 800, "dc": 60, "fck": 24}, **forces)
    side = 400 * np.sqrt(np.pi)
    assert row["ratio"] == approx(350e3 / (side * 7 / 8 * (side - 60) * 1.095))


def test_arakawa_in_tension_and_with_no_span():
    by_hand = 0.053 * 42 / 3.12 + 0.85 * np.sqrt(0.004 * 295)
    assert one("arakawa-min", BEAM, Vd=1, Nd=280)["capacity [kN]"] == approx(224 * by_hand)
    assert one("arakawa-min", BEAM, Vd=1, Nd=-280)["capacity [kN]"] == approx(224 * (by_hand - 0.1))


def test_a_code_that_does_not_read_ql_and_qe_does_not_pass_them_over():
    members = pd.DataFrame([BEAM | {"V_long": 100, "V_quake": 400, "Vd": 50}] * 2)
    found = sendan.check(members.assign(id=["A", "B"], code=["aij-2018", "arakawa-min"])).table
    assert (found["status"][1], "QL and QE add up" in found["message"][1]) == ("NOT CHECKED", True)


def test_a_code_that_does_not_read_wft_does_not_pass_it_over():
    # By hand, arakawa-min gives 367 kN with stirrups of 295 N/mm², and 426 kN with 490.
    members = pd.DataFrame([BEAM | {"fwy": 490, "wft": 295, "Vd": 400}] * 2)
    found = sendan.check(members.assign(id=["A", "B"], code=["aij-2018", "arakawa-min"])).table
    assert (found["status"][1], "does not read wft" in found["message"][1]) == ("NOT CHECKED", True)


def test_the_sheet_and_the_workbook_show_the_design_shear(tmp_path):
    members = pd.DataFrame(
        [BEAM | {"case": case, "V_long": 100, "V_quake": QE} for case, QE in (("A", 150), ("B", 90))]
    )
    written = sendan.check(members, code="aij-2018").write(tmp_path, format=["html", "xlsx"])
    page = next(path for path in written if path.parent.name == "sheets").read_text(encoding="utf-8")
    assert all(text in page for text in ("325", "235", "(15.9)"))
    book = openpyxl.load_workbook(tmp_path / "results.xlsx", data_only=True)
    assert 325 in [cell for sheet in book for row in sheet.values for cell in row]
