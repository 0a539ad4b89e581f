"""The arrays of a run with heat or vapour."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import FUSION_HEAT, ICE_SPECIFIC_HEAT
from flashpy.kernel import heat_records
from flashpy.kernel.heat_records import Ice
from flashpy.kernel.records import NONE, Records
from flashpy.materials.freezing import Clapeyron, LinearFreezing, SharpFreezing, StatedFreezing
from flashpy.materials.thermal import ConstantCapacity, ConstantConductivity
from flashpy.mesh.mesh import Network
from flashpy.model.hydraulics import porosities, residual_water
from flashpy.model.layout import Layout
from flashpy.spec.material import Hydraulics, Material, Thermal
from flashpy.spec.run import RunSpec

SATURATIONS, FROZEN_SHARES = np.linspace(0, 1, 257), np.linspace(0, 1, 33)
WATER_CONDUCTIVITY, ICE_CONDUCTIVITY = 0.6, 2.2  # W/m/K
OPEN_REACH = 0.02  # m; open pores count for e times less with each such distance
SLOT_FREEZING_RANGE = 0.01  # K
LEAST_SOIL_CAPACITY = 1e6  # J/m3/K, that of dry grains; insulation has a twentieth of it
INERT = Thermal(conductivity=ConstantConductivity(unfrozen=1.0), capacity=ConstantCapacity(unfrozen=2e6))


class ThermalLayout(NamedTuple):
    """The fields of `heat_records.Heat` that a run does not change."""

    fluid: Records
    materials: Records
    frozen_shares: Records
    conductivities: Floats
    capacities: Floats
    fadings: Floats
    nodes: Records
    sharp: np.ndarray  # for each material, whether it freezes at one temperature


def build_thermal(
    spec: RunSpec, points: Floats, network: Network, layout: Layout, grounds: list[Hydraulics]
) -> ThermalLayout:
    water = spec.water
    fluid = np.zeros(1, heat_records.FLUID)
    fluid["vapour"], fluid["viscous"] = "vapour" in spec.physics, water.viscosity_follows_temperature
    fluid["density"], fluid["capacity"] = water.density, water.density * water.specific_heat
    fluid["supercooled"] = fluid["boiled"] = NONE

    thermals = _thermals(spec)
    materials = np.zeros(len(grounds), heat_records.THERMAL_MATERIAL)
    materials["porosity"] = porosities(spec, grounds)
    materials["residual_water"] = [residual_water(ground) for ground in grounds]
    for record, material in zip(materials, spec.materials, strict=False):
        record["enhancing"] = 1 + 2.6 / math.sqrt(material.clay_fraction) if material.clay_fraction else 0.0
        along, across = material.thermal_dispersivity or 0.0, material.transverse_thermal_dispersivity
        record["dispersivity"] = along
        record["transverse_dispersivity"] = along / 10 if across is None else across
    fluid["disperses"] = disperses_heat(spec)
    shares: list[tuple[float, float]] = []
    waters = materials["porosity"].copy()
    for index, material in enumerate(spec.materials):
        waters[index] = material.water_content or waters[index]
    onsets = np.array(
        [_describe_ice(*own, spec, shares) for own in zip(materials, thermals, waters, strict=True)]
    )
    if "heat" in spec.physics:
        dry = [index for index, each in enumerate(spec.materials) if _is_dry(each, spec)]
        materials["ice"][dry] = Ice.DRY
    conductivities, capacities = zip(*map(partial(_tables, spec=spec), materials, thermals), strict=True)

    nodes = np.zeros(len(layout.nodes), heat_records.THERMAL_NODE)
    first = layout.nodes["first_part"]
    nodes["onset"] = np.maximum.reduceat(onsets[network.part_material], first)
    nodes["clapeyron"] = np.maximum.reduceat(materials["ice"][network.part_material] == Ice.CLAPEYRON, first)
    sharp = np.array([isinstance(thermal.freezing, SharpFreezing) for thermal in thermals])
    tables = np.array(shares, heat_records.FROZEN_SHARE), np.array(conductivities), np.array(capacities)
    edges = layout.edges if "water" in spec.physics and np.isfinite(onsets).any() else layout.edges[:0]
    lengths = np.linalg.norm(points[edges["near_node"]] - points[edges["far_node"]], axis=1)
    return ThermalLayout(fluid, materials, *tables, np.exp(-lengths / OPEN_REACH), nodes, sharp)


def disperses_heat(spec: RunSpec) -> bool:
    given = (each.thermal_dispersivity or each.transverse_thermal_dispersivity for each in spec.materials)
    return {"water", "heat"} <= set(spec.physics) and any(given)


def _thermals(spec: RunSpec) -> list[Thermal]:
    solved = "heat" in spec.physics
    thermals = [material.thermal if solved and material.thermal else INERT for material in spec.materials]
    return thermals + [_slot(spec, thermals)] * len(spec.geometry.fractures)


def _is_dry(material: Material, spec: RunSpec) -> bool:
    """Whether it has no water to freeze. One that states none may be soil whose author forgot the ice."""
    thermal = material.thermal
    if material.hydraulics or thermal is None or thermal.freezing:
        return False
    water = material.porosity if material.water_content is None else material.water_content
    if water is not None:
        return water == 0
    others_freeze = any(each.freezing for each in spec.materials)
    light = isinstance(thermal.capacity, ConstantCapacity) and thermal.capacity.unfrozen < LEAST_SOIL_CAPACITY
    insulates = isinstance(thermal.conductivity, ConstantConductivity) and thermal.conductivity.unfrozen < 0.1
    return others_freeze or light or insulates


def _slot(spec: RunSpec, around: list[Thermal]) -> Thermal:
    """A fracture has the properties of water and ice, and freezes as the ground around it does."""
    laws = [thermal.freezing for thermal in around if thermal.freezing]
    freezing = None
    if laws:
        by_suction = any(isinstance(law, Clapeyron) for law in laws)
        freezing = Clapeyron() if by_suction else LinearFreezing(freezing_range=SLOT_FREEZING_RANGE)
    density, specific_heat = spec.water.density, spec.water.specific_heat
    conductivity = ConstantConductivity(unfrozen=WATER_CONDUCTIVITY, frozen=ICE_CONDUCTIVITY)
    capacity = ConstantCapacity(unfrozen=density * specific_heat, frozen=density * ICE_SPECIFIC_HEAT)
    return Thermal(conductivity=conductivity, capacity=capacity, freezing=freezing)


def _describe_ice(
    material: Records, thermal: Thermal, water: float, spec: RunSpec, shares: list[tuple[float, float]]
) -> float:
    """Fills in a material's freezing, and returns the temperature above which it has no ice."""
    freezing, law = thermal.freezing, thermal.conductivity
    material["frozen_ratio"] = 1.0
    if freezing is None:
        return -math.inf
    material["ice"], material["latent_per_ice"] = Ice.CLAPEYRON, spec.water.density * FUSION_HEAT
    material["impedance"] = freezing.impedance * math.log(10)
    material["least_impedance_factor"] = freezing.least_impedance_factor
    if not isinstance(freezing, StatedFreezing):
        return 0.0
    material["ice"], material["first_share"] = Ice.STATED, len(shares)
    shares.extend(zip(*freezing.share_of(water), strict=True))
    material["end_share"] = len(shares)
    if freezing.latent_heat is not None:
        material["latent_per_ice"], material["latent_per_share"] = 0.0, freezing.latent_heat
    if isinstance(freezing, SharpFreezing) and isinstance(law, ConstantConductivity):
        material["frozen_ratio"] = (law.frozen or law.unfrozen) / law.unfrozen
    return shares[-1][0]


def _tables(material: Records, thermal: Thermal, spec: RunSpec) -> tuple[Floats, Floats]:
    porosity = float(material["porosity"])
    water, frozen = np.meshgrid(porosity * SATURATIONS, FROZEN_SHARES, indexing="ij")
    # With a frozen ratio, Kirchhoff's potential accounts for the ice.
    counted = frozen * (material["frozen_ratio"] == 1)
    conductivity, fluid = thermal.conductivity.conductivity(water, counted, porosity), spec.water
    capacity = thermal.capacity.capacity(water, frozen, porosity, fluid.density, fluid.specific_heat)
    return conductivity, np.column_stack([capacity[:, 0], capacity[:, -1] - capacity[:, 0]])
