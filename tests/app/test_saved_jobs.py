"""A job outlasts the app that it was made in."""

import errno
import io
import json
import os
import re
import shutil
import zipfile
from dataclasses import replace

import pytest
from app_user import running
from faulty_disks import Death, failing
from support import ROOT

from sendan.app import server
from sendan.app.saved_jobs import FORMAT, SavedJobs, data_folder
from sendan.app.user_choices import Upload, UserChoices
from sendan.errors import SendanError

BEAMS = "id,bw,h,d,As,Aw,fck,fwy,Vd (kN),Qe2 (kN)\nG1,400,700,640,4-D25,2-D13@200,24,345,200,500\n"


def keys(tmp_path):
    return SavedJobs(tmp_path / "data").latest_first()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def answered_job(tmp_path):
    with running(tmp_path) as user:
        user.drop("梁.csv", BEAMS)
        user.post("/change/column", header="Qe2 (kN)", field="Vd")
        user.post("/title", project="Depot <3>", prepared_by="Sato", checked_by="Ito", approved_by="Kato")
    return keys(tmp_path)[0]


def test_a_job_opens_the_next_day_and_gives_the_same_book(tmp_path):
    with running(tmp_path) as user:
        user.drop("梁.csv", BEAMS)
        user.drop("office.toml", "format = 1\n[steps.gamma_bc]\ndefault = 1.5\n", "pack")
        user.post("/change/answer", question=0, choice=1)
        user.post("/change/language", lang="ja")
        user.post("/title", project="Depot <3>", checked_by="Ito", date="2026-04-01")
        book = user.take("book.html")
    (key,) = keys(tmp_path)
    with running(tmp_path) as user:
        assert "Depot &lt;3&gt;" in user.view()
        user.post(f"/jobs/{key}/open")
        assert user.take("book.html") == book
        user.drop("梁.csv", BEAMS.replace("500", "450"))
        assert keys(tmp_path) == [key]
        assert len(contents(tmp_path / "data")) == 3  # the old schedule's copy is gone
        user.post("/change/start-again")
        user.post(f"/jobs/{key}/delete")
    assert contents(tmp_path / "data") == {}


def test_a_schedule_of_another_name_does_not_replace_the_saved_job(tmp_path):
    key = answered_job(tmp_path)
    before = contents(tmp_path / "data" / "jobs" / key)
    with running(tmp_path) as user:
        user.post(f"/jobs/{key}/open")
        user.drop("columns.csv", BEAMS.replace("G1", "C1"))
        user.post("/title", project="Another")
    assert (len(keys(tmp_path)), contents(tmp_path / "data" / "jobs" / key)) == (2, before)


def test_a_job_saved_in_format_1_still_opens(tmp_path):
    shutil.copytree(ROOT / "tests" / "released" / "saved", tmp_path / "data")
    with running(tmp_path) as user:
        user.post(f"/jobs/{keys(tmp_path)[0]}/open")
        results, job = user.results(), user.take("sendan.toml").decode()
    assert list(zip(results["id"], results["status"], strict=True)) == [("G1", "NG"), ("G2", "OK")]
    assert set(results["code"]) == {"jsce-2007+office.toml"}
    assert all(text in job for text in ('project = "高架橋"', '= "Sato"', 'set.gamma_i = "1.1"', 'value = "24"'))


@pytest.mark.skipif(os.name == "nt", reason="the folder takes the permissions of the user's profile")
def test_only_the_user_can_read_a_job(tmp_path):
    answered_job(tmp_path)
    paths = [tmp_path / "data", *(tmp_path / "data").rglob("*")]
    assert {(path.is_dir(), path.stat().st_mode & 0o777) for path in paths} == {(True, 0o700), (False, 0o600)}


def test_the_command_saves_in_the_data_folder_unless_told_to_forget(cli, monkeypatch, tmp_path):
    given = []
    monkeypatch.setattr(server, "serve", lambda site, *_, **__: given.append(site.keywords["saved_jobs"]))
    monkeypatch.setenv("SENDAN_DATA", str(tmp_path / "moved"))
    cli("app")
    cli("app", "--forget")
    assert (given[0].folder, given[1]) == (tmp_path / "moved" / "jobs", None)
    monkeypatch.delenv("SENDAN_DATA")
    assert data_folder().name == "sendan"


def test_forget_keeps_nothing_and_reads_nothing(tmp_path):
    key = answered_job(tmp_path)
    before = contents(tmp_path / "data")
    with running(tmp_path, forget=True) as user:
        assert key not in user.view()
        assert {user.client.post(f"/jobs/{key}/{verb}").status_code for verb in ("open", "delete")} == {404}
        user.drop("other.csv", BEAMS)
        assert 'id="meanings"' not in user.view()
    assert contents(tmp_path / "data") == before


def test_two_apps_that_change_one_job_each_keep_their_own(tmp_path):
    key = answered_job(tmp_path)
    with running(tmp_path) as first, running(tmp_path) as second:
        for user in (first, second):
            user.post(f"/jobs/{key}/open")
        first.drop("梁.csv", BEAMS.replace("G1", "first"))
        second.post("/title", project="second")
        assert ('id="copy"' in first.view(), 'id="copy"' in second.view()) == (False, True)
        second.post(f"/jobs/{key}/delete")
        first.post("/title", project="first")
        found = set()
        for each in keys(tmp_path):
            second.post(f"/jobs/{each}/open")
            found |= set(second.results()["id"])
    assert found == {"first", "G1"}


def test_a_full_disk_is_reported_and_the_next_change_saves_again(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    key = answered_job(tmp_path)
    before = contents(tmp_path / "data")
    with running(tmp_path) as user:
        user.post(f"/jobs/{key}/open")
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", full)
            user.drop("梁.csv", BEAMS.replace("G1", "G9"))
            assert "No space left on device" in user.client.post("/title", params={"project": "x"}).text
        assert all(text in user.view() for text in ("could not be saved", "G9"))
        assert contents(tmp_path / "data") == before
        user.post("/title", project="y")
        assert "could not be saved" not in user.view()
    assert keys(tmp_path) == [key]


@pytest.mark.parametrize(
    ("error", "times"), [(OSError(errno.EIO, "failed"), 1), (Death(), 10**6)], ids=["fails", "dies"]
)
def test_a_save_that_stops_anywhere_leaves_the_old_job_or_the_new(tmp_path, monkeypatch, error, times):
    def version(name):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a.csv").write_text(name, encoding="utf-8")
        return UserChoices("en", tmp_path / name, Upload("a.csv", "a.csv")), {"project": name}, {}

    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    old, new, found = version("old"), version("new"), set()
    for at in range(40):
        saved_jobs = SavedJobs(tmp_path / f"data-{at}")
        last = saved_jobs.save(None, *old)
        try:
            with failing(at, error, times):
                saved_jobs.save(last, *new)
        except (SendanError, Death):
            pass
        title = saved_jobs.open(last.key, tmp_path).title
        found.add((title["project"], (tmp_path / "a.csv").read_text(encoding="utf-8")))
    assert found == {("old", "old"), ("new", "new")}


def test_every_choice_is_saved(tmp_path):
    (tmp_path / "a.csv").write_text(BEAMS, encoding="utf-8")
    choices = UserChoices("ja", tmp_path, Upload("a.csv", "a.csv"), strict=True, sheets_left_out=frozenset({"旧"}))
    (home := tmp_path / "home").mkdir()
    saved_jobs = SavedJobs(tmp_path / "data")
    key = saved_jobs.save(None, choices, {}, {}).key
    assert saved_jobs.open(key, home).choices == replace(choices, home=home)
    record = json.loads((saved_jobs.folder / key / "record.json").read_bytes())
    assert {*record["choices"], "home"} == set(vars(choices))


def escaping(record):
    digest = record["files"].pop("梁.csv")
    record["files"]["../out.csv"], record["choices"]["schedule"]["name"] = digest, "../out.csv"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda record: record.update(format=FORMAT + 1, choices=None), "later release"),
        (lambda record: record["choices"].update(seismic=True), "later release"),
        (lambda record: record.clear(), "damaged"),
        (lambda record: record["choices"].update(codes=3), "damaged"),
        (lambda record: record["files"].update({"梁.csv": "0" * 64}), "damaged"),
        (escaping, "damaged"),
    ],
)
def test_a_damaged_or_later_job_is_refused_and_left_as_it_is(tmp_path, change, said):
    key = answered_job(tmp_path)
    folder = tmp_path / "data" / "jobs" / key
    change(record := json.loads((folder / "record.json").read_bytes()))
    (folder / "record.json").write_text(json.dumps(record), encoding="utf-8")
    before = contents(folder)
    with running(tmp_path) as user:
        user.drop("other.csv", BEAMS)
        user.post(f"/jobs/{key}/open")
        assert said in user.problem()
        assert "other.csv" in user.view()
    assert (contents(folder), len(keys(tmp_path))) == (before, 2)


def test_an_address_names_nothing_but_a_job(tmp_path):
    answered_job(tmp_path)
    before = contents(tmp_path / "data")
    with running(tmp_path) as user:
        for address in ("/jobs/%2e%2e/delete", "/jobs/%2e/delete", "/jobs/..%5Cjobs/open", f"/jobs/{'0' * 16}/open"):
            user.post(address)
            assert "no longer there" in user.problem()
    assert contents(tmp_path / "data") == before


def test_a_new_job_keeps_the_preparer_but_not_the_checker_or_the_approver(tmp_path):
    key = answered_job(tmp_path)
    with running(tmp_path) as user:
        user.post(f"/jobs/{key}/open")
        user.post("/change/start-again")
        user.drop("梁.csv", BEAMS)
        assert 'id="namesake"' in user.view()
        assert re.findall(r"Sato|Ito|Kato|Depot", user.take("sendan.toml").decode()) == ["Sato"]
    assert len(keys(tmp_path)) == 2


@pytest.mark.parametrize(("ticked", "status"), [({"use": 0}, "NG"), ({}, "NOT CHECKED")])
def test_an_earlier_meaning_is_offered_and_used_only_if_accepted(tmp_path, ticked, status):
    answered_job(tmp_path)
    with running(tmp_path) as user:
        user.drop("other.csv", BEAMS)
        assert "Qe2 (kN) → <b>Vd</b>" in user.view()
        assert list(user.results()["status"]) == ["NOT CHECKED"]
        user.post("/change/use-meanings", **ticked)
        assert 'id="meanings"' not in user.view()
        assert list(user.results()["status"]) == [status]
        user.post("/change/undo-meanings")
        assert list(user.results()["status"]) == ["NOT CHECKED"]


@pytest.mark.slow
def test_a_unit_is_offered_where_it_differs_and_a_meaning_that_changes_nothing_is_not(tmp_path):
    beams = "id,bw,h,d,As,fck,Vd\nG1,400,700,640,4-D25,24,20\n"
    with running(tmp_path) as user:
        user.drop("a.csv", beams)
        user.post("/change/column", header="Vd", field="Vd", unit="tf")
        user.post("/change/column", header="As", field="As", unit="mm2")
        user.post("/change/start-again")
        user.drop("b.csv", beams)
        assert re.findall(r"checked> (.*?) → <b>(.*?)<", user.view()) == [("Vd", "Vd [tf]")]


@pytest.mark.slow
def test_every_report_includes_the_comparison(tmp_path):
    with running(tmp_path, forget=True) as user:
        user.drop("beams.csv", "Depot 3, rev B\n" + BEAMS)
        user.post("/change/codes", base=["jsce-2007", "ec2-2004"])
        user.post("/change/design")
        names = zipfile.ZipFile(io.BytesIO(user.take("reports.zip"))).namelist()
    assert {"book.html", "results.csv", "compare.html", "compare.xlsx", "design.html"} <= set(names)
    assert len(names) == len(set(names))
