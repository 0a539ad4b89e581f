"""Writes the folders beside it: python -m tests.output.format_1.make

They stand for users' stored runs. Once a release has written format 1, a change that they do not survive
needs a new format number, not new folders.
"""

import shutil
import signal
from contextlib import suppress
from pathlib import Path

from flashpy.output import runner

import flashpy

HERE = Path(__file__).parent


def stop_halfway(progress: runner.Progress) -> None:
    if progress.time > 0 and not stopped:
        stopped.append(progress.time)
        signal.raise_signal(signal.SIGTERM)


stopped: list[float] = []
spec = flashpy.load(HERE / "column.inp")
runner._PROGRESS_SECONDS = 0.0
for name, listener in (("completed", None), ("stopped", stop_halfway)):
    shutil.rmtree(HERE / name, ignore_errors=True)
    with suppress(KeyboardInterrupt):
        runner.run_to_folder(spec, HERE / name, progress=listener)
