"""The assembled Jacobian against central differences of the assembled residual."""

import numba
import numpy as np

from flashpy.kernel.building.cache import CompiledStepper
from flashpy.kernel.decorators import OPTIONS
from flashpy.kernel.physics.assembly import assemble
from flashpy.kernel.solver.direct import sparse
from flashpy.model.build import build_model
from flashpy.simulation.state import allocate

assemble_now = numba.njit(**OPTIONS)(assemble)

WEATHER = """date,precipitation [mm],maximum temperature [C],minimum temperature [C],mean humidity [%],\
wind speed [m/s],solar radiation [MJ/m2/day]
2001-06-01,3,25,10,50,2,20
2001-06-02,0,25,10,50,2,20
"""

SECTION = """
    UNITS m, days
    GRID x FROM 0 TO 1 WITH 3 ELEMENTS
    GRID depth FROM 0 TO 1 WITH 6 ELEMENTS GROWING 1.3
    MATERIAL upper
      TEXTURE loam
      SPECIFIC STORAGE 1e-3
      ANISOTROPY RATIO 0.3
      ANISOTROPY ANGLE 25
      THERMAL MODEL johansen
      SOLID CONDUCTIVITY 3 W/m/K
      HEAT CAPACITY MODEL de vries
      FREEZING clapeyron
    END
    MATERIAL lower
      TEXTURE clay
      THERMAL CONDUCTIVITY 1.2 W/m/K
      FROZEN THERMAL CONDUCTIVITY 2 W/m/K
      HEAT CAPACITY 2500 kJ/m3/K
      FROZEN HEAT CAPACITY 1900 kJ/m3/K
      FREEZING exponential
      FREEZING RANGE 1 K
    END
    ZONE upper
    ZONE lower WHERE depth FROM 0.5 TO 1
    FRACTURE crack FROM 0, 0 TO 0, 1
      APERTURE 0.1 mm
    END
    VEGETATION grass
      COVER 0.5
      ROOT DEPTH 0.4
    END
    INITIAL PRESSURE HEAD -1
    BOUNDARY surface ON top
      WEATHER FROM "weather.csv"
      LATITUDE 45
      VEGETATION grass
      PONDING LIMIT 0.5
    END
    BOUNDARY base ON bottom
      FREE DRAINAGE
      {base}
    END
    BOUNDARY stream ON right WHERE depth FROM 0.3 TO 0.8
      PRESSURE HEAD 0.2
      {stream}
    END
    {rest}
"""
WATER = {"base": "", "stream": "", "rest": "SOLVE water FOR 1 day"}
COUPLED = {
    "base": "CONVECTION 5 W/m2/K TO 4 C",
    "stream": "INFLOW TEMPERATURE 12",
    "rest": "INITIAL TEMPERATURE 3\nWATER\nVISCOSITY FOLLOWS TEMPERATURE\nEND\n"
    "SOLVE water AND heat AND vapour FOR 1 day",
}
AQUIFER = """
    UNITS m, days
    GRID x FROM 0 TO 100 WITH 8 ELEMENTS
    MATERIAL sand
      MODEL unconfined aquifer
      SATURATED CONDUCTIVITY 10
      SPECIFIC YIELD 0.2
      BASE ELEVATION -10
    END
    INITIAL TOTAL HEAD 1
    SOLVE water FOR 1 day
"""


def worst_mismatch(spec, seed):
    """At a random state, over all entries: each against the largest term of its row."""
    system, heat = allocate(build_model(spec))[:2]
    stepper = CompiledStepper(system, heat, lambda: None)
    stepper(0)
    while system.control.clock["time"][0] < 40_000:  # midday, so that plants and evaporation are at work
        stepper(1)
    unknowns, chance = system.domain.unknowns, np.random.default_rng(seed)
    free = ~system.domain.holds["pinned"]
    state = chance.uniform(-4, 1, unknowns.shape) + [[0], [3]][: len(unknowns)]
    for node in range(unknowns.shape[1]):
        if system.domain.nodes["pond_area"][node] > 0:  # below the ceiling, where the row is smooth
            state[0, node] = min(state[0, node], 0.1)
    unknowns["value"][free] = state[free]

    def residual():
        assemble_now(system, heat)
        return unknowns["residual"].T.flatten()

    residual()
    free = (~system.domain.holds["pinned"]).T.flatten()
    analytic = sparse(system.matrix).toarray()
    numeric = np.zeros_like(analytic)
    for column in np.flatnonzero(free):
        node, field = divmod(column, len(unknowns))
        centre, shift = unknowns["value"][field, node], 1e-6
        unknowns["value"][field, node] = centre + shift
        above = residual()
        unknowns["value"][field, node] = centre - shift
        numeric[:, column] = (above - residual()) / (2 * shift)
        unknowns["value"][field, node] = centre
    analytic, numeric = analytic[np.ix_(free, free)], numeric[np.ix_(free, free)]
    assert free.sum() > 0.7 * len(free)
    scale = np.abs(numeric) + 1e-3 * np.abs(numeric).max(axis=1, keepdims=True)
    return (np.abs(analytic - numeric) / scale).max()


# One test, so that each kind of assembler is compiled once however the tests are shared out.
def test_water_jacobian(spec_of, tmp_path):
    (tmp_path / "weather.csv").write_text(WEATHER)
    for seed in range(3):
        assert worst_mismatch(spec_of(SECTION, **WATER), seed) < 1e-3
    assert worst_mismatch(spec_of(AQUIFER), 0) < 1e-6


def test_coupled_jacobian(spec_of, tmp_path):
    (tmp_path / "weather.csv").write_text(WEATHER)
    for seed in range(3):
        assert worst_mismatch(spec_of(SECTION, **COUPLED), seed) < 1e-3
