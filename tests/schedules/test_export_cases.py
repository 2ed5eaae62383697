"""The cases of ``cases/built`` that have an export, directly and through a job file."""

import shlex
import shutil

import pandas as pd
import pytest
from support import CASES

import sendan

EXPECTED = pd.read_csv(CASES / "built" / "expected.csv", dtype={"id": str})
ARGUMENTS = [arguments for arguments in dict.fromkeys(EXPECTED["arguments"]) if "--forces" in arguments]


@pytest.mark.sweep(3)
@pytest.mark.parametrize("arguments", ARGUMENTS)
def test_a_job_file_repeats_an_export(cli, tmp_path, arguments):
    shutil.copytree(CASES / "built", tmp_path, dirs_exist_ok=True)
    cli("check", *shlex.split(arguments), "--format", "csv")
    direct = pd.read_csv(tmp_path / "sendan-results" / "results.csv", dtype={"id": str})
    assert cli("init", *shlex.split(arguments))[0] == 0
    result = sendan.check(tmp_path / "sendan.toml")
    assert set(direct["id"]) == set(EXPECTED[EXPECTED["arguments"] == arguments]["id"])
    assert list(result.table["status"]) == list(direct["status"])
    assert list(result.table["ratio"]) == pytest.approx(list(direct["ratio"]))
    assert result.questions == []
