"""Ice is never taken for liquid, and a value that stands for "no limit" changes nothing."""

import numpy as np
import pytest

import flashpy

DAY = 86400
COLUMN = "GRID depth FROM 0 TO 1 WITH 30 ELEMENTS GROWING 1.15;"
THERMAL = "THERMAL CONDUCTIVITY 1.5 W/m/K;HEAT CAPACITY 2e6 J/m3/K"
LOAM = f"{COLUMN}MATERIAL soil;TEXTURE loam;{THERMAL};END;"
MOIST = "INITIAL PRESSURE HEAD -1;"
CURVES = [
    "sharp",
    "clapeyron",
    "linear;FREEZING RANGE 2;UNFROZEN RESIDUAL 0.3",
    "exponential;FREEZING RANGE 20",
]


def frozen(curve, temperature):
    return (
        f"{COLUMN}MATERIAL soil;TEXTURE loam;{THERMAL};FREEZING {curve};END;{MOIST}"
        f"INITIAL TEMPERATURE {temperature};SOLVE water AND heat FOR 5;"
    )


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(("temperature", "taken"), [(-10, 0), (5, 0.01)])
def test_roots_take_no_ice(run, weather, curve, temperature, taken):
    weather(5, rain=0, demand=2)
    result = run(
        f"{frozen(curve, temperature)}VEGETATION pine;ROOT DEPTH 0.5;COVER 1;END;"
        f'BOUNDARY surface ON top;WEATHER FROM "weather.csv";VEGETATION pine;TEMPERATURE {temperature};END'
    )
    assert -result.water("surface transpiration") == pytest.approx(taken, abs=1e-9)


@pytest.mark.parametrize("curve", CURVES)
def test_a_pump_takes_no_ice_and_says_so(run, curve):
    result = run(f"{frozen(curve, -10)}SOURCE pump WHERE depth FROM 0.2 TO 0.8;TOTAL OUTFLOW 0.002;END")
    assert result.water("pump") == pytest.approx(0, abs=1e-12)
    assert result.detail("pump shortfall") == pytest.approx(0.01)
    assert "cannot deliver the outflow of pump" in result.warnings


def test_vapour_over_ice_has_the_pressure_of_ice(run):
    """Sealed by ice, water crosses from -2 to -8 °C as vapour alone."""
    result = run(
        f"GRID x FROM 0 TO 0.1 WITH 20 ELEMENTS;MATERIAL soil;TEXTURE sand;{THERMAL};FREEZING sharp;ICE "
        "IMPEDANCE 30;END;INITIAL WATER CONTENT 0.1;INITIAL TEMPERATURE BY x;0 -4.5;0.1 -5.5;END;BOUNDARY "
        "warm ON left;TEMPERATURE -4.5;END;BOUNDARY cold ON right;TEMPERATURE -5.5;END;SECTION middle AT x "
        "0.05;SOLVE water AND heat AND vapour FOR 0.1"
    )
    kelvin = np.array([268.65, 267.65])
    over_ice = 611.2 * np.exp(22.46 * (kelvin - 273.15) / (kelvin - 0.53)) / (461.5 * kelvin)  # Magnus, kg/m3
    diffusivity = 2.12e-5 * (268.15 / 273.15) ** 2 * 0.33 ** (10 / 3) / 0.43**2
    flux = diffusivity * (over_ice[0] - over_ice[1]) / 0.1 / 998.2
    assert result.section("middle") == pytest.approx(flux * 0.1 * DAY, rel=0.015)


@pytest.mark.parametrize(
    ("deck", "large", "huge"),
    [
        ("BOUNDARY ground ON top;RAIN 1 UNTIL 0.1;PONDING LIMIT {};END;SOLVE water FOR 0.3", 1, 1e28),
        ("BOUNDARY ground ON top;OUTFLOW 0.1;DRIEST PRESSURE HEAD -{};END;SOLVE water FOR 2", 1e5, 1e30),
        (
            "INITIAL TEMPERATURE 5;BOUNDARY ground ON top;CONVECTION {} W/m2/K TO 15;END;SOLVE heat FOR 2",
            1e6,
            1e30,
        ),
    ],
)
def test_a_huge_value_gives_the_answer_of_a_large_one(run, deck, large, huge):
    expected, found = (run(LOAM + MOIST + deck.format(value)).summary["totals"] for value in (large, huge))
    for stem, totals in expected.items():
        del totals["error"], found[stem]["error"]
        assert found[stem] == pytest.approx(totals, rel=1e-3)


@pytest.mark.parametrize(
    "deck",
    [
        f"{LOAM}MATERIAL pipe;MODEL saturated;SATURATED CONDUCTIVITY 1e20 m/s;END;ZONE soil;"
        "ZONE pipe WHERE depth FROM 0.5 TO 1;BOUNDARY a ON top;PRESSURE HEAD 0.1;END;"
        "BOUNDARY b ON bottom;PRESSURE HEAD 0.5;END;SOLVE water TO STEADY STATE",
        f"{LOAM.replace('2e6', '1e30')}INITIAL TEMPERATURE 5;BOUNDARY a ON top;HEAT INFLOW 10 W/m2;END;SOLVE "
        "heat FOR 2",
    ],
)
def test_a_budget_that_is_far_off_fails_the_run(command, deck):
    for options in (), ("--resume",):
        status, output = command(deck, *options)
        assert status == 3
        assert "budget is off by" in output
        assert flashpy.read_results("site.out").summary["status"] == "failed"


@pytest.mark.parametrize(("base", "delivered"), [("INFLOW 1 mm/day", 0.001), ("INFLOW 0", 0.0)])
def test_a_steady_outflow_is_cut_back_to_what_comes_in(run, base, delivered):
    result = run(
        f"{LOAM}BOUNDARY ground ON top;OUTFLOW 5 mm/day;DRIEST PRESSURE HEAD -100;END;"
        f"BOUNDARY base ON bottom;{base};END;SOLVE water TO STEADY STATE"
    )
    assert -result.water("ground") * DAY == pytest.approx(delivered, abs=1e-12)
    assert result["pressure head"][0] == pytest.approx(-100)


def test_a_steady_well_is_cut_back_to_the_recharge(run):
    result = run(
        "GRID x FROM 0 TO 100 WITH 10 ELEMENTS;MATERIAL sand;MODEL unconfined aquifer;SATURATED CONDUCTIVITY "
        "10;END;SOURCE rain;RECHARGE 0.001;END;BOUNDARY well ON left;TOTAL OUTFLOW 5;END;SOLVE water TO "
        "STEADY STATE"
    )
    assert result.water("well") * DAY == pytest.approx(-0.1)
    assert result["total head"][-1] == pytest.approx(1.0, rel=1e-5)  # Dupuit: h² = R L² / K
