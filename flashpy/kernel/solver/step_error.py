"""Estimates of a step's local error, and the other tests that a converged step must pass."""

import math

from flashpy.constants import OVEN_DRY_SUCTION
from flashpy.kernel.carried_records import SIDES
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.records import HEAT, WATER, Records, System
from flashpy.kernel.solver.scheme import Step
from flashpy.kernel.tuning import TUNING


@inlined
def _local_error(account: Records, step: Step, last_size: float) -> float:
    """From the gap between the step's change and the one that its history foretold."""
    gap = account.trial_change - step.size * account.rate
    if not step.uses_history:
        # A fast mode makes the initial rate huge, but backward Euler's error in it stays below a quarter.
        return min(0.5 * abs(gap), 0.25 * abs(account.trial_change))
    gap -= step.ratio * step.ratio * (last_size * account.rate - account.change)
    return abs(gap) * (0.25 if step.change_share > 0 else 0.5)


@kernel
def estimate(system: System, step: Step) -> float:
    """The error over the tolerance, for the worst field.

    Storage is judged in a volume-weighted norm against the furthest that the state has moved, which suits
    any amplitude and any size of domain. Each boundary flow is judged against the flows of a whole span of
    steady forcing. Both scales start at zero, so until the first mark they are projected on to it.
    """
    clock = system.control.clock[0]
    mark, elapsed = system.control.marks[clock.mark], clock.time + step.size
    tolerance = system.control.settings[0].tolerance * mark.tolerance_share
    projection = math.sqrt(max(mark.time / elapsed, 1.0))
    worst = 0.0
    for field in range(len(system.balances.ledgers)):
        if not system.balances.ledgers[field].solved:
            continue
        ratio, worst_node = _storage_error(system, field, step, tolerance, projection)
        if field < system.matrix.unknowns:
            ratio = max(ratio, _flow_error(system, field, step, tolerance * projection, mark.span / elapsed))
        if not ratio <= worst:
            worst, clock.worst_node, clock.worst_field = ratio, worst_node, field
    return worst


@inlined
def _storage_error(
    system: System, field: int, step: Step, tolerance: float, projection: float
) -> tuple[float, int]:
    """With the node that has the most of it."""
    balances, nodes, ledger = system.balances, system.domain.nodes, system.balances.ledgers[field]
    error = reach = held = largest = volume = change = 0.0
    worst_node, last_size = 0, system.control.clock[0].last_size
    for node in range(len(nodes)):
        account, inverse = balances.accounts[field, node], 1 / nodes[node].volume
        moved = account.amount + account.trial_change - balances.history[field, node].initial_amount
        volume += nodes[node].volume
        reach += moved * moved * inverse
        held += account.amount * account.amount * inverse
        change += account.trial_change * account.trial_change * inverse
        if not system.domain.holds[field, node].fixed:
            local = _local_error(account, step, last_size)
            local *= local * inverse
            error += local
            if local > largest:
                largest, worst_node = local, node
    ledger.trial_reach = reach = max(ledger.reach, reach)
    if ledger.fades:
        side_error, side_reach = _side_error(system, field - system.matrix.unknowns, step)
        reach = min(reach, held + change + TUNING.faintest_remainder**2 * reach)
        error, reach = error + side_error, max(reach, side_reach)
    noise = TUNING.noise_in_storage * ledger.noise * math.sqrt(largest / (error + 1e-300))
    noise = TUNING.storage_noise * math.sqrt(held) + noise + 1e-300
    # Where nothing has moved yet, the first rain looks like error in however short a step.
    span = system.control.marks[system.control.clock[0].mark].span
    noise += TUNING.instant_storage * math.sqrt(change) * span / step.size
    if field == WATER and system.matrix.unknowns > 1 and not system.control.settings[0].tridiagonal:
        noise += _stirring(system, worst_node)
    scale = math.sqrt(reach * projection + ledger.negligible**2 / volume)
    allowed = tolerance * scale + noise
    watched = _watched_error(
        system, field, step, tolerance * math.sqrt(projection), allowed / math.sqrt(volume)
    )
    return max(math.sqrt(error) / allowed, watched), worst_node


@inlined
def _stirring(system: System, node: int) -> float:
    """An inexact solve for the heat stirs steady water a little, which must not pass for its error."""
    nodes, warming, crossing = system.domain.nodes, 0.0, 0.0
    for index in range(len(nodes)):
        warming += system.balances.accounts[HEAT, index].trial_change ** 2 / nodes[index].volume
    for index in range(system.balances.ledgers[WATER].budget_terms):
        crossing += abs(system.exchanges.terms[WATER, index].trial_change)
    by_heat = TUNING.stirring_by_heat * TUNING.heat_as_water * math.sqrt(warming)
    return min(by_heat, TUNING.stirring_of_flow * crossing / math.sqrt(nodes[node].volume))


@inlined
def _side_error(system: System, row: int, step: Step) -> tuple[float, float]:
    """With what they hold: stores may trade with each other while the node as a whole holds the same."""
    error = held = 0.0
    for index in range(system.carried.sides.shape[1]):
        store, volume = system.carried.sides[row, index], system.domain.parts[index // SIDES].volume
        error += _local_error(store, step, system.control.clock[0].last_size) ** 2 * volume
        held += (store.amount + store.trial_change) ** 2 * volume
    return error, held


@inlined
def _watched_error(system: System, field: int, step: Step, tolerance: float, usual: float) -> float:
    """Of the worst probe or front. It is allowed the `usual` error, or more if it has moved more."""
    balances, last_size = system.balances, system.control.clock[0].last_size
    worst = error = reach = volume = 0.0
    for watch in balances.watches:
        account, own_volume = balances.accounts[field, watch.node], system.domain.nodes[watch.node].volume
        moved = account.amount + account.trial_change - balances.history[field, watch.node].initial_amount
        reach, volume = reach + moved * moved / own_volume, volume + own_volume
        if not system.domain.holds[field, watch.node].fixed:
            error += _local_error(account, step, last_size) ** 2 / own_volume
        if watch.is_last:
            allowed = max(tolerance * math.sqrt(reach), usual * math.sqrt(volume))
            worst = max(worst, math.sqrt(error) / allowed)
            error = reach = volume = 0.0
    return worst


@inlined
def _flow_error(system: System, field: int, step: Step, tolerance: float, span_share: float) -> float:
    clock, ledger = system.control.clock[0], system.balances.ledgers[field]
    error = crossing = 0.0
    for index in range(ledger.budget_terms):
        term = system.exchanges.terms[field, index]
        error = max(error, _local_error(term, step, clock.last_size))
        crossing += abs(term.trial_change)
    scale = crossing + ledger.crossed * min(span_share, 1.0) + ledger.negligible
    # Saturated soil answers a jump at once, which looks like error in however short a step.
    instant = TUNING.instant_flow * crossing * system.control.marks[clock.mark].span / step.size
    return error / (TUNING.flow_tolerance * tolerance * scale + instant + TUNING.noise_in_flow * ledger.noise)


@kernel
def head_change(system: System) -> float:
    """The largest relative change of head at a node that no boundary fixes."""
    largest, worst_node = 0.0, 0
    for index in range(len(system.domain.nodes)):
        node = system.domain.nodes[index]
        change = abs(node.head.value - node.accepted_head) / max(abs(node.accepted_head), TUNING.head_scale)
        if change > largest and not system.domain.holds[WATER, index].fixed:
            largest, worst_node = change, index
    if largest > system.control.settings[0].maximum_head_change:
        system.control.clock[0].worst_node = worst_node
    return largest


@kernel
def is_oven_dry(system: System) -> bool:
    """Whether an outflow has drawn a node past any real suction."""
    for rule in system.exchanges.rules:
        if rule.active and rule.unlimited:
            for index in range(rule.first, rule.end):
                contact = system.exchanges.contacts[index]
                head = system.domain.nodes[contact.node].head.value
                if contact.flow.value < 0 and head < -OVEN_DRY_SUCTION:
                    system.control.clock[0].worst_node = contact.node
                    return True
    return False
