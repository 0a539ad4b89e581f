"""Applies the materials' own initial temperatures."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import CLAPEYRON_SLOPE
from flashpy.kernel.records import HEAT, WATER, Ice
from flashpy.model.layout import Layout, Meeting
from flashpy.model.soil_tables import mobile_water
from flashpy.model.thermal import SATURATIONS, ThermalLayout
from flashpy.spec.material import Hydraulics, Saturated, Soil
from flashpy.spec.run import RunSpec


def mixed_temperature(
    spec: RunSpec, layout: Layout, thermal: ThermalLayout, grounds: list[Hydraulics], state: Floats
) -> Floats:
    """Where materials meet, the node takes the temperature that keeps their heat."""
    heads, general = state[WATER], state[HEAT]
    own = [material.initial_temperature for material in spec.materials]
    own += [None] * len(spec.geometry.fractures)

    def heat_of(meeting: Meeting, temperatures: list[Floats]) -> Floats:
        first, total = layout.nodes["first_part"][meeting.nodes], np.zeros(len(meeting.nodes))
        for offset, index in enumerate(meeting.materials):
            enthalpy = _enthalpy(thermal, index, grounds[index], heads[meeting.nodes], temperatures[offset])
            total += layout.parts["volume"][first + offset] * enthalpy
        return total

    mixed = general.copy()
    for meeting in layout.meetings:
        if all(own[index] is None for index in meeting.materials):
            continue
        usual = general[meeting.nodes]
        starts = [
            usual if own[index] is None else np.full_like(usual, own[index]) for index in meeting.materials
        ]
        target, cold, warm = heat_of(meeting, starts), np.min(starts, axis=0), np.max(starts, axis=0)
        for _ in range(60 if len(starts) > 1 else 0):
            middle = (cold + warm) / 2
            too_warm = heat_of(meeting, [middle] * len(starts)) > target
            cold, warm = np.where(too_warm, cold, middle), np.where(too_warm, middle, warm)
        mixed[meeting.nodes] = warm
    return mixed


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
