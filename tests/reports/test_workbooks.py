"""results.xlsx, its live formulas, and the template."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import CODES, PILE, SAMPLES, TIE, TIE_VCD, TIE_VSD, random_members

import sendan


def live_sheets(path):
    sheets = pd.read_excel(path, sheet_name=None, header=2, na_values="–", engine="openpyxl")
    return pd.concat(table for name, table in sheets.items() if name.startswith("Live")).set_index("id")


def recalculated(path, libreoffice, edits=()):
    """Saving through openpyxl drops every stored value, so whatever comes back is LibreOffice's own."""
    book = openpyxl.load_workbook(path)
    sheet = book["Live formulas"]
    columns = {cell.value: cell.column for cell in sheet[3]}
    for row, name, value in edits:
        sheet.cell(4 + row, columns[name]).value = value
    book.save(path.with_name("edited.xlsx"))
    assert live_sheets(path.with_name("edited.xlsx"))["ratio"].isna().all()
    return live_sheets(libreoffice(path.with_name("edited.xlsx"), "xlsx"))


def test_live_formulas_match_the_engine(tmp_path, libreoffice, pack):
    codes = [*CODES, pack('[steps.z]\nvalue = "-(-d)**2 / -d / 2**-(0 - 1)**0 * exp(ln(0.4))"')]
    members = random_members(40 * len(codes), seed=5).assign(code=codes * 40)
    members.loc[::7, "a"] = 2.75 * members["d"]
    result = sendan.check(members, strict=True)
    result.write(tmp_path, format="xlsx")
    engine = result.table.set_index("id").query("status != 'NOT CHECKED'")
    for found in (live_sheets(tmp_path / "results.xlsx"), recalculated(tmp_path / "results.xlsx", libreoffice)):
        assert found["status"].to_dict() == engine["status"].to_dict()
        np.testing.assert_allclose(found["ratio"][engine.index], engine["ratio"].clip(upper=1e99), rtol=1e-9)
        for name in ("Vcd [kN]", "Vsd [kN]", "beta_n", "VRd_c [kN]"):
            used = engine[name].dropna()
            np.testing.assert_allclose(found[name][used.index], used, rtol=1e-9, atol=1e-9)


def test_a_reviewer_changes_a_cell(tmp_path, libreoffice):
    rows = [TIE | {"id": str(i)} for i in range(4)] + [PILE | {"Nd": 1000}]
    sendan.check(pd.DataFrame(rows)).write(tmp_path, format="xlsx")
    edits = [
        (0, "s [mm]", 100),
        (1, "Vd [kN]", None),
        (2, "fwy [N/mm2]", "–"),
        (3, "Nd [kN]", "abc"),
        (4, "fck [N/mm2]", 30),
    ]
    found = recalculated(tmp_path / "results.xlsx", libreoffice, edits)
    assert found["ratio"].iloc[0] == approx(330 / (TIE_VCD + 2 * TIE_VSD), rel=1e-5)
    assert list(found["status"]) == ["OK", *["NOT CHECKED"] * 4]


def test_results_hold_the_users_rows_with_their_verdicts(tmp_path):
    sendan.check(SAMPLES / "japanese_two_row_header.xlsx", lang="ja").write(tmp_path, format="xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert book.sheetnames == ["総括", "照査結果", "計算式"]
    sheet = book["照査結果"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("D2", "A1:T4")
    assert len(sheet.conditional_formatting) == 2
    assert [cell.value for cell in sheet["C"]] == ["判定", "OK", "NG", "OK"]
    assert {"4-D29", "▲400", 640} <= {cell.value for cell in sheet[2]}


def test_text_stays_text(tmp_path):
    ids = ["=1+1", "+G1", "-G1", "@SUM(A1)", "007", 'a,"b"\nc', "<&>\x01", "_x0041_"]
    result = sendan.check(pd.DataFrame([TIE | {"id": name, "=Note": name} for name in ids]))
    result.write(tmp_path, project="=2+2")
    assert list(pd.read_csv(tmp_path / "results.csv", dtype=str)["id"]) == [f"'{name}" for name in ids[:4]] + ids[4:]
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert [cell.value for cell in book["Results"]["A"]][1:7] == ids[:6]
    assert not any(cell.data_type == "f" for name in ("Summary", "Results") for row in book[name] for cell in row)
    assert all(cell.data_type == "s" for cell in book["Live formulas"]["A"])
    assert pd.read_excel(tmp_path / "results.xlsx", "Results", engine="calamine")["Member"][7] == "_x0041_"


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_the_template_checks_as_it_is(cli, tmp_path, lang):
    assert cli("template", "t.xlsx", "--lang", lang)[0] == 0
    result = sendan.check(tmp_path / "t.xlsx")
    assert (list(result.table["status"]), result.warnings) == (["OK"] * 6, [])
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert len(book.worksheets[0].data_validations.dataValidation) >= 5
    assert all(len(listed.formula1) <= 255 for listed in book.worksheets[0].data_validations.dataValidation)
    assert "Ignored" not in cli("check", "t.xlsx", "--format", "csv")[1]
    status, printed = cli("template", "t.xlsx")
    assert (status, "--force" in printed) == (2, True)
