"""The one assembler of carried fields: ∂(what is held)/∂t = ∇·(D ∇c - q c) - decay + gains.

Nothing depends on a carried field, so each is solved after the water and heat of a step, and after its
parents. A node's `inflow` is the right side of that. A gas has no q. `row` counts among the carried fields.
"""

import math

from flashpy.constants import ROUND_OFF
from flashpy.kernel.carried_records import Carrier
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.physics import advection, carried_boundaries, dispersion, rows, stores
from flashpy.kernel.records import WATER, Records, System


@kernel
def prepare(system: System, row: int, over: float) -> None:
    """All that the concentrations do not change. See `advection.passed` for `over`."""
    carried, domain, declared = system.carried, system.domain, system.carried.fields[row]
    stores.evaluate(system, row)
    _add_ingrowth(system, row)
    carried.search[0].is_upwinded = False
    for index in range(len(domain.edges)):
        edge, own = domain.edges[index], carried.edges[index]
        # The geometric mean lets nothing into pores that are full, or empty.
        diffusivity = (
            carried.parts[row, edge.near_part].diffusivity_root
            * carried.parts[row, edge.far_part].diffusivity_root
        )
        own.conductance, own.flow, own.upwinding = domain.plain_conductances[index] * diffusivity, 0.0, 0.0
        if declared.carrier != Carrier.AIR and len(domain.mixing):
            material = carried.materials[row, domain.parts[edge.near_part].material]
            own.flow = advection.passed(system.balances.transfers.edges[index], over)
            own.conductance += dispersion.conductance(
                domain, index, own.flow, material.dispersivity, material.transverse_dispersivity
            )
            if declared.carrier == Carrier.WATER:
                own.flow += domain.flows[WATER, index] - carried.liquid_flows[index]
            own.upwinding = max(0.5 * abs(own.flow) - max(own.conductance, 0.0), 0.0)
            carried.search[0].is_upwinded |= own.upwinding > 0


@inlined
def _add_ingrowth(system: System, row: int) -> None:
    """What a parent loses in immobile water stays there. All else goes to the mobile water."""
    carried = system.carried
    for node in carried.nodes[row]:
        node.ingrowth = 0.0
    for part in carried.parts[row]:
        part.immobile_ingrowth = 0.0
    for parent in range(len(carried.fields)):
        factor = carried.yields[row, parent]
        for index in range(len(system.domain.nodes) * (factor > 0)):
            carried.nodes[row, index].ingrowth += factor * carried.nodes[parent, index].booked_decay
        for index in range(len(carried.pores) * (factor > 0) * carried.fields[parent].has_sides):
            carried.parts[row, index].immobile_ingrowth += (
                factor * carried.parts[parent, index].immobile_decay
            )


@kernel
def assemble(system: System, row: int, weight: float, over: float) -> None:
    """The matrix, and the residuals as rates, at the present concentrations; and the rates of the terms.

    `weight` is infinite in a steady state.
    """
    declared, matrix = system.carried.fields[row], system.scalar_matrix
    nodes, terms = system.carried.nodes[row], system.exchanges.terms[declared.field]
    matrix.values.fill(0.0)
    for term in terms:
        term.trial_rate = 0.0
    for index in range(len(nodes)):
        node = nodes[index]
        stores.hold(system, row, index, weight)
        node.inflow, node.booked_decay = node.ingrowth + node.production - node.decay, node.decay
        matrix.values[matrix.diagonal[index]] = node.capacity / weight + node.decay_slope
        terms[declared.decay_term].trial_rate -= node.decay
        terms[declared.ingrowth_term].trial_rate += node.ingrowth
        terms[declared.production_term].trial_rate += node.production
    carried_boundaries.apply(system, row, over)
    if system.carried.search[0].is_limiting:
        advection.survey(system, row)
    _add_transport(system, row)
    _close_rows(system, row, weight)


@inlined
def _add_transport(system: System, row: int) -> None:
    """Central, with as much upwinding as keeps the matrix monotone. The limited flux takes that back."""
    domain, matrix, nodes = system.domain, system.scalar_matrix, system.carried.nodes[row]
    for index in range(len(domain.edges)):
        edge, own = domain.edges[index], system.carried.edges[index]
        near, far = nodes[edge.near_node], nodes[edge.far_node]
        by_near = own.conductance + own.upwinding + 0.5 * own.flow
        by_far = own.conductance + own.upwinding - 0.5 * own.flow
        flow = by_near * near.value - by_far * far.value
        if own.upwinding > 0:
            if system.carried.search[0].is_limiting:
                own.sharpening = advection.sharpening(system, row, index)
            flow += own.sharpening
        domain.flows[system.carried.fields[row].field, index] = flow
        near.inflow -= flow
        far.inflow += flow
        matrix.values[matrix.diagonal[edge.near_node]] += by_near
        matrix.values[matrix.diagonal[edge.far_node]] += by_far
        matrix.values[edge.forward] -= by_far
        matrix.values[edge.backward] -= by_near


@inlined
def _close_rows(system: System, row: int, weight: float) -> None:
    """The boundary of a fixed node brings whatever closes its balance."""
    field, matrix, nodes = system.carried.fields[row].field, system.scalar_matrix, system.carried.nodes[row]
    ledger, noise = system.balances.ledgers[field], 0.0
    for index in range(len(nodes)):
        node = nodes[index]
        noise += abs(rows.own_slope(matrix, 0, index) * node.value)
        matrix.right_side[index] = (node.amount - node.base) / weight - node.inflow
        if system.domain.holds[field, index].fixed:
            system.exchanges.terms[field, node.term].trial_rate += matrix.right_side[index]
            system.carried.brought[node.contact] = matrix.right_side[index]
            node.inflow += matrix.right_side[index]
            matrix.right_side[index] = 0.0
            rows.make_identity(matrix, 0, index)
    ledger.noise = ROUND_OFF * noise * (weight if math.isfinite(weight) else 1.0)


@kernel
def add_kept_to_sections(system: System, row: int) -> None:
    """What the ground between a section and the middles of its edges stores, loses and is brought."""
    carried, balances, field = system.carried, system.balances, system.carried.fields[row].field
    terms, first = system.exchanges.terms[field], balances.ledgers[field].budget_terms
    for cut in balances.cuts.parts:
        node, own = carried.nodes[row, system.domain.parts[cut.index].node], carried.parts[row, cut.index]
        gain = (
            balances.accounts[field, system.domain.parts[cut.index].node].trial_rate
            - node.ingrowth
            - node.production
        )
        terms[first + cut.section].trial_rate += share(system, cut, field) * (
            own.capacity / node.capacity * gain + own.decay
        )
    for cut in balances.cuts.contacts:
        terms[first + cut.section].trial_rate += share(system, cut, field) * carried.brought[cut.index]


@inlined
def share(system: System, cut: Records, field: int) -> float:
    return cut.water_share if system.balances.ledgers[field].flows_with_water else cut.other_share
