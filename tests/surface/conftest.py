from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from flashpy.constants import DAY
from flashpy.files.weather import WeatherOptions, reading_of
from flashpy.spec.conditions import Boundary
from flashpy.spec.frame import Period
from flashpy.spec.weather import Weather, WeatherRecord
from flashpy.surface.forcing import surface_forcing


@pytest.fixture
def make_record():
    """Columns in SI units, with underscores for the spaces in their names."""

    def make(count, interval=DAY, start=datetime(2001, 7, 1), precipitation=0.0, **columns):
        columns["precipitation"] = precipitation
        columns = {name.replace("_", " "): np.zeros(count) + values for name, values in columns.items()}
        return WeatherRecord(start, interval, columns)

    return make


@pytest.fixture
def force():
    def make(record, physics=("water",), days=None, start=None, vegetation=None, conditions=(), **site):
        days = days or len(record.columns["precipitation"]) * record.interval / DAY
        weather = Weather(record=record, **site)
        boundary = Boundary(name="surface", weather=weather, vegetation=vegetation, conditions=conditions)
        return surface_forcing(boundary, Period(start or record.start, days * DAY), physics)

    return make


@pytest.fixture(scope="session")
def weather_folder():
    return Path(__file__).resolve().parents[2] / "decks" / "weather"


@pytest.fixture(scope="session")
def semiarid(weather_folder):
    return reading_of(weather_folder / "synthetic_semiarid.csv", WeatherOptions(heat=True), None, None).record
