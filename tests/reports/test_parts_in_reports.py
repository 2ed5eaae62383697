"""Bending, torsion and the failure mode in the lists, the workbook, the tables, a comparison and an audit.

The beam is W1 of cases/section.csv, whose figures tests/rules/test_section_cases.py holds to the worked ones.
"""

import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import BEAM, SECTION_CASES

import sendan
from sendan.app.screen.menus import amendments_for
from sendan.app.user_choices import UserChoices
from sendan.reports.comparison_text import findings
from sendan.rules.loading.pack_files import parts_for

HOGGING = BEAM | {"id": "hogging", "Md": -260}
SHORT = BEAM | {"id": "short", "a": 1000}
BENDING, BOTH = "jsce-2007+bending", "jsce-2007+bending+failure-mode"


def checked(*rows, code=BENDING, **options):
    return sendan.check(pd.DataFrame(rows), code, **options)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("parts")
    checked(BEAM, HOGGING, SHORT, code=BOTH).write(path)
    return path


@pytest.fixture(scope="module")
def table(folder):
    return pd.read_csv(folder / "results.csv").set_index("id")


def test_the_terminal_shows_each_topic_and_says_what_is_checked(cli, tmp_path, table):
    pd.DataFrame([HOGGING]).to_csv(tmp_path / "beams.csv", index=False)
    said = cli("check", "beams.csv", "--code", BOTH, "--format", "csv")[1]
    assert re.search(r"Shear ratio +Bending ratio +Failure mode +Shear capacity \[kN\]", said)
    assert re.search(rf"{table.shear_ratio['hogging']:.3f} +{table.bending_ratio['hogging']:.3f} +flexure", said)
    assert "Checked: one-way shear, bending, axial capacity. Not checked: torsion, punching," in said


def test_a_topic_that_only_some_rows_have_is_not_claimed_for_all():
    page = checked(BEAM | {"code": BENDING}, HOGGING | {"code": "jsce-2007"}, code=None)._repr_html_()
    assert "Checked: one-way shear. Checked only on the rows whose code has it: bending, axial capacity." in page


def test_the_index_lists_each_topic(folder, table):
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert "Section check" in page
    assert "Shear check" not in page
    lines = {line[0]: line[10:] for line in json.loads(re.search(r'id="data">(.*?)</script>', page)[1])}
    assert lines["short"] == [f"{table.shear_ratio['short']:.3f}", f"{table.bending_ratio['short']:.3f}", "shear"]


def test_the_workbook_lists_each_topic_and_is_no_schedule(folder, table, tmp_path):
    results = pd.read_excel(folder / "results.xlsx", sheet_name=1, engine="openpyxl").set_index("Member")
    np.testing.assert_allclose(results["Bending ratio"], table["bending_ratio"])
    np.testing.assert_allclose(results["Shear capacity [kN]"], table["capacity [kN]"])
    assert list(results["Failure mode"]) == ["flexure", "flexure", "shear"]
    for kept in (1, -1):
        book = openpyxl.load_workbook(folder / "results.xlsx")
        for name in set(book.sheetnames) - {book.sheetnames[kept]}:
            del book[name]
        book.save(tmp_path / "one.xlsx")
        with pytest.raises(sendan.SendanError, match="results"):
            sendan.check(tmp_path / "one.xlsx")


def test_a_verdict_that_bending_changes_is_not_put_down_to_shear(tmp_path):
    result = sendan.compare(pd.DataFrame([HOGGING]), ["jsce-2007", "jsce-2007+tamura-1995+bending"])
    clauses = findings(result._comparison)[0].lines
    assert [each.label for each in clauses if each.turns] == ["Only jsce-2007+tamura-1995+bending checks bending"]
    result.write(tmp_path)
    assert "Bending ratio" in (tmp_path / "compare.html").read_text(encoding="utf-8")


def test_a_topic_that_one_code_lacks_has_one_line_and_counts_only_the_loaded_members():
    rows = pd.read_csv(SECTION_CASES).query("id in ('W1', 'W43', 'W44')").drop(columns="code").reset_index(drop=True)
    (line,) = findings(sendan.compare(rows, ["jsce-2007+torsion", "jsce-2007"])._comparison)[0].lines
    assert (line.label, line.count) == ("Only jsce-2007+torsion checks torsion", 2)


@pytest.mark.parametrize("other", ["railway-2023+bending", "ec2-2004+bending", "highway-2012+bending"])
def test_the_shares_of_each_topic_add_up(other):
    rows = pd.DataFrame([BEAM, HOGGING, BEAM | {"id": "column", "Nd": 2500}])
    result = sendan.compare(rows, ["railway-2004+bending", other])
    change = result.table.groupby("id")[["capacity [kN]", "bending_ratio"]].agg(
        lambda pair: pair.iloc[1] - pair.iloc[0]
    )
    why = result.details["why"].groupby("id")[["share [kN]", "ratio_share"]].sum()
    np.testing.assert_allclose(why["ratio_share"], change["bending_ratio"], atol=1e-8)
    np.testing.assert_allclose(why["share [kN]"], change["capacity [kN]"].fillna(0), atol=1e-6)


def audited(row, own, code):
    result = checked(row | own, code=code)
    found = result.details["audit"]
    return result._audit.compared, list(zip(found["finding"], found["step"], strict=True))


@pytest.mark.parametrize(
    ("code", "headers"),
    [
        (BENDING, ("Bending ratio", "Bending check", "Shear ratio", "Shear check")),
        (BENDING, ("γi·Md/Mud", "判定", "γi·Vd/Vyd", "判定 ")),
        ("ec2-2004+bending", ("曲げ照査値", "判定", "せん断照査値", "せん断判定")),
    ],
)
def test_an_authors_results_are_set_against_their_own_topic(code, headers):
    ours = checked(HOGGING, code=code).table.iloc[0]
    right = [round(ours.bending_ratio, 2), "NG", round(ours.shear_ratio, 2), "OK"]
    count, found = audited(HOGGING, dict(zip(headers, right, strict=True)), code)
    assert (count >= 3, found) == (True, [])
    wrong = [round(ours.shear_ratio, 2), "OK", round(ours.bending_ratio, 2), "OK"]
    _, found = audited(HOGGING, dict(zip(headers, wrong, strict=True)), code)
    assert found[0] == ("wrong OK", "bending_verdict")
    assert found[-2:] == [("value", "bending_ratio"), ("value", "shear_ratio")]


@pytest.mark.parametrize(("code", "header"), [(BENDING, "Mud"), ("ec2-2004+bending", "MRd [kNm]")])
def test_an_authors_bending_capacity_is_compared(code, header):
    rows = pd.DataFrame([BEAM, HOGGING, SHORT])
    theirs = sendan.check(rows, code).table["Mud [kN*m]"].round(1) * [1, 1, 1.1]
    found = sendan.check(rows.assign(**{header: theirs}), code).details["audit"]
    assert list(zip(found["id"], found["step"], strict=True)) == [("short", "Mud")]


def test_a_ratio_that_names_no_topic_is_taken_for_the_one_that_it_fits(table):
    rows = [row | {"Utilisation": round(table.shear_ratio[row["id"]], 2)} for row in (BEAM, HOGGING)]
    found = checked(*rows, BEAM | {"id": "slip", "Utilisation": 0.2}).details["audit"]
    assert list(zip(found["id"], found["step"], strict=True)) == [("slip", "shear_ratio")]
    assert found["sendan"][0] == approx(table.shear_ratio["sagging"])


def test_validation_is_the_same_with_a_part():
    plain, more = (sendan.validate(code=code) for code in ("jsce-2007", BOTH))
    pd.testing.assert_frame_equal(plain.table.drop(columns="code"), more.table.drop(columns="code"))
    assert plain.warnings == more.warnings


@pytest.mark.parametrize("base", ["jsce-2007", "jsce-1986", "ec2-2004", "ec2-2004-punching"])
def test_the_app_offers_the_parts_that_a_base_takes(base, tmp_path):
    offered = amendments_for(UserChoices("en", tmp_path), base)
    assert [name for name in offered if name in ("bending", "torsion", "failure-mode")] == parts_for(base)


def test_the_list_of_rules_names_the_parts_and_their_bases(cli):
    said = cli("rules", "list")[1]
    assert re.search(r"bending +part", said)
    assert "+failure-mode goes over these bases: jsce-2007, jsce-2017, railway-2004, railway-2023." in said
