"""Turning Ctrl-C, a signal or a closed console into an orderly shutdown."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def stopped_by_signals(stop: Callable[[], None]) -> Iterator[None]:
    """Within the block, Ctrl-C, a request to end and a closed terminal call ``stop``, and interrupt nothing."""
    with ExitStack() as undoing:
        if threading.current_thread() is threading.main_thread():
            for name in _SIGNALS:
                number = getattr(signal, name, None)
                if number is not None and signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                    undoing.callback(signal.signal, number, signal.signal(number, lambda *_: stop()))
        undoing.enter_context(_closed_console(stop))
        yield


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _CLOSE, _LOG_OFF, _SHUT_DOWN = 2, 5, 6
    _GRACE = 4.5

    @contextmanager
    def _closed_console(stop: Callable[[], None]) -> Iterator[None]:
        """Windows ends the process when this handler returns, or after five seconds, so it waits for the block."""
        done = threading.Event()

        def closing(event: int) -> bool:
            if event not in (_CLOSE, _LOG_OFF, _SHUT_DOWN):
                return False
            stop()
            done.wait(_GRACE)
            return True

        handler = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)(closing)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            done.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)

else:

    @contextmanager
    def _closed_console(stop: Callable[[], None]) -> Iterator[None]:
        """A closed terminal is SIGHUP here."""
        yield
