"""How far an unknown may move at once, for Newton's updates and for its first guess."""

import math

from flashpy.kernel.decorators import inlined, kernel, unsigned
from flashpy.kernel.physics.assembly import evaluate
from flashpy.kernel.physics.soil import is_drained, water_curvature
from flashpy.kernel.records import HEAT, SOLUTION, WATER, Domain, Ground, Heat, Records, System, Tactic

LONGEST_MOVE = 1.5  # in the stretched head: a factor of 4.5 in suction
PAST_SATURATION = 0.05  # slopes change at saturation, so a move across it stops just beyond
JUST_PAST = 1e-4
SMALL_MOVE = 0.1
LONGEST_WARMING = 50.0  # K


@inlined
def _moved_water(domain: Domain, node: int, move: float, tactic: int) -> float:
    unknown, curve = domain.unknowns[WATER, node], domain.curves[domain.nodes[node].curve]
    old, new = unknown.value, unknown.value + move
    if curve.ground == Ground.SOIL and min(old, new) < 0:
        if old < 0:
            new = max(new, min(old - LONGEST_MOVE, curve.nearly_saturated))
            wettest = PAST_SATURATION if curve.power == 1 else 0.0
            new = min(new, old + LONGEST_MOVE if old + LONGEST_MOVE < curve.nearly_saturated else wettest)
        elif tactic == Tactic.BY_HEAD:
            new = -math.pow(-max(new, curve.landing), curve.power) / curve.power
        else:
            new = max(new, curve.landing)
    if domain.nodes[node].pond_area > 0:
        full = (domain.nodes[node].pond_limit - curve.entry_head) / curve.length
        new = max(new, full) if old > full * (1 + 1e-9) else new  # so that it meets the pond's capacity
    return _bounded(unknown, new)


@inlined
def _keeping_mass(domain: Domain, node: int, move: float) -> float:
    """Bends a small move so that the water changes as Newton foretold. The budget then closes sooner."""
    curve, value = domain.curves[domain.nodes[node].curve], domain.unknowns[WATER, node].value
    if not 1e-7 < abs(move) < SMALL_MOVE or not is_drained(curve, value):
        return move
    bend = 0.5 * move * water_curvature(curve, domain.rows, value)
    return move * (1 - bend) if abs(bend) < SMALL_MOVE else move


@kernel
def _common_share(domain: Domain, solution: Records) -> float:
    """The share of the update at which the first wet node meets its limit."""
    share = 1.0
    for node in range(len(domain.nodes)):
        curve, old = domain.curves[domain.nodes[node].curve], domain.unknowns[WATER, node].value
        fall = solution[len(domain.unknowns) * node]
        if curve.ground == Ground.SOIL and fall > 0 and old * curve.power > -1:
            limit = -JUST_PAST if old >= 0 else min(old - LONGEST_MOVE, curve.nearly_saturated)
            share = min(share, (old - limit) / fall)
    return share


@inlined
def _bounded(unknown: Records, value: float) -> float:
    return min(max(value, unknown.lower), unknown.upper)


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
            # Latent heat makes a guess across the freezing point far worse than none.
            distance = past.accepted - heat.nodes[node].onset
            reach = distance if distance >= 0 else -0.5 * distance
            domain.unknowns[HEAT, node].value = past.accepted + min(max(move, -reach), reach)


@kernel
def update(system: System, heat: Heat | None, damping: bool) -> int:
    """Applies the solution of the linear system. With `damping`, an unknown that turns back slows down.

    Returns the number of saturated nodes.
    """
    domain, solution, clock = system.domain, system.matrix.vectors[SOLUTION], system.control.clock[0]
    tactic, fields = clock.tactic, system.matrix.values.ndim
    share = _common_share(domain, solution) if tactic == Tactic.TOGETHER else 1.0
    saturated = 0
    for node in range(unsigned(len(domain.nodes))):
        water = domain.unknowns[WATER, node]
        move = _damped(water, -solution[unsigned(fields * node)], damping) * (
            share if water.value >= 0 else 1.0
        )
        new_water = _moved_water(domain, node, _keeping_mass(domain, node, move), tactic)
        if heat is None:
            _set(water, new_water)
        else:
            warming = _damped(domain.unknowns[HEAT, node], -solution[2 * node + 1], damping)
            _update_both(domain, heat, node, move, new_water, warming, clock.storing > 0)
        saturated += water.value >= 0
    return saturated


@kernel
def flood(domain: Domain) -> None:
    """Saturates the nodes on the brink of it. Pressure would cross only one of them an iteration."""
    for node in range(len(domain.nodes)):
        water = domain.unknowns[WATER, node]
        if domain.curves[domain.nodes[node].curve].nearly_saturated < water.value < 0:
            water.value = _bounded(water, 0.0)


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
    """Where there is ice, Newton's move is trusted for what the node stores, not for its unknowns.

    Enthalpy is then what is solved for, and latent heat cannot be stepped over.
    """
    water, energy, thermal = domain.unknowns[WATER, node], domain.unknowns[HEAT, node], heat.nodes[node]
    warming = min(max(warming, -LONGEST_WARMING), LONGEST_WARMING)
    old_water, old_temperature = water.value, energy.value
    new_temperature = _bounded(energy, old_temperature + warming)
    frost = thermal.onset - old_temperature
    if storing and (frost > 0 or new_temperature < thermal.onset):
        heat_gain, heat_per_move = energy.stored.slopes[HEAT] * warming, energy.stored.slopes[WATER]
        target = energy.stored.value + heat_gain
        if thermal.frozen and old_water < 0 and abs(move) > -0.05 * old_water:
            held, capacity = water.stored.value, water.stored.slopes[WATER]
            gain = capacity * move + water.stored.slopes[HEAT] * warming
            end = _up_to_last_ice(thermal, old_water, 0.0 if move > 0 else old_water - LONGEST_MOVE)
            new_water = _match(domain, heat, node, WATER, _bounded(water, end), held + gain, abs(gain))
            target += heat_per_move / capacity * (water.stored.value - held)
        else:
            new_water = _up_to_last_ice(thermal, old_water, new_water)
            target += heat_per_move * (new_water - old_water)
        water.value = new_water
        if abs(warming) > 0.02 * frost or not thermal.frozen:
            new_temperature = _match(domain, heat, node, HEAT, new_temperature, target, abs(heat_gain))
    water.value, energy.value = old_water, old_temperature
    _set(water, new_water)
    _set(energy, new_temperature)


@inlined
def _up_to_last_ice(thermal: Records, old: float, new: float) -> float:
    """The head follows the temperature on one side of it and the water on the other."""
    if (old - thermal.last_ice) * (new - thermal.last_ice) < 0:
        return thermal.last_ice + math.copysign(min(JUST_PAST, abs(new - thermal.last_ice)), new - old)
    return new


@kernel
def _match(
    domain: Domain, heat: Heat, node: int, field: int, end: float, target: float, gain: float
) -> float:
    """Moves an unknown towards `end`, stopping where the node stores `target`: Newton inside a bisection."""
    unknown = domain.unknowns[field, node]
    short, long = unknown.value, end
    direction = 1.0 if end > short else -1.0
    unknown.value = end
    for _ in range(60):
        evaluate(domain, heat, node)
        excess = unknown.stored.value - target
        if abs(excess) <= 0.02 * gain + 1e-14 * abs(target) or abs(long - short) <= 1e-14 * abs(long):
            break
        if excess * direction > 0:
            long = unknown.value
        else:
            short = unknown.value
        guess = unknown.value - excess / unknown.stored.slopes[field]
        unknown.value = guess if (guess - short) * (long - guess) > 0 else 0.5 * (short + long)
    return unknown.value
