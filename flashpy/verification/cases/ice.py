"""Freezing and thawing."""

from pathlib import Path

import numpy as np

from flashpy.api import Result
from flashpy.arrays import Floats
from flashpy.errors import SimulationError
from flashpy.verification.exact.heat import Phase, neumann_coefficient
from flashpy.verification.exact.pipe import frost_reach
from flashpy.verification.measures import DAY, HOUR, crossing, field_at, largest, sample
from flashpy.verification.references import Table, published, read_table, report_figure, table
from flashpy.verification.trial import CONVERGED_SCORE, Case, Trial

NEUMANN_CONDUCTIVITY = 1e5 / DAY  # W/m/K
WALL_DISTANCES = np.linspace(0.001, 0.8, 800)  # m
SLICE_CENTRES = np.linspace(0.5, 19.5, 20)  # cm


def _front_errors(
    trial: Trial, deck: str, near: Phase, far: Phase, latent_heat: float
) -> tuple[Floats, Floats]:
    """Days, and the relative error in the front's depth on each."""
    trial.cite("Neumann's solution")
    fronts = trial.run(deck).series["fronts"]
    times, depths = fronts["time"][1:], fronts["front"][1:]
    exact = neumann_coefficient(near, far, latent_heat) * np.sqrt(times)
    trial.plot("days", "depth of the front [m]", "Neumann").compare("front", times / DAY, depths, exact)
    return np.round(times / DAY), depths / exact - 1


def freezing(trial: Trial) -> None:
    near, far = Phase(NEUMANN_CONDUCTIVITY, 2e6, 5), Phase(NEUMANN_CONDUCTIVITY, 2e6, 3)
    days, errors = _front_errors(trial, "tc4_freezing", near, far, 334e6)
    late = largest(errors[days >= 30])
    trial.compare("front from day 30, largest relative", late, 0.005, report_figure("TC4"))


def thawing(trial: Trial) -> None:
    near, far = Phase(NEUMANN_CONDUCTIVITY, 4.1868e6, 5), Phase(NEUMANN_CONDUCTIVITY, 4.1868e6, 2)
    days, errors = _front_errors(trial, "tc5_thawing", near, far, 209.34e6)
    for day, limit in ((1, 0.03), (66, 0.005), (263, 0.005)):
        error = errors[days == day].item()
        trial.compare(f"front on day {day}, relative", error, limit, report_figure("TC5"))


def unequal_phases(trial: Trial) -> None:
    days, errors = _front_errors(trial, "neumann_unequal", Phase(2.2, 1.9e6, 10), Phase(1.4, 2.9e6, 4), 120e6)
    trial.compare("front from day 10, largest relative", largest(errors[days >= 10]), 0.005)


def _from_wall(result: Result, name: str) -> Floats:
    """The last temperatures below or beside the pipe, at WALL_DISTANCES."""
    radii, zeros = 0.15 + WALL_DISTANCES, np.zeros_like(WALL_DISTANCES)
    x, down = (zeros, radii) if name == "below" else (radii, zeros)
    return sample(result, result.fields["temperature"][-1], x, 1.15 - down)


def chilled_pipe(trial: Trial) -> None:
    trial.cite("Coutts and Konrad beside the pipe; finite differences below it")
    result, coarser = trial.run("chilled_pipe"), trial.run("chilled_pipe", size=0.08, wall_size=0.03)
    wider = trial.run("chilled_pipe", width=1.6)
    explicit = frost_reach(width=1.5, days=730)
    panel = trial.plot("distance from the wall [m]", "°C on day 730", "finite differences", "1.6 m wide")
    for name in ("below", "beside"):
        profiles = [_from_wall(run, name) for run in (result, coarser, wider)]
        reach, coarser_reach, wider_reach = (crossing(WALL_DISTANCES, profile, 0) for profile in profiles)
        theirs = published(f"pipe {name}")
        if name == "beside":
            trial.compare("frost beside, relative", reach / theirs - 1, 0.05, report_figure("TC6 beside"))
        trial.compare(f"frost {name}, from finite differences", reach / explicit[name] - 1, 0.02)
        trial.check(f"frost {name}, from a coarser mesh", reach / coarser_reach - 1, 0.02)
        gap = result.series["fronts"][name][-1] - reach
        trial.check(f"front {name}, elements from the table's", gap / 0.04, 1)
        trial.notes.append(
            f"The frost reaches {reach:.3f} m {name} the pipe in ground 1.5 m wide ({explicit[name]:.3f} by "
            f"finite differences), and {wider_reach:.3f} at 1.6 m wide. "
            f"Coutts and Konrad published {theirs:.2f}."
        )
        panel.add("flashpy", name, WALL_DISTANCES, profiles[0])
        panel.add("other", name, WALL_DISTANCES, profiles[2])
        panel.add("reference", name, np.array([explicit[name]]), np.zeros(1))
    trial.notes.append(
        "The published depth is not comparable: the width decides it, and no source gives the width."
    )


def _slice_means(result: Result, hours: int) -> Floats:
    """The total water content of each of the twenty 1 cm slices."""
    nodal = field_at(result, "total water content", hours * HOUR)
    return ((nodal[1:] + nodal[:-1]) / 2).reshape(20, -1).mean(axis=1)


def _misses(result: Result, known: Table) -> Floats:
    """How far the total water content is from each measurement."""
    means = {hours: _slice_means(result, hours) for hours in (12, 24, 50)}
    places = zip(known["time_h"], 100 * known["depth_m"], strict=True)
    computed = np.array([np.interp(depth, SLICE_CENTRES, means[hours]) for hours, depth in places])
    return np.abs(computed - known["theta_total_measured"])


def _measurements(path: Path) -> Table:
    """Without the initial state, which would flatter the score."""
    known = read_table(path)
    return {name: column[known["time_h"] > 0] for name, column in known.items()}


def mizoguchi(trial: Trial) -> None:
    path = trial.outside("mizoguchi/total_water.csv")
    elements = 1280 if path else 320  # a score needs a converged mesh: coarser ones fit better by accident
    result = trial.run("mizoguchi", elements=elements)
    wetter = _slice_means(result, 50)[:5] > 0.348
    trial.check("slices of the top 5 cm that drew no water", 5 - int(wetter.sum()), 0)
    panels = {}
    for hours in (12, 24, 50):
        panels[hours] = trial.plot(f"depth [cm], {hours} hours", "total water content", "measured", "Hansson")
        panels[hours].add("flashpy", f"{elements:,} elements", SLICE_CENTRES, _slice_means(result, hours))
    if path is None:
        return

    trial.cite("Mizoguchi's measurements")
    known = _measurements(path)
    measured, hansson = known["theta_total_measured"], known["theta_total_hydrus"]
    misses = _misses(result, known)
    for hours, panel in panels.items():
        rows = known["time_h"] == hours
        trial.score(f"θ at {hours} h, mean", misses[rows].mean(), report_figure(f"TC3 {hours}"))
        panel.add("reference", "published", 100 * known["depth_m"][rows], measured[rows])
        panel.add("other", "published", 100 * known["depth_m"][rows], hansson[rows])
    within, hansson_within = (np.mean(off <= 0.1 * measured) for off in (misses, np.abs(hansson - measured)))
    trial.score("share of points off by over 10 %", 1 - within, f"Hansson {1 - hansson_within:.3f}")
    coarser = _misses(trial.run("mizoguchi", elements=elements // 2), known)
    change = coarser.mean() / misses.mean() - 1
    trial.check("mean score from a coarser mesh's, relative", change, CONVERGED_SCORE)
    trial.notes.append(
        f"On {elements:,} elements, {within:.0%} of the {len(measured)} measurements are met within 10 %; "
        f"Hansson et al. meet {hansson_within:.0%}. No parameter is fitted, and viscosity is constant."
    )


def interfrost(trial: Trial) -> None:
    trial.cite("the range of 13 codes")
    ranges = table("interfrost_th2")
    panel = trial.plot("hours", "lowest temperature [°C]", "range of 13 codes")
    rows = zip(ranges["gradient"], ranges["earliest"], ranges["latest"], strict=True)
    for gradient, earliest, latest in rows:
        duration = np.ceil(1.1 * latest)
        result = trial.run("interfrost_th2", head_drop=0.03 * gradient, duration=duration, interval=0.1)
        hours, coldest = result.times / HOUR, result.fields["temperature"].min(axis=1)
        thawed, label = crossing(hours, coldest, 0), f"{gradient:g} %"
        middle, half_range = (earliest + latest) / 2, round((latest - earliest) / 2, 2)
        trial.compare(f"thaw at {label}, hours from mid-range", thawed - middle, half_range)
        trial.notes.append(f"At {label} it thaws in {thawed:.1f} hours; the range is {earliest} to {latest}.")
        panel.add("flashpy", label, hours, coldest)
        panel.add("reference", label, np.array([earliest, latest]), np.zeros(2))


def ten_winters(trial: Trial) -> None:
    failures = missed = 0
    for water_table in (-5, -1):
        panel = trial.plot(f"years, water table {-water_table} m down", "ice [cm of water]")
        for texture in ("sand", "loam", "clay"):
            try:
                result = trial.run("ten_winters", texture=texture, water_table=water_table)
            except SimulationError as error:
                failures += 1
                trial.notes.append(f"{texture}, water table at {water_table} m: {error}")
                continue
            ice = np.array([np.trapezoid(row, result.points[:, 0]) for row in result.fields["ice content"]])
            years = ice[1:].reshape(10, -1)
            missed += np.sum(~((years.max(axis=1) > 0) & (years[:, -1] <= 1e-9)))
            panel.add("flashpy", texture, result.times / (365.25 * DAY), 100 * ice)
    trial.check("runs that failed", failures, 0)
    trial.check("years that did not freeze and thaw", missed, 0)


CASES = (
    Case("TC3", "Mizoguchi's freezing column", ("mizoguchi",), mizoguchi),
    Case("TC4", "Neumann's freezing front", ("tc4_freezing",), freezing),
    Case("TC5", "Neumann's thawing front", ("tc5_thawing",), thawing),
    Case("Neumann-unequal", "A front between unlike phases", ("neumann_unequal",), unequal_phases),
    Case("TC6", "The frost bulb around a chilled pipe", ("chilled_pipe",), chilled_pipe),
    Case("InterFrost-TH2", "A frozen inclusion thaws in flowing water", ("interfrost_th2",), interfrost),
    Case("ten-winters", "Three soils freeze and thaw ten times", ("ten_winters",), ten_winters),
)
