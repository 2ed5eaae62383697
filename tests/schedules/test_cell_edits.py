"""An edit changes a cell for one job, and never the file."""

import openpyxl
import pytest
from support import workbook

import sendan
from sendan.schedules.cell_edits import edit_at
from sendan.schedules.formats.files import open_source

HEADERS = ["id", "bw", "h", "d", "As", "Aw", "fck", "fy", "fwy", "Vd"]


def line(name, Vd, stirrups="2-D13@200"):
    return [name, 400, 700, 640, "4-D25", stirrups, 24, 345, 345, Vd]


def saved(path, *rows):
    if path.suffix == ".xlsx":
        return workbook(path, Beams=[HEADERS, *rows])
    path.write_text("\n".join(",".join(map(str, row)) for row in (HEADERS, *rows)), encoding="utf-8")
    return path


def edit(path, cell, value):
    return edit_at(open_source(path).grids[0], "schedule", cell, value)


@pytest.fixture(params=["beams.xlsx", "beams.csv"])
def beams(request, tmp_path):
    """Each carries about 329 kN, and about 550 kN at half the spacing."""
    return saved(tmp_path / request.param, line("G1", 400), line("G2", 400))


def test_an_edit_is_used_marked_and_listed(beams, tmp_path):
    before = beams.read_bytes()
    result = sendan.check(beams, edits=[edit(beams, "F2", "2-D13@100"), edit(beams, "J3", "<b>")])
    assert list(result.table["status"]) == ["OK", "NOT CHECKED"]
    result.write(tmp_path / "out", format="html")
    book = (tmp_path / "out" / "book.html").read_text(encoding="utf-8")
    assert all(text in book for text in ("Edited cells", ">edited<", "(the file has 2-D13@200)", "<b>&lt;b&gt;</b>"))
    assert beams.read_bytes() == before


def test_a_sheet_tells_of_an_emptied_cell_and_of_edits_outside_its_row(beams, tmp_path):
    result = sendan.check(beams, edits=[edit(beams, "F2", ""), edit(beams, "J1", "Vd (N)")])
    paths = sorted(path for path in result.write(tmp_path / "out", format="html") if path.parent.name == "sheets")
    first, second = (path.read_text(encoding="utf-8") for path in paths)
    assert all(text in first for text in ("Cell F2 was edited from “2-D13@200” to “—”", "edited for this job (1)"))
    assert "edited for this job (2)" in second


def test_an_edit_lapses_when_its_cell_changes(beams):
    closer = edit(beams, "F2", "2-D13@100")
    result = sendan.check(saved(beams, line("G1", 400, "2-D10@200")), edits=[closer])
    assert (result.table["status"][0], any("has lapsed" in text for text in result.warnings)) == ("NG", True)


def test_an_edit_does_not_pass_to_another_member_when_rows_move(beams):
    closer = edit(beams, "F2", "2-D13@100")
    result = sendan.check(saved(beams, line("G0", 400), line("G1", 400)), edits=[closer])
    assert (list(result.table["status"]), any("has lapsed" in text for text in result.warnings)) == (["NG", "NG"], True)


def test_an_edit_does_not_pass_to_another_member_whose_name_is_merged_over_its_rows(tmp_path):
    def merged(name):
        path = saved(tmp_path / "beams.xlsx", line(name, 100), line(None, 400))
        book = openpyxl.load_workbook(path)
        book["Beams"].merge_cells("A2:A3")
        book.save(path)
        return path

    closer = edit(merged("G1"), "F3", "2-D13@100")
    assert list(sendan.check(merged("G1"), edits=[closer]).table["status"]) == ["OK", "OK"]
    assert list(sendan.check(merged("G0"), edits=[closer]).table["status"]) == ["OK", "NG"]


def test_a_job_file_keeps_its_edits(beams, tmp_path):
    result = sendan.check(beams, edits=[edit(beams, "J2", "300")])
    job = tmp_path / "sendan.toml"
    job.write_text(result._job_text(tmp_path, {}), encoding="utf-8")
    assert list(sendan.check(job).table["status"]) == ["OK", "NG"]


def test_a_cell_outside_the_sheet_cannot_be_edited(beams):
    with pytest.raises(sendan.SendanError, match="has no cell Z99"):
        edit(beams, "Z99", "1")
