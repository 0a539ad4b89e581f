"""The records that the kernels work on. Everything is in SI units.

Fields are rows of arrays. The first are the unknowns of Newton's method: water, and heat if the run has
temperatures. The carried fields follow. Records that hold duals are made for the number of unknowns.
"""

from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from flashpy.kernel.carried_records import Carried
from flashpy.kernel.control import Control
from flashpy.kernel.lifetimes import (
    FLAG,
    INDEX,
    LINK,
    Records,
    constant,
    dual_record,
    lasting,
    portable,
    record,
    scratch,
)
from flashpy.kernel.snow_records import Snow

WATER, HEAT = range(2)
NONE = -1  # for an index that points at nothing


class Ground(IntEnum):
    SOIL = 0
    SATURATED = 1  # and confined aquifers
    UNCONFINED = 2


# One material as seen from nodes with one stretch. Water is counted above the residual content.
CURVE = record(
    ground=constant(LINK),
    first_row=constant(INDEX),
    rows_per_unit=constant(),
    driest=constant(),  # the lowest unknown in the table
    nearly_saturated=constant(),  # from here to 0 the head and the water hardly change
    landing=constant(),  # where an update that leaves saturation stops
    power=constant(),
    length=constant(),  # 1 / α
    entry_head=constant(),
    full_water=constant(),
    full_conductivity=constant(),
    full_potential=constant(),
    storage=constant(),  # per metre of head: specific storage, storativity or specific yield
    base=constant(),  # the head from which `storage` counts
)
CUBIC = record(constant=constant(), linear=constant(), square=constant(), cube=constant())
ROW = record(**dict.fromkeys(("head", "water", "conductivity", "potential"), constant(CUBIC)))
EDGE = record(
    near_node=constant(INDEX),
    far_node=constant(INDEX),
    near_part=constant(INDEX),
    far_part=constant(INDEX),
    forward=constant(INDEX),  # the matrix entry in the near row and the far column
    backward=constant(INDEX),
    conductance=constant(),
    drop=constant(),  # near elevation less far elevation
    central_limit=constant(),  # conductivity above it is taken from upstream
)
# For dispersion. `first`, `mixed` and `second` are an edge's conductances for each entry of a tensor.
MIXING = record(
    inverse_length=constant(),  # of a line element, which needs no tensor; else 0
    **dict.fromkeys(("first", "mixed", "second"), constant()),
    # What its flow adds to the velocity of the parts at its ends.
    **dict.fromkeys(("near_first", "near_second", "far_first", "far_second"), constant()),
    span=constant((float, (2,))),  # from near to far
    slope_shares=constant((float, (4,))),  # what its difference adds to the near gradient, and to the far one
)
VELOCITY = record(first=scratch(), second=scratch())  # along the axes
HOLD = record(
    fixed=scratch("?"),  # by a boundary, throughout this step
    pinned=scratch("?"),  # by anything, in this iteration: its balance is closed by whatever flow that takes
)


@cache
def node_record(unknowns: int) -> np.dtype:
    return record(
        first_part=constant(INDEX),
        end_part=constant(INDEX),
        curve=constant(INDEX),
        volume=constant(),  # for norms; it counts a pond too
        pond_area=constant(),
        pond_limit=constant(),
        guarded=lasting(LINK),  # for so many more steps its negative conductances are left out
        was_guarded=lasting(LINK),  # when a steady state was first found
        accepted_head=lasting(),
        highest_head=lasting(),  # of all accepted steps, or 0 if that is more
        head=scratch(dual_record(unknowns)),
    )


@cache
def part_record(unknowns: int) -> np.dtype:
    return record(
        node=constant(INDEX),
        curve=constant(INDEX),
        material=constant(INDEX),
        volume=constant(),
        water=scratch(dual_record(unknowns)),
        conductivity=scratch(dual_record(unknowns)),
        potential=scratch(),  # Kirchhoff's, the integral of conductivity over head
    )


@cache
def unknown_record(unknowns: int) -> np.dtype:
    return record(
        value=scratch(),  # the stretched head of `flashpy.model.soil_tables`, or the temperature
        residual=scratch(),
        base=scratch(),  # what the node would hold if nothing flowed at the end of this step
        lower=lasting(),  # Newton's next update stops at these, and so does the next step's first guess
        upper=lasting(),
        update=scratch(),  # the last one
        stored=scratch(dual_record(unknowns)),
    )


class Attention(IntEnum):
    """What an iteration of Newton's method does at a node. See `solver/focus.py`."""

    MOVING = 0
    BORDERING = 1  # its unknowns stay, but its equations are assembled again
    RESTING = 2


class Domain(NamedTuple):
    nodes: Records
    parts: Records
    edges: Records
    curves: Records
    rows: Records
    unknowns: Records  # [field, node]
    holds: Records  # [field, node]
    attention: np.ndarray  # of the nodes
    flows: np.ndarray  # [field, edge], from near to far
    plain_conductances: np.ndarray  # of the edges, without anisotropy; empty if water is the only field
    mixing: Records  # of the edges; empty without dispersion
    velocities: Records  # of the parts; the same


class Action(IntEnum):
    """What boundaries and sources are made of. All but the last three are flows, by `physics/flows.py`."""

    FLUX = 0
    DRAIN = 1
    DRYING = 2
    ROOTS = 3
    CONVECTION = 4
    ENERGY = 5
    LEAKAGE = 6
    RATED = 7  # a rate times a curve of the head
    SPILL = 8  # open water, to or from the partner's node
    FLOOR = 9  # cuts back the partner's outflow to keep the unknown at or above `value`
    CEILING = 10  # lets out what would raise the unknown above its limit, to the partner if it has one
    FIXED = 11  # value + drive


# One action on some contacts, from `start` until `until`. A drive that it does without is NONE.
RULE = record(
    action=constant(LINK),
    field=constant(INDEX),
    first=constant(INDEX),
    end=constant(INDEX),
    term=constant(LINK),  # a spill stays inside the model, and has none
    heat_term=constant(LINK),
    drive=constant(LINK),  # its rate or level
    coefficient_drive=constant(LINK),
    inflow_temperature_drive=constant(LINK),
    root_depth_drive=constant(LINK),
    demand_level_drive=constant(LINK),
    air_term_drive=constant(LINK),
    radiation_term_drive=constant(LINK),
    emission_drive=constant(LINK),
    air_temperature_drive=constant(LINK),
    is_vapour=constant(FLAG),  # the water crosses as vapour
    takes_latent_heat=constant(FLAG),
    unlimited=constant(FLAG),  # no floor guards an outflow
    one_way=constant(FLAG),  # an exchange only takes out
    by_thickness=constant(FLAG),  # its area is a length, times the depth of an unconfined aquifer
    submerged_only=constant(FLAG),  # a head is fixed only where it is not a suction
    is_under_snow=constant(FLAG),  # its supply falls on the packs of its contacts, and they give its flow
    is_chilled=constant(FLAG),  # and what they give is at 0 °C
    snowfield=constant(LINK),  # that buries its plants
    first_point=constant(INDEX),  # of its curve of the head
    end_point=constant(INDEX),
    first_layer=constant(INDEX),  # of its roots
    end_layer=constant(INDEX),
    roots_stretch=constant(FLAG),  # their layers are in shares of the root depth
    start=constant(),
    until=constant(),
    area=constant(),  # for roots: the ground that they drain
    critical_stress=constant(),  # down to this mean factor, roots make up for each other
    compensation=scratch(),
    active=scratch(FLAG),
    holding=scratch(LINK),  # how many contacts a floor or ceiling acts on, or ice cuts back
    held=lasting(LINK),  # the same in the last accepted step
    warned=lasting(FLAG),
    driest=lasting(),  # the extremes of head at which a prescribed flow has left and entered
    wettest=lasting(),
)


@cache
def contact_record(unknowns: int) -> np.dtype:
    return record(
        node=constant(INDEX),
        part=constant(INDEX),
        partner=constant(LINK),
        pack=constant(LINK),  # the snow that lies on it
        is_guarded=constant(FLAG),  # ice cuts back its outflow, as far as `driest_head`
        driest_head=constant(),
        weight=constant(),
        value=constant(),  # for a floor, and for a ceiling with no drive, an unknown
        limit=scratch(),  # in this step: a ceiling's unknown, or a fixed value
        sill=constant(),  # for a spill: levels, which are head + value, count only above it
        entry=constant(INDEX),  # and the matrix entry of the partner's node
        temperature=constant(),  # added to the rule's drive of inflow temperature
        top=constant(),  # for roots: the node's depths, with its volume over their range as `weight`
        bottom=constant(),
        rooted_area=scratch(),
        runs_on=scratch(FLAG),
        flow=scratch(dual_record(unknowns)),
        passed=scratch((float, (unknowns,))),  # the rate into the node, by field
    )


class Use(IntEnum):
    LEVEL = 0  # taken at the end of the step
    RATE = 1  # taken so that the steps add up to its exact integral
    POSITIVE_RATE = 2  # the same, and never below zero
    MEAN = 3  # over the step


# For a node, a budget term, a driving rate or a transfer. Every step has the form
# change = carried + weight × rate, so one scheme advances the state and integrates the flows.
ACCOUNT = record(
    amount=lasting(),
    change=lasting(),
    rate=lasting(),
    carried=scratch(),
    trial_change=scratch(),
    trial_rate=scratch(),
)
DRIVE = record(
    end=constant(INDEX), row=lasting(INDEX), stepwise=constant(FLAG), use=constant(LINK), value=scratch()
)
SAMPLE = record(time=constant(), value=constant())
POINT = record(low_demand_head=constant(), high_demand_head=constant(), factor=constant())  # driest first
ROOT_LAYER = record(top=constant(), above=constant(), density=constant(), gradient=constant())
TRIGGER = record(
    drive=constant(INDEX),  # that it sets
    amount_drive=constant(INDEX),
    level_drive=constant(INDEX),
    first_sensor=constant(INDEX),
    end_sensor=constant(INDEX),
    start=constant(),
    until=constant(),
    duration=constant(),
    delay=constant(),
    rate=lasting(),
    ends=lasting(),
)
SENSOR = record(node=constant(INDEX), weight=constant())


class Exchanges(NamedTuple):
    rules: Records
    contacts: Records
    points: Records
    root_layers: Records
    triggers: Records
    sensors: Records
    drives: Records
    samples: Records
    drive_accounts: Records
    terms: Records  # [field, term]
    snow: Snow


HISTORY = record(accepted=portable(), previous=lasting(), initial_amount=lasting())  # of a field at a node
# The totals of one field.
LEDGER = record(
    solved=constant(FLAG),
    flows_with_water=constant(FLAG),
    fades=constant(FLAG),  # its error is judged against what is left of it, as a solute's is
    budget_terms=constant(INDEX),  # the terms after these are flux sections
    negligible=constant(),  # an amount that is not worth following through time
    crossed=lasting(),  # all that went through boundaries and sources, either way
    imbalance=lasting(),  # the sum of the residuals that accepted steps left
    reach=lasting(),  # the furthest that the state has been from the initial one
    crossing=lasting(),  # what the boundaries and sources pass in this step, node by node
    driven=lasting(FLAG),  # some of that is prescribed, or is pushed by far more than round-off
    noise=lasting(),  # round-off in the present residuals
    leftover=lasting(),  # their sum
    trial_reach=lasting(),
    floats=scratch(FLAG),  # nothing sets the level of the unknowns, as in sealed, full ground
)
CUT = record(index=constant(INDEX), section=constant(INDEX), water_share=constant(), other_share=constant())


class Cuts(NamedTuple):
    """What crosses a section: shares of what edges pass, parts keep and contacts bring."""

    edges: Records
    parts: Records
    contacts: Records


class Transfers(NamedTuple):
    """The accounts of the liquid that crosses each edge and contact. Only carried fields need them."""

    edges: Records
    contacts: Records


WATCH = record(node=constant(INDEX), is_last=constant(FLAG))  # the nodes of each probe and front, in turn


class Balances(NamedTuple):
    accounts: Records  # [field, node]
    history: Records  # [field, node]
    ledgers: Records
    cuts: Cuts
    transfers: Transfers
    watches: Records


class Matrix(NamedTuple):
    """A CSR matrix with a fixed pattern. Each entry is a square block of `unknowns` rows, stored in turn."""

    unknowns: int
    starts: np.ndarray
    columns: np.ndarray
    diagonal: np.ndarray
    mirrors: np.ndarray  # of each entry, the one across the diagonal
    attention: np.ndarray  # the domain's; only the rows and columns of moving nodes are solved
    values: np.ndarray
    factors: np.ndarray
    right_side: np.ndarray
    solution: np.ndarray
    room: np.ndarray  # vectors for the iterative method


class System(NamedTuple):
    extras: int  # 0 leaves snow and carried fields out of the build
    domain: Domain
    exchanges: Exchanges
    balances: Balances
    carried: Carried
    control: Control
    matrix: Matrix
    scalar_matrix: Matrix  # for one field at a time; it is `matrix` where that has one unknown
