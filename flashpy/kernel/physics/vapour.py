"""Vapour diffuses down its own density, which follows suction (Kelvin) and temperature (Tetens)."""

import math

from flashpy.constants import GRAVITY, KELVIN, VAPORISATION_HEAT, VAPOUR_GAS_CONSTANT
from flashpy.kernel.decorators import inlined
from flashpy.kernel.dual import Dual, chain, dual, exp, far, far_heat, near
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.records import HEAT, Domain, Records

AIR_DIFFUSIVITY = 2.12e-5  # m2/s at 0 °C
LATENT_HEAT_FALL = 2369.2  # J/kg/K


@inlined
def relative_humidity(head: Dual, temperature: Dual) -> Dual:
    return exp(GRAVITY / VAPOUR_GAS_CONSTANT * head / (temperature + KELVIN))


@inlined
def head_at(humidity: float, temperature: float) -> float:
    return VAPOUR_GAS_CONSTANT / GRAVITY * (temperature + KELVIN) * math.log(humidity)


@inlined
def density(head: Dual, temperature: Dual) -> Dual:
    """kg/m3 of pore air."""
    inverse = 1.0 / (VAPOUR_GAS_CONSTANT * (temperature + KELVIN))
    return 610.8 * inverse * exp(17.27 * temperature / (temperature + 237.3) + GRAVITY * head * inverse)


@inlined
def diffusivity_root(air: Dual, porosity: float, temperature: Dual) -> Dual:
    """The square root of D = D₀ (T / T₀)² air^(10/3) / porosity², with Millington and Quirk's tortuosity."""
    if air.value <= 0:
        return dual(0.0)
    raised = math.exp(2 / 3 * math.log(air.value))
    tortuous = chain(air, raised * air.value, 5 / 3 * raised)
    return math.sqrt(AIR_DIFFUSIVITY) / (KELVIN * porosity) * tortuous * (temperature + KELVIN)


@inlined
def latent_heat(heat: Heat, temperature: Dual) -> Dual:
    """J per m3 of liquid."""
    return heat.fluid[0].density * (VAPORISATION_HEAT - LATENT_HEAT_FALL * temperature)


@inlined
def enhancement(enhancing: float, saturation: Dual) -> Dual:
    """Cass, Campbell and Jones's (1984) factor on the flow that heat drives, less 1."""
    if enhancing == 0:
        return dual(0.0)
    square = enhancing * enhancing * saturation * saturation
    return 8.5 + 3.0 * saturation - 8.5 * exp(-1.0 * square * square)


@inlined
def flow(domain: Domain, heat: Heat, edge: Records, conductance: float) -> Dual:
    """The geometric mean of the diffusivities lets no vapour into pores that are full."""
    diffusivity = near(heat.parts[edge.near_part].vapour_root) * far(heat.parts[edge.far_part].vapour_root)
    here, there = near(heat.nodes[edge.near_node].vapour), far(heat.nodes[edge.far_node].vapour)
    fall = here - there
    extra = near(heat.parts[edge.near_part].enhancement) + far(heat.parts[edge.far_part].enhancement)
    if extra.value > 0:
        first = dual(domain.unknowns[HEAT, edge.near_node].value, 0.0, 1.0)
        second = far_heat(domain.unknowns[HEAT, edge.far_node].value)
        mean = 0.5 * (first + second)
        rise = 17.27 * 237.3 / ((mean + 237.3) * (mean + 237.3)) - 1.0 / (mean + KELVIN)
        fall += 0.25 * extra * (here + there) * rise * (first - second)
    return conductance * diffusivity * fall
