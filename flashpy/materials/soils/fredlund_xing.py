from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import GRAVITY
from flashpy.materials.declaration import setting
from flashpy.materials.soils.law import RetentionLaw

ZERO_WATER_SUCTION = 1e6 / GRAVITY  # a million kPa, in metres


@dataclass(frozen=True, kw_only=True)
class FredlundXing(RetentionLaw):
    """S = C / ln(e + (ψ / a)^n)^m, with C = 1 - ln(1 + ψ/ψr) / ln(1 + 10⁶ kPa/ψr) if ψr is given."""

    name = "fredlund xing"

    suction_scale: float = setting("SUCTION SCALE", "m", "Fredlund and Xing's a, near air entry", above=0)
    n: float = setting("N", "", "Steepness of the curve", above=0)
    m: float = setting("M", "", "Shape of the dry end", above=0)
    residual_suction: float | None = setting(
        "RESIDUAL SUCTION", "m", "Turns on the correction that dries the soil fully at 10⁶ kPa", None, above=0
    )

    def saturation(self, suction: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            plain = np.logaddexp(1, self.n * np.log(suction / self.suction_scale)) ** -self.m
        if self.residual_suction is None:
            return plain
        residual = self.residual_suction
        dried = np.log1p(suction / residual) / np.log1p(ZERO_WATER_SUCTION / residual)
        return plain * np.maximum(1 - dried, 0.0)
