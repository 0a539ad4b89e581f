"""A deck's constant or table in time, as a series over the run."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import DAY, MOST_SERIES_ROWS, YEAR
from flashpy.errors import refusal
from flashpy.spec.frame import Period
from flashpy.spec.values import Profile, Value
from flashpy.surface.series import Series

_JUMP = 1e-7  # the share of a cycle in which a linear table returns from its last row to its first


def series_of(value: Value, period: Period) -> Series:
    """A table that repeats runs straight from its last row to the first row of the next cycle."""
    if not isinstance(value, Profile):
        return Series.constant(value)
    positions, values = np.array(value.positions, dtype=float), np.array(value.values, dtype=float)
    duration = period.duration or 0.0
    assert value.axis in ("time", "day of year")
    if value.axis == "day of year":
        positions, starts = (positions - 1) * DAY, _new_years(value, period)
    elif value.period is None:
        return stepwise(positions, values) if value.stepwise else Series(positions, values, "linear")
    else:
        starts = value.period * np.arange(-1, duration // value.period + 3)
    return _repeated(positions, values, starts, value.stepwise, duration)


def stepwise(times: Floats, values: Floats) -> Series:
    """Equal neighbours are merged, because the solver restarts at every row."""
    is_jump = np.concatenate([[True], values[1:] != values[:-1]])
    return Series(times[is_jump], values[is_jump])


def _new_years(profile: Profile, period: Period) -> Floats:
    start = period.start_date
    if start is None:
        raise refusal("a table BY day of year needs a calendar; add a START DATE", profile.origin)
    count = (period.duration or 0.0) / YEAR
    _check_size(profile, count)
    years = np.datetime64(start, "Y") + np.arange(-1, int(count) + 5)
    return (years.astype("datetime64[s]") - np.datetime64(start, "s")).astype(float)


def _check_size(profile: Profile, cycles: float) -> None:
    if cycles * len(profile.positions) > MOST_SERIES_ROWS:
        problem = f"repeated over the run, this table passes the limit of {MOST_SERIES_ROWS:,} rows"
        raise refusal(f"{problem}; give it fewer rows or a longer period", profile.origin)


def _repeated(
    positions: Floats, values: Floats, starts: Floats, is_stepwise: bool, duration: float
) -> Series:
    lengths = np.diff(starts)[:, None]
    times = starts[:-1, None] + positions
    keep = np.ones(times.shape, dtype=bool)
    # A last row may fall on the next cycle's first, as day 366 does in a common year.
    latest = starts[1:, None] + positions[0] - _JUMP * lengths
    clashes = times > latest
    if not is_stepwise and values[-1] != values[0]:
        keep[:, 1:] = ~clashes[:, :-1]
        times = np.minimum(times, latest)
    else:
        keep = ~clashes
    times, values = times[keep], np.broadcast_to(values, times.shape)[keep]
    run = slice(max(0, np.searchsorted(times, 0.0, "right") - 1), np.searchsorted(times, duration) + 1)
    return stepwise(times[run], values[run]) if is_stepwise else Series(times[run], values[run], "linear")
