"""After its first update, Newton's method works only where there is something left to do.

That is mostly a front or a thin layer of a section. The residuals of the other nodes stay as they were
assembled, and are still exact, so convergence is judged on all.
"""

from flashpy.kernel.decorators import inlined, kernel, unsigned
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics import boundaries
from flashpy.kernel.physics.rows import place
from flashpy.kernel.records import Attention, Matrix, System
from flashpy.kernel.solver import convergence, linear
from flashpy.kernel.tuning import TUNING


@inlined
def widen(system: System) -> None:
    system.control.search[0].is_focused = False
    system.domain.attention.fill(Attention.MOVING.value)


@inlined
def is_possible(system: System, heat: Heat | None) -> bool:
    """It needs the factors of a whole solve, and equations that join only neighbours."""
    clock, settings = system.control.clock[0], system.control.settings[0]
    is_plain = not (settings.tridiagonal or settings.steady or clock.direct_solves)
    for field in range(system.matrix.unknowns):
        is_plain &= system.balances.ledgers[field].solved and not system.balances.ledgers[field].floats
    if heat is not None:
        is_plain &= not heat.fluid[0].disperses
    return is_plain


@kernel
def solve(system: System, negligible: float, reduction: float) -> bool:
    """Solves for the nodes whose update matters, and says whether that succeeded.

    A residual is `negligible` below that share of the mean one, if the update that it asks for is slight too.
    """
    matrix = system.matrix
    slight = TUNING.slight_update * TUNING.nodal_allowance * convergence.tolerance_of(system)
    linear.factorise(matrix)
    widen(system)
    linear.precondition(matrix, matrix.right_side, matrix.solution)
    _choose(matrix, negligible * linear.total_size(matrix.right_side) / len(matrix.attention), slight)
    if not linear.iterate(matrix, reduction):
        return False
    _find_border(matrix)
    boundaries.demand_attention(system)
    system.control.search[0].is_focused = True
    return True


@inlined
def _choose(matrix: Matrix, least: float, slight: float) -> None:
    """By the residual, and by the update that the preconditioner foretold."""
    for node in range(unsigned(len(matrix.attention))):
        matters = False
        for field in range(matrix.unknowns):
            row = unsigned(matrix.unknowns * node + field)
            slope = abs(matrix.values[place(matrix, matrix.diagonal[node], field, field)])
            size = max(slope * abs(matrix.solution[row]), abs(matrix.right_side[row]))
            matters |= not size <= min(least, slope * slight)
        if not matters:
            matrix.attention[node] = Attention.RESTING.value
            for field in range(matrix.unknowns):
                matrix.right_side[unsigned(matrix.unknowns * node + field)] = 0.0


@inlined
def _find_border(matrix: Matrix) -> None:
    for node in range(unsigned(len(matrix.attention))):
        if matrix.attention[node] == Attention.MOVING:
            for entry in range(matrix.starts[node], matrix.starts[node + 1]):
                column = matrix.columns[entry]
                matrix.attention[column] = min(matrix.attention[column], Attention.BORDERING.value)
