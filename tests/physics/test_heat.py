"""Conduction, heat carried by water, and ice."""

import numpy as np
import pytest
from pytest import approx

DAY, WATER_CAPACITY, LATENT = 86400, 998.2 * 4182, 998.2 * 334e3
COLUMN = "GRID depth FROM 0 TO 1 WITH 20 ELEMENTS;"
THERMAL = "THERMAL CONDUCTIVITY 2 W/m/K; HEAT CAPACITY 2.5e6 J/m3/K;"
FULL = "THERMAL MODEL johansen; SOLID CONDUCTIVITY 3 W/m/K; HEAT CAPACITY MODEL de vries;"
ROCK = (
    f"MATERIAL rock; MODEL saturated; SATURATED CONDUCTIVITY 1; SATURATED WATER CONTENT 0.3; {THERMAL} END;"
)
CURVES = ["sharp", "linear; FREEZING RANGE 1", "exponential; FREEZING RANGE 0.5", "clapeyron"]


def test_steady_heat_through_layers_and_a_film(run):
    result = run(
        f"{COLUMN} MATERIAL a; THERMAL CONDUCTIVITY 0.5 W/m/K; END; MATERIAL b;"
        "THERMAL CONDUCTIVITY 2 W/m/K; END;"
        "ZONE a; ZONE b WHERE depth FROM 0.3 TO 1; BOUNDARY air ON top; CONVECTION 10 W/m2/K TO 25; END;"
        "BOUNDARY base ON bottom; TEMPERATURE 4; END; SOLVE heat TO STEADY STATE; SECTION s AT depth 0.52"
    )
    flux = 21 / (0.1 + 0.6 + 0.35)
    assert (result.heat("air"), result.heat("base"), result.section("s heat")) == approx((flux, -flux, flux))
    assert result["temperature"][[0, 6]] == approx([25 - 0.1 * flux, 4 + 0.35 * flux])


@pytest.mark.parametrize("curve", ["sharp", "linear; FREEZING RANGE 0.01"])
def test_steady_frost_depth(run, curve):
    result = run(
        f"{COLUMN} REFINE MESH BY 4; MATERIAL a; THERMAL CONDUCTIVITY 1 W/m/K;"
        "FROZEN THERMAL CONDUCTIVITY 2 W/m/K; WATER CONTENT 0.3;"
        f"FREEZING {curve}; END; BOUNDARY air ON top; TEMPERATURE -4; END; BOUNDARY base ON bottom;"
        "TEMPERATURE 5; END;"
        "SOLVE heat TO STEADY STATE"
    )
    assert result.heat("base") == approx(13, rel=0.01)
    assert result.front("front") == approx(8 / 13, abs=0.02)


def test_a_heat_source_in_a_cylinder(run):
    result = run(
        "GRID radius FROM 0 TO 1 WITH 40 ELEMENTS; GRID z FROM 0 TO 3 WITH 2 ELEMENTS; MATERIAL a;"
        f"{THERMAL} END;"
        "SOURCE waste; TOTAL HEAT INFLOW 0.6 kW; END; BOUNDARY wall ON right; TEMPERATURE 10; END;"
        "SOLVE heat TO STEADY STATE"
    )
    peak = 600 / (4 * np.pi * 2 * 3)
    assert result["temperature"] == approx(10 + peak * (1 - result.points[:, 0] ** 2), abs=0.003 * peak)


@pytest.mark.parametrize(("temperature", "viscosity"), [(5, 1.518), (20, 1.002), (60, 0.466)])
def test_viscosity_follows_temperature(run, temperature, viscosity):
    """The viscosities are handbook values, in mPa s."""
    result = run(
        f"{COLUMN} {ROCK} WATER; VISCOSITY FOLLOWS TEMPERATURE; END; SOLVE water AND heat TO STEADY STATE;"
        f"BOUNDARY in ON top; PRESSURE HEAD 0; TEMPERATURE {temperature}; END;"
        "BOUNDARY out ON bottom; FREE DRAINAGE; END"
    )
    assert result.water("in") * DAY == approx(1.002 / viscosity, rel=0.015)
    assert result["pressure head"] == approx(0, abs=1e-6)


@pytest.mark.parametrize("inlet", ["BOUNDARY in ON top; INFLOW", "SOURCE in AT depth 0.3; TOTAL INFLOW"])
def test_inflow_mixes_to_the_weighted_temperature(run, inlet):
    result = run(
        f"{COLUMN} MATERIAL a; TEXTURE loam; {FULL} END; INITIAL WATER CONTENT 0.17; INITIAL TEMPERATURE 10;"
        f"{inlet} 0.05 UNTIL 2; INFLOW TEMPERATURE 40; END; SOLVE water AND heat FOR 400"
    )
    soil, added = 0.57 * 2650 * 710 + 0.17 * WATER_CAPACITY, 0.1 * WATER_CAPACITY
    assert result["temperature"] == approx((soil * 10 + added * 40) / (soil + added), abs=0.02)


@pytest.mark.parametrize(
    "thermal", [THERMAL, FULL, f"{FULL} FREEZING clapeyron;"], ids=["constant", "full", "freezing"]
)
@pytest.mark.parametrize(
    "top", ["RAIN 1 UNTIL 1", "PRESSURE HEAD 0.2 UNTIL 1", "RAIN 1 UNTIL 1; PONDING LIMIT 0.05"]
)
def test_wetting_at_a_uniform_temperature_leaves_it_uniform(run, thermal, top):
    result = run(
        f"{COLUMN} MATERIAL a; TEXTURE loam; SPECIFIC STORAGE 1e-3; {thermal} END; INITIAL PRESSURE HEAD -20;"
        f"INITIAL TEMPERATURE 25; BOUNDARY in ON top; {top}; END; BOUNDARY base ON bottom;"
        "FREE DRAINAGE; END;"
        "SOLVE water AND heat FOR 3; OUTPUT EVERY 0.25"
    )
    assert result.water("storage change") > 0.1
    assert result.fields["temperature"] == approx(25, abs=1e-4)


@pytest.mark.parametrize("curve", CURVES)
def test_sealed_saturated_soil_freezes_and_thaws(run, curve):
    result = run(
        f"{COLUMN} MATERIAL a; TEXTURE sand; {THERMAL} FREEZING {curve}; END; INITIAL WATER TABLE AT depth 0;"
        "INITIAL TEMPERATURE 3; BOUNDARY air ON top; TEMPERATURE -10 UNTIL 300; TEMPERATURE 3; END;"
        "SOLVE water AND heat FOR 900; OUTPUT AT 300"
    )
    ice, heat = result.fields["ice content"], result.series["heat_budget"]["air"]
    assert result.fields["total water content"] == approx(0.43, abs=2e-3)
    assert ice[1] == approx(0.385 if curve == "clapeyron" else 0.43, abs=2e-3)
    assert heat[1] == approx(-13 * 2.5e6 - LATENT * ice[1].mean(), rel=5e-3)
    assert ice[2] == approx(0)
    assert result.summary["rejected_steps"] < 300
    assert abs(heat[2]) < 1e-3 * abs(heat[1])


@pytest.mark.parametrize(
    ("freezing", "surface", "warned"), [("", -1, True), ("", 1, False), ("FREEZING sharp", -1, False)]
)
def test_frost_with_no_freezing_model_draws_a_warning(run, freezing, surface, warned):
    result = run(
        f"{COLUMN} MATERIAL a; {THERMAL} WATER CONTENT 0.2; {freezing}; END; INITIAL TEMPERATURE 3;"
        f"BOUNDARY air ON top; TEMPERATURE {surface}; END; SOLVE heat FOR 1"
    )
    assert ("below 0 °C" in result.warnings) == warned


@pytest.mark.parametrize("curve", CURVES)
def test_a_run_goes_on_from_a_state_with_ice(run, curve):
    deck = (
        f"{COLUMN} MATERIAL a; TEXTURE silt loam; {THERMAL} FROZEN HEAT CAPACITY 1.9e6 J/m3/K;"
        f"FREEZING {curve}; END;"
        "BOUNDARY air ON top; CONVECTION 20 W/m2/K TO -6; END; BOUNDARY base ON bottom; PRESSURE HEAD 0; END;"
        "STEPPING; TOLERANCE 1e-3; END;"
    )
    start = "INITIAL PRESSURE HEAD -2; INITIAL TEMPERATURE 3;"
    whole = run(f"{deck} {start} SOLVE water AND heat FOR 8")
    first = run(f"{deck} {start} SOLVE water AND heat FOR 4", "first.out")
    second = run(f'{deck} INITIAL STATE FROM "first.out"; SOLVE water AND heat FOR 4')
    assert first["ice content"].max() > 0.1
    for name in "ice content", "total water content", "temperature":
        assert second.fields[name][0] == approx(first[name], abs=1e-6)
    assert second["ice content"] == approx(whole["ice content"], abs=3e-3)
    assert second["temperature"] == approx(whole["temperature"], abs=0.03)


def test_a_temperature_above_boiling_draws_a_warning(run):
    result = run(
        f"{COLUMN} MATERIAL a; TEXTURE loam; {THERMAL} END; INITIAL PRESSURE HEAD -1; INITIAL TEMPERATURE 5;"
        "BOUNDARY heater ON top; HEAT INFLOW 200 W/m2; END; SOLVE water, heat, vapour FOR 30"
    )
    assert result["temperature"].max() > 150
    assert "boil" in result.warnings


def test_rain_on_ground_that_freezes_and_thaws(run):
    result = run(
        "REGION r; MATERIAL b; ELEMENT SIZE 0.4; POLYGON BY x, z; 0 0; 2 0; 2 0.5; 0 1; END; END;"
        "LAYER cap; MATERIAL a; THICKNESS 0.3; ELEMENTS 4; END; MATERIAL a; MODEL brooks corey;"
        "SATURATED CONDUCTIVITY 0.5; SATURATED WATER CONTENT 0.4; RESIDUAL WATER CONTENT 0.05;"
        f"AIR ENTRY HEAD 0.2; LAMBDA 0.6; {FULL} FREEZING clapeyron; END; MATERIAL b; TEXTURE clay;"
        "AIR ENTRY HEAD 0.02; THERMAL CONDUCTIVITY 1.5 W/m/K; HEAT CAPACITY 2e6 J/m3/K; FREEZING clapeyron;"
        "END; INITIAL WATER TABLE AT z 0.3; INITIAL TEMPERATURE -3; BOUNDARY sky ON top; RAIN 0.3;"
        "PONDING LIMIT 0.02; TEMPERATURE BY time REPEATING EVERY 4; 0 5; 2 -5; 4 5; END; END;"
        "BOUNDARY base ON bottom; FREE DRAINAGE; END; SOLVE water, heat FOR 12; OUTPUT EVERY 1"
    )
    assert result.fields["total water content"].max() <= 0.4 + 1e-9
    assert -result.water("sky runoff") > 0.9 * result.water("sky precipitation")


@pytest.mark.parametrize(
    "convection",
    [
        "CONVECTION BY time STEPWISE IN W/m2/K TO -6 C;0 2;1 0.5;END",
        "CONVECTION BY time IN W/m2/K TO -6 C;0 2.5;2 0;END",
        'CONVECTION BY time STEPWISE FROM "film.csv" TO BY time;0 -6;9 -6;END',
    ],
)
def test_a_convection_coefficient_may_be_a_table(run, write, convection):
    """A thin plate cools as exp(-∫ h dt / C L), and each of these has a mean h of 1.25 W/m2/K."""
    write("time [day],h [W/m2/K];0,2;1,0.5", "film.csv")
    result = run(
        "GRID x FROM 0 TO 0.1 WITH 2 ELEMENTS;MATERIAL plate;THERMAL CONDUCTIVITY 1e4 W/m/K;"
        f"HEAT CAPACITY 2e6 J/m3/K;END;INITIAL TEMPERATURE 5;BOUNDARY air ON left;{convection};END;"
        "STEPPING;TOLERANCE 1e-4;END;SOLVE heat FOR 2"
    )
    assert result["temperature"] == pytest.approx(-6 + 11 * np.exp(-1.25 * 2 * 86400 / 2e5), abs=0.01)
