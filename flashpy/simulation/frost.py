"""The deepest frost and thaw of a year, from the extremes of ice that the kernels note at every step."""

import math

import numpy as np

from flashpy.arrays import Floats
from flashpy.constants import CLAPEYRON_SLOPE
from flashpy.kernel.heat_records import Heat, Ice
from flashpy.kernel.records import HEAT, WATER, System
from flashpy.model.build import Model
from flashpy.model.samplers import Sampler
from flashpy.simulation.fields import Fields

# Frozen shares that are no ice. A sharp front has a tiny range, which leaks into ground that rests at 0 °C.
TRACE, SHARP_TRACE = 1e-6, 1e-3
TINY = 1e-12  # K


class Frost:
    """The ice says which nodes are frozen. Between them its edge is found as `FrontFinder` finds a front."""

    def __init__(self, model: Model, system: System, heat: Heat) -> None:
        assert model.thermal is not None
        self._model, self._system, self._heat = model, system, heat
        self._fields, material = Fields(model, system, heat), model.layout.parts["material"]
        self._materials, self._sharp = heat.materials[material], model.thermal.sharp[material]
        self._onsets = np.zeros(len(material))
        for index, each in enumerate(heat.materials):
            curve = heat.frozen_shares[each["first_share"] : each["end_share"]]
            self._onsets[material == index] = curve["temperature"][curve["share"] == 0].min(initial=0.0)

    def depths(self) -> list[float]:
        """For each line, the far edge of the ice that ever was, and the near edge of the ice that stayed."""
        nodes, parts = self._heat.nodes, self._heat.parts
        ever = self._ice(parts["most_frozen"], nodes["coldest"])
        always = self._ice(parts["least_frozen"], nodes["warmest"])
        depths = []
        for line in self._model.lookouts.frost_lines:
            frost = self._first_ice(line.reversed(), *ever)
            depths += [0.0 if math.isnan(frost) else frost, self._first_ice(line, *always)]
        return depths

    def begin_year(self) -> None:
        nodes, parts = self._heat.nodes, self._heat.parts
        nodes["coldest"] = nodes["warmest"] = self._system.balances.history["accepted"][HEAT]
        parts["least_frozen"] = parts["most_frozen"] = parts["frozen_share"]["value"]

    def _ice(self, share: Floats, temperature: Floats) -> tuple[Floats, Floats]:
        """For each part, its frozen share, and its warmth above freezing: negative just where it has ice."""
        layout, materials = self._model.layout, self._materials
        water = self._fields.in_parts(("total water content",))["total water content"]
        freezes = (materials["ice"] == Ice.STATED) | (materials["ice"] == Ice.CLAPEYRON)
        freezes &= (water > 0) | (materials["latent_per_share"] > 0)
        has_ice = freezes & (share > np.where(self._sharp, SHARP_TRACE, TRACE))
        heads = layout.heads(np.minimum(self._system.balances.history["accepted"][WATER], 0.0))
        depressed = heads[layout.part_node] / CLAPEYRON_SLOPE
        onsets = np.where(materials["ice"] == Ice.CLAPEYRON, depressed, self._onsets)
        warmth = temperature[layout.part_node] - onsets
        cold = np.minimum(warmth * materials["frozen_ratio"], -TINY)
        return share * has_ice, np.where(has_ice, cold, np.maximum(warmth, TINY))

    def _first_ice(self, line: Sampler, share: Floats, warmth: Floats) -> float:
        """NaN if there is none."""
        along, positions = line(warmth), line.positions
        if not (along < 0).any():
            return math.nan
        first = int((along < 0).argmax())
        changing = line((self._sharp & (share > 0) & (share < 1)).astype(float)) > 1 - 1e-9
        if len(self._model.mesh.axes) == 1 and changing[first]:
            # Such a node holds the front in proportion to its ice, and may share it with the next.
            limits = np.concatenate([positions[:1], (positions[:-1] + positions[1:]) / 2, positions[-1:]])
            thawed = np.diff(limits) * (1 - line(share)) * changing
            return float(limits[first] + thawed[first : first + 2].sum())
        if first == 0 or first in line.gaps:
            return float(positions[first])
        return float(np.interp(0.0, along[[first, first - 1]], positions[[first, first - 1]]))
