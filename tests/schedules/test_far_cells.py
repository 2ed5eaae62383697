"""A stray cell far from a table costs nothing, and means what it would mean nearby."""

import random
import re
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

import sendan
from sendan.schedules.formats import empty_runs
from sendan.schedules.formats.files import open_source

TABLE = [["id", "bw", "d", "As", "fck", "Vd"], ["G1", 400, 640, 2570, 30, 50], ["G2", 400, 640, 2570, 30, 900]]
CORNERS = {"xlsx": (1_048_575, 16_383), "ods": (1_048_575, 16_383), "xls": (65_535, 255)}


def placed(rows, top=0, left=0):
    return {(top + r, left + c): value for r, row in enumerate(rows) for c, value in enumerate(row)}


def as_xlsx(path, cells):
    book = openpyxl.Workbook()
    for (row, column), value in cells.items():
        book.active.cell(row + 1, column + 1, value)
    book.save(path)


def as_xls(path, cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for (row, column), value in cells.items():
        sheet.write(row, column, value)
    book.save(path)


def as_ods(path, cells):
    xml, top = "", 0
    for row in sorted({row for row, _ in cells}):
        xml += f'<t:table-row t:number-rows-repeated="{row - top}"/>' * (row > top) + "<t:table-row>"
        top, left = row + 1, 0
        for column in sorted(column for own, column in cells if own == row):
            xml += f'<t:table-cell t:number-columns-repeated="{column - left}"/>' * (column > left)
            xml += f"<t:table-cell><x:p>{cells[row, column]}</x:p></t:table-cell>"
            left = column + 1
        xml += "</t:table-row>"
    space = "urn:oasis:names:tc:opendocument:xmlns"
    names = f'xmlns:t="{space}:table:1.0" xmlns:x="{space}:text:1.0"'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f'<book {names}><t:table t:name="Sheet">{xml}</t:table></book>')


def saved(folder, kind, cells):
    {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}[kind](folder / f"s.{kind}", cells)
    return folder / f"s.{kind}"


@pytest.mark.sweep(3)
@pytest.mark.parametrize("kind", CORNERS)
@pytest.mark.parametrize("where", ["down", "right", "corner"])
def test_the_members_are_checked(tmp_path, kind, where):
    row, column = CORNERS[kind]
    at = {"down": (row, 8), "right": (2999, column), "corner": (row, column)}[where]
    path = saved(tmp_path, kind, placed(TABLE) | {at: "x"})
    assert open_source(path).grids[0].cells.size < 1000
    assert list(sendan.check(path).table["status"]) == ["OK", "NG"]


@pytest.mark.sweep(1)
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", CORNERS)
def test_a_far_note_is_a_note(tmp_path, kind):
    def statuses(at):
        return list(sendan.check(saved(tmp_path, kind, placed(TABLE) | {at: "Forces in tf"})).table["status"])

    far = statuses(CORNERS[kind])
    assert far == statuses((5, 8))
    assert far[0] != "OK"  # 50 tf is 490 kN, about three times the capacity


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", CORNERS)
@pytest.mark.parametrize("turned", [False, True])
def test_a_far_table_keeps_its_addresses(tmp_path, kind, turned):
    rows = [*TABLE, ["G3", 400, 0.64, 2570, 30, 50]]
    cells = placed(zip(*rows, strict=True), 50_000, 199) if turned else placed(rows, 49_999, 200)
    table = sendan.check(saved(tmp_path, kind, cells)).table
    assert list(table["status"]) == ["OK", "NG", "NOT CHECKED"]
    assert "cell GU50003: d = “0.64”" in table["message"][2]


def by_address(path):
    grid = open_source(path).grids[0]
    cells = {grid.addresses([r], c)[0]: grid.cells[r, c] for r, c in zip(*grid.filled().nonzero(), strict=True)}
    merges = [(grid.addresses([m.top], m.left), m.bottom - m.top, m.right - m.left) for m in grid.merges]
    return grid.kept, cells, sorted(merges)


@pytest.mark.parametrize("seed", range(8))
def test_every_cell_is_as_on_the_whole_sheet(tmp_path, monkeypatch, seed):
    rng, book, path = random.Random(seed), openpyxl.Workbook(), tmp_path / "s.xlsx"
    for _ in range(40):
        cell = book.active.cell(rng.randrange(1, 1500), rng.choice([1, 2, 3, 40, 41, 200]))
        cell.value = rng.choice([None, None, 1.5, 7, "text", "#REF!", "=1+1"])
        cell.number_format, cell.font = rng.choice(["General", '0 "tf"', "0%"]), Font(strike=rng.random() < 0.3)
    book.active["DA1600"], book.active["DC1602"] = "merged", "end"
    book.active.merge_cells("DA1600:DB1601")
    book.create_sheet("Other")["A1"] = 1
    book.save(path)
    kept, *closed = by_address(path)
    monkeypatch.setattr(empty_runs, "SMALL", 10**9)
    assert kept
    assert by_address(path) == (None, *closed)


def test_cells_that_leave_out_their_addresses(tmp_path):
    plain = saved(tmp_path, "xlsx", placed(TABLE) | {(999_999, 0): "Note: see drawing"})
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(tmp_path / "bare.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb'<c r="\w+"', b"<c", old.read(name)))
    kept, cells, _ = by_address(tmp_path / "bare.xlsx")
    assert kept
    assert cells == {f"{get_column_letter(c + 1)}{r + 1}": value for (r, c), value in placed(TABLE).items()} | {
        "A1000000": "Note: see drawing"
    }
