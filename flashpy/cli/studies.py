"""What batch and sweep share: options, the runner, progress and the closing table."""

import math
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, ExitStack
from functools import cache
from time import monotonic
from typing import TYPE_CHECKING, Any

import click

from flashpy.cli import common
from flashpy.cli.common import PATH, compile_notice, quiet_option, say, set_option, strict_option
from flashpy.studies.outcomes import BAD_INPUT, COMPLETED, NOT_RUN, Job, Outcome, Runner

if TYPE_CHECKING:
    from flashpy.studies.tables import NamedFile

WRITE_AGAIN = "Add --resume to the command to write the new one without repeating the runs that completed."
_LINE_SECONDS = 10.0  # between lines of progress in a log


def finite(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter("it should be a finite number.")
    return value


_OPTIONS = [
    set_option,
    click.option(
        "--jobs", "-j", type=click.IntRange(1, 4096), metavar="N", help="Runs at once; by default one a core."
    ),
    click.option(
        "--timeout",
        type=click.FloatRange(0, min_open=True),
        callback=finite,
        metavar="SECONDS",
        help="Stop any run that takes longer. Start-up and compiling do not count.",
    ),
    click.option("--resume", is_flag=True, help="Skip runs that completed and whose input has not changed."),
    click.option("--csv", "csv_path", type=PATH, metavar="FILE", help="Write the table to this file too."),
    click.option("--junit", "junit_path", type=PATH, metavar="FILE", help="Write a JUnit XML report."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
    strict_option,
    quiet_option,
]


def running_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def runner_for(
    jobs: int | None, timeout: float | None, scheduler: str | None, quiet: bool
) -> AbstractContextManager[Runner]:
    if scheduler is None:
        from flashpy.studies.local import LocalRunner, usable_cores

        return LocalRunner(
            jobs or usable_cores(), timeout, (lambda: None) if quiet else cache(compile_notice)
        )
    if jobs:
        raise click.UsageError("With --scheduler the cluster decides how many run at once; leave out --jobs.")
    from flashpy.studies.remote import DaskRunner

    return DaskRunner(scheduler, timeout, lambda text: say(text, err=True))


class Tally:
    """Counts outcomes and shows progress: a bar on a terminal, and now and then a line elsewhere.

    It shows the problems of at most `most_shown` runs, and as many different sets of warnings.
    """

    def __init__(
        self, total: int, noun: str, quiet: bool, strict: bool, most_shown: int | None = None
    ) -> None:
        self._strict = strict
        self._warnings_shown: set[tuple[str, ...]] = set()
        self._total, self._noun, self._quiet, self._most_shown = total, noun, quiet, most_shown
        self._statuses: Counter[str] = Counter()
        self._reused = self._warned = 0
        self._started = self._last_line = monotonic()
        self._stack = ExitStack()
        self._bar: Any = None

    def __enter__(self) -> "Tally":
        if not self._quiet and sys.stderr.isatty():
            from rich import progress
            from rich.console import Console

            columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
            bar = progress.Progress(
                *columns, console=Console(stderr=True), transient=True, refresh_per_second=4
            )
            self._bar = self._stack.enter_context(bar)
            self._bar.add_task("", total=self._total)
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def add(self, job: Job, outcome: Outcome) -> None:
        self._statuses[outcome.status] += 1
        self._reused += outcome.reused
        self._warned += bool(outcome.warnings)
        done = self._statuses.total()
        if outcome.status != COMPLETED:
            problems = done - self._statuses[COMPLETED]
            if self._most_shown is None or problems <= self._most_shown:
                self._above_bar(f"{job.name}: {outcome.status}\n{outcome.message}")
            elif problems == self._most_shown + 1:
                self._above_bar("Further failures are only in the table.")
        if outcome.warnings and (self._strict or not self._quiet):
            self._show_warnings(job, outcome.warnings)
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=done)
        elif not self._quiet and monotonic() > self._last_line + _LINE_SECONDS:
            self._last_line = monotonic()
            say(f"{done:,} of {self._total:,} {self._noun}s done", err=True)

    def _show_warnings(self, job: Job, warnings: tuple[str, ...]) -> None:
        if self._most_shown is not None:
            if warnings in self._warnings_shown or len(self._warnings_shown) > self._most_shown:
                return
            self._warnings_shown.add(warnings)
            if len(self._warnings_shown) > self._most_shown:
                self._above_bar("Further warnings are only in the table.")
                return
        self._above_bar("\n".join(f"Warning: {job.name}: {text}" for text in warnings))

    def closing_line(self) -> str:
        statuses = self._statuses + Counter({NOT_RUN: self._total - self._statuses.total()})
        parts = [f"{count:,} {status}" for status, count in sorted(statuses.items())]
        notes = [f"{self._reused:,} unchanged and skipped"] * bool(self._reused)
        notes += [f"{self._warned:,} with warnings"] * bool(self._warned)
        return f"{counted(self._total, self._noun)} in {monotonic() - self._started:.1f} s: " + "; ".join(
            [", ".join(parts), *notes]
        )

    @property
    def exit_status(self) -> int:
        """The worst of the runs. One that was not run is explained by another's status."""
        known = {COMPLETED: common.SUCCESS, BAD_INPUT: common.BAD_INPUT, NOT_RUN: common.BAD_INPUT}
        least = common.WARNED if self._strict and self._warned else common.SUCCESS
        return max([least, *(known.get(status, common.FAILED) for status in self._statuses)])

    def _above_bar(self, text: str) -> None:
        if self._bar:
            self._bar.stop()
        say(text, err=True)
        if self._bar:
            self._bar.start()


def write_reports(reports: Iterable[tuple["NamedFile | None", Iterable[bytes]]]) -> list[str]:
    """One that cannot be replaced does not stop the others. Returns a message for each of those."""
    from flashpy.results.swapping import Blocked

    problems = []
    for file, pieces in reports:
        try:
            if file:
                file.write(pieces)
        except Blocked as error:
            problems.append(f"{error}\nIt still holds the earlier report. {WRITE_AGAIN}")
    return problems


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def say_table(rows: Iterable[Sequence[str]], right: Iterable[int] = ()) -> None:
    """Plain columns that are never wrapped or cut, so that a log can be searched."""
    rows, right = list(rows), set(right)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(width) if index in right else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        say("  ".join(cells).replace("\n", " ").rstrip())
