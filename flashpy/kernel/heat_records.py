"""The records that a run with temperatures adds."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from flashpy.kernel.lifetimes import (
    FLAG,
    INDEX,
    LINK,
    Records,
    constant,
    dual_record,
    lasting,
    record,
    scratch,
)


class Ice(IntEnum):
    NEVER = 0
    STATED = 1
    CLAPEYRON = 2
    DRY = 3  # it has no water to freeze


THERMAL_MATERIAL = record(
    ice=constant(LINK),
    first_share=constant(INDEX),  # its rows of `frozen_shares`
    end_share=constant(INDEX),
    porosity=constant(),
    residual_water=constant(),
    latent_per_ice=constant(),
    latent_per_share=constant(),
    impedance=constant(),  # Ω ln 10
    least_impedance_factor=constant(),
    dispersivity=constant(),
    transverse_dispersivity=constant(),
    enhancing=constant(),  # 1 + 2.6 / √clay, or 0 if heat drives vapour no harder than suction does
    frozen_ratio=constant(),  # frozen over unfrozen conductivity at a sharp front, else 1
)
FROZEN_SHARE = record(temperature=constant(), share=constant())
THERMAL_NODE = record(
    clapeyron=constant(FLAG),
    frozen=scratch(FLAG),  # ice sets the head
    last_ice=scratch(),  # the water unknown below which there is no ice at this temperature
    coldest=lasting(),  # in this year's accepted steps
    warmest=lasting(),
    lowest=lasting(),  # in the whole run
    highest=lasting(),
    onset=constant(),  # no ice above this temperature
    vapour=scratch(dual_record(2)),  # in the pore air, as a volume of liquid
)
THERMAL_PART = record(
    capacity=lasting(),  # unfrozen, at `settled_water`
    settled_water=lasting(),
    offset=lasting(),  # heat that came with past changes in water
    # For `physics/open_pores.py`: the air there or nearby, and three factors that the ice sets.
    **dict.fromkeys(("open_share", "open_iciness", "open_passage", "open_liquid"), lasting()),
    enthalpy=scratch(),
    ice=scratch(),
    least_frozen=lasting(),  # the extremes of the frozen share in this year's accepted steps
    most_frozen=lasting(),
    vapour_root=scratch(dual_record(2)),  # square roots, whose product over an edge is a geometric mean
    enhancement=scratch(dual_record(2)),  # less 1
    mobility_root=scratch(dual_record(2)),
    free_conductivity=scratch(dual_record(2)),  # for the open pores
    frozen_share=scratch(dual_record(2)),
    conductivity=scratch(dual_record(2)),
)
FLUID = record(
    vapour=constant(FLAG),
    disperses=constant(FLAG),
    viscous=constant(FLAG),  # viscosity follows temperature
    density=constant(),
    capacity=constant(),  # J/m3/K
    boiled=lasting(LINK),  # the first node to pass 100 °C
    supercooled=lasting(LINK),  # the first node to fall below 0 °C with no freezing model
    coldest_pond=lasting(),  # the extremes of standing water below 0 °C
    deepest_cold_pond=lasting(),
)


class Heat(NamedTuple):
    fluid: Records
    materials: Records
    frozen_shares: Records
    conductivities: np.ndarray  # [material, saturation, frozen share]
    capacities: np.ndarray  # [material, saturation, (unfrozen, gain on freezing)]
    fadings: np.ndarray  # of the open share along each edge; empty unless flowing water can freeze
    nodes: Records
    parts: Records
    liquid_flows: np.ndarray  # of the edges, without the vapour
