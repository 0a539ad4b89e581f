"""Haverkamp's constants hold for heads in one length unit, whose size in metres is `length_unit`."""

from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.materials.declaration import setting
from flashpy.materials.soils.law import ConductivityLaw, RetentionLaw


@dataclass(frozen=True, kw_only=True)
class Haverkamp(RetentionLaw):
    """S = α / (α + ψ^β), or α / (α + (ln ψ)^β) and saturated below one length unit."""

    name = "haverkamp"
    usual_conductivity = "haverkamp"

    alpha: float = setting("ALPHA", "", "Of retention, for heads in the deck's length unit", above=0)
    beta: float = setting("BETA", "", "The retention exponent", above=0)
    logarithmic: bool = setting("LOGARITHMIC", None, "Use the logarithm of suction", False)
    length_unit: float = 1.0

    def saturation(self, suction: Floats) -> Floats:
        measure = suction / self.length_unit
        if self.logarithmic:
            measure = np.log(np.maximum(measure, 1.0))
        return self.alpha / (self.alpha + measure**self.beta)


@dataclass(frozen=True, kw_only=True)
class HaverkampConductivity(ConductivityLaw):
    """K = Ks A / (A + ψ^B)."""

    name = "haverkamp"

    a: float = setting("A", "", "The conductivity constant, for heads in the deck's length unit", above=0)
    b: float = setting("B", "", "The conductivity exponent", above=0)
    length_unit: float = 1.0

    def relative(self, suction: Floats, retention: RetentionLaw) -> Floats:
        return self.a / (self.a + (suction / self.length_unit) ** self.b)
