"""The hidden folder in which a run makes its files, and the swap that can be undone at any point.

A journal is written before the first move, and deleted after the last. While it exists, the old files are only parked,
and whoever finds it puts them back: the run itself after an error, or the next one after a sudden death.
"""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.reports.results_folder.backups import KEPT, keep_aside
from sendan.reports.results_folder.file_operations import (
    SHEETS,
    digest,
    exists,
    is_result_name,
    move,
    names_in,
    remove_file,
    remove_if_empty,
    remove_tree,
    with_retries,
)
from sendan.reports.results_folder.written_files import read_json

# Folders without "run-" in their name were left by Sendan 0.1.0, which kept no journal.
_NAME = re.compile(r"\.sendan-(run-[0-9a-f]{6}|[0-9a-f]{8})")


@dataclass(frozen=True)
class Swap:
    """The files to move out and in.

    All are moved out before any is moved in, so old and new results are never mixed.
    """

    #: Each name that leaves, and whether the file is a user's.
    leaving: dict[str, bool]
    #: Each name that enters, with its digest.
    entering: dict[str, str]
    #: The folder for the user's files.
    kept: str


class StagingFolder:
    def __init__(self, path: Path) -> None:
        self._path, self._folder = path, path.parent
        self.new, self._old, self._journal = path / "new", path / "old", path / "journal.json"

    @classmethod
    def fresh(cls, folder: Path) -> "StagingFolder":
        # Not mkdtemp: on Windows its private permissions would stay with the files, and lock colleagues out.
        return cls(folder / f".sendan-run-{os.urandom(3).hex()}")

    @classmethod
    def left_in(cls, folder: Path) -> "list[StagingFolder]":
        return [cls(folder / name) for name in names_in(folder) if _NAME.fullmatch(name)]

    def swap(self, swap: Swap) -> None:
        draft = self._journal.with_suffix(".draft")
        with_retries(lambda: draft.write_text(json.dumps(vars(swap)), encoding="utf-8"))
        move(draft, self._journal)
        for name in swap.leaving:
            self._move(name, self._folder / name, self._parked(swap, name))
        for name in swap.entering:
            self._move(name, self.new / name, self._folder / name)
        remove_file(self._journal)
        self._tidy(swap)

    def replace(self, name: str) -> None:
        """A lone file takes another's place in one step, and needs no journal."""
        self._move(name, self.new / name, self._folder / name)

    def clear(self) -> list[str]:
        """Undo a swap that did not finish, and only then remove the stage. Gives the warnings."""
        warnings = []
        try:
            unfinished = exists(self._journal)
            if unfinished and (swap := self._read_journal()):
                warnings = self._withdraw_new(swap) + self._restore_old(swap)
                self._tidy(swap)
                remove_file(self._journal)
            elif (unfinished or "run-" not in self._path.name) and names_in(self._old):
                warnings = keep_aside(self._folder, {"interrupted-run": self._old})
        except OSError as error:
            reason = brief(error.strerror or error)
            raise SendanError(
                say("commands.not_restored", folder=self._folder, stage=self._path, reason=reason)
            ) from None
        self.discard()
        return warnings

    def discard(self) -> None:
        remove_tree(self._path)  # what stays is removed by the next run

    def _move(self, name: str, source: Path, target: Path) -> None:
        try:
            move(source, target)
        except PermissionError:  # Windows will not move a file that Excel has open
            raise SendanError(say("commands.file_in_use", file=self._folder / name)) from None

    def _parked(self, swap: Swap, name: str) -> Path:
        return (self._folder / swap.kept if swap.leaving[name] else self._old) / name

    def _read_journal(self) -> Swap | None:
        match read_json(self._journal):
            case {"leaving": dict(leaving), "entering": dict(entering), "kept": str(kept)}:
                if KEPT.fullmatch(kept) and all(map(is_result_name, (*leaving, *entering))):
                    return Swap(leaving, entering, kept)
        return None

    def _withdraw_new(self, swap: Swap) -> list[str]:
        if not exists(self.new):
            return []
        edited = {}
        for name in reversed(swap.entering):
            path = self._folder / name
            if exists(self.new / name) or not exists(path):
                continue
            if digest(path) == swap.entering[name]:
                move(path, self.new / name)
            else:
                edited[name] = path
        warnings = keep_aside(self._folder, edited)
        # From here on, a file with one of these names is an old one that is back, and must not be withdrawn.
        move(self.new, self._path / "withdrawn")
        return warnings

    def _restore_old(self, swap: Swap) -> list[str]:
        parked = [name for name in reversed(swap.leaving) if exists(self._parked(swap, name))]
        if SHEETS in parked:  # a user's file, which made way for the folder
            remove_if_empty(self._folder / SHEETS)
        made_since = {name: self._folder / name for name in parked if exists(self._folder / name)}
        warnings = keep_aside(self._folder, made_since)
        for name in parked:
            move(self._parked(swap, name), self._folder / name)
        return warnings

    def _tidy(self, swap: Swap) -> None:
        if any("/" in name for name in (*swap.leaving, *swap.entering)):
            remove_if_empty(self._folder / SHEETS)
        if any(swap.leaving.values()):
            remove_if_empty(self._folder / swap.kept / SHEETS, self._folder / swap.kept)
