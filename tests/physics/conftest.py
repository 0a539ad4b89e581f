"""Decks here are in metres and days unless they say otherwise, and `;` stands for a line end."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import flashpy
from flashpy.cli import main
from flashpy.simulation.driver import Simulation

MOST_STEPS = 20_000


class Run:
    """A result, in SI units. Budget terms and fields are those of the last time."""

    def __init__(self, result, folder):
        self.result, self.folder = result, folder
        self.points, self.fields, self.series = result.points, result.fields, result.series
        self.summary, self.warnings = result.summary, " ".join(result.summary["warnings"])

    def __getitem__(self, quantity):
        return self.fields[quantity][-1]

    def __getattr__(self, name):
        stems = {"detail": "water_details", "probe": "probes", "section": "sections", "front": "fronts"}
        series = self.series[stems.get(name, f"{name}_budget")]
        return lambda column: series[column][-1]

    @property
    def log(self):
        return (self.folder / "history.log").read_text(encoding="utf-8")

    @property
    def steps(self):
        """The log's step lines, in the deck's units."""
        lines = [line.split(maxsplit=9) for line in self.log.splitlines() if line.startswith("step ")]
        rows = [(*map(float, words[2:8]), words[8] == "yes", "rejected" not in words[9]) for words in lines]
        return np.rec.fromrecords(
            rows, names="time,length,iterations,order,error,head_change,clipped,accepted"
        )


@pytest.fixture(autouse=True)
def stalls_fail(monkeypatch):
    """A run that stalls must fail its test, not hang the suite."""
    unbounded = Simulation.events

    def events(simulation):
        for event in unbounded(simulation):
            assert simulation.steps + simulation.rejected_steps < MOST_STEPS, "the run has stalled"
            yield event

    monkeypatch.setattr(Simulation, "events", events)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text, name="site.inp"):
        units = "" if "UNITS" in text or name != "site.inp" else "UNITS m, days\n"
        Path(name).write_text(units + text.replace(";", "\n"), encoding="utf-8")
        return name

    return write


@pytest.fixture
def run(write):
    """Solves a deck, into a folder if `out` names one. Every run must close its budgets."""

    def run(text, out=None):
        result = flashpy.run(flashpy.load(write(text)), out)
        assert all(error <= 1e-6 for error in result.summary["balance_errors"].values()), result.summary[
            "balance_errors"
        ]
        return Run(result, out and Path(out))

    return run


@pytest.fixture
def command(write):
    """Runs a deck from the command line, and returns the exit status and all that was printed."""

    def command(text, *options):
        result = CliRunner().invoke(main, ["run", write(text), *options], catch_exceptions=False)
        return result.exit_code, " ".join(result.output.split())

    return command


@pytest.fixture
def weather(write):
    """Writes a synthetic record. Each column is a number or one value a row."""
    headers = {
        "rain": "precipitation [mm]",
        "demand": "potential evaporation [mm]",
        "warmest": "maximum temperature [C]",
        "coldest": "minimum temperature [C]",
        "humidity": "humidity [%]",
        "wind": "wind speed [m/s]",
        "sun": "solar radiation [MJ/m2]",
    }

    def weather(rows, name="weather.csv", start="2001-01-01", hours=24, **columns):
        table = np.column_stack([np.broadcast_to(values, rows) for values in columns.values()])
        times = (datetime.fromisoformat(start) + timedelta(hours=hours * row) for row in range(rows))
        form = "%Y-%m-%d" if hours == 24 else "%Y-%m-%d %H:%M"
        lines = [",".join([f"{time:{form}}", *map(str, row)]) for time, row in zip(times, table, strict=True)]
        write("\n".join([",".join(["date", *(headers[key] for key in columns)]), *lines]), name)

    return weather
