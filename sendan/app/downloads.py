"""The files that the user takes away. Each kind is written when it is first asked for."""

import shutil
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sendan import progress
from sendan.app.job_results import Outcome
from sendan.app.uploads import new_folder
from sendan.errors import SendanError
from sendan.language import say
from sendan.reports.job_file import quoted
from sendan.results.result import Result
from sendan.schedules.job_file import NAME

_EVERYTHING = "reports.zip"
#: Each file on offer, and the ``--format`` that writes it.
CHECKED = {"book.html": "html", "book.pdf": "pdf", "results.xlsx": "xlsx", "results.csv": "csv", _EVERYTHING: None}
COMPARED = {"compare.html": "html", "compare.xlsx": "xlsx"}


def _zipped(archive: Path, paths: Sequence[Path]) -> Path:
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        for done, path in enumerate(paths):
            progress.report(say("commands.writing", file=archive.name), done, len(paths))
            packed.write(path, path.relative_to(archive.parent))
    return archive


class Takeaway:
    """The files of one outcome under one title block."""

    def __init__(self, outcome: Outcome, title: Mapping[str, str], folder: Path) -> None:
        self._outcome, self._title, self._folder = outcome, dict(title), folder
        self._made: dict[str, Path] = {}
        self._repeated: Result | None = None
        self.warnings: list[str] = []

    def file(self, name: str) -> Path:
        if NAME not in self._made:
            self._write_job()
        if name == NAME and not self._repeated:
            raise SendanError(say("app.job_differs"))
        if name not in self._made:
            self._made[name] = self._write(name)
        return self._made[name]

    def _write(self, name: str) -> Path:
        result = self._outcome.comparison if name in COMPARED else self._repeated or self._outcome.result
        assert result
        said, out = len(result.warnings), new_folder(self._folder)
        title: dict[str, Any] = self._title
        written = result.write(out, format=(CHECKED | COMPARED)[name], **title)
        self.warnings += [text for text in result.warnings[said:] if text not in self.warnings]
        if name == _EVERYTHING:
            job = [Path(shutil.copy(self._made[NAME], out))] if self._repeated else []
            return _zipped(out / name, [*written, *job])
        if Path(name).stem != "book":
            return out / name
        # A long book is in volumes. With no browser to print it, it comes as pages, and a warning says so.
        volumes = [path for path in written if path.parent == out and path.name.startswith("book")]
        return volumes[0] if len(volumes) == 1 else _zipped(out / "book.zip", volumes)

    def _write_job(self) -> None:
        """The reports come from the job file, as the command line's would, so that their sheets cite it."""
        progress.report(say("commands.writing", file=NAME))
        decisions, text = self._outcome.decisions, self._outcome.job_text(self._title)
        beside = new_folder(self._folder)
        for upload in decisions.uploads:
            shutil.copyfile(decisions.home / upload.name, beside / upload.name)
        job = beside / NAME
        job.write_bytes(text.encode())
        self._repeated = self._outcome.repeated_by(job)
        for key, table in (("schedule", decisions.schedule), ("forces", decisions.forces)):
            if table and table.name != table.own_name:
                text = text.replace(f"\n{key} = {quoted(table.name)}\n", f"\n{key} = {quoted(table.own_name)}\n", 1)
        job.write_bytes(text.encode())
        self._made[NAME] = job
