"""A job file opens on the page, and gives what the command line gives."""

import html
import re

import pandas as pd
import pytest
from app_user import running
from images import png
from support import ROOT

import sendan

SECTION = "400,700,640,4-D25,2-D13@200"
FILES = {
    "data/beams.csv": f"id,bw,h,d,As,Aw,fck,fwy\nG1,{SECTION},24,345\nG2,{SECTION},x,345\n",
    "forces.csv": "id,Q\nG1,40\nG2,10\n",
    "our+rules.toml": 'format = 1\nextends = "base.toml"\n[steps.gamma_bc]\ndefault = 1.5\n',
    "base.toml": 'format = 1\nextends = "jsce-2007"\n',
    "sendan.toml": """format = 1
schedule = "data/beams.csv"
forces = "forces.csv"
code = "our+rules.toml+tamura-1995"
project = "Depot"
strict = true
set.gamma_i = "1.2"
[[edits]]
cell = "G3"
was = "x"
value = "30"
[[tables]]
columns = { id = "id", bw = "bw", h = "h", d = "d", As = "As", Aw = "Aw", fck = "fck", fwy = "fwy" }
[[tables]]
file = "forces"
columns = { id = "id", Q = "Vd [tf]" }
""",
}


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own" / "data").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / "own" / name).write_text(text, encoding="utf-8")
    return tmp_path / "own"


def wanted(user):
    found = re.search(r'id="wanted".*?</ul>', user.view(), re.S)
    return re.findall(r"<li>(.*?)</li>", html.unescape(found[0])) if found else []


def assert_same(user, job):
    columns = ["id", "status", "ratio"]
    expected = sendan.check(job).table[columns]
    pd.testing.assert_frame_equal(
        user.results()[columns], expected, check_dtype=False, check_categorical=False, rtol=1e-5
    )


def test_a_job_file_asks_for_its_files_and_then_gives_the_same_verdicts(tmp_path, own):
    with running(tmp_path) as user:
        user.drop("sendan.toml", FILES["sendan.toml"], "pack")
        assert wanted(user) == ["beams.csv", "forces.csv", "our+rules.toml"]
        user.drop("other.csv", FILES["forces.csv"])
        assert "does not name other.csv" in user.problem()
        for name in ("our+rules.toml", "forces.csv", "data/beams.csv"):
            user.drop(name, FILES[name])
        assert wanted(user) == ["base.toml"]
        user.drop("BASE.toml", FILES["base.toml"])
        assert_same(user, own / "sendan.toml")
        assert list(user.results()["status"]) == ["NG", "OK"]
    with running(tmp_path) as user:
        user.post(re.search(r"jobs/\w+/open", user.view())[0])
        assert_same(user, own / "sendan.toml")
        assert b'project = "Depot"' in user.take("sendan.toml")


@pytest.mark.slow
def test_a_column_that_the_job_file_lacks_stops_its_rows_until_the_user_lets_it_be_read(tmp_path, own):
    (own / "forces.csv").write_text("id,Q,case\nG1,40,L\nG2,10,L\n", encoding="utf-8")
    with running(tmp_path, own / "sendan.toml") as user:
        assert list(user.results()["status"]) == list(sendan.check(own / "sendan.toml").table["status"])
        assert set(user.results()["status"]) == {"NOT CHECKED"}
        user.post("/change/loosen-job-file")
        assert list(user.results()["status"]) == ["NG", "OK"]


@pytest.mark.slow
def test_a_released_job_file_opens(tmp_path):
    with running(tmp_path, job := ROOT / "tests" / "released" / "job" / "sendan.toml") as user:
        assert_same(user, job)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("path", ["{own}/forces.csv", "../../own/forces.csv", "../own/forces.csv"])
def test_no_path_in_a_job_file_is_opened(tmp_path, own, path):
    text = FILES["sendan.toml"].replace('"forces.csv"', f'"{path.format(own=own.as_posix())}"')
    (tmp_path / "elsewhere").mkdir()
    (first := tmp_path / "elsewhere" / "job.toml").write_text(text, encoding="utf-8")
    with running(tmp_path, first) as user:
        assert "forces.csv" in wanted(user)
        user.drop("depot.toml", text)
        assert "forces.csv" in wanted(user)


def test_a_job_file_that_is_wrong_or_cancelled_leaves_the_job_on_the_page(tmp_path):
    with running(tmp_path) as user:
        user.drop("beams.csv", "id,bw,h,d,As,fck,Vd (kN)\nB1,400,700,640,4-D25,24,50\n")
        user.drop("sendan.toml", FILES["sendan.toml"].replace("strict", "strikt"))
        assert "line 6" in user.problem()
        user.drop("sendan.toml", FILES["sendan.toml"].replace('"forces.csv"', '"old/beams.csv"'))
        assert "two files named beams.csv" in user.problem()
        user.drop("sendan.toml", FILES["sendan.toml"])
        assert "beams.csv" in wanted(user)  # a file of that name on the page may be another project's
        user.post("/stop-waiting")
        assert (wanted(user), list(user.results()["id"])) == ([], ["B1"])


@pytest.mark.slow
def test_a_job_file_keeps_its_logo_its_units_and_its_need_for_confirmation(tmp_path, own):
    keys = 'logo = "logo.png"\noutput_units = "kgf"\nrequire_confirmed = true\n'
    (own / "sendan.toml").write_text(keys + FILES["sendan.toml"], encoding="utf-8")
    with running(tmp_path, own / "sendan.toml") as user:
        user.drop("logo.png", "no image")
        assert ("logo.png" in user.problem(), wanted(user)) == (True, ["logo.png"])
        user.drop("logo.png", png(4, 2))
        assert set(keys.splitlines()) <= set(user.take("sendan.toml").decode().splitlines())
