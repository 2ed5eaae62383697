"""Finding the files that a run replaces or removes, and which of them belong to the user."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

from sendan.errors import SendanError
from sendan.language import say
from sendan.reports.results_folder.file_operations import SHEETS, digest, names_on_disk
from sendan.reports.results_folder.written_files import WrittenFiles


def existing_files(folder: Path, names: Iterable[str], stale: Iterable[str], inputs: Iterable[Path]) -> dict[str, str]:
    """The existing files with these names. Each key is the spelling on the disk, and its value is the name asked for.

    An input file or a folder is never replaced. If the run needs its name, that is an error.
    """
    needed, read = dict.fromkeys(names), [path.stat() for path in inputs if path.exists()]
    found: dict[str, str] = {}
    for name, spelt in names_on_disk(folder, [*needed, *stale]).items():
        path = folder / spelt
        try:
            status = path.stat()
        except FileNotFoundError:  # a link to nothing
            status = path.lstat()
        is_folder = stat.S_ISDIR(status.st_mode)
        if not (is_folder or any(os.path.samestat(status, own) for own in read)):
            found.setdefault(spelt, name)
        elif name in needed:
            raise SendanError(say("commands.is_a_folder" if is_folder else "commands.over_input", file=path))
    return found


def files_to_replace(
    folder: Path, written: dict[str, str], earlier: WrittenFiles, inputs: Iterable[Path]
) -> dict[str, bool]:
    """Each file that must go, and whether it is a user's. ``written`` has the new files' digests."""
    names = list(written)
    if any("/" in name for name in written) and not (folder / SHEETS).is_dir():
        names.append(SHEETS)
    users = {}
    for spelt, name in existing_files(folder, names, earlier.listed, inputs).items():
        found = digest(folder / spelt)
        users[spelt] = found is None or not (found == written.get(name) or earlier.wrote(spelt, found))
    return users
