"""Advances oxygen through a step whose water and heat have converged."""

import math

from flashpy.kernel.decorators import kernel
from flashpy.kernel.physics import oxygen
from flashpy.kernel.records import OXYGEN, RIGHT_SIDE, SOLUTION, Heat, System
from flashpy.kernel.solver import linear, scheme

OVERSHOOT = 1e-8  # of the bound: no more than the linear solve leaves


@kernel
def solve(system: System, heat: Heat, step: scheme.Step) -> None:
    """A second-order step or a negative conductance can overshoot, so each is given up where it does."""
    accounts, vectors = system.balances.accounts[OXYGEN], heat.scalar_matrix.vectors
    weight = step.weight
    oxygen.evaluate(system, heat)
    for node in heat.oxygen:
        node.guarded = False
    for attempt in range(5):
        highest = oxygen.start(system, heat)
        oxygen.assemble(system, heat, weight)
        if step.ratio == 0:
            for index in range(len(accounts)):
                accounts[index].rate = -vectors[RIGHT_SIDE, index] / weight
        linear.solve(heat.scalar_matrix, system.control, linear.EXACT, True)
        bounded = True
        for index in range(len(accounts)):
            node = heat.oxygen[index]
            value = node.value - vectors[SOLUTION, index]
            node.value = min(max(value, 0.0), highest) if math.isfinite(value) else value
            outside = abs(value - node.value) > OVERSHOOT * highest
            bounded &= not outside
            node.guarded |= outside or attempt == 3
        if bounded:
            break
        weight = step.size
        for account in accounts:
            account.carried = 0.0
        for term in system.exchanges.terms[OXYGEN]:
            term.carried = 0.0
    oxygen.assemble(system, heat, weight)
    oxygen.add_kept_to_sections(system, heat)
    scheme.close_terms(system, OXYGEN, weight)


@kernel
def accept(system: System, heat: Heat) -> None:
    for index in range(len(heat.oxygen)):
        node = heat.oxygen[index]
        node.accepted_capacity = node.capacity
        system.balances.history[OXYGEN, index].accepted = node.value
        system.balances.accounts[OXYGEN, index].amount = node.capacity * node.value
