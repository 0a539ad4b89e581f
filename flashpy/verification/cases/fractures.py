"""Discrete fractures in a porous matrix."""

import numpy as np

from flashpy.verification.exact.aquifers import slot_transmissivity
from flashpy.verification.exact.fracture import FracturedSlab
from flashpy.verification.measures import largest, total
from flashpy.verification.trial import Case, Trial


def steady_flow(trial: Trial) -> None:
    trial.cite("Darcy's and the cubic law")
    exact = 0.1 * (1e-5 * 2 + slot_transmissivity(0.5e-3))
    trial.compare("flow, relative", total(trial.run("fracture_flow"), "upstream") / exact - 1, 1e-3)


def pulse(trial: Trial) -> None:
    trial.cite("a Fourier-Laplace series")
    line, zone = trial.run("fracture_pulse"), trial.run("fracture_thin_zone")
    slab = FracturedSlab(10, 1, 1e-8, 1e-4, slot_transmissivity(0.1e-3))
    inflow, zone_inflow = (result.series["water_budget"]["inlet"][1:] for result in (line, zone))
    rises, zone_rises = (
        result.fields["total head"][1:, np.abs(result.points[:, 1]) < 1e-9] - 10 for result in (line, zone)
    )
    x, times = np.unique(line.points[:, 0]), line.times[1:]
    exact_inflow = np.array([slab.inflow(time) for time in times])
    exact_rises = [slab.rise(x, time) for time in times]
    trial.compare("inflow, largest relative", largest(inflow / exact_inflow - 1), 0.02)
    trial.compare("head along it, largest over range", largest(rises - exact_rises), 0.02)
    trial.check("inflow from a thin zone's, largest relative", largest(inflow / zone_inflow - 1), 0.02)
    trial.check("head from a thin zone's, largest over range", largest(rises - zone_rises), 0.02)
    panel = trial.plot("x [m]", "rise in head [m]")
    for time, rise, exact_rise in zip(times, rises, exact_rises, strict=True):
        panel.compare(f"{time:.0f} s", x, rise, exact_rise)


def dry(trial: Trial) -> None:
    trial.cite("Darcy's and the cubic law")
    matrix = 1e-7 * np.exp(-1)
    drained = total(trial.run("fracture_dry"), "above")
    trial.compare("dry: flow beyond the matrix's", drained / matrix - 1, 1e-3)
    flooded = total(trial.run("fracture_dry", head=0.1), "above")
    trial.compare("flooded: flow, relative", flooded / (1e-7 + slot_transmissivity(0.5e-3)) - 1, 1e-3)


CASES = (
    Case("fracture-flow", "Matrix plus the cubic law", ("fracture_flow",), steady_flow),
    Case("fracture-pulse", "A pulse along a fracture", ("fracture_pulse", "fracture_thin_zone"), pulse),
    Case("fracture-dry", "A fracture that has drained", ("fracture_dry",), dry),
)
