"""Warnings that need the solution. They wait for the end of the run, to give the full size of the doubt."""

from collections.abc import Iterator

import numpy as np

from flashpy.arrays import Integers, among
from flashpy.constants import DAY
from flashpy.kernel.control import Status
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.records import HEAT, WATER, Action, Ground, Records, System
from flashpy.mesh.ground import ground_areas
from flashpy.model.build import Model
from flashpy.model.rule_set import Entry, Rule
from flashpy.model.values import varies_in_time
from flashpy.simulation.transport_cautions import (
    changed_amounts,
    endless_gain,
    smeared_fronts,
    still_arriving,
    widened_plumes,
)
from flashpy.spec.conditions import Boundary, Kind

DOUBTFUL_SUCTION = 1000.0  # m; an outflow that needs more is drawn by the mesh, not delivered by the soil
DOUBTFUL_FULL_SUCTION = 10.0  # m, in ground that cannot drain
DOUBTFUL_PRESSURE = 0.01  # m, on the ground surface
DOUBTFUL_RUNOFF = 0.2  # of the water that is put on
DOUBTFUL_SWING = 2.0  # K
DOUBTFUL_FROST = -1.0  # °C, in standing water
_FORCED_KINDS = Kind.INFLOW, Kind.OUTFLOW, Kind.TOTAL_INFLOW, Kind.TOTAL_OUTFLOW


def cautions(model: Model, system: System, heat: Heat | None) -> Iterator[str]:
    if strayed := system.control.clock["strayed"][0]:
        yield (
            f"the replay had to leave the recorded steps, and took {strayed:,} of its own, so a comparison "
            "also sees the change in steps. If the input has changed on purpose, make the baseline again."
        )
    yield from endless_gain(model, system)
    yield from still_arriving(model, system)
    yield from changed_amounts(model, system)
    if heat is not None and "heat" in model.spec.physics and model.spec.duration:
        yield from _insulated_base(model, heat)
    if "water" not in model.spec.physics:
        return
    yield from _eased_steady_state(model, system)
    yield from smeared_fronts(model, system)
    yield from widened_plumes(model, system)
    exchanges = system.exchanges
    for rule, record in zip(model.rule_set.ordered(), exchanges.rules, strict=True):
        kind = rule.window.condition.kind
        if record["action"] == Action.FLUX and kind in _FORCED_KINDS:
            yield from _forced_flow(model, rule, record)
        elif record["is_vapour"]:
            yield from _endless_evaporation(model, rule, record)
        elif kind is Kind.PRESSURE_HEAD:
            yield from _leaking_drain(model, rule, exchanges.contacts[record["first"] : record["end"]])
    yield from _wasted_irrigation(model, system)
    yield from _flooded_ground(model, system)
    yield from _undrained_ground(model, system)
    if heat is not None and "heat" in model.spec.physics and heat.fluid["coldest_pond"][0] < DOUBTFUL_FROST:
        yield cold_pond(model, heat.fluid["deepest_cold_pond"][0], heat.fluid["coldest_pond"][0])


def _insulated_base(model: Model, heat: Heat) -> Iterator[str]:
    """Real ground goes on below, and gives and takes heat."""
    elevation, nodes = model.mesh.elevation, heat.nodes
    base = np.flatnonzero(elevation <= elevation.min() + model.mesh.tolerance)
    set_there = (rule.contacts["node"] for rule in model.rule_set.rules if rule.record["field"] == HEAT)
    if not np.ptp(elevation) or any(np.isin(base, each).sum() > len(base) / 2 for each in set_there):
        return
    swings, frame = nodes["highest"] - nodes["lowest"], model.spec.frame
    is_outdoors = any(
        each.weather or any(own.kind.field == "heat" and varies_in_time(own.value) for own in each.conditions)
        for each in model.spec.boundaries
    )
    if model.freezes and (nodes["lowest"][base] < -0.01).any() and (model.initial[HEAT, base] > 0).all():
        finding = "frost reaches"
    elif is_outdoors and (model.spec.duration or 0) >= 90 * DAY and swings[base].max() > DOUBTFUL_SWING:
        finding = f"the temperature ranges over {swings[base].max():.3g} K at"
    else:
        return
    yield (
        f"{finding} the base, {frame.length(np.ptp(elevation))} down, which is insulated. Real ground gives "
        "and takes heat there. Go deeper, to 10 m at least, or give the base a TEMPERATURE; if it is meant, "
        "write HEAT INFLOW 0 W/m2."
    )


def _eased_steady_state(model: Model, system: System) -> Iterator[str]:
    clock, guarded = system.control.clock[0], np.flatnonzero(system.domain.nodes["guarded"])
    if clock["status"] != Status.STEADY:
        return
    if clock["wetting"]:
        yield (
            f"the steady state was found with {clock['wetting']:.0e} of its saturated conductivity added to "
            "each soil. Where a soil is so dry that it conducts less, its suction is too low; flows that are "
            "larger hold. To follow the drying, SOLVE FOR a time."
        )
    if count := _negative_conductances_at(model, guarded):
        yield (
            f"the steady state was found without {count} negative conductances, within "
            f"{model.spec.frame.extent(model.mesh.points[guarded])}, so the flow there is too high across "
            "the bedding or the skew. Check it with flashpy refine."
        )


def _negative_conductances_at(model: Model, nodes: Integers) -> int:
    edges = model.layout.edges[model.layout.edges["conductance"] < 0]
    return int(np.count_nonzero(np.isin(edges["near_node"], nodes) | np.isin(edges["far_node"], nodes)))


def cold_pond(model: Model, depth: float, temperature: float) -> str:
    return (
        f"a pond of up to {model.spec.frame.length(depth)} stays liquid at down to {temperature:.3g} °C, "
        "since ice on the surface is not modelled: it gives off no latent heat, and can still soak in. "
        "With PONDING LIMIT 0 it runs off."
    )


def _forced_flow(model: Model, rule: Rule, record: Records) -> Iterator[str]:
    window, spec = rule.window, model.spec
    if (model.layout.ground_at(rule.contacts["node"]) != Ground.SOIL).any():
        return
    if record["unlimited"] and record["driest"] < -DOUBTFUL_SUCTION:
        yield (
            f"the outflow of {window.exchange.name} has drawn the head to "
            f"{spec.frame.length(record['driest'])}. That is more than the soil can deliver, "
            "so the result depends on the mesh. Give it a DRIEST PRESSURE HEAD."
        )
    faces_up = isinstance(window.exchange, Boundary) and ground_areas(model.mesh)[window.patch.node].all()
    if faces_up and record["wettest"] > DOUBTFUL_PRESSURE:
        yield (
            f"the inflow of {window.exchange.name} is forced in under a pressure head of "
            f"{spec.frame.length(record['wettest'])}. If the excess should run off, use RAIN."
        )


def _endless_evaporation(model: Model, rule: Rule, record: Records) -> Iterator[str]:
    is_full = (model.layout.ground_at(rule.contacts["node"]) == Ground.SATURATED).all()
    if is_full and record["driest"] < -DOUBTFUL_FULL_SUCTION:
        yield (
            f"evaporation at {rule.window.exchange.name} has drawn the head to "
            f"{model.spec.frame.length(record['driest'])}, since MODEL saturated never dries. Give the "
            "material a retention curve."
        )


def _leaking_drain(model: Model, rule: Rule, contacts: Records) -> Iterator[str]:
    """Zero pressure on a face or a pipe is often meant as an outlet, but it also feeds dry soil."""
    window, flows = rule.window, contacts["passed"][:, WATER]
    is_level = abs(window.patch.horizontal_weight.sum()) > 0.7 * window.patch.weight.sum()
    entering, leaving = flows[flows > 0].sum(), -flows[flows < 0].sum()
    is_upright = not is_level and np.ptp(model.mesh.elevation[contacts["node"]]) > 0
    if window.condition.value == 0 and is_upright and entering > 0.02 * leaving > 0:
        yield (
            f"the PRESSURE HEAD 0 of {window.exchange.name} lets in "
            f"{model.spec.frame.water_rate(entering)} while it lets out "
            f"{model.spec.frame.water_rate(leaving)}. If it is open to the air, write SEEPAGE FACE."
        )


def _wasted_irrigation(model: Model, system: System) -> Iterator[str]:
    budget, amounts = model.rule_set.budgets[WATER], system.exchanges.terms["amount"][WATER]
    for name in (each.name for each in model.spec.boundaries if Kind.IRRIGATE in each.kinds):
        applied, fallen, shed = (
            abs(amounts[budget.get(f"{name} {term}", Entry()).terms].sum())
            for term in ("irrigation", "precipitation", "runoff")
        )
        if shed - DOUBTFUL_RUNOFF * fallen > DOUBTFUL_RUNOFF * applied > 0:
            yield (
                f"the IRRIGATE of {name} applies {model.spec.frame.water(applied)}, and "
                f"{model.spec.frame.water(shed)} runs off. It starts again until the water reaches its "
                "probe, so put that higher, or give a longer time after OVER; and check that the head after "
                "BELOW is negative."
            )


def _flooded_ground(model: Model, system: System) -> Iterator[str]:
    """Ground with no boundary is sealed, whatever the pressure under it."""
    spec, nodes = model.spec, system.domain.nodes
    ground = np.flatnonzero(ground_areas(model.mesh))
    for window in model.rule_set.windows:
        if isinstance(window.exchange, Boundary) and window.condition.kind.field == "water":
            ground = ground[~among(ground, window.patch.node)]
    ground = ground[model.layout.ground_at(ground) == Ground.SOIL]
    start = np.maximum(model.initial[WATER, ground], 0) * (spec.duration is not None)
    rise = nodes["highest_head"][ground] - start
    if model.freezes:  # full frozen ground takes up the pressure of its ice
        rise *= bool(spec.sources)
    if len(ground) and rise.max() > 5 * DOUBTFUL_PRESSURE:
        node = ground[rise.argmax()]
        yield (
            f"the pressure head at the ground reaches {spec.frame.length(nodes['highest_head'][node])}, "
            f"at {spec.frame.place(model.mesh.points[node])}, since a side with no boundary is sealed. "
            "Give the ground a SEEPAGE FACE or RAIN so that water can come out, or INFLOW 0 if it is sealed."
        )


def _undrained_ground(model: Model, system: System) -> Iterator[str]:
    spec, heads = model.spec, system.domain.nodes["accepted_head"]
    has_face = any(
        window.condition.kind in (Kind.SEEPAGE_FACE, Kind.DRAIN) for window in model.rule_set.windows
    )
    drained = heads < -0.05 * np.ptp(model.mesh.elevation) - DOUBTFUL_PRESSURE
    if has_face and drained.any() and (model.layout.curves["ground"] == Ground.SATURATED).all():
        share = model.layout.nodes["volume"][drained].sum() / model.layout.nodes["volume"].sum()
        yield (
            f"{share:.0%} of the model is under suction, of up to {spec.frame.length(-heads.min())}, but "
            "MODEL saturated goes on conducting there, so the flow is too high. For a free water table, give "
            "the materials a retention curve."
        )
