"""The rule language, and users' packs."""

import contextlib
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import PILE, TIE, TIE_CAPACITY, TIE_VCD, TIE_VSD, one

import sendan
from sendan import SendanError
from sendan.reports.formulas.notation import plain
from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.expressions.dimensions import check_condition, dimension_of
from sendan.rules.expressions.parse import parse
from sendan.rules.expressions.tree import Node
from sendan.rules.loading.compose import load_code
from sendan.units.registry import LENGTH


def value(text):
    return value_of(parse(text), lambda node: np.float64("nan"))


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "d.real",
        "d[0]",
        "lambda: 1",
        "[d for d in d]",
        "1 if d else 2",
        "'text'",
        "f'{d}'",
        "(x := 1)",
        "open('f')",
        "min(*d)",
        "min(d, key=d)",
        "d // 2",
        "d % 2",
        "d ^ 2",
        "True",
        "1j",
        "1e999",
        "d is d",
        "",
        "1 +",
        "400 MPa",
        "1 # + 2",
        "sqrt(1, 2)",
        "min(1)",
        "given(1)",
        "shape == 'square'",
        "\0",
        "9" * 500,
        "-" * 900 + "1",
        "(" * 400 + "1" + ")" * 400,
        "1" + "+1" * 600,
    ],
)
def test_what_is_outside_the_whitelist_is_refused(text):
    with pytest.raises(SendanError):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "min(1 / 0, 2)",
        "max(0 / 0, 0)",
        "min(9**9**9**9, 1)",
        "1 / (1 / 0)",
        "x**0",
        "1**x",
        "0 * x",
        "min(x, 1)",
        "max(sqrt(-1), 0)",
        "max(ln(0), 0)",
        "min(tan(90 * deg), 1)",
    ],
)
def test_no_cap_hides_an_unknown(text):
    assert np.isnan(value(text))


TOKENS = [
    "d",
    "mm",
    "MPa",
    "kgf",
    "0",
    "1",
    "2.5",
    "1e90",
    "pi",
    "+",
    "-",
    "*",
    "/",
    "**",
    "(",
    ")",
    ",",
    "min(",
    "sqrt(",
    "sin(",
    "given(",
    "base(",
    "<",
    "==",
    " and ",
    " or ",
    " not ",
    "shape",
    "'rect'",
    " in ",
    ".",
    "[",
    "]",
    "\n",
]
FORMULAS = st.recursive(
    st.sampled_from(["d", "mm", "0", "1", "2.5", "1e90", "cm"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from(["+", "-", "*", "/", "**", "<", "and"]), inner)
        | st.builds("{}({})".format, st.sampled_from(["-", "sqrt", "abs", "exp", "sin"]), inner)
    ),
)


@given(st.text() | st.lists(st.sampled_from(TOKENS), max_size=14).map("".join) | FORMULAS)
def test_any_text_is_a_formula_or_a_clear_error(text):
    try:
        tree = parse(text).mapped(lambda n: Node("input", name=n.name) if n.op in ("name", "base") else n)
        with contextlib.suppress(SendanError):
            check_condition(tree, lambda node: LENGTH)
        dimension_of(tree, lambda node: LENGTH)
    except SendanError as error:
        assert str(error)
    else:
        assert not np.isinf(value_of(tree, lambda node: np.array([0.0, -1.0, 640.0]))).any()


ARITHMETIC = st.recursive(
    st.sampled_from(["1.5", "2.0", "3.0", "0.7"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner)
        | st.builds("(-{})".format, inner)
    ),
    max_leaves=8,
)


@given(ARITHMETIC)
def test_brackets_from_precedence_keep_the_value_that_python_gives(text):
    try:
        expected = eval(text)
    except (ZeroDivisionError, OverflowError):
        expected = math.nan
    if isinstance(expected, complex):
        expected = math.nan
    assert value(plain(parse(text))) == approx(value(text), nan_ok=True)
    assert np.isnan(value(text)) or value(text) == approx(expected)
    assert math.isfinite(expected) or np.isnan(value(text))


def test_only_the_brackets_that_are_needed():
    assert plain(parse("((a * b)) + (c - (d - e)) / (f * g) - (-h)**2")) == "a * b + (c - (d - e)) / (f * g) - (-h)**2"


@pytest.mark.sweep(12)
@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('[steps.fvcd]\nvalue = "0.2 * cbrt(fcd)"', ["steps.fvcd", "dimension"]),
        ('[steps.Vyd]\nvalue = "Vcd + d"', ["steps.Vyd", "N against mm"]),
        ('[steps.beta_n]\ncases = [{ when = "Nd > 100", value = "1" }]', ["steps.beta_n", "dimensions"]),
        ('[steps.Vsd]\nvalue = "sin(1) * kN"', ["steps.Vsd", "sin"]),
        ('[steps.Vyd]\nvalue = "Vcd + Vsdd"', ["steps.Vyd", "Vsdd", "Did you mean “Vsd”"]),
        ('[steps.Vyd]\nvalue = "0.9 * Vyd"', ["steps.Vyd", "cycle", "base("]),
        ('[steps.fcd]\nvalue = "fvcd"', ["steps.fcd", "cycle"]),
        ('[steps.betan]\nvalue = "0.5"', ["steps.betan", "Did you mean “beta_n”"]),
        ("[steps.gama_c]\ndefault = 1.5", ["steps.gama_c", "Did you mean “gamma_c”"]),
        ("[steps.gamma_c]\ndefualt = 1.5", ["steps.gamma_c.defualt", "Did you mean “default”"]),
        ('[steps.beta_n]\nvalue = "sqr(2)"', ["steps.beta_n", "Did you mean “sqrt”"]),
        ('[steps.beta_n]\nvalue = "1"\nevidence = "certain"', ["steps.beta_n.evidence"]),
        ('[steps.beta_n]\ncases = [{ value = "1" }, { when = "Nd > 0", value = "2" }]', ["last case"]),
        ('[steps.status]\nvalue = "1"', ["reserved"]),
        ('[steps.mm]\nvalue = "1"', ["reserved"]),
        ('[checks.x]\ndemand = "Vd"\ncapacity = "d"', ["checks.x", "dimensions"]),
        ('[checks.x]\ndemand = "Vd"', ["checks.x.capacity", "required"]),
        ('[inputs.T]\nunit = "furlong"', ["inputs.T", "furlong"]),
        ("[steps.gamma_bc]\ndefault = 0.13", ["steps.gamma_bc", "plausible range"]),
        ("[inputs.loss]\nmax = 0.5\ndefault = 5", ["inputs.loss", "plausible range"]),
        ('[checks.shear]\nkind = "detailing"\ndemand = "s"\ncapacity = "d"', ["checks.shear", "kind"]),
        ('extends = "jsce-2070"', ["extends", "Did you mean"]),
        ('extends = "office.toml"', ["cycle"]),
        ('extends = "jsce-1986"', ["cannot go over"]),
        ("[steps.beta_n\n", ["TOML", "line 2"]),
        ("x = " + "[" * 1500 + "]" * 1500, ["TOML"]),
        ("# x\n" * 100_000, ["256 KiB"]),
        ("a" + ".a" * 50_000 + " = 1", ["line 2"]),
        ("".join(f'[steps.x{i}]\nvalue = "1"\n' for i in range(201)), ["steps", "200"]),
        (
            '[steps.beta_n]\nvalue = "x0"\n'
            + "".join(f'[steps.x{i}]\nvalue = "x{i + 1}"\n' for i in range(99))
            + '[steps.x99]\nvalue = "1"',
            ["chain"],
        ),
    ],
    ids=lambda item: item[:30] if isinstance(item, str) else "",
)
def test_a_mistake_names_the_file_and_the_step(pack, body, words):
    with pytest.raises(SendanError) as caught:
        load_code(pack(body))
    for word in ["office.toml", *words]:
        assert word in str(caught.value)


@pytest.mark.parametrize(
    "code",
    [
        "jsce-2008",
        "jsce-2007+",
        "jsce-2007+jsce-2002",
        "ec2-2004+tamura-1995",
        "tamura-1995+tamura-1995",
        "none.toml",
        "_jsce",
    ],
)
def test_codes_that_cannot_be_composed(code):
    with pytest.raises(SendanError):
        load_code(code)


def test_the_deepest_pack_allowed_still_runs(pack, tmp_path):
    nested = "min(" * 27 + "x{}" + ", 9)" * 27
    steps = "".join(f'[steps.x{i}]\nvalue = "{nested.format(i + 1)}"\n' for i in range(55))
    result = sendan.check(
        pd.DataFrame([TIE]), code=pack(f'[steps.gamma_bs]\nvalue = "x0"\n{steps}[steps.x55]\nvalue = 1.1')
    )
    assert result.table["capacity [kN]"][0] == approx(TIE_CAPACITY, rel=1e-5)
    assert len(result.write(tmp_path / "out")) == 6


def test_a_default_gives_way_to_the_schedule_and_a_value_does_not(pack):
    code = pack("[steps.gamma_bs]\ndefault = 2.2")
    assert one(code)["Vsd [kN]"] == approx(TIE_VSD / 2, rel=1e-5)
    assert one(code, gamma_bs=1.1)["Vsd [kN]"] == approx(TIE_VSD, rel=1e-5)
    assert one(pack("[steps.gamma_bs]\nvalue = 2.2"), gamma_bs=1.1)["Vsd [kN]"] == approx(TIE_VSD / 2, rel=1e-5)


def test_an_override_changes_all_that_follows_within_its_scope(pack):
    code = pack(
        '[[scope]]\nholds = "shape == \'rect\'"\notherwise = "not a rectangle"\n[steps.fvcd]\nvalue = "base(fvcd) / 2"'
    )
    assert one(code)["capacity [kN]"] == approx(TIE_VCD / 2 + TIE_VSD, rel=1e-5)
    assert one(code, PILE)["capacity [kN]"] == approx(795.5737)
    assert "not a rectangle" in one(code, PILE)["message"]


def test_a_pack_that_extends_another_stands_alone_or_after_it(pack, tmp_path):
    body = 'extends = "jsce-2002"\n[steps.beta_n]\n'
    body += 'cases = [{ when = "Nd == 0", value = "1" }, { value = "max(1 + 4 * M0 / Mu, 0)" }]'
    assert one(pack(body, base=None))["capacity [kN]"] == approx(TIE_CAPACITY, rel=1e-5)
    assert one(pack(body, base="jsce-2002"))["capacity [kN]"] == approx(TIE_CAPACITY, rel=1e-5)
    assert one(pack(body, base=None, name="a+b.toml") + "+tamura-1995")["capacity [kN]"] == approx(357.8721)


def test_a_pack_may_be_a_whole_code(pack):
    code = pack('[checks.stress]\ndemand = "abs(Vd)"\ncapacity = "0.5 * MPa * bw * d"', base=None)
    assert one(code)["ratio"] == approx(330 / 128)


def test_a_users_input_and_check(pack):
    code = pack(
        '[inputs.T]\nunit = "kN*m"\naliases = ["Torque"]\n[checks.torque]\ndemand = "T"\ncapacity = "50 * kN * m"'
    )
    row = one(code, Vd=100, **{"Torque [tf·m]": 10})
    assert (row["status"], row["governing"], row["ratio"]) == ("NG", "torque", approx(98.0665 / 50))
    assert one(code, Vd=100)["status"] == "NOT CHECKED"
    assert "no column for T" in one(code, Vd=100)["message"]


@pytest.mark.sweep(3)
@pytest.mark.parametrize(
    "body",
    [
        '[steps.beta_n]\nvalue = "min(1 / (d - 640 * mm) * mm, 1)"',
        '[steps.beta_n]\ncases = [{ when = "Ec > 0", value = "0" }]',
        '[steps.k]\ncases = [{ when = "Nd > 0", value = "1" }]\n[steps.beta_n]\nvalue = "k"',
        '[checks.x]\nwhen = "Ec > 0"\ndemand = "1"\ncapacity = "2"',
        '[checks.x]\ndemand = "sqrt(-1)"\ncapacity = "2"',
        '[[requires]]\nholds = "Ec > 0"\notherwise = "no"',
        '[[requires]]\nholds = "Nd >= 0"\notherwise = "no tension here"',
    ],
)
def test_an_unknown_in_a_users_pack_is_never_ok(pack, body):
    row = one(pack(body), Vd=1)
    assert row["status"] == "NOT CHECKED"
    assert "DataFrame" in row["message"]


def test_a_row_may_name_its_own_code(pack, tmp_path):
    pack('[inputs.k]\n[steps.Vyd]\nvalue = "k * base(Vyd)"')
    codes = ["", "JSCE-1986", "jsce-2007+office.toml", "jsce-2070"]
    pd.DataFrame([TIE | {"code": code, "k": 0.5} for code in codes]).to_csv(tmp_path / "rows.csv", index=False)
    table = sendan.check(tmp_path / "rows.csv").table
    assert list(table["capacity [kN]"][:3]) == approx([TIE_CAPACITY, 288.3065, TIE_CAPACITY / 2], rel=1e-5)
    assert table["status"][3] == "NOT CHECKED"
    assert "cell O5" in table["message"][3]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_pack_saved_by_notepad(tmp_path, encoding):
    path = tmp_path / "社内.toml"
    path.write_bytes('format = 1\r\ntitle = "社内基準"\r\n[steps.gamma_bs]\r\ndefault = 2.2\r\n'.encode(encoding))
    assert load_code(f"jsce-2007+{path}").packs[-1].title == "社内基準"


def test_a_pack_of_a_later_format_is_refused(tmp_path):
    (tmp_path / "new.toml").write_text("format = 2", encoding="utf-8")
    with pytest.raises(SendanError, match="newer Sendan"):
        load_code(tmp_path / "new.toml")


def test_a_check_that_is_overridden_on_some_rows_stands_on_the_others(pack):
    code = pack('[checks.shear]\nwhen = "Nd > 0"\ndemand = "2 * abs(Vd)"\ncapacity = "Vyd"')
    assert one(code)["ratio"] == approx(330 / TIE_CAPACITY, rel=1e-5)
    assert one(code, Nd=1)["ratio"] == approx(2 * one(Nd=1)["ratio"])


def test_a_formula_or_a_typed_value_that_is_discarded_is_reported(pack):
    reduced = pack('[steps.Vcd]\nvalue = "0.8 * base(Vcd)"', base=None)
    assert "replaces the Vcd of office.toml" in one(f"jsce-2007+{reduced}+tamura-1995")["message"]
    assert "replaces" not in one(f"jsce-2007+tamura-1995+{reduced}")["message"]
    fixed = pack("[steps.gamma_i]\nvalue = 1.05")
    assert "in place of the one typed" in one(fixed, gamma_i=1.2)["message"]
    assert one(fixed)["message"] == one(fixed, gamma_i=1.05)["message"] == ""
