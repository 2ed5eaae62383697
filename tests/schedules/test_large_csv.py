"""Long text is split by whole columns. It must read exactly as short text does."""

import csv
import io
import random

import pandas as pd
import pytest
from support import ROOT, clean_rows

import sendan
from sendan import SendanError
from sendan.schedules.formats import delimited, large_csv

CELLS = [
    "", " ", "1", " 1", "1 ", "12345678", "123456789", "12345678x", "梁せい", "é", "\t", "\x0b", "\u2028", "x" * 32,
    "x" * 33, "x" * 32 + "y", "y" + "x" * 32, '""', '"a"', ' "a"', '"a,b;c"', '"a""b"', '"a\nb"', '"a\r\nb"', '"\r"',
    '" a"', '""""',
]  # fmt: skip
UNUSUAL = ['"', 'a"b', '"a"b', '"a" ', '5"', "\r", "\0", '\t"a"']


def by_the_standard_library(text, delimiter):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True))


def assert_splits_as_csv_does(found, text, delimiter):
    rows = by_the_standard_library(text, delimiter)
    assert found.widths.tolist() == list(map(len, rows)), repr(text)
    width = max(map(len, rows))
    assert found.coded.cells.tolist() == [row + [""] * (width - len(row)) for row in rows], repr(text)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("piece", [7, 1 << 18])
@pytest.mark.parametrize("unusual", [False, True])
def test_cells_are_those_of_the_standard_library(monkeypatch, piece, unusual):
    monkeypatch.setattr(large_csv, "_PIECE", piece)
    rng = random.Random(1)
    for _ in range(300):
        delimiter = rng.choice(",;|")
        lines = [rng.choices(CELLS + UNUSUAL * unusual, k=rng.randrange(5)) for _ in range(rng.randrange(1, 7))]
        text = "".join(delimiter.join(line) + rng.choice(["\n", "\r\n"]) for line in lines) + rng.choice(CELLS)
        found = large_csv.split(text, delimiter)
        assert found or unusual
        if found:
            assert_splits_as_csv_does(found, text, delimiter)


def test_any_jumble_is_split_rightly_or_left_alone():
    rng, taken = random.Random(2), 0
    for _ in range(3000):
        text, delimiter = "".join(rng.choices('a,,""  \n\r\t', k=rng.randrange(9))), rng.choice(",\t")
        if found := large_csv.split(text, delimiter):
            assert_splits_as_csv_does(found, text, delimiter)
            taken += 1
    assert taken > 500


def test_an_overlong_cell_is_left_to_be_refused():
    assert large_csv.split("a," + "x" * (csv.field_size_limit() + 1), ",") is None


def outcome(path):
    try:
        result = sendan.check(path)
    except SendanError as error:
        return str(error)
    table = pd.DataFrame(result.table).to_csv()
    return table, result.warnings, list(map(str, result.questions)), result.details["audit"].to_csv()


def assert_reads_alike(path, monkeypatch):
    as_short = outcome(path)
    with monkeypatch.context() as patch:
        patch.setattr(delimited, "MANY_LINES", 0)
        assert outcome(path) == as_short


@pytest.mark.sweep(3)
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", sorted((ROOT / "tests/cases/doubtful").glob("*.csv"))[::3], ids=lambda path: path.stem)
def test_doubtful_schedules_read_alike(path, monkeypatch):
    assert_reads_alike(path, monkeypatch)


@pytest.mark.sweep(6)
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(30))
def test_spoiled_schedules_read_alike(seed, tmp_path, monkeypatch):
    rng, (header, *members) = random.Random(seed), clean_rows()
    rows = [["" if pd.isna(cell) else str(cell) for cell in row] for row in members * rng.choice([1, 8])]
    spoilers = [
        "",
        "1,150",
        '"1,150"',
        "1.150",
        "〃",
        "同左",
        "nan",
        "1e999",
        "1_0",
        "４００",
        "0.640",
        "-",
        "40 tf",
        "007",
    ]
    for _ in range(rng.randrange(5)):
        rng.choice(rows)[rng.randrange(len(header))] = rng.choice(spoilers)
    for extra in rng.sample([[], header, ["合計", "", "900"], ["Units: tf, cm"], rows[0][:5], [*rows[0], "7"]], 2):
        rows.insert(rng.randrange(len(rows)), extra)
    text = rng.choice(["\n", "\r\n"]).join(map(rng.choice(",;\t").join, [header, *rows]))
    (tmp_path / "s.csv").write_bytes(text.encode(rng.choice(["utf-8", "utf-16", "cp932"]), "replace"))
    assert_reads_alike(tmp_path / "s.csv", monkeypatch)


@pytest.mark.filterwarnings("ignore")
def test_a_long_file_quotes_a_cell_as_it_was_typed(tmp_path):
    lines = ["G1,400,640,2570,30,50"] * delimited.MANY_LINES + ["G2,400,0.640,2570,30,50"]
    (tmp_path / "s.csv").write_text("\n".join(["id,bw [mm],d [mm],As,fck,Vd", *lines]), encoding="utf-8")
    table = sendan.check(tmp_path / "s.csv").table
    assert set(table["status"][:-1]) == {"OK"}
    assert f"cell C{delimited.MANY_LINES + 2}: d = “0.640”" in table["message"].iloc[-1]
