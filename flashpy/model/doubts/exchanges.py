"""Conditions that are near substitutes for the ones that are wanted."""

from collections.abc import Iterator

import numpy as np

from flashpy import wording
from flashpy.arrays import Floats
from flashpy.errors import Fault
from flashpy.mesh.elements import girth, upward
from flashpy.mesh.ground import ground_areas
from flashpy.model.layout import HEAT, WATER, Action, Ground
from flashpy.model.plan import Phase, Plan, Window
from flashpy.spec.conditions import Boundary, Kind, Source
from flashpy.spec.values import Profile

NOTABLE_HEAD = 0.05  # m
NOTABLE_CONTRAST = 2.0  # in conductivity
_OPPOSITES = {Kind.INFLOW: Kind.OUTFLOW, Kind.TOTAL_INFLOW: Kind.TOTAL_OUTFLOW}
_OPPOSITES |= {outward: inward for inward, outward in _OPPOSITES.items()}


def _phases(plan: Plan, *kinds: Kind) -> Iterator[Phase]:
    """The flow or fixed value of each condition of these kinds."""
    for phase in plan.phases:
        if phase.window.condition.kind in kinds and phase.record["action"] in (Action.FLUX, Action.FIXED):
            yield phase


def _values(plan: Plan, phase: Phase) -> Floats:
    """The corners of its series while it holds."""
    series, window = plan.drives[phase.record["drive"]].series, phase.window
    end = min(window.until, plan.spec.duration or 0.0)
    return series.at(
        np.clip(np.append(series.times, [window.start, end]), window.start, max(end, window.start))
    )


def _heads_above_the_water(plan: Plan) -> Iterator[Fault]:
    spec, elevation = plan.spec, plan.mesh.elevation
    for phase in _phases(plan, Kind.TOTAL_HEAD) if upward(spec.axes) else ():
        window, node, levels = phase.window, phase.contacts["node"], _values(plan, phase)
        is_base = -window.patch.horizontal_weight.sum() > 0.5 * window.patch.weight.sum()
        suction = -(phase.contacts["value"] + levels.min()) * (plan.fabric.ground_at(node) == Ground.SOIL)
        if is_base or suction.max() <= NOTABLE_HEAD or _continues_the_start(plan, phase):
            continue
        level = float((phase.contacts["value"] + elevation[node])[suction.argmax()] + levels.min())
        low, axis = elevation[node].min(), spec.axes[-1]
        cure = "For water that stands on the boundary, write PRESSURE HEAD and its depth"
        if low < level:
            ends = (wording.number(spec, each) for each in sorted(upward(spec.axes) * np.array([low, level])))
            cure = f"Limit it to WHERE {axis} FROM {' TO '.join(ends)}, and put a SEEPAGE FACE above that"
        yield Fault(
            f"{window.exchange.name} reaches above its TOTAL HEAD of {wording.length(spec, level)}, and "
            f"there it draws water out with a suction of up to {wording.length(spec, suction.max())}, as "
            f"open air does not. That gives too much outflow and too little pore pressure. {cure}.",
            window.condition.origin,
        )


def _continues_the_start(plan: Plan, phase: Phase) -> bool:
    """A side that holds the initial water table stands for more of the same ground, not for open water."""
    initial, window = plan.spec.initial, phase.window
    is_side = not window.patch.horizontal_weight.any()
    return is_side and window.condition.value in (initial.water_table, initial.total_head)


def _pressure_on_a_wall(plan: Plan) -> Iterator[Fault]:
    for phase in _phases(plan, Kind.PRESSURE_HEAD):
        window, head = phase.window, phase.window.condition.value
        height = np.ptp(plan.mesh.elevation[phase.contacts["node"]])
        if isinstance(head, float) and height > max(NOTABLE_HEAD, 0.1 * head) and head > 0:
            low = plan.mesh.elevation[phase.contacts["node"]].min()
            if abs(window.patch.horizontal_weight.sum()) < 0.95 * window.patch.weight.sum() or head > 0.5:
                yield Fault(
                    f"{window.exchange.name} has one PRESSURE HEAD over a height of "
                    f"{wording.length(plan.spec, height)}, so its total head varies by that much. For "
                    "standing water write its level, as in TOTAL HEAD "
                    f"{wording.number(plan.spec, low + head)}.",
                    window.condition.origin,
                )


def _conductivities(plan: Plan, window: Window) -> Floats:
    parts = plan.fabric.parts[plan.fabric.part_of(window.patch.node, window.patch.material)]
    return plan.fabric.curves["full_conductivity"][parts["curve"]]


def _totals_through_layers(plan: Plan) -> Iterator[Fault]:
    for phase in _phases(plan, Kind.TOTAL_INFLOW, Kind.TOTAL_OUTFLOW):
        window, shares = phase.window, np.abs(phase.contacts["weight"])
        conductivity, material = _conductivities(plan, window), window.patch.material
        given, natural = (
            np.bincount(material, each) / each.sum() for each in (shares, shares * conductivity)
        )
        worst = int((given - natural).argmax())
        spread_on_ground = window.patch.horizontal_weight.sum() > 0.5 * window.patch.weight.sum()
        if given[worst] > max(NOTABLE_CONTRAST * natural[worst], 0.01) and not spread_on_ground:
            yield Fault(
                f"the {window.condition.kind.keyword} of {window.exchange.name} is shared by size, so "
                f"{plan.spec.materials[worst].name} passes {100 * given[worst]:.3g} % of it at whatever head "
                f"that takes. In a well, with one head, it would pass about {100 * natural[worst]:.2g} %. "
                "Limit it with WHERE to one material, or give each its own share.",
                window.condition.origin,
            )


def _sources_at_the_ground(plan: Plan) -> Iterator[Fault]:
    spec = plan.spec
    for phase in _phases(plan, Kind.TOTAL_INFLOW):
        node = phase.contacts["node"]
        area = ground_areas(plan.mesh)[node] * ~np.isin(node, plan.nodes_of(WATER, Action.CEILING))
        if not isinstance(phase.window.exchange, Source) or Ground.SOIL not in plan.fabric.ground_at(node):
            continue
        flow = phase.contacts["weight"][area > 0].sum() * _values(plan, phase).max()
        excess = flow / (area @ _conductivities(plan, phase.window) or np.inf)
        if excess > 10:
            yield Fault(
                f"{phase.window.exchange.name} puts {excess:.3g} times the SATURATED CONDUCTIVITY on the "
                "ground at its nodes. A source cannot pond or spread, so it is forced in under pressure. "
                f"Write a BOUNDARY ON top with RAIN on the wetted area{_wetted(plan, phase, flow)}.",
                phase.window.condition.origin or spec.origin,
            )


def _wetted(plan: Plan, phase: Phase, flow: float) -> str:
    """How far a flow can spread at the most, where gravity alone takes it in."""
    area, axes = flow / _conductivities(plan, phase.window).max(), plan.spec.axes
    if len(axes) == 1:
        return ""
    if axes[0] == "radius" and not girth(axes, plan.mesh.points[phase.contacts["node"], 0]).all():
        return f", whose radius is at most {wording.length(plan.spec, np.sqrt(area / np.pi))}"
    return f", which is at most {wording.length(plan.spec, area)} wide" * (axes[0] == "x")


def _negative_flows(plan: Plan) -> Iterator[Fault]:
    for window in plan.windows:
        kind, value = window.condition.kind, window.condition.value
        values = value.values if isinstance(value, Profile) else (value,)
        if (
            kind in _OPPOSITES
            and max(values) <= 0
            and min(values) < 0
            and isinstance(window.exchange, Boundary)
        ):
            inward = "OUT" in kind.keyword
            yield Fault(
                f"a negative {kind.keyword} {'puts water into' if inward else 'takes water out of'} the "
                f"soil, whichever way the boundary faces. For flow {'out' if inward else 'in'}, drop the "
                f"minus sign; if it is meant, write a positive {_OPPOSITES[kind].keyword}.",
                window.condition.origin,
            )


def _ramps_for_storms(plan: Plan) -> Iterator[Fault]:
    for phase in _phases(plan, Kind.RAIN):
        table, window = phase.window.condition.value, phase.window
        if not isinstance(table, Profile) or table.stepwise or table.axis != "time" or min(table.values) > 0:
            continue
        times, rates = np.array(table.positions), np.array(table.values)
        ramped, held = float(np.trapezoid(rates, times)), float(rates[:-1] @ np.diff(times))
        if held and rates[-1] == 0 and not 0.7 < ramped / held < 1.4:
            yield Fault(
                f"the RAIN of {window.exchange.name} runs straight from row to row, which gives "
                f"{wording.length(plan.spec, ramped)}. If each rate holds until the next row, which gives "
                f"{wording.length(plan.spec, held)}, add STEPWISE; if not, add rows along the ramps.",
                window.condition.origin,
            )


def _liquid_below_freezing(plan: Plan) -> Iterator[Fault]:
    for phase in plan.phases if "heat" in plan.spec.physics else ():
        window, record = phase.window, phase.record
        if record["field"] == WATER and window.exchange.inflow_temperature is not None:
            given = window.exchange.inflow_temperature
            coldest = min(given.values) if isinstance(given, Profile) else given
            if coldest < 0 and record["action"] in (Action.FLUX, Action.FIXED):
                yield Fault(
                    f"the water of {window.exchange.name} enters as liquid at {coldest:g} °C, with all its "
                    "latent heat, not as ice or snow. Give an INFLOW TEMPERATURE of 0 or more.",
                    window.exchange.origin_of("INFLOW TEMPERATURE"),
                )
    for pond in _phases(plan, Kind.PRESSURE_HEAD, Kind.TOTAL_HEAD) if "heat" in plan.spec.physics else ():
        depth = pond.contacts["value"] + _values(plan, pond).max()
        flooded = pond.contacts["node"][(depth > 0) & (ground_areas(plan.mesh)[pond.contacts["node"]] > 0)]
        for cold in _phases(plan, Kind.TEMPERATURE):
            together = max(pond.window.start, cold.window.start) < min(pond.window.until, cold.window.until)
            under = np.isin(cold.contacts["node"], flooded) & together & (cold.record["field"] == HEAT)
            if (
                under.any()
                and (coldest := cold.contacts["value"][under].min() + _values(plan, cold).min()) < -1
            ):
                yield Fault(
                    f"{pond.window.exchange.name} keeps {wording.length(plan.spec, depth.max())} of liquid "
                    f"water on ground at {coldest:g} °C. Real water would hold it at 0 °C until frozen "
                    "through. Give that TEMPERATURE, or end the head with UNTIL.",
                    pond.window.condition.origin,
                )


DOUBTS = (
    _heads_above_the_water,
    _pressure_on_a_wall,
    _totals_through_layers,
    _sources_at_the_ground,
    _negative_flows,
    _ramps_for_storms,
    _liquid_below_freezing,
)
