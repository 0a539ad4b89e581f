"""What batch, sweep and fit share: their options, the runner that these choose, and their reports."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from flashpy.cli.common import (
    PATH,
    compile_notice,
    finite,
    quiet_option,
    say,
    set_option,
    strict_option,
    together,
)
from flashpy.studies.outcomes import Runner

if TYPE_CHECKING:
    from flashpy.studies.tables import NamedFile

WRITE_AGAIN = "Add --resume to the command to write the new one without repeating the runs that completed."

sharing_options = together(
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
    click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
    strict_option,
    quiet_option,
)
running_options = together(
    click.option("--csv", "csv_path", type=PATH, metavar="FILE", help="Write the table to this file too."),
    click.option("--junit", "junit_path", type=PATH, metavar="FILE", help="Write a JUnit XML report."),
    sharing_options,
)


@dataclass(frozen=True)
class RunningOptions:
    """The values of `running_options`."""

    overrides: dict[str, str]
    jobs: int | None
    timeout: float | None
    resume: bool
    scheduler: str | None
    strict: bool
    quiet: bool
    csv_path: Path | None = None
    junit_path: Path | None = None

    def runner(self) -> AbstractContextManager[Runner]:
        if self.scheduler is None:
            return self._on_this_machine()
        if self.jobs:
            raise click.UsageError(
                "With --scheduler the cluster decides how many run at once; leave out --jobs."
            )
        from flashpy.studies.remote import DaskRunner

        return DaskRunner(self.scheduler, self.timeout, partial(say, err=True))

    @contextmanager
    def _on_this_machine(self) -> Iterator[Runner]:
        from flashpy.studies.pool import Named, Pool

        attempt = partial(Named("flashpy.studies.jobs:guarded"), Named("flashpy.studies.jobs:perform"))
        with closing(Pool(self.jobs, None if self.quiet else cache(compile_notice))) as pool:
            yield partial(pool.run, attempt, timeout=self.timeout)


def write_reports(reports: Iterable[tuple["NamedFile | None", Iterable[bytes]]]) -> bool:
    """Whether all were written. One that cannot be replaced does not stop the others."""
    from flashpy.results.swapping import Blocked

    written = True
    for file, pieces in reports:
        try:
            if file:
                file.write(pieces)
        except Blocked as error:
            say(f"{error}\nIt still holds the earlier report. {WRITE_AGAIN}", err=True)
            written = False
    return written
