"""A simulation that Ctrl-C and SIGTERM can stop."""

from collections.abc import Callable

from flashpy.arrays import Arrays
from flashpy.kernel.lifetimes import Records
from flashpy.model.build import Model
from flashpy.results.reports import Report, Steps
from flashpy.simulation.driver import Simulation
from flashpy.simulation.stop_request import StopRequest


class StoppableSimulation(Simulation):
    """It heeds the signals while `stop` is listening."""

    def __init__(
        self,
        model: Model,
        checkpoint: Arrays | None = None,
        on_compile: Callable[[], None] = lambda: None,
        replay: Records | None = None,
    ) -> None:
        self.stop = stop = StopRequest()

        def begin_compiling() -> None:
            stop.begin_compiling()
            on_compile()

        super().__init__(model, checkpoint, begin_compiling, replay)
        self.must_return = stop.is_overdue

    def run(self, hear: Callable[[Steps | Report], None]) -> None:
        """To the end, with nothing kept if it is stopped. Raises SimulationError or KeyboardInterrupt."""
        with self.stop.listening():
            for event in self.events():
                self.stop.compiling = False
                if self.stop.made:
                    break
                hear(event)
