"""Follows what crosses each section, step by step, so that arrival times do not depend on the outputs."""

from flashpy.kernel.decorators import extra, inlined
from flashpy.kernel.records import Records, System


@extra
def note(system: System, time: float) -> None:
    """After a step. The first reading is of nothing, at time 0."""
    for index in range(len(system.carried.arrivals)):
        arrival, readings = system.carried.arrivals[index], system.carried.readings[index]
        if arrival.count == len(readings):
            arrival.count = _thinned(readings)
        readings[arrival.count].time = time
        readings[arrival.count].amount = system.exchanges.terms[arrival.field, arrival.term].amount
        arrival.count += 1


@inlined
def _thinned(readings: Records) -> int:
    """Keeps at most about half, such that little crosses between two that were not next to each other."""
    moved = 0.0
    for index in range(1, len(readings)):
        moved += abs(readings[index].amount - readings[index - 1].amount)
    count, since = 1, abs(readings[1].amount - readings[0].amount)
    for index in range(1, len(readings)):
        ahead = abs(readings[min(index + 1, len(readings) - 1)].amount - readings[index].amount)
        since += ahead
        if since > 4 * moved / len(readings) or index == len(readings) - 1:
            readings[count].time, readings[count].amount = readings[index].time, readings[index].amount
            count, since = count + 1, ahead
    return count
