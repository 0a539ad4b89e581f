"""The terms of the surface energy balance that do not depend on the soil."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import KELVIN, STEFAN_BOLTZMANN
from flashpy.spec.weather import Weather
from flashpy.surface.air import CALMEST_WIND, Air
from flashpy.surface.cycles import Cycle
from flashpy.surface.forcing_terms import Energy
from flashpy.surface.radiation import Radiation, black_body
from flashpy.surface.series import Series
from flashpy.surface.snow import conductivity

EMISSIVITY = 0.96  # of soil
AIR_SPECIFIC_HEAT = 1013.0  # J/kg/K
AIR_GAS_CONSTANT = 287.0  # J/kg/K
PATCHY_DEPTH = 0.025  # m; snow this deep covers three quarters of the ground


def energy_balance(
    cycle: Cycle, weather: Weather, air: Air, radiation: Radiation, cover: Floats, snow_water: Series
) -> Energy:
    """Leaves are at the air's temperature, so under them the ground gets no sun and sees no sky."""
    times = cycle.times
    temperature = cycle.temperature(air.warmest, air.coldest)
    sky = black_body(temperature)
    open_share = 1 - cover
    absorbed = cycle.sunlight(open_share * (1 - weather.albedo) * radiation.solar)
    absorbed = absorbed + (EMISSIVITY - cycle.sample(open_share * radiation.net_emissivity)) * sky

    # FAO-56: the air's density, and a resistance of 208 / wind over short grass.
    density = air.pressure / (1.01 * AIR_GAS_CONSTANT * (air.temperature + KELVIN))
    by_wind = cycle.sample(density * AIR_SPECIFIC_HEAT * np.maximum(air.wind, CALMEST_WIND) / 208)

    bare, through_snow = np.ones(len(times)), np.zeros(len(times))
    if weather.snow:
        depth = snow_water.at(times) * 1000 / weather.snow.density
        bare = 1 - np.tanh(depth / PATCHY_DEPTH)
        through_snow = (1 - bare) / (1 / by_wind + depth / conductivity(weather.snow.density))
    transfer = bare * by_wind + through_snow
    outside = (bare * by_wind * temperature + through_snow * np.minimum(temperature, 0)) / transfer
    terms = (
        bare * absorbed,
        bare * EMISSIVITY * STEFAN_BOLTZMANN,
        transfer,
        outside,
        bare * np.maximum(temperature, 0),
    )
    return Energy(*(Series(times, values, "smooth") for values in terms))
