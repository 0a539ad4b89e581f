"""Boundaries and sources. Every flow is positive into the soil and is booked as it enters the equations."""

from flashpy.compiled.decorators import inlined, kernel
from flashpy.compiled.dual import Dual, at_least, at_most, dual, near, store
from flashpy.constants import KELVIN
from flashpy.model.layout import (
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
from flashpy.physics import ice, roots, rows, vapour
from flashpy.physics.soil import stretched, unknown_at

SLIGHTEST_PUSH = 1e-6  # of an unknown


@kernel
def impose(domain: Domain, exchanges: Exchanges, time: float) -> None:
    """Readies the phases that hold in a step from `time`, and moves the unknowns that they fix or cap."""
    for contact in exchanges.contacts:
        domain.nodes[contact.node].fixed = 0
        contact.passed[0] = contact.passed[-1] = 0.0
    # Backwards, so that the first boundary to fix a node has the last word.
    for phase_index in range(len(exchanges.phases) - 1, -1, -1):
        phase = exchanges.phases[phase_index]
        phase.active = phase.start <= time < phase.until
        if not phase.active or phase.field == OXYGEN:
            continue
        if phase.action == Action.ROOTS:
            roots.distribute(exchanges, phase)
        if phase.action < Action.CEILING:
            continue
        for index in range(phase.first, phase.end):
            contact = exchanges.contacts[index]
            node, unknown = domain.nodes[contact.node], domain.unknowns[phase.field, contact.node]
            if phase.action == Action.FIXED:
                node.fixed |= 1 << phase.field
                unknown.value = contact.value + exchanges.drives[phase.drive].value
                if phase.field == WATER:
                    unknown.value = unknown_at(domain.curves[node.curve], domain.rows, unknown.value)
            elif not node.fixed & 1 << WATER:
                unknown.value = min(unknown.value, contact.value)


@kernel
def apply(system: System, heat: Heat | None, weight: float) -> None:
    """Adds the active phases to equations that already hold storage and the flows between nodes."""
    domain, exchanges, matrix, ledgers = system.domain, system.exchanges, system.matrix, system.books.ledgers
    for ledger in ledgers:
        ledger.crossing, ledger.driven = 0.0, False
    for phase in exchanges.phases:
        phase.holding = 0
        if not phase.active or phase.field == OXYGEN:
            continue
        for index in range(phase.first, phase.end):
            contact = exchanges.contacts[index]
            unknown = domain.unknowns[phase.field, contact.node]
            contact.passed[0] = contact.passed[-1] = 0.0
            closes = False  # the flow is whatever balances the node, and its unknown stays put
            if phase.action < Action.FLOOR:
                flow = _flow(domain, heat, exchanges, phase, contact)
                store(contact.flow, flow)
            elif phase.action == Action.FIXED:
                flow, closes = dual(0.0), unknown.lower < unknown.upper
            elif domain.nodes[contact.node].fixed & 1 << WATER or unknown.lower == unknown.upper:
                continue
            elif phase.action == Action.CEILING:
                unknown.upper = min(unknown.upper, contact.value)
                flow, closes = dual(0.0), unknown.value >= contact.value and unknown.residual < 0
                phase.holding += closes
            else:
                flow, closes = _cut_back(unknown, contact, exchanges.contacts[contact.partner], weight)
                phase.holding += closes or flow.value > 0
            if closes:
                flow = dual(unknown.residual / weight)
            if flow.value != 0 or closes or phase.action < Action.FLOOR:
                if not system.control.clock[0].storing:
                    ledgers[phase.field].driven |= _is_driven(domain, matrix, phase, contact, weight * flow)
                _admit(domain, heat, exchanges, matrix, weight, phase, contact, flow, closes)
                ledgers[phase.field].crossing += weight * abs(flow.value)


@kernel
def note_extremes(domain: Domain, exchanges: Exchanges, afresh: bool) -> None:
    for node in domain.nodes:
        node.highest_head = max(0.0 if afresh else node.highest_head, node.head.value)
    for phase in exchanges.phases:
        if afresh:
            phase.driest = phase.wettest = 0.0
        if phase.active and phase.field == WATER and phase.action == Action.FLUX:
            for index in range(phase.first, phase.end):
                contact = exchanges.contacts[index]
                head = domain.nodes[contact.node].head.value
                phase.driest = min(phase.driest, head if contact.flow.value < 0 else 0.0)
                phase.wettest = max(phase.wettest, head if contact.flow.value > 0 else 0.0)


@inlined
def _is_driven(domain: Domain, matrix: Matrix, phase: Records, contact: Records, amount: Dual) -> bool:
    stiffness = abs(rows.own_slope(matrix.values, matrix.diagonal[contact.node], phase.field))
    size = abs(domain.unknowns[phase.field, contact.node].value) + 1
    return abs(amount.value) > (0.0 if phase.action == Action.FLUX else SLIGHTEST_PUSH * stiffness * size)


@inlined
def _flow(domain: Domain, heat: Heat | None, exchanges: Exchanges, phase: Records, contact: Records) -> Dual:
    drives = exchanges.drives
    drive = drives[phase.drive].value
    if phase.action == Action.DRAIN:
        flow = -contact.weight * near(domain.parts[contact.part].conductivity)
        if heat is not None:
            root = near(heat.parts[contact.part].mobility_root)
            flow *= root * root
        return flow
    if phase.action == Action.ROOTS:
        _stop_where_uptake_begins(
            domain, contact.node, exchanges.stresses[phase.first_stress].low_demand_head
        )
        head, demand = near(domain.nodes[contact.node].head), dual(contact.weight * drive)
        if heat is not None:
            head = ice.liquid_head(domain, heat, contact.node)
            demand *= ice.liquid_share(domain, heat, contact.node)
        return -1.0 * demand * roots.stress(exchanges, phase, head)
    if heat is not None:
        temperature = dual(domain.unknowns[HEAT, contact.node].value, 0.0, 1.0)
        if phase.action == Action.CONVECTION:
            coefficient = 1.0 if phase.coefficient_drive == NONE else drives[phase.coefficient_drive].value
            return contact.weight * coefficient * (contact.value + drive - temperature)
        if phase.action == Action.FLUX and contact.value < 0 and contact.weight * drive < 0:
            share = ice.deliverable_share(domain, heat, contact.node, contact.value)
            phase.holding += share.value < 1
            return contact.weight * drive * share
        if phase.action == Action.DRYING:
            air, radiation = drives[phase.drive + 1].value, drives[phase.drive + 2].value
            head = ice.liquid_head(domain, heat, contact.node)
            humidity = at_most(vapour.relative_humidity(head, temperature), 1.0)
            ratio = (humidity - air * (1.0 - humidity)) / (humidity + radiation * (1.0 - humidity))
            if ratio.value < 0:
                _stop_where_uptake_begins(
                    domain, contact.node, vapour.head_at(air / (1 + air), temperature.value)
                )
            return contact.weight * drive * at_least(ratio, 0.0)
        if phase.action == Action.ENERGY:
            emission, transfer = drives[phase.drive + 1].value, drives[phase.drive + 2].value
            air_temperature = drives[phase.drive + 3].value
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
    phase: Records,
    contact: Records,
    flow: Dual,
    closes: bool,
) -> None:
    """Lets a flow into a node, with the heat that it carries, and books it or passes it down the slope."""
    node = contact.node
    contact.passed[phase.field] = flow.value
    runs_on = phase.action == Action.CEILING and contact.partner != NONE
    if runs_on:  # unless the lower node's balance is already closed
        lower = domain.unknowns[WATER, exchanges.contacts[contact.partner].node]
        runs_on = lower.lower < lower.upper
    if heat is not None:  # noqa: SIM102 - numba drops the branch only if this test stands alone
        if phase.field == WATER:
            per_volume = _heat_per_volume(domain, heat, exchanges, phase, contact, flow.value)
            contact.passed[HEAT] = flow.value * per_volume.value
            if closes:
                rows.carry_heat_with_residual(domain, matrix, node, per_volume)
            else:
                rows.add_to_node(domain, matrix, HEAT, node, -weight * flow * per_volume)
            if runs_on:
                below = exchanges.contacts[contact.partner].node
                domain.unknowns[HEAT, below].residual += weight * flow.value * per_volume.value
            else:
                exchanges.terms[HEAT, phase.heat_term].trial_rate += flow.value * per_volume.value
    if closes:
        rows.pin(domain, matrix, phase.field, node)
    else:
        rows.add_to_node(domain, matrix, phase.field, node, -weight * flow)
    if runs_on:
        # Outside the matrix's pattern, so the lower node sees it one iteration late.
        domain.unknowns[WATER, exchanges.contacts[contact.partner].node].residual += weight * flow.value
    else:
        exchanges.terms[phase.field, phase.term].trial_rate += flow.value


@inlined
def _heat_per_volume(
    domain: Domain, heat: Heat, exchanges: Exchanges, phase: Records, contact: Records, flow: float
) -> Dual:
    temperature = dual(domain.unknowns[HEAT, contact.node].value, 0.0, 1.0)
    if phase.evaporates:
        return heat.fluid[0].capacity * temperature + vapour.latent_heat(heat, temperature)
    if flow > 0 and phase.temperature_drive != NONE:
        temperature = dual(contact.temperature + exchanges.drives[phase.temperature_drive].value)
    return heat.fluid[0].capacity * temperature
