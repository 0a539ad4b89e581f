"""flashpy plot"""

from collections.abc import Iterator
from pathlib import Path

import click

from flashpy.cli.common import PATH, quiet_option, say, set_option
from flashpy.errors import refusal


@click.command("plot")
@click.argument("source", metavar="RESULTS|DECK", type=PATH)
@click.option("--out", type=PATH, metavar="DIR", help="By default RESULTS/plots, or DECK's name with .plots.")
@click.option(
    "--format",
    "suffix",
    type=click.Choice(["png", "svg"], case_sensitive=False),
    default="png",
    help="The kind of picture; by default png.",
)
@click.option(
    "--time",
    "times",
    type=float,
    multiple=True,
    help="Draw the tables of this output time, in the deck's unit. May be repeated.",
)
@click.option("--vtk", is_flag=True, help="Write VTK files for ParaView in place of pictures.")
@set_option
@quiet_option
def command(
    source: Path,
    out: Path | None,
    suffix: str,
    times: tuple[float, ...],
    vtk: bool,
    overrides: dict[str, str],
    quiet: bool,
) -> None:
    """Draw everything in a RESULTS folder, or the mesh and soil curves of a DECK."""
    if not source.exists():
        near = [path.name for ending in (".out", ".inp") if (path := Path(f"{source}{ending}")).exists()]
        cure = f"; did you mean {' or '.join(near)}?" if near else ". Name a folder of results or a deck."
        raise refusal(f"{source} does not exist{cure}")
    if source.is_dir():
        if overrides:
            raise click.UsageError("--set applies to a deck, not to results.")
        paths = _from_results(source, out, suffix, times, vtk, quiet)
    else:
        if times or vtk:
            raise click.UsageError("--time and --vtk apply to results, not to a deck.")
        paths = _from_deck(source, out, suffix, overrides)
    for path in paths:
        if not quiet:
            say(str(path))


def _from_results(
    folder: Path, out: Path | None, suffix: str, times: tuple[float, ...], vtk: bool, quiet: bool
) -> Iterator[Path]:
    from flashpy.results import names
    from flashpy.results.destination import later_run, latest_run
    from flashpy.results.stored import StoredResults
    from flashpy.results.summary import COMPLETED

    results = StoredResults(folder)
    if not quiet and results.summary["status"] != COMPLETED:
        say(f"Warning: the run in {folder} did not complete.", err=True)
    if not quiet and (later := later_run(folder)):
        say(f"Warning: a later run {later}; it is in {latest_run(folder)}.", err=True)
    out = out or folder / names.PLOTS
    if out.resolve() == folder.resolve():
        out = folder / names.PLOTS  # a rerun clears these with the results that they show
    _refuse_open_files(out, (".vtu", ".pvd") if vtk else (f".{suffix}",))
    if vtk:
        from flashpy.results.vtk import export_vtk

        return export_vtk(results, results.outputs_at(times), out)
    from flashpy.plots import plot_results

    return plot_results(results, results.outputs_at(times), out, suffix)


def _from_deck(deck: Path, out: Path | None, suffix: str, overrides: dict[str, str]) -> Iterator[Path]:
    from flashpy.deck import load_deck
    from flashpy.plots import plot_deck

    spec, out = load_deck(deck, overrides), out or deck.with_suffix(".plots")
    _refuse_open_files(out, (f".{suffix}",))
    return plot_deck(spec, out, suffix)


def _refuse_open_files(out: Path, suffixes: tuple[str, ...]) -> None:
    """Before any is drawn, so that new pictures do not lie beside an old one that could not be replaced."""
    from flashpy.results.folder import owned_files
    from flashpy.results.swapping import refuse_blocked

    refuse_blocked(path for path in owned_files(out) if path.suffix in suffixes)
