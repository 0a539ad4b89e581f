"""Stores stopped runs in the present format of checkpoints: python -m tests.output.make_stored

They stand for users' stored runs, so the folder of a released format is never written again.
"""

import signal
from contextlib import suppress
from pathlib import Path

import flashpy
from flashpy.results.checkpoint import FORMAT
from flashpy.simulation import runner

HERE = Path(__file__).parent


def store(name, folder):
    stops = [signal.SIGTERM]

    def stop_once_started(simulation):
        if simulation.time > 0 and stops:
            signal.raise_signal(stops.pop())

    with suppress(KeyboardInterrupt):
        spec = flashpy.load(HERE / "format_1" / f"{name}.inp")
        runner.run_to_folder(spec, folder / f"{name}_stopped", progress=stop_once_started)


if __name__ == "__main__":
    runner._PROGRESS_SECONDS = 0.0
    (HERE / f"format_{FORMAT}").mkdir()
    for name in "cover", "frost":
        store(name, HERE / f"format_{FORMAT}")
