"""What Sendan wrote in a folder: a list of names for each command, and one file with the digests of them all."""

import json
from functools import cached_property
from pathlib import Path

from sendan.reports.results_folder.file_operations import case_folded, exists, is_result_name, with_retries

DIGESTS = ".sendan-digests"


def list_name(command: str) -> str:
    return f".sendan-{command}.json"


def read_json(path: Path) -> object:
    """None if the file is missing or damaged."""
    try:
        return json.loads(with_retries(path.read_bytes))
    except (FileNotFoundError, ValueError):
        return None


class WrittenFiles:
    def __init__(self, folder: Path, command: str | None) -> None:
        self._folder, self._list = folder, list_name(command) if command else None
        names = read_json(folder / self._list) if self._list else None
        digests = read_json(folder / DIGESTS)
        #: The files of this command's last run, in the order in which it began them.
        self.listed: list[str] = list(filter(is_result_name, names)) if isinstance(names, list) else []
        self._digests: dict[str, str] = digests if isinstance(digests, dict) else {}

    def wrote(self, name: str, digest: str) -> bool:
        """Whether a file is as Sendan left it."""
        if case_folded(name) in self._digests:
            return self._digests[case_folded(name)] == digest
        if name not in self._not_saved_since_listed:
            return False
        if name.endswith(".xlsx"):
            from sendan.reports.excel.template_workbook import is_unedited

            return is_unedited(self._folder / name)
        return True

    def records(self, written: dict[str, str]) -> dict[str, str]:
        """The name and text of each record file, with these digests in place of the last run's."""
        gone = set(map(case_folded, self.listed))
        digests = {name: digest for name, digest in self._digests.items() if name not in gone}
        digests |= {case_folded(name): digest for name, digest in written.items()}
        listing = {self._list: json.dumps(list(written))} if self._list else {}
        return {DIGESTS: json.dumps(digests, indent=0, sort_keys=True)} | listing

    @cached_property
    def _not_saved_since_listed(self) -> set[str]:
        """The files from Sendan 0.1.0 that have not been edited, judged by their modification times.

        That version kept no digests, but it wrote its files in the list's order, and the list last. If the times are
        not in that order, the folder was copied, and they prove nothing.
        """
        if not (self._list and self.listed):
            return set()
        end = (self._folder / self._list).stat().st_mtime_ns
        paths = {name: self._folder / name for name in self.listed}
        times = {name: path.lstat().st_mtime_ns for name, path in paths.items() if exists(path)}
        earlier = {name: time for name, time in times.items() if time <= end}
        in_turn = [time for name, time in earlier.items() if name != "book.html"]  # it is open while sheets are made
        return set(earlier) if in_turn and in_turn[0] < end and in_turn == sorted(in_turn) else set()
