"""What boundaries and sources do to a carried field: fix it, put it in, or pass it with their water."""

import math

from flashpy.kernel.carried_records import Carrier
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.physics.advection import passed
from flashpy.kernel.physics.rows import add_own_slope
from flashpy.kernel.records import NONE, WATER, Action, Records, System


@kernel
def impose(system: System, row: int) -> None:
    """Starts from the accepted concentrations and the fixed ones, and notes their range.

    Where fixed values meet, a node takes their mean by weight, or else the first.
    """
    exchanges, field, nodes = system.exchanges, system.carried.fields[row].field, system.carried.nodes[row]
    holds, search = system.domain.holds[field], system.carried.search[0]
    search.lowest, search.highest = math.inf, 0.0
    for index in range(len(nodes)):
        nodes[index].value, holds[index].fixed = system.balances.history[field, index].accepted, False
        _widen(search, nodes[index].value)
    for rule in exchanges.rules:
        if rule.active and rule.field == field and rule.action == Action.FIXED:
            for index in range(rule.first, rule.end):
                contact, node = exchanges.contacts[index], nodes[exchanges.contacts[index].node]
                value = contact.value + exchanges.drives[rule.drive].value
                _widen(search, value)
                if not holds[contact.node].fixed:
                    holds[contact.node].fixed, node.term, node.contact = True, rule.term, index
                    node.value, node.fixed_weight = value, contact.weight
                elif contact.weight > 0:
                    node.fixed_weight += contact.weight
                    node.value += (value - node.value) * contact.weight / node.fixed_weight


@inlined
def _widen(extremes: Records, value: float) -> None:
    extremes.lowest, extremes.highest = min(extremes.lowest, value), max(extremes.highest, value)


@kernel
def apply(system: System, row: int, over: float) -> None:
    """Rules come sorted, so the rain has fallen before any runs off."""
    carried, exchanges, declared = system.carried, system.exchanges, system.carried.fields[row]
    for node in carried.nodes[row]:
        node.lowest = node.highest = node.value
        node.supply = node.supplied = node.run_on = 0.0
    carried.brought.fill(0.0)
    for place in range(len(exchanges.rules)):
        rule, carriage = exchanges.rules[place], carried.carriages[row, place]
        is_own = rule.active and rule.field == declared.field and rule.action == Action.FLUX
        for index in range(rule.first, rule.end if is_own else rule.first):
            rate = exchanges.contacts[index].weight * _mean_rate(system, rule.drive, over)
            carried.nodes[row, exchanges.contacts[index].node].supplied += rate * carriage.is_supply
            _bring(system, row, index, rule.term, rate)
        if rule.field == WATER and declared.carrier != Carrier.AIR:
            for index in range(rule.first, rule.end):
                _carry(
                    system,
                    row,
                    rule,
                    carriage,
                    index,
                    passed(system.balances.transfers.contacts[index], over),
                )


@inlined
def _mean_rate(system: System, drive: int, over: float) -> float:
    if over > 0 and not system.exchanges.drives[drive].stepwise:
        return system.exchanges.drive_accounts[drive].trial_change / over
    return system.exchanges.drives[drive].value


@inlined
def _carry(system: System, row: int, rule: Records, carriage: Records, index: int, water: float) -> None:
    """Water enters at its own concentration and leaves at the node's. A floor only takes back an outflow."""
    contact, nodes = system.exchanges.contacts[index], system.carried.nodes[row]
    node = nodes[contact.node]
    if rule.action == Action.CEILING and carriage.is_supply:
        _run_off(system, row, carriage, index, water)
    elif water <= 0 or carriage.mirrors or _only_takes_out(rule):
        if carriage.share * node.value < carriage.most:
            add_own_slope(system.scalar_matrix, 0, contact.node, -carriage.share * water)
        _bring(system, row, index, carriage.term, water * min(carriage.share * node.value, carriage.most))
    elif rule.action == Action.SPILL:
        system.scalar_matrix.values[contact.entry] -= water
        _bring(system, row, index, NONE, water * nodes[system.exchanges.contacts[contact.partner].node].value)
    else:
        value = 0.0
        if rule.is_under_snow:
            value = system.exchanges.snow.loads[row, contact.pack].concentration
        elif carriage.drive != NONE:
            value = system.carried.densities[row, index] * system.exchanges.drives[carriage.drive].value
        node.supply += water * carriage.is_supply
        node.supplied += water * value * carriage.is_supply
        _widen(node, value)
        _widen(system.carried.search[0], value)
        _bring(system, row, index, carriage.term, water * value)


@inlined
def _only_takes_out(rule: Records) -> bool:
    return rule.action == Action.FLOOR or rule.action == Action.ROOTS or rule.is_vapour


@inlined
def _run_off(system: System, row: int, carriage: Records, index: int, water: float) -> None:
    """Rain that never entered takes its own solute along, not the soil's. A pond's overflow is the pond's."""
    contact, nodes = system.exchanges.contacts[index], system.carried.nodes[row]
    node, is_pond = nodes[contact.node], system.domain.nodes[contact.node].pond_area > 0
    leaving = max(node.run_on - water, 0.0)
    shed = 0.0 if is_pond else min(leaving, node.supply)
    rate = (node.supplied * shed / node.supply if shed > 0 else 0.0) + (leaving - shed) * node.value
    add_own_slope(system.scalar_matrix, 0, contact.node, leaving - shed)
    node.run_on = 0.0
    _bring(system, row, index, NONE if contact.runs_on else carriage.term, -rate)
    if contact.runs_on:  # outside the matrix's pattern, so it takes iterations
        below = nodes[system.exchanges.contacts[contact.partner].node]
        below.run_on += leaving
        below.supply += leaving
        below.supplied += rate
        _bring(system, row, contact.partner, NONE, rate)


@inlined
def _bring(system: System, row: int, index: int, term: int, rate: float) -> None:
    system.carried.nodes[row, system.exchanges.contacts[index].node].inflow += rate
    system.carried.brought[index] += rate
    if term != NONE:
        system.exchanges.terms[system.carried.fields[row].field, term].trial_rate += rate
