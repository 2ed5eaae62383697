"""The jobs that are kept from one run of the app to the next.

Each has a folder, with ``record.json`` and a copy of each of its files under that file's digest. A save adds the new
files first and replaces ``record.json`` last, so a job is always either the old one or the new one.
"""

import dataclasses
import io
import json
import os
import re
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Any, BinaryIO, NamedTuple

import platformdirs
from pydantic import BaseModel, ConfigDict, StringConstraints, TypeAdapter

from sendan.app.user_choices import UserChoices
from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.reports.results_folder.file_operations import digest, digest_of, with_retries
from sendan.reports.results_folder.locking import locked

#: Raise it when a field of ``UserChoices`` is renamed or changes its meaning, and convert the older jobs in ``_read``.
FORMAT = 1
FOLDER_VARIABLE = "SENDAN_DATA"
_RECORD = "record.json"
_KEY = re.compile(r"[0-9a-f]{16}")
_SECONDS_TO_WAIT = 10
_FileName = Annotated[str, StringConstraints(pattern=r"^[^./\\:\x00][^/\\:\x00]*$")]
_Digest = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]


def data_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_data_path("sendan", appauthor=False)).absolute()


class _Record(BaseModel):
    model_config = ConfigDict(defer_build=True)

    format: int
    choices: dict[str, Any]
    title: dict[str, str]
    files: dict[_FileName, _Digest]
    meanings: dict[str, str]


class SavedVersion(NamedTuple):
    """A job's folder, and the digest of its record as this app last saw it."""

    key: str
    digest: str


@dataclass(frozen=True)
class SavedJob:
    """``meanings`` are those that the user confirmed for the job's headers."""

    version: SavedVersion
    choices: UserChoices
    title: Mapping[str, str]
    files: Mapping[str, str]
    meanings: Mapping[str, str]


class ListedJob(NamedTuple):
    """There is either a ``job`` or the ``problem`` that keeps it from being opened."""

    key: str
    saved: datetime
    job: SavedJob | None
    problem: str = ""


class SavedJobs:
    def __init__(self, folder: Path) -> None:
        self.folder = folder / "jobs"

    def latest_first(self) -> list[str]:
        """The keys of all the jobs."""
        times = {}
        with suppress(OSError):
            for job in self.folder.iterdir():
                with suppress(OSError):
                    times[job.name] = (job / _RECORD).stat().st_mtime_ns
        return sorted(filter(_KEY.fullmatch, times), key=times.__getitem__, reverse=True)

    def listed(self, keys: list[str]) -> Iterator[ListedJob]:
        for key in keys:
            with suppress(OSError):  # another app has just deleted it
                saved = datetime.fromtimestamp((self.folder / key / _RECORD).stat().st_mtime)
                try:
                    yield ListedJob(key, saved, self._read(key, self.folder))
                except SendanError as error:
                    yield ListedJob(key, saved, None, str(error))

    def open(self, key: str, home: Path) -> SavedJob:
        """Read a job, and copy its files into ``home``. No lock is taken, so that a full disk does not stop it."""
        while True:
            job = self._read(key, home)
            try:
                for name, wanted in job.files.items():
                    with suppress(FileNotFoundError):
                        shutil.copyfile(self.folder / key / wanted, home / name)
            except OSError as error:
                raise SendanError(say("saved_jobs.not_opened", reason=_reason(error))) from None
            if all((home / name).exists() and digest(home / name) == wanted for name, wanted in job.files.items()):
                return job
            if self._read(key, home).version == job.version:  # or else another app saved it meanwhile
                raise SendanError(say("saved_jobs.damaged"))

    def _read(self, key: str, home: Path) -> SavedJob:
        path = self._job_folder(key) / _RECORD
        try:
            content = with_retries(path.read_bytes)
        except FileNotFoundError:
            raise SendanError(say("saved_jobs.gone")) from None
        except OSError as error:
            raise SendanError(say("saved_jobs.not_opened", reason=_reason(error))) from None
        try:
            table = json.loads(content)
            # A choice that this release does not know might change a verdict, so it cannot be left out.
            if table["format"] > FORMAT or set(table["choices"]) - {f.name for f in dataclasses.fields(UserChoices)}:
                raise SendanError(say("saved_jobs.newer"))
            record = _Record.model_validate(table)
            choices = _choices_adapter().validate_python(record.choices | {"home": home})
        except (ValueError, LookupError, TypeError, RecursionError):
            raise SendanError(say("saved_jobs.damaged")) from None
        if not choices.uploads or {each.name for each in choices.uploads} != set(record.files):
            raise SendanError(say("saved_jobs.damaged"))
        return SavedJob(SavedVersion(key, digest_of(content)), choices, record.title, record.files, record.meanings)

    def save(
        self, last: SavedVersion | None, choices: UserChoices, title: Mapping[str, str], meanings: Mapping[str, str]
    ) -> SavedVersion:
        """Save a job over its ``last`` version. If another app has changed or deleted that, it becomes a new job."""
        with self._changing("saved_jobs.not_saved"):
            files = {each.name: _digest_of_upload(choices.home / each.name) for each in choices.uploads}
            plain = _choices_adapter().dump_python(choices, mode="json", exclude={"home"})
            record = _Record(format=FORMAT, choices=plain, title=dict(title), files=files, meanings=dict(meanings))
            content = (json.dumps(record.model_dump(), indent=1, ensure_ascii=False) + "\n").encode()
            folder = self.folder / (last.key if last and self._is_unchanged(last) else secrets.token_hex(8))
            folder.mkdir(0o700, exist_ok=True)
            kept = {path.name for path in folder.iterdir()}
            try:
                for name, copy in files.items():
                    if not (folder / copy).exists():
                        with (choices.home / name).open("rb") as source:
                            _write_whole(folder / copy, source)
                _write_whole(folder / _RECORD, io.BytesIO(content))
                kept = {_RECORD, *files.values()}
            finally:
                _remove_all_but(folder, kept)
            return SavedVersion(folder.name, digest_of(content))

    def _is_unchanged(self, version: SavedVersion) -> bool:
        record = self.folder / version.key / _RECORD
        return record.exists() and digest(record) == version.digest

    def delete(self, key: str) -> None:
        folder = self._job_folder(key)
        with self._changing("saved_jobs.not_deleted"), suppress(FileNotFoundError):
            with_retries((folder / _RECORD).unlink)
            with_retries(lambda: shutil.rmtree(folder))

    def _job_folder(self, key: str) -> Path:
        if not _KEY.fullmatch(key):
            raise SendanError(say("saved_jobs.gone"))
        return self.folder / key

    @contextmanager
    def _changing(self, failure: str) -> Iterator[None]:
        """Let one app at a time change the folder. ``failure`` is the message for anything that goes wrong."""
        try:
            for folder in (self.folder.parent, self.folder):
                folder.mkdir(0o700, parents=True, exist_ok=True)
            with locked(self.folder, _SECONDS_TO_WAIT):
                self._remove_unfinished_jobs()
                yield
        except (OSError, ValueError, SendanError) as error:
            raise SendanError(say(failure, folder=self.folder, reason=_reason(error))) from None

    def _remove_unfinished_jobs(self) -> None:
        """An app that was killed during a job's first save left files that no list shows."""
        for folder in self.folder.iterdir():
            with suppress(OSError):
                if _KEY.fullmatch(folder.name) and _RECORD not in {path.name for path in folder.iterdir()}:
                    shutil.rmtree(folder)


@cache
def _choices_adapter() -> TypeAdapter[UserChoices]:
    return TypeAdapter(UserChoices)


@lru_cache(maxsize=32)
def _digest_of_upload(path: Path) -> str:
    """An upload never changes, because a revised file gets a new folder."""
    return digest_of(path.read_bytes())


def _reason(error: Exception) -> str:
    return brief(getattr(error, "strerror", None) or error, 120)


def _write_whole(path: Path, source: BinaryIO) -> None:
    unfinished = path.with_name("unfinished")
    flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | getattr(os, "O_BINARY", 0)
    with os.fdopen(os.open(unfinished, flags, 0o600), "wb") as stream:
        shutil.copyfileobj(source, stream)
        stream.flush()
        os.fsync(stream.fileno())
    with_retries(lambda: unfinished.replace(path))


def _remove_all_but(folder: Path, kept: set[str]) -> None:
    with suppress(OSError):
        for path in folder.iterdir():
            if path.name not in kept:
                path.unlink()
        if not kept:
            folder.rmdir()
