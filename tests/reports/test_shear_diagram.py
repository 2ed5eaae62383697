"""The diagram along a member shows what its rows were checked for, and no more."""

import re

import pandas as pd
import pytest
from support import BEAM, TIE

import sendan
from sendan.checks.shear_diagram import shear_diagram
from sendan.reports.graphics.shear_drawing import failing_stretches

# Far under and far over the capacity of the tie.
LIGHT, HEAVY = 50, 900


def checked(*rows, code="jsce-2007"):
    """Each row is a station, a shear in kN, and perhaps other values."""
    frame = pd.DataFrame([TIE | {"station": station, "Vd": Vd} | dict(*more) for station, Vd, *more in rows])
    return sendan.check(frame, code=code)


def diagram(*rows, **options):
    return shear_diagram(checked(*rows, **options)._members, 0)


def test_distances_are_in_order_and_each_has_its_worst_case():
    found = diagram(("10", LIGHT), ("2", 20), ("0", LIGHT), ("2.0", -HEAVY, {"case": "wind"}))
    assert found.distances == [0, 2, 10]
    assert [each.state for each in found.stations] == ["passes", "fails", "passes"]
    assert [each.demand / 1e3 for each in found.stations] == pytest.approx([LIGHT, HEAVY, LIGHT], rel=0.21)
    assert found.has_forces


def test_a_smaller_shear_that_fails_is_not_hidden_by_a_larger_one_that_passes():
    strong, weak = {"case": "a", "Aw": 1000}, {"case": "b", "Aw": 10}
    result = checked(("0", 500, strong), ("0", 400, weak), ("5", LIGHT))
    assert list(result.table["status"]) == ["OK", "NG", "OK"]
    first = shear_diagram(result._members, 0).stations[0]
    assert (first.state, first.capacity / 1e3) == ("fails", pytest.approx(result.table["capacity [kN]"][1]))


@pytest.mark.parametrize(
    ("names", "in_order"),
    [
        (["mid", "right", "left"], ["left", "mid", "right"]),
        (["中央", "右端", "左端"], ["左端", "中央", "右端"]),
        (["J[2]", "3/4", "1/4", "I[1]"], ["I[1]", "1/4", "3/4", "J[2]"]),
        (["mid", "ends"], ["ends", "mid"]),
        (["right", "mid", "I"], None),
        (["C", "A", "B"], None),
        (["2 m", "500 mm"], None),
        (["1,500", "750", "0"], None),
    ],
)
def test_places_stand_in_their_order_only_where_their_names_settle_it(names, in_order):
    found = diagram(*((name, LIGHT) for name in names))
    assert [each.name for each in found.stations] == (in_order or names)
    assert (found.is_ordered, found.distances) == (bool(in_order), None)


def test_a_failing_stretch_reaches_the_stations_on_both_sides():
    shears = [HEAVY, LIGHT, LIGHT, HEAVY, HEAVY, LIGHT, LIGHT]
    found = diagram(*((str(i), Vd) for i, Vd in enumerate(shears)))
    assert failing_stretches(found, [100 * i for i in range(7)]) == [(-8, 100), (200, 500)]


def test_a_station_with_an_unchecked_case_is_not_drawn_as_ok_or_joined():
    result = checked(("0", LIGHT), ("1", LIGHT), ("1", "?", {"case": "wind"}), ("2", LIGHT))
    assert [each.state for each in shear_diagram(result._members, 0).stations] == ["passes", "unchecked", "passes"]
    page = result.sheet("tie", station="0")._repr_html_()
    assert '<path class="joining" d=""/>' in page
    assert "A case here was not checked" in page


def test_a_station_that_fails_only_in_bending_is_not_drawn_as_ok():
    frame = pd.DataFrame([BEAM | {"station": "0", "Md": 10}, BEAM | {"station": "3", "Md": 5000}])
    found = shear_diagram(sendan.check(frame, code="jsce-2007+bending")._members, 0)
    assert [each.state for each in found.stations] == ["passes", "fails_otherwise"]


def test_a_check_of_stress_is_drawn_as_its_ratio(pack):
    stress = pack('[checks.stress]\ndemand = "abs(Vd) / (bw * d)"\ncapacity = "0.01 * MPa"')
    result = checked(("0", LIGHT), ("3", 0), code=stress)
    assert not shear_diagram(result._members, 0).has_forces
    assert "Limit of the ratio" in result.sheet("tie")._repr_html_()


def test_one_station_gives_no_diagram():
    assert "Shear along" not in checked(("0", LIGHT), ("0.0", HEAVY, {"case": "wind"})).sheet("tie")._repr_html_()


def test_names_stay_text_and_rows_with_no_station_are_counted():
    page = checked(("<b>&", HEAVY), ("B", LIGHT), ("", LIGHT)).sheet("tie")._repr_html_()
    figure = page[page.index('class="diagram along"') : page.index('<table class="cases">')]
    assert 'class="own">&lt;b&gt;&amp;</text>' in figure
    assert "are not drawn: 1" in figure


def test_distances_are_to_scale():
    page = checked(("0", LIGHT), ("1", LIGHT), ("4", LIGHT)).sheet("tie")._repr_html_()
    a, b, c = (float(x) for x in re.findall(r"M([\d.]+)", re.search(r'class="inside" d="([^"]*)"', page)[1]))
    assert (b - a) / (c - a) == pytest.approx(0.25, abs=0.001)
