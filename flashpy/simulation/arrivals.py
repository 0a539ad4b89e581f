"""How much of each solute crossed each section in the whole run, and when."""

from collections.abc import Iterator

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.carried_records import ARRIVAL
from flashpy.kernel.records import Records, System
from flashpy.model.build import Model
from flashpy.results.reports import Column
from flashpy.results.time_series import ARRIVAL_AMOUNTS, ARRIVAL_SHARES, ARRIVAL_TIMES
from flashpy.simulation.budgets import amount_column
from flashpy.spec.fields import Dissolved

READINGS = 4096
BRIEFEST = 0.002  # of the total: a rate is a mean over so much, since an instant may have any
# A rate that stays this near its peak, for this share of the arrivals' spread, peaks where that begins.
LEVEL, LEAST_PLATEAU = 0.999, 0.1
FAINTEST = 1e-9  # of all that there was of a solute: less has no times


def section_pairs(model: Model) -> Iterator[tuple[int, int]]:
    for section in range(len(model.spec.output.sections) if model.spec.duration else 0):
        yield from ((section, row) for row, field in enumerate(model.fields) if isinstance(field, Dissolved))


def arrival_records(model: Model) -> Records:
    own = [(row, model.rule_set.term_counts[row] + section, 1) for section, row in section_pairs(model)]
    return np.array(own, ARRIVAL)


def arrival_columns(model: Model) -> Iterator[Column]:
    for section, row in section_pairs(model):
        start = f"{model.spec.output.sections[section].name} {model.fields[row].label}"
        for place, name in enumerate(ARRIVAL_AMOUNTS):
            yield amount_column(model, row, f"{start} {name}", is_rate=place > 0)
        yield from (Column(f"{start} {name}", "s") for name in ARRIVAL_TIMES)


def arrival_row(system: System) -> Floats:
    row: list[float] = []
    for arrival, readings in zip(system.carried.arrivals, system.carried.readings, strict=True):
        field, readings = arrival["field"], readings[: arrival["count"]]
        term, balances = system.exchanges.terms[field, arrival["term"]], system.balances
        whole = balances.ledgers["crossed"][field] + balances.history["initial_amount"][field].sum()
        if abs(total := term["amount"]) <= FAINTEST * whole:
            row += total, 0.0, term["rate"], *[np.nan] * len(ARRIVAL_TIMES)
            continue
        times, shares = readings["time"], readings["amount"] / total
        reached = [_first_reached(times, shares, each) for each in ARRIVAL_SHARES]
        moment, rate = _peak(times, shares, reached[-1] - reached[0])
        row += total, rate * total, term["rate"], moment, *reached
    return np.array(row)


def _peak(times: Floats, shares: Floats, spread: float) -> tuple[float, float]:
    """Its time and rate, from the parabola through the highest mean and those beside it."""
    moved = np.append(0, np.cumsum(np.abs(np.diff(shares))))
    ends = np.searchsorted(moved, moved + BRIEFEST)
    starts = np.flatnonzero(ends < len(times))
    ends = ends[starts]
    rates = (shares[ends] - shares[starts]) / (times[ends] - times[starts])
    middles = (times[ends] + times[starts]) / 2
    best, level = int(rates.argmax()), middles[rates >= LEVEL * rates.max()]
    if np.ptp(level) > LEAST_PLATEAU * spread:
        return level[0], rates[best]
    if best in (0, len(rates) - 1):
        return times[-1] if best else middles[0], rates[best]
    rates, middles = rates[best - 1 : best + 2], middles[best - 1 : best + 2]
    return np.interp(0.0, -np.diff(rates) / np.diff(middles), (middles[:-1] + middles[1:]) / 2), rates[1]


def _first_reached(times: Floats, shares: Floats, share: float) -> float:
    row = int((shares >= share).argmax())
    return float(np.interp(share, shares[row - 1 : row + 1], times[row - 1 : row + 1]))
