"""summary.json: what happened, and all that is needed to read the other files."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flashpy.errors import InputError, refusal
from flashpy.output import names
from flashpy.output.measures import Measure, field_measure, measure, series_measures
from flashpy.output.wording import number, without_folder
from flashpy.reports import Column, Report, Steps
from flashpy.spec.run import RunSpec
from flashpy.version import __version__

if TYPE_CHECKING:
    from flashpy.model.build import Model
    from flashpy.simulation import Simulation

FORMAT = 1
COMPLETED, FAILED, INTERRUPTED = "completed", "failed", "interrupted"

Summary = dict[str, Any]


def first_summary(model: "Model", columns: Mapping[str, Sequence[Column]]) -> Summary:
    """It says "interrupted" until the run ends, which is the truth if the process is killed."""
    from flashpy.spec.fingerprint import fingerprint

    spec, series = model.spec, series_measures(columns, model.spec.units)
    return {
        "format": FORMAT,
        "flashpy": __version__,
        "status": INTERRUPTED,
        "message": "The run has not reached its end.",
        "title": spec.title,
        "fingerprint": fingerprint(spec),
        "physics": list(spec.physics),
        "steady": spec.duration is None,
        "start_date": spec.start_date.isoformat() if spec.start_date else None,
        "time": 0.0,
        "steps": 0,
        "rejected_steps": 0,
        "iterations": 0,
        "nodes": len(model.mesh.points),
        "balance_errors": {},
        "totals": {},
        "warnings": [without_folder(fault) for fault in model.warnings],
        "outputs": [],
        "last_state": None,
        "axes": list(model.mesh.axes),
        "outlets": _outlets(spec, columns, series),
        "net_percolation": _percolation(model, series),
        "units": {"length": measure("length", "m", spec.units), "time": measure("time", "s", spec.units)},
        "fields": [],
        "series": series,
        "files": [],
    }


def _outlets(
    spec: RunSpec, columns: Mapping[str, Sequence[Column]], series: Mapping[str, Sequence[Measure]]
) -> list[str]:
    """The boundaries without weather, as the water budget heads them."""
    terms = zip(columns.get("water_budget", ())[:-2], series.get("water_budget", ())[1:], strict=False)
    headed = {column.name: written["name"] for column, written in terms}
    return [headed.get(each.name, each.name) for each in spec.boundaries if each.weather is None]


def _percolation(model: "Model", series: Mapping[str, Sequence[Measure]]) -> dict[str, Any] | None:
    if (way := model.percolation) is None:
        return None
    columns = [series[way.series][1 + column] for column in way.columns]
    names = [column["name"] for column in columns]
    return {
        "series": way.series,
        "columns": names,
        "sign": way.sign,
        "unit": columns[0]["unit"],
        "total": 0.0,
    }


def net_percolation(summary: Summary, columns: Mapping[str, Any]) -> Any:
    """From the columns of the series that the summary names for it, as numbers or as arrays."""
    way = summary["net_percolation"]
    return way["sign"] * sum(columns[name] for name in way["columns"])


def percolation_in(summary: Summary, report: Report) -> float:
    stem = summary["net_percolation"]["series"]
    pairs = zip(summary["series"][stem][1:], report.rows[stem], strict=True)
    return net_percolation(summary, {column["name"]: value / column["scale"] for column, value in pairs})


def add_warnings(summary: Summary, steps: Steps) -> list[str]:
    warnings = [note.text for note in steps.notes if note.warning]
    summary["warnings"] += warnings
    return warnings


def add_output(summary: Summary, report: Report, model: "Model", *, last: bool = False) -> dict[str, Any]:
    """List a state that has tables, and return its entry. The writer fills in the entry's files."""
    summary["fields"] = [field_measure(name, model.spec.units) for name in report.fields]
    label = names.LAST if last else names.label(len(summary["outputs"]) + summary["steady"])
    entry = {"label": label, "time": written_time(summary, report.time), "files": []}
    if last:
        summary["last_state"] = entry
    else:
        summary["outputs"].append(entry)
    return entry


def update_totals(summary: Summary, simulation: "Simulation", report: Report) -> None:
    summary["time"] = written_time(summary, report.time)
    summary["steps"] = int(simulation.steps)
    summary["rejected_steps"] = int(simulation.rejected_steps)
    summary["iterations"] = int(simulation.iterations)
    summary["balance_errors"] = {name: _rounded(error) for name, error in report.balance_errors.items()}
    summary["totals"] = {
        stem: {
            column["name"]: _rounded(value / column["scale"])
            for column, value in zip(summary["series"][stem][1:], row, strict=True)
        }
        for stem, row in report.rows.items()
        if stem.endswith("_budget")
    }
    if summary.get("net_percolation"):
        summary["net_percolation"]["total"] = _rounded(percolation_in(summary, report))


def written_time(summary: Summary, seconds: float) -> float:
    return float(number(seconds / summary["units"]["time"]["scale"]))


def _rounded(value: float) -> float | None:
    return float(number(value)) if math.isfinite(value) else None  # JSON has no NaN


def summary_bytes(summary: Summary) -> bytes:
    return (json.dumps(summary, indent=1) + "\n").encode()


def read_summary(folder: Path) -> Summary:
    path = folder / names.SUMMARY
    try:
        summary = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        raise refusal(
            f"{folder} is not a folder of results: it has no {names.SUMMARY}.{_what_it_holds(folder)}"
        ) from None
    except OSError as error:
        raise refusal(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, RecursionError):
        raise refusal(f"{path} is damaged: it is not JSON. Run the deck again.") from None
    if not isinstance(summary, dict) or not {"format", "flashpy", "status", "files"} <= summary.keys():
        raise refusal(f"{path} was not written by flashpy.")
    if summary["format"] != FORMAT:
        raise refusal(
            f"{path} has format {summary['format']}, but flashpy {__version__} reads format {FORMAT}. "
            "Use the flashpy that wrote it, or a later one."
        )
    return summary


def _what_it_holds(folder: Path) -> str:
    hint = f" The results of its sweep are in {folder / 'sweep.csv'}." * (folder / "sweep.csv").is_file()
    inner = min(folder.glob(f"*/{names.SUMMARY}"), default=None)
    return hint + (f" Name one run, such as {inner.parent}." if inner else "")


def summary_if_any(folder: Path) -> Summary | None:
    try:
        return read_summary(folder) if (folder / names.SUMMARY).exists() else None
    except InputError:
        return None
