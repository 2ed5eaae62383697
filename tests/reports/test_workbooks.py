"""results.xlsx, its live formulas, and the template."""

import itertools
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import BEAM, CODES, PILE, SAMPLES, SECTION_CASES, TIE, TIE_VCD, TIE_VSD, random_members, slow, workbook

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


@pytest.mark.parametrize(
    ("bundled", "each"),
    [(["jsce-2007", "ec2-2004", "highway-2012", "aij-2018", "arakawa-min"], 10), slow(CODES, 40)],
    ids=["some", "all"],
)
def test_live_formulas_match_the_engine(tmp_path, libreoffice, pack, bundled, each):
    codes = [*bundled, pack('[steps.z]\nvalue = "-(-d)**2 / -d / 2**-(0 - 1)**0 * exp(ln(0.4))"')]
    members = random_members(each * len(codes), seed=5).assign(code=codes * each)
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
    assert book.sheetnames == ["総括", "照査結果", "計算式", "せん断照査表"]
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


@pytest.mark.sweep(1)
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


def test_many_deep_cases_stay_within_excels_64_levels(tmp_path, libreoffice, pack):
    deep = "abs(" * 27 + "{0} * mm" + ")" * 27
    long = " and ".join(["d > 0"] * 12)
    layers = []
    for first in (0, 30, 60):
        cases = ",\n".join(
            f'{{ when = "d < {301 + i} * mm", value = "{deep.format(200 + i)}" }}' for i in range(first, first + 29)
        )
        layers.insert(0, tmp_path / f"p{first}.toml")
        layers[0].write_text(
            f'format = 1\namends = "jsce-2007"\n[[scope]]\nholds = "{long}"\notherwise = "no"\n'
            f"[steps.z]\ncases = [{cases}]\n",
            encoding="utf-8",
        )
    rows = [TIE | {"id": str(d), "d": d, "Nd": 0} for d in (300, 340, 385, 600)]
    result = sendan.check(pd.DataFrame(rows), "+".join(["jsce-2007", *map(str, layers)]))
    result.write(tmp_path, format="xlsx")
    formulas = [str(cell.value) for cell in openpyxl.load_workbook(tmp_path / "results.xlsx")["Live formulas"][4]]
    assert max(max(itertools.accumulate((c == "(") - (c == ")") for c in text)) for text in formulas) <= 64
    assert list(recalculated(tmp_path / "results.xlsx", libreoffice)["z [mm]"]) == approx([200, 240, 285, 600 / 1.15])


@pytest.mark.parametrize(("limit", "needed"), [(zipfile.ZIP64_LIMIT, False), (50_000, True)])
def test_zip64_only_where_a_sheet_needs_it(tmp_path, monkeypatch, limit, needed):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", limit)
    sendan.check(pd.DataFrame([TIE] * 300)).write(tmp_path, format="xlsx")
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        assert any(member.extract_version >= 45 for member in archive.infolist()) == needed
    assert len(pd.read_excel(tmp_path / "results.xlsx", sheet_name="Results", engine="openpyxl")) == 300


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_results_are_not_taken_for_a_schedule(tmp_path, lang):
    source = workbook(tmp_path / "梁.xlsx", S=[list(TIE), list((TIE | {"Nd": 400}).values())])
    sendan.check(source, tension_positive=True, lang=lang).write(tmp_path / "out")
    with pytest.raises(sendan.SendanError, match="its source, 梁"):
        sendan.check(tmp_path / "out" / "results.xlsx")
    with pytest.raises(sendan.SendanError, match="holds Sendan's results"):
        sendan.check(tmp_path / "out" / "results.csv")
    copied = list(openpyxl.load_workbook(tmp_path / "out" / "results.xlsx").worksheets[1].values)
    result = sendan.check(workbook(source, S=[list(TIE), list(TIE.values())], Copy=copied))
    assert (list(result.table["status"]), "earlier results" in result.warnings[0]) == (["NG"], True)


def test_the_worked_cases_of_the_whole_section_recalculate(tmp_path, libreoffice):
    result = sendan.check(SECTION_CASES)
    result.write(tmp_path, format="xlsx")
    engine = result.table.set_index("id").query("status != 'NOT CHECKED'")
    modes = engine["failure_mode"][engine["failure_mode"] != ""]
    for found in (live_sheets(tmp_path / "results.xlsx"), recalculated(tmp_path / "results.xlsx", libreoffice)):
        assert found["status"].to_dict() == engine["status"].to_dict()
        np.testing.assert_allclose(found["ratio"][engine.index], engine["ratio"].clip(upper=1e99), rtol=1e-9)
        assert found["failure_mode"][modes.index].to_dict() == modes.to_dict()


def test_a_changed_cell_leaves_no_stale_ok_in_bending(tmp_path, libreoffice):
    rows = [BEAM | {"id": str(i), "Nd": 500} for i in range(6)]
    rows += [BEAM | {"id": "6", "Md": 0, "As_top": 3040.2, "As_bottom": 1161.3}, BEAM | {"id": "7", "Md": -100}]
    result = sendan.check(pd.DataFrame(rows), "jsce-2007+bending+failure-mode")
    result.write(tmp_path, format="xlsx")
    changes = [("Md [kN*m]", -450), ("Nd [kN]", -500), ("fck [N/mm2]", 21), ("As_bottom [mm2]", 2000)]
    changes += [("Md [kN*m]", 900), ("a [mm]", 1000), ("Md [kN*m]", -100)]
    found = recalculated(tmp_path / "results.xlsx", libreoffice, [(i, *each) for i, each in enumerate(changes)])
    assert list(found["status"]) == [*["NOT CHECKED"] * 4, "NG", "OK", "NOT CHECKED", "OK"]
    assert found["ratio"].iloc[4] == approx(2 * result.table["bending_ratio"][0])
    assert list(found["failure_mode"].iloc[4:6]) == ["flexure", "shear"]


@pytest.mark.parametrize(("units", "force", "size"), [("us", "kip", 4.4482216152605), ("kgf", "tf", 9.80665)])
def test_live_formulas_in_other_units(tmp_path, libreoffice, units, force, size):
    codes = ["jsce-2017+bending", "ec2-2004+bending", "aci-318-19-inch+bending"]
    members = random_members(30, seed=5, shapes=("rect", "tee")).assign(code=codes * 10, Md=50)
    result = sendan.check(members, output_units=units)
    result.write(tmp_path, format="xlsx")
    engine = result.table.set_index("id").query("status != 'NOT CHECKED'")
    assert engine["code"].nunique() == 3
    for found in (live_sheets(tmp_path / "results.xlsx"), recalculated(tmp_path / "results.xlsx", libreoffice)):
        assert found["status"].to_dict() == engine["status"].to_dict()
        np.testing.assert_allclose(found["ratio"][engine.index], engine["ratio"].clip(upper=1e99), rtol=1e-9)
        for name in ("Vcd", "VRd_c", "Vc"):
            used = engine[f"{name} [kN]"].dropna()
            np.testing.assert_allclose(found[f"{name} [{force}]"][used.index] * size, used, rtol=1e-9, atol=1e-9)
