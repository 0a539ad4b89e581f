"""Error against time: one panel for each problem that was run at several settings."""

from collections.abc import Iterable
from pathlib import Path

from benchmarks.outcome import Outcome


def draw(outcomes: Iterable[Outcome], path: Path) -> bool:
    """False if there is nothing to draw."""
    import matplotlib
    from matplotlib.ticker import LogLocator

    from flashpy.plots.style import STYLE, panels

    shown = [each for each in outcomes if sum(run.error is not None for run in each.runs) > 2]
    if not shown:
        return False
    with matplotlib.rc_context(matplotlib.RcParams(STYLE)):
        figure, all_axes = panels(1, len(shown), 3.4 * len(shown), 3.6)
        for outcome, axes in zip(shown, all_axes, strict=True):
            runs = [run for run in outcome.runs if run.error is not None]
            for code in dict.fromkeys(run.code for run in runs):
                points = [(run.solve or 0.0, run.error or 0.0) for run in runs if run.code == code]
                (line,) = axes.plot(*zip(*sorted(points), strict=True), "o-", mfc="white", label=code)
                axes.plot(*points[0], "o", color=line.get_color())  # the settings that the targets use
            axes.set(title=outcome.title, xlabel="solve [CPU s]", ylabel=outcome.error_name, xscale="log")
            axes.set_ylim(0, 1.35 * axes.get_ylim()[1])
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
            axes.xaxis.set_major_formatter("{x:g}")
            axes.tick_params(axis="x", which="minor", labelbottom=False)
            low, high = axes.get_xlim()
            axes.set_xlim(low / 2, high * 2)
            axes.legend()
        path.parent.mkdir(exist_ok=True)
        figure.savefig(path, dpi=100)
    return True
