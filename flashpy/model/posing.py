"""Refuses steady problems that have no answer, or no single one."""

import numpy as np

from flashpy import wording
from flashpy.errors import Fault, refusal
from flashpy.model.layout import HEAT, NONE, OXYGEN, WATER, Action, Ground
from flashpy.model.plan import Phase, Plan

BALANCED = 1e-9  # of the flows


def check_steady(plan: Plan) -> bool:
    """Returns whether the boundaries alone settle the answer, so that the initial state is only a guess."""
    physics = plan.spec.physics
    if "oxygen" in physics and not _phases(plan, OXYGEN, Action.FIXED):
        raise refusal(
            "a steady run with oxygen needs a boundary with a fixed OXYGEN concentration.", plan.spec.origin
        )
    water_anchored = "water" not in physics or _check_water(plan)
    return ("heat" not in physics or _check_heat(plan)) and water_anchored


def _phases(plan: Plan, field: int, *actions: Action) -> list[Phase]:
    return [
        phase for phase in plan.phases if phase.record["field"] == field and phase.record["action"] in actions
    ]


def _prescribed(plan: Plan, field: int) -> tuple[float, float]:
    """The net prescribed inflow, and the least that counts as any."""
    rates = [
        phase.contacts["weight"].sum() * plan.drives[phase.record["drive"]].series.values[0]
        for phase in _phases(plan, field, Action.FLUX)
    ]
    return float(np.sum(rates)), BALANCED * float(np.abs(rates).sum())


def _check_water(plan: Plan) -> bool:
    if _phases(plan, WATER, Action.FIXED):
        return True
    spec, fabric = plan.spec, plan.fabric
    net, slack = _prescribed(plan, WATER)
    drains = _phases(plan, WATER, Action.DRAIN)
    capacity = sum(
        drain.contacts["weight"]
        @ fabric.curves["full_conductivity"][fabric.parts["curve"][drain.contacts["part"]]]
        for drain in drains
    )
    overflows = bool(_phases(plan, WATER, Action.CEILING))
    drains_less_when_dry = (fabric.curves["ground"] == Ground.SOIL).any()
    if net > slack and (overflows or (net < capacity and drains_less_when_dry)):
        return True
    spare = net + _most_cut_back(plan)
    if (net <= slack < spare and drains_less_when_dry) if drains else (net < -slack <= spare):
        return True
    cure = "Fix a head on some boundary, balance the flows, or SOLVE FOR a time."
    if drains:
        raise refusal(
            f"there is no steady state: no boundary fixes a head, "
            f"the net inflow is {wording.water_rate(spec, net)}, "
            f"and free drainage carries between 0 and {wording.water_rate(spec, capacity)}. {cure}",
            spec.origin,
        )
    if abs(net) > slack:
        raise refusal(
            "there is no steady state: no boundary fixes a head and the flows do not balance "
            f"(net inflow {wording.water_rate(spec, net)}). {cure}",
            spec.origin,
        )
    stores = (fabric.curves["ground"] == Ground.SOIL) | (fabric.curves["storage"] > 0)
    if not spec.initial.has_water or not stores.any():
        raise refusal(
            "the steady state is not unique: no boundary fixes a head, so any amount of water could stay. "
            "Fix a head on some boundary, or give an INITIAL state and a material that stores water.",
            spec.origin,
        )
    plan.warnings.append(
        Fault("no boundary fixes a head, so the steady state keeps the initial water.", spec.origin)
    )
    return False


def _most_cut_back(plan: Plan) -> float:
    """The outflow that gives way when the ground reaches its driest head."""
    total = 0.0
    for floor in _phases(plan, WATER, Action.FLOOR):
        assert floor.partner is not None
        rate = plan.drives[floor.partner.record["drive"]].series.values[0]
        total -= np.minimum(rate * floor.partner.contacts["weight"][floor.contacts["partner"]], 0).sum()
    return total


def _check_heat(plan: Plan) -> bool:
    carried_in = any(phase.record["temperature_drive"] != NONE for phase in plan.phases)
    if carried_in or _phases(plan, HEAT, Action.FIXED, Action.CONVECTION):
        return True
    net, slack = _prescribed(plan, HEAT)
    if abs(net) > slack or plan.spec.initial.temperature is None:
        problem = "the heat flows do not balance" if abs(net) > slack else "any temperature would do"
        raise refusal(
            f"there is no single steady state: no boundary fixes a temperature and {problem}. "
            "Give some boundary a TEMPERATURE or CONVECTION, or SOLVE FOR a time.",
            plan.spec.origin,
        )
    return False
