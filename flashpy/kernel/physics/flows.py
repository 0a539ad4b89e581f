"""The flow into the soil at one contact of a boundary or source, for each action that is a flow."""

from flashpy.constants import KELVIN, MELTING_CONTACT
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.dual import NEAR_WATER, Dual, at_least, at_most, dual, far_water, near, slope
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics import ice, vapour
from flashpy.kernel.physics.ice import temperature_at
from flashpy.kernel.physics.soil import pressure_at, stretched
from flashpy.kernel.records import NONE, WATER, Action, Domain, Exchanges, Ground, Records
from flashpy.kernel.snow_records import TRIAL

INSIDE_A_KINK = 1 - 1e-6  # of its head


@inlined
def flow(domain: Domain, heat: Heat | None, exchanges: Exchanges, rule: Records, contact: Records) -> Dual:
    if rule.action == Action.DRAIN:
        return _free_drainage(domain, heat, contact)
    if rule.action == Action.ROOTS:
        return _root_uptake(domain, heat, exchanges, rule, contact)
    if rule.action == Action.LEAKAGE:
        return _leakage(domain, exchanges.drives, rule, contact)
    if rule.action == Action.RATED:
        return _rated(domain, heat, exchanges, rule, contact)
    if rule.action == Action.SPILL:
        return _spill(domain, contact, exchanges.contacts[contact.partner])
    if heat is not None:
        if rule.action == Action.CONVECTION:
            return _exchange(exchanges.drives, rule, contact, temperature_at(domain, contact.node))
        if rule.action == Action.ENERGY:
            return _energy_balance(exchanges, rule, contact, temperature_at(domain, contact.node))
        if rule.action == Action.DRYING:
            return bare(exchanges, contact) * _drying(domain, heat, exchanges.drives, rule, contact)
    if rule.is_under_snow:
        return dual(contact.weight * exchanges.snow.outflows[contact.pack].trial_rate)
    return bare(exchanges, contact) * _prescribed(domain, heat, exchanges.drives, rule, contact)


@inlined
def bare(exchanges: Exchanges, contact: Records) -> float:
    return 1.0 if contact.pack == NONE else 1 - exchanges.snow.packs[TRIAL, contact.pack].cover


@inlined
def _prescribed(domain: Domain, heat: Heat | None, drives: Records, rule: Records, contact: Records) -> Dual:
    rate = contact.weight * drives[rule.drive].value
    if heat is not None:  # noqa: SIM102 - numba drops the branch only if this test stands alone
        if contact.is_guarded and rate < 0:
            share = ice.deliverable_share(domain, heat, contact.node, contact.driest_head)
            rule.holding += share.value < 1
            return rate * share
    return dual(rate)


@inlined
def _free_drainage(domain: Domain, heat: Heat | None, contact: Records) -> Dual:
    """-K, under a unit gradient."""
    outflow = -contact.weight * near(domain.parts[contact.part].conductivity)
    if heat is not None:
        root = near(heat.parts[contact.part].mobility_root)
        outflow *= root * root
    return outflow


@inlined
def _root_uptake(
    domain: Domain, heat: Heat | None, exchanges: Exchanges, rule: Records, contact: Records
) -> Dual:
    """-potential transpiration × the node's share of the roots × stress × the unfrozen share."""
    _stop_where_uptake_begins(domain, contact.node, exchanges.points[rule.first_point].low_demand_head)
    demand = -contact.rooted_area * exchanges.drives[rule.drive].value * rule.compensation
    if rule.snowfield != NONE:
        demand *= max(1 - exchanges.snow.fields[rule.snowfield].cover, 0.0)
    uptake = demand * _stress(domain, heat, exchanges, rule, contact.node)
    # Waterlogged roots take less as the head rises. With no storage, that slope would lead Newton astray.
    is_astray = domain.unknowns[WATER, contact.node].value >= 0 and slope(uptake, NEAR_WATER) > 0
    return dual(uptake.value) if is_astray else uptake


@inlined
def _stress(domain: Domain, heat: Heat | None, exchanges: Exchanges, rule: Records, node: int) -> Dual:
    if heat is None:
        return _curve(exchanges, rule, near(domain.nodes[node].head))
    return _curve(exchanges, rule, ice.liquid_head(domain, heat, node)) * ice.liquid_share(domain, heat, node)


@kernel
def compensation(domain: Domain, heat: Heat | None, exchanges: Exchanges, rule: Records) -> float:
    """Jarvis's factor on all uptake: 1 / max(the mean stress factor, the critical one)."""
    total = 0.0
    for index in range(rule.first, rule.end):
        contact = exchanges.contacts[index]
        total += contact.rooted_area * _stress(domain, heat, exchanges, rule, contact.node).value
    return 1 / max(total / rule.area, rule.critical_stress)


@inlined
def _curve(exchanges: Exchanges, rule: Records, head: Dual) -> Dual:
    """Straight lines between points whose heads move with the level of demand; level past the ends."""
    points, low, high = exchanges.points, int(rule.first_point), int(rule.end_point) - 1
    level = 0.0 if rule.demand_level_drive == NONE else exchanges.drives[rule.demand_level_drive].value
    if head.value < _head_of(points[low], level):
        return dual(points[low].factor)
    if head.value >= _head_of(points[high], level):
        return dual(points[high].factor)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if head.value < _head_of(points[middle], level) else (middle, high)
    start = _head_of(points[low], level)
    gradient = (points[high].factor - points[low].factor) / (_head_of(points[high], level) - start)
    return points[low].factor + gradient * (head - start)


@inlined
def _head_of(point: Records, level: float) -> float:
    return point.low_demand_head + level * (point.high_demand_head - point.low_demand_head)


@inlined
def _drying(domain: Domain, heat: Heat, drives: Records, rule: Records, contact: Records) -> Dual:
    """-potential evaporation × Penman-Wilson's (r - a (1 - r)) / (r + b (1 - r)), for a soil humidity r."""
    air, radiation = drives[rule.air_term_drive].value, drives[rule.radiation_term_drive].value
    temperature = temperature_at(domain, contact.node)
    head = ice.liquid_head(domain, heat, contact.node)
    humidity = at_most(vapour.relative_humidity(head, temperature), 1.0)
    ratio = (humidity - air * (1.0 - humidity)) / (humidity + radiation * (1.0 - humidity))
    if ratio.value < 0:
        _stop_where_uptake_begins(domain, contact.node, vapour.head_at(air / (1 + air), temperature.value))
    return contact.weight * drives[rule.drive].value * at_least(ratio, 0.0)


@inlined
def _exchange(drives: Records, rule: Records, contact: Records, own: Dual) -> Dual:
    """A coefficient × (the level outside - the node's own)"""
    inflow = coefficient(drives, rule, contact) * (contact.value + drives[rule.drive].value - own)
    return at_most(inflow, 0.0) if rule.one_way else inflow


@inlined
def _leakage(domain: Domain, drives: Records, rule: Records, contact: Records) -> Dual:
    """At an unconfined aquifer's edge it passes through the mean of the two depths of water, if any."""
    head, curve = near(domain.nodes[contact.node].head), domain.curves[domain.nodes[contact.node].curve]
    if not rule.by_thickness or curve.ground != Ground.UNCONFINED:
        return _exchange(drives, rule, contact, head)
    level = contact.value + drives[rule.drive].value
    below_base = max(curve.base - level, 0.0)  # a lower river draws no harder
    depth = at_least(0.5 * (head + level + below_base) - curve.base, 0.0)
    return _exchange(drives, rule, contact, head - below_base) * depth


@inlined
def _rated(domain: Domain, heat: Heat | None, exchanges: Exchanges, rule: Records, contact: Records) -> Dual:
    """-rate × a curve of the head, for the unfrozen share."""
    head = near(domain.nodes[contact.node].head) + contact.value
    outflow = -contact.weight * exchanges.drives[rule.drive].value * _curve(exchanges, rule, head)
    if heat is not None:
        outflow *= ice.liquid_share(domain, heat, contact.node)
    return outflow


@inlined
def _spill(domain: Domain, contact: Records, partner: Records) -> Dual:
    """Open water runs from the higher level to the lower. The partner books the same flow, reversed."""
    here = domain.curves[domain.nodes[contact.node].curve]
    there = domain.curves[domain.nodes[partner.node].curve]
    own = dual(pressure_at(here, domain.unknowns[WATER, contact.node].value) + contact.value, here.length)
    other = pressure_at(there, domain.unknowns[WATER, partner.node].value) + partner.value
    return contact.weight * (
        at_least(far_water(other, there.length), contact.sill) - at_least(own, contact.sill)
    )


@inlined
def _energy_balance(exchanges: Exchanges, rule: Records, contact: Records, temperature: Dual) -> Dual:
    """Absorbed radiation - ε σ T⁴ + h (T_air - T) on bare ground. Snow conducts, and melts above 0 °C."""
    drives, square = exchanges.drives, (temperature + KELVIN) * (temperature + KELVIN)
    emitted = drives[rule.emission_drive].value * square * square
    sensible = drives[rule.coefficient_drive].value * (drives[rule.air_temperature_drive].value - temperature)
    gain = bare(exchanges, contact) * (drives[rule.drive].value - emitted + sensible)
    if contact.pack != NONE:
        pack = exchanges.snow.packs[TRIAL, contact.pack]
        gain += pack.conductance * (pack.temperature - at_most(temperature, 0.0))
        gain -= pack.cover * MELTING_CONTACT * at_least(temperature, 0.0)
    return contact.weight * gain


@inlined
def coefficient(drives: Records, rule: Records, contact: Records) -> float:
    """Of an exchange, times the area. One that is constant in time is all in the weight."""
    return contact.weight * (1.0 if rule.coefficient_drive == NONE else drives[rule.coefficient_drive].value)


@inlined
def _stop_where_uptake_begins(domain: Domain, index: int, head: float) -> None:
    """In drier soil nothing tells Newton of the uptake, and with little capacity it would leap far past."""
    node, unknown = domain.nodes[index], domain.unknowns[WATER, index]
    if node.head.value < head:
        stop = stretched(domain.curves[node.curve], dual(head * INSIDE_A_KINK)).value
        if unknown.value < stop:
            unknown.upper = min(unknown.upper, stop)
