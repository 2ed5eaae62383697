"""Serving the app to this computer only, until the user stops it."""

import asyncio
import errno
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.types import ASGIApp

from sendan.app.request_guards import HOST, Guard, new_token
from sendan.app.shutdown import stopped_by_signals
from sendan.app.temporary_folder import private_folder, temporary_files_in
from sendan.errors import SendanError
from sendan.language import brief, current, say

#: Makes the app from the job's folder, the language and the file to open first.
AppFactory = Callable[[Path, str, Path | None], ASGIApp]
_LAST_PORT = 65535
#: The seconds that a request under way is given once the server is told to stop.
_GRACE = 1


def serve(site: AppFactory, first: Path | None = None, port: int = 0, browser: bool = True) -> None:
    """Serve the app until the user stops it. Port 0 means any free port."""
    if first is not None and not os.path.isfile(first):  # noqa: PTH113
        raise SendanError(say("serving.no_file", file=first))
    stop = threading.Event()
    with (
        _listening(port) as listener,
        stopped_by_signals(stop.set),
        private_folder() as folder,
        temporary_files_in(folder.parent),
    ):
        port, token, lang = listener.getsockname()[1], new_token(), current()
        guarded = Guard(site(folder, lang, first), token, port, lang)
        address = f"http://{HOST}:{port}/?token={token}"
        server = _Server(guarded, lambda: _announce(address, browser), stop)
        with suppress(SystemExit):  # uvicorn's own status for a site that fails to start
            server.run([listener])
        if not server.started:
            raise SendanError(say("serving.not_started"))


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= _LAST_PORT:
        raise SendanError(say("serving.bad_port", port=port, last=_LAST_PORT))
    # The protocol is named so that asyncio sends small answers without delay.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if sys.platform == "win32":  # or another program could bind the same port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:  # or the port would stay busy for a minute after a run
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((HOST, port))
        listener.listen()
    except OSError as error:
        listener.close()
        key = "serving.port_busy" if error.errno == errno.EADDRINUSE else "serving.port_refused"
        raise SendanError(say(key, port=port, reason=brief(error.strerror, 120))) from None
    return listener


def _announce(address: str, browser: bool) -> None:
    print(address, flush=True)
    print(say("serving.running"), file=sys.stderr, flush=True)
    if browser:  # some browsers do not return until they are closed
        threading.Thread(target=_browse, args=(address,), daemon=True).start()


def _browse(address: str) -> None:
    with suppress(webbrowser.Error, OSError):  # the address is printed
        webbrowser.open(address)


class _Server(uvicorn.Server):
    def __init__(self, app: ASGIApp, ready: Callable[[], None], stop: threading.Event) -> None:
        config = uvicorn.Config(
            app,
            http="h11",
            ws="none",
            lifespan="on",
            workers=1,
            log_config=None,
            log_level="error",
            access_log=False,  # it would hold the token
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_GRACE,
        )
        super().__init__(config)
        self._ready, self._stop = ready, stop

    def run(self, sockets: list[socket.socket] | None = None) -> None:
        """Windows' default loop stops listening for good if a connection is reset before it is accepted.

        The selector loop does not. It is chosen here because uvicorn's setting for it differs between versions.
        """
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(self.serve(sockets))

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started and not self._stop.is_set():
            self._ready()

    async def on_tick(self, counter: int) -> bool:
        return await super().on_tick(counter) or self._stop.is_set()
