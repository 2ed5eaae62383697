"""Printing one page to PDF with a headless browser, which has no network and does not use the user's profile."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sendan import progress
from sendan.language import brief, say

# The time limit of one printing, in seconds.
SECONDS, SECONDS_A_MEGABYTE = 60, 40
_PAUSE = 0.1
# How long a browser may take to close once its file is whole. Some never do.
_GRACE = 3
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--no-default-browser-check",
    "--disable-extensions",
    "--password-store=basic",
    "--use-mock-keychain",
    # Without these two, a browser on Windows may start a second copy of itself and end at once, with no PDF yet.
    "--do-not-de-elevate",
    "--edge-skip-compat-layer-relaunch",
    # No network.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    # Tags for every symbol of every formula would make the file seven times as large.
    "--disable-pdf-tagging",
    "--no-pdf-header-footer",
)


class PrintingError(Exception):
    """Why a browser gave no PDF, in the user's language."""


def command_line(browser: Path, page: Path, pdf: Path, profile: Path) -> list[str]:
    """A browser refuses to start as root with its sandbox on. Any other user keeps it."""
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return [str(browser), *_FLAGS, *as_root, f"--user-data-dir={profile}", f"--print-to-pdf={pdf}", page.as_uri()]


def print_page(browser: Path, html: Iterable[bytes]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="sendan-", ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        page, pdf, log = folder / "page.html", folder / "page.pdf", folder / "log"
        with page.open("wb") as stream:
            stream.writelines(html)
        seconds = SECONDS + SECONDS_A_MEGABYTE * page.stat().st_size / 1e6
        with log.open("wb") as stream:
            process = subprocess.Popen(
                command_line(browser, page, pdf, folder / "profile"),
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=stream,
                start_new_session=True,
            )
        try:
            _wait(process, pdf, seconds)
        finally:  # Ctrl-C too
            _stop(process)
        if not _is_complete(pdf):
            last_words = log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
            ending = say("pdf.no_file", status=process.returncode)
            raise PrintingError(f"{ending}: {brief(last_words, 200)}" if last_words else ending)
        return pdf.read_bytes()


def _wait(process: "subprocess.Popen[bytes]", pdf: Path, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while process.poll() is None and not _is_complete(pdf):
        if time.monotonic() > deadline:
            raise PrintingError(say("pdf.too_slow", seconds=round(seconds)))
        progress.again()
        time.sleep(_PAUSE)
    with suppress(subprocess.TimeoutExpired):
        process.wait(_GRACE)


def _is_complete(pdf: Path) -> bool:
    try:
        with pdf.open("rb") as stream:
            stream.seek(-16, os.SEEK_END)
            return b"%%EOF" in stream.read()
    except OSError:
        return False


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """End the browser that was started here, with its helpers. On Windows they end with it."""
    if process.poll() is None:
        with suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
