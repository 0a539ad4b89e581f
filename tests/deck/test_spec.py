"""Validation, the fingerprint and the echo, which also serve specs that are built in Python."""

import math
import os
import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from flashpy.constants import (
    DEEPEST_INCLUDE,
    MOST_BUDGET_TIMES,
    MOST_DECK_BYTES,
    MOST_NODES,
    MOST_OUTPUT_TIMES,
)
from flashpy.deck import load_deck
from flashpy.deck.echo import describe
from flashpy.deck.grammar import parser
from flashpy.deck.reference import reference
from flashpy.deck.source import MOST_INCLUDES
from flashpy.materials.soils.van_genuchten import VanGenuchten
from flashpy.spec.conditions import Boundary, Condition, Initial, Kind
from flashpy.spec.fingerprint import fingerprint
from flashpy.spec.geometry import Geometry, GridSegment
from flashpy.spec.material import Material
from flashpy.spec.run import Output, Probe, Stepping
from flashpy.spec.validation import faults_of
from flashpy.spec.values import Profile


def with_soil(spec, **changes):
    material = spec.materials[0]
    return replace(spec, materials=(replace(material, hydraulics=replace(material.hydraulics, **changes)),))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"duration": -1.0}, "must be above 0"),
        ({"duration": math.inf}, "must be a finite number"),
        ({"physics": ("air",)}, "SOLVE takes some of"),
        ({"axes": ("depth", "x")}, "cannot have the axes"),
        ({"geometry": Geometry()}, "give one of these"),
        ({"geometry": Geometry(grid=(GridSegment("depth", 0, 1, 0),))}, "at least 1"),
        ({"materials": (Material(name="a"),)}, "needs a MODEL"),
        ({"initial": Initial(water_content=2.0)}, "at most 1"),
        ({"initial": Initial(pressure_head=Profile("depth", (1, 0), (0, 0)))}, "must ascend"),
        ({"stepping": Stepping(maximum_iterations=2.5)}, "whole number"),
        ({"output": Output(times=(1e9,))}, "end of the run"),
        ({"output": Output(probes=(Probe("a", (1, 2)),))}, "written as depth"),
        ({"boundaries": (Boundary(name="a"),)}, "ON a side or ALONG"),
        (
            {"boundaries": (Boundary(name="a", side="top", conditions=(Condition(Kind.RAIN, -1),)),)},
            "at least 0",
        ),
        (
            {"boundaries": (Boundary(name="a", side="top", conditions=(Condition(Kind.WEATHER),)),)},
            "weather record",
        ),
    ],
)
def test_a_spec_changed_in_python_is_checked(load, changes, words):
    assert words in faults_of(replace(load(), **changes))[0].message


@pytest.mark.parametrize(
    ("n", "words"), [(1.0, "material soil: N must be above 1"), (math.nan, "N must be a finite")]
)
def test_declared_bounds_hold_for_a_law_built_in_python(load, n, words):
    (fault,) = faults_of(with_soil(load(), retention=VanGenuchten(alpha=1, n=n)))
    assert words in fault.message


def test_the_fingerprint_sees_every_number(load, samples):
    text = (samples / "shapes.inp").read_text()
    prints = [fingerprint(load(text))]
    for match in re.finditer(r"(?<![\w-])\d[\d.]*", text):
        changed = float(match[0]) + (1 if "ELEMENTS" in text[match.start() - 9 : match.start()] else 0.01)
        prints.append(fingerprint(load(f"{text[: match.start()]}{changed}{text[match.end() :]}")))
    assert len(set(prints)) == len(prints) > 30


def test_the_fingerprint_sees_the_weather_but_not_its_folder(samples, tmp_path):
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
    first = fingerprint(load_deck(samples / "cover.inp"))
    assert fingerprint(pickle.loads(pickle.dumps(load_deck(tmp_path / "cover.inp")))) == first
    weather = tmp_path / "synthetic_weather.csv"
    weather.write_text(weather.read_text().replace("0.5", "0.51"))
    assert fingerprint(load_deck(tmp_path / "cover.inp")) != first


def test_another_process_gets_the_same_fingerprint_without_heavy_imports(samples):
    code = (
        "import sys; from flashpy.deck import load_deck; from flashpy.spec.fingerprint import fingerprint;"
        "print(fingerprint(load_deck(sys.argv[1])), *{'numba', 'scipy', 'pint'} & sys.modules.keys())"
    )
    command, environment = (
        [sys.executable, "-c", code, samples / "cover.inp"],
        os.environ | {"PYTHONHASHSEED": "7"},
    )
    printed = subprocess.check_output(command, cwd=samples.parents[2], env=environment, text=True)
    assert printed.strip() == fingerprint(load_deck(samples / "cover.inp"))


@pytest.mark.parametrize("name", ["section", "shapes"])
def test_the_echo_is_an_equal_deck(load, samples, name):
    spec = load_deck(samples / f"{name}.inp")
    again = load(describe(spec))
    assert describe(again) == describe(spec)
    assert (again.geometry, again.output) == (spec.geometry, spec.output)
    assert [len(each.conditions) for each in again.boundaries] == [
        len(each.conditions) for each in spec.boundaries
    ]


def test_the_echo_gives_defaults_in_the_decks_units_and_no_folder(load, rain):
    text = describe(load({"MODEL...END": "TEXTURE loam\nEND", "INFLOW 1": f'WEATHER FROM "{rain}"'}))
    for line in (
        "ALPHA 0.036 1/cm",
        "CONDUCTIVITY 24.96 cm/day",
        "PORE CONNECTIVITY 0.5",
        "START DATE 2010-01-01",
    ):
        assert line in text
    assert 'WEATHER FROM "rain.csv"' in text and str(rain.parent) not in text


def test_the_keyword_reference_is_current(samples):
    page = samples.parents[2] / "docs" / "keywords.md"
    assert page.read_text(encoding="utf-8") == reference(), (
        "run: python -m flashpy.deck.reference > docs/keywords.md"
    )


def test_the_manuals_examples_load_and_its_limits_are_true(load, samples, tmp_path):
    page = (samples.parents[2] / "docs" / "deck.md").read_text(encoding="utf-8")
    whole, boundary, curves, variables = (
        text for kind, text in re.findall(r"(?s)```(\w*)\n(.*?)```", page) if not kind
    )
    (tmp_path / "evaporation.csv").write_text("0,1\n1,2\n")
    (tmp_path / "soils").mkdir()
    (tmp_path / "soils" / "north.inp").write_text("")
    assert load(whole).title == "A trench"
    assert len(load({"BOUNDARY...END": boundary, "MATERIAL...END": curves}).boundaries[0].conditions) == 2
    assert load({"MATERIAL...END": variables}).materials[0].name == "cover"
    limits = [int(each.replace(",", "")) for each in re.findall(r"(?m)^\|[^|]+\| ([\d,]+)[^|]*\|$", page)]
    assert limits[:6] == [
        MOST_DECK_BYTES,
        MOST_INCLUDES,
        DEEPEST_INCLUDE,
        MOST_NODES,
        MOST_OUTPUT_TIMES,
        MOST_BUDGET_TIMES,
    ]


@pytest.mark.parametrize("damage", ["none", "cut short", "no folder"])
def test_the_stored_parser_is_used_or_else_built_again(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("FLASHPY_CACHE_DIR", str(tmp_path))
    expected = parser.__wrapped__().parse("5 cm", start="value")
    (stored,) = tmp_path.iterdir()
    if damage == "cut short":
        stored.write_bytes(stored.read_bytes()[:999])
    elif damage == "no folder":
        monkeypatch.setenv("FLASHPY_CACHE_DIR", str(stored / "cache"))
    assert parser.__wrapped__().parse("5 cm", start="value") == expected
