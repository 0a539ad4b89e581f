"""Allocates all that a run changes. What is saved of it follows from the marks on its records."""

import math
from typing import NamedTuple

import numpy as np

from flashpy.kernel import carried_records, control, heat_records, records
from flashpy.kernel.control import Control
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.lifetimes import FLAG, Lifetime, Records, lasting, marked, portable, record
from flashpy.kernel.records import HEAT, WATER, Balances, Exchanges, Matrix, System
from flashpy.kernel.step_log import STEP
from flashpy.kernel.tuning import TUNING
from flashpy.model.build import Model
from flashpy.model.initial import pond_concentrations
from flashpy.model.layout import Pattern
from flashpy.model.schedule import drive_arrays
from flashpy.model.side_stores import initial_sides
from flashpy.model.snowfields import snow_arrays
from flashpy.simulation.arrivals import READINGS, arrival_records

LOG_ROWS = 4096
WORK_VECTORS = 5
NEGLIGIBLE_INFLOW = 1e-11  # of the volume
NEGLIGIBLE = 1e-4, 1.0  # water content, and J/m3

PROGRESS = record(
    steps=lasting("i8"),
    rejected_steps=lasting("i8"),
    iterations=lasting("i8"),
    sections_begun=lasting(FLAG),
    row_due=lasting(FLAG),
    tables_due=lasting(FLAG),
    warned_of_boiling=lasting(FLAG),
    warned_of_supercooling=lasting(FLAG),
    warned_of_balance=lasting(FLAG),
    stream_misfit=lasting(),  # the worst that was reported, and when
    stream_misfit_time=lasting(),
)
YEAR = record(start=lasting())  # of each column of the water budget, and each section
SURFACE = record(snow=portable())  # at each node, as a depth of water; empty if no snow falls


class State(NamedTuple):
    """The kernels see the first two."""

    system: System
    heat: Heat | None
    progress: Records
    year: Records
    surface: Records

    def saved(self) -> dict[str, np.ndarray]:
        """Views of all that one step hands to the next. Their names are part of the checkpoint format."""
        return dict(marked(self, Lifetime.LASTING, Lifetime.PORTABLE))


def allocate(model: Model, replay: Records | None = None) -> State:
    rule_set, progress = model.rule_set, np.zeros(1, PROGRESS)
    progress["row_due"] = progress["tables_due"] = model.spec.duration is not None
    columns = len(rule_set.budgets[WATER]) + 2 + len(model.spec.output.sections)
    surface = np.zeros(len(model.mesh.points) if rule_set.packs or rule_set.snowfields else 0, SURFACE)
    system = _system(model, np.zeros(0, control.RECORDED) if replay is None else replay)
    return State(system, _heat(model), progress, np.zeros(columns, YEAR), surface)


def _system(model: Model, replay: Records) -> System:
    layout, unknowns = model.layout, model.layout.unknowns
    fields, nodes = len(model.fields), len(layout.nodes)
    domain = records.Domain(
        layout.nodes.copy(),
        layout.parts.copy(),
        layout.edges,
        layout.curves,
        layout.rows,
        np.zeros((unknowns, nodes), records.unknown_record(unknowns)),
        np.zeros((fields, nodes), records.HOLD),
        np.zeros(nodes, np.uint8),
        np.zeros((fields, len(layout.edges))),
        layout.plain_conductances,
        layout.mixing,
        np.zeros(len(layout.parts) * (len(layout.mixing) > 0), records.VELOCITY),
    )
    exchanges, matrix = _exchanges(model), _matrix(layout.pattern, domain.attention, unknowns)
    scalar_matrix = matrix if unknowns == 1 else _matrix(layout.pattern, domain.attention, 1)
    return System(
        int(fields > 1 or len(exchanges.snow.fields) > 0),
        domain,
        exchanges,
        _balances(model, exchanges),
        _carried(model),
        _control(model, replay),
        matrix,
        scalar_matrix,
    )


def _carried(model: Model) -> carried_records.Carried:
    given, layout = model.carried, model.layout
    count, flows = len(given.fields), any(field.flows_with_water for field in model.fields)
    parts, edges = len(layout.parts) * bool(count), len(layout.edges) * bool(count)
    amounts = initial_sides(model.rule_set, given)
    sides, pores = np.zeros(amounts.shape, records.ACCOUNT), np.zeros(parts, carried_records.PORES)
    sides["amount"], pores["depth"] = amounts, 1.0
    if count:
        pores["unseen_water"] = given.materials["residual_water"][0, layout.parts["material"]]
    arrivals = arrival_records(model)
    nodes = np.zeros((count, len(layout.nodes)), carried_records.CARRIED_NODE)
    nodes["first_pond"] = pond_concentrations(model.rule_set)
    return carried_records.Carried(
        given.fields,
        given.materials,
        given.yields,
        given.carriages,
        given.densities,
        nodes,
        np.zeros((count, parts), carried_records.CARRIED_PART),
        sides,
        given.order,
        pores,
        np.zeros(len(layout.nodes) * flows, records.ACCOUNT),
        np.zeros(edges),
        np.zeros(edges, carried_records.CARRIED_EDGE),
        np.zeros(parts, records.VELOCITY),
        np.zeros(given.densities.shape[1] * bool(count)),
        np.zeros(1, carried_records.CARRIED_SEARCH),
        arrivals,
        np.zeros((len(arrivals), READINGS), carried_records.READING),
    )


def _exchanges(model: Model) -> Exchanges:
    rule_set = model.rule_set
    drives, samples = drive_arrays(rule_set.drives, model.spec.duration or 0.0)
    terms = max(rule_set.term_counts) + len(model.spec.output.sections)
    return Exchanges(
        *rule_set.arrays(),
        np.array(rule_set.points, records.POINT),
        np.array(rule_set.root_layers, records.ROOT_LAYER),
        np.array(rule_set.triggers, records.TRIGGER),
        np.array(rule_set.sensors, records.SENSOR),
        drives,
        samples,
        np.zeros(len(drives), records.ACCOUNT),
        np.zeros((len(model.fields), terms), records.ACCOUNT),
        snow_arrays(rule_set),
    )


def _balances(model: Model, exchanges: Exchanges) -> Balances:
    history = np.zeros(model.initial.shape, records.HISTORY)
    ledgers = np.zeros(len(model.fields), records.LEDGER)
    history["accepted"] = model.initial
    ledgers["solved"] = [field.physics in model.spec.physics for field in model.fields]
    ledgers["flows_with_water"] = [
        row == WATER or field.flows_with_water for row, field in enumerate(model.fields)
    ]
    ledgers["fades"] = [field.flows_with_water for field in model.fields]
    ledgers["budget_terms"] = model.rule_set.term_counts
    if model.freezes:
        # The ice's own compression, and the faintest frost, would otherwise set the steps.
        ledgers["negligible"][[WATER, HEAT]] = np.array(NEGLIGIBLE) * model.layout.parts["volume"].sum()
    carries = len(model.fields) > model.layout.unknowns
    for row, carriages in enumerate(model.carried.carriages if carries else (), model.layout.unknowns):
        # In water at rest, round-off lets in traces of a solute, which would otherwise set the steps.
        entering = [
            model.rule_set.drives[each].series.values.max()
            for each in carriages["drive"]
            if each != records.NONE
        ]
        highest = max(entering, default=0.0) * model.carried.densities[row - model.layout.unknowns].max(
            initial=0.0
        )
        ledgers["negligible"][row] = NEGLIGIBLE_INFLOW * highest * model.layout.parts["volume"].sum()
    edges = np.zeros(len(model.layout.edges) * carries, records.ACCOUNT)
    transfers = records.Transfers(edges, np.zeros(len(exchanges.contacts) * carries, records.ACCOUNT))
    accounts = np.zeros(history.shape, records.ACCOUNT)
    return Balances(accounts, history, ledgers, model.cuts, transfers, _watches(model))


def _watches(model: Model) -> Records:
    """A column's own front looks along all of it, which the error of the whole already covers."""
    groups = [model.layout.part_node[probe.nearby] for probe in model.lookouts.probes]
    groups += [front.nearby for front in model.lookouts.fronts if len(model.mesh.axes) > 1]
    return np.array([(node, node == group[-1]) for group in groups for node in group], records.WATCH)


def _heat(model: Model) -> Heat | None:
    if (thermal := model.thermal) is None:
        return None
    nodes, parts = thermal.nodes.copy(), np.zeros(len(model.layout.parts), heat_records.THERMAL_PART)
    nodes["coldest"], nodes["warmest"], parts["least_frozen"] = math.inf, -math.inf, 1.0
    nodes["lowest"], nodes["highest"] = math.inf, -math.inf
    return Heat(
        thermal.fluid.copy(),
        thermal.materials,
        thermal.frozen_shares,
        thermal.conductivities,
        thermal.capacities,
        thermal.fadings,
        nodes,
        parts,
        np.zeros(len(model.layout.edges)),
    )


def _control(model: Model, replay: Records) -> Control:
    stepping, schedule = model.spec.stepping, model.schedule
    clock, settings = np.zeros(1, control.CLOCK), np.zeros(1, control.SETTINGS)
    clock["size"], clock["restarts"] = schedule.first_step, 2
    settings["steady"], settings["anchored"] = model.spec.duration is None, model.anchored
    settings["tridiagonal"], settings["tolerance"] = len(model.mesh.axes) == 1, stepping.tolerance
    settings["maximum_iterations"] = min(stepping.maximum_iterations, 10**6)
    settings["minimum_step"], settings["maximum_step"] = stepping.minimum_step, schedule.maximum_step
    settings["maximum_head_change"] = stepping.maximum_head_change or math.inf
    settings["weighted"] = bool(stepping.time_weight)
    settings["implicitness"] = 1 / (stepping.time_weight or 1)
    conductivities = model.layout.curves["full_conductivity"]
    contrast = conductivities.min() / (conductivities.max() or 1.0) * (len(model.mesh.axes) > 1)
    settings["negligible_wetting"] = min(
        TUNING.negligible_wetting, TUNING.negligible_beside_tightest * contrast
    )
    settings["coldest"], settings["warmest"] = model.temperature_bounds
    switches = np.zeros(LOG_ROWS + len(model.rule_set.rules), control.SWITCH)
    search, steps = np.zeros(1, control.SEARCH), np.zeros(LOG_ROWS, STEP)
    return Control(clock, search, settings, schedule.marks, steps, switches, replay)


def _matrix(pattern: Pattern, attention: np.ndarray, unknowns: int) -> Matrix:
    values, factors = np.zeros((2, len(pattern.columns) * unknowns**2))
    vectors = np.zeros((2 + WORK_VECTORS, unknowns * len(attention)))
    return Matrix(unknowns, *pattern, attention, values, factors, vectors[0], vectors[1], vectors[2:])
