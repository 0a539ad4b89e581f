"""Newton-Raphson on the assembled balances."""

import math
from typing import NamedTuple

from flashpy.constants import ROUND_OFF
from flashpy.kernel.decorators import kernel, unsigned
from flashpy.kernel.physics.assembly import assemble
from flashpy.kernel.physics.rows import add_own_slope, own_slope
from flashpy.kernel.records import HEAT, RIGHT_SIDE, SOLUTION, WATER, Heat, System, Tactic
from flashpy.kernel.solver import linear, updates
from flashpy.kernel.step_log import Outcome

HEAT_AS_WATER = 1 / 3e8  # m3/J: about what melting takes, so that the two residuals can share a norm
BALANCE_ALLOWANCE = 2e-7  # the part of all flows that accepted residuals may add up to
PATIENCE = 6  # iterations without a better residual, before giving up; it grows with each failure
CASCADE = 4  # iterations in a row that each saturate more nodes
SETTLED = 30.0  # times the tolerance
STEADY_TOLERANCE = 1e-9


class Measures(NamedTuple):
    """Of one field's residuals. The first three pass at 1."""

    spread: float  # the worst node, or their total size
    misfit: float  # that, or their sum, which is the budget's error
    attainable: float  # the same, allowing for all the round-off that the sum may hold
    norm: float  # to watch progress by


@kernel
def solve(system: System, heat: Heat | None, from_rest: bool) -> tuple[int, int]:
    """Returns an outcome and the number of updates. `from_rest` says that the guess is the accepted state."""
    clock, settings = system.control.clock[0], system.control.settings[0]
    best = last = math.inf
    stalled = since_best = polished = rising = saturated = most_saturated = 0
    fewest_saturated = len(system.domain.nodes)
    for iteration in range(settings.maximum_iterations + 1):
        assemble(system, heat)
        if iteration == 0 and from_rest:
            _note_initial_rates(system)
        spread = misfit = attainable = norm = 0.0
        for field in range(len(system.domain.unknowns)):
            measures = _measure(system, field, misfit)
            spread, misfit = max(spread, measures.spread), max(misfit, measures.misfit)
            attainable, norm = max(attainable, measures.attainable), norm + measures.norm
        if not math.isfinite(norm):
            return Outcome.REJECTED_FOR_NAN.value, iteration
        polished += attainable <= 1
        # An unsolved guess would be an explicit step, which is unstable.
        converged = iteration > 0 and (misfit <= 1 or (attainable <= 1 and polished > 2))
        if converged and (clock.storing or _has_settled(system)):
            return Outcome.KEPT.value, iteration
        stalled, since_best = (
            (0, 0) if norm < 0.95 * best else (stalled + (norm > 0.8 * last), since_best + 1)
        )
        if not clock.storing and norm <= system.balances.ledgers[WATER].noise:
            stalled = since_best = 0  # only very dry soil is left to settle, and its flows do not show
        best, last = min(best, norm), norm
        patience = PATIENCE * (1 + clock.failures + 2 * (clock.tactic != Tactic.BOLD))
        if stalled > patience or since_best > 3 * patience or iteration == settings.maximum_iterations:
            return Outcome.REJECTED_FOR_ITERATIONS.value, iteration
        # A loose linear solve may be the trouble: a residual that is small overall can be large for ice.
        struggling = stalled > 1 or clock.tactic != Tactic.BOLD
        reduction = linear.EXACT if struggling else min(max(0.05 / (misfit + 1e-9), 1e-4), 1e-2)
        # Near the solution the matrix hardly changes, so its last factors still serve.
        _solve_linear(system, heat, reduction, iteration == 0 or struggling or spread > SETTLED)
        if not math.isfinite(linear.size(system.matrix.vectors[SOLUTION])):
            return Outcome.REJECTED_FOR_NAN.value, iteration
        before = saturated
        saturated = updates.update(system, heat, stalled > 1 and clock.tactic != Tactic.TOGETHER)
        if not fewest_saturated <= saturated <= most_saturated:  # a saturated zone that moves on is progress
            stalled = since_best = 0
        fewest_saturated, most_saturated = min(fewest_saturated, saturated), max(most_saturated, saturated)
        rising = rising + 1 if saturated > before else 0
        if rising == CASCADE and clock.tactic == Tactic.BOLD:
            updates.flood(system.domain)
    return Outcome.REJECTED_FOR_ITERATIONS.value, settings.maximum_iterations


@kernel
def _measure(system: System, field: int, worst_so_far: float) -> Measures:
    """Also readies the field's rows for the linear solve, since a second pass over them would show."""
    domain, matrix, ledger = system.domain, system.matrix, system.balances.ledgers[field]
    clock, settings = system.control.clock[0], system.control.settings[0]
    tolerance = 0.1 * min(settings.tolerance, 1e-2) if clock.storing else STEADY_TOLERANCE
    unit = 1.0 if field == WATER else HEAT_AS_WATER
    fields, right = matrix.values.ndim, matrix.vectors[RIGHT_SIDE]
    size = total = moved = held = room = capacity = stiffness = nodal = 0.0
    worst_node = 0
    for node in range(unsigned(len(domain.nodes))):
        unknown = domain.unknowns[field, node]
        right[unsigned(fields * node + field)] = unit * unknown.residual
        if unknown.lower == unknown.upper:
            capacity = math.inf
            continue
        residual, diagonal = (
            abs(unknown.residual),
            abs(own_slope(matrix.values, matrix.diagonal[node], field)),
        )
        volume = clock.storing * domain.nodes[node].volume / unit
        size += residual
        room += volume
        capacity += unknown.stored.slopes[field]
        total += unknown.residual
        moved += abs(unknown.stored.value - unknown.base)
        held += abs(unknown.stored.value)
        stiffness += diagonal * (min(abs(unknown.value), 1e4) + (field == WATER))
        if residual > nodal * (diagonal + 1e-3 * volume):
            nodal, worst_node = residual / (diagonal + 1e-3 * volume), node
        # Keeps the matrix regular where all the soil is saturated, or so dry that it holds nothing.
        add_own_slope(matrix.values, matrix.diagonal[node], field, 1e-14 * diagonal + 1e-20 * volume)

    crossing = net = 0.0
    for index in range(ledger.budget_terms):
        term = system.exchanges.terms[field, index]
        crossing += clock.weight * abs(term.trial_rate)
        net += abs(term.amount)
    if not clock.storing:
        crossing = max(crossing, ledger.crossing)
    moved, held = clock.storing * moved + crossing, clock.storing * held
    # Heat near 0 °C sums to nothing, but holds the round-off of its latent heat.
    least = room if field == HEAT else 1e-6 * room
    ledger.noise, ledger.leftover = ROUND_OFF * (held + stiffness + least) + 1e-300, total
    if field == HEAT:
        ledger.noise += system.balances.ledgers[WATER].noise / HEAT_AS_WATER  # what the water's own carries
    if ledger.budget_terms == 0 or (crossing == 0 and ledger.crossed == 0):
        net = 1e-2 * held
    allowed = 0.05 * BALANCE_ALLOWANCE * crossing + 0.05 * max(
        BALANCE_ALLOWANCE * net - abs(ledger.imbalance), 0.0
    )
    if settings.anchored and clock.storing:  # pseudo-time, whose path does not matter
        allowed = tolerance * moved
    allowed += ROUND_OFF * (held + moved + least) + 1e-300
    unresolvable = 0.0
    if clock.storing and capacity == 0 and abs(total) <= allowed + ledger.noise:
        # Nothing sets the level of the heads in sealed, full ground, so the first node's is kept.
        add_own_slope(
            matrix.values, matrix.diagonal[0], field, own_slope(matrix.values, matrix.diagonal[0], field)
        )
        unresolvable = 2 * abs(total)
    spread = max(nodal / (10 * tolerance), size / (3 * tolerance * moved + ledger.noise + unresolvable))
    misfit = max(spread, abs(total) / allowed)
    if misfit >= worst_so_far:
        clock.worst_node, clock.worst_field = worst_node, field
    return Measures(spread, misfit, max(spread, abs(total) / (allowed + ledger.noise)), unit * size)


@kernel
def _solve_linear(system: System, heat: Heat | None, reduction: float, changed: bool) -> None:
    matrix = system.matrix
    if heat is not None:
        for entry in range(len(matrix.values)):
            matrix.values[entry, 2] *= HEAT_AS_WATER
            matrix.values[entry, 3] *= HEAT_AS_WATER
        if not system.balances.ledgers[WATER].solved:
            linear.solve_heat_alone(matrix, heat.scalar_matrix, system.control, reduction, changed)
            return
    linear.solve(matrix, system.control, reduction, changed)


@kernel
def _has_settled(system: System) -> bool:
    """Small residuals prove little in a steady solve, where the matrix is at its worst."""
    for field in range(len(system.domain.unknowns)):
        for unknown in system.domain.unknowns[field]:
            if abs(unknown.update) > 1e-5 * (1 + abs(unknown.value)):
                return False
    return True


@kernel
def _note_initial_rates(system: System) -> None:
    """The rates at the start of a first-order step, which its error estimate needs."""
    weight = system.control.clock[0].weight
    for field in range(len(system.domain.unknowns)):
        for node in range(len(system.domain.nodes)):
            unknown = system.domain.unknowns[field, node]
            system.balances.accounts[field, node].rate = (
                unknown.stored.value - unknown.base - unknown.residual
            ) / weight
        for term in system.exchanges.terms[field]:
            term.rate = term.trial_rate
