"""How far the assembled balances are from holding. Nothing here changes the equations."""

import math
from typing import NamedTuple

from flashpy.constants import ROUND_OFF
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.physics.rows import as_water, own_slope
from flashpy.kernel.records import HEAT, WATER, System
from flashpy.kernel.tuning import TUNING


class Measures(NamedTuple):
    """The first three pass at 1."""

    spread: float  # the worst node, or the residuals' total size
    misfit: float  # that, or their sum, which is the budget's error
    attainable: float  # the same, allowing for all the round-off that the sum may hold
    norm: float  # to watch progress by


class Sums(NamedTuple):
    """Over the nodes of one field that are not pinned."""

    size: float  # of the residuals
    total: float  # the same, with their signs
    nodal: float  # the largest, as a change in its unknown
    worst_node: int
    moved: float  # the changes in storage
    held: float
    room: float  # the volume, in the field's unit
    capacity: float
    stiffness: float  # the size of the terms whose differences are the flows


@kernel
def measure(system: System) -> Measures:
    """Of the worst field. The clock notes where that is."""
    spread = misfit = attainable = norm = 0.0
    for field in range(system.matrix.unknowns):
        sums = _sums(system, field)
        own = _judge(system, field, sums)
        if own.misfit >= misfit:
            system.control.clock[0].worst_node, system.control.clock[0].worst_field = sums.worst_node, field
        spread, misfit = max(spread, own.spread), max(misfit, own.misfit)
        attainable, norm = max(attainable, own.attainable), norm + own.norm
    return Measures(spread, misfit, attainable, norm)


@inlined
def _sums(system: System, field: int) -> Sums:
    domain, per_volume = system.domain, system.control.clock[0].storing / as_water(field)
    size = total = nodal = moved = held = room = capacity = stiffness = 0.0
    worst_node = 0
    for node in range(len(domain.nodes)):
        if domain.holds[field, node].pinned:
            capacity = math.inf
            continue
        unknown, volume = domain.unknowns[field, node], per_volume * domain.nodes[node].volume
        residual, diagonal = abs(unknown.residual), abs(own_slope(system.matrix, field, node))
        size += residual
        total += unknown.residual
        moved += abs(unknown.stored.value - unknown.base)
        held += abs(unknown.stored.value)
        room += volume
        capacity += unknown.stored.slopes[field]
        stiffness += diagonal * (min(abs(unknown.value), TUNING.largest_unknown) + (field == WATER))
        if field == HEAT:  # the round-off in a stiff flow of water, as along a well, carries heat
            water = min(abs(domain.unknowns[WATER, node].value), TUNING.largest_unknown) + 1
            residual -= ROUND_OFF * abs(own_slope(system.matrix, WATER, node)) * water / TUNING.heat_as_water
        if residual > nodal * (diagonal + TUNING.least_capacity * volume):
            nodal, worst_node = residual / (diagonal + TUNING.least_capacity * volume), node
    return Sums(size, total, nodal, worst_node, moved, held, room, capacity, stiffness)


@inlined
def tolerance_of(system: System) -> float:
    clock = system.control.clock[0]
    if not clock.storing:
        is_on_the_way = clock.wetting > 0 and not clock.stays_wet
        return TUNING.wetting_tolerance if is_on_the_way else TUNING.steady_tolerance
    tolerance = TUNING.residual_tolerance * min(
        system.control.settings[0].tolerance, TUNING.loosest_tolerance
    )
    return tolerance * min(system.control.marks[clock.mark].tolerance_share / TUNING.usual_share, 1.0)


@inlined
def _judge(system: System, field: int, sums: Sums) -> Measures:
    clock, settings = system.control.clock[0], system.control.settings[0]
    ledger = system.balances.ledgers[field]
    tolerance = tolerance_of(system)
    crossing = _crossing(system, field)
    moved, held = clock.storing * sums.moved + crossing, clock.storing * sums.held
    # Heat near 0 °C sums to nothing, but holds the round-off of its latent heat.
    least = sums.room if field == HEAT else TUNING.least_water * sums.room
    ledger.noise, ledger.leftover = ROUND_OFF * (held + sums.stiffness + least) + 1e-300, sums.total
    if field == HEAT:  # the water's round-off carries heat
        ledger.noise += system.balances.ledgers[WATER].noise / TUNING.heat_as_water
    in_pseudo_time = settings.anchored and clock.storing  # whose path does not matter
    allowed = tolerance * moved if in_pseudo_time else _allowed_imbalance(system, field, crossing, held)
    allowed += ROUND_OFF * (held + moved + least) + 1e-300
    imbalance = abs(sums.total)
    # In a very short step, flows that do not balance at all may still be within the allowance.
    is_balanced = imbalance <= (min(allowed, crossing / 2) if crossing else allowed) + ledger.noise
    ledger.floats = clock.storing > 0 and sums.capacity == 0 and is_balanced
    scale = TUNING.total_allowance * tolerance * moved + ledger.noise + 2 * imbalance * ledger.floats
    spread = max(sums.nodal / (TUNING.nodal_allowance * tolerance), sums.size / scale)
    attainable = max(spread, imbalance / (allowed + ledger.noise))
    return Measures(spread, max(spread, imbalance / allowed), attainable, as_water(field) * sums.size)


@inlined
def _crossing(system: System, field: int) -> float:
    """What the boundaries and sources pass in this step."""
    clock, ledger, crossing = system.control.clock[0], system.balances.ledgers[field], 0.0
    for index in range(ledger.budget_terms):
        crossing += clock.weight * abs(system.exchanges.terms[field, index].trial_rate)
    return crossing if clock.storing else max(crossing, ledger.crossing)


@inlined
def _allowed_imbalance(system: System, field: int, crossing: float, held: float) -> float:
    """A share of this step's flows, and of what earlier steps left of the run's allowance."""
    ledger, flows = system.balances.ledgers[field], 0.0
    for index in range(ledger.budget_terms):
        flows += abs(system.exchanges.terms[field, index].amount)
    if ledger.budget_terms == 0 or (crossing == 0 and ledger.crossed == 0):
        flows = TUNING.closed_flows * held
    unspent = max(TUNING.balance_allowance * flows - abs(ledger.imbalance), 0.0)
    return TUNING.allowance_share * (TUNING.balance_allowance * crossing + unspent)
