"""The commands, their exit statuses, and the files that they leave."""

import json
import pathlib
import shutil
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import SAMPLES, TIE, random_members

import sendan
from sendan import SendanError

CLEAN = SAMPLES / "clean.csv"


def snapshot(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.sweep(1)
@pytest.mark.parametrize("lang", ["en", "ja"])
def test_the_demo(cli, tmp_path, lang):
    assert cli("demo", "--lang", lang)[0] == cli("demo", "--lang", lang)[0] == 0
    out = tmp_path / "sendan-demo"
    table = pd.read_csv(out / "results.csv")
    assert table["id"].nunique() == len(list((out / "sheets").iterdir())) == 28
    assert set(table["status"]) == {"OK", "NG"}
    assert list(table.query("status == 'OK' and base_status == 'NG'")["id"]) == ["T2"]


def test_the_demo_spares_a_workbook_that_was_edited(cli, tmp_path):
    cli("demo", "--format", "csv")
    path = tmp_path / "sendan-demo" / "demo.xlsx"
    openpyxl.load_workbook(path).save(path)
    before = path.read_bytes()
    assert (cli("demo")[0], path.read_bytes()) == (2, before)


def test_exit_statuses(cli, tmp_path):
    pd.DataFrame([TIE | {"Vd": 100}]).to_csv(tmp_path / "ok.csv", index=False)
    assert [cli("check", path, "--format", "csv")[0] for path in ("ok.csv", CLEAN, SAMPLES / "mistakes.xlsx")] == [
        0,
        1,
        2,
    ]


def test_the_terminal_lists_the_worst_first_and_keeps_text_as_text(cli, tmp_path):
    pd.DataFrame([TIE | {"id": "fine", "Vd": 100}, TIE | {"id": "[/red]bad"}]).to_csv(tmp_path / "s.csv", index=False)
    printed = cli("check", "s.csv", "--format", "csv")[1]
    assert printed.index("[/red]bad") < printed.index("fine")
    assert "1 OK, 1 NG, 0 NOT CHECKED" in printed
    assert "\x1b" not in printed


@pytest.mark.parametrize(
    "options",
    [
        ["--code", "jsce-2070"],
        ["--format", "dwg"],
        ["--sheets", "some"],
        ["--lang", "fr"],
        ["--set", "gamma_i"],
        ["--map", "Q=Vd"],
        ["--map", "id=nothing"],
        ["--units", "furlong"],
        ["--decimal", "dot"],
        ["--sheet", "Beams"],
        ["--forces", "none.xlsx"],
        ["--out", CLEAN],
        ["--wrong"],
    ],
    ids=str,
)
def test_a_wrong_option_gets_a_message(cli, options):
    status, printed = cli("check", CLEAN, *options)
    assert (status, bool(printed), "Traceback" in printed) == (2, True, False)


def test_csv_and_json_hold_the_table_at_full_precision(tmp_path):
    result = sendan.check(random_members(200, seed=6))
    result.write(tmp_path, format="csv,json")
    back = pd.read_csv(tmp_path / "results.csv", dtype=str)
    assert list(back.columns[:10]) == [
        "id",
        "case",
        "code",
        "status",
        "ratio",
        "capacity [kN]",
        "governing",
        "detailing",
        "message",
        "s_max [mm]",
    ]
    numbers = result.table.select_dtypes(float)
    assert np.isinf(numbers["ratio"]).any()
    pd.testing.assert_frame_equal(back[numbers.columns].map(float), numbers, check_exact=True)
    rows = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    assert [row["capacity [kN]"] for row in rows] == list(numbers["capacity [kN]"])


def test_a_rerun_removes_its_own_stale_files_and_no_others(cli, tmp_path):
    cli("check", SAMPLES / "mistakes.xlsx", "--out", "out")
    (tmp_path / "out" / "sheets" / "mine.html").write_text("mine", encoding="utf-8")
    cli("check", CLEAN, "--out", "out")
    assert sorted(path.name for path in (tmp_path / "out" / "sheets").iterdir()) == [
        "1-G1.html",
        "2-G2.html",
        "3-C1.html",
        "mine.html",
    ]
    (tmp_path / "keep.txt").write_text("mine", encoding="utf-8")
    record = tmp_path / "out" / ".sendan-check.json"
    record.write_text(json.dumps([*json.loads(record.read_text(encoding="utf-8")), "../keep.txt"]), encoding="utf-8")
    cli("check", CLEAN, "--out", "out", "--format", "csv")
    assert sorted(path.name for path in snapshot(tmp_path)) == [
        ".sendan-check.json",
        ".sendan-digests",
        "keep.txt",
        "mine.html",
        "results.csv",
    ]


def test_an_input_is_never_written_over(cli, tmp_path):
    shutil.copy(CLEAN, tmp_path / "results.csv")
    before = snapshot(tmp_path)
    status, printed = cli("check", "results.csv", "--out", ".")
    assert (status, "is an input" in printed, snapshot(tmp_path)) == (2, True, before)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("error", [PermissionError(13, "in use"), KeyboardInterrupt()])
def test_a_file_open_in_excel_or_ctrl_c_changes_nothing(tmp_path, monkeypatch, error):
    sendan.check(SAMPLES / "mistakes.xlsx").write(tmp_path)
    before, replace = snapshot(tmp_path), pathlib.Path.replace

    def refuse(source, target):
        if source == tmp_path / "results.xlsx" if isinstance(error, OSError) else target.name == "2-G2.html":
            raise error
        return replace(source, target)

    monkeypatch.setattr(pathlib.Path, "replace", refuse)
    expected = (
        pytest.raises(SendanError, match=r"results\.xlsx is open in Excel")
        if isinstance(error, OSError)
        else pytest.raises(KeyboardInterrupt)
    )
    with expected:
        sendan.check(CLEAN).write(tmp_path)
    assert snapshot(tmp_path) == before


def test_ctrl_c_while_writing_leaves_no_folder(cli, tmp_path, monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr("sendan.reports.pages.index_page.write_index", interrupt)
    assert (cli("check", CLEAN)[0], list(tmp_path.iterdir())) == (130, [])


def test_a_fault_of_the_programs_own_does_not_exit_as_ng(cli, monkeypatch):
    monkeypatch.delenv("SENDAN_DEBUG")
    monkeypatch.setattr("sendan.api.Run", None)
    assert cli("check", CLEAN)[0] == 2


def test_rules(cli, tmp_path, pack):
    assert "tamura-1995-fem" in cli("rules", "list")[1]
    assert "min(0.20 * cbrt(fcd / MPa), 0.72) * MPa  [JSCE 2002" in cli("rules", "show", "jsce-2007")[1]
    assert cli("rules", "show", "jsce-2017+tamura-1995+qiu-1999", "--html", "r.html")[0] == 0
    assert "Eq. 13" in (tmp_path / "r.html").read_text(encoding="utf-8")
    titles = [
        line.split(":")[0] for line in cli("rules", "diff", "jsce-2002", "jsce-2007")[1].splitlines() if ": " in line
    ]
    assert titles == ["beta_n"]
    assert "the same" in cli("rules", "diff", "jsce-2007", "jsce-2007")[1]
    assert cli("rules", "test")[0] == 0
    example = '[[examples]]\nname = "wrong"\nexpect = { fvcd = 0.5 }\n'
    example += "inputs = { bw = 1000, d = 1000, As = 10000, fck = 35.1, Vd = 1 }"
    status, printed = cli("rules", "test", pack(example))
    assert (status, "fvcd should be 0.5, but is 0.6 " in printed) == (1, True)


def test_as_a_program_on_a_windows_code_page(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-m", "sendan"]
    done = subprocess.run([*command, "demo", "--lang", "ja"], cwd=tmp_path, capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
    assert subprocess.check_output([*command, "--version"], text=True, encoding="ascii").split() == [
        "sendan",
        sendan.__version__,
    ]


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from sendan.cli import run; run(['--help']); print({'pandas', 'numpy', 'pint'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).splitlines()[-1] == b"set()"
