"""The steps that the calculating commands share: calculate, write the files, and print a summary."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from rich.console import Console

from sendan import progress
from sendan.cli.flags import Files
from sendan.cli.terminal import new_console, print_line
from sendan.language import say

if TYPE_CHECKING:
    from sendan.results.result import Result

_R = TypeVar("_R", bound="Result")


@contextmanager
def showing_progress() -> Iterator[None]:
    """A bar on a terminal, and nothing in a pipe."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        tasks = {"": bar.add_task("", total=None)}

        def show(what: str, done: int, total: int) -> None:
            if what not in tasks:
                bar.remove_task(tasks.popitem()[1])
                tasks[what] = bar.add_task(what, total=total or None)
            bar.update(tasks[what], completed=done)

        with progress.listening(show):
            yield


def write_and_report(
    compute: Callable[[], _R],
    show: Callable[[Console, _R], None],
    files: Files,
    last_line: Callable[[_R], str] | None = None,
    **writing: Any,
) -> int:
    """Calculate, write and print, and return the exit status. ``writing`` is passed to ``Result.write``."""
    with showing_progress():
        result = compute()
        written = result.write(files.out, format=files.format, **writing)
    console = new_console()
    with result._presenting():
        show(console, result)
    firsts = (next((path for path in written if path.suffix == suffix), None) for suffix in (".html", ".pdf", ".docx"))
    for path in list(filter(None, firsts)) or [files.out]:
        print_line(console, say("commands.written", path=path))
    if last_line:
        print_line(console, last_line(result))
    return result.exit_status
