"""The flow into the soil at one contact of a boundary or source, for each action that is a flow."""

from flashpy.constants import KELVIN
from flashpy.kernel.decorators import inlined
from flashpy.kernel.dual import NEAR_WATER, Dual, at_least, at_most, dual, near, slope
from flashpy.kernel.physics import ice, roots, vapour
from flashpy.kernel.physics.ice import temperature_at
from flashpy.kernel.physics.soil import stretched
from flashpy.kernel.records import NONE, WATER, Action, Domain, Exchanges, Heat, Records

INSIDE_A_KINK = 1 - 1e-6  # of its head


@inlined
def flow(domain: Domain, heat: Heat | None, exchanges: Exchanges, rule: Records, contact: Records) -> Dual:
    if rule.action == Action.DRAIN:
        return _free_drainage(domain, heat, contact)
    if rule.action == Action.ROOTS:
        return _root_uptake(domain, heat, exchanges, rule, contact)
    if heat is not None:
        if rule.action == Action.CONVECTION:
            return _convection(exchanges.drives, rule, contact, temperature_at(domain, contact.node))
        if rule.action == Action.ENERGY:
            return _energy_balance(exchanges.drives, rule, contact, temperature_at(domain, contact.node))
        if rule.action == Action.DRYING:
            return _drying(domain, heat, exchanges.drives, rule, contact)
    return _prescribed(domain, heat, exchanges.drives, rule, contact)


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
    _stop_where_uptake_begins(domain, contact.node, exchanges.stresses[rule.first_stress].low_demand_head)
    head = near(domain.nodes[contact.node].head)
    demand = dual(-contact.rooted_area * exchanges.drives[rule.drive].value)
    if heat is not None:
        head = ice.liquid_head(domain, heat, contact.node)
        demand *= ice.liquid_share(domain, heat, contact.node)
    uptake = demand * roots.stress(exchanges, rule, head)
    # Waterlogged roots take less as the head rises. With no storage, that slope would lead Newton astray.
    is_astray = domain.unknowns[WATER, contact.node].value >= 0 and slope(uptake, NEAR_WATER) > 0
    return dual(uptake.value) if is_astray else uptake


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
def _convection(drives: Records, rule: Records, contact: Records, temperature: Dual) -> Dual:
    """h (T_fluid - T)"""
    return coefficient(drives, rule, contact) * (contact.value + drives[rule.drive].value - temperature)


@inlined
def _energy_balance(drives: Records, rule: Records, contact: Records, temperature: Dual) -> Dual:
    """Absorbed radiation - ε σ T⁴ + h (T_air - T)"""
    square = (temperature + KELVIN) * (temperature + KELVIN)
    emitted = drives[rule.emission_drive].value * square * square
    sensible = drives[rule.coefficient_drive].value * (drives[rule.air_temperature_drive].value - temperature)
    return contact.weight * (drives[rule.drive].value - emitted + sensible)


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
