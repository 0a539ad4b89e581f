"""Decks that keep their results and draw a warning with the size of the doubt, and decks that draw none."""

import math

import pytest

from flashpy.surface.profiles import series_of

BASE = "date,precipitation [mm],potential evaporation [mm]"
CLIMATE = "date,rain [mm],tmax [C],tmin [C]"
START = "START DATE 2020-06-01"
EVENTS = "".join(f"2020-0{month}-{day:02},25\n" for month in (6, 7) for day in (6, 16, 26))


@pytest.mark.parametrize(
    ("header", "form", "lines", "words"),
    [
        ("date,rain [mm],TX,TN", "{rain},{high},{low}", [], ["none of the 170 mm", '"TX"', '"TN"']),
        (BASE + ",Lufttemperatur [C]", "{rain},{demand},-5", [], ["170 mm of precipitation fall as rain"]),
        (BASE + ",tmax [C]", "{rain},{demand},-5", [], ["fall as rain", '"tmax [C]" (mean -5)']),
        (CLIMATE + ",FF", "{rain},{high},{low},4", [], ["no humidity", "2 m/s is assumed", "no solar"]),
        (CLIMATE + ",rhmin [%]", "{rain},{high},{low},40", [], ["no humidity", "a quarter drier"]),
        (CLIMATE + ",evaporation [mm]", "{rain},{high},{low},1", [], ["60 mm", "climate gives"]),
        (CLIMATE + ",u10 [m/s],v10 [m/s]", "{rain},{high},{low},1,-3", [], ["eastward"]),
        (CLIMATE + ",humidity [g/kg]", "{rain},{high},{low},{vapour}", [], ["another measure"]),
        (CLIMATE + ",Rn [MJ/m2]", "{rain},{high},{low},9", ["COLUMN Rn IS radiation"], ["incoming"]),
        ("date,rain [mm],AET [mm]", "{rain},2", ["COLUMN AET IS pet"], ["120 mm", "actual evaporation"]),
        (BASE, "{rain},{demand}", ["TIME STAMPS end"], ["covers the day of its date"]),
        (CLIMATE, "{rain},{high},{low}", ["MELT FACTOR 3 cm/day/K"], ["30 mm/day/K"]),
        (CLIMATE, "{rain},{high},{low}", ["MELT FACTOR 300"], ["300 mm/day/K"]),
        (CLIMATE, "{rain},{high},{low}", ["SNOWFALL TEMPERATURE 33"], ["as in 33 F"]),
        (CLIMATE, "{rain},{high},{low}", ["SNOWFALL TEMPERATURE 33 C"], ["snow falls below 33 C"]),
        (BASE, "{rain},{demand}", ["MELT FACTOR 3"], ["0 mm fall as snow"]),
    ],
)
def test_weather_in_doubt(site, samples, header, form, lines, words):
    (warning,) = site(samples.rows(header, "{day}," + form), "LATITUDE 50", *lines).warnings
    assert all(each in warning for each in words)


@pytest.mark.parametrize(
    ("header", "form", "lines"),
    [
        ("date,rain [mm]", "{rain}", []),
        ("date,station,station id,lat,lon,QN_4,rain [mm],rain_flag,quality", "7,7,50,8,3,{rain},1,2", []),
        (CLIMATE + ",soil moisture,runoff [mm],snow depth [cm],note", "{rain},{high},{low},0.3,1,4,dry", []),
        (CLIMATE + ",air pressure [hPa],wind direction", "{rain},{high},{low},990,270", []),
        (BASE + ",rh [%],wind [m/s],actual evaporation [mm],irrigation [mm]", "{rain},{demand},70,3,1,0", []),
        (BASE + ",TT", "{rain},{demand},5", ["NO SNOW"]),
        (CLIMATE + ",evaporation [mm]", "{rain},{high},{low},{demand}", []),
    ],
)
def test_weather_in_no_doubt(site, samples, header, form, lines):
    assert not site(samples.rows(header, "{day}," + form), "LATITUDE 50", *lines).warnings


def test_what_only_resembles_a_running_total(site, samples):
    spring = BASE + "".join(f"\n{day},4,{1 + index / 15:.2f}" for index, day in enumerate(samples.DAYS))
    storm = samples.hourly(BASE, lambda hour: f"{hour * (hour < 6)},{0.1 * (1 + hour // 24 % 2)}")
    assert not site(spring).warnings and not site(storm, days=3).warnings


@pytest.mark.parametrize(("warmest", "is_far"), [(15, False), (23, True)])
def test_a_clock_far_from_the_sun(site, samples, warmest, is_far):
    text = samples.hourly(
        "time,rain [mm],temp [C]",
        lambda hour: f"0,{15 + 5 * math.cos((hour - warmest) * math.pi / 12):.1f}",
        240,
    )
    assert any("from the sun's" in each for each in site(text, "LATITUDE 40", days=10).warnings) == is_far


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("date,q [mm/day]\n2019-01-01,0\n2019-06-30,5", "RAIN BY time STEPWISE", ["2019-06-30", "300 mm"]),
        ("date,q [mm/day]\n2020-06-11,2\n2020-09-01,0", "INFLOW BY time", ["10 days before", "20 mm"]),
        ("date,h [m]\n2020-06-01,-1\n2020-06-21,-2", "PRESSURE HEAD BY time", ["40 days more"]),
        ("0,1\n10,2\n20,3", "OUTFLOW BY time", ["40 days more", "120 mm"]),
        ("date,irrigation [mm]\n" + EVENTS, "INFLOW BY time IN mm/day", ["150 mm", "1,500 mm"]),
        ("date,irrigation [mm/day]\n" + EVENTS, "INFLOW BY time", ["150 mm", "1,500 mm"]),
        (EVENTS, "RAIN BY time STEPWISE", ["150 mm", "1,500 mm"]),
        ("day,cumulative rain\n0,0\n30,10\n60,20", "RAIN BY time", ["20 mm", "600 mm"]),
    ],
)
def test_series_in_doubt(deck, saved, content, line, words):
    saved(content)
    (warning,) = deck(f'{line} FROM "w.csv"', top=START).warnings
    assert all(each in warning.message for each in words) and line in warning.origin.text


def test_the_cure_for_events_gives_their_sum(deck, saved):
    rows = "".join(f"{row}\n{row[:9]}7,0\n" for row in EVENTS.split())
    saved(f"date,irrigation [mm]\n2020-06-01,0\n{rows}")
    spec = deck('INFLOW BY time IN mm/day STEPWISE FROM "w.csv"', top=START)
    supplied = series_of(spec.boundaries[0].conditions[0].value, spec.period).integral(spec.duration)
    assert supplied == pytest.approx(0.150) and not spec.warnings


@pytest.mark.parametrize(
    ("block", "keyword"),
    [("BOUNDARY surface ON top", "INFLOW"), ("SOURCE pipe AT depth 500", "TOTAL INFLOW")],
)
def test_a_series_need_cover_only_its_own_period(deck, saved, block, keyword):
    saved("date,q [mm]\n" + "".join(f"2020-06-{day},3\n" for day in range(11, 21)))
    table = f'{keyword} BY time IN mm/day FROM "w.csv"'
    assert not deck(f"{keyword} 0 UNTIL 10 days", f"{table} UNTIL 20 days", top=START, block=block).warnings
    (warning,) = deck(table, top=START, block=block).warnings
    assert "30 mm" in warning.message and "123 mm" in warning.message


@pytest.mark.parametrize(
    ("rows", "is_doubtful"),
    [
        ("\n0 0\n5 10", False),
        ("\n5 0\n6 2\n8 5", False),
        ("STEPWISE\n0 5\n10 0\n20 3", False),
        ("STEPWISE\n10 25\n11 0", True),
        ("\n0 1\n1 5\n2 0\n3 4\n4 2\n5 3", True),
        ("REPEATING EVERY 6 days\n0 1\n1 5\n2 0\n3 4\n4 2\n5 3", False),
    ],
)
def test_tables_in_the_deck(deck, rows, is_doubtful):
    assert bool(deck(f"INFLOW BY time {rows}", "END").warnings) == is_doubtful


def test_pumping_that_goes_on_and_off_is_not_ramped_in_silence(deck, saved):
    rates = (800, 800, 0, 0, 600, 0)
    saved("date,q [mm/day]\n" + "".join(f"2020-06-0{day},{rate}\n" for day, rate in enumerate(rates, 1)))
    well = {"top": START, "block": "SOURCE well AT depth 500", "days": 5}
    (warning,) = deck('TOTAL OUTFLOW BY time FROM "w.csv"', **well).warnings
    assert all(each in warning.message for each in ("1,800 mm in 5 days", "2,200 mm", "add STEPWISE"))
    assert not deck('TOTAL OUTFLOW BY time STEPWISE FROM "w.csv"', **well).warnings


@pytest.mark.parametrize(
    ("line", "rows", "is_doubtful"),
    [
        ("INFLOW BY time", "0 9;1 0;5 9;6 0", True),
        ("INFLOW BY time REPEATING EVERY 9 days", "0 9;1 0;5 9;6 0", True),
        ("OUTFLOW BY time", "0 8;1 8;2 8;3 0;4 0;5 0", True),
        ("OUTFLOW BY time", "0 8;1 8;2 -8;3 -8;4 0", True),
        ("RAIN BY time", "0 0;10 9;11 0", True),
        ("RAIN BY time", "0 0;4 9;10 0", False),
        ("INFLOW BY time", "0 9;10 0", False),
        ("INFLOW BY time", "0 0;1 9;10 0", False),
        ("INFLOW BY time", "0 0;1 9;2 9;3 9", False),
        ("INFLOW BY time", "0 0;1 9;5 9;8 0;10 0;11 9;15 9;18 0", False),
        ("INFLOW BY time", "0 9;1 9;2 7;3 4;4 1;5 0;6 0", False),
        ("INFLOW BY time", "0 9;0.5 4.5;1 0;3 4.5;5 9;5.5 4.5;6 0", False),
        ("INFLOW BY time", "0 0;1 9;2 9;3 0;4 0;5 9;6 0", False),  # both readings give one total
        ("PRESSURE HEAD BY time", "0 -9;1 0;5 -9;6 0", False),
    ],
)
def test_steps_are_told_from_ramps(deck, line, rows, is_doubtful):
    warnings = deck(line, *rows.split(";"), "END").warnings
    assert any("add STEPWISE" in each.message for each in warnings) == is_doubtful
