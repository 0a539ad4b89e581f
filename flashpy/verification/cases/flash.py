"""The seven cases of the FLASH 3.0 testing report."""

import numpy as np

from flashpy.verification.exact import aquifers, columns
from flashpy.verification.exact.philip import PhilipSeries
from flashpy.verification.exact.soils import YoloLightClay
from flashpy.verification.exact.unsaturated import unit_gradient_head
from flashpy.verification.measures import DAY, HOUR, field_at, largest, rms, rrms, sample, total
from flashpy.verification.references import report_figure, table
from flashpy.verification.trial import Case, Trial

TRENCH_REFERENCE = "VS2DT and SWMS_2D, within 0.0004 of a prototype of flashpy that is not independent"


def philip(trial: Trial) -> None:
    trial.cite("Philip's series")
    result = trial.run("vt1_philip")
    series = PhilipSeries(YoloLightClay(), initial_head=-6.018, surface_head=0)
    depths, heads = result.points[1:-1, 0], field_at(result, "pressure head", 2 * HOUR)[1:-1]
    exact = series.head(depths, 2 * HOUR)
    trial.compare_rrms("head, RRMS", rrms(heads, exact), 5e-3, report_figure("VT-1"))
    error = total(result, "surface") / series.infiltration(2 * HOUR) - 1
    trial.compare("infiltration, relative", error, 5e-3)
    panel = trial.plot("depth [cm]", "pressure head [cm]", "Philip's series")
    panel.compare("2 hours", 100 * depths, 100 * heads, 100 * exact)


def reservoir(trial: Trial) -> None:
    trial.cite("a Fourier series")
    result = trial.run("vt2_reservoir")
    x = result.points[1:-1, 0]
    panel = trial.plot("x [m]", "total head [m]")
    for day, report in ((110, ""), (11000, report_figure("VT-2"))):
        heads = field_at(result, "total head", day * DAY)[1:-1]
        exact = 16 - 5 * aquifers.reservoir_share(x / 100, 1.23e-7 * day * DAY / (0.003 * 100**2))
        trial.compare_rrms(f"head on day {day}, RRMS", rrms(heads, exact), 2e-5, report)
        panel.compare(f"day {day}", x, heads, exact)


def toth(trial: Trial) -> None:
    trial.cite("Tóth's series")
    result = trial.run("vt3_toth")
    free = result.points[:, 1] < 99.9
    (x, z), heads = result.points[free].T, result.fields["total head"][-1, free]
    exact = aquifers.toth_head(x, z, length=200, height=100, slope=0.01)
    trial.compare_rrms("head, RRMS", rrms(heads, exact), 4e-6, report_figure("VT-3"))
    panel = trial.plot("x [m]", "total head [m]")
    for level in (95, 70, 0):
        row = np.isclose(z, level)
        panel.compare(f"z = {level} m", x[row], heads[row], exact[row])


def boussinesq(trial: Trial) -> None:
    trial.cite("Boussinesq's similarity solution")
    result = trial.run("vt4_boussinesq")
    x = result.points[1:-1, 0]
    panel = trial.plot("x [km]", "water table [m]")
    for day in (2.988, 8.964, 26.89):
        heads = field_at(result, "total head", day * DAY)[1:-1]
        height = 100 * aquifers.boussinesq_height(1e4 * 100 * day / (0.1 * 2e4**2))
        exact = height * aquifers.boussinesq_shape(x / 2e4)
        trial.compare_rrms(f"head on day {day}, RRMS", rrms(heads, exact), 1e-4, report_figure(f"VT-4 {day}"))
        panel.compare(f"day {day}", x / 1000, heads, exact)


def steady_caisson(trial: Trial) -> None:
    trial.cite("the exact unit-gradient head")
    result = trial.run("val1_caisson_steady")
    tuff = columns.TUFF
    exact = np.array(unit_gradient_head(tuff, 4.7157e-7, driest=-50))
    heads, contents = result.fields["pressure head"], result.fields["water content"]
    trial.compare_rrms("head, RRMS", rrms(heads, exact), 1e-5, report_figure("VAL-1"))
    trial.compare_rrms("water content, RRMS", rrms(contents, tuff.water_content(exact)), 1e-5)


def caisson_pulse(trial: Trial) -> None:
    trial.cite("a method of lines")
    result = trial.run("val2_caisson_pulse")
    finer = trial.run("val2_caisson_pulse", upper_elements=416, lower_elements=640)
    depths, contents = result.points[:, 0], result.fields["water content"][1:]
    reference = columns.caisson(depths, result.times[1:])
    in_one_soil = ~np.isclose(depths, 5.5) & ~np.isclose(depths, 5.75)  # θ has two values at a contact
    worst = largest([rms(row[in_one_soil]) for row in contents - reference])
    trial.compare("θ, RMS at the worst time", worst, 0.002, report_figure("VAL-2"))
    worst = largest([rms(row) for row in contents - finer.fields["water content"][1:, ::4]])
    trial.check("θ from a mesh 4 times finer, RMS", worst, 0.002)
    trial.check("water applied, relative", total(result, "surface") / (7.6e-6 * 4.75 * HOUR) - 1, 1e-6)
    early, late = (100 * field_at(result, "pressure head", hours * HOUR)[0] for hours in (3.1, 4.75))
    trial.notes.append(f"The surface head is {early:.0f} cm at 3.1 hours and {late:.0f} cm at 4.75.")
    panel = trial.plot("depth [m]", "water content", "method of lines")
    for row in (0, 2, 4, 6):
        panel.compare(f"day {result.times[row + 1] / DAY:.2g}", depths, contents[row], reference[row])


def trench_error(trial: Trial, deck: str, **settings: float) -> float:
    """The largest difference from the table of water contents."""
    result, known = trial.run(deck, **settings), table("trench_water_content")
    panel = trial.plot(f"depth at x = 0 [m], {len(result.points):,} nodes", "water content", "other codes")
    errors = []
    for day in (71, 276):
        contents = field_at(result, "water content", day * DAY)
        x, depth, expected = (known[name][known["day"] == day] for name in ("x", "depth", "water_content"))
        errors.append(largest(sample(result, contents, x, depth) - expected))
        axis = np.flatnonzero(np.isclose(result.points[:, 0], 0))
        axis = axis[np.argsort(result.points[axis, 1])]
        panel.add("flashpy", f"day {day}", result.points[axis, 1], contents[axis])
        panel.add("reference", f"day {day}", depth[x == 0], expected[x == 0])
    return largest(errors)


def trench(trial: Trial) -> None:
    trial.cite(TRENCH_REFERENCE)
    trial.compare("θ on 25 × 30, largest", trench_error(trial, "val3_trench"), 0.005, report_figure("VAL-3"))
    trial.compare("θ on 100 × 120, largest", trench_error(trial, "val3_trench", columns=100, rows=120), 0.001)


CASES = (
    Case("VT-1", "Philip's infiltration", ("vt1_philip",), philip),
    Case("VT-2", "An aquifer beside a reservoir", ("vt2_reservoir",), reservoir),
    Case("VT-3", "Tóth's regional flow", ("vt3_toth",), toth),
    Case("VT-4", "Boussinesq's mound", ("vt4_boussinesq",), boussinesq),
    Case("VAL-1", "Los Alamos caisson, steady flow", ("val1_caisson_steady",), steady_caisson),
    Case("VAL-2", "Los Alamos caisson, water pulse", ("val2_caisson_pulse",), caisson_pulse),
    Case("VAL-3", "Las Cruces trench", ("val3_trench",), trench),
)
