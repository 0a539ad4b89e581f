"""Applies the rules of boundaries and sources. A flow is positive into the soil, and is booked as it enters.

Each rule answers to those before it, so they come sorted: flows, ceilings, floors and fixed values.
"""

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.dual import Dual, at_least, dual, far_heat, near, store
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics import flows, roots, rows, vapour
from flashpy.kernel.physics.ice import temperature_at
from flashpy.kernel.physics.soil import pressure_at, unknown_at
from flashpy.kernel.records import HEAT, NONE, WATER, Action, Attention, Domain, Exchanges, Records, System

SLIGHTEST_PUSH = 1e-6  # of an unknown
DRY_FACE = -1e-6  # m


@kernel
def impose(system: System) -> None:
    """Readies the rules that hold in this step, and moves the unknowns that they fix or cap."""
    domain, exchanges, time = system.domain, system.exchanges, system.control.clock[0].time
    for rule in exchanges.rules:
        rule.active = rule.start <= time < rule.until
        rule.holding = 0
        for index in range(rule.first, rule.end):
            _clear(exchanges.contacts[index])
    for field in range(system.matrix.unknowns):
        for hold in domain.holds[field]:
            hold.fixed = False
    # Backwards, so that the first boundary to fix a node has the last word.
    for rule_index in range(len(exchanges.rules) - 1, -1, -1):
        rule = exchanges.rules[rule_index]
        if rule.active and rule.action == Action.ROOTS:
            rule.active, rule.compensation = exchanges.drives[rule.drive].value != 0, 1.0  # idle by night
            if rule.active:
                roots.distribute(exchanges, rule)
        elif rule.active and rule.field < system.matrix.unknowns:
            for index in range(rule.first, rule.end):
                _move_unknown(domain, exchanges, rule, exchanges.contacts[index])


@inlined
def _clear(contact: Records) -> None:
    contact.passed[WATER] = contact.passed[-1] = 0.0
    contact.runs_on = False


@inlined
def _move_unknown(domain: Domain, exchanges: Exchanges, rule: Records, contact: Records) -> None:
    unknown, hold = domain.unknowns[rule.field, contact.node], domain.holds[rule.field, contact.node]
    if rule.action != Action.FIXED and rule.action != Action.CEILING or _is_exposed(exchanges, rule, contact):
        return
    contact.limit = contact.value
    if rule.drive != NONE:
        contact.limit += exchanges.drives[rule.drive].value
        if rule.field == WATER:
            contact.limit = unknown_at(
                domain.curves[domain.nodes[contact.node].curve], domain.rows, contact.limit
            )
    if rule.action == Action.FIXED:
        hold.fixed, unknown.value = True, contact.limit
    elif not hold.fixed:
        unknown.value = min(unknown.value, contact.limit)


@inlined
def _is_exposed(exchanges: Exchanges, rule: Records, contact: Records) -> bool:
    return rule.submerged_only and contact.value + exchanges.drives[rule.drive].value < 0


@kernel
def floods(system: System) -> bool:
    """Whether a reservoir rises over a dry node in this step, which makes that node's water jump."""
    domain, exchanges = system.domain, system.exchanges
    for rule in exchanges.rules:
        if rule.submerged_only and rule.start <= system.control.clock[0].time < rule.until:
            for index in range(rule.first, rule.end):
                contact = exchanges.contacts[index]
                unknown = system.balances.history[WATER, contact.node].accepted
                was_dry = pressure_at(domain.curves[domain.nodes[contact.node].curve], unknown) < DRY_FACE
                if was_dry and not _is_exposed(exchanges, rule, contact):
                    return True
    return False


@kernel
def apply(system: System, heat: Heat | None) -> None:
    """Adds the active rules to equations that already hold storage and the flows between nodes."""
    for ledger in system.balances.ledgers:
        ledger.crossing, ledger.driven = 0.0, False
    for rule in system.exchanges.rules:
        if rule.active and rule.field < system.matrix.unknowns:
            rule.holding = 0
            for index in range(rule.first, rule.end):
                if not rows.rests(system.domain, system.exchanges.contacts[index].node):
                    _clear(system.exchanges.contacts[index])
            if _compensates(rule):  # the Jacobian takes it as fixed
                rule.compensation = flows.compensation(system.domain, heat, system.exchanges, rule)
            for index in range(rule.first, rule.end):
                if rows.rests(system.domain, system.exchanges.contacts[index].node):
                    _book_again(system, rule, system.exchanges.contacts[index])
                else:
                    _apply_at(system, heat, rule, system.exchanges.contacts[index])


@kernel
def demand_attention(system: System) -> None:
    """Only plain roots let their nodes rest. The contacts of other rules may act on one another."""
    for rule in system.exchanges.rules:
        is_plain = rule.action == Action.ROOTS and not _compensates(rule)
        if rule.active and rule.field < system.matrix.unknowns and not is_plain:
            for index in range(rule.first, rule.end):
                node = system.exchanges.contacts[index].node
                if rows.rests(system.domain, node):
                    system.domain.attention[node] = Attention.BORDERING


@inlined
def _compensates(rule: Records) -> bool:
    return 0 < rule.critical_stress < 1


@inlined
def _book_again(system: System, rule: Records, contact: Records) -> None:
    system.balances.ledgers[WATER].crossing += abs(system.control.clock[0].weight * contact.passed[WATER])
    system.exchanges.terms[WATER, rule.term].trial_rate += contact.passed[WATER]
    if system.matrix.unknowns > 1 and rule.heat_term != NONE:
        system.exchanges.terms[HEAT, rule.heat_term].trial_rate += contact.passed[-1]


@inlined
def _apply_at(system: System, heat: Heat | None, rule: Records, contact: Records) -> None:
    domain, weight = system.domain, system.control.clock[0].weight
    unknown, hold = domain.unknowns[rule.field, contact.node], domain.holds[rule.field, contact.node]
    flow, closes = dual(0.0), False  # a flow that closes is whatever balances the node, which stays put
    if rule.action == Action.FIXED:
        closes = not (hold.pinned or _is_exposed(system.exchanges, rule, contact))
    elif rule.action == Action.CEILING or rule.action == Action.FLOOR:
        if hold.fixed or hold.pinned:
            return
        if rule.action == Action.CEILING:
            closes = _overflows(unknown, contact)
        else:
            flow, closes = _cut_back(unknown, contact, system.exchanges.contacts[contact.partner], weight)
        if not closes and flow.value == 0:
            return
        rule.holding += 1
    else:
        flow = flows.flow(domain, heat, system.exchanges, rule, contact)
        store(contact.flow, flow)
    _admit(system, heat, rule, contact, dual(unknown.residual / weight) if closes else flow, closes)


@inlined
def _overflows(unknown: Records, ceiling: Records) -> bool:
    unknown.upper = min(unknown.upper, ceiling.limit)
    return unknown.value >= ceiling.limit and unknown.residual < 0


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
    system: System, heat: Heat | None, rule: Records, contact: Records, flow: Dual, closes: bool
) -> None:
    """Lets a flow into a node, with the heat that it carries."""
    domain, matrix, weight = system.domain, system.matrix, system.control.clock[0].weight
    if rule.action != Action.SPILL:
        _note_crossing(system, rule, contact, weight * flow.value)
    runs_on = contact.runs_on = _runs_on(system, rule, contact)
    if heat is not None:  # noqa: SIM102 - numba drops the branch only if this test stands alone
        if rule.field == WATER:
            per_volume = _heat_per_volume(domain, heat, system.exchanges, rule, contact, flow.value)
            if closes:
                rows.carry_heat_with_residual(domain, matrix, contact.node, per_volume)
            else:
                rows.add_at_contact(domain, matrix, HEAT, contact, -weight * flow * per_volume)
            _book(system, HEAT, rule.heat_term, contact, flow.value * per_volume.value, runs_on)
    if closes:
        rows.pin(domain, matrix, rule.field, contact.node)
    else:
        rows.add_at_contact(domain, matrix, rule.field, contact, -weight * flow)
    _book(system, rule.field, rule.term, contact, flow.value, runs_on)


@inlined
def _runs_on(system: System, rule: Records, contact: Records) -> bool:
    """Runoff goes to the next node down the slope, unless that one's balance is already closed."""
    if rule.action != Action.CEILING or contact.partner == NONE:
        return False
    return not system.domain.holds[WATER, system.exchanges.contacts[contact.partner].node].pinned


@inlined
def _book(system: System, field: int, term: int, contact: Records, rate: float, runs_on: bool) -> None:
    contact.passed[field] += rate
    if runs_on:  # outside the matrix's pattern, so the lower node sees it one iteration late
        below = system.exchanges.contacts[contact.partner]
        below.passed[field] -= rate
        system.domain.unknowns[field, below.node].residual += system.control.clock[0].weight * rate
    elif term != NONE:
        system.exchanges.terms[field, term].trial_rate += rate


@inlined
def _note_crossing(system: System, rule: Records, contact: Records, amount: float) -> None:
    """What a steady run's balance error is judged against."""
    ledger = system.balances.ledgers[rule.field]
    ledger.crossing += abs(amount)
    if not system.control.clock[0].storing:
        stiffness = abs(rows.own_slope(system.matrix, rule.field, contact.node))
        push = SLIGHTEST_PUSH * (abs(system.domain.unknowns[rule.field, contact.node].value) + 1)
        ledger.driven |= abs(amount) > (0.0 if rule.action == Action.FLUX else stiffness * push)


@inlined
def _heat_per_volume(
    domain: Domain, heat: Heat, exchanges: Exchanges, rule: Records, contact: Records, flow: float
) -> Dual:
    temperature = temperature_at(domain, contact.node)
    if rule.takes_latent_heat:
        return heat.fluid[0].capacity * temperature + vapour.latent_heat(heat, temperature)
    if flow > 0 and rule.action == Action.SPILL:
        temperature = far_heat(domain.unknowns[HEAT, exchanges.contacts[contact.partner].node].value)
    elif flow > 0 and rule.inflow_temperature_drive != NONE:
        temperature = dual(contact.temperature + exchanges.drives[rule.inflow_temperature_drive].value)
        if rule.is_chilled:
            temperature *= flows.bare(exchanges, contact)
    return heat.fluid[0].capacity * temperature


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
