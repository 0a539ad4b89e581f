"""Rain and weather boundaries. They act on the horizontal projection of the ground."""

import math

import numpy as np

from flashpy import wording
from flashpy.arrays import Floats, Integers
from flashpy.constants import OVEN_DRY_SUCTION
from flashpy.errors import Fault, refusal
from flashpy.model.initial import stored_snow
from flashpy.model.layout import HEAT, WATER, Action, Use
from flashpy.model.limiters import add_floor, add_runoff
from flashpy.model.plan import Pack, Plan, Tally, Window
from flashpy.series import Series
from flashpy.spec.conditions import Boundary, Kind
from flashpy.spec.weather import Feddes, Vegetation
from flashpy.surface.types import Energy, Roots, SurfaceForcing

FINE_SURFACE = 0.0025  # m; evaporation is about 0.4 % too high for each millimetre of the top element


def _ground(plan: Plan, window: Window) -> tuple[Boundary, Floats]:
    """The boundary, and the area that each row of its patch shows to the sky."""
    patch, boundary = window.patch, window.exchange
    assert isinstance(boundary, Boundary)
    area = np.maximum(patch.horizontal_weight, 0.0) * (patch.material < len(plan.spec.materials))
    if not area.any():
        raise refusal(
            f"{window.condition.kind.keyword} needs a boundary that faces up, "
            "in a model with a z or depth axis. Put it ON top, or use INFLOW.",
            window.condition.origin,
        )
    return boundary, area


def _by_node(window: Window, values: Floats) -> tuple[Integers, Floats]:
    node, row = np.unique(window.patch.node, return_inverse=True)
    return node, np.bincount(row, values).astype(float)


def add_rain(plan: Plan, window: Window) -> None:
    boundary, area = _ground(plan, window)
    density, series = plan.split_mean(window, window.condition.value, 1.0)
    term, drive = plan.term(WATER, f"{boundary.name} precipitation"), plan.drive(series, Use.RATE, window)
    plan.phase(Action.FLUX, window, term, window.patch.node, weight=area * density, drive=drive)
    add_runoff(plan, window, boundary, plan.term(WATER, f"{boundary.name} runoff"), *_by_node(window, area))


def add_weather(plan: Plan, window: Window) -> None:
    from flashpy.surface.forcing import surface_forcing

    boundary, row_area = _ground(plan, window)
    node, area = _by_node(window, row_area)
    name, total = boundary.name, area.sum()
    forcing = surface_forcing(boundary, plan.spec, stored_snow(plan.spec, plan.mesh, node, area))
    plan.forcings.append((window, forcing))
    plan.notes.extend(forcing.notes)

    # The budget shows the record's own precipitation. The kernel's term is what reached the ground.
    supply = plan.term(WATER, f"{name} precipitation")
    if forcing.snow.values.any() or forcing.snow_evaporation.values.any():
        precipitation = plan.budgets[WATER][f"{name} precipitation"]
        precipitation.tallies += [
            Tally(forcing.precipitation, total, window),
            Tally(forcing.supply, -total, window),
        ]
        plan.packs.append(Pack(Tally(forcing.snow, total, window, integrated=False), node, area))
        plan.detail(f"{name} snow", plan.packs[-1].water)
    rain = plan.phase(
        Action.FLUX, window, supply, node, weight=area, drive=plan.drive(forcing.supply, Use.RATE, window)
    )
    add_runoff(plan, window, boundary, plan.term(WATER, f"{name} runoff"), node, area)
    _add_evaporation(plan, window, forcing, node, area)
    if forcing.roots and boundary.vegetation:
        _add_roots(plan, window, boundary, boundary.vegetation, forcing.roots, total)
    if forcing.energy:
        _add_energy(plan, window, forcing.energy, node, area)
        if boundary.inflow_temperature is None:
            rain.record["temperature_drive"] = plan.drive(forcing.energy.water_temperature, Use.LEVEL, window)
    elif "heat" in plan.spec.physics and not any(each.kind.field == "heat" for each in boundary.conditions):
        message = (
            f"the weather of {name} has no air temperature, so the ground there is insulated. "
            "Add temperature columns to the record, or give the boundary a TEMPERATURE."
        )
        plan.warnings.append(Fault(message, boundary.origin))


def _add_evaporation(
    plan: Plan, window: Window, forcing: SurfaceForcing, node: Integers, area: Floats
) -> None:
    name, total = window.exchange.name, area.sum()
    term, drive = plan.term(WATER, f"{name} evaporation"), plan.drive(forcing.soil_demand, Use.RATE, window)
    if forcing.drying:
        plan.drive(forcing.drying.air, Use.LEVEL, window)
        plan.drive(forcing.drying.radiation, Use.LEVEL, window)
    action = Action.DRYING if forcing.drying else Action.FLUX
    # Latent heat taken from a surface that nothing warms would cool it without limit.
    heating = [condition for condition in window.exchange.conditions if condition.kind.field == "heat"]
    warmed = forcing.energy is not None or (
        bool(heating)
        and all(condition.kind in (Kind.TEMPERATURE, Kind.CONVECTION) for condition in heating)
        and (heating[-1].until or math.inf) >= min(window.until, plan.spec.duration or 0.0)
    )
    phase = plan.phase(action, window, term, node, weight=-area, drive=drive, evaporates=warmed)
    add_floor(plan, phase, usual=forcing.drying is None)

    from_snow = Tally(forcing.snow_evaporation, -total, window)
    plan.budgets[WATER][f"{name} evaporation"].tallies.append(from_snow)
    for tally in from_snow, Tally(forcing.soil_demand, -total, window):
        plan.detail(f"{name} potential evaporation", tally)
    if forcing.soil_demand.values.any():
        _warn_of_coarse_surface(plan, window)


def _warn_of_coarse_surface(plan: Plan, window: Window) -> None:
    from flashpy.mesh.ground import surface_spacing

    spec, spacing = plan.spec, float(np.max(surface_spacing(plan.mesh, window.patch)))
    if spacing > FINE_SURFACE:
        message = (
            f"the mesh under weather boundary {window.exchange.name} is coarse "
            f"({wording.length(spec, spacing)}), so evaporation will be too high. "
            f"Grade it to about {wording.length(spec, 0.001)} at the surface, "
            "or measure the error with flashpy refine."
        )
        plan.warnings.append(Fault(message, window.exchange.origin))


def _add_roots(
    plan: Plan, window: Window, boundary: Boundary, vegetation: Vegetation, roots: Roots, area: float
) -> None:
    from flashpy.mesh.ground import root_zone

    zone = root_zone(plan.mesh, plan.spec, boundary)
    reached = (zone.top < roots.depth.values.max()) | (zone.top == zone.top.min())
    if roots.depth.values.max() > zone.bottom.max() * (1 + 1e-9):
        message = (
            f"the roots of {vegetation.name} reach below the model, so all their uptake is put within it."
        )
        plan.warnings.append(Fault(message, vegetation.origin))
    first_stress = len(plan.stresses)
    level = _add_stress(plan, vegetation, roots.daily_demand)
    drive = plan.drive(roots.demand, Use.RATE, window)
    plan.drive(roots.depth, Use.LEVEL, window)
    plan.drive(level, Use.LEVEL, window)
    plan.phase(
        Action.ROOTS,
        window,
        plan.term(WATER, f"{boundary.name} transpiration"),
        zone.node[reached],
        drive=drive,
        top=zone.top[reached],
        bottom=zone.bottom[reached],
        spread=(zone.volume / np.maximum(zone.bottom - zone.top, 1e-300))[reached],
        area=area,
        taper=vegetation.root_distribution == "triangular",
        first_stress=first_stress,
        end_stress=len(plan.stresses),
    )
    plan.detail(f"{boundary.name} potential transpiration", Tally(roots.demand, -area, window))


def _add_stress(plan: Plan, vegetation: Vegetation, demand: Series) -> Series:
    """Adds the points of the moisture limit, and returns the level of demand, from 0 (low) to 1 (high)."""
    limit = vegetation.moisture_limit
    if not isinstance(limit, Feddes):
        points = zip(limit.curve.arguments[::-1], limit.curve.values[::-1], strict=True)
        plan.stresses += [(-suction, -suction, factor) for suction, factor in points]
        return Series.constant(0.0)
    wilting = max(
        limit.wilting_head, min(-OVEN_DRY_SUCTION, 2 * limit.low_demand_head, 2 * limit.high_demand_head)
    )
    plan.stresses += [
        (wilting, wilting, 0.0),
        (limit.low_demand_head, limit.high_demand_head, 1.0),
        (limit.optimal_head, limit.optimal_head, 1.0),
        (limit.wettest_head, limit.wettest_head, 0.0),
    ]
    return Series(
        demand.times, np.interp(demand.values, [limit.low_demand, limit.high_demand], [0, 1]), demand.shape
    )


def _add_energy(plan: Plan, window: Window, energy: Energy, node: Integers, area: Floats) -> None:
    drive = plan.drive(energy.radiation, Use.RATE, window)
    for series in energy.emission, energy.transfer, energy.temperature:
        plan.drive(series, Use.LEVEL, window)
    term = plan.term(HEAT, window.exchange.name)
    plan.phase(Action.ENERGY, window, term, node, field=HEAT, weight=area, drive=drive)
