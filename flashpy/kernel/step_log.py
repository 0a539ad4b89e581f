"""The record of each step that was tried. It is all that stored results know of the solver."""

from enum import IntEnum

from flashpy.kernel.lifetimes import FLAG, LINK, record, scratch


class Outcome(IntEnum):
    """What became of a step, and why the next one is longer or shorter."""

    KEPT = 0
    DOUBLED = 1  # accepted, with a small error and few iterations
    HALVED_FOR_ERROR = 2  # accepted, but close to the tolerance
    HALVED_FOR_ITERATIONS = 3  # accepted, but with many iterations
    REJECTED_FOR_ERROR = 4
    REJECTED_FOR_HEAD_CHANGE = 5
    REJECTED_FOR_ITERATIONS = 6
    REJECTED_FOR_NAN = 7
    REJECTED_FOR_DRYNESS = 8  # a head fell past oven-dry


FIRST_REJECTION = Outcome.REJECTED_FOR_ERROR  # the outcomes of rejected steps come last

STEP = record(
    time=scratch(),  # at the end of the step; pseudo-time in a steady run
    size=scratch(),  # infinite for a true steady solve
    error=scratch(),  # the estimate over the tolerance; at most 1 in an accepted step
    head_change=scratch(),  # relative; 0 unless MAXIMUM HEAD CHANGE is given
    iterations=scratch(LINK),
    order=scratch(LINK),
    outcome=scratch(LINK),
    clipped=scratch(FLAG),  # 1 if it was shortened to land on an output or a change in forcing
)
