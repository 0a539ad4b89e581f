"""From a weather record to what drives the solver at one boundary."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import refusal
from flashpy.spec.conditions import Boundary, Kind
from flashpy.spec.frame import Period
from flashpy.spec.values import Value
from flashpy.spec.weather import Vegetation, Weather
from flashpy.surface.air import air_of, temperature_extremes
from flashpy.surface.calendar import Calendar, cut_to_run
from flashpy.surface.cycles import AsRecorded, Cycle, DailyCycle, storms
from flashpy.surface.energy import energy_balance
from flashpy.surface.evaporation import check_climate, drying_terms, penman_monteith
from flashpy.surface.forcing_terms import Drying, Roots, SurfaceForcing
from flashpy.surface.profiles import series_of
from flashpy.surface.radiation import radiation_of
from flashpy.surface.series import Series
from flashpy.surface.snow import no_pack, snowpack

_SHORTEST_STORM = 1.0  # s


def surface_forcing(
    boundary: Boundary, period: Period, physics: tuple[str, ...], initial_snow: float = 0.0
) -> SurfaceForcing:
    """Its notes begin with those of the record. The snow is taken only if the weather can melt it."""
    weather = boundary.weather
    assert weather is not None
    begin, end = _acting_times(boundary, weather, period)
    calendar = _calendar(weather, period, end)
    extremes = temperature_extremes(calendar)
    is_given = "potential evaporation" in calendar.columns
    has_heat = "heat" in physics
    wants_energy = has_heat and not any(each.kind.field == "heat" for each in boundary.conditions)
    wants_drying = has_heat or "vapour" in physics

    air = air_of(calendar, weather, *extremes) if extremes and (wants_drying or not is_given) else None
    radiation = radiation_of(calendar, weather, air) if air and (wants_energy or not is_given) else None
    notes = [*weather.record.notes, *(air.notes if air else ()), *(radiation.notes if radiation else ())]
    if is_given:
        potential = calendar.columns["potential evaporation"]
    elif air and radiation:
        check_climate(calendar, weather)
        potential = penman_monteith(calendar, air, radiation, weather.albedo)
        notes.append("potential evaporation is worked out by FAO-56 Penman-Monteith")
    else:
        potential = np.zeros(len(calendar.middles))
        notes.append("the record has no potential evaporation and no temperature: nothing evaporates")
    if wants_energy and not extremes:
        notes.append("the record has no temperature and the boundary no heat condition: it is insulated")

    cycle: Cycle = AsRecorded(calendar)
    if has_heat and extremes and calendar.is_daily:
        cycle = DailyCycle(calendar, weather.latitude or 0.0)
        notes.append("temperature, radiation and evaporative demand follow a daily cycle")
    precipitation = storms(calendar, calendar.columns["precipitation"], weather.storm_duration)
    demand = cycle.demand(potential)
    pack = no_pack(calendar, precipitation)
    temperature = (extremes[0] + extremes[1]) / 2 if extremes else None
    if weather.snow and temperature is not None and begin < end:
        pack = snowpack(calendar, weather.snow, temperature, precipitation, demand, begin, initial_snow)
    elif weather.snow and temperature is None:
        notes.append("the record has no temperature: all precipitation is rain")

    left = potential * (1 - pack.shielding)
    cover = _cover(boundary.vegetation, calendar, period)
    roots = drying = energy = None
    if boundary.vegetation:
        roots = Roots(
            cycle.demand(left * cover),
            cycle.held(calendar.daily_mean(left * cover)),
            series_of(boundary.vegetation.root_depth, period),
        )
    if air and wants_drying:
        drying = Drying(*map(cycle.held, drying_terms(calendar, air, potential)))
    if air and radiation and wants_energy:
        energy = energy_balance(cycle, weather, air, radiation, cover, pack.water)
    return SurfaceForcing(
        precipitation=precipitation,
        potential_evaporation=demand,
        supply=pack.supply,
        soil_demand=cycle.demand(left * (1 - cover)),
        snow_evaporation=pack.evaporation,
        snow=pack.water,
        air_temperature=None if temperature is None else Series(calendar.edges[:-1], temperature),
        roots=roots,
        drying=drying,
        energy=energy,
        notes=tuple(notes),
    )


def _acting_times(boundary: Boundary, weather: Weather, period: Period) -> tuple[float, float]:
    """When the weather acts: other water conditions may come before it and after it."""
    if period.duration is None:
        raise refusal("weather has no steady state; SOLVE FOR a time, or give a mean INFLOW", weather.origin)
    begin = 0.0
    for condition in boundary.conditions:
        if condition.kind is Kind.WEATHER:
            return begin, min(condition.until or period.duration, period.duration)
        if condition.kind.field == "water":
            begin = condition.until or begin
    return 0.0, period.duration


def _calendar(weather: Weather, period: Period, end: float) -> Calendar:
    calendar = cut_to_run(weather.record, period.start_date or weather.record.start, end, weather.origin)
    if weather.storm_duration is not None and not calendar.is_daily:
        raise refusal("STORM DURATION is for daily rows, and these are shorter; remove it", weather.origin)
    if weather.storm_duration is not None and weather.storm_duration < _SHORTEST_STORM:
        raise refusal("STORM DURATION must be at least 1 s; check its unit", weather.origin)
    return calendar


def _cover(vegetation: Vegetation | None, calendar: Calendar, period: Period) -> Floats:
    """The share of the ground under leaves in each row."""

    def means(value: Value) -> Floats:
        edges = np.clip(calendar.edges, 0, period.duration)
        return np.maximum(np.diff(series_of(value, period).integral(edges)) / np.diff(edges), 0).round(9)

    if vegetation is None:
        return np.zeros(len(calendar.middles))
    if vegetation.cover is not None:
        return np.minimum(means(vegetation.cover), 1)
    if vegetation.leaf_area_index is None:
        raise refusal(f"{vegetation.name} needs a LEAF AREA INDEX or a COVER", vegetation.origin)
    return -np.expm1(-vegetation.extinction * means(vegetation.leaf_area_index))
