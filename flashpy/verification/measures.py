"""Reading values out of results, and measuring how far they are from a reference."""

import numpy as np

from flashpy.api import Result
from flashpy.arrays import Floats

HOUR = 3600.0
DAY = 24 * HOUR


def rms(differences: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(differences))))


def rrms(computed: Floats, exact: Floats) -> float:
    """The FLASH report's relative root mean square error. Leave out the nodes whose value is prescribed."""
    return rms(computed / exact - 1)


def largest(differences: Floats | list[float]) -> float:
    return float(np.max(np.abs(differences)))


def field_at(result: Result, name: str, time: float) -> Floats:
    (row,) = np.flatnonzero(np.isclose(result.times, time, rtol=1e-9, atol=0))
    return result.fields[name][row]


def total(result: Result, term: str, physics: str = "water") -> float:
    """A budget term at the end of the run; positive into the soil."""
    return float(result.series[f"{physics}_budget"][term][-1])


def crossing(positions: Floats, values: Floats, level: float) -> float:
    """Where the values first pass the level, by linear interpolation; NaN if they never do."""
    above = values > level
    changes = np.flatnonzero(above[1:] != above[:-1])
    if not changes.size:
        return np.nan
    before, after = changes[0], changes[0] + 1
    share = (level - values[before]) / (values[after] - values[before])
    return float(positions[before] + share * (positions[after] - positions[before]))


def sample(result: Result, values: Floats, first_axis: Floats, second_axis: Floats) -> Floats:
    """A 2-D field between its nodes."""
    from scipy.interpolate import griddata

    return griddata(result.points, values, (first_axis, second_axis))
