"""A sheet is in the terms of its own code: its symbols, its name and its sources."""

import html
import re

import pandas as pd
import pytest

import sendan
from sendan import SendanError
from sendan.rules.loading.compose import load_code

BEAM = {
    "id": "B1", "bw": 300, "h": 600, "d": 540, "As_bottom": "4D25", "As_top": "4D25", "dc": 60, "Aw": "2D13@100",
    "cover": 35, "fck": 30, "fy": 420, "fwy": 420, "Vd": 200, "Nd": 100, "Md": 150, "Td": 30,
}  # fmt: skip


def sheet_of(tmp_path, code, *rows, **options):
    """Each sheet as plain text, with subscripts run into their symbols, and without the addresses of cells."""
    sendan.check(pd.DataFrame(rows), code=code, **options).write(tmp_path, format="html")
    return [words_of(path) for path in sorted((tmp_path / "sheets").glob("*.html"))]


def words_of(path):
    body = re.sub(r'<style.*?</style>|<td class="cell">.*?</td>', "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]+>", "", re.sub(r"</(td|th|div|text|p)>", " ", body)))


@pytest.mark.parametrize(
    ("base", "symbols"),
    [
        ("ec2-2004", ["fck", "fywk", "Asl", "Asw", "|VEd|", "|MEd|", "|TEd|", "NEd [kN]", "MRd"]),
        ("aci-318-19", ["f′c", "fyt", "Av", "|Vu|", "|Mu|", "|Tu|", "Nu [kN]", "ϕMn"]),
    ],
)
def test_a_sheet_has_its_codes_symbols_and_shows_gamma_i_only_where_it_is_given(tmp_path, base, symbols):
    plain, factored = sheet_of(tmp_path, f"{base}+bending+torsion", BEAM, BEAM | {"id": "B2", "gamma_i": 1.1})
    assert [each for each in symbols if each not in plain] == []
    assert [each for each in ("γi", "Vd", "N′d", "f′ck", "fwy") if each in plain] == []
    assert "γi" in factored
    assert "1.1×|200" in factored


@pytest.mark.parametrize(
    "name", ["ec2-2004+bending+torsion", "ec2-2023+bending", "aci-318-14+bending+torsion", "highway-2012", "aij-2018"]
)
def test_no_step_or_other_input_has_a_symbol_that_the_code_gives_an_input(name):
    code = load_code(name)
    renamed = {each for pack in code.packs for each, spec in pack.spec.notation.items() if spec.symbol}
    taken = {code.fields[each].symbol: each for each in renamed}
    shown = [*code.fields.values(), *(step for step in code.steps.values() if not step.hidden)]
    assert len(taken) == len(renamed) > 5
    assert [each.name for each in shown if taken.get(each.symbol, each.name) != each.name] == []


def test_a_users_pack_gives_an_input_a_symbol_and_a_label(tmp_path):
    pack = tmp_path / "office.toml"
    pack.write_text('format = 1\ntitle = "Office"\n[notation]\nVd = { symbol = "V_Sd", label = "Acting" }', "utf-8")
    (sheet,) = sheet_of(tmp_path / "out", f"ec2-2004+{pack}", BEAM)
    assert "Acting VSd" in sheet
    assert "VEd" not in sheet
    assert "Eurocode 2, EN 1992-1-1:2004 + Office" in sheet
    pack.write_text('format = 1\n[notation]\nVdd.symbol = "V"', "utf-8")
    with pytest.raises(SendanError, match=r"notation\.Vdd"):
        load_code(f"ec2-2004+{pack}")


def test_a_second_hand_source_stands_once_and_each_line_cites_its_clause(tmp_path):
    (sheet,) = sheet_of(tmp_path, "ec2-2004", BEAM)
    assert sheet.count("EN 1992-1-1 §6.2") > 10
    assert sheet.count("via structuralcodes") == sheet.count("via blue-prints") == 1


@pytest.mark.parametrize(("base", "evidence"), [("ec2-2004", "secondary"), ("ec2-2023", "assumption")])
def test_limits_borrowed_from_the_earlier_eurocode_are_assumptions(base, evidence):
    code = load_code(f"{base}+bending")
    cited = [check.citation for check in code.checks if check.name.endswith("_steel")]
    cited += [code.steps[name].branches[0].citation for name in ("exponent_biaxial", "e_least")]
    assert [each.evidence for each in cited] == [evidence] * 6


PIER = {"id": "P1", "bw": 1000, "d": 1000, "As": 3000, "Aw": 400, "s": 200, "fck": 24, "fwy": 345}
PIER_CASES = [PIER | {"load_type": "常時", "Vd": 200}, PIER | {"load_type": "地震時", "Vd": 650}]


def test_the_highway_sheet_and_form_show_the_stresses_and_the_stirrups_required(tmp_path):
    # By hand: ce = cpt = 1, so τa = τc = 0.35, and Aw = 1.15 × (650 − 350) kN × 200/(300 × 1000) = 230 mm².
    (sheet,) = sheet_of(tmp_path, "highway-2012", *PIER_CASES, lang="ja")
    assert "τm=0.65>τa=0.35" in sheet
    assert re.search(r"Aw,req .*=230mm²", sheet)
    assert "24 N/mm² に対する表の値" in sheet
    assert "直線補間" not in sheet
    assert re.search(r"荷重ケース\s*地震時", sheet)
    assert re.search(r"常時 200\.0", sheet)
    form = words_of(tmp_path / "tables.html")
    assert [each for each in ("τm", "τa", "Aw,req", "230") if each not in form] == []
    table = sendan.check(pd.DataFrame(PIER_CASES), code="highway-2012").table
    assert [name for name in table if name.startswith(("tau_mean", "Aw_required"))] == []


def test_the_stirrups_required_are_left_out_where_a_users_pack_changes_their_share(tmp_path):
    pack = tmp_path / "office.toml"
    pack.write_text('format = 1\n[steps.Ss]\nvalue = "0.5 * base(Ss)"', "utf-8")
    (sheet,) = sheet_of(tmp_path / "out", f"highway-2012+{pack}", *PIER_CASES)
    assert "τm" in sheet
    assert "Aw,req" not in sheet


def test_stirrups_that_take_the_main_bars_grade_show_it_with_its_origin(tmp_path):
    member = {name: value for name, value in PIER.items() if name != "fwy"} | {"Vd": 200}
    (sheet,) = sheet_of(tmp_path, "jsce-2007", member | {"fy": "SD345"})
    assert "fwy SD345 as the main bars 345 N/mm²" in sheet
    (sheet,) = sheet_of(tmp_path, "jsce-2007", member, set={"fy": "SD345"}, answer={"grade:fy": "same"})
    assert "fwy SD345 as the main bars 345 N/mm²" in sheet
