"""Allocates what a run changes, and saves and restores it."""

import math

import numpy as np

from flashpy.model import layout
from flashpy.model.build import Model
from flashpy.model.domain import Pattern
from flashpy.model.layout import (
    FIELDS,
    HEAT,
    WATER,
    Books,
    Control,
    Domain,
    Exchanges,
    Heat,
    Matrix,
    Status,
    System,
)
from flashpy.model.schedule import drive_arrays
from flashpy.reports import STEP

LOG_ROWS = 4096
WORK_VECTORS = 7
NEGLIGIBLE = 1e-4, 1.0  # water content, and J/m3


def allocate(model: Model) -> tuple[System, Heat | None]:
    spec, fabric, plan = model.spec, model.fabric, model.plan
    count = len(fabric.nodes)
    unknowns = 1 if model.thermal is None else 2
    fields = len(FIELDS) if "oxygen" in spec.physics else unknowns
    domain = Domain(
        fabric.nodes.copy(),
        fabric.parts.copy(),
        fabric.edges,
        fabric.curves,
        fabric.rows,
        np.zeros((unknowns, count), layout.unknown_record(unknowns)),
        np.zeros((fields, len(fabric.edges))),
    )
    phases, contacts = plan.arrays()
    drives, samples = drive_arrays(plan, spec.duration or 0.0)
    terms = np.zeros((fields, max(plan.term_counts[:fields]) + len(spec.output.sections)), layout.ACCOUNT)
    stresses = np.array(plan.stresses, layout.STRESS)
    exchanges = Exchanges(
        phases, contacts, stresses, drives, samples, np.zeros(len(drives), layout.ACCOUNT), terms
    )

    history, ledgers = np.zeros((fields, count), layout.HISTORY), np.zeros(len(FIELDS), layout.LEDGER)
    history["accepted"] = model.initial[:fields]
    ledgers["solved"] = [name in spec.physics for name in FIELDS]
    ledgers["budget_terms"] = plan.term_counts
    if model.freezes:
        # The ice's own compression, and the faintest frost, would otherwise set the steps.
        ledgers["negligible"][[WATER, HEAT]] = np.array(NEGLIGIBLE) * fabric.parts["volume"].sum()
    books = Books(np.zeros((fields, count), layout.ACCOUNT), history, ledgers, model.cuts)
    system = System(domain, exchanges, books, _control(model, len(phases)), _matrix(fabric.pattern, unknowns))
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
        np.zeros(len(fabric.parts), layout.THERMAL_PART),
        thermal.conductances,
        np.zeros(count, layout.OXYGEN_NODE),
        _matrix(fabric.pattern, 1),
    )


def _control(model: Model, phases: int) -> Control:
    stepping, schedule = model.spec.stepping, model.schedule
    clock, settings = np.zeros(1, layout.CLOCK), np.zeros(1, layout.SETTINGS)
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
    switches = np.zeros(LOG_ROWS + phases, layout.SWITCH)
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
    books = "amount", "change", "rate"
    kept = {
        "clock": (system.control.clock, layout.CLOCK.names),
        "unknowns": (system.domain.unknowns, ("lower", "upper")),
        "nodes": (system.domain.nodes, ("accepted_head", "highest_head")),
        "accounts": (system.books.accounts, books),
        "history": (system.books.history, ("accepted", "previous", "initial_amount")),
        "ledgers": (system.books.ledgers, ("crossed", "imbalance", "reach", "crossing", "driven", "noise")),
        "terms": (system.exchanges.terms, (*books, "trial_rate")),
        "drives": (system.exchanges.drive_accounts, books),
        "phases": (system.exchanges.phases, ("held", "driest", "wettest")),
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
        migrated["thermal parts.offset"][model.fabric.nodes["first_part"]] = checkpoint[
            "thermal nodes.offset"
        ]
    return migrated
