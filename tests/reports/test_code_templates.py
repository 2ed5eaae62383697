"""A template with one code's own columns."""

import openpyxl
import pytest

import sendan
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import bundled_names

SLAB = """
[inputs.u]
label = { en = "Perimeter", ja = "周長" }
unit = "m"
[inputs.place]
choices = { inner = ["内柱"], edge = ["側柱"] }
default = "inner"
[inputs.margin]
factor = true
default = 1.5
[steps.k]
cases = [{ when = "place == 'edge'", value = 0.5 }, { value = 1 }]
[checks.punching]
demand = "Vd"
capacity = "k * u * d * 0.03 * fck / margin"
[[examples]]
name = "At an edge"
inputs = { u = 4, d = 200, fck = 30, place = "edge", Vd = 120 }
expect = { ratio = 0.5 }
"""


def sheets(path):
    members, hints = openpyxl.load_workbook(path).worksheets
    names = [cell.value for cell in members[2]]
    lists = {
        names[each.sqref.sorted()[0].min_col - 1]: each.formula1 for each in members.data_validations.dataValidation
    }
    return names, lists, {row[0]: row[3] for row in hints.values}


@pytest.mark.sweep(2)
@pytest.mark.parametrize(("place", "code"), list(enumerate(bundled_names())))
def test_each_codes_template_checks_under_it(cli, tmp_path, place, code):
    status, printed = cli("template", "t.xlsx", "--code", code, "--lang", ("en", "ja")[place % 2])
    assert (status, f'--code "{code}"' in printed) == (0, True)
    result = sendan.check(tmp_path / "t.xlsx", code=code)
    assert set(result.table["status"]) in ({"OK"}, {"NG"})
    assert (result.warnings, result.questions) == (list(map(str, load_code(code).cautions)), [])
    assert "Ignored" not in cli("check", "t.xlsx", "--code", code, "--format", "csv")[1]


def test_the_columns_are_those_that_the_code_reads(cli, tmp_path):
    cli("template", "t.xlsx", "--code", "ec2-2004")
    names, _, hints = sheets(tmp_path / "t.xlsx")
    assert {"bw", "As", "Vd", "theta", "alpha_cc", "gamma_c"} <= set(names)
    assert not {"Mu", "gamma_bc", "code"} & set(names)
    assert hints["gamma_c"] == "If empty, 1.5."


@pytest.mark.parametrize(("lang", "words"), [("en", '"inner,edge"'), ("ja", '"内柱,側柱"')])
def test_a_code_that_the_usual_rows_do_not_suit_gives_its_own(cli, tmp_path, pack, lang, words):
    code = pack(SLAB, base=None)
    assert cli("template", "t.xlsx", "--code", code, "--lang", lang)[0] == 0
    names, lists, _ = sheets(tmp_path / "t.xlsx")
    assert (names[-3:], lists["place"], "Aw" in names) == (["u", "place", "margin"], words, False)
    assert list(sendan.check(tmp_path / "t.xlsx", code=code).table["ratio"]) == pytest.approx([0.5])


def test_an_example_may_give_its_steel_as_a_ratio(cli, tmp_path, pack):
    code = pack(SLAB.replace("0.03", "3 * As / (bw * d)").replace("u = 4", "u = 4, bw = 1000, rho = 0.01"), base=None)
    cli("template", "t.xlsx", "--code", code)
    assert list(sendan.check(tmp_path / "t.xlsx", code=code).table["ratio"]) == pytest.approx([0.5])


def test_an_unknown_code_writes_nothing(cli, tmp_path):
    assert cli("template", "t.xlsx", "--code", "jsce-2008")[0] == 2
    assert list(tmp_path.iterdir()) == []


def test_a_template_for_parts_has_their_columns(cli, tmp_path):
    code = "jsce-2007+bending+torsion"
    assert cli("template", "t.xlsx", "--code", code)[0] == 0
    assert {"Md", "As_top", "As_bottom", "As_side", "Td"} <= set(sheets(tmp_path / "t.xlsx")[0])
    table = sendan.check(tmp_path / "t.xlsx", code=code).table.set_index("id")
    assert set(table["status"]) == {"OK"}
    assert table["bending_ratio"].gt(0).all()
    assert table["torsion_ratio"]["G7"] > 0
