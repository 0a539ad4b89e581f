"""Draw a case's comparisons: flashpy as lines, and the reference as circles."""

from pathlib import Path
from typing import TYPE_CHECKING

from flashpy.verification.trial import Panel, Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_CIRCLES = 25
STYLES = {"flashpy": "-", "reference": "o", "other": "--"}


def draw(trial: Trial, title: str, folder: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1 + 3.8 * len(trial.panels), 3.4), layout="constrained")
    figure.suptitle(f"{trial.case}: {title}", fontsize=10)
    (row,) = figure.subplots(1, len(trial.panels), squeeze=False)
    for axes, panel in zip(row, trial.panels, strict=True):
        _draw_panel(axes, panel)
    figure.savefig(folder / f"{trial.case.lower()}.png", dpi=80, metadata={"Software": None})


def _draw_panel(axes: "Axes", panel: Panel) -> None:
    labels = list(dict.fromkeys(curve.label for curve in panel.curves))
    for curve in panel.curves:
        stride = max(1, len(curve.x) // MOST_CIRCLES) if curve.role == "reference" else 1
        axes.plot(
            curve.x[::stride],
            curve.y[::stride],
            STYLES[curve.role],
            color=f"C{labels.index(curve.label)}",
            label=curve.label if curve.role == "flashpy" else None,
            linewidth=1.2,
            markersize=4,
            fillstyle="none",
        )
    for role, name in (("reference", panel.reference), ("other", panel.other)):
        if any(curve.role == role for curve in panel.curves):
            axes.plot([], [], STYLES[role], color="0.3", markersize=4, fillstyle="none", label=name)
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    axes.set_xscale("log" if panel.log_x else "linear")
    axes.set_yscale("log" if panel.log_y else "linear")
    axes.legend(fontsize=8, frameon=False)
