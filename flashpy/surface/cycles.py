"""How each row's value is laid out in time: evenly, or with a daily cycle that keeps the day's figures."""

from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import HOUR
from flashpy.surface.calendar import Calendar
from flashpy.surface.profiles import stepwise
from flashpy.surface.radiation import sunset_angle
from flashpy.surface.series import Series

COLDEST_HOUR, WARMEST_HOUR = 5, 15
SHORTEST_SUNLIGHT, SHORTEST_DEMAND = 2, 8  # hours; wind dries the ground even where the sun barely rises
_HOURS = np.arange(25.0)


@dataclass(frozen=True)
class AsRecorded:
    """Amounts are spread evenly over their rows. States run straight between the middles of the rows."""

    calendar: Calendar

    @property
    def times(self) -> Floats:
        """Where `sample`, `sunlight` and `temperature` give their values."""
        return self.calendar.middles

    def demand(self, rates: Floats) -> Series:
        return stepwise(self.calendar.edges[:-1], rates)

    def held(self, values: Floats) -> Series:
        return self.demand(values)

    def sample(self, values: Floats) -> Floats:
        return values

    def sunlight(self, means: Floats) -> Floats:
        return means

    def temperature(self, warmest: Floats, coldest: Floats) -> Floats:
        return (warmest + coldest) / 2


@dataclass(frozen=True)
class DailyCycle:
    """Hourly values from daily rows, with no jump at midnight."""

    calendar: Calendar
    latitude: float

    @property
    def times(self) -> Floats:
        return self.calendar.edges[0] + HOUR * np.arange(24 * len(self.calendar.middles) + 1)

    def demand(self, rates: Floats) -> Series:
        return Series(self.times, self._follow_the_sun(rates, SHORTEST_DEMAND), "smooth")

    def held(self, values: Floats) -> Series:
        """Each day's value, which changes in the two hours about midnight when nothing is demanded."""
        times = self.calendar.edges[:-1, None] + HOUR * np.array([1.0, 23.0])
        return Series(times.ravel(), np.repeat(values, 2), "smooth")

    def sample(self, values: Floats) -> Floats:
        return np.interp(self.times, self.calendar.middles, values)

    def sunlight(self, means: Floats) -> Floats:
        return self._follow_the_sun(means, SHORTEST_SUNLIGHT)

    def temperature(self, warmest: Floats, coldest: Floats) -> Floats:
        """Half cosines from midnight to the minimum, the maximum and midnight, bent to keep the mean."""
        midnights = _midnights(warmest, coldest)
        knots = np.column_stack([midnights[:-1], coldest, warmest, midnights[1:]])
        place = np.interp(_HOURS, [0, COLDEST_HOUR, WARMEST_HOUR, 24], [0, 1, 2, 3])
        piece = np.minimum(place.astype(int), 2)
        blend = (1 - np.cos(np.pi * (place - piece))) / 2
        days = _with_mean_kept(knots[:, piece] * (1 - blend) + knots[:, piece + 1] * blend, warmest, coldest)
        return np.append(days[:, :-1], days[-1, -1])

    def _follow_the_sun(self, means: Floats, shortest: float) -> Floats:
        """In proportion to the sine of the sun's height, which is made zero at midnight."""
        sunset = np.maximum(sunset_angle(self.latitude, self.calendar.day_of_year), np.pi * shortest / 24)
        shape = np.maximum(np.cos(np.pi * (_HOURS[:-1] / 12 - 1)) - np.cos(sunset)[:, None], 0)
        return np.append(means[:, None] * shape / shape.mean(axis=1, keepdims=True), 0.0)


Cycle = AsRecorded | DailyCycle


def storms(calendar: Calendar, rates: Floats, duration: float | None) -> Series:
    """Each day's total falls in its first `duration` seconds, where the other rates jump anyway."""
    starts = calendar.edges[:-1]
    if duration is None or duration >= calendar.interval:
        return stepwise(starts, rates)
    ends = starts + duration
    heights = rates * calendar.interval / (ends - starts)
    return stepwise(np.column_stack([starts, ends]).ravel(), np.column_stack([heights, 0 * rates]).ravel())


def _midnights(warmest: Floats, coldest: Floats) -> Floats:
    """On the way down from one day's maximum to the next one's minimum, within both ranges if they meet."""
    highs, lows = np.pad(warmest, 1, "edge"), np.pad(coldest, 1, "edge")
    natural = 0.7 * lows[1:] + 0.3 * highs[:-1]
    floor, ceiling = np.maximum(lows[:-1], lows[1:]), np.minimum(highs[:-1], highs[1:])
    return np.where(floor <= ceiling, np.clip(natural, floor, ceiling), (floor + ceiling) / 2)


def _with_mean_kept(days: Floats, warmest: Floats, coldest: Floats) -> Floats:
    """Shifts the odds of each hour's place in the day's range, which moves neither extreme nor midnight."""
    low, spread = coldest[:, None], (warmest - coldest)[:, None]
    place = np.clip((days - low) / np.maximum(spread, 1e-9), 0, 1)
    weight = np.sin(np.pi * _HOURS / 24)

    def excess(values: Floats) -> Floats:
        return (values[:, 1:] + values[:, :-1]).mean(axis=1, keepdims=True) / 2 - (low + spread / 2)

    shift, step, bent = np.zeros_like(low), 3.0, days
    for _ in range(16):
        odds = place * np.exp(shift * weight)
        bent = days + spread * (odds / (odds + 1 - place) - place)
        shift -= step * np.sign(excess(bent))
        step /= 2
    # Bisection leaves a trace, and a day with no range cannot bend at all.
    weight = weight * (_HOURS != COLDEST_HOUR) * (_HOURS != WARMEST_HOUR)
    return bent - excess(bent) * weight / weight[:-1].mean()
