"""The times that steps must land on, and what is reported at each."""

import math
from typing import NamedTuple

import numpy as np

from flashpy.arrays import Flags, Floats, distinct
from flashpy.constants import DAY, HOUR, YEAR
from flashpy.kernel import records
from flashpy.kernel.control import MARK
from flashpy.kernel.records import Action, Records
from flashpy.model.rule_set import Drive, RuleSet
from flashpy.spec.conditions import SURFACE_KINDS
from flashpy.spec.run import RunSpec

SAME_TIME = 1e-12  # of the duration: 0.1 day × 10 and 1 day are one mark
LONGEST_STEP_IN_A_DAILY_CYCLE = 3 * HOUR
FIRST_STEP_SHARE = 2.0**-14  # of the time to the first mark
# The share of the tolerance, by the share of the run that a span of steady forcing takes. The errors of many
# short spans partly cancel; those of a long one add up. A column without ice can afford more care.
SPANS = 5e-4, 2e-3, 0.01, 0.1
USUAL_SHARES, COLUMN_SHARES = (1.0, 1.0, 1.0, 0.3), (0.5, 0.3, 0.3, 0.01)
TIGHTEST = 3e-11
LEEWAY = 10 / 3  # at MINIMUM STEP the extra care is given up, and so much more, before a run fails
FIRST_PSEUDO_STEP = 1.0  # s
PLAIN_YEAR = 365 * DAY  # of a run with no dates
MOST_YEARS = 1000  # without weather; a longer run would take a step a year for the sake of the table


class Schedule(NamedTuple):
    marks: Records
    writes_rows: Flags
    writes_tables: Flags
    ends_year: Flags
    first_step: float
    maximum_step: float


def build_schedule(spec: RunSpec, rule_set: RuleSet, freezes: bool) -> Schedule:
    stepping, output, duration = spec.stepping, spec.output, spec.duration
    if duration is None:
        never = np.zeros(1, bool)
        marks = np.array([(math.inf, math.inf, 1, 1, 0, 0)], MARK)
        return Schedule(marks, never, never, never, stepping.initial_step or FIRST_PSEUDO_STEP, math.inf)

    forcing, restarts = _changes_in_forcing(rule_set, duration)
    listed = [time for time in output.times if time > 0]
    tables = np.concatenate([listed, _every(output.every, duration), [duration]])
    rows = np.concatenate([tables, output.rows, _every(output.budget_every, duration)])
    years = year_starts(spec)[1:].clip(max=duration) if _has_years(spec, duration, freezes) else np.zeros(0)
    times = distinct(forcing, [duration])
    for wanted in tables, rows, years:
        apart = np.abs(times[_nearest(times, wanted)] - wanted) > SAME_TIME * duration
        times = distinct(times, wanted[apart & (wanted < duration)])
    writes_rows, writes_tables, ends_year = (_flags(times, wanted) for wanted in (rows, tables, years))

    marks = np.zeros(len(times), MARK)
    marks["time"], marks["reported"] = times, writes_rows | ends_year
    np.maximum.at(marks["restarts"], np.searchsorted(times, forcing), restarts)
    jumps = np.concatenate([[0.0], times[:-1][marks["restarts"][:-1] > 0], [duration]])
    marks["span"] = np.diff(jumps)[np.searchsorted(jumps, times) - 1]
    shares = COLUMN_SHARES if len(spec.axes) == 1 and not freezes else USUAL_SHARES
    share = np.interp(marks["span"] / duration, SPANS, shares)
    marks["tolerance_share"] = np.maximum(share, TIGHTEST / stepping.tolerance)
    usual = np.interp(marks["span"] / duration, SPANS, USUAL_SHARES)
    marks["leeway"] = LEEWAY * usual / marks["tolerance_share"]

    maximum = spec.longest_step or math.inf
    if any(drive.series.shape == "smooth" for drive in rule_set.drives):
        maximum = min(maximum, LONGEST_STEP_IN_A_DAILY_CYCLE)
    first = stepping.initial_step or _first_step(times, maximum, stepping.minimum_step)
    return Schedule(marks, writes_rows, writes_tables, ends_year, min(first, maximum), maximum)


def _changes_in_forcing(rule_set: RuleSet, duration: float) -> tuple[Floats, np.ndarray]:
    """Each with the number of first-order steps that must follow it."""
    found = [(np.zeros(0), 0)]
    for rule in rule_set.rules:
        sets_state = rule.record["action"] in (Action.CEILING, Action.FIXED)
        found.append((np.array([rule.window.start, rule.window.until]), 2 if sets_state else 1))
    for drive in rule_set.drives:
        times, shape = drive.series.times, drive.series.shape
        if shape != "smooth":
            times = times[1:] if shape == "stepwise" else times
            inside = times[(times > drive.window.start) & (times < drive.window.until)]
            found.append((inside, drive.restarts if shape == "stepwise" else 0))
    times = np.concatenate([times for times, _ in found])
    restarts = np.concatenate([np.full(len(times), count) for times, count in found])
    within = (times > 0) & (times < duration * (1 - SAME_TIME))
    return times[within], restarts[within]


def _every(interval: float | None, duration: float) -> Floats:
    if interval is None:
        return np.zeros(0)
    return interval * np.arange(1, math.floor(duration / interval * (1 + SAME_TIME)) + 1, dtype=np.float64)


def _has_years(spec: RunSpec, duration: float, freezes: bool) -> bool:
    """Whether yearly.csv has something to tell."""
    if any(boundary.weather for boundary in spec.boundaries):
        return True
    is_rained_on = any(each.kind in SURFACE_KINDS for side in spec.boundaries for each in side.conditions)
    has_columns = "water" in spec.physics or len(spec.axes) == 1 or bool(spec.output.fronts)
    is_long = PLAIN_YEAR * (1 - SAME_TIME) <= duration <= MOST_YEARS * YEAR * (1 + SAME_TIME)
    return is_long and (is_rained_on or (freezes and has_columns))


def year_starts(spec: RunSpec) -> Floats:
    """From the last one at or before the start of the run, to the first at or after its end."""
    duration = spec.duration or 0.0
    years = np.arange(int(duration // PLAIN_YEAR) + 3)
    starts = PLAIN_YEAR * years.astype(float)
    if spec.start_date:
        start = np.datetime64(spec.start_date, "ms")
        starts = (start.astype("datetime64[Y]") + years - start) / np.timedelta64(1, "s")
    return starts[: np.searchsorted(starts, duration) + 1]


def _nearest(times: Floats, wanted: Floats) -> np.ndarray:
    return np.searchsorted((times[:-1] + times[1:]) / 2, wanted)


def _flags(times: Floats, wanted: Floats) -> Flags:
    flags = np.zeros(len(times), bool)
    flags[_nearest(times, wanted)] = True
    return flags


def _first_step(times: Floats, maximum: float, minimum: float) -> float:
    """A power of two below the usual time between marks, so that doubled steps fit that time."""
    gaps = np.sort(np.diff(times, prepend=0.0))
    usual = min(float(gaps[len(gaps) // 2]), maximum)
    halvings = math.ceil(math.log2(usual / (FIRST_STEP_SHARE * min(times[0], usual))))
    return max(usual / 2**halvings, minimum)


def drive_arrays(series_drives: list[Drive], duration: float) -> tuple[Records, Records]:
    """Every series gets a sample before the run and one after it, so that no step looks past its ends."""
    drives = np.zeros(max(len(series_drives), 1), records.DRIVE)
    drives["stepwise"] = True
    pieces, count = [np.zeros(1, records.SAMPLE)], 1
    for record, drive in zip(drives, series_drives, strict=False):
        series = drive.series
        piece = np.zeros(len(series.times) + 2, records.SAMPLE)
        before, after = min(series.times[0], 0) - 1, 2 * max(series.times[-1], duration) + 1
        piece["time"] = np.concatenate([[before], series.times, [after]])
        piece["value"] = np.concatenate([series.values[:1], series.values, series.values[-1:]])
        record["row"], record["end"] = count, count + len(piece) - 1 + (series.shape != "stepwise")
        record["stepwise"], record["use"] = series.shape == "stepwise", drive.use
        pieces.append(piece)
        count += len(piece)
    return drives, np.concatenate(pieces)
