"""The records of carried fields: gases, solutes and age."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from flashpy.kernel.lifetimes import (
    FLAG,
    INDEX,
    LINK,
    Records,
    constant,
    lasting,
    record,
    scratch,
)


class Carrier(IntEnum):
    AIR = 0
    LIQUID = 1
    WATER = 2  # all of it, ice and vapour too, as for its age


class Side(IntEnum):
    """A part's stores that lag behind its mobile water. The second holds the third."""

    SLOW = 0
    IMMOBILE = 1
    IMMOBILE_SLOW = 2


SIDES = len(Side)


CARRIED_FIELD = record(
    field=constant(INDEX),
    carrier=constant(LINK),
    decay=constant(),  # in open water
    has_sides=constant(FLAG),
    is_curved=constant(FLAG),  # some isotherm is
    has_floor=constant(FLAG),  # nothing can take it below the lowest value that is there or enters
    has_ceiling=constant(FLAG),
    # One that a field does without points at another, and adds nothing to it.
    **dict.fromkeys(("decay_term", "ingrowth_term", "production_term", "displacement_term"), constant(INDEX)),
)
CARRIED_MATERIAL = record(
    porosity=constant(),
    residual_water=constant(),
    aquifer_depth=constant(),  # of a confined one
    immobile_water=constant(),
    exchange_rate=constant(),
    mobile_sites=constant(),  # the share that the mobile water meets
    tortuosity=constant(),  # 0 for Millington and Quirk's
    dispersivity=constant(),
    transverse_dispersivity=constant(),
    solubility=constant(),
    air_diffusivity=constant(),
    liquid_diffusivity=constant(),
    fixed_diffusivity=constant(),
    consumption=constant(),  # per bulk volume
    dissolved_decay=constant(),
    sorbed_decay=constant(),
    production=constant(),  # per volume of water
    sorption=constant(),  # ρ Kd
    exponent=constant(),
    reference=constant(),  # the concentration at which Kd holds under any exponent
    trace=constant(),
    inverse_capacity=constant(),  # per bulk volume
    equilibrium_share=constant(),
    sorption_rate=constant(),
)
PORES = record(
    depth=lasting(),  # of an aquifer; else 1
    unseen_water=lasting(),  # that the water's own storage leaves out
    water=scratch(),
    liquid=scratch(),
    immobile=scratch(),
    passage_root=scratch(),  # the square root of the mobile water times its tortuosity
)
CARRIED_NODE = record(
    value=scratch(),
    amount=scratch(),
    capacity=scratch(),
    accepted_capacity=lasting(),
    owed=lasting(),  # what the flows have brought beyond the amount
    base=scratch(),
    displaced=scratch(),
    open_water=scratch(),
    first_pond=constant(),  # the concentration in a pond that the deck starts with; else NONE
    inflow=scratch(),
    decay=scratch(),
    decay_slope=scratch(),
    booked_decay=scratch(),
    ingrowth=scratch(),
    production=scratch(),
    lowest=scratch(),  # of it, its neighbours and its inflows
    highest=scratch(),
    supply=scratch(),  # the water on the ground there, and the solute in that
    supplied=scratch(),
    run_on=scratch(),
    excess=scratch(),  # beyond a bound; in the end, what it gained by the sharing out
    gift=scratch(),  # of the excess of others
    room=scratch(),
    fixed_weight=scratch(),
    term=scratch(LINK),  # of the first boundary that fixes it
    contact=scratch(LINK),
)
CARRIED_PART = record(
    fluid=scratch(),
    capacity=scratch(),
    decay=scratch(),
    diffusivity_root=scratch(),
    immobile_decay=scratch(),
    immobile_ingrowth=scratch(),
)
CARRIED_EDGE = record(conductance=scratch(), flow=scratch(), upwinding=scratch(), sharpening=scratch())
CARRIED_SEARCH = record(
    is_upwinded=scratch(FLAG), is_limiting=scratch(FLAG), lowest=scratch(), highest=scratch()
)
# What a rule's water does to a carried field.
CARRIAGE = record(
    term=constant(LINK),
    drive=constant(LINK),  # the concentration that enters, times the contact's density
    share=constant(),  # of the node's concentration, that leaves
    most=constant(),  # the highest concentration that leaves
    mirrors=constant(FLAG),  # water also enters at the node's concentration
    is_supply=constant(FLAG),  # it lies on the ground, or runs off it
)
ARRIVAL = record(field=constant(INDEX), term=constant(INDEX), count=lasting(INDEX))  # of its readings
READING = record(time=lasting(), amount=lasting())


class Carried(NamedTuple):
    """The arrays as far as `sides` have a row for each carried field."""

    fields: Records
    materials: Records
    yields: np.ndarray  # [daughter, parent]: what one gains of what the other loses
    carriages: Records  # by rule
    densities: np.ndarray  # by contact
    nodes: Records
    parts: Records
    sides: Records  # accounts, each part's `Side`s in turn; empty if no field has any
    order: np.ndarray  # of solving
    pores: Records  # of the parts
    waters: Records  # accounts of the nodes; empty if no field flows with the water
    liquid_flows: np.ndarray
    edges: Records  # these four serve one field at a time
    gradients: Records
    brought: np.ndarray  # by each contact
    search: Records
    arrivals: Records
    readings: Records  # [arrival, reading]
