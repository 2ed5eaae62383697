"""Writing a command's files whole or not at all, and losing none of a user's.

Files are made in a hidden folder and moved in together. A ledger is kept beside them, so that the next run removes what
it no longer writes, and keeps aside what Sendan did not write or what has changed since.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.reports.results_folder.backups import free_name, kept_warning
from sendan.reports.results_folder.disk import digest, digest_of, exists, patiently, remove_if_empty
from sendan.reports.results_folder.files_to_replace import in_the_way, leaving
from sendan.reports.results_folder.locking import locked
from sendan.reports.results_folder.staging_folder import Stage, Swap
from sendan.reports.results_folder.written_files import Ledger

# How many seconds another run is waited for.
PATIENCE = 600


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
            return patiently(lambda: path.open("wb"))
        except FileNotFoundError:
            patiently(lambda: path.parent.mkdir(parents=True, exist_ok=True))
            return patiently(lambda: path.open("wb"))

    def text(self, name: str, content: str) -> None:
        encoded = content.encode(errors="replace")
        with self.open(name) as stream:
            stream.write(encoded)
        self._digests[name] = digest_of(encoded)

    def digests(self) -> dict[str, str]:
        return {name: self._digests.get(name) or digest(self._stage / name) or "" for name in self.names}


@contextmanager
def writing(folder: Path, command: str | None, inputs: Iterable[Path | None] = ()) -> Iterator[Output]:
    """With no ``command`` the files are not listed, and no earlier ones are removed."""
    with _staged(folder) as (stage, output):
        yield output
        ledger, written = Ledger(folder, command), output.digests()
        going = leaving(folder, written, ledger, [path for path in inputs if path])
        records = ledger.records(written)
        for name, text in records.items():
            output.text(name, text)
            written[name] = digest_of(text.encode())
        going |= {name: False for name in records if exists(folder / name)}
        swap = Swap(
            leaving={name: going[name] for name in sorted(going, key=_rank)},
            entering={name: written[name] for name in sorted(written, key=_rank, reverse=True)},
            kept=free_name(folder),
        )
        stage.swap(swap)
        if kept := [name for name, is_users in swap.leaving.items() if is_users]:
            output.warnings.append(kept_warning(folder / swap.kept, kept))


@contextmanager
def replacing(path: Path) -> Iterator[Output]:
    """For one file that is then the user's own. The caller has made sure that any file there may go."""
    with _staged(path.parent) as (stage, output):
        yield output
        in_the_way(path.parent, [path.name], stale=(), inputs=())
        stage.replace(path.name)


def recover(folder: Path) -> list[str]:
    """Clear up after a run that died, unless another is at work. Gives the warnings."""
    if not Stage.left_in(folder):
        return []
    with locked(folder, seconds=0):
        return _clear_stages(folder)


def _clear_stages(folder: Path) -> list[str]:
    return [warning for stage in Stage.left_in(folder) for warning in stage.clear()]


def _rank(name: str) -> tuple[bool, bool, bool]:
    """The list, then the index, leave first and enter last: where they stand, so does all that they name."""
    return not (name.startswith(".") and name.endswith(".json")), name != "index.html", "/" in name


@contextmanager
def _staged(folder: Path) -> Iterator[tuple[Stage, Output]]:
    created = not os.path.exists(folder)  # noqa: PTH110
    try:
        with locked(folder, PATIENCE):
            stage = Stage.fresh(folder)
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
