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
