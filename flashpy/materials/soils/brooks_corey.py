from dataclasses import dataclass

import numpy as np

from flashpy.arrays import Floats
from flashpy.materials.declaration import setting
from flashpy.materials.soils.law import RetentionLaw


@dataclass(frozen=True, kw_only=True)
class BrooksCorey(RetentionLaw):
    """S = (ψ_entry / ψ)^λ. With Burdine's conductivity, K = Ks S^(3 + 2/λ)."""

    name = "brooks corey"
    usual_conductivity = "burdine"

    air_entry_head: float = setting("AIR ENTRY HEAD", "m", "Saturated above it; either sign, but not 0")
    pore_size_index: float = setting("LAMBDA", "", "The pore-size index", above=0)

    @property
    def entry_suction(self) -> float:
        return abs(self.air_entry_head)

    def faults(self) -> list[str]:
        return ["AIR ENTRY HEAD must not be 0 in MODEL brooks corey"] if self.air_entry_head == 0 else []

    def saturation(self, suction: Floats) -> Floats:
        return (self.entry_suction / np.maximum(suction, self.entry_suction)) ** self.pore_size_index

    def pore_integral(self, suction: Floats, power: int) -> Floats:
        return self.saturation(suction) ** (1 + power / self.pore_size_index)
