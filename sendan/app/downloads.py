"""The files that the user can download. Each kind is written when it is first asked for."""

import shutil
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sendan import progress
from sendan.app.job_results import JobResults
from sendan.app.uploads import new_folder
from sendan.errors import SendanError
from sendan.language import rewording, say
from sendan.reports.job_file import quoted
from sendan.results.result import Result
from sendan.schedules.job_file import NAME

_EVERYTHING = "reports.zip"
#: Each file on offer, and the ``--format`` that writes it.
CHECK_FILES = {
    "book.html": "html",
    "book.pdf": "pdf",
    "book.docx": "docx",
    "results.xlsx": "xlsx",
    "results.csv": "csv",
    _EVERYTHING: None,
}
COMPARE_FILES = {"compare.html": "html", "compare.xlsx": "xlsx"}
DESIGN_FILES = {"design.html": "html", "design.csv": "csv"}


def _zipped(archive: Path, paths: Sequence[Path]) -> Path:
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        for done, path in enumerate(paths):
            progress.report(say("commands.writing", file=archive.name), done, len(paths))
            packed.write(path, path.relative_to(archive.parent))
    return archive


class Downloads:
    """The downloadable files for one set of results and one title block."""

    def __init__(self, results: JobResults, title: Mapping[str, str], folder: Path, design: Result | None) -> None:
        self._results, self._title, self._folder = results, results.choices.with_logo(title), folder
        self._design = design
        self._made: dict[str, Path] = {}
        self._repeated: Result | None = None
        self.warnings: list[str] = []

    @rewording(None)
    def file(self, name: str) -> Path:
        """Reports are worded as the command line's are, so that both give the same files."""
        if NAME not in self._made:
            self._write_job()
        if name == NAME and not self._repeated:
            raise SendanError(say("app.job_differs"))
        if name not in self._made:
            self._made[name] = self._write(name)
        return self._made[name]

    def _write(self, name: str) -> Path:
        result = self._results.comparison if name in COMPARE_FILES else self._repeated or self._results.result
        result = self._design if name in DESIGN_FILES else result
        assert result
        said, out = len(result.warnings), new_folder(self._folder)
        title: dict[str, Any] = self._title
        written = result.write(out, format=(CHECK_FILES | COMPARE_FILES | DESIGN_FILES)[name], **title)
        self.warnings += [text for text in result.warnings[said:] if text not in self.warnings]
        if name == _EVERYTHING:
            job = [Path(shutil.copy(self._made[NAME], out))] if self._repeated else []
            for other in filter(None, (self._results.comparison, self._design)):
                written += other.write(out, **title)
            return _zipped(out / name, list(dict.fromkeys([*written, *job])))
        if Path(name).stem != "book":
            return out / name
        # A long book is in volumes. With no browser to print it, it comes as pages, and a warning says so.
        volumes = [path for path in written if path.parent == out and path.name.startswith("book")]
        return volumes[0] if len(volumes) == 1 else _zipped(out / "book.zip", volumes)

    def _write_job(self) -> None:
        """Write the job file and run it. The reports are made from that run, so that their sheets cite the job file."""
        progress.report(say("commands.writing", file=NAME))
        choices, text = self._results.choices, self._results.job_text(self._title)
        beside = new_folder(self._folder)
        for upload in choices.uploads:
            shutil.copyfile(choices.home / upload.name, beside / upload.name)
        job = beside / NAME
        job.write_bytes(text.encode())
        self._repeated = self._results.repeated_by(job)
        for key, table in (("schedule", choices.schedule), ("forces", choices.forces)):
            if table and table.name != table.own_name:
                text = text.replace(f"\n{key} = {quoted(table.name)}\n", f"\n{key} = {quoted(table.own_name)}\n", 1)
        job.write_bytes(text.encode())
        self._made[NAME] = job
