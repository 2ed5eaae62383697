"""Long steps say how far they are. The command line and the app listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, int, int], None]
_listener: ContextVar[Listener | None] = ContextVar("progress", default=None)
_last: ContextVar[tuple[str, int, int]] = ContextVar("last report", default=("", 0, 0))


def report(what: str, done: int = 0, total: int = 0) -> None:
    """``total`` is 0 where it is not known."""
    if listener := _listener.get():
        _last.set((what, done, total))
        listener(what, done, total)


def again() -> None:
    """Repeat the last report while waiting, so that a listener can stop the work by raising."""
    report(*_last.get())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
