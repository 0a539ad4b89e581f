"""Sparse kernels for two unknowns a node. A block is four numbers, row by row; vectors are interleaved."""

from flashpy.arrays import Floats
from flashpy.kernel.decorators import inlined, kernel, unsigned
from flashpy.kernel.records import Attention, Matrix
from flashpy.kernel.solver.scalar import find_entry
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
def _row_sum(values: Floats, columns: Floats, first: int, count: int, direction: int, vector: Floats) -> Pair:
    water = heat = 0.0
    for step in range(count):
        entry = unsigned(first + direction * step)
        block, column = _block(values, entry), 2 * unsigned(columns[entry])
        term = _apply(block, vector[column], vector[column + 1])
        water += term[0]
        heat += term[1]
    return water, heat


@inlined
def _subtract(values: Floats, entry: int, share: float, block: Block) -> None:
    for index in range(4):
        values[4 * unsigned(entry) + index] -= share * block[index]


@kernel
def factorise(matrix: Matrix) -> None:
    """As `scalar.factorise`. It is exact in 1-D."""
    starts, columns, diagonal, factors = matrix.starts, matrix.columns, matrix.diagonal, matrix.factors
    for node in range(unsigned(len(diagonal))):
        if matrix.attention[node] == Attention.RESTING:
            continue
        for entry in range(starts[node], starts[node + 1]):
            _put(factors, matrix.mirrors[entry], _block(matrix.values, matrix.mirrors[entry]))
        for entry in range(starts[node], diagonal[node]):
            pivot, target = columns[entry], unsigned(entry)
            upper = _product(_block(factors, diagonal[pivot]), _block(factors, matrix.mirrors[entry]))
            for source in range(unsigned(diagonal[pivot] + 1), starts[pivot + 1]):
                target, kept = find_entry(matrix, node, target, columns[source])
                place, share = (matrix.mirrors[target], 1.0) if kept else (diagonal[node], TUNING.relaxation)
                _subtract(factors, place, share, _product(_block(factors, matrix.mirrors[source]), upper))
        own = _block(factors, diagonal[node])
        scale = 1 / (own[0] * own[3] - own[1] * own[2])
        _put(factors, diagonal[node], (own[3] * scale, -own[1] * scale, -own[2] * scale, own[0] * scale))


@kernel
def precondition(matrix: Matrix, right: Floats, solution: Floats) -> None:
    """Each sweep waits on the row just before, so that row's entry comes last."""
    starts, columns, diagonal, factors = matrix.starts, matrix.columns, matrix.diagonal, matrix.factors
    for row in range(unsigned(len(diagonal))):
        first, second, water, heat = unsigned(2 * row), unsigned(2 * row + 1), 0.0, 0.0
        if matrix.attention[row] == Attention.MOVING:
            water, heat = _row_sum(factors, columns, starts[row], diagonal[row] - starts[row], 1, solution)
            inverse = _block(factors, diagonal[row])
            water, heat = _apply(inverse, right[first] - water, right[second] - heat)
        solution[first], solution[second] = water, heat
    for step in range(len(diagonal)):
        row = unsigned(len(diagonal) - 1 - step)
        if matrix.attention[row] == Attention.MOVING:
            last = starts[row + 1] - 1
            water, heat = _row_sum(factors, columns, last, last - diagonal[row], -1, solution)
            water, heat = _apply(_block(factors, diagonal[row]), water, heat)
            solution[unsigned(2 * row)] -= water
            solution[unsigned(2 * row + 1)] -= heat


@kernel
def multiply(matrix: Matrix, vector: Floats, product: Floats) -> None:
    for row in range(unsigned(len(matrix.diagonal))):
        first = matrix.starts[row]
        count = matrix.starts[row + 1] - first if matrix.attention[row] == Attention.MOVING else 0
        water, heat = _row_sum(matrix.values, matrix.columns, first, unsigned(count), 1, vector)
        product[2 * row], product[2 * row + 1] = water, heat


@kernel
def solve_tridiagonal(matrix: Matrix, right: Floats, solution: Floats) -> None:
    factorise(matrix)
    precondition(matrix, right, solution)
