from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.materials.declaration import setting
from flashpy.materials.soils.law import RetentionLaw


@dataclass(frozen=True, kw_only=True)
class VanGenuchten(RetentionLaw):
    """S = (1 + (α ψ)^n)^-m, rescaled to reach 1 at the air-entry head."""

    name = "van genuchten"

    alpha: float = setting("ALPHA", "1/m", "One over the suction at which the soil drains", above=0)
    n: float = setting("N", "", "Steepness; higher for pores of one size", above=1)
    m: float | None = setting("M", "", "By default 1 - 1/N", None, above=0)
    air_entry_head: float = setting("AIR ENTRY HEAD", "m", "The soil is saturated above it; either sign", 0.0)

    @property
    def entry_suction(self) -> float:
        return abs(self.air_entry_head)

    @property
    def exponent(self) -> float:
        return 1 - 1 / self.n if self.m is None else self.m

    def saturation(self, suction: Floats) -> Floats:
        return np.exp(-self.exponent * (self._log_base(suction, 1) - self._log_base(np.zeros(1), 1)))

    def pore_integral(self, suction: Floats, power: int) -> Floats:
        if self.n <= power:
            return super().pore_integral(suction, power)
        return self._incomplete_beta(suction, power) / self._incomplete_beta(np.zeros(1), power)

    def _log_base(self, suction: Floats, sign: int) -> Floats:
        """ln(1 + (α ψ)^(±n)), which keeps its digits at both ends."""
        with np.errstate(divide="ignore"):
            scaled = self.alpha * np.maximum(suction, self.entry_suction)
            return np.logaddexp(0, sign * self.n * np.log(scaled))

    def _incomplete_beta(self, suction: Floats, power: int) -> Floats:
        if self.m is None and power == 1:
            return -np.expm1(-self.exponent * self._log_base(suction, -1))
        from scipy.special import betainc  # slow to import, and seldom needed

        first, second = self.exponent + power / self.n, 1 - power / self.n
        filled, drained = np.exp(-self._log_base(suction, 1)), np.exp(-self._log_base(suction, -1))
        return np.where(filled < 0.5, betainc(first, second, filled), 1 - betainc(second, first, drained))
