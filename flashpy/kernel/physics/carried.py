"""The one assembler of carried fields: (air + H liquid) ∂C/∂t = ∇·(D ∇C) - k C.

C is the concentration in the pore air. Water that fills a pore pushes its air out with all that it holds, and
the budget books that as displaced; keeping it would raise C above the atmosphere's. Nothing depends on a
carried field, so each is a linear problem, solved after the water and heat of a step. `row` says which.
"""

import math

from flashpy.constants import ROUND_OFF
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.physics import rows
from flashpy.kernel.records import Action, Heat, Records, System

TORTUOSITY_POWER = 10 / 3  # Millington and Quirk's
LEAST_LIQUID = 1e-3  # films that keep ice-filled soil from holding and passing nothing at all


@kernel
def evaluate(system: System, heat: Heat | None, row: int) -> None:
    """Capacity, consumption and diffusivity, from the water and ice of each part."""
    carried = system.carried
    for node in carried.nodes[row]:
        node.capacity = node.consumption = 0.0
    for index in range(len(system.domain.parts)):
        part, own = system.domain.parts[index], carried.parts[row, index]
        material, node = carried.materials[row, part.material], carried.nodes[row, part.node]
        total = min(max(part.water.value + material.residual_water, 0.0), material.porosity)
        ice = 0.0 if heat is None else heat.parts[index].ice
        air, liquid = material.porosity - total, max(total - ice, LEAST_LIQUID)
        own.diffusivity_root = math.sqrt(_diffusivity(material, air, liquid))
        own.capacity = part.volume * (air + material.solubility * liquid)
        node.capacity += own.capacity
        node.consumption += part.volume * material.consumption


@inlined
def _diffusivity(material: Records, air: float, liquid: float) -> float:
    """D = (Da air^(10/3) + H Dw liquid^(10/3)) / porosity², so ice passes nothing."""
    through_air = material.air_diffusivity * math.pow(air, TORTUOSITY_POWER)
    through_liquid = material.solubility * material.liquid_diffusivity * math.pow(liquid, TORTUOSITY_POWER)
    return material.fixed_diffusivity + (through_air + through_liquid) / material.porosity**2


@kernel
def start(system: System, row: int) -> float:
    """Sets the accepted concentrations and the boundaries' own. Returns the highest, which is the bound."""
    exchanges, field, nodes = system.exchanges, system.carried.fields[row].field, system.carried.nodes[row]
    holds, highest = system.domain.holds[field], 0.0
    for index in range(len(nodes)):
        nodes[index].value, holds[index].fixed = system.balances.history[field, index].accepted, False
        highest = max(highest, nodes[index].value)
    for rule in exchanges.rules:
        if rule.active and rule.field == field and rule.action == Action.FIXED:
            for index in range(rule.first, rule.end):
                contact = exchanges.contacts[index]
                if not holds[contact.node].fixed:
                    holds[contact.node].fixed, nodes[contact.node].term = True, rule.term
                    nodes[contact.node].value = contact.value + exchanges.drives[rule.drive].value
                    highest = max(highest, nodes[contact.node].value)
    return highest


@kernel
def assemble(system: System, row: int, weight: float) -> None:
    """The matrix and residuals at the present concentrations, with the rates of the nodes and terms."""
    system.scalar_matrix.values.fill(0.0)
    for term in system.exchanges.terms[system.carried.fields[row].field]:
        term.trial_rate = 0.0
    _add_storage(system, row, weight)
    _add_diffusion(system, row, weight)
    _hold_fixed_nodes(system, row, weight)


@inlined
def _add_storage(system: System, row: int, weight: float) -> None:
    declared, matrix = system.carried.fields[row], system.scalar_matrix
    terms, storing = system.exchanges.terms[declared.field], system.control.clock[0].storing
    displaced = 0.0
    for index in range(len(system.domain.nodes)):
        node, account = system.carried.nodes[row, index], system.balances.accounts[declared.field, index]
        before = system.balances.history[declared.field, index].accepted
        account.trial_change = node.capacity * (node.value - before)
        account.trial_rate = storing * (account.trial_change - account.carried) / weight
        matrix.right_side[index] = weight * (account.trial_rate + node.consumption * node.value)
        matrix.values[matrix.diagonal[index]] = storing * node.capacity + weight * node.consumption
        terms[declared.consumption_term].trial_rate -= node.consumption * node.value
        displaced += (node.capacity - node.accepted_capacity) * before
    term = terms[declared.displacement_term]
    term.trial_rate = storing * (displaced - term.carried) / weight


@inlined
def _add_diffusion(system: System, row: int, weight: float) -> None:
    """The geometric mean of the diffusivities lets nothing into pores that are full."""
    domain, matrix = system.domain, system.scalar_matrix
    nodes, parts = system.carried.nodes[row], system.carried.parts[row]
    for index in range(len(domain.edges)):
        edge = domain.edges[index]
        near, far = nodes[edge.near_node], nodes[edge.far_node]
        conductance = domain.plain_conductances[index] * parts[edge.near_part].diffusivity_root
        conductance *= parts[edge.far_part].diffusivity_root
        if conductance < 0 and (near.guarded or far.guarded):
            conductance = 0.0
        domain.flows[system.carried.fields[row].field, index] = flow = conductance * (near.value - far.value)
        matrix.right_side[edge.near_node] += weight * flow
        matrix.right_side[edge.far_node] -= weight * flow
        matrix.values[matrix.diagonal[edge.near_node]] += weight * conductance
        matrix.values[matrix.diagonal[edge.far_node]] += weight * conductance
        matrix.values[edge.forward] -= weight * conductance
        matrix.values[edge.backward] -= weight * conductance


@inlined
def _hold_fixed_nodes(system: System, row: int, weight: float) -> None:
    """Their boundaries bring whatever closes their balances."""
    field, matrix, nodes = system.carried.fields[row].field, system.scalar_matrix, system.carried.nodes[row]
    ledger = system.balances.ledgers[field]
    ledger.noise = 0.0
    for index in range(len(nodes)):
        ledger.noise += ROUND_OFF * abs(rows.own_slope(matrix, 0, index)) * nodes[index].value
        if system.domain.holds[field, index].fixed:
            system.exchanges.terms[field, nodes[index].term].trial_rate += matrix.right_side[index] / weight
            matrix.right_side[index] = 0.0
            rows.make_identity(matrix, 0, index)


@kernel
def add_kept_to_sections(system: System, row: int) -> None:
    """What the ground between a section and the middles of its edges stores and consumes."""
    carried, balances, field = system.carried, system.balances, system.carried.fields[row].field
    for cut in balances.cuts.parts:
        part = system.domain.parts[cut.index]
        node, term = carried.nodes[row, part.node], balances.ledgers[field].budget_terms + cut.section
        share = carried.parts[row, cut.index].capacity / node.capacity
        stored = share * balances.accounts[field, part.node].trial_rate
        consumed = part.volume * carried.materials[row, part.material].consumption * node.value
        system.exchanges.terms[field, term].trial_rate += cut.other_share * (stored + consumed)
