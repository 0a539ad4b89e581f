"""Rain and weather boundaries. They act on the horizontal projection of the ground."""

import math
from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.constants import OVEN_DRY_SUCTION
from flashpy.errors import Fault, refusal
from flashpy.kernel.records import HEAT, WATER, Action, Use
from flashpy.model.initial import stored_snow
from flashpy.model.limiters import add_floor, add_runoff
from flashpy.model.rule_set import KnownAmount, Pack, RuleSet, Window
from flashpy.spec.conditions import Boundary, Kind
from flashpy.spec.weather import Feddes, Vegetation
from flashpy.surface.forcing_terms import Energy, Roots, SurfaceForcing
from flashpy.surface.series import Series

FINE_SURFACE = 0.005  # m; evaporation is up to 1 % too high for each centimetre of the top element


def _ground(rule_set: RuleSet, window: Window) -> tuple[Boundary, Floats]:
    """The boundary, and the area that each row of its patch shows to the sky."""
    patch, boundary = window.patch, window.exchange
    assert isinstance(boundary, Boundary)
    area = np.maximum(patch.horizontal_weight, 0.0) * (patch.material < len(rule_set.spec.materials))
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


def add_rain(rule_set: RuleSet, window: Window) -> None:
    boundary, area = _ground(rule_set, window)
    density, series = rule_set.split_mean(window, window.condition.value, 1.0)
    term = rule_set.term(WATER, f"{boundary.name} precipitation")
    drive = rule_set.drive(series, Use.RATE, window)
    rule_set.rule(Action.FLUX, window, term, window.patch.node, weight=area * density, drive=drive)
    add_runoff(rule_set, window, boundary, *_by_node(window, area))


def add_weather(rule_set: RuleSet, window: Window) -> None:
    from flashpy.surface.forcing import surface_forcing

    boundary, row_area = _ground(rule_set, window)
    node, area = _by_node(window, row_area)
    name, total = boundary.name, area.sum()
    snow = stored_snow(rule_set.spec, rule_set.mesh, node, area)
    forcing = surface_forcing(boundary, rule_set.spec.period, rule_set.spec.physics, snow)
    rule_set.forcings.append((window, forcing))
    rule_set.notes.extend(forcing.notes)

    # The budget shows the record's own precipitation. The kernel's term is what reached the ground.
    supply = rule_set.term(WATER, f"{name} precipitation")
    if forcing.snow.values.any() or forcing.snow_evaporation.values.any():
        precipitation = rule_set.budgets[WATER][f"{name} precipitation"]
        precipitation.amounts += [
            KnownAmount(forcing.precipitation, total, window),
            KnownAmount(forcing.supply, -total, window),
        ]
        rule_set.packs.append(Pack(KnownAmount(forcing.snow, total, window, integrated=False), node, area))
        rule_set.detail(f"{name} snow", rule_set.packs[-1].water)
    drive = rule_set.drive(forcing.supply, Use.RATE, window)
    rain = rule_set.rule(Action.FLUX, window, supply, node, weight=area, drive=drive)
    add_runoff(rule_set, window, boundary, node, area)
    _add_evaporation(rule_set, window, forcing, node, area)
    if forcing.roots and boundary.vegetation:
        _add_roots(rule_set, window, boundary, boundary.vegetation, forcing.roots, total)
    if forcing.energy:
        _add_energy(rule_set, window, forcing.energy, node, area)
        if boundary.inflow_temperature is None:
            drive = rule_set.drive(forcing.energy.water_temperature, Use.LEVEL, window)
            rain.record["inflow_temperature_drive"] = drive
    elif "heat" in rule_set.spec.physics and "heat" not in (each.kind.field for each in boundary.conditions):
        message = (
            f"the weather of {name} has no air temperature, so the ground there is insulated. "
            "Add temperature columns to the record, or give the boundary a TEMPERATURE."
        )
        rule_set.warnings.append(Fault(message, boundary.origin))


def _add_evaporation(
    rule_set: RuleSet, window: Window, forcing: SurfaceForcing, node: Integers, area: Floats
) -> None:
    name, total = window.exchange.name, area.sum()
    term = rule_set.term(WATER, f"{name} evaporation")
    drives = {"drive": rule_set.drive(forcing.soil_demand, Use.RATE, window)}
    if drying := forcing.drying:
        drives["air_term_drive"] = rule_set.drive(drying.air, Use.LEVEL, window)
        drives["radiation_term_drive"] = rule_set.drive(drying.radiation, Use.LEVEL, window)
    action = Action.DRYING if forcing.drying else Action.FLUX
    # Latent heat taken from a surface that nothing warms would cool it without limit.
    heating = [condition for condition in window.exchange.conditions if condition.kind.field == "heat"]
    warmed = forcing.energy is not None or (
        bool(heating)
        and all(condition.kind in (Kind.TEMPERATURE, Kind.CONVECTION) for condition in heating)
        and (heating[-1].until or math.inf) >= min(window.until, rule_set.spec.duration or 0.0)
    )
    rule = rule_set.rule(action, window, term, node, None, weight=-area, **drives)
    rule.record["is_vapour"], rule.record["takes_latent_heat"] = True, warmed
    add_floor(rule_set, rule, usual=forcing.drying is None)

    from_snow = KnownAmount(forcing.snow_evaporation, -total, window)
    rule_set.budgets[WATER][f"{name} evaporation"].amounts.append(from_snow)
    for amount in from_snow, KnownAmount(forcing.soil_demand, -total, window):
        rule_set.detail(f"{name} potential evaporation", amount)
    if forcing.soil_demand.values.any():
        _warn_of_coarse_surface(rule_set, window)


def _warn_of_coarse_surface(rule_set: RuleSet, window: Window) -> None:
    from flashpy.mesh.ground import surface_spacing

    spec, spacing = rule_set.spec, float(np.max(surface_spacing(rule_set.mesh, window.patch)))
    if spacing > FINE_SURFACE:
        message = (
            f"the mesh under weather boundary {window.exchange.name} is coarse "
            f"({spec.frame.length(spacing)}), so evaporation will be too high. "
            f"Leave out the count of ELEMENTS, grade it to about {spec.frame.length(0.001)} at the surface, "
            "or measure the error with flashpy refine."
        )
        rule_set.warnings.append(Fault(message, window.exchange.origin))


def _add_roots(
    rule_set: RuleSet, window: Window, boundary: Boundary, vegetation: Vegetation, roots: Roots, area: float
) -> None:
    from flashpy.mesh.ground import root_zone

    zone = root_zone(rule_set.mesh, boundary)
    reached = (zone.top < roots.depth.values.max()) | (zone.top == zone.top.min())
    if roots.depth.values.max() > zone.bottom.max() * (1 + 1e-9):
        message = (
            f"the roots of {vegetation.name} reach below the model, so all their uptake is put within it."
        )
        rule_set.warnings.append(Fault(message, vegetation.origin))
    first_stress = len(rule_set.stresses)
    level = _add_stress(rule_set, vegetation, roots.daily_demand)
    rule_set.rule(
        Action.ROOTS,
        window,
        rule_set.term(WATER, f"{boundary.name} transpiration"),
        zone.node[reached],
        drive=rule_set.drive(roots.demand, Use.RATE, window),
        root_depth_drive=rule_set.drive(roots.depth, Use.LEVEL, window),
        demand_level_drive=rule_set.drive(level, Use.LEVEL, window),
        top=zone.top[reached],
        bottom=zone.bottom[reached],
        weight=(zone.volume / np.maximum(zone.bottom - zone.top, 1e-300))[reached],
        area=area,
        taper=vegetation.root_distribution == "triangular",
        first_stress=first_stress,
        end_stress=len(rule_set.stresses),
    )
    rule_set.detail(f"{boundary.name} potential transpiration", KnownAmount(roots.demand, -area, window))


def _add_stress(rule_set: RuleSet, vegetation: Vegetation, demand: Series) -> Series:
    """Adds the points of the moisture limit, and returns the level of demand, from 0 (low) to 1 (high)."""
    limit = vegetation.moisture_limit
    if not isinstance(limit, Feddes):
        points = zip(limit.curve.arguments[::-1], limit.curve.values[::-1], strict=True)
        rule_set.stresses += [(-suction, -suction, factor) for suction, factor in points]
        return Series.constant(0.0)
    driest = min(-OVEN_DRY_SUCTION, 2 * limit.low_demand_head, 2 * limit.high_demand_head)
    wilting = max(limit.wilting_head, driest)
    rule_set.stresses += [
        (wilting, wilting, 0.0),
        (limit.low_demand_head, limit.high_demand_head, 1.0),
        (limit.optimal_head, limit.optimal_head, 1.0),
        (limit.wettest_head, limit.wettest_head, 0.0),
    ]
    return replace(demand, values=np.interp(demand.values, [limit.low_demand, limit.high_demand], [0, 1]))


def _add_energy(rule_set: RuleSet, window: Window, energy: Energy, node: Integers, area: Floats) -> None:
    rule_set.rule(
        Action.ENERGY,
        window,
        rule_set.term(HEAT, window.exchange.name),
        node,
        field=HEAT,
        weight=area,
        drive=rule_set.drive(energy.radiation, Use.RATE, window),
        emission_drive=rule_set.drive(energy.emission, Use.LEVEL, window),
        coefficient_drive=rule_set.drive(energy.transfer, Use.LEVEL, window),
        air_temperature_drive=rule_set.drive(energy.temperature, Use.LEVEL, window),
    )
