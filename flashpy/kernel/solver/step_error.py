"""Estimates of a step's local error, and the other tests that a converged step must pass."""

import math

from flashpy.constants import OVEN_DRY_SUCTION
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.records import OXYGEN, WATER, Records, System
from flashpy.kernel.solver.scheme import Step

FLOW_TOLERANCE = 10.0  # of the storage tolerance
HEAD_SCALE = 1.0  # m; smaller heads are not judged by their own size


@inlined
def _local_error(account: Records, step: Step, last_size: float) -> float:
    """From the gap between the step's change and the one that its history foretold."""
    gap = account.trial_change - step.size * account.rate
    if step.ratio == 0:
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
    clock, balances, nodes = system.control.clock[0], system.balances, system.domain.nodes
    tolerance, mark = system.control.settings[0].tolerance, system.control.marks[clock.mark]
    tolerance *= mark.tolerance_share
    elapsed = clock.time + step.size
    projection = math.sqrt(max(mark.time / elapsed, 1.0))
    worst = 0.0
    for field in range(len(balances.accounts)):
        ledger = balances.ledgers[field]
        if not ledger.solved:
            continue
        error = reach = held = largest = volume = 0.0
        worst_node = 0
        for node in range(len(nodes)):
            account, inverse = balances.accounts[field, node], 1 / nodes[node].volume
            moved = account.amount + account.trial_change - balances.history[field, node].initial_amount
            volume += nodes[node].volume
            reach += moved * moved * inverse
            held += account.amount * account.amount * inverse
            if not nodes[node].fixed & 1 << field:
                local = _local_error(account, step, clock.last_size)
                local *= local * inverse
                error += local
                if local > largest:
                    largest, worst_node = local, node
        ledger.trial_reach = max(ledger.reach, reach)
        noise = 1e-10 * math.sqrt(held) + 10 * ledger.noise * math.sqrt(largest / (error + 1e-300)) + 1e-300
        scale = math.sqrt(ledger.trial_reach * projection + ledger.negligible**2 / volume)
        ratio = math.sqrt(error) / (tolerance * scale + noise)
        if field != OXYGEN:
            ratio = max(ratio, _flow_error(system, field, step, tolerance * projection, mark.span / elapsed))
        if not ratio <= worst:
            worst, clock.worst_node, clock.worst_field = ratio, worst_node, field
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
    instant = 1e-9 * crossing * system.control.marks[clock.mark].span / step.size
    return error / (FLOW_TOLERANCE * tolerance * scale + instant + 100 * ledger.noise)


@kernel
def head_change(system: System) -> float:
    """The largest relative change of head at a node that no boundary fixes."""
    largest, worst_node = 0.0, 0
    for index in range(len(system.domain.nodes)):
        node = system.domain.nodes[index]
        change = abs(node.head.value - node.accepted_head) / max(abs(node.accepted_head), HEAD_SCALE)
        if change > largest and not node.fixed & 1 << WATER:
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
                if (
                    contact.flow.value < 0
                    and system.domain.nodes[contact.node].head.value < -OVEN_DRY_SUCTION
                ):
                    system.control.clock[0].worst_node = contact.node
                    return True
    return False
