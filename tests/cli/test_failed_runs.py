"""What a run says when it fails, and its exit status when nobody reads what it says."""

import os
import subprocess
import sys

import pandas as pd
import pytest
from support import SAMPLES, TIE

from sendan.cli import run

CLEAN = SAMPLES / "clean.csv"
EARLIER = "are an earlier run's"


@pytest.mark.sweep(5)
@pytest.mark.parametrize("out", [(), ("--out", "there"), ("--out=there",)])
@pytest.mark.parametrize(
    "wrong", [("none.csv",), (), (CLEAN, "--wrong"), (CLEAN, "--format", "doc"), (CLEAN, "--lang", "fr")]
)
def test_a_failed_run_says_whose_the_results_are(cli, out, wrong):
    assert EARLIER not in cli("check", *wrong, *out)[1]
    cli("check", CLEAN, "--format", "csv", *out)
    status, printed = cli("--lang", "en", "check", *wrong, *out)
    assert (status, f"in {'there' if out else 'sendan-results'} {EARLIER}" in printed) == (2, True)


def test_rows_not_checked_are_no_failure(cli):
    for _ in range(2):
        status, printed = cli("check", SAMPLES / "mistakes.xlsx", "--format", "csv")
        assert (status, EARLIER in printed) == (2, False)


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (EOFError, 2)])
@pytest.mark.parametrize(
    ("where", "earlier"),
    [
        ("sendan.api.Run", True),
        ("sendan.results.result.Result._write_tables", True),
        ("sendan.cli.write_and_report.print_line", False),
    ],
)
def test_a_run_cut_short(cli, monkeypatch, error, status, where, earlier):
    def stop(*args, **options):
        raise error

    cli("check", CLEAN, "--format", "csv")
    monkeypatch.delenv("SENDAN_DEBUG")
    monkeypatch.setattr(where, stop)
    found, printed = cli("check", CLEAN, "--format", "csv")
    assert (found, EARLIER in printed) == (status, earlier)


def test_even_a_run_that_fails_clears_up_after_a_killed_one(cli, tmp_path):
    stage = tmp_path / "sendan-results" / ".sendan-run-0123ab"
    (stage / "new").mkdir(parents=True)
    assert (cli("check", "none.csv")[0], list(stage.parent.iterdir())) == (2, [])


class Unread:
    encoding, closed = "utf-8", False

    def write(self, *text):
        raise BrokenPipeError(32, "Broken pipe")

    flush = write

    def isatty(self):
        return False


@pytest.mark.sweep(8)
@pytest.mark.parametrize("stream", [None, Unread()], ids=["closed", "unread"])
@pytest.mark.parametrize(
    ("status", "args"),
    [
        (0, "check ok.csv --format csv"),
        (1, "check ng.csv --format csv"),
        (2, "check none.csv"),
        (2, "check --wrong"),
        (0, "compare ok.csv --code jsce-2002 --code jsce-2007 --format csv"),
        (0, "demo --format csv"),
        (0, "init ok.csv"),
        (0, "template t.xlsx"),
        (0, "validate --format csv"),
        (0, "rules list"),
        (0, "rules test jsce-2007"),
        (0, "--help"),
        (0, "--version"),
    ],
)
def test_the_status_is_true_when_nothing_can_be_printed(tmp_path, monkeypatch, stream, status, args):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame([TIE | {"Vd": 100}]).to_csv("ok.csv", index=False)
    pd.DataFrame([TIE]).to_csv("ng.csv", index=False)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        patch.setattr(sys, "stderr", stream)
        assert run(args.split()) == status


@pytest.mark.sweep(1)
@pytest.mark.parametrize("args", ["check ok.csv --format csv", "--version"])
def test_a_real_pipe_that_nobody_reads(tmp_path, args):
    pd.DataFrame([TIE | {"Vd": 100}]).to_csv(tmp_path / "ok.csv", index=False)
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "sendan", *args.split()]
    done = subprocess.run(command, cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
