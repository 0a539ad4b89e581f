"""Richards' equation in a column by the method of lines, in metres and seconds.

It shares no code or design with flashpy's solver: the unknown is the plain pressure head at the centres of
cells, the soil curves come straight from their formulas, and VODE chooses the steps. This form does not
conserve water by construction, so its budget is a test of the integration.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.integrate import ode

from flashpy.arrays import Floats
from flashpy.verification.exact.soils import VanGenuchten

SPECIFIC_STORAGE = 1e-8  # 1/m; without any, the head in a saturated cell would have no rate
BUDGET_LIMIT = 1e-4


class Layer(NamedTuple):
    soil: VanGenuchten
    thickness: float
    cells: int


class Head(NamedTuple):
    value: float


class Flux(NamedTuple):
    """Downwards."""

    value: float


class State(NamedTuple):
    """`entered` has come in at the top, and `left` has gone out at the base."""

    heads: Floats
    entered: float = 0.0
    left: float = 0.0


class Column:
    def __init__(self, layers: Sequence[Layer]) -> None:
        counts = [layer.cells for layer in layers]
        self.sizes = np.repeat([layer.thickness / layer.cells for layer in layers], counts)
        self.depths = np.cumsum(self.sizes) - self.sizes / 2
        self._distances = np.diff([0, *self.depths, self.sizes.sum()])
        counts[0] += 1  # the two ends follow the soil next to them
        counts[-1] += 1
        self._soil = VanGenuchten(*np.repeat([layer.soil for layer in layers], counts, axis=0).T)

    def water_content(self, heads: Floats) -> Floats:
        return self._soil.water_content(np.minimum(np.pad(heads, 1), 0))[1:-1]

    def advance(self, start: State, duration: float, top: Head | Flux, base: Head | None) -> State:
        """With no head at the base, it drains freely."""

        def rates(_: float, values: Floats) -> Floats:
            heads = np.concatenate([[top.value], values[1:-1], [base.value if base else values[-2]]])
            unsaturated = np.minimum(heads, 0)
            conductivity = self._soil.conductivity(unsaturated)
            flux = (conductivity[1:] + conductivity[:-1]) / 2 * (1 - np.diff(heads) / self._distances)
            if isinstance(top, Flux):
                flux[0] = top.value
            capacity = self._soil.capacity(unsaturated)[1:-1] + SPECIFIC_STORAGE
            return np.concatenate([flux[:1], -np.diff(flux) / (self.sizes * capacity), flux[-1:]])

        # With the two totals at its ends, the system has three diagonals.
        first = np.concatenate([[start.entered], start.heads, [start.left]])
        solver = ode(rates).set_integrator(
            "vode", method="bdf", lband=1, uband=1, rtol=1e-7, atol=1e-9, first_step=1e-9, nsteps=10**7
        )
        last = solver.set_initial_value(first).integrate(duration)
        if not solver.successful():
            raise ArithmeticError(f"The method of lines stopped after {solver.t:.3g} s.")
        end = State(last[1:-1], last[0], last[-1])
        gained = self.sizes @ (self.water_content(end.heads) - self.water_content(start.heads))
        lost = end.entered - start.entered - (end.left - start.left) - gained
        if not abs(lost) <= BUDGET_LIMIT * (abs(end.entered) + abs(end.left)):
            raise ArithmeticError(f"The method of lines lost {lost:.3g} m of water.")
        return end
