"""The records of the carried fields."""

import numpy as np

from flashpy.kernel import records
from flashpy.kernel.lifetimes import Records
from flashpy.model.hydraulics import porosities, residual_water
from flashpy.model.rule_set import RuleSet
from flashpy.spec.fields import CarriedGas, Gas
from flashpy.spec.material import Hydraulics


def add_carried(rule_set: RuleSet, grounds: list[Hydraulics]) -> tuple[Records, Records]:
    """Ends their budgets with their own terms, and returns the `fields` and `materials` of `Carried`."""
    spec = rule_set.spec
    rows = {row: field for row, field in enumerate(rule_set.fields) if isinstance(field, CarriedGas)}
    gases = [material.gas for material in spec.materials] + [Gas()] * len(spec.geometry.fractures)
    fields = np.zeros(len(rows), records.CARRIED_FIELD)
    materials = np.zeros((len(rows), len(gases)), records.CARRIED_MATERIAL)
    for (row, field), declared, own in zip(rows.items(), fields, materials, strict=True):
        declared["field"] = row
        declared["consumption_term"] = rule_set.new_term(row, f"{field.name} consumption")
        declared["displacement_term"] = rule_set.new_term(row, "air exchange")
        own["porosity"], own["residual_water"] = porosities(spec, grounds), list(map(residual_water, grounds))
        own["consumption"] = [getattr(gas, f"{field.name}_consumption") for gas in gases]
        own["fixed_diffusivity"] = [getattr(gas, f"{field.name}_diffusion") or 0.0 for gas in gases]
        follows_the_pores = own["fixed_diffusivity"] == 0
        own["air_diffusivity"] = field.in_air * follows_the_pores
        own["liquid_diffusivity"] = field.in_liquid * follows_the_pores
        own["solubility"] = field.solubility
    return fields, materials
