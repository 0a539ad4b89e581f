"""Heat in enthalpy form: ∂(C T - L ice + Lv vapour)/∂t = ∇·(k ∇T - cw T q - Lv qv)."""

import math

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.dual import Dual, at_least, at_most, dual, exp, far, far_heat, near, sqrt, store
from flashpy.kernel.heat_records import Heat, Ice
from flashpy.kernel.physics import dispersion, open_pores, vapour
from flashpy.kernel.physics import ice as freezing
from flashpy.kernel.physics.ice import temperature_at
from flashpy.kernel.physics.soil import head_at
from flashpy.kernel.physics.water import flow_beside_ice, ponded
from flashpy.kernel.records import HEAT, NONE, WATER, Domain, Records
from flashpy.kernel.tuning import TUNING


@kernel
def evaluate(domain: Domain, heat: Heat, index: int) -> None:
    """Adds ice, vapour and heat to a node whose water has just been evaluated."""
    node, thermal_node, fluid = domain.nodes[index], heat.nodes[index], heat.fluid[0]
    temperature = temperature_at(domain, index)
    stored = ponded(node, near(node.head))
    liquid = freezing.apply_cryosuction(domain, heat, index, temperature)
    enthalpy = fluid.capacity * stored * temperature
    fluidity = fluidity_root(temperature) if fluid.viscous else dual(1.0)
    if fluid.vapour:
        head = freezing.liquid_head(domain, heat, index)
        store(thermal_node.vapour, vapour.density(head, temperature) * (1 / fluid.density))

    for part_index in range(node.first_part, node.end_part):
        part, thermal = domain.parts[part_index], heat.parts[part_index]
        material = heat.materials[part.material]
        ice = share = blocked = dual(0.0)
        store(thermal.free_conductivity, near(part.conductivity))
        if material.ice == Ice.CLAPEYRON and thermal_node.frozen:
            ice = freezing.freeze_by_suction(domain, index, part, material, liquid)
            store(thermal.free_conductivity, open_pores.free_conductivity(domain, index, part, temperature))
            share = ice / (near(part.water) + (material.residual_water + freezing.TRACE))
            blocked = ice / (near(part.water) + freezing.TRACE)
        elif material.ice == Ice.STATED:
            share = blocked = freezing.frozen_share(heat, material, temperature)
            ice = share * (near(part.water) + material.residual_water)
        water = near(part.water)
        total = water + material.residual_water
        saturation = at_least(at_most(total * (1 / material.porosity), 1.0), 0.0)
        capacity = thermal.capacity + fluid.capacity * (total - thermal.settled_water)
        mobility, latent = fluidity, dual(0.0)
        if share.value > 0:
            capacity += share * _along(heat.capacities[part.material], saturation, 1)
            latent -= material.latent_per_ice * ice + material.latent_per_share * share
            mobility *= freezing.impedance_root(material, blocked)
        if fluid.vapour:
            air = material.porosity * (1.0 - saturation)
            held = air * near(thermal_node.vapour)
            water += held
            capacity += fluid.capacity * held
            latent += held * vapour.latent_heat(heat, temperature)
            store(thermal.enhancement, vapour.enhancement(material.enhancing, saturation * (1.0 - share)))
            store(thermal.vapour_root, vapour.diffusivity_root(air, material.porosity, temperature))
        stored += part.volume * water
        own_enthalpy = thermal.offset + part.volume * (capacity * temperature + latent)
        enthalpy += own_enthalpy
        thermal.ice, thermal.enthalpy = ice.value, own_enthalpy.value
        store(thermal.frozen_share, share)
        store(thermal.mobility_root, mobility)
        store(thermal.conductivity, _across(heat.conductivities[part.material], saturation, share))
    store(domain.unknowns[WATER, index].stored, stored)
    store(domain.unknowns[HEAT, index].stored, enthalpy)


@kernel
def settle(domain: Domain, heat: Heat) -> None:
    """After a step, take each capacity from its law at the new water content, keeping the node's heat.

    Within a step, water that arrives brings its own capacity. A law that says otherwise, such as a
    constant, would warm or cool the soil by wetting alone.
    """
    for index in range(len(domain.nodes)):
        node, temperature = domain.nodes[index], domain.unknowns[HEAT, index].value
        for part_index in range(node.first_part, node.end_part):
            part, thermal = domain.parts[part_index], heat.parts[part_index]
            material = heat.materials[part.material]
            total = part.water.value + material.residual_water
            before = thermal.capacity + heat.fluid[0].capacity * (total - thermal.settled_water)
            saturation = dual(min(max(total / material.porosity, 0.0), 1.0))
            thermal.capacity = _along(heat.capacities[part.material], saturation, 0).value
            thermal.settled_water = total
            thermal.offset += part.volume * (before - thermal.capacity) * temperature
    if len(heat.fadings):
        open_pores.survey(domain, heat)


@kernel
def note_extremes(domain: Domain, heat: Heat, afresh: bool) -> None:
    """Where water is taken as liquid although it would freeze or boil."""
    fluid = heat.fluid[0]
    if afresh:
        fluid.supercooled = fluid.boiled = NONE
        fluid.coldest_pond = fluid.deepest_cold_pond = 0.0
    for index in range(len(domain.nodes)):
        node, temperature, own = domain.nodes[index], domain.unknowns[HEAT, index].value, heat.nodes[index]
        own.lowest, own.highest = min(own.lowest, temperature), max(own.highest, temperature)
        if temperature > 100 and fluid.boiled == NONE:
            fluid.boiled = index
        if temperature >= -1e-6:
            continue
        for part in range(node.first_part, node.end_part):
            if heat.materials[domain.parts[part].material].ice == Ice.NEVER and fluid.supercooled == NONE:
                fluid.supercooled = index
        if node.pond_area > 0:
            level = head_at(domain.curves[node.curve], domain.rows, dual(domain.unknowns[WATER, index].value))
            depth = min(level.value, node.pond_limit)
            if depth > TUNING.shallowest_pond:
                fluid.coldest_pond = min(fluid.coldest_pond, temperature)
                fluid.deepest_cold_pond = max(fluid.deepest_cold_pond, depth)


@kernel
def note_frost(domain: Domain, heat: Heat, afresh: bool) -> None:
    """The extremes from which the year's deepest frost and thaw are found."""
    for index in range(len(heat.nodes)):
        node, temperature = heat.nodes[index], domain.unknowns[HEAT, index].value
        node.coldest = temperature if afresh else min(node.coldest, temperature)
        node.warmest = temperature if afresh else max(node.warmest, temperature)
    for part in heat.parts:
        share = part.frozen_share.value
        part.least_frozen = share if afresh else min(part.least_frozen, share)
        part.most_frozen = share if afresh else max(part.most_frozen, share)


@inlined
def liquid_flow(domain: Domain, heat: Heat, edge: Records, unfrozen: Dual) -> Dual:
    """An edge's flow of water, given what it would be without ice and at 20 °C."""
    here, there = heat.parts[edge.near_part], heat.parts[edge.far_part]
    liquid = unfrozen
    if heat.nodes[edge.near_node].frozen or heat.nodes[edge.far_node].frozen:
        # Only ice at the tighter end counts: by the geometric mean, dry soil would draw less as it dried.
        is_near = (
            domain.parts[edge.near_part].conductivity.value < domain.parts[edge.far_part].conductivity.value
        )
        icy = at_most(
            (near(here.frozen_share) if is_near else far(there.frozen_share)) * (1 / open_pores.FIRST_ICE),
            1.0,
        )
        liquid += icy * (flow_beside_ice(domain, edge) - unfrozen)
    return liquid * near(here.mobility_root) * far(there.mobility_root) + open_pores.flow(domain, heat, edge)


@inlined
def flow(domain: Domain, heat: Heat, index: int, liquid: Dual, gas: Dual) -> Dual:
    """Conduction, dispersion and advection from the near node to the far one, with Petrov-Galerkin weighting.

    The conductance G becomes (G⁴ + (cw q / 2)⁴)^¼: central at low Péclet numbers, upstream at high ones.
    """
    edge, conductance = domain.edges[index], domain.plain_conductances[index]
    material = heat.materials[domain.parts[edge.near_part].material]
    here = temperature_at(domain, edge.near_node)
    there = far_heat(domain.unknowns[HEAT, edge.far_node].value)
    conductivity = near(heat.parts[edge.near_part].conductivity) + far(heat.parts[edge.far_part].conductivity)
    conduction = 0.5 * conductance * conductivity
    # Kirchhoff's potential is exact across a sharp front, wherever in the edge it lies.
    ratio = material.frozen_ratio
    fall = (ratio if here.value < 0 else 1.0) * here - (ratio if there.value < 0 else 1.0) * there
    result, mixing = conduction * fall, 0.0
    if heat.fluid[0].disperses:
        along, across = material.dispersivity, material.transverse_dispersivity
        mixing = heat.fluid[0].capacity * dispersion.conductance(domain, index, liquid.value, along, across)
        result += mixing * (here - there)

    mean = 0.5 * (here + there)
    carried = heat.fluid[0].capacity * (liquid + gas)
    if abs(carried.value) > 1e-3 * abs(conduction.value):
        conduction = conduction * min(ratio, 1.0) + mixing
        square, half = conduction * conduction, 0.25 * carried * carried
        widened = sqrt(sqrt(square * square + half * half))
        result += (widened - math.copysign(1.0, conduction.value) * conduction) * (here - there)
    return result + carried * mean + gas * vapour.latent_heat(heat, mean)


@inlined
def fluidity_root(temperature: Dual) -> Dual:
    """The square root of viscosity at 20 °C over that here, by Vogel's formula; constant below -20 °C."""
    return exp(0.5 * 570.58 * (1 / 153.15 - 1.0 / (at_least(temperature, -20.0) + 133.15)))


@inlined
def _split(share: Dual, points: int) -> tuple[int, Dual]:
    position = share * (points - 1)
    index = min(int(position.value), points - 2)
    return index, position - index


@inlined
def _along(table: Records, saturation: Dual, column: int) -> Dual:
    row, fraction = _split(saturation, len(table))
    return table[row, column] + fraction * (table[row + 1, column] - table[row, column])


@inlined
def _across(table: Records, saturation: Dual, share: Dual) -> Dual:
    if share.value <= 0:
        return _along(table, saturation, 0)
    column, fraction = _split(share, table.shape[1])
    low = _along(table, saturation, column)
    return low + fraction * (_along(table, saturation, column + 1) - low)
