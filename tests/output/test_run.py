import json
import re
from pathlib import Path

import meshio
import numpy as np
import pytest

import flashpy
from flashpy.kernel.step_log import FIRST_REJECTION
from flashpy.results.stored import StoredResults

OUT = Path("site.out")


def test_a_column_writes_what_the_deck_asks_for(deck, cli):
    result = cli("run", deck())
    assert re.search(
        r"\d+ steps; water balance error .*; solve time .* s; results in site.out", result.stdout
    )
    assert (OUT / "water_content_002.dat").read_text().splitlines()[:3] == [
        "# title: A column",
        "# time: 2 day",
        "# depth [cm]  water content [-]",
    ]
    assert np.loadtxt(OUT / "pressure_head_000.dat").tolist() == [[depth, -200] for depth in range(0, 51, 2)]

    header = (OUT / "water_budget.csv").read_text().splitlines()[0]
    assert header == "time [day],rain [cm],base [cm],storage change [cm],error [cm]"
    time, rain, base, stored, _ = np.loadtxt(OUT / "water_budget.csv", delimiter=",", skiprows=1).T
    assert time.tolist() == [row / 2 for row in range(9)]
    assert rain == pytest.approx(2 * np.minimum(time, 2))
    assert rain + base == pytest.approx(stored, abs=1e-5)
    first, last = (np.loadtxt(OUT / f"water_content_00{number}.dat")[:, 1] for number in (0, 4))
    assert np.trapezoid(last - first, dx=2) == pytest.approx(stored[-1], rel=1e-6)


def test_the_summary_and_the_log_agree(deck, cli, contents):
    cli("run", deck())
    summary = json.loads((OUT / "summary.json").read_text())
    assert (summary["format"], summary["status"], summary["nodes"]) == (1, "completed", 26)
    assert [output["time"] for output in summary["outputs"]] == [0, 1, 2, 3, 4]
    assert summary["outputs"][1]["files"] == ["water_content_001.dat", "pressure_head_001.dat"]
    assert summary["totals"]["water_budget"]["rain"] == pytest.approx(4)
    assert set(summary["files"]) == set(contents(OUT)) - {".flashpy-files"}

    steps = StoredResults(OUT).steps()
    accepted = steps[steps["outcome"] < FIRST_REJECTION]
    assert (len(accepted), len(steps) - len(accepted)) == (summary["steps"], summary["rejected_steps"])
    assert steps["iterations"].sum() == summary["iterations"]
    assert accepted["size"].sum() == pytest.approx(4)
    assert accepted["error"].max() <= 1
    assert (OUT / "history.log").read_text().count("water budget, positive into the soil") == 5


def test_grid_tables_ascend_with_a_blank_line_between_scans(deck, cli):
    cli("run", deck("section"))
    rows = np.loadtxt(OUT / "pressure_head_000.dat")
    expected = [[x, depth, depth - 25] for x in range(0, 61, 10) for depth in range(0, 41, 10)]
    assert rows == pytest.approx(np.array(expected))
    scans = (OUT / "velocity_depth_001.dat").read_text().split("[cm/h]\n")[1].split("\n\n")
    assert [len(scan.splitlines()) for scan in scans] == [5] * 7


def test_long_tables_are_the_same_in_pieces(deck, cli, contents, monkeypatch):
    cli("run", deck("section"), "--out", "whole")
    monkeypatch.setattr("flashpy.results.nodal_tables._ROWS_AT_ONCE", 4)
    cli("run", "site.inp")
    assert contents(OUT) == contents("whole")


def test_vtk_stands_upright_and_can_be_made_afterwards(deck, cli):
    cli("run", deck("section"))
    cli("plot", OUT, "--vtk")
    table = np.loadtxt(OUT / "velocity_depth_002.dat")
    for folder in (OUT, OUT / "plots"):
        grid = meshio.read(folder / "fields_002.vtu")
        assert grid.points[:, :2] == pytest.approx(table[:, :2] * [1, -1])
        assert grid.point_data["velocity"][:, 1] == pytest.approx(-table[:, 2])
        assert len(grid.cells_dict["quad"]) == 24
        assert 'timestep="2" file="fields_002.vtu"' in (folder / "fields.pvd").read_text()


def test_a_steady_run_has_one_table_and_one_row_of_rates(deck, cli):
    cli("run", deck("steady"))
    assert [path.name for path in OUT.glob("*.dat")] == ["total_head_001.dat"]
    header, row = (OUT / "water_budget.csv").read_text().splitlines()
    assert header.startswith("time [day],inlet [cm/day],outlet [cm/day]")
    assert [float(cell) for cell in row.split(",")[:3]] == pytest.approx([0, 50 * 20 / 100, -10])


@pytest.mark.parametrize("name", ["column", "section"])
def test_two_runs_give_the_same_bytes_wherever_the_deck_is(deck, cli, contents, tmp_path, monkeypatch, name):
    cli("run", deck(name, ("TABLES", "ZONE loam WHERE depth FROM 0 TO 13\nZONE loam\nTABLES")))
    monkeypatch.setattr("flashpy.simulation.runner.CHECKPOINT_SECONDS", 0.0)
    cli("run", tmp_path / "site.inp", "--out", tmp_path / "again")
    assert contents(OUT) == contents("again")
    assert not any(tmp_path.name.encode() in content for content in contents("again").values())


def test_quiet_prints_only_errors(deck, cli, failing):
    assert cli("run", deck(), "--quiet").output == ""
    assert cli("run", "site.inp", "--quiet", *failing, status=3).stderr


def test_a_title_cannot_break_a_table(deck, cli, contents):
    cli("run", deck("column", ("A column", "../../50% of $x$ [/bold] °C")))
    assert np.loadtxt(OUT / "water_content_001.dat", encoding="utf-8").shape == (26, 2)
    assert all(name == "site.inp" or name.startswith("site.out/") for name in contents("."))


def test_a_deck_starts_from_the_final_state_of_another(deck, cli):
    cli("run", deck(), "--out", "first.out")
    second = flashpy.run(flashpy.load(deck("column", ("PRESSURE HEAD -200", 'STATE FROM "first.out"'))))
    final = flashpy.read_results("first.out").fields["pressure head"][-1]
    assert second.fields["pressure head"][0] == pytest.approx(final, rel=1e-8)


def test_only_a_completed_run_has_a_final_state(deck, cli, failing):
    cli("run", deck(), "--out", "first.out", *failing, status=3)
    deck("column", ("PRESSURE HEAD -200", 'STATE FROM "first.out"'))
    assert re.search(r"site.inp:\d+:\d+: .*did not complete", cli("check", "site.inp", status=2).stderr)
