"""Newton-Raphson on the assembled balances."""

import math

from flashpy.kernel.control import Control, Tactic
from flashpy.kernel.decorators import call_python, inlined, kernel, unsigned
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics import rows
from flashpy.kernel.physics.assembly import assemble
from flashpy.kernel.records import WATER, System
from flashpy.kernel.solver import convergence, focus, linear, replay, updates
from flashpy.kernel.solver.convergence import Measures
from flashpy.kernel.step_log import Outcome
from flashpy.kernel.tuning import TUNING


@kernel
def solve(system: System, heat: Heat | None, from_rest: bool) -> tuple[int, int]:
    """Returns an outcome and the number of updates. `from_rest` says that the guess is the accepted state."""
    clock, search = system.control.clock[0], system.control.search[0]
    _begin_search(system)
    iteration, most = 0, system.control.settings[0].maximum_iterations
    most = most if clock.storing else min(most, TUNING.steady_iterations)
    while True:
        assemble(system, heat)
        if iteration == 0 and from_rest:
            _note_initial_rates(system)
        measures = convergence.measure(system)
        if not math.isfinite(measures.norm):
            return Outcome.REJECTED_FOR_NAN.value, iteration
        if _has_converged(system, measures, iteration):
            return Outcome.KEPT.value, iteration
        is_lost = _is_lost_in_ice(system, measures.norm, iteration) or _has_stalled(system, measures.norm)
        if _is_abandoned(system) or is_lost or iteration == most:
            return Outcome.REJECTED_FOR_ITERATIONS.value, iteration
        _solve_linear(system, heat, measures, iteration)
        if not math.isfinite(linear.size(system.matrix.solution)):
            return Outcome.REJECTED_FOR_NAN.value, iteration
        damping = search.stalled > 1 and clock.tactic != Tactic.TOGETHER
        _follow_saturated_zone(system, updates.update(system, heat, damping))
        iteration += 1


@inlined
def _begin_search(system: System) -> None:
    search = system.control.search[0]
    search.best = search.last = math.inf
    search.stalled = search.since_best = search.polished = search.rising = search.icy = 0
    search.saturated, search.most_saturated, search.fewest_saturated = 0, 0, len(system.domain.nodes)


@inlined
def _has_converged(system: System, measures: Measures, iteration: int) -> bool:
    search = system.control.search[0]
    search.polished += measures.attainable <= 1
    is_polished = measures.attainable <= 1 and search.polished > TUNING.polishing_iterations
    # An unsolved guess would be an explicit step, which is unstable.
    if iteration < max(replay.least_iterations(system.control), 1) or not (
        measures.misfit <= 1 or is_polished
    ):
        return False
    return system.control.clock[0].storing + system.control.clock[0].wetting > 0 or _has_settled(system)


@inlined
def _is_abandoned(system: System) -> bool:
    """In a section one attempt can take long, so Python gets the chance to hear a signal."""
    if not system.control.settings[0].tridiagonal:
        call_python(system.control.settings[0].direct_solver, 0)
    return system.control.clock[0].abandoned


@inlined
def _has_settled(system: System) -> bool:
    """Small residuals prove little in a steady solve, where the matrix is at its worst."""
    for field in range(system.matrix.unknowns):
        for unknown in system.domain.unknowns[field]:
            if abs(unknown.update) > TUNING.at_rest * (1 + abs(unknown.value)):
                return False
    return True


@inlined
def _is_lost_in_ice(system: System, norm: float, iteration: int) -> bool:
    """A search that strays among freezing nodes seldom comes back, and a shorter step is far cheaper."""
    control = system.control
    clock, search = control.clock[0], control.search[0]
    search.first = search.first if iteration else norm
    can_halve = clock.failures < TUNING.hasty_failures and not is_very_short(control)
    if not (search.icy and can_halve) or control.settings[0].steady or replay.least_iterations(control):
        return False
    return iteration >= TUNING.icy_iterations or (iteration > 1 and norm > TUNING.straying * search.first)


@inlined
def is_very_short(control: Control) -> bool:
    """Whether the step of a transient run is so short that halving it has little left to offer."""
    clock, settings = control.clock[0], control.settings[0]
    shortest = TUNING.short_step * min(control.marks[clock.mark].span, settings.maximum_step)
    return clock.size < shortest + 2 * settings.minimum_step and not settings.steady


@inlined
def _has_stalled(system: System, norm: float) -> bool:
    clock, search = system.control.clock[0], system.control.search[0]
    search.stalled += norm > TUNING.real_gain * search.last
    search.since_best += 1
    # In a steady solve only very dry soil may be left to settle, and its flows do not show.
    is_noise = not clock.storing and norm <= system.balances.ledgers[WATER].noise
    if norm < TUNING.better * search.best or is_noise:
        search.stalled = search.since_best = 0
    search.best, search.last = min(search.best, norm), norm
    patience = TUNING.patience * (1 + clock.failures + 2 * (clock.tactic != Tactic.BOLD))
    return search.stalled > patience or search.since_best > TUNING.longest_patience * patience


@inlined
def _follow_saturated_zone(system: System, saturated: int) -> None:
    """A zone that moves on is progress, whatever the residual. One that keeps growing is helped along."""
    search = system.control.search[0]
    if not search.fewest_saturated <= saturated <= search.most_saturated:
        search.stalled = search.since_best = 0
    search.fewest_saturated = min(search.fewest_saturated, saturated)
    search.most_saturated = max(search.most_saturated, saturated)
    search.rising, search.saturated = search.rising + 1 if saturated > search.saturated else 0, saturated
    if search.rising == TUNING.cascade and system.control.clock[0].tactic == Tactic.BOLD:
        focus.widen(system)
        updates.flood(system.domain)


@kernel
def _solve_linear(system: System, heat: Heat | None, measures: Measures, iteration: int) -> None:
    control = system.control
    aim = TUNING.reduction_aim / (measures.misfit + TUNING.exact)
    enough = min(max(aim, TUNING.tightest_reduction), TUNING.loosest_reduction)
    # A loose solve may be the trouble: a residual that is small overall can be large for ice.
    reduction = TUNING.tightest_reduction if control.clock[0].failures else enough
    reduction = TUNING.exact if control.search[0].stalled > 1 else reduction
    _ready_matrix(system)
    _fill_right_side(system)
    if iteration > 0 and focus.is_possible(system, heat):
        if focus.solve(system, enough, reduction):
            return
        _fill_right_side(system)
    focus.widen(system)
    if heat is not None:  # noqa: SIM102 - numba drops the branch only if this test stands alone
        if not system.balances.ledgers[WATER].solved:
            linear.solve_heat_alone(system.matrix, system.scalar_matrix, control, reduction)
            return
    linear.solve(system.matrix, control, reduction, True)


@inlined
def _ready_matrix(system: System) -> None:
    """Keeps the rows that were just assembled regular."""
    domain, matrix = system.domain, system.matrix
    for field in range(matrix.unknowns):
        per_volume = TUNING.capacity_lift * system.control.clock[0].storing / rows.as_water(field)
        for node in range(unsigned(len(domain.nodes))):
            if not (domain.holds[field, node].pinned or rows.rests(domain, node)):
                lift = TUNING.diagonal_lift * abs(rows.own_slope(matrix, field, node))
                rows.add_own_slope(matrix, field, node, lift + per_volume * domain.nodes[node].volume)
        if system.balances.ledgers[field].floats:  # so the first node keeps its level
            rows.add_own_slope(matrix, field, 0, rows.own_slope(matrix, field, 0))


@inlined
def _fill_right_side(system: System) -> None:
    for field in range(system.matrix.unknowns):
        for node in range(unsigned(len(system.domain.nodes))):
            residual = rows.as_water(field) * system.domain.unknowns[field, node].residual
            system.matrix.right_side[unsigned(system.matrix.unknowns * node + field)] = residual


@kernel
def _note_initial_rates(system: System) -> None:
    """The rates at the start of a first-order step, which its error estimate needs."""
    weight = system.control.clock[0].weight
    for field in range(system.matrix.unknowns):
        for node in range(len(system.domain.nodes)):
            unknown = system.domain.unknowns[field, node]
            inflow = unknown.stored.value - unknown.base - unknown.residual
            system.balances.accounts[field, node].rate = inflow / weight
        for term in system.exchanges.terms[field]:
            term.rate = term.trial_rate
