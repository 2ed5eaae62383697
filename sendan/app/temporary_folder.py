"""The job's private temporary folder. It holds copies of the user's files, so it must not outlast its run."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.reports.results_folder.file_operations import remove_tree
from sendan.reports.results_folder.locking import locked

PREFIX = "sendan-app-"
#: Made only once the folder above it is locked, so a folder that holds it and is not locked was left by a dead run.
JOB = "sendan-job"


@contextmanager
def private_folder() -> Iterator[Path]:
    """An empty folder that only this user can open, removed at the end of the block."""
    try:
        root = Path(tempfile.mkdtemp(prefix=PREFIX)).resolve()
    except OSError as error:
        raise SendanError(say("serving.no_folder", reason=brief(error, 120))) from None
    try:
        with locked(root, 0):
            (root / JOB).mkdir()
            if _is_locked(root):  # on a disk with no locks, a live run cannot be told from a dead one
                _remove_abandoned_folders(root.parent)
            yield root / JOB
    finally:
        remove_tree(root)


@contextmanager
def temporary_files_in(folder: Path) -> Iterator[None]:
    """Printing a book makes temporary copies of it, which must go with the job even if the run is killed."""
    usual, tempfile.tempdir = tempfile.tempdir, str(folder)
    try:
        yield
    finally:
        tempfile.tempdir = usual


def _is_locked(root: Path) -> bool:
    try:
        with locked(root, 0):
            return False
    except SendanError:
        return True


def _remove_abandoned_folders(temporary: Path) -> None:
    """Remove what this user's killed runs left."""
    for root in temporary.glob(f"{PREFIX}*"):
        with suppress(OSError):
            if _is_ours(root) and not _is_locked(root):
                remove_tree(root)


def _is_ours(root: Path) -> bool:
    if root.resolve() != root or not (root / JOB).is_dir():
        return False
    return sys.platform == "win32" or root.stat().st_uid == os.getuid()  # Windows gives each user a folder
