"""One run, from a spec to a folder of results."""

from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple

from flashpy.errors import SimulationError, refusal
from flashpy.results import names
from flashpy.results.checkpoint import Checkpoint, read_checkpoint
from flashpy.results.destination import Destination
from flashpy.results.folder import OwnedFolder, is_full_disk
from flashpy.results.reports import Steps
from flashpy.results.summary import COMPLETED, FAILED, INTERRUPTED, Summary, read_summary
from flashpy.results.swapping import Blocked
from flashpy.results.text import without_folder
from flashpy.simulation.stop_request import StopRequest
from flashpy.spec.fingerprint import fingerprint
from flashpy.spec.run import RunSpec

if TYPE_CHECKING:
    from flashpy.model.build import Model
    from flashpy.simulation.driver import Simulation
    from flashpy.simulation.recorder import Recorder

CHECKPOINT_SECONDS = 2.0
_CHECKPOINT_SHARE = 0.02  # of the wall time, at most; a large model is saved less often
_PROGRESS_SECONDS = 0.1


class _Listeners(NamedTuple):
    progress: Callable[["Simulation"], None]
    on_compile: Callable[[], None]
    on_warning: Callable[[str], None]


def run_to_folder(
    spec: RunSpec,
    folder: Path | str,
    *,
    is_from_deck: bool = False,
    resume: bool = False,
    steps_from: Path | None = None,
    progress: Callable[["Simulation"], None] | None = None,
    on_compile: Callable[[], None] | None = None,
    on_warning: Callable[[str], None] | None = None,
) -> Summary:
    """Simulate, write the results and return the summary.

    `is_from_deck` is as in `build_model`. `progress` is shown the simulation now and then, and at the end.
    `on_warning` hears every warning once, those from before a resumed run was stopped included.
    Raises InputError before anything is changed. Raises SimulationError (also for a full disk) or
    KeyboardInterrupt after keeping the outputs so far; `destination.latest_run` says where they are.
    """
    from flashpy.model.build import build_model
    from flashpy.simulation.replaying import recorded_steps

    model, folder = build_model(spec, is_from_deck=is_from_deck), Path(folder)
    replay = recorded_steps(steps_from, model) if steps_from else None
    warn = on_warning or _ignore
    for warning in model.warnings:
        warn(str(warning))
    heard = set(map(without_folder, model.warnings))

    def warn_once(text: str) -> None:
        if text not in heard:
            heard.add(text)
            warn(text)

    listeners = _Listeners(progress or _ignore, on_compile or _ignore, warn_once)
    try:
        with OwnedFolder(folder) as home:
            destination = Destination(home)
            if resume and destination.holds_completed and not (destination.path / names.SUMMARY).exists():
                summary = read_summary(folder)
                _refuse_other_spec(summary["fingerprint"], spec, folder)
            else:
                checkpoint = _checkpoint_in(destination.path, spec) if resume else None
                summary = _run(model, destination, checkpoint, replay, listeners)
    except OSError as error:
        raise SimulationError(_cannot_write(folder, error)) from error
    for text in summary["warnings"]:
        warn_once(text)
    return summary


def _cannot_write(folder: Path, error: OSError) -> str:
    if is_full_disk(error):
        return (
            f"Cannot write in {folder}: the disk is full ({error.strerror}). "
            "Make room, then go on with flashpy run --resume."
        )
    if isinstance(error, PermissionError):
        error = Blocked(error.filename or folder, error.strerror)
    if isinstance(error, Blocked):
        return f"{error}\nThen give the command again; with --resume, a run goes on from where it got to."
    return f"Cannot write {error.filename or folder}: {error.strerror or error}."


def _ignore(*arguments: object) -> None:
    pass


def _checkpoint_in(folder: Path, spec: RunSpec) -> Checkpoint | None:
    """None if the run was killed before its first checkpoint or while it wrote its last."""
    if not (folder / names.CHECKPOINT).exists():
        return None
    checkpoint = read_checkpoint(folder / names.CHECKPOINT)
    _refuse_other_spec(checkpoint.fingerprint, spec, folder)
    return None if checkpoint.completed else checkpoint


def _refuse_other_spec(stored: str, spec: RunSpec, folder: Path) -> None:
    if stored != fingerprint(spec):
        raise refusal(
            f"Cannot resume: the run in {folder} was made from other input (the deck, a file that it reads "
            "or a --set has changed). Undo the change, or run again without --resume."
        )


def _run(
    model: "Model",
    destination: Destination,
    checkpoint: Checkpoint | None,
    replay: Any,
    listeners: _Listeners,
) -> Summary:
    from flashpy.simulation.recorder import Recorder
    from flashpy.simulation.starting import started
    from flashpy.simulation.stoppable import StoppableSimulation

    model = started(model, listeners.on_compile)
    saved = checkpoint.solver if checkpoint else None
    try:
        simulation = StoppableSimulation(model, saved, listeners.on_compile, replay)
    except (KeyError, ValueError):
        if checkpoint is None:
            raise
        raise refusal(
            f"Cannot resume: the checkpoint in {destination.path} does not fit this version of flashpy. "
            "Use the version that wrote it, or run again without --resume."
        ) from None
    stop = simulation.stop
    destination.refuse_clashes(lambda name: names.may_write(name, model.spec, list(simulation.columns)))
    with stop.listening():
        simulation.start()  # a solver that cannot start must leave the folder as it is
        stop.compiling = False
    with (
        stop.listening(),
        destination.writing() as folder,
        Recorder(folder, model, simulation, checkpoint.writer if checkpoint else None) as recorder,
    ):
        try:
            reached_end = _follow(simulation, recorder, stop, listeners)
        except SimulationError as error:
            recorder.finish(FAILED, str(error))
            raise
        finally:
            listeners.progress(simulation)
        if reached_end:
            recorder.finish(COMPLETED)
        else:
            recorder.finish(INTERRUPTED, "The run was stopped. Go on with flashpy run --resume.")
    return recorder.summary


def _follow(simulation: "Simulation", recorder: "Recorder", stop: StopRequest, listeners: _Listeners) -> bool:
    """Record events until the run ends (True) or is asked to stop (False)."""
    next_progress, next_checkpoint = 0.0, monotonic() + CHECKPOINT_SECONDS
    for event in simulation.events():
        if isinstance(event, Steps):
            for warning in recorder.add_steps(event):
                listeners.on_warning(warning)
        else:
            recorder.add_report(event)
        now = monotonic()
        if now >= next_checkpoint:
            recorder.save_progress()
            next_checkpoint = now + max(CHECKPOINT_SECONDS, (monotonic() - now) / _CHECKPOINT_SHARE)
        if now >= next_progress:
            recorder.flush()
            listeners.progress(simulation)
            next_progress = now + _PROGRESS_SECONDS
        if stop.made:
            return False
    return True
