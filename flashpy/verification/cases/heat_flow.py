"""Heat by conduction and by flowing water. Errors are shares of the range of temperature."""

import numpy as np

from flashpy.verification.exact.heat import bredehoeft_share, damped_wave, ogata_banks_share
from flashpy.verification.measures import DAY, HOUR, crossing, field_at, largest
from flashpy.verification.trial import Case, Trial

WATER_CAPACITY = 998.2 * 4182  # J/m3/K
LIMIT = 0.005


def daily_wave(trial: Trial) -> None:
    trial.cite("the exact damped wave")
    result = trial.run("daily_wave")
    depths, errors = result.points[:, 0], []
    panel = trial.plot("depth [m]", "temperature [°C]")
    for time, computed in zip(result.times[1:], result.fields["temperature"][1:], strict=True):
        exact = 15 + 10 * damped_wave(depths, time, DAY, diffusivity=1 / 2e6)
        errors.append(largest(computed - exact) / 20)
        panel.compare(f"hour {time % DAY / HOUR:.0f}", depths, computed, exact)
    trial.compare("temperature, largest over range", largest(errors), LIMIT)


def bredehoeft(trial: Trial) -> None:
    trial.cite("Bredehoeft's solution")
    panel = trial.plot("depth [m]", "temperature [°C]")
    for name, upper_head in (("down", 12.5), ("up", 7.5)):
        result = trial.run("bredehoeft", upper_head=upper_head)
        depths, computed = result.points[:, 0], result.fields["temperature"][-1]
        exact = 10 + 10 * bredehoeft_share(depths / 100, WATER_CAPACITY * 1e-6 * (upper_head - 10) / 2)
        trial.compare(f"flow {name}, largest over range", largest(computed - exact) / 10, LIMIT)
        panel.compare(f"flow {name}", depths, computed, exact)


def ogata_banks(trial: Trial) -> None:
    trial.cite("Ogata and Banks' solution")
    result = trial.run("ogata_banks")
    x, errors = result.points[:, 0], []
    panel = trial.plot("x [m]", "temperature [°C]")
    for day in (5, 10, 15):
        computed = field_at(result, "temperature", day * DAY)
        exact = 10 + 10 * ogata_banks_share(x, day * DAY, WATER_CAPACITY * 0.2 / DAY / 2.8e6, 2 / 2.8e6)
        errors.append(largest(computed - exact) / 10)
        panel.compare(f"day {day}", x, computed, exact)
    trial.compare("temperature, largest over range", largest(errors), LIMIT)


def high_peclet(trial: Trial) -> None:
    trial.cite("the exact speed of the front")
    result = trial.run("high_peclet")
    temperatures = result.fields["temperature"]
    trial.check("overshoot, over range", largest(temperatures - np.clip(temperatures, 10, 20)) / 10, 1e-6)

    # A front that never moved would not overshoot either.
    travelled = np.trapezoid(temperatures[-1] - 10, result.points[:, 0]) / 10
    exact = WATER_CAPACITY * 4.791e-4 / 2.8e6 * result.times[-1]
    trial.check("distance travelled, relative", travelled / exact - 1, 0.01)
    # That mean follows from the heat budget, whatever the front's shape. Its middle does not.
    middle = crossing(result.points[:, 0], temperatures[-1], 15)
    trial.compare("middle of the front, relative", middle / exact - 1, 0.01)


CASES = (
    Case("daily-wave", "The damped daily wave", ("daily_wave",), daily_wave),
    Case("Bredehoeft", "Steady flow through a thermal gradient", ("bredehoeft",), bredehoeft),
    Case("Ogata-Banks", "An advected heat front", ("ogata_banks",), ogata_banks),
    Case("Peclet-50", "No overshoot at a cell Péclet number of 50", ("high_peclet",), high_peclet),
)
