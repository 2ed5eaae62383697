"""Dicts, lists of dicts and pint quantities are read as the same schedule in a DataFrame is."""

import math

import numpy as np
import pandas as pd
import pint
import pytest

import sendan
from sendan import datasets

U = pint.UnitRegistry()
G1 = {"id": "G1", "bw": 400, "h": 700, "d": 640, "As": 2570, "Aw": 253, "s": 200, "fck": 30, "fy": 345, "fwy": 345}
G1 |= {"Vd": 280}
G2 = G1 | {"id": "G2", "Vd": 900}


def ratios(schedule, **options):
    return sendan.check(schedule, **options).table["ratio"].tolist()


@pytest.mark.parametrize(
    "given",
    [
        [G1, G2],
        (G1, G2),
        {name: [G1[name], G2[name]] for name in G1},
        G1 | {"id": ("G1", "G2"), "Vd": np.array([280, 900])},
        G1 | {"id": pd.Series(["G1", "G2"]), "Vd": np.array([0.28, 0.9]) * U.MN, "d": 0.64 * U.m},
        [G1 | {"Vd": 280 * U.kN}, G2 | {"Nd": math.nan * U.kN}],
        pd.DataFrame([G1 | {"Vd": 280 * U.kN}, G2 | {"Vd": pint.UnitRegistry().Quantity(9e5, "N")}]),
    ],
)
def test_every_container_gives_the_frames_results(given):
    result, expected = sendan.check(given), ratios(pd.DataFrame([G1, G2]))
    assert result.table["ratio"].tolist() == pytest.approx(expected, rel=1e-14)
    assert result.annotated["status"].tolist() == ["OK", "NG"]
    assert "G2" in result.sheet("G2")._repr_html_()


@pytest.mark.sweep(6)
@pytest.mark.parametrize(
    ("name", "quantity", "plain"),
    [
        ("Vd", 28 * U.force_metric_ton, 28 * 9.80665),
        ("Vd", 30 * U.force_ton, 60 * 4.4482216152605),  # a short ton is 2,000 lb
        ("Vd", 2.8e8 * U.mN, 280),
        ("Vd", 280.12345678901234 * U.kN, 280.12345678901234),
        ("Vd", U.Quantity(28000, "kg*m/s**2"), 28),
        ("Nd", -90 * U.kip, -90 * 4.4482216152605),
        ("d", 6.4 * U.dm, 640),
        ("d", 25 * U.inch, 635),
        ("As", U.Quantity(25.7, "cm**2"), 2570),
        ("fck", U.Quantity(300, "kgf/cm**2"), 300 * 0.0980665),
        ("fck", 270 * U.bar, 27),
        ("Mu", U.Quantity(500, "kN*m"), 500),
        ("Mu", 500 * U.kJ, 500),
        ("alpha", 60 * U.degree, 60),
        ("alpha", math.pi / 3 * U.radian, 60),
        ("gamma_i", U.Quantity(1.2), 1.2),
        ("gamma_i", 120 * U.percent, 1.2),
    ],
)
def test_a_quantity_is_converted_in_a_cell_and_in_a_setting(name, quantity, plain):
    member = {key: value for key, value in (G1 | {"Nd": -100}).items() if key != name}
    expected = pytest.approx(ratios(pd.DataFrame([member | {name: plain}])), rel=1e-14)
    assert ratios(member | {name: quantity}) == expected
    assert ratios(member, set={name: quantity}) == expected


def test_a_quantity_keeps_its_meaning_whatever_surrounds_it():
    expected = pytest.approx(ratios(G1 | {"Vd": 280.125}), rel=1e-14)
    rest = {name: value for name, value in G1.items() if name != "Vd"}
    assert ratios(G1 | {"Vd": 280.125 * U.kN}, decimal="comma", units="tf,m") == expected
    assert ratios(rest | {"Vd (tf)": 280.125 * U.kN}) == expected
    assert ratios(rest, forces=[{"id": "G1", "Vd": 280125 * U.N}]) == expected
    own = pint.UnitRegistry(None)
    for definition in ("N = [force]", "t = 1000 * N"):
        own.define(definition)
    assert ratios(G1 | {"Vd": own.Quantity(280.125, "t")}) == expected


@pytest.mark.sweep(10)
@pytest.mark.parametrize(
    "bad",
    [
        28 * U.kg,
        28 * U.tonne,
        28 * U.ton,
        28 * U.lb,
        28 * U.m,
        28 * U.s,
        U.Quantity(28),
        U.Quantity(28, "degC"),
        U.Quantity(28, "kN/m"),
        math.inf * U.kN,
        np.array([1.0, 2.0]) * U.kN,
        (28,),
        [28],
        {"a": 28},
    ],
    ids=str,
)
@pytest.mark.parametrize("name", ["Vd", "Nd"])
def test_a_wrong_dimension_or_a_container_is_its_rows_fault(name, bad):
    result = sendan.check([G1 | {name: bad}, G1 | {"id": "G2"}])
    assert result.table["status"].tolist() == ["NOT CHECKED", "OK"]
    assert f"[0, {name}]" in result.table["message"][0]
    assert "NOT CHECKED" in result.sheet("G1")._repr_html_()
    with pytest.raises(sendan.SendanError, match="--set"):
        sendan.check(G1, set={name: bad})


def test_a_mass_is_called_one():
    assert "a mass" in sendan.check(G1 | {"Vd": 28 * U.tonne}).table["message"][0]


def test_a_force_under_an_unknown_header_is_asked_about():
    assert sendan.check(G1 | {"Foo": 900 * U.kN}).table["status"].tolist() == ["NOT CHECKED"]


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (None, "NoneType"),
        (3, "int"),
        (b"beams.csv", "bytes"),
        (np.ones((2, 2)), "ndarray"),
        (iter([G1]), "list_iterator"),
        ({}, "no rows"),
        ([], "no rows"),
        ({"id": []}, "no rows"),
        ([G1, ["G2", 400]], "Item 1"),
        ({"G1": G1}, "another dict"),
        (G1 | {"id": ["G1", "G2"], "Vd": [1]}, "differ in length"),
        (G1 | {"id": pd.Series(["G1", "G2"]), "Vd": pd.Series([1, 2], [1, 0])}, "different indexes"),
    ],
)
def test_anything_else_is_refused_in_words(given, said):
    with pytest.raises(sendan.SendanError, match=said):
        sendan.check(given)


@pytest.mark.parametrize(
    "options", [{"set": "fck=30"}, {"map": {"Q": 1}}, {"answer": ["a"]}, {"sheet": 1}, {"units": 1}, {"code": ["a"]}]
)
def test_an_argument_of_the_wrong_kind_is_named(options):
    with pytest.raises(sendan.SendanError, match=f"^{next(iter(options))} cannot be"):
        sendan.check(G1, **options)


def test_an_empty_argument_of_any_kind_is_none():
    assert sendan.check(G1, set=(), map=[], sheet=()).exit_status == 0


def test_the_other_functions_take_dicts():
    assert len(sendan.compare(G1, ["jsce-1986", "jsce-2007"]).table) == 2
    assert len(sendan.validate([G1 | {"Vtest": 600 * U.kN}], "jsce-2007").table) == 1
    pile = {"id": "P1", "diameter": 1 * U.m, "dc": 100, "As": "20-D25", "Aw": "2-D16@150", "fck": 30, "fwy": 345}
    assert sendan.curve(pile, set={"fy": 345}).exit_status == 0
    panels = datasets.load("hsu_panels").head(1)
    pd.testing.assert_frame_equal(sendan.panel(panels.to_dict("records")).table, sendan.panel(panels).table)
