"""What a node holds of a carried field at a concentration c, and how fast that decays.

A gas fills the pore air and dissolves: (air + H liquid) c. A solute is in the liquid, θ c, and sorbed,
ρ S(c). Kinetic sites and immobile water are side stores: each follows c by its own implicit step, so that a
node still has one unknown. `row` counts among the carried fields.
"""

import math
from typing import NamedTuple

from flashpy.kernel.carried_records import SIDES, Carrier, Side
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.dual import dual
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics.soil import pressure_at
from flashpy.kernel.physics.water import ponded
from flashpy.kernel.records import WATER, Ground, Records, System
from flashpy.kernel.tuning import TUNING

TORTUOSITY_POWER = 10 / 3  # Millington and Quirk's
LEAST_LIQUID = 1e-3  # films that keep ice-filled soil from holding and passing nothing at all
LEAST_WATER = 1e-7  # the same for soil with no residual water
MOST_IMMOBILE = 0.9  # of the liquid


class Held(NamedTuple):
    """An amount and its rate of decay, each with its slope by the concentration."""

    amount: float
    capacity: float
    decay: float
    decay_slope: float


@kernel
def measure_ground(system: System) -> None:
    """An aquifer's depth and the water that its storage does not count, which hold from the start on."""
    for index in range(len(system.carried.pores)):
        part, pores = system.domain.parts[index], system.carried.pores[index]
        curve, material = system.domain.curves[part.curve], system.carried.materials[0, part.material]
        pores.depth, pores.unseen_water = 1.0, material.residual_water
        if material.aquifer_depth > 0 or curve.ground == Ground.UNCONFINED:
            head = system.domain.nodes[part.node].head.value
            pores.depth = (
                material.aquifer_depth if material.aquifer_depth > 0 else max(head - curve.base, 1e-6)
            )
            pores.unseen_water = material.porosity * pores.depth - part.water.value


@kernel
def evaluate_water(system: System, heat: Heat | None) -> None:
    """What all the carried fields share in a step."""
    for index in range(len(system.carried.pores)):
        part, pores = system.domain.parts[index], system.carried.pores[index]
        pores.water = max(part.water.value + pores.unseen_water, 0.0) + LEAST_WATER
        ice = 0.0 if heat is None else heat.parts[index].ice
        pores.liquid = max(pores.water - ice, min(pores.water, LEAST_LIQUID))
        material = system.carried.materials[0, part.material]
        pores.immobile = min(material.immobile_water * pores.depth, MOST_IMMOBILE * pores.liquid)
        if not len(system.carried.waters):  # gases have no use for the rest
            continue
        mobile = min((pores.liquid - pores.immobile) / pores.depth, material.porosity)
        tortuous = material.tortuosity * mobile
        if material.tortuosity == 0:
            tortuous = math.exp(TORTUOSITY_POWER * math.log(mobile)) / material.porosity**2
        pores.passage_root = math.sqrt(tortuous * pores.depth)


@kernel
def evaluate(system: System, row: int) -> None:
    """Each part's fluid, which holds the concentration itself, and its diffusivity."""
    carried, carrier = system.carried, system.carried.fields[row].carrier
    for index in range(len(carried.pores)):
        pores, own = carried.pores[index], carried.parts[row, index]
        material = carried.materials[row, system.domain.parts[index].material]
        if carrier == Carrier.AIR:
            air = max(material.porosity - pores.water + LEAST_WATER, 0.0)
            liquid = max(pores.liquid, LEAST_LIQUID)
            own.fluid = air + material.solubility * liquid
            own.diffusivity_root = math.sqrt(_gas_diffusivity(material, air, liquid))
        else:
            own.fluid = (pores.liquid if carrier == Carrier.LIQUID else pores.water) - pores.immobile
            own.diffusivity_root = pores.passage_root * math.sqrt(material.liquid_diffusivity)
    for index in range(len(system.domain.nodes)):
        node, unknown = system.domain.nodes[index], system.domain.unknowns[WATER, index].value
        own = carried.nodes[row, index]
        own.open_water = 0.0
        if carrier != Carrier.AIR and node.pond_area > 0:
            own.open_water = ponded(node, dual(pressure_at(system.domain.curves[node.curve], unknown))).value
        if carrier != Carrier.AIR and len(carried.waters):
            own.open_water -= _unbooked(system, index)


@inlined
def _unbooked(system: System, node: int) -> float:
    """Newton's method leaves a node a trace more than its flows brought. That trace holds no solute."""
    booked, first = system.carried.waters[node], system.domain.nodes[node].first_part
    trace = system.domain.unknowns[WATER, node].stored.value - booked.amount - booked.trial_change
    most = (
        0.5
        * system.domain.parts[first].volume
        * (system.carried.pores[first].liquid - system.carried.pores[first].immobile)
    )
    return 0.0 if system.control.settings[0].steady else min(trace, most)


@inlined
def _gas_diffusivity(material: Records, air: float, liquid: float) -> float:
    """D = (Da air^(10/3) + H Dw liquid^(10/3)) / porosity², so ice passes nothing."""
    through_air = material.air_diffusivity * math.pow(air, TORTUOSITY_POWER)
    through_liquid = material.solubility * material.liquid_diffusivity * math.pow(liquid, TORTUOSITY_POWER)
    return material.fixed_diffusivity + (through_air + through_liquid) / material.porosity**2


@inlined
def _sorbed(material: Records, value: float) -> tuple[float, float]:
    """Per bulk volume, with its slope: F / (1 + F / capacity), where F = ρ Kd c₁ (c / c₁)^n.

    Below a trace it is straight, since Freundlich's curve starts upright.
    """
    if material.exponent == 1 and material.inverse_capacity == 0:
        return material.sorption * value, material.sorption
    above = max(value, material.trace)
    free = material.sorption * material.reference * math.pow(above / material.reference, material.exponent)
    empty = 1 / (1 + free * material.inverse_capacity)
    secant = free * empty / above
    return secant * value, secant if value <= material.trace else secant * material.exponent * empty


@kernel
def hold(system: System, row: int, index: int, weight: float) -> None:
    """Sets a node's amount, capacity, decay and gain, at its present concentration."""
    carried, node = system.carried, system.carried.nodes[row, index]
    declared, value = carried.fields[row], node.value
    node.amount, node.capacity = node.open_water * value, node.open_water
    node.decay, node.decay_slope = declared.decay * node.amount, declared.decay * node.capacity
    node.production = node.open_water * (declared.carrier == Carrier.WATER)
    for place in range(system.domain.nodes[index].first_part, system.domain.nodes[index].end_part):
        part, pores, own = system.domain.parts[place], carried.pores[place], carried.parts[row, place]
        material = carried.materials[row, part.material]
        held = _at_once(material, own.fluid, pores.depth * material.mobile_sites, value)
        if declared.has_sides:
            held = _with_sides(system, row, place, held, value, weight)
        own.capacity, own.decay = part.volume * held.capacity, part.volume * held.decay
        node.amount += part.volume * held.amount
        node.capacity += own.capacity
        node.decay += own.decay
        node.decay_slope += part.volume * held.decay_slope
        node.production += part.volume * material.production * (own.fluid + pores.immobile)


@inlined
def _at_once(material: Records, fluid: float, sites: float, value: float) -> Held:
    """A fluid, and the sites that are in equilibrium with it."""
    sorbed, slope = _sorbed(material, value)
    sites *= material.equilibrium_share
    in_fluid = material.consumption + material.dissolved_decay * fluid
    on_sites = material.sorbed_decay * sites
    return Held(
        fluid * value + sites * sorbed,
        fluid + sites * slope,
        in_fluid * value + on_sites * sorbed,
        in_fluid + on_sites * slope,
    )


@inlined
def _with_slow_sites(
    held: Held, material: Records, sites: float, store: Records, value: float, weight: float
) -> Held:
    """dm/dt = k (its share of the sorbed - m) - λ m. `weight` is infinite in a steady state."""
    sorbed, slope = _sorbed(material, value)
    rate, decay = material.sorption_rate * sites * (1 - material.equilibrium_share), material.sorbed_decay
    lag = 1 / (1 / weight + material.sorption_rate + decay + 1e-300)
    amount, capacity = ((store.amount + store.carried) / weight + rate * sorbed) * lag, rate * slope * lag
    store.trial_change = amount - store.amount
    store.trial_rate = rate * sorbed - (material.sorption_rate + decay) * amount
    return Held(
        held.amount + amount,
        held.capacity + capacity,
        held.decay + decay * amount,
        held.decay_slope + decay * capacity,
    )


@kernel
def _with_sides(system: System, row: int, place: int, mobile: Held, value: float, weight: float) -> Held:
    """Immobile water gains ω (c - its own), and is solved for by Newton's method."""
    carried = system.carried
    material, pores = carried.materials[row, system.domain.parts[place].material], carried.pores[place]
    stores, own = carried.sides[row, SIDES * place :], carried.parts[row, place]
    mobile = _with_slow_sites(
        mobile, material, pores.depth * material.mobile_sites, stores[Side.SLOW.value], value, weight
    )
    if pores.immobile == 0:
        return mobile
    sites, store = pores.depth * (1 - material.mobile_sites), stores[Side.IMMOBILE.value]
    exchange = material.exchange_rate * pores.depth
    gain = own.immobile_ingrowth + material.production * pores.immobile
    still, level, stiffness = mobile, 0.0, 1.0
    for _ in range(TUNING.store_iterations):
        still = _at_once(material, pores.immobile, sites, level)
        still = _with_slow_sites(still, material, sites, stores[Side.IMMOBILE_SLOW.value], level, weight)
        store.trial_change = still.amount - store.amount
        store.trial_rate = exchange * (value - level) + gain - still.decay
        stiffness = still.capacity / weight + exchange + still.decay_slope + 1e-300
        move = (store.trial_rate - (store.trial_change - store.carried) / weight) / stiffness
        if abs(move) <= TUNING.store_tolerance * abs(level):
            break
        level = max(level + move, 0.1 * level) if level > material.trace else level + move
    own.immobile_decay, follows = still.decay, exchange / stiffness
    return Held(
        mobile.amount + still.amount,
        mobile.capacity + follows * still.capacity,
        mobile.decay + still.decay,
        mobile.decay_slope + follows * still.decay_slope,
    )


@kernel
def fill_sides(system: System, row: int) -> None:
    """At the start they are in equilibrium with the mobile water, unless an earlier run left them."""
    carried = system.carried
    for place in range(len(carried.pores) * carried.fields[row].has_sides):
        part = system.domain.parts[place]
        pores = carried.pores[place]
        stores = carried.sides[row, SIDES * place :]
        material, value = carried.materials[row, part.material], carried.nodes[row, part.node].value
        sorbed = pores.depth * _sorbed(material, value)[0]
        slow, still_sites = sorbed * (1 - material.equilibrium_share), 1 - material.mobile_sites
        amounts = (
            slow * material.mobile_sites,
            pores.immobile * value + sorbed * still_sites,
            slow * still_sites,
        )
        for side in range(len(amounts)):
            stores[side].amount = amounts[side] if math.isnan(stores[side].amount) else stores[side].amount


@kernel
def move_to_hold(system: System, row: int, index: int, amount: float, weight: float) -> None:
    """Changes a node's concentration until it holds this much more. The node must be up to date."""
    node = system.carried.nodes[row, index]
    wanted = node.amount + amount
    for _ in range(TUNING.store_iterations):
        value = node.value + (wanted - node.amount) / node.capacity
        node.value = max(value, 0.1 * node.value) if wanted > 0 < node.value else value
        hold(system, row, index, weight)
        if abs(wanted - node.amount) <= TUNING.store_tolerance * (abs(wanted) + abs(amount)):
            break
