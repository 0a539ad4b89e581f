"""flashpy run"""

import gc
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from flashpy.cli.common import (
    FAILED,
    GO_ON,
    INTERRUPTED,
    PATH,
    WARNED,
    compile_notice,
    counted,
    fail,
    quiet_option,
    say,
    set_option,
    strict_option,
)
from flashpy.errors import SimulationError

if TYPE_CHECKING:
    from flashpy.simulation.driver import Simulation
    from flashpy.spec.run import RunSpec


@click.command("run")
@click.argument("deck", type=PATH)
@click.option("--out", type=PATH, metavar="DIR", help="The results folder; by default DECK's name with .out.")
@set_option
@click.option("--resume", is_flag=True, help="Go on from where a stopped or killed run got to.")
@click.option("--steps-from", type=PATH, metavar="DIR", help="Take the time steps of these results.")
@strict_option
@quiet_option
def command(
    deck: Path,
    out: Path | None,
    overrides: dict[str, str],
    resume: bool,
    steps_from: Path | None,
    strict: bool,
    quiet: bool,
) -> None:
    """Simulate DECK and write its results."""
    gc.set_threshold(50_000)  # the imports make many objects and no garbage
    from flashpy.deck import load_deck
    from flashpy.simulation.runner import run_to_folder

    spec = load_deck(deck, overrides)
    folder = out or deck.with_suffix(".out")
    try:
        with closing(_Display(spec, quiet)) as display:
            summary = run_to_folder(
                spec,
                folder,
                is_from_deck=True,
                resume=resume,
                steps_from=steps_from,
                progress=display.advance,
                on_compile=None if quiet else compile_notice,
                on_warning=None if quiet and not strict else display.warn,
            )
    except SimulationError as error:
        fail(f"{deck}: {error}{_what_is_kept(folder) if display.simulation else ''}", FAILED)
    except KeyboardInterrupt:
        if display.simulation is None:
            raise
        fail(f"Interrupted.{_what_is_kept(folder)}\n{GO_ON}", INTERRUPTED)
    if not quiet:
        if display.simulation is None:
            say(f"Nothing to resume: the run in {folder} is complete.")
        else:
            say(_closing_line(summary, display.simulation.solve_seconds, folder))
    if strict and display.warned:
        raise click.exceptions.Exit(WARNED)


def _what_is_kept(folder: Path) -> str:
    from flashpy.results.destination import latest_run
    from flashpy.results.summary import summary_if_any

    kept = latest_run(folder)
    whole = kept != folder and summary_if_any(folder)
    earlier = f" The earlier results in {folder} are unchanged." if whole else ""
    return f"\nThe outputs so far are in {kept}.{earlier}"


def _closing_line(summary: dict[str, Any], seconds: float, folder: Path) -> str:
    steps = counted(summary["steps"], "step")
    errors = "".join(
        f"; {name} balance error {'not a number' if error is None else format(error, '.1e')}"
        for name, error in summary["balance_errors"].items()
    )
    return f"Completed in {steps}{errors}; solve time {seconds:.3g} s; results in {folder}"


class _Display:
    """A progress bar on a terminal. It appears once the solver has been busy for a moment."""

    def __init__(self, spec: "RunSpec", quiet: bool) -> None:
        self._spec = spec
        self._wanted = not quiet and sys.stderr.isatty()
        self._bar: Any = None
        self.simulation: Simulation | None = None
        self.warned = False

    def advance(self, simulation: "Simulation") -> None:
        self.simulation = simulation
        if not self._wanted or simulation.solve_seconds < 0.3:
            return
        spec = self._spec
        reached = "seeking the steady state"
        if spec.duration is not None:
            seconds = spec.units.seconds
            reached = f"{simulation.time / seconds:.5g} of {spec.duration / seconds:.5g} {spec.units.time}"
        if self._bar is None:
            self._show()
        text = f"{reached}, {simulation.steps:,} steps"
        self._bar.update(self._bar.task_ids[0], completed=simulation.time, description=text, refresh=True)

    def warn(self, text: str) -> None:
        self.warned = True
        self.close()
        say(f"Warning: {text}", err=True)

    def _show(self) -> None:
        from rich import progress
        from rich.console import Console

        self._bar = progress.Progress(
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
        )
        self._bar.add_task("", total=self._spec.duration)
        self._bar.start()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
