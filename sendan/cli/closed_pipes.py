"""Output that nobody reads, as under ``| head``, must neither stop a command nor change its exit status."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO, cast


class _TolerantStream:
    """A text stream that drops what cannot be written."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = io.StringIO() if stream is None or stream.closed else stream
        self.encoding, self.errors = self._stream.encoding or "utf-8", "replace"
        if isinstance(self._stream, io.TextIOWrapper):  # a Windows code page lacks some of the characters printed
            with suppress(OSError):
                self._stream.reconfigure(errors="replace")

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()


@contextmanager
def tolerant_streams() -> Iterator[None]:
    out, err = (cast(TextIO, _TolerantStream(stream)) for stream in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        yield


def flush_streams() -> None:
    """Python flushes the streams as it exits, and would make the status 120 if that failed."""
    for stream in (sys.stdout, sys.stderr):
        try:
            if stream is not None and not stream.closed:
                stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
