"""Opening a job file. It waits for the files that it names, and then becomes the user's choices.

No path in it is ever opened: each stands for the dropped file of the same name.
"""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from sendan.app.request_guards import safe_name
from sendan.app.uploads import link_or_copy
from sendan.app.user_choices import GivenAnswer, JobFileTables, Packs, Upload, UserChoices
from sendan.checks.schedule_and_codes import fields_of
from sendan.errors import SendanError
from sendan.language import say
from sendan.reports.title_block import Project
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import find
from sendan.rules.loading.path_sandbox import confined, within_reach
from sendan.schedules.doubt import Answer
from sendan.schedules.formats.files import read_bytes
from sendan.schedules.job_file import NAME, TITLE, Job, is_job, job_as_typed, load_job
from sendan.schedules.options import Options


def is_job_file(name: str, path: Path) -> bool:
    """A pack is a TOML file too, but it names no schedule."""
    if not is_job(name):
        return False
    return safe_name(name).casefold() == NAME or bool(re.search(r"^\s*schedule\s*=", job_as_typed(path), re.MULTILINE))


@dataclass(frozen=True)
class DroppedJobFile:
    """The job file ``name``, and those of its files that have come, are in the folder ``home``."""

    home: Path
    name: str
    #: The paths, as the job file has them, of the files that have not come.
    missing: tuple[str, ...] = ()

    @classmethod
    def received(cls, name: str, path: Path) -> "DroppedJobFile":
        path.replace(path.with_name(safe_name(name)))
        return cls(path.parent, safe_name(name))._with_missing_files()

    @property
    def wanted(self) -> list[str]:
        return [_upload(path).own_name for path in self.missing]

    def wanted_as(self, name: str) -> str | None:
        """The name under which a dropped file is kept, if it is wanted."""
        return next((each for each in map(safe_name, self.missing) if _same(each, name)), None)

    def with_file(self, name: str, received: Path) -> "DroppedJobFile":
        if not (kept_as := self.wanted_as(name)):
            wanted = ", ".join(self.wanted)
            raise SendanError(say("saved_jobs.not_wanted", file=_upload(name).own_name, job=self.name, wanted=wanted))
        received.replace(received.with_name(kept_as))
        for path in self.home.iterdir():
            link_or_copy(path, received.with_name(path.name))
        return replace(self, home=received.parent)._with_missing_files()

    def with_files_from(self, folder: Path) -> "DroppedJobFile":
        """For a job file named on the command line: take those of its files that are in or below its own folder."""
        with confined(folder):
            found = {typed: within_reach(folder / typed.replace("\\", "/")) for typed in self.missing}
        for typed, path in found.items():
            if path:
                (self.home / safe_name(typed)).write_bytes(read_bytes(path))
        return self._with_missing_files().with_files_from(folder) if any(found.values()) else self

    def _job(self) -> Job:
        return load_job(self.home / self.name, lambda path: self.home / safe_name(path.name))

    def _with_missing_files(self) -> "DroppedJobFile":
        spec = self._job().spec
        named = [path for path in (spec.schedule, spec.forces, spec.like, spec.logo, *self._pack_paths()) if path]
        named = list(dict.fromkeys(named))
        for place, path in enumerate(named):
            if any(_same(path, other) for other in (self.name, NAME, *named[:place])):
                raise SendanError(say("saved_jobs.same_name", job=self.name, file=_upload(path).own_name))
        return replace(self, missing=tuple(path for path in named if not (self.home / safe_name(path)).exists()))

    def _pack_paths(self) -> list[str]:
        """The user's packs that the job's codes name, and those that these extend."""
        spec = self._job().spec
        paths = [part for code in (spec.code, *spec.row_codes) for part in _parts(code) if is_job(part)]
        for path in paths:
            with suppress(SendanError, ValueError, RecursionError):  # it has not come, or loading it will say why
                base = tomllib.loads(job_as_typed(self.home / safe_name(path))).get("extends")
                if isinstance(base, str) and not any(_same(base, other) for other in paths) and is_job(base):
                    paths.append(str(base))
        return list(dict.fromkeys(paths))

    def as_choices(self, lang: str) -> tuple[UserChoices, dict[str, str]]:
        """The choices that the job file records, and its title block."""
        job = self._job()
        spec, codes = job.spec, tuple(_packs(code) for code in (job.spec.code, *job.spec.row_codes))
        forces, packs = _upload(spec.forces) if spec.forces else None, tuple(map(_upload, self._pack_paths()))
        choices = UserChoices(lang, self.home, _upload(spec.schedule), forces, packs, codes[:1], spec.strict)
        options = job.options(Options(), fields_of(load_code(choices.code(packs)) for packs in codes))
        assert options.declared
        tables = tuple(options.declared.tables)
        given = {"map": spec.map, "set": spec.set, "answer": spec.answer}
        answers = [Answer(option, *pair) for option, pairs in given.items() for pair in pairs.items()]
        choices = replace(
            choices,
            answered=tuple(GivenAnswer((answer,)) for answer in answers),
            confirmed=spec.confirmed,
            output_units=spec.output_units,
            logo=_upload(spec.logo) if spec.logo else None,
            edits=tuple(options.edits),
            earlier_meanings=load_job(Path(options.like)).meanings if options.like else {},
            job_file=JobFileTables(
                self.name, job.digest, codes, tables, tuple(spec.sheets), spec.accept, spec.require_confirmed
            ),
        )
        Project(job.title)  # refuses a logo that is no image
        return choices, spec.model_dump(include={key for key in TITLE if key != "logo"})


def _same(path: str, other: str) -> bool:
    return safe_name(path).casefold() == safe_name(other).casefold()


def _upload(path: str) -> Upload:
    return Upload(safe_name(path), path.replace("\\", "/").rpartition("/")[2])


def _packs(code: str) -> Packs:
    return tuple(safe_name(part) if is_job(part) else part for part in _parts(code))


def _parts(code: str) -> Iterator[str]:
    """Split a code at each +, except one in the path of a user's pack."""
    pieces: list[str] = []
    for piece in re.split("[+＋]", code):
        pieces.append(piece)
        part = "+".join(pieces).strip()
        if is_job(part) or _is_bundled(part):
            yield part
            pieces = []
    yield from pieces


def _is_bundled(name: str) -> bool:
    try:
        return find(name).path is None
    except SendanError:
        return False
