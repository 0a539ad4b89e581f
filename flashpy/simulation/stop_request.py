"""Ctrl-C and SIGTERM as a request to stop between two events.

The compiled solver calls back into Python, and an exception raised there would leave its state half done.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

PATIENCE = 0.5  # s


@contextmanager
def handling_stop_signals(handler: Callable[[int, Any], object]) -> Iterator[None]:
    """Signals that the process was told to ignore stay ignored."""
    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                before[number] = signal.signal(number, handler)
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


class StopRequest:
    """A signal handler. It stops at once while kernels compile, and when asked a second time."""

    def __init__(self) -> None:
        self.made = False
        self.compiling = False
        self.forced = False
        self._made_at = 0.0

    def __call__(self, number: int, frame: object) -> None:
        self.forced = self.made or self.compiling
        self.made, self._made_at = True, monotonic()
        if self.forced:
            raise KeyboardInterrupt

    def is_overdue(self) -> bool:
        """A step that ends in time is kept, so that the run goes on exactly as it would have."""
        return self.made and monotonic() > self._made_at + PATIENCE

    def begin_compiling(self) -> None:
        self.compiling = True
        if self.made:
            raise KeyboardInterrupt

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Ends in KeyboardInterrupt if a request was made, however late."""
        try:
            with handling_stop_signals(self):
                yield
        except Exception:
            if not self.forced:  # compiled code turns a KeyboardInterrupt into some other error
                raise
        if self.made:
            raise KeyboardInterrupt
