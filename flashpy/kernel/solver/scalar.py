"""Sparse kernels for one unknown a node."""

from flashpy.arrays import Floats
from flashpy.kernel.decorators import kernel, unsigned
from flashpy.kernel.records import Attention, Matrix
from flashpy.kernel.tuning import TUNING


@kernel
def solve_tridiagonal(matrix: Matrix, right: Floats, solution: Floats) -> None:
    """Eliminates from both ends at once, so that the two chains of divisions overlap."""
    values, factors = matrix.values, matrix.pivots
    last = len(right) - 1
    middle = last // 2
    top_factor = top_value = bottom_factor = bottom_value = 0.0
    for step in range(last - middle):
        row = unsigned(last - step)
        above = values[unsigned(3 * row + 1)] if step else 0.0
        inverse = 1 / (values[unsigned(3 * row)] - above * bottom_factor)
        factors[row] = bottom_factor = values[unsigned(3 * row - 1)] * inverse
        solution[row] = bottom_value = (right[row] - above * bottom_value) * inverse
        if step < middle:
            row = unsigned(step)
            below = values[unsigned(3 * row - 1)] if step else 0.0
            inverse = 1 / (values[unsigned(3 * row)] - below * top_factor)
            factors[row] = top_factor = values[unsigned(3 * row + 1)] * inverse
            solution[row] = top_value = (right[row] - below * top_value) * inverse
    below, above = values[3 * middle - 1] if middle else 0.0, values[3 * middle + 1]
    pivot = values[3 * middle] - below * top_factor - above * bottom_factor
    remainder = right[middle] - below * top_value - above * bottom_value
    solution[middle] = top_value = bottom_value = remainder / pivot
    for step in range(1, last - middle + 1):
        row = unsigned(middle + step)
        solution[row] = bottom_value = solution[row] - factors[row] * bottom_value
        if step <= middle:
            row = unsigned(middle - step)
            solution[row] = top_value = solution[row] - factors[row] * top_value


@kernel
def factorise(matrix: Matrix) -> None:
    """Modified incomplete LU as (D + L) D⁻¹ (D + U), where L and U are the matrix's own.

    The fill goes to the diagonal of its column, so the factors too conserve mass.
    """
    starts, columns, diagonal, values = matrix.starts, matrix.columns, matrix.diagonal, matrix.values
    for row in range(unsigned(len(diagonal))):
        if matrix.attention[row] == Attention.RESTING:
            continue
        pivot, below = values[diagonal[row]], 0.0
        for entry in range(starts[row], diagonal[row]):
            lower = values[entry] + TUNING.relaxation * (matrix.column_sums[columns[entry]] - values[entry])
            pivot -= lower * values[matrix.mirrors[entry]] * matrix.pivots[columns[entry]]
        for entry in range(unsigned(diagonal[row] + 1), starts[row + 1]):
            below += values[matrix.mirrors[entry]]
        matrix.pivots[row], matrix.column_sums[row] = 1 / pivot, below


@kernel
def precondition(matrix: Matrix, right: Floats, solution: Floats) -> None:
    """Each sweep waits on the row just before, so that row's value is kept in hand and used last."""
    starts, columns, diagonal, values = matrix.starts, matrix.columns, matrix.diagonal, matrix.values
    last = 0.0
    for row in range(unsigned(len(diagonal))):
        if matrix.attention[row] != Attention.MOVING:
            solution[row] = last = 0.0
            continue
        total, end, link = right[row], diagonal[row], 0.0
        if end > starts[row] and columns[unsigned(end - 1)] + 1 == row:
            end = unsigned(end - 1)
            link = values[end]
        for entry in range(starts[row], end):
            total -= values[entry] * solution[columns[entry]]
        solution[row] = last = total * matrix.pivots[row] - link * matrix.pivots[row] * last
    for step in range(len(diagonal)):
        row = unsigned(len(diagonal) - 1 - step)
        if matrix.attention[row] != Attention.MOVING:
            last = 0.0
            continue
        total, first, link = 0.0, unsigned(diagonal[row] + 1), 0.0
        if first < starts[row + 1] and columns[first] == row + 1:
            link = values[first]
            first = unsigned(first + 1)
        for entry in range(first, starts[row + 1]):
            total += values[entry] * solution[columns[entry]]
        solution[row] = last = solution[row] - total * matrix.pivots[row] - link * matrix.pivots[row] * last


@kernel
def multiply(matrix: Matrix, vector: Floats, product: Floats) -> None:
    for row in range(unsigned(len(matrix.diagonal))):
        total = 0.0
        if matrix.attention[row] == Attention.MOVING:
            for entry in range(matrix.starts[row], matrix.starts[row + 1]):
                total += matrix.values[entry] * vector[matrix.columns[entry]]
        product[row] = total
