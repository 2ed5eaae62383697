"""The job file repeats a reading, and guesses at nothing that it does not declare."""

import re
import shlex
import shutil

import pandas as pd
import pytest
from pytest import approx
from support import CASES, SAMPLES, TIE_BETA_N, assert_same_as_clean, clean_rows, workbook

import sendan
from sendan import SendanError

HEADER, G1, G2, C1 = clean_rows()
EVERY_CASE = [
    (folder, arguments)
    for folder in (CASES / "doubtful",)
    for arguments in dict.fromkeys(pd.read_csv(folder / "expected.csv")["arguments"])
]
EVERY_CASE += [
    (SAMPLES, path.name) for path in sorted(SAMPLES.iterdir()) if "_only" not in path.name and "forces" not in path.name
]
EVERY_CASE += [(SAMPLES, "sections_only.csv --forces forces_etabs_layout.xlsx")]


@pytest.fixture
def job(tmp_path):
    return tmp_path / "sendan.toml"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return text[: text.index(old)].count("\n") + 1


@pytest.mark.sweep(6)
@pytest.mark.parametrize(("folder", "arguments"), EVERY_CASE, ids=[arguments for _, arguments in EVERY_CASE])
def test_a_job_gives_what_its_options_gave(cli, tmp_path, job, folder, arguments):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    _, direct = cli("check", *shlex.split(arguments), "--format", "csv")
    assert cli("init", *shlex.split(arguments))[0] == 0
    result, before = sendan.check(job), pd.read_csv(tmp_path / "sendan-results" / "results.csv")
    assert list(result.table["status"]) == list(before["status"])
    assert list(result.table["ratio"]) == approx(list(before["ratio"]), nan_ok=True)
    assert len(result.questions) == direct.count("Question ")


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize(
    ("arguments", "line", "ratio"),
    [
        ("second_shear.csv --map VL=Vd", 'map."VR (kN)" = "Vd"', 1.5206),
        ("column_all_bars.csv", 'answer."bars:主筋" = "all"', 1.0997),
        ("symbol_in_brackets.csv", 'map."Axial force (N)" = "Nd [kN]"', 1.1763),
    ],
)
def test_a_question_is_answered_by_deleting_a_hash(cli, tmp_path, job, arguments, line, ratio, lang):
    shutil.copy(CASES / "doubtful" / arguments.split()[0], tmp_path)
    cli("init", *shlex.split(arguments), "--lang", lang)
    edit(job, f"# {line}", line)
    result = sendan.check(job)
    assert (result.questions, result.table["ratio"].max()) == ([], approx(ratio, rel=0.005))


def test_a_harmless_doubt_stays_open_for_the_rows_to_come(cli, tmp_path, job):
    rows = [[*HEADER[:-1], "N (veto) (kN)", "Vmax"], [*G1[:-2], 100, 400, 0]]
    workbook(tmp_path / "s.xlsx", S=rows)
    assert "Question" not in cli("init", "s.xlsx")[1]
    workbook(tmp_path / "s.xlsx", S=[*rows, [*G1[:-2], 330, 400, 0], [*G1[:-2], 100, 0, 900]])
    assert list(sendan.check(job).table["status"]) == ["OK", "NOT CHECKED", "NOT CHECKED"]


def test_paths_are_relative_to_the_job_and_the_sheets_cite_it(cli, tmp_path, pack, monkeypatch):
    (tmp_path / "a+b").mkdir()
    monkeypatch.chdir(tmp_path / "a+b")
    shutil.copy(SAMPLES / "clean.csv", tmp_path)
    code = pack("[steps.gamma_i]\ndefault = 1.2")
    cli("init", "../clean.csv", "--code", code, "--project", 'Pier "3"', "--set", "alpha=90")
    assert str(tmp_path) not in (tmp_path / "a+b" / "sendan.toml").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    cli("check", "a+b/sendan.toml", "--checked-by", "Sato")
    sheet = (tmp_path / "sendan-results" / "sheets" / "1-G1.html").read_text(encoding="utf-8")
    assert all(text in sheet for text in ("sendan.toml", "Pier &#34;3&#34;", "Sato", "office.toml"))


def test_options_win_over_the_job(cli, tmp_path, job):
    cli("init", SAMPLES / "clean.csv", "--code", "ec2-2004", "--set", "gamma_i=2")
    assert_same_as_clean(sendan.check(job, "jsce-2007", set={"gamma_i": 1}))
    assert sendan.check(job, "jsce-2007", tension_positive=True).table["beta_n"][0] > 1
    assert set(sendan.compare(job, ["jsce-2007"]).table["code"]) == {"ec2-2004", "jsce-2007"}
    assert cli("compare", job, "--code", "jsce-1986", "--code", "jsce-2007")[0] == 1


def test_what_is_not_declared_stops_its_rows_and_new_rows_go_on(cli, tmp_path, job):
    path = workbook(tmp_path / "s.xlsx", Beams=[HEADER, G1])
    cli("init", path)
    workbook(
        path, Beams=[["New title"], [*HEADER[::-1], "Memo"], G1[::-1], [*G2[::-1], "x"], C1[::-1]], More=[HEADER, G1]
    )
    table = sendan.check(job).table
    assert list(table["status"]) == ["OK", "NOT CHECKED", "OK", "NOT CHECKED"]
    assert "column “Memo”" in table["message"][1]
    assert "sheet More: sendan.toml does not declare" in table["message"][3]
    workbook(path, Beams=[HEADER[:-1], G1[:-1]])
    assert f"declares the column “{HEADER[-1]}”" in sendan.check(job).table["message"][0]


def test_a_lost_sheet_of_forces_leaves_nothing_ok(cli, tmp_path, job):
    sheets = {"S": [HEADER[:-2], G1[:-2]], "DL": [["id", "Vd"], ["G1", 10]]}
    cli("init", workbook(tmp_path / "s.xlsx", **sheets, EQ=[["id", "Vd"], ["G1", 900]]))
    workbook(tmp_path / "s.xlsx", **sheets)
    assert list(sendan.check(job).table["status"]) == ["NOT CHECKED"]


def test_headers_of_the_users_own_and_twins_and_columns_with_none(cli, tmp_path, job):
    names = ["Nom", "Largeur", "Hauteur", "Utile", "Acier", "Cadre", "Pas", "Béton", "X", "X", "Effort", "Nd", None]
    fields = ["id", "bw", "h", "d", "As", "Aw", "s", "fck", "fy", "fwy", "Vd"]
    mapped = zip([*names[:8], "X #1", "X #2", "Effort"], fields, strict=True)
    workbook(tmp_path / "s.xlsx", S=[names, *([*row, 700] for row in (G1, G2, C1))])
    cli("init", "s.xlsx", *(word for pair in mapped for word in ("--map", "=".join(pair))))
    result = sendan.check(job, map={"(M)": "ignore"})
    assert_same_as_clean(result)


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("strict = false", 'strict = "no"', "true, false"),
        ("strict = false", "strikt = false", "Did you mean “strict”"),
        ("format = 1", "format = 2", "newer"),
        ('code = "jsce-2007"', 'code = "jsce-2070"', "jsce-2070"),
        ('project = ""', 'project = "open', "TOML"),
        ('project = ""', 'set.fck = "300"', "plausible"),
        ('decimal = "point"', 'decimal = "dot"', "comma"),
        ('= "Vd [kN]"', '= "Vee [kN]"', "Vee"),
        ('= "Vd [kN]"', '= "Vd [mm]"', "dimension"),
        ('= "Vd [kN]"', "= 3", "kind"),
        ("clean.csv", "gone.csv", "no such file"),
    ],
)
def test_a_mistake_names_its_line(cli, job, old, new, word):
    cli("init", SAMPLES / "clean.csv")
    line = edit(job, old, new)
    with pytest.raises(SendanError, match=rf"sendan\.toml, line {line}: .*{re.escape(word)}"):
        sendan.check(job)


def test_a_job_is_not_replaced_unasked(cli, job):
    job.write_text("mine", encoding="utf-8")
    assert (cli("init", SAMPLES / "clean.csv")[0], job.read_text(encoding="utf-8")) == (2, "mine")
    assert cli("init", SAMPLES / "clean.csv", "--force")[0] == 0
    job.write_bytes(job.read_text(encoding="utf-8").replace("\n", "\r\n").encode("utf-8-sig"))
    assert_same_as_clean(sendan.check(job))


@pytest.mark.parametrize("options", ["--set Nd=400 --tension-positive", "--set Nd=-0.4 --units MN,m"])
def test_a_force_that_is_set_keeps_its_sign_and_unit(cli, tmp_path, job, options):
    cli("init", workbook(tmp_path / "s.xlsx", S=[HEADER[:-1], G1[:-1]]), *options.split())
    assert sendan.check(job).table["beta_n"][0] == approx(TIE_BETA_N, rel=1e-4)


def test_each_row_of_units_is_a_table_of_its_own(cli, tmp_path, job):
    names, units = zip(*((name.partition(" ")[0], name.partition(" ")[2]) for name in HEADER), strict=True)
    rows = [names, units, G1, G2, [*units[:-2], "MN", "MN"], [*C1[:-2], 1.15, 1.5]]
    cli("init", workbook(tmp_path / "s.xlsx", S=rows))
    assert_same_as_clean(sendan.check(job))
