"""Potential evaporation against pyet and FAO-56, and Penman-Wilson against the balance that it solves."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from flashpy.constants import DAY, HOUR
from flashpy.errors import InputError
from flashpy.files.weather import WeatherOptions, reading_of
from flashpy.spec.weather import Site

MM = 1e-3 / DAY
SUMMER = {"maximum_temperature": 28, "minimum_temperature": 14}


def by_pyet(record, latitude, altitude, wind_height):
    import pandas
    import pyet

    dates = pandas.date_range(record.start, periods=len(record.columns["precipitation"]))
    table = pandas.DataFrame(record.columns, dates)
    return pyet.pm_fao56(
        None,
        table["wind speed"] * 4.87 / np.log(67.8 * wind_height - 5.42),
        rs=table["solar radiation"] * DAY / 1e6,
        tmax=table["maximum temperature"],
        tmin=table["minimum temperature"],
        rhmax=100 * table["maximum humidity"],
        rhmin=100 * table["minimum humidity"],
        elevation=altitude,
        lat=np.radians(latitude),
    ).to_numpy()


def daily(forcing, days):
    return np.diff(forcing.potential_evaporation.integral(DAY * np.arange(days + 1))) * 1000


def test_spokane_is_within_one_percent_of_pyet_every_day(force, shared_data):
    record = reading_of(
        shared_data / "weather" / "spokane_1994_1995.csv", WeatherOptions(), None, None
    ).record
    found = daily(force(record, latitude=47.49, altitude=777, wind_height=10), 730)
    assert found == pytest.approx(by_pyet(record, 47.49, 777, 10), rel=0.01)


def test_the_synthetic_climate_agrees_with_pyet(force, semiarid):
    found = daily(force(semiarid, latitude=47.5, altitude=1500, wind_height=3), 730)
    assert found == pytest.approx(by_pyet(semiarid, 47.5, 1500, 3), rel=0.01, abs=1e-3)


def test_an_hour_agrees_with_example_19_of_fao_56(force, make_record):
    record = make_record(
        1, HOUR, datetime(2001, 10, 1, 14),
        temperature=38, humidity=0.52, wind_speed=3.3, solar_radiation=2.45e6 / HOUR,
    )  # fmt: skip
    found = force(record, latitude=16.22, altitude=8).potential_evaporation.integral(HOUR)
    assert found * 1000 == pytest.approx(0.63, abs=0.005)


def test_what_the_record_lacks_is_estimated_and_noted(force, make_record):
    forcing = force(make_record(1, **SUMMER), latitude=0)
    assert [
        sum(f"has no {what}" in note for note in forcing.notes) for what in ("humidity", "wind", "rad")
    ] == [1] * 3
    above = 33.4e6 / DAY  # on the equator on 1 July
    same = make_record(1, **SUMMER, dew_point=14, wind_speed=2, solar_radiation=0.16 * 14**0.5 * above)
    assert daily(forcing, 1) == pytest.approx(daily(force(same, latitude=0), 1), rel=2e-3)


@pytest.mark.parametrize(
    ("setting", "sign"), [({"albedo": 0.1}, 1), ({"wind_height": 10}, -1), ({"latitude": -45}, -1)]
)
def test_settings_move_the_demand_the_right_way(force, make_record, setting, sign):
    record = make_record(1, **SUMMER, wind_speed=3, humidity=0.4)
    change = daily(force(record, **{"latitude": 45} | setting), 1) - daily(force(record, latitude=45), 1)
    assert sign * change > 0.1


def test_a_files_own_wind_height_is_used(force, make_record):
    stated = force(make_record(1, **SUMMER, wind_speed_at_10_m=4), latitude=45)
    assert daily(stated, 1) == daily(
        force(make_record(1, **SUMMER, wind_speed=4), latitude=45, wind_height=10), 1
    )


def test_latitude_is_never_guessed(force, make_record):
    record = make_record(1, **SUMMER, solar_radiation=250)
    with pytest.raises(InputError, match="add LATITUDE"):
        force(record)
    with pytest.raises(InputError, match="titles give LATITUDE 36.01"):
        force(replace(record, site=Site(36.01)))


@pytest.mark.parametrize(("radiation", "latitude"), [(22, 47), (250, -47)])
def test_a_wrong_unit_or_hemisphere_is_refused(force, make_record, radiation, latitude):
    with pytest.raises(InputError, match="check the column's unit and the LATITUDE"):
        force(make_record(20, **SUMMER, solar_radiation=radiation), latitude=latitude)


def test_a_mean_temperature_alone_gives_no_evaporation(force, make_record):
    with pytest.raises(InputError, match="too little"):
        force(make_record(1, temperature=20), latitude=45)


@pytest.mark.parametrize("surface_humidity", [1, 0.9, 0.6])
def test_drying_solves_the_linear_energy_balance(force, make_record, surface_humidity):
    """E + γ f ΔT = Q and E = f (r (e_sat + Δ ΔT) - e_air), with Δ and e_sat at 20 °C from FAO-56's tables."""
    slope, gamma, saturated, vapour, wind_function, energy = 0.1447, 0.0674, 2.338, 1.0, 5.388, 4.0

    def evaporation(humidity):
        matrix = [[1, gamma * wind_function], [1, -wind_function * humidity * slope]]
        return np.linalg.solve(matrix, [energy, wind_function * (humidity * saturated - vapour)])[0]

    record = make_record(
        1, temperature=20, vapour_pressure=1000, wind_speed=2, potential_evaporation=evaporation(1) * MM
    )
    drying, r = force(record, ("water", "vapour")).drying, surface_humidity
    ratio = (r - drying.air.at(0) * (1 - r)) / (r + drying.radiation.at(0) * (1 - r))
    assert ratio == pytest.approx(evaporation(r) / evaporation(1), rel=1e-3)


def test_hours_of_sunshine_give_the_radiation_of_fao_56_example_10(force, make_record):
    """Rio de Janeiro on 15 May: 7.1 hours of sunshine are 14.5 MJ/m2."""
    rio = {"start": datetime(2001, 5, 15), "maximum_temperature": 25.1, "minimum_temperature": 19.1}
    by_hours = force(make_record(1, sunshine_duration=7.1 / 24, **rio), latitude=-22.9)
    measured = force(make_record(1, solar_radiation=14.5e6 / DAY, **rio), latitude=-22.9)
    assert daily(by_hours, 1) == pytest.approx(daily(measured, 1), rel=0.005)
