"""The small schedules of ``cases``, each run as its folder's ``expected.csv`` says."""

import shlex

import pandas as pd
import pytest
from pytest import approx
from support import CASES, slow

EXPECTED = [
    pytest.param(folder, arguments, members, id=arguments)
    for folder in (CASES / "doubtful", CASES / "built", CASES / "misread", CASES / "overlooked")
    for arguments, members in pd.read_csv(folder / "expected.csv", dtype={"id": str}).groupby("arguments", sort=False)
]


def worst_rows(out):
    table = pd.read_csv(out / "results.csv", dtype={"id": str})
    severity = table["status"].map({"NG": 2, "NOT CHECKED": 1, "OK": 0})
    return table.assign(severity=severity).sort_values(["severity", "ratio"]).groupby("id").tail(1).set_index("id")


@pytest.mark.parametrize("formats", [["--format", "csv"], slow([])], ids=["csv", "usual formats"])
@pytest.mark.parametrize(("folder", "arguments", "members"), EXPECTED)
def test_case(cli, tmp_path, monkeypatch, folder, arguments, members, formats):
    monkeypatch.chdir(folder)
    _, printed = cli("check", *shlex.split(arguments), *formats, "--out", tmp_path)
    found = worst_rows(tmp_path)
    for member in members.itertuples():
        row = found.loc[member.id]
        if member.accept == "stop":
            assert row["status"] != "OK", printed
        elif member.accept == "ask" and row["status"] == "NOT CHECKED":
            assert printed.startswith("Question 1."), printed
            assert " --" in row["message"]
        else:
            assert (row["status"], row["ratio"]) == (member.status, approx(member.ratio, rel=0.005)), printed
