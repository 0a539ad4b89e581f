"""Reads values that vary in space."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.mesh.mesh import coordinate
from flashpy.spec.values import Profile, Value


def varies_in_time(value: Value) -> bool:
    return isinstance(value, Profile) and value.axis in ("time", "day of year")


def at_points(value: Value, axes: tuple[str, ...], points: Floats) -> Floats:
    if not isinstance(value, Profile):
        return np.full(len(points), float(value))
    positions = np.zeros(len(points)) if varies_in_time(value) else coordinate(axes, points, value.axis)
    if not value.stepwise:
        return np.interp(positions, value.positions, value.values)
    # A node that lies on a row takes that row, whatever the round-off in its position.
    rows = np.searchsorted(value.positions, positions + 1e-12 * np.abs(positions), side="right") - 1
    return np.array(value.values)[np.maximum(rows, 0)]
