"""How far an unknown may move at once, for Newton's updates and for its first guess."""

import math

from flashpy.kernel.control import Tactic
from flashpy.kernel.decorators import inlined, kernel, unsigned
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics.soil import is_drained, water_curvature
from flashpy.kernel.records import HEAT, WATER, Attention, Domain, Ground, Records, System
from flashpy.kernel.solver.icy_updates import bounded, by_storage
from flashpy.kernel.tuning import TUNING


@inlined
def _moved_water(domain: Domain, node: int, move: float, tactic: int) -> float:
    unknown, curve = domain.unknowns[WATER, node], domain.curves[domain.nodes[node].curve]
    old, new = unknown.value, unknown.value + move
    if curve.ground == Ground.SOIL and min(old, new) < 0:
        new = _within_drained(curve, old, new) if old < 0 else _leaving_saturation(curve, new, tactic)
    if domain.nodes[node].pond_area > 0:
        full = (domain.nodes[node].pond_limit - curve.entry_head) / curve.length
        if old > full * (1 + TUNING.exact):  # so that it meets the pond's capacity
            new = max(new, full)
    return bounded(unknown, new)


@inlined
def _within_drained(curve: Records, old: float, new: float) -> float:
    """A limited move, which stops at or just past saturation."""
    new = max(new, min(old - TUNING.longest_move, curve.nearly_saturated))
    wettest = TUNING.past_saturation if curve.power == 1 else 0.0
    reach = old + TUNING.longest_move
    return min(new, reach if reach < curve.nearly_saturated else wettest)


@inlined
def _leaving_saturation(curve: Records, new: float, tactic: int) -> float:
    new = max(new, curve.landing)
    return -math.pow(-new, curve.power) / curve.power if tactic == Tactic.BY_HEAD else new


@inlined
def _keeping_mass(domain: Domain, node: int, move: float) -> float:
    """Bends a small move so that the water changes as Newton foretold. The budget then closes sooner."""
    curve, value = domain.curves[domain.nodes[node].curve], domain.unknowns[WATER, node].value
    if not TUNING.slightest_move < abs(move) < TUNING.small_move or not is_drained(curve, value):
        return move
    bend = 0.5 * move * water_curvature(curve, domain.rows, value)
    return move * (1 - bend) if abs(bend) < TUNING.small_move else move


@kernel
def _common_share(domain: Domain, solution: Records) -> float:
    """The share of the update at which the first wet node meets its limit."""
    share = 1.0
    for node in range(len(domain.nodes)):
        curve, old = domain.curves[domain.nodes[node].curve], domain.unknowns[WATER, node].value
        fall = solution[len(domain.unknowns) * node]
        if curve.ground == Ground.SOIL and fall > 0 and old * curve.power > -1:
            limit = -TUNING.just_past if old >= 0 else min(old - TUNING.longest_move, curve.nearly_saturated)
            share = min(share, (old - limit) / fall)
    return share


@kernel
def predict(system: System, heat: Heat | None, ratio: float) -> None:
    """Starts from the accepted state, continued by `ratio` times its last change."""
    domain, history, tactic = system.domain, system.balances.history, system.control.clock[0].tactic
    for node in range(len(domain.nodes)):
        past, unknown = history[WATER, node], domain.unknowns[WATER, node]
        unknown.value = past.accepted
        if ratio > 0:
            unknown.value = _moved_water(domain, node, ratio * (past.accepted - past.previous), tactic)
        if heat is not None:
            past = history[HEAT, node]
            move = ratio * (past.accepted - past.previous)
            # Latent heat makes a guess at or across the freezing point far worse than none.
            distance = past.accepted - heat.nodes[node].onset
            reach = distance * (1 - TUNING.just_past if distance >= 0 else -0.5)
            domain.unknowns[HEAT, node].value = past.accepted + min(max(move, -reach), reach)


@kernel
def update(system: System, heat: Heat | None, damping: bool) -> int:
    """Applies the solution of the linear system. With `damping`, an unknown that turns back slows down.

    Returns the number of saturated nodes.
    """
    domain, solution, clock = system.domain, system.matrix.solution, system.control.clock[0]
    tactic, fields = clock.tactic, system.matrix.unknowns
    share = _common_share(domain, solution) if tactic == Tactic.TOGETHER else 1.0
    saturated = 0
    for node in range(unsigned(len(domain.nodes))):
        water = domain.unknowns[WATER, node]
        if domain.attention[node] != Attention.MOVING:
            water.update = domain.unknowns[fields - 1, node].update = 0.0
            saturated += water.value >= 0
            continue
        move = _damped(water, -solution[unsigned(fields * node)], damping)
        move *= share if water.value >= 0 else 1.0
        new_water = _moved_water(domain, node, _keeping_mass(domain, node, move), tactic)
        if heat is None:
            _set(water, new_water)
        else:
            warming = _damped(domain.unknowns[HEAT, node], -solution[unsigned(fields * node + HEAT)], damping)
            _update_both(domain, heat, node, move, new_water, warming, clock.storing > 0)
            system.control.search[0].icy |= heat.nodes[node].frozen
        saturated += water.value >= 0
    return saturated


@kernel
def flood(domain: Domain) -> None:
    """Saturates the nodes on the brink of it. Pressure would cross only one of them an iteration."""
    for node in range(len(domain.nodes)):
        water = domain.unknowns[WATER, node]
        if domain.curves[domain.nodes[node].curve].nearly_saturated < water.value < 0:
            water.value = bounded(water, 0.0)


@inlined
def _set(unknown: Records, value: float) -> None:
    unknown.update = value - unknown.value
    unknown.value = value


@inlined
def _damped(unknown: Records, move: float, damping: bool) -> float:
    """An unknown that turns back goes at most half as far, so a cycle round a kink closes in on it."""
    if damping and move * unknown.update < 0:
        return math.copysign(min(abs(move), 0.5 * abs(unknown.update)), move)
    return move


@inlined
def _update_both(
    domain: Domain, heat: Heat, node: int, move: float, new_water: float, warming: float, storing: bool
) -> None:
    energy, onset = domain.unknowns[HEAT, node], heat.nodes[node].onset
    warming = min(max(warming, -TUNING.longest_warming), TUNING.longest_warming)
    new_temperature = bounded(energy, energy.value + warming)
    if storing and min(energy.value, new_temperature) < onset:
        new_water, new_temperature = by_storage(domain, heat, node, move, warming, new_water)
    _set(domain.unknowns[WATER, node], new_water)
    _set(energy, new_temperature)
