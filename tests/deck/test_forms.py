"""What each form of the language puts in the spec."""

from datetime import datetime

import pytest
from pytest import approx

from flashpy.deck import load_deck
from flashpy.deck.echo import describe
from flashpy.mesh.elements import signed_areas
from flashpy.spec.conditions import Kind
from flashpy.spec.geometry import Circle, GridSegment
from flashpy.spec.run import Units
from flashpy.spec.values import Span

DAY = 86400.0
SECTION = {"+": "GRID x FROM 0 TO 200 WITH 4 ELEMENTS"}
AQUIFER = "MODEL confined aquifer\nTRANSMISSIVITY 1\nSTORATIVITY 0.1\nEND"


def test_a_column(load):
    spec = load()
    soil = spec.materials[0].hydraulics
    assert (spec.axes, spec.physics, spec.duration) == (("depth",), ("water",), 10 * DAY)
    assert spec.units == Units("cm", 0.01, "day", DAY)
    assert spec.geometry.grid == (GridSegment("depth", 0, 1, 10),)
    assert (soil.retention.alpha, soil.saturated_conductivity) == approx((3.6, 0.25 / DAY))
    assert spec.initial.pressure_head == -1
    assert spec.boundaries[0].conditions[0].value == approx(0.01 / DAY)


def test_a_section(samples):
    spec = load_deck(samples / "section.inp")
    strip, base = spec.boundaries
    inflow, rain, convection, temperature, oxygen = strip.conditions
    assert spec.axes == ("x", "depth") and spec.start_date == datetime(2010, 3, 1)
    assert spec.geometry.refinement == 2 and spec.output.vtk
    assert spec.geometry.zones[2].where == (Span("x", 4, 5), Span("z", -6, -5))
    assert (spec.geometry.fractures[0].end, spec.geometry.fractures[0].aperture) == ((1, 0.5), 0.0005)
    assert spec.initial.water_table == -5.5 and spec.initial.oxygen == approx(0.28)
    assert spec.water.viscosity == approx(1.3e-3)
    assert inflow.value.positions == (0, 6 * 3600, 8 * 3600) and inflow.value.values == approx(
        (0, 0.0025 / 3600, 0)
    )
    assert (inflow.value.stepwise, inflow.value.period, inflow.until) == (True, DAY, 10 * DAY)
    assert (rain.kind, rain.until, strip.ponding_limit) == (Kind.RAIN, 20 * DAY, 0.02)
    assert (convection.coefficient, convection.value, convection.until) == (28, -6, 5 * DAY)
    assert (temperature.value.axis, temperature.value.positions) == ("day of year", (1, 180))
    assert (oxygen.kind, base.conditions[0].kind) == (Kind.OXYGEN, Kind.FREE_DRAINAGE)
    assert spec.sources[1].point == approx((3, 5.8))
    assert spec.output.times == (DAY / 2, DAY, 10 * DAY)
    assert spec.output.tables == ("water content", "temperature", "velocity")
    assert (spec.output.probes[0].point, spec.output.fronts[0].end) == ((0.1, 0.3), (0, 2))
    assert (spec.stepping.maximum_step, spec.stepping.maximum_iterations) == (DAY / 4, 30)


def test_shapes(samples):
    spec = load_deck(samples / "shapes.inp")
    pipe, vault = spec.geometry.holes
    assert spec.duration is None and spec.axes == ("x", "z")
    assert pipe.outline == Circle((5, 1.15), 0.15)
    assert vault.outline == ((1, 1), (2, 1), (2, 2))
    assert (spec.geometry.layers[0].thickness, spec.geometry.layers[0].elements) == (0.3, 4)
    assert (spec.boundaries[0].polyline, spec.boundaries[1].side) == (((10, 0), (10, 3)), "pipe")


def test_weather_and_its_options(samples):
    spec = load_deck(samples / "cover.inp")
    surface = spec.boundaries[0]
    assert spec.start_date == datetime(2010, 2, 1)
    assert surface.weather.record.columns["precipitation"][:4] * DAY == approx([0.00254, 0, 0, 0.0127])
    assert (surface.weather.snow, surface.weather.storm_duration) == (None, 3 * 3600)
    assert surface.vegetation.moisture_limit.wilting_head == approx(-1500 / 9.80665)
    outflow = surface.conditions[1].value
    assert outflow.positions == (4 * DAY, 6 * DAY) and outflow.values == approx((0.001 / DAY, 0.003 / DAY))
    assert [path.name for path in spec.inputs] == [
        "cover.inp",
        "synthetic_weather.csv",
        "synthetic_outflow.csv",
    ]


def test_every_shipped_deck_loads_without_warnings(samples):
    decks = sorted((samples.parents[2] / "decks").glob("*.inp"))
    assert decks and [path.name for path in decks if load_deck(path).warnings] == []


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("-150", -1.5),
        ("-1.5D2", -1.5),
        ("-.15e+3", -1.5),
        ("-1.5 M", -1.5),
        ("-1.5m", -1.5),
        ("-5 ft", -1.524),
        ("-5 in", -0.127),
        ("-9.80665 kPa", -1),
        ("+2.", 0.02),
    ],
)
def test_numbers(load, text, metres):
    assert load({"-100": text}).initial.pressure_head == approx(metres)


def test_a_unit_reaches_back_over_a_list_or_range(load):
    spec = load({"0 TO 100": "1 TO 2 m", "+": "OUTPUT AT 6, 12 hours, 2, 3\nOUTPUT AT 0, 0.5, 240 h"})
    assert (spec.geometry.grid[0].start, spec.geometry.grid[0].end) == (1, 2)
    assert spec.output.times == (1800, DAY / 4, DAY / 2, 2 * DAY, 3 * DAY, 10 * DAY)


def test_grid_lines_join_in_any_order_and_direction(load):
    grid = load({"+": "GRID depth FROM 0 TO -1 m WITH 5 ELEMENTS GROWING 2"}).geometry.grid
    assert grid == (GridSegment("depth", -1, 0, 5, 0.5), GridSegment("depth", 0, 1, 10))


def test_points_follow_the_models_axes(load):
    probes = "PROBE a AT 10, 30\nPROBE b AT depth 30 AND x 0.1 m\nPROBE c AT z -0.3, x 0.1 m\n"
    assert {probe.point for probe in load({"+": probes + SECTION["+"]}).output.probes} == {(0.1, 0.3)}


@pytest.mark.parametrize(
    "name", ["base", "face", "on", "where", "end", "top", "in", "number", "2a", "7", "Löss", "मिट्टी"]
)
def test_no_word_is_reserved(load, name):
    extra = f"ZONE {name.upper()} WHERE depth FROM 0 TO 100\nPROBE {name} AT depth 5"
    spec = load({"MATERIAL soil": f"MATERIAL {name}", "surface": name, "+": extra})
    assert {spec.geometry.zones[0].material, spec.boundaries[0].name, spec.output.probes[0].name} == {name}


@pytest.mark.parametrize(
    ("header", "positions", "values"),
    [
        ("BY depth", (0.01, 0.02), (-0.1, -0.2)),
        ("BY depth IN m", (0.01, 0.02), (-10, -20)),
        ("BY depth IN kPa", (0.01, 0.02), (-10 / 9.80665, -20 / 9.80665)),
        ("BY z IN m, in STEPWISE", (1, 2), (-0.254, -0.508)),
    ],
)
def test_the_units_of_a_table(load, header, positions, values):
    table = load({"-100": f"{header}\n1 -10\n# a comment\n2, -20\nEND"}).initial.pressure_head
    assert (table.positions, table.values) == (approx(positions), approx(values))


def test_a_descending_profile_is_turned_round(load):
    table = load({"-100": "BY z\n0 -100\n-100 0\nEND"}).initial.pressure_head
    assert (table.positions, table.values) == ((-1, 0), (0, -1))


@pytest.mark.parametrize(
    ("header", "options"),
    [("time [h],inflow [mm/h]\n", ""), ("hours,inflow\n", "IN mm/h"), ("", "IN hours, mm/h")],
)
def test_the_units_of_a_table_in_a_file(load, tmp_path, header, options):
    (tmp_path / "flux.csv").write_text(f"{header}0,0\n2,3.6\n")
    table = load({"INFLOW 1": f'INFLOW BY time FROM "flux.csv" {options}'}).boundaries[0].conditions[0].value
    assert (table.positions, table.values) == ((0, 7200), approx((0, 1e-6)))


@pytest.mark.parametrize("time", ["time/h", "t/h", "Time-hours", "time..h.", "elapsed_h", "time: h"])
def test_other_ways_to_head_a_column_with_its_unit(load, tmp_path, time):
    (tmp_path / "flux.csv").write_text(f"{time},flux/mm/h\n0,0\n2,3.6\n")
    table = load({"INFLOW 1": 'INFLOW BY time FROM "flux.csv"'}).boundaries[0].conditions[0].value
    assert (*table.positions, *table.values) == pytest.approx((0, 7200, 0, 1e-6))


def test_the_deck_may_complete_the_headers_unit_but_not_change_it(load, fault, tmp_path):
    (tmp_path / "rain.csv").write_text("day,rain [mm]\n0,0\n2,8.64\n")
    spec = load({"INFLOW 1": 'INFLOW BY time FROM "rain.csv" IN mm/day'})
    assert spec.boundaries[0].conditions[0].value.values == pytest.approx((0, 1e-7))
    assert "make them agree" in fault({"INFLOW 1": 'INFLOW BY time FROM "rain.csv" IN cm/day'}).message


@pytest.mark.parametrize(
    ("header", "words"), [("head [cm],depth [cm]", "put that column first"), ("elevation,head", "says z")]
)
def test_a_files_columns_must_be_those_of_the_table(fault, tmp_path, header, words):
    (tmp_path / "heads.csv").write_text(f"{header}\n-100,0\n0,100\n")
    assert words in fault({"-100": 'BY depth FROM "heads.csv"'}).message


def test_a_unit_in_the_deck_must_agree_with_the_files_header(fault, tmp_path):
    (tmp_path / "flux.csv").write_text("time [h],inflow [mm/h]\n0,0\n2,3.6\n")
    assert "make them agree" in fault({"INFLOW 1": 'INFLOW BY time FROM "flux.csv" IN cm/h'}).message


@pytest.mark.parametrize(
    ("grids", "aquifer", "lengths"),
    [
        (["depth"], False, 1),
        (["x", "z"], False, 2),
        (["radius"], False, 2),
        (["radius", "z"], False, 3),
        (["x"], True, 2),
        (["x", "y"], True, 3),
        (["radius"], True, 3),
    ],
)
def test_a_bare_total_flow_has_the_dimensions_of_the_model(load, grids, aquifer, lengths):
    changes = {
        "GRID...ELEMENTS": "\n".join(f"GRID {axis} FROM 0 TO 1 WITH 1 ELEMENT" for axis in grids),
        "INFLOW": "TOTAL INFLOW",
    }
    spec = load(changes | ({"MODEL...END": AQUIFER} if aquifer else {}))
    assert spec.boundaries[0].conditions[0].value == approx(0.01**lengths / DAY)


def test_a_deck_needs_no_units_if_every_number_has_one(load):
    spec = load(
        "GRID x FROM 0 TO 1 m WITH 2 ELEMENTS\nSOLVE heat TO STEADY STATE\nBOUNDARY hot ON "
        "left\nTEMPERATURE 5\nEND\n"
        "MATERIAL rock\nTHERMAL CONDUCTIVITY 2 W/m/K\nHEAT CAPACITY 2 MJ/m3/K\nEND"
    )
    assert spec.units == Units()


def test_a_mesh_file_with_its_axes_in_either_order(load, tmp_path):
    path = tmp_path / "wedge.msh"
    path.write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 1 0\n$EndNodes\n"
        "$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n"
    )
    meshes = [
        load({"GRID...ELEMENTS": f'MESH FROM "{path}" BY {axes}'}).geometry.imported
        for axes in ("x, z IN m", "z, x")
    ]
    assert meshes[1].points == approx(meshes[0].points[:, ::-1] / 100)
    assert all((signed_areas(mesh.points, mesh.cells) > 0).all() for mesh in meshes)


@pytest.mark.parametrize(
    ("unit", "metres"), [("0.1 mm", 1e-4), ("0.1mm", 1e-4), ("0.01 in", 2.54e-4), ("in", 0.0254)]
)
def test_the_unit_of_a_column_may_carry_a_factor(load, rain, unit, metres):
    spec = load({"INFLOW 1": f'WEATHER FROM "rain.csv"\nCOLUMN "precipitation" IS precipitation IN {unit}'})
    assert spec.boundaries[0].weather.record.columns["precipitation"][0] * 86400 == pytest.approx(metres)


def test_an_irrigation_whose_level_is_a_table_takes_its_time(load):
    line = "IRRIGATE 2 WHEN sensor BELOW BY time OVER 3 hours AFTER 6 hours\n0 -100\n5 -200\nEND"
    spec = load({"INFLOW 1": line, "+": "PROBE sensor AT 10"})
    (condition,) = spec.boundaries[0].conditions
    assert (condition.details.duration, condition.details.delay) == (DAY / 8, DAY / 4)
    assert condition.value.values == (-1, -2)
    assert load(describe(spec)).boundaries == spec.boundaries


def test_a_table_need_cover_only_the_time_of_its_condition(load):
    def rows(first):
        return "".join(f"{day} {1 + day % 2}\n" for day in range(first, first + 6)) + "END\n"

    lines = f"LEAKAGE BY time TO 0 UNTIL 5\n{rows(0)}INFLOW BY time STEPWISE\n{rows(5)}"
    assert not load({"INFLOW 1": lines}).warnings
    (warning,) = load({"INFLOW 1": lines.replace("UNTIL 5", "UNTIL 3")}).warnings
    assert "holds for 2 days before" in warning.message


@pytest.mark.parametrize(
    ("changes", "words", "place"),
    [
        ({"INFLOW 1": "LEAKAGE BY time UNTIL 3 TO 0 UNTIL 5\n0 1\nEND"}, "UNTIL has no effect", "3 TO"),
        (
            {"INFLOW 1": 'WEATHER FROM "rain.csv"\nFACTOR ON precipitation BY time UNTIL 2\n0 2\nEND'},
            "a factor lasts the whole run",
            "2",
        ),
        (SECTION | {"HEAD -100": "HEAD BY x, depth IN cm IN m\n0 0 -1\nEND"}, "IN has no effect", "m"),
    ],
)
def test_words_that_are_passed_over_draw_a_warning(load, rain, changes, words, place):
    (warning,) = load(changes).warnings
    assert words in warning.message
    assert warning.origin.text[warning.origin.column - 1 :].startswith(place)
