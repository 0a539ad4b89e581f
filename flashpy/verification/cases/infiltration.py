"""Unsaturated flow under steady boundaries: TC1 of the VADOSE/W report, and the usual tests of the field."""

import numpy as np

from flashpy.api import Result
from flashpy.arrays import Floats
from flashpy.verification.exact.unsaturated import evaporation_tension, salvucci_tension
from flashpy.verification.measures import HOUR, crossing, field_at, largest, rms, total
from flashpy.verification.references import Table, published, read_table, report_figure
from flashpy.verification.trial import CONVERGED_SCORE, Case, Trial

# Ks in m/s, the bubbling pressure in kPa, the exponent and the porosity
EVAPORATING_SOILS = {"silt": (7.19e-6, 2.5, 1.069, 0.3), "silty clay": (6.39e-7, 1.4, 1.027, 0.6)}


def evaporation(trial: Trial) -> None:
    trial.cite("the exact integral")
    panel = trial.plot("height [m]", "tension above hydrostatic [m]", "exact", "Salvucci")
    for name, (conductivity, bubbling, exponent, porosity) in EVAPORATING_SOILS.items():
        settings = {"ks": f"{conductivity} m/s", "bubbling": f"{bubbling} kPa"}
        settings |= {"exponent": str(exponent), "porosity": str(porosity)}
        results = {
            "steady": trial.run("tc1_steady", **settings),
            "from rest": trial.run("tc1_transient", **settings),
            "from -1 m": trial.run("tc1_transient", **settings, base_head=-1),
        }
        heights = results["steady"].points[1:, 0]
        soil = heights, 1.58e-8 / conductivity, bubbling / 9.80665, exponent
        exact, salvucci = evaporation_tension(*soil), salvucci_tension(*soil)
        tensions = {start: -result.fields["pressure head"][-1, 1:] for start, result in results.items()}
        for start, tension in tensions.items():
            error = largest(tension / exact - 1)
            trial.compare(f"{name} {start}, largest relative", error, 1e-4, report_figure(f"TC1 {name}"))
        trial.notes.append(
            f"The {name}'s top tension is {tensions['steady'][-1]:.5f} m. The exact integral gives "
            f"{exact[-1]:.5f} and Salvucci's approximation {salvucci[-1]:.4f}."
        )
        panel.compare(name, heights, tensions["steady"] - heights, exact - heights)
        panel.add("other", name, heights, salvucci - heights)


def _wetting_front(
    trial: Trial, result: Result, inlet: str, field: str, level: float, limits: list[float]
) -> None:
    trial.cite("a method of lines")
    depths, values = result.points[:, 0], result.fields[field][-1]
    infiltration, front = published(f"{trial.case} infiltration"), published(f"{trial.case} front")
    trial.compare("infiltration, relative", total(result, inlet) / infiltration - 1, limits[0])
    trial.compare("depth of the front, relative", crossing(depths, values, level) / front - 1, limits[1])

    # The budget could balance and still disagree with the tables, so add those up too.
    contents = result.fields["water content"]
    gained = np.trapezoid(contents[-1] - contents[0], depths)
    trial.check("storage from the tables, relative", gained / total(result, "storage change") - 1, 1e-6)

    panel = trial.plot("depth [m]", f"{field} [m]" if "head" in field else field, "method of lines")
    panel.add("flashpy", "at the end", depths, values)
    panel.add("reference", "at the end", np.array([front]), np.array([level]))


def celia(trial: Trial) -> None:
    _wetting_front(trial, trial.run("celia"), "surface", "pressure head", -5, [0.005, 0.01])


def miller(trial: Trial) -> None:
    _wetting_front(trial, trial.run("miller"), "pond", "water content", 0.197, [0.003, 0.003])


def _water_tables(result: Result) -> dict[int, tuple[Floats, Floats]]:
    """The places and heights of the water table, by hour."""
    x, z = result.points.T
    columns, tables = np.unique(x), {}
    for hours in (2, 3, 4, 8):
        heads = field_at(result, "pressure head", hours * HOUR)
        tables[hours] = columns, np.array([crossing(z[x == at], heads[x == at], 0) for at in columns])
    return tables


def water_table_error(tables: dict[int, tuple[Floats, Floats]], measured: Table) -> float:
    """The RMS error in cm."""
    points = zip(measured["time_h"], measured["x_m"], measured["water_table_height_m"], strict=True)
    return 100 * rms(np.array([np.interp(x, *tables[hours]) - height for hours, x, height in points]))


def vauclin(trial: Trial) -> None:
    path = trial.outside("vauclin/water_table_measured.csv")
    result = trial.run("vauclin", 2 if path else 1)  # a score needs a converged mesh
    trial.check("water applied, relative", total(result, "recharge") / (0.148 * 0.5 * 8) - 1, 1e-6)
    tables, panel = _water_tables(result), trial.plot("x [m]", "water table [m]", "measured")
    for hours, water_table in tables.items():
        panel.add("flashpy", f"{hours} hours", *water_table)
    if path is None:
        return

    trial.cite("the measurements of Vauclin, Khanji and Vachaud (1979)")
    measured = read_table(path)
    error = water_table_error(tables, measured)
    coarser = water_table_error(_water_tables(trial.run("vauclin")), measured)
    trial.score("water table, RMS in cm", error, report_figure("Vauclin"))
    trial.check("that score from a coarser mesh's, relative", coarser / error - 1, CONVERGED_SCORE)
    trial.notes.append(
        f"The score is {error:.2f} cm on {len(result.points):,} nodes, "
        f"and {coarser:.2f} on a mesh half as fine."
    )
    for hours in tables:
        rows = measured["time_h"] == hours
        heights = measured["water_table_height_m"][rows]
        panel.add("reference", f"{hours} hours", measured["x_m"][rows], heights)


CASES = (
    Case("TC1", "Evaporation from a water table", ("tc1_steady", "tc1_transient"), evaporation),
    Case("Celia", "Infiltration into dry soil", ("celia",), celia),
    Case("Miller", "A sharp front in ponded sand", ("miller",), miller),
    Case("Vauclin", "Recharge of a water table in a slab", ("vauclin",), vauclin),
)
