"""Spawned processes that take one task after another, so that start-up is paid once.

No ready-made pool will do: those that can stop one task cannot leave compiling out of its time limit.
"""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from multiprocessing.connection import wait
from pkgutil import resolve_name
from threading import Lock
from time import monotonic
from typing import Any, TypeVar

from flashpy.studies.outcomes import CRASHED, TIMED_OUT, Outcome
from flashpy.studies.serving import COMPILING, GRACE_SECONDS, STARTING, WORKING, serve

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_POLL_SECONDS = 0.1
_MOST_ON_WINDOWS = 61  # it cannot wait for more pipes at once
_SIGKILL = 9  # Windows has no name for it
# One thread for BLAS; and a user's own random.py, say, must not be imported from the current folder.
_SETTINGS = (
    *("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    "PYTHONSAFEPATH",
)
_ENVIRONMENT_LOCK = Lock()


@dataclass(frozen=True)
class Named:
    """A function as "module:name". It is imported where it is unpickled, so the sender need not import it."""

    name: str

    def __call__(self, *arguments: Any) -> Any:
        return resolve_name(self.name)(*arguments)

    def __reduce__(self) -> tuple[Callable[[str], Any], tuple[str]]:
        return resolve_name, (self.name,)


class Pool:
    """By default one worker a core. Each starts when it is first needed, and again after it has died."""

    def __init__(self, count: int | None, on_compile: Callable[[], None] | None = None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self._count = count or cores or 1
        if sys.platform == "win32":
            self._count = min(self._count, _MOST_ON_WINDOWS)
        self._on_compile = on_compile or (lambda: None)
        self._workers: list[_Worker] = []

    def run(
        self,
        function: Callable[[Item], Answer],
        items: Iterable[Item],
        timeout: float | None = None,
        abandoned: Callable[[], bool] = lambda: False,
    ) -> Iterator[tuple[Item, Answer | Outcome]]:
        """Each item with the function's answer, in the order in which they end. Its exceptions pass through.

        A timeout or a crash gives an Outcome. Items are taken as workers come free, so memory stays flat.
        """
        waiting = iter(items)
        busy: dict[_Worker, Item] = {}
        ended: list[tuple[Item, Answer | Outcome]] = []
        while not abandoned():
            # No worker should stand idle while the caller deals with the answers.
            for item in islice(waiting, self._count - len(busy)):
                worker = self._free_worker(busy)
                worker.begin(partial(function, item))
                busy[worker] = item
            yield from ended
            if not busy:
                return
            ended = [(busy.pop(worker), answer) for worker, answer in self._answers(busy, timeout).items()]
        self.close()

    def close(self) -> None:
        self._stop(list(self._workers))

    def _free_worker(self, busy: Collection["_Worker"]) -> "_Worker":
        for worker in self._workers:
            if worker not in busy and worker.process.is_alive():
                return worker
        self._workers.append(_Worker())
        return self._workers[-1]

    def _answers(self, busy: Collection["_Worker"], timeout: float | None) -> dict["_Worker", Any]:
        """Those that come within a moment."""
        answers, overdue = {}, []
        ready = wait([worker.pipe for worker in busy], _POLL_SECONDS)
        for worker in busy:
            if worker.pipe in ready:
                try:
                    message = worker.pipe.recv()
                except (EOFError, OSError):
                    self._stop([worker])
                    message = Outcome(CRASHED, _cause_of_death(worker.process.exitcode or 0))
                if isinstance(message, Exception):
                    raise message
                if message == COMPILING:
                    self._on_compile()
                elif message in (STARTING, WORKING):
                    worker.started = monotonic() if message == WORKING else None
                else:
                    timed = isinstance(message, Outcome)
                    answers[worker] = replace(message, seconds=worker.seconds) if timed else message
            elif timeout and worker.seconds > timeout:
                overdue.append(worker)
                text = f"It was stopped after {timeout:g} s (--timeout)."
                answers[worker] = Outcome(TIMED_OUT, text, seconds=timeout)
        self._stop(overdue)
        return answers

    def _stop(self, workers: list["_Worker"]) -> None:
        """All are told at once, and killed if they do not end in time."""
        for worker in workers:
            worker.lifeline.close()
            worker.pipe.close()
        deadline = monotonic() + GRACE_SECONDS
        for worker in workers:
            worker.process.join(max(deadline - monotonic(), 0.0))
            worker.process.kill()
            worker.process.join()
            self._workers.remove(worker)


class _Worker:
    """A process, with a pipe for tasks and answers, and another whose closing tells it to stop."""

    def __init__(self) -> None:
        spawn = multiprocessing.get_context("spawn")
        self.pipe, its_pipe = spawn.Pipe()
        its_lifeline, self.lifeline = spawn.Pipe(duplex=False)
        self.process = spawn.Process(target=serve, args=(its_pipe, its_lifeline), daemon=True)
        with its_pipe, its_lifeline, _worker_environment():
            self.process.start()
        self.started: float | None = None

    @property
    def seconds(self) -> float:
        """Of the task in hand, as they count towards its time limit."""
        return monotonic() - self.started if self.started else 0.0

    def begin(self, task: Callable[[], object]) -> None:
        self.started = None
        with suppress(OSError):  # a death shows later, as the end of its messages
            self.pipe.send(task)


@contextmanager
def _worker_environment() -> Iterator[None]:
    """Spawn cannot be given an environment, so this process's own is changed for a moment."""
    with _ENVIRONMENT_LOCK:
        before = {name: os.environ[name] for name in _SETTINGS if name in os.environ}
        os.environ.update(dict.fromkeys(_SETTINGS, "1"))
        try:
            yield
        finally:
            for name in _SETTINGS:
                del os.environ[name]
            os.environ.update(before)


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"Its worker process ended with exit status {status}."
    hint = " If memory ran out, use fewer --jobs or a coarser mesh." if status == -_SIGKILL else ""
    return f"Its worker process died of signal {-status} ({signal.strsignal(-status)}).{hint}"
