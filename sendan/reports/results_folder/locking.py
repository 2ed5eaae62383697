"""One run at a time in a folder. The lock is the system's, so it ends with its process."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from sendan import progress
from sendan.errors import SendanError
from sendan.language import say
from sendan.reports.results_folder.file_operations import even_if_read_only, with_retries

NAME = ".sendan-lock"
_PAUSE = 0.1
# What a network disk says that has no locks. It is written to all the same.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(descriptor: int, path: Path) -> None:
        with suppress(OSError):
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        os.close(descriptor)
        with suppress(OSError):  # refused if the next run has opened it, which will then remove it
            even_if_read_only(path, path.unlink)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(descriptor: int, path: Path) -> None:
        try:
            with suppress(OSError):  # while it is still held, so that it cannot be the next run's
                path.unlink()
        finally:
            os.close(descriptor)


@contextmanager
def locked(folder: Path, seconds: float) -> Iterator[None]:
    """Make a folder if need be, and hold it. Another run is waited for, for so many seconds."""
    path, deadline = folder / NAME, time.monotonic() + seconds
    while (descriptor := _take(path)) is None:
        if time.monotonic() >= deadline:
            raise SendanError(say("commands.folder_busy", folder=folder))
        progress.report(say("commands.waiting", folder=folder))
        time.sleep(_PAUSE)
    try:
        yield
    finally:
        _release(descriptor, path)


def _take(path: Path) -> int | None:
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = with_retries(lambda: even_if_read_only(path, lambda: os.open(path, os.O_RDWR | os.O_CREAT, 0o666)))
    with ExitStack() as unless_taken:
        unless_taken.callback(os.close, descriptor)
        try:
            _lock(descriptor)
            if not os.path.samestat(os.fstat(descriptor), path.stat()):
                return None  # the run before removed the file after it was opened here
        except (BlockingIOError, PermissionError, FileNotFoundError):
            return None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
        unless_taken.pop_all()
    return descriptor
