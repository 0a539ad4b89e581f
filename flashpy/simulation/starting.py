"""Works out the start of a run that asks for a steady state or a spin-up."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flashpy.arrays import Floats
from flashpy.errors import Fault, SimulationError
from flashpy.kernel.records import WATER, Records
from flashpy.model.build import Model, model_on
from flashpy.model.preludes import going_on, one_cycle, steady_start, without_first_stores
from flashpy.results.reports import Report, Steps
from flashpy.simulation.drift import Drift
from flashpy.simulation.driver import Simulation
from flashpy.simulation.replaying import to_follow
from flashpy.simulation.stoppable import StoppableSimulation
from flashpy.spec.run import RunSpec
from flashpy.spec.start import StoredState

MOST_CYCLES = 100
PLAIN_CYCLES = 10  # the last, so that a spin-up that gives up ends in a state that the forcing made
SAME_SNOW = 1e-4  # m


def started(model: Model, on_compile: Callable[[], None] = lambda: None) -> Model:
    """The model, with the state that they give. Raises SimulationError or KeyboardInterrupt."""
    if not model.spec.initial.steady and model.spec.initial.spin_up is None:
        return model
    preludes, spec = _Preludes(model, on_compile), model.spec
    if spec.initial.steady:
        spec = preludes.steady(spec)
    if spec.initial.spin_up is not None:
        spec = preludes.spun_up(spec)
    ready = model_on(spec, model.mesh)
    notes, warnings = (*ready.notes, *preludes.notes), (*model.warnings, *preludes.warnings)
    return replace(ready, spec=model.spec, notes=notes, warnings=warnings)


class _Preludes:
    def __init__(self, model: Model, on_compile: Callable[[], None]) -> None:
        self._mesh, self._initial, self._on_compile = model.mesh, model.spec.initial, on_compile
        self.notes: list[str] = []
        self.warnings: list[Fault] = []

    def steady(self, spec: RunSpec) -> RunSpec:
        model = model_on(steady_start(spec), self._mesh)
        origin = self._initial.origin_of("INITIAL STEADY STATE")
        simulation, steps = self._run(model, "The INITIAL STEADY STATE")
        doubts = (note.text for each in steps for note in each.notes if note.warning)
        self.warnings += [Fault(f"in the initial steady state, {text}", origin) for text in doubts]
        kept = {field.quantity for field in model.fields if field.physics not in model.spec.physics}
        fields = {name: values for name, values in simulation.stored_fields().items() if name not in kept}
        self.notes.append(f"the start is the steady state of {' and '.join(model.spec.physics)} at time 0")
        return going_on(spec, StoredState(self._mesh.points, fields))

    def spun_up(self, spec: RunSpec) -> RunSpec:
        """Each cycle starts from the last one's end, moved on by the drift that is still to come."""
        drift, snow, replay = Drift(), np.zeros(len(self._mesh.points)), None
        for cycle in range(1, MOST_CYCLES + 1):
            model = model_on(one_cycle(spec), self._mesh)
            simulation, steps = self._run(model, f"Cycle {cycle} of the SPIN UP", drift, replay)
            fields = _left_alone(model) | simulation.stored_fields()
            values, left = drift.moved_on(model, simulation.state)
            if cycle < MOST_CYCLES - PLAIN_CYCLES:
                fields |= {name: row for name, row in _by_name(model, values).items() if name in fields}
            earlier_snow, snow = snow, fields.get("snow", 0 * snow)
            gain = np.abs(snow - earlier_snow).max()
            left += [f"{spec.frame.length(gain)} of water in the snow"] * bool(gain > SAME_SNOW)
            spec = going_on(without_first_stores(spec), StoredState(self._mesh.points, fields))
            if not left:
                break
            # Near the end, other steps would change the state by more than is left.
            tried = np.concatenate([each.records for each in steps])
            replay = to_follow(tried, model) if drift.is_near else None
        self.notes.append(f"the spin-up took {cycle} cycle{'s' * (cycle > 1)}")
        if left:
            message = (
                f"after {cycle} cycles of spin-up the state is still up to {' and '.join(left)} from one "
                "that repeats. Check that the budget can close over one cycle, and that no IRRIGATE keeps "
                "a rhythm of its own."
            )
            self.warnings.append(Fault(message, self._initial.origin_of("SPIN UP ON")))
        return spec

    def _run(
        self, model: Model, title: str, drift: Drift | None = None, replay: Records | None = None
    ) -> tuple[Simulation, list[Steps]]:
        simulation = StoppableSimulation(model, None, self._on_compile, replay)
        steps: list[Steps] = []

        def hear(event: Steps | Report) -> None:
            if isinstance(event, Steps):
                steps.append(event)
            elif drift and simulation.steps:
                drift.look(model, simulation.state)

        try:
            simulation.run(hear)
        except SimulationError as error:
            raise SimulationError(f"{title} failed. {error}") from None
        return simulation, steps


def _left_alone(model: Model) -> dict[str, Floats]:
    """Solutes and age wait for the run itself."""
    stored = model.rule_set.stored_fields
    return {
        name: values for name, values in stored.items() if "concentration " in name or name.endswith("age")
    }


def _by_name(model: Model, values: Floats) -> dict[str, Floats]:
    values[WATER] = model.layout.heads(values[WATER])
    return {field.quantity: row for field, row in zip(model.fields, values, strict=True)}
