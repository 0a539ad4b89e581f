"""Boundaries and sources. Every flow is positive into the soil and is booked as it enters the equations."""

from flashpy.constants import KELVIN
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.dual import Dual, at_least, at_most, dual, near, store
from flashpy.kernel.physics import ice, roots, rows, vapour
from flashpy.kernel.physics.soil import stretched, unknown_at
from flashpy.kernel.records import (
    HEAT,
    NONE,
    OXYGEN,
    WATER,
    Action,
    Domain,
    Exchanges,
    Heat,
    Matrix,
    Records,
    System,
)

SLIGHTEST_PUSH = 1e-6  # of an unknown


@kernel
def impose(domain: Domain, exchanges: Exchanges, time: float) -> None:
    """Readies the rules that hold in a step from `time`, and moves the unknowns that they fix or cap."""
    for contact in exchanges.contacts:
        domain.nodes[contact.node].fixed = 0
        contact.passed[0] = contact.passed[-1] = 0.0
    # Backwards, so that the first boundary to fix a node has the last word.
    for rule_index in range(len(exchanges.rules) - 1, -1, -1):
        rule = exchanges.rules[rule_index]
        rule.active = rule.start <= time < rule.until
        if not rule.active or rule.field == OXYGEN:
            continue
        if rule.action == Action.ROOTS:
            roots.distribute(exchanges, rule)
        if rule.action < Action.CEILING:
            continue
        for index in range(rule.first, rule.end):
            contact = exchanges.contacts[index]
            node, unknown = domain.nodes[contact.node], domain.unknowns[rule.field, contact.node]
            if rule.action == Action.FIXED:
                node.fixed |= 1 << rule.field
                unknown.value = contact.value + exchanges.drives[rule.drive].value
                if rule.field == WATER:
                    unknown.value = unknown_at(domain.curves[node.curve], domain.rows, unknown.value)
            elif not node.fixed & 1 << WATER:
                unknown.value = min(unknown.value, contact.value)


@kernel
def apply(system: System, heat: Heat | None, weight: float) -> None:
    """Adds the active rules to equations that already hold storage and the flows between nodes."""
    domain, exchanges, matrix, ledgers = (
        system.domain,
        system.exchanges,
        system.matrix,
        system.balances.ledgers,
    )
    for ledger in ledgers:
        ledger.crossing, ledger.driven = 0.0, False
    for rule in exchanges.rules:
        rule.holding = 0
        if not rule.active or rule.field == OXYGEN:
            continue
        for index in range(rule.first, rule.end):
            contact = exchanges.contacts[index]
            unknown = domain.unknowns[rule.field, contact.node]
            contact.passed[0] = contact.passed[-1] = 0.0
            closes = False  # the flow is whatever balances the node, and its unknown stays put
            if rule.action < Action.FLOOR:
                flow = _flow(domain, heat, exchanges, rule, contact)
                store(contact.flow, flow)
            elif rule.action == Action.FIXED:
                flow, closes = dual(0.0), unknown.lower < unknown.upper
            elif domain.nodes[contact.node].fixed & 1 << WATER or unknown.lower == unknown.upper:
                continue
            elif rule.action == Action.CEILING:
                unknown.upper = min(unknown.upper, contact.value)
                flow, closes = dual(0.0), unknown.value >= contact.value and unknown.residual < 0
                rule.holding += closes
            else:
                flow, closes = _cut_back(unknown, contact, exchanges.contacts[contact.partner], weight)
                rule.holding += closes or flow.value > 0
            if closes:
                flow = dual(unknown.residual / weight)
            if flow.value != 0 or closes or rule.action < Action.FLOOR:
                if not system.control.clock[0].storing:
                    ledgers[rule.field].driven |= _is_driven(domain, matrix, rule, contact, weight * flow)
                _admit(domain, heat, exchanges, matrix, weight, rule, contact, flow, closes)
                ledgers[rule.field].crossing += weight * abs(flow.value)


@kernel
def note_extremes(domain: Domain, exchanges: Exchanges, afresh: bool) -> None:
    for node in domain.nodes:
        node.highest_head = max(0.0 if afresh else node.highest_head, node.head.value)
    for rule in exchanges.rules:
        if afresh:
            rule.driest = rule.wettest = 0.0
        if rule.active and rule.field == WATER and rule.action == Action.FLUX:
            for index in range(rule.first, rule.end):
                contact = exchanges.contacts[index]
                head = domain.nodes[contact.node].head.value
                rule.driest = min(rule.driest, head if contact.flow.value < 0 else 0.0)
                rule.wettest = max(rule.wettest, head if contact.flow.value > 0 else 0.0)


@inlined
def _is_driven(domain: Domain, matrix: Matrix, rule: Records, contact: Records, amount: Dual) -> bool:
    stiffness = abs(rows.own_slope(matrix.values, matrix.diagonal[contact.node], rule.field))
    size = abs(domain.unknowns[rule.field, contact.node].value) + 1
    return abs(amount.value) > (0.0 if rule.action == Action.FLUX else SLIGHTEST_PUSH * stiffness * size)


@inlined
def _flow(domain: Domain, heat: Heat | None, exchanges: Exchanges, rule: Records, contact: Records) -> Dual:
    drives = exchanges.drives
    drive = drives[rule.drive].value
    if rule.action == Action.DRAIN:
        flow = -contact.weight * near(domain.parts[contact.part].conductivity)
        if heat is not None:
            root = near(heat.parts[contact.part].mobility_root)
            flow *= root * root
        return flow
    if rule.action == Action.ROOTS:
        _stop_where_uptake_begins(domain, contact.node, exchanges.stresses[rule.first_stress].low_demand_head)
        head, demand = near(domain.nodes[contact.node].head), dual(contact.weight * drive)
        if heat is not None:
            head = ice.liquid_head(domain, heat, contact.node)
            demand *= ice.liquid_share(domain, heat, contact.node)
        return -1.0 * demand * roots.stress(exchanges, rule, head)
    if heat is not None:
        temperature = dual(domain.unknowns[HEAT, contact.node].value, 0.0, 1.0)
        if rule.action == Action.CONVECTION:
            coefficient = 1.0 if rule.coefficient_drive == NONE else drives[rule.coefficient_drive].value
            return contact.weight * coefficient * (contact.value + drive - temperature)
        if rule.action == Action.FLUX and contact.value < 0 and contact.weight * drive < 0:
            share = ice.deliverable_share(domain, heat, contact.node, contact.value)
            rule.holding += share.value < 1
            return contact.weight * drive * share
        if rule.action == Action.DRYING:
            air, radiation = drives[rule.drive + 1].value, drives[rule.drive + 2].value
            head = ice.liquid_head(domain, heat, contact.node)
            humidity = at_most(vapour.relative_humidity(head, temperature), 1.0)
            ratio = (humidity - air * (1.0 - humidity)) / (humidity + radiation * (1.0 - humidity))
            if ratio.value < 0:
                _stop_where_uptake_begins(
                    domain, contact.node, vapour.head_at(air / (1 + air), temperature.value)
                )
            return contact.weight * drive * at_least(ratio, 0.0)
        if rule.action == Action.ENERGY:
            emission, transfer = drives[rule.drive + 1].value, drives[rule.drive + 2].value
            air_temperature = drives[rule.drive + 3].value
            square = (temperature + KELVIN) * (temperature + KELVIN)
            return contact.weight * (
                drive - emission * square * square + transfer * (air_temperature - temperature)
            )
    return dual(contact.weight * drive)


@inlined
def _stop_where_uptake_begins(domain: Domain, index: int, head: float) -> None:
    """In drier soil nothing tells Newton of the uptake, and with little capacity it would leap far past."""
    node, unknown = domain.nodes[index], domain.unknowns[WATER, index]
    if node.head.value < head:
        stop = stretched(domain.curves[node.curve], dual(head * (1 - 1e-6))).value
        if unknown.value < stop:
            unknown.upper = min(unknown.upper, stop)


@inlined
def _cut_back(unknown: Records, floor: Records, outlet: Records, weight: float) -> tuple[Dual, bool]:
    """Above the floor all of an outflow goes and below it none; at the floor, what the soil delivers."""
    demand = at_least(-1.0 * near(outlet.flow), 0.0)
    if demand.value == 0:
        return dual(0.0), False
    if unknown.value > floor.value or (unknown.value == floor.value and unknown.residual <= 0):
        unknown.lower = max(unknown.lower, floor.value)
        return dual(0.0), False
    if unknown.value == floor.value and unknown.residual < weight * demand.value:
        return dual(0.0), True
    unknown.upper = min(unknown.upper, floor.value)
    return demand, False


@inlined
def _admit(
    domain: Domain,
    heat: Heat | None,
    exchanges: Exchanges,
    matrix: Matrix,
    weight: float,
    rule: Records,
    contact: Records,
    flow: Dual,
    closes: bool,
) -> None:
    """Lets a flow into a node, with the heat that it carries, and books it or passes it down the slope."""
    node = contact.node
    contact.passed[rule.field] = flow.value
    runs_on = rule.action == Action.CEILING and contact.partner != NONE
    if runs_on:  # unless the lower node's balance is already closed
        lower = domain.unknowns[WATER, exchanges.contacts[contact.partner].node]
        runs_on = lower.lower < lower.upper
    if heat is not None:  # noqa: SIM102 - numba drops the branch only if this test stands alone
        if rule.field == WATER:
            per_volume = _heat_per_volume(domain, heat, exchanges, rule, contact, flow.value)
            contact.passed[HEAT] = flow.value * per_volume.value
            if closes:
                rows.carry_heat_with_residual(domain, matrix, node, per_volume)
            else:
                rows.add_to_node(domain, matrix, HEAT, node, -weight * flow * per_volume)
            if runs_on:
                below = exchanges.contacts[contact.partner].node
                domain.unknowns[HEAT, below].residual += weight * flow.value * per_volume.value
            else:
                exchanges.terms[HEAT, rule.heat_term].trial_rate += flow.value * per_volume.value
    if closes:
        rows.pin(domain, matrix, rule.field, node)
    else:
        rows.add_to_node(domain, matrix, rule.field, node, -weight * flow)
    if runs_on:
        # Outside the matrix's pattern, so the lower node sees it one iteration late.
        domain.unknowns[WATER, exchanges.contacts[contact.partner].node].residual += weight * flow.value
    else:
        exchanges.terms[rule.field, rule.term].trial_rate += flow.value


@inlined
def _heat_per_volume(
    domain: Domain, heat: Heat, exchanges: Exchanges, rule: Records, contact: Records, flow: float
) -> Dual:
    temperature = dual(domain.unknowns[HEAT, contact.node].value, 0.0, 1.0)
    if rule.evaporates:
        return heat.fluid[0].capacity * temperature + vapour.latent_heat(heat, temperature)
    if flow > 0 and rule.temperature_drive != NONE:
        temperature = dual(contact.temperature + exchanges.drives[rule.temperature_drive].value)
    return heat.fluid[0].capacity * temperature
