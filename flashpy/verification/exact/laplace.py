"""The inverse Laplace transform."""

from collections.abc import Callable

import numpy as np

from flashpy.arrays import Floats


def invert(transform: Callable[[complex], np.ndarray], time: float, points: int = 24) -> Floats:
    """On Talbot's fixed contour."""
    radius = 2 * points / (5 * time)
    total = np.exp(radius * time) * transform(radius) / 2
    for angle in np.arange(1, points) * np.pi / points:
        cotangent = 1 / np.tan(angle)
        rate = radius * angle * (cotangent + 1j)
        turn = 1 + 1j * (angle + (angle * cotangent - 1) * cotangent)
        total = total + np.exp(rate * time) * turn * transform(rate)
    return radius / points * total.real
