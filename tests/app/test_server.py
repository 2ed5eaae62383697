"""The server as a process: where it listens, what it prints, and what it leaves behind."""

import asyncio
import os
import signal
import socket
import struct
import subprocess
import sys
from contextlib import ExitStack, asynccontextmanager
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import httpx
import pytest
from starlette.applications import Starlette
from support import ROOT

from sendan.app import temporary_folder
from sendan.app.server import serve
from sendan.errors import SendanError
from sendan.language import language

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and modes")
SERVER = """
import sys, tempfile, webbrowser
from contextlib import asynccontextmanager
from pathlib import Path
from starlette.applications import Starlette
from starlette.responses import JSONResponse
from starlette.routing import Route
from sendan.app.server import serve

def site(folder, lang, first):
    @asynccontextmanager
    async def lifespan(app):
        (folder / "schedule.csv").write_bytes(b"id")
        tempfile.mkdtemp()  # as printing does, and must go too
        yield
        print("ended with its folder:", folder.is_dir())

    async def page(request):
        return JSONResponse({"folder": str(folder), "lang": lang, "first": first.name})

    return Starlette(routes=[Route("/", page)], lifespan=lifespan)

webbrowser.open = lambda address: print("opened", address, flush=True)
serve(site, Path(sys.executable), int(sys.argv[1]), browser=sys.argv[2] == "True")
"""


@pytest.fixture
def start(tmp_path):
    with ExitStack() as stack:

        def starting(port=0, browser=False):
            env = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            command = [sys.executable, "-c", SERVER, str(port), str(browser)]
            process = stack.enter_context(subprocess.Popen(command, env=env, **pipes))
            stack.callback(process.kill)
            return process, process.stdout.readline().strip()

        yield starting


def told(address):
    return httpx.get(address, trust_env=False).json()


def empty_site(folder, lang, first):
    return Starlette()


def test_the_printed_address_gives_the_page_at_once_and_is_the_one_opened(start):
    process, address = start(browser=True)
    assert urlsplit(address).hostname == "127.0.0.1"
    assert told(address)["first"] == Path(sys.executable).name
    assert process.stdout.readline().strip() == f"opened {address}"


@pytest.mark.slow
def test_the_page_is_still_served_after_connections_are_reset(start):
    _, address = start()
    reset_on_closing = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)
    for _ in range(20):
        with socket.create_connection(("127.0.0.1", urlsplit(address).port)) as connection:
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, reset_on_closing)
    assert told(address)["lang"] == "en"


def test_the_site_runs_in_a_selector_loop_that_sendan_chose(tmp_path, monkeypatch):
    class Chosen(asyncio.SelectorEventLoop):
        pass

    loops = []

    @asynccontextmanager
    async def lifespan(app):
        loops.append(type(asyncio.get_running_loop()))
        raise RuntimeError
        yield

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("sendan.app.server.asyncio", SimpleNamespace(Runner=asyncio.Runner, SelectorEventLoop=Chosen))
    with pytest.raises(SendanError, match="could not be started"):
        serve(lambda *_: Starlette(lifespan=lifespan), browser=False)
    assert loops == [Chosen]


@pytest.mark.sweep(1)
@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_ends_the_site_and_then_removes_its_private_folder(start, tmp_path, name):
    if signal.getsignal(getattr(signal, name)) is signal.SIG_IGN:
        pytest.skip("the signal is ignored here, and the server inherits that")
    process, address = start()
    folder = Path(told(address)["folder"])
    assert (folder / "schedule.csv").is_file()
    assert folder.parent.stat().st_mode & 0o077 == 0
    process.send_signal(getattr(signal, name))
    out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (0, "ended with its folder: True\n")
    assert "token" not in err
    assert "Traceback" not in err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_killed_run_is_cleared_by_the_next_and_a_live_one_is_not(start):
    (killed, first), (_, second) = start(), start()
    left, live = (Path(told(address)["folder"]) for address in (first, second))
    killed.kill()
    killed.wait()
    assert left.is_dir()
    _, third = start(port=urlsplit(first).port)
    assert not left.parent.exists()
    assert (live / "schedule.csv").is_file()
    assert urlsplit(third).port == urlsplit(first).port
    assert httpx.get(first, trust_env=False).status_code == 403


@posix
def test_nothing_but_a_folder_of_a_run_is_cleared(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    notes, linked = tmp_path / "sendan-app-notes", tmp_path / "elsewhere" / temporary_folder.JOB
    notes.mkdir()
    linked.mkdir(parents=True)
    (tmp_path / "sendan-app-link").symlink_to(linked.parent)
    before = sorted(tmp_path.rglob("*"))
    with temporary_folder.private_folder() as folder:
        assert list(folder.iterdir()) == []
    assert sorted(tmp_path.rglob("*")) == before


def test_nothing_is_cleared_on_a_disk_with_no_locks(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("sendan.reports.results_folder.locking._lock", lambda descriptor: None)
    with temporary_folder.private_folder() as first, temporary_folder.private_folder() as second:
        assert first.is_dir()
        assert second.is_dir()


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(SendanError, match=f"Port {port} is in use"):
            serve(empty_site, port=port, browser=False)


@pytest.mark.parametrize("port", [-1, 65536])
def test_a_number_that_is_no_port_is_refused(port):
    with pytest.raises(SendanError, match="is not a port"):
        serve(empty_site, port=port, browser=False)


def test_a_missing_file_is_named(tmp_path):
    with language("ja"), pytest.raises(SendanError, match=r"部材表\.xlsx がありません"):
        serve(empty_site, tmp_path / "部材表.xlsx", browser=False)


def test_a_site_that_fails_to_start_prints_no_address_and_leaves_no_folder(tmp_path, monkeypatch, capsys):
    def failing(app):
        raise RuntimeError

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(SendanError, match="could not be started"):
        serve(lambda *_: Starlette(lifespan=failing), browser=False)
    assert capsys.readouterr().out == ""
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_help_lists_the_command_without_importing_the_server():
    script = (
        "import sys; from sendan.cli import run; run(['app', '--help']);"
        "sys.exit(bool({'starlette', 'uvicorn', 'sendan.app'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=False)
    assert done.returncode == 0
    assert b"no-browser" in done.stdout
