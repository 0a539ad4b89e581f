"""The loop around the compiled stepper."""

from collections.abc import Callable, Iterator
from time import process_time
from typing import Any

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import SimulationError
from flashpy.kernel.building.cache import CompiledStepper
from flashpy.kernel.records import Status
from flashpy.kernel.solver.direct import DirectSolver
from flashpy.kernel.step_log import FIRST_REJECTION
from flashpy.model.build import Model
from flashpy.results.reports import Note, Report, Steps
from flashpy.simulation import state
from flashpy.simulation.diagnosis import explain, unbalanced
from flashpy.simulation.handover import stored_fields
from flashpy.simulation.notes import Notes
from flashpy.simulation.reporter import Reporter
from flashpy.simulation.years import Years

NODE_STEPS_A_CALL = 1_000_000  # for water in a column; about a quarter of a second

_PROGRESS = np.dtype([("steps", "i8"), ("rejected_steps", "i8"), ("iterations", "i8"), ("report_due", "i8")])
_ROWS, _TABLES = 1, 2  # what `report_due` asks for


class Simulation:
    """Given a `checkpoint()`, a new simulation goes on with exactly the events that would have followed."""

    def __init__(
        self,
        model: Model,
        checkpoint: dict[str, np.ndarray] | None = None,
        on_compile: Callable[[], None] | None = None,
    ) -> None:
        self._model, self._on_compile = model, on_compile or (lambda: None)
        self._system, self._heat = system, heat = state.allocate(model)
        self._clock = system.control.clock[0]
        self._direct = DirectSolver(system.matrix, *([heat.scalar_matrix] if heat else []))
        system.control.settings["direct_solver"] = self._direct.address
        self._reporter = Reporter(model, system, heat)
        self._notes, self._years = Notes(model, system, heat), Years(model, self._reporter)
        self._progress = np.zeros(1, _PROGRESS)
        self._progress["report_due"] = 0 if model.spec.duration is None else _TABLES
        self._kernel: Any = None
        self.columns = self._reporter.columns
        self.solve_seconds = 0.0
        if checkpoint is not None:
            state.restore(self._lasting(), checkpoint, model)

    @property
    def time(self) -> float:
        return 0.0 if self._model.spec.duration is None else float(self._clock["time"])

    @property
    def _status(self) -> int:
        return int(self._clock["status"])  # numpy compares its own integers with an enum very slowly

    @property
    def _has_ended(self) -> bool:
        return self._status == Status.STEADY or self._clock["mark"] == len(self._model.schedule.marks)

    @property
    def steps(self) -> int:
        return int(self._progress["steps"][0])

    @property
    def rejected_steps(self) -> int:
        return int(self._progress["rejected_steps"][0])

    @property
    def iterations(self) -> int:
        return int(self._progress["iterations"][0])

    def events(self) -> Iterator[Steps | Report]:
        """Raises SimulationError if the solver cannot go on."""
        self._start()
        model, progress = self._model, self._progress[0]
        effort = len(model.mesh.points) * (1 if len(model.mesh.axes) == 1 else 6) * (6 if self._heat else 1)
        attempts = min(max(NODE_STEPS_A_CALL // effort, 1), state.LOG_ROWS)
        report = None
        while True:
            if progress["report_due"]:
                due, progress["report_due"] = progress["report_due"], 0
                yield report or self._reporter.report(self.time, due == _TABLES)
            if self._has_ended:
                if message := unbalanced(self._reporter.report(self.time, False)):
                    raise SimulationError(message)
                return
            steps, report = self._advance(attempts)
            yield steps
            if self._status == Status.FAILED:
                raise SimulationError(explain(model, self._system, steps.records[-1]))

    def report(self) -> Report:
        """The last good state."""
        self._start()
        return self._reporter.report(self.time, with_tables=True)

    def checkpoint(self) -> dict[str, np.ndarray]:
        self._start()
        return {name: view.copy() for name, view in self._lasting().items()}

    def stored_fields(self) -> dict[str, Floats]:
        """What another deck can start from."""
        self._start()
        return stored_fields(self._model, self._system, self._heat, self.time)

    def _lasting(self) -> dict[str, np.ndarray]:
        progress = {f"progress.{name}": self._progress[name] for name in _PROGRESS.names or ()}
        notes = {"notes.warned": self._notes.warned, "notes.year_start": self._years.year_start}
        sections = {"sections.kept_at_start": self._reporter.kept_at_start}
        return state.lasting(self._system, self._heat) | progress | notes | sections

    def _start(self) -> None:
        if self._kernel is None:
            self._kernel = CompiledStepper(self._system, self._heat, self._on_compile)
            self._kernel(0)
            self._reporter.note_start()

    def _advance(self, attempts: int) -> tuple[Steps, Report | None]:
        clock, control, progress, schedule = (
            self._clock,
            self._system.control,
            self._progress[0],
            self._model.schedule,
        )
        first_mark, had_failed, started = clock["mark"], self._status == Status.FAILED, process_time()
        self._kernel(attempts)
        self.solve_seconds += process_time() - started
        self._direct.check()

        records = control.steps[: clock["logged"]].copy()
        rejected = np.count_nonzero(records["outcome"] >= int(FIRST_REJECTION))
        progress["steps"] += len(records) - rejected
        progress["rejected_steps"] += rejected
        progress["iterations"] += records["iterations"].sum()

        notes: list[Note] = []
        if self._status == Status.STEADY:
            notes += self._notes.of_steady_state()
        elif self._model.spec.duration is not None:
            notes += self._notes.of_steps(self.time, control.switches[: clock["switched"]].tolist())
        if self._has_ended or (self._status == Status.FAILED and not had_failed):
            notes += self._notes.of_the_end(self.time)
        mark = int(clock["mark"]) - 1
        if self._status == Status.STEADY:
            progress["report_due"] = _TABLES
        elif mark >= first_mark and clock["time"] == schedule.marks["time"][mark]:
            progress["report_due"] = (
                _TABLES if schedule.writes_tables[mark] else _ROWS * schedule.writes_rows[mark]
            )
            if schedule.ends_year[mark]:
                notes += self._years.close(self.time)
        report = (
            self._reporter.report(self.time, progress["report_due"] == _TABLES)
            if progress["report_due"]
            else None
        )
        if report:
            notes += self._notes.of_report(report)
        return Steps(records, tuple(notes)), report
