"""Triangles, mixed meshes, anisotropy, slopes and wells."""

import numpy as np

from flashpy.verification.cases.flash import TRENCH_REFERENCE, trench_error
from flashpy.verification.exact.aquifers import charny_discharge, theis_drawdown
from flashpy.verification.exact.unsaturated import ross_length, tracy_head
from flashpy.verification.measures import DAY, field_at, largest, rms, total
from flashpy.verification.trial import Case, Trial

ROUND_OFF = 1e-10


def patch(trial: Trial) -> None:
    trial.cite("a linear field")
    result = trial.run("patch_test")
    gradient = np.array([-0.5, 0.1])
    exact = 10 + result.points @ gradient
    trial.compare("head, largest relative", largest(result.fields["total head"] / exact - 1), ROUND_OFF)

    cosine, sine = np.cos(np.radians(30)), np.sin(np.radians(30))
    rotation = np.array([[cosine, -sine], [sine, cosine]])
    flux = -rotation @ np.diag([2, 0.5]) @ rotation.T @ gradient / DAY
    velocity = np.column_stack([result.fields[f"velocity {axis}"][-1] for axis in "xz"])
    trial.compare("velocity, largest relative", largest(velocity / flux - 1), ROUND_OFF)


def tracy(trial: Trial) -> None:
    trial.cite("Tracy's series")
    results = [trial.run("tracy", size=size) for size in (1, 0.5, 0.25)]
    spacings = np.array([15.24 / np.sqrt(len(result.points)) for result in results])
    panel = trial.plot("mean spacing [m]", "RMS error [m]", other="second order", log_x=True, log_y=True)
    for day in (5, 200):
        errors = []
        for result in results:
            x, z = result.points.T
            exact = tracy_head(x, z, day, side=15.24, alpha=0.164, slowness=0.164 * 0.3 / 0.1)
            misses = field_at(result, "pressure head", day * DAY) - exact
            errors.append(rms(misses[(z > 1e-9) & (z < 15.239)]))
        order = np.polyfit(np.log(spacings), np.log(errors), 1)[0]
        trial.compare(f"head on day {day}, RMS over range", errors[-1] / 15.24, 1e-3)
        trial.compare(f"order on day {day}, short of 2", np.maximum(2 - order, 0), 0.2)
        trial.notes.append(f"The observed order on day {day} is {order:.2f}.")
        panel.add("flashpy", f"day {day}", spacings, np.array(errors))
        panel.add("other", f"day {day}", spacings, errors[0] * (spacings / spacings[0]) ** 2)


def charny(trial: Trial) -> None:
    trial.cite("Charny's formula")
    result = trial.run("charny_dam")
    exact = charny_discharge(1 / DAY, upstream=10, downstream=2, width=10)
    trial.compare("discharge, relative", total(result, "reservoir") / exact - 1, 0.01)
    trial.notes.append(f"The seepage face passes {-total(result, 'face') / exact:.0%} of the discharge.")


def theis(trial: Trial) -> None:
    trial.cite("Theis' solution")
    for deck, name in (("theis_radial", "axisymmetric"), ("theis_plan", "in plan")):
        result = trial.run(deck)
        radii = np.linalg.norm(result.points, axis=1)
        compared = np.flatnonzero((radii >= 10) & (radii <= 1000))  # a node cannot stand for a line sink
        compared = compared[np.argsort(radii[compared])]
        panel = trial.plot(f"distance [m], {name}", "drawdown [m]", "Theis", log_x=True)
        errors = []
        for day in (0.1, 1):
            drawdown = -field_at(result, "total head", day * DAY)[compared]
            exact = theis_drawdown(radii[compared], day, rate=1000, transmissivity=500, storativity=2e-4)
            errors.append(largest(drawdown / exact - 1))
            panel.compare(f"day {day}", radii[compared], drawdown, exact)
        trial.compare(f"drawdown {name}, largest relative", largest(errors), 0.01)


def capillary_barrier(trial: Trial) -> None:
    trial.cite("Ross's formula")
    result = trial.run("capillary_barrier")
    length = abs(result.series["sections"]["diverted"][-1]) / (0.002 / DAY)
    exact = ross_length(rain=0.002, slope=0.1, fine=(10, 4), coarse=(100, 20))
    trial.compare("diversion length, relative", length / exact - 1, 0.05)
    trial.notes.append(f"The diversion length is {length:.2f} m, and Ross's formula gives {exact:.2f}.")


def trench_on_triangles(trial: Trial) -> None:
    trial.cite(TRENCH_REFERENCE)
    trial.compare("θ, largest", trench_error(trial, "trench_triangles"), 0.002)


CASES = (
    Case("patch", "A linear field on a distorted, anisotropic mesh", ("patch_test",), patch),
    Case("Tracy", "Infiltration in 2-D, on triangles", ("tracy",), tracy),
    Case("Charny", "A dam with a seepage face", ("charny_dam",), charny),
    Case("Theis", "A pumped well", ("theis_radial", "theis_plan"), theis),
    Case("Ross", "A sloping capillary barrier", ("capillary_barrier",), capillary_barrier),
    Case("trench-triangles", "Las Cruces trench on triangles", ("trench_triangles",), trench_on_triangles),
)
