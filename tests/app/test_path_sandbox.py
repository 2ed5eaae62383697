"""Under ``confined``, what an upload names can neither open a file outside its folder nor tell that one exists."""

import os

import pytest

import sendan
from sendan.errors import SendanError
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.path_sandbox import confined

PACK = 'format = 1\nextends = "jsce-2007"\n'
HEADER = "id,bw [mm],h [mm],d [mm],As [mm2],fck [N/mm2],Vd [kN],code\n"
ROUTES = [
    "{outside}/secret.{end}",
    "../job-2/secret.{end}",
    "..\\job-2\\secret.{end}",
    "secret.{end}",
    "link.{end}",
    "door/secret.{end}",
    "door/../job-2/secret.{end}",
    "/{outside}/secret.{end}",
]


def schedule(path, *codes):
    rows = "".join(f"G{i},400,700,630,2027,24,50,{code}\n" for i, code in enumerate(codes))
    path.write_text(HEADER + rows, encoding="utf-8")
    return path


def job_file(job, **keys):
    keys = {"schedule": "beams.csv", "code": "jsce-2007"} | keys
    values = "".join(f"{key} = {[value] if key == 'row_codes' else repr(value)}\n" for key, value in keys.items())
    columns = "".join(f'"{name}" = "{name}"\n' for name in HEADER.strip().split(","))
    (job / "sendan.toml").write_text(f"format = 1\n{values}[[tables]]\n[tables.columns]\n{columns}", encoding="utf-8")
    return job / "sendan.toml"


@pytest.fixture
def job(tmp_path):
    (tmp_path / "job").mkdir()
    schedule(tmp_path / "job" / "beams.csv", "")
    return tmp_path / "job"


@pytest.fixture
def outside(tmp_path, job, monkeypatch):
    """The working folder, whose name starts as the job's does, with links to it from the job's."""
    folder = tmp_path / "job-2"
    folder.mkdir()
    (folder / "secret.toml").write_text(PACK, encoding="utf-8")
    schedule(folder / "secret.csv", "")
    if os.name != "nt":
        (job / "door").symlink_to(folder)
        for end in ("toml", "csv"):
            (job / f"link.{end}").symlink_to(folder / f"secret.{end}")
    monkeypatch.chdir(folder)
    return folder


def assert_refused_alike_with_and_without(outside, job, attempt):
    with confined(job), pytest.raises(SendanError, match=r"not among the files|no such file") as there:
        attempt()
    for file in outside.iterdir():
        file.unlink()
    with confined(job), pytest.raises(SendanError) as gone:
        attempt()
    assert str(there.value) == str(gone.value)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("key", ["name", "extends", "amends"])
def test_a_code_or_a_pack_cannot_reach_outside(job, outside, route, key):
    name = route.format(outside=outside, end="toml")
    (job / "own.toml").write_text(f"format = 1\n{key} = '{name}'\n", encoding="utf-8")
    assert_refused_alike_with_and_without(outside, job, lambda: load_code(name if key == "name" else "own.toml"))


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("key", ["schedule", "forces", "code", "row_codes"])
def test_a_job_file_cannot_reach_outside(job, outside, route, key):
    path = job_file(job, **{key: route.format(outside=outside, end="toml" if "code" in key else "csv")})
    assert_refused_alike_with_and_without(outside, job, lambda: sendan.check(path))


def test_a_plus_in_a_name_does_not_tell_whether_the_file_exists(job, outside):
    (outside / "a+b.toml").write_text(PACK, encoding="utf-8")
    with confined(job), pytest.raises(SendanError) as there:
        load_code("a+b.toml")
    with confined(job), pytest.raises(SendanError) as never:
        load_code("a+c.toml")
    assert str(there.value) == str(never.value)


def test_a_code_cell_that_leads_outside_stops_its_own_row_only(job, outside):
    (job / "事務所.toml").write_text(PACK, encoding="utf-8")
    path = schedule(job / "beams.csv", "事務所.toml", "secret.toml", outside / "secret.toml", "")
    with confined(job):
        assert list(sendan.check(path).table["status"] == "OK") == [True, False, False, True]
    assert list(sendan.check(path).table["status"]) == ["OK"] * 4


def test_the_folders_own_files_are_found_even_by_way_of_a_link_to_it(job, tmp_path):
    (job / "own.toml").write_text(PACK, encoding="utf-8")
    (job / "child.toml").write_text('format = 1\nextends = "own.toml"\n', encoding="utf-8")
    if os.name != "nt":
        (tmp_path / "alias").symlink_to(job)
        job = tmp_path / "alias"
    with confined(job):
        assert list(sendan.check(job_file(job, code="child.toml")).table["status"]) == ["OK"]


def test_a_revised_base_is_read_again_under_the_pack_that_amends_it(job, tmp_path):
    (job / "own.toml").write_text('format = 1\namends = "base.toml"\n', encoding="utf-8")
    with confined(tmp_path):
        for base in ("jsce-2007", "ec2-2004"):
            (job / "base.toml").write_text(f'format = 1\nextends = "{base}"\n', encoding="utf-8")
            assert base in [pack.name for pack in load_code(job / "own.toml").packs]
