"""Sparse kernels for one unknown a node."""

from flashpy.arrays import Floats
from flashpy.kernel.decorators import inlined, kernel, unsigned
from flashpy.kernel.records import Attention, Matrix
from flashpy.kernel.tuning import TUNING


@kernel
def solve_tridiagonal(matrix: Matrix, right: Floats, solution: Floats) -> None:
    """Eliminates from both ends at once, so that the two chains of divisions overlap."""
    values, factors = matrix.values, matrix.factors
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
    """Modified incomplete LU on the matrix's own pattern, as (D + L) D⁻¹ (D + U) with D kept inverted.

    Fill that has no place goes to the diagonal of its column, so the factors too conserve mass. It works
    column by column, so that those of resting nodes can stay as they are.
    """
    starts, columns, diagonal, factors = matrix.starts, matrix.columns, matrix.diagonal, matrix.factors
    for node in range(unsigned(len(diagonal))):
        if matrix.attention[node] == Attention.RESTING:
            continue
        for entry in range(starts[node], starts[node + 1]):
            factors[matrix.mirrors[entry]] = matrix.values[matrix.mirrors[entry]]
        for entry in range(starts[node], diagonal[node]):
            pivot, target = columns[entry], unsigned(entry)
            upper = factors[diagonal[pivot]] * factors[matrix.mirrors[entry]]
            for source in range(unsigned(diagonal[pivot] + 1), starts[pivot + 1]):
                target, kept = find_entry(matrix, node, target, columns[source])
                place, share = (matrix.mirrors[target], 1.0) if kept else (diagonal[node], TUNING.relaxation)
                factors[place] -= share * factors[matrix.mirrors[source]] * upper
        factors[diagonal[node]] = 1 / factors[diagonal[node]]


@inlined
def find_entry(matrix: Matrix, row: int, entry: int, column: int) -> tuple[int, bool]:
    """Goes on along a row to a column, and says whether the pattern has it."""
    while matrix.columns[entry] < column and entry + 1 < matrix.starts[row + 1]:
        entry = unsigned(entry + 1)
    return entry, matrix.columns[entry] == column


@kernel
def precondition(matrix: Matrix, right: Floats, solution: Floats) -> None:
    """Each sweep waits on the row just before, so that row's value is kept in hand and used last."""
    starts, columns, diagonal, factors = matrix.starts, matrix.columns, matrix.diagonal, matrix.factors
    last = 0.0
    for row in range(unsigned(len(diagonal))):
        if matrix.attention[row] != Attention.MOVING:
            solution[row] = last = 0.0
            continue
        total, end, link = right[row], diagonal[row], 0.0
        if end > starts[row] and columns[unsigned(end - 1)] + 1 == row:
            end = unsigned(end - 1)
            link = factors[end]
        for entry in range(starts[row], end):
            total -= factors[entry] * solution[columns[entry]]
        inverse = factors[diagonal[row]]
        solution[row] = last = total * inverse - link * inverse * last
    for step in range(len(diagonal)):
        row = unsigned(len(diagonal) - 1 - step)
        if matrix.attention[row] != Attention.MOVING:
            last = 0.0
            continue
        total, first, link = 0.0, unsigned(diagonal[row] + 1), 0.0
        if first < starts[row + 1] and columns[first] == row + 1:
            link = factors[first]
            first = unsigned(first + 1)
        for entry in range(first, starts[row + 1]):
            total += factors[entry] * solution[columns[entry]]
        inverse = factors[diagonal[row]]
        solution[row] = last = solution[row] - total * inverse - link * inverse * last


@kernel
def multiply(matrix: Matrix, vector: Floats, product: Floats) -> None:
    for row in range(unsigned(len(matrix.diagonal))):
        total = 0.0
        if matrix.attention[row] == Attention.MOVING:
            for entry in range(matrix.starts[row], matrix.starts[row + 1]):
                total += matrix.values[entry] * vector[matrix.columns[entry]]
        product[row] = total
