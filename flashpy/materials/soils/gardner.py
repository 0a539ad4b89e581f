from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.materials.declaration import setting
from flashpy.materials.soils.law import ConductivityLaw, RetentionLaw


@dataclass(frozen=True, kw_only=True)
class Gardner(RetentionLaw):
    """S = exp(-α ψ)."""

    name = "gardner"
    usual_conductivity = "gardner"

    alpha: float = setting("ALPHA", "1/m", "One over the capillary length", above=0)

    def saturation(self, suction: Floats) -> Floats:
        return np.exp(-self.alpha * suction)


@dataclass(frozen=True, kw_only=True)
class GardnerConductivity(ConductivityLaw):
    """K = Ks exp(-α ψ)."""

    name = "gardner"

    alpha: float | None = setting(
        "CONDUCTIVITY ALPHA", "1/m", "1 / capillary length; by default MODEL gardner's ALPHA", None, above=0
    )

    def faults(self, retention: RetentionLaw) -> list[str]:
        if self.alpha is None and not isinstance(retention, Gardner):
            return [f"CONDUCTIVITY MODEL gardner needs CONDUCTIVITY ALPHA with MODEL {retention.name}"]
        return []

    def relative(self, suction: Floats, retention: RetentionLaw) -> Floats:
        if self.alpha is None:
            return retention.saturation(suction)
        return np.exp(-self.alpha * suction)


@dataclass(frozen=True, kw_only=True)
class GardnerRational(ConductivityLaw):
    """K = Ks / (1 + (ψ / ψ_half)^n)."""

    name = "gardner rational"

    half_suction: float = setting("HALF CONDUCTIVITY SUCTION", "m", "The suction that halves K", above=0)
    exponent: float = setting("CONDUCTIVITY EXPONENT", "", "How steeply conductivity falls", above=0)

    def relative(self, suction: Floats, retention: RetentionLaw) -> Floats:
        return 1 / (1 + (suction / self.half_suction) ** self.exponent)
