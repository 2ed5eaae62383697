"""The current state of the user's job. A change is calculated first, and takes effect only if that succeeds."""

import shutil
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from sendan.app.downloads import Downloads
from sendan.app.dropped_job_file import DroppedJobFile, is_job_file
from sendan.app.earlier_meanings import OfferedMeaning, confirmed_meanings, offered_meanings
from sendan.app.edited_cells import edited_sources, with_cell_texts
from sendan.app.job_results import JobResults, VerdictChange, changed_verdicts, run_job
from sendan.app.missing_fields import MissingFields, missing_in_grid
from sendan.app.proposed_stirrups import ProposedCells, ProposedStirrups
from sendan.app.saved_jobs import SavedJobs, SavedVersion
from sendan.app.tasks import Task
from sendan.app.uploads import Role, add_upload, new_folder
from sendan.app.user_choices import UserChoices
from sendan.errors import SendanError
from sendan.language import language, say
from sendan.schedules.formats.files import read_bytes
from sendan.schedules.layout.blocks import Layout
from sendan.schedules.options import CellEdit

_SECONDS_TO_WAIT_AT_EXIT = 10
# How many of the latest jobs are searched for a header's meaning.
_EARLIER_JOBS = 100
# What a new job keeps of the title block. Nobody has checked or approved it yet.
_KEPT_IN_TITLE = ("prepared_by", "company", "paper")


@dataclass(frozen=True)
class State:
    """The user's choices and their results.

    If there is a ``problem``, the files could be opened but hold no table that can be checked yet. ``revision`` lists
    the verdicts that the last revised file changed. The next change clears it. ``waiting`` is a job file that
    will replace this job once its files have come.
    """

    choices: UserChoices
    version: int = 0
    results: JobResults | None = None
    layouts: list[Layout] = field(default_factory=list)
    problem: str = ""
    revision: list[VerdictChange] | None = None
    edits_in_use: frozenset[CellEdit] = frozenset()
    design: ProposedStirrups | None = None
    waiting: DroppedJobFile | None = None
    offered_meanings: list[OfferedMeaning] = field(default_factory=list)

    def missing(self, sheet: int) -> MissingFields:
        """``sheet`` is the one that is shown. It counts only where no table was found."""
        return self.results.missing if self.results else missing_in_grid(self.layouts[sheet].grid)

    @property
    def homes(self) -> list[Path]:
        return [self.choices.home, *([self.waiting.home] if self.waiting else [])]

    @property
    def units(self) -> str:
        """The output units of its pages."""
        return self.results.run.units if self.results else ""


class Session:
    """With no ``saved_jobs``, nothing is kept and nothing is read."""

    def __init__(self, folder: Path, lang: str, saved_jobs: SavedJobs | None = None) -> None:
        self.folder, self.saved_jobs = folder, saved_jobs
        self.saved: SavedVersion | None = None
        #: Why the last save failed, and whether the job had to part from one that another app changed.
        self.save_problem, self.is_copy = "", False
        self._saving = threading.RLock()
        self.state = State(UserChoices(lang, folder))
        self.title: dict[str, str] = {}
        self.task: Task | None = None
        #: The file that the last task made, and each that may be served, by its folder's name.
        self.ready: Path | None = None
        self.offered: dict[str, Path] = {}
        self.downloads: Downloads | None = None
        self._tasks: list[Task] = []
        #: How many tasks and requests use each folder of uploads.
        self._users = Counter[Path]()
        self._counting = threading.Lock()

    @property
    def busy(self) -> bool:
        return bool(self.task and not self.task.over.is_set())

    @contextmanager
    def reading(self) -> Iterator[State]:
        """Give the current state. Its files are kept until the end of the block, even if a change replaces them."""
        state, homes = self._hold()
        try:
            yield state
        finally:
            self._release(homes)

    def _hold(self, upload_folder: Path | None = None) -> tuple[State, list[Path]]:
        with self._counting:
            state = self.state
            homes = [*state.homes, *([upload_folder] if upload_folder else [])]
            self._users.update(homes)
        return state, homes

    def _release(self, homes: list[Path]) -> None:
        with self._counting:
            self._users -= Counter(homes)
            unused = set(homes) - {*self._users, *self.state.homes, self.folder}
        for home in unused:
            shutil.rmtree(home, ignore_errors=True)

    def change(self, decide: Callable[[UserChoices], UserChoices], upload_folder: Path | None = None) -> None:
        """``upload_folder`` is the folder of a new upload. It is removed unless the change takes effect."""
        before = self.state
        self._start(lambda: self._changed(before, decide(before.choices), revises=False), upload_folder)

    def adopt(self, design: ProposedStirrups, lines: list[ProposedCells]) -> None:
        before = self.state

        def work() -> Callable[[], None]:
            choices = with_cell_texts(before.choices, [cell for line in lines for cell in line.cells])
            after = _next_state(before, choices, revises=False)
            design.require_as_shown(lines, after.results.run if after.results else None)
            return self._moving_on(before, after)

        self._start(work)

    def _changed(self, before: State, choices: UserChoices, revises: bool) -> Callable[[], None]:
        choices = choices if choices.uploads else replace(choices, home=self.folder)
        return self._moving_on(before, _next_state(before, choices, revises))

    def _moving_on(self, before: State, after: State) -> Callable[[], None]:
        choices = after.choices
        is_new = before.choices.is_demo != choices.is_demo or not choices.uploads
        after = self._with_offers(replace(after, waiting=before.waiting), None if is_new else self.saved)

        def finish() -> None:
            with self._saving:
                if is_new:
                    kept = {key: text for key, text in self.title.items() if key in _KEPT_IN_TITLE}
                    self._begin(after, {"project": say("pages.demo_project")} if choices.is_demo else kept)
                elif before.choices.schedule not in (None, choices.schedule):
                    self.saved = None  # it may be another job's workbook, so the saved job stays as it is
                self.state, self.downloads = after, None
                if not (is_new and choices.is_demo):  # the demo is worth keeping only once it is changed
                    self.save()

        return finish

    def _begin(self, state: State, title: Mapping[str, str], saved: SavedVersion | None = None) -> None:
        with self._saving:
            self.state, self.title, self.downloads = state, dict(title), None
            self.saved, self.save_problem, self.is_copy = saved, "", False

    def _with_offers(self, state: State, own: SavedVersion | None) -> State:
        choices = state.choices
        if not self.saved_jobs or not choices.schedule or choices.is_demo:
            return state
        keys = [key for key in self.saved_jobs.latest_first()[:_EARLIER_JOBS] if not own or key != own.key]
        jobs = (each.job for each in self.saved_jobs.listed(keys) if each.job)
        decided = {*choices.earlier_meanings, *choices.declined_meanings, *choices.reading()["map"]}
        offers = offered_meanings(jobs, state.layouts, state.results)
        return replace(state, offered_meanings=[offer for offer in offers if offer.header not in decided])

    def save(self) -> None:
        """A job that cannot be saved goes on, and the page says so."""
        with self._saving, self.reading() as state, language(state.choices.lang):
            if not self.saved_jobs or not state.choices.uploads:
                return
            try:
                saved = self.saved_jobs.save(self.saved, state.choices, self.title, confirmed_meanings(state.results))
            except SendanError as error:
                self.save_problem = str(error)
            else:
                self.is_copy = bool(self.saved and self.saved.key != saved.key)
                self.saved, self.save_problem = saved, ""

    def open_saved(self, saved_jobs: SavedJobs, key: str) -> None:
        version, home = self.state.version, new_folder(self.folder)

        def work() -> Callable[[], None]:
            job = saved_jobs.open(key, home)
            after = _next_state(State(job.choices, version), job.choices, revises=False)
            return partial(self._begin, self._with_offers(after, job.version), job.title, job.version)

        self._start(work, home)

    def delete_saved(self, saved_jobs: SavedJobs, key: str) -> None:
        self._start(lambda: partial(saved_jobs.delete, key))

    def upload(self, role: Role, name: str, received: Path, origin: Path | None = None) -> None:
        """Take a file: for this job, as a job file, or for the job file that is waiting.

        ``origin`` is a file that the command line names. It is first copied to ``received``.
        """
        before = self.state

        def work() -> Callable[[], None]:
            if origin:
                received.write_bytes(read_bytes(origin))
            waiting = before.waiting
            if not (waiting and waiting.wanted_as(name)) and is_job_file(name, received):
                waiting = DroppedJobFile.received(name, received)
                return self._job_file_advanced(before, waiting.with_files_from(origin.parent) if origin else waiting)
            if waiting:
                return self._job_file_advanced(before, waiting.with_file(name, received))
            return self._changed(before, add_upload(before.choices, role, name, received), revises=role != Role.LOGO)

        self._start(work, received.parent)

    def _job_file_advanced(self, before: State, job_file: DroppedJobFile) -> Callable[[], None]:
        if job_file.missing:
            return partial(setattr, self, "state", replace(before, waiting=job_file))
        choices, title = job_file.as_choices(before.choices.lang)
        after = _next_state(State(choices, before.version), choices, revises=False)

        def finish() -> None:
            self._begin(after, title)
            self.save()

        return finish

    def stop_waiting(self) -> None:
        with self.reading() as state:
            self.state, self.task, self.ready = replace(state, waiting=None), None, None

    def set_title(self, title: Mapping[str, str]) -> None:
        self.title, self.downloads, self.task, self.ready = dict(title), None, None, None

    def make(self, name: str) -> None:
        assert self.state.results
        design = self.state.design.result if self.state.design else None
        downloads = self.downloads = self.downloads or Downloads(self.state.results, self.title, self.folder, design)

        def work() -> Callable[[], None]:
            path = downloads.file(name)

            def finish() -> None:
                self.ready, self.offered[path.parent.name] = path, path

            return finish

        self._start(work)

    def _start(self, work: Callable[[], Callable[[], None]], upload_folder: Path | None = None) -> None:
        state, homes = self._hold(upload_folder)
        self.ready = None
        self.task = Task(work, self.folder, state.choices.lang, lambda: self._release(homes))
        self._tasks = [*(task for task in self._tasks if task.thread.is_alive()), self.task]

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        for task in self._tasks:
            task.thread.join(_SECONDS_TO_WAIT_AT_EXIT)


def _next_state(before: State, choices: UserChoices, revises: bool) -> State:
    with language(choices.lang):
        bare = State(choices, before.version + 1)
        if not choices.schedule:
            return bare
        try:
            results = run_job(choices)
        except SendanError as error:
            same_files = choices.tables == before.choices.tables
            undoes = len(choices.answered) < len(before.choices.answered) or len(choices.edits) < len(
                before.choices.edits
            )
            if before.results and not (same_files and undoes):
                raise
            sources, edits = edited_sources(choices)
            layouts = [Layout(grid) for source in sources for grid in source.grids]
            return replace(bare, layouts=layouts, problem=str(error), edits_in_use=frozenset(edits))
        revision = before.revision if replace(choices, lang=before.choices.lang) == before.choices else None
        if revises and before.results and not choices.code_is_guess and before.choices.is_demo == choices.is_demo:
            revision = changed_verdicts(before.results, results)
        schedule = results.run.schedule
        design = ProposedStirrups(results.design()) if choices.is_designing else None
        checked = State(results.choices, bare.version, results, schedule.layouts, revision=revision, design=design)
        return replace(checked, edits_in_use=frozenset(schedule.edits))
