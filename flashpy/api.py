"""Load a deck, run a spec, read results. Everything is in SI units, with temperature in °C."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import refusal
from flashpy.results.destination import later_run
from flashpy.results.reports import DISTANCE, Report, Steps
from flashpy.results.stored import StoredResults
from flashpy.results.summary import COMPLETED
from flashpy.simulation.runner import run_to_folder
from flashpy.spec.run import RunSpec

if TYPE_CHECKING:
    from flashpy.model.build import Model


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A run's results as arrays."""

    points: Floats  # one row a node, along the deck's axes
    times: Floats  # of the outputs, from the initial state on; a steady run has one, 0
    fields: dict[str, Floats]  # one row an output and one column a node
    series: dict[str, dict[str, Floats]]  # such as ["water_budget"]["storage change"]; each has "time"
    summary: dict[str, Any]  # as in summary.json, so in the deck's units
    # Such as ["base"]["pressure head"]: one row an output, and one column for each ["base"]["distance"].
    profiles: dict[str, dict[str, Floats]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return (
            f"<Result: {len(self.points)} nodes, {len(self.times)} outputs, "
            f"fields {list(self.fields)}, series {list(self.series)}>"
        )


def load(path: Path | str, set: Mapping[str, str | float] | None = None) -> RunSpec:
    """Read a deck and the files that it names. `set` overrides its SET lines, as --set does."""
    from flashpy.deck import load_deck

    return load_deck(Path(path), {name: str(value) for name, value in (set or {}).items()})


def run(spec: RunSpec, out: Path | str | None = None) -> Result:
    """Simulate. Nothing is written unless `out` names a folder. Raises InputError or SimulationError."""
    if not isinstance(spec, RunSpec):
        raise TypeError("run takes a spec, such as flashpy.load('site.inp') gives")
    if out is None:
        from flashpy.model.build import build_model

        return run_in_memory(build_model(spec))[0]
    run_to_folder(spec, out)
    return read_results(out)


def read_results(folder: Path | str) -> Result:
    """Read a result folder. `summary["status"]` says whether its run completed."""
    stored = StoredResults(folder)
    if later := later_run(stored.folder):
        warnings.warn(f"The results in {folder} are not from its latest run, which {later}.", stacklevel=2)
    summary, outputs = stored.summary, stored.summary["outputs"]
    fields = {
        item["name"]: np.reshape(
            [stored.table(item["name"], output["label"]) * item["scale"] for output in outputs],
            (len(outputs), summary["nodes"]),
        )
        for item in summary["fields"]
    }
    series = {}
    for stem, columns in summary["series"].items():
        written = stored.series(stem)
        series[stem] = {column["name"]: written[column["name"]] * column["scale"] for column in columns}
    times = np.array([output["time"] for output in outputs]) * summary["units"]["time"]["scale"]
    profiles = {each["name"]: _stored_profile(stored, each["name"]) for each in stored.profiles if outputs}
    return Result(stored.mesh.points, times, fields, series, summary, profiles)


def _stored_profile(stored: StoredResults, name: str) -> dict[str, Floats]:
    summary = stored.summary
    profile: dict[str, Floats] = {}
    for item in summary["fields"]:
        tables = [stored.profile(name, item["name"], output["label"]) for output in summary["outputs"]]
        profile.setdefault(DISTANCE, tables[0][:, 0] * summary["units"]["length"]["scale"])
        if any(len(table) != len(profile[DISTANCE]) for table in tables):
            raise refusal(
                f"The tables of profile {name} in {stored.folder} are damaged: they differ in length."
            )
        profile[item["name"]] = np.array([table[:, 1] for table in tables]) * item["scale"]
    return profile


def run_in_memory(model: "Model", follow: np.ndarray | None = None) -> tuple[Result, np.ndarray]:
    """With the steps that it tried, which another run may `follow`."""
    from flashpy.simulation.replaying import to_follow
    from flashpy.simulation.starting import started
    from flashpy.simulation.stoppable import StoppableSimulation
    from flashpy.simulation.summarising import add_output, add_warnings, first_summary, update_totals

    model = started(model)
    replay = None if follow is None or model.spec.duration is None else to_follow(follow, model)
    simulation = StoppableSimulation(model, replay=replay)
    summary = first_summary(model, simulation.columns)
    rows: dict[str, list[list[float]]] = {stem: [] for stem in simulation.columns}
    outputs: list[Report] = []
    tried: list[np.ndarray] = []

    def hear(event: Steps | Report) -> None:
        if isinstance(event, Steps):
            add_warnings(summary, event)
            tried.append(event.records)
        if (report := event.year if isinstance(event, Steps) else event) is None:
            return
        for stem, row in report.rows.items():
            rows[stem].append([report.time, *row.tolist()])
        if report.fields:
            add_output(summary, report, model)
            outputs.append(report)

    simulation.run(hear)
    update_totals(summary, simulation, simulation.report())
    summary |= {"status": COMPLETED, "message": None}
    result = Result(
        points=model.mesh.points,
        times=np.array([report.time for report in outputs]),
        fields=_stacked([report.fields for report in outputs]),
        series={
            stem: dict(zip((column["name"] for column in columns), np.array(rows[stem]).T, strict=True))
            for stem, columns in summary["series"].items()
        },
        summary=summary,
        profiles={
            name: _stacked([report.profiles[name] for report in outputs]) | {DISTANCE: first[DISTANCE]}
            for name, first in outputs[0].profiles.items()
        },
    )
    return result, np.concatenate(tried)


def _stacked(outputs: list[dict[str, Floats]]) -> dict[str, Floats]:
    return {name: np.array([output[name] for output in outputs]) for name in outputs[0]}
