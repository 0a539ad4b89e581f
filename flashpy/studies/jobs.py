"""What a worker does with a job."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from flashpy import api
from flashpy.arrays import Floats
from flashpy.deck import load_deck
from flashpy.errors import InputError, SimulationError
from flashpy.results import summary as summaries
from flashpy.results.destination import latest_run
from flashpy.results.stored import StoredResults
from flashpy.results.summary import Summary, summary_if_any
from flashpy.results.text import number, without_folder
from flashpy.simulation.runner import run_to_folder
from flashpy.spec.fingerprint import fingerprint
from flashpy.spec.run import RunSpec
from flashpy.studies.outcomes import BAD_INPUT, COMPLETED, FAILED, Action, Job, Outcome
from flashpy.studies.serving import COMPILING, STARTING, WORKING, tell
from flashpy.studies.terms import percolation_totals, telling_row, term_name, terms_of
from flashpy.version import __version__

_loaded: set[tuple[str, ...]] = set()  # the physics whose solver is ready in this process


def perform(job: Job) -> Outcome:
    spec = load_deck(job.deck, job.overrides, job.start)
    if job.action:
        return act(job.action, spec)
    if outcome := reusable(job, spec):
        return outcome
    if job.resume and job.folder and _was_stopped(job.folder, spec):
        try:
            return solve(spec, job.folder, True, job.steps_from)
        except InputError:
            pass  # what it left is damaged, so start again
    return solve(spec, job.folder, False, job.steps_from)


def act(action: Action, spec: RunSpec) -> Outcome:
    _load_solver(spec)
    return action(spec)


def solve(
    spec: RunSpec, folder: Path | None, resume: bool = False, steps_from: Path | None = None
) -> Outcome:
    """The spec is as `load_deck` gave it."""
    _load_solver(spec)
    if folder is not None:
        summary = run_to_folder(spec, folder, is_from_deck=True, resume=resume, steps_from=steps_from)
        return _stored_outcome(folder, summary)
    result = api.run(spec)
    series = {
        stem: {column["name"]: result.series[stem][column["name"]] / column["scale"] for column in columns}
        for stem, columns in result.summary["series"].items()
    }
    return _completed(result.summary, series)


def _load_solver(spec: RunSpec) -> None:
    """Or compile it, before the first run that needs it and outside that run's time limit."""
    if spec.physics in _loaded:
        return
    tell(STARTING)
    from flashpy.model.build import build_model
    from flashpy.simulation.driver import Simulation

    tell(WORKING)
    model = build_model(spec)
    tell(STARTING)
    Simulation(model, on_compile=lambda: tell(COMPILING)).start()
    _loaded.add(spec.physics)
    tell(WORKING)


def guarded(action: Callable[..., Any], *arguments: Any) -> Any:
    """What the action returns, or the outcome that its failure amounts to."""
    try:
        return action(*arguments)
    except InputError as error:
        return Outcome(BAD_INPUT, str(error))
    except (SimulationError, OSError) as error:
        return Outcome(FAILED, str(error))
    except MemoryError:
        return Outcome(FAILED, "There is not enough memory. Use a coarser mesh or fewer --jobs.")
    except Exception as error:
        return Outcome(FAILED, f"This is a fault in flashpy: {type(error).__name__}: {error}")


def reusable(job: Job, spec: RunSpec) -> Outcome | None:
    """The outcome of a completed run of the same input by the same flashpy, if the job may use it."""
    if not job.resume:
        return None
    earlier = job.earlier if job.folder is None else _whole_results(job.folder)
    recorded = summary_if_any(job.steps_from) if job.steps_from else None
    if earlier and recorded and not recorded["steady"] and earlier.work.get("steps") != recorded["steps"]:
        return None  # it took its own steps
    if earlier and earlier.status == COMPLETED and earlier.stamp == _stamp_of(spec):
        # The deck may draw a new warning and give the same results, as with a SET that is not used.
        fresh = [each for each in spec.warnings if not any(each.message in old for old in earlier.warnings)]
        return replace(earlier, warnings=(*earlier.warnings, *map(without_folder, fresh)), reused=True)
    return None


def _whole_results(folder: Path) -> Outcome | None:
    summary = summary_if_any(folder)
    if summary is None or summary["status"] != summaries.COMPLETED or latest_run(folder) != folder:
        return None
    if not all((folder / name).is_file() for name in summary["files"]):
        return None
    return guarded(_stored_outcome, folder, summary)


def _was_stopped(folder: Path, spec: RunSpec) -> bool:
    """While it was solving, or while its results took the place of earlier ones."""
    summary = summary_if_any(latest_run(folder))
    stopped = (summaries.INTERRUPTED, *[summaries.COMPLETED] * (latest_run(folder) != folder))
    return bool(summary and summary["status"] in stopped and _stamp(summary) == _stamp_of(spec))


def _stamp_of(spec: RunSpec) -> str:
    return f"{__version__} {fingerprint(spec)}"


def _stamp(summary: Summary) -> str:
    return f"{summary['flashpy']} {summary['fingerprint']}"


def _stored_outcome(folder: Path, summary: Summary) -> Outcome:
    results = StoredResults(folder, summary)
    return _completed(summary, {stem: results.series(stem) for stem in summary["series"]})


def _completed(summary: Summary, series: Mapping[str, Mapping[str, Floats]]) -> Outcome:
    work = {
        name.replace("_", " "): summary[name] for name in ("nodes", "steps", "rejected_steps", "iterations")
    }
    work |= {f"{name} balance error": error for name, error in summary["balance_errors"].items()}
    totals = {}
    for stem in summary["series"]:
        for column in terms_of(summary, stem):
            title, values = (
                f"{term_name(stem, column['name'])} [{column['unit']}]",
                series[stem][column["name"]],
            )
            totals[title] = float(number(values[telling_row(stem, values)]))
    totals |= percolation_totals(summary, series)
    return Outcome(COMPLETED, "", _stamp(summary), work, totals, tuple(summary["warnings"]))
