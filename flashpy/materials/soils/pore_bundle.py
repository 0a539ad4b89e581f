"""Conductivity estimated from any retention curve."""

from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import OVEN_DRY_SUCTION
from flashpy.materials.declaration import setting
from flashpy.materials.soils.law import ConductivityLaw, RetentionLaw


@dataclass(frozen=True, kw_only=True)
class Mualem(ConductivityLaw):
    """K = Ks S^l (∫ dS/ψ)², with the integral taken as a share of its saturated value."""

    name = "mualem"

    pore_connectivity: float = setting("PORE CONNECTIVITY", "", "Mualem's exponent l", 0.5)

    def faults(self, retention: RetentionLaw) -> list[str]:
        if self.pore_connectivity < 0:
            relative = self.relative(np.geomspace(1e-4, OVEN_DRY_SUCTION, 200), retention)
            if np.any(relative[1:] > relative[:-1] * (1 + 1e-6) + 1e-20):
                return ["PORE CONNECTIVITY is so low that conductivity rises as the soil dries; raise it"]
        return []

    def relative(self, suction: Floats, retention: RetentionLaw) -> Floats:
        # In logarithms, since a negative l would make 0 × ∞ of dry soil.
        saturation = np.maximum(retention.saturation(suction), 1e-300)
        with np.errstate(divide="ignore"):
            integral = retention.pore_integral(suction, 1)
            return np.exp(self.pore_connectivity * np.log(saturation) + 2 * np.log(integral))

    def saturated_until(self, retention: RetentionLaw) -> float:
        return retention.entry_suction


@dataclass(frozen=True, kw_only=True)
class Burdine(ConductivityLaw):
    """K = Ks S^l ∫ dS/ψ², with the integral taken as a share of its saturated value."""

    name = "burdine"

    pore_connectivity: float = setting("PORE CONNECTIVITY", "", "Burdine's exponent l", 2.0, at_least=0)

    def relative(self, suction: Floats, retention: RetentionLaw) -> Floats:
        return retention.saturation(suction) ** self.pore_connectivity * retention.pore_integral(suction, 2)

    def saturated_until(self, retention: RetentionLaw) -> float:
        return retention.entry_suction
