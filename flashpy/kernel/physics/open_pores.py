"""A second path for water in frozen ground: down the pores that still hold air (Stähli et al., 1996).

With ice and water in equilibrium, the liquid of frozen soil conducts next to nothing, and a thin enough node
fills with ice. Real meltwater runs down the open pores before it freezes, and finds its way round a skin.
The ice and the air are those of the last step, or inflow that freezes would draw more inflow within one.
"""

import math

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.dual import Dual, at_least, at_most, dual, exp, far, far_water, near
from flashpy.kernel.heat_records import Heat, Ice
from flashpy.kernel.physics.soil import cubic, locate
from flashpy.kernel.records import WATER, Domain, Ground, Records

FIRST_ICE = 0.2  # the frozen share over which the flow turns to that of frozen ground, so that it has no jump
BRIM = 0.005  # of the pores: so near to full, a frozen node passes on what it is brought
BACK_PRESSURE = 0.1  # of the stretched head, for each time that the inflow of a full node falls by e
LEAST_AIR = 0.05  # of the pores; with less, the path fades out
THAWING = 0.02  # K; with each such step below 0 °C, e times less of the water is free
BRINK = 0.02  # of the capillary length; nearer to saturation, frozen soil stores too little to show its head
SWEEPS = 4


@kernel
def survey(domain: Domain, heat: Heat) -> None:
    """After a step. The air in a part counts for those near it too."""
    for index in range(len(domain.parts)):
        part, own, curve = domain.parts[index], heat.parts[index], domain.curves[domain.parts[index].curve]
        own.open_share = own.open_passage = 0.0
        own.open_iciness = min(own.frozen_share.value / FIRST_ICE, 1.0)
        if curve.ground == Ground.SOIL:
            own.open_share = max(1 - part.water.value / curve.full_water, 0.0)
            own.open_passage = _corey(max(1 - own.ice / curve.full_water, 0.0))
        # Under a stated curve, the conductivity is that of all the water.
        is_stated = heat.materials[part.material].ice == Ice.STATED
        own.open_liquid = _corey(1 - own.frozen_share.value) if is_stated else 1.0
    for sweep in range(SWEEPS):
        for place in range(len(domain.edges)):
            index = len(domain.edges) - 1 - place if sweep % 2 else place
            here, there = heat.parts[domain.edges[index].near_part], heat.parts[domain.edges[index].far_part]
            here.open_share = max(here.open_share, heat.fadings[index] * there.open_share)
            there.open_share = max(there.open_share, heat.fadings[index] * here.open_share)


@inlined
def free_conductivity(domain: Domain, index: int, part: Records, temperature: Dual) -> Dual:
    """Of a frozen part. Water that it is brought lies in its widest pores, as it would if all were thawed."""
    curve, liquid = domain.curves[part.curve], near(part.conductivity)
    if temperature.value < -30 * THAWING or curve.ground != Ground.SOIL:
        return liquid
    wettest = -math.pow(BRINK, curve.power) / curve.power
    row, fraction = locate(curve, at_most(dual(domain.unknowns[WATER, index].value, 1.0), wettest))
    thawed = cubic(domain.rows[curve.first_row + row].conductivity, fraction) * exp(
        temperature * (1 / THAWING)
    )
    return thawed if thawed.value > liquid.value else liquid


@inlined
def flow(domain: Domain, heat: Heat, edge: Records) -> Dual:
    """By gravity: the liquid of the upper end, and what it is brought when full. Pressure below stops it."""
    here, there = heat.parts[edge.near_part], heat.parts[edge.far_part]
    air = min(here.open_share, there.open_share)
    if edge.drop == 0 or edge.conductance <= 0 or air == 0 or here.open_iciness + there.open_iciness == 0:
        return dual(0.0)
    first, second = domain.parts[edge.near_part], domain.parts[edge.far_part]
    curve = domain.curves[first.curve]
    upper = here
    liquid = near(here.free_conductivity)
    water = near(first.water)
    lower, below = there, far_water(domain.unknowns[WATER, edge.far_node].value, 1.0)
    if edge.drop < 0:
        upper, lower, liquid, water = there, here, far(there.free_conductivity), far(second.water)
        below = dual(domain.unknowns[WATER, edge.near_node].value, 1.0)
    passage = min(air / LEAST_AIR, 1.0) * min(here.open_passage, there.open_passage) * upper.open_liquid
    fullness = at_most(at_least(1.0 + (water * (1 / curve.full_water) - 1.0) * (1 / BRIM), 0.0), 1.0)
    spilt = upper.open_iciness * curve.full_conductivity * _corey(air) * fullness * fullness
    offered = lower.open_iciness * passage * liquid + spilt
    if below.value >= 0:
        offered *= exp(below * (-1 / BACK_PRESSURE))
    return edge.conductance * edge.drop * offered


@inlined
def _corey(share: float) -> float:
    """Corey's (1954) relative conductivity of the widest pores."""
    return share * share * share * (2 - share)
