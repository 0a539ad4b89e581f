import runpy
from datetime import datetime

import numpy as np
import pytest

from flashpy.constants import DAY
from flashpy.errors import InputError
from flashpy.spec.frame import Period
from flashpy.spec.values import Profile
from flashpy.surface.profiles import series_of

ONE_DAY = Period(None, DAY)


def test_constants_and_tables():
    assert series_of(2.0, Period(None, None)).integral(3) == 6
    assert series_of(Profile("time", (1, 3), (0, 4)), ONE_DAY).at([0, 2, 9]).tolist() == [0, 2, 4]
    steps = series_of(Profile("time", (1, 2, 3), (0, 0, 4), stepwise=True), ONE_DAY)
    assert steps.times.tolist() == [1, 3] and steps.at(2.9) == 0


@pytest.mark.parametrize(
    ("positions", "values", "stepwise", "expected"),
    [
        ((0, 50, 100), (0, 4, 0), False, [0.8, 3.2, 0.8]),
        ((0, 100), (0, 10), False, [1, 6, 9]),
        ((20, 80), (0, 6), False, [1.5, 4, 4.5]),
        ((20, 80), (1, 6), True, [6, 1, 6]),
        ((0, 50, 100), (1, 2, 3), True, [1, 2, 2]),
    ],
)
def test_every_cycle_is_the_same(positions, values, stepwise, expected):
    series = series_of(Profile("time", positions, values, stepwise, period=100), ONE_DAY)
    assert np.all(np.diff(series.times) > 0)
    for start in (0, 100, 86300):
        assert series.at(start + np.array([10, 60, 90])) == pytest.approx(expected, rel=1e-6)


def test_days_of_the_year_follow_the_calendar():
    start = datetime(2003, 7, 1)
    series = series_of(Profile("day of year", (1, 101, 366), (0, 100, 7)), Period(start, 4000 * DAY))
    assert np.all(np.diff(series.times) > 0)
    for year in range(2004, 2014):
        assert series.at((datetime(year, 2, 1) - start).total_seconds()) == pytest.approx(31)


def test_days_of_the_year_need_a_calendar():
    with pytest.raises(InputError, match="START DATE"):
        series_of(Profile("day of year", (1, 2), (0, 1)), Period(None, 10 * DAY))


def test_the_synthetic_files_are_what_their_script_writes(weather_folder, tmp_path):
    runpy.run_path(str(weather_folder / "make_synthetic.py"))["main"](tmp_path)
    for name in ("synthetic_semiarid.csv", "synthetic_temperate.csv"):
        assert (tmp_path / name).read_text() == (weather_folder / name).read_text()
