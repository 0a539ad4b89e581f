"""flashpy diff"""

from pathlib import Path

import click

from flashpy.cli.common import DIFFERENCE, PATH, counted, finite, say

_MOST_SHOWN = 20
_NOT_NEGATIVE = click.FloatRange(min=0)


@click.command("diff")
@click.argument("first", metavar="A", type=PATH)
@click.argument("second", metavar="B", type=PATH)
@click.option("--rtol", type=_NOT_NEGATIVE, callback=finite, metavar="R", help="The relative tolerance.")
@click.option(
    "--atol", type=_NOT_NEGATIVE, callback=finite, metavar="A", help="The absolute one, in each file's units."
)
@click.option(
    "--tolerance",
    "named",
    multiple=True,
    metavar="QUANTITY=VALUE",
    help='For one quantity, as in "temperature=0.01" or "water budget=2%". May be repeated.',
)
@click.option(
    "--all", "show_all", is_flag=True, help=f"List every difference, not the {_MOST_SHOWN} largest."
)
@click.option("--quiet", "-q", is_flag=True, help="Print nothing if the results agree.")
def command(
    first: Path,
    second: Path,
    rtol: float | None,
    atol: float | None,
    named: tuple[str, ...],
    show_all: bool,
    quiet: bool,
) -> None:
    """Compare two result folders, or two trees of them, as numbers. A is the reference.

    The tolerances are tight if B took the steps of A, as with run --steps-from. Missing files, other meshes,
    NaNs and failed runs are differences; another count of steps is not.
    """
    from flashpy.studies.diff.tolerances import Tolerances, parse_named
    from flashpy.studies.diff.trees import compare_trees

    findings = compare_trees(first, second, Tolerances(rtol, atol, parse_named(named)))
    compared = f"{counted(findings.numbers, 'number')} in {counted(findings.folders, 'folder')}"
    notes = [f"Note: these come from flashpy {a} and {b}." for a, b in sorted(findings.versions)]
    if findings.loose:
        notes.append(
            f"Note: in {counted(findings.loose, 'folder')} the time steps differ or are not logged, so the "
            "tolerances are wide and a difference may come from the steps alone. See --steps-from."
        )
    if not findings.differences:
        if not quiet:
            say(f"The results agree: {compared}, {'within tolerance' if findings.closest else 'all equal'}.")
            if findings.closest:
                say(f"Nearest to its tolerance: {findings.closest}")
            for note in notes:
                say(note)
        return
    worst, *rest = sorted(findings.differences, key=lambda finding: -finding.excess)
    shown = rest if show_all else rest[: _MOST_SHOWN - 1]
    say(f"{first} and {second} differ: {counted(len(rest) + 1, 'difference')} ({compared} compared).")
    say(f"Worst: {worst}")
    for finding in shown:
        say(f"  {finding}")
    if len(shown) < len(rest):
        say(f"  and {len(rest) - len(shown):,} more; --all lists them")
    for note in notes:
        say(note)
    raise click.exceptions.Exit(DIFFERENCE)
