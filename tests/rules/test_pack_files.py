"""Packs as editors save them, and inputs whose names a schedule knows already."""

import pytest
from pytest import approx
from support import TIE_VCD, one

from sendan import SendanError
from sendan.rules.loading.compose import load_code

OFFICE = """format = 1
# The office's own factor
title = "社内\u3000基準"
description = '''two\xa0words'''
[steps.gamma_bc]
default = "2 * 1.3"
"""


@pytest.mark.parametrize(
    ("old", "new"), [("\n", "\r"), ("\n", "\r\r\n"), (" ", "\xa0"), (" ", "\u3000"), ("\n", "\u202f\n\u200b")]
)
def test_line_ends_and_spaces(tmp_path, old, new):
    (tmp_path / "p.toml").write_bytes(OFFICE.replace(old, new).encode())
    code = f"jsce-2007+{tmp_path / 'p.toml'}"
    assert one(code)["Vcd [kN]"] == approx(TIE_VCD / 2, rel=1e-5)
    pack = load_code(code).packs[-1]
    assert (pack.title, pack.description) == ("社内\u3000基準", "two\xa0words")


def test_a_western_no_break_space(tmp_path):
    (tmp_path / "p.toml").write_bytes("format\xa0= 1\n[steps.gamma_bc]\ndefault =\xa02.6".encode("cp1252"))
    assert one(f"jsce-2007+{tmp_path / 'p.toml'}")["Vcd [kN]"] == approx(TIE_VCD / 2, rel=1e-5)


@pytest.mark.parametrize("unit", ["mm", "cm", "kN"])
def test_an_input_named_D(pack, unit):
    code = pack(f'[inputs.D]\nunit = "{unit}"\n[checks.own]\ndemand = "D"\ncapacity = "50 * {unit}"')
    assert one(code, D=100)["ratio"] == approx(2)
    assert one(code, D=0)["status"] == one()["status"]


@pytest.mark.parametrize("name", ["bxh", "failure", "unique_name"])
def test_an_input_that_no_column_could_fill_is_refused(pack, name):
    with pytest.raises(SendanError, match="another meaning"):
        load_code(pack(f"[inputs.{name}]\ndefault = 1"))
