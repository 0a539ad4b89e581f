"""Finds the first change between frozen and unfrozen ground along a line."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.materials.freezing import SHARP_RANGE
from flashpy.model.build import Model
from flashpy.model.samplers import Sampler


class FrontFinder:
    """In a column, a node that is changing phase at a sharp front holds the front in proportion to its ice.

    Anywhere else the front is where the temperature crosses 0 °C.
    """

    def __init__(self, model: Model) -> None:
        assert model.thermal is not None
        layout, thermal = model.layout, model.thermal
        material, first = layout.parts["material"], layout.nodes["first_part"]
        self._is_column = len(model.mesh.axes) == 1
        self._sharp = np.logical_or.reduceat(thermal.sharp[material], first)
        self._frozen_ratio = thermal.materials["frozen_ratio"][material[first]]

    def position(self, line: Sampler, temperature: Floats) -> float:
        """With no front it is the line's start if all is unfrozen, and its end if all is frozen."""
        share = np.where(self._sharp, np.clip(-temperature / SHARP_RANGE, 0, 1), temperature < 0)
        changing = line(((share > 0) & (share < 1)).astype(float)) > 1e-9
        frozen, positions = line(share), line.positions
        as_at_start = frozen if frozen[0] > 0.5 else 1 - frozen
        beyond = np.flatnonzero(as_at_start < 0.5)
        if not len(beyond):
            return float(positions[-1 if frozen[0] > 0.5 else 0])
        pure = np.flatnonzero((as_at_start < 1e-9) | (as_at_start > 1 - 1e-9))
        first = pure[pure < beyond[0]].max(initial=0)
        last = pure[pure >= beyond[0]].min(initial=len(frozen) - 1)
        zone = slice(first, last + 1)
        if self._is_column and changing[zone].any():
            return float(positions[first] + np.trapezoid(as_at_start[zone], positions[zone]))
        potential = line(temperature * np.where(temperature < 0, self._frozen_ratio, 1.0))
        crossings = first + np.flatnonzero(np.diff(potential[zone] < 0))
        if not len(crossings):
            return float(positions[beyond[0]])
        index = crossings[0]
        fraction = potential[index] / (potential[index] - potential[index + 1])
        return float(positions[index] + fraction * (positions[index + 1] - positions[index]))
