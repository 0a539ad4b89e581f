"""The rows of a weather record that a run covers, placed in the run's time and in their days."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.constants import DAY
from flashpy.errors import Origin, refusal
from flashpy.spec.weather import WeatherRecord


@dataclass(frozen=True, eq=False)
class Calendar:
    """Row i lasts from `edges[i]` to `edges[i + 1]`, in seconds of the run. The first edge may be below 0."""

    start: datetime
    edges: Floats
    interval: float
    columns: dict[str, Floats]

    @property
    def is_daily(self) -> bool:
        return self.interval >= DAY

    @property
    def middles(self) -> Floats:
        return self.edges[:-1] + self.interval / 2

    @cached_property
    def _moments(self) -> np.ndarray:
        return np.datetime64(self.start, "s") + np.round(self.edges[:-1]).astype("timedelta64[s]")

    @cached_property
    def time_of_day(self) -> Floats:
        """Seconds from midnight to the start of each row."""
        return (self._moments - self._moments.astype("datetime64[D]")).astype(float)

    @cached_property
    def day_of_year(self) -> Floats:
        days = self._moments.astype("datetime64[D]")
        return (days - days.astype("datetime64[Y]")).astype(float) + 1

    def whole_days(self, values: Floats) -> tuple[Floats, Integers]:
        """The values of each day as one line of an array, and each row's line.

        A day that the run cuts short borrows rows from its neighbour, to have a noon and a night.
        """
        count = min(len(values), max(1, round(DAY / self.interval)))
        firsts = np.arange(len(values)) - (self.time_of_day // self.interval).astype(int)
        firsts, lines = np.unique(np.clip(firsts, 0, len(values) - count), return_inverse=True)
        return values[firsts[:, None] + np.arange(count)], lines

    def daily_mean(self, values: Floats) -> Floats:
        if self.is_daily:
            return values
        days, lines = self.whole_days(values)
        return days.mean(axis=1)[lines]


def whole_record(record: WeatherRecord) -> Calendar:
    edges = record.interval * np.arange(len(record.columns["precipitation"]) + 1, dtype=np.float64)
    return Calendar(record.start, edges, record.interval, record.columns)


def cut_to_run(record: WeatherRecord, start: datetime, duration: float, origin: Origin | None) -> Calendar:
    count = len(record.columns["precipitation"])
    edges = (record.start - start).total_seconds() + record.interval * np.arange(count + 1)
    if edges[0] > 0 or edges[-1] < duration - 1e-3:
        raise refusal(
            f"the weather covers days {edges[0] / DAY:g} to {edges[-1] / DAY:g} of a run of "
            f"{duration / DAY:g} days; change the START DATE, shorten the run or extend the record",
            origin,
        )
    first = min(int(np.searchsorted(edges, 0.0, "right")) - 1, count - 1)
    end = max(int(np.searchsorted(edges, duration - 1e-3)), first + 1)
    columns = {name: values[first:end] for name, values in record.columns.items()}
    return Calendar(start, edges[first : end + 1], record.interval, columns)
