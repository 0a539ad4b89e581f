import shutil
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from flashpy.plots.colours import colour_scale
from flashpy.plots.contours import contour_pictures
from flashpy.plots.yearly import yearly_totals
from flashpy.results.measures import Measure
from flashpy.results.stored import StoredResults

DAY = 86400.0


def pictures(folder):
    return {path.stem: path.read_text(encoding="utf-8") for path in Path(folder).glob("*.svg")}


def test_a_column_is_drawn_from_its_folder_alone_and_text_stays_text(deck, cli):
    cli("run", deck("column", ("A column", r"$\oops{ <b> $"), ("BOUNDARY base", "BOUNDARY _base")))
    shutil.move("site.out", "moved")
    Path("site.inp").unlink()
    cli("plot", "moved", "--format", "svg")
    drawn = pictures("moved/plots")
    assert set(drawn) == {"water_content", "pressure_head", "water_budget", "probes", "steps"}
    assert all(text in drawn["pressure_head"] for text in ("depth [cm]", "pressure head [cm]", "3 day"))
    assert all(text in drawn["water_budget"] for text in ("time [day]", "_base", r"$\oops{ &lt;b&gt; $"))


def test_the_water_table_is_drawn_where_it_is(deck, cli):
    cli("run", deck("section", ("pressure head, velocity", "total head, velocity")))
    results = StoredResults("site.out")
    figures = dict(contour_pictures(results, results.outputs_at([0])))
    assert set(figures) == {"total_head_000", "velocity_000"}
    axes = figures["total_head_000"].axes[0]
    (line,) = axes.collections[-1].get_paths()
    assert line.vertices[:, 1] == pytest.approx(25)
    assert axes.yaxis_inverted()


def test_a_uniform_field_at_the_end_of_the_scale_is_filled(deck, cli):
    cli("run", deck("section"))
    results = StoredResults("site.out")
    results.table = lambda field, label: np.full(35, -10.0 if label == "000" else -20.0)
    figure = dict(contour_pictures(results, results.outputs_at()))["pressure_head"]
    for axes in figure.axes[:3]:
        assert any(len(band.vertices) for band in axes.collections[-1].get_paths())


def test_a_steady_run_is_drawn_as_png(deck, cli):
    cli("run", deck("steady"))
    cli("plot", "site.out", "--out", "pictures")
    for name in ("total_head_001", "water_budget", "probes"):
        assert Path(f"pictures/{name}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["column", "section"])
def test_a_deck_is_drawn_before_it_is_run(deck, cli, name):
    cli("plot", deck(name), "--format", "svg")
    drawn = pictures("site.plots")
    assert all(text in drawn["mesh"] for text in ("loam", "nodes", "depth [cm]"))
    assert "suction [cm]" in drawn["soil_curves"]


def test_what_cannot_be_drawn_is_explained(deck, cli):
    cli("run", deck())
    assert "nearest is at 2" in cli("plot", "site.out", "--time", "2.2", status=2).stderr
    assert "no summary.json" in cli("plot", ".", status=2).stderr
    assert "does not exist" in cli("plot", "absent.out", status=2).stderr
    Path("water_content.png").write_text("mine")
    assert "not written by flashpy" in cli("plot", "site.out", "--out", ".", status=2).stderr
    assert Path("water_content.png").read_text() == "mine"


@pytest.mark.parametrize("values", [[0, 0], [-3, -3], [-64940, -20], [-3000, 1e5], [-3000, 0], [0.1, 0.43]])
def test_colours_cover_the_values(values):
    levels = colour_scale(Measure(name="pressure head", unit="cm", scale=0.01), np.array(values, float))[
        "levels"
    ]
    assert levels[0] <= values[0] <= values[1] <= levels[-1]
    assert len(levels) > 4
    assert (np.diff(levels) > 0).all()


def test_yearly_totals_follow_the_calendar():
    days = np.arange(184 + 366 + 365 + 1.0)
    labels, totals = yearly_totals(days * DAY, {"rain": 2 * days}, datetime(2011, 7, 1))
    assert labels == ["2011\n(part)", "2012", "2013"]
    assert totals["rain"].tolist() == [2 * 184, 2 * 366, 2 * 365]


def test_years_are_joined_where_the_budget_has_no_row():
    days = np.array([0, 365, 1096.0])
    labels, totals = yearly_totals(days * DAY, {"rain": days}, datetime(2010, 1, 1))
    assert labels == ["2010", "2011 to 2012"]
    assert totals["rain"].tolist() == [365, 731]
