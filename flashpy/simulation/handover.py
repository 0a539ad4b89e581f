"""The state that another deck can start from."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.lifetimes import Lifetime, marked
from flashpy.kernel.records import WATER
from flashpy.model.build import Model
from flashpy.model.initial import handed_on
from flashpy.simulation.fields import Fields, pond_depths
from flashpy.simulation.state import State


def stored_fields(model: Model, state: State) -> dict[str, Floats]:
    """All that is marked as portable, as `StoredState.fields` describes it."""
    stores = {path.rpartition(".")[2]: values.copy() for path, values in marked(state, Lifetime.PORTABLE)}
    values = stores.pop("accepted")
    values[WATER] = model.layout.heads(values[WATER])
    stores["pond"] = pond_depths(model, state.system)
    if model.freezes:
        fields = Fields(model, state.system, state.heat)
        stores["ice content"] = fields.at_nodes("ice content", *fields.in_parts(("ice content",)).values())
    return handed_on(model.spec, values) | {name: held for name, held in stores.items() if held.any()}


def note_snow(model: Model, state: State, time: float) -> None:
    """The packs follow from the weather alone, so their record is filled only when it is saved."""
    water, area = np.zeros((2, len(state.surface)))
    for pack in model.rule_set.packs:
        water[pack.nodes] += pack.areas * pack.water.at(np.array(time)) / pack.areas.sum()
        area[pack.nodes] += pack.areas
    state.surface["snow"] = np.divide(water, area, out=water, where=area > 0)
