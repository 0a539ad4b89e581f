"""Turns each condition of a boundary or source into rules. A new kind is one function and one entry."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.errors import Fault, refusal
from flashpy.kernel.records import WATER, Action, Ground, Use
from flashpy.mesh.patches import boundary_patches, source_patches
from flashpy.model import surface_rules
from flashpy.model.limiters import add_floor
from flashpy.model.rule_set import KnownAmount, RuleSet, Window
from flashpy.spec.conditions import COEFFICIENTS, SURFACE_KINDS, Kind, Source

OUTWARD_KINDS = Kind.OUTFLOW, Kind.TOTAL_OUTFLOW
STIFFEST_CONVECTION = 1e7  # W/m2/K; it fixes the temperature, and more would drown the flow in round-off


def add_exchanges(rule_set: RuleSet) -> None:
    spec = rule_set.spec
    patches = boundary_patches(rule_set.mesh, spec.boundaries) + source_patches(rule_set.mesh, spec.sources)
    for exchange, patch in zip(spec.boundaries + spec.sources, patches, strict=True):
        for field, name in enumerate(each.name for each in rule_set.fields):
            conditions = [condition for condition in exchange.conditions if condition.kind.field == name]
            if field != WATER or not any(condition.kind in SURFACE_KINDS for condition in conditions):
                rule_set.term(field, exchange.name)
            start = 0.0
            for condition in conditions if name in spec.physics else []:
                until = math.inf if condition.until is None else condition.until
                BUILDERS[condition.kind](rule_set, Window(exchange, condition, patch, start, until))
                start = until
    _warn_of_disagreement(rule_set)


def _warn_of_disagreement(rule_set: RuleSet) -> None:
    fixed = [rule for rule in rule_set.rules if rule.record["action"] == Action.FIXED]
    for first, second in itertools.combinations(fixed, 2):
        start, end = (
            max(first.window.start, second.window.start),
            min(first.window.until, second.window.until),
        )
        if first.record["field"] != second.record["field"] or start >= end:
            continue
        shared, *rows = np.intersect1d(first.contacts["node"], second.contacts["node"], return_indices=True)
        values = [
            rule.contacts["value"][row] + rule_set.drives[rule.record["drive"]].series.at(start)
            for rule, row in zip((first, second), rows, strict=True)
        ]
        for node in shared[~np.isclose(values[0], values[1], 1e-6, 1e-9)][:1]:
            names = first.window.exchange.name, second.window.exchange.name
            message = (
                f"{names[0]} and {names[1]} fix different values where they meet, at "
                f"{rule_set.spec.frame.place(rule_set.mesh.points[node])}. That of {names[0]} holds there, "
                "and the flow between the two grows as the mesh is refined."
            )
            rule_set.warnings.append(Fault(message, second.window.condition.origin))


def _term(rule_set: RuleSet, window: Window) -> int:
    return rule_set.term(rule_set.row_of(window.condition.kind.field), window.exchange.name)


def _fixed(rule_set: RuleSet, window: Window) -> None:
    node = np.unique(window.patch.node[window.patch.within])
    value, series = rule_set.split(window.condition.value, rule_set.mesh.points[node], 0.0)
    if window.condition.kind == Kind.TOTAL_HEAD:
        value -= rule_set.mesh.elevation[node]
    if window.condition.kind.field == "water":
        _refuse_head_below_aquifer(rule_set, window, node, value + series.values.min())
    # The jump in a fixed node's storage must not become history, so two steps start afresh.
    drive = rule_set.drive(series, Use.LEVEL, window, restarts=2)
    rule_set.rule(Action.FIXED, window, _term(rule_set, window), node, value=value, drive=drive)


def _refuse_head_below_aquifer(rule_set: RuleSet, window: Window, node: Integers, lowest: Floats) -> None:
    curves = rule_set.layout.curves[rule_set.layout.nodes["curve"][node]]
    below = (curves["ground"] == Ground.UNCONFINED) & (lowest < curves["base"])
    if below.any():
        base = rule_set.spec.frame.length(curves["base"][below][0])
        raise refusal(
            f"this head is below the aquifer's base at {base}. Raise it, or lower BASE ELEVATION.",
            window.condition.origin,
        )


def _areas(rule_set: RuleSet, window: Window) -> Floats:
    """A fracture's end adds nothing to a boundary's area."""
    patch = window.patch
    in_matrix = patch.material < len(rule_set.spec.materials)
    return patch.weight * in_matrix if in_matrix.any() else patch.weight


def _flux(rule_set: RuleSet, window: Window) -> None:
    kind, patch = window.condition.kind, window.patch
    weight = _areas(rule_set, window)
    if kind.is_total:
        weight = weight / weight.sum()
    density, series = rule_set.split_mean(window, window.condition.value, 1.0)
    weight = weight * density * (-1 if kind in OUTWARD_KINDS else 1)
    term, drive = _term(rule_set, window), rule_set.drive(series, Use.RATE, window)
    rule = rule_set.rule(Action.FLUX, window, term, patch.node, weight=weight, drive=drive)
    extremes = np.outer([weight.min(), weight.max()], [series.values.min(), series.values.max()])
    if kind.field != "water" or extremes.min() >= 0:
        return
    floor = add_floor(rule_set, rule, usual=isinstance(window.exchange, Source))
    if floor is not None:
        name = window.exchange.name
        rule.record["term"] = floor.record["term"] = own_term = rule_set.new_term(WATER, name)
        rule_set.detail(f"{name} requested", KnownAmount(series, weight.sum(), window))
        rule_set.detail(f"{name} shortfall", KnownAmount(series, -weight.sum(), window), own_term)
    else:
        rule.record["unlimited"] = True


def _exchange(rule_set: RuleSet, window: Window) -> None:
    """A coefficient and a level, for the action of the kind's own name. A level of water is a total head."""
    condition, patch = window.condition, window.patch
    value, series = rule_set.split_mean(window, condition.value, 0.0)
    value -= rule_set.mesh.elevation[patch.node] * (condition.kind.field == "water")
    in_space, in_time = rule_set.split_mean(window, condition.coefficient, 1.0)
    weight = _areas(rule_set, window) * np.minimum(in_space, STIFFEST_CONVECTION)
    term, drive = _term(rule_set, window), rule_set.drive(series, Use.LEVEL, window)
    rule = rule_set.rule(Action[condition.kind.name], window, term, patch.node, value=value, drive=drive)
    in_time = replace(in_time, values=np.minimum(in_time.values, STIFFEST_CONVECTION))
    if np.ptp(in_time.values):
        rule.record["coefficient_drive"] = rule_set.drive(in_time, Use.LEVEL, window)
    else:
        weight *= in_time.values[0]
    rule.contacts["weight"] = weight


def _free_drainage(rule_set: RuleSet, window: Window) -> None:
    patch = window.patch
    weight = np.maximum(-patch.horizontal_weight, 0.0)
    if not weight.any():
        raise refusal(
            "FREE DRAINAGE needs a boundary that faces down, in a model with a z or depth axis. "
            "For water that leaves by a side, use SEEPAGE FACE.",
            window.condition.origin,
        )
    vertical = np.ones(len(rule_set.spec.materials) + len(rule_set.spec.geometry.fractures))
    for index, material in enumerate(rule_set.spec.materials):
        sine = math.sin(math.radians(material.anisotropy.angle))
        vertical[index] = sine**2 + material.anisotropy.ratio * (1 - sine**2)
    part, weight = rule_set.layout.part_of(patch.node, patch.material), weight * vertical[patch.material]
    rule_set.rule(Action.DRAIN, window, _term(rule_set, window), patch.node, part=part, weight=weight)


def _seepage_face(rule_set: RuleSet, window: Window) -> None:
    node = np.unique(window.patch.node[window.patch.within])
    ceiling = rule_set.layout.unknown_at(node, 0.0)
    rule_set.rule(Action.CEILING, window, _term(rule_set, window), node, value=ceiling)


BUILDERS: dict[Kind, Callable[[RuleSet, Window], None]] = {
    **{kind: _fixed for kind in Kind if kind.acts_at_nodes},
    **dict.fromkeys((Kind.INFLOW, Kind.OUTFLOW, Kind.RECHARGE, Kind.HEAT_INFLOW), _flux),
    **{kind: _flux for kind in Kind if kind.is_total},
    **dict.fromkeys(COEFFICIENTS, _exchange),
    Kind.FREE_DRAINAGE: _free_drainage,
    Kind.SEEPAGE_FACE: _seepage_face,
    Kind.RAIN: surface_rules.add_rain,
    Kind.WEATHER: surface_rules.add_weather,
}
