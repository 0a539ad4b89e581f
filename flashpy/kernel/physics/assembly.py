"""The residual and Jacobian of the water and heat balances, on any mesh.

For each node and field, residual = (stored - base) - weight × net inflow.
"""

import math

from flashpy.kernel.decorators import inlined, kernel, unsigned
from flashpy.kernel.dual import dual, near
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics import boundaries, dispersion, rows, vapour, water
from flashpy.kernel.physics import heat as thermal
from flashpy.kernel.records import HEAT, WATER, Attention, Domain, Matrix, System

ABSOLUTE_ZERO = -273.0


@inlined
def evaluate(domain: Domain, heat: Heat | None, node: int) -> None:
    """Everything that depends on one node's unknowns alone."""
    water.evaluate(domain, node)
    if heat is not None:
        thermal.evaluate(domain, heat, node)


@kernel
def assemble(system: System, heat: Heat | None) -> None:
    domain, matrix, clock = system.domain, system.matrix, system.control.clock[0]
    if not system.control.search[0].is_focused:
        matrix.values.fill(0.0)
    else:
        for node in range(unsigned(len(domain.nodes))):
            if not rows.rests(domain, node):
                rows.clear(matrix, node)
    for field in range(matrix.unknowns):
        for term in system.exchanges.terms[field]:
            term.trial_rate = 0.0
    _add_storage(domain, heat, matrix, clock.storing)
    if clock.wetting > 0:
        water.wet(domain, clock.wetting)
    flowing = system.balances.ledgers[WATER].solved
    if heat is not None:  # noqa: SIM102 - numba drops the branch only if this test stands alone
        if heat.fluid[0].disperses:  # by velocities, which need the flows first
            _add_flows(domain, heat, matrix, 0.0, flowing, clock.plain)
            dispersion.find_velocities(domain, heat.liquid_flows)
    _add_flows(domain, heat, matrix, clock.weight, flowing, clock.plain)
    boundaries.apply(system, heat)
    for field in range(matrix.unknowns):
        if not system.balances.ledgers[field].solved:
            for node in range(len(domain.nodes)):
                rows.pin(domain, matrix, field, node)


@kernel
def evaluate_all(system: System, heat: Heat | None) -> None:
    """Brings nodal values and edge flows up to date, leaving boundaries as they are."""
    for node in range(unsigned(len(system.domain.nodes))):
        evaluate(system.domain, heat, node)
    flowing, plain = system.balances.ledgers[WATER].solved, system.control.clock[0].plain
    _add_flows(system.domain, heat, system.matrix, 0.0, flowing, plain)


@kernel
def _add_storage(domain: Domain, heat: Heat | None, matrix: Matrix, storing: float) -> None:
    for node in range(unsigned(len(domain.nodes))):
        if rows.rests(domain, node):
            continue
        _start_row(domain, WATER, node, domain.curves[domain.nodes[node].curve].driest)
        if heat is not None:
            _start_row(domain, HEAT, node, ABSOLUTE_ZERO)
        if domain.attention[node] == Attention.MOVING:
            evaluate(domain, heat, node)
        for field in range(matrix.unknowns):
            unknown = domain.unknowns[field, node]
            rows.add_to_node(domain, matrix, field, node, storing * (near(unknown.stored) - unknown.base))


@inlined
def _start_row(domain: Domain, field: int, node: int, lowest: float) -> None:
    unknown = domain.unknowns[field, node]
    unknown.residual, unknown.lower, unknown.upper = 0.0, lowest, math.inf
    domain.holds[field, node].pinned = False


@kernel
def _add_flows(
    domain: Domain, heat: Heat | None, matrix: Matrix, weight: float, flowing: bool, plain: bool
) -> None:
    for index in range(unsigned(len(domain.edges))):
        edge = domain.edges[index]
        if rows.rests(domain, edge.near_node) and rows.rests(domain, edge.far_node):
            continue
        moved = water.flow(domain, edge, plain) if flowing else dual(0.0)
        if heat is not None:
            conductance = domain.plain_conductances[index]
            liquid = thermal.liquid_flow(domain, heat, edge, moved) if flowing else moved
            gas = vapour.flow(domain, heat, edge, conductance) if heat.fluid[0].vapour else dual(0.0)
            energy = thermal.flow(domain, heat, index, liquid, gas)
            domain.flows[HEAT, index], heat.liquid_flows[index] = energy.value, liquid.value
            rows.add_transfer(domain, matrix, HEAT, edge, weight * energy)
            moved = liquid + gas
        domain.flows[WATER, index] = moved.value
        if flowing:
            rows.add_transfer(domain, matrix, WATER, edge, weight * moved)
