"""Allocates what a run changes, and saves and restores it."""

import math

import numpy as np

from flashpy.kernel import records
from flashpy.kernel.records import (
    FIELDS,
    HEAT,
    WATER,
    Balances,
    Control,
    Domain,
    Exchanges,
    Heat,
    Matrix,
    Status,
    System,
)
from flashpy.kernel.step_log import STEP
from flashpy.model.build import Model
from flashpy.model.layout import Pattern
from flashpy.model.schedule import drive_arrays

LOG_ROWS = 4096
WORK_VECTORS = 7
NEGLIGIBLE = 1e-4, 1.0  # water content, and J/m3


def allocate(model: Model) -> tuple[System, Heat | None]:
    spec, layout, rule_set = model.spec, model.layout, model.rule_set
    count = len(layout.nodes)
    unknowns = 1 if model.thermal is None else 2
    fields = len(FIELDS) if "oxygen" in spec.physics else unknowns
    domain = Domain(
        layout.nodes.copy(),
        layout.parts.copy(),
        layout.edges,
        layout.curves,
        layout.rows,
        np.zeros((unknowns, count), records.unknown_record(unknowns)),
        np.zeros((fields, len(layout.edges))),
    )
    rules, contacts = rule_set.arrays()
    drives, samples = drive_arrays(rule_set, spec.duration or 0.0)
    terms = np.zeros(
        (fields, max(rule_set.term_counts[:fields]) + len(spec.output.sections)), records.ACCOUNT
    )
    stresses = np.array(rule_set.stresses, records.STRESS)
    exchanges = Exchanges(
        rules, contacts, stresses, drives, samples, np.zeros(len(drives), records.ACCOUNT), terms
    )

    history, ledgers = np.zeros((fields, count), records.HISTORY), np.zeros(len(FIELDS), records.LEDGER)
    history["accepted"] = model.initial[:fields]
    ledgers["solved"] = [name in spec.physics for name in FIELDS]
    ledgers["budget_terms"] = rule_set.term_counts
    if model.freezes:
        # The ice's own compression, and the faintest frost, would otherwise set the steps.
        ledgers["negligible"][[WATER, HEAT]] = np.array(NEGLIGIBLE) * layout.parts["volume"].sum()
    balances = Balances(np.zeros((fields, count), records.ACCOUNT), history, ledgers, model.cuts)
    system = System(
        domain, exchanges, balances, _control(model, len(rules)), _matrix(layout.pattern, unknowns)
    )
    if model.thermal is None:
        return system, None

    thermal = model.thermal
    return system, Heat(
        thermal.fluid.copy(),
        thermal.materials,
        thermal.frozen_shares,
        thermal.conductivities,
        thermal.capacities,
        thermal.nodes.copy(),
        np.zeros(len(layout.parts), records.THERMAL_PART),
        thermal.conductances,
        np.zeros(count, records.OXYGEN_NODE),
        _matrix(layout.pattern, 1),
    )


def _control(model: Model, rules: int) -> Control:
    stepping, schedule = model.spec.stepping, model.schedule
    clock, settings = np.zeros(1, records.CLOCK), np.zeros(1, records.SETTINGS)
    clock["size"], clock["restarts"] = schedule.first_step, 2
    settings["steady"], settings["anchored"] = model.spec.duration is None, model.anchored
    settings["tridiagonal"] = len(model.mesh.axes) == 1
    settings["tolerance"], settings["maximum_iterations"] = (
        stepping.tolerance,
        min(stepping.maximum_iterations, 10**6),
    )
    settings["minimum_step"], settings["maximum_step"] = stepping.minimum_step, schedule.maximum_step
    settings["maximum_head_change"] = stepping.maximum_head_change or math.inf
    settings["implicitness"] = 1 / stepping.time_weight if stepping.time_weight else 0.0
    settings["coldest"], settings["warmest"] = model.temperature_bounds
    switches = np.zeros(LOG_ROWS + rules, records.SWITCH)
    return Control(clock, settings, schedule.marks, np.zeros(LOG_ROWS, STEP), switches)


def _matrix(pattern: Pattern, unknowns: int) -> Matrix:
    count = len(pattern.diagonal)
    shape = (len(pattern.columns), 4) if unknowns == 2 else (len(pattern.columns),)
    return Matrix(
        pattern.starts,
        pattern.columns,
        pattern.diagonal,
        np.zeros(shape),
        np.zeros(shape),
        np.zeros((WORK_VECTORS, unknowns * count)),
        np.zeros(count, np.uint32),
    )


def lasting(system: System, heat: Heat | None) -> dict[str, np.ndarray]:
    """Views of all that one step hands to the next. The names are part of the checkpoint format."""
    balances = "amount", "change", "rate"
    kept = {
        "clock": (system.control.clock, records.CLOCK.names),
        "unknowns": (system.domain.unknowns, ("lower", "upper")),
        "nodes": (system.domain.nodes, ("accepted_head", "highest_head")),
        "accounts": (system.balances.accounts, balances),
        "history": (system.balances.history, ("accepted", "previous", "initial_amount")),
        "ledgers": (
            system.balances.ledgers,
            ("crossed", "imbalance", "reach", "crossing", "driven", "noise"),
        ),
        "terms": (system.exchanges.terms, (*balances, "trial_rate")),
        "drives": (system.exchanges.drive_accounts, balances),
        "phases": (system.exchanges.rules, ("held", "driest", "wettest")),
    }
    if heat is not None:
        kept |= {
            "fluid": (heat.fluid, ("supercooled", "boiled", "coldest_pond", "deepest_cold_pond")),
            "thermal parts": (heat.parts, ("capacity", "settled_water", "offset")),
            "oxygen": (heat.oxygen, ("accepted_capacity",)),
        }
    return {f"{group}.{name}": array[name] for group, (array, names) in kept.items() for name in names or ()}


def restore(views: dict[str, np.ndarray], checkpoint: dict[str, np.ndarray], model: Model) -> None:
    """Raises KeyError or ValueError if the checkpoint does not fit."""
    if "ledgers.crossing" not in checkpoint:
        checkpoint = _from_format_1(views, checkpoint, model)
    for name, view in views.items():
        view[...] = checkpoint[name]


def _from_format_1(
    views: dict[str, np.ndarray], checkpoint: dict[str, np.ndarray], model: Model
) -> dict[str, np.ndarray]:
    """What it lacks keeps its initial value."""
    added = [
        "nodes.highest_head",
        "ledgers.crossing",
        "ledgers.driven",
        "ledgers.noise",
        "sections.kept_at_start",
    ]
    added += "fluid.coldest_pond", "fluid.deepest_cold_pond", "thermal parts.offset"
    migrated = {name: views[name].copy() for name in added if name in views} | checkpoint
    if checkpoint["clock.status"] == Status.STEADY and checkpoint["progress.report_due"]:
        # One more solve finds the flows that the balance error is judged against.
        migrated |= {"clock.status": np.array(Status.RUNNING), "progress.report_due": np.array(0)}
    if model.thermal:
        migrated["thermal parts.offset"][model.layout.nodes["first_part"]] = checkpoint[
            "thermal nodes.offset"
        ]
    return migrated
