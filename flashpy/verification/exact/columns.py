"""Columns that have no exact solution, by the method of lines.

The caisson is solved when it is needed. The others take minutes, so their results are kept in reference_data;
`python -m flashpy.verification.exact.columns` prints them again, on ever finer cells.
"""

import numpy as np

from flashpy.arrays import Floats
from flashpy.verification.exact.lines import Column, Flux, Head, Layer, State
from flashpy.verification.exact.soils import VanGenuchten
from flashpy.verification.measures import DAY, HOUR, crossing
from flashpy.verification.references import table

TUFF = VanGenuchten(0.12, 0.346, 0.125, 4.81312, 1.46e-6)
SAND = VanGenuchten(0.02, 0.35, 1.534, 2.8812, 5e-5)
GRAVEL = VanGenuchten(0.02, 0.40, 18.184, 21.6842, 3e-4)

# The soil, thickness and first water content, from table 2 of the FLASH report, and then the cells.
# They crowd at the top of the sand, which the tuff dries steeply.
CAISSON = (
    (TUFF, 0.80, 0.179, 80),
    (TUFF, 0.72, 0.186, 72),
    (TUFF, 0.76, 0.182, 76),
    (TUFF, 0.80, 0.194, 80),
    (TUFF, 0.80, 0.208, 80),
    (TUFF, 0.80, 0.222, 80),
    (TUFF, 0.81, 0.260, 81),
    (TUFF, 0.01, 0.260, 150),
    (SAND, 0.01, 0.327, 150),
    (SAND, 0.24, 0.327, 96),
    (GRAVEL, 0.25, 0.022, 200),
)


def celia(cells: int) -> tuple[float, float]:
    """The infiltration, and the depth where the head is -5 m."""
    column = Column([Layer(VanGenuchten(0.102, 0.368, 3.35, 2, 9.22e-5), 1, cells)])
    end = column.advance(State(np.full(cells, -10.0)), DAY, Head(-0.75), Head(-10))
    return end.entered, crossing(column.depths, end.heads, -5)


def miller(cells: int) -> tuple[float, float]:
    """The infiltration, and the depth where the water content is 0.197."""
    column = Column([Layer(VanGenuchten(0.093, 0.301, 5.47, 4.264, 5.04 / DAY), 10, cells)])
    end = column.advance(State(column.depths - 10), 0.18 * DAY, Head(0.1), Head(0))
    return end.entered, crossing(column.depths, column.water_content(end.heads), 0.197)


def draining(texture: str, cells: int) -> float:
    """What leaves a metre of saturated soil in 30 days."""
    soils = table("draining_columns")
    residual, saturated, alpha, n, conductivity = (
        soils[name][soils["texture"] == texture].item()
        for name in ("residual", "saturated", "alpha", "n", "conductivity")
    )
    column = Column([Layer(VanGenuchten(residual, saturated, alpha, n, conductivity / DAY), 1, cells)])
    return column.advance(State(np.full(cells, -1e-9)), 30 * DAY, Flux(0), None).left


def caisson(depths: Floats, times: Floats, fineness: int = 1) -> Floats:
    """The water contents of VAL-2, one row a time. The end of the pulse, 4.75 hours, must be among them."""
    layers = [Layer(soil, thickness, fineness * cells) for soil, thickness, _, cells in CAISSON]
    column = Column(layers)
    heads = [soil.head(np.array(content)) for soil, _, content, _ in CAISSON]
    state, rows = State(np.repeat(heads, [layer.cells for layer in layers])), []
    for start, end in zip([0, *times], times, strict=False):
        pulse = 7.6e-6 if (start + end) / 2 < 4.75 * HOUR else 0
        state = column.advance(state, end - start, Flux(pulse), Head(0))
        rows.append(np.interp(depths, column.depths, column.water_content(state.heads)))
    return np.array(rows)


if __name__ == "__main__":
    for solve, coarsest in ((celia, 250), (miller, 200)):
        for cells in (coarsest * 2**doublings for doublings in range(5)):
            infiltration, front = solve(cells)
            print(f"{solve.__name__}, {cells} cells: infiltration {infiltration:.6f} m, front {front:.5f} m")
    for texture in table("draining_columns")["texture"]:
        print(f"{texture}: {draining(texture, 100):.6f} m on 100 cells, {draining(texture, 200):.6f} on 200")
