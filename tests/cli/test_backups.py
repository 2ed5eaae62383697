"""A user's file in the results' way is kept aside."""

import json
import os
import shutil

import openpyxl
import pytest
from faulty_disks import contents, visible
from support import HERE, SAMPLES

import sendan

CLEAN = SAMPLES / "clean.csv"
RELEASED = HERE / "released"
COMPARE = ("compare", CLEAN, "--code", "jsce-1986", "--code", "jsce-2007")


def kept(folder):
    return {name: content for name, content in visible(folder).items() if name.startswith("kept-aside-")}


def edit_workbook(path, note):
    book = openpyxl.load_workbook(path)
    book.active["Z1"] = note
    book.save(path)
    return path.read_bytes()


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("command", "name"),
    [
        (("check", CLEAN), "index.html"),
        (("check", CLEAN), "sheets"),
        (("demo", "--format", "csv"), "results.csv"),
        (COMPARE, "compare.csv"),
        (("panel", "--format", "csv"), "panels.csv"),
        (("rules", "show", "jsce-2007"), "rules.html"),
    ],
)
def test_a_users_own_file_is_kept_once(cli, tmp_path, command, name):
    (tmp_path / name).write_bytes(b"mine")
    first, second = cli(*command, "--out", "."), cli(*command, "--out", ".")
    assert first[0] == second[0] < 2
    assert (f"kept-aside-1: {name}" in first[1], "kept" in second[1]) == (True, False)
    assert (kept(tmp_path), (tmp_path / name).exists()) == ({f"kept-aside-1/{name}": b"mine"}, True)


@pytest.mark.slow
def test_edited_workbooks_are_kept_whether_replaced_or_stale(tmp_path):
    result = sendan.check(CLEAN)
    result.write(tmp_path)
    first = edit_workbook(tmp_path / "results.xlsx", "first")
    result.write(tmp_path)
    second = edit_workbook(tmp_path / "results.xlsx", "second")
    assert result.write(tmp_path, format="csv") == [tmp_path / "results.csv"]
    assert kept(tmp_path) == {"kept-aside-1/results.xlsx": first, "kept-aside-2/results.xlsx": second}
    assert ["kept-aside-1" in result.warnings[-2], "kept-aside-2" in result.warnings[-1]] == [True, True]
    assert json.loads((tmp_path / ".sendan-check.json").read_bytes()) == ["results.csv"]


def test_an_edit_that_leaves_the_size_and_the_time_is_seen(tmp_path):
    result, path = sendan.check(CLEAN), tmp_path / "results.csv"
    result.write(tmp_path, format="csv")
    status, edited = path.stat(), path.read_bytes().replace(b"G1", b"G9")
    path.write_bytes(edited)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    result.write(tmp_path, format="csv")
    assert kept(tmp_path) == {"kept-aside-1/results.csv": edited}


def test_commands_share_a_folder(cli, tmp_path):
    for factor in (1.1, 1.2):
        for command in (("check", CLEAN), COMPARE):
            cli(*command, "--out", ".", "--format", "csv", "--set", f"gamma_i={factor}")
    assert set(visible(tmp_path)) == {"results.csv", "compare.csv"}


def test_template_and_init_leave_only_their_file(cli, tmp_path):
    for force in ((), ("--force",)):
        assert cli("template", "t.xlsx", *force)[0] == cli("init", CLEAN, *force)[0] == 0
    assert {path.name for path in tmp_path.iterdir()} == {"t.xlsx", "sendan.toml"}


@pytest.mark.parametrize("damage", [b"", b"7", b'{"a": 1}', b'[1, null, "..", "a\\u0000"]', b"\xff"])
def test_damaged_records_lose_nothing(tmp_path, damage):
    for name in (".sendan-check.json", ".sendan-digests", "results.csv"):
        (tmp_path / name).write_bytes(damage)
    sendan.check(CLEAN).write(tmp_path, format="csv")
    assert kept(tmp_path) == {"kept-aside-1/results.csv": damage}


@pytest.fixture
def released(tmp_path):
    """A folder as 0.1.0 left it: no digests, and the list written last. Gives the names in the order written."""
    sendan.check(RELEASED / "schedule.csv", code=f"ec2-2004+{RELEASED / 'office.toml'}").write(tmp_path)
    (tmp_path / ".sendan-digests").unlink()
    shutil.copy(RELEASED / ".sendan-check.json", tmp_path)
    names = [*json.loads((RELEASED / ".sendan-check.json").read_bytes()), ".sendan-check.json"]
    (tmp_path / "tables.html").unlink()
    assert set(names) == set(contents(tmp_path))
    stamp(tmp_path, names)
    return names


def stamp(folder, names):
    for second, name in enumerate(names):
        os.utime(folder / name, (1.7e9 + second,) * 2)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("edited", [[], ["results.xlsx"], ["results.csv", "sheets/2-B2.html"]])
@pytest.mark.usefixtures("released")
def test_only_the_edited_files_of_the_release_are_kept(tmp_path, edited):
    for name in edited:
        (tmp_path / name).write_bytes(b"edited")
    sendan.check(CLEAN).write(tmp_path, format="csv")
    assert set(visible(tmp_path)) == {"results.csv", *(f"kept-aside-1/{name}" for name in edited)}


@pytest.mark.sweep(1)
@pytest.mark.parametrize("order", [sorted, lambda names: sorted(names, reverse=True), list])
def test_a_copy_of_the_releases_folder_loses_no_edited_workbook(tmp_path, released, order):
    edited = edit_workbook(tmp_path / "results.xlsx", "mine")
    stamp(tmp_path, order(released))
    sendan.check(CLEAN).write(tmp_path, format="csv")
    assert kept(tmp_path)["kept-aside-1/results.xlsx"] == edited
