"""Flows that a probe's pressure head sets off by falling below a level. Each waits and lasts a set time."""

import math

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.records import HEAT, Exchanges, Records, System
from flashpy.kernel.tuning import TUNING


@kernel
def switch(system: System, heat: Heat | None) -> float:
    """Ends and starts them as a step begins. Returns the time until the next one ends, or its wait does."""
    clock, exchanges, soonest = system.control.clock[0], system.exchanges, math.inf
    for trigger in exchanges.triggers:
        slack = _slack(trigger, clock.time)
        if trigger.ends - clock.time <= slack:
            rate = 0.0
            if _is_armed(system, heat, trigger) and _margin(system, trigger, 0.0) < 0:
                rate = _value_after(system, trigger.amount_drive, 0.0) / trigger.duration
            if trigger.rate != rate * (trigger.delay == 0):
                clock.restarts = max(clock.restarts, 1)
            trigger.rate, trigger.ends = rate, clock.time + (trigger.delay + trigger.duration) * (rate > 0)
        if trigger.rate > 0:
            wait = trigger.ends - trigger.duration - clock.time
            soonest = min(soonest, wait if wait > slack else trigger.ends - clock.time)
            clock.restarts = max(clock.restarts, trigger.delay > 0 and abs(wait) <= slack)
    return soonest


@inlined
def _slack(trigger: Records, time: float) -> float:
    return TUNING.time_slack * (trigger.delay + trigger.duration) + TUNING.same_time * time


@inlined
def drive(exchanges: Exchanges, time: float) -> None:
    for trigger in exchanges.triggers:
        waits = trigger.ends - trigger.duration - time > _slack(trigger, time)
        exchanges.drives[trigger.drive].value = 0.0 if waits else trigger.rate


@kernel
def lateness(system: System, heat: Heat | None, size: float) -> float:
    """How long before the end of a step one should have started, over the longest delay that is allowed."""
    worst = 0.0
    for trigger in system.exchanges.triggers:
        if trigger.rate == 0 and _is_armed(system, heat, trigger):
            before, after = _margin(system, trigger, 0.0), _margin(system, trigger, size)
            if after < 0 <= before:
                allowed = max(TUNING.longest_delay, 2 * system.control.settings[0].minimum_step)
                worst = max(worst, size * after / (after - before) / allowed)
    return worst


@inlined
def _is_armed(system: System, heat: Heat | None, trigger: Records) -> bool:
    """Ground below 0 °C is not watered: its ice reads as dry."""
    if heat is not None:
        for index in range(trigger.first_sensor, trigger.end_sensor):
            if system.balances.history[HEAT, system.exchanges.sensors[index].node].accepted < 0:
                return False
    return trigger.start <= system.control.clock[0].time < trigger.until


@kernel
def _margin(system: System, trigger: Records, size: float) -> float:
    """Of the probe over its level, at the end of a trial step of this size or else at its start."""
    reading = 0.0
    for index in range(trigger.first_sensor, trigger.end_sensor):
        sensor = system.exchanges.sensors[index]
        node = system.domain.nodes[sensor.node]
        reading += sensor.weight * (node.head.value if size > 0 else node.accepted_head)
    return reading - _value_after(system, trigger.level_drive, size)


@kernel
def _value_after(system: System, index: int, size: float) -> float:
    """Of a series, this far into the step. Steps land on its rows, so one row holds throughout."""
    series = system.exchanges.drives[index]
    samples = system.exchanges.samples
    time = system.control.clock[0].time
    row = int(series.row)
    while row + 1 < series.end and samples[row + 1].time <= time:
        row += 1
    if series.stepwise:
        return samples[row].value
    before, after = samples[row], samples[row + 1]
    share = (time + size - before.time) / (after.time - before.time)
    return before.value + share * (after.value - before.value)
