"""The current state of the user's job. A change is calculated first, and takes effect only if that succeeds."""

import shutil
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from sendan.app.downloads import Downloads
from sendan.app.job_results import JobResults, VerdictChange, changed_verdicts, run_job
from sendan.app.tasks import Task
from sendan.app.user_choices import UserChoices
from sendan.errors import SendanError
from sendan.language import language, say
from sendan.schedules.formats.files import open_source
from sendan.schedules.layout.blocks import Layout

_SECONDS_TO_WAIT_AT_EXIT = 10


@dataclass(frozen=True)
class State:
    """The user's choices and their results.

    If there is a ``problem``, the files could be opened but hold no table that can be checked yet. ``revision`` lists
    the verdicts that the last revised file changed. The next change clears it.
    """

    choices: UserChoices
    version: int = 0
    results: JobResults | None = None
    layouts: list[Layout] = field(default_factory=list)
    problem: str = ""
    revision: list[VerdictChange] | None = None


class Session:
    def __init__(self, folder: Path, lang: str) -> None:
        self.folder = folder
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
            homes = [state.choices.home, *([upload_folder] if upload_folder else [])]
            self._users.update(homes)
        return state, homes

    def _release(self, homes: list[Path]) -> None:
        with self._counting:
            self._users -= Counter(homes)
            unused = set(homes) - {*self._users, self.state.choices.home, self.folder}
        for home in unused:
            shutil.rmtree(home, ignore_errors=True)

    def change(
        self, decide: Callable[[UserChoices], UserChoices], upload_folder: Path | None = None, revises: bool = False
    ) -> None:
        """``upload_folder`` is the folder of a new upload. It is removed unless the change takes effect."""
        before = self.state

        def work() -> Callable[[], None]:
            choices = decide(before.choices)
            after = _next_state(before, choices if choices.uploads else replace(choices, home=self.folder), revises)

            def finish() -> None:
                if before.choices.is_demo != after.choices.is_demo or not after.choices.uploads:
                    self.title = {"project": say("pages.demo_project")} if after.choices.is_demo else self._signatures()
                self.state, self.downloads = after, None

            return finish

        self._start(work, upload_folder)

    def _signatures(self) -> dict[str, str]:
        """The names in the title block, which are kept from one job to the next."""
        return {key: text for key, text in self.title.items() if key in ("prepared_by", "checked_by")}

    def set_title(self, title: Mapping[str, str]) -> None:
        self.title, self.downloads, self.task, self.ready = dict(title), None, None, None

    def make(self, name: str) -> None:
        assert self.state.results
        downloads = self.downloads = self.downloads or Downloads(self.state.results, self.title, self.folder)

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
            if before.results and not (same_files and len(choices.answered) < len(before.choices.answered)):
                raise
            layouts = [Layout(grid) for path in choices.tables for grid in open_source(path).grids]
            return replace(bare, layouts=layouts, problem=str(error))
        revision = before.revision if replace(choices, lang=before.choices.lang) == before.choices else None
        if revises and before.results and before.choices.is_demo == choices.is_demo:
            revision = changed_verdicts(before.results, results)
        return State(results.choices, bare.version, results, results.run.schedule.layouts, revision=revision)
