"""Soil covers: climate, vapour, grass and oxygen."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from flashpy.api import Result
from flashpy.files.shipped import DECKS
from flashpy.verification.exact import oxygen, vapour
from flashpy.verification.exact.philip import PhilipSeries
from flashpy.verification.exact.soils import VanGenuchten
from flashpy.verification.measures import DAY, field_at, largest, total
from flashpy.verification.references import read_table, report_figure
from flashpy.verification.trial import Case, Panel, Trial

AIR_OXYGEN = 0.28  # kg/m3
COVER_LAYERS = (oxygen.Layer(0.3, 0.35, 0.10), oxygen.Layer(0.5, 0.42, 0.36), oxygen.Layer(2, 0.4, 0.2, 1e-5))


def cover(trial: Trial, deck: str, start: str, days: int) -> None:
    weather = trial.outside("weather/spokane_1994_1995.csv") or DECKS / "weather/synthetic_semiarid.csv"
    result = trial.run(deck, weather=weather, start=start, duration=f"{days} days")
    budget = result.series["water_budget"]
    flows = {name: budget[name] for name in budget if name not in ("time", "storage change", "error")}
    unexplained = largest(sum(flows.values()) - budget["storage change"])
    precipitation = total(result, "surface precipitation")
    trial.check("budget, % of precipitation", 100 * unexplained / precipitation, 0.001, report_figure("TC2"))

    width = np.ptp(result.points[:, 0]) if result.points.shape[1] == 2 else 1
    record = read_table(weather)
    recorded = record["precipitation [mm]"][record["date"] >= start][:days].sum() / 1000
    trial.check("precipitation from the record, relative", precipitation / (width * recorded) - 1, 1e-6)

    panel = trial.plot("days", "water into the soil [mm]")
    for name in (*flows, "storage change"):
        panel.add("flashpy", name.removeprefix("surface "), budget["time"] / DAY, 1000 * budget[name] / width)


def wet_surface(trial: Trial) -> None:
    trial.cite("FAO-56's formula")
    daily = -1000 * np.diff(trial.run("wet_surface").series["water_budget"]["surface evaporation"])
    days_of_year = np.linspace(140, 149, 10)  # from 20 May
    potential = vapour.reference_evaporation(
        days_of_year, (28, 14), (70, 30), wind=2, sunlight=24, latitude=45
    )
    trial.compare("evaporation from FAO-56, relative", largest(daily / potential - 1), 0.01)


def drying_surface(trial: Trial) -> None:
    trial.cite("the square-root law, for the exponent alone")
    budget = trial.run("drying_surface").series["water_budget"]
    days, daily = budget["time"][1:] / DAY - 0.5, -1000 * np.diff(budget["surface evaporation"])
    late = days > 8  # the short first stage, which the air limits, is then forgotten
    exponent = np.polyfit(np.log(days[late]), np.log(daily[late]), 1)[0]
    trial.compare("exponent of the rate, from -1/2", exponent + 0.5, 0.05)
    trial.notes.append(f"From day 8 on, the daily evaporation falls as time to the power {exponent:.3f}.")
    panel = trial.plot("days", "evaporation [mm/day]", other="slope -1/2", log_x=True, log_y=True)
    panel.add("flashpy", "daily", days, daily)
    panel.add("other", "daily", days, daily[-1] * np.sqrt(days[-1] / days))


def desorption(trial: Trial) -> None:
    trial.cite("Philip's series")
    budget = trial.run("desorption").series["water_budget"]
    loam = VanGenuchten(0.078, 0.43, 3.6, 1.56, 0.2496 / DAY)
    series = PhilipSeries(loam, initial_head=-3, surface_head=-150)
    times, lost = budget["time"][1:], -budget["surface"][1:]
    exact = -np.array([series.infiltration(time) for time in times])
    trial.compare("evaporation, largest relative", largest(lost / exact - 1), 0.01)
    panel = trial.plot("√days", "evaporation [mm]", "Philip's series")
    panel.compare("total", np.sqrt(times / DAY), 1000 * lost, 1000 * exact)


def vapour_flow(trial: Trial) -> None:
    trial.cite("direct integration")
    soil = VanGenuchten(0.02, 0.40, 3, 1.5, 1e-6)
    panel = trial.plot("x [m]", "pressure head [km]", "direct integration")
    for name, warm_end in (("isothermal", 20), ("heated", 30)):
        result = trial.run("vapour_column", warm_end=warm_end)
        x, heads = result.points[:, 0], result.fields["pressure head"][-1]
        exact, flow = vapour.steady_flow(soil, x, (-3000, -15000), (warm_end, 20))
        trial.compare(f"{name} flow, relative", total(result, "humid") / flow - 1, 0.01)
        trial.compare(f"{name} head, largest relative", largest(heads / exact - 1), 0.01)
        panel.compare(name, x, heads / 1000, exact / 1000)


def _oxygen_in_time(
    trial: Trial, name: str, result: Result, layers: Sequence[oxygen.Layer], panel: Panel
) -> None:
    budget, depths = result.series["oxygen_budget"], result.points[:, 0]
    inflow_errors, profile_errors = [], []
    for time, entered in zip(budget["time"][1:], budget["air"][1:], strict=True):
        computed = field_at(result, "oxygen", time) / AIR_OXYGEN
        exact, exact_entered = oxygen.transient(layers, depths, time)
        inflow_errors.append(entered / (AIR_OXYGEN * exact_entered) - 1)
        profile_errors.append(largest(computed - exact))
        panel.compare(f"day {time / DAY:g}", depths, computed, exact)
    trial.compare(f"{name} inflow, largest relative", largest(inflow_errors), 0.01)
    trial.compare(f"{name} profile, largest over range", largest(profile_errors), 0.01)


def oxygen_flow(trial: Trial) -> None:
    trial.cite("Laplace inversion")
    steady = trial.run("oxygen_steady")
    depths = steady.points[:, 0]
    panel = trial.plot("depth [m]", "oxygen over that of air")
    computed, (exact, flux) = steady.fields["oxygen"][-1] / AIR_OXYGEN, oxygen.steady(COVER_LAYERS, depths)
    trial.compare("steady flux, relative", total(steady, "air", "oxygen") / (AIR_OXYGEN * flux) - 1, 0.01)
    trial.compare("steady profile, largest over range", largest(computed - exact), 0.01)
    panel.compare("steady", depths, computed, exact)
    _oxygen_in_time(trial, "transient", trial.run("oxygen_transient"), COVER_LAYERS, panel)

    # The solver clips oxygen to its bounds, so a test of those could not fail. Instead the cover fills up to
    # the bound, in long steps. Whatever was clipped would have come in on top of what the pores hold.
    filled = trial.run("oxygen_transient", consumption=0, duration="100 years", tolerance=0.01)
    inert = [layer._replace(consumption=0) for layer in COVER_LAYERS]
    _oxygen_in_time(trial, "filling", filled, inert, trial.plot("depth [m]", "with no consumption"))
    held = AIR_OXYGEN * sum(layer.thickness * layer.capacity for layer in inert)
    trial.compare("inflow when full, relative", total(filled, "air", "oxygen") / held - 1, 1e-6)


def _cover_case(name: str, title: str, deck: str, start: str, days: int, outside_only: bool = False) -> Case:
    return Case(name, title, (deck,), partial(cover, deck=deck, start=start, days=days), outside_only)


CASES = (
    _cover_case("TC2", "A sloping cover for 30 days", "spokane_cover", "1994-08-08", 30),
    _cover_case("cover-column", "A column of that cover for two years", "spokane_column", "1994-01-01", 730),
    _cover_case(
        "cover-two-years",
        "The sloping cover for two years",
        "spokane_cover",
        "1994-01-01",
        730,
        outside_only=True,
    ),
    Case("wet-surface", "Evaporation at the potential rate", ("wet_surface",), wet_surface),
    Case("drying-surface", "Evaporation that the soil limits", ("drying_surface",), drying_surface),
    Case("desorption", "Drying by liquid flow alone", ("desorption",), desorption),
    Case("vapour", "Steady vapour flow in dry soil", ("vapour_column",), vapour_flow),
    Case("oxygen", "Oxygen through a layered cover", ("oxygen_steady", "oxygen_transient"), oxygen_flow),
)
