"""Advances the carried fields through a step whose water and heat have converged."""

import math

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.physics import carried
from flashpy.kernel.records import Heat, System
from flashpy.kernel.solver import linear, scheme
from flashpy.kernel.solver.tuning import TUNING


@kernel
def solve(system: System, heat: Heat | None, row: int, step: scheme.Step) -> None:
    """A second-order step or a negative conductance can overshoot, so each is given up where it does."""
    field, weight = system.carried.fields[row].field, step.weight
    carried.evaluate(system, heat, row)
    for node in system.carried.nodes[row]:
        node.guarded = False
    for attempt in range(TUNING.bounding_attempts):
        highest = carried.start(system, row)
        carried.assemble(system, row, weight)
        if not step.uses_history:
            for index in range(len(system.domain.nodes)):
                system.balances.accounts[field, index].rate = -system.scalar_matrix.right_side[index] / weight
        linear.solve(system.scalar_matrix, system.control, TUNING.exact, True)
        if _update_within(system, row, highest, attempt == TUNING.bounding_attempts - 2):
            break
        weight = step.size
        scheme.forget_history(system, field)
    carried.assemble(system, row, weight)
    carried.add_kept_to_sections(system, row)
    scheme.close_terms(system, field, weight)


@inlined
def _update_within(system: System, row: int, highest: float, guards_all: bool) -> bool:
    """Returns whether every value stayed between 0 and `highest`, and guards those that did not."""
    bounded = True
    for index in range(len(system.domain.nodes)):
        node = system.carried.nodes[row, index]
        value = node.value - system.scalar_matrix.solution[index]
        node.value = min(max(value, 0.0), highest) if math.isfinite(value) else value
        outside = abs(value - node.value) > TUNING.overshoot * highest
        bounded &= not outside
        node.guarded |= outside or guards_all
    return bounded


@kernel
def accept(system: System, row: int) -> None:
    field = system.carried.fields[row].field
    for index in range(len(system.domain.nodes)):
        node = system.carried.nodes[row, index]
        node.accepted_capacity = node.capacity
        system.balances.history[field, index].accepted = node.value
        system.balances.accounts[field, index].amount = node.capacity * node.value
