"""How far a cycle of forcing is from repeating, and the move that would make it repeat.

In a cycle that repeats, no node gains anything. One that gains has a mean inflow, and the move that ends
all mean inflows solves a steady problem with the cycle's mean conductances. That settles deep ground in a
few cycles, however slow it is; what is left is quick, and plain repetition settles it.
"""

import numpy as np

from flashpy.arrays import Flags, Floats
from flashpy.kernel.records import HEAT, WATER, Action, Ground
from flashpy.model.build import Model
from flashpy.simulation.state import State

CLOSE = 2e-3, 5e-3  # of the stretched head, which is a share of the suction in dry soil; and K
CLOSE_SHARE = 1e-3  # of a carried field's highest value
NEAR = 30  # times those
TRUST_GAIN = 1.25  # a move that turns back halves the share of the next that is made
LONGEST_MOVES = 1.0, 20.0
SLOWEST = 1e4  # cycles: ground with no way out moves as if for so long
SEASONAL = 0.01, 0.1  # the swing within a cycle, of the water content and of the frozen share
DRY_CAPACITY = 0.003  # the stretched head counts for less in soil that holds less than this for each unit


class Drift:
    def __init__(self) -> None:
        self._slopes: list[list[Floats]] = []
        self._contents: list[list[Floats]] = []
        self._driest = np.inf
        self._trust, self._off, self._last = [1.0, 1.0], [0.0, 0.0], [np.zeros(1), np.zeros(1)]

    @property
    def is_near(self) -> bool:
        return all(off < NEAR * close for off, close in zip(self._off, CLOSE, strict=True))

    def look(self, model: Model, state: State) -> None:
        """At one of several times in a cycle."""
        domain = state.system.domain
        frozen = state.heat.parts["frozen_share"]["value"] if state.heat else np.zeros(len(domain.parts))
        self._slopes.append([_slopes(model, state, field) for field in range(model.layout.unknowns)])
        self._contents.append([domain.parts["water"]["value"].copy(), frozen.copy()])
        self._driest = min(self._driest, domain.nodes["accepted_head"].min())

    def moved_on(self, model: Model, state: State) -> tuple[Floats, list[str]]:
        """At a cycle's end: the unknowns to start the next from, and what is still too far off."""
        values, left = state.system.balances.history["accepted"].copy(), []
        for row, field in enumerate(model.fields):
            if field.name not in model.spec.physics:
                continue
            if row < model.layout.unknowns:
                off = self._move(model, state, row, values[row])
                words = f"{off:.2g} K" if row == HEAT else f"{100 * off:.2g} % in suction"
                left += [words] * (off > CLOSE[row])
            elif (off := np.abs(values[row] - model.initial[row]).max()) > CLOSE_SHARE * values[row].max():
                left.append(f"{100 * off / values[row].max():.2g} % in {field.name}")
        self._slopes, self._contents, self._driest = [], [], np.inf
        return values, left

    def _move(self, model: Model, state: State, row: int, values: Floats) -> float:
        """Moves the values, and returns how far off they were."""
        balances, layout, period = state.system.balances, model.layout, model.spec.duration or 1.0
        gains = balances.accounts["amount"][row] - balances.history["initial_amount"][row]
        slopes, nodes = np.mean([look[row] for look in self._slopes], axis=0), np.arange(len(values))
        move = _ending_the_gains(model, slopes, gains / period, period) * ~self._is_seasonal(model, row)
        first, weight = model.initial[row], np.ones(len(values))
        longest = np.full(len(values), LONGEST_MOVES[row])
        if row == WATER:
            is_soil, first = layout.ground_at(nodes) == Ground.SOIL, layout.unknown_at(nodes, first)
            capacity = slopes[-len(values) :] / layout.nodes["volume"]
            weight = np.where(is_soil & (values < -1), np.minimum(capacity / DRY_CAPACITY, 1), 1)
            longest[~is_soil] = np.inf
            # Soil gets no drier than the driest that drains it.
            driest = np.minimum(layout.unknown_at(nodes, min(self._driest, model.initial[row].min())), values)
            move = np.where(is_soil & (values < -1), np.maximum(move, driest - values - 0.1), move)
        move = move.clip(-10 * longest, 10 * longest)
        off = float((weight * np.maximum(np.abs(move), np.abs(values - first))).max())
        move = move.clip(-longest, longest)
        turned = np.sum(weight * move * self._last[row]) < 0 and off > self._off[row] / 2
        self._trust[row] = self._trust[row] / 2 if turned else min(TRUST_GAIN * self._trust[row], 1.0)
        self._last[row], self._off[row] = move, off
        values += self._trust[row] * move * (off > CLOSE[row])
        if row == WATER:
            np.maximum(values, layout.curves["driest"][layout.nodes["curve"]], out=values)
        return off

    def _is_seasonal(self, model: Model, row: int) -> Flags:
        """Ground that wets and dries, or freezes and thaws, is quick, and far from linear."""
        contents = np.array(self._contents)
        travelled = np.abs(np.diff(contents[:, row], axis=0)).sum(axis=0)
        swing = travelled - np.abs(contents[-1, row] - contents[0, row])
        seasonal = (swing > SEASONAL[row]) | ((row == WATER) & (contents[:, HEAT].max(axis=0) > 0))
        if row == WATER:
            seasonal &= model.layout.curves["ground"][model.layout.parts["curve"]] == Ground.SOIL
        return np.logical_or.reduceat(seasonal, model.layout.nodes["first_part"])


def _slopes(model: Model, state: State, field: int) -> Floats:
    """End to end: each edge's flow by its near unknown and its far one; each node's outflow and storage."""
    domain, edges = state.system.domain, model.layout.edges
    nodes, parts = (edges["near_node"], edges["far_node"]), (edges["near_part"], edges["far_part"])
    if field == WATER:
        conductivity, flow = domain.parts["conductivity"], domain.flows[WATER]
        conductance, potential = edges["conductance"], domain.nodes["head"]["slopes"][:, WATER]
        rise = np.maximum(conductivity["slopes"][:, WATER], 0) / np.maximum(conductivity["value"], 1e-300)
        near, far = (
            potential[node] * conductivity["value"][part] for node, part in zip(nodes, parts, strict=True)
        )
        carried = flow * rise[parts[0]], -flow * rise[parts[1]]
    else:
        assert state.heat is not None
        heat, conductance = state.heat, domain.plain_conductances
        mean = sum(heat.parts["conductivity"]["value"][part] for part in parts) / 2
        ratio = heat.materials["frozen_ratio"][domain.parts["material"][parts[0]]]
        near, far = (mean * np.where(domain.unknowns["value"][HEAT, node] < 0, ratio, 1.0) for node in nodes)
        flow = heat.fluid["capacity"][0] * heat.liquid_flows
        carried = flow, -flow
    ends = (
        np.maximum(conductance, 0) * each + np.maximum(more, 0)
        for each, more in zip((near, far), carried, strict=True)
    )
    storage = np.minimum(domain.unknowns["stored"]["slopes"][field, :, field], 1e7 * domain.nodes["volume"])
    return np.concatenate([*ends, _outflow_slopes(state, field), storage])


def _outflow_slopes(state: State, field: int) -> Floats:
    """Infinite where a boundary holds the node."""
    system, exchanges = state.system, state.system.exchanges
    slopes = np.where(system.domain.holds["pinned"][field], np.inf, 0.0)
    rules = exchanges.rules
    for rule in rules[(rules["active"] > 0) & (rules["action"] != Action.SPILL)]:
        contacts = exchanges.contacts[rule["first"] : rule["end"]]
        if rule["field"] == field:
            np.add.at(slopes, contacts["node"], np.maximum(-contacts["flow"]["slopes"][:, field], 0))
        elif rule["field"] == WATER and state.heat is not None:
            leaving = np.maximum(-contacts["passed"][:, WATER], 0)
            np.add.at(slopes, contacts["node"], state.heat.fluid["capacity"][0] * leaving)
    return slopes


def _ending_the_gains(model: Model, slopes: Floats, inflows: Floats, period: float) -> Floats:
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.linalg import spsolve

    edges, count = model.layout.edges, len(inflows)
    by_near, by_far, outflow, storage = np.split(slopes, np.cumsum([len(edges), len(edges), count]))
    near, far = edges["near_node"], edges["far_node"]
    places = np.concatenate([near, far, near, far]), np.concatenate([near, near, far, far])
    matrix = coo_array((np.concatenate([by_near, -by_near, -by_far, by_far]), places), (count, count)).tocsr()
    free, move = np.isfinite(outflow), np.zeros(count)
    own = outflow + storage / (SLOWEST * period) + 1e-12 * matrix.diagonal() + 1e-300
    if free.any():
        move[free] = spsolve((matrix[free][:, free] + diags_array(own[free])).tocsc(), inflows[free])
    return np.nan_to_num(move)
