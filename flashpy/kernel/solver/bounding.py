"""Keeps a carried field within its bounds, and keeps its mass.

A second-order step or a negative conductance can overshoot. What lies beyond a bound goes to the neighbours
that have room for it, and what they cannot take is shared by all the nodes inside the bounds.
"""

import math

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.physics import stores
from flashpy.kernel.records import Records, System
from flashpy.kernel.tuning import TUNING


@inlined
def _bounds(system: System, row: int) -> tuple[float, float]:
    declared, search = system.carried.fields[row], system.carried.search[0]
    return search.lowest if declared.has_floor else 0.0, search.highest if declared.has_ceiling else math.inf


@kernel
def forestall(system: System, row: int) -> bool:
    """A steady state has no stores to share an overshoot, so its edges are made monotone wherever the update
    in the matrix would overshoot. Returns whether the matrix changes."""
    nodes, (low, high), changes = system.carried.nodes[row], _bounds(system, row), False
    slack = 0.0
    for index in range(len(nodes)):
        nodes[index].excess = nodes[index].value - system.scalar_matrix.solution[index]
        slack = max(slack, TUNING.steady_overshoot * nodes[index].excess)
    for index in range(len(system.domain.edges)):
        edge, own = system.domain.edges[index], system.carried.edges[index]
        near, far = nodes[edge.near_node].excess, nodes[edge.far_node].excess
        if min(near, far) < low - slack or max(near, far) > high + slack:
            changes |= own.conductance < 0
            own.conductance, own.sharpening = max(own.conductance, 0.0), 0.0
    return changes


@kernel
def bound(system: System, row: int, weight: float) -> bool:
    """Returns whether all the mass found a place. A steady state has none to keep."""
    declared, nodes, (low, high) = system.carried.fields[row], system.carried.nodes[row], _bounds(system, row)
    beyond = held = 0.0
    for index in range(len(nodes)):
        node, before = nodes[index], nodes[index].amount
        node.excess = node.gift = 0.0
        if node.value < low or node.value > high:
            node.value = min(max(node.value, low), high)
            stores.hold(system, row, index, weight)
            node.excess = before - node.amount
        beyond, held = beyond + abs(node.excess), held + abs(node.amount)
    slack = TUNING.overshoot * max(held, system.balances.ledgers[declared.field].crossed)
    if beyond <= slack or not math.isfinite(weight):
        return True
    for _ in range(TUNING.bounding_sweeps):
        if not _pass_to_neighbours(system, row, low, high, weight):
            break
    left = _share_out(system, row, low, high)
    for index in range(len(nodes)):
        if nodes[index].gift != 0:
            stores.move_to_hold(system, row, index, nodes[index].gift, weight)
            nodes[index].value = min(max(nodes[index].value, low), high)
    return abs(left) <= slack


@inlined
def _room(node: Records, wanted: float, low: float, high: float) -> float:
    """For an amount of this sign. It is at most what is there, so that clean ground stays clean."""
    above = max(node.capacity * (node.value - low) + node.gift, 0.0)
    return above if wanted < 0 else min(max(node.capacity * (high - node.value) - node.gift, 0.0), above)


@inlined
def _pass_to_neighbours(system: System, row: int, low: float, high: float, weight: float) -> bool:
    """Each takes by its room. Returns whether anything moved."""
    domain, nodes, field = system.domain, system.carried.nodes[row], system.carried.fields[row].field
    moved = False
    for node in nodes:
        node.room = 0.0
    for giving in range(2):
        for index in range(len(domain.edges)):
            edge = domain.edges[index]
            for sign in -1, 1:
                source, target = (
                    (edge.near_node, edge.far_node) if sign > 0 else (edge.far_node, edge.near_node)
                )
                giver, taker = nodes[source], nodes[target]
                if giver.excess == 0 or domain.holds[field, target].fixed:
                    continue
                room = _room(taker, giver.excess, low, high)
                if not giving:
                    giver.room += room
                elif room > 0:
                    amount = math.copysign(
                        min(room, abs(giver.excess) * room / max(giver.room, room)), giver.excess
                    )
                    giver.excess, giver.room, moved = giver.excess - amount, giver.room - room, True
                    taker.gift += amount
                    giver.inflow -= amount / weight
                    taker.inflow += amount / weight
                    domain.flows[field, index] += sign * amount / weight
    return moved


@inlined
def _share_out(system: System, row: int, low: float, high: float) -> float:
    """Returns what is left over."""
    nodes, holds = system.carried.nodes[row], system.domain.holds[system.carried.fields[row].field]
    excess = room = 0.0
    for node in nodes:
        excess += node.excess
    for index in range(len(nodes)):
        nodes[index].room = 0.0 if holds[index].fixed else _room(nodes[index], excess, low, high)
        room += nodes[index].room
    taken = math.copysign(min(abs(excess), room), excess)
    for node in nodes:
        shared = taken * node.room / room if room > 0 else 0.0
        node.gift += shared
        node.excess = shared - (node.excess * taken / excess if excess else node.excess)
    return excess - taken
