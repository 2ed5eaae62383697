"""What earlier releases read and wrote still works. ``released/`` holds their files, and their results for them."""

import json
import os
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import HERE, PILE, SAMPLES, TIE, TIE_CAPACITY, TIE_VCD, one

import sendan
from sendan import SendanError
from sendan.checks.scoring.pack_examples import run_examples
from sendan.fields import member_fields
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import bundled_names
from sendan.rules.loading.released_names import released
from sendan.units.registry import UNIT_NAMES

RELEASED = HERE / "released"
OFFICE = f"ec2-2004+{RELEASED / 'office.toml'}"
COLUMNS = json.loads((RELEASED / "columns.json").read_text(encoding="utf-8"))

# The struts govern, so by hand the capacity is 300 × 576 × 0.528 × fcd/2, with fcd = αcc × 20.
BEAM = {"id": "B1", "bw": 300, "h": 700, "d": 640, "As": "4H25", "Aw": "4H12@100", "fck": 30, "fwy": 500, "Vd": 850}
STRUTS = 912.384
OWN_INPUT = '[inputs.alpha_cc]\ndefault = 0.85\n[steps.fcd]\nvalue = "alpha_cc * base(fcd)"'
OWN_STEP = '[steps.alpha_cc]\nvalue = 0.85\n[steps.fcd]\nvalue = "alpha_cc * base(fcd)"'
NAMESAKE = "does not set the code's"


def assert_as_released(found, name):
    """Every number that the release gave, and every verdict."""
    wanted = pd.read_csv(RELEASED / name).fillna({"case": ""})
    for column in ("id", "case", "code", "status", "governing"):
        assert list(found[column]) == list(wanted[column]), list(found["message"])
    for column, values in wanted.select_dtypes("number").items():
        given = values.notna()
        np.testing.assert_allclose(list(found[column][given]), values[given], rtol=1e-8, err_msg=column)


def test_a_released_pack_and_schedule_give_the_same_numbers(tmp_path):
    result = sendan.check(RELEASED / "schedule.csv", code=OFFICE)
    assert_as_released(result.table, "schedule_results.csv")
    assert list(result.table["base_capacity [kN]"][:2]) == approx([STRUTS, STRUTS])
    assert len(result.write(tmp_path)) == 10
    assert [example.failures for example in run_examples(OFFICE) if example.pack == "office.toml"] == [[]]


def test_a_released_job_file_gives_the_same_numbers():
    assert_as_released(sendan.check(RELEASED / "job" / "sendan.toml").table, "job/out/results.csv")


def test_a_released_folder_of_results_is_still_known_as_sendans_own(tmp_path):
    out = shutil.copytree(RELEASED / "job" / "out", tmp_path / "out")
    sendan.check(pd.DataFrame([TIE])).write(out, format="csv")
    assert {path.name for path in out.glob("[!.]*")} == {"results.csv"}


def test_a_released_pack_with_tables_and_choices_passes_its_examples():
    examples = run_examples(str(RELEASED / "culvert.toml"))
    assert {len(example.failures) for example in examples if example.pack == "culvert.toml"} == {0}


def test_the_released_template_is_read_whole():
    assert_as_released(sendan.check(RELEASED / "template.xlsx").table, "template_results.csv")


def test_a_rerun_removes_the_stale_files_that_the_release_listed(tmp_path):
    listed = json.loads((RELEASED / ".sendan-check.json").read_text(encoding="utf-8"))
    shutil.copy(RELEASED / ".sendan-check.json", tmp_path)
    (tmp_path / "sheets").mkdir()
    for name in (*listed, "sheets/mine.html"):
        (tmp_path / name).write_bytes((RELEASED / "template.xlsx").read_bytes() if name.endswith(".xlsx") else b"old")
        os.utime(tmp_path / name, (1e9, 1e9))
    sendan.check(pd.DataFrame([TIE])).write(tmp_path, format="csv")
    left = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()}
    assert len(listed) == 9
    assert left == {".sendan-check.json", ".sendan-digests", "results.csv", "sheets/mine.html"}


@pytest.mark.parametrize("name", COLUMNS)
def test_every_released_name_and_column_still_exists(name, tmp_path):
    sendan.check(RELEASED / "template.xlsx", code=name).write(tmp_path, format="csv")
    columns = list(pd.read_csv(tmp_path / "results.csv").columns)
    assert columns[:10] == COLUMNS[name][:10]
    assert set(COLUMNS[name]) <= set(columns)
    code = load_code(name)
    steps = {column.partition(" [")[0] for column in COLUMNS[name]} - set(released().reserved)
    assert steps <= code.steps.keys()
    assert steps <= released().values_in(code.packs) <= {*code.steps, *member_fields()}
    assert released().checks_in(code.packs) <= {check.name for check in code.checks}


def test_the_released_columns_of_an_exports_places_still_exist():
    table = sendan.check(SAMPLES / "sections_only.csv", forces=SAMPLES / "forces_etabs_layout.xlsx").table
    assert {"story", "station", "step"} <= set(table.columns)


def test_no_new_unit_takes_over_a_name_in_formulas():
    assert set(released().reserved) >= UNIT_NAMES


def later_names():
    """Each name that has come since the release, with the first bundled code that has it."""
    found = {}
    for code in map(load_code, ["jsce-2007", *bundled_names()]):
        names = {*member_fields(), *code.fields, *code.steps} - released().values_in(code.packs)
        if code.name in COLUMNS:
            found = {name: code.name for name in names if "@" not in name} | found
    return sorted(found.items())


@pytest.mark.sweep(4)
@pytest.mark.parametrize("table", ["inputs", "steps"])
@pytest.mark.parametrize(("name", "base"), later_names())
def test_a_pack_may_own_any_later_name(pack, name, base, table):
    body = f'[{table}.{name}]\nunit = "kN*m"\n' + ('value = "600 * kN * m"\n' if table == "steps" else "")
    code = pack(body + f'[checks.own]\ndemand = "{name}"\ncapacity = "50 * kN * m"', base)
    row, plain = one(code, **({name: 600} if table == "inputs" else {})), one(base)
    assert (row["ratio"], row["governing"]) == (approx(12), "own"), row["message"]
    assert row["base_capacity [kN]"] == plain["capacity [kN]"]
    capacity = "VRd [kN]" if base.startswith("ec2") else "Vyd [kN]"
    assert (row[capacity], row["message"]) == (plain[capacity], plain["message"])


@pytest.mark.sweep(2)
@pytest.mark.parametrize("column", [{}, {"alpha_cc": 0.85}, {"αcc": 0.85}])
@pytest.mark.parametrize("body", [OWN_INPUT, OWN_STEP], ids=["input", "step"])
def test_a_packs_own_factor_is_applied_once(pack, body, column):
    row = one(pack(body, "ec2-2004"), BEAM | column)
    assert (row["capacity [kN]"], row["alpha_cc"], row["alpha_cc.code"]) == approx((0.85 * STRUTS, 0.85, 1))


def test_a_users_alias_wins_over_a_later_name(pack):
    code = pack('[inputs.k_c]\naliases = ["αcw"]\ndefault = 1\n[steps.VRd]\nvalue = "k_c * base(VRd)"', "ec2-2004")
    assert one(code, BEAM, αcw=0.2)[["k_c", "alpha_cw"]].tolist() == [0.2, 1]


def test_the_sheet_marks_only_the_users_own_input(pack, tmp_path):
    sendan.check(pd.DataFrame([BEAM | {"αcc": 0.9}]), code=pack(OWN_INPUT, "ec2-2004")).write(tmp_path, format="html")
    sheet = (tmp_path / "book.html").read_text(encoding="utf-8")
    assert '<td>alpha_cc <span class="tag users">' in sheet
    assert "strength (alpha_cc.code)</td>" in sheet


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    "body",
    [
        "[steps.alpha_cc]\ndefault = 0.85",
        "[steps.alpha_cc]\nvalue = 0.85",
        '[steps.alpha_cc]\ndefault = 0.85\n[[requires]]\nholds = "alpha_cc < 0.9"\notherwise = "no"',
        '[steps.alpha_cc]\nvalue = "0.85 * base(alpha_cc)"\n[[requires]]\nholds = "alpha_cc < 0.9"\notherwise = "no"',
        '[steps.alpha_cc]\nvalue = 0.85\noverride = true\n[[requires]]\nholds = "alpha_cc < 0.9"\notherwise = "no"',
        '[steps.alpha_cc]\nvalue = 0.85\n[[requires]]\nholds = "not given(alpha_cc) or alpha_cc < 1"\notherwise = "no"',
    ],
)
def test_a_new_pack_may_set_a_later_input(pack, body):
    row = one(pack(body, "ec2-2004"), BEAM)
    assert (row["capacity [kN]"], row["message"]) == (approx(0.85 * STRUTS), "")


def test_a_new_pack_may_override_or_read_a_later_step(pack):
    assert one(pack("[steps.Aw_eff]\nvalue = 0"))["capacity [kN]"] == approx(TIE_VCD, rel=1e-5)
    halved = pack('[steps.Vsd]\nvalue = "Aw_eff * fwyd / s * z / 2.2"')
    assert one(halved)["capacity [kN]"] == approx((TIE_VCD + TIE_CAPACITY) / 2, rel=1e-5)
    assert one(halved, s=700)["capacity [kN]"] == approx(TIE_VCD, rel=1e-5)


def test_a_later_pack_overrides_the_name_that_an_earlier_one_owns(pack):
    code = pack("[steps.alpha_cc]\ndefault = 0.8", pack(OWN_INPUT, "ec2-2004"), "site.toml")
    assert one(code, BEAM)["capacity [kN]"] == approx(0.8 * STRUTS)


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("body", "member", "warns"),
    [
        ('[steps.alpha_cc]\nvalue = 0.85\n[[requires]]\nholds = "alpha_cc < 0.9"\notherwise = "no"', {}, True),
        ("[inputs.alpha_cc]\ndefault = 0.85", {}, True),
        ("[inputs.alpha_cc]", {"αcc": 0.85}, True),
        ("[inputs.alpha_cc]", {"αcc": 1}, False),
        ('[inputs.wall]\nunit = "mm"', {"wall": 200}, True),
        ('[inputs.wall]\nunit = "mm"', {}, False),
        ('[inputs.wall]\nunit = "mm"\n[[requires]]\nholds = "wall < h"\notherwise = "no"', {"wall": 200}, False),
    ],
)
def test_a_name_that_may_have_been_meant_for_the_codes_is_warned_of(pack, body, member, warns):
    row = one(pack(body, "ec2-2004"), BEAM | member)
    assert (row["capacity [kN]"], NAMESAKE in row["message"]) == (approx(STRUTS), warns)


def test_a_users_wall_makes_no_hole(pack):
    assert one(pack('[inputs.wall]\nunit = "mm"'), PILE, wall=200)["capacity [kN]"] == approx(795.5737)


@pytest.mark.parametrize(
    "body", ["[steps.alpha_c]\nvalue = 1\noverride = true", "[checks.sheer]\ndemand = 1\ncapacity = 1\noverride = true"]
)
def test_an_override_of_nothing_is_refused(pack, body):
    with pytest.raises(SendanError, match=r"office\.toml.*to override\. Did you mean"):
        load_code(pack(body, "ec2-2004"))


def test_a_users_check_does_not_replace_a_later_one_unless_it_says_so(pack, monkeypatch):
    monkeypatch.setitem(released().checks, "_jsce-design", [])  # as if the detailing had come later
    body = '[checks.spacing]\ndemand = "s"\ncapacity = "160 * mm"\n'
    own, overriding = one(pack(body), Vd=1), one(pack(body + "override = true"), Vd=1)
    assert (own["status"], own["ratio"], own["detailing"]) == ("NG", 1.25, "OK")
    assert (overriding["status"], overriding["detailing"]) == ("OK", "NG")


def test_no_other_code_reads_a_users_column(pack):
    in_percent = '[inputs.alpha_cc]\n[steps.fcd]\nvalue = "alpha_cc / 100 * base(fcd)"'
    annex = pack("[steps.alpha_cc]\ndefault = 0.8", "ec2-2004", "annex.toml")
    codes = ["ec2-2004", pack(in_percent, "ec2-2004"), annex]
    compared = sendan.compare(pd.DataFrame([BEAM | {"αcc": 85}]), codes).table
    by_row = sendan.check(pd.DataFrame([BEAM | {"αcc": 85, "code": code} for code in codes])).table
    for table in (compared, by_row):
        assert list(table["capacity [kN]"] / STRUTS) == approx([1, 0.85, 0.8])
    assert NAMESAKE in by_row["message"][0]
