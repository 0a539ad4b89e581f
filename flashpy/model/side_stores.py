"""Kinetic sites and immobile water between runs. A stored state has their amounts per volume at each node."""

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.carried_records import Side
from flashpy.model.carried import CarriedLayout, side_capacities
from flashpy.model.rule_set import RuleSet
from flashpy.spec.fields import Field


def side_names(field: Field) -> list[str]:
    return [f"{side.name.lower().replace('_', '-')} {field.quantity}" for side in Side]


def initial_sides(rule_set: RuleSet, carried: CarriedLayout) -> Floats:
    """As `Carried.sides` has them. NaN starts in equilibrium."""
    layout, stored = rule_set.layout, rule_set.stored_fields
    amounts = np.zeros(
        (len(carried.fields), len(layout.parts) * carried.fields["has_sides"].any(), len(Side))
    )
    for row in np.flatnonzero(carried.fields["has_sides"]):
        field, amounts[row] = rule_set.fields[layout.unknowns + row], np.nan
        capacities = side_capacities(carried.materials[row])[layout.parts["material"]]
        for side, name in enumerate(side_names(field)):
            if name in stored and not rule_set.spec.initial.gives(field.quantity):
                mean = layout.at_nodes(capacities[:, side])[layout.part_node]
                amounts[row, :, side] = (
                    stored[name][layout.part_node] * capacities[:, side] / np.maximum(mean, 1e-300)
                )
        if rule_set.stored and rule_set.stored.new.any():
            amounts[row, np.isin(layout.part_node, rule_set.mesh.cells[rule_set.stored.new])] = np.nan
    return amounts.reshape(len(amounts), amounts.shape[1] * len(Side))
