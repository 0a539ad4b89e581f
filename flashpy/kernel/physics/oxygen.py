"""Oxygen: (air + H liquid) ∂C/∂t = ∇·(D ∇C) - k C, with C the concentration in the pore air.

Water that fills a pore pushes its air out, oxygen and all, and the budget books that as air exchange.
Keeping that oxygen would raise C above the atmosphere's. Nothing depends on oxygen, so it is a linear
problem solved after the water and heat of each step.
"""

import math

from flashpy.constants import ROUND_OFF
from flashpy.kernel.decorators import kernel
from flashpy.kernel.records import NONE, OXYGEN, RIGHT_SIDE, Action, Heat, System

AIR_DIFFUSIVITY, WATER_DIFFUSIVITY = 1.8e-5, 2.5e-9  # m2/s
SOLUBILITY = 0.03  # concentration in water over that in air
TORTUOSITY_POWER = 10 / 3  # Millington and Quirk's
LEAST_LIQUID = 1e-3  # films that keep ice-filled soil from holding and passing nothing at all


@kernel
def evaluate(system: System, heat: Heat) -> None:
    """Capacity, consumption, and D = (Da air^(10/3) + H Dw liquid^(10/3)) / porosity². Ice passes none."""
    domain = system.domain
    for index in range(len(domain.nodes)):
        node, oxygen = domain.nodes[index], heat.oxygen[index]
        oxygen.capacity = oxygen.consumption = 0.0
        for part_index in range(node.first_part, node.end_part):
            part, thermal = domain.parts[part_index], heat.parts[part_index]
            material = heat.materials[part.material]
            total = min(max(part.water.value + material.residual_water, 0.0), material.porosity)
            air, liquid = material.porosity - total, max(total - thermal.ice, LEAST_LIQUID)
            diffusivity = material.oxygen_diffusion
            if diffusivity == 0:
                through_air = AIR_DIFFUSIVITY * math.pow(air, TORTUOSITY_POWER)
                through_water = SOLUBILITY * WATER_DIFFUSIVITY * math.pow(liquid, TORTUOSITY_POWER)
                diffusivity = (through_air + through_water) / (material.porosity * material.porosity)
            thermal.oxygen_root = math.sqrt(diffusivity)
            thermal.oxygen_capacity = part.volume * (air + SOLUBILITY * liquid)
            oxygen.capacity += thermal.oxygen_capacity
            oxygen.consumption += part.volume * material.oxygen_consumption


@kernel
def start(system: System, heat: Heat) -> float:
    """Sets the accepted concentrations and the boundaries' own. Returns the highest, which is the bound."""
    nodes, exchanges = system.domain.nodes, system.exchanges
    for index in range(len(nodes)):
        heat.oxygen[index].value = system.balances.history[OXYGEN, index].accepted
        heat.oxygen[index].term = NONE
    for rule in exchanges.rules:
        if rule.active and rule.field == OXYGEN and rule.action == Action.FIXED:
            for index in range(rule.first, rule.end):
                contact = exchanges.contacts[index]
                oxygen = heat.oxygen[contact.node]
                if oxygen.term == NONE:
                    oxygen.term, oxygen.value = (
                        rule.term,
                        contact.value + exchanges.drives[rule.drive].value,
                    )
                    nodes[contact.node].fixed |= 1 << OXYGEN
    highest = 0.0
    for index in range(len(nodes)):
        highest = max(highest, heat.oxygen[index].value, system.balances.history[OXYGEN, index].accepted)
    return highest


@kernel
def assemble(system: System, heat: Heat, weight: float) -> None:
    """The matrix and residuals at the present concentrations, with the rates of the nodes and terms."""
    domain, matrix, storing = system.domain, heat.scalar_matrix, system.control.clock[0].storing
    values, residuals = matrix.values, matrix.vectors[RIGHT_SIDE]
    accounts, terms = system.balances.accounts[OXYGEN], system.exchanges.terms[OXYGEN]
    # The budget ends with consumption and air exchange.
    ledger = system.balances.ledgers[OXYGEN]
    consumed, exchanged = terms[ledger.budget_terms - 2], terms[ledger.budget_terms - 1]
    values.fill(0.0)
    for term in terms:
        term.trial_rate = 0.0
    displaced = 0.0
    for node in range(len(accounts)):
        oxygen, account = heat.oxygen[node], accounts[node]
        before = system.balances.history[OXYGEN, node].accepted
        account.trial_change = oxygen.capacity * (oxygen.value - before)
        account.trial_rate = storing * (account.trial_change - account.carried) / weight
        residuals[node] = weight * (account.trial_rate + oxygen.consumption * oxygen.value)
        values[matrix.diagonal[node]] = storing * oxygen.capacity + weight * oxygen.consumption
        consumed.trial_rate -= oxygen.consumption * oxygen.value
        displaced += (oxygen.capacity - oxygen.accepted_capacity) * before
    exchanged.trial_rate = storing * (displaced - exchanged.carried) / weight

    for index in range(len(domain.edges)):
        edge = domain.edges[index]
        near, far = heat.oxygen[edge.near_node], heat.oxygen[edge.far_node]
        conductance = heat.conductances[index] * heat.parts[edge.near_part].oxygen_root
        conductance *= heat.parts[edge.far_part].oxygen_root
        if conductance < 0 and (near.guarded or far.guarded):
            conductance = 0.0
        domain.flows[OXYGEN, index] = flow = conductance * (near.value - far.value)
        residuals[edge.near_node] += weight * flow
        residuals[edge.far_node] -= weight * flow
        values[matrix.diagonal[edge.near_node]] += weight * conductance
        values[matrix.diagonal[edge.far_node]] += weight * conductance
        values[edge.forward] -= weight * conductance
        values[edge.backward] -= weight * conductance

    ledger.noise = 0.0
    for node in range(len(accounts)):
        ledger.noise += ROUND_OFF * abs(values[matrix.diagonal[node]]) * heat.oxygen[node].value
        if heat.oxygen[node].term != NONE:
            terms[heat.oxygen[node].term].trial_rate += residuals[node] / weight
            residuals[node] = 0.0
            for entry in range(matrix.starts[node], matrix.starts[node + 1]):
                values[entry] = entry == matrix.diagonal[node]


@kernel
def add_kept_to_sections(system: System, heat: Heat) -> None:
    """What the ground between a section and the middles of its edges stores and consumes."""
    domain, terms = system.domain, system.exchanges.terms[OXYGEN]
    for cut in system.balances.cuts.parts:
        part = domain.parts[cut.index]
        oxygen, account = heat.oxygen[part.node], system.balances.accounts[OXYGEN, part.node]
        stored = account.trial_rate * heat.parts[cut.index].oxygen_capacity / oxygen.capacity
        consumed = part.volume * heat.materials[part.material].oxygen_consumption * oxygen.value
        terms[system.balances.ledgers[OXYGEN].budget_terms + cut.section].trial_rate += cut.share * (
            stored + consumed
        )
