"""Whatever fails while results are written, the folder holds the whole old ones or the whole new, and the user's."""

import errno
import itertools
import shutil
import subprocess
import sys
import threading
from contextlib import nullcontext, suppress

import pytest
from faulty_disks import Death, contents, dying, failing, guarding_read_only, ignoring_case, visible
from support import slow

from sendan import SendanError, progress
from sendan.app.temporary_folder import private_folder
from sendan.reports.results_folder import recover, replacing, writing

OLD = {"results.csv": b"old", "results.xlsx": b"old", "index.html": b"old", "sheets/1-g1.html": b"old"}
NEW = {"results.csv": b"new", "index.html": b"new", "book.html": b"new", "sheets/1-G1.html": b"new"}
IN_THE_WAY = {"results.xlsx": b"edited", "book.html": b"my book"}
BYSTANDERS = {"notes.txt": b"notes", "sheets/mine.html": b"mine"}
BEFORE = OLD | IN_THE_WAY | BYSTANDERS
AFTER = NEW | BYSTANDERS | {f"kept-aside-1/{name}": content for name, content in IN_THE_WAY.items()}
RECORDS = {".sendan-check.json", ".sendan-digests"}
BROKEN = OSError(errno.EIO, "Input/output error")


def write(folder, files):
    with writing(folder, "check") as output:
        for name, content in files.items():
            with output.open(name) as stream:
                stream.write(content)
    return output.warnings


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr("sendan.reports.results_folder.file_operations.PAUSES", (0, 0, 0))
    monkeypatch.setattr("sendan.reports.results_folder.LOCK_WAIT_SECONDS", 20)


@pytest.fixture
def used(tmp_path):
    """Gives a function that makes the folder afresh, with old results and the user's files."""

    def make():
        folder = tmp_path / "out"
        shutil.rmtree(folder, ignore_errors=True)
        write(folder, OLD)
        for name, content in (IN_THE_WAY | BYSTANDERS).items():
            (folder / name).write_bytes(content)
        return folder

    return make


@pytest.fixture(params=["minding case", slow("ignoring case")])
def disk(request, tmp_path):
    with ignoring_case(tmp_path) if request.param == "ignoring case" else nullcontext():
        yield


def each_call(used):
    folder = used()
    with failing(-1, None) as calls:
        write(folder, NEW)
    assert calls.count("replace") > len(OLD) + len(NEW)
    return range(len(calls))


def assert_the_next_run_succeeds(folder):
    write(folder, NEW)
    assert visible(folder) == AFTER
    assert {path.name for path in folder.glob(".*")} == RECORDS


@pytest.mark.usefixtures("disk")
@pytest.mark.parametrize(
    ("error", "options"),
    [(BROKEN, {}), slow(KeyboardInterrupt(), {}), (KeyboardInterrupt(), {"after": True})],
    ids=["error", "ctrl-c before", "ctrl-c after"],
)
def test_each_call_fails_in_turn(used, error, options):
    for at in each_call(used):
        folder, allowed = used(), [AFTER]
        try:
            with failing(at, error, **options):
                write(folder, NEW)
        except SendanError:
            allowed = [BEFORE]
        except KeyboardInterrupt:
            allowed = [BEFORE, AFTER]
        assert visible(folder) in allowed, at
        assert_the_next_run_succeeds(folder)


@pytest.mark.usefixtures("disk")
@pytest.mark.parametrize("error", [Death(), slow(BROKEN)], ids=["sudden death", "the rollback fails too"])
def test_every_call_fails_from_each_in_turn(used, error):
    seen = []
    for at in each_call(used):
        folder = used()
        with suppress(Death, SendanError), failing(at, error, times=10**9):
            write(folder, NEW)
        left = visible(folder)
        assert not {b"old", b"new"} <= set(left.values()), at
        if left.get("index.html"):
            assert left.items() >= (NEW if left["index.html"] == b"new" else BEFORE).items(), at
        assert recover(folder) == []
        seen.append([BEFORE, AFTER].index(visible(folder)))
        assert_the_next_run_succeeds(folder)
    assert (seen == sorted(seen), set(seen)) == (True, {0, 1})


def die_with_the_new_files_in(folder):
    """The last moment at which the run can still be undone."""

    def die(path, **options):
        raise Death

    with pytest.MonkeyPatch.context() as patch, pytest.raises(Death):
        patch.setattr("pathlib.Path.unlink", die)
        patch.setattr("sendan.reports.results_folder.staging_folder.StagingFolder._read_journal", die)
        write(folder, NEW)
    assert visible(folder) == AFTER


@pytest.mark.slow
@pytest.mark.usefixtures("disk")
def test_the_recovery_dies_too_after_the_user_has_been_at_the_folder(used):
    for at in itertools.count():
        folder = used()
        die_with_the_new_files_in(folder)
        (folder / "results.csv").write_bytes(b"edited later")
        (folder / "results.xlsx").write_bytes(b"made later")
        (folder / "index.html").unlink()
        with suppress(Death), dying(at) as calls:
            recover(folder)
        recover(folder)
        left = visible(folder)
        assert sorted(left.pop(name) for name in list(left) if "kept" in name) == [b"edited later", b"made later"], at
        assert left == BEFORE, at
        if len(calls) <= at:
            break


def test_a_file_held_for_a_moment_is_waited_for(used):
    folder = used()
    with failing(-1, None) as calls:
        write(folder, NEW)
    for at in (at for at, name in enumerate(calls) if name in ("replace", "open")):
        folder = used()
        with failing(at, PermissionError(errno.EACCES, "in use"), times=1):
            write(folder, NEW)
        assert visible(folder) == AFTER, at


@pytest.mark.parametrize(("old", "new"), [("g1", "G1"), ("\u30ac", "\u30ab\u3099"), ("e\u0301", "\u00c9")])
@pytest.mark.parametrize("edited", [False, True])
def test_an_id_that_the_disk_takes_for_the_old_one(tmp_path, old, new, edited):
    old, new = f"sheets/1-{old}.html", f"sheets/1-{new}.html"
    with ignoring_case(tmp_path):
        write(tmp_path, {old: b"old"})
        assert (tmp_path / new).read_bytes() == b"old"
        if edited:
            (tmp_path / old).write_bytes(b"edited")
        assert len(write(tmp_path, {new: b"new"})) == edited
    assert visible(tmp_path) == {new: b"new"} | ({f"kept-aside-1/{old}": b"edited"} if edited else {})


def test_a_users_file_in_another_case(tmp_path):
    (tmp_path / "Index.HTML").write_bytes(b"mine")
    with ignoring_case(tmp_path):
        write(tmp_path, {"index.html": b"new"})
    assert visible(tmp_path) == {"index.html": b"new", "kept-aside-1/Index.HTML": b"mine"}


@pytest.mark.parametrize(
    "journal", [None, b"", b'{"leaving": {"../x": false}, "entering": {}, "kept": "kept-aside-1"}']
)
def test_files_parked_by_the_release_or_under_a_damaged_journal_are_kept(tmp_path, journal):
    stage = tmp_path / (".sendan-0123abcd" if journal is None else ".sendan-run-0123ab")
    for part in ("new", "old"):
        (stage / part).mkdir(parents=True)
        (stage / part / "0").write_bytes(part.encode())
    if journal is not None:
        (stage / "journal.json").write_bytes(journal)
    assert len(write(tmp_path, NEW)) == 1
    assert (visible(tmp_path), stage.exists()) == (NEW | {"kept-aside-1/interrupted-run/0": b"old"}, False)


def test_a_second_run_waits_for_the_first(tmp_path):
    waiting = threading.Event()

    def second():
        with progress.listening(lambda *report: waiting.set()):
            write(tmp_path, NEW)

    thread = threading.Thread(target=second)
    with writing(tmp_path, "check") as output:
        output.text("results.xlsx", "first")
        thread.start()
        assert waiting.wait(60)
    thread.join()
    assert (visible(tmp_path), set(contents(tmp_path)) - set(NEW)) == (NEW, RECORDS)


def test_the_lock_dies_with_its_process(used, monkeypatch):
    folder = used()
    script = """if True:
        import pathlib, sys
        from sendan.reports.results_folder import writing
        with writing(pathlib.Path(sys.argv[1]), "check") as output:
            output.text("index.html", "killed")
            print(flush=True)
            input()"""
    monkeypatch.setattr("sendan.reports.results_folder.LOCK_WAIT_SECONDS", 0)
    with subprocess.Popen([sys.executable, "-c", script, folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        assert run.stdout.readline()
        with pytest.raises(SendanError, match="another run"):
            write(folder, NEW)
        assert b"killed" in contents(folder).values()
        run.kill()
    monkeypatch.setattr("sendan.reports.results_folder.LOCK_WAIT_SECONDS", 20)
    assert_the_next_run_succeeds(folder)


def test_a_disk_without_locks_is_still_written_to(used, monkeypatch):
    def refuse(descriptor):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("sendan.reports.results_folder.locking._lock", refuse)
    assert_the_next_run_succeeds(used())


def make_read_only(*paths):
    for path in paths:
        path.chmod(path.stat().st_mode & ~0o222)


def is_read_only(path):
    return not path.stat().st_mode & 0o200


def test_read_only_results_are_replaced_and_the_users_files_stay_read_only(used):
    folder = used()
    (folder / ".sendan-lock").touch()
    make_read_only(*(folder / name for name in contents(folder)))
    with guarding_read_only():
        assert_the_next_run_succeeds(folder)
    assert all(is_read_only(folder / name) for name in AFTER.keys() - NEW.keys())


def test_a_read_only_folder_left_by_an_earlier_run_is_removed(used):
    folder = used()
    stage = folder / ".sendan-run-0a1b2c"
    (stage / "old" / "sheets").mkdir(parents=True)
    (stage / "old" / "sheets" / "1-g1.html").write_bytes(b"older")
    make_read_only(stage, *stage.rglob("*"))
    with guarding_read_only():
        assert_the_next_run_succeeds(folder)


def test_a_killed_run_is_undone_after_its_files_were_made_read_only(used):
    folder = used()
    with failing(-1, None) as calls:
        write(folder, NEW)
    folder, last_move = used(), max(at for at, name in enumerate(calls) if name == "replace")
    with suppress(Death), dying(last_move):
        write(folder, NEW)
    assert list(folder.glob(".sendan-run-*/journal.json"))
    make_read_only(*(folder / name for name in contents(folder)))
    with guarding_read_only():
        assert recover(folder) == []
    assert visible(folder) == BEFORE
    assert {path.name for path in folder.glob(".*")} == RECORDS


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs special rights")
def test_a_link_in_a_folder_that_is_removed_is_not_followed(tmp_path):
    mine, stage = tmp_path / "mine" / "notes.txt", tmp_path / "out" / ".sendan-run-0a1b2c"
    mine.parent.mkdir()
    mine.write_bytes(b"notes")
    stage.mkdir(parents=True)
    (stage / "file").symlink_to(mine)
    (stage / "folder").symlink_to(mine.parent)
    make_read_only(mine, stage)
    with guarding_read_only():
        recover(stage.parent)
    assert not stage.exists()
    assert is_read_only(mine)


def test_a_users_read_only_file_that_the_disk_guards_is_named_and_kept(tmp_path):
    path = tmp_path / "schedule.xlsx"
    path.write_bytes(b"mine")
    make_read_only(path)
    with guarding_read_only(), pytest.raises(SendanError, match="read-only"), replacing(path) as output:
        output.write(path.name, b"template")
    assert contents(tmp_path) == {"schedule.xlsx": b"mine"}


def test_the_apps_folder_goes_with_its_read_only_files(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("sendan.app.temporary_folder._is_locked", lambda root: False)
    with guarding_read_only(), private_folder() as folder:
        (folder / "schedule.csv").touch()
        make_read_only(folder / "schedule.csv", folder)
    assert list(tmp_path.iterdir()) == []
