"""Vapour diffuses down its own density, which follows suction (Kelvin) and temperature (Tetens)."""

import math

from flashpy.constants import GRAVITY, KELVIN, VAPORISATION_HEAT, VAPOUR_GAS_CONSTANT
from flashpy.kernel.decorators import inlined
from flashpy.kernel.dual import Dual, chain, dual, exp, far, near
from flashpy.kernel.records import Heat, Records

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
def flow(heat: Heat, edge: Records, conductance: float) -> Dual:
    """The geometric mean of the diffusivities lets no vapour into pores that are full."""
    diffusivity = near(heat.parts[edge.near_part].vapour_root) * far(heat.parts[edge.far_part].vapour_root)
    fall = near(heat.nodes[edge.near_node].vapour) - far(heat.nodes[edge.far_node].vapour)
    return conductance * diffusivity * fall
