"""A fracture along the middle of a slab of rock, when the head at one end of both rises by 1.

The other faces are closed. The head still to come, u, is a series of sin(k x) with k = (n + ½) π / length.
Each term obeys Ss ∂u/∂t = K (∂²u/∂z² - k² u) in the rock and 2 K ∂u/∂z = T k² u at the fracture, which
stores nothing, and is solved by Laplace's transform.
"""

from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.verification.exact.laplace import invert

TERMS = 400


@dataclass(frozen=True)
class FracturedSlab:
    length: float
    half_thickness: float
    conductivity: float
    specific_storage: float
    transmissivity: float

    def rise(self, x: Floats, time: float) -> Floats:
        """The head along the fracture."""
        amplitudes = invert(lambda rate: self._terms(rate)[0], time)
        return 1 - np.sin(np.outer(x, self._waves)) @ amplitudes

    def inflow(self, time: float) -> float:
        """The water that has entered."""
        lacking = invert(lambda rate: self._terms(rate)[1], time) @ (1 / self._waves)
        return 2 * self.half_thickness * self.specific_storage * float(self.length - lacking)

    @property
    def _waves(self) -> Floats:
        return (np.arange(TERMS) + 0.5) * np.pi / self.length

    def _terms(self, rate: complex) -> tuple[np.ndarray, np.ndarray]:
        """The transformed amplitudes at the fracture, and their means across the rock."""
        waves, diffusivity = self._waves, self.conductivity / self.specific_storage
        unfractured = 2 / (self.length * waves) / (rate + diffusivity * waves**2)
        across = np.sqrt(waves**2 + rate / diffusivity)
        reach = np.tanh(across * self.half_thickness)
        along = self.transmissivity * waves**2
        drained = along / (along + 2 * self.conductivity * across * reach)
        mean_drained = drained * reach / (across * self.half_thickness)
        return unfractured * (1 - drained), unfractured * (1 - mean_drained)
