"""The records of the stepper: its clock, its settings, and its logs."""

from enum import IntEnum
from typing import NamedTuple

from flashpy.kernel.lifetimes import FLAG, INDEX, LINK, Records, constant, lasting, record, scratch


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


TACTICS = len(Tactic)
RECORDED = record(
    time=constant(), size=constant(), unclipped=constant(), iterations=constant(LINK), outcome=constant(LINK)
)
# A time that steps land on.
MARK = record(
    time=constant(),
    span=constant(),  # between the jumps in forcing on either side
    tolerance_share=constant(),
    leeway=constant(),  # on the error of a step that cannot be halved
    restarts=constant(LINK),  # the first-order steps that must follow it
    reported=constant(FLAG),
)
SWITCH = record(time=scratch(), rule=scratch(LINK), holding=scratch(LINK))
CLOCK = record(
    status=lasting(LINK),
    mark=lasting(INDEX),  # the next one
    restarts=lasting(LINK),
    failures=lasting(LINK),  # Newton failures since the last accepted step
    tactic=lasting(LINK),
    setbacks=lasting(LINK),  # and since the time `headway`
    headway=lasting(),
    steps_to_try=lasting(LINK),  # pseudo-time steps until the next try at a true steady solve
    direct_solves=lasting(LINK),  # how many more linear solves skip the iterative method
    worst_node=lasting(LINK),
    worst_field=lasting(LINK),
    logged=scratch(LINK),  # rows of the step and switch logs in use
    switched=scratch(LINK),
    time=lasting(),
    size=lasting(),  # the step before clipping
    last_size=lasting(),
    wetting=lasting(),  # the share of saturated conductivity that a steady run adds on its way; at last 0
    last_wetting=lasting(),  # that was solved
    stays_wet=lasting(FLAG),  # the wetting can fall no further, and is negligible
    plain=lasting(FLAG),  # a steady run has given up Kirchhoff's potential
    marching_tries=lasting(LINK),  # the direct solves left to it, before guards are its last resort
    unguarded_tries=lasting(LINK),  # at a steady state that was found with guards
    guarding=lasting(FLAG),  # some node is guarded
    guarded_steps=lasting(LINK),  # accepted without some negative conductances
    replayed=lasting(LINK),  # the next of the recorded steps
    strayed=lasting(LINK),  # steps that were accepted off the recorded ones
    following=scratch(FLAG),  # this attempt repeats the recorded one before `replayed`
    abandoned=scratch(FLAG),  # the caller wants this attempt given up, as if it had not begun
    weight=scratch(),
    storing=scratch(),  # the factor on storage: 1, or 0 in a true steady solve
)
# How Newton's method is getting on in one step.
SEARCH = record(
    first=scratch(),  # norms of the residual
    best=scratch(),
    last=scratch(),
    stalled=scratch(LINK),  # iterations since the best that brought no real gain, and all since it
    since_best=scratch(LINK),
    polished=scratch(LINK),  # iterations that round-off alone kept from passing
    saturated=scratch(LINK),  # nodes, and the extremes of that count
    fewest_saturated=scratch(LINK),
    most_saturated=scratch(LINK),
    rising=scratch(LINK),  # iterations in a row that saturated more
    is_focused=scratch(FLAG),  # some nodes rest
    icy=scratch(FLAG),  # ice has set the head of some node
)
SETTINGS = record(
    steady=constant(FLAG),
    anchored=constant(FLAG),  # boundaries alone settle the steady state
    tridiagonal=constant(FLAG),
    weighted=constant(FLAG),  # FLASH's scheme in place of BDF2
    maximum_iterations=constant(LINK),
    direct_solver=constant("u8"),  # the address of a callback
    implicitness=constant(),  # 1 / TIME WEIGHT
    tolerance=constant(),
    minimum_step=constant(),
    maximum_step=constant(),
    maximum_head_change=constant(),
    negligible_wetting=constant(),
    coldest=constant(),  # the range that temperature cannot leave, where there is one
    warmest=constant(),
)


class Control(NamedTuple):
    clock: Records
    search: Records
    settings: Records
    marks: Records
    steps: Records
    switches: Records
    replay: Records  # the steps that another run tried, if this one is to follow them
