"""flashpy batch"""

from collections.abc import Sequence
from pathlib import Path

import click

from flashpy.cli.common import FAILED, INTERRUPTED, PATH, fail, say
from flashpy.cli.studies import Tally, counted, runner_for, running_options, say_table, write_reports
from flashpy.studies.outcomes import NOT_RUN, Job, Outcome

SUMMARY = "batch.csv"


@click.command("batch")
@click.argument("roots", metavar="DIR...", nargs=-1, required=True, type=PATH)
@click.option("--out", type=PATH, metavar="DIR", help="Put the results here, and not beside each deck.")
@running_options
def command(
    roots: tuple[Path, ...],
    out: Path | None,
    overrides: dict[str, str],
    jobs: int | None,
    timeout: float | None,
    resume: bool,
    csv_path: Path | None,
    junit_path: Path | None,
    scheduler: str | None,
    strict: bool,
    quiet: bool,
) -> None:
    """Run every *.inp below the folders, except files that others include.

    A deck that is wrong, fails or hangs does not stop the rest. The summary, batch.csv, goes in the --out
    folder, or else in the first DIR. The exit status is the worst of the runs.
    """
    from flashpy.studies import tables
    from flashpy.studies.batch import plan_batch, run_batch

    runner = runner_for(jobs, timeout, scheduler, quiet)
    batch = plan_batch(roots, out, overrides, resume)
    home = out or (roots[0] if roots[0].is_dir() else roots[0].parent)
    csv_files = [tables.NamedFile(path, tables.BATCH_OPENING) for path in (home / SUMMARY, csv_path) if path]
    junit_file = tables.NamedFile(junit_path, tables.JUNIT_OPENING) if junit_path else None

    ended = [(job, Outcome(NOT_RUN)) for job in batch.jobs]
    tally = Tally(len(ended), "deck", quiet, strict)
    with runner as run:
        try:
            with tally:
                for job, outcome in run_batch(batch, run):
                    ended[job.number] = job, outcome
                    tally.add(job, outcome)
        except KeyboardInterrupt:
            fail(f"Interrupted. {tally.closing_line()}\nAdd --resume to the command to go on.", INTERRUPTED)
        finally:
            cases = [(job.name, outcome) for job, outcome in ended]
            problems = write_reports(
                [
                    *((file, tables.batch_table(ended)) for file in csv_files),
                    (junit_file, tables.junit("flashpy batch", lambda: cases, strict)),
                ]
            )
            for problem in problems:
                say(problem, err=True)
    if not quiet:
        _say_closing_table(ended)
        if batch.included:
            names = ", ".join(map(str, batch.included[:5])) + ", ..." * (len(batch.included) > 5)
            say(f"Left out {counted(len(batch.included), 'file')} that others include: {names}")
        say(tally.closing_line() + ("" if problems else f"; summary in {home / SUMMARY}"))
    raise click.exceptions.Exit(FAILED if problems else tally.exit_status)


def _say_closing_table(ended: Sequence[tuple[Job, Outcome]]) -> None:
    rows = [["deck", "status", "steps", "balance error", "warnings", "seconds"]]
    for job, outcome in ended:
        errors = [
            error for name, error in outcome.work.items() if name.endswith("error") and error is not None
        ]
        rows.append(
            [
                job.name,
                "unchanged" if outcome.reused else outcome.status,
                f"{outcome.work['steps']:,}" if outcome.work else "",
                f"{max(errors):.1e}" if errors else "",
                str(len(outcome.warnings) or ""),
                f"{outcome.seconds:.2f}",
            ]
        )
    say_table(rows, right=range(2, 6))
