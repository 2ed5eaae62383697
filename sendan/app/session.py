"""The job as it stands. A change is worked out first, and takes effect only if that succeeds."""

import shutil
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from sendan.app.downloads import Takeaway
from sendan.app.job_results import Change, Outcome, changes, worked_out
from sendan.app.tasks import Task
from sendan.app.user_choices import Decisions
from sendan.errors import SendanError
from sendan.language import language, say
from sendan.schedules.formats.files import open_source
from sendan.schedules.layout.blocks import Layout

_PATIENCE_AT_EXIT = 10


@dataclass(frozen=True)
class State:
    """With a ``problem``, the files open but hold no table that can be checked yet.

    ``revision`` lists what the last revised file changed, until something else does.
    """

    decisions: Decisions
    version: int = 0
    outcome: Outcome | None = None
    layouts: list[Layout] = field(default_factory=list)
    problem: str = ""
    revision: list[Change] | None = None


class Desk:
    def __init__(self, folder: Path, lang: str) -> None:
        self.folder = folder
        self.state = State(Decisions(lang, folder))
        self.title: dict[str, str] = {}
        self.task: Task | None = None
        #: The file that the last task made, and each that may be served, by its folder's name.
        self.ready: Path | None = None
        self.offered: dict[str, Path] = {}
        self.takeaway: Takeaway | None = None
        self._tasks: list[Task] = []
        #: How many tasks and requests use each folder of uploads.
        self._users = Counter[Path]()
        self._counting = threading.Lock()

    @property
    def busy(self) -> bool:
        return bool(self.task and not self.task.over.is_set())

    @contextmanager
    def reading(self) -> Iterator[State]:
        """The state, whose files stay until the end of the block even if a change supersedes them."""
        state, homes = self._hold()
        try:
            yield state
        finally:
            self._release(homes)

    def _hold(self, new_home: Path | None = None) -> tuple[State, list[Path]]:
        with self._counting:
            state = self.state
            homes = [state.decisions.home, *([new_home] if new_home else [])]
            self._users.update(homes)
        return state, homes

    def _release(self, homes: list[Path]) -> None:
        with self._counting:
            self._users -= Counter(homes)
            unused = set(homes) - {*self._users, self.state.decisions.home, self.folder}
        for home in unused:
            shutil.rmtree(home, ignore_errors=True)

    def change(
        self, decide: Callable[[Decisions], Decisions], new_home: Path | None = None, revises: bool = False
    ) -> None:
        """``new_home`` is the folder of a new upload. It is removed unless the change takes effect."""
        before = self.state

        def work() -> Callable[[], None]:
            decisions = decide(before.decisions)
            after = _following(
                before, decisions if decisions.uploads else replace(decisions, home=self.folder), revises
            )

            def finish() -> None:
                if before.decisions.is_demo != after.decisions.is_demo or not after.decisions.uploads:
                    self.title = {"project": say("pages.demo_project")} if after.decisions.is_demo else self._signed()
                self.state, self.takeaway = after, None

            return finish

        self._start(work, new_home)

    def _signed(self) -> dict[str, str]:
        """What of the title block outlasts a job."""
        return {key: text for key, text in self.title.items() if key in ("prepared_by", "checked_by")}

    def entitle(self, title: Mapping[str, str]) -> None:
        self.title, self.takeaway, self.task, self.ready = dict(title), None, None, None

    def make(self, name: str) -> None:
        assert self.state.outcome
        takeaway = self.takeaway = self.takeaway or Takeaway(self.state.outcome, self.title, self.folder)

        def work() -> Callable[[], None]:
            path = takeaway.file(name)

            def finish() -> None:
                self.ready, self.offered[path.parent.name] = path, path

            return finish

        self._start(work)

    def _start(self, work: Callable[[], Callable[[], None]], new_home: Path | None = None) -> None:
        state, homes = self._hold(new_home)
        self.ready = None
        self.task = Task(work, self.folder, state.decisions.lang, lambda: self._release(homes))
        self._tasks = [*(task for task in self._tasks if task.thread.is_alive()), self.task]

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        for task in self._tasks:
            task.thread.join(_PATIENCE_AT_EXIT)


def _following(before: State, decisions: Decisions, revises: bool) -> State:
    with language(decisions.lang):
        bare = State(decisions, before.version + 1)
        if not decisions.schedule:
            return bare
        try:
            outcome = worked_out(decisions)
        except SendanError as error:
            same_files = decisions.tables == before.decisions.tables
            if before.outcome and not (same_files and len(decisions.answered) < len(before.decisions.answered)):
                raise
            layouts = [Layout(grid) for path in decisions.tables for grid in open_source(path).grids]
            return replace(bare, layouts=layouts, problem=str(error))
        revision = before.revision if replace(decisions, lang=before.decisions.lang) == before.decisions else None
        if revises and before.outcome and before.decisions.is_demo == decisions.is_demo:
            revision = changes(before.outcome, outcome)
        return State(outcome.decisions, bare.version, outcome, outcome.run.schedule.layouts, revision=revision)
