"""One piece of long work, on a thread of its own, with its progress."""

import os
import re
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sendan import progress
from sendan.errors import SendanError
from sendan.language import brief, language, say
from sendan.rules.loading.path_sandbox import confined


class Cancelled(KeyboardInterrupt):
    """Readers and writers already let an interrupt through, and clear up after it."""


@contextmanager
def job_context(folder: Path, lang: str) -> Iterator[None]:
    """What every thread that works on the user's files needs."""
    with language(lang), confined(folder):
        yield


class Task:
    """``work`` changes nothing that others see. It gives a function that does, which is not called once cancelled.

    ``tidy`` is called when the thread has done, however the work ended.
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
        """It is over at once for the user. The thread stops at its next report of progress."""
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
                self.problem = re.sub(re.escape(str(folder)) + r"[/\\]\w+[/\\]", "", str(error))
            except Exception as error:
                if os.environ.get("SENDAN_DEBUG"):
                    traceback.print_exc()
                self.problem = say("app.unexpected", reason=brief(f"{type(error).__name__}: {error}", 200))
            finally:
                self.over.set()
                self._tidy()
