"""How much water is frozen, and what that does to flow."""

import math

from flashpy.constants import CLAPEYRON_SLOPE
from flashpy.kernel.decorators import inlined
from flashpy.kernel.dual import NEAR_WATER, Dual, at_least, at_most, dual, exp, near, slope, store
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics.soil import cubic, head_at, locate, stretched
from flashpy.kernel.records import HEAT, WATER, Domain, Records

# In frozen soil the water unknown acts through storage alone, which is flat just below saturation.
LEAST_CAPACITY = 1e-9
# Added to a water content that divides, since the frozen share of next to nothing means nothing.
TRACE = 1e-7


@inlined
def temperature_at(domain: Domain, index: int) -> Dual:
    return dual(domain.unknowns[HEAT, index].value, 0.0, 1.0)


@inlined
def apply_cryosuction(domain: Domain, heat: Heat, index: int, temperature: Dual) -> Dual:
    """Where ice is present the liquid's head is Clapeyron's, L T / (g T₀), plus the pressure on the ice.

    Returns the unknown that the liquid alone would have.
    """
    node = domain.nodes[index]
    stretch = domain.curves[node.curve]
    unknown = dual(domain.unknowns[WATER, index].value, 1.0)
    heat.nodes[index].frozen, heat.nodes[index].last_ice = False, math.inf
    if not heat.nodes[index].clapeyron or temperature.value >= 0:
        return unknown
    liquid = stretched(stretch, CLAPEYRON_SLOPE * temperature)
    heat.nodes[index].last_ice = liquid.value
    if liquid.value >= min(unknown.value, 0.0):
        return unknown
    heat.nodes[index].frozen = True
    store(node.head, head_at(stretch, domain.rows, liquid) + stretch.length * at_least(unknown, 0.0))
    return liquid


@inlined
def freeze_by_suction(domain: Domain, index: int, part: Records, material: Records, liquid: Dual) -> Dual:
    """The ice is the water that the retention curve cannot hold at the liquid's head."""
    curve = domain.curves[part.curve]
    row, fraction = locate(curve, liquid)
    store(part.conductivity, cubic(domain.rows[curve.first_row + row].conductivity, fraction))
    part.potential = cubic(domain.rows[curve.first_row + row].potential, fraction).value
    water = near(part.water)
    unknown = domain.unknowns[WATER, index].value
    if unknown >= 0:
        water = dual(curve.full_water)  # elastic storage stays liquid
        part.potential += part.conductivity.value * curve.length * unknown
    elif water.value > 0.5 * curve.full_water:
        water = dual(water.value, max(slope(water, NEAR_WATER), LEAST_CAPACITY))
        store(part.water, water)
    return at_least(water - cubic(domain.rows[curve.first_row + row].water, fraction), 0.0)


@inlined
def frozen_share(heat: Heat, material: Records, temperature: Dual) -> Dual:
    """A stated freezing curve, straight between its points."""
    low, high = int(material.first_share), int(material.end_share) - 1
    points = heat.frozen_shares
    if temperature.value >= points[high].temperature:
        return dual(0.0)
    if temperature.value < points[low].temperature:
        return dual(points[low].share)
    while high - low > 1:
        middle = (low + high) // 2
        if temperature.value < points[middle].temperature:
            high = middle
        else:
            low = middle
    gradient = (points[high].share - points[low].share) / (points[high].temperature - points[low].temperature)
    return points[high].share + gradient * (temperature - points[high].temperature)


@inlined
def liquid_head(domain: Domain, heat: Heat, index: int) -> Dual:
    """What roots and vapour meet. Under any freezing curve, ice holds the liquid at Clapeyron's head."""
    head = near(domain.nodes[index].head)
    frost = heat.nodes[index].onset - temperature_at(domain, index)
    if frost.value <= 0:
        return head
    beside_ice = at_least(head, 0.0) - CLAPEYRON_SLOPE * frost
    return beside_ice if beside_ice.value < head.value else head


@inlined
def liquid_share(domain: Domain, heat: Heat, index: int) -> Dual:
    """Of a node's water, as the mean over its volume."""
    node = domain.nodes[index]
    frozen, volume = dual(0.0), 0.0
    for part in range(node.first_part, node.end_part):
        frozen += domain.parts[part].volume * near(heat.parts[part].frozen_share)
        volume += domain.parts[part].volume
    return 1.0 - frozen * (1 / volume)


@inlined
def deliverable_share(domain: Domain, heat: Heat, index: int, driest_head: float) -> Dual:
    """Of an outflow: the liquid share, fading out as the suction of the ice nears the driest head."""
    frost = heat.nodes[index].onset - temperature_at(domain, index)
    share = liquid_share(domain, heat, index)
    if share.value == 1 or frost.value <= 0:
        return dual(1.0)
    return share * (1.0 - at_most(frost * (CLAPEYRON_SLOPE / -driest_head), 1.0))


@inlined
def impedance_root(material: Records, share: Dual) -> Dual:
    """The square root of 10^(-Ω Q), where Q is the frozen share of the water above the residual content."""
    return at_least(exp(-0.5 * material.impedance * share), math.sqrt(material.least_impedance_factor))
