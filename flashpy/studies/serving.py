"""The inside of a worker process."""

import _thread
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any

from flashpy.model.build import build_model
from flashpy.spec.run import RunSpec
from flashpy.studies import jobs
from flashpy.studies.worker import COMPILING, GRACE_SECONDS, STARTING, WORKING, relay

_TERMINATED = 128 + signal.SIGTERM


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not spoil the replies

    def tell(message: object) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    requests: SimpleQueue[Any] = SimpleQueue()
    prepare = _Kernels(tell)
    try:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        Thread(target=_listen, args=(sys.stdin.buffer, requests), daemon=True).start()
        for action, arguments in iter(requests.get, None):
            tell(WORKING)
            tell(jobs.guarded(getattr(jobs, action), *arguments, prepare))
    finally:
        os._exit(_TERMINATED)  # every file is closed, and unloading numba is slow


def _listen(stream: IO[bytes], requests: SimpleQueue[Any]) -> None:
    """When the parent closes the pipe, or dies, the run in hand stops as it would for SIGTERM."""
    relay(stream, requests)
    _thread.interrupt_main(signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    os._exit(_TERMINATED)


class _Kernels:
    """Loads or compiles a kernel before the first run that needs it, outside that run's time limit."""

    def __init__(self, tell: Callable[[object], None]) -> None:
        self._tell = tell
        self._loaded: set[bool] = set()

    def __call__(self, spec: RunSpec) -> None:
        water_alone = spec.physics == ("water",)
        if water_alone in self._loaded:
            return
        model = build_model(spec)
        self._tell(STARTING)
        from flashpy.simulation.driver import Simulation

        Simulation(model, on_compile=lambda: self._tell(COMPILING)).report()
        self._loaded.add(water_alone)
        self._tell(WORKING)
