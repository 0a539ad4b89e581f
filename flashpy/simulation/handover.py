"""The state that another deck can start from."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.records import WATER, Heat, System
from flashpy.model.build import Model
from flashpy.model.initial import handed_on
from flashpy.simulation.fields import Fields, pond_depths


def stored_fields(model: Model, system: System, heat: Heat | None, time: float) -> dict[str, Floats]:
    """As `StoredState.fields` describes them."""
    values = system.balances.history["accepted"].copy()
    values[WATER] = model.layout.heads(values[WATER])
    stores = {"snow": _snow_depths(model, time), "pond": pond_depths(model, system)}
    if model.freezes:
        fields = Fields(model, system, heat)
        stores["ice content"] = fields.at_nodes("ice content", *fields.in_parts(("ice content",)).values())
    return handed_on(model.spec, values) | {
        name: amounts for name, amounts in stores.items() if amounts.any()
    }


def _snow_depths(model: Model, time: float) -> Floats:
    water, area = np.zeros((2, len(model.mesh.points)))
    for pack in model.rule_set.packs:
        water[pack.nodes] += pack.areas * pack.water.at(np.array(time)) / pack.areas.sum()
        area[pack.nodes] += pack.areas
    return np.divide(water, area, out=water, where=area > 0)
