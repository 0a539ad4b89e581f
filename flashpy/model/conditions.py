"""Turns each condition of a boundary or source into phases. A new kind is one function and one entry."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flashpy import wording
from flashpy.arrays import Floats, Integers
from flashpy.errors import Fault, refusal
from flashpy.mesh.patches import boundary_patches, source_patches
from flashpy.model import weather
from flashpy.model.layout import FIELDS, OXYGEN, WATER, Action, Ground, Use
from flashpy.model.limiters import add_floor
from flashpy.model.plan import Plan, Tally, Window
from flashpy.spec.conditions import SURFACE_KINDS, Kind, Source

OUTWARD_KINDS = Kind.OUTFLOW, Kind.TOTAL_OUTFLOW
STIFFEST_CONVECTION = (
    1e7  # W/m2/K; it already fixes the temperature, and more would drown the flow in round-off
)


def add_exchanges(plan: Plan) -> None:
    spec = plan.spec
    patches = boundary_patches(plan.mesh, spec) + source_patches(plan.mesh, spec)
    for exchange, patch in zip(spec.boundaries + spec.sources, patches, strict=True):
        for field, name in enumerate(FIELDS):
            conditions = [condition for condition in exchange.conditions if condition.kind.field == name]
            if field != WATER or not any(condition.kind in SURFACE_KINDS for condition in conditions):
                plan.term(field, exchange.name)
            start = 0.0
            for condition in conditions if name in spec.physics else []:
                until = math.inf if condition.until is None else condition.until
                BUILDERS[condition.kind](plan, Window(exchange, condition, patch, start, until))
                start = until
    _warn_of_disagreement(plan)
    plan.new_term(OXYGEN, "oxygen consumption")
    plan.new_term(OXYGEN, "air exchange")


def _warn_of_disagreement(plan: Plan) -> None:
    fixed = [phase for phase in plan.phases if phase.record["action"] == Action.FIXED]
    for first, second in itertools.combinations(fixed, 2):
        start = max(first.window.start, second.window.start)
        if first.record["field"] != second.record["field"] or start >= min(
            first.window.until, second.window.until
        ):
            continue
        shared, *rows = np.intersect1d(first.contacts["node"], second.contacts["node"], return_indices=True)
        values = [
            phase.contacts["value"][row] + plan.drives[phase.record["drive"]].series.at(start)
            for phase, row in zip((first, second), rows, strict=True)
        ]
        for node in shared[~np.isclose(values[0], values[1], 1e-6, 1e-9)][:1]:
            names = first.window.exchange.name, second.window.exchange.name
            message = (
                f"{names[0]} and {names[1]} fix different values where they meet, at "
                f"{wording.place(plan.spec, plan.mesh.points[node])}. That of {names[0]} holds there, "
                "and the flow between the two grows as the mesh is refined."
            )
            plan.warnings.append(Fault(message, second.window.condition.origin))


def _term(plan: Plan, window: Window) -> int:
    return plan.term(FIELDS.index(window.condition.kind.field), window.exchange.name)


def _fixed(plan: Plan, window: Window) -> None:
    node = np.unique(window.patch.node[window.patch.within])
    value, series = plan.split(window.condition.value, plan.mesh.points[node], 0.0)
    if window.condition.kind == Kind.TOTAL_HEAD:
        value -= plan.mesh.elevation[node]
    if window.condition.kind.field == "water":
        _refuse_head_below_aquifer(plan, window, node, value + series.values.min())
    # The jump in a fixed node's storage must not become history, so two steps start afresh.
    drive = plan.drive(series, Use.LEVEL, window, restarts=2)
    plan.phase(Action.FIXED, window, _term(plan, window), node, value=value, drive=drive)


def _refuse_head_below_aquifer(plan: Plan, window: Window, node: Integers, lowest: Floats) -> None:
    curves = plan.fabric.curves[plan.fabric.nodes["curve"][node]]
    below = (curves["ground"] == Ground.UNCONFINED) & (lowest < curves["base"])
    if below.any():
        base = wording.length(plan.spec, curves["base"][below][0])
        raise refusal(
            f"this head is below the aquifer's base at {base}. Raise it, or lower BASE ELEVATION.",
            window.condition.origin,
        )


def _areas(plan: Plan, window: Window) -> Floats:
    """A fracture's end adds nothing to a boundary's area."""
    patch = window.patch
    in_matrix = patch.material < len(plan.spec.materials)
    return patch.weight * in_matrix if in_matrix.any() else patch.weight


def _flux(plan: Plan, window: Window) -> None:
    kind, patch = window.condition.kind, window.patch
    weight = _areas(plan, window)
    if kind.is_total:
        weight = weight / weight.sum()
    density, series = plan.split_mean(window, window.condition.value, 1.0)
    weight = weight * density * (-1 if kind in OUTWARD_KINDS else 1)
    term = _term(plan, window)
    phase = plan.phase(
        Action.FLUX, window, term, patch.node, weight=weight, drive=plan.drive(series, Use.RATE, window)
    )
    extremes = np.outer([weight.min(), weight.max()], [series.values.min(), series.values.max()])
    if kind.field != "water" or extremes.min() >= 0:
        return
    floor = add_floor(plan, phase, usual=isinstance(window.exchange, Source))
    if floor is not None:
        name = window.exchange.name
        phase.record["term"] = floor.record["term"] = own_term = plan.new_term(WATER, name)
        plan.detail(f"{name} requested", Tally(series, weight.sum(), window))
        plan.detail(f"{name} shortfall", Tally(series, -weight.sum(), window), own_term)
    else:
        phase.record["unlimited"] = True


def _convection(plan: Plan, window: Window) -> None:
    condition, patch = window.condition, window.patch
    value, series = plan.split_mean(window, condition.value, 0.0)
    in_space, in_time = plan.split_mean(window, condition.coefficient, 1.0)
    weight = _areas(plan, window) * np.minimum(in_space, STIFFEST_CONVECTION)
    drive = plan.drive(series, Use.LEVEL, window)
    phase = plan.phase(Action.CONVECTION, window, _term(plan, window), patch.node, value=value, drive=drive)
    in_time = replace(in_time, values=np.minimum(in_time.values, STIFFEST_CONVECTION))
    if np.ptp(in_time.values):
        phase.record["coefficient_drive"] = plan.drive(in_time, Use.LEVEL, window)
    else:
        weight *= in_time.values[0]
    phase.contacts["weight"] = weight


def _free_drainage(plan: Plan, window: Window) -> None:
    patch = window.patch
    weight = np.maximum(-patch.horizontal_weight, 0.0)
    if not weight.any():
        raise refusal(
            "FREE DRAINAGE needs a boundary that faces down, in a model with a z or depth axis. "
            "For water that leaves by a side, use SEEPAGE FACE.",
            window.condition.origin,
        )
    vertical = np.ones(len(plan.spec.materials) + len(plan.spec.geometry.fractures))
    for index, material in enumerate(plan.spec.materials):
        sine = math.sin(math.radians(material.anisotropy.angle))
        vertical[index] = sine**2 + material.anisotropy.ratio * (1 - sine**2)
    part = plan.fabric.part_of(patch.node, patch.material)
    plan.phase(
        Action.DRAIN,
        window,
        _term(plan, window),
        patch.node,
        part=part,
        weight=weight * vertical[patch.material],
    )


def _seepage_face(plan: Plan, window: Window) -> None:
    node = np.unique(window.patch.node[window.patch.within])
    plan.phase(Action.CEILING, window, _term(plan, window), node, value=plan.fabric.unknown_at(node, 0.0))


BUILDERS: dict[Kind, Callable[[Plan, Window], None]] = {
    **dict.fromkeys((Kind.PRESSURE_HEAD, Kind.TOTAL_HEAD, Kind.TEMPERATURE, Kind.OXYGEN), _fixed),
    **dict.fromkeys((Kind.INFLOW, Kind.OUTFLOW, Kind.RECHARGE, Kind.HEAT_INFLOW), _flux),
    **{kind: _flux for kind in Kind if kind.is_total},
    Kind.CONVECTION: _convection,
    Kind.FREE_DRAINAGE: _free_drainage,
    Kind.SEEPAGE_FACE: _seepage_face,
    Kind.RAIN: weather.add_rain,
    Kind.WEATHER: weather.add_weather,
}
