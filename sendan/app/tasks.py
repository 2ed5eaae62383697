"""One piece of long work, on a thread of its own, with its progress."""

import os
import re
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sendan import progress
from sendan.app.page_wording import for_the_page
from sendan.errors import SendanError
from sendan.language import brief, language, reworded, rewording, say
from sendan.rules.loading.path_sandbox import confined


class Cancelled(KeyboardInterrupt):
    """The user cancelled the task. It is an interrupt, because readers and writers already clean up after those."""


@contextmanager
def job_context(folder: Path, lang: str) -> Iterator[None]:
    """Set the language and the wording, and let packs name only paths in the job's folder. Each thread needs this."""
    with language(lang), rewording(for_the_page), confined(folder):
        yield


class Task:
    """Work that runs on its own thread, and can be cancelled.

    ``work`` must not change shared state. It returns a function that does, which is called only if the task was not
    cancelled. ``tidy`` is called when the thread ends, whatever happened.
    """

    def __init__(
        self, work: Callable[[], Callable[[], None]], folder: Path, lang: str, tidy: Callable[[], None]
    ) -> None:
        self._tidy = tidy
        self.what, self.done, self.total = "", 0, 0
        self.problem = ""
        self.cancelled = False
        self.over = threading.Event()
        self._ending = threading.Lock()
        self.thread = threading.Thread(target=self._run, args=(work, folder, lang), daemon=True)
        self.thread.start()

    def cancel(self) -> None:
        """The user sees the task end at once. Its thread stops when it next reports progress."""
        with self._ending:
            self.cancelled = self.cancelled or not self.over.is_set()
            self.over.set()

    def _hear(self, what: str, done: int, total: int) -> None:
        if self.cancelled:
            raise Cancelled
        self.what, self.done, self.total = what, done, total

    def _run(self, work: Callable[[], Callable[[], None]], folder: Path, lang: str) -> None:
        with job_context(folder, lang), progress.listening(self._hear):
            try:
                finish = work()
                with self._ending:
                    if not self.cancelled:
                        finish()
                    self.over.set()
            except Cancelled:
                pass
            except SendanError as error:
                # The user knows a file by its name, and has never seen the folder of its copy.
                self.problem = re.sub(re.escape(str(folder)) + r"[/\\]\w+[/\\]", "", reworded(str(error)))
            except Exception as error:
                if os.environ.get("SENDAN_DEBUG"):
                    traceback.print_exc()
                self.problem = say("app.unexpected", reason=brief(f"{type(error).__name__}: {error}", 200))
            finally:
                self.over.set()
                self._tidy()
