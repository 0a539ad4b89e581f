"""A weather run's water budget year by year, with net percolation."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np
from matplotlib.axes import Axes

from flashpy.arrays import Floats
from flashpy.constants import DAY, YEAR
from flashpy.plots import style
from flashpy.results.stored import StoredResults
from flashpy.results.summary import net_percolation

_WIDEST_GAP = 32 * DAY  # between the budget rows on each side of a year's end


def yearly_pictures(results: StoredResults) -> Iterator[style.Picture]:
    summary = results.summary
    columns = summary["series"].get("water_budget", [])
    names = [column["name"] for column in columns]
    weather = [name.removesuffix("precipitation") for name in names if name.endswith(" precipitation")]
    if not weather or summary["steady"]:
        return
    budget = results.series("water_budget")
    start = datetime.fromisoformat(summary["start_date"]) if summary["start_date"] else None
    seconds = budget.pop("time") * columns[0]["scale"]
    labels, totals = yearly_totals(seconds, budget, start)
    if not labels:
        return
    del totals["error"]
    way = summary.get("net_percolation")
    heights = [2, 1] if way else [2]
    figure, panels = style.panels(len(heights), 1, 9.0, 6.0, sharex=True, height_ratios=heights)
    terms = panels[0]
    years, width = np.arange(len(labels)), 0.8 / len(totals)
    for index, (name, values) in enumerate(totals.items()):
        colour = "black" if name == "storage change" else f"C{index}"
        terms.bar(years - 0.4 + (index + 0.5) * width, values, width, color=colour, label=style.plain(name))
    terms.axhline(0, color="0.3", linewidth=0.6)
    terms.set_ylabel(style.label("water in the year", columns[1]["unit"]))
    terms.set_title("positive into the soil", loc="left")
    style.legend_beside(terms)

    if way:
        _, flows = yearly_totals(seconds, results.series(way["series"]), start)
        percolation = net_percolation(summary, flows)
        rain = way["catchment"] * np.sum([totals[f"{name}precipitation"] for name in weather], axis=0)
        _draw_shares(panels[1], 100 * percolation / np.where(rain > 0, rain, np.nan), way["columns"])
    shown = years[:: 1 + (len(labels) - 1) // 12]
    panels[-1].set_xticks(shown, [labels[year] for year in shown])
    panels[-1].set_xlabel("year")
    yield "yearly_water", figure


def _draw_shares(axes: Axes, shares: Floats, through: list[str]) -> None:
    bars = axes.bar(np.arange(len(shares)), np.nan_to_num(shares), 0.6, color="slategrey")
    if len(shares) <= 20:
        axes.bar_label(bars, ["no rain" if np.isnan(share) else f"{share + 0.0:.3g}" for share in shares])
    axes.margins(y=0.2)
    axes.set_ylabel("net percolation\n[% of precipitation above]")
    axes.set_title(style.plain(f"through {', '.join(through)}"), loc="left")


def yearly_totals(
    seconds: Floats, cumulative: dict[str, Floats], start: datetime | None
) -> tuple[list[str], dict[str, Floats]]:
    """Each year's label and totals. A year end with no budget row near it joins the two years."""
    if len(seconds) < 2:
        return [], {}
    count, end = int(seconds[-1] / YEAR) + 3, seconds[-1]
    first = start.year if start else 1
    starts = YEAR * np.arange(count)
    if start:
        starts = np.array([(datetime(first + year, 1, 1) - start).total_seconds() for year in range(count)])
    slack = 1e-9 * end
    inner = np.flatnonzero((starts > slack) & (starts < end - slack))
    after = np.searchsorted(seconds, starts[inner])
    nearest = np.minimum(seconds[after] - starts[inner], starts[inner] - seconds[after - 1])
    known = inner[(seconds[after] - seconds[after - 1] <= _WIDEST_GAP) | (nearest <= DAY)]
    years = [0, *known.tolist(), len(inner) + 1]
    edges = np.array([0.0, *starts[known], end])
    labels = []
    for low, high, length in zip(years[:-1], years[1:], np.diff(edges), strict=True):
        name = str(first + low) if high == low + 1 else f"{first + low} to {first + high - 1}"
        labels.append(name if length > starts[high] - starts[low] - 2 * DAY else f"{name}\n(part)")
    return labels, {name: np.diff(np.interp(edges, seconds, values)) for name, values in cumulative.items()}
