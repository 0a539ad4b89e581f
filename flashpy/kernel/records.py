"""The records that the kernels work on. Everything is in SI units.

A run has one unknown a node (water) or two (water and temperature). The water unknown is the stretched
head of `flashpy.model.soil_tables`. Records that hold duals are made for that number of unknowns.
"""

from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

import numpy as np

WATER, HEAT, OXYGEN = range(3)
FIELDS = ("water", "heat", "oxygen")
NONE = -1  # for an index that points at nothing

Records = Any  # a numpy record array, or one record of it
_INDEX, _LINK, _REAL = "u4", "i4", "f8"  # an index is unsigned, which spares a test for wrap-around


def record(**fields: Any) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


def _dual(unknowns: int) -> np.dtype:
    return record(value=_REAL, slopes=(_REAL, (unknowns,)))


class Ground(IntEnum):
    SOIL = 0
    SATURATED = 1  # and confined aquifers
    UNCONFINED = 2


# One material as seen from nodes with one stretch. Water is counted above the residual content.
CURVE = record(
    ground=_LINK,
    first_row=_INDEX,
    rows_per_unit=_REAL,
    driest=_REAL,  # the lowest unknown in the table
    nearly_saturated=_REAL,  # from here to 0 the head and the water hardly change
    landing=_REAL,  # where an update that leaves saturation stops
    power=_REAL,
    length=_REAL,  # 1 / α
    entry_head=_REAL,
    full_water=_REAL,
    full_conductivity=_REAL,
    storage=_REAL,  # per metre of head: specific storage, storativity or specific yield
    base=_REAL,  # the head from which `storage` counts
)
CUBIC = record(constant=_REAL, linear=_REAL, square=_REAL, cube=_REAL)
ROW = record(head=CUBIC, water=CUBIC, conductivity=CUBIC)

EDGE = record(
    near_node=_INDEX,
    far_node=_INDEX,
    near_part=_INDEX,
    far_part=_INDEX,
    forward=_INDEX,  # the matrix entry in the near row and the far column
    backward=_INDEX,
    conductance=_REAL,
    drop=_REAL,  # near elevation less far elevation
    central_limit=_REAL,  # conductivity above it is taken from upstream
)


@cache
def node_record(unknowns: int) -> np.dtype:
    return record(
        first_part=_INDEX,
        end_part=_INDEX,
        curve=_INDEX,
        fixed=_LINK,  # a bit for each field that a boundary holds at present
        volume=_REAL,  # for norms; it counts a pond too
        pond_area=_REAL,
        pond_limit=_REAL,
        accepted_head=_REAL,
        highest_head=_REAL,  # of all accepted steps, or 0 if that is more
        head=_dual(unknowns),
    )


@cache
def part_record(unknowns: int) -> np.dtype:
    return record(
        node=_INDEX,
        curve=_INDEX,
        material=_INDEX,
        volume=_REAL,
        water=_dual(unknowns),
        conductivity=_dual(unknowns),
    )


@cache
def unknown_record(unknowns: int) -> np.dtype:
    return record(
        value=_REAL,
        residual=_REAL,
        base=_REAL,  # what the node would hold if nothing flowed at the end of this step
        lower=_REAL,  # Newton's next update stops at these
        upper=_REAL,
        update=_REAL,  # the last one
        stored=_dual(unknowns),
    )


# The books of a node, a budget term or a driving rate. Every step has the form
# change = carried + weight × rate, so one scheme advances the state and integrates the flows.
ACCOUNT = record(
    amount=_REAL,
    change=_REAL,
    rate=_REAL,
    carried=_REAL,
    trial_change=_REAL,
    trial_rate=_REAL,
)
HISTORY = record(accepted=_REAL, previous=_REAL, initial_amount=_REAL)  # of a node's unknown

# The totals of one field.
LEDGER = record(
    solved=_LINK,
    budget_terms=_INDEX,  # the terms after these are flux sections
    negligible=_REAL,  # an amount that is not worth following through time
    crossed=_REAL,  # all that went through boundaries and sources, either way
    imbalance=_REAL,  # the sum of the residuals that accepted steps left
    reach=_REAL,  # the furthest that the state has been from the initial one
    trial_reach=_REAL,
    noise=_REAL,  # round-off in the present residuals
    crossing=_REAL,  # what the boundaries and sources pass in this step, node by node
    driven=_LINK,  # some of it is prescribed, or is pushed by far more than round-off
    leftover=_REAL,  # their sum
)


class Action(IntEnum):
    """What boundaries and sources are made of. Flows come first, since the others answer to them."""

    FLUX = 0  # weight × drive; ice cuts back an outflow that has a driest head as its `value`
    DRAIN = 1  # -weight × conductivity
    DRYING = 2  # weight × drive × Penman-Wilson's ratio; two more drives follow
    ROOTS = 3  # -share × drive × stress; root depth and the level of demand follow
    CONVECTION = 4  # weight × (value + drive - temperature)
    ENERGY = 5  # the surface energy balance, with four drives
    FLOOR = 6  # cuts back the partner's outflow to keep the unknown at or above `value`
    CEILING = 7  # lets out what would raise the unknown above `value`, to the partner if it has one
    FIXED = 8  # value + drive


# One action on some contacts, from `start` until `until`.
RULE = record(
    action=_LINK,
    field=_INDEX,
    first=_INDEX,
    end=_INDEX,
    drive=_INDEX,
    term=_INDEX,
    heat_term=_INDEX,
    temperature_drive=_LINK,  # of inflowing water; NONE for that of the soil
    coefficient_drive=_LINK,  # of convection; NONE if it is all in the weights
    evaporates=_LINK,  # the water takes its latent heat with it
    unlimited=_LINK,  # no floor guards an outflow
    first_stress=_INDEX,
    end_stress=_INDEX,
    active=_LINK,
    holding=_LINK,  # how many contacts a floor or ceiling acts on, or ice cuts back
    held=_LINK,  # the same in the last accepted step
    driest=_REAL,  # the extremes of head at which a prescribed flow has left and entered
    wettest=_REAL,
    start=_REAL,
    until=_REAL,
    area=_REAL,  # for roots: the ground that they drain
    taper=_REAL,  # for roots: 0 if uniform, 1 if triangular
)


@cache
def contact_record(unknowns: int) -> np.dtype:
    return record(
        node=_INDEX,
        part=_INDEX,
        partner=_LINK,
        weight=_REAL,
        value=_REAL,
        temperature=_REAL,  # added to the rule's temperature drive
        top=_REAL,  # for roots: the node's depths, and its volume over their range
        bottom=_REAL,
        spread=_REAL,
        flow=_dual(unknowns),
        passed=(_REAL, (unknowns,)),  # the rate into the node, by field
    )


STRESS = record(low_demand_head=_REAL, high_demand_head=_REAL, factor=_REAL)  # ascending in head
CUT = record(index=_INDEX, section=_INDEX, water_share=_REAL, share=_REAL)  # `share` is for the other fields


class Cuts(NamedTuple):
    """What crosses a section: shares of what edges pass, parts keep and contacts bring."""

    edges: Records
    parts: Records
    contacts: Records


class Use(IntEnum):
    LEVEL = 0  # taken at the end of the step
    RATE = 1  # taken so that the steps add up to its exact integral
    POSITIVE_RATE = 2  # the same, and never below zero


DRIVE = record(end=_INDEX, row=_INDEX, stepwise=_LINK, use=_LINK, value=_REAL)
SAMPLE = record(time=_REAL, value=_REAL)


class Status(IntEnum):
    NEW = 0
    RUNNING = 1
    STEADY = 2
    FAILED = 3


class Tactic(IntEnum):
    """How Newton's updates leave saturation. No shorter step helps there, so a failure tries the next."""

    BOLD = 0  # each node stops just past saturation
    TOGETHER = 1  # the saturated nodes all stop when the first gets there, keeping their gradients
    BY_HEAD = 2  # each node goes to the head that the update foretold


# Steps land on every mark. `restarts` counts the first-order steps that must follow a jump in forcing.
# `span` is the time between the jumps on either side, and `tolerance_share` is used in it.
MARK = record(time=_REAL, span=_REAL, tolerance_share=_REAL, restarts=_LINK, reported=_LINK)
SWITCH = record(time=_REAL, rule=_LINK, holding=_LINK)

CLOCK = record(
    status=_LINK,
    mark=_INDEX,  # the next one
    restarts=_LINK,
    failures=_LINK,  # Newton failures since the last accepted step
    tactic=_LINK,
    setbacks=_LINK,  # and since the time `headway`
    headway=_REAL,
    steps_to_try=_LINK,  # pseudo-time steps until the next try at a true steady solve
    direct_solves=_LINK,  # how many more linear solves skip the iterative method
    worst_node=_LINK,
    worst_field=_LINK,
    logged=_LINK,  # rows of the step and switch logs in use
    switched=_LINK,
    time=_REAL,
    size=_REAL,  # the step before clipping
    last_size=_REAL,
    weight=_REAL,
    storing=_REAL,  # 1, or 0 in a true steady solve
)

SETTINGS = record(
    steady=_LINK,
    anchored=_LINK,  # boundaries alone settle the steady state
    tridiagonal=_LINK,
    maximum_iterations=_LINK,
    direct_solver="u8",  # the address of a callback
    tolerance=_REAL,
    minimum_step=_REAL,
    maximum_step=_REAL,
    maximum_head_change=_REAL,
    coldest=_REAL,  # the range that temperature cannot leave, where there is one
    warmest=_REAL,
    implicitness=_REAL,  # 1 / TIME WEIGHT, or 0 for BDF2
)


class Matrix(NamedTuple):
    """A CSR matrix with a fixed pattern. With two unknowns each value is a 2 × 2 block, row by row."""

    starts: np.ndarray
    columns: np.ndarray
    diagonal: np.ndarray
    values: np.ndarray
    factors: np.ndarray
    vectors: np.ndarray  # the right side, the solution, and room for the iterative method
    positions: np.ndarray  # scratch for the factorisation


RIGHT_SIDE, SOLUTION = range(2)


class Domain(NamedTuple):
    nodes: Records
    parts: Records
    edges: Records
    curves: Records
    rows: Records
    unknowns: Records  # [field, node]
    flows: np.ndarray  # [field, edge], from near to far


class Exchanges(NamedTuple):
    rules: Records
    contacts: Records
    stresses: Records
    drives: Records
    samples: Records
    drive_accounts: Records
    terms: Records  # [field, term]


class Balances(NamedTuple):
    accounts: Records  # [field, node]
    history: Records  # [field, node]
    ledgers: Records
    cuts: Cuts


class Control(NamedTuple):
    clock: Records
    settings: Records
    marks: Records
    steps: Records
    switches: Records


class Ice(IntEnum):
    NEVER = 0
    STATED = 1
    CLAPEYRON = 2
    DRY = 3  # it has no water to freeze


THERMAL_MATERIAL = record(
    ice=_LINK,
    first_share=_INDEX,  # its rows of `frozen_shares`
    end_share=_INDEX,
    porosity=_REAL,
    residual_water=_REAL,
    latent_per_ice=_REAL,
    latent_per_share=_REAL,
    impedance=_REAL,  # Ω ln 10
    least_impedance_factor=_REAL,
    frozen_ratio=_REAL,  # frozen over unfrozen conductivity at a sharp front, else 1
    oxygen_consumption=_REAL,
    oxygen_diffusion=_REAL,  # 0 where it follows the air and water
)
FROZEN_SHARE = record(temperature=_REAL, share=_REAL)
THERMAL_NODE = record(
    clapeyron=_LINK,
    frozen=_LINK,  # ice sets the head
    last_ice=_REAL,  # the water unknown below which there is no ice at this temperature
    onset=_REAL,  # no ice above this temperature
    vapour=_dual(2),  # in the pore air, as a volume of liquid
)
THERMAL_PART = record(
    capacity=_REAL,  # unfrozen, at `settled_water`
    settled_water=_REAL,
    offset=_REAL,  # heat that came with past changes in water
    enthalpy=_REAL,
    ice=_REAL,
    oxygen_capacity=_REAL,
    oxygen_root=_REAL,  # square roots of diffusion coefficients, whose product is a geometric mean
    vapour_root=_dual(2),
    frozen_share=_dual(2),
    mobility_root=_dual(2),
    conductivity=_dual(2),
)
OXYGEN_NODE = record(
    value=_REAL,
    capacity=_REAL,
    accepted_capacity=_REAL,
    consumption=_REAL,
    term=_LINK,  # of the boundary that fixes it
    guarded=_LINK,  # its negative conductances are left out of this step
)
FLUID = record(
    vapour=_LINK,
    viscous=_LINK,  # viscosity follows temperature
    density=_REAL,
    capacity=_REAL,  # J/m3/K
    boiled=_LINK,  # the first node to pass 100 °C
    supercooled=_LINK,  # the first node to fall below 0 °C with no freezing model
    coldest_pond=_REAL,  # the extremes of standing water below 0 °C
    deepest_cold_pond=_REAL,
)


class Heat(NamedTuple):
    """What a run with two unknowns adds. Tables run over saturation and then over frozen share."""

    fluid: Records
    materials: Records
    frozen_shares: Records
    conductivities: np.ndarray  # [material, saturation, frozen share]
    capacities: np.ndarray  # [material, saturation, (unfrozen, gain on freezing)]
    nodes: Records
    parts: Records
    conductances: np.ndarray  # of the edges, without anisotropy
    oxygen: Records
    scalar_matrix: Matrix  # for oxygen, and for heat alone


class System(NamedTuple):
    domain: Domain
    exchanges: Exchanges
    balances: Balances
    control: Control
    matrix: Matrix
