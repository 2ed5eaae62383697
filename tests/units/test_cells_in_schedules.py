"""Cells whose meaning turns on their column or their table."""

import csv
import math

import pytest
from pytest import approx

import sendan

INCH = 25.4
BEAM = {"bw": 400, "h": 700, "d": 640, "As": 2570, "fck": 30, "fy": 345, "fwy": 345, "Aw": "2-D13@200", "Vd": 100}


@pytest.fixture
def check(tmp_path):
    """Checks a beam with some columns changed. None drops a column, and a list makes several rows."""

    def run(changes, **options):
        columns = {name: cell for name, cell in (BEAM | changes).items() if cell is not None}
        n = max(len(cell) if isinstance(cell, list) else 1 for cell in columns.values())
        rows = [[f"G{i}", *(c[i] if isinstance(c, list) else c for c in columns.values())] for i in range(n)]
        with (tmp_path / "s.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([["id", *columns], *rows])
        return sendan.check(tmp_path / "s.csv", **options).table

    return run


def assert_same(check, typed, plain, **options):
    assert check(typed, **options)["ratio"][0] == approx(check(plain)["ratio"][0], rel=1e-4)


def circle(diameter):
    return math.pi * diameter**2 / 4


@pytest.mark.parametrize(
    "size", ["40x70 cm", "40/70 cm", "400/700", "400 x 700 mm", "B400×D700", "400W x 700D", "700D x 400W", "D700×B400"]
)
def test_sizes(check, size):
    rest = {"d": None, "dc": 60}
    assert_same(check, {"bw": None, "h": None, "b x h": size} | rest, rest)


@pytest.mark.parametrize("size", ['18" x 30"', '18 x 30"', "1'-6\" x 2'-6\""])
def test_sizes_in_inches(check, size):
    rest = {"d": None, "dc": 60}
    assert_same(check, {"bw": None, "h": None, "b x h": size} | rest, {"bw": 457.2, "h": 762} | rest)


def test_labels_under_their_own_fields(check):
    assert_same(check, {"bw": "B=400", "h": "t=700", "d": "d=640", "fy": "500N"}, {"fy": 500})
    assert check({"d": "t=640"})["status"][0] == "NOT CHECKED"
