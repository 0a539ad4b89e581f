"""The loop around the compiled stepper."""

from collections.abc import Callable, Iterator
from time import process_time
from typing import Any

import numpy as np

from flashpy.arrays import Arrays, Floats
from flashpy.errors import SimulationError
from flashpy.kernel.building.cache import CompiledStepper
from flashpy.kernel.control import Status
from flashpy.kernel.lifetimes import Records
from flashpy.kernel.solver.direct import DirectSolver
from flashpy.kernel.step_log import FIRST_REJECTION
from flashpy.kernel.tuning import TUNING
from flashpy.model.build import Model
from flashpy.results.reports import ILL_DEFINED, Note, Report, Steps
from flashpy.simulation.diagnosis import explain, unbalanced
from flashpy.simulation.handover import note_snow, stored_fields
from flashpy.simulation.migration import migrated
from flashpy.simulation.notes import Notes
from flashpy.simulation.reporter import Reporter
from flashpy.simulation.state import LOG_ROWS, allocate
from flashpy.simulation.years import Years

NODE_STEPS_A_CALL = 1_000_000  # for water in a column; about a quarter of a second
DOUBTFUL_MISFIT = 0.01  # of the flow, in a stream function


class Simulation:
    """Given a `checkpoint()`, a new simulation goes on with exactly the events that would have followed."""

    def __init__(
        self,
        model: Model,
        checkpoint: Arrays | None = None,
        on_compile: Callable[[], None] | None = None,
        replay: Records | None = None,
    ) -> None:
        """Raises KeyError or ValueError if the checkpoint does not fit."""
        self._model, self._on_compile = model, on_compile or (lambda: None)
        self.state = state = allocate(model, replay)
        self._clock, self._progress = state.system.control.clock[0], state.progress[0]
        self._direct = DirectSolver(self._listen, state.system.matrix, state.system.scalar_matrix)
        state.system.control.settings["direct_solver"] = self._direct.address
        self._reporter = Reporter(model, state.system, state.heat)
        self._notes, self._years = Notes(model, state), Years(model, self._reporter, state)
        self._kernel: Any = None
        self.columns = self._reporter.columns | self._years.columns
        self.solve_seconds = 0.0
        self.must_return: Callable[[], bool] = lambda: False  # is asked now and then inside a step
        if checkpoint is not None:
            checkpoint = migrated(checkpoint, state.saved(), model)
            for name, view in state.saved().items():
                view[...] = checkpoint[name]
            # The version that wrote it may have had fewer marks.
            self._clock["mark"] = np.searchsorted(model.schedule.marks["time"], self._clock["time"], "right")

    @property
    def time(self) -> float:
        return 0.0 if self._model.spec.duration is None else float(self._clock["time"])

    @property
    def steps(self) -> int:
        return int(self._progress["steps"])

    @property
    def rejected_steps(self) -> int:
        return int(self._progress["rejected_steps"])

    @property
    def iterations(self) -> int:
        return int(self._progress["iterations"])

    @property
    def strayed(self) -> int:
        """How many steps of a replay were its own."""
        return int(self._clock["strayed"])

    def start(self) -> None:
        """Load the solver, or compile it. Whatever needs it calls this."""
        if self._kernel is None:
            self._kernel = CompiledStepper(self.state.system, self.state.heat, self._on_compile)
            self._kernel(0)
            if not self._progress["sections_begun"]:
                self._reporter.begin_sections()
                self._progress["sections_begun"] = True

    def events(self) -> Iterator[Steps | Report]:
        """Raises SimulationError if the solver cannot go on."""
        self.start()
        model, progress = self._model, self._progress
        effort = len(model.mesh.points) * (1 if len(model.mesh.axes) == 1 else 6)
        attempts = min(
            max(NODE_STEPS_A_CALL // (effort * (4 + len(model.fields) if len(model.fields) > 1 else 1)), 1),
            LOG_ROWS,
        )
        report = self._due_report()
        while True:
            if report:
                progress["row_due"] = progress["tables_due"] = False
                yield report
            if self._has_ended:
                break
            steps, report = self._advance(attempts)
            yield steps
            if self._status == Status.FAILED:
                raise SimulationError(explain(model, self.state.system, steps.records[-1]))
        if message := unbalanced(self._reporter.report(self.time, with_tables=False)):
            raise SimulationError(message)

    def report(self) -> Report:
        """The last good state."""
        self.start()
        return self._reporter.report(self.time, with_tables=True)

    def checkpoint(self) -> Arrays:
        self.start()
        note_snow(self._model, self.state, self.time)
        return {name: view.copy() for name, view in self.state.saved().items()}

    def stored_fields(self) -> dict[str, Floats]:
        """What another deck can start from."""
        self.start()
        note_snow(self._model, self.state, self.time)
        return stored_fields(self._model, self.state, self.time)

    @property
    def _status(self) -> int:
        return int(self._clock["status"])  # numpy compares its own integers with an enum very slowly

    @property
    def _has_ended(self) -> bool:
        return self._status == Status.STEADY or self._clock["mark"] == len(self._model.schedule.marks)

    def _listen(self) -> None:
        self._clock["abandoned"] = self.must_return()

    def _due_report(self) -> Report | None:
        due = self._progress
        return self._reporter.report(self.time, bool(due["tables_due"])) if due["row_due"] else None

    def _advance(self, attempts: int) -> tuple[Steps, Report | None]:
        clock, control, progress = self._clock, self.state.system.control, self._progress
        first_mark, had_failed, started = clock["mark"], self._status == Status.FAILED, process_time()
        self._kernel(attempts)
        self.solve_seconds += process_time() - started
        self._direct.check()

        records = control.steps[: clock["logged"]].copy()
        rejected = np.count_nonzero(records["outcome"] >= int(FIRST_REJECTION))
        progress["steps"] += len(records) - rejected
        progress["rejected_steps"] += rejected
        progress["iterations"] += records["iterations"].sum()

        is_spent = self._model.spec.duration is None and self.iterations > TUNING.most_steady_iterations
        if is_spent and self._status == Status.RUNNING:
            clock["status"] = Status.FAILED

        notes: list[Note] = []
        if self._status == Status.STEADY:
            notes += self._notes.of_steady_state()
            progress["row_due"] = progress["tables_due"] = True
        elif self._model.spec.duration is not None:
            notes += self._notes.of_steps(self.time, control.switches[: clock["switched"]].tolist())
        if ends := self._has_ended or (self._status == Status.FAILED and not had_failed):
            notes += self._notes.of_the_end(self.time)
        mark, schedule, year = int(clock["mark"]) - 1, self._model.schedule, None
        if mark >= first_mark and clock["time"] == schedule.marks["time"][mark]:
            progress["row_due"] = schedule.writes_rows[mark]
            progress["tables_due"] = schedule.writes_tables[mark]
            if schedule.ends_year[mark]:
                year, totals = self._years.close(self.time)
                notes += totals
        if report := self._due_report():
            notes += self._notes.of_report(report)
        notes += self._of_stream_function(report, ends)
        return Steps(records, tuple(notes), year), report

    def _of_stream_function(self, report: Report | None, ends: bool) -> Iterator[Note]:
        """The warning waits for the end, to give the full size of the doubt."""
        progress, spec = self._progress, self._model.spec
        misfit = self._reporter.stream_misfit(report) if report else 0.0
        if misfit > progress["stream_misfit"]:
            progress["stream_misfit"], progress["stream_misfit_time"] = misfit, self.time
        if ends and progress["stream_misfit"] > DOUBTFUL_MISFIT:
            when = f" at {spec.frame.time(progress['stream_misfit_time'])}" if spec.duration else ""
            if report and misfit < progress["stream_misfit"]:
                when += f", and {round(100 * misfit, 1):g} % at the end,"
            text = (
                f"{ILL_DEFINED}: {100 * progress['stream_misfit']:.3g} % of the flow{when} begins or ends "
                "in storage, sources, roots or holes, so its lines and its range are off by as much. "
                "For the flow there, use TABLES velocity or a SECTION."
            )
            yield Note(self.time, text, warning=True)
