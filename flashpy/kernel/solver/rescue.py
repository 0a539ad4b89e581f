"""What is tried where shorter steps do not help Newton's method."""

import math

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.records import Records, System
from flashpy.kernel.tuning import TUNING


@kernel
def guard(system: System) -> bool:
    """Leaves out the negative conductances round the worst node, which can leave it no solution nearby.

    If that has long been of no help, it leaves out all. Returns whether there were any more to leave out.
    """
    nodes, worst, before = system.domain.nodes, system.control.clock[0].worst_node, left_out(system)
    is_elsewhere = (
        system.control.settings[0].steady == 0
        and system.control.clock[0].setbacks >= TUNING.guarding_all_from
    )
    for edge in system.domain.edges:
        if edge.near_node == worst or edge.far_node == worst or is_elsewhere:
            nodes[edge.near_node].guarded = nodes[edge.far_node].guarded = TUNING.guarded_steps
    system.control.clock[0].guarding = True
    return left_out(system) > before


@kernel
def leaps(system: System) -> bool:
    """Ever shorter steps may close in on a state with no solution nearby, which a longer one passes over."""
    clock, settings = system.control.clock[0], system.control.settings[0]
    longest = min(TUNING.leap * system.control.marks[clock.mark].span, settings.maximum_step)
    before = clock.size
    while 2 * clock.size <= longest and clock.setbacks < TUNING.most_setbacks:
        clock.size *= 2
    return clock.size > before


@kernel
def left_out(system: System) -> int:
    nodes, count = system.domain.nodes, 0
    for edge in system.domain.edges:
        count += edge.conductance < 0 and nodes[edge.near_node].guarded + nodes[edge.far_node].guarded > 0
    return count


@kernel
def count_guarded_step(system: System) -> None:
    clock = system.control.clock[0]
    if clock.guarding and clock.storing:
        clock.guarded_steps += left_out(system) > 0
        clock.guarding = False
        for node in system.domain.nodes:
            node.guarded = max(node.guarded - 1, 0)
            clock.guarding |= node.guarded > 0


@kernel
def lifts_guards(system: System) -> bool:
    """Once a steady state is found, most guards are no longer needed, and each costs accuracy."""
    clock = system.control.clock[0]
    if clock.storing or clock.unguarded_tries > 0 or not clock.guarding:
        return False
    clock.unguarded_tries = 1
    for node in system.domain.nodes:
        node.was_guarded, node.guarded = node.guarded, 0
    return True


@kernel
def _guard_again(system: System) -> bool:
    """Node by node, and at last as when the steady state was found."""
    clock = system.control.clock[0]
    clock.unguarded_tries += 1
    if clock.unguarded_tries > TUNING.unguarded_tries + 1:
        return False
    if clock.unguarded_tries > TUNING.unguarded_tries or not guard(system):
        clock.unguarded_tries = TUNING.unguarded_tries + 1
        for node in system.domain.nodes:
            node.guarded = node.was_guarded
    return True


@inlined
def dry_further(clock: Records) -> None:
    """After a steady solve of wetted soil. The factor on the wetting grows back to the usual one."""
    factor = max((clock.wetting / clock.last_wetting) ** 1.5, TUNING.drying)
    clock.last_wetting = clock.wetting
    clock.wetting = factor * clock.wetting if clock.wetting > TUNING.least_wetting else 0.0


@kernel
def solves_again(system: System) -> bool:
    """Eases the problem after a steady solve has failed. False if that has been tried and can do no more."""
    clock = system.control.clock[0]
    clock.setbacks += 1
    if clock.unguarded_tries > 0:
        return _guard_again(system)
    if clock.marching_tries > 0:
        clock.marching_tries -= 1
        return clock.marching_tries == 0 and last_resort(clock)
    is_negligible = clock.last_wetting <= system.control.settings[0].negligible_wetting
    is_stuck = not 0 < clock.wetting <= TUNING.stuck_drying * clock.last_wetting
    if is_stuck and clock.plain and clock.setbacks < TUNING.most_setbacks and guard(system):
        return True
    if clock.last_wetting == 0:
        _wet_afresh(clock)
    elif 0 < clock.wetting < TUNING.slowest_drying * clock.last_wetting:
        clock.wetting = math.sqrt(clock.wetting * clock.last_wetting)
    elif is_negligible and not clock.stays_wet:
        clock.stays_wet, clock.wetting = True, clock.last_wetting
    elif not clock.plain:
        clock.plain, clock.marching_tries = True, TUNING.marching_tries
        clock.stays_wet, clock.wetting, clock.setbacks = False, 0.0, 0
        return True
    else:
        clock.stays_wet, clock.wetting, clock.last_wetting = False, 0.0, 1.0
    return clock.wetting > 0


@inlined
def last_resort(clock: Records) -> bool:
    """Ends the march in pseudo-time, for wetting with guards."""
    clock.marching_tries = clock.steps_to_try = clock.setbacks = clock.failures = 0
    clock.size = max(clock.size, 1.0)
    _wet_afresh(clock)
    return True


@inlined
def _wet_afresh(clock: Records) -> None:
    clock.wetting, clock.last_wetting = TUNING.first_wetting, TUNING.first_wetting / TUNING.drying
    clock.stays_wet = False
