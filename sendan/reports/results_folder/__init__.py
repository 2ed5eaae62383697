"""Writing a command's files whole or not at all, and losing none of a user's.

Files are made in a hidden folder and moved in together. A record of them is kept beside them. The next run uses it to
remove the files that it no longer writes, and to keep aside any file that Sendan did not write or that was edited.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.reports.results_folder.backups import free_name, kept_warning
from sendan.reports.results_folder.file_operations import digest, digest_of, exists, remove_if_empty, with_retries
from sendan.reports.results_folder.files_to_replace import existing_files, files_to_replace
from sendan.reports.results_folder.locking import locked
from sendan.reports.results_folder.staging_folder import StagingFolder, Swap
from sendan.reports.results_folder.written_files import WrittenFiles

# How many seconds another run is waited for.
LOCK_WAIT_SECONDS = 600


class Output:
    def __init__(self, stage: Path) -> None:
        self._stage = stage
        self._digests: dict[str, str] = {}
        self.names: list[str] = []
        #: What was left out or kept aside. It is complete once the files are in place.
        self.warnings: list[str] = []

    def open(self, name: str) -> BinaryIO:
        path = self._stage / name
        self.names.append(name)
        try:
            return with_retries(lambda: path.open("wb"))
        except FileNotFoundError:
            with_retries(lambda: path.parent.mkdir(parents=True, exist_ok=True))
            return with_retries(lambda: path.open("wb"))

    def text(self, name: str, content: str) -> None:
        self.write(name, content.encode(errors="replace"))

    def write(self, name: str, content: bytes) -> None:
        with self.open(name) as stream:
            stream.write(content)
        self._digests[name] = digest_of(content)

    def digests(self) -> dict[str, str]:
        return {name: self._digests.get(name) or digest(self._stage / name) or "" for name in self.names}


@contextmanager
def writing(folder: Path, command: str | None, inputs: Iterable[Path | None] = ()) -> Iterator[Output]:
    """With no ``command`` the files are not listed, and no earlier ones are removed."""
    with _staged(folder) as (stage, output):
        yield output
        earlier, written = WrittenFiles(folder, command), output.digests()
        going = files_to_replace(folder, written, earlier, [path for path in inputs if path])
        records = earlier.records(written)
        for name, text in records.items():
            output.text(name, text)
            written[name] = digest_of(text.encode())
        going |= {name: False for name in records if exists(folder / name)}
        swap = Swap(
            leaving={name: going[name] for name in sorted(going, key=_move_order)},
            entering={name: written[name] for name in sorted(written, key=_move_order, reverse=True)},
            kept=free_name(folder),
        )
        stage.swap(swap)
        if kept := [name for name, is_users in swap.leaving.items() if is_users]:
            output.warnings.append(kept_warning(folder / swap.kept, kept))


@contextmanager
def replacing(path: Path) -> Iterator[Output]:
    """Write one file that then belongs to the user, such as a template. The caller checks that it may be replaced."""
    with _staged(path.parent) as (stage, output):
        yield output
        existing_files(path.parent, [path.name], stale=(), inputs=())
        stage.replace(path.name)


def recover(folder: Path) -> list[str]:
    """Clean up after a run that was killed, unless another run is using the folder. Returns the warnings."""
    if not StagingFolder.left_in(folder):
        return []
    with locked(folder, seconds=0):
        return _clear_stages(folder)


def _clear_stages(folder: Path) -> list[str]:
    return [warning for stage in StagingFolder.left_in(folder) for warning in stage.clear()]


def _move_order(name: str) -> tuple[bool, bool, bool]:
    """The file list and the index are removed first and added last.

    So if they exist, every file that they name does.
    """
    return not (name.startswith(".") and name.endswith(".json")), name != "index.html", "/" in name


@contextmanager
def _staged(folder: Path) -> Iterator[tuple[StagingFolder, Output]]:
    created = not os.path.exists(folder)  # noqa: PTH110
    try:
        with locked(folder, LOCK_WAIT_SECONDS):
            stage = StagingFolder.fresh(folder)
            output = Output(stage.new)
            output.warnings += _clear_stages(folder)
            try:
                yield stage, output
            except BaseException:  # Ctrl-C too
                stage.clear()
                raise
            stage.discard()
    except OSError as error:
        raise SendanError(say("commands.cannot_write", folder=folder, reason=brief(error.strerror or error))) from None
    finally:
        if created:
            remove_if_empty(folder)
