"""Where ground with different starts meets at a node, the node takes the value that keeps what they hold."""

from collections.abc import Callable

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.constants import CLAPEYRON_SLOPE
from flashpy.kernel.heat_records import Ice
from flashpy.kernel.records import Records
from flashpy.model.layout import Layout
from flashpy.model.soil_tables import mobile_water
from flashpy.model.thermal import SATURATIONS, ThermalLayout
from flashpy.spec.material import Hydraulics, Saturated, Soil

# What a cubic metre of a material holds at some nodes, at given values there. It rises with the values.
Content = Callable[[int, Integers, Floats], Floats]

FULL_CAPACITY = 1e-9  # 1/m; so that full ground too has one answer, which is the mean head


def blended(layout: Layout, content: Content, values: Floats, shares: Floats) -> Floats:
    """`values` and `shares` have a column for each part, and a row for each start that it is made of."""
    first, used = layout.nodes["first_part"], shares > 0
    low = np.minimum.reduceat(np.where(used, values, np.inf).min(axis=0), first)
    high = np.maximum.reduceat(np.where(used, values, -np.inf).max(axis=0), first)
    part = np.flatnonzero((low < high)[layout.part_node])
    node, material = layout.part_node[part], layout.parts["material"][part]
    groups = [(index, material == index) for index in np.unique(material).tolist()]

    def held(at_parts: Floats, share: Floats | float = 1.0) -> Floats:
        amounts = np.zeros(len(part))
        for index, own in groups:
            amounts[own] = content(index, node[own], at_parts[own])
        return np.bincount(node, share * layout.parts["volume"][part] * amounts, len(low)).astype(float)

    starts = zip(np.where(used, values, 0.0)[:, part], shares[:, part], strict=True)
    target = np.sum([held(*start) for start in starts], axis=0)
    for _ in range(60 if len(part) else 0):
        middle = (low + high) / 2
        too_much = held(middle[node]) > target
        low, high = np.where(too_much, low, middle), np.where(too_much, middle, high)
    return high


def water_held(grounds: list[Hydraulics]) -> Content:
    def content(index: int, node: Integers, head: Floats) -> Floats:
        ground = grounds[index]
        return FULL_CAPACITY * head + (
            mobile_water(ground, np.maximum(-head, 0)) if isinstance(ground, Soil) else 0
        )

    return content


def solute_held(materials: Records, grounds: list[Hydraulics], heads: Floats) -> Content:
    def content(index: int, node: Integers, value: Floats) -> Floats:
        ground, own = grounds[index], materials[index]
        water = np.full(len(node), ground.saturated_water_content or 1.0)
        if isinstance(ground, Soil):
            water = ground.residual_water_content + mobile_water(ground, np.maximum(-heads[node], 0))
        free = own["sorption"] * value ** own["exponent"] * (own["reference"] or 1.0) ** (1 - own["exponent"])
        return (own["aquifer_depth"] or 1.0) * (water * value + free / (1 + free * own["inverse_capacity"]))

    return content


def heat_held(thermal: ThermalLayout, grounds: list[Hydraulics], heads: Floats) -> Content:
    return lambda index, node, temperature: _enthalpy(
        thermal, index, grounds[index], heads[node], temperature
    )


def _enthalpy(
    thermal: ThermalLayout, index: int, ground: Hydraulics, head: Floats, temperature: Floats
) -> Floats:
    material = thermal.materials[index]
    assert isinstance(ground, Saturated)
    water, share = np.full(len(head), ground.saturated_water_content), np.zeros(len(head))
    if isinstance(ground, Soil):
        water = ground.residual_water_content + mobile_water(ground, np.maximum(-head, 0))
        if material["ice"] == Ice.CLAPEYRON:
            suction = np.maximum(-np.minimum(head, CLAPEYRON_SLOPE * temperature), 0)
            liquid = ground.residual_water_content + mobile_water(ground, suction)
            share = 1 - liquid / np.maximum(water, 1e-30)
    if material["ice"] == Ice.STATED:
        points = thermal.frozen_shares[material["first_share"] : material["end_share"]]
        share = np.interp(temperature, points["temperature"], points["share"])
    saturation = water / material["porosity"]
    unfrozen, gain = (np.interp(saturation, SATURATIONS, column) for column in thermal.capacities[index].T)
    latent = material["latent_per_ice"] * water + material["latent_per_share"]
    return (unfrozen + share * gain) * temperature - share * latent
