import json
import shutil
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import pytest

import flashpy
from flashpy.files.shipped import DECKS, REFERENCE_DATA
from flashpy.simulation.runner import run_to_folder


@pytest.fixture(scope="module")
def reference(tmp_path_factory, texts):
    folder = tmp_path_factory.mktemp("reference")
    (folder / "a.inp").write_text(texts["good"])
    flashpy.run(flashpy.load(folder / "a.inp"), folder / "a.out")
    return folder / "a.out"


@pytest.fixture
def pair(reference):
    for name in "ab":
        shutil.copytree(reference, f"{name}/deep/site.out")
    return Path("b/deep/site.out")


def edit(path, row, column, change):
    lines, mark = path.read_text().split("\n"), "," if path.suffix == ".csv" else " "
    cells = lines[row].split(mark)
    before, cells[column] = cells[column], f"{change(float(cells[column])):.10g}"
    lines[row] = mark.join(cells)
    path.write_text("\n".join(lines))
    return before, cells[column]


def edit_summary(folder, **changes):
    path = folder / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_the_worst_difference_is_named(cli, pair):
    edit(pair / "water_content_001.dat", 30, 1, lambda value: value * 1.005)
    before, after = edit(pair / "pressure_head_002.dat", 22, 1, lambda value: value * 1.5)
    result = cli("diff", "a", "b")
    assert result.exit_code == 1
    assert "2 differences" in result.stdout
    assert (
        "Worst: deep/site.out/pressure_head_002.dat: pressure head [cm] at depth 50 cm, time 6 day: "
        f"{before} against {after}"
    ) in result.stdout


@pytest.mark.parametrize(
    ("factor", "options", "status"),
    [
        (1, ["--rtol", 0, "--atol", 0], 0),
        (1 + 1e-7, [], 0),
        (1 + 1e-7, ["--rtol", 1e-9], 1),
        (1.04, ["--rtol", 0.05], 0),
        (1.06, ["--rtol", 0.05], 1),
        (1.04, ["--atol", 0.02], 0),
        (1.04, ["--atol", 0.002], 1),
        (1.04, ["--tolerance", "water_content=5%"], 0),
        (1.04, ["--tolerance", "water content=0.02"], 0),
        (1.04, ["--tolerance", "pressure head=5%"], 1),
        (1, ["--tolerance", "water contnet=5%"], 2),
        (1, ["--rtol", "nan"], 2),
    ],
)
def test_tolerances(cli, pair, factor, options, status):
    edit(pair / "water_content_002.dat", 22, 1, lambda value: value * factor)
    assert cli("diff", "a/deep/site.out", pair, *options).exit_code == status


DAMAGE = {
    "missing from": lambda folder: (folder / "water_content_001.dat").unlink(),
    "history.log: missing": lambda folder: (folder / "history.log").unlink(),
    "its like is missing": shutil.rmtree,
    "no summary.json": lambda folder: (folder / "summary.json").unlink(),
    "water_content_009": lambda folder: (folder / "water_content_009.dat").write_text("0 1\n"),
    "meshes differ: depth": lambda folder: edit(
        folder / "water_content_001.dat", 9, 0, lambda value: value + 0.1
    ),
    "meshes differ: 41 nodes": lambda folder: edit_summary(folder, nodes=42),
    "nan": lambda folder: edit(folder / "probes.csv", 2, 1, lambda value: float("nan")),
    "inf": lambda folder: edit(folder / "pressure_head_001.dat", 9, 1, lambda value: float("inf")),
    "times differ": lambda folder: edit(folder / "water_budget.csv", 2, 0, lambda value: value * 1.001),
    "error [cm]": lambda folder: edit(folder / "water_budget.csv", 2, 4, lambda value: 0.01),
    "says failed": lambda folder: edit_summary(folder, status="failed"),
    "did not complete": lambda folder: shutil.copytree("a/deep/site.out", folder / "unfinished"),
    "each row should": lambda folder: (folder / "water_content_001.dat").write_text("0 wet\n"),
    "41 rows against 0": lambda folder: (folder / "water_content_001.dat").write_text(""),
    "another header": lambda folder: (folder / "water_budget.csv").write_text("a,b,c,d,e\n"),
    "damaged": lambda folder: edit_summary(folder, outputs=None),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_no_tolerance_excuses_damage(cli, pair, words):
    DAMAGE[words](pair)
    result = cli("diff", "a", "b", *([] if words == "error [cm]" else ["--atol", 1e9]))
    assert result.exit_code == 1
    assert words in result.stdout


def test_the_same_nan_or_failure_on_both_sides_is_still_a_difference(cli, pair):
    DAMAGE["nan"](pair)
    assert cli("diff", "b", "b").exit_code == 1
    edit_summary(Path("a/deep/site.out"), status="failed")
    assert cli("diff", "a", "a").exit_code == 1


def test_what_is_not_a_result_is_not_compared(cli, pair):
    edit_summary(pair, steps=1, iterations=2, flashpy="9.9", title="other")
    (pair / "notes.csv").write_text("mine")
    Path("a/deep/site.out/history.log").unlink()
    assert cli("diff", "a", "b").exit_code == 0


def test_nothing_to_compare_is_bad_input(cli, pair):
    Path("empty").mkdir()
    assert cli("diff", "empty", "empty").exit_code == 2
    assert cli("diff", "a", "nowhere").exit_code == 2
    assert cli("diff", "a", "empty").exit_code == 1


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("diff a b", ("numba", "scipy")),
        ("batch a --help", ("numba", "numpy")),
        ("batch d", ("dask", "distributed")),
    ],
)
def test_what_is_not_needed_is_not_imported(pair, start, write, arguments, unwanted):
    write("d/wrong.inp", "")
    output = start("-X", "importtime", "-m", "flashpy", *arguments.split()).communicate()[0]
    imported = {line.split("|")[-1].strip() for line in output.split("\n") if line.startswith("import time")}
    assert "click" in imported
    assert imported.isdisjoint(unwanted)


def conducting(record, factor):
    """With every conductivity scaled, and the consumption of oxygen."""
    changes = {}
    for item in fields(record):
        value, setting = getattr(record, item.name), item.metadata.get("setting")
        if isinstance(value, float) and setting and setting.keyword.endswith(SCALED):
            changes[item.name] = value * factor
        elif is_dataclass(value) and item.compare:
            changes[item.name] = conducting(value, factor)
    return replace(record, **changes)


SCALED = ("CONDUCTIVITY", "TRANSMISSIVITY", "OXYGEN CONSUMPTION")
SLOW = (
    *("miller", "hard_ponded", "hard_weather", "vt1_philip", "fracture_pulse", "tc1_transient"),
    *("tc4_freezing", "mizoguchi", "ogata_banks", "oxygen_transient"),
)


@pytest.mark.parametrize(
    "name",
    [
        *("celia", "starter", "hard_draining", "theis_radial", "vt3_toth"),
        *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW),
    ],
)
def test_defaults_pass_round_off_and_other_steps_and_catch_one_percent(cli, name):
    spec = flashpy.load(DECKS / f"{name}.inp")

    def run(folder, factor=1.0, tolerance=spec.stepping.tolerance):
        materials = tuple(conducting(material, factor) for material in spec.materials)
        stepping = replace(spec.stepping, tolerance=tolerance)
        flashpy.run(replace(spec, materials=materials, stepping=stepping), folder)
        return folder

    assert cli("diff", run("a"), run("b", 1 + 1e-13)).exit_code == 0
    assert cli("diff", "a", run("b", 1.01)).exit_code == 1
    if name == "mizoguchi":
        return  # its ice is as sensitive to the steps as to 1 % of conductivity
    # Round-off seldom flips a decision to halve or double; a nudge of the tolerance flips many.
    result = cli("diff", run("a", tolerance=1e-3), run("b", tolerance=1.01e-3))
    assert result.exit_code == 0, result.stdout


def test_a_front_of_ice_in_a_section_does_not_magnify_round_off(cli):
    spec = flashpy.load(DECKS / "chilled_pipe.inp")
    nudged = replace(spec, materials=tuple(conducting(each, 1 + 1e-13) for each in spec.materials))
    run_to_folder(spec, Path("a"))
    run_to_folder(nudged, Path("b"), steps_from=Path("a"))
    result = cli("diff", "a", "b")
    assert result.exit_code == 0, result.stdout


@pytest.mark.slow
def test_the_baselines_hold(cli):
    baselines = REFERENCE_DATA / "baselines"
    assert (
        cli(
            "batch", baselines / "decks", "--out", "new", "--steps-from", baselines / "results", "-j", 1
        ).exit_code
        == 0
    )
    result = cli("diff", baselines / "results", "new")
    assert result.exit_code == 0, result.stdout


def test_a_quantity_that_only_the_summary_knows(cli, write):
    deck = (DECKS / "oxygen_transient.inp").read_text() + "\nPROBE near AT depth 0.1\n"
    cli("run", write("a.inp", deck), "--out", "known")
    for name in "ab":
        Path(name).mkdir()
        for path in Path("known").glob("[!.]*"):
            content = path.read_bytes()
            if path.suffix != ".npz":
                for old, new in [(b'"oxygen"', b'"marsh CH4"'), (b" oxygen", b" marsh CH4")]:
                    content = content.replace(old, new)
                content = content.replace(b"oxygen_", b"marsh_CH4_")
            Path(name, path.name.replace("oxygen", "marsh_CH4")).write_bytes(content)
    assert cli("diff", "a", "b").exit_code == 0
    for file in ("marsh_CH4_001.dat", "marsh_CH4_budget.csv"):
        edit(Path("b", file), 3, 1, lambda value: value * 1.04)
    edit(Path("b/probes.csv"), -2, -1, lambda value: value * 1.04)
    assert "3 differences" in cli("diff", "a", "b").stdout
    assert "1 difference " in cli("diff", "a", "b", "--tolerance", "marsh CH4=5%").stdout
    loose = "--tolerance", "marsh ch4=5%", "--tolerance", "marsh ch4 budget=5%"
    assert cli("diff", "a", "b", *loose).exit_code == 0
    assert "marsh ch4" in cli("diff", "a", "b", "--tolerance", "marsh ch5=5%").stderr


def test_a_sweep_of_a_quantity_that_only_its_table_knows(cli, write):
    header = "member,status,methane surface [g/m2],probe deep methane [g/m3],nodes\n"
    write("a/sweep.csv", header + "1,completed,5,2,9\n")
    write("b/sweep.csv", header + "1,completed,5.1,2.04,9\n")
    assert "2 differences" in cli("diff", "a", "b").stdout
    assert (
        cli("diff", "a", "b", "--tolerance", "methane=3%", "--tolerance", "methane budget=3%").exit_code == 0
    )


@pytest.mark.parametrize(("share", "status"), [(2e-7, 0), (1e-5, 1)])
def test_a_years_error_may_differ_by_a_trace_of_its_budget(cli, share, status):
    """Newton's method may leave 2e-7 of the flows."""
    result = flashpy.run(flashpy.load(DECKS / "ten_years_bare.inp", {"duration": 30}), "a.out")
    shutil.copytree("a.out", "b.out")
    yearly, rain = Path("b.out/yearly.csv"), 100 * result.series["yearly"]["surface precipitation"][0]
    column = yearly.read_text().split("\n")[0].split(",").index("error [cm]")
    edit(yearly, 1, column, lambda value: value + share * rain)
    assert cli("diff", "a.out", "b.out").exit_code == status
