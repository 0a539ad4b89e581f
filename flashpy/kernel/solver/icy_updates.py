"""Newton's update where there is ice. It is trusted for what the node stores, not for its unknowns.

Enthalpy is then what is solved for, and latent heat cannot be stepped over.
"""

import math

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics.assembly import evaluate
from flashpy.kernel.physics.open_pores import BRIM
from flashpy.kernel.records import HEAT, WATER, Domain, Records
from flashpy.kernel.tuning import TUNING


@inlined
def bounded(unknown: Records, value: float) -> float:
    return min(max(value, unknown.lower), unknown.upper)


@inlined
def by_storage(
    domain: Domain, heat: Heat, node: int, move: float, warming: float, new_water: float
) -> tuple[float, float]:
    """The unknowns at which the node stores what this move and warming foretold."""
    water, energy, thermal = domain.unknowns[WATER, node], domain.unknowns[HEAT, node], heat.nodes[node]
    old_water, old_temperature = water.value, energy.value
    new_temperature = bounded(energy, old_temperature + warming)
    heat_gain = energy.stored.slopes[HEAT] * warming
    target = energy.stored.value + heat_gain
    water.value, brought = _water_by_storage(domain, heat, node, move, warming, new_water)
    if abs(warming) > TUNING.icy_warming * (thermal.onset - old_temperature) or not thermal.frozen:
        new_temperature = _match(domain, heat, node, HEAT, new_temperature, target + brought, abs(heat_gain))
    new_water = water.value
    water.value, energy.value = old_water, old_temperature
    return new_water, new_temperature


@inlined
def _water_by_storage(
    domain: Domain, heat: Heat, node: int, move: float, warming: float, new: float
) -> tuple[float, float]:
    """The water unknown, and the heat that its change brings."""
    water, thermal = domain.unknowns[WATER, node], heat.nodes[node]
    old, heat_per_move = water.value, domain.unknowns[HEAT, node].stored.slopes[WATER]
    if not (thermal.frozen and old < 0 and abs(move) > -TUNING.icy_move * old):
        new = _up_to_last_ice(thermal, old, new)
        return new, heat_per_move * (new - old)
    held, capacity = water.stored.value, water.stored.slopes[WATER]
    gain = min(capacity * move + water.stored.slopes[HEAT] * warming, _room_to_the_brim(domain, node))
    end = _up_to_last_ice(thermal, old, 0.0 if move > 0 else old - TUNING.longest_move)
    new = _match(domain, heat, node, WATER, bounded(water, end), held + gain, abs(gain))
    return new, heat_per_move / capacity * (water.stored.value - held)


@inlined
def _room_to_the_brim(domain: Domain, node: int) -> float:
    """A filling node stops just inside the brim, where it starts to spill; past that the slope is lost."""
    room = brim = 0.0
    for index in range(domain.nodes[node].first_part, domain.nodes[node].end_part):
        part, full = domain.parts[index], domain.curves[domain.parts[index].curve].full_water
        room += part.volume * (full - part.water.value)
        brim += part.volume * full * BRIM
    return room - TUNING.inside_brim * brim if room > brim else math.inf


@inlined
def _up_to_last_ice(thermal: Records, old: float, new: float) -> float:
    """The head follows the temperature on one side of it and the water on the other."""
    if (old - thermal.last_ice) * (new - thermal.last_ice) < 0:
        return thermal.last_ice + math.copysign(min(TUNING.just_past, abs(new - thermal.last_ice)), new - old)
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
    for _ in range(TUNING.match_iterations):
        evaluate(domain, heat, node)
        excess = unknown.stored.value - target
        is_matched = abs(excess) <= TUNING.match_tolerance * gain + TUNING.match_resolution * abs(target)
        if is_matched or abs(long - short) <= TUNING.match_resolution * abs(long):
            break
        if excess * direction > 0:
            long = unknown.value
        else:
            short = unknown.value
        guess = unknown.value - excess / unknown.stored.slopes[field]
        unknown.value = guess if (guess - short) * (long - guess) > 0 else 0.5 * (short + long)
    return unknown.value
