"""Inputs that are words, safety factors, and bases built on the bundled section."""

import math

import pandas as pd
import pytest
from pytest import approx
from support import TIE_VCD, one

import sendan
from sendan import SendanError
from sendan.rules.loading.compose import load_code

ROAD = """
extends = "_section"
family = "road"
[inputs.load]
label = { en = "Kind of load", ja = "荷重の種類" }
choices = { normal = ["常時"], wind = [], earthquake = ["地震時", "seismic"] }
default = "normal"
[inputs.wet]
choices = "yes/no"
default = false
[inputs.margin]
factor = true
default = 2
[steps.k_load]
cases = [{ when = "load in ('wind', 'earthquake')", value = 1.5 }, { value = 1 }]
[steps.k_wet]
cases = [{ when = "wet", value = 0.5 }, { value = 1 }]
[checks.shear]
demand = "abs(Vd)"
capacity = "k_load * k_wet * MPa * bw * d / margin"
"""
# 1 N/mm² × 400 × 500 / 2 = 100 kN
BEAM = {"id": "B", "bw": 400, "h": 560, "dc": 60, "Vd": 90}


@pytest.fixture
def road(pack):
    return pack(ROAD, base=None, name="road.toml")


def checked(code, *rows, **options):
    return sendan.check(
        pd.DataFrame([BEAM | {"id": f"B{i}"} | row for i, row in enumerate(rows)]), code=code, **options
    )


def capacities(code, name, cells):
    return list(checked(code, *({name: cell} for cell in cells)).table["capacity [kN]"])


def test_a_choice_is_read_by_any_of_its_words(road):
    cells = ["normal", "常時", None, "-", "Earthquake", "地震時", "ＳＥＩＳＭＩＣ", "〃", "wind"]
    assert capacities(road, "load", cells) == approx([100] * 4 + [150] * 5)


@pytest.mark.parametrize(
    "cells", [("yes", "no"), ("○", "×"), ("有", "無"), ("あり", "なし"), (True, False), (1, 0), (1.0, 0.0), ("Y", "N")]
)
def test_yes_and_no(road, cells):
    assert capacities(road, "wet", cells) == approx([50, 100])


@pytest.mark.parametrize(("name", "cell"), [("wet", "x"), ("wet", -1), ("wet", 2), ("load", 1), ("load", "storm")])
def test_any_other_cell_is_refused(road, name, cell):
    table = checked(road, {name: cell}, {}).table
    assert list(table["status"]) == ["NOT CHECKED", "OK"]
    assert ("yes, no" if name == "wet" else "normal, wind, earthquake") in table["message"][0]


def test_a_choice_can_be_set_or_given_another_default(road, pack):
    assert checked(road, {}, set={"load": "地震時"}).table["capacity [kN]"][0] == approx(150)
    windy = pack('[steps.load]\ndefault = "wind"', base=road)
    assert capacities(windy, "load", [None, "normal"]) == approx([150, 100])


def test_a_choice_with_no_default_must_be_given(pack):
    table = checked(pack(ROAD.replace('default = "normal"', ""), base=None), {"load": "wind"}, {}).table
    assert list(table["status"]) == ["OK", "NOT CHECKED"]
    assert "load" in table["message"][1]


def test_a_word_is_no_number_in_the_results_and_is_a_word_on_the_sheet(road, tmp_path):
    result = checked(road, {"wet": "○"}, lang="ja")
    assert not {"load", "wet"} & set(result.table)
    page = next(p for p in result.write(tmp_path / "out", format="html") if p.parent.name == "sheets")
    assert all(f'<td class="n">{word}</td>' in page.read_text(encoding="utf-8") for word in ("常時", "あり"))
    assert '<span class="when">荷重の種類: 常時</span>' in page.read_text(encoding="utf-8")


def test_a_users_choice_may_have_a_bundled_name(pack):
    mine = '[inputs.kind]\nchoices = ["old", "new"]\ndefault = "new"\n'
    code = pack(mine + '[steps.Vcd]\ncases = [{ when = "kind == \'old\'", value = "base(Vcd) / 2" }]')
    assert [one(code, kind=word)["Vcd [kN]"] for word in ("old", None)] == approx([TIE_VCD / 2, TIE_VCD], rel=1e-5)
    assert one(code, kind="beam")["status"] == "NOT CHECKED"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('default = "normal"', 'default = "usual"', "never “usual”"),
        ("'wind'", "'storm'", "never “storm”"),
        ('when = "wet"', 'when = "load"', "holds a word"),
        ("value = 0.5", 'value = "wet"', "holds a word"),
        ("wind = []", 'wind = ["Seismic"]', "two of the choices"),
        ("wind = []", '"high wind" = []', "no spaces"),
        ('"yes/no"', '"yes"', "yes/no"),
        ("default = false", "min = 0", "no unit, min or max"),
        ("factor = true", 'factor = true\nunit = "mm"', "pure number"),
        ('"_section"', '"_jsce"', "no code “_jsce”"),
    ],
)
def test_mistakes(pack, old, new, said):
    with pytest.raises(SendanError, match=said):
        load_code(pack(ROAD.replace(old, new), base=None))


def test_codes_that_share_a_column_must_share_its_words(road, pack):
    other = pack(ROAD.replace('normal = ["常時"], wind = []', 'wind = [], normal = ["常時"]'), base=None)
    with pytest.raises(SendanError, match="not the same choices"):
        sendan.compare(pd.DataFrame([BEAM | {"load": "wind"}]), codes=[road, other])


def test_examples_give_choices_as_words(cli, pack):
    example = """[[examples]]
name = "Wet"
inputs = { bw = 400, d = 500, Vd = 90, load = "地震時", wet = true }
expect = { capacity = 75 }"""
    assert cli("rules", "test", pack(ROAD + example, base=None))[0] == 0


def test_a_base_on_the_section_takes_circles_and_faces(road):
    pile = one(road, {"id": "P", "diameter": 1000, "dc": 100, "Vd": 90})
    side = 1000 * math.sqrt(math.pi) / 2
    assert pile["capacity [kN]"] == approx(side * (side / 2 + 400 * math.sqrt(0.5) / (math.pi / 4)) / 2000)
    faced = {"id": "F", "bw": 400, "h": 600, "dc_top": 100, "dc_bottom": 50, "Md": -50, "Vd": 90}
    assert one(road, faced)["capacity [kN]"] == approx(100)


def test_it_is_a_base_of_its_own_family(road, pack):
    code = load_code(road)
    assert (code.base, code.family) == (None, "road")
    with pytest.raises(SendanError, match="another family"):
        load_code(f"{road}+deep-beam")
    with pytest.raises(SendanError, match="is a base code"):
        load_code(f"jsce-2007+{road}")
    scoped = pack(ROAD + '[[scope]]\nholds = "d < 400 * mm"\notherwise = "too deep"', base=None)
    assert one(scoped, BEAM)["status"] == "NOT CHECKED"


def test_validate_takes_a_packs_factor_as_one(road):
    tests = pd.DataFrame([BEAM | {"Vtest": 300}])
    means = [sendan.validate(tests, code=road, design=design).table["test_over_calc"][0] for design in (False, True)]
    assert means == approx([1.5, 3])


@pytest.mark.parametrize(("key", "factor"), [("", True), ("factor = false", False), ('unit = "kN"', False)])
def test_a_pure_number_named_gamma_is_a_factor_unless_it_says_not(pack, key, factor):
    assert load_code(pack(f"[inputs.gamma_x]\n{key}")).fields["gamma_x"].factor is factor


def test_a_default_is_not_said_to_replace_what_is_typed(cli, pack):
    code = pack("[steps.gamma_bc]\ndefault = 1.5\n[inputs.loss]\ndefault = 0")
    assert "in place of the one typed" not in cli("rules", "show", code)[1]
    fixed = pack("[steps.gamma_bc]\nvalue = 1.5")
    assert "in place of the one typed" in one(fixed, gamma_bc=1.3)["message"]
