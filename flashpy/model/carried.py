"""The records of the carried fields: what each is, and what each material does to it."""

import math
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.constants import AVOGADRO
from flashpy.kernel import carried_records
from flashpy.kernel.carried_records import Carrier
from flashpy.kernel.lifetimes import Records
from flashpy.kernel.records import WATER, Action
from flashpy.model.carriages import add_carriages
from flashpy.model.hydraulics import porosities, residual_water
from flashpy.model.rule_set import RuleSet
from flashpy.spec.fields import AGE, CarriedGas, Dissolved, Field, Gas
from flashpy.spec.material import ConfinedAquifer, Hydraulics
from flashpy.spec.run import RunSpec
from flashpy.spec.solutes import Solute, Transport

LEAST_STEADY_DECAY = 1e-18  # 1/s; it gives ground that nothing reaches one steady state
TRACE = 1e-12  # of a solute's unit: below it an isotherm is straight


class CarriedLayout(NamedTuple):
    """The fields of `carried_records.Carried` that a run does not change."""

    fields: Records
    materials: Records
    yields: Floats
    carriages: Records
    densities: Floats
    order: Integers


def add_carried(rule_set: RuleSet, grounds: list[Hydraulics], freezes: bool) -> CarriedLayout:
    """Also ends their budgets with their own terms."""
    spec, first = rule_set.spec, rule_set.layout.unknowns
    carried = rule_set.fields[first:]
    fields = np.zeros(len(carried), carried_records.CARRIED_FIELD)
    materials = np.zeros((len(carried), len(grounds)), carried_records.CARRIED_MATERIAL)
    carriages, densities = add_carriages(rule_set)
    yields = np.array([_yield(parent, field) for field in carried for parent in carried])
    yields = yields.reshape(len(carried), len(carried))
    for row, (field, declared, own) in enumerate(zip(carried, fields, materials, strict=True)):
        _fill_ground(own, spec, grounds)
        declared["field"] = first + row
        if isinstance(field, CarriedGas):
            _fill_gas(declared, own, field, rule_set)
            continue
        if isinstance(field, Dissolved):
            _fill_solute(declared, own, field.solute, rule_set)
        else:
            _fill_age(declared, own, rule_set)
        if spec.duration is None:
            own["dissolved_decay"][own["dissolved_decay"] == 0] = LEAST_STEADY_DECAY
        declared["has_sides"] = side_capacities(own).any()
        if field is not AGE and not (freezes or "vapour" in spec.physics or declared["has_sides"]):
            _find_bounds(declared, own, carriages[row], yields[row].any(), rule_set)
    parents = {row: np.flatnonzero(own).tolist() for row, own in enumerate(yields)}
    order = TopologicalSorter(parents).static_order()
    return CarriedLayout(fields, materials, yields, carriages, densities, np.fromiter(order, np.int64))


def _transports(spec: RunSpec) -> list[Transport]:
    slots = (Transport(dispersivity=each.dispersivity, tortuosity=1.0) for each in spec.geometry.fractures)
    return [*(material.transport for material in spec.materials), *slots]


def _fill_ground(own: Records, spec: RunSpec, grounds: list[Hydraulics]) -> None:
    own["porosity"], own["residual_water"] = porosities(spec, grounds), list(map(residual_water, grounds))
    own["exponent"] = own["equilibrium_share"] = 1.0
    for record, ground, transport in zip(own, grounds, _transports(spec), strict=True):
        record["aquifer_depth"] = ground.thickness or 0.0 if isinstance(ground, ConfinedAquifer) else 0.0
        along, across = transport.dispersivity or 0.0, transport.transverse_dispersivity
        record["dispersivity"] = along
        record["transverse_dispersivity"] = along / 10 if across is None else across
        record["tortuosity"] = transport.tortuosity or 0.0
        record["exchange_rate"] = transport.exchange_rate or 0.0
        record["immobile_water"] = transport.immobile_water
        sites = transport.mobile_sites
        is_whole = sites is None or transport.immobile_water == 0
        record["mobile_sites"] = 1 - transport.immobile_water / record["porosity"] if is_whole else sites


def _own_term(rule_set: RuleSet, declared: Records, name: str) -> int:
    row = int(declared["field"])
    while name in rule_set.budgets[row]:  # a boundary has it
        name += " (in the ground)"
    return rule_set.new_term(row, name)


def _fill_gas(declared: Records, own: Records, gas: CarriedGas, rule_set: RuleSet) -> None:
    spec, consumption = rule_set.spec, _own_term(rule_set, declared, f"{gas.name} consumption")
    declared["decay_term"] = declared["ingrowth_term"] = declared["production_term"] = consumption
    declared["carrier"] = Carrier.AIR
    declared["displacement_term"] = _own_term(rule_set, declared, "air exchange")
    gases = [material.gas for material in spec.materials] + [Gas()] * len(spec.geometry.fractures)
    own["consumption"] = [getattr(each, f"{gas.name}_consumption") for each in gases]
    own["fixed_diffusivity"] = [getattr(each, f"{gas.name}_diffusion") or 0.0 for each in gases]
    follows_the_pores = own["fixed_diffusivity"] == 0
    own["air_diffusivity"] = gas.in_air * follows_the_pores
    own["liquid_diffusivity"] = gas.in_liquid * follows_the_pores
    own["solubility"], declared["has_ceiling"] = gas.solubility, True


def _fill_age(declared: Records, own: Records, rule_set: RuleSet) -> None:
    """Goode (1996): age is a solute of which all water makes one second each second."""
    ageing = _own_term(rule_set, declared, "ageing")
    declared["decay_term"] = declared["ingrowth_term"] = declared["production_term"] = ageing
    declared["carrier"], own["production"] = Carrier.WATER, 1.0


def _fill_solute(declared: Records, own: Records, solute: Solute, rule_set: RuleSet) -> None:
    for name in "decay", "ingrowth", "production":
        declared[f"{name}_term"] = _own_term(rule_set, declared, name)
    declared["carrier"], declared["decay"] = Carrier.LIQUID, _decay_constant(solute)
    own["liquid_diffusivity"], own["reference"] = solute.diffusion, solute.written.scale
    own["trace"] = TRACE * solute.written.scale
    for record, transport in zip(own, _transports(rule_set.spec), strict=True):
        given, density = transport.of(solute.name), transport.bulk_density or 1.0
        record["sorption"], record["exponent"] = density * given.distribution_coefficient, given.exponent
        record["inverse_capacity"] = 1 / (density * (given.capacity or math.inf))
        if given.sorption_rate is not None:
            record["sorption_rate"] = given.sorption_rate
            record["equilibrium_share"] = given.equilibrium_share or 0.0
        record["dissolved_decay"] = declared["decay"] + given.dissolved_decay
        record["sorbed_decay"] = declared["decay"] + given.sorbed_decay
        record["production"] = given.production
    declared["is_curved"] = (
        (own["sorption"] > 0) & ((own["exponent"] != 1) | (own["inverse_capacity"] > 0))
    ).any()


def side_capacities(own: Records) -> Floats:
    """By material and `Side`: what each holds for a unit of concentration, if its isotherm is straight."""
    slow, still = own["sorption"] * (1 - own["equilibrium_share"]), 1 - own["mobile_sites"]
    return np.column_stack(
        [slow * own["mobile_sites"], own["immobile_water"] + own["sorption"] * still, slow * still]
    )


def _find_bounds(
    declared: Records, own: Records, carriages: Records, has_parents: bool, rule_set: RuleSet
) -> None:
    """Water that crosses without its share of the solute can take a concentration past all that there was."""
    rules = [rule.record for rule in rule_set.ordered()]
    shares = carriages["share"][[rule["field"] == WATER for rule in rules]]
    is_fed = any(rule["field"] == declared["field"] and rule["action"] == Action.FLUX for rule in rules)
    is_left_behind = (shares < 1).any() or np.isfinite(carriages["most"]).any()
    declared["has_ceiling"] = not (has_parents or is_fed or own["production"].any() or is_left_behind)
    decays = own["dissolved_decay"].max() > LEAST_STEADY_DECAY or own["sorbed_decay"].any()
    declared["has_floor"] = not decays and (shares == 1).all()


def _decay_constant(solute: Solute) -> float:
    return math.log(2) / (solute.half_life or math.inf)


def _yield(parent: Field, daughter: Field) -> float:
    if not (isinstance(parent, Dissolved) and isinstance(daughter, Dissolved)):
        return 0.0
    links = (each for each in daughter.solute.parents if each.name == parent.solute.name)
    return sum((link.share * _moles(parent.solute) / _moles(daughter.solute) for link in links), 0.0)


def _moles(solute: Solute) -> float:
    """In one of what it is counted in. Masses that have no molar mass only meet each other."""
    if solute.base == "Bq":
        return 1 / (_decay_constant(solute) * AVOGADRO)
    return 1 / (solute.molar_mass or 1.0) if solute.base == "kg" else 1.0
