"""Thermal conductivity and heat capacity as functions of water and ice.

`water` is the total water content, ice included, and `frozen` is the share of it that is ice.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import ICE_SPECIFIC_HEAT
from flashpy.materials.declaration import Curve, setting


class ThermalConductivityLaw(ABC):
    """`name` follows THERMAL MODEL."""

    name: ClassVar[str]

    @abstractmethod
    def conductivity(self, water: Floats, frozen: Floats, porosity: float) -> Floats:
        """W/m/K"""


class HeatCapacityLaw(ABC):
    """`name` follows HEAT CAPACITY MODEL."""

    name: ClassVar[str]

    @abstractmethod
    def capacity(
        self, water: Floats, frozen: Floats, porosity: float, density: float, specific_heat: float
    ) -> Floats:
        """J/m3/K, given the density and specific heat of liquid water."""


@dataclass(frozen=True, kw_only=True)
class ConstantConductivity(ThermalConductivityLaw):
    """One value unfrozen and one frozen, mixed by the frozen share."""

    name = "constant"

    unfrozen: float = setting("THERMAL CONDUCTIVITY", "W/m/K", "Bulk conductivity without ice", above=0)
    frozen: float | None = setting(
        "FROZEN THERMAL CONDUCTIVITY", "W/m/K", "By default the unfrozen one", None, above=0
    )

    def conductivity(self, water: Floats, frozen: Floats, porosity: float) -> Floats:
        return _mix(self.unfrozen, self.frozen or self.unfrozen, frozen)


@dataclass(frozen=True, kw_only=True)
class ThermalConductivityPoints(ThermalConductivityLaw):
    """Measured values joined by straight lines, mixed by the frozen share."""

    name = "points"

    unfrozen: Curve = setting(
        "THERMAL CONDUCTIVITY BY water content", "W/m/K", "Rows of water content and conductivity", above=0
    )
    frozen: Curve | None = setting(
        "FROZEN THERMAL CONDUCTIVITY BY water content", "W/m/K", "By default the unfrozen rows", None, above=0
    )

    def conductivity(self, water: Floats, frozen: Floats, porosity: float) -> Floats:
        return _mix(_read(self.unfrozen, water), _read(self.frozen or self.unfrozen, water), frozen)


@dataclass(frozen=True, kw_only=True)
class Johansen(ThermalConductivityLaw):
    """k = k_dry + Ke (k_saturated - k_dry), with the Kersten number Ke a function of saturation."""

    name = "johansen"

    solid_conductivity: float = setting("SOLID CONDUCTIVITY", "W/m/K", "Conductivity of the grains", above=0)
    coarse: bool = setting("COARSE", None, "Use the Kersten number of coarse soil, not of fine soil", False)

    def conductivity(self, water: Floats, frozen: Floats, porosity: float) -> Floats:
        dry_density = 2700 * (1 - porosity)
        dry = (0.135 * dry_density + 64.7) / (2700 - 0.947 * dry_density)
        in_pores = 0.57 ** (1 - frozen) * 2.2**frozen
        saturated = self.solid_conductivity ** (1 - porosity) * in_pores**porosity
        saturation = np.clip(water / porosity, 1e-9, 1)
        unfrozen_kersten = np.maximum(1 + (0.7 if self.coarse else 1.0) * np.log10(saturation), 0)
        return dry + _mix(unfrozen_kersten, saturation, frozen) * (saturated - dry)


@dataclass(frozen=True, kw_only=True)
class Campbell(ThermalConductivityLaw):
    """k = C1 + C2 w - (C1 - C4) exp(-(C3 w)^C5), with Hansson's w = liquid + (1 + F1 ice^F2) ice."""

    name = "campbell"

    c1: float = setting("C1", "W/m/K", "Intercept of the wet branch", above=0)
    c2: float = setting("C2", "W/m/K", "Slope of the wet branch", at_least=0)
    c3: float = setting("C3", "", "One over the water content at which conductivity rises", above=0)
    c4: float = setting("C4", "W/m/K", "Conductivity of dry soil", above=0)
    c5: float = setting("C5", "", "Steepness of the rise", 4.0, above=0)
    f1: float = setting("F1", "", "How much more ice conducts than water", 13.05, at_least=0)
    f2: float = setting("F2", "", "The exponent on ice content", 1.06, above=0)

    def conductivity(self, water: Floats, frozen: Floats, porosity: float) -> Floats:
        weighted = water + self.f1 * (water * frozen) ** (1 + self.f2)
        return self.c1 + self.c2 * weighted - (self.c1 - self.c4) * np.exp(-((self.c3 * weighted) ** self.c5))


@dataclass(frozen=True, kw_only=True)
class ConstantCapacity(HeatCapacityLaw):
    """One value unfrozen and one frozen, mixed by the frozen share, at any water content."""

    name = "constant"

    unfrozen: float = setting("HEAT CAPACITY", "J/m3/K", "Bulk capacity without ice", above=0)
    frozen: float | None = setting(
        "FROZEN HEAT CAPACITY", "J/m3/K", "By default the unfrozen one", None, above=0
    )

    def capacity(
        self, water: Floats, frozen: Floats, porosity: float, density: float, specific_heat: float
    ) -> Floats:
        return _mix(self.unfrozen, self.frozen or self.unfrozen, frozen)


@dataclass(frozen=True, kw_only=True)
class CapacityPoints(HeatCapacityLaw):
    """Measured values joined by straight lines, mixed by the frozen share."""

    name = "points"

    unfrozen: Curve = setting("HEAT CAPACITY BY water content", "J/m3/K", "Per bulk volume", above=0)
    frozen: Curve | None = setting(
        "FROZEN HEAT CAPACITY BY water content", "J/m3/K", "By default the unfrozen rows", None, above=0
    )

    def capacity(
        self, water: Floats, frozen: Floats, porosity: float, density: float, specific_heat: float
    ) -> Floats:
        return _mix(_read(self.unfrozen, water), _read(self.frozen or self.unfrozen, water), frozen)


@dataclass(frozen=True, kw_only=True)
class DeVries(HeatCapacityLaw):
    """The sum of the capacities of grains, liquid and ice."""

    name = "de vries"

    solid_specific_heat: float = setting("SOLID SPECIFIC HEAT", "J/kg/K", "Of the grains", 710.0, above=0)
    solid_density: float = setting("SOLID DENSITY", "kg/m3", "Density of the grains", 2650.0, above=0)

    def capacity(
        self, water: Floats, frozen: Floats, porosity: float, density: float, specific_heat: float
    ) -> Floats:
        grains = (1 - porosity) * self.solid_density * self.solid_specific_heat
        return grains + water * density * _mix(specific_heat, ICE_SPECIFIC_HEAT, frozen)


def _mix(unfrozen: Floats | float, frozen: Floats | float, share: Floats) -> Floats:
    return unfrozen + (frozen - unfrozen) * share


def _read(curve: Curve, water: Floats) -> Floats:
    return np.interp(water, curve.arguments, curve.values)


THERMAL_CONDUCTIVITY_LAWS: tuple[type[ThermalConductivityLaw], ...] = (
    ConstantConductivity,
    ThermalConductivityPoints,
    Johansen,
    Campbell,
)
HEAT_CAPACITY_LAWS: tuple[type[HeatCapacityLaw], ...] = (ConstantCapacity, CapacityPoints, DeVries)
