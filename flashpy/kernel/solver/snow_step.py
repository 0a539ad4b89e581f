"""Advances the snowpacks that the run itself follows, beside the ground.

Before Newton's method each takes its step on the ground's last temperature. That gives its outflow, and its
heat as a conductance to a temperature. Afterwards it takes the step again on the new one, and what it has let
out beyond that outflow waits for the next steps.
"""

import math

from flashpy.constants import HOUR, MELTING_CONTACT, PATCHY_DEPTH
from flashpy.kernel.decorators import extra, inlined, kernel
from flashpy.kernel.physics import snow_layers, snow_skin
from flashpy.kernel.records import HEAT, NONE, Records, System
from flashpy.kernel.snow_records import ACCEPTED, TRIAL
from flashpy.kernel.solver import scheme

WAITING = 0.5 * HOUR  # the time in which that water comes
TRACE = 1e-12  # m
FILM = 1e-9  # m; less water does not take up all that a vanished pack left


@extra
def predict(system: System, step: scheme.Step) -> bool:
    """False if the step's history would draw water back into a pack."""
    snow, is_smooth = system.exchanges.snow, True
    for field in snow.fields:
        field.active, field.cover = field.start <= system.control.clock[0].time < field.until, 0.0
        for index in range(field.first, field.end if field.active else field.first):
            place, outflow, pack = snow.places[index], snow.outflows[index], snow.packs[TRIAL, index]
            ground = system.balances.history[HEAT, place.node].accepted if field.is_coupled else math.nan
            waiting = snow.packs[ACCEPTED, index].waiting
            wanted = _advance(system, field, index, ground, step.size)
            wanted += waiting * (min(step.size / WAITING, 1.0) if waiting > TRACE else 1.0)
            scheme.carry(outflow, step)
            is_smooth &= wanted + TRACE >= outflow.carried
            outflow.trial_rate = max(wanted - outflow.carried, 0.0) / step.weight
            outflow.trial_change = outflow.carried + step.weight * outflow.trial_rate
            field.cover += pack.cover * place.area / field.area
    return is_smooth


@extra
def correct(system: System, size: float) -> None:
    snow = system.exchanges.snow
    for field in snow.fields:
        for index in range(field.first, field.end if field.active else field.first):
            pack, layers, node = snow.packs[TRIAL, index], snow.layers[TRIAL, index], snow.places[index].node
            if field.is_coupled:
                _advance(system, field, index, system.domain.unknowns[HEAT, node].value, size)
            pack.waiting += pack.released - snow.outflows[index].trial_change
            if pack.waiting < 0:
                pack.waiting += snow_layers.take(layers, -pack.waiting, False)
            pack.water, pack.depth = pack.waiting, 0.0
            for layer in layers:
                pack.water, pack.depth = pack.water + layer.ice + layer.liquid, pack.depth + layer.thickness


@kernel
def _advance(system: System, field: Records, index: int, ground: float, size: float) -> float:
    """From the accepted pack to the trial one. Returns the water that it lets out."""
    snow, drives = system.exchanges.snow, system.exchanges.drives
    snow.packs[TRIAL, index] = snow.packs[ACCEPTED, index]
    pack, old, layers = snow.packs[TRIAL, index], snow.layers[ACCEPTED, index], snow.layers[TRIAL, index]
    pack.fallen = drives[field.supply_drive].value * size
    fallen = min(drives[field.snowfall_drive].value * size, pack.fallen)
    if field.is_layered:
        pack.released = _layered(drives, field, pack, old, layers, fallen, ground, size)
    else:
        pack.released = pack.fallen - fallen + _by_degree_days(drives, field, pack, old, layers, fallen, size)
    if ground > 0:
        melt = pack.cover * MELTING_CONTACT * ground * size / snow_layers.LATENT
        pack.released += snow_layers.take(layers, melt, False)
    return pack.released


@inlined
def _layered(
    drives: Records,
    field: Records,
    pack: Records,
    old: Records,
    layers: Records,
    fallen: float,
    ground: float,
    size: float,
) -> float:
    air, rain = drives[field.air_drive].value, pack.fallen - fallen
    snow_layers.add_snow(old, layers, pack, fallen, air)
    if pack.cover == 0:
        pack.albedo, pack.skin, pack.conductance = snow_skin.FRESH_ALBEDO, min(air, 0.0), 0.0
        for layer in layers:
            rain += layer.ice + layer.liquid
            layer.ice = layer.liquid = layer.thickness = 0.0
        return rain
    heat, vapour = snow_layers.conduct(drives, field, pack, layers, 0.0 if ground > 0 else ground, size)
    pack.albedo = snow_skin.aged(pack.albedo, pack.skin == 0, fallen / size, size)
    pack.sublimated += snow_layers.take(layers, vapour, True)
    heat += snow_layers.WATER_CAPACITY * pack.cover * rain * max(air, 0.0)
    return (1 - pack.cover) * rain + snow_layers.percolate(layers, pack.cover * rain, heat, size)


@inlined
def _by_degree_days(
    drives: Records, field: Records, pack: Records, old: Records, layers: Records, fallen: float, size: float
) -> float:
    """It is all in the first layer, which holds no heat. A measured depth takes the place of its own."""
    melt = drives[field.melt_drive].value * size
    vapour = drives[field.drying_drive].value * size
    ice = old[0].ice + fallen
    met = min(ice / (melt + vapour + 1e-300), 1.0)
    layers[0].ice = max(ice - melt - vapour, 0.0)
    layers[0].thickness = depth = layers[0].ice / field.density
    if field.depth_drive != NONE:
        depth = drives[field.depth_drive].value
    pack.cover = math.tanh(depth / PATCHY_DEPTH)
    pack.temperature = min(drives[field.air_drive].value, 0.0)
    pack.conductance = pack.cover / (1 / drives[field.transfer_drive].value + depth / field.conductivity)
    pack.sublimated += met * vapour
    return met * melt


@extra
def accept(system: System) -> None:
    snow = system.exchanges.snow
    for place in range(len(snow.fields)):
        field = snow.fields[place]
        for index in range(field.first, field.end if field.active else field.first):
            old, new, area = snow.packs[ACCEPTED, index], snow.packs[TRIAL, index], snow.places[index].area
            snow.tallies[0, place].gained += area * (new.water - old.water)
            snow.tallies[0, place].lost += area * (new.sublimated - old.sublimated)
            for row in range(len(snow.loads)):
                load = snow.loads[row, index]
                scheme.keep(snow.washouts[row, index])
                gain = load.fallen - snow.washouts[row, index].change
                load.held += gain
                snow.tallies[system.carried.fields[row].field, place].gained += area * gain
            scheme.keep(snow.outflows[index])
            snow.tallies[0, place].passed += area * snow.outflows[index].change
            snow.packs[ACCEPTED, index] = new
            for layer in range(snow.layers.shape[2]):
                snow.layers[ACCEPTED, index, layer] = snow.layers[TRIAL, index, layer]


@inlined
def dissolve(system: System, row: int, step: scheme.Step) -> None:
    """The concentration of a solute in each pack's outflow. A pack is well mixed."""
    snow, exchanges = system.exchanges.snow, system.exchanges
    for place in range(len(exchanges.rules) * (len(snow.fields) > 0)):
        rule, drive = exchanges.rules[place], system.carried.carriages[row, place].drive
        for index in range(rule.first, rule.end if rule.active and rule.is_under_snow else rule.first):
            own = exchanges.contacts[index].pack
            load, pack = snow.loads[row, own], snow.packs[TRIAL, own]
            load.fallen = 0.0
            if drive != NONE:
                load.fallen = (
                    pack.fallen * system.carried.densities[row, index] * exchanges.drives[drive].value
                )
            water = max(pack.water, 0.0) + snow.outflows[own].trial_change
            # Without a jump as the water vanishes, which would look like error in a short step.
            load.concentration = max(load.held, 0.0) * water / max(water, FILM) ** 2
            load.concentration += load.fallen / max(water, pack.fallen, 1e-300)
            scheme.close_account(
                snow.washouts[row, own], load.concentration * snow.outflows[own].trial_rate, step
            )


@inlined
def wash_at_first_order(system: System, row: int) -> None:
    snow = system.exchanges.snow
    for index in range(len(snow.outflows)):
        snow.washouts[row, index].trial_change = (
            snow.loads[row, index].concentration * snow.outflows[index].trial_change
        )
