"""Sparse kernels for two unknowns a node. A block is four numbers, row by row; vectors are interleaved."""

from flashpy.arrays import Floats
from flashpy.kernel.decorators import inlined, kernel, unsigned
from flashpy.kernel.records import Attention, Matrix
from flashpy.kernel.tuning import TUNING

Block = tuple[float, float, float, float]
Pair = tuple[float, float]


@inlined
def _block(values: Floats, entry: int) -> Block:
    first = 4 * unsigned(entry)
    return values[first], values[first + 1], values[first + 2], values[first + 3]


@inlined
def _put(values: Floats, entry: int, block: Block) -> None:
    first = 4 * unsigned(entry)
    values[first], values[first + 1], values[first + 2], values[first + 3] = block


@inlined
def _apply(block: Block, water: float, heat: float) -> Pair:
    return block[0] * water + block[1] * heat, block[2] * water + block[3] * heat


@inlined
def _product(left: Block, right: Block) -> Block:
    first, second = _apply(left, right[0], right[2]), _apply(left, right[1], right[3])
    return first[0], second[0], first[1], second[1]


@inlined
def _row_sum(matrix: Matrix, first: int, count: int, direction: int, vector: Floats) -> Pair:
    water = heat = 0.0
    for step in range(count):
        entry = unsigned(first + direction * step)
        block, column = _block(matrix.values, entry), 2 * unsigned(matrix.columns[entry])
        term = _apply(block, vector[column], vector[column + 1])
        water += term[0]
        heat += term[1]
    return water, heat


@inlined
def _plus(first: Block, factor: float, second: Block) -> Block:
    return (
        first[0] + factor * second[0],
        first[1] + factor * second[1],
        first[2] + factor * second[2],
        first[3] + factor * second[3],
    )


@kernel
def factorise(matrix: Matrix) -> None:
    """As `scalar.factorise`. It is exact in 1-D."""
    starts, columns, diagonal, values = matrix.starts, matrix.columns, matrix.diagonal, matrix.values
    for row in range(unsigned(len(diagonal))):
        if matrix.attention[row] == Attention.RESTING:
            continue
        pivot, below = _block(values, diagonal[row]), (0.0, 0.0, 0.0, 0.0)
        for entry in range(starts[row], diagonal[row]):
            own = _block(values, entry)
            lower = _plus(
                own, TUNING.relaxation, _plus(_block(matrix.column_sums, columns[entry]), -1.0, own)
            )
            upper = _product(_block(matrix.pivots, columns[entry]), _block(values, matrix.mirrors[entry]))
            pivot = _plus(pivot, -1.0, _product(lower, upper))
        for entry in range(unsigned(diagonal[row] + 1), starts[row + 1]):
            below = _plus(below, 1.0, _block(values, matrix.mirrors[entry]))
        scale = 1 / (pivot[0] * pivot[3] - pivot[1] * pivot[2])
        _put(matrix.pivots, row, (pivot[3] * scale, -pivot[1] * scale, -pivot[2] * scale, pivot[0] * scale))
        _put(matrix.column_sums, row, below)


@kernel
def precondition(matrix: Matrix, right: Floats, solution: Floats) -> None:
    """Each sweep waits on the row just before, so that row's entry comes last."""
    starts, diagonal = matrix.starts, matrix.diagonal
    for row in range(unsigned(len(diagonal))):
        first, second, water, heat = unsigned(2 * row), unsigned(2 * row + 1), 0.0, 0.0
        if matrix.attention[row] == Attention.MOVING:
            water, heat = _row_sum(matrix, starts[row], diagonal[row] - starts[row], 1, solution)
            water, heat = _apply(_block(matrix.pivots, row), right[first] - water, right[second] - heat)
        solution[first], solution[second] = water, heat
    for step in range(len(diagonal)):
        row = unsigned(len(diagonal) - 1 - step)
        if matrix.attention[row] == Attention.MOVING:
            last = starts[row + 1] - 1
            water, heat = _row_sum(matrix, last, last - diagonal[row], -1, solution)
            water, heat = _apply(_block(matrix.pivots, row), water, heat)
            solution[unsigned(2 * row)] -= water
            solution[unsigned(2 * row + 1)] -= heat


@kernel
def multiply(matrix: Matrix, vector: Floats, product: Floats) -> None:
    for row in range(unsigned(len(matrix.diagonal))):
        first = matrix.starts[row]
        count = matrix.starts[row + 1] - first if matrix.attention[row] == Attention.MOVING else 0
        product[2 * row], product[2 * row + 1] = _row_sum(matrix, first, unsigned(count), 1, vector)


@kernel
def solve_tridiagonal(matrix: Matrix, right: Floats, solution: Floats) -> None:
    factorise(matrix)
    precondition(matrix, right, solution)
