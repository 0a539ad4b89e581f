"""Probes, sections and pictures where materials meet, and what counts as net percolation."""

import meshio
import numpy as np
import pytest

import flashpy
from flashpy.results.stored import StoredResults

DAY = 86400
LAYERS = (
    "MATERIAL clay;TEXTURE clay;END;MATERIAL sand;TEXTURE sand;END;"
    "ZONE clay;ZONE sand WHERE depth FROM 0.5 TO 1;"
)
AT_REST = f"GRID depth FROM 0 TO 1 WITH 20 ELEMENTS;{LAYERS}INITIAL WATER TABLE AT depth 1;SOLVE water FOR 1;"


def van_genuchten(suction, residual, full, alpha, n):
    return residual + (full - residual) * (1 + (alpha * suction) ** n) ** (1 / n - 1)


def clay(depth):
    return van_genuchten(1 - depth, 0.068, 0.38, 0.8, 1.09)


def sand(depth):
    return van_genuchten(1 - depth, 0.045, 0.43, 14.5, 2.68)


@pytest.mark.parametrize("across", ["", "GRID x FROM 0 TO 1 WITH 2 ELEMENTS;"])
def test_a_probe_reads_the_material_that_it_lies_in(run, across):
    place = "AT 0.3, " if across else "AT "
    result = run(
        f"{across}{AT_REST}PROBE above {place}0.49;PROBE below {place}0.51;PROBE on {place}0.5", "site.out"
    )
    assert result.probe("above water content") == pytest.approx(clay(0.49), abs=1e-4)
    assert result.probe("below water content") == pytest.approx(sand(0.51), abs=1e-4)
    assert result.probe("on water content") == pytest.approx(sand(0.5), abs=1e-6)
    assert (
        result.log.count("lies on a contact")
        == result.log.count("probe on lies on a contact, and reads sand")
        == 1
    )


def test_a_probe_has_the_velocity_of_its_own_layer(run):
    result = run(
        "GRID x FROM 0 TO 10 WITH 5 ELEMENTS;GRID z FROM 0 TO 2 WITH 2 ELEMENTS;"
        "MATERIAL fast;MODEL saturated;SATURATED CONDUCTIVITY 100;END;"
        "MATERIAL slow;MODEL saturated;SATURATED CONDUCTIVITY 1;END;ZONE fast;ZONE slow WHERE z FROM 1 TO 2;"
        "BOUNDARY a ON left;TOTAL HEAD 4;END;BOUNDARY b ON right;TOTAL HEAD 3;END;"
        "PROBE slow AT 5, 1.01;PROBE fast AT 5, 0.99;TABLES velocity;SOLVE water TO STEADY STATE"
    )
    assert [result.probe(f"{name} velocity x") * DAY for name in ("slow", "fast")] == pytest.approx([0.1, 10])


def test_pictures_and_vtk_cells_keep_each_material_up_to_the_contact(run):
    folder = run(f"{AT_REST}OUTPUT VTK", "site.out").folder
    results = StoredResults(folder)
    depth, drawn = (
        results.mesh.points[results.split_mesh.node, 0],
        results.split_table("water content", "001"),
    )
    assert drawn == pytest.approx(np.append(clay(depth[:11]), sand(depth[11:])), abs=1e-5)
    assert depth[10] == depth[11] == 0.5
    cells = meshio.read(folder / "fields_001.vtu").cell_data["water content"][0]
    assert cells[9:11] == pytest.approx(
        [(clay(0.45) + clay(0.5)) / 2, (sand(0.5) + sand(0.55)) / 2], abs=1e-5
    )


@pytest.mark.parametrize("offset", [0, -1e-5, 1e-5])
def test_nothing_crosses_a_sealed_sloping_contact_while_the_ground_below_drains(run, offset):
    result = run(
        "MATERIAL waste;TEXTURE sandy loam;END;MATERIAL liner;MODEL saturated;SATURATED CONDUCTIVITY "
        "1e-10;END;REGION dump;MATERIAL waste;ELEMENT SIZE 1;POLYGON BY x, z;0 0;10 0;10 2;0 3;END;END;"
        "LAYER cap;MATERIAL liner;THICKNESS 0.3;ELEMENTS 3;END;INITIAL PRESSURE HEAD -0.1;"
        f"BOUNDARY base ON bottom;FREE DRAINAGE;END;SECTION contact FROM 0, {3 + offset} TO 10, {2 + offset};"
        "SECTION floor FROM 0, 0 TO 10, 0;SOLVE water FOR 10"
    )
    assert abs(result.section("contact")) < 1e-4 * abs(result.water("base"))
    assert result.section("floor") == pytest.approx(-result.water("base"), rel=1e-6)


def test_roots_that_end_at_a_contact_take_nothing_from_below_it(run, weather):
    weather(10, rain=0, demand=4)
    result = run(
        "GRID depth FROM 0 TO 1 WITH 10 ELEMENTS;MATERIAL soil;TEXTURE loam;END;"
        "MATERIAL liner;MODEL saturated;SATURATED CONDUCTIVITY 1e-12;END;ZONE soil;ZONE liner WHERE depth "
        "FROM 0.5 TO 1;VEGETATION grass;COVER 1;ROOT DEPTH 0.5;END;INITIAL PRESSURE HEAD -0.5;"
        'BOUNDARY surface ON top;WEATHER FROM "weather.csv";VEGETATION grass;END;'
        "SECTION contact AT depth 0.5;SOLVE water FOR 10"
    )
    assert result.water("surface transpiration") < -0.03
    assert abs(result.section("contact")) < 1e-7


def test_a_drain_at_the_end_of_a_contact_takes_nothing_across_it(run):
    result = run(
        "GRID x FROM 0 TO 10 WITH 5 ELEMENTS;GRID z FROM 0 TO 2 WITH 2 ELEMENTS;"
        "MATERIAL drain;MODEL saturated;SATURATED CONDUCTIVITY 10;END;"
        "MATERIAL liner;MODEL saturated;SATURATED CONDUCTIVITY 1e-9;END;ZONE liner;ZONE drain WHERE z FROM 1 "
        "TO 2;BOUNDARY rain ON top;INFLOW 0.1;END;BOUNDARY toe ON right WHERE z FROM 1 TO 2;TOTAL HEAD 2;END;"
        "SECTION contact FROM 0, 1 TO 10, 1;SOLVE water TO STEADY STATE"
    )
    assert abs(result.section("contact")) < 1e-7 * result.water("rain")


def test_the_oxygen_across_a_contact_is_what_the_waste_below_uses_and_keeps(run):
    result = run(
        "GRID depth FROM 0 TO 2 WITH 8 ELEMENTS;"
        "MATERIAL cover;WATER CONTENT 0.3;SATURATED WATER CONTENT 0.35;OXYGEN DIFFUSION 1e-7 m2/s;END;"
        "MATERIAL waste;WATER CONTENT 0.1;SATURATED WATER CONTENT 0.4;OXYGEN CONSUMPTION 5;END;"
        "ZONE cover;ZONE waste WHERE depth FROM 1 TO 2;INITIAL OXYGEN 0 g/m3;"
        "BOUNDARY air ON top;OXYGEN 280 g/m3;END;SECTION contact AT depth 1;SOLVE oxygen FOR 50"
    )
    kept = (0.3 + 0.03 * 0.1) * np.trapezoid(result["oxygen"][4:], result.points[4:, 0])
    assert result.section("contact oxygen") == pytest.approx(
        kept - result.oxygen("oxygen consumption"), rel=1e-6
    )


def test_the_heat_across_a_contact_is_what_the_ground_below_gains(run):
    result = run(
        "GRID depth FROM 0 TO 0.1 WITH 4 ELEMENTS;GRID depth FROM 0.1 TO 2.1 WITH 4 ELEMENTS;"
        "MATERIAL board;THERMAL CONDUCTIVITY 0.035 W/m/K;HEAT CAPACITY 4e4 J/m3/K;END;"
        "MATERIAL soil;THERMAL CONDUCTIVITY 1.5 W/m/K;HEAT CAPACITY 2e6 J/m3/K;END;"
        "ZONE soil;ZONE board WHERE depth FROM 0 TO 0.1;INITIAL TEMPERATURE 5;"
        "BOUNDARY air ON top;TEMPERATURE -20;END;SECTION contact AT depth 0.1;SOLVE heat FOR 2"
    )
    gained = 2e6 * np.trapezoid(result["temperature"][4:] - 5, result.points[4:, 0])
    assert result.section("contact heat") == pytest.approx(gained, rel=1e-6)
    assert not result.warnings  # the board is dry, and cannot freeze


@pytest.mark.parametrize(
    ("ground", "speed"),
    [
        ("MODEL unconfined aquifer;SATURATED CONDUCTIVITY 10", 0.1),
        ("MODEL unconfined aquifer;SATURATED CONDUCTIVITY 10;BASE ELEVATION 30", 0.1),
        ("MODEL confined aquifer;TRANSMISSIVITY 200;THICKNESS 20", 0.1),
    ],
)
def test_an_aquifer_s_velocity_is_its_conductivity_times_the_gradient(run, ground, speed):
    result = run(
        f"GRID x FROM 0 TO 100 WITH 4 ELEMENTS;MATERIAL sand;{ground};END;BOUNDARY a ON left;TOTAL HEAD "
        "50.5;END;BOUNDARY b ON right;TOTAL HEAD 49.5;END;SOLVE water TO STEADY STATE;TABLES velocity"
    )
    assert result["velocity x"][2] * DAY == pytest.approx(speed, rel=1e-3)
    assert not result.warnings


COVER = (
    "GRID x FROM 0 TO 4 WITH 4 ELEMENTS;GRID z FROM 0 TO 1 WITH 12 ELEMENTS GROWING 0.6;"
    "MATERIAL soil;TEXTURE sand;END;INITIAL PRESSURE HEAD -0.2;"
    'BOUNDARY surface ON top;WEATHER FROM "weather.csv";END;SOURCE hose AT 1, 0.5;TOTAL INFLOW 0.01;END;'
    "BOUNDARY toe ON right;PRESSURE HEAD -1;END;BOUNDARY base ON bottom;FREE DRAINAGE;END;"
    "SECTION down FROM 0, 0.6 TO 4, 0.6;SECTION up FROM 4, 0.6 TO 0, 0.6;SECTION wall FROM 2, 0 TO 2, 1;"
    "SOLVE water FOR 5;"
)


@pytest.mark.parametrize("name", ["", "toe", "down", "UP"])
def test_net_percolation_is_what_is_named_or_else_the_base(run, weather, name):
    weather(5, rain=20, demand=0)
    result = run(COVER + f"NET PERCOLATION THROUGH {name}" * bool(name), "site.out")
    expected = -result.water(name or "base") if name in ("", "toe") else result.section("down")
    assert expected > 0.01
    assert result.summary["net_percolation"]["total"] == pytest.approx(expected)
    assert f"net percolation {expected:.6g} m2 ({100 * expected / 0.4:.2f} % of precipitation)" in result.log


@pytest.mark.parametrize(
    ("name", "cure"), [("bass", "did you mean base"), ("wall", "not upright"), ("surface", "without weather")]
)
def test_net_percolation_needs_a_way_down(run, weather, name, cure):
    weather(5, rain=20, demand=0)
    with pytest.raises(flashpy.InputError, match=cure):
        run(f"{COVER}NET PERCOLATION THROUGH {name}")


def test_irrigation_before_the_weather_is_not_taken_from_net_percolation(run, weather):
    weather(20, rain=0, demand=0)
    result = run(
        "GRID depth FROM 0 TO 1 WITH 20 ELEMENTS;MATERIAL soil;TEXTURE sand;END;INITIAL PRESSURE HEAD -0.3;"
        'BOUNDARY surface ON top;INFLOW 0.03 UNTIL 10;WEATHER FROM "weather.csv";END;'
        "BOUNDARY base ON bottom;FREE DRAINAGE;END;SOLVE water FOR 20",
        "site.out",
    )
    assert f"net percolation {0.3 - result.water('storage change'):.4g}"[:-1] in result.log


def test_a_section_under_part_of_the_ground_is_set_against_the_rain_on_that_part(run, weather):
    weather(5, rain=20, demand=0)
    result = run(f"{COVER}SECTION part FROM 1, 1 TO 2, 1;NET PERCOLATION THROUGH part", "site.out")
    assert "net percolation 0.1 m2 (100.00 % of the precipitation above it)" in result.log


def saturated(name, conductivity, more=""):
    return f"MATERIAL {name};MODEL saturated;SATURATED CONDUCTIVITY {conductivity};{more};END;"


@pytest.mark.parametrize("x", [5, 5.3])
@pytest.mark.parametrize(
    "mesh",
    [
        "GRID x FROM 0 TO 10 WITH 10 ELEMENTS;GRID z FROM 0 TO 2 WITH 4 ELEMENTS;ZONE clay;ZONE sand WHERE z "
        "FROM 1 TO 2;",
        "REGION low;MATERIAL clay;ELEMENT SIZE 0.7;POLYGON BY x, z;0 0;10 0;10 1;0 1;END;END;"
        "REGION high;MATERIAL sand;ELEMENT SIZE 0.7;POLYGON BY x, z;0 1;10 1;10 2;0 2;END;END;",
    ],
)
def test_a_section_that_ends_on_a_contact_has_the_flow_of_its_own_layer(run, mesh, x):
    result = run(
        f"{mesh}{saturated('sand', 10, 'ANISOTROPY RATIO 0.2')}{saturated('clay', 1e-4)}"
        "BOUNDARY a ON left;TOTAL HEAD 4;END;BOUNDARY b ON right;TOTAL HEAD 3;END;SOLVE water TO STEADY "
        f"STATE;SECTION sand FROM {x}, 1 TO {x}, 2;SECTION clay FROM {x}, 0 TO {x}, 1;SECTION along FROM 2, "
        f"1 TO {x}, 1;SECTION bent FROM 1, 0.2 TO {x}, 0.9 TO 7, 1.7"
    )
    flows = [result.section(name) * DAY for name in ("sand", "clay", "along")]
    assert flows == pytest.approx([1, 1e-5, 0], rel=1e-5, abs=1e-8)
    assert result.section("bent") * DAY == pytest.approx(0.7, rel=0.05)


def test_a_drain_s_flow_along_a_bent_liner_is_not_taken_for_leakage(run):
    """The liner passes a few per cent of the rain. The drain carries the rest past the sections' ends."""
    result = run(
        f"{saturated('liner', 1e-6)}{saturated('drain', 1e3)}"
        "REGION clay;MATERIAL liner;ELEMENT SIZE 1;POLYGON BY x, z;0 0;20 0;20 2;8 6;0 6.4;END;END;"
        "LAYER sand;MATERIAL drain;THICKNESS 0.3;ELEMENTS 4;END;BOUNDARY rain ON top;RAIN 0.01;END;"
        "BOUNDARY toe ON right WHERE z FROM 2 TO 2.3;TOTAL HEAD 2;END;BOUNDARY base ON bottom;TOTAL HEAD "
        "-100;END;SECTION whole FROM 0, 6.4 TO 8, 6 TO 20, 2;SECTION crest FROM 0, 6.4 TO 8, 6;SECTION flank "
        "FROM 8, 6 TO 20, 2;SECTION middle FROM 11, 5 TO 17, 3;SECTION ground FROM 0, 6.7 TO 8, 6.3;SECTION "
        "sand FROM 14, 4 TO 14, 4.3;SOLVE water TO STEADY STATE"
    )
    leak, crest, flank, middle = -result.water("base"), *map(result.section, ("crest", "flank", "middle"))
    assert result.section("whole") == pytest.approx(leak, rel=1e-5)
    assert crest + flank == pytest.approx(leak, rel=1e-5)
    assert 0 < crest < middle * 2 and middle < flank
    assert result.section("ground") * DAY == pytest.approx(0.08, rel=2e-3)
    assert result.section("sand") * DAY == pytest.approx(0.14, rel=0.03)


def test_next_to_nothing_passes_either_face_of_a_cut_off(run):
    result = run(
        "GRID x FROM -10 TO 10 WITH 20 ELEMENTS;GRID z FROM 0 TO 6 WITH 6 ELEMENTS;"
        f"{saturated('sand', 1)}{saturated('wall', 1e-9)}ZONE sand;ZONE wall WHERE x FROM -1 TO 1 AND z FROM "
        "3 TO 6;BOUNDARY up ON top WHERE x FROM -10 TO -1;TOTAL HEAD 8;END;"
        "BOUNDARY down ON top WHERE x FROM 1 TO 10;TOTAL HEAD 6;END;SOLVE water TO STEADY STATE;"
        "SECTION near FROM -1, 3 TO -1, 6;SECTION far FROM 1, 3 TO 1, 6;SECTION under FROM 0, 0 TO 0, 3"
    )
    assert max(abs(result.section("near")), abs(result.section("far"))) < 1e-7 * result.water("up")
    assert result.section("under") == pytest.approx(result.water("up"), rel=1e-6)
