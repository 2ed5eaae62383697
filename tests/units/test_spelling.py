"""Signs after a number, moments with their length first, and units per length."""

import pytest
from pytest import approx

import sendan
from sendan.units.numbers import decimal_marks, is_bare_number, read_quantity
from sendan.units.registry import FORCE, LENGTH, MOMENT, NUMBER, per_length
from sendan.units.spelling import read_unit

LBF, FOOT, INCH, TF = 4.4482216152605, 304.8, 25.4, 9806.65
KIP = 1000 * LBF


@pytest.mark.parametrize(
    "text", ["1400-", "1400 -", "1,400.0-", "1400,0−", "１４００－", "1400ー", "ー1400", "▲1,400", "△ 1400"]
)
def test_a_minus_before_or_after(text):
    assert read_quantity(text) == (-1400, None)
    assert is_bare_number(text)


def test_a_trailing_minus_keeps_the_unit_and_the_decimal_mark():
    assert read_quantity("40- tf") == (-40, read_unit("tf"))
    assert decimal_marks(["280,5-"]) == {"comma"}


@pytest.mark.parametrize("text", ["-400-", "▲400-", "(400-)", "400--", "400.-", "400,-", "400-kN", "400+", "400- 500"])
def test_a_dash_that_may_be_no_minus(text):
    assert read_quantity(text) is None


@pytest.mark.parametrize(
    ("texts", "dimension", "factor"),
    [
        ("ft·kips|ft-kip|FT-KIPS|ft kips|ft.-kips|foot-kips|ft-k|kip-ft|k-ft|k ft|kft|K*FT", MOMENT, KIP * FOOT),
        ("in·kips|in-k|in.-kip|k-in|kip-in.|inch kips", MOMENT, KIP * INCH),
        ("in·lbf|in-lb|inlb|lbf·in|inch-pounds|pound-inches", MOMENT, LBF * INCH),
        ("ft-lbs|ft⋅lbf|lb-ft|foot pounds", MOMENT, LBF * FOOT),
        ("m·kN|m.kN|mkN", MOMENT, 1e6),
        ("m・t|m-tf", MOMENT, 1000 * TF),
        ("kN/m|kN per m|kN/m run|kN/ml|kN/m幅|ｋＮ／ｍ", FORCE / LENGTH, 1),
        ("kip/ft|k/ft|klf|kips per foot", FORCE / LENGTH, KIP / FOOT),
        ("kN·m/m|kNm/m|kN-m/m|(kN・m/m)|kN m / m", per_length(MOMENT), 1000),
        ("tf·m/m|tm/m", per_length(MOMENT), TF),
        ("kip-ft/ft|ft-k/ft", per_length(MOMENT), KIP),
        ("mm2/m|mm²/m|㎟/m|mm^2/m|sq mm/m", per_length(LENGTH**2), 0.001),
        ("cm²/m|cm2/ml", per_length(LENGTH**2), 0.1),
        ("mm2/mm", per_length(LENGTH**2), 1),
        ("in2/ft|in²/ft", per_length(LENGTH**2), INCH**2 / FOOT),
        ("in.|IN.|(in.)", LENGTH, INCH),
        ("in.^2|in.²|sq. in.|sq.in", LENGTH**2, INCH**2),
        ("in.²/ft.|sq. in./ft", per_length(LENGTH**2), INCH**2 / FOOT),
        ("kN/本|kN/pile|kN per pile", FORCE, 1000),
        ("daN", FORCE, 10),
        ("daN.m", MOMENT, 10_000),
        ("t·m|t·m/本", MOMENT, 1000 * TF),
        ("N/mm^2|MN/m²", FORCE / LENGTH**2, 1),
        ("kg/cm²", FORCE / LENGTH**2, 0.0980665),
        ("%|％|(%)", NUMBER, 0.01),
    ],
)
def test_spellings(texts, dimension, factor):
    found = {text: read_unit(text) for text in texts.split("|")}
    assert {text: each and (each.dimension, each.factor) for text, each in found.items()} == dict.fromkeys(
        found, (dimension, approx(factor))
    )


@pytest.mark.parametrize(
    "text",
    ["in kips", "in lbs", "in kN", "in_kips", "k", "kin", "ink", "int", "Mt", "M-N", "M/N", "k/m", "mm/m", "本/m"],
)
def test_words_and_symbols_are_no_units(text):
    assert read_unit(text) is None


def test_k_is_kips_only_when_asked():
    assert [read_unit(text, k_is_kips=True).factor for text in ("k", "K")] == approx([KIP, KIP])


@pytest.mark.parametrize(
    ("texts", "inches"),
    [
        ("""18"|18''|18″|18”|18 in.|1'-6"|1' 6"|1'6"|1’-6”|1.5'""", 18),
        ("""2'-0"|2'|2′-0″""", 24),
        ("""1'-6 1/2"|18 1/2"|18-1/2"|18½"|18 1/2 in""", 18.5),
        ('1 1/8"', 1.125),
        ('3/4"', 0.75),
    ],
)
@pytest.mark.parametrize("decimal", ["point", "comma", "either"])
def test_feet_and_inches(texts, inches, decimal):
    for text in texts.split("|"):
        number, unit = read_quantity(text, decimal)
        assert number * unit.factor == approx(inches * INCH), text


@pytest.mark.parametrize("text", ['211/2"', '12/2"', "1'-14\"", "1'-6", '1/0"'])
def test_what_is_no_length(text):
    assert read_quantity(text) is None


def test_inch_pound_numbers_have_a_decimal_point():
    assert read_quantity("4,000 psi", "either") == (4000, read_unit("psi"))


def test_in_a_schedule(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text("id,bw,h,d,As,fck,fy,Vd in kips,Nd,Md (ft·kips)\nG1,400,700,640,2570,30,345,20,400-,100\n", "utf-8")
    table = sendan.check(path).table
    path.write_text("id,bw,h,d,As,fck,fy,Vd,Nd,Md\nG1,400,700,640,2570,30,345,88.9644,-400,135.582\n", "utf-8")
    assert table["ratio"][0] == approx(sendan.check(path).table["ratio"][0], rel=1e-5)


@pytest.mark.parametrize("headers", ["spacing (mm2/m),Vd", "s,Vd (kN·m/m)"])
def test_lengths_do_not_cancel(tmp_path, headers):
    path = tmp_path / "s.csv"
    path.write_text(f"id,bw,d,As,fck,Aw,fwy,{headers}\nG1,400,640,2570,30,253,345,200,100\n", "utf-8")
    assert sendan.check(path).table["status"][0] == "NOT CHECKED"
