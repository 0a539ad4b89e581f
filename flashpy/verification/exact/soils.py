"""Soil curves of pressure head, written apart from the solver's so that a fault there cannot hide."""

from typing import NamedTuple, Protocol

import numpy as np

from flashpy.arrays import Floats


class Soil(Protocol):
    def water_content(self, head: Floats) -> Floats: ...

    def conductivity(self, head: Floats) -> Floats: ...


class VanGenuchten(NamedTuple):
    """With Mualem's conductivity, for heads at or below zero."""

    residual: float
    saturated: float
    alpha: float
    n: float
    saturated_conductivity: float

    def water_content(self, head: Floats) -> Floats:
        return self.residual + (self.saturated - self.residual) * self._saturation(head)

    def conductivity(self, head: Floats) -> Floats:
        m, saturation = 1 - 1 / self.n, self._saturation(head)
        return self.saturated_conductivity * saturation**0.5 * (1 - (1 - saturation ** (1 / m)) ** m) ** 2

    def capacity(self, head: Floats) -> Floats:
        """The slope of the water content."""
        suction = np.abs(self.alpha * head)
        slope = self.alpha * (self.n - 1) * suction ** (self.n - 1) / (1 + suction**self.n)
        return (self.saturated - self.residual) * self._saturation(head) * slope

    def head(self, water_content: Floats) -> Floats:
        saturation = (water_content - self.residual) / (self.saturated - self.residual)
        return -((saturation ** (self.n / (1 - self.n)) - 1) ** (1 / self.n)) / self.alpha

    def _saturation(self, head: Floats) -> Floats:
        return (1 + np.abs(self.alpha * head) ** self.n) ** (1 / self.n - 1)


class YoloLightClay:
    """Haverkamp's curves, in metres and seconds. His constants are for heads in centimetres."""

    def water_content(self, head: Floats) -> Floats:
        return 0.124 + 0.371 * 739 / (739 + np.log(np.maximum(-100 * head, 1)) ** 4)

    def conductivity(self, head: Floats) -> Floats:
        return 1.23e-7 * 124.6 / (124.6 + np.abs(100 * head) ** 1.77)
