"""The state that another deck can start from."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.carried_records import SIDES
from flashpy.kernel.lifetimes import Lifetime, marked
from flashpy.kernel.records import WATER
from flashpy.kernel.snow_records import ACCEPTED
from flashpy.model.build import Model
from flashpy.model.carried import side_capacities
from flashpy.model.initial import handed_on
from flashpy.model.rule_set import Pack
from flashpy.model.side_stores import side_names
from flashpy.model.snowfields import LAYER_STATE, stored_name
from flashpy.simulation.fields import Fields, pond_depths
from flashpy.simulation.state import State
from flashpy.spec.fields import Dissolved


def stored_fields(model: Model, state: State, time: float) -> dict[str, Floats]:
    """All that is marked as portable, as `StoredState.fields` describes it."""
    stores = {path.rpartition(".")[2]: values.copy() for path, values in marked(state, Lifetime.PORTABLE)}
    values = stores.pop("accepted")
    values[WATER] = model.layout.heads(values[WATER])
    stores["pond"] = pond_depths(model, state.system)
    if model.freezes:
        fields = Fields(model, state.system, state.heat)
        stores["ice content"] = fields.at_nodes("ice content", *fields.in_parts(("ice content",)).values())
    volumes = np.bincount(model.layout.part_node, model.layout.parts["volume"])
    for field, loads, held in zip(
        model.fields, model.rule_set.loads, state.system.balances.accounts, strict=True
    ):
        if isinstance(field, Dissolved):
            stores[field.stored_amount] = held["amount"] / volumes
        stores[f"snow {field.quantity}"] = _spread(loads, len(model.mesh.points), time)
    for name, own in _of_the_packs(model, state).items():
        stores[name] = stores.get(name, 0.0) + _at_their_nodes(model, state, own)
    return (
        handed_on(model.spec, values)
        | {name: held for name, held in stores.items() if held.any()}
        | _sides(model, state)
    )


def _sides(model: Model, state: State) -> dict[str, Floats]:
    """An empty one counts too, or the next run would fill it."""
    carried = state.system.carried
    return {
        name: model.layout.at_nodes(amounts)
        for row in np.flatnonzero(carried.fields["has_sides"])
        for name, amounts, capacity in zip(
            side_names(model.fields[carried.fields["field"][row]]),
            carried.sides["amount"][row].reshape(-1, SIDES).T,
            side_capacities(carried.materials[row]).T,
            strict=True,
        )
        if capacity.any()
    }


def note_snow(model: Model, state: State, time: float) -> None:
    """This record is filled only when it is saved."""
    state.surface["snow"] = _spread(model.rule_set.packs, len(state.surface), time)
    if model.rule_set.snowfields:
        water = state.system.exchanges.snow.packs["water"][ACCEPTED]
        state.surface["snow"] += _at_their_nodes(model, state, water.clip(0))


def _of_the_packs(model: Model, state: State) -> dict[str, Floats]:
    snow, carried = state.system.exchanges.snow, model.fields[model.layout.unknowns :]
    values = {
        f"snow {field.quantity}": loads["held"].clip(0)
        for field, loads in zip(carried, snow.loads, strict=True)
    }
    if len(snow.fields) and snow.fields["is_layered"].all():
        values["snow albedo"] = snow.packs["albedo"][ACCEPTED]
        for name in LAYER_STATE:
            values |= {
                stored_name(name, layer): each for layer, each in enumerate(snow.layers[name][ACCEPTED].T)
            }
    return values


def _at_their_nodes(model: Model, state: State, values: Floats) -> Floats:
    places, count = state.system.exchanges.snow.places, len(model.mesh.points)
    held, area = (np.bincount(places["node"], places["area"] * each, count) for each in (values, 1.0))
    return held / np.maximum(area, 1e-300)


def _spread(packs: list[Pack], nodes: int, time: float) -> Floats:
    held, area = np.zeros((2, nodes))
    for pack in packs:
        np.add.at(held, pack.nodes, pack.areas * pack.held.at(np.array(time)) / pack.areas.sum())
        np.add.at(area, pack.nodes, pack.areas)
    return np.divide(held, area, out=held, where=area > 0)
