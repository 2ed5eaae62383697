"""A run that fails leaves the results of the one before, which must not pass for its own.

The folder is read from the bare arguments, since what fails may be their parsing.
"""

import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from sendan.errors import SendanError
from sendan.language import say

RESULTS, DEMO = Path("sendan-results"), Path("sendan-demo")
_FOLDERS = dict.fromkeys(("check", "design", "compare", "validate", "curve", "panel"), RESULTS) | {"demo": DEMO}


def option(args: Sequence[str], name: str) -> str | None:
    found = None
    for arg, following in zip(args, [*args[1:], ""], strict=False):
        if arg == name or arg.startswith(f"{name}="):
            found = arg.partition("=")[2] or following
    return found


def _folder(args: Sequence[str]) -> Path | None:
    words = (arg for before, arg in zip(["", *args], args, strict=False) if before != "--lang" and arg[:1] != "-")
    default = _FOLDERS.get(next(words, ""))
    if default is None or {"-h", "--help"} & set(args):
        return None
    return Path(option(args, "--out") or default)


class EarlierResults:
    """The results that are in a command's folder when it starts."""

    def __init__(self, args: Sequence[str]) -> None:
        self._folder = _folder(args)
        self._lists = self._identify_lists()

    def recover(self) -> None:
        """Restore the folder if an earlier run was killed while writing.

        Errors are ignored here, and reported when this run writes.
        """
        if self._folder is None:
            return
        from sendan.reports.results_folder import recover

        with suppress(OSError, ValueError, SendanError):
            for warning in recover(self._folder):
                print(f"{say('pages.warning')}: {warning}", file=sys.stderr)
        self._lists = self._identify_lists()

    def mention_if_not_replaced(self) -> None:
        if self._lists and self._lists == self._identify_lists():
            print(f"sendan: {say('commands.earlier_results', folder=self._folder)}", file=sys.stderr)

    def _identify_lists(self) -> set[tuple[int, int]]:
        """Each run that finishes puts a new list of its files in the folder."""
        if self._folder is None:
            return set()
        try:
            return {(found.st_ino, found.st_mtime_ns) for found in map(Path.stat, self._folder.glob(".sendan-*.json"))}
        except (OSError, ValueError):
            return set()
