"""SET, --set, INCLUDE and paths."""

import pytest
from pytest import approx

from flashpy.constants import DEEPEST_INCLUDE, MOST_DECK_BYTES
from flashpy.deck import links_of, load_deck
from flashpy.errors import InputError

SOIL = "MATERIAL soil\nTEXTURE loam\nEND"


def write(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / f"{name}.inp").write_text(text, encoding="utf-8")


def test_a_variable_stands_for_a_number_a_unit_or_words(load):
    sets = "SET head TO $size $unit\nSET size TO 1\nSET Unit TO m\nSET model TO van genuchten"
    assert load({"-100": "-$HEAD", "van genuchten": "$model", "+": sets}) == load()


def test_an_override_replaces_the_whole_value(load):
    deck = {"-100": "$head", "+": "SET head TO -1 m"}
    assert load(deck, HEAD="-2 ft").initial.pressure_head == approx(-0.6096)
    assert load(deck, head="-2").initial.pressure_head == approx(-0.02)


@pytest.mark.parametrize("value", ["my rain, #2.csv", '"my rain, #2.csv"'])
def test_a_path_may_be_overridden_with_or_without_quotes(load, rain, value):
    moved = rain.rename(rain.with_name("my rain, #2.csv"))
    assert load({"INFLOW 1": "WEATHER FROM $file", "+": 'SET file TO "none"'}, file=value).inputs[1] == moved


def test_an_overriding_path_may_be_relative_to_the_working_folder(load, tmp_path, monkeypatch):
    write(tmp_path / "elsewhere", soil=SOIL)
    monkeypatch.chdir(tmp_path / "elsewhere")
    assert load({"MATERIAL...END": 'INCLUDE $file\nSET file TO "none"'}, file="soil.inp").materials


def test_variables_in_quotes(load):
    assert load({"+": 'SET site TO "north"\nTITLE "${site}ern pit # 2, $5"'}).title == "northern pit # 2, $5"


def test_an_unused_variable_draws_a_warning(load):
    assert "no line uses $spare" in load({"+": "SET spare TO 1"}).warnings[0].message


@pytest.mark.parametrize(
    ("sets", "overrides", "words"),
    [
        ("SET heads TO 1", {}, "did you mean heads?"),
        ("SET head TO 1", {"haed": "2"}, "matches no SET in the deck; did you mean head?"),
        ("SET head TO 1", {"head": "0,5"}, "decimal comma"),
        ("SET head TO 1", {"head": ""}, "needs a value"),
        ("SET head TO 1", {"head": "1\nTITLE"}, "on one line"),
        ("SET head TO 1\nSET head TO 2", {}, "given twice"),
        ("SET head = 1", {}, "SET head TO"),
        ("SET head TO $other\nSET other TO $head", {}, "by way of itself"),
        (
            "SET a0 TO 1\nSET head TO $a9\n" + "".join(f"SET a{n + 1} TO{f' $a{n}' * 9}\n" for n in range(9)),
            {},
            "longer than",
        ),
    ],
)
def test_faults_of_variables(fault, sets, overrides, words):
    assert words in fault({"-100": "$head", "+": sets}, **overrides).message


def test_an_include_is_read_in_place_and_from_its_own_folder(load, tmp_path):
    write(tmp_path / "my soils", first='N $n\nINCLUDE "second.inp"', second="ALPHA 0.036")
    write(tmp_path, second="ALPHA 99", choices='SET which TO "first"\nSET n TO 1.56')
    spec = load({"ALPHA...1.56": 'INCLUDE ".\\my soils\\$which.inp"', "+": 'INCLUDE "choices.inp"'})
    assert links_of(tmp_path / "site.inp")[0] == set(spec.inputs[1:]) and len(spec.inputs) == 4
    assert spec == load()


def test_a_fault_in_an_included_file_names_that_file(fault, tmp_path):
    write(tmp_path, soil="\nN 1")
    origin = fault({"N 1.56": 'INCLUDE "soil.inp"'}).origin
    assert (origin.file, origin.line) == (str(tmp_path / "soil.inp"), 2)


def test_a_missing_include_is_the_only_fault(fault):
    assert "no such file" in fault({"MATERIAL...END": 'INCLUDE "none.inp"'}).message


def test_an_include_cycle_is_named(fault, tmp_path):
    write(tmp_path, a='INCLUDE "b.inp"', b='INCLUDE "link.inp"')
    (tmp_path / "link.inp").symlink_to(tmp_path / "a.inp")
    assert "cycle (a.inp -> b.inp -> link.inp)" in fault({"+": 'INCLUDE "a.inp"'}).message
    assert {path.name for path in links_of(tmp_path / "site.inp")[0]} == {"a.inp", "b.inp"}


def test_the_depth_of_includes_is_limited(load, fault, tmp_path):
    write(tmp_path, f0="", **{f"f{n + 1}": f'INCLUDE "f{n}.inp"' for n in range(DEEPEST_INCLUDE)})
    assert load({"+": f'INCLUDE "f{DEEPEST_INCLUDE - 1}.inp"'}) == load()
    assert "files deep" in fault({"+": f'INCLUDE "f{DEEPEST_INCLUDE}.inp"'}).message


def test_includes_that_multiply_are_stopped(faults, tmp_path):
    write(tmp_path, f0="", **{f"f{n + 1}": f'INCLUDE "f{n}.inp"\n' * 9 for n in range(15)})
    assert all("1,000 files" in fault.message for fault in faults({"+": 'INCLUDE "f15.inp"'}))


def test_the_size_of_a_deck_is_limited_with_all_that_it_includes(fault, tmp_path):
    write(tmp_path, half="#" * (MOST_DECK_BYTES // 2))
    assert "10,000,000 bytes" in fault({"+": 'INCLUDE "half.inp"\n' * 2}).message


def test_a_deck_that_is_not_there(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        load_deck(tmp_path / "none.inp")
    assert links_of(tmp_path / "none.inp")[0] == set()


@pytest.mark.parametrize(
    ("settings", "warned"),
    [
        ("LATITUDE 36", ["ALTITUDE 1279 m, but 0 m is used; add"]),
        (
            "LATITUDE -36\nALTITUDE 1279 ft",
            ["LATITUDE 36.01, but -36 is used; check", "389.839 m is used; check"],
        ),
        ("LATITUDE 36\nALTITUDE 1279", ["ALTITUDE is in cm", "12.79 m is used"]),
        ("LATITUDE 36\nALTITUDE 1300 m\nWIND HEIGHT 3 m", ["wind at 10 m, so WIND HEIGHT is not used"]),
        ("LATITUDE 36\nALTITUDE 1300 m\nWIND HEIGHT 10 m", []),
    ],
)
def test_a_site_far_from_that_in_the_weather_files_titles_draws_a_warning(load, tmp_path, settings, warned):
    titles = ["Latitude: 36.01  Longitude: -84.26", "Elevation: 1279 meters", "Synthetic, laid out as Daymet"]
    rows = [f"2010,{day},1,9,2,3" for day in range(1, 12)]
    header = "year,yday,prcp (mm/day),tmax (deg c),tmin (deg c),u10 (m/s)"
    (tmp_path / "site.csv").write_text("\n".join([*titles, header, *rows]))
    warnings = load({"INFLOW 1": f'WEATHER FROM "site.csv"\n{settings}'}).warnings
    assert len(warnings) == len(warned)
    assert all(part in warning.message for part, warning in zip(warned, warnings, strict=True))


@pytest.mark.parametrize(
    ("written", "given", "warned"),
    [
        ("3e-4 cm/s", "2e-4", True),
        ("3e-4cm/s", "2e-4", True),
        ("3e-4 cm/s", "2e-4 cm/s", False),
        ("25 cm/days", "30", False),
        ("25", "30", False),
    ],
)
def test_an_override_that_drops_another_unit_draws_a_warning(load, written, given, warned):
    spec = load({"CONDUCTIVITY 25": "CONDUCTIVITY $ks", "+": f"SET ks TO {written}"}, ks=given)
    assert ["not in cm/s" in warning.message for warning in spec.warnings] == [True] * warned
