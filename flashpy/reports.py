"""What a simulation tells as it goes, in SI units."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from flashpy.arrays import Floats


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


FIRST_REJECTION = Outcome.REJECTED_FOR_ERROR

STEP = np.dtype(
    [
        ("time", "f8"),  # at the end of the step; pseudo-time in a steady run
        ("size", "f8"),  # infinite for a true steady solve
        ("error", "f8"),  # the estimate over the tolerance; at most 1 in an accepted step
        ("head_change", "f8"),  # relative; 0 unless MAXIMUM HEAD CHANGE is given
        ("iterations", "i4"),
        ("order", "i4"),
        ("outcome", "i4"),
        ("clipped", "i4"),  # 1 if it was shortened to land on an output or a change in forcing
    ]
)


@dataclass(frozen=True)
class Column:
    """`unit` is an SI unit such as "m2", "J/m2/s", "kg/m3", "C" or "" (a pure number)."""

    name: str
    unit: str


@dataclass(frozen=True)
class Note:
    """A line for the log, in the deck's units. A warning also goes to the terminal and the summary."""

    time: float
    text: str
    warning: bool = False


@dataclass(frozen=True, eq=False)
class Steps:
    """The steps tried since the last event, as STEP records, and what happened during them."""

    records: np.ndarray
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class Report:
    """The state at time 0, at a budget time or at an output time. A steady run gives one, at time 0.

    `rows` has one row for each time series that the simulation declares, without the time.
    `fields` has nodal values at output times and is empty otherwise; a vector gives one entry a
    component, such as "velocity x" and "velocity depth". `contacts` has each material's own values where
    materials meet: arrays "node" and "material", and one for each field that jumps there.
    """

    time: float
    rows: dict[str, Floats]
    fields: dict[str, Floats]
    contacts: dict[str, np.ndarray]
    balance_errors: dict[str, float]  # relative, by "water", "heat" and "oxygen"
