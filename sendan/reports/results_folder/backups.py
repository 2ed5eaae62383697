"""Keeping a user's files in a backup folder when results need their names."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

from sendan.language import say
from sendan.reports.results_folder.file_operations import exists, move

KEPT = re.compile(r"kept-aside-\d+")
_MOST_NAMED = 10


def free_name(folder: Path) -> str:
    """An unused name for a backup folder. Each run gets a new one, so that no backup is ever replaced."""
    return next(name for number in itertools.count(1) if not exists(folder / (name := f"kept-aside-{number}")))


def kept_warning(place: Path, names: Sequence[str]) -> str:
    more = f" {say('commands.and_more', count=len(names) - _MOST_NAMED)}" if len(names) > _MOST_NAMED else ""
    return say("commands.kept_aside", folder=place, files=", ".join(names[:_MOST_NAMED]) + more)


def keep_aside(folder: Path, files: dict[str, Path]) -> list[str]:
    """Move files to a new folder, under these names. Gives the warning, if there were any."""
    if not files:
        return []
    place = folder / free_name(folder)
    for name, path in files.items():
        move(path, place / name)
    return [kept_warning(place, list(files))]
