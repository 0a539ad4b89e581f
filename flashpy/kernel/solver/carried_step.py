"""Advances the carried fields through a step whose water and heat have converged."""

import math

from flashpy.kernel.carried_records import Carrier
from flashpy.kernel.decorators import extra, inlined, kernel
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics import carried, carried_boundaries, dispersion, stores
from flashpy.kernel.records import WATER, System
from flashpy.kernel.solver import bounding, linear, scheme, snow_step
from flashpy.kernel.tuning import TUNING


@extra
def solve_all(system: System, heat: Heat | None, step: scheme.Step) -> bool:
    """Returns whether all converged. Parents come first."""
    scheme.close_transfers(system, heat, step)
    if system.control.settings[0].steady:
        stores.measure_ground(system)
    stores.evaluate_water(system, heat)
    if len(system.carried.waters):
        _book_water(system, step)
        if not system.control.settings[0].tridiagonal:
            dispersion.find_velocities(system.domain, system.carried.liquid_flows)
    for row in system.carried.order:
        if not _solve(system, row, step):
            system.control.clock[0].worst_field = system.carried.fields[row].field
            return False
    return True


@inlined
def _book_water(system: System, step: scheme.Step) -> None:
    """Solutes are held in the water that the flows brought, so that a uniform concentration stays uniform.

    Newton's residuals part that from the water that is there. Traces of flow even out the gaps.
    """
    domain, waters, transfers = system.domain, system.carried.waters, system.balances.transfers.edges
    for node in range(len(waters)):
        scheme.close_account(waters[node], system.balances.accounts[WATER, node].trial_rate, step)
    for index in range(len(domain.edges)):
        edge = domain.edges[index]
        system.carried.liquid_flows[index] = transfers[index].trial_rate
        if system.control.settings[0].steady:
            continue
        near, far = waters[edge.near_node], waters[edge.far_node]
        near_gap = domain.unknowns[WATER, edge.near_node].stored.value - near.amount - near.trial_change
        far_gap = domain.unknowns[WATER, edge.far_node].stored.value - far.amount - far.trial_change
        here = domain.nodes[edge.near_node].volume * system.carried.pores[edge.near_part].liquid
        there = domain.nodes[edge.far_node].volume * system.carried.pores[edge.far_part].liquid
        trace = TUNING.evening * (far_gap * here - near_gap * there) / (here + there)
        for account, change in (transfers[index], trace), (near, -trace), (far, trace):
            account.trial_change += change
            account.trial_rate += change / step.weight


@kernel
def _solve(system: System, row: int, step: scheme.Step) -> bool:
    """A second-order step is given up where its overshoot has nowhere to go."""
    field, steady = system.carried.fields[row].field, system.control.settings[0].steady
    weight, over = math.inf if steady else step.weight, 0.0
    for store in system.carried.sides[row]:
        scheme.carry(store, step)
    snow_step.dissolve(system, row, step)
    while True:
        carried.prepare(system, row, over)
        carried_boundaries.impose(system, row)
        _set_bases(system, row)
        if not _iterate(system, row, weight, over, not step.uses_history):
            return False
        if bounding.bound(system, row, weight) or over > 0 or not step.uses_history:
            break
        weight = over = step.size
        scheme.forget_history(system, field)
        snow_step.wash_at_first_order(system, row)
        for store in system.carried.sides[row]:
            store.carried = 0.0
    _close(system, row, step.weight if steady else weight)
    return True


@inlined
def _set_bases(system: System, row: int) -> None:
    """Water that fills a pore pushes out the air with all that it holds, or it would compress the gas."""
    declared, nodes = system.carried.fields[row], system.carried.nodes[row]
    for index in range(len(nodes)):
        node, account = nodes[index], system.balances.accounts[declared.field, index]
        node.displaced = 0.0
        if declared.carrier == Carrier.AIR and not system.control.settings[0].steady:
            stores.hold(system, row, index, 1.0)
            node.displaced = (node.capacity - node.accepted_capacity) * system.balances.history[
                declared.field, index
            ].accepted
        node.base = account.amount + node.owed + account.carried + node.displaced


@inlined
def _iterate(system: System, row: int, weight: float, over: float, from_rest: bool) -> bool:
    """Newton's method. A linear problem needs one solve.

    The limited flux is an iteration late. If it does not settle, it is held, which still keeps the mass.
    """
    declared, nodes, matrix = system.carried.fields[row], system.carried.nodes[row], system.scalar_matrix
    search, steady = system.carried.search[0], not math.isfinite(weight)
    limiting, is_changed = TUNING.steady_limiting if steady else TUNING.limiting, True
    for iteration in range(limiting + TUNING.carried_iterations):
        search.is_limiting = search.is_upwinded and iteration < limiting
        carried.assemble(system, row, weight, over)
        if iteration == 0 and from_rest:
            for index in range(len(nodes)):
                system.balances.accounts[declared.field, index].rate = nodes[index].inflow
            for store in system.carried.sides[row]:
                store.rate = store.trial_rate
        misfit = _misfit(system, row, steady)
        if not misfit > 0 or (iteration > 0 and misfit <= 1):
            return misfit <= 1
        reduction = TUNING.late_reduction if search.is_limiting else TUNING.exact
        linear.solve(matrix, system.control, reduction, is_changed)
        damping = (
            TUNING.late_damping
            if TUNING.undamped_iterations <= iteration < limiting - 1 and search.is_limiting
            else 1.0
        )
        is_changed = steady and bounding.forestall(system, row) or declared.is_curved
        _update(system, row, weight, damping)
    return False


@inlined
def _update(system: System, row: int, weight: float, damping: float) -> None:
    """An isotherm may be upright, so a step is trusted for its mass, and a steady state falls by stages."""
    is_curved, nodes = system.carried.fields[row].is_curved, system.carried.nodes[row]
    for index in range(len(nodes)):
        node, move = nodes[index], -damping * system.scalar_matrix.solution[index]
        if is_curved and math.isfinite(weight):
            stores.move_to_hold(system, row, index, move * node.capacity, weight)
        elif is_curved and node.value > system.carried.materials[row, 0].trace:
            node.value = max(node.value + move, TUNING.steady_fall * node.value)
        else:
            node.value += move


@inlined
def _misfit(system: System, row: int, steady: bool) -> float:
    """The worst node's residual, or their sum, over what is allowed. Steady values may span many decades.

    It is 0 where there is nothing to solve for, since the squares of a spent solute would underflow.
    """
    field, nodes, matrix = system.carried.fields[row].field, system.carried.nodes[row], system.scalar_matrix
    worst = highest = total = flows = stiffness = 0.0
    is_spent = True
    for node in nodes:
        highest = max(highest, abs(node.value))
    least = (TUNING.faintest_remainder if steady else 1.0) * highest + 1e-100
    for index in range(len(nodes)):
        slope = abs(matrix.values[matrix.diagonal[index]])
        residual = matrix.right_side[index]
        value = abs(nodes[index].value)
        is_spent &= abs(residual) <= slope * TUNING.no_concentration
        if abs(residual) > worst * slope * (value + least):
            worst = abs(residual) / (slope * (value + least))
        total += residual
        stiffness += slope * value
        flows += abs(nodes[index].inflow)
    for term in system.exchanges.terms[field]:
        flows += abs(term.trial_rate)
    allowed = TUNING.carried_imbalance * flows + TUNING.carried_noise * stiffness + 1e-300
    return 0.0 if is_spent else max(worst / TUNING.carried_tolerance, abs(total) / allowed) + 0 * total


@inlined
def _close(system: System, row: int, weight: float) -> None:
    declared, nodes, displaced = system.carried.fields[row], system.carried.nodes[row], 0.0
    storing = not system.control.settings[0].steady
    for index in range(len(nodes)):
        node, account = nodes[index], system.balances.accounts[declared.field, index]
        account.trial_rate = storing * (node.inflow + node.excess / weight)
        account.trial_change = storing * (account.carried + weight * account.trial_rate)
        displaced += node.displaced
    if declared.carrier == Carrier.AIR:
        term = system.exchanges.terms[declared.field, declared.displacement_term]
        term.trial_rate = storing * (displaced - term.carried) / weight
    carried.add_kept_to_sections(system, row)
    scheme.close_terms(system, declared.field, weight)


@extra
def start(system: System, heat: Heat | None) -> None:
    stores.measure_ground(system)
    stores.evaluate_water(system, heat)
    for node in range(len(system.carried.waters)):
        system.carried.waters[node].amount = system.domain.unknowns[WATER, node].stored.value
    for row in range(len(system.carried.fields)):
        field, nodes = system.carried.fields[row].field, system.carried.nodes[row]
        stores.evaluate(system, row)
        for index in range(len(nodes)):
            nodes[index].value = system.balances.history[field, index].accepted
        stores.fill_sides(system, row)
        for index in range(len(nodes)):
            stores.hold(system, row, index, TUNING.no_time)
            if nodes[index].first_pond >= 0:
                gain = nodes[index].open_water * (nodes[index].first_pond - nodes[index].value)
                stores.move_to_hold(system, row, index, gain, TUNING.no_time)
                system.balances.history[field, index].accepted = nodes[index].value
            system.balances.accounts[field, index].amount = nodes[index].amount
            nodes[index].accepted_capacity = nodes[index].capacity


@extra
def accept(system: System) -> None:
    """Storage comes from the state, so that the budget can fail. The next step makes up what is owed."""
    storing = not system.control.settings[0].steady
    for row in range(len(system.carried.fields)):
        field = system.carried.fields[row].field
        for index in range(len(system.domain.nodes)):
            node, account = system.carried.nodes[row, index], system.balances.accounts[field, index]
            node.owed = storing * (account.amount + node.owed + node.displaced - node.amount)
            account.amount, node.accepted_capacity = node.amount, node.capacity
            system.balances.history[field, index].accepted = node.value
        for store in system.carried.sides[row]:
            scheme.keep(store)
    for account in system.carried.waters:
        scheme.keep(account)
