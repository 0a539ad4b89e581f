"""flashpy verify"""

import json
import sys
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from flashpy.cli.common import DIFFERENCE, PATH, say
from flashpy.errors import SimulationError, refusal

if TYPE_CHECKING:
    from flashpy.verification.trial import Case, Trial


@click.command("verify")
@click.argument("names", metavar="[CASE]...", nargs=-1)
@click.option(
    "--json",
    "as_json",
    is_flag=True,
    help="Print a list of {case, metric, value, limit, passed, outcome, ...}.",
)
@click.option(
    "--data", type=PATH, metavar="DIR", help="Add comparisons with the measurements in this folder."
)
@click.option("--plots", type=PATH, metavar="DIR", help="Draw the comparisons into this folder.")
@click.option("--list", "listing", is_flag=True, help="Name the cases and their decks, without running them.")
@click.option("--jobs", "-j", type=click.IntRange(1), help="Cases to run at once; by default one a core.")
def command(
    names: tuple[str, ...],
    as_json: bool,
    data: Path | None,
    plots: Path | None,
    listing: bool,
    jobs: int | None,
) -> None:
    """Run the shipped cases against their references.

    Each case is within its limit; scored against measurements; ran, not compared; or missed, which exits 1.

    A CASE is a case's or a deck's name, or the start of one, in any spelling: VT-1, vt1, mizoguchi, hard.
    """
    from flashpy.verification import wording
    from flashpy.verification.catalogue import choose
    from flashpy.verification.outcomes import Outcome
    from flashpy.verification.plots import draw

    cases = choose(names, with_data=listing or data is not None)
    if listing:
        for case in cases:
            say(f"{case.name:<20}{case.title} ({', '.join(case.decks)})")
        return
    if data is not None and not data.is_dir():
        raise refusal(f"--data must name a folder of measurements, and {data} is not a folder.")
    if plots is not None:
        plots.mkdir(parents=True, exist_ok=True)

    ended = {}
    with click.progressbar(
        _trials(cases, data, jobs), len(cases), "Verifying", hidden=not sys.stderr.isatty(), file=sys.stderr
    ) as bar:
        for case, trial in bar:
            ended[case] = trial
            if plots is not None and trial.panels:
                draw(trial, case.title, plots)

    trials = [ended[case] for case in cases]
    say(json.dumps(wording.records(trials), indent=1) if as_json else wording.report(trials))
    if any(trial.outcome is Outcome.MISSED for trial in trials):
        raise click.exceptions.Exit(DIFFERENCE)


def _trials(cases: list["Case"], data: Path | None, jobs: int | None) -> Iterator[tuple["Case", "Trial"]]:
    """In the order in which they end."""
    from flashpy.studies.outcomes import Outcome
    from flashpy.studies.pool import Pool
    from flashpy.verification.catalogue import perform

    if jobs == 1 or len(cases) == 1:
        yield from ((case, perform(case, data)) for case in cases)
        return
    with closing(Pool(jobs)) as pool:
        for case, trial in pool.run(partial(perform, data=data), cases):
            if isinstance(trial, Outcome):
                raise SimulationError(f"{case.name}: {trial.message}")
            yield case, trial
