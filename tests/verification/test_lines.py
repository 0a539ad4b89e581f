"""The method of lines, and the reference values that it gave."""

import numpy as np
import pytest

from flashpy.verification.exact import columns
from flashpy.verification.exact.lines import Column, Head, Layer, State
from flashpy.verification.exact.philip import PhilipSeries
from flashpy.verification.exact.soils import VanGenuchten
from flashpy.verification.measures import DAY, HOUR, rms
from flashpy.verification.references import published, table


def test_it_matches_philips_series():
    loam = VanGenuchten(0.078, 0.43, 3.6, 1.56, 0.2496 / DAY)
    column, series = Column([Layer(loam, 0.2, 400)]), PhilipSeries(loam, -3, -0.5)
    end = column.advance(State(np.full(400, -3.0)), 6 * HOUR, Head(-0.5), Head(-3))
    assert end.entered == pytest.approx(series.infiltration(6 * HOUR), rel=1e-3)
    assert end.heads == pytest.approx(series.head(column.depths, 6 * HOUR), rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "solve", "cells", "tolerance"),
    [("Celia", columns.celia, 2000, 1e-4), ("Miller", columns.miller, 800, 4e-4)],
)
def test_coarser_cells_come_close_to_the_stored_fronts(name, solve, cells, tolerance):
    stored = published(f"{name} infiltration"), published(f"{name} front")
    assert solve(cells) == pytest.approx(stored, rel=tolerance)


@pytest.mark.slow
def test_coarser_cells_give_the_stored_outflows():
    stored = table("draining_columns")
    outflows = [columns.draining(texture, 100) for texture in stored["texture"]]
    assert outflows == pytest.approx(stored["outflow"], rel=1e-4)


@pytest.mark.slow
def test_the_caisson_is_converged_to_a_twentieth_of_its_limit():
    depths, times = (
        np.append(np.arange(0, 5.2, 0.05), np.arange(5.2025, 6, 0.005)),
        np.array([4.75 * HOUR, 36 * DAY]),
    )
    usual, finer = (columns.caisson(depths, times, fineness) for fineness in (1, 2))
    assert max(map(rms, usual - finer)) < 1e-4
